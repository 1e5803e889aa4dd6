//! Several streams of arrivals run side by side, of whose customers some are kept.

use sojourn_math::distribution::{Arrivals, RandomStream};
use sojourn_math::error::{Error, Result};
use sojourn_model::limits;

use super::Purpose;
use super::gaps::ArrivalStream;

/// A merged and thinned arrival process.
pub struct Superposition {
    /// Each part, and the time until its next event.
    parts: Vec<(ArrivalStream, f64)>,
    keep: f64,
    every: usize,
    /// Customers since the last one that was kept by count.
    passed: usize,
    stream: RandomStream,
    /// Events and customers so far, as a measure of work.
    pub steps: usize,
}

impl Superposition {
    /// Each customer stays with probability `keep`, and of those each `every`th.
    pub fn new(parts: &[Arrivals], keep: f64, every: usize, seed: u64) -> Self {
        let mut stream = Purpose::Order.stream(seed);
        let start = |(part, index): (&Arrivals, usize)| {
            let mut gaps = ArrivalStream::new(part.clone(), None, super::seed_of_flow(seed, index));
            // Streams like clockwork would otherwise keep in step for ever.
            let first = gaps.draw() * if parts.len() > 1 { stream.uniform() } else { 1.0 };
            (gaps, first)
        };
        Self { parts: parts.iter().zip(0..).map(start).collect(), keep, every, passed: 0, stream, steps: 0 }
    }

    /// The time until the next arrival, and how many it brings.
    pub fn next_arrival(&mut self) -> Result<(f64, usize)> {
        let (mut gap, before) = (0.0, self.steps);
        while ((self.steps - before) as u64) < limits::IDLE_EVENTS {
            let first = (0..self.parts.len()).min_by(|&a, &b| self.parts[a].1.total_cmp(&self.parts[b].1)).unwrap_or(0);
            let wait = self.parts[first].1;
            gap += wait;
            self.parts.iter_mut().for_each(|part| part.1 -= wait);
            let (gaps, due) = &mut self.parts[first];
            let mut customers = gaps.customers();
            *due = gaps.draw();
            self.steps += self.parts.len();
            if self.keep < 1.0 {
                self.steps += customers;
                customers = (0..customers).filter(|_| self.stream.probability(self.keep)).count();
            }
            let counted = self.passed + customers;
            self.passed = counted % self.every;
            if counted >= self.every {
                return Ok((gap, counted / self.every));
            }
        }
        let cause = format!(
            "{:e} events went by without an arrival. The arrival process is too thin to simulate.",
            limits::IDLE_EVENTS as f64
        );
        Err(Error::too_large("model", cause))
    }
}
