//! Subtraction-free elimination (Grassmann, Taksar and Heyman) on a banded matrix of rates.
//!
//! States are removed from the last to the first. Removing k reroutes each rate i → k over k's ways out:
//! qᵢⱼ += qᵢₖqₖⱼ/sₖ, with sₖ the sum of those ways. The diagonal is never stored or read, so stiff chains
//! and rare states keep their relative accuracy. The band does not grow: O(states × lower × upper).

use super::matrix::{PRODUCTS_PER_STEP, add_scaled};
use crate::error::Result;
use crate::job::Meter;
use crate::limits;

/// Rates between states at most `lower` below and `upper` above each other, and out of the set.
pub struct Band {
    lower: usize,
    upper: usize,
    rates: Vec<f64>,
    exits: Vec<f64>,
}

/// A band after elimination, ready for any number of right-hand sides.
pub struct Eliminated {
    band: Band,
    /// sₖ.
    outflows: Vec<f64>,
}

/// A state with less than this to earlier states is the first of a closed class.
const NO_WAY_OUT: f64 = 1e-280;

impl Band {
    pub fn new(states: usize, lower: usize, upper: usize) -> Self {
        Self { lower, upper, rates: vec![0.0; states * (lower + upper + 1)], exits: vec![0.0; states] }
    }

    pub fn add(&mut self, from: usize, to: usize, rate: f64) {
        let at = self.index(from, to);
        self.rates[at] += rate;
    }

    /// Adds a rate that leads out of the set for good.
    pub fn add_exit(&mut self, from: usize, rate: f64) {
        self.exits[from] += rate;
    }

    fn index(&self, from: usize, to: usize) -> usize {
        from * (self.lower + self.upper) + self.lower + to
    }

    /// Whether a band of this shape is within the limits on memory and work.
    pub fn fits(states: f64, lower: f64, upper: f64) -> bool {
        states * (lower + upper + 1.0) <= limits::BAND_ENTRIES && states * lower * upper <= limits::BAND_WORK
    }

    pub async fn eliminate(mut self, meter: &Meter) -> Result<Eliminated> {
        let mut outflows = vec![0.0; self.exits.len()];
        let row_cost = (self.upper + 1) * (2 + self.lower / PRODUCTS_PER_STEP);
        let (states, rows_per_payment) = (outflows.len(), 1 + 4096 / row_cost);
        for k in (0..states).rev() {
            if k % rows_per_payment == 0 {
                meter.spend(rows_per_payment * row_cost).await?;
                meter.reach(1.0 - k as f64 / states as f64);
            }
            outflows[k] = self.remove(k);
        }
        Ok(Eliminated { band: self, outflows })
    }

    fn remove(&mut self, k: usize) -> f64 {
        let first = k.saturating_sub(self.lower);
        let (row, width) = (self.index(k, first), k - first);
        let outflow = self.exits[k] + self.rates[row..row + width].iter().sum::<f64>();
        for i in k.saturating_sub(self.upper)..k {
            let rate = self.rates[self.index(i, k)];
            if outflow < NO_WAY_OUT {
                self.exits[i] += rate;
            } else if rate > 0.0 {
                let (share, target) = (rate / outflow, self.index(i, first));
                let (earlier, own) = self.rates.split_at_mut(row);
                add_scaled(&mut earlier[target..target + width], share, &own[..width]);
                self.exits[i] += share * self.exits[k];
            }
        }
        outflow
    }
}

impl Eliminated {
    fn inflow(&self, distribution: &[f64], k: usize) -> f64 {
        let band = &self.band;
        (k.saturating_sub(band.upper)..k).map(|i| distribution[i] * band.rates[band.index(i, k)]).sum()
    }

    /// The long-run distribution of a chain without exits that starts in its first state. Each closed class is
    /// weighted by the probability of ending in it.
    pub fn stationary(&self) -> Vec<f64> {
        if self.outflows[0] < NO_WAY_OUT {
            return self.within_class(0);
        }
        let (mut distribution, mut times) = (vec![0.0; self.outflows.len()], vec![0.0; self.outflows.len()]);
        for (k, &outflow) in self.outflows.iter().enumerate() {
            let entries = if k == 0 { 1.0 } else { self.inflow(&times, k) };
            if outflow >= NO_WAY_OUT {
                times[k] = entries / outflow;
            } else if entries > 0.0 {
                add_scaled(&mut distribution, entries, &self.within_class(k));
            }
        }
        distribution
    }

    /// How many sets of states the chain never leaves, or leaves at a rate too small to hold.
    pub fn closed_classes(&self) -> usize {
        self.outflows.iter().filter(|&&outflow| outflow < NO_WAY_OUT).count()
    }

