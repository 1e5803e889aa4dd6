//! `"kind": "queue"` with several flows, or with a gate: tokens, a window, early drop or a polling server.

mod checks;
pub mod metrics;
mod model;
pub mod overload;
mod parts;

pub use checks::check;
pub use model::{Class, Design, Policy, Traffic};
pub use parts::{Allowance, Dispatch, Inflow, Polling, Red, Renewal, Replicas, Stamp, Tokens, Visit, Window};
