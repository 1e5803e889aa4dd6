//! From the batches of a run to the figures of a queue, or of one class in it.

use super::queue::Queue;
use super::queue::metrics::*;
use super::stages::Stages;
use super::{Questions, Request, lists};
use crate::engine::{Batches, BusyServers, Delay, Ending, Experiment, Plan, Probes, Process, Sums, deviation};
use crate::error::Result;
use crate::job::Meter;
use crate::law::Law;
use crate::report::text::{Units, numeral};
use crate::report::{Accuracy, Concern, Estimate, Figure, Measure, Metric, Numbers, Sheet, Working};

pub(super) const NEVER: Estimate = Estimate::certain(0.0);
pub(super) const ALWAYS: Estimate = Estimate::certain(1.0);
pub(super) const ENDLESS: Estimate = Estimate::certain(f64::INFINITY);

/// What the model lets happen. What it rules out is certain, and not merely unseen.
pub(super) struct Possible {
    pub refusal: bool,
    /// A wait above 0.
    pub delay: bool,
    pub late_start: bool,
    pub abandonment: bool,
    /// A jump in the density of a delay, beside which a quantile may lie anywhere in its bin.
    pub atoms: bool,
}

pub(super) struct Observed<'a> {
    pub batches: &'a Batches,
    pub possible: Possible,
    pub mean_work: f64,
    pub control: Option<BusyServers>,
}

pub(super) fn probes(questions: &Questions) -> Probes {
    let (times, quantiles) = (questions.times.clone(), !questions.quantiles.is_empty());
    Probes { times, quantiles, within: questions.within, targets: questions.targets.clone(), ..Probes::default() }
}

/// For the figures of one part of a system.
pub(super) fn blank() -> Sheet {
    Sheet::new("", Accuracy::Simulated, Working::new(false))
}

/// Runs a system in its steady state for as long as the request wants. `report` gives the figures of the run so far.
pub(super) async fn measure<System: Process + ?Sized>(
    system: &mut System,
    report: &dyn Fn(&Experiment, &System) -> Result<Sheet>,
    (probes, longest_warm_up): (Probes, u64),
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
) -> Result<Sheet> {
    let mut stages = Stages::extending(request.stopping, plan, meter);
    let mut experiment = Experiment::begin(system, plan, probes, longest_warm_up, meter).await?;
    loop {
        experiment.extend(system, stages.plan.customers, &stages.meter).await?;
        let mut sheet = report(&experiment, system)?;
        sheet.note("simulation.warm_up", experiment.warm_up);
        if experiment.ending == Ending::Crowded || !stages.goes_on(&sheet) {
            return Ok(sheet);
        }
    }
}

pub(super) fn per_time(batches: &Batches, pick: fn(&Sums) -> f64) -> Estimate {
    batches.ratio(|sums| [pick(sums), sums.time])
}

pub(super) fn per_stay(batches: &Batches, pick: fn(&Sums) -> f64) -> Estimate {
    batches.ratio(|sums| [pick(sums), sums.left()])
}

pub(super) fn departure_cv(batches: &Batches) -> Estimate {
    let variation = |[count, sum, squares]: [f64; 3]| deviation([sum, squares, count]) * count / sum;
    batches.estimate(|sums| [sums.completed, sums.gaps, sums.gap_squares], variation)
}

pub(super) fn unless(is_endless: bool, estimate: Estimate) -> Estimate {
    if is_endless { ENDLESS } else { estimate }
}

