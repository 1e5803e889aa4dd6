//! Sweeps, goals and the user's custom metrics, over any kind and method.
//!
//! This layer sets a path, evaluates, and reads a path. Every evaluation has its method chosen in `method`.

mod figures;
mod goal;
mod method;
mod minimum;
mod packing;
mod precision;
mod reading;
mod regimes;
mod runs;
mod search;
mod sweep;
mod trials;

use figures::CustomMetrics;
pub use goal::{Aim, Bound, Goal, Outcome};
use reading::Reading;
pub use regimes::STARTS;
use runs::Steering;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::report::text::significant;
use sojourn_model::report::{Accuracy, MetricId, MetricValue, Solution, Working};
use sojourn_model::scenario::{Place, Scenario, Variable};
pub use sweep::Sweep;

/// Which kinds of method a caller accepts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Approach {
    /// As `ask.method` says.
    Solve,
    /// The same, but what no formula gives is simulated whatever that says. The page always shows something.
    Show,
    /// What `Show` gives if that takes no simulation, and else a refusal.
    Calculate,
    /// By any formula, exact or not, as the start of a search.
    Estimate,
    Simulate,
}

/// What a report holds beyond single metrics.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    pub lists: bool,
    pub working: bool,
}

/// Everything that a scenario asks beyond its model's custom metrics, checked before any work is done.
#[derive(Default)]
pub struct Evaluator {
    pub figures: CustomMetrics,
    pub goal: Option<Goal>,
    pub sweep: Option<Sweep>,
    /// Metrics that the caller will read, and whether it will read no others.
    metrics: Vec<MetricId>,
    is_focused: bool,
}

/// An evaluator that computes only the metrics that a search or a curve reads.
pub struct Focus {
    pub evaluator: Evaluator,
}

impl Focus {
    /// The scenario with these values set, and only the questions that matter.
    pub fn at(&self, scenario: &Scenario, settings: &[(&Variable, f64)]) -> Result<Scenario> {
        let mut scenario = scenario.with(settings)?;
        scenario.questions = scenario.questions.answered_by(&self.evaluator.metrics);
        Ok(scenario)
    }

    /// A solution that holds little more than the metrics in focus.
    pub async fn evaluate(&self, scenario: &Scenario, approach: Approach, meter: &Meter) -> Result<Solution> {
        self.evaluator.evaluate(scenario, approach, self.detail(), meter).await
    }

    pub fn detail(&self) -> Detail {
        Detail { lists: self.evaluator.metrics.iter().any(|metric| metric.is_by_state()), working: false }
    }
}

impl Evaluator {
    pub fn of(scenario: &Scenario) -> Result<Self> {
        let ask = scenario.root().at("ask")?;
        let figures = CustomMetrics::read(scenario, &ask.at("figures")?)?;
        let goal = ask.at("goal")?.given().map(|goal| Goal::read(scenario, &goal, &figures)).transpose()?;
        let sweep = ask.at("sweep")?.given().map(|sweep| Sweep::read(scenario, &sweep)).transpose()?;
        Ok(Self { figures, goal, sweep, ..Self::default() })
    }

    /// What it takes to work out only the metrics at these paths. The rest may cost far more.
    pub fn focus(&self, scenario: &Scenario, paths: &[&str]) -> Focus {
        let figures = self.figures.behind(paths);
        let named = paths.iter().filter_map(|path| MetricId::at(scenario.model.metrics(), path)).cloned();
        let metrics = named.chain(figures.metrics()).collect();
        Focus { evaluator: Self { figures, metrics, is_focused: true, ..Self::default() } }
    }

    /// The same evaluator, for a caller that will show these metrics.
    pub fn showing(self, metrics: Vec<MetricId>) -> Self {
        Self { metrics, ..self }
    }

    /// The metrics of the scenario as it stands, with no goal or sweep.
    pub async fn evaluate(
        &self,
        scenario: &Scenario,
        approach: Approach,
        detail: Detail,
        meter: &Meter,
    ) -> Result<Solution> {
        self.evaluate_steered(scenario, approach, detail, None, meter).await
    }

