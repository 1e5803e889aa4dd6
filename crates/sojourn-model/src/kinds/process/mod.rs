//! `"kind": "process"`: one distribution or stream on its own.

pub mod metrics;
mod model;

pub use model::ArrivalProcess;