impl Observed<'_> {
    /// A figure that is 0 unless someone waits, and is then of about this size.
    pub(super) fn of_waiting(&self, typical: f64, estimate: Estimate) -> Estimate {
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

    pub(super) fn rates(&self, sheet: &mut Sheet) {
        let (batches, offered) = (self.batches, self.batches.ratio(|sums| [sums.offered(), sums.time]));
        let [value, half_width] = [offered.value, offered.half_width].map(|rate| rate * self.mean_work);
        sheet.simulated(&ARRIVAL_RATE, offered);
        sheet.simulated(&OFFERED_LOAD, Estimate { value, half_width });
        sheet.simulated(&THROUGHPUT, batches.ratio(|sums| [sums.completed, sums.time]));
        sheet.simulated(&P_LOSS, self.loss());
        sheet.simulated(&DEPARTURE_CV, departure_cv(batches));
    }

    /// `most` can be present at once.
    pub(super) fn numbers(&self, [servers, capacity, most]: [f64; 3], request: &Request, sheet: &mut Sheet) {
        let batches = self.batches;
        if servers.is_finite() {
            sheet.simulated(&UTILIZATION, batches.share(|sums| [sums.busy_time, sums.time * servers]));
        }
        sheet.simulated(&MEAN_IN_SYSTEM, self.mean(|sums| [sums.present_time, sums.time]));
        sheet.simulated(&MEAN_IN_QUEUE, self.of_waiting(1.0, self.mean(|sums| [sums.waiting_time, sums.time])));
        sheet.simulated(&P_EMPTY, batches.time_with(0));
        if capacity.is_finite() {
            sheet.simulated(&P_FULL, if capacity > most { NEVER } else { batches.time_with(most as usize) });
        }
        // A run that never saw the system empty has no busy period to measure.
        if batches.total(|sums| sums.busy_periods) > 0.0 {
            sheet.simulated(&MEAN_BUSY_PERIOD, batches.busy_period());
        }
        let above = |&n: &f64| if n >= most { NEVER } else { batches.time_with_more_than(n as usize) };
        sheet.simulated_list(&NUMBER_EXCEEDS, request.questions.more_than.iter().map(above));
        if request.lists {
            let wanted = if most.is_finite() { most + 1.0 } else { batches.states_seen() as f64 };
            let length = lists::length(&IN_SYSTEM, wanted, 1, sheet);
            sheet.simulated_list(&IN_SYSTEM, (0..length).map(|n| batches.time_with(n)));
        }
    }

    pub(super) fn delays(&self, questions: &Questions, sheet: &mut Sheet) {
        let (possible, batches) = (&self.possible, self.batches);
        sheet.simulated(&P_WAIT, self.if_late(|sums| [sums.delayed, sums.admitted]));
        if possible.abandonment {
            sheet.simulated(&P_ABANDON, self.if_late(|sums| [sums.abandoned, sums.left()]));
        }
        sheet.simulated(&MEAN_WAIT, self.mean_wait());
        sheet.simulated(&MEAN_SOJOURN, self.mean(|sums| [sums.sojourns, sums.left()]));
        let sd_wait = batches.estimate(|sums| [sums.waits, sums.wait_squares, sums.left()], deviation);
        sheet.simulated(&SD_WAIT, self.of_waiting(self.mean_work * (2.0 / batches.unseen_bound()).sqrt(), sd_wait));
        sheet.simulated(
            &SD_SOJOURN,
            batches.estimate(|sums| [sums.sojourns, sums.sojourn_squares, sums.left()], deviation),
        );
        if questions.has_level() {
            // Customers count when their fate is known, so that each batch's part lies within its whole.
            let level = batches
                .share(|sums| [sums.started_in_time, sums.started + sums.abandoned + sums.unstarted + sums.refused]);
            sheet.simulated(&SERVICE_LEVEL, if possible.late_start || possible.refusal { level } else { ALWAYS });
        }
        let delays =
            [(Delay::Wait, &WAIT_EXCEEDS, &WAIT_QUANTILES), (Delay::Sojourn, &SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)];
        for (delay, exceeds, quantiles) in delays {
            let is_nil = matches!(delay, Delay::Wait) && !possible.delay;
            let exceeding = |&t: &f64| if is_nil { NEVER } else { batches.exceeding(delay, t) };
            sheet.simulated_list(exceeds, questions.times.iter().map(exceeding));
            let estimates = batches.quantiles(delay, &questions.quantiles, possible.atoms);
            sheet
                .simulated_list(quantiles, estimates.into_iter().map(|estimate| if is_nil { NEVER } else { estimate }));
        }
    }

    /// The delays of a queue that does not settle. `is_for_all` unless some customers still get through soon.
    pub(super) fn diverging(&self, is_for_all: bool, questions: &Questions, sheet: &mut Sheet) {
        [&MEAN_WAIT, &MEAN_SOJOURN, &SD_WAIT, &SD_SOJOURN].iter().for_each(|metric| sheet.simulated(metric, ENDLESS));
        sheet.simulated(&P_WAIT, self.if_late(|sums| [sums.delayed, sums.admitted]));
        if questions.has_level() {
            sheet.simulated(&SERVICE_LEVEL, level_in_overload(self.batches));
        }
        endless_tails(is_for_all, questions, sheet);
    }
}

