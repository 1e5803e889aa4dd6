//! A station: an admission rule, a waiting room and servers, around one slab of customers.

mod deadlines;
mod in_service;
mod line;
mod messages;
pub mod multiclass;
mod room;
mod servers;
mod shift;
mod slab;
mod workload;

pub use deadlines::Patience;
pub use in_service::Preemption;
pub use line::Order;
pub(super) use line::is_cluttered;
use messages::Messages;
pub use room::Room;
pub use servers::{Duties, Servers};
use slab::{Customer, NOBODY, Slab, Stage, Ticket};
pub use workload::Workload;

use super::{Observer, Occupancy};

/// Who gets in.
pub struct Admission {
    pub capacity: usize,
}

impl Admission {
    #[inline(always)]
    fn admits(&self, present: usize) -> bool {
        present < self.capacity
    }
}

/// A station with one class and no gates.
pub struct SingleClassStation {
    admission: Admission,
    workload: Workload,
    room: Room,
    servers: Servers,
    customers: Slab,
    messages: Messages,
}

/// Events of one instant happen in this order, and arrivals after them.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Completion,
    Return,
    Abandonment,
}

impl SingleClassStation {
    pub fn new(admission: Admission, workload: Workload, room: Room, servers: Servers) -> Self {
        Self { admission, workload, room, servers, customers: Slab::default(), messages: Messages::default() }
    }

    #[inline(always)]
    pub(super) fn present(&self) -> usize {
        self.customers.len()
    }

    #[inline(always)]
    pub(super) fn occupancy(&self) -> Occupancy {
        let (present, busy) = (self.present(), self.servers.busy());
        Occupancy { present, busy, waiting: present - busy - self.servers.passengers() }
    }

    /// The station's next event. Times within `slack` of each other count as one instant.
    #[inline(always)]
    pub(super) fn next_event(&self, slack: f64) -> (f64, Event) {
        let mut next = (self.servers.next_completion(), Event::Completion);
        for other in
            [(self.servers.shift.next_return(), Event::Return), (self.room.deadlines.next(), Event::Abandonment)]
        {
            if other.0 + slack < next.0 {
                next = other;
            }
        }
        next
    }

    /// Draws a customer, and gives its ticket if it is admitted.
    #[inline(always)]
    fn admit(&mut self, now: f64, observer: &mut impl Observer) -> Option<(Ticket, f64)> {
        // Drawn for the refused too, so that each customer is the same in every what-if.
        let present = self.present();
        let (work, patience) = (self.workload.draw(present == 0), self.room.patience.draw());
        if !self.admission.admits(present) {
            observer.refused();
            return None;
        }
        Some((self.customers.insert(Customer::new(now, work)), patience))
    }

    /// Starts an admitted customer's service, or else seats it. Gives whether it started.
    #[inline(always)]
    fn place(&mut self, ticket: Ticket, patience: f64, now: f64, observer: &mut impl Observer) -> bool {
        let starts_at_once = self.servers.has_place() || self.make_place(ticket, now);
        observer.admitted(starts_at_once, self.present() == 1);
        if starts_at_once {
            self.servers.start(now, ticket, &mut self.customers[ticket]);
            observer.started(0.0);
        } else {
            self.room.enter(ticket, &self.customers[ticket], now + patience);
        }
        starts_at_once
    }

    #[inline(always)]
    fn make_place(&mut self, ticket: Ticket, now: f64) -> bool {
        let Some(paused) = self.servers.displace(now, ticket, &mut self.customers) else { return false };
        self.room.enter(paused, &self.customers[paused], f64::INFINITY);
        true
    }

    #[inline(always)]
    pub(super) fn arrive(&mut self, now: f64, observer: &mut impl Observer) {
        if let Some((ticket, patience)) = self.admit(now, observer) {
            self.place(ticket, patience, now, observer);
            self.servers.follow(now, self.present());
        }
    }

    /// A batch enters in order. Under bulk service, its members start together.
    #[inline(never)]
    pub(super) fn arrive_together(&mut self, count: usize, now: f64, observer: &mut impl Observer) {
        let (mut message, mut leader, mut seats) = (None, NOBODY, 0);
        for _ in 0..count {
            if self.present() >= sojourn_model::limits::PRESENT {
                break;
            }
            let Some((ticket, patience)) = self.admit(now, observer) else { continue };
            self.customers[ticket].message = self.messages.add_member(&mut message);
            if seats > 0 {
                seats -= 1;
                self.servers.board(now, ticket, leader, &mut self.customers);
                observer.admitted(true, false);
                observer.started(0.0);
            } else if self.place(ticket, patience, now, observer) {
                (leader, seats) = (ticket, self.servers.bulk() - 1);
            }
        }
        self.servers.follow(now, self.present());
    }

    #[inline(always)]
    pub(super) fn handle(&mut self, event: Event, now: f64, observer: &mut impl Observer) {
        match event {
            Event::Completion => {
                self.complete(now, observer);
                self.look_for_work(now, observer);
            }
            Event::Return => {
                self.servers.shift.come_back();
                while self.look_for_work(now, observer) && self.servers.has_place() {}
            }
            Event::Abandonment => {
                let Some(ticket) = self.room.deadlines.take_quitter() else { return };
                let quitter = self.leave(ticket, now, observer);
                self.room.line.lose_one(&self.customers);
                observer.abandoned(now - quitter.arrived);
            }
        }
        self.room.deadlines.tidy(&self.customers);
        self.servers.follow(now, self.present());
    }

    #[inline(always)]
    fn leave(&mut self, ticket: Ticket, now: f64, observer: &mut impl Observer) -> Customer {
        let customer = self.customers.remove(ticket);
        if self.messages.loses_last_member(customer.message) {
            observer.message_done(now - customer.arrived);
        }
        customer
    }

    #[inline(always)]
    fn complete(&mut self, now: f64, observer: &mut impl Observer) {
        let mut ticket = self.servers.take_finished();
        while ticket != NOBODY {
            let customer = self.leave(ticket, now, observer);
            let (wait, sojourn) = self.servers.dismiss(now, &customer);
            observer.completed(wait, sojourn);
            ticket = customer.companion;
        }
    }

    /// A server is free. Gives whether it found anyone in the room.
    #[inline(always)]
    fn look_for_work(&mut self, now: f64, observer: &mut impl Observer) -> bool {
        let Some(leader) = self.room.line.take_next(&self.customers) else {
            self.servers.rest(now);
            return false;
        };
        let customer = &mut self.customers[leader];
        if customer.stage == Stage::Waiting {
            observer.started(now - customer.arrived);
        }
        self.servers.start(now, leader, customer);
        for _ in 1..self.servers.bulk() {
            let Some(ticket) = self.room.line.take_next(&self.customers) else { break };
            observer.started(now - self.customers[ticket].arrived);
            self.servers.board(now, ticket, leader, &mut self.customers);
        }
        true
    }

    pub(super) fn mean_work(&self) -> f64 {
        self.workload.mean() / self.servers.lone_speed()
    }

    pub(super) fn has_vacations(&self) -> bool {
        self.servers.shift.next_return().is_finite()
    }

    /// Calls the present time 0. The station must be empty.
    pub(super) fn restart_clocks(&mut self, now: f64) {
        self.servers.restart_clocks(now);
    }
}
