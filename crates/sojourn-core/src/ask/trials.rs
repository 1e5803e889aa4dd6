//! The values that a goal's search has tried.

use super::{Approach, Focus, Goal, Reading, at_point, shown};
use crate::error::{Error, ErrorCode, Result};
use crate::job::{Meter, is_over_budget};
use crate::report::{Estimate, Measure};
use crate::scenario::Scenario;

/// What one value gave.
#[derive(Clone)]
pub(super) enum Trial {
    /// One estimate for each of the goal's readings.
    Figures(Vec<Estimate>),
    Overloaded,
    Refused(Error),
}

pub(super) struct Trials<'a> {
    pub goal: &'a Goal,
    pub scenario: &'a Scenario,
    pub focus: Focus,
    pub approach: Approach,
    pub meter: &'a Meter,
    pub tried: Vec<(f64, Trial)>,
    /// Of each reading. That of an own figure is known only once it has been worked out.
    pub measures: Vec<Measure>,
}

impl Trials<'_> {
    /// About how many values a search tries, for the progress bar.
    const USUAL: usize = 24;

    pub(super) async fn at(&mut self, value: f64) -> Result<Trial> {
        if let Some((_, trial)) = self.tried.iter().find(|tried| tried.0 == value) {
            return Ok(trial.clone());
        }
        let settings = [(&self.goal.variable, value)];
        let trial = match self.run(value).await {
            Err(error) if is_over_budget(&error) => return Err(error),
            Err(error) if error.code() == ErrorCode::NeedsSimulation => {
                return Err(at_point(error, self.scenario, &settings));
            }
            outcome => outcome.unwrap_or_else(|error| Trial::Refused(at_point(error, self.scenario, &settings))),
        };
        self.tried.push((value, trial.clone()));
        Ok(trial)
    }

    async fn run(&mut self, value: f64) -> Result<Trial> {
        let scenario = self.focus.at(self.scenario, &[(&self.goal.variable, value)])?;
        if scenario.model.is_overloaded() {
            return Ok(Trial::Overloaded);
        }
        let part = self.meter.part(self.tried.len(), Self::USUAL);
        let sheet = self.focus.evaluate(&scenario, self.approach, &part).await?;
        part.reach(1.0);
        if !sheet.stable {
            return Ok(Trial::Overloaded);
        }
        let measure =
            |reading: &&Reading| sheet.locate(&reading.path).map_or(Measure::Plain, |found| found.0.metric.measure);
        self.measures = self.goal.readings().iter().map(measure).collect();
        let read = |reading: &Reading| reading.from(&sheet, &scenario)?.map_err(|reason| reading.invalid(reason));
        Ok(Trial::Figures(self.goal.readings().into_iter().map(read).collect::<Result<_>>()?))
    }

    /// The refusal when no value will do.
    pub(super) fn unreachable(&self, reason: &str) -> Error {
        let refusals: Vec<&Error> = self
            .tried
            .iter()
            .filter_map(|tried| if let Trial::Refused(error) = &tried.1 { Some(error) } else { None })
            .collect();
        let has_figures = self.with_figures().next().is_some();
        let reason = match refusals.first() {
            Some(&refusal)
                if !has_figures && (refusals.len() == self.tried.len() || refusal.path().starts_with("ask")) =>
            {
                return refusal.clone();
            }
            _ if !has_figures => "The system is overloaded throughout.",
            _ => reason,
        };
        let [from, to] = self.goal.ends.map(|end| self.shown(end));
        let cause = format!("No value of {} from {from} to {to} meets the goal. {reason}", self.goal.variable.path);
        Error::new(ErrorCode::Unreachable, "ask.goal", cause.trim_end())
    }

    pub(super) fn shown(&self, value: f64) -> String {
        shown(self.scenario, &self.goal.variable, value)
    }

    pub(super) fn shown_figure(&self, reading: usize, value: f64) -> String {
        self.scenario.units.brief(self.measures.get(reading).copied().unwrap_or(Measure::Plain), value)
    }

    /// The tried values on either side of one; the value itself where there is none.
    pub(super) fn around(&self, value: f64) -> [f64; 2] {
        let tried = || self.tried.iter().map(|tried| tried.0);
        let below = tried().filter(|&other| other < value).reduce(f64::max);
        [below, tried().filter(|&other| other > value).reduce(f64::min)].map(|other| other.unwrap_or(value))
    }

    /// Each value that had figures, with them.
    pub(super) fn with_figures(&self) -> impl Iterator<Item = (f64, &[Estimate])> {
        self.tried.iter().filter_map(|(value, trial)| match trial {
            Trial::Figures(figures) => Some((*value, &figures[..])),
            _ => None,
        })
    }

    /// Whether no value worth trying lies between these two.
    pub(super) fn are_neighbours(&self, a: f64, b: f64) -> bool {
        // A simulation's interval is far wider than this.
        let tolerance = if self.approach == Approach::Simulate { 1e-4 } else { 1e-11 };
        let floor = if self.goal.ends[0] > 0.0 { 0.0 } else { 1e-20 * (self.goal.ends[1] - self.goal.ends[0]) };
        (a - b).abs() <= if self.goal.variable.is_count() { 1.0 } else { (tolerance * a.abs().max(b.abs())).max(floor) }
    }
}
