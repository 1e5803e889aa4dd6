//! The working behind an answer: what the method assumes, its steps, the balance equations and the transforms.

mod assumptions;
mod balance;
mod writers;

use sojourn_core::ask::{Evaluator, shown};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::expr::Dimension;
use sojourn_model::report::math::{Math, Worked};
use sojourn_model::report::text::significant;
use sojourn_model::report::{Solution, Step, capitalized};
use sojourn_model::scenario::Scenario;

use crate::captions::{brief, caption};
use crate::{controls, goal, presenter};

/// A report's working, for people.
pub struct Explanation {
    title: String,
    method: String,
    sections: Vec<Section>,
}

/// One section of a derivation.
struct Section {
    heading: &'static str,
    /// Each is prose and mathematics by turns.
    paragraphs: Vec<Vec<Math>>,
    entries: Vec<Entry>,
}

/// One step, and the metric that it gives.
struct Entry {
    title: String,
    worked: Worked,
    /// The metric that it ends in: its path, and its value as the page shows it.
    figure: Option<(String, String)>,
}

impl Entry {
    fn of(step: &Step, scenario: &Scenario, solution: &Solution) -> Self {
        let shown = |path: String| {
            let (figure, found) = solution.locate(&path)?;
            Some((path, brief(scenario, figure, found.value)))
        };
        let title = step.path().map_or_else(|| scenario.words().fill(&step.title), |path| caption(scenario, &path));
        Self { title, worked: Worked::of(step), figure: step.path().and_then(shown) }
    }
}

impl Explanation {
    pub(super) async fn of(scenario: &Scenario, solution: &Solution, meter: &Meter) -> Self {
        let prose = |text: &str| Worked::prose(&scenario.words().fill(text));
        let entries = |is_transform: bool| {
            let steps = solution.steps().filter(|step| step.is_transform == is_transform);
            steps.map(|step| Entry::of(step, scenario, solution)).collect()
        };
        let assumed = assumptions::of(scenario, solution).into_iter().map(prose).collect();
        let mut sections = vec![Section { heading: "Assumptions", paragraphs: assumed, entries: Vec::new() }];
        if solution.method != "simulation" {
            let paragraphs = vec![given(scenario), prose(presenter(scenario).terms().key)];
            sections.push(Section { heading: "Steps", paragraphs, entries: entries(false) });
            sections.extend(balance::section(scenario, solution, meter).await);
            let transforms =
                Section { heading: "Generating functions", paragraphs: Vec::new(), entries: entries(true) };
            sections.extend(Some(transforms).filter(|section| !section.entries.is_empty()));
        }
        let method = format!("{}: {}", capitalized(solution.accuracy.as_str()), solution.known_as);
        Self { title: scenario.source["title"].as_str().unwrap_or("The steps").into(), method, sections }
    }

    /// A report with a goal is for the goal's value, which is set beside its neighbours.
    pub(crate) async fn of_report(scenario: &Scenario, solution: &Solution, meter: &Meter) -> Result<Self> {
        let value = solution.fact("goal.value").and_then(|value| value.as_f64());
        let Some((asked, value)) = Evaluator::of(scenario)?.goal.zip(value) else {
            return Ok(Self::of(scenario, solution, meter).await);
        };
        let mut explanation = Self::of(&scenario.with(&[(&asked.variable, value)])?, solution, meter).await;
        let outcome = goal::meet(scenario, true, meter).await?;
        let tried: Vec<&str> =
            outcome["neighbours"].as_array().into_iter().flatten().filter_map(|own| own.as_str()).collect();
        let (figure, value) = (caption(scenario, &asked.readings()[0].path), shown(scenario, &asked.variable, value));
        let text = format!("The steps are for {} = {value}. {figure}: {}.", asked.variable.path, tried.join(", "));
        explanation
            .sections
            .insert(1, Section { heading: "The goal", paragraphs: vec![vec![Math::Words(text)]], entries: Vec::new() });
        Ok(explanation)
    }
}

/// The user's numbers, and the same in the units of the steps.
fn given(scenario: &Scenario) -> Vec<Math> {
    const MOST: usize = 24;
    let groups = controls::groups(scenario);
    let written = |control: &controls::Control| {
        let (variable, value) = (&control.variable, control.variable.value.filter(|value| value.is_finite())?);
        let (own, unit) = (shown(scenario, variable, value), scenario.unit_of(variable));
        let base = match unit.dimension {
            _ if unit.count(1.0) == 1.0 => String::new(),
            Dimension::TIME => format!(" = {} s", significant(value, 5)),
            Dimension::RATE => format!(" = {}/s", significant(value, 5)),
            _ => String::new(),
        };
        Some(format!("{} {own}{base}", control.name))
    };
    let mut all: Vec<String> = groups.iter().flat_map(|group| &group.controls).filter_map(written).collect();
    if all.len() > MOST {
        all.splice(MOST.., ["and more".into()]);
    }
    let units = if scenario.reader.has_units() { " Below, times are in seconds and rates per second." } else { "" };
    Vec::from_iter(all.first().map(|_| Math::Words(format!("Given: {}.{units}", all.join("; ")))))
}
