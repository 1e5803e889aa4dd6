//! The delays of packets that queue for their turn: CSMA/CD after Lam, polling after Takagi, and fixed assignments.

use std::f64::consts::{E, TAU};

use num_complex::Complex64;
use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::special::{beta_tails, gamma_tails, poisson_term};
use sojourn_math::numeric::{complex, square};
use sojourn_model::kinds::access::Protocol::*;
use sojourn_model::kinds::access::metrics::*;
use sojourn_model::kinds::access::{Access, Visit};
use sojourn_model::kinds::{Request, queue};
use sojourn_model::report::{MetricId, Solution, Working};

pub(super) fn outage(access: &Access, solution: &mut Solution) {
    let (others, codes) = (access.stations - 1.0, access.channels);
    let probability = if others < codes { 0.0 } else { beta_tails(codes, others - codes + 1.0, access.activity)[0] };
    solution.derive(
        &P_OUTAGE,
        "Σ_(k = K)^(N − 1) (N − 1)!/(k!(N − 1 − k)!)·αᵏ(1 − α)^(N − 1 − k); Each other station talks with probability $α$.",
        &[("N", access.stations), ("K", codes), ("α", access.activity)],
        probability,
    );
}

pub(super) async fn delays(
    access: &Access,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let (rate, time, stations) = (access.arrival_rate.unwrap_or(0.0), access.packet.mean(), access.stations);
    let (stretched, square_mean) = (time / (1.0 - access.guard), access.packet.moment(2));
    let mut inputs = vec![("λ", rate)];
    let (formula, wait, sending) = match access.protocol {
        CsmaCd => {
            let (wait, terms) = lam(access, rate, &mut solution.working);
            inputs.extend(terms);
            let formula = "W = (zλsJ + γh(2 − λs) + λ²E[Y²])/(2λ(1 − β − γ)); Lam's formula, for M/G/1 with a contention before each packet.";
            (formula, wait, time + access.propagation)
        }
        Fdma => {
            let wait = stations * rate * square_mean * square(stretched / time) / (2.0 * (1.0 - rate * stretched));
            inputs.extend([("N", stations), ("E[x²]", square_mean * square(stretched / time)), ("x", stretched)]);
            (
                "W = NλE[x²]/(2(1 − λx)); $x$ is the packet time with its guard. Each station is M/G/1 on its own band.",
                wait,
                stations * stretched,
            )
        }
        Tdma => {
            inputs.extend([("N", stations), ("x", stretched)]);
            (
                "W = Nx/(2(1 − λx)); $x$ is a slot with its guard.",
                stations * stretched / (2.0 * (1.0 - rate * stretched)),
                time,
            )
        }
        Ofdma => {
            let frame = access.channels * stretched;
            meter.spend(200 * access.channels as usize).await?;
            let left = left_behind(access.channels, rate * frame);
            inputs.extend([("F", frame), ("L", left)]);
            ("W = F/2 + L/λ; A frame lasts $F$, and leaves $L$ packets behind.", frame / 2.0 + left / rate, frame)
        }
        Cdma => {
            let arrivals = Arrivals::Renewal(Distribution::exponential(Size::of_rate(rate)));
            let service = access.packet.clone().stretched(access.gain);
            let codes = queue::Queue::new(queue::Parts::plain(arrivals, service, access.channels))?;
            let wanted = [MetricId::of(&queue::metrics::MEAN_WAIT)];
            let inner = Request {
                is_focused: true,
                wanted: &wanted,
                working: request.working,
                ..Request::plain(request.units, request.most_work)
            };
            let found = crate::queue::solve(&codes, &inner, meter).await?;
            let (figure, wait) = found
                .locate(MEAN_WAIT.path)
                .ok_or_else(|| Error::needs_simulation("model", "No formula gives this wait. Simulate it."))?;
            solution.accuracy = figure.accuracy;
            let text = "E[S] = gT; Spreading makes a packet $g$ times as long. Each of the $K$ codes is a server.";
            solution.working.step("Time on a code", text, &[("g", access.gain), ("T", time)], time * access.gain);
            solution.working.append(found.working.clone().leading_to(&MEAN_WAIT), &|_| None);
            inputs.push(("W_K", wait.value));
            ("W = W_K; The wait of that queue with $K$ servers.", wait.value, time * access.gain)
        }
        _ if access.capacity().is_none() => {
            return Err(Error::needs_simulation(
                "model.release",
                "No formula covers a single token with packets of varying length. Simulate it.",
            ));
        }
        _ => {
            let (hop, spread, held) = (access.hop.mean(), access.hop.variance(), access.token_time());
            let (busy, work) = (rate * held, rate * (access.packet.variance() + held * held));
            solution.derive(
                &MEAN_CYCLE,
                "Nr/(1 − ρ); $r$ is the mean switchover, and $ρ$ the share of time spent sending.",
                &[("N", stations), ("r", hop), ("ρ", busy)],
                stations * hop / (1.0 - busy),
            );
            inputs.extend([("v", spread), ("r", hop), ("E[H²]", work / rate), ("N", stations), ("ρ", busy)]);
            let (formula, rest) = match access.visit {
                Visit::Exhaustive => (
                    "W = v/(2r) + (λE[H²] + r(N − ρ))/(2(1 − ρ)); $v$ is the variance of a switchover, and a packet holds the turn for $H$.",
                    (work + hop * (stations - busy)) / (1.0 - busy),
                ),
                Visit::Gated => (
                    "W = v/(2r) + (λE[H²] + r(N + ρ))/(2(1 − ρ)); $v$ is the variance of a switchover, and a packet holds the turn for $H$.",
                    (work + hop * (stations + busy)) / (1.0 - busy),
                ),
                Visit::Limited => (
                    "W = v/(2r) + (λE[H²] + r(N + ρ) + λv)/(2(1 − ρ − λr)); $v$ is the variance of a switchover, and a packet holds the turn for $H$.",
                    (work + hop * (stations + busy) + rate * spread) / (1.0 - busy - rate * hop),
                ),
            };
            (formula, (spread / hop + rest) / 2.0, time)
        }
    };
    solution.derive(&MEAN_WAIT, formula, &inputs, wait);
    solution.derive(
        &MEAN_SOJOURN,
        "W + s; $s$ is the time of sending.",
        &[("W", wait), ("s", sending)],
        wait + sending,
    );
    Ok(())
}

