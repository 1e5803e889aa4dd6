//! `"kind": "queue"`: one station.

mod diagram;
mod features;
pub(crate) mod metrics;
mod model;
mod moments;
mod overload;
mod simulate;
mod solve;

pub(super) use diagram::diagram;
pub(crate) use model::{Discipline, Parts, Queue};
pub(super) use simulate::{effort, measure, system};
pub(super) use solve::solve;
