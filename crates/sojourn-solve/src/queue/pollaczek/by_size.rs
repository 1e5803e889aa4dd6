//! M/G/1 that serves the shortest job, or the shortest remainder, first.
//!
//! With ρ(x) the load of jobs up to size x, the textbook integrals over the density are taken by parts, so that
//! distributions with atoms need no case of their own:
//!
//! - shortest job: W = λm₂/2·(1 + ∫ρ(x)²/(λx²(1 − ρ(x)))dx)
//! - shortest remainder: W = ∫ρ(x)·E[min(S, x)²]/(2x²(1 − ρ(x)))dx

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::panels::Polynomial;
use sojourn_math::numeric::quadrature::{NODES, nodes};
use sojourn_math::numeric::square;
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::report::Solution;

use super::Station;

pub(super) async fn mean_wait(station: &Station<'_>, solution: &mut Solution, meter: &Meter) -> Result<f64> {
    let Station { queue, service, lambda, load, spare, .. } = *station;
    let by_remainder = queue.discipline == Discipline::ShortestRemainder;
    if by_remainder && service.tail_power().is_some_and(|power| power < 1.06) {
        let cause = "With a shape this near 1, much of the load is in jobs too long to integrate over. Simulate it.";
        return Err(Error::needs_simulation("model.service", cause));
    }
    // E[min(S, x)] and E[min(S, x)²]/2 at the left of the panel, and the two integrals so far.
    let (mut first, mut second, mut integral, mut outlasted) = (0.0, 0.0, 0.0, 0.0);
    let mut left = 0.0;
    for edge in service.edges() {
        while left < edge {
            meter.spend(NODES * (8 + service.cost().min(1 << 12))).await?;
            let right = if left > 0.0 { edge.min(2.0 * left) } else { edge };
            let (points, half) = (nodes(left, right), (right - left) / 2.0);
            let tails = points.map(|(x, _)| service.exceeds(x));
            let (firsts, whole_first) = Polynomial::through(&tails).running_integral();
            let (seconds, whole_second) =
                Polynomial::through(&std::array::from_fn(|i| points[i].0 * tails[i])).running_integral();
            for (i, (x, dx)) in points.into_iter().enumerate() {
                let shorter = (lambda * (first + half * firsts[i] - x * tails[i])).clamp(0.0, load);
                let weight = if by_remainder { second + half * seconds[i] } else { shorter / lambda };
                integral += dx / x * weight / x * shorter / (1.0 - shorter);
                outlasted += dx * square(tails[i]);
            }
            (first, second, left) = (first + half * whole_first, second + half * whole_second, right);
        }
    }
    let given = [("λ", lambda), ("m₂", service.moment(2))];
    Ok(if by_remainder {
        solution.derive(&P_WAIT, "C = λ∫_0^∞ P(S > x)²dx", &given[..1], lambda * outlasted);
        let wait = integral + load / spare * (second / left + service.beyond(left));
        solution.derive(
            &MEAN_WAIT,
            "W = ∫_0^∞ r(x)E[min(S, x)²]/(2x²(1 − r(x)))·dx; $r(x)$ is the load of jobs up to size $x$.",
            &given,
            wait,
        )
    } else {
        solution.exact(&P_WAIT, load);
        let wait = lambda * service.moment(2) / 2.0 * (1.0 + integral + square(load) / (lambda * left * spare));
        solution.derive(
            &MEAN_WAIT,
            "W = E[λm₂/(2(1 − r(S⁻))(1 − r(S)))]; $r(x)$ is the load of jobs up to size $x$.",
            &given,
            wait,
        )
    })
}
