//! Aloha, reservation Aloha and carrier sensing, after Abramson, Crowther, Kleinrock and Tobagi, and Metcalfe and Boggs.

use std::cell::Cell;

use libm::{exp, expm1};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::roots::{Crossing, least_at};
use sojourn_model::kinds::access::Access;
use sojourn_model::kinds::access::metrics::*;
use sojourn_model::limits;
use sojourn_model::report::{Accuracy, Solution};

use super::{Efficiency, none_of};

pub(super) fn aloha(access: &Access, solution: &mut Solution) -> Efficiency {
    let (capture, exposure, time) = (access.capture, access.exposure(), access.packet.mean());
    let success =
        |load: f64| (1.0 - capture) * exp(-exposure * load) - capture * expm1(-exposure * load) / (exposure * load);
    let (load, peak) = (access.load().unwrap_or(0.0), 1.0 / (1.0 - capture) / exposure);
    if access.arrival_rate.is_none() {
        solution.exact(&PEAK_ATTEMPT_RATE, peak / time);
        let (formula, inputs): (_, &[_]) = match (capture, access.is_slotted) {
            (0.0, true) => ("P = e^(−G); Nobody else may send in the same slot.", &[("G", load)]),
            (0.0, false) => {
                ("P = e^(−2G); Nobody else may start within a packet time before or after.", &[("G", load)])
            }
            _ => (
                "P = (1 − c)e^(−V) + c(1 − e^(−V))/V; $c$ is the probability of capture. $V$ is $G$ in slots, and $2G$ without.",
                &[("V", exposure * load), ("c", capture)],
            ),
        };
        let probability = solution.derive(&P_SUCCESS, formula, inputs, success(load));
        return ("S = GP", vec![("G", load), ("P", probability)], load * probability);
    }
    let attempted =
        Crossing::new(load, load).solve(|attempted| load - attempted.min(peak) * success(attempted.min(peak)));
    let (attempts, each) = (attempted / load, if access.is_slotted { 1.5 * time } else { time });
    (solution.accuracy, solution.known_as) = (Accuracy::Approximate, "Aloha with Poisson attempts");
    solution.exact(&ATTEMPT_RATE, attempted / time);
    solution.exact(&P_SUCCESS, 1.0 / attempts);
    solution.derive(
        &MEAN_ATTEMPTS,
        "n = G/S; $G$ is the smaller of the two loads of attempts that deliver $S$.",
        &[("G", attempted), ("S", load)],
        attempts,
    );
    let delay = attempts * each + (attempts - 1.0).max(0.0) * access.backoff;
    solution.derive(
        &MEAN_SOJOURN,
        "nh + (n − 1)B; An attempt takes $h$, and a backoff $B$.",
        &[("n", attempts), ("h", each), ("B", access.backoff)],
        delay,
    );
    solution.exact(&MEAN_WAIT, (delay - time).max(0.0));
    super::offered(access, load)
}

pub(super) fn reservation(access: &Access, solution: &mut Solution) -> Efficiency {
    let (load, time, length) = (access.load().unwrap_or(0.0), access.packet.mean(), access.length.mean());
    let efficiency = |load: f64| length / (length + exp(load) / load - f64::from(u8::from(access.has_end_flag)));
    solution.derive(&P_SUCCESS, "e^(−G)", &[("G", load)], exp(-load));
    solution.derive(
        &MEAN_MESSAGE_TIME,
        "((L − 1)K + 1)T; A message has $L$ packets, and a frame $K$ slots.",
        &[("L", length), ("K", access.slots), ("T", time)],
        ((length - 1.0) * access.slots + 1.0) * time,
    );
    solution.exact(&PEAK_EFFICIENCY, efficiency(1.0));
    solution.exact(&PEAK_ATTEMPT_RATE, 1.0 / time);
    let formula = if access.has_end_flag { "S = L/(L − 1 + e^G/G)" } else { "S = L/(L + e^G/G)" };
    (formula, vec![("L", length), ("G", load)], efficiency(load))
}

pub(super) fn always_ready(access: &Access, solution: &mut Solution) -> Efficiency {
    let (stations, time) = (access.stations, access.packet.mean());
    let alone = solution.derive(
        &P_SUCCESS,
        "A = (1 − 1/N)^(N − 1)",
        &[("N", stations)],
        none_of(stations - 1.0, 1.0 / stations),
    );
    let inputs = vec![("T", time), ("τ", access.propagation), ("s", access.slot), ("A", alone)];
    (
        "S = T/(T + τ + s(1 − A)/A); $τ$ is the propagation, and $s$ a slot of contention.",
        inputs,
        time / (time + access.propagation + access.slot * (1.0 - alone) / alone),
    )
}

