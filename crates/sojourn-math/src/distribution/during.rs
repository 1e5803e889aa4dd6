//! How many Poisson arrivals fall within one draw of a distribution.

use super::Distribution;
use crate::error::Result;
use crate::job::Meter;
use crate::numeric::matrix::add_scaled;
use crate::numeric::quadrature::{NODES, nodes};
use crate::numeric::special::gamma_tails;
use crate::numeric::{poisson, sums_from_each};

/// The distribution of a number A of arrivals, for each k below a count n. No entry comes from a subtraction that cancels.
pub struct During {
    /// P(A = k).
    pub exactly: Vec<f64>,
    /// P(A > k).
    pub above: Vec<f64>,
    /// E[(A − n)⁺].
    pub excess: f64,
}

impl During {
    pub(super) fn none(count: usize) -> Self {
        Self { exactly: vec![0.0; count], above: vec![0.0; count], excess: 0.0 }
    }

    pub(super) fn add(&mut self, weight: f64, other: &Self) {
        add_scaled(&mut self.exactly, weight, &other.exactly);
        add_scaled(&mut self.above, weight, &other.above);
        self.excess += weight * other.excess;
    }

    /// E[(A − k)⁺] for each k up to and with n.
    pub fn excesses(&self) -> Vec<f64> {
        sums_from_each(self.above.iter().copied().chain([self.excess]))
    }
}

impl Distribution {
    pub async fn during(&self, rate: f64, count: usize, meter: &Meter) -> Result<During> {
        // A tail that reaches far takes a Poisson distribution's width at every node out to the count.
        let reach = if self.is_heavy() {
            count as f64
        } else {
            (700.0 * rate * self.moment(2) / self.mean()).min(count as f64)
        };
        let width = (count as f64).min(200.0 + 80.0 * reach.sqrt());
        let work = (self.cost() as f64 + (NODES as f64) * (100.0 + reach.sqrt())) * width / 4.0
            + (count * self.pieces()) as f64;
        meter.afford(work)?;
        meter.spend(work as usize).await?;
        Ok(self.arrivals_within(rate, count))
    }

    pub(super) fn arrivals_within(&self, rate: f64, count: usize) -> During {
        self.body.form.during(rate * self.scale, count).unwrap_or_else(|| self.by_quadrature(rate, count))
    }

    /// P(A > k) = λ∫Poisson(k; λx)P(X > x)dx, and likewise P(A ≤ k) with P(X ≤ x).
    fn by_quadrature(&self, rate: f64, count: usize) -> During {
        let (mut above, mut at_most, mut excess) = (vec![0.0; count], vec![0.0; count], 0.0);
        // By this time `count` arrivals have surely come.
        let horizon = poisson::span(count as f64, 38.0).1 / rate;
        let mut left = 0.0;
        for edge in self.edges().into_iter().map(|edge| edge.min(horizon)) {
            while left < edge {
                let right = edge.min(left + (4.0 + 2.0 * (rate * left).sqrt()) / rate);
                for (x, dx) in nodes(left, right) {
                    let [below, beyond] = self.tails(x).map(|tail| tail * rate * dx);
                    poisson::add_to(&mut above, rate * x, beyond);
                    poisson::add_to(&mut at_most, rate * x, below);
                    excess += beyond * gamma_tails(count as f64, rate * x)[0];
                }
                left = right;
            }
        }
        if left >= horizon {
            excess += rate * self.beyond(left);
        }
        let mut by_the_end = vec![0.0; count];
        poisson::add_to(&mut by_the_end, rate * left, 1.0);
        let mut so_far = 0.0;
        for (sum, probability) in at_most.iter_mut().zip(by_the_end) {
            so_far += probability;
            *sum += so_far;
        }
        let exactly = |k: usize| match k {
            0 => at_most[0],
            _ if at_most[k] < 0.5 => (at_most[k] - at_most[k - 1]).max(0.0),
            _ => (above[k - 1] - above[k]).max(0.0),
        };
        During { exactly: (0..count).map(exactly).collect(), above, excess }
    }
}
