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
    population: Option<usize>,
    /// The next requests of the idle sources, if the population is finite.
    idle: Option<Agenda>,
    /// The next arrival, on `clock`.
    next: f64,
}

impl Source {
    pub(crate) fn new(gaps: Law, population: Option<usize>, factors: Vec<f64>, seed: u64) -> Self {
        let mut clock = Clock::REAL;
        clock.set_speed(0.0, factors[0]);
        let mut source =
            Self { gaps, stream: Chance::Arrivals.stream(seed), factors, clock, population, idle: None, next: 0.0 };
        source.start_idle(population);
        source
    }

    /// Draws the first requests of this many sources, or of an endless stream.
    fn start_idle(&mut self, sources: Option<usize>) {
        self.idle = sources.map(|count| {
            let mut idle = Agenda::default();
            (0..count).for_each(|_| idle.add(self.gaps.sample(&mut self.stream), 0));
            idle
        });
        self.next = self.idle.as_ref().map_or_else(|| self.gaps.sample(&mut self.stream), Agenda::first_due);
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

    /// Gives up to `count` customers at time 0, and says how many. The sources that stay idle draw afresh:
    /// taking those that were due first would leave only the slow ones.
    pub(super) fn lend(&mut self, count: usize) -> usize {
        let Some(population) = self.population.filter(|_| count > 0) else { return count };
        self.start_idle(Some(population.saturating_sub(count)));
        count.min(population)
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