const NEGLIGIBLE: f64 = 1e-18;

/// S at the load `g`, for a propagation of `a` packet times.
fn sensed(g: f64, a: f64, persistence: f64, is_slotted: bool) -> f64 {
    let late = a * g;
    if !is_slotted {
        return match persistence == 0.0 {
            true => g * exp(-late) / (g + 2.0 * late + exp(-late)),
            false => {
                g * (1.0 + g + late * (1.0 + g + late / 2.0)) * exp(-g - 2.0 * late)
                    / (g + 2.0 * late + expm1(-late) + (1.0 + late) * exp(-g - late))
            }
        };
    }
    // Boundary by boundary: the share that still hold back, the senders so far, and the probability of none.
    let (mut holding, mut senders, mut silent) = (if persistence > 0.0 { 1.0 } else { 0.0 }, 0.0, 1.0);
    let (mut gone, mut alone, mut idle) = (0.0, 0.0, 0.0);
    while holding >= NEGLIGIBLE && silent > NEGLIGIBLE * idle {
        let mean = (g + late) * persistence * holding + late * gone;
        (gone, holding, senders) = (gone + persistence * holding, holding * (1.0 - persistence), senders + mean);
        silent = exp(-senders);
        (alone, idle) = (alone + mean * silent, idle + silent);
    }
    let rest = if holding < NEGLIGIBLE { silent / expm1(late) } else { 0.0 };
    (alone + late * rest) / (1.0 + a + a * (idle + rest))
}

pub(super) async fn csma(access: &Access, solution: &mut Solution, meter: &Meter) -> Result<Efficiency> {
    thread_local! {
        /// The last settings and their peak, which all points of a curve share.
        static PEAK: Cell<((f64, f64, bool), [f64; 2])> = const { Cell::new(((-1.0, 0.0, false), [0.0; 2])) };
    }
    let (Some(rate), time) = (access.attempt_rate, access.packet.mean()) else {
        return Err(Error::needs_simulation(
            "model.arrival_rate",
            "No formula gives the delay under CSMA. Simulate it.",
        ));
    };
    let settings @ (a, persistence, is_slotted) = (access.propagation / time, access.persistence, access.is_slotted);
    let terms = if persistence > 0.0 { libm::log(NEGLIGIBLE) / libm::log1p(-persistence) } else { 0.0 };
    if terms > limits::PERSISTENCE_TERMS {
        return Err(Error::too_large(
            "model.persistence",
            "So small a persistence takes over 1e7 terms. Use 0, or 0.00001 or more.",
        ));
    }
    meter.spend(8 * terms as usize + 20).await?;
    let efficiency = |load: f64| sensed(load, a, persistence, is_slotted);
    if PEAK.get().0 != settings {
        // The peak is found on ln G: roughly by a scan, since S underflows far beyond it, and then closely.
        let (mut best, mut level) = ([0.0; 2], -3.0);
        let last = libm::log(30.0 / a.max(if persistence == 1.0 { 1.0 } else { 1e-60 }));
        while level < last {
            let found = efficiency(exp(level));
            (best, level) = (if found > best[0] { [found, level] } else { best }, level + 0.5);
        }
        let load = exp(least_at(&|level| -efficiency(exp(level)), best[1] - 0.5, best[1] + 0.5, 42));
        PEAK.set((settings, if a + persistence == 0.0 { [1.0, f64::INFINITY] } else { [efficiency(load), load] }));
    }
    let ([peak, at], load) = (PEAK.get().1, rate * time);
    solution.exact(&PEAK_EFFICIENCY, peak);
    solution.exact(&PEAK_ATTEMPT_RATE, at / time);
    let found = efficiency(load);
    solution.working.step("Propagation in packet times", "a = τ/T", &[("τ", access.propagation), ("T", time)], a);
    solution.derive(&P_SUCCESS, "S/G; $S$ is found in the next step.", &[("S", found), ("G", load)], found / load);
    let formula = match (is_slotted, persistence == 0.0) {
        (true, _) => "S = (ΣₖmₖEₖ)/(1 + a + aΣₖEₖ); $mₖ$ send at boundary $k$ on average, and $Eₖ = e^(−m₀ − … − mₖ)$.",
        (_, true) => "S = Ge^(−aG)/(G(1 + 2a) + e^(−aG))",
        _ => "S = G(1 + G + aG(1 + G + aG/2))e^(−G(1 + 2a))/(G(1 + 2a) − 1 + e^(−aG) + (1 + aG)e^(−G(1 + a)))",
    };
    Ok((formula, vec![("G", load), ("a", a)], found))
}
