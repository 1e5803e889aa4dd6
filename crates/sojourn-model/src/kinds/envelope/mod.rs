//! `"kind": "envelope"`: worst-case bounds for a token-bucket flow through rate-latency servers.

pub mod metrics;
mod model;

pub use model::{Envelope, Hop};
