//! One queue type with optional parts.

use std::ops::Deref;

use sojourn_math::distribution::{Arrivals, Count, Distribution};
use sojourn_math::error::{Error, Result};

use super::Discipline;
use crate::report::text::numeral;
use crate::report::{Concern, Solution};

/// Counts are whole doubles, and infinite where there is no limit.
#[derive(Clone, Debug)]
pub struct Parts {
    /// With a finite population, one idle source's time to its next request.
    pub arrivals: Arrivals,
    pub service: Distribution,
    pub servers: f64,
    /// Places in all, those in service included.
    pub capacity: f64,
    pub population: f64,
    pub discipline: Discipline,
    pub patience: Option<Distribution>,
    /// `None` if customers come one by one.
    pub batch: Option<Count>,
    pub bulk: f64,
    pub first_service: Option<Distribution>,
    pub vacation: Option<Distribution>,
    /// By the number present; the last entry repeats.
    pub arrival_factors: Vec<f64>,
    pub service_factors: Vec<f64>,
}

impl Parts {
    /// First come, first served, with unlimited room and nothing else.
    pub fn plain(arrivals: Arrivals, service: Distribution, servers: f64) -> Self {
        Self {
            arrivals,
            service,
            servers,
            capacity: f64::INFINITY,
            population: f64::INFINITY,
            discipline: Discipline::Fifo,
            patience: None,
            batch: None,
            bulk: 1.0,
            first_service: None,
            vacation: None,
            arrival_factors: vec![1.0],
            service_factors: vec![1.0],
        }
    }
}

/// Parts that are known to make sense together.
#[derive(Clone, Debug)]
pub struct Queue(Parts);

impl Deref for Queue {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Queue {
    pub fn new(mut parts: Parts) -> Result<Self> {
        check_capacity(parts.capacity, parts.servers)?;
        check_factors(&parts.arrival_factors, &parts.service_factors)?;
        check_combination(&parts)?;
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
    pub fn most_present(&self) -> f64 {
        self.capacity.min(self.population)
    }

    /// Whether there can be more customers than servers.
    pub fn can_queue(&self) -> bool {
        self.most_present() > self.servers
    }

    /// Whether anyone can find no server to start with.
    pub fn can_wait(&self) -> bool {
        self.vacation.is_some() || (self.can_queue() && !self.discipline.starts_at_once())
    }

    /// If servers slow down as the queue grows, or arrivals speed up: the number present from which neither changes.
    pub fn feedback_reach(&self) -> Option<f64> {
        let slows = self.service_factors.windows(2).any(|pair| pair[1] < pair[0]);
        let attracts = self.arrival_factors.windows(2).any(|pair| pair[1] > pair[0]);
        (slows || attracts).then(|| self.service_factors.len().max(self.arrival_factors.len()) as f64)
    }

    pub fn has_batches(&self) -> bool {
        self.batch.is_some() || self.arrivals.has_batches()
    }

    /// Says what was assumed of each distribution that gives two moments only.
    pub fn name_stand_ins(&self, solution: &mut Solution) {
        for (name, stand_in) in
            self.distributions().filter_map(|(name, distribution)| Some((name, distribution.stand_in()?)))
        {
            let text = format!("model.{name} gives two moments only. Where more matter, it is taken as {stand_in}.");
            solution.warn(Concern::StandIn, text);
        }
    }

    /// Each distribution of time, with the name of its field.
    pub fn distributions(&self) -> impl Iterator<Item = (&'static str, &Distribution)> {
        let distributions = [
            ("arrivals", self.arrivals.gaps()),
            ("service", Some(&self.service)),
            ("first_service", self.first_service.as_ref()),
            ("vacation", self.vacation.as_ref()),
            ("patience", self.patience.as_ref()),
        ];
        distributions.into_iter().filter_map(|(name, distribution)| Some((name, distribution?)))
    }

    pub fn can_refuse(&self) -> bool {
        self.capacity < self.population
    }

    /// Customers offered per unit time to an empty system, factors aside.
    pub fn full_arrival_rate(&self) -> f64 {
        let sources = if self.population.is_finite() { self.population } else { 1.0 };
        self.arrivals.rate() * self.batch.as_ref().map_or(sources, Count::mean)
    }

    /// Work offered per server, factors aside. Infinite servers count as one, and a bulk service as full.
    pub fn load(&self) -> f64 {
        let servers = if self.servers.is_finite() { self.servers } else { 1.0 };
        self.full_arrival_rate() * self.service.mean() / (servers * self.bulk)
    }

    /// Kendall's notation, such as `M/M/3/10`.
    pub fn notation(&self) -> String {
        let count = |count: f64| if count.is_finite() { numeral(count) } else { "∞".into() };
        let batch = if self.batch.is_some() { "[X]" } else { "" };
        let bulk = if self.bulk > 1.0 { format!("[{}]", numeral(self.bulk)) } else { String::new() };
        let mut parts = vec![self.arrivals.letter() + batch, self.service.letter() + &bulk, count(self.servers)];
        if self.most_present().is_finite() {
            parts.push(count(self.capacity));
        }
        if self.population.is_finite() {
            parts.push(count(self.population));
        }
        let discipline = match self.discipline {
            Discipline::Fifo => String::new(),
            other => format!(" {}", other.abbreviation()),
        };
        let patience =
            self.patience.as_ref().map_or(String::new(), |distribution| format!("+{}", distribution.letter()));
        parts.join("/") + &patience + &discipline
    }
}

fn check_combination(parts: &Parts) -> Result<()> {
    let is_closed = parts.population.is_finite();
    let clashes = [
        (
            parts.discipline.starts_at_once() && parts.patience.is_some() && parts.vacation.is_none(),
            "model.patience",
            "Under this discipline every service starts at once, so nobody waits and patience has no meaning. \
             Remove it, or choose another discipline.",
        ),
        (
            parts.bulk > 1.0 && !parts.discipline.is_plain(),
            "model.bulk",
            "Customers who are served together have no service time of their own to share, pause or sort by. Use the discipline fifo, lifo or random.",
        ),
        (
            is_closed && parts.arrivals.gaps().is_none(),
            "model.population",
            "With a population, arrivals is one source's idle time. Give it a distribution of time in place of an arrival process.",
        ),
        (
            is_closed && parts.batch.is_some(),
            "model.batch",
            "Each source of a population has one request at a time, so it brings no batch. Remove one of the two.",
        ),
        (
            parts.batch.is_some() && parts.arrivals.has_batches(),
            "model.batch",
            "This arrival process brings batches of its own. Put the sizes into its matrices, and remove batch.",
        ),
        (
            parts.vacation.is_some() && parts.servers.is_infinite(),
            "model.vacation",
            "Of infinitely many servers, one is always just back, so vacations have no meaning. Give a number of servers.",
        ),
    ];
    clashes.iter().find(|clash| clash.0).map_or(Ok(()), |&(_, path, cause)| Err(Error::invalid(path, cause)))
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
        format!("{places} places cannot hold the customers of infinitely many servers. Write {places} servers.")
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
