//! Takács's solutions: GI/M/c from the chain that arrivals see, and M/G/1 with finitely many sources.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::roots::Crossing;
use sojourn_math::numeric::{in_second_stage, log_sum, square};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::features::Feature::*;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::{Request, lists};
use sojourn_model::report::{Accuracy, Solution, Working};

use super::delays::{self, Delays, Probability, Stage, sure};
use super::{Method, lossless};

pub static ONE_SERVER: Method = Method {
    accepts: &[GeneralArrivals],
    needs: |_| true,
    solve: |queue, request, meter| Box::pin(solve(queue, request, meter)),
};

pub(super) static SEVERAL_SERVERS: Method = Method {
    accepts: &[GeneralArrivals, SeveralServers],
    needs: |queue| queue.servers > 1.0 && queue.servers.is_finite(),
    ..ONE_SERVER
};

pub(super) static SOURCES: Method = Method {
    accepts: &[GeneralService, Population],
    needs: |queue| queue.population.is_finite(),
    solve: |queue, request, meter| Box::pin(with_sources(queue, request, meter)),
};

/// An arrival finds each longer line σ times as often. Gives σ and u = 1 − σ, each to its own digits.
///
/// σ = B(cμu) has the false root u = 0 too, which cμG(cμu) = 1 has not.
pub async fn ratio(gaps: &Distribution, drain: f64, meter: &Meter) -> Result<[f64; 2]> {
    let mut search = Crossing::new(drain * gaps.mean() - 1.0, 1.0);
    loop {
        meter.spend(gaps.cost()).await?;
        if let Some(gap) = search.found(drain * gaps.real_transforms(drain * search.point())[1] - 1.0) {
            return Ok([gaps.real_transforms(drain * gap)[0], gap.min(1.0)]);
        }
    }
}

/// 1/C = 1 + uΣC(c, j)·Rⱼ/(1 − φⱼ)·(c(1 − φⱼ) − j)/(cu − j), with φⱼ = B(jμ) and Rⱼ = Π(1 − φᵢ)/φᵢ.
async fn probability_of_waiting(gaps: &Distribution, mu: f64, servers: f64, gap: f64, meter: &Meter) -> Result<f64> {
    let quotient = |j: f64| (servers * j * mu * gaps.real_transforms(j * mu)[1] - j) / (servers * gap - j);
    // At j = cu the quotient is 0/0, so there it is read off its neighbours.
    let across = |j: f64, step: f64| (quotient(j - step) + quotient(j + step)) / 2.0;
    let (mut log_factor, mut log_total) = (0.0, 0.0);
    for j in (1..=servers as usize).map(|j| j as f64) {
        meter.spend(2 * gaps.cost()).await?;
        let [whole, tail] = gaps.real_transforms(j * mu);
        let is_near = (servers * gap - j).abs() < 1e-4 * j.sqrt();
        let quotient =
            if is_near { (4.0 * across(j, 1e-3 * j.sqrt()) - across(j, 2e-3 * j.sqrt())) / 3.0 } else { quotient(j) };
        log_factor += libm::log((servers - j + 1.0) * mu * tail) - libm::log(whole);
        log_total = log_sum(log_total, log_factor + libm::log(gap * quotient / (j * mu * tail)));
        if log_total > 750.0 {
            break;
        }
    }
    Ok(libm::exp(-log_total))
}

/// A share waits for an exponential time, and the service is exponential.
struct Exponential {
    waits: f64,
    spare: f64,
    mu: f64,
}

impl Delays for Exponential {
    fn probability<'a>(&'a mut self, stage: Stage, t: f64, _meter: &'a Meter) -> Probability<'a> {
        let Self { waits, spare, mu } = *self;
        let in_service = (1.0 - waits) * libm::exp(-mu * t) + waits * in_second_stage(spare, mu, t);
        let probability =
            stage.pick(waits * libm::exp(-spare * t), in_service, 1.0 - waits - waits * libm::expm1(-spare * t));
        Box::pin(async move { Ok(sure(probability)) })
    }
}

