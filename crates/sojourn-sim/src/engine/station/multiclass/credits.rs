//! A window: customers take its credits in order of arrival, and only holders can start.

use std::collections::VecDeque;

use sojourn_math::distribution::RandomStream;
use sojourn_model::kinds::traffic::{Renewal, Window};

use crate::engine::Purpose;
use crate::engine::clock::Clock;
use crate::engine::event_list::EventList;
use crate::engine::station::line::is_cluttered;
use crate::engine::station::slab::{Slab, Ticket};

/// A window's free credits, and those who wait for one.
pub(super) struct Credits {
    rule: Window,
    pub free: f64,
    /// Those without a credit, each with the key that it will have in its line.
    outside: VecDeque<(Ticket, f64)>,
    /// Every ticket up to this one has had a credit.
    served_up_to: Ticket,
    /// The acknowledgements on their way, or the next reset.
    due: EventList,
    clock: Clock,
    acks: RandomStream,
}

impl Credits {
    pub(super) fn new(rule: Window, seed: u64) -> Self {
        let (mut due, acks) = (EventList::default(), Purpose::Acknowledgement.stream(seed));
        if let Renewal::Period(period) = rule.renewal {
            due.add(period, 0);
        }
        Self { free: rule.size, rule, outside: VecDeque::new(), served_up_to: 0, due, clock: Clock::REAL, acks }
    }

    pub(super) fn queue(&mut self, ticket: Ticket, key: f64) {
        self.outside.push_back((ticket, key));
    }

    pub(super) fn grant(&mut self, customers: &Slab) -> Option<(Ticket, f64)> {
        while self.free > 0.0 {
            let (ticket, key) = self.outside.pop_front()?;
            if customers.is_waiting(ticket) {
                (self.free, self.served_up_to) = (self.free - 1.0, ticket);
                return Some((ticket, key));
            }
        }
        None
    }

    /// A customer has left unserved. Gives whether it held a credit, which needs no acknowledgement.
    pub(super) fn lose(&mut self, ticket: Ticket, customers: &Slab) -> bool {
        let held = ticket <= self.served_up_to;
        if held && matches!(self.rule.renewal, Renewal::Ack(_)) {
            self.free += 1.0;
        }
        if is_cluttered(self.outside.len(), customers.len()) {
            self.outside.retain(|entry| customers.is_waiting(entry.0));
        }
        held
    }

    pub(super) fn end_service(&mut self, now: f64) {
        if let Renewal::Ack(distribution) = &self.rule.renewal {
            self.due.add(self.clock.read(now) + distribution.sample(&mut self.acks), 0);
        }
    }

    pub(super) fn next_renewal(&self) -> f64 {
        self.clock.time_of(self.due.first_due())
    }

    pub(super) fn renew(&mut self, now: f64) {
        self.due.take_first();
        match self.rule.renewal {
            Renewal::Ack(_) => self.free += 1.0,
            Renewal::Period(period) => {
                self.free = self.rule.size;
                self.due.add(self.clock.read(now) + period, 0);
            }
        }
    }

    pub(super) fn rewind(&mut self, now: f64) {
        self.due.rewind(&mut self.clock, now);
    }
}
