//! `"kind": "network"`: stations joined by routes.

mod diagram;
pub(crate) mod metrics;
mod model;
mod overload;
pub(crate) mod routes;
mod simulate;
mod solve;
mod station;

pub(super) use diagram::{diagram, optional, short_run, topology};
pub(crate) use diagram::{entry_id, exit_id, own_diagram};
pub(crate) use model::{Flow, Layout, Network, listed};
pub(crate) use simulate::system;
pub(super) use simulate::{Built, Parts, Visits, build, jammed, measure, stay};
pub(crate) use solve::best_assignment;
pub(super) use solve::{add_limits, solve};
pub(crate) use station::{Guest, Station};
