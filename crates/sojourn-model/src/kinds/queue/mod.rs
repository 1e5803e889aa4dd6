//! `"kind": "queue"`: one station.

mod discipline;
pub mod features;
pub mod metrics;
mod model;
mod moments;
pub mod overload;

pub use discipline::{Discipline, DisciplineNames};
pub use features::Feature;
pub use model::{Parts, Queue};
