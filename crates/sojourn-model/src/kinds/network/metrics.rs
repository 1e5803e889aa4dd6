//! The metrics of a network: end to end, for each station, and for each flow.

use super::{Layout, Network};
use crate::kinds::network::Blocking;
use crate::kinds::queue::metrics as queue;
use crate::report::Extent::{Per, Single};
use crate::report::{Measure, Metric, MetricId, Scope, metrics};

metrics! {
    ARRIVAL_RATE: "metrics.arrival_rate", Single, Rate, "{Customers} offered", "Entries per unit time, with those that are blocked.";
    THROUGHPUT: "metrics.throughput", Single, Rate, "Throughput", "Customers delivered, or cycles completed, per unit time.";
    P_LOSS: "metrics.p_loss", Single, Share, "{Customers} lost", "The share of offered customers who are blocked or abandon anywhere.";
    MEAN_IN_SYSTEM: "metrics.mean_in_system", Single, Plain, "Mean {customers} inside", "The time average of those at any station. Thinkers do not count.";
    MEAN_SOJOURN: "metrics.mean_sojourn", Single, Time, "Mean {sojourn}", "The mean time from entry to exit, over those delivered.";
    SD_SOJOURN: "metrics.sd_sojourn", Single, Time, "Jitter", "The standard deviation of the time from entry to exit, over those delivered.";
    SOJOURN_EXCEEDS: "sojourn.exceeds", Per("ask.times"), Share, "{Sojourn} over {asked}", "The share of delivered customers who take longer than each time asked.";
    SOJOURN_QUANTILES: "sojourn.quantiles", Per("ask.quantiles"), Time, "{Percentile} {sojourn}", "For each share asked, the least time from entry to exit that so many do not exceed.";
    MAX_THROUGHPUT: "max_throughput", Single, Rate, "Maximum throughput", "For a single class, the rate at which its bottleneck is full: the limit as its rate or population grows. It is not simulated.";
    ASSIGNED_RATES: "assignment.rates", Per("model.stations"), Rate, "Best rate", "With `budget`, the service rates that give the least mean delay. They are not simulated.";
    ASSIGNED_SOJOURN: "assignment.mean_sojourn", Single, Time, "Mean {sojourn} at the best rates", "The mean time from entry to exit at those rates.";
}

pub static P_BLOCKED: Metric = Metric {
    path: "metrics.p_blocked",
    extent: Single,
    measure: Measure::Share,
    label: "{Servers} blocked",
    help: "Under blocking, the mean share of servers with a customer whom they cannot work on or release.",
};

pub static BY_STATION: &[&Metric] = &[
    &queue::ARRIVAL_RATE,
    &queue::OFFERED_LOAD,
    &queue::THROUGHPUT,
    &queue::UTILIZATION,
    &queue::MEAN_IN_SYSTEM,
    &queue::MEAN_IN_QUEUE,
    &queue::MEAN_WAIT,
    &queue::MEAN_SOJOURN,
    &queue::P_LOSS,
    &queue::P_ABANDON,
    &P_BLOCKED,
    &queue::DEPARTURE_CV,
];

pub static BY_FLOW: &[&Metric] = &[
    &ARRIVAL_RATE,
    &THROUGHPUT,
    &P_LOSS,
    &MEAN_IN_SYSTEM,
    &MEAN_SOJOURN,
    &SD_SOJOURN,
    &SOJOURN_EXCEEDS,
    &SOJOURN_QUANTILES,
];

/// For one flow at one station.
pub static BY_STAY: &[&Metric] = &[&queue::THROUGHPUT, &queue::MEAN_IN_SYSTEM, &queue::MEAN_SOJOURN];

pub fn of(layout: &Layout) -> Vec<MetricId> {
    let (mut all, stations) = (IDS.to_vec(), 0..layout.stations.len());
    all.extend(stations.clone().flat_map(|station| Scope::station(station).ids(BY_STATION)));
    for flow in (0..layout.flows.len()).filter(|_| layout.is_classed) {
        all.extend(Scope::class(flow).ids(BY_FLOW));
        all.extend(stations.clone().flat_map(|station| Scope::both(flow, station).ids(BY_STAY)));
    }
    all
}

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub fn lacks(network: &Network, metric: &MetricId) -> Option<&'static str> {
    let Some(index) = metric.scope.station else {
        let needs = [
            (
                &MAX_THROUGHPUT,
                network.flows.len() == 1 && !network.can_lose(&network.flows[0]),
                "a single flow that loses nobody",
            ),
            (&ASSIGNED_RATES, network.budget.is_some(), "model.budget"),
            (&ASSIGNED_SOJOURN, network.budget.is_some(), "model.budget"),
        ];
        return needs.iter().find(|need| metric == need.0 && !need.1).map(|need| need.2);
    };
    let own = &network.stations[index];
    let is_visited = own.guests.iter().any(|guest| metric.scope.class.is_none_or(|class| class == guest.flow));
    let needs = [
        (&queue::UTILIZATION, own.queue().servers.is_finite(), "a finite number of servers"),
        (&queue::P_ABANDON, own.queue().patience.is_some(), "patience at the station"),
        (&P_BLOCKED, network.blocking != Blocking::Loss && own.queue().servers.is_finite(), "model.blocking"),
        (&queue::MEAN_WAIT, is_visited, "a route through the station"),
        (&queue::MEAN_SOJOURN, is_visited, "a route through the station"),
    ];
    needs.iter().find(|need| metric.is(need.0) && !need.1).map(|need| need.2)
}
