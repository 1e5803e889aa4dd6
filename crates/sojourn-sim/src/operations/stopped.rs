//! A run that could not go on: what happened and when, and the metrics by the clock until then.

use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::operations::metrics::{BY_INTERVAL, BY_INTERVAL_AND_STATION, UTILIZATION};
use sojourn_model::kinds::operations::{Base, Fate, Operations};
use sojourn_model::limits;
use sojourn_model::report::text::{Units, numeral};
use sojourn_model::report::{Accuracy, Concern, Measure, MetricValue, Numbers, Scope, Solution};

use super::figures::CLOCKED;
use crate::engine::Batches;
use crate::engine::operation::Halt;
use crate::observed::blank;

pub(super) fn stopped(
    operations: &Operations,
    (whole, cells): (&Batches, &[Batches]),
    now: f64,
    halt: &Halt,
    units: &Units,
    solution: &mut Solution,
) -> Result<()> {
    let time = |time: f64| units.brief(Measure::Time, time);
    solution.stable = false;
    solution.note("stopped_at", now);
    let what = match (halt, &operations.base) {
        (Halt::Stall(jam), Base::Network(network)) => {
            return crate::network::jammed(network, jam, &time(now), solution);
        }
        (Halt::Frozen(flow), Base::Network(network)) => {
            let cause = "With no think time, a member whose request is lost comes back in the same instant, so the clock would stand still. Give the class a think time in \"arrivals\", or the stations unlimited capacity.";
            return Err(Error::invalid(network.flow_path(*flow, "population"), cause));
        }
        (Halt::Backlog { attempts, since }, _) => format!(
            "with {} attempts waiting or pausing. They had been piling up since {}, at a rate of {}",
            numeral(*attempts as f64),
            time(*since),
            units.brief(Measure::Rate, *attempts as f64 / (now - since))
        ),
        _ => format!("since there had been {} attempts for each request asked for", limits::ATTEMPTS_EACH),
    };
    let text = format!("The run stopped after {} {what}. Only metrics by the clock are measured.", time(now));
    solution.warn(Concern::ShortRun, text);
    if let fate @ (Fate::Overloaded | Fate::Storm | Fate::Besieged) = operations.fate() {
        operations.flag(fate, units, solution);
    }
    let classes = operations.class_names().len();
    let reached = cells
        .chunks(1 + classes + operations.timed_stations())
        .take_while(|cells| cells[0].total(|sums| sums.time) > 0.0);
    let mut staffed = 0.0;
    for (interval, cells) in reached.enumerate() {
        operations.note_interval(interval, solution);
        staffed += operations.servers(0, Some(interval)) * cells[0].total(|sums| sums.time);
        for (scope, batches) in cells.iter().enumerate() {
            let (kept, scope, station) = match (scope.checked_sub(1), scope.checked_sub(1 + classes)) {
                (_, Some(station)) => (BY_INTERVAL_AND_STATION, Scope::station(station).during(interval), station),
                (Some(class), _) => (BY_INTERVAL, Scope::class(class).during(interval), 0),
                _ => (BY_INTERVAL, Scope::interval(interval), 0),
            };
            solution.adopt(
                kept,
                scope,
                so_far(batches, operations.servers(station, Some(interval)) * batches.total(|sums| sums.time)),
            );
        }
    }
    if operations.roster(0).is_none() {
        staffed = operations.servers(0, None) * whole.total(|sums| sums.time);
    }
    solution.figures.extend(so_far(whole, staffed).figures);
    Ok(())
}

/// These are no estimates of anything that settles, so they get no interval. `staffed` is the servers' time on duty.
fn so_far(batches: &Batches, staffed: f64) -> Solution {
    let (mut solution, time) = (blank(), batches.total(|sums| sums.time));
    let busy = (staffed > 0.0).then(|| (&UTILIZATION, (batches.total(|sums| sums.busy_time) / staffed).min(1.0)));
    for (metric, value) in CLOCKED.iter().map(|&(metric, pick)| (metric, batches.total(pick) / time)).chain(busy) {
        solution.add(MetricValue::new(metric, Accuracy::Simulated, Numbers::One(value)));
    }
    solution
}
