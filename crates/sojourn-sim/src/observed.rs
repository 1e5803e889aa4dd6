//! From the batches of a run to the metrics of a queue, or of one class in it.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::{Questions, Request, lists};
use sojourn_model::report::text::{Units, numeral};
use sojourn_model::report::{
    Accuracy, Concern, Estimate, Measure, Metric, MetricId, MetricValue, Numbers, Solution, Working,
};

use crate::engine::{Batches, BusyServers, Delay, Ending, Experiment, Plan, Probes, Process, Sums, deviation};
use crate::stages::Stages;

pub(crate) const NEVER: Estimate = Estimate::certain(0.0);
pub(crate) const ALWAYS: Estimate = Estimate::certain(1.0);
pub(crate) const ENDLESS: Estimate = Estimate::certain(f64::INFINITY);

/// What the model lets happen. What it rules out is certain, and not merely unseen.
pub(crate) struct Possible {
    pub refusal: bool,
    /// A wait above 0.
    pub delay: bool,
    pub late_start: bool,
    pub abandonment: bool,
    /// A jump in the density of a delay, beside which a quantile may lie anywhere in its bin.
    pub atoms: bool,
}

/// The batches of a queue or of one class, and what is known without a run.
pub(crate) struct Observed<'a> {
    pub batches: &'a Batches,
    pub possible: Possible,
    pub mean_work: f64,
    pub control: Option<BusyServers>,
}

pub(crate) fn probes(questions: &Questions) -> Probes {
    let (times, quantiles) = (questions.times.clone(), !questions.quantiles.is_empty());
    Probes { times, quantiles, within: questions.within, targets: questions.targets.clone(), ..Probes::default() }
}

/// For the metrics of one part of a system.
pub(crate) fn blank() -> Solution {
    Solution::new("", Accuracy::Simulated, Working::new(false))
}

/// Runs a system in its steady state for as long as the request wants. `report` gives the metrics of the run so far.
pub(crate) async fn measure<QueueSystem: Process + ?Sized>(
    system: &mut QueueSystem,
    report: &dyn Fn(&Experiment, &QueueSystem) -> Result<Solution>,
    (probes, longest_warm_up): (Probes, u64),
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
) -> Result<Solution> {
    let mut stages = Stages::extending(request.stopping, plan, meter);
    let mut experiment = Experiment::begin(system, plan, probes, longest_warm_up, meter).await?;
    loop {
        experiment.extend(system, stages.plan.customers, &stages.meter).await?;
        let mut solution = report(&experiment, system)?;
        solution.note("simulation.warm_up", experiment.warm_up);
        if experiment.ending == Ending::Crowded || !stages.goes_on(&solution) {
            return Ok(solution);
        }
    }
}

pub(crate) fn per_time(batches: &Batches, pick: fn(&Sums) -> f64) -> Estimate {
    batches.ratio(|sums| [pick(sums), sums.time])
}

pub(crate) fn per_stay(batches: &Batches, pick: fn(&Sums) -> f64) -> Estimate {
    batches.ratio(|sums| [pick(sums), sums.left()])
}

pub(crate) fn departure_cv(batches: &Batches) -> Estimate {
    let variation = |[count, sum, squares]: [f64; 3]| deviation([sum, squares, count]) * count / sum;
    batches.estimate(|sums| [sums.completed, sums.gaps, sums.gap_squares], variation)
}

pub(crate) fn unless(is_endless: bool, estimate: Estimate) -> Estimate {
    if is_endless { ENDLESS } else { estimate }
}

