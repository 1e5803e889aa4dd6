//! M/M/1 in order of arrival, where an attempt that is still present after τ is cancelled.
//!
//! The work ahead of a newcomer never passes τ. By level crossing it has the density λp₀e^(−δx) below τ, where
//! δ = μ − λ and p₀ is the share of time empty. That work is the wait, so every attempt starts.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::decay_integral;
use sojourn_math::numeric::roots::greatest_where;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::operations::Operations;
use sojourn_model::kinds::operations::metrics::*;
use sojourn_model::report::Solution;

use super::Feature::Cancelling;
use super::Method;

pub(super) static METHOD: Method = Method {
    accepts: &[Cancelling],
    needs: |operations| super::queue_with(operations, &[]).is_some(),
    solve: |operations, request, meter| Box::pin(solve(operations, request, meter)),
};

async fn solve(operations: &Operations, request: &Request<'_>, _: &Meter) -> Result<Solution> {
    let (queue, questions) = (super::the_queue(operations)?, request.questions);
    if !questions.more_than.is_empty() {
        return Err(Error::needs_simulation(
            "ask.more_than",
            "No formula here gives the number present under a timeout that cancels. Simulate it.",
        ));
    }
    let (lambda, mu, tau) = (queue.arrivals.rate(), queue.service.rate(), operations.deadline().unwrap_or(0.0));
    let delta = mu - lambda;
    // e^(−δx) over its greatest value, which in overload lies at τ, and its integral.
    let height = |x: f64| libm::exp(-delta * if delta < 0.0 { x - tau } else { x });
    let mass =
        |from: f64, to: f64| height(if delta < 0.0 { to } else { from }) * decay_integral(delta.abs(), to - from);
    let total = height(0.0) + lambda * mass(0.0, tau);
    let waits = |t: f64| if t < tau { lambda * mass(t, tau) / total } else { 0.0 };
    let stays = |t: f64| if t < tau { waits(t) + height(t) / total } else { 0.0 };
    // The mean distance of the work from the end at which its density is greatest.
    let z = delta.abs() * tau;
    let offset = tau * if z < 1e-3 { 0.5 - z / 12.0 + z * z * z / 720.0 } else { z.recip() - libm::expm1(z).recip() };
    let (busy, mut solution) = (waits(0.0), super::blank("closed-form", "level crossing", request));
    let inputs = [("λ", lambda), ("δ", delta), ("τ", tau)];
    let empty = solution.derive(
        &P_EMPTY,
        "p₀ = 1/(1 + λ(1 − e^(−δτ))/δ); $δ = μ − λ$, and $τ$ is the timeout.",
        &inputs,
        height(0.0) / total,
    );
    solution.derive(&P_TIMEOUT, "p₀e^(−δτ)", &[("p₀", empty), inputs[1], inputs[2]], height(tau) / total);
    let served = solution.derive(&THROUGHPUT, "X = μ(1 − p₀)", &[("μ", mu), ("p₀", empty)], mu * busy);
    let wait = solution.derive(
        &MEAN_WAIT,
        "W = ∫_0^τ λp₀xe^(−δx)dx",
        &inputs,
        busy * if delta < 0.0 { tau - offset } else { offset },
    );
    let sojourn = solution.derive(
        &MEAN_SOJOURN,
        "T = W + (1 − p₀)/λ",
        &[("W", wait), ("p₀", empty), inputs[0]],
        wait + busy / lambda,
    );
    for (metric, value) in [
        (&ARRIVAL_RATE, lambda),
        (&OFFERED_LOAD, lambda / mu),
        (&GOODPUT, served),
        (&P_SUCCESS, served / lambda),
        (&MEAN_ATTEMPTS, 1.0),
        (&UTILIZATION, busy),
        (&P_WAIT, busy),
        (&P_LOSS, 0.0),
        (&MEAN_IN_QUEUE, lambda * wait),
        (&MEAN_IN_SYSTEM, lambda * sojourn),
        (&MEAN_BUSY_PERIOD, busy / (lambda * empty)),
    ] {
        solution.exact(metric, value);
    }
    solution.explain(&UTILIZATION, "U = 1 − p₀", &[("p₀", empty)]);
    solution.explain(&GOODPUT, "G = X; Whoever is served is in time.", &[("X", served)]);
    solution.explain(&P_SUCCESS, "G/λ", &[("G", served), inputs[0]]);
    questions
        .within
        .iter()
        .for_each(|&t| solution.exact(&SERVICE_LEVEL, (height(0.0) + lambda * mass(0.0, t.min(tau))) / total));
    let tails: [(&dyn Fn(f64) -> f64, _, _); 2] =
        [(&waits, &WAIT_EXCEEDS, &WAIT_QUANTILES), (&stays, &SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)];
    for (tail, exceeds, quantiles) in tails {
        let quantile = |&level: &f64| match 1.0 - level {
            rest if tail(0.0) <= rest => 0.0,
            rest if tail(tau.next_down()) > rest => tau,
            rest => greatest_where(&|t| tail(t) > rest, tau.min(sojourn)),
        };
        solution.exact_list(exceeds, questions.times.iter().map(|&t| tail(t)).collect());
        solution.exact_list(quantiles, questions.quantiles.iter().map(quantile).collect());
    }
    Ok(solution)
}
