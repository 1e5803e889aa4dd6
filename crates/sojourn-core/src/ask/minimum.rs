//! The value at which a metric is least.
//!
//! A short range of counts is tried whole. Any other is scanned on a grid, which is then drawn in around its best point.
//! Where a guess is at hand and each metric takes a long run, the search only walks downhill from the guess.

use sojourn_math::error::Result;
use sojourn_model::report::Estimate;
use sojourn_model::scenario::RunLimit;

use super::goal::Outcome;
use super::trials::Trials;

pub(super) async fn least(trials: &mut Trials<'_>) -> Result<Outcome> {
    let is_simulated = trials.is_noisy();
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
            let has_faded =
                best.value == 0.0 && figures(trials).any(|(_, figure)| figure.value > 0.0 && figure.value < 1e-200);
            let warning =
                has_faded.then(|| "The metric has no lowest point: it falls until it is too small to hold.".into());
            let undecided = is_simulated.then(|| rivals(trials, value, best));
            return Ok(Outcome { undecided, warning, ..Outcome::certain(value) });
        }
        steps = 5;
    }
}

pub(super) async fn least_near(trials: &mut Trials<'_>, guess: f64) -> Result<Outcome> {
    let Some((mut value, mut found)) = downhill(trials, guess).await? else { return least(trials).await };
    let tied = rivals(trials, value, found);
    let gap = figures(trials)
        .filter(|other| tied.contains(&other.0))
        .map(|other| other.1.value - found.value)
        .reduce(f64::min);
    let can_go_on =
        trials.scenario.simulation.fixed_length().is_none() && matches!(trials.scenario.effort.run, RunLimit::Share(_));
    if let Some(gap) = gap.filter(|_| trials.goal.variable.is_count() && can_go_on) {
        trials.tried.retain(|tried| tried.0 != value && !tied.contains(&tried.0));
        trials.tie_width = Some(gap / 3.0);
        (value, found) = downhill(trials, value).await?.unwrap_or((value, found));
    }
    let (tried, was_tied) = (figures(trials).collect(), trials.tie_width.is_some());
    Ok(Outcome { undecided: Some(rivals(trials, value, found)), tried, was_tied, ..Outcome::certain(value) })
}

/// Steps double while the metric falls, and halve once it does not, down to 1 of a count or 3% of anything else.
async fn downhill(trials: &mut Trials<'_>, start: f64) -> Result<Option<(f64, Estimate)>> {
    let ([low, high], is_count) = (trials.goal.ends, trials.goal.variable.is_count());
    let moved = |from: f64, steps: f64| match () {
        () if is_count => from + steps,
        () if low > 0.0 => from * libm::pow(1.03, steps),
        () => from + steps * (high - low) / 200.0,
    };
    trials.at(start.clamp(low, high)).await?;
    let (mut steps, mut has_fallen) = (1.0_f64, false);
    while let Some((here, found)) = best(trials) {
        let mut has_moved = false;
        for next in [steps, -steps] {
            trials.at(moved(here, next).clamp(low, high)).await?;
            has_moved = best(trials).is_some_and(|best| best.0 != here);
            if has_moved {
                steps = if has_fallen { 2.0 * next } else { next };
                break;
            }
        }
        has_fallen = has_moved;
        match has_moved {
            false if steps.abs() == 1.0 => return Ok(Some((here, found))),
            false => steps /= 2.0,
            true => {}
        }
    }
    Ok(None)
}

/// The other values whose intervals overlap that of the best.
fn rivals(trials: &Trials, value: f64, best: Estimate) -> Vec<f64> {
    let overlaps = |(other, figure): &(f64, Estimate)| {
        *other != value && figure.value - figure.half_width < best.value + best.half_width
    };
    let mut rivals: Vec<f64> = figures(trials).filter(overlaps).map(|found| found.0).collect();
    sojourn_math::numeric::sort(&mut rivals);
    rivals
}

fn figures<'a>(trials: &'a Trials) -> impl Iterator<Item = (f64, Estimate)> + 'a {
    trials.with_figures().map(|(value, figures)| (value, figures[0])).filter(|found| found.1.value.is_finite())
}

/// Counts whose metrics differ only by rounding are tied, and the smallest of those wins.
fn best(trials: &Trials) -> Option<(f64, Estimate)> {
    let least = figures(trials).map(|found| found.1.value).reduce(f64::min)?;
    let slack = if trials.goal.variable.is_count() { 1e-13 * least.abs() } else { 0.0 };
    figures(trials).filter(|found| found.1.value <= least + slack).min_by(|a, b| a.0.total_cmp(&b.0))
}
