//! Which station or replica acts next: a tournament over their times, so a change costs the logarithm of their number.

pub(super) struct Calendar {
    /// The winner's time and station at each match. The stations are the second half, and 1 is the final.
    matches: Vec<(f64, u32)>,
}

impl Calendar {
    pub(super) fn new(stations: usize) -> Self {
        Self { matches: vec![(f64::INFINITY, 0); 2 * stations.next_power_of_two()] }
    }

    /// Of equal times, the first station's.
    pub(super) fn first(&self) -> (f64, usize) {
        (self.matches[1].0, self.matches[1].1 as usize)
    }

    pub(super) fn set(&mut self, station: usize, time: f64) {
        let (mut place, mut winner) = (self.matches.len() / 2 + station, (time, station as u32));
        while self.matches[place] != winner {
            self.matches[place] = winner;
            if place == 1 {
                break;
            }
            let (left, right) = (self.matches[place & !1], self.matches[place | 1]);
            (place, winner) = (place / 2, if right.0 < left.0 { right } else { left });
        }
    }
}
