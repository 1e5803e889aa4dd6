//! The table of methods for a queue at work, best first.

mod balanced;
mod cancelling;
mod mean_field;
pub mod redialling;
pub mod schedule;
mod storm;
mod unchanged;

use std::pin::Pin;

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::operations::{Operations, Retry, Terms, metrics};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::traffic::Dispatch;
use sojourn_model::kinds::{Request, queue};
use sojourn_model::report::{Accuracy, Solution, Working};

/// What a system uses beyond the plain queue or network. A method lists those that it accepts.
#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    Schedule,
    /// One that does not cancel.
    Timeout,
    Cancelling,
    /// With exponential pauses, and no cap or backoff.
    Redialling,
    OtherRetries,
    /// With a dispatch that does not look at the replicas.
    BlindReplicas,
    BalancedReplicas,
}

/// A method at work.
type Solving<'a> = Pin<Box<dyn Future<Output = Result<Solution>> + 'a>>;

/// A method, and the features that it accepts.
pub struct Method {
    accepts: &'static [Feature],
    /// What else the method takes of the system.
    needs: fn(&Operations) -> bool,
    solve: for<'a> fn(&'a Operations, &'a Request<'a>, &'a Meter) -> Solving<'a>,
}

static METHODS: &[&Method] = &[
    &storm::METHOD,
    &unchanged::METHOD,
    &schedule::METHOD,
    &cancelling::METHOD,
    &redialling::METHOD,
    &balanced::METHOD,
    &mean_field::METHOD,
];

impl Method {
    pub fn covers(&self, operations: &Operations) -> bool {
        features(operations).iter().all(|feature| self.accepts.contains(feature)) && (self.needs)(operations)
    }
}

fn features(operations: &Operations) -> Vec<Feature> {
    // No `..`: a new part does not compile until it is listed here.
    let Terms { schedule, timeout: _, retry, replicas } = &**operations;
    let is_memoryless = |Retry { probability: _, most_attempts, delay, backoff }: &Retry| {
        most_attempts.is_infinite()
            && backoff.is_none()
            && delay.as_ref().is_some_and(|distribution| distribution.is_exponential())
    };
    let (redials, is_blind) = (
        retry.as_ref().is_some_and(is_memoryless),
        matches!(replicas.dispatch, Dispatch::Random | Dispatch::RoundRobin),
    );
    let uses = [
        (Feature::Schedule, schedule.is_some()),
        (Feature::Cancelling, operations.cancels()),
        (Feature::Redialling, operations.retries() && redials),
        (Feature::OtherRetries, operations.retries() && !redials),
        (Feature::Timeout, operations.leaves_work()),
        (Feature::BlindReplicas, replicas.count > 1 && is_blind),
        (Feature::BalancedReplicas, replicas.count > 1 && !is_blind),
    ];
    uses.iter().filter(|feature| feature.1).map(|feature| feature.0).collect()
}

/// The queue, if it has one flow, no gate, and no more than these beyond M/M/1.
fn queue_with<'a>(operations: &'a Operations, accepted: &[queue::Feature]) -> Option<&'a Queue> {
    operations.lone_queue().filter(|queue| queue.features().iter().all(|feature| accepted.contains(feature)))
}

/// The queue of a method that needs one.
fn the_queue(operations: &Operations) -> Result<&Queue> {
    operations.lone_queue().ok_or_else(|| uncovered(operations))
}

pub fn solve<'a>(operations: &'a Operations, request: &'a Request<'a>, meter: &'a Meter) -> Solving<'a> {
    Box::pin(async move {
        let is_plain = features(operations).iter().all(|feature| *feature == Feature::Timeout);
        if request.questions.transient.is_some() && !is_plain {
            return Err(Error::needs_simulation(
                "ask.transient",
                "No formula here follows this queue from its start. Simulate it.",
            ));
        }
        let method = METHODS.iter().find(|method| method.covers(operations)).ok_or_else(|| uncovered(operations))?;
        let mut solution = (method.solve)(operations, request, meter).await?;
        if operations.has_clients() && !operations.retries() {
            unchanged::add_requests(operations, &mut solution);
        }
        solution.figures.retain(|figure| metrics::lacks(operations, &figure.metric, request.questions).is_none());
        Ok(solution)
    })
}

fn uncovered(operations: &Operations) -> Error {
    let (path, words) = match features(operations).first() {
        Some(Feature::Schedule) => ("model.schedule", "a schedule"),
        Some(Feature::Cancelling) => ("model.timeout", "timeouts that cancel"),
        Some(Feature::Redialling | Feature::OtherRetries) => ("model.retry", "these retries"),
        Some(Feature::Timeout) => ("model.timeout", "a timeout"),
        _ => ("model.dispatch", "this balancing of replicas"),
    };
    Error::needs_simulation(
        path,
        format!("No formula here covers {words} together with the rest of this system. Simulate it."),
    )
}

fn blank(method: &'static str, known_as: &'static str, request: &Request) -> Solution {
    Solution { known_as, ..Solution::new(method, Accuracy::Exact, Working::new(request.working)) }
}

/// For a method that gives means only.
fn decline_delays(request: &Request) -> Result<()> {
    let cause = "A formula here gives the means of this queue, but not the distribution of its delays. Simulate it.";
    request.questions.about_delay().map_or(Ok(()), |path| Err(Error::needs_simulation(path, cause)))
}

/// The metrics that follow from the share of time with each number present, of which there can be `most`.
fn numbers(distribution: &[f64], most: f64, request: &Request, solution: &mut Solution) {
    use sojourn_model::kinds::lists;
    let (from_each, at) = (sojourn_math::numeric::sums_from_each(distribution.iter().copied()), |n: usize| {
        distribution.get(n).copied().unwrap_or(0.0)
    });
    let above = |&n: &f64| from_each.get((n + 1.0) as usize).copied().unwrap_or(0.0);
    solution.exact(&metrics::P_EMPTY, at(0));
    solution.exact(&metrics::P_FULL, at(most as usize));
    solution.exact_list(&metrics::NUMBER_EXCEEDS, request.questions.more_than.iter().map(above).collect());
    if request.lists {
        let wanted = if most.is_finite() {
            most + 1.0
        } else {
            from_each.partition_point(|&left| left >= lists::LEFT_OUT) as f64
        };
        let length = lists::length(&metrics::IN_SYSTEM, wanted, 1, solution);
        solution.exact_list(&metrics::IN_SYSTEM, (0..length).map(at).collect());
    }
}
