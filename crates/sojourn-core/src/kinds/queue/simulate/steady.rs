//! The long-run figures of one simulated run.

use crate::engine::{self, Batches, Delay, Ending, Plan, Probes, Process, Sums, System, Trial, deviation};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::queue::metrics::*;
use crate::kinds::queue::{Discipline, Queue};
use crate::kinds::{Questions, Request, lists};
use crate::law::Markov;
use crate::limits;
use crate::report::text::{Units, numeral};
use crate::report::{Accuracy, Concern, Estimate, Figure, Measure, Metric, Numbers, Sheet};

const NEVER: Estimate = Estimate::certain(0.0);
const ALWAYS: Estimate = Estimate::certain(1.0);
const ENDLESS: Estimate = Estimate::certain(f64::INFINITY);

pub(in crate::kinds) async fn measure(
    queue: &Queue,
    request: &Request<'_>,
    plan: Plan,
    sheet: &mut Sheet,
    meter: &Meter,
) -> Result<()> {
    let (questions, overload) = (request.questions, queue.overload());
    let trial = Trial {
        plan,
        probes: Probes {
            times: questions.times.clone(),
            quantiles: !questions.quantiles.is_empty(),
            within: questions.within,
            wholes: 0,
        },
        longest_warm_up: if overload.is_some() { 0 } else { longest_warm_up(queue, plan) },
        is_precise: &|batches, precision| is_precise(&Run { queue, batches }, precision),
    };
    meter.spend(8 * super::effort(queue)[0] as usize).await?;
    let mut system = super::system(queue, plan.seed)?;
    // Vacations and changes of phase can outnumber the customers many times, and that is known beforehand.
    let events_each = super::effort(queue)[1] / queue.full_arrival_rate();
    if events_each > if request.most_work.is_finite() { 300.0 } else { limits::IDLE_EVENTS as f64 } {
        return Err(system.stalled());
    }
    meter.afford(if plan.precision.is_none() { events_each * plan.customers as f64 } else { 0.0 })?;
    let (batches, warm_up, ending) = engine::measure(&mut system, trial, meter).await?;
    let run = Run { queue, batches: &batches };
    sheet.note("simulation.customers", batches.total(Sums::offered) as u64);
    sheet.note("simulation.warm_up", warm_up);

    if let Some(overload) = overload {
        overload.flag(request.units, sheet);
        run.overloaded(questions, sheet);
    }
    if ending == Ending::Crowded {
        run.stopped(&system, request.units, sheet);
        return Ok(());
    }
    run.rates(sheet);
    if overload.is_none() {
        run.numbers(request, sheet);
        run.delays(questions, sheet);
        run.warn_if_short(plan, sheet);
        run.heed_heavy_tails(sheet);
    }
    Ok(())
}

/// Long enough to fill a large system many times over, however short the run.
fn longest_warm_up(queue: &Queue, plan: Plan) -> u64 {
    let stay: f64 = queue.laws().filter(|law| law.0 != "arrivals").map(|law| law.1.mean()).sum();
    let to_fill = (queue.full_arrival_rate() * stay).min(limits::PRESENT as f64);
    (2 * plan.customers).max((40.0 * to_fill) as u64)
}

/// `precision` applies to the mean number present, and to the mean wait and the loss where those can occur.
fn is_precise(run: &Run, precision: f64) -> bool {
    let precise = |estimate: Estimate| estimate.half_width <= precision * estimate.value;
    if run.queue.overload().is_some() {
        return precise(run.batches.ratio(|sums| [sums.completed, sums.time]));
    }
    let present = run.batches.ratio(|sums| [sums.present_time, sums.time]);
    run.batches.shortfall().is_none() && precise(present) && precise(run.mean_wait()) && precise(run.loss())
}

struct Run<'a> {
    queue: &'a Queue,
    batches: &'a Batches,
}

