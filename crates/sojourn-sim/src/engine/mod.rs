//! The simulator. It follows customers and clocks, and shares only the distributions with the solvers.

mod calendar;
mod channel;
mod clock;
mod counters;
mod event_list;
mod experiment;
mod gaps;
pub mod network;
mod observer;
pub mod operation;
mod plain;
mod process;
mod slots;
mod source;
pub mod station;
mod statistics;
mod superposition;
pub mod system;

pub use channel::{Channel, ChannelExperiment, ChannelSetup, Log, Run, TIME, Use};
pub use counters::{Holders, Windows};
pub use event_list::EventList;
pub use experiment::{Ending, Experiment, Plan, Probes};
use observer::{Observer, Occupancy, Seat, Unwatched};
pub use plain::PlainQueue;
pub use process::Process;
pub use slots::{Link, Slots};
pub use source::Source;
pub use station::{
    Admission, Duties, Order, Patience, Preemption, Room, Servers, SingleClassStation, Workload, multiclass,
};
pub use statistics::{Batches, BusyServers, Delay, Groups, Sum, Sums, deviation};
pub use superposition::Superposition;
pub use system::QueueSystem;

/// Each source of probability draws from its own stream of the seed.
#[derive(Clone, Copy)]
enum Purpose {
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

impl Purpose {
    fn stream(self, seed: u64) -> sojourn_math::distribution::RandomStream {
        sojourn_math::distribution::RandomStream::new(seed, self as u16)
    }
}

/// The seed of one of several flows side by side. The first keeps the run's own.
pub fn seed_of_flow(seed: u64, flow: usize) -> u64 {
    (seed + ((flow as u64) << 40)) & ((1 << 53) - 1)
}

/// The seed of one of many independent runs or stations. The odd stride keeps neighbouring seeds from sharing any.
pub fn seed_of_run(seed: u64, run: u64) -> u64 {
    seed.wrapping_add((run + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15)) & ((1 << 53) - 1)
}
