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
use crate::kinds::{Questions, Request, Sight};
use crate::report::diagram::View;
use crate::report::text::Units;
use crate::report::{Accuracy, Sheet, Working};

/// Where no formula applies, the shades and rates come from a run of about so many visits.
const VISITS: f64 = 60_000.0;

pub(in crate::kinds) fn short_run(network: &Network) -> Plan {
    Plan { seed: 1, customers: (VISITS / network.visits()).max(100.0) as u64, confidence: 0.95, precision: None }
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
    let (questions, wanted) = (&Questions::default(), &[&super::metrics::THROUGHPUT]);
    let request = Request {
        questions,
        units,
        lists: false,
        working: false,
        wanted,
        is_focused: true,
        most_work: sight.most_work.min(1e9),
    };
    let mut sheet = optional(super::solve(network, &request, meter).await)?;
    if sheet.is_none() {
        let plan = short_run(network);
        let mut run = Sheet::new("", Accuracy::Simulated, Working::new(false));
        sheet = optional(super::measure(network, &request, plan, &mut run, meter).await)?.map(|()| run);
    }
    let states = optional(lattice::views(network, sight, meter).await)?;
    Ok([topology::view(network, sheet.as_ref(), units)].into_iter().chain(states.into_iter().flatten()).collect())
}
