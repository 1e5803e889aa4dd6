//! Each protocol's method.

pub(super) mod backlog;
mod contention;
pub(super) mod dcf;
pub(super) mod prma;
mod turns;

use super::metrics::*;
use super::{Access, Protocol::*};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::Request;
use crate::report::{Accuracy, Sheet, Working};

pub(in crate::kinds) async fn solve(access: &Access, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let blank = Sheet::new(access.protocol.name(), Accuracy::Exact, Working::new(request.working));
    let mut sheet = Sheet { known_as: access.protocol.title(), ..blank };
    access.caution(&mut sheet);
    if access.protocol == Cdma {
        let text = "γ = 10^(d/10); $d$ is the least $E_b/N₀$ in decibels.";
        let least = sheet.working.step(
            "Least signal to noise",
            text,
            &[("d", access.eb_n0_db)],
            libm::exp10(access.eb_n0_db / 10.0),
        );
        let text = "K = 1 + ⌊g/((1 + f)γ)⌋; $g$ is the gain, and $f$ the interference from other cells.";
        sheet.derive(&CODES, text, &[("g", access.gain), ("f", access.other_cell), ("γ", least)], access.channels);
    }
    let (load, capacity) = (access.load().unwrap_or(f64::NAN), access.capacity().unwrap_or(f64::NAN));
    let (formula, inputs, efficiency) = match access.protocol {
        Csma => contention::csma(access, &mut sheet, meter).await?,
        _ if access.is_overloaded() && capacity > 0.0 => {
            access.flag_overload(&mut sheet);
            (
                "S; The most that is carried in overload.",
                Vec::new(),
                if access.protocol == Aloha { access.collapsed_efficiency() } else { capacity },
            )
        }
        Aloha => contention::aloha(access, &mut sheet),
        Backlog => backlog::solve(access, request, &mut sheet, meter).await?,
        Dcf => dcf::solve(access, &mut sheet),
        Reservation => contention::reservation(access, &mut sheet),
        Prma => prma::solve(access, request, &mut sheet, meter).await?,
        CsmaCd if load.is_nan() => contention::always_ready(access, &mut sheet),
        Cdma if load.is_nan() => {
            turns::outage(access, &mut sheet);
            return Ok(sheet);
        }
        _ => turns::delays(access, request, &mut sheet, meter).await.map(|()| offered(access, load))?,
    };
    let time = access.packet.mean();
    sheet.derive(&EFFICIENCY, formula, &inputs, efficiency);
    sheet.derive(&THROUGHPUT, "S/T", &[("S", efficiency), ("T", time)], efficiency / time);
    sheet.figures.iter_mut().for_each(|figure| figure.accuracy = sheet.accuracy);
    if access.rate().is_some() {
        sheet.exact(&PEAK_EFFICIENCY, capacity);
    }
    let (peak, terms) = match access.protocol {
        CsmaCd => (
            "T/(T + τ + es); At full load every packet follows a contention.",
            vec![("T", time), ("τ", access.propagation), ("s", access.slot)],
        ),
        Cdma if access.rate().is_some() => {
            ("K/g; At full load every code is in use.", vec![("K", access.channels), ("g", access.gain)])
        }
        _ => ("; The greatest $S$ at any load.", Vec::new()),
    };
    sheet.explain(&PEAK_EFFICIENCY, peak, &terms);
    sheet.explain(&PEAK_ATTEMPT_RATE, "; The $G/T$ at which it is reached.", &[]);
    Ok(sheet)
}

/// The efficiency, after the formula that gave it and the numbers in that.
type Efficiency = (&'static str, Vec<(&'static str, f64)>, f64);

/// Of a channel that delivers all that it is offered.
fn offered(access: &Access, load: f64) -> Efficiency {
    let time = access.packet.mean();
    ("S = λT", vec![("λ", load / time), ("T", time)], load)
}

/// (1 − `chance`)^`count`.
fn none_of(count: f64, chance: f64) -> f64 {
    if count == 0.0 { 1.0 } else { libm::exp(count * libm::log1p(-chance)) }
}
