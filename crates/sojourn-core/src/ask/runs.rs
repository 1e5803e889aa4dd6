//! How long a simulation runs.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::{Request, RunCost, Stopping};
use sojourn_model::limits;
use sojourn_model::report::Solution;
use sojourn_model::scenario::{RunLimit, Scenario, Simulation};
use sojourn_sim::engine::Plan;

use super::precision::Precision;
use super::{Approach, regimes};

/// A goal's say in a run. From the metrics so far, and how many times longer the usual rule wants the run, it gives its own such factor.
pub(super) type Steering<'a> = &'a dyn Fn(&Solution, f64, RunCost) -> f64;

/// Adds to a run's metrics what is known otherwise.
type Completion<'a> = &'a dyn Fn(&Solution) -> Solution;

/// Customers of a plain queue in a run's first stage. Who asks for a simulation gets at least a million.
const FIRST_STAGE: f64 = 250_000.0;
const FIRST_STAGE_ASKED_FOR: f64 = 1e6;
/// The same where a `precision` is given, which may be met much sooner.
const FIRST_STAGE_FOR_PRECISION: f64 = 16_000.0;

/// The length of a run's first stage, and the limits on the whole run.
struct Lengths {
    first: u64,
    most_customers: u64,
    most_work: f64,
}

fn lengths(scenario: &Scenario, approach: Approach, meter: &Meter) -> Result<Lengths> {
    let (Simulation { customers, precision, .. }, scale) =
        (scenario.simulation, sojourn_sim::run_scale(&scenario.model)?);
    let scaled = |plain: f64| ((plain * scale) as u64).max(32);
    let share = match scenario.effort.run {
        RunLimit::Share(share) => share,
        RunLimit::Check => 0.25,
        RunLimit::Brief { customers: plain, stretch } => {
            let [first, most] =
                [1, stretch].map(|times| (times * scaled(plain as f64)).min(customers.unwrap_or(u64::MAX)));
            return Ok(Lengths { first, most_customers: most, most_work: limits::RUN_WORK / 4.0 });
        }
    };
    let most_work = share * limits::RUN_WORK.min(meter.budget() / 2.0);
    let usual = match approach {
        _ if precision.is_some() => scaled(FIRST_STAGE_FOR_PRECISION),
        Approach::Simulate => scaled(2.0 * FIRST_STAGE_ASKED_FOR).min(FIRST_STAGE_ASKED_FOR as u64),
        _ => scaled(FIRST_STAGE),
    };
    Ok(match customers {
        Some(given) => {
            // Halving lets the batches, which double, end at the given length.
            let mut first = given;
            while precision.is_some() && first >= 2 * usual {
                first /= 2;
            }
            Lengths { first, most_customers: given, most_work: f64::INFINITY }
        }
        None => {
            let first = usual.min(scaled((share * limits::RUN_WORK / 8.0).max(FIRST_STAGE_FOR_PRECISION)));
            Lengths { first, most_customers: limits::CUSTOMERS as u64, most_work }
        }
    })
}

/// `complete` makes a report of the run so far, with whatever else is known.
pub(super) async fn simulate(
    scenario: &Scenario,
    request: &Request<'_>,
    approach: Approach,
    (complete, steering): (Completion<'_>, Option<Steering<'_>>),
    meter: &Meter,
) -> Result<Solution> {
    let Lengths { first, most_customers, most_work } = lengths(scenario, approach, meter)?;
    let Simulation { seed, confidence, .. } = scenario.simulation;
    let precision = Precision::of(scenario);
    let growth = |run: &Solution, outlay| {
        let solution = complete(run);
        let usual = precision.growth(&solution, outlay);
        steering.map_or(usual, |steering| steering(&solution, usual, outlay))
    };
    let stopping = Stopping { most_customers, most_work, growth: &growth };
    let request = Request { stopping: (first < most_customers).then_some(&stopping), ..*request };
    let plan = Plan { seed, customers: first, confidence, surge: 0 };
    let mut run = regimes::simulate(&scenario.model, &request, plan, meter).await?;
    let is_final = matches!(scenario.effort.run, RunLimit::Share(_));
    if is_final && (request.stopping.is_some() || scenario.simulation.precision.is_some()) {
        precision.warn_if_unmet(&complete(&run), &mut run);
    }
    Ok(run)
}
