//! The servers. Everyone in service advances at one speed, so completions are ordered once, on a work clock.

use super::slab::{Customer, Ticket};
use crate::engine::Chance;
use crate::engine::agenda::Agenda;
use crate::engine::clock::{Clock, factor};
use crate::law::{Law, Stream};

pub(crate) struct Servers {
    count: usize,
    /// Whether all present are served at once, each at speed min(1, servers/present).
    is_shared: bool,
    /// Speeds of each server, by the number present.
    factors: Vec<f64>,
    /// Whether the work clock always runs at speed 1.
    is_steady: bool,
    service: Law,
    stream: Stream,
    finishing: Agenda,
    work_clock: Clock,
    /// Under sharing, runs at the share of a server that each customer lacks. Its advance is the wait.
    lag_clock: Clock,
}

impl Servers {
    pub(crate) fn new(count: usize, is_shared: bool, factors: Vec<f64>, service: Law, seed: u64) -> Self {
        let is_steady = !is_shared && factors.iter().all(|&factor| factor == 1.0);
        let (stream, finishing) = (Chance::Work.stream(seed), Agenda::default());
        let (work_clock, mut lag_clock) = (Clock::REAL, Clock::REAL);
        lag_clock.set_speed(0.0, 0.0);
        Self { count, is_shared, factors, is_steady, service, stream, finishing, work_clock, lag_clock }
    }

    pub(super) fn mean_work(&self) -> f64 {
        self.service.mean() / factor(&self.factors, 1)
    }

    #[inline(always)]
    pub(super) fn draw_work(&mut self) -> f64 {
        self.service.sample(&mut self.stream)
    }

    #[inline(always)]
    pub(super) fn busy(&self) -> usize {
        self.finishing.len().min(self.count)
    }

    #[inline(always)]
    pub(super) fn has_place(&self) -> bool {
        self.is_shared || self.finishing.len() < self.count
    }

    #[inline(always)]
    pub(super) fn start(&mut self, now: f64, ticket: Ticket, customer: &mut Customer) {
        customer.is_waiting = false;
        customer.wait_mark = if self.is_shared { -self.lag_clock.read(now) } else { now - customer.arrived };
        self.finishing.add(self.work_clock.read(now) + customer.work, ticket);
    }

    #[inline(always)]
    pub(super) fn next_completion(&self) -> f64 {
        self.work_clock.time_of(self.finishing.first_due())
    }

    #[inline(always)]
    pub(super) fn take_finished(&mut self) -> Option<Ticket> {
        self.finishing.take_first()
    }

    /// The wait and sojourn of a customer who finishes now.
    #[inline(always)]
    pub(super) fn delays(&self, now: f64, customer: &Customer) -> (f64, f64) {
        let wait = customer.wait_mark + if self.is_shared { self.lag_clock.read(now) } else { 0.0 };
        // A difference of clock times would smear the atom that a fixed service time gives the sojourn.
        (wait, if self.is_steady { wait + customer.work } else { now - customer.arrived })
    }

    /// Sets the speeds for the number now present.
    #[inline(always)]
    pub(super) fn follow(&mut self, now: f64, present: usize) {
        if self.is_steady || present == 0 {
            return;
        }
        let share = if self.is_shared { (self.count as f64 / present as f64).min(1.0) } else { 1.0 };
        self.work_clock.set_speed(now, share * factor(&self.factors, present));
        self.lag_clock.set_speed(now, 1.0 - share);
    }

    pub(super) fn restart_clocks(&mut self) {
        self.work_clock.set(0.0, 0.0);
        self.lag_clock.set(0.0, 0.0);
    }
}
