//! The table of methods for a queue, best first.

pub mod birth_death;
mod delays;
pub mod embedded;
mod insensitive;
mod lossless;
pub mod matrix;
mod overloaded;
pub mod pollaczek;
pub mod steps;
pub mod takacs;
mod two_moment;

use std::pin::Pin;

pub use birth_death::streams::solve_streams;
pub use embedded::beyond_in_fixed_service;
use sojourn_math::error::{Error, ErrorCode, Result};
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::Request;
use sojourn_model::kinds::queue::features::Feature;
use sojourn_model::kinds::queue::{Queue, metrics};
use sojourn_model::report::{Accuracy, Concern, Solution};
pub use steps::explain_delays;

/// A method at work.
type Solving<'a> = Pin<Box<dyn Future<Output = Result<Solution>> + 'a>>;

/// A method, and the features that it accepts.
pub struct Method {
    accepts: &'static [Feature],
    /// What else the method takes of a queue, such as distributions with phases.
    needs: fn(&Queue) -> bool,
    /// Gives `needs-simulation` or `too-large` to pass a question on to the next method.
    solve: for<'a> fn(&'a Queue, &'a Request<'a>, &'a Meter) -> Solving<'a>,
}

/// Each of these takes a stable queue, and no question about a transient.
static METHODS: &[&Method] = &[
    &insensitive::SYMMETRIC,
    &pollaczek::BY_DISCIPLINE,
    &pollaczek::WITH_BATCHES,
    &pollaczek::WITH_FIRST_SERVICE,
    &pollaczek::WITH_VACATIONS,
    &insensitive::LAST_COME,
    &embedded::FIXED_SERVICE,
    &embedded::BULK,
    &takacs::ONE_SERVER,
    &insensitive::NOBODY_WAITS,
    &matrix::METHOD,
    &takacs::SEVERAL_SERVERS,
    &takacs::SOURCES,
    &embedded::VARYING_ARRIVALS,
    &two_moment::METHOD,
];

impl Method {
    fn declined(&self, queue: &Queue) -> Vec<Feature> {
        queue.features().into_iter().filter(|feature| !self.accepts.contains(feature)).collect()
    }

    pub fn covers(&self, queue: &Queue) -> bool {
        self.declined(queue).is_empty() && (self.needs)(queue)
    }
}

pub async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let mut solution = match queue.overload() {
        _ if birth_death::METHOD.covers(queue) => (birth_death::METHOD.solve)(queue, request, meter).await?,
        _ if request.questions.transient.is_some() => {
            let cause = "A formula follows a queue from its start only if its distributions are exponential and customers come and go one by one. Simulate it.";
            return Err(Error::needs_simulation("ask.transient", cause));
        }
        Some(overload) => overloaded::solve(queue, overload, request)?,
        None => best(queue, request, meter).await?,
    };
    two_moment::add_beside(queue, &mut solution, meter).await?;
    if solution.stable && solution.accuracy == Accuracy::Exact {
        remark_on_distributions(queue, &mut solution);
    }
    Ok(solution)
}

/// The first method that gives all that is wanted, or else the first that answers at all.
async fn best(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (mut partial, mut refusal) = (None::<Solution>, None::<Error>);
    let wanted = request
        .wanted
        .iter()
        .filter(|metric| !metric.is_aside() && metrics::lacks(queue, metric, request.questions).is_none());
    for method in METHODS.iter().filter(|method| method.covers(queue)) {
        match (method.solve)(queue, request, meter).await {
            Ok(solution) if partial.is_some() && solution.accuracy != Accuracy::Exact => break,
            Ok(solution) if wanted.clone().all(|metric| solution.figure(metric).is_some()) => return Ok(solution),
            Ok(solution) => partial = partial.or(Some(solution)),
            Err(error) if is_over_budget(&error) => return Err(error),
            // A limit says more than that a later method lacks a formula.
            Err(error) => {
                refusal = refusal
                    .filter(|first| first.code() == ErrorCode::TooLarge || error.code() != ErrorCode::TooLarge)
                    .or(Some(error))
            }
        }
    }
    partial.ok_or_else(|| refusal.unwrap_or_else(|| uncovered(queue)))
}

/// Names the feature that keeps the nearest method from applying.
fn uncovered(queue: &Queue) -> Error {
    let declined =
        [&birth_death::METHOD].into_iter().chain(METHODS.iter().copied()).map(|method| method.declined(queue));
    let nearest = declined.filter(|features| !features.is_empty()).min_by_key(Vec::len);
    let (path, words) = nearest.map_or(("model", "these distributions"), |features| features[0].place());
    Error::needs_simulation(path, format!("No formula here covers this queue with {words}. Simulate it."))
}

fn remark_on_distributions(queue: &Queue, solution: &mut Solution) {
    let has_delay_distribution =
        solution.figure(&metrics::SOJOURN_EXCEEDS).or(solution.figure(&metrics::SOJOURN_QUANTILES)).is_some();
    if solution.method != insensitive::NAME || has_delay_distribution {
        queue.name_stand_ins(solution);
    }
    let is_infinite = |metric| solution.figure(metric).is_some_and(|figure| figure.value.iter().any(f64::is_infinite));
    let diverges = [
        (&metrics::MEAN_WAIT, "the mean delays and numbers are"),
        (&metrics::SD_WAIT, "the deviations of the delays are"),
        (&metrics::SD_SOJOURN, "the deviation of the sojourn is"),
    ]
    .into_iter()
    .find(|figure| is_infinite(figure.0));
    for (name, distribution) in queue.distributions() {
        if let Some((_, what)) = diverges.filter(|_| distribution.moment(3).is_infinite() && name != "arrivals") {
            let lacking = if distribution.moment(2).is_infinite() { "variance" } else { "third moment" };
            let text = format!(
                "model.{name} has an infinite {lacking}, so {what} infinite. The queue is stable all the same, and its tails and percentiles are finite."
            );
            solution.warn(Concern::HeavyTail, text);
        }
    }
}
