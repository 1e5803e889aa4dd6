//! Erlang's B for any real number of trunks, and the methods that rest on it.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::roots::Crossing;
use sojourn_model::kinds::loss::Loss;
use sojourn_model::kinds::loss::metrics::*;
use sojourn_model::report::{Scope, Solution};

use super::Shares;
use crate::formulas::{ErlangLoss, erlang_loss};

/// The load at which so many trunks lose this share.
pub fn admissible_load(trunks: f64, share: f64) -> f64 {
    Crossing::new(share, trunks).solve(|load| share - erlang_loss(trunks, load).blocked)
}

fn effort(trunks: f64, load: f64) -> usize {
    (20.0 + 40.0 * trunks.min(load).sqrt()) as usize
}

pub(super) fn plain(loss: &Loss, solution: &mut Solution) -> Shares {
    let (trunks, load) = (loss.links[0].trunks, loss.sum(&|flow| flow.load()));
    let ErlangLoss { blocked: refused, served, peakedness } = erlang_loss(trunks, load);
    solution.working.step(
        "Erlang B",
        if trunks.fract() == 0.0 {
            "B = (a^C/C!)/Σ_(n = 0)^C aⁿ/n!"
        } else {
            "B = 1/(a∫_0^∞ e^(−ax)(1 + x)^Cdx)"
        },
        &[("C", trunks), ("a", load)],
        refused,
    );
    if !loss.any(&|flow| !flow.holding.is_exponential()) {
        solution.exact(PEAKEDNESS.within(Scope::station(0)), 1.0);
        solution.derive(
            OVERFLOW_LOAD.within(Scope::station(0)),
            "m = aB",
            &[("a", load), ("B", refused)],
            load * refused,
        );
        if !loss.any(&|flow| flow.holding.mean() != loss.flows[0].holding.mean()) {
            solution.derive(
                OVERFLOW_PEAKEDNESS.within(Scope::station(0)),
                "1 − m + a/(C + 1 − a + m); Riordan's formula.",
                &[("m", load * refused), ("a", load), ("C", trunks)],
                peakedness,
            );
        }
    }
    Shares { full: vec![refused], ..Shares::on_one_group(loss, &|_| [refused, served]) }
}

/// Repeats after long pauses, taken as more Poisson traffic.
pub(super) async fn extended(loss: &Loss, solution: &mut Solution, meter: &Meter) -> Result<Shares> {
    let (flow, trunks) = (&loss.flows[0], loss.links[0].trunks);
    let (load, retry) = (flow.load(), flow.retry);
    meter.spend(60 * effort(trunks, load)).await?;
    let ending = |attempted: f64| 1.0 - retry + retry * erlang_loss(trunks, attempted).served;
    let at_first = load * retry * erlang_loss(trunks, load).blocked;
    let repeats = match at_first > 1e-15 * load {
        true => Crossing::new(at_first, at_first).solve(|more| load - (load + more) * ending(load + more)),
        false => 0.0,
    };
    let attempted = solution.working.step(
        "Load attempted",
        "A(1 − rB(C, A)) = a ⇒ A; The share $r$ of those blocked try again, and $B$ is Erlang's.",
        &[("a", load), ("r", retry), ("C", trunks)],
        load + repeats,
    );
    let (ErlangLoss { blocked: refused, served, .. }, ending) = (erlang_loss(trunks, attempted), ending(attempted));
    let mut shares = Shares::on_one_group(loss, &|_| [(1.0 - retry) * refused / ending, served / ending]);
    (shares.flows[0].attempts, shares.flows[0].refused[0]) = (attempted / flow.holding.mean(), refused);
    Ok(shares)
}

/// The mean and the peakedness of all that the group is offered.
pub(super) fn offered(loss: &Loss) -> [f64; 2] {
    let [mut mean, mut variance] = [0.0; 2];
    for flow in &loss.flows {
        let ErlangLoss { blocked: refused, peakedness, .. } = if flow.primary == 0 {
            ErlangLoss { blocked: 1.0, served: 0.0, peakedness: flow.peakedness }
        } else {
            erlang_loss(flow.primary as f64, flow.load())
        };
        (mean, variance) = (mean + flow.load() * refused, variance + flow.load() * refused * peakedness);
    }
    [mean, if mean > 0.0 { variance / mean } else { 1.0 }]
}

