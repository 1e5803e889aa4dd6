//! A queue that grows without end. This is a fact of the model, so solvers and simulator both use it.

use super::Queue;
use super::metrics::*;
use crate::report::text::{Units, numeral};
use crate::report::{Concern, Measure, Metric, Sheet};

/// Catches a load of exactly 1 that a change of unit has blurred.
const BLUR: f64 = 1e-12;

/// Rates per unit time while the queue is long.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overload {
    pub offered: f64,
    pub served: f64,
    /// The fewest servers that would keep up.
    pub servers_needed: f64,
}

/// The means and deviations that overload makes infinite.
pub(super) static DIVERGING: [&Metric; 7] =
    [&MEAN_IN_SYSTEM, &MEAN_IN_QUEUE, &MEAN_WAIT, &MEAN_SOJOURN, &SD_WAIT, &SD_SOJOURN, &MEAN_BUSY_PERIOD];

impl Queue {
    pub(crate) fn overload(&self) -> Option<Overload> {
        if self.most_present().is_finite() || self.patience.is_some() || self.arrival_factors.contains(&0.0) {
            return None;
        }
        let offered = self.arrivals.rate() * self.arrival_factors.last()?;
        let each = self.service.rate() * self.service_factors.last()?;
        // Clockwork keeps up at a load of exactly 1. Any chance at all does not.
        let is_clockwork = self.arrivals.is_deterministic() && self.service.is_deterministic();
        let erlangs = offered / each;
        let servers_needed =
            if is_clockwork { (erlangs * (1.0 - BLUR)).ceil() } else { (erlangs / (1.0 - BLUR)).floor() + 1.0 };
        (self.servers < servers_needed).then_some(Overload { offered, served: self.servers * each, servers_needed })
    }
}

impl Overload {
    /// How fast the queue grows. At a load of exactly 1 it wanders off, at no steady rate.
    pub(crate) fn growth(self) -> Option<f64> {
        Some(self.offered - self.served).filter(|growth| *growth > BLUR * self.served)
    }

    pub(super) fn flag(self, units: &Units, sheet: &mut Sheet) {
        let rate = |rate| units.brief(Measure::Rate, rate);
        let state = match self.growth() {
            Some(growth) => format!("The queue is overloaded, and grows at a rate of {}.", rate(growth)),
            None => "The load is exactly 1, so the queue never settles.".into(),
        };
        let (servers, served) = (numeral(self.servers_needed), rate(self.served));
        sheet.stable = false;
        sheet.warn(
            Concern::Overload,
            format!(
                "{state} It would be stable with {servers} servers, an arrival rate below {served}, or limited room."
            ),
        );
    }
}
