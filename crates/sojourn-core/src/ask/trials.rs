//! The values that a goal's search has tried.

use sojourn_math::error::{Error, ErrorCode, Result};
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_math::numeric::square;
use sojourn_model::kinds::RunCost;
use sojourn_model::limits;
use sojourn_model::report::{Estimate, Measure, Solution};
use sojourn_model::scenario::{RunLimit, Scenario};

use super::goal::{Aim, Bound, Outcome};
use super::{Approach, Evaluator, Focus, Goal, Reading, at_point, minimum, precision, search, shown};

/// A run is looked at again and again, so it must be this many half-widths from a bound or a rival to end early.
const CLEAR: f64 = 1.5;

/// What one value gave.
#[derive(Clone)]
pub(super) enum Trial {
    /// One estimate for each of the goal's readings.
    CustomMetrics(Vec<Estimate>),
    Overloaded,
    Refused(Error),
}

/// Evaluates the scenario for a search, and keeps every result.
pub(super) struct Trials<'a> {
    pub goal: &'a Goal,
    pub scenario: &'a Scenario,
    pub focus: Focus,
    pub approach: Approach,
    pub meter: &'a Meter,
    pub tried: Vec<(f64, Trial)>,
    /// Of each reading. That of a custom metric is known only once it has been worked out.
    pub measures: Vec<Measure>,
    /// The half-width that runs must reach to break a tie for the minimum, once there is one.
    pub tie_width: Option<f64>,
    began: f64,
}

