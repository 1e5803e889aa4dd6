//! The metrics that follow from the distribution of the number present, whatever the order of service.

use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::report::Solution;

use super::{Rates, Stationary, working};

/// What the distributions of delay build on.
pub(crate) struct FlowRates {
    /// Customers admitted per unit time.
    pub admitted: f64,
    /// The share of offered customers who are admitted.
    pub admitted_share: f64,
    /// The shares of admitted customers who find a free server, and who find none.
    pub finds_free: f64,
    pub finds_busy: f64,
    pub mean_wait: f64,
    pub mean_sojourn: f64,
}

/// `source` is the step to the empty state's share, if the distribution is not that of the birth-death chain itself.
pub(crate) fn stable(
    rates: &Rates,
    distribution: &Stationary,
    source: Option<&'static str>,
    solution: &mut Solution,
) -> FlowRates {
    let (queue, servers, empty) = (rates.queue, rates.queue.servers, distribution.at(0.0));
    let (offered, admitted) = (distribution.mean(|n| rates.offered(n)), distribution.mean(|n| rates.admitted(n)));
    if queue.capacity.is_finite() {
        let full = distribution.at(queue.capacity);
        solution.exact(&P_FULL, full);
        solution.exact(&P_LOSS, full * (rates.offered(queue.capacity).max(0.0) / offered));
    } else {
        solution.exact(&P_LOSS, 0.0);
    }
    if servers.is_finite() {
        solution.exact(&UTILIZATION, distribution.mean(|n| n.min(servers)) / servers);
    }
    let finds =
        |busy: bool| distribution.mean(|n| if (n >= servers) == busy { rates.admitted(n) / admitted } else { 0.0 });
    let (finds_free, finds_busy) = (finds(false), finds(true));
    let (waiting, present) = (distribution.mean(|n| rates.waiting(n)), distribution.mean(|n| n));
    let (mean_wait, mean_sojourn) = (waiting / admitted, present / admitted);
    // A share this near the end of the doubles has lost its digits.
    let busy_period =
        if empty < 1e-300 { f64::INFINITY } else { distribution.mean(|n| n.min(1.0)) / empty / rates.admitted(0.0) };
    for (metric, value) in [
        (&P_EMPTY, empty),
        (&ARRIVAL_RATE, offered),
        (&OFFERED_LOAD, offered * queue.service.mean()),
        (&THROUGHPUT, distribution.mean(|n| rates.completions(n))),
        (&P_WAIT, if queue.discipline.starts_at_once() { 0.0 } else { finds_busy }),
        (&MEAN_IN_QUEUE, waiting),
        (&MEAN_IN_SYSTEM, present),
        (&MEAN_WAIT, mean_wait),
        (&MEAN_SOJOURN, mean_sojourn),
        (&P_ABANDON, if queue.patience.is_some() { rates.patience_rate * mean_wait } else { f64::NAN }),
        (&MEAN_BUSY_PERIOD, busy_period),
    ] {
        solution.exact(metric, value);
    }
    if solution.working.is_on() {
        working::means(rates, distribution, source, admitted, solution);
    }
    FlowRates { admitted, admitted_share: admitted / offered, finds_free, finds_busy, mean_wait, mean_sojourn }
}
