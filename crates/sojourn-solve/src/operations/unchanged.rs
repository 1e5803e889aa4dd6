//! Systems in which each replica is a plain queue: a blind dispatch only thins its arrivals, and a timeout that
//! neither cancels nor retries only watches.

use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::operations::metrics::*;
use sojourn_model::kinds::operations::{Fate, Operations};
use sojourn_model::kinds::queue::{Parts, Queue};
use sojourn_model::kinds::traffic::Dispatch;
use sojourn_model::kinds::{Model, Questions, Request};
use sojourn_model::report::{Accuracy, Concern, Metric, MetricId, MetricValue, Numbers, Scope, Solution};

use super::Feature::*;
use super::Method;

pub(super) static METHOD: Method = Method {
    accepts: &[Timeout, BlindReplicas, BalancedReplicas],
    needs: |operations| {
        let is_such = |holds: fn(&Queue) -> bool| {
            operations.lone_queue().is_some_and(|queue| queue.population.is_infinite() && holds(queue))
        };
        // In overload every replica is busy, whatever the dispatch.
        let is_blind =
            !super::features(operations).contains(&BalancedReplicas) || operations.fate() == Fate::Overloaded;
        let thins =
            is_such(|queue| queue.arrivals.is_poisson() && queue.batch.is_none() && queue.arrival_factors == [1.0]);
        (operations.replicas.count == 1 || thins && is_blind)
            && (!operations.leaves_work() || is_such(|queue| queue.patience.is_none()))
    },
    solve: |operations, request, meter| Box::pin(solve(operations, request, meter)),
};

async fn solve(operations: &Operations, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let count = operations.replicas.count as f64;
    let copy = match operations.lone_queue().filter(|_| count > 1.0) {
        Some(queue) => {
            let phases = if operations.replicas.dispatch == Dispatch::RoundRobin { count } else { 1.0 };
            let arrivals =
                Arrivals::Renewal(Distribution::gamma(phases).sized(Size::of_rate(queue.arrivals.rate() / count)));
            &Model::Queue(Queue::new(Parts { arrivals, ..(**queue).clone() })?.into())
        }
        None => &operations.plain,
    };
    let is_own = |metric: &MetricId| metric.is_any(ALL);
    let deadline = operations.deadline().filter(|_| request.wants(&is_own));
    let times = request.questions.times.iter().copied().chain(deadline).collect();
    let questions = &Questions { times, ..request.questions.clone() };
    let mut wanted: Vec<MetricId> = request.wanted.iter().filter(|metric| !is_own(metric)).cloned().collect();
    wanted.extend(deadline.map(|_| MetricId::of(&SOJOURN_EXCEEDS)));
    let is_focused = request.is_focused && !request.wants(&is_own);
    let mut solution = crate::solve(copy, &Request { questions, wanted: &wanted, is_focused, ..*request }, meter)
        .await
        .map_err(|error| {
            let is_deadline = error.path() == "ask.times" && request.questions.times.is_empty();
            if is_deadline {
                sojourn_math::error::Error::new(error.code(), "model.timeout", error.cause())
            } else {
                error
            }
        })?;
    if let Some(after) = deadline {
        take_last_time(&WAIT_EXCEEDS, &mut solution);
        let (late, accuracy) =
            take_last_time(&SOJOURN_EXCEEDS, &mut solution).ok_or_else(|| super::uncovered(operations))?;
        solution.derive(&P_TIMEOUT, "P = P(\"sojourn\" > τ); $τ$ is the timeout.", &[("τ", after)], late);
        solution.weaken(&[&P_TIMEOUT], accuracy);
    }
    if count > 1.0 {
        multiply(count, &mut solution);
    }
    if !solution.stable && count > 1.0 {
        solution.warnings.retain(|warning| warning.0 != Concern::Overload);
        operations.flag(Fate::Overloaded, request.units, &mut solution);
    }
    Ok(solution)
}

fn take_last_time(metric: &Metric, solution: &mut Solution) -> Option<(f64, Accuracy)> {
    let index = solution.figures.iter().position(|figure| figure.metric == *metric)?;
    let MetricValue { value: Numbers::List(list), accuracy, .. } = &mut solution.figures[index] else { return None };
    let last = (list.pop()?, *accuracy);
    if list.is_empty() {
        solution.figures.remove(index);
    }
    Some(last)
}

/// From the counts and rates of one replica to those of all.
fn multiply(count: f64, solution: &mut Solution) {
    for metric in [&ARRIVAL_RATE, &OFFERED_LOAD, &THROUGHPUT, &MEAN_IN_SYSTEM, &MEAN_IN_QUEUE] {
        let Some(index) = solution.figures.iter().position(|figure| figure.metric == *metric) else { continue };
        let figure = solution.figures.remove(index);
        let each = figure.at(&[]).map_or(f64::NAN, |each| each.value);
        solution.working.retitle(metric, "For one replica");
        solution.derive(
            metric,
            "Rx; $x$ is that of one of the $R$ replicas.",
            &[("R", count), ("x", each)],
            count * each,
        );
        solution.weaken(&[metric], figure.accuracy);
    }
}

/// Where no attempt is repeated, the metrics of requests follow from those of attempts.
pub(super) fn add_requests(operations: &Operations, solution: &mut Solution) {
    if operations.deadline().is_none() {
        solution.exact(&P_TIMEOUT, 0.0);
    }
    let Some(late) = solution.locate(P_TIMEOUT.path).map(|(figure, late)| (late.value, figure.accuracy)) else {
        return;
    };

    let own = |solution: &Solution, prefix: &str| {
        let mut own = Solution::new("", Accuracy::Exact, solution.working.blank());
        let [Some((figure, served)), Some((_, offered))] =
            [&THROUGHPUT, &ARRIVAL_RATE].map(|metric| solution.locate(&format!("{prefix}{}", metric.path)))
        else {
            return own;
        };
        let inputs = [("X", served.value), ("P", late.0)];
        let good = own.derive(
            &GOODPUT,
            "G = X(1 − P); $P$ is the share that times out.",
            &inputs,
            served.value * (1.0 - late.0),
        );
        own.derive(&P_SUCCESS, "G/λ", &[("G", good), ("λ", offered.value)], good / offered.value);
        own.weaken(&[&GOODPUT, &P_SUCCESS], figure.accuracy.max(late.1));
        own.exact(&MEAN_ATTEMPTS, 1.0);
        own.exact(&P_TIMEOUT, late.0);
        own
    };
    for class in 0..operations.class_names().len() {
        let own = own(solution, &format!("classes.{class}."));
        solution.adopt(REQUESTS_BY_CLASS, Scope::class(class), own);
    }
    if solution.figure(&GOODPUT).is_none() {
        let mut whole = own(solution, "");
        whole.figures.retain(|figure| figure.metric != P_TIMEOUT);
        solution.figures.extend(whole.figures);
        solution.working.extend(whole.working);
    }
}
