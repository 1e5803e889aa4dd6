//! `"kind": "queue"` with several flows, or with a gate: tokens, a window, early drop or a polling server.

mod checks;
mod diagram;
pub(crate) mod metrics;
mod model;
mod overload;
mod simulate;
mod solve;

pub(super) use checks::check;
pub(super) use diagram::{diagram, schematic};
pub(crate) use model::{Class, Design, Policy, Traffic};
pub(crate) use simulate::system;
pub(super) use simulate::{
    effort, event_cost, has_edges, has_ties, heed_moments, measure, rules, sources, with_replicas,
};
pub(super) use solve::solve;
