//! The kinds of system. Each has a model, its solvers, its simulator and its diagram.

mod questions;
pub(crate) mod queue;

pub(crate) use questions::{Questions, Request, TransientQuestion};

use crate::engine::{Plan, System};
use crate::error::Result;
use crate::job::Meter;
use crate::report::diagram::View;
use crate::report::{Metric, Sheet};

#[derive(Clone, Debug)]
pub(crate) enum Model {
    Queue(queue::Queue),
}

impl Model {
    pub(crate) async fn solve(&self, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
        match self {
            Self::Queue(queue) => queue::solve(queue, request, meter).await,
        }
    }

    pub(crate) async fn simulate(&self, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Sheet> {
        match self {
            Self::Queue(queue) => queue::simulate(queue, request, plan, meter).await,
        }
    }

    /// Each view takes at most `window` columns.
    pub(crate) async fn diagram(&self, window: usize, meter: &Meter) -> Result<Vec<View>> {
        match self {
            Self::Queue(queue) => Ok(vec![queue::diagram(queue, window, meter).await?]),
        }
    }

    /// The simulator's system, at time 0.
    pub(crate) fn system(&self, seed: u64) -> System {
        match self {
            Self::Queue(queue) => queue::system(queue, seed),
        }
    }

    /// Every metric that a report on this kind can hold.
    pub(crate) fn metrics(&self) -> &'static [&'static Metric] {
        match self {
            Self::Queue(_) => queue::metrics::ALL,
        }
    }

    /// What the scenario would need for `metric` to mean anything, if it lacks that.
    pub(crate) fn lacks(&self, metric: &Metric, questions: &Questions) -> Option<&'static str> {
        match self {
            Self::Queue(queue) => queue::metrics::lacks(queue, metric, questions),
        }
    }

    pub(crate) fn is_overloaded(&self) -> bool {
        match self {
            Self::Queue(queue) => queue.overload().is_some(),
        }
    }

    /// The most customers that can be present.
    pub(crate) fn most_present(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.most_present(),
        }
    }

    /// Customers offered per unit time to an empty system.
    pub(crate) fn arrival_rate(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.full_arrival_rate(),
        }
    }

    /// The load per server, which a sweep over `load` sets.
    pub(crate) fn load(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.load(),
        }
    }
}
