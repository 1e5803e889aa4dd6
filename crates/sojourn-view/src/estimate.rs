//! How much work the page's charts put into one point. The method is chosen in `ask`, as for everything.

use sojourn_core::ask::{Approach, Detail, Evaluator};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::report::Solution;
use sojourn_model::scenario::{RunLimit, Scenario};

/// The scenario's metrics, or `None` if they take a simulation.
pub(super) async fn calculated(
    scenario: &Scenario,
    evaluator: &Evaluator,
    detail: Detail,
    meter: &Meter,
) -> Result<Option<Solution>> {
    match evaluator.evaluate(scenario, Approach::Calculate, detail, meter).await {
        Err(error) if error.calls_for_simulation() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// A run that only confirms: one that is past a limit leaves the formula's answer standing.
pub(super) async fn second_opinion(
    scenario: &Scenario,
    evaluator: &Evaluator,
    detail: Detail,
    run: RunLimit,
    meter: &Meter,
) -> Option<Solution> {
    evaluator.evaluate(&scenario.with_run(run), Approach::Simulate, detail, meter).await.ok()
}

/// The run behind one of a chart's points, shortened to one `part` in so many. It is short during a drag. Afterwards it
/// is longer, and goes on for a while if it is not yet precise.
pub(super) fn chart_run(is_thorough: bool, part: u64) -> RunLimit {
    let (customers, stretch) = if is_thorough { (400_000, 5) } else { (40_000, 1) };
    RunLimit::Brief { customers: customers / part, stretch }
}

/// The same for the points that confirm a formula's curve.
pub(super) fn confirming_run(part: u64) -> RunLimit {
    RunLimit::Brief { customers: 400_000 / part, stretch: 1 }
}