impl Observed<'_> {
    /// A metric that is 0 unless someone waits, and is then of about this size.
    pub(crate) fn of_waiting(&self, typical: f64, estimate: Estimate) -> Estimate {
        if self.possible.delay { self.batches.or_unseen(typical, estimate) } else { NEVER }
    }

    fn mean(&self, pick: fn(&Sums) -> [f64; 2]) -> Estimate {
        self.batches.controlled(self.control.as_ref(), pick)
    }

    fn mean_wait(&self) -> Estimate {
        self.of_waiting(self.mean_work, self.mean(|sums| [sums.waits, sums.left()]))
    }

    fn loss(&self) -> Estimate {
        if self.possible.refusal { self.batches.share(|sums| [sums.refused, sums.offered()]) } else { NEVER }
    }

    fn if_late(&self, pick: fn(&Sums) -> [f64; 2]) -> Estimate {
        if self.possible.late_start { self.batches.share(pick) } else { NEVER }
    }

    pub(crate) fn rates(&self, solution: &mut Solution) {
        let (batches, offered) = (self.batches, self.batches.ratio(|sums| [sums.offered(), sums.time]));
        let [value, half_width] = [offered.value, offered.half_width].map(|rate| rate * self.mean_work);
        solution.simulated(&ARRIVAL_RATE, offered);
        solution.simulated(&OFFERED_LOAD, Estimate { value, half_width });
        solution.simulated(&THROUGHPUT, batches.ratio(|sums| [sums.completed, sums.time]));
        solution.simulated(&P_LOSS, self.loss());
        solution.simulated(&DEPARTURE_CV, departure_cv(batches));
    }

    /// `most` can be present at once.
    pub(crate) fn numbers(&self, [servers, capacity, most]: [f64; 3], request: &Request, solution: &mut Solution) {
        let batches = self.batches;
        if servers.is_finite() {
            solution.simulated(&UTILIZATION, batches.share(|sums| [sums.busy_time, sums.time * servers]));
        }
        solution.simulated(&MEAN_IN_SYSTEM, self.mean(|sums| [sums.present_time, sums.time]));
        solution.simulated(&MEAN_IN_QUEUE, self.of_waiting(1.0, self.mean(|sums| [sums.waiting_time, sums.time])));
        solution.simulated(&P_EMPTY, batches.time_with(0));
        if capacity.is_finite() {
            solution.simulated(&P_FULL, if capacity > most { NEVER } else { batches.time_with(most as usize) });
        }
        // A run that never saw the system empty has no busy period to measure.
        if batches.total(|sums| sums.busy_periods) > 0.0 {
            solution.simulated(&MEAN_BUSY_PERIOD, batches.busy_period());
        }
        let above = |&n: &f64| if n >= most { NEVER } else { batches.time_with_more_than(n as usize) };
        solution.simulated_list(&NUMBER_EXCEEDS, request.questions.more_than.iter().map(above));
        if request.lists {
            let wanted = if most.is_finite() { most + 1.0 } else { batches.states_seen() as f64 };
            let length = lists::length(&IN_SYSTEM, wanted, 1, solution);
            solution.simulated_list(&IN_SYSTEM, (0..length).map(|n| batches.time_with(n)));
        }
    }

    pub(crate) fn delays(&self, questions: &Questions, solution: &mut Solution) {
        let (possible, batches) = (&self.possible, self.batches);
        solution.simulated(&P_WAIT, self.if_late(|sums| [sums.delayed, sums.admitted]));
        if possible.abandonment {
            solution.simulated(&P_ABANDON, self.if_late(|sums| [sums.abandoned, sums.left()]));
        }
        solution.simulated(&MEAN_WAIT, self.mean_wait());
        solution.simulated(&MEAN_SOJOURN, self.mean(|sums| [sums.sojourns, sums.left()]));
        let sd_wait = batches.estimate(|sums| [sums.waits, sums.wait_squares, sums.left()], deviation);
        solution.simulated(&SD_WAIT, self.of_waiting(self.mean_work * (2.0 / batches.unseen_bound()).sqrt(), sd_wait));
        solution.simulated(
            &SD_SOJOURN,
            batches.estimate(|sums| [sums.sojourns, sums.sojourn_squares, sums.left()], deviation),
        );
        if questions.has_level() {
            // Customers count when their fate is known, so that each batch's part lies within its whole.
            let level = batches
                .share(|sums| [sums.started_in_time, sums.started + sums.abandoned + sums.unstarted + sums.refused]);
            solution.simulated(&SERVICE_LEVEL, if possible.late_start || possible.refusal { level } else { ALWAYS });
        }
        let delays =
            [(Delay::Wait, &WAIT_EXCEEDS, &WAIT_QUANTILES), (Delay::Sojourn, &SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)];
        for (delay, exceeds, quantiles) in delays {
            let is_nil = matches!(delay, Delay::Wait) && !possible.delay;
            let exceeding = |&t: &f64| if is_nil { NEVER } else { batches.exceeding(delay, t) };
            solution.simulated_list(exceeds, questions.times.iter().map(exceeding));
            let estimates = batches.quantiles(delay, &questions.quantiles, possible.atoms);
            solution
                .simulated_list(quantiles, estimates.into_iter().map(|estimate| if is_nil { NEVER } else { estimate }));
        }
    }

    /// The delays of a queue that does not settle. `is_for_all` unless some customers still get through soon.
    pub(crate) fn diverging(&self, is_for_all: bool, questions: &Questions, solution: &mut Solution) {
        [&MEAN_WAIT, &MEAN_SOJOURN, &SD_WAIT, &SD_SOJOURN]
            .iter()
            .for_each(|metric| solution.simulated(*metric, ENDLESS));
        solution.simulated(&P_WAIT, self.if_late(|sums| [sums.delayed, sums.admitted]));
        if questions.has_level() {
            solution.simulated(&SERVICE_LEVEL, level_in_overload(self.batches));
        }
        endless_tails(is_for_all, questions, solution);
    }
}

