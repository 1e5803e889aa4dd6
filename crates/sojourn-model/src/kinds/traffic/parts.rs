//! The optional parts of a station: class limits, polling, gates and replicas.

use sojourn_math::distribution::Distribution;

/// When a class is refused.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// Its own places.
    pub capacity: f64,
    /// The other two count all classes.
    pub threshold: f64,
    pub drop: Option<[f64; 2]>,
}

impl Allowance {
    pub const ANY: Self = Self { capacity: f64::INFINITY, threshold: f64::INFINITY, drop: None };
}

/// How weighted fair queueing computes a finish tag.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stamp {
    Virtual,
    Expected,
}

/// The switchover times and the visit rule of a polling server.
#[derive(Clone, Debug)]
pub struct Polling {
    /// From each class to the next.
    pub switchovers: Vec<Distribution>,
    pub visit: Visit,
}

/// How many customers a polling server takes in one visit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Visit {
    Exhaustive,
    Gated,
    Limited(usize),
}

/// A token bucket, as a shaper or a policer.
#[derive(Clone, Debug)]
pub struct Tokens {
    pub depth: f64,
    pub inflow: Inflow,
    pub is_policer: bool,
    /// Whether a customer costs its work, and not one token.
    pub counts_work: bool,
    /// Whether a token stays in the bucket, reserved, until its service ends.
    pub is_taken_at_end: bool,
}

/// How a bucket is refilled.
#[derive(Clone, Debug)]
pub enum Inflow {
    Steady(f64),
    /// The time between whole tokens.
    Refill(Distribution),
}

/// Window flow control.
#[derive(Clone, Debug)]
pub struct Window {
    pub size: f64,
    pub renewal: Renewal,
}

/// How a window's credits come back.
#[derive(Clone, Debug)]
pub enum Renewal {
    /// From the end of a service until its credit is back.
    Ack(Distribution),
    Period(f64),
}

/// The settings of random early detection.
#[derive(Clone, Copy, Debug)]
pub struct Red {
    pub min: f64,
    pub max: f64,
    pub max_p: f64,
    pub weight: f64,
    pub spreads: bool,
}

/// A load-balancing rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dispatch {
    Random,
    RoundRobin,
    Shortest,
    TwoChoices,
}

/// The number of copies of a station, and the rule that balances them.
#[derive(Clone, Copy, Debug)]
pub struct Replicas {
    pub count: usize,
    pub dispatch: Dispatch,
}

impl Replicas {
    pub const ONE: Self = Self { count: 1, dispatch: Dispatch::Random };
}
