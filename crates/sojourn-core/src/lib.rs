//! Queueing and teletraffic models: exact solvers and an independent simulator.
//!
//! A scenario goes in as JSON and a report comes out. `docs/reference/format.md` describes both.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod api;
#[cfg(test)]
mod reference;

// For the page and the command line. None of these is promised.
#[doc(hidden)]
pub mod ask;
#[doc(hidden)]
pub mod diagram;
#[doc(hidden)]
pub mod fit;
#[doc(hidden)]
pub mod plan;

pub use api::{Diagram, Report, diagram, simulate, solve};
#[doc(hidden)]
pub use api::{diagram_job, report_job};
pub use sojourn_math::error::{Error, ErrorCode};
pub use sojourn_model::report::Accuracy;
pub use sojourn_solve::formulas::{engset, erlang_b, erlang_c};
