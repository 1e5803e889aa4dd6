//! `"kind": "slotted"`: a queue in discrete time.

mod diagram;
pub(crate) mod metrics;
mod model;
mod simulate;
mod solve;

pub(super) use diagram::diagram;
pub(crate) use model::{Parts, Slotted};
pub(super) use simulate::{measure, system};
pub(super) use solve::solve;
