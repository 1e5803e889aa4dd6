//! The event loop: a source feeding a station.

use super::{Observer, Source, Station};
use crate::limits;

pub(crate) struct System {
    source: Source,
    station: Station,
    now: f64,
    /// The time at which the clocks were last restarted.
    epoch: f64,
    /// Clocks restart at an arrival to an empty station past this time, so that work far shorter than
    /// the gaps is never rounded away.
    restart_after: f64,
    /// The share of the clock's reading within which two events count as simultaneous.
    blur: f64,
}

impl System {
    pub(crate) fn new(source: Source, station: Station) -> Self {
        // Sums of fixed gaps that should meet, such as 3 × 0.1 and 0.3, differ in their last digits.
        let blur = if source.is_regular() { 256.0 * f64::EPSILON } else { 0.0 };
        Self { restart_after: 1e4 * station.mean_work(), source, station, now: 0.0, epoch: 0.0, blur }
    }

    pub(crate) fn time(&self) -> f64 {
        self.epoch + self.now
    }

    pub(crate) fn present(&self) -> usize {
        self.station.occupancy().present
    }

    /// Runs until `arrivals` more customers have come. Gives `false` if too many are present to go on.
    #[inline(never)]
    pub(super) fn run(&mut self, mut arrivals: u64, observer: &mut impl Observer) -> bool {
        while arrivals > 0 {
            if self.step(observer) {
                arrivals -= 1;
                if self.is_crowded() {
                    return false;
                }
            }
        }
        true
    }

    /// Carries out the events up to `time`. Gives `false` if there were more than `most` of them.
    pub(crate) fn run_until(&mut self, time: f64, most: usize, observer: &mut impl Observer) -> bool {
        for _ in 0..most {
            if self.next_time() > time {
                return true;
            }
            self.step(observer);
        }
        false
    }

    /// When the next event falls due.
    pub(crate) fn next_time(&self) -> f64 {
        self.epoch + self.source.next_arrival().min(self.station.next_event(0.0).0)
    }

    pub(crate) fn is_crowded(&self) -> bool {
        self.present() >= limits::PRESENT
    }

    /// Moves to the next event and carries it out. Gives whether it was an arrival.
    #[inline(always)]
    pub(crate) fn step(&mut self, observer: &mut impl Observer) -> bool {
        let slack = self.blur * self.now;
        let (arrival, (due, event)) = (self.source.next_arrival(), self.station.next_event(slack));
        let is_arrival = arrival + slack < due;
        let next = if is_arrival { arrival } else { due };
        if next > self.now + slack {
            observer.elapsed(next - self.now, self.station.occupancy());
            self.now = next;
        }
        if is_arrival {
            self.arrive(observer);
        } else {
            self.station.handle(event, self.now, observer);
            self.source.release(self.now);
        }
        self.source.follow(self.now, self.present());
        is_arrival
    }

    #[inline(always)]
    fn arrive(&mut self, observer: &mut impl Observer) {
        if self.now > self.restart_after && self.present() == 0 {
            self.epoch += std::mem::take(&mut self.now);
            self.source.restart_clock();
            self.station.restart_clocks();
        }
        if self.blur > 0.0 {
            self.source.align(self.now);
        }
        self.source.emit();
        if !self.station.arrive(self.now, observer) {
            self.source.release(self.now);
        }
    }

    /// Places up to `count` customers in a system that has not yet run.
    pub(crate) fn preload(&mut self, count: usize, observer: &mut impl Observer) {
        for _ in 0..self.source.lend(count) {
            if !self.station.arrive(self.now, observer) {
                self.source.release(self.now);
            }
        }
        self.source.follow(self.now, self.present());
    }
}
