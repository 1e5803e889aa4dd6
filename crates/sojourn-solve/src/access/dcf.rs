//! Bianchi's fixed point for 802.11 stations that always have a packet.

use sojourn_math::numeric::roots::Crossing;
use sojourn_math::numeric::special::beta_tails;
use sojourn_model::kinds::access::Access;
use sojourn_model::kinds::access::metrics::*;
use sojourn_model::report::{Accuracy, Solution};

use super::{Efficiency, none_of};

/// A packet's mean attempts with each window, if each succeeds with this probability. The last window takes all later ones.
pub fn attempts(access: &Access, success: f64) -> Vec<f64> {
    let (last, success) = (access.doublings.min(access.retry_limit), success.max(1e-290));
    let repeats = -libm::expm1((access.retry_limit - last + 1.0) * libm::log1p(-success)) / success;
    let mut stages = vec![1.0];
    (0..last as usize).for_each(|stage| stages.push(stages[stage] * (1.0 - success)));
    stages[last as usize] *= repeats;
    stages
}

pub(super) fn solve(access: &Access, solution: &mut Solution) -> Efficiency {
    let (stations, limit) = (access.stations, access.retry_limit);
    let success = |sends: f64| none_of(stations - 1.0, sends.min(1.0));
    let implied = |sends: f64| {
        let stages = attempts(access, success(sends));
        let total: f64 = stages.iter().sum();
        let steps = stages
            .iter()
            .zip(0..)
            .map(|(tries, stage)| tries / total * (libm::scalbn(access.window, stage) + 1.0) / 2.0);
        steps.sum::<f64>().recip()
    };
    let sends = Crossing::new(implied(0.0), implied(0.0)).solve(|sends| implied(sends) - sends);
    let (alone, collides) = (success(sends), -libm::expm1((stations - 1.0) * libm::log1p(-sends)));
    let several = if stations > 1.0 { beta_tails(2.0, stations - 1.0, sends)[0] } else { 0.0 };
    let delivers = stations * sends * alone;
    let step =
        none_of(stations, sends) * access.slot + delivers * access.success_time + several * access.collision_time;
    if stations > 1.0 && (access.doublings > 0.0 || limit.is_finite()) {
        (solution.accuracy, solution.known_as) = (Accuracy::Approximate, "Bianchi's fixed point");
    }
    solution.derive(
        &P_TRANSMIT,
        "t = (Σᵢpⁱ)/Σᵢpⁱ(Wᵢ + 1)/2; $Wᵢ$ is the window after $i$ collisions. It is solved together with the next step.",
        &[("W₀", access.window)],
        sends,
    );
    solution.derive(&P_COLLISION, "p = 1 − (1 − t)^(N − 1)", &[("N", stations), ("t", sends)], collides + 0.0);
    solution.derive(&P_SUCCESS, "1 − p", &[("p", collides)], alone);
    solution.working.step(
        "Mean step",
        "D = ΣᵢPᵢTᵢ; A step is idle, delivers or collides, with probability $Pᵢ$ and for a time $Tᵢ$.",
        &[],
        step,
    );
    let steps =
        [[none_of(stations, sends), access.slot], [delivers, access.success_time], [several, access.collision_time]];
    solution.working.spell("ΣᵢPᵢTᵢ", &mut steps.into_iter());
    let tries = if limit.is_finite() { attempts(access, alone).iter().sum() } else { alone.recip() };
    solution.derive(
        &MEAN_SERVICE_TIME,
        "Dn/t; A packet makes $n$ attempts on average.",
        &[("D", step), ("n", tries), ("t", sends)],
        step * tries / sends,
    );
    if limit.is_finite() {
        solution.derive(
            &P_LOSS,
            "p^(R + 1); $R$ is the limit on retries.",
            &[("p", collides), ("R", limit)],
            libm::pow(collides, limit + 1.0) + 0.0,
        );
    }
    let inputs = vec![("N", stations), ("t", sends), ("p", collides), ("T", access.packet.mean()), ("D", step)];
    ("S = Nt(1 − p)T/D", inputs, delivers / step * access.packet.mean())
}
