//! The figures that follow from the law of the number present, whatever the order of service.

use super::{Rates, Stationary};
use crate::kinds::queue::metrics::*;
use crate::report::Sheet;

/// What the laws of delay build on.
pub(in crate::kinds::queue::solve) struct Flow {
    /// Customers admitted per unit time.
    pub admitted: f64,
    /// The share of offered customers who are admitted.
    pub admitted_share: f64,
    /// The shares of admitted customers who find a free server, and who find none.
    pub finds_free: f64,
    pub finds_busy: f64,
    pub mean_wait: f64,
    pub mean_sojourn: f64,
}

/// `source` says where the law came from.
pub(in crate::kinds::queue::solve) fn stable(
    rates: &Rates,
    law: &Stationary,
    source: &'static str,
    sheet: &mut Sheet,
) -> Flow {
    let queue = rates.queue;
    let (lambda, mu, c) = (("λ", queue.arrivals.rate()), ("μ", queue.service.rate()), ("c", queue.servers));
    let empty = sheet.derive(&P_EMPTY, source, &[lambda, mu, c], law.at(0.0));

    let offered = law.mean(|n| rates.offered(n));
    sheet.derive(&ARRIVAL_RATE, "O = Σπₙoₙ, where oₙ is the rate offered with n present", &[lambda], offered);
    sheet.derive(&OFFERED_LOAD, "a = O/μ", &[("O", offered), mu], offered * queue.service.mean());
    if queue.capacity.is_finite() {
        let full =
            sheet.derive(&P_FULL, "πₖ, where k is the capacity", &[("k", queue.capacity)], law.at(queue.capacity));
        let offered_when_full = rates.offered(queue.capacity).max(0.0);
        let inputs = [("πₖ", full), ("oₖ", offered_when_full), ("O", offered)];
        sheet.derive(&P_LOSS, "B = πₖoₖ/O", &inputs, full * (offered_when_full / offered));
    } else {
        sheet.exact(&P_LOSS, 0.0);
    }
    let admitted = law.mean(|n| rates.admitted(n));
    let a = ("A", sheet.working.step("Rate admitted", "A = Σπₙλₙ", &[lambda], admitted));
    sheet.derive(
        &THROUGHPUT,
        "X = Σπₙsₙ, where sₙ is the rate of completions",
        &[mu],
        law.mean(|n| rates.completions(n)),
    );
    if queue.servers.is_finite() {
        sheet.derive(&UTILIZATION, "U = Σπₙ min(n, c)/c", &[c], law.mean(|n| n.min(c.1)) / c.1);
    }

    let finds = |busy: bool| law.mean(|n| if (n >= c.1) == busy { rates.admitted(n) / admitted } else { 0.0 });
    let (finds_free, finds_busy) = (finds(false), finds(true));
    if queue.discipline.starts_at_once() {
        sheet.exact(&P_WAIT, 0.0);
    } else {
        sheet.derive(&P_WAIT, "C = Σπₙλₙ/A, over n ≥ c", &[c, a], finds_busy);
    }
    let waiting = sheet.derive(&MEAN_IN_QUEUE, "Lq = Σπₙ(n − c), over n > c", &[c], law.mean(|n| rates.waiting(n)));
    let present = sheet.derive(&MEAN_IN_SYSTEM, "L = Σπₙn", &[], law.mean(|n| n));
    let mean_wait = sheet.derive(&MEAN_WAIT, "W = Lq/A, by Little's law", &[("Lq", waiting), a], waiting / admitted);
    let mean_sojourn = sheet.derive(&MEAN_SOJOURN, "T = L/A", &[("L", present), a], present / admitted);
    if queue.patience.is_some() {
        let theta = rates.patience_rate;
        sheet.derive(&P_ABANDON, "θW", &[("θ", theta), ("W", mean_wait)], theta * mean_wait);
    }
    // A share this near the end of the doubles has lost its digits.
    let busy_period =
        if empty < 1e-300 { f64::INFINITY } else { law.mean(|n| n.min(1.0)) / empty / rates.admitted(0.0) };
    sheet.derive(&MEAN_BUSY_PERIOD, "(1 − π₀)/(π₀λ₀)", &[("π₀", empty), ("λ₀", rates.admitted(0.0))], busy_period);
    Flow { admitted, admitted_share: admitted / offered, finds_free, finds_busy, mean_wait, mean_sojourn }
}