    /// Each entry has a power of two of its own, so the distribution may fall and rise again by more than the doubles span.
    fn within_class(&self, first: usize) -> Vec<f64> {
        let (mut distribution, mut powers) = (vec![0.0; self.outflows.len()], vec![0_i64; self.outflows.len()]);
        let mut power = 0;
        distribution[first] = 1.0;
        for k in first + 1..distribution.len() {
            distribution[k] =
                if self.outflows[k] < NO_WAY_OUT { 0.0 } else { self.inflow(&distribution, k) / self.outflows[k] };
            powers[k] = power;
            if !(1e-20..1e20).contains(&distribution[k]) {
                let read_again = (k + 1).saturating_sub(self.band.upper.max(1))..k + 1;
                let (_, excess) = libm::frexp(distribution[read_again.clone()].iter().copied().fold(0.0, f64::max));
                power += i64::from(excess);
                read_again.for_each(|i| (distribution[i], powers[i]) = (libm::ldexp(distribution[i], -excess), power));
            }
        }
        let top = distribution
            .iter()
            .zip(&powers)
            .filter(|entry| *entry.0 > 0.0)
            .map(|(x, power)| power + i64::from(libm::ilogb(*x)))
            .max();
        distribution
            .iter_mut()
            .zip(&powers)
            .for_each(|(x, power)| *x = libm::ldexp(*x, (power - top.unwrap_or(0)).clamp(-3000, 3000) as i32));
        let total: f64 = distribution.iter().sum();
        distribution.iter().map(|x| x / total).collect()
    }

    /// The mean time in each state before leaving the set, from a start with these probabilities.
    pub fn visits(&self, mut entries: Vec<f64>) -> Vec<f64> {
        let band = &self.band;
        for k in (0..entries.len()).rev() {
            let (first, time) = (k.saturating_sub(band.lower), entries[k] / self.outflows[k]);
            add_scaled(&mut entries[first..k], time, &band.rates[band.index(k, first)..]);
        }
        for k in 0..entries.len() {
            entries[k] = (entries[k] + self.inflow(&entries, k)) / self.outflows[k];
        }
        entries
    }

    /// The mean total earned before leaving the set, from each state, when state i earns `rates[i]` ≥ 0.
    pub fn earned(&self, mut rates: Vec<f64>) -> Vec<f64> {
        let band = &self.band;
        for k in (0..rates.len()).rev() {
            rates[k] /= self.outflows[k];
            for i in k.saturating_sub(band.upper)..k {
                rates[i] += band.rates[band.index(i, k)] * rates[k];
            }
        }
        for k in 0..rates.len() {
            let onward: f64 = (k.saturating_sub(band.lower)..k).map(|j| band.rates[band.index(k, j)] * rates[j]).sum();
            rates[k] += onward / self.outflows[k];
        }
        rates
    }

    /// The first and second moments of the time to leave the set, from each state.
    pub fn passage_moments(&self) -> (Vec<f64>, Vec<f64>) {
        let first = self.earned(vec![1.0; self.outflows.len()]);
        let second = self.earned(first.iter().map(|mean| 2.0 * mean).collect());
        (first, second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::run;

    #[test]
    fn a_rare_state_keeps_its_digits() {
        // M/M/1/100 at load 0.1: the last state has 0.9 × 1e-100.
        let mut band = Band::new(101, 1, 1);
        for n in 0..100 {
            band.add(n, n + 1, 0.1);
            band.add(n + 1, n, 1.0);
        }
        let distribution = run(async |meter| band.eliminate(&meter).await).stationary();
        assert!((distribution[100] / 9e-101 - 1.0).abs() < 1e-13);
    }

    #[test]
    fn closed_classes_are_weighted_by_the_probability_of_ending_in_them() {
        // From 0, the pair 1 and 3 is entered three times as often as 2. Nothing leads to 4.
        let mut band = Band::new(5, 4, 4);
        for (from, to, rate) in [(0, 3, 3.0), (0, 2, 1.0), (1, 3, 2.0), (3, 1, 1.0)] {
            band.add(from, to, rate);
        }
        let distribution = run(async |meter| band.eliminate(&meter).await).stationary();
        assert!(
            distribution.iter().zip([0.0, 0.25, 0.25, 0.5, 0.0]).all(|(found, exact)| (found - exact).abs() < 1e-15)
        );
    }

    #[test]
    fn a_fair_gambler_plays_for_stake_times_remainder() {
        // From a stake of i out of 10, a game of fair unit bets lasts i(10 − i) rounds.
        let mut band = Band::new(9, 1, 1);
        for i in 0..8 {
            band.add(i, i + 1, 0.5);
            band.add(i + 1, i, 0.5);
        }
        band.add_exit(0, 0.5);
        band.add_exit(8, 0.5);
        let (means, _) = run(async |meter| band.eliminate(&meter).await).passage_moments();
        for (stake, mean) in (1..10).zip(means) {
            assert!((mean - f64::from(stake * (10 - stake))).abs() < 1e-12);
        }
    }
}
