//! The one place that chooses how a question is answered: exactly where a method fits, and otherwise by simulation.

use std::collections::BTreeSet;

use sojourn_math::error::{Error, ErrorCode, Result};
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::queue::metrics::{ALLEN_CUNNEEN, KINGMAN, KLB, MEAN_WAIT};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::limits;
use sojourn_model::report::{Accuracy, Approximation, Concern, MetricId, Solution, Working};
use sojourn_model::scenario::Scenario;

use super::Approach;
use super::runs::{self, Steering};

/// Works out the metrics that follow from a method's own.
type Finish<'a> = &'a dyn Fn(&mut Solution);

const NOT_EXACT: &str = "No exact method covers this system. Simulate it.";

/// `finish` turns a method's metrics into the report's. `steering` may lengthen or shorten a run.
pub(super) async fn answer(
    scenario: &Scenario,
    request: &Request<'_>,
    approach: Approach,
    (finish, steering): (Finish<'_>, Option<Steering<'_>>),
    meter: &Meter,
) -> Result<Solution> {
    let simulate = async |known: Option<&Solution>| {
        let complete = |run: &Solution| {
            let mut solution = known.map_or_else(|| run.clone(), |known| completed(known, run));
            finish(&mut solution);
            solution
        };
        let certain = known.filter(|known| known.accuracy == Accuracy::Simulated);
        runs::simulate(scenario, &Request { certain, ..*request }, approach, (&complete, steering), meter).await
    };
    if approach == Approach::Simulate {
        return simulate(None).await;
    }
    let approximates = approach == Approach::Estimate || scenario.wants_formula();
    let may_simulate = approach == Approach::Show || approach == Approach::Solve && !approximates;
    let refusal = match sojourn_solve::solve(&scenario.model, request, meter).await {
        Ok(mut solution) => match gap(scenario, request, &solution, approximates) {
            Some(gap) if may_simulate => return with_run(Some(solution), gap, approximates, simulate).await,
            Some(gap) if !approximates || approach != Approach::Solve => return Err(gap),
            _ => {
                if !approximates && solution.accuracy == Accuracy::Approximate && !request.is_focused {
                    solution.accuracy = Accuracy::Exact;
                }
                compare(None, &mut solution);
                return Ok(solution);
            }
        },
        Err(refusal) => refusal,
    };
    // A budget below the usual one is the caller's own limit, and a refusal is what it asks for.
    let is_past_all_work = is_over_budget(&refusal) && meter.budget() >= limits::WORK as f64;
    if !may_simulate || !(refusal.calls_for_simulation() || is_past_all_work) {
        return Err(refusal);
    }
    let is_of_a_question = refusal.code() == ErrorCode::NeedsSimulation || refusal.path().starts_with("ask.");
    let solution = if is_of_a_question { in_part(scenario, request, meter).await? } else { None };
    with_run(solution, refusal, approximates, simulate).await
}

/// Why a method's metrics are not the whole answer, if they are not.
fn gap(scenario: &Scenario, request: &Request, solution: &Solution, approximates: bool) -> Option<Error> {
    let is_read = |metric: &MetricId| !request.is_focused || request.wanted.contains(metric);
    let is_rough = solution.accuracy == Accuracy::Approximate
        && (solution.figures.iter()).any(|figure| {
            figure.accuracy == Accuracy::Approximate && !figure.metric.is_aside() && is_read(&figure.metric)
        });
    let is_missing = |metric: &&MetricId| {
        !metric.is_aside()
            && solution.figure(*metric).is_none()
            && sojourn_solve::lacked(&scenario.model, metric, request.questions).is_none()
    };
    let cause = match request.wanted.iter().find(is_missing) {
        _ if is_rough && !approximates => NOT_EXACT.into(),
        Some(metric) if solution.stable || !request.is_focused => {
            format!("No formula here gives {metric} for this system. Simulate it.")
        }
        _ if solution.has(Concern::Incomplete) && !request.is_focused => {
            "No formula here gives all that is asked of this system. Simulate it.".into()
        }
        _ => return None,
    };
    Some(Error::needs_simulation("model", cause))
}

