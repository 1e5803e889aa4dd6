//! What holds for every stable queue that refuses and loses nobody.

use sojourn_math::error::{Error, Result};
use sojourn_math::numeric::square;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::report::{Accuracy, Solution, Working};

/// A solution with the rates, which no method has to work for.
pub(super) fn solution(method: &'static str, known_as: &'static str, queue: &Queue, request: &Request) -> Solution {
    let mut solution = Solution { known_as, ..Solution::new(method, Accuracy::Exact, Working::new(request.working)) };
    let (lambda, mean) = (queue.full_arrival_rate(), queue.service.mean());
    solution.exact(&ARRIVAL_RATE, lambda);
    let erlangs = solution.derive(
        &OFFERED_LOAD,
        "a = λm₁; $mₖ$ is the $k$th moment of the service time.",
        &[("λ", lambda), ("m₁", mean)],
        lambda * mean,
    );
    solution.derive(&THROUGHPUT, "X = λ; Nobody is lost.", &[("λ", lambda)], lambda);
    solution.exact(&P_LOSS, 0.0);
    if queue.servers.is_finite() && queue.bulk == 1.0 && queue.first_service.is_none() {
        solution.derive(&UTILIZATION, "ρ = a/c", &[("a", erlangs), ("c", queue.servers)], erlangs / queue.servers);
    }
    solution
}

/// The other means, from the mean wait and the mean time in service.
pub(super) fn by_little(arrival_rate: f64, wait: f64, service: f64, solution: &mut Solution) {
    let (lambda, w) = (("λ", arrival_rate), ("W", wait));
    let sojourn = solution.derive(
        &MEAN_SOJOURN,
        "T = W + S; $S$ is the mean service time.",
        &[w, ("S", service)],
        wait + service,
    );
    solution.derive(&MEAN_IN_QUEUE, "L_q = λW; Little's law.", &[lambda, w], arrival_rate * wait);
    solution.derive(&MEAN_IN_SYSTEM, "L = λT", &[lambda, ("T", sojourn)], arrival_rate * sojourn);
}

/// For a service that is independent of the wait before it.
pub(super) fn deviations(queue: &Queue, wait_variance: f64, solution: &mut Solution) {
    solution.exact(&SD_WAIT, wait_variance.max(0.0).sqrt());
    solution.exact(&SD_SOJOURN, (wait_variance.max(0.0) + queue.service.variance()).sqrt());
}

/// With Poisson arrivals, each idle period is the time to the next arrival. `occupied` is 1 − `empty`.
pub(super) fn busy_period(empty: f64, occupied: f64, rate: f64, solution: &mut Solution) {
    // A share this near the end of the doubles has lost its digits.
    let period = if empty < 1e-300 { f64::INFINITY } else { occupied / empty / rate };
    solution.derive(
        &MEAN_BUSY_PERIOD,
        "(1 − p₀)/(p₀λ); $λ$ is the rate of arrivals to an empty system.",
        &[("p₀", empty), ("λ", rate)],
        period,
    );
}

/// Marshall's formula for the departures of GI/G/1.
pub(super) fn departures(queue: &Queue, wait: f64, solution: &mut Solution) {
    let Some(gaps) = queue.arrivals.gaps().filter(|_| queue.servers == 1.0 && !queue.has_batches()) else { return };
    let (a, v, load) = (gaps.variability(), queue.service.variability(), queue.load());
    let squared = match a + v {
        f64::INFINITY => f64::INFINITY,
        _ => a + 2.0 * square(load) * v - 2.0 * load * (1.0 - load) * wait / queue.service.mean(),
    };
    let formula = "√(a + 2ρ²v − 2ρ(1 − ρ)W/m₁); Marshall's formula, with $a$ and $v$ the squared cv of inter-arrival times and service.";
    let inputs = [("a", a), ("v", v), ("ρ", load), ("W", wait), ("m₁", queue.service.mean())];
    solution.derive(&DEPARTURE_CV, formula, &inputs, squared.max(0.0).sqrt());
}

/// For a method that has no distribution of the number present.
pub(super) fn decline_numbers(request: &Request) -> Result<()> {
    let cause = "No formula here gives the distribution of the number present in this queue. Simulate it.";
    if request.questions.more_than.is_empty() { Ok(()) } else { Err(Error::needs_simulation("ask.more_than", cause)) }
}
