//! Finds stations that wait for each other for good.

use super::{NetworkSystem, Stall};

impl NetworkSystem {
    /// Notes a station that has just filled up or been blocked. It is looked at once the instant's moves are over.
    pub(super) fn suspect(&mut self, station: usize) {
        if self.can_deadlock && !self.stations[station].awaited.is_empty() {
            self.suspects.push(station);
        }
    }

    /// A deadlock is a stuck station from which only stuck stations are awaited.
    pub(super) fn look_for_deadlock(&mut self) {
        while let Some(first) = self.suspects.pop() {
            let (mut found, mut done) = (vec![first], 0);
            while let Some(station) = found.get(done).map(|&station| &mut self.stations[station])
                && !station.awaited.is_empty()
                && station.replica_set.is_stuck()
            {
                for next in &station.awaited {
                    found.extend((!found.contains(next)).then_some(*next));
                }
                done += 1;
            }
            if done == found.len() {
                self.jam = Some(Stall::Deadlock(found));
            }
        }
    }
}