/// A method that lacks the transient may still give the tails, one that lacks those the service level, and else the means.
async fn in_part(scenario: &Scenario, request: &Request<'_>, meter: &Meter) -> Result<Option<Solution>> {
    let asked = request.questions;
    let mut fewer = vec![
        asked.clone(),
        Questions { transient: None, ..asked.clone() },
        Questions { within: asked.within, targets: asked.targets.clone(), ..Questions::default() },
        Questions::default(),
    ];
    fewer.dedup();
    let wanted: Vec<MetricId> =
        request.wanted.iter().filter(|metric| metric.declared.question().is_none()).cloned().collect();
    for questions in fewer[1..].iter().filter(|_| !(request.is_focused && wanted.is_empty())) {
        match sojourn_solve::solve(&scenario.model, &Request { questions, wanted: &wanted, ..*request }, meter).await {
            Err(error) if error.calls_for_simulation() => {}
            outcome => return outcome.map(Some),
        }
    }
    Ok(None)
}

/// Simulates what the formulas, for the reason in `refusal`, have not `solved`.
async fn with_run(
    solved: Option<Solution>,
    refusal: Error,
    approximates: bool,
    simulate: impl AsyncFn(Option<&Solution>) -> Result<Solution>,
) -> Result<Solution> {
    let rough = solved.as_ref().filter(|solution| solution.accuracy == Accuracy::Approximate && !approximates);
    let known = rough.map(exact_part).or(solved.clone());
    let run = simulate(known.as_ref()).await.map_err(|error| match () {
        () if refusal.code() == ErrorCode::TooLarge && !is_over_budget(&error) => refusal.clone(),
        () if rough.is_some() && !is_over_budget(&error) => error.noting(
            "No exact method covers this system either. With ask.method set to \"formula\", an approximation does.",
        ),
        () => error,
    })?;
    let mut solution = known.map_or_else(|| run.clone(), |known| completed(&known, &run));
    let reason = if rough.is_some() { NOT_EXACT } else { refusal.cause() };
    solution.reason = reason.split(". ").next().map(str::to_owned);
    compare(rough, &mut solution);
    Ok(solution)
}

/// What an approximate method knows for certain, such as a utilization.
fn exact_part(rough: &Solution) -> Solution {
    let mut known = Solution::new("simulation", Accuracy::Simulated, Working::new(false));
    let certain = rough.figures.iter().filter(|figure| figure.accuracy == Accuracy::Exact || figure.metric.is_aside());
    known.figures.extend(certain.cloned());
    known
}

/// The known metrics, with simulated ones for the rest.
fn completed(known: &Solution, run: &Solution) -> Solution {
    let mut solution = Solution { accuracy: Accuracy::Simulated, shortfall: run.shortfall, ..known.clone() };
    let paths: BTreeSet<&str> = sojourn_math::numeric::gathered(known.figures.iter().map(|figure| &*figure.path));
    solution.figures.extend(run.figures.iter().filter(|figure| !paths.contains(&*figure.path)).cloned());
    solution.facts.splice(..0, run.facts.iter().cloned());
    solution.stable &= run.stable;
    solution.warnings.retain(|warning| warning.0 != Concern::Incomplete);
    run.warnings.iter().for_each(|(concern, text)| solution.warn(*concern, text));
    solution
}

/// Sets each approximation beside the answer, with its error: those of a mean wait, and all that a `rough` method gave.
fn compare(rough: Option<&Solution>, solution: &mut Solution) {
    let of_the_wait = [
        (&KINGMAN, "kingman", "Kingman"),
        (&KLB, "klb", "Krämer and Langenbach-Belz"),
        (&ALLEN_CUNNEEN, "allen_cunneen", "Allen and Cunneen"),
    ];
    let waits = of_the_wait.into_iter().filter_map(|(metric, method, known_as)| {
        Some((method, known_as, MEAN_WAIT.path.to_owned(), solution.figure(metric)?.at(&[])?.value))
    });
    let others = rough.filter(|rough| rough.method != "two-moment").into_iter().flat_map(|rough| {
        let own = rough.figures.iter().filter(|figure| {
            figure.accuracy == Accuracy::Approximate
                && !figure.metric.is_aside()
                && figure.metric.scope.station.is_none()
        });
        own.filter_map(|figure| Some((rough.method, rough.known_as, figure.path.clone(), figure.at(&[])?.value)))
    });
    let compared = waits.chain(others).filter_map(|(method, known_as, path, value)| {
        let (_, answer) = solution.locate(&path).filter(|found| found.0.accuracy != Accuracy::Approximate)?;
        let error = Some(value / answer.value - 1.0).filter(|error| error.is_finite() && answer.value.is_finite());
        Some(Approximation { method, known_as, path, value, error })
    });
    solution.approximations = compared.collect();
}
