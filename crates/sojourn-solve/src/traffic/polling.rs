//! Mean waits under polling, from the first two moments of the times since each class was last emptied or gated.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::{Matrix, PRODUCTS_PER_STEP};
use sojourn_math::numeric::square;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::traffic::metrics::*;
use sojourn_model::kinds::traffic::overload::Fate;
use sojourn_model::kinds::traffic::{Class, Traffic, Visit};
use sojourn_model::report::{Concern, Solution};

use super::Method;
use super::features::Feature::*;
use super::means::{self, Means};

pub(super) static METHOD: Method = Method {
    accepts: &[Polling, GeneralService],
    needs: |traffic| {
        traffic.polling().is_some_and(|polling| match polling.visit {
            Visit::Limited(limit) => limit == 1 && is_symmetric(traffic, &polling.switchovers),
            _ => true,
        })
    },
    solve: |traffic, request, meter| Box::pin(solve(traffic, request, meter)),
};

fn is_symmetric(traffic: &Traffic, switchovers: &[Distribution]) -> bool {
    let marks = |distribution: &Distribution| {
        [
            distribution.moment(1),
            distribution.moment(2),
            distribution.moment(3),
            distribution.exceeds(0.7 * distribution.mean()),
            distribution.exceeds(1.9 * distribution.mean()),
        ]
    };
    let (first, classes) = (&traffic.classes[0], &traffic.classes);
    classes.iter().all(|class| class.rate() == first.rate() && marks(class.work()) == marks(first.work()))
        && switchovers.iter().all(|distribution| marks(distribution) == marks(&switchovers[0]))
}

async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    means::decline(request, false)?;
    let Some(polling) = traffic.polling() else { return Err(super::uncovered(traffic)) };
    let (classes, load, count) = (&traffic.classes, traffic.load(), traffic.classes.len());
    let switching: f64 = polling.switchovers.iter().map(Distribution::mean).sum();
    let mut solution = means::blank("closed-form", "polling moments", request);
    if traffic.is_overloaded() {
        let round = switching + traffic.sum(|class| class.work().mean());
        let (cycle, busy) =
            if let Visit::Limited(_) = polling.visit { (round, 1.0 - switching / round) } else { (f64::INFINITY, 1.0) };
        // Exhaustive visits grow so fast that no class's share of the time has a limit.
        let carried = |class: &Class| match polling.visit {
            Visit::Limited(_) => round.recip(),
            Visit::Exhaustive if count > 1 && load > 1.0 => f64::NAN,
            _ => class.rate() / load,
        };
        let all = classes
            .iter()
            .map(|class| Means { completed: carried(class), ..Means::lossless(class, f64::INFINITY, 1.0) });
        solution.exact(&MEAN_CYCLE, cycle);
        solution.exact(&UTILIZATION, busy);
        means::report(traffic, &all.collect::<Vec<_>>(), &[], request, &mut solution);
        traffic.flag_overload(&vec![Fate::Grows; count], &mut solution);
        return Ok(solution);
    }

    solution.derive(&UTILIZATION, "ρ = Σᵢλᵢbᵢ", &[], load);
    solution.working.spell("Σᵢλᵢbᵢ", &mut classes.iter().map(|class| [class.rate(), class.work().mean()]));
    let formula = "Z = S/(1 − ρ); $S$ is the mean time spent switching in one round.";
    let cycle = solution.derive(&MEAN_CYCLE, formula, &[("S", switching), ("ρ", load)], switching / (1.0 - load));
    let residual = traffic.sum(|class| class.rate() * class.work().moment(2) / 2.0);
    let spread: f64 = polling.switchovers.iter().map(Distribution::variance).sum();
    let (waits, formula) = match polling.visit {
        _ if (residual + spread).is_infinite() => {
            solution.warn(
                Concern::HeavyTail,
                "A distribution has an infinite variance, so the mean delays are infinite. The queue is stable all the same.",
            );
            (vec![f64::INFINITY; count], "W; A variance is infinite.")
        }
        Visit::Limited(_) => {
            let sum = residual / (1.0 - load)
                + (spread / switching + switching) / 2.0
                + cycle * load * (1.0 + 1.0 / count as f64) / 2.0;
            let formula = "W = (R/(1 − ρ) + E[S²]/(2S) + Zρ(1 + 1/m)/2)/(1 − λZ); There are $m$ equal classes, and $R$ is the mean remainder of a service.";
            (vec![sum / (1.0 - classes[0].rate() * cycle); count], formula)
        }
        visit => {
            let work = 40.0 / (1.0 - load) * (count * (16 + 4 * count * count / PRODUCTS_PER_STEP)) as f64;
            request.allow(work)?;
            meter.afford(work / 4.0)?;
            let formula = match visit {
                Visit::Gated => "W = (1 + ρᵢ)y; $y$ is the mean time since this class was last gated.",
                _ => {
                    "W = y + λᵢE[Sᵢ²]/(2(1 − ρᵢ)); $y$ is the mean time since this class was last emptied, and $Sᵢ$ its work."
                }
            };
            (by_rounds(classes, &polling.switchovers, visit == Visit::Gated, 1.0 - load, meter).await?, formula)
        }
    };
    let all: Vec<Means> = classes.iter().zip(waits).map(|(class, wait)| Means::lossless(class, wait, 1.0)).collect();
    let derivations: Vec<_> =
        classes.iter().map(|class| (formula, vec![("ρᵢ", class.erlangs()), ("Z", cycle)])).collect();
    means::report(traffic, &all, &derivations, request, &mut solution);
    Ok(solution)
}

