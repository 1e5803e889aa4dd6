//! Random streams. Each source of chance has its own, so two what-ifs differ by the change and not by luck.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(crate) struct Stream(pub(super) Xoshiro256PlusPlus);

impl Stream {
    /// Stream `number` of a seed below 2⁵³. Seeding scrambles the pair, so neighbours are unrelated.
    pub(crate) fn new(seed: u64, number: u16) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed ^ (u64::from(number) << 53)))
    }

    pub(super) fn chance(&mut self, probability: f64) -> bool {
        self.0.random::<f64>() < probability
    }

    /// One of 0 to `count` − 1. Drawn as a `u32`, because a `usize` draws differently in wasm.
    pub(crate) fn pick(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }
}
