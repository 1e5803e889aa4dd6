//! The distribution of any chain at a given time, and what it has earned by then.
//!
//! In continuous time the chain is uniformized: it jumps at the pace Λ of its fastest state, and the distribution is a
//! Poisson mixture of the distributions after each jump. A small chain crosses a long time by squaring instead, so
//! stiffness costs only its logarithm. Nothing is subtracted.

use super::graph::Graph;
use crate::error::{Error, Result};
use crate::job::Meter;
use crate::limits;
use crate::numeric::matrix::{Matrix, add_scaled, dot};
use crate::numeric::poisson::Weights;
use crate::numeric::sums_from_each;

/// Past this many transition visits, it pays to look whether the distribution has settled.
const LONG: f64 = 2e8;
/// The distance from the long-run distribution, summed over states, at which a distribution counts as having reached it.
const SETTLED: f64 = 1e-9;

/// The distribution at one time, and the rewards accumulated until then.
#[derive(Clone)]
pub struct Moment {
    pub distribution: Vec<f64>,
    /// Of each reward, so far.
    pub earned: Vec<f64>,
}

/// Computes a chain's transient distribution by uniformization.
pub struct Uniformization<'a> {
    graph: &'a Graph,
    /// What each reward earns per unit time in each state.
    rewards: &'a [Vec<f64>],
    /// The long-run distribution, if the course may end there once it is near.
    limit: Option<&'a [f64]>,
    is_discrete: bool,
    pace: f64,
    stays: Vec<f64>,
    /// From each state over 2ⁱ/Λ: the distribution, and the earnings.
    squares: Vec<[Matrix; 2]>,
}

impl<'a> Uniformization<'a> {
    /// A chain in discrete time gives each state's probability of staying put.
    pub fn new(graph: &'a Graph, stays: Option<&[f64]>, rewards: &'a [Vec<f64>], limit: Option<&'a [f64]>) -> Self {
        let (outflows, is_discrete) = (graph.outflows(), stays.is_some());
        let pace = if is_discrete { 1.0 } else { outflows.iter().copied().fold(1e-100, f64::max) };
        let stays =
            stays.map_or_else(|| outflows.iter().map(|outflow| 1.0 - outflow / pace).collect(), <[f64]>::to_vec);
        Self { graph, rewards, limit, is_discrete, pace, stays, squares: Vec::new() }
    }

    pub fn starting(&self, distribution: Vec<f64>) -> Moment {
        Moment { distribution, earned: vec![0.0; self.rewards.len()] }
    }

    /// The mean time of one jump.
    pub fn tick(&self) -> f64 {
        self.pace.recip()
    }

    pub async fn advance(&mut self, moment: &mut Moment, time: f64, meter: &Meter) -> Result<()> {
        let (mut jumps, count, size) = (time * self.pace, self.graph.len() as f64, self.graph.size() as f64);
        let squares = libm::log2(jumps.max(1.0)).floor() + 1.0;
        let first = if self.squares.is_empty() { 30.0 * count * size } else { 0.0 };
        let squaring = first + count * count * (squares + count / 4.0 * (squares - self.squares.len() as f64).max(0.0));
        let numbers = squares * count * (count + self.rewards.len() as f64);
        if self.graph.len() <= limits::SQUARED_STATES && numbers <= limits::BAND_ENTRIES && squaring < jumps * size {
            return self.leap(moment, jumps, meter).await;
        }
        let is_too_long = jumps * size > limits::TRANSIENT_VISITS;
        let mut tried = 0.0;
        while let Some(limit) = self.limit.filter(|_| jumps * size > LONG && (tried < LONG || !is_too_long)) {
            if moment.distribution.iter().zip(limit).map(|(now, last)| (now - last).abs()).sum::<f64>() < SETTLED {
                moment.distribution.copy_from_slice(limit);
                self.earn(moment, jumps / self.pace, limit);
                return Ok(());
            }
            let part = jumps.min((LONG / 8.0 / size).ceil().max(1000.0));
            self.walk(moment, part, &meter.span(0..0, 1)).await?;
            (jumps, tried) = (jumps - part, tried + part * size);
        }
        if is_too_long {
            let cause = format!(
                "Following the chain for so long takes more than {:e} visits to its transitions. Ask for an earlier time.",
                limits::TRANSIENT_VISITS
            );
            return Err(Error::too_large("model", cause));
        }
        self.walk(moment, jumps, meter).await
    }

