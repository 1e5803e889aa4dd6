//! The bounds of an envelope, for the whole path and for each station.

use crate::report::Extent::Single;
use crate::report::{Metric, MetricId, Scope, metrics};

metrics! {
    MAX_DELAY: "metrics.max_delay", Single, Time, "Worst delay", "No unit of data takes longer. For the whole path, the burst is paid for once.";
    MAX_BACKLOG: "metrics.max_backlog", Single, Plain, "Worst backlog", "No more of the flow's data is ever inside.";
    OUTPUT_BURST: "metrics.output_burst", Single, Plain, "Burst on leaving", "The burst of an envelope that the flow still obeys as it leaves.";
    MAX_DELAY_BY_HOPS: "metrics.max_delay_by_hops", Single, Time, "Worst delays, added up", "The sum of the stations' bounds, which pays for the burst at each.";
    SERVICE_RATE: "metrics.service_rate", Single, Rate, "Rate assured", "The least rate that any station leaves for the flow.";
    LATENCY: "metrics.latency", Single, Time, "Latency", "The sum of the times after which the stations give the flow their rates.";
}

pub static BY_STATION: &[&Metric] = &[&MAX_DELAY, &MAX_BACKLOG, &OUTPUT_BURST];

pub fn of(stations: usize) -> Vec<MetricId> {
    IDS.iter().cloned().chain((0..stations).flat_map(|station| Scope::station(station).ids(BY_STATION))).collect()
}
