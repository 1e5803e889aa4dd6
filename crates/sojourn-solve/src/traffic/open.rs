//! Formulas for flows of which nobody is refused: order of arrival, both priorities, and sharing.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::Matrix;
use sojourn_math::numeric::roots::greatest_where;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::kinds::traffic::metrics::*;
use sojourn_model::kinds::traffic::overload::Fate;
use sojourn_model::kinds::traffic::{Class, Policy, Traffic};
use sojourn_model::report::{Concern, Solution};

use super::Method;
use super::features::Feature::*;
use super::means::{self, Derivation, Means};
use crate::formulas::erlang_c;

pub(super) static METHOD: Method = Method {
    accepts: &[GeneralService, BlindChoice],
    needs: |traffic| {
        let servers = traffic.station().servers;
        let is_known = servers == 1.0 || servers.is_infinite() || crate::traffic::features::has_one_rate(traffic);
        match traffic.policy {
            Policy::Pooled(Discipline::Sharing) => true,
            Policy::Pooled(Discipline::Fifo) | Policy::Dps if traffic.is_overloaded() => true,
            Policy::Pooled(Discipline::Fifo) | Policy::Priority | Policy::Preemptive => is_known,
            Policy::Dps => servers == 1.0 && traffic.classes.iter().all(|class| class.work().is_exponential()),
            _ => false,
        }
    },
    solve: |traffic, request, meter| Box::pin(solve(traffic, request, meter)),
};

async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    means::decline(request, false)?;
    let (classes, servers, erlangs) = (&traffic.classes, traffic.station().servers, traffic.sum(Class::erlangs));
    let known_as = match traffic.policy {
        Policy::Priority => "Cobham",
        Policy::Preemptive => "preemptive priority",
        Policy::Dps => "Fayolle, Mitrani and Iasnogorodski",
        Policy::Pooled(Discipline::Sharing) => "processor sharing",
        _ if servers == 1.0 => "Pollaczek–Khinchine",
        _ => "Erlang C",
    };
    let mut solution = means::blank("closed-form", known_as, request);
    let fates = if traffic.is_overloaded() { traffic.fates() } else { vec![Fate::Settles; classes.len()] };
    let (load, carried) = ((erlangs / servers).min(1.0), carried(traffic, &fates));
    meter.spend(if servers.is_finite() { servers as usize } else { 0 }).await?;
    let all_busy = if servers.is_finite() { erlang_c(erlangs, servers as u32) } else { 0.0 };
    if servers.is_finite() {
        solution.derive(&UTILIZATION, "ρ = min((Σᵢλᵢbᵢ)/c, 1)", &[("c", servers)], load);
        solution.working.spell("Σᵢλᵢbᵢ", &mut classes.iter().map(|class| [class.rate(), class.work().mean()]));
    }
    if servers == 1.0 || traffic.is_overloaded() {
        solution.exact(&P_EMPTY, 1.0 - load);
    }

    let shared = match traffic.policy {
        Policy::Dps if !traffic.is_overloaded() => discriminatory(classes, 1.0 - load, meter).await?,
        _ => Vec::new(),
    };
    let residual = |count: usize| match servers {
        1.0 => classes[..count]
            .iter()
            .zip(&carried)
            .filter(|class| *class.1 > 0.0)
            .map(|(class, rate)| rate * class.work().moment(2) / 2.0)
            .sum(),
        _ => all_busy * classes[0].work().mean() / servers,
    };
    if !traffic.policy.interrupts() && servers.is_finite() {
        let (title, left) = ("Mean time until a {server} is free", residual(classes.len()));
        if servers == 1.0 {
            solution.working.step(
                title,
                "R = (ΣᵢλᵢE[Sᵢ²])/2; $Sᵢ$ is the service time of class $i$, and $λᵢ$ the rate at which it is served.",
                &[],
                left,
            );
            solution.working.spell(
                "ΣᵢλᵢE[Sᵢ²]",
                &mut classes.iter().zip(&carried).map(|(class, &rate)| [rate, class.work().moment(2)]),
            );
        } else {
            solution.working.step(
                title,
                "R = Cb/c; $C$ is Erlang's C.",
                &[("C", all_busy), ("b", classes[0].work().mean()), ("c", servers)],
                left,
            );
        }
    }
    let (mut all, mut derivations, mut ahead) = (Vec::new(), Vec::new(), 0.0);
    for (index, class) in classes.iter().enumerate() {
        let (b, with) = (class.work().mean(), ahead + class.erlangs());
        let (r, s0, s1) = (("R", residual(classes.len())), ("σ₀", ahead / servers), ("σ₁", with / servers));
        let (wait, derivation): (f64, Derivation) = match traffic.policy {
            _ if fates[index] == Fate::Grows => {
                (f64::INFINITY, ("W; This class gets less than it asks for.", Vec::new()))
            }
            _ if servers.is_infinite() => (0.0, ("W; A server is always free.", Vec::new())),
            Policy::Priority => (
                r.1 / (1.0 - s0.1) / (1.0 - s1.1),
                (
                    "W = R/((1 − σ₀)(1 − σ₁)); $σ₀$ is the load of the classes above, and $σ₁$ that with this one.",
                    vec![r, s0, s1],
                ),
            ),
            Policy::Preemptive if servers == 1.0 => (
                (b * ahead + residual(index + 1) / (1.0 - with)) / (1.0 - ahead),
                (
                    "W = (bσ₀ + R/(1 − σ₁))/(1 − σ₀); $σ₀$ is the load of the classes above. $σ₁$ and $R = ΣⱼλⱼE[Sⱼ²]/2$ count this one too.",
                    vec![("b", b), ("R", residual(index + 1)), s0, s1],
                ),
            ),
            Policy::Preemptive => {
                meter.spend(2 * servers as usize).await?;
                let formula = "W = (L_q(σ₁) − L_q(σ₀))/λ; $L_q$ is the mean queue of M/M/c, at the load of the classes above and with this one.";
                (b * queue_slope(ahead, class.erlangs(), servers), (formula, vec![s0, s1, ("λ", class.rate())]))
            }
            Policy::Dps => (
                shared[index],
                (
                    "Wᵢ = Tᵢ − bᵢ; The times in system solve $Tᵢ − Σⱼλⱼgⱼ(Tᵢ + Tⱼ)/(μⱼgⱼ + μᵢgᵢ) = bᵢ$.",
                    vec![("Tᵢ", shared[index] + b), ("gᵢ", class.weight), ("bᵢ", b)],
                ),
            ),
            Policy::Pooled(Discipline::Sharing) => (
                b * all_busy / (servers - erlangs),
                (
                    "W = bC/(c − a); $C$ is Erlang's C at $a$ erlangs.",
                    vec![("b", b), ("C", all_busy), ("c", servers), ("a", erlangs)],
                ),
            ),
            _ => (r.1 / (1.0 - load), ("W = R/(1 − ρ)", vec![r, ("ρ", load)])),
        };
        let p_wait = match traffic.policy {
            Policy::Preemptive if servers.is_finite() => erlang_c(with, servers as u32),
            _ if traffic.policy.interrupts() => 0.0,
            _ => all_busy,
        };
        all.push(Means { completed: carried[index], ..Means::lossless(class, wait, p_wait) });
        derivations.push(derivation);
        ahead = with;
    }
    means::report(traffic, &all, &derivations, request, &mut solution);
    if traffic.is_overloaded() {
        traffic.flag_overload(&fates, &mut solution);
    }
    if all.iter().zip(&fates).any(|(means, &fate)| means.waiting.is_infinite() && fate == Fate::Settles) {
        solution.warn(
            Concern::HeavyTail,
            "A service time has an infinite variance, so mean delays are infinite even where a queue is stable.",
        );
    }
    Ok(solution)
}

