//! The time to a source's next event, and how many customers that event brings.

use super::Chance;
use crate::law::{Arrivals, Count, Stream};

pub(super) struct Gaps {
    arrivals: Arrivals,
    stream: Stream,
    /// A Markovian stream's phase, or the place in a trace.
    position: usize,
    /// What the event that was last drawn brings, before any batch.
    bringing: usize,
    batch: Option<(Count, Stream)>,
}

impl Gaps {
    pub(super) fn new(arrivals: Arrivals, batch: Option<Count>, seed: u64) -> Self {
        let mut stream = Chance::Arrivals.stream(seed);
        let position = if let Arrivals::Markov { sampler, .. } = &arrivals { sampler.start(&mut stream) } else { 0 };
        Self { arrivals, stream, position, bringing: 1, batch: batch.map(|law| (law, Chance::Batches.stream(seed))) }
    }

    pub(super) fn arrivals(&self) -> &Arrivals {
        &self.arrivals
    }

    pub(super) fn has_batches(&self) -> bool {
        self.batch.is_some() || self.arrivals.has_batches()
    }

    #[inline(always)]
    pub(super) fn draw(&mut self) -> f64 {
        match &self.arrivals {
            Arrivals::Renewal(law) => law.sample(&mut self.stream),
            Arrivals::Markov { sampler, .. } => {
                let stay;
                (stay, (self.position, self.bringing)) = sampler.jump(self.position, &mut self.stream);
                stay
            }
            Arrivals::Trace { gaps, .. } => {
                let gap = gaps[self.position];
                self.position = (self.position + 1) % gaps.len();
                gap
            }
        }
    }

    /// The customers of the event that was last drawn. A change of phase or an empty batch has none.
    #[inline(always)]
    pub(super) fn customers(&mut self) -> usize {
        match &mut self.batch {
            Some((law, stream)) if self.bringing > 0 => law.sample(stream),
            _ => self.bringing,
        }
    }

    pub(super) fn has_phases(&self) -> bool {
        self.arrivals.stream().is_some()
    }
}
