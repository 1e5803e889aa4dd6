//! One server that takes up to b customers at a time, from the chain at the ends of services.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::report::{Accuracy, Solution};

use super::Walk;
use crate::queue::{delays, lossless};

pub(super) async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    delays::decline(request.questions, Accuracy::Exact)?;
    let (service, lambda, asked) = (&queue.service, queue.full_arrival_rate(), &request.questions.more_than);
    let mut solution = lossless::solution(super::NAME, "bulk service", queue, request);
    let walk =
        Walk::solve(service, lambda, queue.bulk as usize, asked.iter().copied().fold(0.0, f64::max), meter).await?;
    let (erlangs, left_over) = (lambda * service.mean(), walk.left_over.moments()[0]);
    let formula = "π₀; It is of the chain $N′ = (N − b)⁺ + A$, where $A$ is the arrivals in one service.";
    let none_left = solution.working.step(
        "Services that leave nobody",
        formula,
        &[("b", queue.bulk)],
        walk.left_over.at(0.0) * walk.arrivals.exactly[0],
    );
    let cycle = solution.working.step(
        "Arrivals per service",
        "h = a + π₀",
        &[("a", erlangs), ("π₀", none_left)],
        erlangs + none_left,
    );
    let empty = solution.derive(&P_EMPTY, "p₀ = π₀/h", &[("π₀", none_left), ("h", cycle)], none_left / cycle);
    let busy = solution.derive(&UTILIZATION, "U = a/h", &[("a", erlangs), ("h", cycle)], erlangs / cycle);
    solution.exact(&P_WAIT, busy);
    if request.working {
        super::working::transforms(queue, &mut solution);
    }
    let wait = (service.mean() * left_over + lambda * service.moment(2) / 2.0) / cycle;
    solution.derive(
        &MEAN_WAIT,
        "W = (m₁E[(N − b)⁺] + λm₂/2)/h",
        &[("E[(N − b)⁺]", left_over), ("λ", lambda), ("m₁", service.mean()), ("m₂", service.moment(2)), ("h", cycle)],
        wait,
    );
    lossless::by_little(lambda, wait, service.mean(), &mut solution);
    lossless::busy_period(empty, busy, lambda, &mut solution);
    if request.lists || !asked.is_empty() {
        // A service starts with those the last one left, or with one newcomer, and others come as it goes on.
        let left = walk.present(meter).await?;
        let ones = left.at(0.0) + left.at(1.0);
        let since: Vec<f64> = walk.arrivals.above.iter().map(|probability| probability / cycle).collect();
        let working = left.starting([0.0, ones]).plus(&since, meter).await?;
        let alone = working.at(1.0);
        working.starting([empty, alone]).answer(request, &mut solution);
    }
    Ok(solution)
}
