//! `"kind": "slotted"`: a queue in discrete time.

pub mod metrics;
mod model;

pub use model::{Parts, Slotted};
