//! A buffer of units. In each slot some leave, and then packets arrive one by one.

use std::ops::Deref;

use sojourn_math::distribution::Count;
use sojourn_math::error::{Error, Result};

use super::metrics::*;
use crate::kinds::Questions;
use crate::report::text::{numeral, significant};
use crate::report::{Concern, Metric, Solution};

/// A slotted buffer as it is stated, before it is checked.
#[derive(Clone, Debug)]
pub struct Parts {
    /// Packets per slot.
    pub arrivals: Count,
    /// Units per packet.
    pub length: Count,
    /// Units that a slot sends.
    pub servers: f64,
    pub capacity: f64,
    /// Whether a packet that does not fit is cut, and not refused.
    pub admits_part: bool,
    /// The probability that a slot can send.
    pub availability: f64,
}

/// Parts that are known to make sense together.
#[derive(Clone, Debug)]
pub struct Slotted(Parts);

impl Deref for Slotted {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

/// Catches a load of exactly 1 that rounding has blurred.
const BLUR: f64 = 1e-12;

impl Slotted {
    pub fn new(parts: Parts) -> Result<Self> {
        let shortest = parts.length.least() as f64;
        if shortest == 0.0 {
            let cause = "This distribution can give a packet of no units. Use one that starts at 1, such as fixed or geometric.";
            return Err(Error::invalid("model.length", cause));
        }
        if shortest > parts.capacity && !parts.admits_part {
            let cause = format!(
                "The shortest packet has {} units, so none would ever fit. Raise the capacity, or admit packets in part.",
                numeral(shortest)
            );
            return Err(Error::invalid("model.capacity", cause));
        }
        Ok(Self(parts))
    }

    /// Units offered per slot.
    pub fn offered(&self) -> f64 {
        self.arrivals.mean() * self.length.mean()
    }

    /// Units sent per slot while the buffer is long.
    pub fn drain(&self) -> f64 {
        self.servers * self.availability
    }

    /// The fewest units per slot that keep up. Clockwork does at a load of exactly 1; any probability at all does not.
    pub fn servers_needed(&self) -> f64 {
        let is_clockwork = self.arrivals.only().and(self.length.only()).is_some() && self.availability == 1.0;
        if is_clockwork { self.offered() } else { (self.offered() / self.availability / (1.0 - BLUR)).floor() + 1.0 }
    }

    pub fn is_overloaded(&self) -> bool {
        self.capacity.is_infinite() && self.servers < self.servers_needed()
    }

    /// How fast an overloaded buffer grows. At a load of exactly 1 it wanders off, at no steady rate.
    pub fn growth(&self) -> Option<f64> {
        Some(self.offered() - self.drain()).filter(|growth| *growth > BLUR * self.drain())
    }

    pub fn flag_overload(&self, solution: &mut Solution) {
        let state = match self.growth() {
            Some(growth) => format!("The buffer is overloaded, and grows by {} units a slot.", significant(growth, 3)),
            None => "The load is exactly 1, so the buffer never settles.".into(),
        };
        let (servers, drain) = (numeral(self.servers_needed()), significant(self.drain(), 4));
        solution.stable = false;
        let way_out = format!(
            "It would be stable sending {servers} units a slot, with fewer than {drain} offered, or with a capacity."
        );
        solution.warn(Concern::Overload, format!("{state} {way_out}"));
    }

    /// What every metric but the rates tends to in overload; for a list, each of its entries, and how many it has.
    pub fn overloaded_figures(&self, questions: &Questions) -> Vec<(&'static Metric, f64, usize)> {
        let diverging = [
            &MEAN_IN_SYSTEM,
            &MEAN_IN_QUEUE,
            &MEAN_WAIT,
            &MEAN_SOJOURN,
            &SD_WAIT,
            &SD_SOJOURN,
            &MEAN_UNIT_SOJOURN,
            &MEAN_UNIT_SOJOURN_OFFERED,
        ];
        let (times, quantiles) = (questions.times.len(), questions.quantiles.len());
        let others = [
            (&CARRIED_LOAD, self.drain(), 1),
            (&UTILIZATION, self.availability, 1),
            (&P_LOSS, 0.0, 1),
            (&P_UNIT_LOSS, 0.0, 1),
            (&P_EMPTY, 0.0, 1),
            (&P_WAIT, 1.0, 1),
            (&SERVICE_LEVEL, 0.0, usize::from(questions.within.is_some())),
            (&NUMBER_EXCEEDS, 1.0, questions.more_than.len()),
            (&WAIT_EXCEEDS, 1.0, times),
            (&SOJOURN_EXCEEDS, 1.0, times),
            (&WAIT_QUANTILES, f64::INFINITY, quantiles),
            (&SOJOURN_QUANTILES, f64::INFINITY, quantiles),
        ];
        diverging
            .map(|metric| (metric, f64::INFINITY, 1))
            .into_iter()
            .chain(others)
            .filter(|figure| figure.2 > 0)
            .collect()
    }

    /// Such as `Geo/D/1/101`.
    pub fn notation(&self) -> String {
        let room = if self.capacity.is_finite() { format!("/{}", numeral(self.capacity)) } else { String::new() };
        let lengths = if self.length.ratio().is_some() { "Geo" } else { self.length.only().map_or("G", |_| "D") };
        let arrivals = match self.arrivals.only() {
            Some(1) => "D",
            Some(_) => "D[X]",
            None if self.arrivals.reach(0.5) == 1.0 => "Geo",
            None => "Geo[X]",
        };
        format!("{arrivals}/{lengths}/{}{room}", numeral(self.servers))
    }
}
