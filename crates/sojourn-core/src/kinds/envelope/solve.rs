//! Network calculus, after Cruz and Le Boudec and Thiran: delay and backlog are the widest gaps between the arrival
//! curve and the service curve, across and up.

use super::Envelope;
use super::metrics::*;
use crate::error::quoted;
use crate::report::{Accuracy, Concern, Scope, Sheet, Working};

pub(in crate::kinds) fn solve(envelope: &Envelope, working: bool) -> Sheet {
    let blank = |is_worked: bool| Sheet::new("network-calculus", Accuracy::Bound, Working::new(working && is_worked));
    let (mut sheet, mut burst, mut by_hops) =
        (Sheet { known_as: "network calculus", ..blank(true) }, envelope.burst, 0.0);
    for (index, hop) in envelope.hops.iter().enumerate() {
        if sheet.stable && !hop.carries(envelope.rate) {
            (sheet.stable, burst) = (false, f64::INFINITY);
            let text = format!(
                "{} leaves the flow less than its rate, so there is no bound from there on.",
                quoted(&hop.name)
            );
            sheet.warn(Concern::Overload, text);
        }
        let ([rate, latency], mut own) = (hop.left(), blank(index < 12));
        let (drain, latency) = (if hop.is_fifo { hop.rate } else { rate }, if sheet.stable { latency } else { 0.0 });
        let formula = if hop.is_fifo {
            "T* + b/R; Behind the cross traffic's burst, the latency is $T* = T + b′/R$."
        } else {
            "T* + b/R; $R$ is what the cross traffic leaves, and $T* = (R₀T + b′)/(R₀ − r′)$ for the whole rate $R₀$."
        };
        by_hops +=
            own.derive(&MAX_DELAY, formula, &[("T*", latency), ("b", burst), ("R", drain)], latency + burst / drain);
        burst = own.derive(
            &MAX_BACKLOG,
            "b + rT*; It is the burst at the next station too.",
            &[("b", burst), ("r", envelope.rate), ("T*", latency)],
            burst + envelope.rate * latency,
        );
        own.exact(&OUTPUT_BURST, burst);
        BY_STATION.adopt(&mut sheet, Scope::station(index), own);
        sheet.note(format!("stations.{index}.name"), hop.name.as_str());
    }
    let [rate, latency] = envelope.path();
    let at_once = if sheet.stable { latency + envelope.burst / rate } else { f64::INFINITY };
    sheet.derive(&SERVICE_RATE, "R = min{Rᵢ − rᵢ′}", &[], rate);
    sheet.derive(&LATENCY, "T = ΣᵢTᵢ*", &[], latency);
    if sheet.stable {
        sheet.working.spell("ΣᵢTᵢ*", &mut envelope.hops.iter().map(|hop| [1.0, hop.left()[1]]));
    }
    sheet.derive(&MAX_DELAY_BY_HOPS, "D; The sum of the stations' delays.", &[], by_hops);
    sheet.derive(
        &MAX_DELAY,
        "min(D, T + b/R); Over the whole path the burst is paid only once.",
        &[("D", by_hops), ("T", latency), ("b", envelope.burst), ("R", rate)],
        at_once.min(by_hops),
    );
    sheet.derive(&MAX_BACKLOG, "b + rT", &[("b", envelope.burst), ("r", envelope.rate), ("T", latency)], burst);
    sheet.exact(&OUTPUT_BURST, burst);
    sheet.figures.iter_mut().for_each(|figure| figure.accuracy = Accuracy::Bound);
    sheet
}
