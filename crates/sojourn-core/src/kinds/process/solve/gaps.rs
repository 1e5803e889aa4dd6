//! The moments and the distribution of one gap.

use crate::error::Result;
use crate::job::Meter;
use crate::kinds::Questions;
use crate::kinds::process::metrics::{
    CDF, CV, EXCEEDS, HAZARD, KURTOSIS, MEAN, MEAN_REMAINING, MOMENTS, PDF, PMF, QUANTILES, RESIDUAL_EXCEEDS, SD,
    SKEWNESS,
};
use crate::law::Law;
use crate::report::{Concern, Sheet};

pub(super) fn add_moments(law: &Law, sheet: &mut Sheet) {
    sheet.exact_list(&MOMENTS, (1..=5).map(|order| if order == 1 { law.mean() } else { law.moment(order) }).collect());
    sheet.derive(&MEAN, "E[X] = ∫_0^∞ P(X > x)dx", &[], law.mean());
    let inputs = [("E[X²]", law.moment(2)), ("E[X]", law.mean())];
    let deviation = sheet.derive(&SD, "σ = √(E[X²] − E[X]²)", &inputs, law.variance().sqrt());
    sheet.derive(&CV, "σ/E[X]", &[("σ", deviation), inputs[1]], law.variability().sqrt());
    let [skewness, kurtosis] = law.skewness_and_kurtosis();
    sheet.derive(&SKEWNESS, "E[(X − E[X])³]/σ³", &[inputs[1], ("σ", deviation)], skewness);
    sheet.exact(&KURTOSIS, kurtosis);
}

pub(super) async fn add_distribution(
    law: &Law,
    is_count: bool,
    questions: &Questions,
    sheet: &mut Sheet,
    meter: &Meter,
) -> Result<()> {
    let (has_atoms, mut rows, mut is_lost) = (law.has_atoms(), Vec::new(), false);
    for &time in &questions.times {
        meter.spend(32 * law.cost()).await?;
        let ([below, above], beyond) = (law.tails(time), law.beyond(time));
        let at = if has_atoms { law.mass(time) } else { law.density(time) };
        is_lost |= above < 1e-280 && time * (1.0 + 1e-12) < law.support()[1];
        let (hazard, remaining) = if above > 0.0 { (at / above, beyond / above) } else { (f64::INFINITY, 0.0) };
        rows.push([below, above, at, hazard, remaining, beyond / law.mean()]);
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
        sheet.exact_list(metric, rows.iter().map(|row| row[column]).collect());
    }
    if is_lost {
        let text = "At one of ask.times the tail is below 1e-280, so law.hazard and law.mean_remaining are left out.";
        sheet.warn(Concern::Other, text);
    }
    let mut quantiles = Vec::new();
    for &level in &questions.quantiles {
        meter.spend(64 * law.cost()).await?;
        quantiles.push(if is_count { law.quantile(level).round() } else { law.quantile(level) });
    }
    sheet.exact_list(&QUANTILES, quantiles);
    sheet.explain_each(&EXCEEDS, "P(X > t)", ("t", &questions.times), &[]);
    sheet.explain_each(&QUANTILES, "min{t : P(X ≤ t) ≥ q}", ("q", &questions.quantiles), &[]);
    Ok(())
}