    async fn evaluate_steered(
        &self,
        scenario: &Scenario,
        approach: Approach,
        detail: Detail,
        steering: Option<Steering<'_>>,
        meter: &Meter,
    ) -> Result<Solution> {
        let needs_lists = self.figures.metrics().any(|metric| metric.is_by_state());
        let (questions, units) = (&scenario.questions, &scenario.units);
        let bounded = self.goal.iter().flat_map(Goal::metrics);
        let wanted: Vec<MetricId> = self.metrics.iter().cloned().chain(self.figures.metrics()).chain(bounded).collect();
        let request = Request {
            questions,
            units,
            lists: detail.lists || needs_lists,
            working: detail.working,
            wanted: &wanted,
            is_focused: self.is_focused && !self.metrics.is_empty(),
            most_work: scenario.effort.most_work,
            stopping: None,
            certain: None,
        };
        meter.spend(scenario.weight()).await?;
        // A fault in a custom metric shows below, once the run has ended.
        let finish = |solution: &mut Solution| drop(steering.map(|_| self.figures.add_to(solution, scenario)));
        let mut solution = method::answer(scenario, &request, approach, (&finish, steering), meter).await?;
        let declared = scenario.model.metrics();
        // Most metrics come in order, and a network has thousands, so each search begins where the last ended.
        let mut last = 0;
        let mut rank = |figure: &MetricValue| {
            let found = (last..declared.len()).chain(0..last).find(|&at| declared[at] == figure.metric);
            last = found.unwrap_or(last);
            found
        };
        let mut ranked: Vec<_> = solution.figures.drain(..).map(|figure| (rank(&figure), figure)).collect();
        sojourn_math::numeric::sort_by(&mut ranked, &|a, b| a.0.cmp(&b.0));
        solution.figures.extend(ranked.into_iter().map(|ranked| ranked.1));
        meter.spend(self.figures.cost(&solution)).await?;
        self.figures.add_to(&mut solution, scenario)?;
        if scenario.reader.has_units() {
            solution.note("time_unit", "s");
        }
        Ok(solution)
    }
}

/// The whole report: the goal is met first, and the rest, the sweep included, is for its value.
pub async fn answer(scenario: &Scenario, approach: Approach, working: bool, meter: &Meter) -> Result<Solution> {
    let evaluator = Evaluator::of(scenario)?;
    let (goal_runs, sweep_runs) =
        (if evaluator.goal.is_some() { 12 } else { 0 }, evaluator.sweep.as_ref().map_or(0, Sweep::size));
    let runs = goal_runs + 1 + sweep_runs;
    if let Some(sweep) = &evaluator.sweep {
        sweep.check(scenario, &evaluator, approach, meter)?;
    }
    let mut found = None;
    if let Some(goal) = &evaluator.goal {
        let outcome = goal.meet(scenario, &evaluator, approach, &meter.span(0..goal_runs, runs)).await?;
        found = Some((scenario.with(&[(&goal.variable, outcome.value)])?, outcome));
    }
    let scenario = found.as_ref().map_or(scenario, |found| &found.0);
    let (mut own, before) = (meter.part(goal_runs, runs), meter.spent());
    if evaluator.sweep.is_some() {
        own = own.alone();
    }
    let mut solution = match meter.is_helping() && evaluator.sweep.is_some() {
        true => Solution::new("", Accuracy::Exact, Working::new(false)),
        false => {
            let steering = |solution: &Solution, usual, outlay| {
                evaluator.goal.as_ref().map_or(usual, |goal| goal.growth_to_confirm(solution, usual, outlay))
            };
            let (detail, steering) = (Detail { lists: true, working }, found.as_ref().map(|_| &steering as Steering));
            evaluator.evaluate_steered(scenario, approach, detail, steering, &own).await?
        }
    };
    scenario.warn_of_unused(&[], &mut solution)?;
    if let Some((_, outcome)) = &found {
        outcome.add_to(&mut solution);
    }
    if let Some(sweep) = &evaluator.sweep {
        let each = meter.spent() - before;
        sweep
            .add_to(&mut solution, scenario, &evaluator, (approach, each), &meter.span(goal_runs + 1..runs, runs))
            .await?;
    }
    Ok(solution)
}

/// The variable whose path is written at `place`.
fn variable_named(scenario: &Scenario, place: &Place) -> Result<Variable> {
    scenario.variable(place.text()).map_err(|error| place.invalid(error.to_string()))
}

/// A variable's value in the user's unit, as in `3 min`.
pub fn shown(scenario: &Scenario, variable: &Variable, value: f64) -> String {
    let unit = scenario.unit_of(variable);
    if value.is_infinite() { "∞".into() } else { unit.attach(&significant(unit.count(value), 6)) }
}

fn at_point(error: Error, scenario: &Scenario, settings: &[(&Variable, f64)]) -> Error {
    let said =
        |&(variable, value): &(&Variable, f64)| format!("{} is {}", variable.path, shown(scenario, variable, value));
    error.noting(&format!("This is where {}.", settings.iter().map(said).collect::<Vec<_>>().join(" and ")))
}
