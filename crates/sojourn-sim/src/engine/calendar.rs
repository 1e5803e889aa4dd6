//! Which station, replica or source acts next: a tournament over their times, so a change costs the logarithm of their number.

use std::hint::select_unpredictable;

/// A tournament tree over event times.
pub(super) struct Calendar {
    /// The winner's time and station at each match. The stations are the second half, and 1 is the final.
    /// Times are held as their bits, which order as they do and are chosen between without a branch.
    matches: Vec<(i64, u32)>,
}

impl Calendar {
    pub(super) fn new(stations: usize) -> Self {
        Self { matches: vec![(f64::INFINITY.to_bits() as i64, 0); 2 * stations.next_power_of_two()] }
    }

    /// Of equal times, the first station's.
    #[inline(always)]
    pub(super) fn first(&self) -> (f64, usize) {
        (f64::from_bits(self.matches[1].0 as u64), self.matches[1].1 as usize)
    }

    pub(super) fn set(&mut self, station: usize, time: f64) {
        let (mut place, mut time, mut station) =
            (self.matches.len() / 2 + station, time.to_bits() as i64, station as u32);
        if self.matches[place] == (time, station) {
            return;
        }
        self.matches[place] = (time, station);
        while place > 1 {
            let rival = self.matches[place ^ 1];
            let loses = rival.0 < time + (place & 1) as i64;
            (time, station) =
                (select_unpredictable(loses, rival.0, time), select_unpredictable(loses, rival.1, station));
            place /= 2;
            self.matches[place] = (time, station);
        }
    }
}