/// Each class's throughput; NaN where no formula gives it.
fn carried(traffic: &Traffic, fates: &[Fate]) -> Vec<f64> {
    let (classes, servers) = (&traffic.classes, traffic.station().servers);
    // Under sharing, a class grows until its part of all that wait gets it this rate.
    let shared = |class: &Class, pressure: f64| {
        let pull = pressure * class.work().rate() * if let Policy::Dps = traffic.policy { class.weight } else { 1.0 };
        class.rate() / (1.0 + pull.recip())
    };
    let work_done = |pressure| classes.iter().map(|class| class.work().mean() * shared(class, pressure)).sum::<f64>();
    let is_shared = traffic.station().discipline.starts_at_once() && fates.contains(&Fate::Grows);
    let is_exponential = classes.iter().all(|class| class.work().is_exponential());
    let pressure = match is_shared && is_exponential {
        true => greatest_where(&|pressure| work_done(pressure) <= servers, classes[0].work().mean()),
        false => f64::NAN,
    };
    let mut left = servers;
    let rate = |(class, &fate): (&Class, &Fate)| {
        let got = left.clamp(0.0, class.erlangs());
        left -= class.erlangs();
        match traffic.policy {
            _ if fate == Fate::Settles => class.rate(),
            _ if is_shared => shared(class, pressure),
            Policy::Priority | Policy::Preemptive => got / class.work().mean(),
            _ => class.rate() * servers / traffic.sum(Class::erlangs),
        }
    };
    classes.iter().zip(fates).map(rate).collect()
}

/// How much the mean queue of M/M/c grows per erlang, between `from` and `more` above it.
fn queue_slope(from: f64, more: f64, servers: f64) -> f64 {
    let queue = |erlangs: f64| erlang_c(erlangs, servers as u32) * erlangs / (servers - erlangs);
    // Over a very short stretch the difference would cancel, and the slope is that of a slightly longer one.
    let middle = from + more / 2.0;
    let least = 2e-5 * (middle / (servers + 1.0)).min(servers - middle);
    let [low, high] = if more >= least { [from, from + more] } else { [middle - least / 2.0, middle + least / 2.0] };
    (queue(high) - queue(low)) / (high - low)
}

/// The mean waits under DPS. Written for ρᵢWᵢ, the equations are those of a chain that is left at rate `idle`,
/// so nothing is subtracted.
async fn discriminatory(classes: &[Class], idle: f64, meter: &Meter) -> Result<Vec<f64>> {
    let pace = |class: &Class| class.work().rate() * class.weight;
    let link = |own: &Class, other: &Class| own.erlangs() * other.rate() * other.weight / (pace(own) + pace(other));
    let rates =
        Matrix::from_fn(classes.len(), classes.len(), &|j, i| link(&classes[i], &classes[j]) / classes[j].erlangs());
    let side =
        |own: &Class| classes.iter().map(|other| link(own, other) * (own.work().mean() + other.work().mean())).sum();
    let weighted =
        rates.occupancy(vec![idle; classes.len()], meter).await?.after(&classes.iter().map(side).collect::<Vec<_>>());
    Ok(weighted.iter().zip(classes).map(|(weighted, class)| weighted / class.erlangs()).collect())
}
