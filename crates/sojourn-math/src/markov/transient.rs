//! The distribution of a long, narrow chain at given times, by uniformization.
//!
//! With Λ above every exit rate and P = I + Q/Λ, p(t) = Σⱼ Poisson(j; Λt)·p(0)Pʲ. All terms are positive.
//! Only the states that hold any mass are stepped, and stepping ends once the stationary distribution is reached.

use std::ops::Range;

use super::Generator;
use crate::error::Result;
use crate::job::Meter;
use crate::numeric::poisson::{self, Weights};

/// Mass below this at the edge of the occupied states is dropped.
const NEGLIGIBLE: f64 = 1e-60;
/// The distance from the stationary distribution, summed over states, at which a distribution counts as having reached it.
const SETTLED: f64 = 1e-11;
const DEVIATIONS: f64 = 12.0;

/// A distribution that moves forward in time.
pub struct Transient<'a, S> {
    generator: &'a Generator<S>,
    stationary: Vec<f64>,
    /// The farthest that any transition leads down, and up.
    spans: [usize; 2],
    /// Λ.
    pace: f64,
    /// Each state's probability of staying put in a step.
    stays: Vec<f64>,
    distribution: Vec<f64>,
    spare: Vec<f64>,
    occupied: Range<usize>,
    /// The most that the last state has held. A chain that was cut there is sound only while this is tiny.
    pub most_in_last: f64,
}

impl<S: Clone + Ord> Generator<S> {
    /// The distribution that begins in `start`, one of the explored states.
    pub async fn transient(&self, start: &S, meter: &Meter) -> Result<Transient<'_, S>> {
        let count = self.states.len();
        let exits = self.graph.outflows();
        // The margin lets every state stay put, so that the steps converge and do not alternate.
        let pace = 1.05 * exits.iter().fold(f64::MIN_POSITIVE, |most, &exit| most.max(exit));
        let start = self.states.partition_point(|state| state < start);
        let mut distribution = vec![0.0; count];
        distribution[start] = 1.0;
        Ok(Transient {
            generator: self,
            stationary: self.stationary(meter).await?,
            spans: self.graph.spans(|state| state),
            pace,
            stays: exits.iter().map(|exit| 1.0 - exit / pace).collect(),
            most_in_last: distribution[count - 1],
            distribution,
            spare: vec![0.0; count],
            occupied: start..start + 1,
        })
    }
}

impl<S: Clone + Ord> Transient<'_, S> {
    pub fn distribution(&self) -> &[f64] {
        &self.distribution
    }

    /// Moves on by `time`. Abandons, with `false`, as soon as the last state holds more than `allowed_in_last`.
    pub async fn advance(&mut self, time: f64, allowed_in_last: f64, meter: &Meter) -> Result<bool> {
        let mean = self.pace * time;
        let (first, last) = poisson::span(mean, DEVIATIONS);
        meter.spend(self.distribution.len()).await?;
        let mut step = 0_u64;
        while (step as f64) < first {
            if self.most_in_last > allowed_in_last {
                return Ok(false);
            }
            if step.is_multiple_of(64) && self.has_settled() {
                self.distribution.clone_from(&self.stationary);
                self.occupied = 0..self.distribution.len();
                return Ok(self.distribution[self.distribution.len() - 1] <= allowed_in_last);
            }
            meter.spend(3 * self.occupied.len()).await?;
            meter.reach(step as f64 / last);
            self.step();
            step += 1;
        }
        let mut sum = vec![0.0; self.distribution.len()];
        let mut reached = self.occupied.clone();
        for weight in Weights::new(mean, DEVIATIONS).weights {
            meter.spend(4 * self.occupied.len()).await?;
            self.occupied.clone().for_each(|state| sum[state] += weight * self.distribution[state]);
            reached = reached.start.min(self.occupied.start)..reached.end.max(self.occupied.end);
            self.step();
        }
        let total: f64 = sum.iter().sum();
        self.distribution = sum.iter().map(|mass| mass / total).collect();
        self.occupied = reached;
        Ok(self.most_in_last <= allowed_in_last)
    }

    fn step(&mut self) {
        let Range { start, end } = self.occupied;
        let mut reach = start.saturating_sub(self.spans[0])..(end + self.spans[1]).min(self.distribution.len());
        let per_step = self.pace.recip();
        for state in start..end {
            let mass = std::mem::take(&mut self.distribution[state]);
            self.spare[state] += mass * self.stays[state];
            for (to, rate) in self.generator.graph.arcs(state) {
                self.spare[to] += mass * (rate * per_step);
            }
        }
        std::mem::swap(&mut self.distribution, &mut self.spare);
        while self.distribution[reach.start] < NEGLIGIBLE {
            self.distribution[reach.start] = 0.0;
            reach.start += 1;
        }
        while self.distribution[reach.end - 1] < NEGLIGIBLE {
            reach.end -= 1;
            self.distribution[reach.end] = 0.0;
        }
        self.occupied = reach;
        self.most_in_last = self.most_in_last.max(self.distribution[self.distribution.len() - 1]);
    }

    /// Two distributions differ by twice what the one holds in excess of the other, and only occupied states can.
    fn has_settled(&self) -> bool {
        let total: f64 = self.distribution[self.occupied.clone()].iter().sum();
        let excess = |state: usize| (self.distribution[state] / total - self.stationary[state]).max(0.0);
        2.0 * self.occupied.clone().map(excess).sum::<f64>() < SETTLED
    }
}
