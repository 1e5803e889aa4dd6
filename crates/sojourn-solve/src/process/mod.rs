//! The metrics of a distribution or stream by formula.

mod gaps;
mod markovian;

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::process::ArrivalProcess;
use sojourn_model::kinds::process::metrics::{
    AUTOCORRELATION, DISPERSION, IDC, IDI, LAG1, MEAN_RESIDUAL, PEAKEDNESS, RATE,
};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::report::{Accuracy, Concern, Solution, Working};

pub async fn solve(flow: &ArrivalProcess, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (mut solution, questions) =
        (Solution::new("closed-form", Accuracy::Exact, Working::new(request.working)), request.questions);
    solution.known_as = "the distribution's own formulas";
    let distribution = match flow.distribution() {
        Some(distribution) => {
            if flow.count.is_none() {
                renewal(flow, distribution, request, &mut solution, meter).await?;
            }
            distribution.clone()
        }
        None => {
            (solution.method, solution.known_as) = ("matrix-analytic", "the matrices of its phases");
            let stream = markovian::Correlations::of(flow, "model", request, meter).await?;
            if flow.phase_count() != Some(stream.order() as f64) && flow.every > 1 {
                let text = "Counting off keeps in step with the arrival process's own pattern, so the metrics depend on where the count starts.";
                solution.warn(Concern::Other, text);
            }
            stream.add_to(questions, &mut solution, meter).await?
        }
    };
    if flow.count.is_none() {
        solution.derive(&RATE, "λ = 1/E[X]", &[("E[X]", flow.rate().recip())], flow.rate());
        solution.derive(
            &MEAN_RESIDUAL,
            "E[X²]/(2E[X]); A random instant falls more often into a long inter-arrival time.",
            &[("E[X²]", distribution.moment(2)), ("E[X]", distribution.mean())],
            distribution.moment(2) / (2.0 * distribution.mean()),
        );
    }
    gaps::add_moments(&distribution, &mut solution);
    gaps::add_distribution(&distribution, flow.count.is_some(), questions, &mut solution, meter).await?;
    for text in flow.parts.iter().filter_map(|part| part.gaps()?.stand_in()) {
        solution.warn(Concern::StandIn, format!("A distribution that is given by two moments stands here for {text}."));
    }
    Ok(solution)
}

/// What follows from the gaps being independent.
async fn renewal(
    flow: &ArrivalProcess,
    distribution: &Distribution,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let Questions { lags, windows, holding, .. } = request.questions;
    let variability = distribution.variability();
    // It is 0/0 or ∞/∞ for a distribution without a spread that is finite and above 0.
    let correlation = 0.0 * variability / variability;
    solution.exact(&LAG1, correlation);
    solution.exact_list(&AUTOCORRELATION, vec![correlation; lags.len()]);
    solution.exact_list(&IDI, vec![variability; lags.len()]);
    solution.derive(
        &DISPERSION,
        "\"cv\"²; The inter-arrival times are independent.",
        &[("\"cv\"", variability.sqrt())],
        variability,
    );
    if distribution.mean().is_infinite() {
        return Ok(());
    }
    if let Some(holding) = *holding {
        meter.spend(64 * distribution.cost()).await?;
        solution.derive(
            &PEAKEDNESS,
            "1/(1 − E[e^(−X/h)]) − h/E[X]; $h$ is the mean holding time.",
            &[("h", holding), ("E[X]", distribution.mean())],
            peakedness(distribution, holding),
        );
    }
    let clockwork = |window: &f64| {
        let gaps = window / distribution.mean();
        let part = if (gaps - gaps.round()).abs() < 1e-14 * gaps { 0.0 } else { gaps.fract() };
        part * (1.0 - part) / gaps
    };
    let dispersions = match distribution.is_deterministic() {
        true => windows.iter().map(clockwork).collect(),
        false if windows.is_empty() => Vec::new(),
        false => {
            markovian::Correlations::of(flow, "ask.windows", request, meter).await?.dispersions(windows, meter).await?
        }
    };
    solution.exact_list(&IDC, dispersions);
    Ok(())
}

/// With G the transform of P(X > x) at 1/h, it is h(E[X] − G)/(G·E[X]).
fn peakedness(distribution: &Distribution, holding: f64) -> f64 {
    let [_, tail] = distribution.real_transforms(holding.recip());
    // Under a long holding time that difference cancels, so it is integrated as it stands.
    let shortfall = if tail < 0.999 * distribution.mean() {
        distribution.mean() - tail
    } else {
        distribution.mean_undiscounted(holding)
    };
    holding * shortfall / tail / distribution.mean()
}
