//! A batch that was tallied on another core.

use sojourn_math::job::Parcel;

use super::tally::{Batch, Tally};

impl Tally {
    /// The next completion follows none, so that the batches of independent runs owe nothing to each other.
    pub fn forget(&mut self) {
        self.since_completion = 0.0;
        self.parts.iter_mut().for_each(|part| part.tally.forget());
    }

    /// `batch` is the only one that this tally has closed.
    pub fn pack(&self, mut batch: Batch, parcel: &mut Parcel) {
        batch.sums.fields().into_iter().for_each(|sum| parcel.put(*sum));
        parcel.put(batch.fewest as f64);
        parcel.put_list(&mut batch.time_with.into_iter());
        for counts in batch.passed.iter().chain(&batch.wholes) {
            parcel.put_list(&mut counts.iter().map(|&count| count.into()));
        }
        self.bins.iter().flatten().zip(&batch.counts).for_each(|(bins, counts)| bins.pack(counts, parcel));
        self.parts.iter().zip(batch.parts).for_each(|(part, batch)| part.tally.pack(batch, parcel));
    }

    /// The batch as this tally would have closed it.
    pub fn unpack(&mut self, parcel: &mut Parcel) -> Batch {
        let mut batch = Batch::default();
        batch.sums.fields().into_iter().for_each(|sum| *sum = parcel.take());
        (batch.fewest, batch.time_with) = (parcel.take_count(), parcel.take_list().to_vec());
        for counts in batch.passed.iter_mut().chain(&mut batch.wholes) {
            counts.extend(parcel.take_list().iter().map(|&count| count as u32));
        }
        self.bins.iter_mut().flatten().zip(&mut batch.counts).for_each(|(bins, counts)| bins.unpack(parcel, counts));
        self.parts.iter_mut().for_each(|part| batch.parts.push(part.tally.unpack(parcel)));
        batch
    }
}
