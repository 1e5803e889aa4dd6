//! The simulator. It follows customers and clocks, and shares only the laws with the solvers.

mod agenda;
mod clock;
mod experiment;
mod observer;
mod source;
mod station;
mod statistics;
mod system;

pub(crate) use experiment::{Ending, Plan, Probes, Trial, measure};
pub(crate) use observer::{Observer, Occupancy, Unwatched};
pub(crate) use source::Source;
pub(crate) use station::{Admission, Order, Room, Servers, Station};
pub(crate) use statistics::{Batches, Delay, Sums};
pub(crate) use system::System;

/// Each source of chance draws from its own stream of the seed.
#[derive(Clone, Copy)]
enum Chance {
    Arrivals,
    Work,
    Patience,
    Order,
}

impl Chance {
    fn stream(self, seed: u64) -> crate::law::Stream {
        crate::law::Stream::new(seed, self as u16)
    }
}
