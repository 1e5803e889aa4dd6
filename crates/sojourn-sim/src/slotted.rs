//! The long-run metrics of one simulated run of slots.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::slotted::Slotted;
use sojourn_model::kinds::slotted::metrics::*;
use sojourn_model::kinds::{Request, lists};
use sojourn_model::report::text::numeral;
use sojourn_model::report::{Accuracy, Concern, Estimate, Extent, Solution};

use crate::engine::{Batches, Delay, Ending, Experiment, Link, Plan, Probes, Process, Slots, Sums, deviation};

/// The longest delay whose own share is counted.
const LONGEST_LISTED: usize = 100_000;

pub fn system(slotted: &Slotted, seed: u64) -> Slots {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let sojourn_model::kinds::slotted::Parts { arrivals, length, servers, capacity, admits_part, availability } =
        (**slotted).clone();
    // The cast saturates, so an infinite capacity is one that is never reached.
    Slots::new(
        Link { arrivals, length, servers: servers as u64, capacity: capacity as u64, admits_part, availability },
        seed,
    )
}

fn loss(slotted: &Slotted, batches: &Batches, pick: fn(&Sums) -> [f64; 2]) -> Estimate {
    if slotted.capacity.is_finite() { batches.share(pick) } else { Estimate::certain(0.0) }
}

fn packets_lost(sums: &Sums) -> [f64; 2] {
    [sums.refused + sums.cut, sums.offered()]
}