impl Run<'_> {
    /// A figure that is 0 unless someone waits, and is then of about this size.
    fn of_waiting(&self, typical: f64, estimate: Estimate) -> Estimate {
        if self.queue.can_queue() || self.queue.can_wait() { self.batches.or_unseen(typical, estimate) } else { NEVER }
    }

    fn mean_wait(&self) -> Estimate {
        self.of_waiting(self.queue.service.mean(), self.batches.ratio(|sums| [sums.waits, sums.left()]))
    }

    fn loss(&self) -> Estimate {
        if self.queue.can_refuse() { self.batches.share(|sums| [sums.refused, sums.offered()]) } else { NEVER }
    }

    fn rates(&self, sheet: &mut Sheet) {
        let (batches, mean_work) = (self.batches, self.queue.service.mean());
        sheet.simulated(&ARRIVAL_RATE, batches.ratio(|sums| [sums.offered(), sums.time]));
        sheet.simulated(&OFFERED_LOAD, batches.ratio(|sums| [sums.offered() * mean_work, sums.time]));
        sheet.simulated(&THROUGHPUT, batches.ratio(|sums| [sums.completed, sums.time]));
        sheet.simulated(&P_LOSS, self.loss());
        let variation = |[count, sum, squares]: [f64; 3]| deviation([sum, squares, count]) * count / sum;
        sheet.simulated(
            &DEPARTURE_CV,
            batches.estimate(|sums| [sums.completed, sums.gaps, sums.gap_squares], variation),
        );
    }

    fn numbers(&self, request: &Request, sheet: &mut Sheet) {
        let (queue, batches, most) = (self.queue, self.batches, self.queue.most_present());
        if queue.servers.is_finite() {
            sheet.simulated(&UTILIZATION, batches.share(|sums| [sums.busy_time, sums.time * queue.servers]));
        }
        sheet.simulated(&MEAN_IN_SYSTEM, batches.ratio(|sums| [sums.present_time, sums.time]));
        sheet.simulated(&MEAN_IN_QUEUE, self.of_waiting(1.0, batches.ratio(|sums| [sums.waiting_time, sums.time])));
        sheet.simulated(&P_EMPTY, batches.time_with(0));
        if queue.capacity.is_finite() {
            sheet.simulated(&P_FULL, if queue.capacity > most { NEVER } else { batches.time_with(most as usize) });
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

    fn delays(&self, questions: &Questions, sheet: &mut Sheet) {
        let (queue, batches) = (self.queue, self.batches);
        let can_wait = queue.can_wait();
        let if_waiting = |pick: fn(&Sums) -> [f64; 2]| if can_wait { batches.share(pick) } else { NEVER };
        sheet.simulated(&P_WAIT, if_waiting(|sums| [sums.delayed, sums.admitted]));
        if queue.patience.is_some() {
            sheet.simulated(&P_ABANDON, if_waiting(|sums| [sums.abandoned, sums.left()]));
        }
        sheet.simulated(&MEAN_WAIT, self.mean_wait());
        sheet.simulated(&MEAN_SOJOURN, batches.ratio(|sums| [sums.sojourns, sums.left()]));
        if queue.has_batches() {
            sheet.simulated(&MEAN_BATCH_SOJOURN, batches.ratio(|sums| [sums.message_sojourns, sums.messages]));
        }
        let sd_wait = batches.estimate(|sums| [sums.waits, sums.wait_squares, sums.left()], deviation);
        sheet.simulated(
            &SD_WAIT,
            self.of_waiting(queue.service.mean() * (2.0 / batches.unseen_bound()).sqrt(), sd_wait),
        );
        sheet.simulated(
            &SD_SOJOURN,
            batches.estimate(|sums| [sums.sojourns, sums.sojourn_squares, sums.left()], deviation),
        );
        if questions.within.is_some() {
            // Customers count when their fate is known, so that each batch's part lies within its whole.
            let level = batches.share(|sums| [sums.started_in_time, sums.started + sums.abandoned + sums.refused]);
            sheet.simulated(&SERVICE_LEVEL, if can_wait || queue.can_refuse() { level } else { ALWAYS });
        }
        // At an end of a law's values a delay's density can jump, so a quantile may lie anywhere in its bin.
        let has_atoms = queue.arrivals.has_atoms()
            || queue.laws().any(|law| law.1.has_atoms() || law.1.support() != [0.0, f64::INFINITY]);
        let delays =
            [(Delay::Wait, &WAIT_EXCEEDS, &WAIT_QUANTILES), (Delay::Sojourn, &SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)];
        for (delay, exceeds, quantiles) in delays {
            let is_nil = matches!(delay, Delay::Wait) && !queue.can_queue() && !can_wait;
            let exceeding = |&t: &f64| if is_nil { NEVER } else { batches.exceeding(delay, t) };
            sheet.simulated_list(exceeds, questions.times.iter().map(exceeding));
            let estimates = batches.quantiles(delay, &questions.quantiles, has_atoms);
            sheet
                .simulated_list(quantiles, estimates.into_iter().map(|estimate| if is_nil { NEVER } else { estimate }));
        }
    }

    /// No run can measure what diverges, so these are the limits that any run tends to.
    fn overloaded(&self, questions: &Questions, sheet: &mut Sheet) {
        let discipline = self.queue.discipline;
        self.queue.unbounded().for_each(|metric| sheet.simulated(metric, ENDLESS));
        sheet.simulated(&UTILIZATION, ALWAYS);
        sheet.simulated(&P_EMPTY, NEVER);
        let waits = match discipline {
            Discipline::ShortestRemainder => self.batches.share(|sums| [sums.delayed, sums.admitted]),
            _ if discipline.starts_at_once() => NEVER,
            _ => ALWAYS,
        };
        sheet.simulated(&P_WAIT, waits);
        sheet.simulated_list(&NUMBER_EXCEEDS, questions.more_than.iter().map(|_| ALWAYS));
        if questions.within.is_some() {
            let level = match discipline {
                Discipline::Fifo | Discipline::Random => NEVER,
                Discipline::Sharing | Discipline::PreemptiveLifo => ALWAYS,
                _ => self.batches.share(|sums| [sums.started_in_time, sums.offered()]),
            };
            sheet.simulated(&SERVICE_LEVEL, level);
        }
        if self.queue.delays_everyone() {
            for (exceeds, quantiles) in [(&WAIT_EXCEEDS, &WAIT_QUANTILES), (&SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)] {
                sheet.simulated_list(exceeds, questions.times.iter().map(|_| ALWAYS));
                sheet.simulated_list(quantiles, questions.quantiles.iter().map(|_| ENDLESS));
            }
        } else if !questions.times.is_empty() || !questions.quantiles.is_empty() {
            let text = "Some customers are served soon and others never, so tails and quantiles are not measured.";
            sheet.warn(Concern::Other, text);
        }
    }

    /// The figures by the clock so far, which are no estimates of a steady state and get no interval.
    fn stopped(&self, system: &System, units: &Units, sheet: &mut Sheet) {
        let (time, present) = (system.time(), system.present() as f64);
        sheet.stable = false;
        sheet.note("stopped_at", time);
        let text = format!(
            "The run stopped after {} with {} customers present, a growth of {}. Only figures by the clock are measured.",
            units.brief(Measure::Time, time),
            numeral(present),
            units.brief(Measure::Rate, present / time),
        );
        sheet.warn(Concern::ShortRun, text);
        let by_the_clock: [(&'static Metric, f64); 5] = [
            (&ARRIVAL_RATE, self.batches.total(Sums::offered)),
            (&THROUGHPUT, self.batches.total(|sums| sums.completed)),
            (&UTILIZATION, self.batches.total(|sums| sums.busy_time) / self.queue.servers),
            (&MEAN_IN_SYSTEM, self.batches.total(|sums| sums.present_time)),
            (&MEAN_IN_QUEUE, self.batches.total(|sums| sums.waiting_time)),
        ];
        for (metric, total) in by_the_clock {
            if sheet.figure(metric).is_none() && lacks(self.queue, metric, &Questions::default()).is_none() {
                sheet.add(Figure::new(
                    metric,
                    Accuracy::Simulated,
                    Numbers::One(total / self.batches.total(|sums| sums.time)),
                ));
            }
        }
    }

    /// A run measures something finite whatever the truth, so the laws must say where a moment does not exist.
    fn heed_heavy_tails(&self, sheet: &mut Sheet) {
        for metric in self.queue.infinite_figures() {
            sheet.figures.retain(|figure| figure.metric != metric);
            sheet.simulated(metric, ENDLESS);
        }
        for (name, law) in self.queue.laws().filter(|law| law.0 != "patience") {
            if let Some(order) = (2..=4).find(|&order| law.moment(order).is_infinite()) {
                let lacking = ["variance", "third moment", "fourth moment"][order as usize - 2];
                let text = format!(
                    "model.{name} has an infinite {lacking}. Draws too rare to meet then weigh on the figures, \
                     and the intervals are too narrow however long the run."
                );
                sheet.warn(Concern::HeavyTail, text);
            }
        }
    }

    fn warn_if_short(&self, plan: Plan, sheet: &mut Sheet) {
        let (queue, customers) = (self.queue, self.batches.total(Sums::offered));
        // A run that missed a law's rare long draws, or a stream's long phases, looks calm. Only the model can tell.
        let weights = queue.laws().filter(|law| law.0 != "patience").map(|law| law.1.tail_weight());
        let for_the_laws = 30.0 * weights.filter(|weight| weight.is_finite()).fold(1.0, f64::max) / customers;
        let memory = queue.arrivals.stream().map_or(0.0, Markov::longest_stay);
        let for_the_stream = 100.0 * memory * self.batches.len() as f64 / self.batches.total(|sums| sums.time);
        self.batches.warn_if_short(for_the_laws.max(for_the_stream), customers, "customers", sheet);
        if plan.precision.is_some_and(|precision| !is_precise(self, precision)) {
            sheet.warn(Concern::Other, engine::IMPRECISE);
        }
    }
}
