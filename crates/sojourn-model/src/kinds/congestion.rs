//! Which systems congestion can hold in a second regime, and how large a surge of arrivals takes them there.

use super::Model;
use super::access::Protocol;
use super::operations::{Fate, Operations};
use crate::limits;

/// A surge goes this far past the point from which congestion feeds itself, so that probability does not undo it at once.
const MARGIN: f64 = 3.0;
const LEAST_SURGE: f64 = 200.0;
/// A chain's own warning of rules that seldom fire covers one that is smaller than this.
const FEWEST_STATES: f64 = 10.0;
/// A chain's coordinate with a far limit stands for an unlimited one, and a run could not come back from there.
const FARTHEST_PUSH: f64 = 600.0;

impl Model {
    /// The arrivals that congest the system, if feedback could then keep it so.
    pub fn surge(&self) -> Option<u64> {
        let tipping = self.tipping_point()?;
        Some((MARGIN * tipping + LEAST_SURGE).min(limits::PRESENT as f64 / 2.0) as u64)
    }

    pub fn is_bound_to_storm(&self) -> bool {
        matches!(self, Self::Operations(operations) if matches!(operations.fate(), Fate::Storm))
    }

    /// About how many must be present for the feedback to be at its worst.
    fn tipping_point(&self) -> Option<f64> {
        match self {
            Self::Queue(queue) => queue.feedback_reach(),
            Self::Traffic(traffic) => traffic.station().feedback_reach(),
            Self::Network(network) => {
                // A station may get only a small share of those who enter.
                let points = network.stations.iter().filter_map(|station| {
                    let visits = station.guests.iter().map(|guest| guest.visits).reduce(f64::max)?;
                    Some(station.queue().feedback_reach()? * station.replicas.count as f64 / visits.min(1.0))
                });
                points.reduce(f64::max).map(|point| point * network.flows.len() as f64)
            }
            Self::Operations(operations) if !operations.has_horizon() => {
                let by_speed = operations.plain.tipping_point().map(|point| point * operations.replicas.count as f64);
                by_speed.into_iter().chain(by_retries(operations)).reduce(f64::max)
            }
            Self::Access(access) => match access.protocol {
                Protocol::Backlog => (access.equilibria().len() >= 3).then_some(access.stations),
                Protocol::Prma => Some(access.stations),
                _ => access.can_collapse().then_some(limits::PENDING_PACKETS as f64),
            },
            Self::Chain(chain) => {
                let extent: f64 = chain.coordinates.iter().map(|coordinate| coordinate.count()).sum();
                (extent > FEWEST_STATES).then_some(extent.min(FARTHEST_PUSH))
            }
            _ => None,
        }
    }
}

/// Enough to keep the servers busy for longer than a client waits, and then pauses.
fn by_retries(operations: &Operations) -> Option<f64> {
    let retry = operations.retry.as_ref().filter(|_| operations.retries())?;
    let capacity = operations.rate() / operations.load().unwrap_or(1.0).clamp(1e-3, 1.0);
    Some(
        capacity
            * (operations.deadline().unwrap_or(0.0)
                + retry.delay.as_ref().map_or(0.0, |distribution| distribution.mean())),
    )
}
