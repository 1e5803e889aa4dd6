//! `"kind": "queue"`: one station.

pub mod features;
pub mod metrics;
mod model;
mod moments;
pub mod overload;

pub use features::Feature;
pub use model::{Discipline, Parts, Queue};
