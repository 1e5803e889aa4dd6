//! Where customers come from: an infinite stream, or a finite set of sources that each have one request at a time.

use sojourn_math::distribution::{Arrivals, Count};

use super::clock::{Clock, factor};
use super::event_list::EventList;
use super::gaps::ArrivalStream;

/// The arrivals of one class.
pub struct Source {
    gaps: ArrivalStream,
    /// Speeds of the gap's clock, by the number present.
    factors: Vec<f64>,
    /// A schedule's factor on that speed.
    pace: f64,
    clock: Clock,
    population: Option<usize>,
    /// The next requests of the idle sources, if the population is finite.
    idle: Option<EventList>,
    /// The next arrival, on `clock`.
    next: f64,
}

impl Source {
    pub fn new(
        arrivals: Arrivals,
        batch: Option<Count>,
        population: Option<usize>,
        factors: Vec<f64>,
        seed: u64,
    ) -> Self {
        let mut clock = Clock::REAL;
        clock.set_speed(0.0, factors[0]);
        let mut source = Self {
            gaps: ArrivalStream::new(arrivals, batch, seed),
            factors,
            pace: 1.0,
            clock,
            population,
            idle: None,
            next: 0.0,
        };
        source.start_idle(population);
        source
    }

    /// Draws the first requests of this many sources, or of an infinite stream.
    fn start_idle(&mut self, sources: Option<usize>) {
        self.idle = sources.map(|count| {
            let mut idle = EventList::default();
            (0..count).for_each(|_| idle.add(self.gaps.draw(), 0));
            idle
        });
        self.next = self.idle.as_ref().map_or_else(|| self.gaps.draw(), EventList::first_due);
    }

    /// Whether [`Self::follow`] has anything to do.
    pub(super) fn is_responsive(&self) -> bool {
        self.idle.is_some() || self.factors.len() > 1
    }

    pub(super) fn gaps(&self) -> &ArrivalStream {
        &self.gaps
    }

    #[inline(always)]
    pub fn next_arrival(&self) -> f64 {
        self.clock.time_of(self.next)
    }

    /// Gives the customers of the event that is due, and draws the next.
    #[inline(always)]
    pub fn emit(&mut self) -> usize {
        let customers = self.gaps.customers();
        match &mut self.idle {
            None => self.next += self.gaps.draw(),
            Some(idle) => drop(idle.take_first()),
        }
        customers
    }

    /// Counts the next gap from `now`, so that rounding cannot build up between fixed gaps and fixed work.
    pub(super) fn align(&mut self, now: f64) {
        if self.idle.is_none() {
            self.next = self.clock.read(now);
        }
    }

    /// Abandons to `count` customers at time 0, and says how many. The sources that stay idle draw afresh:
    /// taking those that were due first would leave only the slow ones.
    pub(super) fn lend(&mut self, count: usize) -> usize {
        let Some(population) = self.population.filter(|_| count > 0) else { return count };
        self.start_idle(Some(population.saturating_sub(count)));
        count.min(population)
    }

    /// After an event: of `held` customers, `present` remain. The sources of the others are idle again.
    #[inline(always)]
    pub fn follow(&mut self, now: f64, held: usize, present: usize) {
        if let Some(idle) = &mut self.idle {
            (present..held).for_each(|_| idle.add(self.clock.read(now) + self.gaps.draw(), 0));
            self.next = idle.first_due();
        }
        if self.factors.len() > 1 {
            self.set_pace(now, self.pace, present);
        }
    }

    /// At 0 the gap under way is frozen.
    #[inline(always)]
    pub(super) fn set_pace(&mut self, now: f64, pace: f64, present: usize) {
        self.pace = pace;
        self.clock.set_speed(now, pace * factor(&self.factors, present));
    }

    pub(super) fn population(&self) -> Option<usize> {
        self.population
    }

    /// Calls `now` time 0.
    pub(super) fn rewind(&mut self, now: f64) {
        let moved = self.idle.as_mut().unwrap_or(&mut EventList::default()).rewind(&mut self.clock, now);
        self.next = (self.next - moved).max(0.0);
    }

    /// Calls the instant of the arrival that is due time 0.
    pub(super) fn restart_clock(&mut self) {
        if self.idle.is_none() {
            self.next = 0.0;
        }
        self.clock.set(0.0, self.next);
    }
}
