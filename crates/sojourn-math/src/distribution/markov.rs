//! Streams that a small Markov chain drives: IPP, MMPP, MAP and BMAP, and any phase-type renewal stream.

use super::stream::{Choice, Jumps};
use super::{Count, Phases, RandomStream};
use crate::job::at_once;
use crate::numeric::band::Band;
use crate::numeric::matrix::{Matrix, dot};
use crate::numeric::reached;

/// A change of phase, or none, that brings some customers, or none.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub from: usize,
    pub to: usize,
    pub customers: usize,
    pub rate: f64,
}

/// A Markovian arrival process.
#[derive(Clone, Debug)]
pub struct Markov {
    /// In order of the phase that they leave.
    pub jumps: Vec<Jump>,
    /// The share of time in each phase.
    pub shares: Vec<f64>,
}

impl Markov {
    /// From D₀, D₁, …, of which D₀'s diagonal is not read. Phases that are left for good are dropped.
    /// If there are several closed classes, the refusal gives a phase of each of two.
    pub fn new(matrices: &[Matrix]) -> Result<Self, [usize; 2]> {
        let order = matrices[0].rows();
        let all = matrices[1..].iter().fold(matrices[0].clone(), Matrix::plus);
        let spread = |start: usize, leads: &dyn Fn(usize, usize) -> bool| {
            reached((0..order).map(|i| i == start).collect(), leads)
        };
        let (onward, back) = (|i| spread(i, &|i, j| all[(i, j)] > 0.0), |i| spread(i, &|i, j| all[(j, i)] > 0.0));
        let recurrent_after = |mut phase: usize| loop {
            let (ahead, returns) = (onward(phase), back(phase));
            match (0..order).rev().find(|&i| ahead[i] && !returns[i]) {
                Some(further) => phase = further,
                None => return phase,
            }
        };
        let recurrent = recurrent_after(0);
        if let Some(apart) = back(recurrent).iter().position(|leads| !leads) {
            return Err([recurrent, recurrent_after(apart)]);
        }
        let kept = onward(recurrent);
        let numbers: Vec<usize> = (0..=order).map(|phase| kept[..phase].iter().filter(|&&kept| kept).count()).collect();
        let mut jumps = Vec::new();
        for (customers, matrix) in matrices.iter().enumerate() {
            let used = matrix.nonzero().filter(|&(i, j, _)| kept[i] && (customers > 0 || i != j));
            jumps.extend(used.map(|(i, j, rate)| Jump { from: numbers[i], to: numbers[j], customers, rate }));
        }
        crate::numeric::sort_by(&mut jumps, &|a, b| a.from.cmp(&b.from));
        Ok(Self::of_jumps(numbers[order], jumps))
    }

    pub(super) fn of_jumps(order: usize, jumps: Vec<Jump>) -> Self {
        let mut band = Band::new(order, order - 1, order - 1);
        jumps.iter().for_each(|jump| band.add(jump.from, jump.to, jump.rate));
        Self { shares: at_once(async |meter| band.eliminate(meter).await).stationary(), jumps }
    }

    pub fn renewal(gaps: &Phases) -> Self {
        let mut jumps = Vec::new();
        for from in 0..gaps.len() {
            for (to, (&change, &start)) in gaps.moves.row(from).iter().zip(&gaps.initial).enumerate() {
                let both = [(0, change), (1, gaps.exits[from] * start)].map(|(customers, rate)| Jump {
                    from,
                    to,
                    customers,
                    rate,
                });
                jumps.extend(both.into_iter().filter(|jump| jump.rate > 0.0));
            }
        }
        Self::of_jumps(gaps.len(), jumps)
    }

    /// Each arrival becomes a batch. A distribution without end is cut where less than `cut` is left.
    pub fn in_batches(&self, batch: &Count, cut: f64) -> Self {
        let (sizes, mut jumps) = (batch.masses(cut), Vec::new());
        for &jump in &self.jumps {
            let sized = sizes.iter().enumerate().map(|(customers, probability)| Jump {
                customers,
                rate: jump.rate * probability,
                ..jump
            });
            match jump.customers {
                0 => jumps.push(jump),
                _ => jumps.extend(sized.filter(|jump| jump.rate > 0.0 && (jump.customers > 0 || jump.from != jump.to))),
            }
        }
        Self { jumps, shares: self.shares.clone() }
    }

    pub fn faster(mut self, factor: f64) -> Self {
        self.jumps.iter_mut().for_each(|jump| jump.rate *= factor);
        self
    }

    pub fn order(&self) -> usize {
        self.shares.len()
    }

    /// For each phase, the sum of its jumps' rates, each times a weight.
    pub fn by_phase(&self, weight: &dyn Fn(&Jump) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.order()];
        self.jumps.iter().for_each(|jump| sums[jump.from] += jump.rate * weight(jump));
        sums
    }

    /// Customers per unit time.
    pub fn rate(&self) -> f64 {
        dot(&self.shares, &self.by_phase(&|jump| jump.customers as f64))
    }

    /// The variance over the mean of the customers in a long window. It is 1 for a Poisson stream.
    pub fn dispersion(&self) -> f64 {
        let (order, rate) = (self.order(), self.rate());
        // The customers beyond the mean that are due from each phase until the stream is next in the first.
        let (mut moves, mut exits) = (Matrix::zeros(order, order), vec![0.0; order]);
        for jump in self.jumps.iter().filter(|jump| jump.from > 0) {
            *(if jump.to == 0 { &mut exits[jump.from] } else { &mut moves[(jump.from, jump.to)] }) += jump.rate;
        }
        exits[0] = 1.0;
        let mut surplus: Vec<f64> = self.by_phase(&|jump| jump.customers as f64).iter().map(|own| own - rate).collect();
        surplus[0] = 0.0;
        let due = at_once(async |meter| moves.occupancy(exits, meter).await).before(&surplus);
        let usual = dot(&self.shares, &due);
        let spread = |jump: &Jump| jump.customers as f64 * (jump.customers as f64 + 2.0 * (due[jump.to] - usual));
        dot(&self.shares, &self.by_phase(&spread)) / rate
    }

    pub fn largest_batch(&self) -> usize {
        self.jumps.iter().map(|jump| jump.customers).max().unwrap_or(0)
    }

    /// The longest mean stay in one phase, which is about how long the stream remembers.
    pub fn longest_stay(&self) -> f64 {
        let leaving = self.by_phase(&|jump| f64::from(jump.from != jump.to));
        leaving.into_iter().filter(|&rate| rate > 0.0).map(f64::recip).fold(0.0, f64::max)
    }

    pub fn sampler(&self) -> Sampler {
        let marked = self.jumps.iter().map(|jump| (jump.from, (jump.to, jump.customers), jump.rate));
        Sampler { start: Choice::new(self.shares.iter().copied()), jumps: Jumps::new(self.order(), marked) }
    }
}

/// Draws the jumps of a Markovian arrival process.
#[derive(Debug)]
pub struct Sampler {
    start: Choice,
    jumps: Jumps<(usize, usize)>,
}

impl Sampler {
    /// A phase as a random instant finds it.
    pub fn start(&self, stream: &mut RandomStream) -> usize {
        self.start.draw(stream)
    }

    /// The time until the next jump from `phase`; the phase after it, and the customers that it brings.
    pub fn jump(&self, phase: usize, stream: &mut RandomStream) -> (f64, (usize, usize)) {
        self.jumps.draw(phase, stream)
    }
}
