//! Packet reservation for speech, as a chain on the talkers who contend and those who own a slot.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::markov::Explored;
use sojourn_math::numeric::special::poisson_term;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::access::Access;
use sojourn_model::kinds::access::metrics::*;
use sojourn_model::limits;
use sojourn_model::report::{Accuracy, Solution};

use super::{Efficiency, none_of};

/// Rates are per slot.
pub async fn explore(access: &Access, meter: &Meter) -> Result<Explored> {
    let Access { stations, slots, mean_on, mean_off, permission, .. } = *access;
    let most = slots.min(stations);
    if (most + 1.0) * (stations + 1.0 - most / 2.0) > limits::PRMA_STATES {
        let cause = format!("These stations and slots make over {} states. Simulate them.", limits::PRMA_STATES);
        return Err(Error::too_large("model.stations", cause));
    }
    let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
        let ([c, r], contending, owning) = ([state[0], state[1]], f64::from(state[0]), f64::from(state[1]));
        arc(&[c + 1, r], (stations - contending - owning) / mean_off);
        arc(&[c, r.saturating_sub(1)], owning / (mean_on + slots));
        if c > 0 {
            arc(&[c - 1, r], contending / mean_on);
            arc(
                &[c - 1, r + 1],
                (1.0 - owning / slots) * contending * permission * none_of(contending - 1.0, permission),
            );
        }
    };
    Explored::from(&[0, 0], ways, &|_| Ok(()), meter).await
}

pub(super) async fn solve(
    access: &Access,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<Efficiency> {
    let found = explore(access, meter).await?;
    let (distribution, mut state) =
        (crate::counted::distribution_of(&found, request.most_work, solution, meter).await?, Vec::new());
    let mut contending = vec![0.0; distribution.len()];
    for (number, count) in contending.iter_mut().enumerate() {
        found.read(number, &mut state);
        *count = f64::from(state[0]);
    }
    // Those who contend now are followed; of each move that lowers their number, one in c takes the one followed.
    let mut waiting: Vec<f64> = distribution.iter().zip(&contending).map(|(share, count)| share * count).collect();
    solution.derive(
        &MEAN_CONTENDING,
        "E[c]; Over the $s$ states of the chain.",
        &[("s", distribution.len() as f64)],
        waiting.iter().sum(),
    );
    let outflow = |from: usize| found.graph.arcs(from).map(|arc| arc.1).sum::<f64>();
    let fastest = (0..distribution.len()).map(outflow).fold(0.0, f64::max);
    let (ticks, mut late) = (fastest * (access.max_delay - access.slots / 2.0), 0.0);
    let last = ticks + 12.0 * ticks.sqrt() + 25.0;
    request.allow(last * found.graph.size() as f64)?;
    meter.afford(last * found.graph.size() as f64)?;
    for tick in 0..last as usize {
        meter.spend(found.graph.size()).await?;
        late += poisson_term(tick as f64, ticks) * waiting.iter().sum::<f64>();
        let mut next = vec![0.0; distribution.len()];
        for (from, &mass) in waiting.iter().enumerate().filter(|state| *state.1 > 1e-290) {
            let mut staying = fastest;
            for (to, rate) in found.graph.arcs(from) {
                next[to] += mass * rate / fastest * (contending[to] / contending[from]).min(1.0);
                staying -= rate;
            }
            next[from] += mass * staying.max(0.0) / fastest;
        }
        waiting = next;
    }
    let (spurts, formula) = (
        access.stations / (access.mean_on + access.mean_off),
        "B; Those who still contend after $D − K/2$ slots, over all who talk. A frame has $K$ slots.",
    );
    let lost = solution.derive(
        &P_LOSS,
        formula,
        &[("D", access.max_delay), ("K", access.slots)],
        (late / (spurts * access.mean_on)).min(1.0),
    );
    (solution.accuracy, solution.known_as) = (Accuracy::Approximate, "Markov model of PRMA");
    let efficiency = (1.0 - lost) * spurts / -libm::expm1(access.slots * libm::log1p(-1.0 / access.mean_on));
    if efficiency > 1.0 {
        return Err(Error::needs_simulation(
            "model",
            "The PRMA approximation does not hold for these settings. Simulate them.",
        ));
    }
    let inputs =
        vec![("B", lost), ("N", access.stations), ("u", access.mean_on), ("w", access.mean_off), ("K", access.slots)];
    Ok((
        "S = (1 − B)N/((u + w)(1 − (1 − 1/u)^K)); Talk lasts $u$ slots on average, and silence $w$.",
        inputs,
        efficiency,
    ))
}
