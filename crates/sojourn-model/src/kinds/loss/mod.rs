//! `"kind": "loss"`: calls that take their trunks at once, or are refused.

pub mod metrics;
mod model;

pub use model::{CallClass, Link, Loss};
