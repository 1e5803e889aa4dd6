//! The metrics of a slotted queue. Times count slots.

use super::Slotted;
use crate::kinds::Questions;
use crate::report::Extent::{ByState, ByStatePer, Per, Single};
use crate::report::{MetricId, metrics};

metrics! {
    ARRIVAL_RATE: "metrics.arrival_rate", Single, Rate, "Packets offered per slot", "The mean number of packets in a slot.";
    OFFERED_LOAD: "metrics.offered_load", Single, Plain, "Offered load in erlangs", "Units offered per slot.";
    CARRIED_LOAD: "metrics.carried_load", Single, Plain, "Carried load in erlangs", "Units sent per slot.";
    THROUGHPUT: "metrics.throughput", Single, Rate, "Throughput", "Packets admitted in full per slot.";
    UTILIZATION: "metrics.utilization", Single, Share, "Utilization", "The carried load over `servers`, so at most `availability`.";
    MEAN_IN_SYSTEM: "metrics.mean_in_system", Single, Plain, "Mean units present", "At the end of a slot.";
    MEAN_IN_QUEUE: "metrics.mean_in_queue", Single, Plain, "Mean units waiting", "Those present beyond what one slot can send.";
    MEAN_WAIT: "metrics.mean_wait", Single, Time, "Mean wait in slots",
        "Whole slots before the one that sends a packet's first unit, over packets with a unit admitted.";
    MEAN_SOJOURN: "metrics.mean_sojourn", Single, Time, "Mean packet delay in slots",
        "Ends of slots at which some of a packet is present, over packets with a unit admitted.";
    MEAN_UNIT_SOJOURN: "metrics.mean_unit_sojourn", Single, Time, "Mean delay of a unit", "Units present over the carried load.";
    MEAN_UNIT_SOJOURN_OFFERED: "metrics.mean_unit_sojourn_offered", Single, Time, "Mean delay per unit offered",
        "Units present over the offered load, so lost units count as 0. It is Mirtchev and Goleva's equation 15.";
    SD_WAIT: "metrics.sd_wait", Single, Time, "Std. dev. of the wait", "The standard deviation of the wait.";
    SD_SOJOURN: "metrics.sd_sojourn", Single, Time, "Std. dev. of the delay", "The standard deviation of the sojourn.";
    P_EMPTY: "metrics.p_empty", Single, Share, "Slots that end empty", "The share of slots that end with nothing present.";
    P_FULL: "metrics.p_full", Single, Share, "Slots that end full", "The share of slots that end with `capacity` present.";
    P_LOSS: "metrics.p_loss", Single, Share, "Packet loss", "The share of offered packets not admitted in full.";
    P_UNIT_LOSS: "metrics.p_unit_loss", Single, Share, "Units lost", "The share of offered units not admitted.";
    P_WAIT: "metrics.p_wait", Single, Share, "Packets that wait", "The share of admitted packets that wait a slot or more.";
    SERVICE_LEVEL: "metrics.service_level", Single, Share, "Being sent within {asked} slots",
        "The share of offered packets that have a unit admitted and wait no more than `ask.within`.";
    WAIT_EXCEEDS: "wait.exceeds", Per("ask.times"), Share, "Wait over {asked}", "The share of admitted packets that wait longer than each time asked.";
    WAIT_QUANTILES: "wait.quantiles", Per("ask.quantiles"), Time, "{Percentile} wait",
        "For each share asked, the fewest slots that so many waits do not exceed.";
    WAIT_PMF: "wait.pmf", ByState, Share, "Share of packets", "The share that waits exactly n slots, until the rest is below 1e-9.";
    SOJOURN_EXCEEDS: "sojourn.exceeds", Per("ask.times"), Share, "Delay over {asked}",
        "The share of admitted packets that stay longer than each time asked.";
    SOJOURN_QUANTILES: "sojourn.quantiles", Per("ask.quantiles"), Time, "{Percentile} delay",
        "For each share asked, the fewest slots that so many sojourns do not exceed.";
    SOJOURN_PMF: "sojourn.pmf", ByState, Share, "Share of packets", "The share that stays exactly n slots, until the rest is below 1e-9.";
    NUMBER_EXCEEDS: "number.exceeds", Per("ask.more_than"), Share, "Slots with over {asked} present",
        "The share of slots that end with more units than each number asked.";
    IN_SYSTEM: "in_system", ByState, Share, "Share of slots",
        "The share of slots that end with n units: up to the capacity, else until the rest is below 1e-9.";
    TRANSIENT_MEAN: "transient.mean_in_system", Per("ask.transient.times"), Plain, "Mean present after {asked}",
        "The mean number of units present after each number of slots.";
    TRANSIENT_DISTRIBUTION: "transient.in_system", ByStatePer("ask.transient.times"), Share, "Probability",
        "The probability of n units present after each number of slots.";
}

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub fn lacks(slotted: &Slotted, metric: &MetricId, questions: &Questions) -> Option<&'static str> {
    match metric {
        _ if metric.is(&P_FULL) && slotted.capacity.is_infinite() => Some("a finite capacity"),
        _ if metric.is(&SERVICE_LEVEL) && questions.within.is_none() => Some("ask.within"),
        _ if metric.extent() == ByState && slotted.is_overloaded() => Some("a buffer that is not overloaded"),
        _ => None,
    }
}
