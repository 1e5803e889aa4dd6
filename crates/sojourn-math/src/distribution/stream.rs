//! Random streams. Each source of probability has its own, so two what-ifs differ by the change and not by luck.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution as _, Exp1};

/// With the generator goes the place in a trace of times, which are taken in turn and not drawn.
pub struct RandomStream(pub(super) Xoshiro256PlusPlus, usize);

impl RandomStream {
    /// Stream `number` of a seed below 2⁵³. Seeding scrambles the pair, so neighbours are unrelated.
    pub fn new(seed: u64, number: u16) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed ^ (u64::from(number) << 53)), 0)
    }

    pub(super) fn in_turn(&mut self, times: &[f64]) -> f64 {
        self.1 = self.1 % times.len() + 1;
        times[self.1 - 1]
    }

    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// With a mean of 1.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        Exp1.sample(&mut self.0)
    }

    #[inline]
    pub fn probability(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// One of 0 to `count` − 1. Drawn as a `u32`, because a `usize` draws differently in wasm.
    #[inline]
    pub fn pick(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }
}

/// One of several, by weight.
#[derive(Debug)]
pub struct Choice {
    /// The sum of each weight and all before it.
    running: Vec<f64>,
}

impl Choice {
    pub fn new(weights: impl Iterator<Item = f64>) -> Self {
        let mut running: Vec<f64> = weights.collect();
        (1..running.len()).for_each(|i| running[i] += running[i - 1]);
        Self { running }
    }

    /// The sum of the first `count` weights.
    pub(super) fn before(&self, count: usize) -> f64 {
        self.running[..count].last().copied().unwrap_or(0.0)
    }

    #[inline]
    pub fn draw(&self, stream: &mut RandomStream) -> usize {
        let last = self.running.len() - 1;
        if last == 0 {
            return 0;
        }
        let point = stream.uniform() * self.running[last];
        self.running[..last].partition_point(|&sum| sum <= point)
    }
}

/// The ways out of each phase of a Markov chain, each with a mark that says where it leads.
#[derive(Debug)]
pub(super) struct Jumps<M>(Vec<(f64, Choice, Vec<M>)>);

impl<M: Copy> Jumps<M> {
    /// From the phase, mark and rate of each jump.
    pub(super) fn new(phases: usize, jumps: impl Iterator<Item = (usize, M, f64)>) -> Self {
        let mut ways = vec![Vec::new(); phases];
        jumps.filter(|jump| jump.2 > 0.0).for_each(|(from, mark, rate)| ways[from].push((mark, rate)));
        let table = |ways: Vec<(M, f64)>| {
            let choice = Choice::new(ways.iter().map(|way| way.1));
            (choice.before(ways.len()).recip(), choice, ways.iter().map(|way| way.0).collect())
        };
        Self(ways.into_iter().map(table).collect())
    }

    /// The stay in a phase, and the mark of the jump that ends it.
    pub(super) fn draw(&self, phase: usize, stream: &mut RandomStream) -> (f64, M) {
        let ((mean_stay, choice, marks), stays): (_, f64) = (&self.0[phase], Exp1.sample(&mut stream.0));
        (mean_stay * stays, marks[choice.draw(stream)])
    }
}