async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let gaps = queue.arrivals.gaps().ok_or_else(|| super::uncovered(queue))?;
    let (servers, mu, questions) = (queue.servers, queue.service.rate(), request.questions);
    if servers > 1.0 {
        lossless::decline_numbers(request)?;
    }
    let mut solution = lossless::solution("takacs", "Takács", queue, request);
    let [sigma, gap] = ratio(gaps, servers * mu, meter).await?;
    if request.working {
        let (text, inputs) = gaps.written_transform();
        solution.working.state("Laplace transform of the inter-arrival times", &format!("A(s) = {text}"), &inputs);
        if servers == 1.0 {
            let balance = "aₙ = Σ_(k = 0)^∞ a_(n − 1 + k)bₖ; An arrival finds $n$ present with the probability $aₙ$, and $bₖ$ is the probability of $k$ services in one inter-arrival time. A geometric distribution solves this.";
            solution.working.state("Balance of the chain that arrivals see", balance, &[]);
        }
    }
    let formula =
        "σ = A(cμ(1 − σ)) ⇒ σ; $A(s)$ is the Laplace transform of the inter-arrival times, and $σ$ the root below 1.";
    solution.working.step("Ratio between lengths of the line", formula, &[("c", servers), ("μ", mu)], sigma);
    let waits = match servers {
        1.0 => solution.derive(&P_WAIT, "C = σ", &[("σ", sigma)], sigma),
        _ => {
            let waits = probability_of_waiting(gaps, mu, servers, gap, meter).await?;
            solution.derive(
                &P_WAIT,
                "C; By Takács's sum over the numbers of busy servers.",
                &[("σ", sigma), ("c", servers)],
                waits,
            )
        }
    };
    let spare = servers * mu * gap;
    let wait = solution.derive(
        &MEAN_WAIT,
        "W = C/(cμ(1 − σ))",
        &[("C", waits), ("c", servers), ("μ", mu), ("σ", sigma)],
        waits / spare,
    );
    lossless::by_little(gaps.rate(), wait, queue.service.mean(), &mut solution);
    lossless::deviations(queue, waits * (2.0 - waits) / square(spare), &mut solution);
    lossless::departures(queue, wait, &mut solution);
    if servers == 1.0 {
        solution.derive(&MEAN_BUSY_PERIOD, "m₁/(1 − σ)", &[("m₁", queue.service.mean()), ("σ", sigma)], spare.recip());
        solution.derive(&P_EMPTY, "p₀ = 1 − ρ", &[("ρ", queue.load())], 1.0 - queue.load());
        lists::geometric([&IN_SYSTEM, &NUMBER_EXCEEDS], queue.load(), [sigma, gap], request, &mut solution);
    }
    let mut distribution = Exponential { waits, spare, mu };
    delays::service_level(&mut distribution, questions, 1.0, &mut solution, meter).await?;
    delays::answer(&mut distribution, questions, [spare.recip(), wait + mu.recip()], &mut solution, meter).await?;
    if request.working {
        let (text, inputs) = (
            "γ = cμ(1 − σ); A wait that is above 0 is exponential, with this rate.",
            [("c", servers), ("μ", mu), ("σ", sigma)],
        );
        super::birth_death::working::exponential_wait(text, &inputs, spare, questions, &mut solution);
    }
    Ok(solution)
}

/// A busy period serves 1 + Σ customers, where Σ sums C(N − 1, j)Rⱼ over j ≥ 1 with φⱼ = B(jλ).
async fn with_sources(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    delays::decline(request.questions, Accuracy::Exact)?;
    lossless::decline_numbers(request)?;
    let (sources, lambda, mean) = (queue.population, queue.arrivals.rate(), queue.service.mean());
    let (mut log_term, mut log_others) = (0.0, f64::NEG_INFINITY);
    for j in (1..sources as usize).map(|j| j as f64) {
        meter.spend(queue.service.cost()).await?;
        let [whole, tail] = queue.service.real_transforms(j * lambda);
        log_term += libm::log((sources - j) * lambda * tail) - libm::log(whole);
        log_others = log_sum(log_others, log_term);
        if log_others > 900.0 {
            break;
        }
    }
    let (served, waits) = (1.0 + libm::exp(log_others), (1.0 + libm::exp(-log_others)).recip());
    let wait = (sources - 1.0) * mean - waits / lambda;
    if wait < 1e-6 * (sources - 1.0) * mean {
        return Err(Error::needs_simulation(
            "model",
            "At so light a load this formula has no digits left. Simulate it.",
        ));
    }
    let mut solution = Solution {
        known_as: "machine repair model",
        ..Solution::new("takacs", Accuracy::Exact, Working::new(request.working))
    };
    let given = [("N", sources), ("λ", lambda), ("m₁", mean)];
    let formula = "n = Σ_(j = 0)^(N − 1) (N − 1)!/(j!(N − 1 − j)!)·Π_(i = 1)^j (1 − B(iλ))/B(iλ); $B(s)$ is the Laplace transform of the service time.";
    let n = ("n", solution.working.step("Services in a busy period", formula, &given, served));
    let odds = sources * lambda * solution.derive(&MEAN_BUSY_PERIOD, "nm₁", &[n, given[2]], served * mean);
    solution.derive(&P_EMPTY, "p₀ = 1/(1 + Nλnm₁)", &[n, given[0], given[1], given[2]], (1.0 + odds).recip());
    let busy =
        solution.derive(&UTILIZATION, "U = 1 − p₀", &[("p₀", (1.0 + odds).recip())], (1.0 + odds.recip()).recip());
    let throughput = solution.derive(&THROUGHPUT, "X = U/m₁", &[("U", busy), given[2]], busy / mean);
    solution.exact(&ARRIVAL_RATE, throughput);
    solution.exact(&OFFERED_LOAD, busy);
    solution.exact(&P_LOSS, 0.0);
    solution.derive(&P_WAIT, "C = 1 − 1/n", &[n], waits);
    solution.derive(&MEAN_WAIT, "W = (N − 1)m₁ − C/λ", &[("C", waits), given[0], given[1], given[2]], wait);
    lossless::by_little(throughput, wait, mean, &mut solution);
    Ok(solution)
}