/// The fate of most is never known, so the whole is those offered. A few who start in a batch came before it.
pub(super) fn level_in_overload(batches: &Batches) -> Estimate {
    batches.share(|sums| [sums.started_in_time.min(sums.offered()), sums.offered()])
}

pub(super) fn endless_tails(is_for_all: bool, questions: &Questions, sheet: &mut Sheet) {
    if is_for_all {
        for (exceeds, quantiles) in [(&WAIT_EXCEEDS, &WAIT_QUANTILES), (&SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)] {
            sheet.simulated_list(exceeds, questions.times.iter().map(|_| ALWAYS));
            sheet.simulated_list(quantiles, questions.quantiles.iter().map(|_| ENDLESS));
        }
    } else if !questions.times.is_empty() || !questions.quantiles.is_empty() {
        let text =
            "Some customers are served soon and others never, so tails and percentiles over them all are not measured.";
        sheet.warn(Concern::Other, text);
    }
}

/// The figures by the clock so far, which are no estimates of a steady state and get no interval.
pub(super) fn stopped(batches: &Batches, system: &dyn Process, servers: f64, units: &Units, sheet: &mut Sheet) {
    let (time, present) = (system.time(), system.present() as f64);
    sheet.stable = false;
    sheet.note("stopped_at", time);
    let text = format!(
        "The run stopped after {} with {} customers present, a growth of {}. Only metrics by the clock are measured.",
        units.brief(Measure::Time, time),
        numeral(present),
        units.brief(Measure::Rate, present / time),
    );
    sheet.warn(Concern::ShortRun, text);
    let by_the_clock: [(&'static Metric, f64); 5] = [
        (&ARRIVAL_RATE, batches.total(Sums::offered)),
        (&THROUGHPUT, batches.total(|sums| sums.completed)),
        (&UTILIZATION, batches.total(|sums| sums.busy_time) / servers),
        (&MEAN_IN_SYSTEM, batches.total(|sums| sums.present_time)),
        (&MEAN_IN_QUEUE, batches.total(|sums| sums.waiting_time)),
    ];
    for (metric, total) in by_the_clock {
        if sheet.figure(metric).is_none() && (*metric != UTILIZATION || servers.is_finite()) {
            sheet.add(Figure::new(metric, Accuracy::Simulated, Numbers::One(total / batches.total(|sums| sums.time))));
        }
    }
}

/// In place of whatever was measured.
pub(super) fn set_infinite(metric: &'static Metric, sheet: &mut Sheet) {
    sheet.figures.retain(|figure| figure.metric != metric);
    sheet.simulated(metric, ENDLESS);
}

pub(super) fn heed_tail(path: &str, law: &Law, sheet: &mut Sheet) {
    // One such law is reason enough, however many flows have it.
    if let Some(order) = (2..=4).find(|&order| law.moment(order).is_infinite() && !sheet.has(Concern::HeavyTail)) {
        let lacking = ["variance", "third moment", "fourth moment"][order as usize - 2];
        let text = format!(
            "{path} has an infinite {lacking}. Draws too rare to meet then weigh on the metrics, and the confidence intervals are too narrow however long the run."
        );
        sheet.warn(Concern::HeavyTail, text);
    }
}

/// How many customers it takes to meet the rare long draws of a queue's laws.
pub(super) fn draws_needed(queue: &Queue) -> f64 {
    let weights = queue.laws().filter(|law| law.0 != "patience").map(|law| law.1.tail_weight());
    30.0 * weights.filter(|weight| weight.is_finite()).fold(1.0, f64::max)
}
