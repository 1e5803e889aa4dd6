//! The drawings of a network: its topology, the lattice of a small one, and one station's own chain.

mod lattice;
mod station;
mod topology;

use sojourn_math::error::Result;
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::Request;
use sojourn_model::kinds::network::Network;
use sojourn_model::report::MetricId;
use sojourn_model::report::diagram::View;
use sojourn_model::report::text::Units;
use sojourn_sim::engine::Plan;
pub use station::own_diagram;
pub use topology::{entry_id, exit_id, view as topology};

use crate::diagram::DiagramOptions;

/// Where no formula applies, the shades and rates come from a run of about so many visits.
const VISITS: f64 = 60_000.0;

pub fn short_run(network: &Network) -> Plan {
    Plan { seed: 1, customers: (VISITS / network.visits()).max(100.0) as u64, confidence: 0.95, surge: 0 }
}

/// What a drawing can do without.
pub fn optional<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if is_over_budget(&error) => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

pub async fn diagram(network: &Network, sight: DiagramOptions, units: &Units, meter: &Meter) -> Result<Vec<View>> {
    let plain = Request::plain(units, sight.most_work.min(1e9));
    let request = Request {
        wanted: &[MetricId::of(&sojourn_model::kinds::network::metrics::THROUGHPUT)],
        is_focused: true,
        ..plain
    };
    let mut solution = optional(sojourn_solve::network::solve(network, &request, meter).await)?;
    if solution.is_none() {
        solution = optional(sojourn_sim::network::measure(network, &request, short_run(network), meter).await)?;
    }
    let states = optional(lattice::views(network, sight, meter).await)?;
    Ok([topology::view(network, solution.as_ref(), units)].into_iter().chain(states.into_iter().flatten()).collect())
}
