//! The metrics of a shared channel, and which of them each protocol has.

use super::Access;
use super::Protocol::*;
use crate::report::Extent::{ByState, Single};
use crate::report::{MetricId, metrics};

metrics! {
    EFFICIENCY: "metrics.efficiency", Single, Share, "Efficiency S", "The share of time in which the channel delivers: throughput times the mean packet time.";
    MEAN_SOJOURN: "metrics.mean_sojourn", Single, Time, "Mean delay", "From a packet's arrival to the end of its successful sending.";
    P_LOSS: "metrics.p_loss", Single, Share, "Packets dropped", "The share that pass the retry limit or the longest delay.";
    P_OUTAGE: "metrics.p_outage", Single, Share, "Outage", "The probability that too many others send for a signal to be good.";
    P_SUCCESS: "metrics.p_success", Single, Share, "Attempts that succeed", "The share of attempts that are delivered.";
    MEAN_BACKLOG: "metrics.mean_backlog", Single, Plain, "Mean backlog", "Stations with a packet to repeat.";
    TIME_TO_COLLAPSE: "metrics.time_to_collapse", Single, Time, "Time to collapse", "The mean time from no backlog to the unstable point, if the channel is bistable.";
    PEAK_EFFICIENCY: "metrics.peak_efficiency", Single, Share, "Peak efficiency", "The most that the efficiency can be at any rate.";
    THROUGHPUT: "metrics.throughput", Single, Rate, "Throughput", "Packets delivered per unit time.";
    PEAK_ATTEMPT_RATE: "metrics.peak_attempt_rate", Single, Rate, "Attempt rate at the peak", "The attempt rate that gives the peak efficiency.";
    MEAN_WAIT: "metrics.mean_wait", Single, Time, "Mean wait", "From a packet's arrival to the start of its successful sending.";
    ATTEMPT_RATE: "metrics.attempt_rate", Single, Rate, "Attempt rate", "New and repeated attempts per unit time.";
    MEAN_ATTEMPTS: "metrics.mean_attempts", Single, Plain, "Attempts per packet", "Attempts for each packet that is delivered.";
    P_COLLISION: "metrics.p_collision", Single, Share, "Attempts that collide", "The probability that another station sends in the same step.";
    P_TRANSMIT: "metrics.p_transmit", Single, Share, "Probability of sending", "The share of steps in which a station sends.";
    MEAN_SERVICE_TIME: "metrics.mean_service_time", Single, Time, "Time per packet", "From a packet's first backoff until it is delivered or dropped.";
    MEAN_CYCLE: "metrics.mean_cycle", Single, Time, "Mean cycle", "The time of one round of the token.";
    MEAN_MESSAGE_TIME: "metrics.mean_message_time", Single, Time, "Time per message", "From the start of the winning slot to the end of the last packet.";
    MEAN_CONTENDING: "metrics.mean_contending", Single, Plain, "Talkers contending", "Stations with packets and no slot.";
    CODES: "metrics.codes", Single, Plain, "Codes", "How many stations can send at once.";
    BACKLOG: "backlog", ByState, Share, "Backlog", "The share of slots with each number of stations backlogged.";
    DRIFT: "drift", ByState, Plain, "Drift", "The mean change of the backlog in a slot, from each number backlogged.";
}

/// The most telling first.
pub fn of(access: &Access) -> &'static [MetricId] {
    macro_rules! list {
        ($($metric:ident),*) => {{
            static LIST: &[MetricId] = &[$(MetricId::of(&$metric)),*];
            LIST
        }};
    }
    match (access.protocol, access.arrival_rate.is_some()) {
        (Aloha | Csma, false) => list![EFFICIENCY, P_SUCCESS, THROUGHPUT, PEAK_EFFICIENCY, PEAK_ATTEMPT_RATE],
        (Aloha | Csma, true) => list![
            MEAN_SOJOURN,
            EFFICIENCY,
            MEAN_ATTEMPTS,
            THROUGHPUT,
            PEAK_EFFICIENCY,
            P_SUCCESS,
            ATTEMPT_RATE,
            MEAN_WAIT
        ],
        (Backlog, _) => list![
            EFFICIENCY,
            MEAN_BACKLOG,
            MEAN_SOJOURN,
            TIME_TO_COLLAPSE,
            P_SUCCESS,
            THROUGHPUT,
            ATTEMPT_RATE,
            MEAN_WAIT,
            BACKLOG,
            DRIFT
        ],
        (CsmaCd, false) => list![EFFICIENCY, THROUGHPUT, P_SUCCESS],
        (Dcf, _) => list![EFFICIENCY, P_COLLISION, MEAN_SERVICE_TIME, THROUGHPUT, P_TRANSMIT, P_SUCCESS, P_LOSS],
        (Polling | TokenRing, _) => list![MEAN_SOJOURN, MEAN_WAIT, EFFICIENCY, MEAN_CYCLE, PEAK_EFFICIENCY, THROUGHPUT],
        (Reservation, _) => {
            list![EFFICIENCY, P_SUCCESS, MEAN_MESSAGE_TIME, THROUGHPUT, PEAK_EFFICIENCY, PEAK_ATTEMPT_RATE]
        }
        (Prma, _) => list![P_LOSS, EFFICIENCY, MEAN_CONTENDING, THROUGHPUT],
        (Cdma, false) => list![P_OUTAGE, CODES],
        (Cdma, true) => list![MEAN_SOJOURN, MEAN_WAIT, EFFICIENCY, CODES, PEAK_EFFICIENCY, THROUGHPUT],
        (CsmaCd | Fdma | Tdma | Ofdma, _) => list![MEAN_SOJOURN, MEAN_WAIT, EFFICIENCY, THROUGHPUT, PEAK_EFFICIENCY],
    }
}
