//! Markovian streams merged, and split at random or by count. Each result is Markovian again.

use super::{Jump, Markov, binomial};

impl Markov {
    /// The phases of this stream change slowest.
    pub fn merged(&self, other: &Self) -> Self {
        let (width, mut jumps) = (other.order(), Vec::new());
        for jump in &self.jumps {
            jumps.extend((0..width).map(|at| Jump { from: jump.from * width + at, to: jump.to * width + at, ..*jump }));
        }
        for jump in &other.jumps {
            let firsts = (0..self.order()).map(|at| at * width);
            jumps.extend(firsts.map(|first| Jump { from: first + jump.from, to: first + jump.to, ..*jump }));
        }
        crate::numeric::sort_by(&mut jumps, &|a, b| a.from.cmp(&b.from));
        let shares = self.shares.iter().flat_map(|own| other.shares.iter().map(move |share| own * share)).collect();
        Self { jumps, shares }
    }

    /// Each customer stays with this probability.
    pub fn thinned(self, keep: f64) -> Self {
        if keep == 1.0 {
            return self;
        }
        let outcomes = |jump: Jump| {
            let (first, probabilities) = binomial(jump.customers as f64, keep);
            (first..).zip(probabilities).map(move |(customers, probability)| Jump {
                customers,
                rate: jump.rate * probability,
                ..jump
            })
        };
        let jumps = self.jumps.into_iter().flat_map(outcomes).filter(|jump| jump.customers > 0 || jump.from != jump.to);
        Self { jumps: jumps.collect(), shares: self.shares }
    }

    /// Each `every`th customer stays. The count begins at 0 in the first phase, and what it never meets is dropped.
    pub fn counted_off(self, every: usize) -> Self {
        if every == 1 {
            return self;
        }
        let (order, mut jumps) = (self.order(), Vec::new());
        for passed in 0..every {
            jumps.extend(self.jumps.iter().map(|jump| {
                let counted = passed + jump.customers;
                Jump {
                    from: passed * order + jump.from,
                    to: counted % every * order + jump.to,
                    customers: counted / every,
                    ..*jump
                }
            }));
        }
        let Self { mut jumps, mut shares } = Self::of_jumps(order * every, jumps);
        let numbers: Vec<usize> =
            (0..shares.len()).map(|phase| shares[..phase].iter().filter(|&&share| share > 0.0).count()).collect();
        jumps.retain(|jump| shares[jump.from] > 0.0 && shares[jump.to] > 0.0);
        jumps.iter_mut().for_each(|jump| (jump.from, jump.to) = (numbers[jump.from], numbers[jump.to]));
        shares.retain(|&share| share > 0.0);
        Self { jumps, shares }
    }
}
