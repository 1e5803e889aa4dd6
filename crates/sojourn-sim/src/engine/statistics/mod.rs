//! From events to estimates with intervals, in memory that does not grow with the run.

mod batches;
mod batching;
mod by_class;
mod groups;
mod histogram;
mod interval;
mod packing;
mod tally;
mod warm_up;

pub use batches::{Batches, BusyServers, deviation};
pub(super) use batching::Batching;
pub(super) use by_class::ByClass;
pub use groups::{Groups, Sum};
pub(crate) use tally::Tally;
pub use tally::{Delay, Sums};
pub(super) use warm_up::WarmUp;
