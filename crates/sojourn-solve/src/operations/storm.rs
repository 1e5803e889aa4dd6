//! The long run of a queue whose clients time out for good: every server works, and nobody waits for the result.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::operations::metrics::*;
use sojourn_model::kinds::operations::{Fate, Operations};
use sojourn_model::report::Solution;

use super::Feature::*;
use super::Method;

pub(super) static METHOD: Method = Method {
    accepts: &[Timeout, Redialling, OtherRetries, BlindReplicas, BalancedReplicas],
    needs: |operations| {
        operations.lone_queue().is_some()
            && operations.fails_all_when_long()
            && matches!(operations.fate(), Fate::Storm | Fate::Overloaded)
    },
    solve: |operations, request, meter| Box::pin(solve(operations, request, meter)),
};

async fn solve(operations: &Operations, request: &Request<'_>, _: &Meter) -> Result<Solution> {
    if request.questions.transient.is_some() {
        return Err(super::uncovered(operations));
    }
    let (queue, mut solution) =
        (super::the_queue(operations)?, super::blank("closed-form", "balance of flows", request));
    let last = |factors: &[f64]| factors[factors.len() - 1];
    let (offered, attempts) = (queue.full_arrival_rate() * last(&queue.arrival_factors), operations.attempts_in_vain());
    let served = operations.servers(0, None) * queue.bulk * queue.service.rate() * last(&queue.service_factors);
    operations.flag(operations.fate(), request.units, &mut solution);
    solution.derive(
        &MEAN_ATTEMPTS,
        "A = 1 + r + r² + …; As far as the cap, since every attempt times out.",
        &[],
        attempts,
    );
    let inputs = [("λ", offered), ("A", attempts), ("cμ", served)];
    solution.working.step(
        "Load of a long queue",
        "λA/(cμ); It is not below 1, so a long queue never shrinks.",
        &inputs,
        offered * attempts / served,
    );
    solution.derive(&THROUGHPUT, "X = cμ; No server ever rests.", &[], served);
    [(&GOODPUT, 0.0), (&P_SUCCESS, 0.0), (&P_TIMEOUT, 1.0)]
        .into_iter()
        .for_each(|(metric, value)| solution.exact(metric, value));
    overloaded(offered, queue.service.mean(), request, &mut solution);
    Ok(solution)
}

/// What holds for any queue in order of arrival that grows without end.
pub(super) fn overloaded(offered: f64, work: f64, request: &Request, solution: &mut Solution) {
    let questions = request.questions;
    let known = [(&ARRIVAL_RATE, offered), (&OFFERED_LOAD, offered * work), (&UTILIZATION, 1.0), (&P_WAIT, 1.0)];
    let nil = [&P_EMPTY, &P_LOSS, &SERVICE_LEVEL].map(|metric| (metric, 0.0));
    let endless =
        [&MEAN_IN_SYSTEM, &MEAN_IN_QUEUE, &MEAN_WAIT, &MEAN_SOJOURN, &SD_WAIT, &SD_SOJOURN, &MEAN_BUSY_PERIOD];
    for (metric, value) in known.into_iter().chain(nil).chain(endless.map(|metric| (metric, f64::INFINITY))) {
        solution.exact(metric, value);
    }
    solution.exact_list(&NUMBER_EXCEEDS, vec![1.0; questions.more_than.len()]);
    for (exceeds, quantiles) in [(&WAIT_EXCEEDS, &WAIT_QUANTILES), (&SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)] {
        solution.exact_list(exceeds, vec![1.0; questions.times.len()]);
        solution.exact_list(quantiles, vec![f64::INFINITY; questions.quantiles.len()]);
    }
}
