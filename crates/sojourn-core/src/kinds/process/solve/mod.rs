//! The figures of a law or stream by formula.

mod gaps;
mod markovian;

use super::Flow;
use super::metrics::{AUTOCORRELATION, DISPERSION, IDC, IDI, LAG1, MEAN_RESIDUAL, PEAKEDNESS, RATE};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::{Questions, Request};
use crate::law::Law;
use crate::report::{Accuracy, Concern, Sheet, Working};

pub(in crate::kinds) async fn solve(flow: &Flow, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let (mut sheet, questions) =
        (Sheet::new("closed-form", Accuracy::Exact, Working::new(request.working)), request.questions);
    sheet.known_as = "the distribution's own formulas";
    let law = match flow.law() {
        Some(law) => {
            if flow.count.is_none() {
                renewal(flow, law, request, &mut sheet, meter).await?;
            }
            law.clone()
        }
        None => {
            (sheet.method, sheet.known_as) = ("matrix-analytic", "the matrices of its phases");
            let stream = markovian::Stream::of(flow, "model", request, meter).await?;
            if flow.phase_count() != Some(stream.order() as f64) && flow.every > 1 {
                let text = "Counting off keeps in step with the arrival process's own pattern, so the metrics depend on where the count starts.";
                sheet.warn(Concern::Other, text);
            }
            stream.add_to(questions, &mut sheet, meter).await?
        }
    };
    if flow.count.is_none() {
        sheet.derive(&RATE, "λ = 1/E[X]", &[("E[X]", flow.rate().recip())], flow.rate());
        sheet.derive(
            &MEAN_RESIDUAL,
            "E[X²]/(2E[X]); A random instant falls more often into a long inter-arrival time.",
            &[("E[X²]", law.moment(2)), ("E[X]", law.mean())],
            law.moment(2) / (2.0 * law.mean()),
        );
    }
    gaps::add_moments(&law, &mut sheet);
    gaps::add_distribution(&law, flow.count.is_some(), questions, &mut sheet, meter).await?;
    for text in flow.parts.iter().filter_map(|part| part.gaps()?.stand_in()) {
        sheet.warn(Concern::StandIn, format!("A distribution that is given by two moments stands here for {text}."));
    }
    Ok(sheet)
}

/// What follows from the gaps being independent.
async fn renewal(flow: &Flow, law: &Law, request: &Request<'_>, sheet: &mut Sheet, meter: &Meter) -> Result<()> {
    let Questions { lags, windows, holding, .. } = request.questions;
    let variability = law.variability();
    // It is 0/0 or ∞/∞ for a law without a spread that is finite and above 0.
    let correlation = 0.0 * variability / variability;
    sheet.exact(&LAG1, correlation);
    sheet.exact_list(&AUTOCORRELATION, vec![correlation; lags.len()]);
    sheet.exact_list(&IDI, vec![variability; lags.len()]);
    sheet.derive(
        &DISPERSION,
        "\"cv\"²; The inter-arrival times are independent.",
        &[("\"cv\"", variability.sqrt())],
        variability,
    );
    if law.mean().is_infinite() {
        return Ok(());
    }
    if let Some(holding) = *holding {
        meter.spend(64 * law.cost()).await?;
        sheet.derive(
            &PEAKEDNESS,
            "1/(1 − E[e^(−X/h)]) − h/E[X]; $h$ is the mean holding time.",
            &[("h", holding), ("E[X]", law.mean())],
            peakedness(law, holding),
        );
    }
    let clockwork = |window: &f64| {
        let gaps = window / law.mean();
        let part = if (gaps - gaps.round()).abs() < 1e-14 * gaps { 0.0 } else { gaps.fract() };
        part * (1.0 - part) / gaps
    };
    let dispersions = match law.is_deterministic() {
        true => windows.iter().map(clockwork).collect(),
        false if windows.is_empty() => Vec::new(),
        false => markovian::Stream::of(flow, "ask.windows", request, meter).await?.dispersions(windows, meter).await?,
    };
    sheet.exact_list(&IDC, dispersions);
    Ok(())
}

/// With G the transform of P(X > x) at 1/h, it is h(E[X] − G)/(G·E[X]).
fn peakedness(law: &Law, holding: f64) -> f64 {
    let [_, tail] = law.real_transforms(holding.recip());
    // Under a long holding time that difference cancels, so it is integrated as it stands.
    let shortfall = if tail < 0.999 * law.mean() { law.mean() - tail } else { law.mean_undiscounted(holding) };
    holding * shortfall / tail / law.mean()
}
