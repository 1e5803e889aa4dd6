//! What a junction is told: its flows, its discipline and its gates.

use crate::engine::{Duties, Order, Patience, Workload};
use crate::law::Law;

pub(crate) struct Rules {
    pub flows: Vec<Flow>,
    pub scheduler: Scheduler,
    pub duties: Duties,
    pub capacity: usize,

    pub tokens: Option<Tokens>,
    pub window: Option<Window>,
    /// With the mean time between departures while all servers are busy.
    pub red: Option<(Red, f64)>,
}

pub(crate) struct Flow {
    pub workload: Workload,
    pub patience: Patience,
    pub weight: f64,
    pub room: Allowance,
}

/// When a class is refused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    /// Its own places.
    pub capacity: f64,
    /// The other two count all classes.
    pub threshold: f64,
    pub drop: Option<[f64; 2]>,
}

impl Allowance {
    pub(crate) const ANY: Self = Self { capacity: f64::INFINITY, threshold: f64::INFINITY, drop: None };
}

pub(crate) enum Scheduler {
    /// One line for all classes.
    Pooled(Order),
    Stamped(Stamp),
    Priority,
    Lottery {
        by_length: bool,
    },
    Rounds,
    Deficit {
        quantum: f64,
    },
    Egalitarian,
    Polling(Polling),
    Shared(Split),
}

/// How servers are split between classes that are served at once.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Split {
    InOrder,
    /// By weight, for each customer.
    ByCustomer,
    ByClass,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stamp {
    Virtual,
    Expected,
}

#[derive(Clone, Debug)]
pub(crate) struct Polling {
    /// From each class to the next.
    pub switchovers: Vec<Law>,
    pub visit: Visit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Visit {
    Exhaustive,
    Gated,
    Limited(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Tokens {
    pub depth: f64,
    pub inflow: Inflow,
    pub is_policer: bool,
    /// Whether a customer costs its work, and not one token.
    pub counts_work: bool,
    /// Whether a token stays in the bucket, reserved, until its service ends.
    pub is_taken_at_end: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Inflow {
    Steady(f64),
    /// The time between whole tokens.
    Refill(Law),
}

#[derive(Clone, Debug)]
pub(crate) struct Window {
    pub size: f64,
    pub renewal: Renewal,
}

#[derive(Clone, Debug)]
pub(crate) enum Renewal {
    /// From the end of a service until its credit is back.
    Ack(Law),
    Period(f64),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Red {
    pub min: f64,
    pub max: f64,
    pub max_p: f64,
    pub weight: f64,
    pub spreads: bool,
}
