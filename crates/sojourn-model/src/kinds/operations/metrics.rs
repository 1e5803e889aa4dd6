//! The metrics of requests, and those of a queue or network again for each interval.

use super::{Base, Operations};
pub use crate::kinds::queue::metrics::*;
use crate::kinds::{Model, Questions, network, queue, traffic};
use crate::report::Extent::Single;
use crate::report::{Copies, Metric, Scope, metrics};

metrics! {
    GOODPUT: "metrics.goodput", Single, Rate, "Goodput", "Requests that succeed per unit time. Throughput also counts the work for clients who have gone.";
    P_SUCCESS: "metrics.p_success", Single, Share, "{Customers} that succeed", "The share of requests of which some attempt is served in time.";
    MEAN_ATTEMPTS: "metrics.mean_attempts", Single, Plain, "Attempts per {customer}", "The mean number of attempts of a request, the first included.";
    MEAN_RESPONSE: "metrics.mean_response", Single, Time, "Mean time to success", "The mean time from a request's first attempt to its success, over those that succeed. It is simulated.";
    P_TIMEOUT: "metrics.p_timeout", Single, Share, "Attempts timed out", "The share of admitted attempts that are still present at their timeout.";
}

pub static REQUESTS_BY_CLASS: Copies = Copies::of(&[&GOODPUT, &P_SUCCESS, &MEAN_ATTEMPTS, &MEAN_RESPONSE, &P_TIMEOUT]);

const OF_AN_INTERVAL: &[&Metric] = &[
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

pub static BY_INTERVAL: Copies = Copies::of(OF_AN_INTERVAL);
pub static BY_INTERVAL_AND_CLASS: Copies = Copies::of(OF_AN_INTERVAL);
pub static BY_INTERVAL_AND_STATION: Copies =
    Copies::of(&[&ARRIVAL_RATE, &THROUGHPUT, &UTILIZATION, &MEAN_IN_SYSTEM, &MEAN_IN_QUEUE]);

pub fn of(operations: &Operations) -> Vec<&'static Metric> {
    let (classes, stations) = (operations.class_names().len(), operations.timed_stations());
    let plain = operations.plain.metrics();
    let whole = plain.iter().take_while(|metric| metric.path.starts_with("metrics.")).count();
    let mut all = [&plain[..whole], ALL, &plain[whole..]].concat();
    all.extend((0..classes).flat_map(|class| REQUESTS_BY_CLASS.within(Scope::class(class))));
    for interval in 0..operations.intervals() {
        all.extend(BY_INTERVAL.within(Scope::interval(interval)));
        all.extend((0..classes).flat_map(|class| BY_INTERVAL_AND_CLASS.within(Scope::class(class).during(interval))));
        all.extend((0..stations).flat_map(|at| BY_INTERVAL_AND_STATION.within(Scope::station(at).during(interval))));
    }
    all
}

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub fn lacks(operations: &Operations, metric: &Metric, questions: &Questions) -> Option<&'static str> {
    let (interval, rest) = metric.interval().unzip();
    let metric = &Metric { path: rest.unwrap_or(metric.path), ..*metric };
    let (path, class) = (metric.class().map_or(metric.path, |class| class.1), metric.class());
    let is = |others: &[&Metric]| others.iter().any(|other| other.path == path);
    let (is_queue, interrupts) = match &operations.base {
        Base::Queue(traffic) => (true, traffic.policy.interrupts()),
        Base::Network(_) => (false, false),
    };
    let (is_scheduled, is_single) = (operations.schedule.is_some(), operations.replicas.count == 1);
    let is_plain = !is_scheduled && operations.deadline().is_none() && !operations.retries();
    let is_formula = metric.is_aside() || path == "max_throughput" || path.starts_with("assignment.");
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
        (
            is(&[&MEAN_BUSY_PERIOD, &DEPARTURE_CV]) || path.ends_with("departure_cv"),
            !operations.has_horizon(),
            "a schedule that repeats",
        ),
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
