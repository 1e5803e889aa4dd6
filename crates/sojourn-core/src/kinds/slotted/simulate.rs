//! The long-run figures of one simulated run of slots.

use super::Slotted;
use super::metrics::*;
use crate::engine::{Batches, Delay, Ending, Experiment, Link, Plan, Probes, Process, Slots, Sums, deviation};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::{Request, lists, observed};
use crate::report::text::numeral;
use crate::report::{Accuracy, Concern, Estimate, Extent, Sheet};

/// The longest delay whose own share is counted.
const LONGEST_LISTED: usize = 100_000;

pub(in crate::kinds) fn system(slotted: &Slotted, seed: u64) -> Slots {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let super::Parts { arrivals, length, servers, capacity, admits_part, availability } = (**slotted).clone();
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

pub(in crate::kinds) async fn measure(
    slotted: &Slotted,
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
) -> Result<Sheet> {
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
    observed::measure(
        &mut system,
        &|run, system| Ok(report(slotted, run, system, request)),
        setting,
        request,
        plan,
        meter,
    )
    .await
}

fn report(slotted: &Slotted, experiment: &Experiment, system: &Slots, request: &Request) -> Sheet {
    let (questions, is_overloaded, batches) = (request.questions, slotted.is_overloaded(), &experiment.batches);
    let (slots, mut whole) = (batches.total(|sums| sums.time), observed::blank());
    let sheet = &mut whole;
    sheet.note("simulation.customers", slots as u64);
    if is_overloaded {
        slotted.flag_overload(sheet);
        for (metric, value, count) in slotted.overloaded_figures(questions) {
            match metric.extent {
                Extent::Single => sheet.simulated(metric, Estimate::certain(value)),
                _ => sheet.simulated_list(metric, vec![Estimate::certain(value); count]),
            }
        }
    }
    if experiment.ending == Ending::Crowded {
        sheet.stable = false;
        sheet.note("stopped_at", system.time());
        let text = format!(
            "The run stopped after {} slots with {} units present, so it measured no long run.",
            numeral(system.time()),
            system.present()
        );
        sheet.warn(Concern::ShortRun, text);
        return whole;
    }
    sheet.simulated(&ARRIVAL_RATE, batches.ratio(|sums| [sums.offered(), sums.time]));
    sheet.simulated(&OFFERED_LOAD, batches.ratio(|sums| [sums.units_offered, sums.time]));
    sheet.simulated(&THROUGHPUT, batches.ratio(|sums| [sums.admitted - sums.cut, sums.time]));
    if !is_overloaded {
        numbers(slotted, batches, request, sheet);
        delays(batches, request, sheet);
        batches.warn_if_short(0.0, slots, "slots", sheet);
    }
    whole
}

fn numbers(slotted: &Slotted, batches: &Batches, request: &Request, sheet: &mut Sheet) {
    let capacity = slotted.capacity;
    sheet.simulated(&CARRIED_LOAD, batches.ratio(|sums| [sums.busy_time, sums.time]));
    sheet.simulated(&UTILIZATION, batches.share(|sums| [sums.busy_time, sums.time * slotted.servers]));
    sheet.simulated(&MEAN_IN_SYSTEM, batches.ratio(|sums| [sums.present_time, sums.time]));
    sheet.simulated(&MEAN_IN_QUEUE, batches.or_unseen(1.0, batches.ratio(|sums| [sums.waiting_time, sums.time])));
    sheet.simulated(&MEAN_UNIT_SOJOURN, batches.ratio(|sums| [sums.present_time, sums.busy_time]));
    sheet.simulated(&MEAN_UNIT_SOJOURN_OFFERED, batches.ratio(|sums| [sums.present_time, sums.units_offered]));
    sheet.simulated(&P_EMPTY, batches.time_with(0));
    sheet.simulated(&P_LOSS, loss(slotted, batches, packets_lost));
    sheet.simulated(&P_UNIT_LOSS, loss(slotted, batches, |sums| [sums.units_refused, sums.units_offered]));
    if capacity.is_finite() {
        sheet.simulated(&P_FULL, batches.time_with(capacity as usize));
    }
    let above = |&n: &f64| if n >= capacity { Estimate::certain(0.0) } else { batches.time_with_more_than(n as usize) };
    sheet.simulated_list(&NUMBER_EXCEEDS, request.questions.more_than.iter().map(above));
    if request.lists {
        let wanted = if capacity.is_finite() { capacity + 1.0 } else { batches.states_seen() as f64 };
        let length = lists::cut(&IN_SYSTEM, wanted, lists::longest(&IN_SYSTEM, 2, Accuracy::Simulated), sheet);
        sheet.simulated_list(&IN_SYSTEM, (0..length).map(|n| batches.time_with(n)));
    }
}

fn delays(batches: &Batches, request: &Request, sheet: &mut Sheet) {
    let questions = request.questions;
    sheet.simulated(&P_WAIT, batches.exceeding(Delay::Wait, 0.0));
    sheet.simulated(&MEAN_WAIT, batches.or_unseen(1.0, batches.ratio(|sums| [sums.waits, sums.completed])));
    sheet.simulated(&MEAN_SOJOURN, batches.ratio(|sums| [sums.sojourns, sums.completed]));
    let unseen = batches.unseen_bound().sqrt().recip();
    sheet.simulated(
        &SD_WAIT,
        batches.or_unseen(unseen, batches.estimate(|sums| [sums.waits, sums.wait_squares, sums.completed], deviation)),
    );
    sheet.simulated(
        &SD_SOJOURN,
        batches.or_unseen(
            unseen,
            batches.estimate(|sums| [sums.sojourns, sums.sojourn_squares, sums.completed], deviation),
        ),
    );
    if questions.within.is_some() {
        sheet.simulated(&SERVICE_LEVEL, batches.share(|sums| [sums.started_in_time, sums.started + sums.refused]));
    }
    for (delay, exceeds, quantiles, pmf) in [
        (Delay::Wait, &WAIT_EXCEEDS, &WAIT_QUANTILES, &WAIT_PMF),
        (Delay::Sojourn, &SOJOURN_EXCEEDS, &SOJOURN_QUANTILES, &SOJOURN_PMF),
    ] {
        sheet.simulated_list(exceeds, questions.times.iter().map(|&t| batches.exceeding(delay, t)));
        let whole = Estimate::whole;
        sheet.simulated_list(quantiles, batches.quantiles(delay, &questions.quantiles, true).into_iter().map(whole));
        let length = lists::cut(pmf, batches.wholes_seen(delay) as f64, LONGEST_LISTED, sheet);
        sheet.simulated_list(pmf, (0..length).map(|slots| batches.equalling(delay, slots)));
    }
}
