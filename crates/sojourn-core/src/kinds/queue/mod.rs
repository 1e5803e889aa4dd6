//! `"kind": "queue"`: one station.

mod diagram;
mod features;
pub(crate) mod metrics;
mod model;
mod moments;
mod overload;
mod simulate;
mod solve;
mod steps;

pub(super) use diagram::{diagram, ladder_with, schematic};
pub(super) use features::Feature;
pub(crate) use model::{Discipline, Parts, Queue};
pub(super) use simulate::{Assembly, assemble, draw_cost, effort, measure, source, system};
pub(super) use solve::{beyond_in_fixed_service, solve, solve_streams};
pub(in crate::kinds) use steps::explain_delays;
