//! The moments and the distribution of one gap.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Questions;
use sojourn_model::kinds::process::metrics::{
    CDF, CV, EXCEEDS, HAZARD, KURTOSIS, MEAN, MEAN_REMAINING, MOMENTS, PDF, PMF, QUANTILES, RESIDUAL_EXCEEDS, SD,
    SKEWNESS,
};
use sojourn_model::report::{Concern, Solution};

pub(super) fn add_moments(distribution: &Distribution, solution: &mut Solution) {
    solution.exact_list(
        &MOMENTS,
        (1..=5).map(|order| if order == 1 { distribution.mean() } else { distribution.moment(order) }).collect(),
    );
    solution.derive(&MEAN, "E[X] = ∫_0^∞ P(X > x)dx", &[], distribution.mean());
    let inputs = [("E[X²]", distribution.moment(2)), ("E[X]", distribution.mean())];
    let deviation = solution.derive(&SD, "σ = √(E[X²] − E[X]²)", &inputs, distribution.variance().sqrt());
    solution.derive(&CV, "σ/E[X]", &[("σ", deviation), inputs[1]], distribution.variability().sqrt());
    let [skewness, kurtosis] = distribution.skewness_and_kurtosis();
    solution.derive(&SKEWNESS, "E[(X − E[X])³]/σ³", &[inputs[1], ("σ", deviation)], skewness);
    solution.exact(&KURTOSIS, kurtosis);
}

pub(super) async fn add_distribution(
    distribution: &Distribution,
    is_count: bool,
    questions: &Questions,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let (has_atoms, mut rows, mut is_lost) = (distribution.has_atoms(), Vec::new(), false);
    for &time in &questions.times {
        meter.spend(32 * distribution.cost()).await?;
        let ([below, above], beyond) = (distribution.tails(time), distribution.beyond(time));
        let at = if has_atoms { distribution.mass(time) } else { distribution.density(time) };
        is_lost |= above < 1e-280 && time * (1.0 + 1e-12) < distribution.support()[1];
        let (hazard, remaining) = if above > 0.0 { (at / above, beyond / above) } else { (f64::INFINITY, 0.0) };
        rows.push([below, above, at, hazard, remaining, beyond / distribution.mean()]);
    }
    let lists = [
        (&CDF, true),
        (&EXCEEDS, true),
        (if has_atoms { &PMF } else { &PDF }, true),
        (&HAZARD, !has_atoms && !is_lost),
        (&MEAN_REMAINING, !is_lost),
        (&RESIDUAL_EXCEEDS, true),
    ];
    for (column, (metric, _)) in lists.into_iter().enumerate().filter(|list| list.1.1) {
        solution.exact_list(metric, rows.iter().map(|row| row[column]).collect());
    }
    if is_lost {
        let text = "At one of ask.times the tail is below 1e-280, so law.hazard and law.mean_remaining are left out.";
        solution.warn(Concern::Other, text);
    }
    let mut quantiles = Vec::new();
    for &level in &questions.quantiles {
        meter.spend(64 * distribution.cost()).await?;
        quantiles.push(if is_count { distribution.quantile(level).round() } else { distribution.quantile(level) });
    }
    solution.exact_list(&QUANTILES, quantiles);
    solution.explain_each(&EXCEEDS, "P(X > t)", ("t", &questions.times), &[]);
    solution.explain_each(&QUANTILES, "min{t : P(X ≤ t) ≥ q}", ("q", &questions.quantiles), &[]);
    Ok(())
}
