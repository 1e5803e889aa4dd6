//! Several Poisson streams in one line, each of which is admitted with a probability that depends on the number present.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::report::{Accuracy, Solution, Working};

use super::means::FlowRates;
use super::{Rates, Stationary, delay};

/// The solution of the whole, and that of each stream. Here `arrival_factors` are the probabilities of being admitted.
pub async fn solve_streams(
    whole: &Queue,
    streams: &[Queue],
    request: &Request<'_>,
    meter: &Meter,
) -> Result<(Solution, Vec<Solution>)> {
    let blank = || Solution::new("birth-death", Accuracy::Exact, Working::new(request.working));
    let (mut numbers, mut solution, mut solutions) = (blank(), blank(), Vec::new());
    let (distribution, _) = super::numbers(&Rates::new(whole), request, &mut numbers, meter).await?;
    let of_all = [&P_EMPTY, &P_FULL, &UTILIZATION, &MEAN_BUSY_PERIOD, &NUMBER_EXCEEDS, &IN_SYSTEM];
    solution.working.step(
        "Time empty",
        "π₀ = 1/Σₙwₙ; The weights follow from $wₙ₊₁ = wₙ(Σᵢλᵢaᵢ(n))/μₙ₊₁$, where $aᵢ(n)$ is the probability that class $i$ is admitted.",
        &[],
        distribution.at(0.0),
    );
    solution.figures.extend(numbers.figures.into_iter().filter(|figure| figure.metric.is_among(&of_all)));
    solution.warnings = numbers.warnings;
    solution.explain(&UTILIZATION, "U = (Σₙmin(n, c)πₙ)/c", &[("c", whole.servers)]);
    for (index, stream) in streams.iter().enumerate() {
        solutions.push(blank());
        let request = &Request { questions: &request.questions.of_class(index), ..*request };
        figures(stream, &distribution, request, &mut solutions[index], &meter.part(index, streams.len() + 1)).await?;
    }
    let questions = request.questions;
    let shared = Questions { within: questions.within.filter(|_| questions.targets.is_empty()), ..questions.clone() };
    figures(whole, &distribution, &Request { questions: &shared, ..*request }, &mut solution, meter).await?;
    if !questions.targets.is_empty() {
        let in_time =
            |(stream, own): (&Queue, &Solution)| Some(stream.arrivals.rate() * own.read(SERVICE_LEVEL.path)?.value);
        if let Some(rate) = streams.iter().zip(&solutions).map(in_time).sum::<Option<f64>>() {
            solution.derive(&SERVICE_LEVEL, "(ΣᵢλᵢSᵢ)/Σᵢλᵢ; $Sᵢ$ is a class's own.", &[], rate / whole.arrivals.rate());
        }
    }
    Ok((solution, solutions))
}

async fn figures(
    stream: &Queue,
    distribution: &Stationary,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    meter.spend(16 * distribution.visited()).await?;
    let (rates, offered, mean_work) = (Rates::new(stream), stream.arrivals.rate(), stream.service.mean());
    let (servers, theta, admitted) = (stream.servers, rates.patience_rate, distribution.mean(|n| rates.admitted(n)));
    let on_entry = |of: &dyn Fn(f64) -> f64| distribution.mean(|n| rates.admitted(n) / admitted * of(n));
    solution.exact(&ARRIVAL_RATE, offered);
    solution.exact(&OFFERED_LOAD, offered * mean_work);
    let refused = distribution.mean(|n| if n < stream.capacity { 1.0 - rates.sources(n) } else { 1.0 });
    solution.derive(&P_LOSS, "B = Σₙ(1 − a(n))πₙ", &[], refused);
    if stream.capacity < 100.0 {
        let refusing = |n: f64| [if n < stream.capacity { 1.0 - rates.sources(n) } else { 1.0 }, distribution.at(n)];
        solution.working.spell("Σₙ(1 − a(n))πₙ", &mut (0..=stream.capacity as u32).map(f64::from).map(refusing));
    }

    let stages = |n: f64| (n - servers + 1.0).max(0.0);
    let pace = |n: f64| servers / mean_work + stages(n) * theta;
    let formula = "W = (Σₙπₙa(n)k/(cμ + kθ))/(1 − B); A newcomer waits for $k = (n − c + 1)⁺$ to leave.";
    let inputs = [("c", servers), ("μ", mean_work.recip()), ("θ", theta), ("B", refused)];
    let mean_wait = solution.derive(&MEAN_WAIT, formula, &inputs, on_entry(&|n| stages(n) / pace(n)));
    let served = on_entry(&|n| if n < servers { 1.0 } else { servers / mean_work / pace(n) });
    let mean_sojourn = mean_wait + served * mean_work;
    let [finds_free, finds_busy] = [true, false].map(|is_free| on_entry(&|n| f64::from((n < servers) == is_free)));
    for (metric, value) in [
        (&MEAN_SOJOURN, mean_sojourn),
        (&THROUGHPUT, admitted * served),
        (&MEAN_IN_QUEUE, admitted * mean_wait),
        (&MEAN_IN_SYSTEM, admitted * mean_sojourn),
        (&P_WAIT, finds_busy),
    ] {
        solution.exact(metric, value);
    }
    let (a, stay) = (("A", admitted), ("T", mean_sojourn));
    solution.explain(
        &THROUGHPUT,
        "X = As; $A = λ(1 − B)$ are admitted, and the share $s$ of them is served.",
        &[a, ("s", served)],
    );
    solution.explain(&MEAN_SOJOURN, "T = W + s/μ", &[("W", mean_wait), ("s", served), inputs[1]]);
    solution.explain(&MEAN_IN_SYSTEM, "L = AT; Little's law.", &[a, stay]);
    if stream.patience.is_some() {
        solution.exact(&P_ABANDON, theta * mean_wait);
    }
    let flow =
        FlowRates { admitted, admitted_share: admitted / offered, finds_free, finds_busy, mean_wait, mean_sojourn };
    delay::stable(&rates, distribution, &flow, false, request.questions, solution, meter).await
}
