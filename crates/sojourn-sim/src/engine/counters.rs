//! Two ways to see how bursty a stream is: counts in windows, and the servers that it keeps busy.

use sojourn_math::distribution::RandomStream;

use super::Purpose;

/// Windows of one length, end to end.
pub struct Windows {
    length: f64,
    /// About the mean count. Sums about it keep their digits.
    centre: f64,
    /// How far into the present window the last arrival fell, and how many that window holds.
    offset: f64,
    held: f64,
}

impl Windows {
    pub fn new(length: f64, rate: f64) -> Self {
        // An edge that fell on the arrivals of a regular stream would leave their side of it to rounding.
        Self { length, centre: (length * rate).round(), offset: 0.381_966 * length, held: 0.0 }
    }

    /// Adds the windows that end during a gap, with their counts about the centre and the squares of those.
    pub fn pass(&mut self, gap: f64, customers: usize, sums: &mut [f64]) {
        self.offset += gap;
        if self.offset >= self.length {
            let (ended, off) = ((self.offset / self.length).floor(), std::mem::take(&mut self.held) - self.centre);
            self.offset %= self.length;
            sums[0] += ended;
            sums[1] += off - (ended - 1.0) * self.centre;
            sums[2] += off * off + (ended - 1.0) * self.centre * self.centre;
        }
        self.held += customers as f64;
    }

    pub fn dispersion(&self, [windows, sum, squares]: [f64; 3]) -> f64 {
        let off = sum / windows;
        (squares / windows - off * off).max(0.0) / (self.centre + off)
    }
}

/// An infinite group of servers, each held for an exponential time.
pub struct Holders {
    holding: f64,
    busy: f64,
    stream: RandomStream,
}

impl Holders {
    pub fn new(holding: f64, seed: u64) -> Self {
        Self { holding, busy: 0.0, stream: Purpose::Work.stream(seed) }
    }

    /// Adds the integrals of the busy servers and of their square over a gap.
    pub fn pass(&mut self, mut gap: f64, customers: usize, sums: &mut [f64]) {
        while self.busy > 0.0 && gap > 0.0 {
            let until_free = self.stream.exponential() * self.holding / self.busy;
            let time = until_free.min(gap);
            (sums[0], sums[1]) = (sums[0] + time * self.busy, sums[1] + time * self.busy * self.busy);
            self.busy -= f64::from(until_free < gap);
            gap -= time;
        }
        self.busy += customers as f64;
    }

    pub fn peakedness(&self, [time, busy, squares]: [f64; 3]) -> f64 {
        squares / busy - busy / time
    }
}
