//! `"kind": "envelope"`: worst-case bounds for a token-bucket flow through rate-latency servers.

mod diagram;
pub(crate) mod metrics;
mod model;
mod solve;

pub(crate) use diagram::curves;
pub(super) use diagram::diagram;
pub(crate) use model::{Envelope, Hop};
pub(super) use solve::solve;
