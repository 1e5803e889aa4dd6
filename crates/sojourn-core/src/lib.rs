//! Queueing and teletraffic models: exact solvers and an independent simulator.
//!
//! A scenario goes in as JSON and a report comes out. `docs/reference/format.md` describes both.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod ask;
mod chain;
mod describe;
mod engine;
mod error;
mod expr;
mod fit;
mod formulas;
mod job;
mod kinds;
mod law;
mod limits;
mod numeric;
mod plan;
#[cfg(test)]
mod reference;
mod report;
mod scenario;
#[doc(hidden)]
pub mod unstable;

pub use api::{Diagram, Report, diagram, simulate, solve};
pub use error::{Error, ErrorCode};
pub use formulas::{engset, erlang_b, erlang_c};
pub use report::Accuracy;
