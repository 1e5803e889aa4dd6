//! Histograms of delays, binned by the bits of a float: 128 bins to each doubling, at any scale.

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
        counts[slot] += 1;
        let (least, greatest) = &mut self.extremes[slot];
        if value < *least {
            *least = value;
        }
        if value > *greatest {
            *greatest = value;
        }
    }

    /// The slots in rising order of value, each with its least and greatest value.
    pub(super) fn in_order(&self) -> impl Iterator<Item = (usize, (f64, f64))> {
        let firsts = self.pages.iter().filter(|&&page| page > 0).map(|&page| usize::from(page - 1) * BINS_PER_PAGE);
        firsts.flat_map(|first| first..first + BINS_PER_PAGE).map(|slot| (slot, self.extremes[slot]))
    }
}
