//! Erlang's and Engset's formulas.

use sojourn_math::numeric::special::{gamma_tails, poisson_term};

/// What a trunk group does with Poisson calls.
#[derive(Clone, Copy)]
pub struct ErlangLoss {
    pub blocked: f64,
    /// 1 − `blocked`, with all its digits.
    pub served: f64,
    /// Of the blocked calls.
    pub peakedness: f64,
}

/// Erlang's loss system, for any number of trunks, whole or not.
///
/// 1/B = Σ x(x − 1)…(x − k + 1)/aᵏ, where term k stands for k idle trunks. It takes about √a terms, and none cancel.
pub fn erlang_loss(trunks: f64, load: f64) -> ErlangLoss {
    let (mut term, mut idle, mut served, mut spare) = (1.0, 0.0, 0.0, 0.0);
    // Past the last whole trunk the series only closes in where the load is large.
    while (trunks - idle >= 1.0 || load > 80.0) && term != 0.0 {
        term *= (trunks - idle) / load;
        idle += 1.0;
        (served, spare) = (served + term, spare + idle * term);
        if served > 1e300 {
            return ErlangLoss { blocked: 0.0, served: 1.0, peakedness: 1.0 + load / (1.0 + trunks - load) };
        }
        if (term * idle).abs() < 1e-18 * served.min(spare) {
            term = 0.0;
        }
    }
    let part = trunks - idle;
    if term != 0.0 && part > 0.0 {
        let whole = gamma_tails(part + 1.0, load)[1] / poisson_term(part, load);
        (served, spare) =
            (served + term * (whole - 1.0), spare + term * ((idle - load) * (whole - 1.0) + part * whole));
    }
    let (blocked, spare) = (1.0 / (1.0 + served), spare / (1.0 + served));
    // Riordan's formula, in whichever form subtracts the smaller numbers.
    let peakedness = match load > trunks {
        true => 1.0 + trunks - spare - load * spare / (1.0 + spare),
        false => 1.0 - load * blocked + load / (1.0 + trunks - load + load * blocked),
    };
    ErlangLoss { blocked, served: served * blocked, peakedness }
}

/// Share of calls lost when `load` erlangs meet `servers` lines (Erlang's B formula).
///
/// Below 1e-300 the result is 0. A negative load gives NaN.
///
/// ```
/// # use sojourn_solve::formulas::erlang_b;
/// assert!((erlang_b(2.0, 2) - 0.4).abs() < 1e-15);
/// ```
pub fn erlang_b(load: f64, servers: u32) -> f64 {
    if load < 0.0 { f64::NAN } else { erlang_loss(servers.into(), load.abs()).blocked }
}

/// Share of calls that wait when `load` erlangs meet `servers` agents (Erlang's C formula).
///
/// It follows from B as cB/(c − a + aB), with c servers and load a, and is 1 in overload.
///
/// ```
/// # use sojourn_solve::formulas::erlang_c;
/// assert!((erlang_c(1.0, 2) - 1.0 / 3.0).abs() < 1e-15);
/// ```
pub fn erlang_c(load: f64, servers: u32) -> f64 {
    let (lost, servers) = (erlang_b(load, servers), f64::from(servers));
    if load >= servers { 1.0 } else { servers * lost / (servers - load + load * lost) }
}

/// Share of calls lost when `sources` callers share `servers` lines (Engset's call congestion).
///
/// `idle_load` is one idle source's rate times the mean holding time. A caller sees the system as it is
/// without that caller, so the recursion on 1/B runs over the other sources.
///
/// ```
/// # use sojourn_solve::formulas::engset;
/// assert!((engset(1.0, 1, 3) - 2.0 / 3.0).abs() < 1e-15);
/// ```
pub fn engset(idle_load: f64, servers: u32, sources: u32) -> f64 {
    let load = |busy: u32| idle_load.abs() * f64::from(sources.saturating_sub(busy));
    let inverse = (1..=servers).fold(1.0, |inverse, n| 1.0 + inverse * f64::from(n) / load(n));
    if idle_load < 0.0 { f64::NAN } else { inverse.recip() }
}
