//! Cuts a run into 32 to 63 batches of equal length, which doubles as the run goes on.

const FEWEST: u64 = 32;

/// Lengths are counted in units, each one batch of the run's first stage.
pub(crate) struct Batching {
    first_stage: u64,
    units_in_first_stage: u64,
    units_done: u64,
    units_per_batch: u64,
}

impl Batching {
    pub(crate) fn new(first_stage: u64) -> Self {
        let first_stage = first_stage.max(1);
        Self { first_stage, units_in_first_stage: FEWEST.min(first_stage), units_done: 0, units_per_batch: 1 }
    }

    fn arrivals_in(&self, units: u64) -> u64 {
        (u128::from(self.first_stage) * u128::from(units) / u128::from(self.units_in_first_stage)) as u64
    }

    pub(crate) fn counted(&self) -> u64 {
        self.arrivals_in(self.units_done)
    }

    /// The arrivals in the next batch, unless it would take the run past `total`.
    pub(crate) fn next(&mut self, total: u64) -> Option<u64> {
        let (start, end) = (self.counted(), self.arrivals_in(self.units_done + self.units_per_batch));
        (end <= total).then(|| {
            self.units_done += self.units_per_batch;
            end - start
        })
    }

    /// Whether the batches so far must now be merged in pairs. Those to come are then twice as long.
    pub(crate) fn doubles(&mut self) -> bool {
        let is_full = self.units_done == 2 * FEWEST * self.units_per_batch;
        self.units_per_batch <<= u32::from(is_full);
        is_full
    }
}
