//! The servers. Everyone in service advances at one speed, so completions are ordered once, on a work clock.

use sojourn_math::distribution::Distribution;

use super::in_service::{InService, Preemption};
use super::shift::Shift;
use super::slab::{Customer, NOBODY, Slab, Stage, Ticket};
use crate::engine::clock::{Clock, factor};

/// How the servers work.
pub struct Duties {
    pub count: usize,
    pub vacation: Option<Distribution>,
    /// The most customers in one service.
    pub bulk: usize,
    /// Whether all present are served at once, each at speed min(1, servers/present).
    pub is_shared: bool,
    pub preemption: Option<Preemption>,
    /// Whether a service can be cancelled, or outlast its server's shift.
    pub can_withdraw: bool,
    /// Speeds of each server, by the number present.
    pub factors: Vec<f64>,
}

/// A pool of servers, and the customers in service.
pub struct Servers {
    duties: Duties,
    /// Whether the work clock always runs at speed 1.
    pub(super) is_steady: bool,
    pub(super) roster: InService,
    /// Services under way, and the customers in them beyond the first of each.
    services: usize,
    passengers: usize,
    pub(super) shift: Shift,
    work_clock: Clock,
    /// Under sharing, runs at the share of a server that each customer lacks. Its advance is the wait.
    lag_clock: Clock,
}

impl Servers {
    pub fn new(duties: Duties, seed: u64) -> Self {
        let mut servers = Self {
            is_steady: !duties.is_shared && duties.factors.iter().all(|&factor| factor == 1.0),
            roster: InService::new(duties.preemption, duties.can_withdraw),
            services: 0,
            passengers: 0,
            shift: Shift::new(duties.count, duties.vacation.clone(), seed),
            work_clock: Clock::REAL,
            lag_clock: Clock::REAL,
            duties,
        };
        servers.lag_clock.set_speed(0.0, 0.0);
        servers
    }

    /// The speed of a server when one customer is present.
    pub(super) fn lone_speed(&self) -> f64 {
        factor(&self.duties.factors, 1)
    }

    #[inline(always)]
    pub(super) fn bulk(&self) -> usize {
        self.duties.bulk
    }

    #[inline(always)]
    pub(super) fn busy(&self) -> usize {
        self.services.min(self.shift.on_duty)
    }

    #[inline(always)]
    pub(super) fn passengers(&self) -> usize {
        self.passengers
    }

    #[inline(always)]
    pub(super) fn has_place(&self) -> bool {
        self.services < self.shift.on_duty || (self.duties.is_shared && self.shift.on_duty > 0)
    }

    #[inline(always)]
    pub(super) fn start(&mut self, now: f64, ticket: Ticket, customer: &mut Customer) {
        customer.stage = Stage::Served;
        customer.wait_mark += now - customer.arrived;
        if self.duties.is_shared {
            customer.wait_mark -= self.lag_clock.read(now);
        }
        self.services += 1;
        self.roster.add(self.work_clock.read(now) + customer.remainder, ticket);
    }

    /// Adds a customer to the service that `leader` has just begun, which takes the leader's work.
    pub(super) fn board(&mut self, now: f64, ticket: Ticket, leader: Ticket, customers: &mut Slab) {
        let (work, companion) = (customers[leader].work, std::mem::replace(&mut customers[leader].companion, ticket));
        let customer = &mut customers[ticket];
        (customer.stage, customer.work, customer.companion) = (Stage::Served, work, companion);
        customer.wait_mark = now - customer.arrived;
        self.passengers += 1;
    }

    /// Pauses whoever gives way to the newcomer, if anyone does.
    #[inline(always)]
    pub(super) fn displace(&mut self, now: f64, newcomer: Ticket, customers: &mut Slab) -> Option<Ticket> {
        let (end, ticket) = self.roster.take_displaced(|| self.work_clock.read(now) + customers[newcomer].work)?;
        let paused = &mut customers[ticket];
        (paused.stage, paused.remainder) = (Stage::Paused, (end - self.work_clock.read(now)).max(0.0));
        paused.wait_mark -= now - paused.arrived;
        self.services -= 1;
        Some(ticket)
    }

    #[inline(always)]
    pub(super) fn next_completion(&self) -> f64 {
        self.work_clock.time_of(self.roster.first_end())
    }

    /// Ends the service that is due, and gives its first customer.
    #[inline(always)]
    pub(super) fn take_finished(&mut self) -> Ticket {
        self.services -= 1;
        self.roster.take_first()
    }

    /// Takes a whole service off the servers, and gives the time that it still needs at the present speed.
    pub(super) fn lift(&mut self, now: f64, leader: Ticket, present: usize) -> f64 {
        self.services -= 1;
        let work = self.roster.remove(leader).map_or(0.0, |end| end - self.work_clock.read(now));
        work.max(0.0) / factor(&self.duties.factors, present)
    }

    pub(super) fn withdraw(&mut self, member: Ticket, customers: &mut Slab) {
        self.services -= usize::from(self.roster.withdraw(member, customers));
    }

    pub(super) fn is_shared(&self) -> bool {
        self.duties.is_shared
    }

    /// The wait and sojourn of a customer who finishes now.
    #[inline(always)]
    pub(super) fn dismiss(&mut self, now: f64, customer: &Customer) -> (f64, f64) {
        self.passengers -= usize::from(customer.companion != NOBODY);
        let wait = customer.wait_mark + if self.duties.is_shared { self.lag_clock.read(now) } else { 0.0 };
        // A difference of clock times would smear the atom that a fixed service time gives the sojourn.
        (wait, if self.is_steady { wait + customer.work } else { now - customer.arrived })
    }

    /// A server has found the room empty. It takes a vacation if it has them, unless it has work to share.
    #[inline(always)]
    pub(super) fn rest(&mut self, now: f64) -> bool {
        self.shift.rest(now, self.services)
    }

    /// Sets the speeds for the number now present.
    #[inline(always)]
    pub(super) fn follow(&mut self, now: f64, present: usize) {
        if self.is_steady || self.services == 0 {
            return;
        }
        let share = if self.duties.is_shared { (self.shift.on_duty as f64 / present as f64).min(1.0) } else { 1.0 };
        self.work_clock.set_speed(now, share * self.shift.pace(&self.duties.factors, present));
        self.lag_clock.set_speed(now, 1.0 - share);
    }

    pub(super) fn restart_clocks(&mut self, now: f64) {
        self.work_clock.set(0.0, 0.0);
        self.lag_clock.set(0.0, 0.0);
        self.shift.rewind(now);
    }
}
