//! The event loop: a source feeding a station.

use sojourn_math::error::Error;

use super::statistics::Tally;
use super::{Observer, Process, SingleClassStation, Source, Unwatched};

/// Clocks may restart after this many mean service times.
pub(super) const RESTART_WORKS: f64 = 1e4;

/// A running single-class station with its source.
pub struct QueueSystem {
    source: Source,
    station: SingleClassStation,
    now: f64,
    /// The time at which the clocks were last restarted.
    epoch: f64,
    /// Clocks restart at an arrival to an empty station past this time, so that work far shorter than
    /// the gaps is never rounded away.
    restart_after: f64,
    /// The share of the clock's reading within which two events count as simultaneous.
    blur: f64,
    has_batches: bool,
    event_cost: f64,
}

impl QueueSystem {
    /// `event_cost` is the mean number of random steps in the dearest draw.
    pub fn new(source: Source, station: SingleClassStation, event_cost: f64) -> Self {
        // Sums of fixed gaps that should meet, such as 3 × 0.1 and 0.3, differ in their last digits.
        let blur = if source.gaps().arrivals().has_atoms() { 256.0 * f64::EPSILON } else { 0.0 };
        let (restart_after, has_batches) = (RESTART_WORKS * station.mean_work(), source.gaps().has_batches());
        Self { restart_after, source, station, now: 0.0, epoch: 0.0, blur, has_batches, event_cost }
    }

    /// Moves to the next event and carries it out. Gives how many customers it brought.
    #[inline(always)]
    fn step(&mut self, observer: &mut impl Observer) -> usize {
        let slack = self.blur * self.now;
        let (arrival, (due, event)) = (self.source.next_arrival(), self.station.next_event(slack));
        let is_arrival = arrival + slack < due;
        let next = if is_arrival { arrival } else { due };
        if next > self.now + slack {
            observer.elapsed(next - self.now, self.station.occupancy());
            self.now = next;
        }
        let before = self.present();
        let customers = if is_arrival {
            self.arrive(observer)
        } else {
            self.station.handle(event, self.now, observer);
            0
        };
        self.source.follow(self.now, before + customers, self.present());
        customers
    }

    #[inline(always)]
    fn arrive(&mut self, observer: &mut impl Observer) -> usize {
        if self.now > self.restart_after && self.present() == 0 {
            self.station.restart_clocks(self.now);
            self.epoch += std::mem::take(&mut self.now);
            self.source.restart_clock();
        }
        if self.blur > 0.0 {
            self.source.align(self.now);
        }
        let customers = self.source.emit();
        if customers == 1 && !self.has_batches {
            self.station.arrive(self.now, observer);
        } else {
            self.station.arrive_together(customers, self.now, observer);
        }
        customers
    }
}

impl Process for QueueSystem {
    fn run(&mut self, customers: u64, events: u64, tally: &mut Tally) -> (u64, u64) {
        let (mut counted, mut done) = (0, 0);
        while counted < customers && done < events && !self.is_crowded() {
            let came = self.step(tally) as u64;
            counted += came;
            done += came.max(1);
        }
        (counted, done)
    }

    fn preload(&mut self, count: usize) {
        let count = self.source.lend(count);
        self.station.arrive_together(count, self.now, &mut Unwatched);
        self.source.follow(self.now, count, self.present());
    }

    fn set_pace(&mut self, factor: f64) {
        self.source.set_pace(self.now, factor, self.present());
    }

    fn step_by(&mut self, time: f64) -> bool {
        let is_due = self.epoch + self.source.next_arrival().min(self.station.next_event(0.0).0) <= time;
        if is_due {
            self.step(&mut Unwatched);
        }
        is_due
    }

    fn time(&self) -> f64 {
        self.epoch + self.now
    }

    #[inline(always)]
    fn present(&self) -> usize {
        self.station.present()
    }

    fn event_cost(&self) -> f64 {
        self.event_cost
    }

    fn stalled(&self) -> Error {
        let (path, cause) = match () {
            _ if self.station.has_vacations() => ("model.vacation", "Vacations end far more often than anyone arrives"),
            _ if self.source.gaps().has_phases() => {
                ("model.arrivals", "The arrival process changes phase far more often than it brings anyone")
            }
            _ => ("model.batch", "Nearly every batch is empty"),
        };
        Error::too_large(path, format!("{cause}, so a simulation would get nowhere."))
    }
}
