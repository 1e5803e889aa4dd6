//! `"kind": "loss"`: calls that take their trunks at once, or are refused.

mod diagram;
pub(crate) mod metrics;
mod model;
mod simulate;
mod solve;

pub(super) use diagram::diagram;
pub(crate) use model::{Flow, Link, Loss};
pub(super) use simulate::{measure, rig};
pub(crate) use solve::admissible_load;
pub(super) use solve::solve;
