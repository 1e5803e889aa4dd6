//! The drawings of a network: its topology, the lattice of a small one, and one station's own chain.

mod lattice;
mod station;
mod topology;

pub(crate) use station::own_diagram;
pub(in crate::kinds) use topology::view as topology;
pub(crate) use topology::{entry_id, exit_id};

use super::Network;
use crate::engine::Plan;
use crate::error::Result;
use crate::job::{Meter, is_over_budget};
use crate::kinds::{Request, Sight};
use crate::report::diagram::View;
use crate::report::text::Units;

/// Where no formula applies, the shades and rates come from a run of about so many visits.
const VISITS: f64 = 60_000.0;

pub(in crate::kinds) fn short_run(network: &Network) -> Plan {
    Plan { seed: 1, customers: (VISITS / network.visits()).max(100.0) as u64, confidence: 0.95, surge: 0 }
}

/// What a drawing can do without.
pub(in crate::kinds) fn optional<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if is_over_budget(&error) => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

pub(in crate::kinds) async fn diagram(
    network: &Network,
    sight: Sight,
    units: &Units,
    meter: &Meter,
) -> Result<Vec<View>> {
    let plain = Request::plain(units, sight.most_work.min(1e9));
    let request = Request { wanted: &[&super::metrics::THROUGHPUT], is_focused: true, ..plain };
    let mut sheet = optional(super::solve(network, &request, meter).await)?;
    if sheet.is_none() {
        sheet = optional(super::measure(network, &request, short_run(network), meter).await)?;
    }
    let states = optional(lattice::views(network, sight, meter).await)?;
    Ok([topology::view(network, sheet.as_ref(), units)].into_iter().chain(states.into_iter().flatten()).collect())
}
