//! How a scenario is to be simulated, and how much work its caller will spend on it.

use sojourn_math::error::Result;

use super::{Place, Reader};

/// The scenario's `simulation`.
#[derive(Clone, Copy, Debug)]
pub struct Simulation {
    pub seed: u64,
    pub confidence: f64,
    pub customers: Option<u64>,
    pub precision: Option<f64>,
}

impl Simulation {
    pub(super) fn read(simulation: &Place, reader: &Reader) -> Result<Self> {
        let (number, optional) =
            (|name| reader.number(&simulation.at(name)?), |name| reader.optional(&simulation.at(name)?));
        Ok(Self {
            seed: number("seed")? as u64,
            confidence: number("confidence")?,
            customers: optional("customers")?.map(|customers| customers as u64),
            precision: optional("precision")?,
        })
    }

    pub fn fixed_length(&self) -> Option<u64> {
        self.customers.filter(|_| self.precision.is_none())
    }
}

/// It is the caller's and not the document's, and stays when a number is changed.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The most steps worth spending on one solution by formula.
    pub most_work: f64,
    pub run: RunLimit,
}

impl Effort {
    pub(super) const FULL: Self = Self { most_work: f64::INFINITY, run: RunLimit::Share(1.0) };
}

/// How long a simulation may run.
#[derive(Clone, Copy, Debug)]
pub enum RunLimit {
    /// As long as the scenario says, or else up to this share of the usual limit on work.
    Share(f64),
    /// One that only confirms a formula. It goes on until it can be trusted, however wide its intervals.
    Check,
    /// As much work as so many customers of a plain queue, whatever the scenario says, and at most `stretch` times that.
    Brief { customers: u64, stretch: u64 },
}
