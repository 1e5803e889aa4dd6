//! The simulator. It follows customers and clocks, and shares only the laws with the solvers.

mod agenda;
mod calendar;
mod clock;
mod counters;
mod experiment;
mod gaps;
mod medium;
pub(crate) mod mesh;
mod observer;
pub(crate) mod operation;
mod plain;
mod process;
mod slots;
mod source;
mod station;
mod statistics;
mod superposition;
mod system;

pub(crate) use agenda::Agenda;
pub(crate) use counters::{Holders, Windows};
pub(crate) use experiment::{Ending, Experiment, Plan, Probes};
pub(crate) use medium::{Log, Medium, MediumExperiment, Rig, Run, TIME, Use};
use observer::{Observer, Occupancy, Seat, Unwatched};
pub(crate) use plain::PlainQueue;
pub(crate) use process::Process;
pub(crate) use slots::{Link, Slots};
pub(crate) use source::Source;
pub(crate) use station::{Admission, Duties, Order, Patience, Preemption, Room, Servers, Station, Workload, junction};
pub(crate) use statistics::{Batches, BusyServers, Delay, Groups, Sum, Sums, deviation};
pub(crate) use superposition::Superposition;
pub(crate) use system::System;

/// Each source of chance draws from its own stream of the seed.
#[derive(Clone, Copy)]
enum Chance {
    Arrivals,
    Work,
    Patience,
    Order,
    Batches,
    FirstWork,
    Absence,
    Ramp,
    EarlyDrop,
    Refill,
    Acknowledgement,
    Switchover,
    Routing,
    Dispatch,
    Retry,
    Pause,
}

impl Chance {
    fn stream(self, seed: u64) -> crate::law::Stream {
        crate::law::Stream::new(seed, self as u16)
    }
}

/// The seed of one of several flows side by side. The first keeps the run's own.
pub(crate) fn seed_of_flow(seed: u64, flow: usize) -> u64 {
    (seed + ((flow as u64) << 40)) & ((1 << 53) - 1)
}

/// The seed of one of many independent runs or stations. The odd stride keeps neighbouring seeds from sharing any.
pub(crate) fn seed_of_run(seed: u64, run: u64) -> u64 {
    seed.wrapping_add((run + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15)) & ((1 << 53) - 1)
}
