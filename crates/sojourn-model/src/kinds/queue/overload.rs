//! A queue that grows without end. This is a fact of the model, so solvers and simulator both use it.

use super::metrics::*;
use super::{Discipline, Queue};
use crate::report::text::{Units, numeral};
use crate::report::{Concern, Measure, Metric, Solution};

/// Catches a load of exactly 1 that a change of unit has blurred.
const BLUR: f64 = 1e-12;

/// Rates per unit time while the queue is long.
#[derive(Clone, Copy, Debug)]
pub struct Overload {
    pub offered: f64,
    pub served: f64,
    /// The fewest servers that would keep up.
    pub servers_needed: f64,
    /// Whether customers leave at the rate `served`. If the short ones get through first, more do.
    pub is_even: bool,
}

/// The means and deviations that overload makes infinite.
static DIVERGING: [&Metric; 8] = [
    &MEAN_IN_SYSTEM,
    &MEAN_IN_QUEUE,
    &MEAN_WAIT,
    &MEAN_SOJOURN,
    &SD_WAIT,
    &SD_SOJOURN,
    &MEAN_BUSY_PERIOD,
    &MEAN_BATCH_SOJOURN,
];

impl Queue {
    pub fn overload(&self) -> Option<Overload> {
        if self.most_present().is_finite() || self.patience.is_some() || self.arrival_factors.contains(&0.0) {
            return None;
        }
        let offered = self.full_arrival_rate() * self.arrival_factors.last()?;
        let each = self.bulk * self.service.rate() * self.service_factors.last()?;
        // Clockwork keeps up at a load of exactly 1. Any probability at all does not.
        let is_clockwork = self.arrivals.is_fixed()
            && self.service.is_deterministic()
            && self.batch.as_ref().is_none_or(|batch| batch.only().is_some())
            && self.vacation.is_none()
            && self.first_service.is_none();
        let is_even = self.discipline.is_plain() || (self.discipline.starts_at_once() && self.service.is_exponential());
        let erlangs = offered / each;
        let threshold = if is_clockwork { erlangs * (1.0 - BLUR) } else { (erlangs / (1.0 - BLUR)).next_up() };
        // A schedule's mean staff need not be whole, so the servers are not held to `servers_needed`.
        let servers_needed = threshold.ceil();
        (self.servers < threshold).then_some(Overload { offered, served: self.servers * each, servers_needed, is_even })
    }

    /// Whether in overload the delay of every customer grows without end. Else some still get through soon.
    pub fn delays_everyone(&self) -> bool {
        let is_shared = self.discipline == Discipline::Sharing && self.service.exceeds(0.0) == 1.0;
        is_shared || matches!(self.discipline, Discipline::Fifo | Discipline::Random)
    }

    /// What grows without end in overload, and means something for this queue.
    pub fn unbounded(&self) -> impl Iterator<Item = &'static Metric> {
        DIVERGING.into_iter().filter(|metric| **metric != MEAN_BATCH_SOJOURN || self.has_batches())
    }
}

impl Overload {
    /// How fast the queue grows. At a load of exactly 1 it wanders off, at no steady rate.
    pub fn growth(self) -> Option<f64> {
        Some(self.offered - self.served).filter(|growth| *growth > BLUR * self.served)
    }

    pub fn flag(self, units: &Units, solution: &mut Solution) {
        let rate = |rate| units.brief(Measure::Rate, rate);
        let state = match self.growth() {
            Some(_) if !self.is_even => "The queue is overloaded: work piles up without end.".into(),
            Some(growth) => format!("The queue is overloaded, and grows at a rate of {}.", rate(growth)),
            None => "The load is exactly 1, so the queue never settles.".into(),
        };
        let (servers, served) = (numeral(self.servers_needed), rate(self.served));
        solution.stable = false;
        solution.warn(
            Concern::Overload,
            format!(
                "{state} It would be stable with {servers} servers, an arrival rate below {served}, or a finite capacity."
            ),
        );
    }
}
