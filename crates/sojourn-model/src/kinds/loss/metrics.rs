//! The metrics of a trunk group, for all calls, each flow and each link.

use crate::report::Extent::Single;
use crate::report::{Metric, MetricId, Scope, metrics};

metrics! {
    P_LOSS: "metrics.p_loss", Single, Share, "Blocking probability", "The share of calls that are never served: the grade of service. For a link, of the attempts that find no room on it.";
    ARRIVAL_RATE: "metrics.arrival_rate", Single, Rate, "Call rate", "First attempts per unit time.";
    OFFERED_LOAD: "metrics.offered_load", Single, Plain, "Erlangs offered", "The call rate times the mean holding time. For a link it counts trunks, with repeats and without calls on primaries.";
    CARRIED_LOAD: "metrics.carried_load", Single, Plain, "Erlangs carried", "The mean number of calls in progress.";
    P_FULL: "metrics.p_full", Single, Share, "Time congestion", "The share of time with no room for a call of the class. For a link, with all trunks busy.";
    UTILIZATION: "metrics.utilization", Single, Share, "Occupancy", "The mean share of a link's trunks that are in use.";
    PEAKEDNESS: "metrics.peakedness", Single, Plain, "Peakedness", "The variance over the mean of the calls that the group would hold if it had no limit.";
    OVERFLOW_LOAD: "metrics.overflow_load", Single, Plain, "Erlangs that overflow", "The load of the attempts that the group blocks.";
    OVERFLOW_PEAKEDNESS: "metrics.overflow_peakedness", Single, Plain, "Peakedness of the overflow", "The peakedness of those attempts.";
    EQUIVALENT_LOAD: "equivalent.offered_load", Single, Plain, "Equivalent load", "The Poisson load whose overflow has the mean and the peakedness of what the group is offered.";
    EQUIVALENT_SERVERS: "equivalent.servers", Single, Plain, "Equivalent trunks", "The trunks from which that load overflows.";
}

pub static BY_FLOW: &[&Metric] = &[&P_LOSS, &ARRIVAL_RATE, &OFFERED_LOAD, &CARRIED_LOAD, &P_FULL];
pub static BY_LINK: &[&Metric] =
    &[&P_LOSS, &OFFERED_LOAD, &UTILIZATION, &P_FULL, &PEAKEDNESS, &OVERFLOW_LOAD, &OVERFLOW_PEAKEDNESS];

pub fn of(flows: usize, links: usize) -> Vec<MetricId> {
    let mut all: Vec<MetricId> = Scope::WHOLE.ids(&BY_FLOW[..if flows == 0 { 5 } else { 4 }]).collect();
    (0..flows).for_each(|flow| all.extend(Scope::class(flow).ids(BY_FLOW)));
    (0..links).for_each(|link| all.extend(Scope::station(link).ids(&BY_LINK[..if links == 1 { 7 } else { 4 }])));
    all.extend(Scope::WHOLE.ids(&[&EQUIVALENT_LOAD, &EQUIVALENT_SERVERS]));
    all
}
