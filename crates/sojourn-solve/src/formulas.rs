//! The classic formulas, for programs that need one number and no scenario.

/// Share of calls lost when `load` erlangs meet `servers` lines (Erlang's B formula).
///
/// Recurs on 1/B, whose terms are all positive, so nothing cancels. O(servers).
/// Below about 1e-308 the result is 0. A negative load gives NaN.
///
/// ```
/// # use sojourn_core::erlang_b;
/// assert!((erlang_b(2.0, 2) - 0.4).abs() < 1e-15);
/// ```
pub fn erlang_b(load: f64, servers: u32) -> f64 {
    loss(servers, load, |_| 1.0)
}

/// Share of calls that wait when `load` erlangs meet `servers` agents (Erlang's C formula).
///
/// It follows from B as cB/(c − a + aB), with c servers and load a, and is 1 in overload.
///
/// ```
/// # use sojourn_core::erlang_c;
/// assert!((erlang_c(1.0, 2) - 1.0 / 3.0).abs() < 1e-15);
/// ```
pub fn erlang_c(load: f64, servers: u32) -> f64 {
    let (lost, servers) = (erlang_b(load, servers), f64::from(servers));
    if load >= servers { 1.0 } else { servers * lost / (servers - load + load * lost) }
}

/// Share of calls lost when `sources` callers share `servers` lines (Engset's call congestion).
///
/// `idle_load` is one idle source's rate times the mean holding time. A caller sees the system as it is
/// without that caller, so the recursion of [`erlang_b`] runs over the other sources.
///
/// ```
/// # use sojourn_core::engset;
/// assert!((engset(1.0, 1, 3) - 2.0 / 3.0).abs() < 1e-15);
/// ```
pub fn engset(idle_load: f64, servers: u32, sources: u32) -> f64 {
    loss(servers, idle_load, |n| f64::from(sources.saturating_sub(n)))
}

/// `callers(n)` multiplies the load while n − 1 lines are busy.
fn loss(servers: u32, load: f64, callers: impl Fn(u32) -> f64) -> f64 {
    if load < 0.0 {
        return f64::NAN;
    }
    (1..=servers).fold(1.0, |inverse, n| 1.0 + inverse * f64::from(n) / (load.abs() * callers(n))).recip()
}