/// Lam's mean wait, and the terms of its formula. They are regrouped so that none cancel at a light load.
fn lam(access: &Access, rate: f64, working: &mut Working) -> (f64, [(&'static str, f64); 7]) {
    let (held, per_slot) = (access.packet.mean() + access.propagation, rate * access.slot);
    let (busy, contest) = (rate * held, E * per_slot);
    let [none, tail] = access.packet.real_transforms(rate);
    let (fading, slack) = (libm::exp(-rate * access.propagation), 1.0 - busy - contest);
    // The probabilities that no packet, and that some packet, arrives while one is sent.
    let (none, some) = (none * fading, rate * tail * fading - libm::expm1(-rate * access.propagation));
    let joining = per_slot / -libm::expm1(-per_slot);
    let extra = if per_slot < 1e-4 { per_slot / 2.0 + per_slot * per_slot / 12.0 } else { joining - 1.0 };
    let (empty, contested) =
        (slack * none / (joining * none - contest), (busy - some + extra * none) / (joining * none - contest));
    let square_mean = access.packet.variance() + held * held;
    let (time, slot) = (access.packet.mean(), access.slot);
    let text = "β = λ(T + τ); A packet holds the cable for $Y$, its own time and the propagation $τ$.";
    working.step("Share of time sending", text, &[("λ", rate), ("T", time), ("τ", access.propagation)], busy);
    let text = "γ = eλs; A contention takes $e$ slots of length $s$ on average.";
    working.step("Load of the contentions", text, &[("λ", rate), ("s", slot)], contest);
    working.step("No arrival during a packet", "b = E[e^(−λY)]", &[("λ", rate)], none);
    working.step("Packets that end an idle time", "J = λs/(1 − e^(−λs))", &[("λ", rate), ("s", slot)], joining);
    let inputs = [("β", busy), ("γ", contest), ("J", joining), ("b", none)];
    working.step("Packets that leave none behind", "z = (1 − β − γ)/(J − γ/b)", &inputs, empty);
    working.step("Packets that contend", "h = 1 − z/b", &[("z", empty), ("b", none)], contested);
    let wait = (empty * per_slot * joining + contest * contested * (2.0 - per_slot) + rate * rate * square_mean)
        / (2.0 * slack * rate);
    (
        wait,
        [
            ("z", empty),
            ("s", slot),
            ("J", joining),
            ("γ", contest),
            ("h", contested),
            ("E[Y²]", square_mean),
            ("β", busy),
        ],
    )
}

/// The mean number that a frame of so many places leaves behind, if Poisson arrivals have this mean in a frame.
fn left_behind(places: f64, mean: f64) -> f64 {
    let load = mean / places;
    let decay = places * (load - 1.0 - libm::log(load));
    if decay > 0.5 {
        // Spitzer's series, in the excess of n frames' arrivals over their places.
        let excess = |n: f64| {
            (n * (mean - places) * gamma_tails(n * places, n * mean)[0]
                + n * places * poisson_term(n * places, n * mean))
            .max(0.0)
                / n
        };
        return (1..=1 + (40.0 / decay) as u32).map(|n| excess(f64::from(n))).sum();
    }
    // Nearer the limit that is slow, and Crommelin's sum over the roots of zᴷ = exp(mean·(z − 1)) does not cancel.
    let from_root = |turn: usize| {
        let mut root = Complex64::ZERO;
        for _ in 0..100 {
            let image = complex::exp(load * (root - 1.0) + Complex64::new(0.0, TAU * turn as f64 / places));
            let step = (root - image) / (1.0 - load * image);
            root -= step;
            if step.norm_sqr() < 1e-24 {
                break;
            }
        }
        (1.0 - root).inv().re - 0.5
    };
    (1..places as usize).map(from_root).sum::<f64>() + mean * (1.0 - (places - mean)) / (2.0 * (places - mean))
}