pub async fn measure(slotted: &Slotted, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Solution> {
    let questions = request.questions;
    let probes = Probes {
        times: questions.times.iter().copied().chain([0.0]).collect(),
        quantiles: !questions.quantiles.is_empty(),
        within: questions.within,
        wholes: if request.lists { LONGEST_LISTED } else { 0 },
        ..Probes::default()
    };
    meter.afford(plan.customers as f64 * slotted.arrivals.mean())?;
    let setting = (probes, if slotted.is_overloaded() { 0 } else { 2 * plan.customers });
    let mut system = system(slotted, plan.seed);
    crate::observed::measure(
        &mut system,
        &|run, system| Ok(report(slotted, run, system, request)),
        setting,
        request,
        plan,
        meter,
    )
    .await
}

fn report(slotted: &Slotted, experiment: &Experiment, system: &Slots, request: &Request) -> Solution {
    let (questions, is_overloaded, batches) = (request.questions, slotted.is_overloaded(), &experiment.batches);
    let (slots, mut whole) = (batches.total(|sums| sums.time), crate::observed::blank());
    let solution = &mut whole;
    solution.note("simulation.customers", slots as u64);
    if is_overloaded {
        slotted.flag_overload(solution);
        for (metric, value, count) in slotted.overloaded_figures(questions) {
            match metric.extent {
                Extent::Single => solution.simulated(metric, Estimate::certain(value)),
                _ => solution.simulated_list(metric, vec![Estimate::certain(value); count]),
            }
        }
    }
    if experiment.ending == Ending::Crowded {
        solution.stable = false;
        solution.note("stopped_at", system.time());
        let text = format!(
            "The run stopped after {} slots with {} units present, so it measured no long run.",
            numeral(system.time()),
            system.present()
        );
        solution.warn(Concern::ShortRun, text);
        return whole;
    }
    solution.simulated(&ARRIVAL_RATE, batches.ratio(|sums| [sums.offered(), sums.time]));
    solution.simulated(&OFFERED_LOAD, batches.ratio(|sums| [sums.units_offered, sums.time]));
    solution.simulated(&THROUGHPUT, batches.ratio(|sums| [sums.admitted - sums.cut, sums.time]));
    if !is_overloaded {
        numbers(slotted, batches, request, solution);
        delays(batches, request, solution);
        batches.warn_if_short(0.0, slots, "slots", solution);
    }
    whole
}

fn numbers(slotted: &Slotted, batches: &Batches, request: &Request, solution: &mut Solution) {
    let capacity = slotted.capacity;
    solution.simulated(&CARRIED_LOAD, batches.ratio(|sums| [sums.busy_time, sums.time]));
    solution.simulated(&UTILIZATION, batches.share(|sums| [sums.busy_time, sums.time * slotted.servers]));
    solution.simulated(&MEAN_IN_SYSTEM, batches.ratio(|sums| [sums.present_time, sums.time]));
    solution.simulated(&MEAN_IN_QUEUE, batches.or_unseen(1.0, batches.ratio(|sums| [sums.waiting_time, sums.time])));
    solution.simulated(&MEAN_UNIT_SOJOURN, batches.ratio(|sums| [sums.present_time, sums.busy_time]));
    solution.simulated(&MEAN_UNIT_SOJOURN_OFFERED, batches.ratio(|sums| [sums.present_time, sums.units_offered]));
    solution.simulated(&P_EMPTY, batches.time_with(0));
    solution.simulated(&P_LOSS, loss(slotted, batches, packets_lost));
    solution.simulated(&P_UNIT_LOSS, loss(slotted, batches, |sums| [sums.units_refused, sums.units_offered]));
    if capacity.is_finite() {
        solution.simulated(&P_FULL, batches.time_with(capacity as usize));
    }
    let above = |&n: &f64| if n >= capacity { Estimate::certain(0.0) } else { batches.time_with_more_than(n as usize) };
    solution.simulated_list(&NUMBER_EXCEEDS, request.questions.more_than.iter().map(above));
    if request.lists {
        let wanted = if capacity.is_finite() { capacity + 1.0 } else { batches.states_seen() as f64 };
        let length = lists::cut(&IN_SYSTEM, wanted, lists::longest(&IN_SYSTEM, 2, Accuracy::Simulated), solution);
        solution.simulated_list(&IN_SYSTEM, (0..length).map(|n| batches.time_with(n)));
    }
}

fn delays(batches: &Batches, request: &Request, solution: &mut Solution) {
    let questions = request.questions;
    solution.simulated(&P_WAIT, batches.exceeding(Delay::Wait, 0.0));
    solution.simulated(&MEAN_WAIT, batches.or_unseen(1.0, batches.ratio(|sums| [sums.waits, sums.completed])));
    solution.simulated(&MEAN_SOJOURN, batches.ratio(|sums| [sums.sojourns, sums.completed]));
    let unseen = batches.unseen_bound().sqrt().recip();
    solution.simulated(
        &SD_WAIT,
        batches.or_unseen(unseen, batches.estimate(|sums| [sums.waits, sums.wait_squares, sums.completed], deviation)),
    );
    solution.simulated(
        &SD_SOJOURN,
        batches.or_unseen(
            unseen,
            batches.estimate(|sums| [sums.sojourns, sums.sojourn_squares, sums.completed], deviation),
        ),
    );
    if questions.within.is_some() {
        solution.simulated(&SERVICE_LEVEL, batches.share(|sums| [sums.started_in_time, sums.started + sums.refused]));
    }
    for (delay, exceeds, quantiles, pmf) in [
        (Delay::Wait, &WAIT_EXCEEDS, &WAIT_QUANTILES, &WAIT_PMF),
        (Delay::Sojourn, &SOJOURN_EXCEEDS, &SOJOURN_QUANTILES, &SOJOURN_PMF),
    ] {
        solution.simulated_list(exceeds, questions.times.iter().map(|&t| batches.exceeding(delay, t)));
        let whole = Estimate::whole;
        solution.simulated_list(quantiles, batches.quantiles(delay, &questions.quantiles, true).into_iter().map(whole));
        let length = lists::cut(pmf, batches.wholes_seen(delay) as f64, LONGEST_LISTED, solution);
        solution.simulated_list(pmf, (0..length).map(|slots| batches.equalling(delay, slots)));
    }
}
