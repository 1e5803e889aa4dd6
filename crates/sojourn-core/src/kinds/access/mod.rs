//! `"kind": "access"`: stations that share one channel, by contention, by turns or by fixed assignment.

mod diagram;
pub(crate) mod metrics;
mod model;
mod simulate;
mod solve;

pub(super) use diagram::diagram;
pub(crate) use model::{Access, Protocol, Visit};
pub(super) use simulate::{measure, rig};
pub(super) use solve::solve;
