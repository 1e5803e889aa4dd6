//! `"kind": "network"`: stations joined by routes.

mod diagram;
pub(crate) mod metrics;
mod model;
mod overload;
pub(crate) mod routes;
mod simulate;
mod solve;

pub(super) use diagram::{diagram, optional, short_run, topology};
pub(crate) use diagram::{entry_id, exit_id, own_diagram};
pub(crate) use model::{Flow, Guest, Layout, Network, Station, listed};
pub(crate) use simulate::system;
pub(super) use simulate::{Built, Parts, Visits, build, jammed, measure, stay};
pub(crate) use solve::best_assignment;
pub(super) use solve::solve;
