//! The metrics of requests, and those of a queue or network again for each interval.

use super::{Base, Operations};
pub use crate::kinds::queue::metrics::*;
use crate::kinds::{Model, Questions, network, queue, traffic};
use crate::report::Extent::Single;
use crate::report::{Metric, MetricId, Scope, metrics};

metrics! {
    GOODPUT: "metrics.goodput", Single, Rate, "Goodput", "Requests that succeed per unit time. Throughput also counts the work for clients who have gone.";
    P_SUCCESS: "metrics.p_success", Single, Share, "{Customers} that succeed", "The share of requests of which some attempt is served in time.";
    MEAN_ATTEMPTS: "metrics.mean_attempts", Single, Plain, "Attempts per {customer}", "The mean number of attempts of a request, the first included.";
    MEAN_RESPONSE: "metrics.mean_response", Single, Time, "Mean time to success", "The mean time from a request's first attempt to its success, over those that succeed. It is simulated.";
    P_TIMEOUT: "metrics.p_timeout", Single, Share, "Attempts timed out", "The share of admitted attempts that are still present at their timeout.";
}

pub static REQUESTS_BY_CLASS: &[&Metric] = &[&GOODPUT, &P_SUCCESS, &MEAN_ATTEMPTS, &MEAN_RESPONSE, &P_TIMEOUT];

/// For an interval, and for a class in an interval.
pub static BY_INTERVAL: &[&Metric] = &[
    &ARRIVAL_RATE,
    &THROUGHPUT,
    &GOODPUT,
    &UTILIZATION,
    &MEAN_IN_SYSTEM,
    &MEAN_IN_QUEUE,
    &P_LOSS,
    &P_WAIT,
    &P_ABANDON,
    &MEAN_WAIT,
    &MEAN_SOJOURN,
    &SERVICE_LEVEL,
    &P_SUCCESS,
    &MEAN_ATTEMPTS,
    &MEAN_RESPONSE,
    &P_TIMEOUT,
    &WAIT_EXCEEDS,
    &WAIT_QUANTILES,
    &SOJOURN_EXCEEDS,
    &SOJOURN_QUANTILES,
];

pub static BY_INTERVAL_AND_STATION: &[&Metric] =
    &[&ARRIVAL_RATE, &THROUGHPUT, &UTILIZATION, &MEAN_IN_SYSTEM, &MEAN_IN_QUEUE];

pub fn of(operations: &Operations) -> Vec<MetricId> {
    let (classes, stations) = (operations.class_names().len(), operations.timed_stations());
    let plain = operations.plain.metrics();
    let whole =
        plain.iter().take_while(|metric| metric.is_whole() && metric.declared.path.starts_with("metrics.")).count();
    let mut all = [&plain[..whole], IDS, &plain[whole..]].concat();
    all.extend((0..classes).flat_map(|class| Scope::class(class).ids(REQUESTS_BY_CLASS)));
    for interval in 0..operations.intervals() {
        all.extend(Scope::interval(interval).ids(BY_INTERVAL));
        all.extend((0..classes).flat_map(|class| Scope::class(class).during(interval).ids(BY_INTERVAL)));
        all.extend((0..stations).flat_map(|at| Scope::station(at).during(interval).ids(BY_INTERVAL_AND_STATION)));
    }
    all
}

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub fn lacks(operations: &Operations, metric: &MetricId, questions: &Questions) -> Option<&'static str> {
    let Scope { interval, class, station } = metric.scope;
    let metric = &metric.overall();
    let is = |others: &[&Metric]| station.is_none() && metric.is_any(others);
    let (is_queue, interrupts) = match &operations.base {
        Base::Queue(traffic) => (true, traffic.policy.interrupts()),
        Base::Network(_) => (false, false),
    };
    let (is_scheduled, is_single) = (operations.schedule.is_some(), operations.replicas.count == 1);
    let is_plain = !is_scheduled && operations.deadline().is_none() && !operations.retries();
    let is_formula = metric.is_aside()
        || metric.is_any(&[
            &network::metrics::MAX_THROUGHPUT,
            &network::metrics::ASSIGNED_RATES,
            &network::metrics::ASSIGNED_SOJOURN,
        ]);
    let of_a_queue =
        [&UTILIZATION, &MEAN_IN_QUEUE, &P_WAIT, &P_ABANDON, &MEAN_WAIT, &SERVICE_LEVEL, &WAIT_EXCEEDS, &WAIT_QUANTILES];
    let needs = [
        (is(ALL), operations.has_clients(), "model.timeout or model.retry"),
        (is(&[&P_TIMEOUT]), operations.timeout.is_some(), "model.timeout"),
        (is(&of_a_queue), is_queue, "a queue"),
        (is(&[&UTILIZATION]), class.is_none(), "all classes together"),
        (is(&[&UTILIZATION]), operations.staff(0, interval) > 0.0, "an interval with staff"),
        (is(&[&MEAN_IN_QUEUE]) && class.is_some(), !(is_scheduled && interrupts), "services that run unbroken"),
        (
            is(&[&P_FULL]),
            operations.roster(0).is_none_or(|roster| roster.servers.iter().all(|&staff| staff == roster.servers[0])),
            "a staff that stays the same",
        ),
        (metric.is_any(&[&MEAN_BUSY_PERIOD, &DEPARTURE_CV]), !operations.has_horizon(), "a schedule that repeats"),
        (is(&[&DEPARTURE_CV, &MEAN_BATCH_SOJOURN]), is_single, "a single replica"),
        (is(&[&MEAN_BATCH_SOJOURN]), !operations.retries(), "no retries"),
        (is(&[&IN_SYSTEM]), !operations.is_overloaded(), "a queue that is not overloaded"),
        (is_formula, is_plain && is_single, "no schedule, timeout, retries or replicas"),
    ];
    let own = needs.iter().find(|(applies, has, _)| *applies && !has).map(|need| need.2);
    let of_plain = || match &operations.plain {
        Model::Queue(queue) => queue::metrics::lacks(queue, metric, questions),
        Model::Traffic(traffic) => traffic::metrics::lacks(traffic, metric, questions),
        Model::Network(network) => network::metrics::lacks(network, metric),
        _ => None,
    };
    own.or_else(|| if is(&[&IN_SYSTEM]) { None } else { of_plain() })
}
