//! Network calculus, after Cruz and Le Boudec and Thiran: delay and backlog are the widest gaps between the arrival
//! curve and the service curve, across and up.

use sojourn_math::error::quoted;
use sojourn_model::kinds::envelope::Envelope;
use sojourn_model::kinds::envelope::metrics::*;
use sojourn_model::report::{Accuracy, Concern, Scope, Solution, Working};

pub fn solve(envelope: &Envelope, working: bool) -> Solution {
    let blank =
        |is_worked: bool| Solution::new("network-calculus", Accuracy::Bound, Working::new(working && is_worked));
    let (mut solution, mut burst, mut by_hops) =
        (Solution { known_as: "network calculus", ..blank(true) }, envelope.burst, 0.0);
    for (index, hop) in envelope.hops.iter().enumerate() {
        if solution.stable && !hop.carries(envelope.rate) {
            (solution.stable, burst) = (false, f64::INFINITY);
            let text = format!(
                "{} leaves the flow less than its rate, so there is no bound from there on.",
                quoted(&hop.name)
            );
            solution.warn(Concern::Overload, text);
        }
        let ([rate, latency], mut own) = (hop.left(), blank(index < 12));
        let (drain, latency) = (if hop.is_fifo { hop.rate } else { rate }, if solution.stable { latency } else { 0.0 });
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
        solution.adopt(BY_STATION, Scope::station(index), own);
        solution.note(format!("stations.{index}.name"), hop.name.as_str());
    }
    let [rate, latency] = envelope.path();
    let at_once = if solution.stable { latency + envelope.burst / rate } else { f64::INFINITY };
    solution.derive(&SERVICE_RATE, "R = min{Rᵢ − rᵢ′}", &[], rate);
    solution.derive(&LATENCY, "T = ΣᵢTᵢ*", &[], latency);
    if solution.stable {
        solution.working.spell("ΣᵢTᵢ*", &mut envelope.hops.iter().map(|hop| [1.0, hop.left()[1]]));
    }
    solution.derive(&MAX_DELAY_BY_HOPS, "D; The sum of the stations' delays.", &[], by_hops);
    solution.derive(
        &MAX_DELAY,
        "min(D, T + b/R); Over the whole path the burst is paid only once.",
        &[("D", by_hops), ("T", latency), ("b", envelope.burst), ("R", rate)],
        at_once.min(by_hops),
    );
    solution.derive(&MAX_BACKLOG, "b + rT", &[("b", envelope.burst), ("r", envelope.rate), ("T", latency)], burst);
    solution.exact(&OUTPUT_BURST, burst);
    solution.figures.iter_mut().for_each(|figure| figure.accuracy = Accuracy::Bound);
    solution
}
