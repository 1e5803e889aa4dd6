//! What a station is told: its flows, its discipline and its gates.

use sojourn_model::kinds::traffic::{Allowance, Polling, Red, Stamp, Tokens, Window};

use crate::engine::{Duties, Order, Patience, Workload};

/// The settings of a station.
pub struct Rules {
    pub flows: Vec<ClassRules>,
    pub scheduler: Scheduler,
    pub duties: Duties,
    pub capacity: usize,

    pub tokens: Option<Tokens>,
    pub window: Option<Window>,
    /// With the mean time between departures while all servers are busy.
    pub red: Option<(Red, f64)>,
}

/// The settings of one class at a station.
pub struct ClassRules {
    pub workload: Workload,
    pub patience: Patience,
    pub weight: f64,
    pub room: Allowance,
}

/// The rule that picks the next customer, or shares the servers.
pub enum Scheduler {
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
pub enum Split {
    InOrder,
    /// By weight, for each customer.
    ByCustomer,
    ByClass,
}
