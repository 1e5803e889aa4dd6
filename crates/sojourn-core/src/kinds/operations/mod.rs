//! A queue or a network at work: under a schedule, with clients who time out and retry, or in replicas.

mod diagram;
mod fate;
pub(crate) mod metrics;
mod model;
mod simulate;
mod solve;

pub(super) use diagram::diagram;
pub(crate) use fate::Fate;
pub(crate) use model::{Base, Operations, Terms};
pub(super) use simulate::{effort, measure, system};
pub(super) use solve::solve;
