//! The delays of packets that queue for their turn: CSMA/CD after Lam, polling after Takagi, and fixed assignments.

use std::f64::consts::E;

use crate::error::{Error, Result};
use crate::job::Meter;
use crate::kinds::access::metrics::*;
use crate::kinds::access::{Access, Protocol::*, Visit};
use crate::kinds::{Request, queue, slotted};
use crate::law::{Arrivals, Count, Law, Size};
use crate::numeric::special::beta_tails;
use crate::numeric::square;
use crate::report::Sheet;

pub(super) fn outage(access: &Access, sheet: &mut Sheet) {
    let (others, codes) = (access.stations - 1.0, access.channels);
    let chance = if others < codes { 0.0 } else { beta_tails(codes, others - codes + 1.0, access.activity)[0] };
    sheet.derive(&P_OUTAGE, "P(Binomial(N − 1, activity) ≥ K)", &[("N", access.stations), ("K", codes)], chance);
}

pub(super) async fn delays(access: &Access, request: &Request<'_>, sheet: &mut Sheet, meter: &Meter) -> Result<()> {
    let (rate, time, stations) = (access.arrival_rate.unwrap_or(0.0), access.packet.mean(), access.stations);
    let (stretched, square_mean) = (time / (1.0 - access.guard), access.packet.moment(2));
    let wanted = [&queue::metrics::MEAN_WAIT, &slotted::metrics::MEAN_WAIT];
    let inner = Request { is_focused: true, ..Request::plain(request.units, request.most_work) };
    let mut wait_in = |found: Sheet| {
        let (figure, wait) = found
            .locate(MEAN_WAIT.path)
            .ok_or_else(|| Error::needs_simulation("model", "No formula gives this wait. Simulate it."))?;
        sheet.accuracy = figure.accuracy;
        Ok::<_, Error>(wait.value)
    };
    let (formula, wait, sending) = match access.protocol {
        CsmaCd => ("Lam's formula", lam(access, rate), time + access.propagation),
        Fdma => {
            let wait = stations * rate * square_mean * square(stretched / time) / (2.0 * (1.0 - rate * stretched));
            ("NλE[x²]/(2(1 − ρ))", wait, stations * stretched)
        }
        Tdma => ("Nx/(2(1 − ρ))", stations * stretched / (2.0 * (1.0 - rate * stretched)), time),
        Ofdma => {
            let (frame, capacity) = (access.channels * stretched, f64::INFINITY);
            let (arrivals, length, servers) = (Count::poisson(rate * frame), Count::fixed(1), access.channels);
            let frames = slotted::Slotted::new(slotted::Parts {
                arrivals,
                length,
                servers,
                capacity,
                admits_part: false,
                availability: 1.0,
            })?;
            let wait = wait_in(slotted::solve(&frames, &Request { wanted: &wanted[1..], ..inner }, meter).await?)?;
            ("F(½ + the wait of a slotted queue with K servers)", frame * (0.5 + wait), frame)
        }
        Cdma => {
            let codes = queue::Queue::new(queue::Parts {
                arrivals: Arrivals::Renewal(Law::exponential(Size::of_rate(rate))),
                service: access.packet.clone().stretched(access.gain),
                servers: access.channels,
                capacity: f64::INFINITY,
                population: f64::INFINITY,
                discipline: queue::Discipline::Fifo,
                patience: None,
                batch: None,
                bulk: 1.0,
                first_service: None,
                vacation: None,
                arrival_factors: vec![1.0],
                service_factors: vec![1.0],
            })?;
            let wait = wait_in(queue::solve(&codes, &Request { wanted: &wanted[..1], ..inner }, meter).await?)?;
            ("the wait of a queue with K servers", wait, time * access.gain)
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
            sheet.derive(
                &MEAN_CYCLE,
                "Nr/(1 − ρ)",
                &[("N", stations), ("r", hop), ("ρ", busy)],
                stations * hop / (1.0 - busy),
            );
            let (formula, rest) = match access.visit {
                Visit::Exhaustive => {
                    ("v/2r + (λE[H²] + r(N − ρ))/(2(1 − ρ))", (work + hop * (stations - busy)) / (1.0 - busy))
                }
                Visit::Gated => {
                    ("v/2r + (λE[H²] + r(N + ρ))/(2(1 − ρ))", (work + hop * (stations + busy)) / (1.0 - busy))
                }
                Visit::Limited => (
                    "v/2r + (λE[H²] + r(N + ρ) + λv)/(2(1 − ρ − λr))",
                    (work + hop * (stations + busy) + rate * spread) / (1.0 - busy - rate * hop),
                ),
            };
            (formula, (spread / hop + rest) / 2.0, time)
        }
    };
    sheet.derive(&MEAN_WAIT, formula, &[("λ", rate), ("T", time)], wait);
    sheet.derive(&MEAN_SOJOURN, "the wait, and the time of sending", &[("sending", sending)], wait + sending);
    Ok(())
}

/// Lam's mean wait. Its terms are regrouped so that none cancel at a light load.
fn lam(access: &Access, rate: f64) -> f64 {
    let (held, per_slot) = (access.packet.mean() + access.propagation, rate * access.slot);
    let (busy, contest) = (rate * held, E * per_slot);
    let [none, tail] = access.packet.real_transforms(rate);
    let (fading, slack) = (libm::exp(-rate * access.propagation), 1.0 - busy - contest);
    // The chances that no packet, and that some packet, arrives while one is sent.
    let (none, some) = (none * fading, rate * tail * fading - libm::expm1(-rate * access.propagation));
    let joining = per_slot / -libm::expm1(-per_slot);
    let extra = if per_slot < 1e-4 { per_slot / 2.0 + per_slot * per_slot / 12.0 } else { joining - 1.0 };
    let (empty, contested) =
        (slack * none / (joining * none - contest), (busy - some + extra * none) / (joining * none - contest));
    let square_mean = access.packet.variance() + held * held;
    (empty * per_slot * joining + contest * contested * (2.0 - per_slot) + rate * rate * square_mean)
        / (2.0 * slack * rate)
}
