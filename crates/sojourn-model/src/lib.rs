//! What a scenario says and what a report holds: the models, how they are read and checked, their metrics and their limits.

#![forbid(unsafe_code)]

pub mod expr;
pub mod kinds;
pub mod limits;
pub mod report;
pub mod scenario;
