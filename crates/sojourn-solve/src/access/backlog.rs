//! Slotted Aloha with a finite population, after Kleinrock and Lam. Probabilities are logarithms, since they underflow.

use libm::{exp, log, log1p};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::band::Band;
use sojourn_math::numeric::log_sum;
use sojourn_math::numeric::special::beta_tails;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::access::Access;
use sojourn_model::kinds::access::metrics::*;
use sojourn_model::limits;
use sojourn_model::report::{Concern, Solution};

use super::Efficiency;

const NEVER: f64 = f64::NEG_INFINITY;

/// The ways out of a state in one slot.
pub struct Ways {
    pub down: f64,
    /// By 1, by 2 and so on.
    pub up: Vec<f64>,
}

impl Ways {
    pub fn from(access: &Access, backlog: usize) -> Self {
        let (idle, held, capture) = (access.stations as usize - backlog, backlog as f64, access.capture);
        let mut fresh = vec![idle as f64 * log1p(-access.p_new)];
        let odds = access.p_new / (1.0 - access.p_new);
        (0..idle).for_each(|count| fresh.push(fresh[count] + log(odds * (idle - count) as f64 / (count + 1) as f64)));
        fresh.extend([NEVER; 2]);
        let (none, lone) =
            (held * log1p(-access.p_retry), log(held * access.p_retry) + (held - 1.0) * log1p(-access.p_retry));
        let several = if backlog > 1 { beta_tails(2.0, held - 1.0, access.p_retry)[0] } else { 0.0 };
        let (down, any) = (fresh[0] + log_sum(lone, log(capture * several)), -libm::expm1(none));
        let (caught, missed) = (log(capture), log1p(-capture));
        let up = (1..=idle).map(|rise| {
            log_sum(fresh[rise] + missed + if rise == 1 { log(any) } else { 0.0 }, fresh[rise + 1] + caught)
        });
        Self { down, up: up.collect() }
    }
}

pub(super) async fn solve(
    access: &Access,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<Efficiency> {
    let (stations, time) = (access.stations as usize, access.packet.mean());
    if stations > limits::BACKLOG_STATIONS {
        return Err(Error::too_large(
            "model.stations",
            format!("The backlog chain is solved for at most {} stations.", limits::BACKLOG_STATIONS),
        ));
    }
    request.allow(2.0 * access.stations * access.stations)?;
    // The backlog falls by at most 1, so the flow up past a state equals the one step down to it.
    let (mut distribution, mut past) = (Vec::new(), vec![NEVER; stations]);
    for backlog in 0..=stations {
        meter.spend(20 * (stations - backlog)).await?;
        let ways = Ways::from(access, backlog);
        distribution.push(if backlog == 0 { 0.0 } else { past[backlog - 1] - ways.down });
        let mut beyond = NEVER;
        for (past, rise) in past[backlog..].iter_mut().zip(&ways.up).rev() {
            beyond = log_sum(beyond, *rise);
            *past = log_sum(*past, distribution[backlog] + beyond);
        }
    }
    let top = distribution.iter().fold(NEVER, |top, weight| top.max(*weight));
    let total: f64 = distribution.iter().map(|weight| exp(weight - top)).sum();
    distribution.iter_mut().for_each(|weight| *weight = exp(*weight - top) / total);
    let mean = |of: &dyn Fn(usize) -> usize| {
        distribution.iter().enumerate().map(|(backlog, share)| of(backlog) as f64 * share).sum::<f64>()
    };
    let (held, efficiency) = (mean(&|backlog| backlog), access.p_new * mean(&|backlog| stations - backlog));
    let attempts = efficiency + access.p_retry * held;
    solution.derive(&MEAN_BACKLOG, "E[n] = Σₙnπₙ; $πₙ$ is the share of slots with a backlog of $n$.", &[], held);
    solution
        .working
        .spell("Σₙnπₙ", &mut distribution.iter().zip(0..).map(|(&share, backlog)| [f64::from(backlog), share]));
    solution.derive(
        &MEAN_SOJOURN,
        "T(1 + E[n]/S); Little's law, with $S$ from below.",
        &[("T", time), ("E[n]", held), ("S", efficiency)],
        time * (1.0 + held / efficiency),
    );
    solution.exact(&MEAN_WAIT, time * held / efficiency);
    solution.exact(&ATTEMPT_RATE, attempts / time);
    solution.exact(&P_SUCCESS, efficiency / attempts);
    let equilibria = access.equilibria();
    if let [_, unstable, _, ..] = equilibria[..] {
        let mut band = Band::new(unstable, 1, unstable);
        for backlog in 0..unstable {
            meter.spend(20 * stations).await?;
            let ways = Ways::from(access, backlog);
            let arcs = ways.up.iter().zip(backlog + 1..).chain(backlog.checked_sub(1).map(|below| (&ways.down, below)));
            arcs.for_each(|(probability, to)| {
                if to < unstable {
                    band.add(backlog, to, exp(*probability))
                } else {
                    band.add_exit(backlog, exp(*probability))
                }
            });
        }
        let slots = band.eliminate(meter).await?.earned(vec![1.0; unstable])[0];
        let slots = if slots > 0.0 { slots } else { f64::INFINITY };
        solution.derive(
            &TIME_TO_COLLAPSE,
            "; The mean first-passage time from no backlog to the unstable point $n$.",
            &[("n", unstable as f64)],
            time * slots,
        );
        let text = "The channel has two stable points. Long-run means may describe the collapsed one, which a simulation may never reach.";
        solution.warn(Concern::Other, text);
    }
    solution.note("bistable", equilibria.len() >= 3);
    solution.note("equilibria", equilibria);
    if request.lists {
        solution.exact_list(&BACKLOG, distribution);
        solution.exact_list(&DRIFT, (0..=stations).map(|backlog| access.drift(backlog)).collect());
    }
    Ok((
        "S = σE[N − n]; Each station without a backlog sends with probability $σ$.",
        vec![("σ", access.p_new), ("E[N − n]", efficiency / access.p_new)],
        efficiency,
    ))
}
