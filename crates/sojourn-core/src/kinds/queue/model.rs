//! One queue type with optional parts.

use std::ops::Deref;

use crate::error::{Error, Result};
use crate::law::Law;
use crate::report::text::numeral;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Discipline {
    Fifo,
    Lifo,
    Random,
    Sharing,
}

/// Counts are whole doubles, and infinite where there is no limit.
#[derive(Clone, Debug)]
pub(crate) struct Parts {
    /// With a finite population, one idle source's time to its next request.
    pub arrivals: Law,
    pub service: Law,
    pub servers: f64,
    /// Places in all, those in service included.
    pub capacity: f64,
    pub population: f64,
    pub discipline: Discipline,
    pub patience: Option<Law>,
    /// By the number present; the last entry repeats.
    pub arrival_factors: Vec<f64>,
    pub service_factors: Vec<f64>,
}

/// Parts that are known to make sense together.
#[derive(Clone, Debug)]
pub(crate) struct Queue(Parts);

impl Deref for Queue {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Queue {
    pub(crate) fn new(mut parts: Parts) -> Result<Self> {
        check_capacity(parts.capacity, parts.servers)?;
        check_factors(&parts.arrival_factors, &parts.service_factors)?;
        if parts.discipline == Discipline::Sharing && parts.patience.is_some() {
            let cause = "Under sharing every service starts at once, so nobody waits and patience has no meaning. \
                         Remove it, or choose another discipline.";
            return Err(Error::invalid("model.patience", cause));
        }
        // Nobody is served in an empty system. In this form a list of one entry means a steady speed.
        if let [empty, first, ..] = &mut parts.service_factors[..] {
            *empty = *first;
        }
        for factors in [&mut parts.arrival_factors, &mut parts.service_factors] {
            while matches!(factors[..], [.., before, last] if before == last) {
                factors.pop();
            }
        }
        Ok(Self(parts))
    }

    /// The most that can be present.
    pub(crate) fn most_present(&self) -> f64 {
        self.capacity.min(self.population)
    }

    /// Whether there can be more customers than servers.
    pub(crate) fn can_queue(&self) -> bool {
        self.most_present() > self.servers
    }

    pub(crate) fn can_refuse(&self) -> bool {
        self.capacity < self.population
    }

    /// Customers offered per unit time to an empty system, factors aside.
    pub(crate) fn full_arrival_rate(&self) -> f64 {
        self.arrivals.rate() * if self.population.is_finite() { self.population } else { 1.0 }
    }

    /// Work offered per server, factors aside. Endless servers count as one.
    pub(crate) fn load(&self) -> f64 {
        self.full_arrival_rate() * self.service.mean() / if self.servers.is_finite() { self.servers } else { 1.0 }
    }

    /// Kendall's notation, such as `M/M/3/10`.
    pub(crate) fn notation(&self) -> String {
        let count = |count: f64| if count.is_finite() { numeral(count) } else { "∞".into() };
        let mut parts = vec![self.arrivals.letter().into(), self.service.letter().into(), count(self.servers)];
        if self.most_present().is_finite() {
            parts.push(count(self.capacity));
        }
        if self.population.is_finite() {
            parts.push(count(self.population));
        }
        let discipline = match self.discipline {
            Discipline::Fifo => "",
            Discipline::Lifo => " LIFO",
            Discipline::Random => " SIRO",
            Discipline::Sharing => " PS",
        };
        let patience = self.patience.as_ref().map_or(String::new(), |law| format!("+{}", law.letter()));
        parts.join("/") + &patience + discipline
    }
}

fn check_capacity(capacity: f64, servers: f64) -> Result<()> {
    if capacity >= servers {
        return Ok(());
    }
    let places = numeral(capacity);
    let cause = if servers.is_finite() {
        format!(
            "{places} places cannot hold {} servers' customers. Capacity counts those in service; \
             for {places} waiting places, write {}.",
            numeral(servers),
            numeral(servers + capacity)
        )
    } else {
        format!("{places} places cannot hold endless servers' customers. Write {places} servers.")
    };
    Err(Error::invalid("model.capacity", cause))
}

fn check_factors(arrival: &[f64], service: &[f64]) -> Result<()> {
    for (path, factors) in [("model.arrival_factors", arrival), ("model.service_factors", service)] {
        if factors.is_empty() {
            return Err(Error::invalid(path, "The list is empty. Give at least one factor, or leave the field out."));
        }
    }
    if arrival[0] == 0.0 {
        let cause = "Entry 0 is for the empty system. With a factor of 0 there, nobody would ever arrive.";
        return Err(Error::invalid("model.arrival_factors.0", cause));
    }
    // A lone entry repeats, so it is in use too.
    match (usize::from(service.len() > 1)..service.len()).find(|&n| service[n] == 0.0) {
        Some(n) => Err(Error::invalid(
            format!("model.service_factors.{n}"),
            "With a factor of 0 the servers would stop for good. Use a factor above 0.",
        )),
        None => Ok(()),
    }
}
