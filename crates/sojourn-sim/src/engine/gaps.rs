//! The time to a source's next event, and how many customers that event brings.

use sojourn_math::distribution::{Arrivals, Count, RandomStream};

use super::Purpose;

/// Draws inter-arrival times and batch sizes.
pub(super) struct ArrivalStream {
    arrivals: Arrivals,
    stream: RandomStream,
    /// A Markovian stream's phase, or the place in a trace.
    position: usize,
    /// What the event that was last drawn brings, before any batch.
    bringing: usize,
    batch: Option<(Count, RandomStream)>,
}

impl ArrivalStream {
    pub(super) fn new(arrivals: Arrivals, batch: Option<Count>, seed: u64) -> Self {
        let mut stream = Purpose::Arrivals.stream(seed);
        let position = if let Arrivals::Markov { sampler, .. } = &arrivals { sampler.start(&mut stream) } else { 0 };
        Self {
            arrivals,
            stream,
            position,
            bringing: 1,
            batch: batch.map(|distribution| (distribution, Purpose::Batches.stream(seed))),
        }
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
            Arrivals::Renewal(distribution) => distribution.sample(&mut self.stream),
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
            Some((distribution, stream)) if self.bringing > 0 => distribution.sample(stream),
            _ => self.bringing,
        }
    }

    pub(super) fn has_phases(&self) -> bool {
        self.arrivals.stream().is_some()
    }
}