/// How many times longer a run must be to show that it meets all the bounds, or misses one.
pub(super) fn growth_to_decide(bounds: &[Bound], solution: &Solution, outlay: RunCost) -> f64 {
    let mut growth = solution.shortfall;
    for (bound, found) in bounds.iter().filter_map(|bound| Some((bound, solution.read(&bound.reading.path)?))) {
        let widened = Estimate { half_width: CLEAR * found.half_width, ..found };
        // A run that is too short misses the long queues and flatters the system, so it is enough to show a miss.
        if !bound.may_be_met(widened) {
            return 0.0;
        }
        let gaps = widened.half_width / (found.value - bound.limit).abs();
        growth = growth.max(match () {
            () if bound.is_met(widened) => 0.0,
            // The bound on what was never seen shrinks as the run's length, and may be out of all reach.
            () if found.value == 0.0 => {
                if gaps > outlay.room {
                    0.0
                } else {
                    gaps
                }
            }
            () => square(gaps),
        });
    }
    growth
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        goal: &'a Goal,
        scenario: &'a Scenario,
        evaluator: &Evaluator,
        approach: Approach,
        meter: &'a Meter,
    ) -> Self {
        let (focus, tried, measures) = (goal.focus(scenario, evaluator), Vec::new(), Vec::new());
        Self { goal, scenario, focus, approach, meter, tried, measures, tie_width: None, began: meter.spent() }
    }

    pub(super) async fn search(&mut self) -> Result<Outcome> {
        match &self.goal.aim {
            Aim::Meet { bounds, largest } => search::first_to_meet(self, bounds, *largest).await,
            Aim::Minimize(_) => minimum::least(self).await,
        }
    }

    /// Whether the metrics may come from runs.
    pub(super) fn is_noisy(&self) -> bool {
        match self.approach {
            Approach::Calculate | Approach::Estimate => false,
            Approach::Solve => !self.scenario.wants_formula(),
            Approach::Show | Approach::Simulate => true,
        }
    }

    /// Whether a value not far from the present one was too large for the formulas.
    pub(super) fn met_a_limit(&self) -> bool {
        let present = self.goal.variable.value.unwrap_or(1.0).abs();
        self.tried.iter().any(|(value, trial)| {
            matches!(trial, Trial::Refused(error) if error.calls_for_simulation()) && value.abs() < 30.0 * present
        })
    }

    /// A trial ends as soon as it has told what the search wants to know of it.
    fn growth(&self, solution: &Solution, usual: f64, outlay: RunCost) -> f64 {
        let Some((figure, found)) = solution.locate(&self.goal.readings()[0].path) else { return usual };
        match &self.goal.aim {
            Aim::Meet { bounds, .. } if self.goal.variable.is_count() => growth_to_decide(bounds, solution, outlay),
            // Some value lies on the bound itself, and no run would decide that one.
            Aim::Meet { bounds, .. } => growth_to_decide(bounds, solution, outlay)
                .min(usual.max(precision::growth_for(found, figure.metric.measure))),
            Aim::Minimize(_) => {
                let is_beaten = |(_, rival): (f64, &[Estimate])| {
                    found.value - CLEAR * found.half_width > rival[0].value + rival[0].half_width
                };
                let for_tie = self.tie_width.map_or(0.0, |width| square(found.half_width / width));
                if self.with_figures().any(is_beaten) { 0.0 } else { usual.max(for_tie) }
            }
        }
    }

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
        let mut scenario = self.focus.at(self.scenario, &[(&self.goal.variable, value)])?;
        if let RunLimit::Share(share) = &mut scenario.effort.run {
            // Two close calls can use up a search's time, and the rest must then be quick.
            *share *= if self.meter.spent() - self.began < limits::RUN_WORK { 0.5 } else { 0.1 };
        }
        if sojourn_solve::is_overloaded(&scenario.model) {
            return Ok(Trial::Overloaded);
        }
        let part = self.meter.part(self.tried.len(), Self::USUAL);
        let (steering, detail) =
            (|solution: &Solution, usual, outlay| self.growth(solution, usual, outlay), self.focus.detail());
        let solution =
            self.focus.evaluator.evaluate_steered(&scenario, self.approach, detail, Some(&steering), &part).await?;
        part.reach(1.0);
        if !solution.stable {
            return Ok(Trial::Overloaded);
        }
        let measure =
            |reading: &&Reading| solution.locate(&reading.path).map_or(Measure::Plain, |found| found.0.metric.measure);
        self.measures = self.goal.readings().iter().map(measure).collect();
        let read = |reading: &Reading| reading.from(&solution, &scenario)?.map_err(|reason| reading.invalid(reason));
        // A bistable system is as good as its worse regime.
        let judged = |(index, reading): (usize, &Reading)| match solution.in_regimes(&reading.path) {
            Some([calm, congested]) => {
                let less_is_better =
                    if let Aim::Meet { bounds, .. } = &self.goal.aim { bounds[index].is_upper } else { true };
                Ok(if (calm.value < congested.value) == less_is_better { congested } else { calm })
            }
            None => read(reading),
        };
        Ok(Trial::CustomMetrics(self.goal.readings().into_iter().enumerate().map(judged).collect::<Result<_>>()?))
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

    /// Each value that had metrics, with them.
    pub(super) fn with_figures(&self) -> impl Iterator<Item = (f64, &[Estimate])> {
        self.tried.iter().filter_map(|(value, trial)| match trial {
            Trial::CustomMetrics(figures) => Some((*value, &figures[..])),
            _ => None,
        })
    }

    /// Whether runs that are as long as they need be cannot tell two close values apart.
    fn are_alike(&self, a: f64, b: f64) -> bool {
        let figures = |value: f64| self.with_figures().find(|tried| tried.0 == value).map(|tried| tried.1);
        let is_close =
            self.scenario.simulation.fixed_length().is_none() && (a - b).abs() <= 0.05 * a.abs().min(b.abs());
        is_close
            && figures(a).zip(figures(b)).is_some_and(|(first, second)| {
                first.iter().zip(second).all(|(a, b)| (a.value - b.value).abs() < a.half_width.min(b.half_width))
            })
    }

    /// Whether no value worth trying lies between these two.
    pub(super) fn are_neighbours(&self, a: f64, b: f64) -> bool {
        // A simulation's interval is far wider than this.
        let tolerance = if self.is_noisy() { 1e-4 } else { 1e-11 };
        if !self.goal.variable.is_count() && self.are_alike(a, b) {
            return true;
        }
        let floor = if self.goal.ends[0] > 0.0 { 0.0 } else { 1e-20 * (self.goal.ends[1] - self.goal.ends[0]) };
        (a - b).abs() <= if self.goal.variable.is_count() { 1.0 } else { (tolerance * a.abs().max(b.abs())).max(floor) }
    }
}
