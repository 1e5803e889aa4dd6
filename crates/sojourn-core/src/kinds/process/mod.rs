//! `"kind": "process"`: one law or stream on its own.

mod diagram;
pub(crate) mod metrics;
mod model;
mod simulate;
mod solve;

pub(super) use diagram::diagram;
pub(crate) use model::Flow;
pub(super) use simulate::measure;
pub(super) use solve::solve;
