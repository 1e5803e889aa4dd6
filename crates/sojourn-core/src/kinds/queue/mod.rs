//! `"kind": "queue"`: one station.

mod diagram;
mod features;
mod lists;
pub(crate) mod metrics;
mod model;
mod overload;
mod simulate;
mod solve;

pub(super) use diagram::diagram;
pub(crate) use model::{Discipline, Parts, Queue};
pub(super) use simulate::{simulate, system};
pub(super) use solve::solve;