    fn earn(&self, moment: &mut Moment, time: f64, shares: &[f64]) {
        moment.earned.iter_mut().zip(self.rewards).for_each(|(earned, reward)| *earned += time * dot(shares, reward));
    }

    /// Moves on jump by jump, for a time in which `jumps` are due.
    async fn walk(&self, moment: &mut Moment, jumps: f64, meter: &Meter) -> Result<()> {
        let Weights { first, mut weights } = match self.is_discrete {
            true => Weights { first: jumps as usize, weights: vec![1.0] },
            // Far to the left, since a small tail is made of the runs with few jumps.
            false => Weights::new(jumps, 37.0),
        };
        let least = 1e-25 * libm::pow(jumps.min(1.0), 8.0);
        weights.truncate(weights.iter().rposition(|&weight| weight > least).map_or(1, |last| last + 1));
        let (from_each, last) = (sums_from_each(weights.iter().copied()), first + weights.len() - 1);
        let [mut mixed, mut spent, mut next] = [(); 3].map(|()| vec![0.0; self.graph.len()]);
        let distribution = &mut moment.distribution;
        for jump in 0..=last {
            add_scaled(&mut mixed, jump.checked_sub(first).map_or(0.0, |at| weights[at]), distribution);
            if jump == last {
                break;
            }
            meter.spend(1 + self.graph.size() / 2).await?;
            meter.reach(jump as f64 / last as f64);
            if !self.rewards.is_empty() {
                add_scaled(&mut spent, from_each[(jump + 1).saturating_sub(first)], distribution);
            }
            for (from, held) in distribution.iter_mut().enumerate() {
                if let mass @ 1e-300.. = std::mem::take(held) {
                    next[from] += mass * self.stays[from];
                    self.graph.arcs(from).for_each(|(to, rate)| next[to] += mass / self.pace * rate);
                }
            }
            std::mem::swap(distribution, &mut next);
        }
        let total: f64 = mixed.iter().sum();
        *distribution = mixed.iter().map(|mass| mass / total).collect();
        self.earn(moment, self.pace.recip(), &spent);
        Ok(())
    }

    /// Moves on by one square for each binary digit of `jumps`.
    async fn leap(&mut self, moment: &mut Moment, jumps: f64, meter: &Meter) -> Result<()> {
        let (meter, mut whole) = (&meter.span(0..0, 1), jumps.floor());
        self.walk(moment, jumps - whole, meter).await?;
        for digit in 0.. {
            if whole == 0.0 {
                break;
            }
            if digit == self.squares.len() {
                let square = self.next_square(meter).await?;
                self.squares.push(square);
            }
            if whole % 2.0 == 1.0 {
                meter.spend(1 + moment.distribution.len() * moment.distribution.len() / 8).await?;
                let [distributions, earnings] = &self.squares[digit];
                add_scaled(&mut moment.earned, 1.0, &earnings.after(&moment.distribution));
                moment.distribution = distributions.after(&moment.distribution);
            }
            whole = (whole / 2.0).floor();
        }
        Ok(())
    }

    async fn next_square(&self, meter: &Meter) -> Result<[Matrix; 2]> {
        let count = self.graph.len();
        let (mut distributions, mut earnings) =
            (Matrix::identity(count), Matrix::zeros(count, self.rewards.len().max(1)));
        match self.squares.last() {
            Some([half, earned]) => {
                distributions = half.times(half, meter).await?.stochastic();
                for state in 0..count {
                    earnings.row_mut(state).copy_from_slice(&earned.after(half.row(state)));
                }
                earnings = earnings.plus(earned);
            }
            None => {
                for state in 0..count {
                    let mut moment = self.starting(distributions.row(state).to_vec());
                    self.walk(&mut moment, 1.0, meter).await?;
                    distributions.row_mut(state).copy_from_slice(&moment.distribution);
                    add_scaled(earnings.row_mut(state), 1.0, &moment.earned);
                }
            }
        }
        Ok([distributions, earnings])
    }
}
