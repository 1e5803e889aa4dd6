//! Where customers come from: an endless stream, or a finite set of sources that each have one request at a time.

use super::Chance;
use super::agenda::Agenda;
use super::clock::{Clock, factor};
use crate::law::{Law, Stream};

pub(crate) struct Source {
    gaps: Law,
    stream: Stream,
    /// Speeds of the gap's clock, by the number present.
    factors: Vec<f64>,
    clock: Clock,
    /// The next requests of the idle sources, if the population is finite.
    idle: Option<Agenda>,
    /// The next arrival, on `clock`.
    next: f64,
}

impl Source {
    pub(crate) fn new(gaps: Law, population: Option<usize>, factors: Vec<f64>, seed: u64) -> Self {
        let mut stream = Chance::Arrivals.stream(seed);
        let idle = population.map(|count| {
            let mut idle = Agenda::default();
            (0..count).for_each(|_| idle.add(gaps.sample(&mut stream), 0));
            idle
        });
        let next = idle.as_ref().map_or_else(|| gaps.sample(&mut stream), Agenda::first_due);
        let mut clock = Clock::REAL;
        clock.set_speed(0.0, factors[0]);
        Self { gaps, stream, factors, clock, idle, next }
    }

    /// Whether arrivals can fall on the very instant of another event.
    pub(super) fn is_regular(&self) -> bool {
        self.gaps.is_deterministic()
    }

    #[inline(always)]
    pub(super) fn next_arrival(&self) -> f64 {
        self.clock.time_of(self.next)
    }

    #[inline(always)]
    pub(super) fn emit(&mut self) {
        match &mut self.idle {
            None => self.next += self.gaps.sample(&mut self.stream),
            Some(idle) => {
                idle.take_first();
                self.next = idle.first_due();
            }
        }
    }

    /// Counts the next gap from `now`, so that rounding cannot build up between fixed gaps and fixed work.
    pub(super) fn align(&mut self, now: f64) {
        if self.idle.is_none() {
            self.next = self.clock.read(now);
        }
    }

    /// Gives a customer ahead of time, if a source is idle.
    pub(super) fn lend(&mut self) -> bool {
        let has_one = self.next.is_finite();
        if self.idle.is_some() {
            self.emit();
        }
        has_one
    }

    /// A customer has left or was refused, so its source is idle again.
    #[inline(always)]
    pub(super) fn release(&mut self, now: f64) {
        if let Some(idle) = &mut self.idle {
            idle.add(self.clock.read(now) + self.gaps.sample(&mut self.stream), 0);
            self.next = idle.first_due();
        }
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, now: f64, present: usize) {
        if self.factors.len() > 1 {
            self.clock.set_speed(now, factor(&self.factors, present));
        }
    }

    /// Calls the instant of the arrival that is due time 0.
    pub(super) fn restart_clock(&mut self) {
        if self.idle.is_none() {
            self.next = 0.0;
        }
        self.clock.set(0.0, self.next);
    }
}
