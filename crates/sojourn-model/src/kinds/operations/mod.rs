//! A queue or a network at work: under a schedule, with clients who time out and retry, or in replicas.

mod fate;
pub mod metrics;
mod model;
mod terms;

pub use fate::Fate;
pub use model::{Base, Operations, Terms};
pub use terms::{Backoff, Retry, Roster, Schedule, Timeout};
