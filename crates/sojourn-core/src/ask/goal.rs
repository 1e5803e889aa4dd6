//! A goal as the scenario states it.

use serde_json::Value;
use sojourn_math::error::{Error, ErrorCode, Result};
use sojourn_math::job::Meter;
use sojourn_model::expr::{Dimension, Quantity};
use sojourn_model::kinds::access::metrics::{EFFICIENCY, THROUGHPUT};
use sojourn_model::kinds::{Model, RunCost};
use sojourn_model::report::{Concern, Estimate, MetricId, Solution, number_value};
use sojourn_model::scenario::{Place, RunLimit, Scenario, Variable};

use super::trials::{self, Trials};
use super::{Approach, CustomMetrics, Evaluator, Focus, Reading, minimum, shown, variable_named};

/// A variable to search over, and what its value must achieve.
#[derive(Clone)]
pub struct Goal {
    pub variable: Variable,
    pub aim: Aim,
    /// The lowest and highest values to search.
    pub(super) ends: [f64; 2],
    /// For each end, whether neither the user nor the nature of the variable put it there.
    is_arbitrary: [bool; 2],
}

/// Bounds to meet, or a metric to minimize.
#[derive(Clone)]
pub enum Aim {
    Meet { bounds: Vec<Bound>, largest: bool },
    Minimize(Reading),
}

/// An upper or lower limit on one metric.
#[derive(Clone)]
pub struct Bound {
    pub reading: Reading,
    pub limit: f64,
    pub is_upper: bool,
}

impl Bound {
    /// Whether each metric passes `test` against its own bound.
    pub fn all(bounds: &[Self], figures: &[Estimate], test: fn(&Self, Estimate) -> bool) -> bool {
        bounds.iter().zip(figures).all(|(bound, &figure)| test(bound, figure))
    }

    /// Whether the whole interval meets the bound.
    pub fn is_met(&self, Estimate { value, half_width }: Estimate) -> bool {
        // A utilization of 7/10 meets a bound of 0.7, whatever the last digit says.
        let slack = if self.limit.is_finite() { 1e-13 * self.limit.abs() } else { 0.0 };
        if self.is_upper { value + half_width <= self.limit + slack } else { value - half_width >= self.limit - slack }
    }

    /// Whether any of the interval does.
    pub fn may_be_met(&self, estimate: Estimate) -> bool {
        self.is_met(Estimate { half_width: -estimate.half_width, ..estimate })
    }
}

/// The value that a search found, and the values that it tried.
pub struct Outcome {
    pub value: f64,
    /// Under simulation, the values before it whose interval straddles a bound.
    pub undecided: Option<Vec<f64>>,
    pub warning: Option<String>,
    /// Under simulation, each value that was tried with its first metric, and whether runs went on to break a tie.
    pub tried: Vec<(f64, Estimate)>,
    pub was_tied: bool,
}

impl Outcome {
    pub(super) fn certain(value: f64) -> Self {
        Self { value, undecided: None, warning: None, tried: Vec::new(), was_tied: false }
    }

    pub(super) fn add_to(&self, solution: &mut Solution) {
        solution.note("goal.value", number_value(self.value));
        if let Some(undecided) = &self.undecided {
            solution.note("goal.undecided", undecided.iter().copied().map(number_value).collect::<Value>());
        }
        self.warning.iter().for_each(|text| solution.warn(Concern::Other, text));
    }
}

impl Goal {
    /// The metrics that the aim reads.
    pub(super) fn metrics(&self) -> Vec<MetricId> {
        match &self.aim {
            Aim::Meet { bounds, .. } => bounds.iter().filter_map(|bound| bound.reading.metric.clone()).collect(),
            Aim::Minimize(reading) => reading.metric.iter().cloned().collect(),
        }
    }

