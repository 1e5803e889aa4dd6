//! Subtraction-free elimination (Grassmann, Taksar and Heyman) on a banded matrix of rates.
//!
//! States are removed from the last to the first. Removing k reroutes each rate i → k over k's ways out:
//! qᵢⱼ += qᵢₖqₖⱼ/sₖ, with sₖ the sum of those ways. The diagonal is never stored or read, so stiff chains
//! and rare states keep their relative accuracy. The band does not grow: O(states × lower × upper).

use crate::error::Result;
use crate::job::Meter;

/// Rates between states at most `lower` below and `upper` above each other, and out of the set.
pub(crate) struct Band {
    lower: usize,
    upper: usize,
    rates: Vec<f64>,
    exits: Vec<f64>,
}

/// A band after elimination, ready for any number of right-hand sides.
pub(crate) struct Eliminated {
    band: Band,
    /// sₖ.
    outflows: Vec<f64>,
}

const ROWS_PER_PAYMENT: usize = 256;

impl Band {
    pub(crate) fn new(states: usize, lower: usize, upper: usize) -> Self {
        Self { lower, upper, rates: vec![0.0; states * (lower + upper + 1)], exits: vec![0.0; states] }
    }

    pub(crate) fn add(&mut self, from: usize, to: usize, rate: f64) {
        let at = self.index(from, to);
        self.rates[at] += rate;
    }

    /// Adds a rate that leads out of the set for good.
    pub(crate) fn add_exit(&mut self, from: usize, rate: f64) {
        self.exits[from] += rate;
    }

    fn index(&self, from: usize, to: usize) -> usize {
        from * (self.lower + self.upper) + self.lower + to
    }

    /// Every state but the first needs a way out of the set, or to an earlier state.
    pub(crate) async fn eliminate(mut self, meter: &Meter) -> Result<Eliminated> {
        let mut outflows = vec![0.0; self.exits.len()];
        for k in (0..outflows.len()).rev() {
            if k % ROWS_PER_PAYMENT == 0 {
                meter.spend(ROWS_PER_PAYMENT * (self.lower + 1) * (self.upper + 1)).await?;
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
            let share = self.rates[self.index(i, k)] / outflow;
            if share > 0.0 {
                let target = self.index(i, first);
                let (earlier, own) = self.rates.split_at_mut(row);
                earlier[target..target + width].iter_mut().zip(&own[..width]).for_each(|(to, by)| *to += share * by);
                self.exits[i] += share * self.exits[k];
            }
        }
        outflow
    }
}

impl Eliminated {
    /// The stationary law of a chain without exits, in which every state leads to the first.
    pub(crate) fn stationary(&self) -> Vec<f64> {
        let band = &self.band;
        let mut law = vec![1.0; self.outflows.len()];
        // Entries before this have been scaled down to 0, and need no more scaling.
        let mut live = 0;
        for k in 1..law.len() {
            let inflow: f64 = (k.saturating_sub(band.upper)..k).map(|i| law[i] * band.rates[band.index(i, k)]).sum();
            law[k] = inflow / self.outflows[k];
            if law[k] > 1e20 {
                let scale = law[k];
                law[live..=k].iter_mut().for_each(|x| *x /= scale);
                live += law[live..].iter().take_while(|&&x| x == 0.0).count();
            }
        }
        let total: f64 = law.iter().sum();
        law.iter().map(|x| x / total).collect()
    }

    /// The mean total earned before leaving the set, from each state, when state i earns `rates[i]` ≥ 0.
    pub(crate) fn earned(&self, mut rates: Vec<f64>) -> Vec<f64> {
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
    pub(crate) fn passage_moments(&self) -> (Vec<f64>, Vec<f64>) {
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
        let law = run(async |meter| band.eliminate(&meter).await).stationary();
        assert!((law[100] / 9e-101 - 1.0).abs() < 1e-13);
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
