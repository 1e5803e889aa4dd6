//! A station: an admission rule, a waiting room and servers, around one slab of customers.

mod room;
mod servers;
mod slab;

pub(crate) use room::{Order, Room};
pub(crate) use servers::Servers;
use slab::{Customer, Slab};

use super::{Observer, Occupancy};

/// Who gets in.
pub(crate) struct Admission {
    pub capacity: usize,
}

impl Admission {
    #[inline(always)]
    fn admits(&self, present: usize) -> bool {
        present < self.capacity
    }
}

pub(crate) struct Station {
    admission: Admission,
    room: Room,
    servers: Servers,
    customers: Slab,
}

/// Events of one instant happen in this order, and arrivals after them.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Completion,
    Abandonment,
}

impl Station {
    pub(crate) fn new(admission: Admission, room: Room, servers: Servers) -> Self {
        Self { admission, room, servers, customers: Slab::default() }
    }

    #[inline(always)]
    pub(super) fn occupancy(&self) -> Occupancy {
        Occupancy { present: self.customers.len(), busy: self.servers.busy() }
    }

    /// The station's next event. Times within `slack` of each other count as one instant.
    #[inline(always)]
    pub(super) fn next_event(&self, slack: f64) -> (f64, Event) {
        let (completion, abandonment) = (self.servers.next_completion(), self.room.next_abandonment());
        if completion <= abandonment + slack {
            (completion, Event::Completion)
        } else {
            (abandonment, Event::Abandonment)
        }
    }

    /// Whether the arriving customer was admitted.
    #[inline(always)]
    pub(super) fn arrive(&mut self, now: f64, observer: &mut impl Observer) -> bool {
        // Drawn for the refused too, so that each customer is the same in every what-if.
        let (work, patience) = (self.servers.draw_work(), self.room.draw_patience());
        let present = self.customers.len();
        if !self.admission.admits(present) {
            observer.refused();
            return false;
        }
        let ticket = self.customers.insert(Customer::new(now, work));
        let starts_at_once = self.servers.has_place();
        observer.admitted(starts_at_once, present == 0);
        if starts_at_once {
            self.servers.start(now, ticket, &mut self.customers[ticket]);
            observer.started(0.0);
        } else {
            self.room.enter(ticket, now + patience);
        }
        self.servers.follow(now, present + 1);
        true
    }

    /// Carries out an event, in which one customer leaves.
    #[inline(always)]
    pub(super) fn handle(&mut self, event: Event, now: f64, observer: &mut impl Observer) {
        match event {
            Event::Completion => self.complete(now, observer),
            Event::Abandonment => {
                let Some(ticket) = self.room.take_quitter() else { return };
                observer.abandoned(now - self.customers.remove(ticket).arrived);
            }
        }
        self.room.tidy(&self.customers);
        self.servers.follow(now, self.customers.len());
    }

    #[inline(always)]
    fn complete(&mut self, now: f64, observer: &mut impl Observer) {
        let Some(ticket) = self.servers.take_finished() else { return };
        let (wait, sojourn) = self.servers.delays(now, &self.customers.remove(ticket));
        observer.completed(wait, sojourn);
        if let Some(next) = self.room.take_next(&self.customers) {
            let customer = &mut self.customers[next];
            self.servers.start(now, next, customer);
            observer.started(now - customer.arrived);
        }
    }

    pub(super) fn mean_work(&self) -> f64 {
        self.servers.mean_work()
    }

    /// Calls the present time 0. The station must be empty.
    pub(super) fn restart_clocks(&mut self) {
        self.servers.restart_clocks();
    }
}
