//! The kinds of system. Each has a model, its checks and its metrics.

pub mod access;
pub mod chain;
mod congestion;
pub mod envelope;
pub mod lists;
pub mod loss;
pub mod network;
pub mod operations;
pub mod process;
mod questions;
pub mod queue;
pub mod slotted;
pub mod traffic;

use std::rc::Rc;

pub use questions::{Questions, Request, RunCost, Stopping, TransientQuestion};

use crate::report::MetricId;

/// A checked model of any kind.
#[derive(Clone, Debug)]
pub enum Model {
    Queue(Box<queue::Queue>),
    Traffic(Rc<traffic::Traffic>),
    Slotted(slotted::Slotted),
    Chain(Rc<chain::Chain>),
    Process(process::ArrivalProcess),
    Network(Rc<network::Network>),
    Envelope(Rc<envelope::Envelope>),
    Loss(Rc<loss::Loss>),
    Access(Rc<access::Access>),
    Operations(Rc<operations::Operations>),
}

impl Model {
    /// The queue or network without its schedule, clients and replicas.
    pub fn plain(&self) -> &Self {
        if let Self::Operations(operations) = self { &operations.plain } else { self }
    }

    /// Every metric that a report on this kind can hold.
    pub fn metrics(&self) -> &[MetricId] {
        match self {
            Self::Queue(_) => queue::metrics::IDS,
            Self::Traffic(traffic) => &traffic.metrics,
            Self::Slotted(_) => slotted::metrics::IDS,
            Self::Chain(chain) => &chain.metrics,
            Self::Process(_) => process::metrics::IDS,
            Self::Network(network) => &network.metrics,
            Self::Envelope(envelope) => &envelope.metrics,
            Self::Loss(loss) => &loss.metrics,
            Self::Operations(operations) => &operations.metrics,
            Self::Access(access) => access::metrics::of(access),
        }
    }

    /// The most customers that can be present.
    pub fn most_present(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.most_present(),
            Self::Traffic(traffic) => traffic.most_present(),
            Self::Slotted(slotted) => slotted.capacity,
            Self::Operations(operations) => operations.most_present(),
            Self::Chain(_)
            | Self::Process(_)
            | Self::Network(_)
            | Self::Envelope(_)
            | Self::Loss(_)
            | Self::Access(_) => 0.0,
        }
    }

    /// Customers offered per unit time to an empty system.
    pub fn arrival_rate(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.full_arrival_rate(),
            Self::Traffic(traffic) => traffic.sum(traffic::Class::rate),
            Self::Slotted(slotted) => slotted.arrivals.mean(),
            Self::Chain(_) => 0.0,
            Self::Process(flow) => flow.rate(),
            Self::Network(network) => network.pace(),
            Self::Envelope(envelope) => envelope.rate,
            Self::Operations(operations) => operations.rate(),
            Self::Loss(loss) => loss.sum(&loss::CallClass::rate),
            Self::Access(access) => access.rate().unwrap_or(access.packet.rate()),
        }
    }

    /// The load per server, which a sweep over `load` sets, if there are servers.
    pub fn load(&self) -> Option<f64> {
        match self {
            Self::Queue(queue) => Some(queue.load()),
            Self::Traffic(traffic) => Some(traffic.load()),
            Self::Slotted(slotted) => Some(slotted.offered() / slotted.servers),
            Self::Network(network) => network.load(),
            Self::Loss(loss) => Some(loss.load()),
            Self::Access(access) => access.load(),
            Self::Operations(operations) => operations.load(),
            Self::Chain(_) | Self::Process(_) | Self::Envelope(_) => None,
        }
    }
}
