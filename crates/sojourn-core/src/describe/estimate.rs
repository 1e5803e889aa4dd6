//! The best figures to be had for the page: by formula where there is one, and by simulation for the rest.

use crate::ask::{Approach, Detail, Inquiry};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::Model;
use crate::report::Sheet;
use crate::scenario::Scenario;

/// The scenario's figures by formula, or `None` if it takes a simulation.
pub(super) async fn calculated(
    scenario: &Scenario,
    inquiry: &Inquiry,
    detail: Detail,
    meter: &Meter,
) -> Result<Option<Sheet>> {
    match inquiry.evaluate(scenario, Approach::Solve, detail, meter).await {
        Err(error) if error.calls_for_simulation() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// A run of no more than `most` customers.
pub(super) async fn simulated(
    scenario: &Scenario,
    inquiry: &Inquiry,
    detail: Detail,
    most: u64,
    meter: &Meter,
) -> Result<Sheet> {
    let mut shorter = scenario.clone();
    // A run of slots must be longer to meet as many packets, and the empty ones cost nothing.
    // In a network each visit costs as much as a customer of a queue.
    let per_customer = match scenario.model.plain() {
        Model::Slotted(_) => scenario.model.arrival_rate().recip().clamp(1.0, 10.0),
        Model::Network(network) => (2.0 / network.visits()).clamp(0.01, 1.0),
        model @ (Model::Loss(_) | Model::Access(_)) => {
            model.rig(0)?.map_or(1.0, |rig| (12.0 / rig.cost).clamp(0.002, 1.0))
        }
        _ => 1.0,
    };
    shorter.plan.customers = scenario.plan.customers.min((most as f64 * per_customer) as u64);
    inquiry.evaluate(&shorter, Approach::Simulate, detail, meter).await
}

/// Like [`simulated`], for a run that only confirms: one that is past a limit leaves the formula's answer standing.
pub(super) async fn second_opinion(
    scenario: &Scenario,
    inquiry: &Inquiry,
    detail: Detail,
    most: u64,
    meter: &Meter,
) -> Option<Sheet> {
    simulated(scenario, inquiry, detail, most, meter).await.ok()
}

/// Customers in a run: few while the hand moves, and more once it rests.
pub(super) fn run_length(is_thorough: bool) -> u64 {
    if is_thorough { 400_000 } else { 40_000 }
}

/// Customers in the answer's own run: as many as the scenario asks, which by default is too many for a long network.
pub(super) fn whole_run(scenario: &Scenario) -> u64 {
    let is_long = matches!(scenario.model.plain(), Model::Network(_) | Model::Loss(_) | Model::Access(_))
        && !scenario.gives("simulation.customers");
    if is_long { 2_000_000 } else { u64::MAX }
}
