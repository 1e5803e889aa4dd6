//! A polling server's way round the classes. It pays every switchover, even when all is empty.

use sojourn_math::distribution::RandomStream;
use sojourn_model::kinds::traffic::{Polling, Visit};

use crate::engine::Purpose;
use crate::engine::station::slab::Ticket;

/// The position of a polling server.
pub(super) struct PollingServer {
    rule: Polling,
    /// The class that is visited, or was last.
    pub at: usize,
    /// The end of the switchover under way; infinity during a visit.
    pub arrives_at: f64,
    served: usize,
    /// The newest ticket at the start of the visit.
    gate: Ticket,
    draws: RandomStream,
}

impl PollingServer {
    pub(super) fn new(rule: Polling, seed: u64) -> Self {
        Self { rule, at: 0, arrives_at: f64::INFINITY, served: 0, gate: 0, draws: Purpose::Switchover.stream(seed) }
    }

    /// Whether the visit goes on to the oldest of its class.
    pub(super) fn serves(&self, oldest: Ticket) -> bool {
        self.arrives_at.is_infinite()
            && match self.rule.visit {
                Visit::Exhaustive => true,
                Visit::Gated => oldest <= self.gate,
                Visit::Limited(limit) => self.served < limit,
            }
    }

    pub(super) fn count_service(&mut self) {
        self.served += 1;
    }

    pub(super) fn move_on(&mut self, now: f64) {
        if self.arrives_at.is_infinite() {
            self.arrives_at = now + self.rule.switchovers[self.at].sample(&mut self.draws);
        }
    }

    pub(super) fn arrive(&mut self, latest: Ticket) {
        self.at = (self.at + 1) % self.rule.switchovers.len();
        (self.arrives_at, self.served, self.gate) = (f64::INFINITY, 0, latest);
    }
}
