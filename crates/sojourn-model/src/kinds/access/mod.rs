//! `"kind": "access"`: stations that share one channel, by contention, by turns or by fixed assignment.

pub mod metrics;
mod model;

pub use model::{Access, Protocol, Visit};
