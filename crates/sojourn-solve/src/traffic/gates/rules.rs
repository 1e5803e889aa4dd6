//! The chain of one exponential flow behind whole tokens, acknowledgements, or both.

use sojourn_model::kinds::traffic::{Inflow, Renewal, Traffic};

use crate::traffic::means::Means;

/// The places in a state: those who wait, those in service, tokens in the bucket, and acknowledgements on their way.
pub const WAITING: usize = 0;
pub const BUSY: usize = 1;
pub const TOKENS: usize = 2;
pub const ACKS: usize = 3;

/// The event behind a transition.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Arrival,
    Refusal,
    Completion,
    Refill,
    Ack,
}

/// Generates the transitions of a gated queue.
pub struct Rules<'a> {
    traffic: &'a Traffic,
    /// Infinite servers that hold nothing up need no place in the state.
    pub counts_services: bool,
}

impl<'a> Rules<'a> {
    pub fn new(traffic: &'a Traffic) -> Self {
        let holds_tokens = traffic.tokens.as_ref().is_some_and(|tokens| tokens.is_taken_at_end);
        Self {
            traffic,
            counts_services: traffic.station().servers.is_finite() || traffic.window.is_some() || holds_tokens,
        }
    }

    pub fn empty(&self) -> [u32; 4] {
        [0, 0, self.traffic.tokens.as_ref().map_or(0, |tokens| tokens.depth as u32), 0]
    }

    /// A refusal that changes nothing is told of too, as a transition to the same state.
    pub fn transitions(&self, state: &[u32], arc: &mut dyn FnMut([u32; 4], f64, Cause)) {
        let (&[waiting, busy, tokens, acks], traffic) = (state, self.traffic) else { return };
        let (station, bucket) = (traffic.station(), traffic.tokens.as_ref());
        let mut follow = |state, rate, cause| arc(self.started(state), rate, cause);
        let paid = tokens.checked_sub(traffic.policer().is_some().into());
        match paid.filter(|_| f64::from(waiting + busy) < station.capacity) {
            Some(left) => follow([waiting + 1, busy, left, acks], station.arrivals.rate(), Cause::Arrival),
            None => follow([waiting, busy, paid.unwrap_or(0), acks], station.arrivals.rate(), Cause::Refusal),
        }
        if busy > 0 {
            let spent = u32::from(bucket.is_some_and(|bucket| bucket.is_taken_at_end));
            let after = [waiting, busy - 1, tokens - spent, acks + u32::from(traffic.window.is_some())];
            follow(after, f64::from(busy) * station.service.rate(), Cause::Completion);
        }
        if let Some(Inflow::Refill(distribution)) =
            bucket.filter(|bucket| f64::from(tokens) < bucket.depth).map(|bucket| &bucket.inflow)
        {
            follow([waiting, busy, tokens + 1, acks], distribution.rate(), Cause::Refill);
        }
        if let Some(Renewal::Ack(distribution)) =
            traffic.window.as_ref().filter(|_| acks > 0).map(|window| &window.renewal)
        {
            follow([waiting, busy, tokens, acks - 1], f64::from(acks) * distribution.rate(), Cause::Ack);
        }
    }

    /// Each event frees one server, token or credit, so at most one customer can start.
    fn started(&self, state @ [waiting, busy, tokens, acks]: [u32; 4]) -> [u32; 4] {
        let (traffic, shaper) = (self.traffic, self.traffic.shaper());
        let has_token = shaper.is_none_or(|shaper| tokens > if shaper.is_taken_at_end { busy } else { 0 });
        let has_credit = traffic.window.as_ref().is_none_or(|window| f64::from(busy + acks) < window.size);
        if waiting == 0 || !has_token || !has_credit || f64::from(busy) >= traffic.station().servers {
            return state;
        }
        let spent = u32::from(shaper.is_some_and(|shaper| !shaper.is_taken_at_end));
        [waiting - 1, busy + u32::from(self.counts_services), tokens - spent, acks]
    }

    pub(super) fn measure(&self, state: &[u32]) -> Means {
        let (waiting, busy) = (f64::from(state[WAITING]), f64::from(state[BUSY]));
        let mut means = Means { present: waiting + busy, waiting, ..Means::default() };
        self.transitions(state, &mut |target, rate, cause| {
            let has_joined = f64::from(target[WAITING] > state[WAITING]);
            match cause {
                Cause::Arrival => (means.admitted, means.delayed) = (rate, rate * has_joined),
                Cause::Refusal => means.refused = rate,
                _ => {}
            }
            // In the long run services end as often as they start.
            means.completed += rate * (waiting + f64::from(cause == Cause::Arrival) - f64::from(target[WAITING]));
        });
        means
    }
}
