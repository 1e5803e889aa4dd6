//! The value at which a figure is least.
//!
//! A short range of counts is tried whole. Any other is scanned on a grid, which is then drawn in around its best point.

use super::Approach;
use super::goal::Outcome;
use super::trials::Trials;
use crate::error::Result;
use crate::report::Estimate;

pub(super) async fn least(trials: &mut Trials<'_>) -> Result<Outcome> {
    let is_simulated = trials.approach == Approach::Simulate;
    let (mut steps, whole) = if is_simulated { (12, 64.0) } else { (64, 1000.0) };
    let [mut low, mut high] = trials.goal.ends;
    if trials.goal.variable.is_count() && high - low <= whole {
        steps = (high - low).max(1.0) as usize;
    }
    if let Some(present) = trials.goal.variable.value.filter(|value| (low..=high).contains(value)) {
        trials.at(present).await?;
    }
    loop {
        for step in 0..=steps {
            let share = step as f64 / steps as f64;
            trials.at(trials.goal.variable.nearest(low + (high - low) * share).clamp(low, high)).await?;
            let least = if trials.goal.variable.is_count() { low.max(1.0) } else { low };
            if least > 0.0 && high > 8.0 * least {
                trials
                    .at(trials.goal.variable.nearest(least * libm::pow(high / least, share)).clamp(low, high))
                    .await?;
            }
        }
        let Some((value, best)) = best(trials) else { return Err(trials.unreachable("")) };
        [low, high] = trials.around(value);
        if trials.are_neighbours(low, value) && trials.are_neighbours(value, high) {
            let overlaps = |(other, figure): &(f64, Estimate)| {
                *other != value && figure.value - figure.half_width < best.value + best.half_width
            };
            let mut undecided: Vec<f64> = figures(trials).filter(overlaps).map(|found| found.0).collect();
            crate::numeric::sort(&mut undecided);
            let has_faded =
                best.value == 0.0 && figures(trials).any(|(_, figure)| figure.value > 0.0 && figure.value < 1e-200);
            let warning =
                has_faded.then(|| "The figure has no lowest point: it falls until it is too small to hold.".into());
            return Ok(Outcome { value, undecided: is_simulated.then_some(undecided), warning });
        }
        steps = 5;
    }
}

fn figures<'a>(trials: &'a Trials) -> impl Iterator<Item = (f64, Estimate)> + 'a {
    trials.with_figures().map(|(value, figures)| (value, figures[0])).filter(|found| found.1.value.is_finite())
}

/// Counts whose figures differ only by rounding are tied, and the smallest of those wins.
fn best(trials: &Trials) -> Option<(f64, Estimate)> {
    let least = figures(trials).map(|found| found.1.value).reduce(f64::min)?;
    let slack = if trials.goal.variable.is_count() { 1e-13 * least.abs() } else { 0.0 };
    figures(trials).filter(|found| found.1.value <= least + slack).min_by(|a, b| a.0.total_cmp(&b.0))
}
