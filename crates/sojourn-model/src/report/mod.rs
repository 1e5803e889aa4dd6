//! Metrics, working and diagrams, and their writers.

mod clock;
pub mod diagram;
mod json;
pub mod math;
mod metric;
mod metric_id;
mod solution;
mod steps;
pub mod text;
mod words;

pub use clock::Clock;
pub use json::{number_value, value_at, without_nulls};
pub(crate) use metric::metrics;
pub use metric::{Extent, Measure, Metric};
pub use metric_id::{MetricId, Scope};
pub use solution::{Accuracy, Approximation, Concern, Estimate, MetricValue, Numbers, Solution};
pub use steps::{Step, Working};
pub use words::{Words, capitalized};
