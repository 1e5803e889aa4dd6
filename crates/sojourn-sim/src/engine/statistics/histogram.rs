//! Histograms of delays, binned by the bits of a float: 128 bins to each doubling, at any scale.

use sojourn_math::job::Parcel;
use sojourn_model::report::Estimate;

const BIN_BITS: u32 = 7;
const BINS_PER_PAGE: usize = 1 << BIN_BITS;
const EXPONENTS: usize = 2048;

/// Which slot of a list of counts each bin has. A page of slots is handed out when its doubling is first seen.
#[derive(Clone)]
pub(super) struct Bins {
    /// One more than each exponent's page; 0 if it has none.
    pages: Vec<u16>,
    /// The least and greatest value seen in each slot. An atom thus keeps its exact place.
    extremes: Vec<(f64, f64)>,
}

impl Bins {
    pub(super) fn new() -> Self {
        Self { pages: vec![0; EXPONENTS], extremes: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn count(&mut self, value: f64, counts: &mut Vec<u32>) {
        self.add(value, 1, counts);
    }

    /// Each bin that holds anything, by its least value, its count and its greatest value.
    pub(super) fn pack(&self, counts: &[u32], parcel: &mut Parcel) {
        let held = self.extremes.iter().zip(counts).filter(|bin| *bin.1 > 0);
        parcel.put_list(&mut held.flat_map(|(&(least, greatest), &count)| [least, count.into(), greatest]));
    }

    pub(super) fn unpack(&mut self, parcel: &mut Parcel, counts: &mut Vec<u32>) {
        for bin in parcel.take_list().chunks(3) {
            self.add(bin[0], bin[1] as u32, counts);
            self.add(bin[2], 0, counts);
        }
    }

    #[inline(always)]
    fn add(&mut self, value: f64, times: u32, counts: &mut Vec<u32>) {
        let bin = (value.abs().to_bits() >> (52 - BIN_BITS)) as usize;
        let page = &mut self.pages[bin / BINS_PER_PAGE];
        if *page == 0 {
            self.extremes.resize(self.extremes.len() + BINS_PER_PAGE, (f64::INFINITY, 0.0));
            *page = (self.extremes.len() / BINS_PER_PAGE) as u16;
        }
        let slot = usize::from(*page - 1) * BINS_PER_PAGE + bin % BINS_PER_PAGE;
        if slot >= counts.len() {
            counts.resize(self.extremes.len(), 0);
        }
        counts[slot] += times;
        let (least, greatest) = &mut self.extremes[slot];
        if value < *least {
            *least = value;
        }
        if value > *greatest {
            *greatest = value;
        }
    }

    /// Quantiles by Woodruff's method: the interval of the share above a quantile, read back through the
    /// pooled distribution. With `atoms`, a quantile may lie anywhere in its bin.
    ///
    /// Each batch has its `counts`. `margin` gives the half-width of a share from each batch's part and whole.
    pub(super) fn quantiles(
        &self,
        counts: &[&[u32]],
        margin: &dyn Fn(Vec<[f64; 2]>) -> f64,
        levels: &[f64],
        atoms: bool,
    ) -> Vec<Estimate> {
        let count_in = |batch: &[u32], slot: usize| batch.get(slot).map_or(0.0, |&n| f64::from(n));
        // For each bin that holds anything: its extremes, and each batch's count up to its end.
        let mut bins: Vec<((f64, f64), Vec<f64>)> = Vec::new();
        let mut so_far = vec![0.0; counts.len()];
        for (slot, extremes) in self.in_order() {
            if counts.iter().any(|batch| count_in(batch, slot) > 0.0) {
                so_far.iter_mut().zip(counts).for_each(|(sum, batch)| *sum += count_in(batch, slot));
                bins.push((extremes, so_far.clone()));
            }
        }
        let ends: Vec<f64> = bins.iter().map(|bin| bin.1.iter().sum()).collect();
        let Some(&total) = ends.last() else { return Vec::new() };
        // A value may be infinite.
        let width = |low: f64, high: f64| if low < high { high - low } else { 0.0 };
        let density = |bin: usize| match bins.get(bin) {
            Some(&((least, greatest), _)) => {
                (ends[bin] - if bin == 0 { 0.0 } else { ends[bin - 1] }) / width(least, greatest)
            }
            None => 0.0,
        };
        let locate = |level: f64| {
            let rank = level.clamp(0.0, 1.0) * total;
            let bin = ends.partition_point(|&end| end < rank);
            let start = if bin == 0 { 0.0 } else { ends[bin - 1] };
            let (least, greatest) = bins[bin].0;
            (bin, least + width(least, greatest) * (rank - start) / (ends[bin] - start))
        };
        let estimate = |&level: &f64| {
            let (bin, value) = locate(level);
            let rows = bins[bin].1.iter().zip(&so_far).map(|(below, all)| [*below, *all]);
            let margin = margin(rows.collect());
            let (low, high) = (locate(level - margin).1, locate(level + margin).1);
            let (least, greatest) = bins[bin].0;
            // Past the greatest value seen, the run says nothing of how far the tail goes.
            let is_open = level + margin > 1.0 && low < high;
            let half_width = if is_open { f64::INFINITY } else { width(low, high) / 2.0 };
            // Within a bin the values are taken as evenly spread, which they are not if its neighbours differ.
            let uneven = [bin.wrapping_sub(1), bin + 1].map(|beside| (density(beside) / density(bin) - 1.0).abs());
            let half_width = half_width + width(least, greatest) * (uneven[0].max(uneven[1]) / 4.0).min(0.5);
            Estimate { value, half_width: if atoms { half_width.max(width(least, greatest)) } else { half_width } }
        };
        levels.iter().map(estimate).collect()
    }

    /// The slots in rising order of value, each with its least and greatest value.
    fn in_order(&self) -> impl Iterator<Item = (usize, (f64, f64))> {
        let firsts = self.pages.iter().filter(|&&page| page > 0).map(|&page| usize::from(page - 1) * BINS_PER_PAGE);
        firsts.flat_map(|first| first..first + BINS_PER_PAGE).map(|slot| (slot, self.extremes[slot]))
    }
}