/// The fate of most is never known, so the whole is those offered. A few who start in a batch came before it.
pub(crate) fn level_in_overload(batches: &Batches) -> Estimate {
    batches.share(|sums| [sums.started_in_time.min(sums.offered()), sums.offered()])
}

pub(crate) fn endless_tails(is_for_all: bool, questions: &Questions, solution: &mut Solution) {
    if is_for_all {
        for (exceeds, quantiles) in [(&WAIT_EXCEEDS, &WAIT_QUANTILES), (&SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)] {
            solution.simulated_list(exceeds, questions.times.iter().map(|_| ALWAYS));
            solution.simulated_list(quantiles, questions.quantiles.iter().map(|_| ENDLESS));
        }
    } else if !questions.times.is_empty() || !questions.quantiles.is_empty() {
        let text =
            "Some customers are served soon and others never, so tails and percentiles over them all are not measured.";
        solution.warn(Concern::Other, text);
    }
}

/// The metrics by the clock so far, which are no estimates of a steady state and get no interval.
pub(crate) fn stopped(batches: &Batches, system: &dyn Process, servers: f64, units: &Units, solution: &mut Solution) {
    let (time, present) = (system.time(), system.present() as f64);
    solution.stable = false;
    solution.note("stopped_at", time);
    let text = format!(
        "The run stopped after {} with {} customers present, a growth of {}. Only metrics by the clock are measured.",
        units.brief(Measure::Time, time),
        numeral(present),
        units.brief(Measure::Rate, present / time),
    );
    solution.warn(Concern::ShortRun, text);
    let by_the_clock: [(&'static Metric, f64); 5] = [
        (&ARRIVAL_RATE, batches.total(Sums::offered)),
        (&THROUGHPUT, batches.total(|sums| sums.completed)),
        (&UTILIZATION, batches.total(|sums| sums.busy_time) / servers),
        (&MEAN_IN_SYSTEM, batches.total(|sums| sums.present_time)),
        (&MEAN_IN_QUEUE, batches.total(|sums| sums.waiting_time)),
    ];
    for (metric, total) in by_the_clock {
        if solution.figure(metric).is_none() && (*metric != UTILIZATION || servers.is_finite()) {
            solution.add(MetricValue::new(
                metric,
                Accuracy::Simulated,
                Numbers::One(total / batches.total(|sums| sums.time)),
            ));
        }
    }
}

/// In place of whatever was measured.
pub(crate) fn set_infinite(metric: impl Into<MetricId>, solution: &mut Solution) {
    let metric = metric.into();
    solution.figures.retain(|figure| figure.metric != metric);
    solution.simulated(metric, ENDLESS);
}

pub(crate) fn heed_tail(path: &str, distribution: &Distribution, solution: &mut Solution) {
    // One such distribution is reason enough, however many flows have it.
    if let Some(order) =
        (2..=4).find(|&order| distribution.moment(order).is_infinite() && !solution.has(Concern::HeavyTail))
    {
        let lacking = ["variance", "third moment", "fourth moment"][order as usize - 2];
        let text = format!(
            "{path} has an infinite {lacking}. Draws too rare to meet then weigh on the metrics, and the confidence intervals are too narrow however long the run."
        );
        solution.warn(Concern::HeavyTail, text);
    }
}

/// How many customers it takes to meet the rare long draws of a queue's distributions.
pub(crate) fn draws_needed(queue: &Queue) -> f64 {
    let weights = queue
        .distributions()
        .filter(|distribution| distribution.0 != "patience")
        .map(|distribution| distribution.1.tail_weight());
    30.0 * weights.filter(|weight| weight.is_finite()).fold(1.0, f64::max)
}
