//! The mathematics that knows no queue: numerical methods, distributions, Markov chains, and jobs that can pause.

#![forbid(unsafe_code)]

pub mod distribution;
pub mod error;
pub mod job;
pub mod limits;
pub mod markov;
pub mod numeric;