/// Carries the means and covariances round the cycle. Each round leaves at most 1 − `idle` of the error.
async fn by_rounds(
    classes: &[Class],
    switchovers: &[Distribution],
    is_gated: bool,
    idle: f64,
    meter: &Meter,
) -> Result<Vec<f64>> {
    let count = classes.len();
    let (mut ages, mut covariances, mut waits) = (vec![0.0; count], Matrix::zeros(count, count), vec![0.0; count]);
    loop {
        let mut has_settled = true;
        for (i, (class, switchover)) in classes.iter().zip(switchovers).enumerate() {
            meter.spend(16 + 4 * count * count / PRODUCTS_PER_STEP).await?;
            let (load, second, age) = (class.erlangs(), class.rate() * class.work().moment(2), ages[i]);
            let residual = (covariances[(i, i)] + square(age)) / (2.0 * age);
            let (wait, gain, noise) = match is_gated {
                true => ((1.0 + load) * residual, load, second),
                false => (
                    residual + second / (2.0 * (1.0 - load)),
                    load / (1.0 - load),
                    second / (square(1.0 - load) * (1.0 - load)),
                ),
            };
            has_settled &= (wait - std::mem::replace(&mut waits[i], wait)).abs() <= (1e-12 * idle).max(4e-16) * wait;

            // The visit's length is added to each age, and the visited class's own age starts afresh.
            let (kept, aged) = (|j| f64::from(j != i), |j| f64::from(is_gated || j != i));
            let own: Vec<f64> = covariances.row(i).to_vec();
            let (visit, switching) = (square(gain) * own[i] + noise * age, switchover.variance());
            for j in 0..count {
                ages[j] = kept(j) * ages[j] + aged(j) * gain * age + switchover.mean();
                for (k, entry) in covariances.row_mut(j).iter_mut().enumerate() {
                    let mixed = gain * (kept(j) * own[j] * aged(k) + aged(j) * kept(k) * own[k]);
                    *entry = kept(j) * kept(k) * *entry + mixed + aged(j) * aged(k) * visit + switching;
                }
            }
        }
        if has_settled {
            return Ok(waits);
        }
    }
}
