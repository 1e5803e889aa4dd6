//! Each protocol's method.

pub mod backlog;
mod contention;
pub mod dcf;
pub mod prma;
mod turns;

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::access::Access;
use sojourn_model::kinds::access::Protocol::*;
use sojourn_model::kinds::access::metrics::*;
use sojourn_model::report::{Accuracy, Solution, Working};

pub async fn solve(access: &Access, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let blank = Solution::new(access.protocol.name(), Accuracy::Exact, Working::new(request.working));
    let mut solution = Solution { known_as: access.protocol.title(), ..blank };
    access.caution(&mut solution);
    if access.protocol == Cdma {
        let text = "γ = 10^(d/10); $d$ is the least $E_b/N₀$ in decibels.";
        let least = solution.working.step(
            "Least signal to noise",
            text,
            &[("d", access.eb_n0_db)],
            libm::exp10(access.eb_n0_db / 10.0),
        );
        let text = "K = 1 + ⌊g/((1 + f)γ)⌋; $g$ is the gain, and $f$ the interference from other cells.";
        solution.derive(&CODES, text, &[("g", access.gain), ("f", access.other_cell), ("γ", least)], access.channels);
    }
    let (load, capacity) = (access.load().unwrap_or(f64::NAN), access.capacity().unwrap_or(f64::NAN));
    let (formula, inputs, efficiency) = match access.protocol {
        Csma => contention::csma(access, &mut solution, meter).await?,
        _ if access.is_overloaded() && capacity > 0.0 => {
            access.flag_overload(&mut solution);
            (
                "S; The most that is carried in overload.",
                Vec::new(),
                if access.protocol == Aloha { access.collapsed_efficiency() } else { capacity },
            )
        }
        Aloha => contention::aloha(access, &mut solution),
        Backlog => backlog::solve(access, request, &mut solution, meter).await?,
        Dcf => dcf::solve(access, &mut solution),
        Reservation => contention::reservation(access, &mut solution),
        Prma => prma::solve(access, request, &mut solution, meter).await?,
        CsmaCd if load.is_nan() => contention::always_ready(access, &mut solution),
        Cdma if load.is_nan() => {
            turns::outage(access, &mut solution);
            return Ok(solution);
        }
        _ => turns::delays(access, request, &mut solution, meter).await.map(|()| offered(access, load))?,
    };
    let time = access.packet.mean();
    solution.derive(&EFFICIENCY, formula, &inputs, efficiency);
    solution.derive(&THROUGHPUT, "S/T", &[("S", efficiency), ("T", time)], efficiency / time);
    solution.figures.iter_mut().for_each(|figure| figure.accuracy = solution.accuracy);
    if access.rate().is_some() {
        solution.exact(&PEAK_EFFICIENCY, capacity);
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
    solution.explain(&PEAK_EFFICIENCY, peak, &terms);
    solution.explain(&PEAK_ATTEMPT_RATE, "; The $G/T$ at which it is reached.", &[]);
    Ok(solution)
}

/// The efficiency, after the formula that gave it and the numbers in that.
type Efficiency = (&'static str, Vec<(&'static str, f64)>, f64);

/// Of a channel that delivers all that it is offered.
fn offered(access: &Access, load: f64) -> Efficiency {
    let time = access.packet.mean();
    ("S = λT", vec![("λ", load / time), ("T", time)], load)
}

/// (1 − `probability`)^`count`.
fn none_of(count: f64, probability: f64) -> f64 {
    if count == 0.0 { 1.0 } else { libm::exp(count * libm::log1p(-probability)) }
}
