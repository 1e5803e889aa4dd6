//! Some metrics of the scenario at other values of some of its numbers. Curves, maps and sensitivities build on this.

use sojourn_core::ask::{Approach, Evaluator, Focus};
use sojourn_math::error::Result;
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::report::{Accuracy, Concern, Estimate, Measure, Solution, capitalized};
use sojourn_model::scenario::{RunLimit, Scenario, Variable};

use crate::captions::{caption, measure_of};
use crate::chart::{Axis, Point};
use crate::{controls, edits, estimate, presenter};

/// A value for each of some variables.
pub(super) type Setting<'a> = Vec<(&'a Variable, f64)>;

/// Evaluates some metrics at other values of some variables.
pub(super) struct Probe<'a> {
    pub scenario: Scenario,
    focus: Focus,
    figures: Vec<&'a str>,
    /// Whether a metric that a setting lacks is NaN. Else the setting gives nothing.
    pub is_lenient: bool,
}

/// What one setting gave.
#[derive(Clone)]
pub(super) struct Found {
    /// One for each of the probe's metrics.
    pub values: Vec<Estimate>,
    pub measure: Measure,
    pub accuracy: Accuracy,
    pub is_stable: bool,
    pub is_doubtful: bool,
    /// The first metric in the calm and in the congested regime, if the system has two.
    pub regimes: Option<[Estimate; 2]>,
}

impl Found {
    pub(super) fn point(&self, x: f64) -> Point {
        Point { x, y: self.values[0], is_doubtful: self.is_doubtful }
    }
}

impl<'a> Probe<'a> {
    pub(super) fn new(scenario: &Scenario, varied: &[&str], figures: Vec<&'a str>) -> Result<Self> {
        let changes = varied.iter().flat_map(|path| presenter(scenario).before_varying(scenario, path)).collect();
        let scenario = edits::after(scenario, changes)?;
        let focus = Evaluator::of(&scenario)?.focus(&scenario, &figures);
        Ok(Self { scenario, focus, figures, is_lenient: false })
    }

    /// `None` where the scenario makes no sense.
    fn at(&self, setting: &Setting) -> Option<Scenario> {
        self.focus.at(&self.scenario, setting).ok()
    }

    pub(super) fn is_overloaded(&self, setting: &Setting) -> bool {
        self.at(setting).is_some_and(|scenario| sojourn_solve::is_overloaded(&scenario.model))
    }

    pub(super) fn read(&self, solution: &Solution, may_doubt: bool) -> Option<Found> {
        let (first, _) = self.figures.iter().find_map(|figure| solution.locate(figure))?;
        let missing = self.is_lenient.then_some(Estimate::certain(f64::NAN));
        Some(Found {
            values: self.figures.iter().map(|figure| solution.read(figure).or(missing)).collect::<Option<_>>()?,
            measure: first.metric.measure,
            accuracy: self
                .figures
                .iter()
                .filter_map(|figure| solution.locate(figure))
                .fold(first.accuracy, |weakest, found| weakest.max(found.0.accuracy)),
            regimes: solution.in_regimes(self.figures[0]),
            is_stable: solution.stable,
            is_doubtful: may_doubt && solution.has(Concern::ShortRun),
        })
    }

    /// `None` if any setting takes a simulation.
    pub(super) async fn calculate(
        &self,
        settings: &[Setting<'_>],
        meter: &Meter,
    ) -> Result<Option<Vec<Option<Found>>>> {
        let mut found = Vec::new();
        for setting in settings {
            meter.reach(found.len() as f64 / settings.len() as f64);
            let Some(scenario) = self.at(setting) else {
                found.push(None);
                continue;
            };
            found.push(
                match estimate::calculated(&scenario, &self.focus.evaluator, self.focus.detail(), meter).await {
                    Ok(None) => return Ok(None),
                    Err(error) if is_over_budget(&error) => return Err(error),
                    outcome => outcome.ok().flatten().and_then(|solution| self.read(&solution, false)),
                },
            );
        }
        Ok(Some(found).filter(|found| found.iter().any(Option::is_some)))
    }

    /// Each setting by its best method. Runs share one seed, so that they differ by the change and not by luck.
    pub(super) async fn estimate(&self, settings: &[Setting<'_>], run: RunLimit, meter: &Meter) -> Vec<Option<Found>> {
        // A run that cannot go on is a first one and about to be replaced, so it is not worth doubting.
        let may_doubt = !matches!(run, RunLimit::Brief { stretch: 1, .. });
        self.each(settings, (Approach::Show, run), may_doubt, meter).await
    }

    /// Runs beside a formula's values.
    pub(super) async fn confirm(&self, settings: &[Setting<'_>], run: RunLimit, meter: &Meter) -> Vec<Option<Found>> {
        self.each(settings, (Approach::Simulate, run), true, meter).await
    }

    async fn each(
        &self,
        settings: &[Setting<'_>],
        (approach, run): (Approach, RunLimit),
        may_doubt: bool,
        meter: &Meter,
    ) -> Vec<Option<Found>> {
        let mut found = Vec::new();
        for (index, setting) in settings.iter().enumerate() {
            let solution = match self.at(setting) {
                Some(mut scenario) => {
                    scenario.effort.run = run;
                    self.focus.evaluate(&scenario, approach, &meter.part(index, settings.len())).await.ok()
                }
                None => None,
            };
            found.push(solution.and_then(|solution| self.read(&solution, may_doubt)));
        }
        found
    }

    /// An axis for the first metric, from 0 to `top`.
    pub(super) fn axis<'b>(&self, mut found: impl Iterator<Item = &'b Found>, top: impl Fn(Measure) -> f64) -> Axis {
        let measure = found.next().map_or_else(|| measure_of(&self.scenario, self.figures[0]), |found| found.measure);
        Axis::of_measure(&self.scenario, caption(&self.scenario, self.figures[0]), measure, top(measure))
    }
}

/// A variable that runs along an axis.
pub(super) struct Along {
    pub variable: Variable,
    /// Such as `arrival rate`.
    pub name: String,
    pub axis: Axis,
}

impl Along {
    pub(super) fn new(scenario: &Scenario, path: &str, ends: [f64; 2]) -> Result<Self> {
        let variable = scenario.variable(path)?;
        let name = controls::find(scenario, path).map_or_else(|| path.into(), |control| control.name);
        let axis =
            Axis { label: capitalized(&name), unit: scenario.unit_of(&variable), ends, is_whole: variable.is_count() };
        Ok(Self { variable, name, axis })
    }

    /// Such as `the number of agents`.
    pub(super) fn phrase(&self) -> String {
        if self.name.chars().count() <= 2 {
            return self.name.clone();
        }
        format!(
            "the {}{}",
            if self.axis.is_whole && (self.name.ends_with('s') || self.name.contains("s ")) {
                "number of "
            } else {
                ""
            },
            self.name
        )
    }

    /// About `count` values from end to end, evenly spaced on the axis.
    pub(super) fn spread(&self, [from, to]: [f64; 2], count: usize) -> Vec<f64> {
        let at = |share: f64| {
            if self.axis.is_log() { from * libm::pow(to / from, share) } else { from + (to - from) * share }
        };
        let mut values: Vec<f64> = (0..count)
            .map(|step| self.variable.nearest(at(step as f64 / (count - 1) as f64).clamp(from, to)))
            .collect();
        values.dedup();
        values
    }
}
