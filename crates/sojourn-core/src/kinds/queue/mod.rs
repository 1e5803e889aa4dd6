//! `"kind": "queue"`: one station.

mod diagram;
mod features;
pub(crate) mod metrics;
mod model;
mod moments;
mod overload;
mod simulate;
mod solve;

pub(super) use diagram::{diagram, schematic};
pub(crate) use model::{Discipline, Parts, Queue};
pub(super) use simulate::{Assembly, assemble, draw_cost, effort, measure, system};
pub(super) use solve::{beyond_in_fixed_service, solve, solve_streams};