/// Wilkinson's equivalent random traffic, or Hayward's scaling. Neither tells the flows' own losses apart.
pub(super) async fn by_two_moments(loss: &Loss, solution: &mut Solution, meter: &Meter) -> Result<()> {
    let ([mean, peakedness], trunks, load) = (offered(loss), loss.links[0].trunks, loss.sum(&|flow| flow.load()));
    meter.spend(60 * effort(f64::MAX, (mean.min(1e12) + 3.0 * peakedness) * peakedness.max(1.0))).await?;
    solution.derive(
        OFFERED_LOAD.within(Scope::station(0)),
        "M = Σᵢmᵢ; $mᵢ = aᵢB(Pᵢ, aᵢ)$ overflow from a class's own $Pᵢ$ trunks.",
        &[],
        mean,
    );
    solution.derive(
        PEAKEDNESS.within(Scope::station(0)),
        "Z = (Σᵢmᵢzᵢ)/M; $zᵢ$ is a class's own peakedness.",
        &[("M", mean)],
        peakedness,
    );
    let (formula, [refused, served]) = if solution.method == "hayward" || mean < 1e-200 {
        let ErlangLoss { blocked: refused, served, .. } =
            erlang_loss(trunks / peakedness, (mean / peakedness).max(1e-300));
        ("b = B(C/Z, M/Z)", [refused, served])
    } else {
        // Each erlang beyond the load that needs no trunks adds this many.
        let slope = (mean + peakedness) / (mean + (peakedness - 1.0));
        let least = (mean + 1.0) / slope;
        let excess = |more: f64| (least + more) * erlang_loss(more * slope, least + more).blocked - mean;
        let guess = (mean + 3.0 * peakedness) * (peakedness - 1.0);
        let more = if peakedness > 1.0 + 1e-12 { Crossing::new(least - mean, guess).solve(excess) } else { 0.0 };
        let equivalent = solution.derive(
            &EQUIVALENT_LOAD,
            "AB(n, A) = M ⇒ A; The imagined group has $n$ trunks, as in the next step.",
            &[("M", mean)],
            least + more,
        );
        let first = solution.derive(
            &EQUIVALENT_SERVERS,
            "n = A(M + Z)/(M + Z − 1) − M − 1",
            &[("A", equivalent), ("M", mean), ("Z", peakedness)],
            more * slope,
        );
        let ErlangLoss { blocked: refused, peakedness, .. } = erlang_loss(first + trunks, equivalent);
        solution.exact(OVERFLOW_PEAKEDNESS.within(Scope::station(0)), peakedness);
        let refused = (equivalent * refused / mean).min(1.0);
        ("b = AB(n + C, A)/M", [refused, (1.0 - refused).min(trunks / mean)])
    };
    solution.derive(
        P_LOSS.within(Scope::station(0)),
        formula,
        &[("C", trunks), ("M", mean), ("Z", peakedness)],
        refused,
    );
    solution.derive(
        UTILIZATION.within(Scope::station(0)),
        "M(1 − b)/C",
        &[("M", mean), ("b", 1.0 - served), ("C", trunks)],
        mean * served / trunks,
    );
    solution.exact(OVERFLOW_LOAD.within(Scope::station(0)), mean * refused);
    let (lost, carried) = (mean * refused / load, (load - mean) + mean * served);
    solution.derive(
        &P_LOSS,
        "B = bM/a; $a$ is the load of all classes.",
        &[("b", refused), ("M", mean), ("a", load)],
        lost,
    );
    solution.derive(&CARRIED_LOAD, "a − M + M(1 − b)", &[("a", load), ("M", mean), ("b", 1.0 - served)], carried);
    solution.exact(&ARRIVAL_RATE, loss.sum(&|flow| flow.rate()));
    solution.exact(&OFFERED_LOAD, load);
    for (index, flow) in loss.flows.iter().enumerate().filter(|_| loss.is_classed) {
        let own =
            [(&ARRIVAL_RATE, flow.rate()), (&OFFERED_LOAD, flow.load()), (&P_LOSS, lost), (&CARRIED_LOAD, carried)];
        for (metric, value) in &own[..if loss.flows.len() == 1 { 4 } else { 2 }] {
            solution.exact(metric.within(Scope::class(index)), *value);
        }
    }
    Ok(())
}
