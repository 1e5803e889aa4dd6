//! Figures, working and diagrams, and their writers.

mod clock;
mod copies;
pub(crate) mod diagram;
mod json;
pub(crate) mod math;
mod metric;
mod sheet;
mod steps;
pub(crate) mod text;
mod words;

pub(crate) use clock::Clock;
pub(crate) use copies::{Copies, Scope};
pub(crate) use json::{number_value, value_at, without_nulls};
pub(crate) use metric::{Extent, Measure, Metric, metrics};
pub use sheet::Accuracy;
pub(crate) use sheet::{Approximation, Concern, Estimate, Figure, Numbers, Sheet};
pub(crate) use steps::{Step, Working};
pub(crate) use words::{Words, capitalized};
