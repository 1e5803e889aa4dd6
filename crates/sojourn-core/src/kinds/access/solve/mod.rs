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
        sheet.derive(&CODES, "K = 1 + ⌊gain/((1 + other cell)·Eb/N0)⌋", &[("gain", access.gain)], access.channels);
    }
    let (load, capacity) = (access.load().unwrap_or(f64::NAN), access.capacity().unwrap_or(f64::NAN));
    let (formula, efficiency) = match access.protocol {
        Csma => contention::csma(access, &mut sheet, meter).await?,
        _ if access.is_overloaded() && capacity > 0.0 => {
            access.flag_overload(&mut sheet);
            (
                "the most that is carried in overload",
                if access.protocol == Aloha { access.capture / access.exposure() } else { capacity },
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
        _ => turns::delays(access, request, &mut sheet, meter).await.map(|()| ("S = λT", load))?,
    };
    let time = access.packet.mean();
    sheet.derive(&EFFICIENCY, formula, &[("T", time)], efficiency);
    sheet.exact(&THROUGHPUT, efficiency / time);
    sheet.figures.iter_mut().for_each(|figure| figure.accuracy = sheet.accuracy);
    if access.rate().is_some() {
        sheet.exact(&PEAK_EFFICIENCY, capacity);
    }
    Ok(sheet)
}

/// The efficiency, with the formula that gave it.
type Efficiency = (&'static str, f64);

/// (1 − `chance`)^`count`.
fn none_of(count: f64, chance: f64) -> f64 {
    if count == 0.0 { 1.0 } else { libm::exp(count * libm::log1p(-chance)) }
}
