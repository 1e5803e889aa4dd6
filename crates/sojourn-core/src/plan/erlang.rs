//! One interval in its steady state: Erlang's C model, or with patience his A model, in a few microseconds.
//!
//! Time is counted in handling times, so `load` is the arrival rate too.

use libm::{exp, lgamma, log};
use sojourn_math::numeric::special::{gamma_tails, poisson_term};
use sojourn_solve::formulas::erlang_loss;

/// The steady-state metrics of one interval.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Steady {
    pub service_level: f64,
    pub mean_wait: f64,
    pub p_abandon: f64,
    pub occupancy: f64,
}

/// `patience` is infinite under Erlang C. The load is above 0.
pub(super) fn steady(load: f64, agents: f64, within: f64, patience: f64) -> Steady {
    // The weight of the states with a free agent, over that of the first with none: 1/B − 1.
    let loss = erlang_loss(agents, load);
    let idle = loss.served / loss.blocked;
    if patience.is_infinite() {
        if is_overloaded(load, agents) {
            return Steady { service_level: 0.0, mean_wait: f64::INFINITY, p_abandon: 0.0, occupancy: 1.0 };
        }
        let (spare, waits) = (agents - load, (1.0 + idle * (agents - load) / agents).recip());
        return Steady {
            service_level: 1.0 - waits * exp(-spare * within),
            mean_wait: waits / spare,
            p_abandon: 0.0,
            occupancy: load / agents,
        };
    }
    if agents == 0.0 {
        return Steady { service_level: 0.0, mean_wait: patience, p_abandon: 1.0, occupancy: 1.0 };
    }
    // With P the lower incomplete gamma ratio, one who must wait is served after t with the probability
    // (a/y)·P(a + 1, y·e^(−t/patience))/P(a, y).
    let (a, y) = (agents * patience, load * patience);
    let (log_whole, only_full) = log_lower(a, y);
    let (waits, served) =
        ((1.0 + if only_full > 0.0 { idle * only_full } else { 0.0 }).recip(), (a / y * (1.0 - only_full)).min(1.0));
    let late = a / y * exp(log_lower(a + 1.0, y * exp(-within / patience)).0 - log_whole);
    let p_abandon = waits * (1.0 - served);
    let service_level = (1.0 - p_abandon - waits * late).clamp(0.0, 1.0);
    Steady {
        service_level,
        mean_wait: p_abandon * patience,
        p_abandon,
        occupancy: (load * (1.0 - p_abandon) / agents).min(1.0),
    }
}

pub(super) fn is_overloaded(load: f64, agents: f64) -> bool {
    load >= agents * (1.0 - 1e-12)
}

/// ln P(a, y), and the share of its series' first term: among the states with no free agent, that with no line.
fn log_lower(a: f64, y: f64) -> (f64, f64) {
    if y > a - 5.0 * a.sqrt() && y > a / 2.0 {
        let lower = gamma_tails(a, y)[0];
        return (log(lower), poisson_term(a, y) / lower);
    }
    let (mut sum, mut term, mut place) = (1.0, 1.0, a);
    while term > 1e-17 * sum {
        place += 1.0;
        term *= y / place;
        sum += term;
    }
    (a * log(y) - y - lgamma(a + 1.0) + log(sum), sum.recip())
}