    pub(super) fn read(scenario: &Scenario, goal: &Place, figures: &CustomMetrics) -> Result<Self> {
        let variable = variable_named(scenario, &goal.at("vary")?)?;
        let given = goal.names();
        let first_of = |names: &[&'static str]| names.iter().copied().find(|name| given.contains(name));
        let largest = goal.at("find")?.text() == "largest";
        let aim = match (first_of(&["minimize"]), first_of(&["all"]), first_of(&["until", "at_most", "at_least"])) {
            (Some(_), None, None) if first_of(&["find"]).is_none() => {
                let place = goal.at("minimize")?;
                Aim::Minimize(Reading::of_any(scenario, place.text(), &place.path, figures)?)
            }
            (None, Some(_), None) if goal.at("all")?.len() > 0 => {
                let each = goal.at("all")?.parts().into_iter().map(|bound| bounds(scenario, &bound, figures));
                Aim::Meet { bounds: each.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect(), largest }
            }
            (None, None, Some(_)) => Aim::Meet { bounds: bounds(scenario, goal, figures)?, largest },
            _ => return Err(goal.invalid("Give one aim: until with at_most or at_least; or all, with at least one bound; or minimize, without find.")),
        };

        let present = variable.value.filter(|value| value.is_finite() && *value != 0.0).unwrap_or(1.0);
        let usual = match variable.is_count() {
            true => [if variable.path.ends_with("waiting_room") { 0.0 } else { 1.0 }, 1e6],
            false => {
                if present > 0.0 {
                    [1e-6 * present, 1e6 * present]
                } else {
                    [1e6 * present, 1e-6 * present]
                }
            }
        };
        let natural = [variable.range.lowest(), variable.range.most];
        let (mut ends, mut is_arbitrary) = ([0.0; 2], [false; 2]);
        for (side, name) in ["from", "to"].into_iter().enumerate() {
            let stated = goal
                .at(name)?
                .given()
                .map(|end| scenario.reader.standing_for(&end, &variable.path, variable.dimension));
            let end = stated.transpose()?.filter(|end| end.is_finite());
            ends[side] = end.unwrap_or(usual[side]).clamp(natural[0].max(-1e300), natural[1].min(1e300));
            is_arbitrary[side] = end.is_none() && ends[side] != natural[side] && !(variable.is_count() && side == 0);
        }
        if variable.is_count() {
            ends = [ends[0].ceil(), ends[1].floor()];
        }
        if ends[0] > ends[1] {
            let [from, to] = ends.map(|end| shown(scenario, &variable, end));
            return Err(goal.invalid(format!("There is no value from {from} to {to}. Make from less than to.")));
        }
        Ok(Self { variable, aim, ends, is_arbitrary })
    }

    pub fn readings(&self) -> Vec<&Reading> {
        match &self.aim {
            Aim::Meet { bounds, .. } => bounds.iter().map(|bound| &bound.reading).collect(),
            Aim::Minimize(reading) => vec![reading],
        }
    }

    /// Keeps a search with no stated ends within this factor of the present value, unless it is for a count.
    fn keep_within(&mut self, factor: f64) {
        if let Some(present) =
            self.variable.value.filter(|present| *present > 0.0 && present.is_finite() && !self.variable.is_count())
        {
            for side in (0..2).filter(|&side| self.is_arbitrary[side]) {
                self.ends[side] = [present / factor, present * factor][side].clamp(self.ends[0], self.ends[1]);
            }
        }
    }

    pub fn focus(&self, scenario: &Scenario, evaluator: &Evaluator) -> Focus {
        evaluator.focus(scenario, &self.readings().iter().map(|reading| &*reading.path).collect::<Vec<_>>())
    }

    pub async fn meet(
        &self,
        scenario: &Scenario,
        evaluator: &Evaluator,
        approach: Approach,
        meter: &Meter,
    ) -> Result<Outcome> {
        scenario.check_effect(&self.variable.path, "ask.goal.vary")?;
        let is_bound = matches!(self.aim, Aim::Meet { .. });
        let rises_and_falls = |metric: &MetricId| metric.is_any(&[&EFFICIENCY, &THROUGHPUT]);
        if matches!(&scenario.model, Model::Access(access) if access.attempt_rate.is_some())
            && ["load", "model.attempt_rate"].contains(&self.variable.path.as_str())
            && is_bound
            && self.metrics().iter().any(rises_and_falls)
            && !(scenario.gives("ask.goal.from") && scenario.gives("ask.goal.to"))
        {
            let cause =
                "Throughput rises and then falls with the attempts. Give \"from\" and \"to\" on one side of the peak.";
            return Err(Error::invalid("ask.goal", cause));
        }
        let (goal, mut outcome) = self.decide(scenario, evaluator, approach, meter).await?;
        if is_bound
            && matches!(&scenario.model, Model::Loss(loss) if loss.any(&|flow| flow.width != loss.flows[0].width))
        {
            let text = "With several widths a loss can rise and fall again, so a value nearer the start may meet the goal too.";
            outcome.warning.get_or_insert(text.into());
        }
        if (0..2).any(|side| goal.is_arbitrary[side] && outcome.value == goal.ends[side]) {
            let text =
                "The goal's value is only the end of the range that was searched. The other direction may be meant.";
            outcome.warning = Some(text.into());
        }
        Ok(outcome)
    }

    /// Formulas decide if they are exact all the way. Otherwise they only say where the simulated search begins.
    /// Gives the goal as it was searched, too.
    async fn decide(
        &self,
        scenario: &Scenario,
        evaluator: &Evaluator,
        approach: Approach,
        meter: &Meter,
    ) -> Result<(Self, Outcome)> {
        let (mut goal, mut start) = (self.clone(), None);
        if approach != Approach::Simulate {
            let may_simulate = approach == Approach::Show || !scenario.wants_formula();
            let own = if may_simulate { Approach::Calculate } else { Approach::Solve };
            let mut trials = Trials::new(self, scenario, evaluator, own, meter);
            match trials.search().await {
                Err(error)
                    if may_simulate
                        && (error.calls_for_simulation()
                            || error.code() == ErrorCode::Unreachable && trials.met_a_limit()) => {}
                outcome => return outcome.map(|outcome| (goal, outcome)),
            }
            let mut guesses = Trials::new(self, scenario, evaluator, Approach::Estimate, meter);
            start = guesses.search().await.ok().map(|guess| guess.value);
        }
        goal.variable.value = start.or(goal.variable.value);
        if approach == Approach::Show {
            // A millionfold load takes minutes to simulate, and this answer is wanted at once.
            goal.keep_within(100.0);
        }
        let is_adaptive = scenario.simulation.fixed_length().is_none();
        if matches!(self.aim, Aim::Minimize(_)) && start.is_none() && is_adaptive {
            let brief = scenario.with_run(match scenario.effort.run {
                brief @ RunLimit::Brief { .. } => brief,
                _ => RunLimit::Brief { customers: 50_000, stretch: 1 },
            });
            start = Some(Trials::new(&goal, &brief, evaluator, approach, meter).search().await?.value);
        }
        let mut trials = Trials::new(&goal, scenario, evaluator, approach, meter);
        let outcome = match (&self.aim, start) {
            (Aim::Minimize(_), Some(start)) => minimum::least_near(&mut trials, start).await?,
            _ => trials.search().await?,
        };
        Ok((goal, outcome))
    }

    /// The report for the goal's value goes on past its `usual` end until it shows that the bounds are met.
    pub(super) fn growth_to_confirm(&self, solution: &Solution, usual: f64, outlay: RunCost) -> f64 {
        let Aim::Meet { bounds, .. } = &self.aim else { return usual };
        let is_open = |bound: &Bound| solution.read(&bound.reading.path).is_some_and(|found| !bound.is_met(found));
        if usual <= 1.0 && bounds.iter().any(is_open) {
            trials::growth_to_decide(bounds, solution, outlay)
        } else {
            usual
        }
    }
}

fn bounds(scenario: &Scenario, place: &Place, figures: &CustomMetrics) -> Result<Vec<Bound>> {
    let until = place.at("until")?;
    if !until.is_given() {
        return Err(until.invalid("This field is missing. Name the metric to bound, such as metrics.mean_wait."));
    }
    let reading = Reading::of_any(scenario, until.text(), &until.path, figures)?;
    let mut bounds = Vec::new();
    for (limit, is_upper) in [(place.at("at_most")?, true), (place.at("at_least")?, false)] {
        if limit.is_given() {
            let Quantity { dimension, .. } = scenario.reader.quantity(&limit)?;
            let wanted: Dimension = reading.metric.as_ref().map_or(dimension, |metric| metric.measure.dimension());
            let value = scenario.reader.standing_for(&limit, &reading.path, scenario.reader.as_written(wanted))?;
            if reading.metric.as_ref().is_some_and(|metric| metric.measure == sojourn_model::report::Measure::Share)
                && value > 1.0
            {
                return Err(limit.invalid(format!(
                    "{} is a share, from 0 to 1. For {value} percent, write \"{value}%\".",
                    reading.path
                )));
            }
            bounds.push(Bound { reading: reading.clone(), limit: value, is_upper });
        }
    }
    if bounds.is_empty() { Err(place.invalid("The bound is missing. Give at_most or at_least.")) } else { Ok(bounds) }
}
