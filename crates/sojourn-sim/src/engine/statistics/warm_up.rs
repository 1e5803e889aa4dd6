//! Detects the end of the start-up transient by the marginal standard error rule (MSER).
//!
//! The warm-up is cut into blocks. MSER finds how many to drop so that the rest has the least standard
//! error. If that is more than half, the mean is still drifting, and the warm-up doubles.

use sojourn_math::numeric::square;

const BLOCKS: usize = 40;

/// The block means of the warm-up so far.
pub(crate) struct WarmUp {
    /// The mean number present in each block.
    means: Vec<f64>,
    block: u64,
    longest: u64,
}

impl WarmUp {
    pub(crate) fn new(customers: u64, longest: u64) -> Self {
        let shortest = (customers / 20).clamp(400, 100_000);
        Self { means: Vec::new(), block: shortest / BLOCKS as u64, longest }
    }

    /// For a run that counts whole cycles in place of arrivals, and is long enough to spare some.
    pub(crate) fn of_cycles(cycles: u64) -> Option<Self> {
        let block = (cycles / 20 / BLOCKS as u64).max(1);
        (cycles >= 4 * BLOCKS as u64).then_some(Self { means: Vec::new(), block, longest: 2 * cycles })
    }

    pub(crate) fn arrivals(&self) -> u64 {
        self.block * self.means.len() as u64
    }

    /// How many arrivals to run next, or `None` when the warm-up is over.
    pub(crate) fn next_block(&mut self) -> Option<u64> {
        if self.means.len() == BLOCKS {
            if 2 * self.arrivals() > self.longest || self.has_settled() {
                return None;
            }
            self.means = self.means.chunks(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
            self.block *= 2;
        }
        Some(self.block)
    }

    /// A block of simultaneous arrivals has no mean, and takes that of the block before it.
    pub(crate) fn record(&mut self, mean_present: f64) {
        let previous = self.means.last().copied().unwrap_or(0.0);
        self.means.push(if mean_present.is_nan() { previous } else { mean_present });
    }

    fn has_settled(&self) -> bool {
        let error = |dropped: usize| {
            let rest = &self.means[dropped..];
            let mean = rest.iter().sum::<f64>() / rest.len() as f64;
            rest.iter().map(|x| square(x - mean)).sum::<f64>() / square(rest.len() as f64)
        };
        let least = |range: std::ops::Range<usize>| range.map(error).fold(f64::INFINITY, f64::min);
        // The last few blocks alone always look calm, so they are no candidate.
        least(0..BLOCKS / 2) <= least(BLOCKS / 2..BLOCKS - 8)
    }
}
