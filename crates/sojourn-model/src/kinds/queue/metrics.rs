//! The metrics of a queue.

use super::Queue;
use crate::kinds::Questions;
use crate::report::Extent::{ByState, ByStatePer, Per, Single};
use crate::report::{MetricId, metrics};

metrics! {
    ARRIVAL_RATE: "metrics.arrival_rate", Single, Rate, "{Customers} offered",
        "Customers offered per unit time, as actually generated.";
    OFFERED_LOAD: "metrics.offered_load", Single, Plain, "Offered load in erlangs",
        "The arrival rate times the mean service time.";
    THROUGHPUT: "metrics.throughput", Single, Rate, "Throughput", "Services completed per unit time.";
    UTILIZATION: "metrics.utilization", Single, Share, "{Utilization}",
        "The mean number of busy servers over the number of servers.";
    MEAN_IN_SYSTEM: "metrics.mean_in_system", Single, Plain, "Mean number in system",
        "The time average of those waiting or in service.";
    MEAN_IN_QUEUE: "metrics.mean_in_queue", Single, Plain, "Mean queue length",
        "The time average of those not in service; under sharing, of those beyond the number of servers.";
    MEAN_WAIT: "metrics.mean_wait", Single, Time, "Mean wait",
        "Over all admitted, with those who wait 0 or abandon. Under sharing or preemption, the sojourn less the own service time.";
    MEAN_SOJOURN: "metrics.mean_sojourn", Single, Time, "Mean {sojourn}",
        "The mean time from arrival to leaving, over all admitted.";
    MEAN_BATCH_SOJOURN: "metrics.mean_batch_sojourn", Single, Time, "Mean time for a whole batch",
        "The mean time from a batch's arrival until the last of its admitted members has left.";
    SD_WAIT: "metrics.sd_wait", Single, Time, "Std. dev. of the wait", "The standard deviation of the wait.";
    SD_SOJOURN: "metrics.sd_sojourn", Single, Time, "Std. dev. of the {sojourn}",
        "The standard deviation of the time from arrival to leaving.";
    P_EMPTY: "metrics.p_empty", Single, Share, "Time empty", "The share of time with nobody present.";
    P_FULL: "metrics.p_full", Single, Share, "Time full", "The share of time with every place taken.";
    P_LOSS: "metrics.p_loss", Single, Share, "{Loss}", "The share of offered customers who are blocked: in telephony, the grade of service.";
    P_WAIT: "metrics.p_wait", Single, Share, "{Customers} that wait",
        "The share of admitted customers who do not start at once.";
    P_ABANDON: "metrics.p_abandon", Single, Share, "{Abandonment}",
        "The share of admitted customers who leave unserved.";
    SERVICE_LEVEL: "metrics.service_level", Single, Share, "{Service_level}",
        "The share of offered customers whose service starts within `ask.within`, or within their class's own target. An SLA sets a floor under it.";
    MEAN_BUSY_PERIOD: "metrics.mean_busy_period", Single, Time, "Mean busy period",
        "The mean stretch with at least one customer present.";
    DEPARTURE_CV: "metrics.departure_cv", Single, Plain, "Variation of departures",
        "The coefficient of variation of the time between completions.";
    KINGMAN: "approximations.kingman", Single, Time, "Mean wait by Kingman's formula",
        "From two moments, for one server. It is best near a load of 1.";
    KLB: "approximations.klb", Single, Time, "Mean wait by Krämer and Langenbach-Belz",
        "Kingman's formula with a correction for lighter loads.";
    UPPER_BOUND: "approximations.upper_bound", Single, Time, "Upper bound on the mean wait",
        "Kingman's bound, which holds for any distributions with these two moments.";
    ALLEN_CUNNEEN: "approximations.allen_cunneen", Single, Time, "Mean wait by Allen and Cunneen",
        "From two moments, for several servers. It can be far off at light loads.";
    WAIT_EXCEEDS: "wait.exceeds", Per("ask.times"), Share, "Wait over {asked}",
        "The share of admitted customers who wait longer than each time asked.";
    WAIT_QUANTILES: "wait.quantiles", Per("ask.quantiles"), Time, "{Percentile} wait",
        "For each share asked, the least time that so many waits do not exceed.";
    SOJOURN_EXCEEDS: "sojourn.exceeds", Per("ask.times"), Share, "{Sojourn} over {asked}",
        "The share of admitted customers who stay longer than each time asked.";
    SOJOURN_QUANTILES: "sojourn.quantiles", Per("ask.quantiles"), Time, "{Percentile} {sojourn}",
        "For each share asked, the least time that so many sojourns do not exceed.";
    NUMBER_EXCEEDS: "number.exceeds", Per("ask.more_than"), Share, "Time with over {asked} present",
        "The share of time with more present than each number asked.";
    IN_SYSTEM: "in_system", ByState, Share, "Share of time",
        "The share of time with n present: up to the capacity or population, else until the rest is below 1e-9.";
    TRANSIENT_MEAN: "transient.mean_in_system", Per("ask.transient.times"), Plain, "Mean present after {asked}",
        "The mean number present at each time after the start.";
    TRANSIENT_DISTRIBUTION: "transient.in_system", ByStatePer("ask.transient.times"), Share, "Probability",
        "The probability of n present at each time after the start.";
}

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub fn lacks(queue: &Queue, metric: &MetricId, questions: &Questions) -> Option<&'static str> {
    const ONE: &str = "a stable, plain fifo queue with one server and finite variances";
    let has_two_moments = queue.variabilities().is_some();
    let needs = [
        (&UTILIZATION, queue.servers.is_finite(), "a finite number of servers"),
        (&P_FULL, queue.capacity.is_finite(), "a finite capacity or waiting room"),
        (&P_ABANDON, queue.patience.is_some(), "model.patience"),
        (&MEAN_BATCH_SOJOURN, queue.has_batches(), "batches"),
        (&KINGMAN, has_two_moments && queue.servers == 1.0, ONE),
        (&KLB, has_two_moments && queue.servers == 1.0, ONE),
        (&UPPER_BOUND, has_two_moments && queue.servers == 1.0, ONE),
        (
            &ALLEN_CUNNEEN,
            has_two_moments && queue.servers > 1.0,
            "a stable, plain fifo queue with several servers and finite variances",
        ),
        (&SERVICE_LEVEL, questions.has_level(), "ask.within"),
        (&IN_SYSTEM, queue.overload().is_none(), "a queue that is not overloaded"),
    ];
    needs.iter().find(|(needy, has, _)| metric == *needy && !has).map(|need| need.2)
}
