//! The long run of any overloaded queue, which follows from the flows alone.

use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::Request;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::queue::overload::Overload;
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::report::{Accuracy, Solution, Working};

pub(super) fn means(queue: &Queue, overload: Overload, solution: &mut Solution) {
    let Overload { offered, served, .. } = overload;
    solution.working.step(
        "Load",
        "ρ = λ/(cμ); It is not below 1, so the queue grows without end.",
        &[("λ", offered), ("cμ", served)],
        offered / served,
    );
    solution.exact(&ARRIVAL_RATE, offered);
    solution.exact(&OFFERED_LOAD, offered * queue.service.mean());
    solution.derive(&UTILIZATION, "U = min(ρ, 1)", &[("ρ", offered / served)], 1.0);
    solution.exact(&P_EMPTY, 0.0);
    solution.exact(&P_LOSS, 0.0);
    if overload.is_even {
        solution.derive(&THROUGHPUT, "X = cμ; No server ever rests.", &[("cμ", served)], served);
    }
    if queue.discipline != Discipline::ShortestRemainder {
        solution.exact(&P_WAIT, f64::from(!queue.discipline.starts_at_once()));
    }
    if overload.is_even && queue.bulk == 1.0 && (queue.servers == 1.0 || queue.service.is_exponential()) {
        solution.exact(&DEPARTURE_CV, queue.service.variability().sqrt());
    }
    queue.unbounded().for_each(|metric| solution.exact(metric, f64::INFINITY));
    solution.explain(&MEAN_IN_SYSTEM, "L", &[]);
    solution.explain(&MEAN_WAIT, "W", &[]);
}

pub(super) fn solve(queue: &Queue, overload: Overload, request: &Request) -> Result<Solution> {
    let (questions, mut solution) =
        (request.questions, Solution::new("flow-balance", Accuracy::Exact, Working::new(request.working)));
    solution.known_as = "balance of flows";
    overload.flag(request.units, &mut solution);
    means(queue, overload, &mut solution);
    solution.exact_list(&NUMBER_EXCEEDS, vec![1.0; questions.more_than.len()]);
    if let Some(path) = questions.about_delay().filter(|_| !queue.delays_everyone()) {
        let cause = "This queue is overloaded, yet some customers get through soon, and no formula here says how many. Simulate it.";
        return Err(Error::needs_simulation(path, cause));
    }
    if questions.within.is_some() {
        solution.exact(&SERVICE_LEVEL, f64::from(queue.discipline == Discipline::Sharing));
    }
    for (exceeds, quantiles) in [(&WAIT_EXCEEDS, &WAIT_QUANTILES), (&SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)] {
        solution.exact_list(exceeds, vec![1.0; questions.times.len()]);
        solution.exact_list(quantiles, vec![f64::INFINITY; questions.quantiles.len()]);
    }
    Ok(solution)
}
