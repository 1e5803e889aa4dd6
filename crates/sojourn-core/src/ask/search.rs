//! The smallest or largest value that meets every bound.
//!
//! Each bound holds on one side of some value, and the system makes sense over one stretch of values. Which side
//! and which stretch are not known beforehand, so the search starts from a value that has metrics and walks.

use sojourn_math::error::{ErrorCode, Result};
use sojourn_model::report::Estimate;

use super::goal::{Bound, Outcome};
use super::trials::{Trial, Trials};

/// An index into the goal's ends.
type Side = usize;
const LOW: Side = 0;
const HIGH: Side = 1;

/// The most values before a simulated answer that are tried one by one.
const MOST_UNDECIDED: usize = 50;

pub(super) async fn first_to_meet(trials: &mut Trials<'_>, bounds: &[Bound], largest: bool) -> Result<Outcome> {
    let meets = |figures: &[Estimate]| Bound::all(bounds, figures, Bound::is_met);
    let wanted = if largest { HIGH } else { LOW };
    let Some((mut inside, figures)) = foothold(trials).await? else { return Err(trials.unreachable("")) };

    let failing: Vec<usize> = (0..bounds.len()).filter(|&i| !bounds[i].is_met(figures[i])).collect();
    let mut is_at_the_edge = false;
    if let Some(&first) = failing.first() {
        let still_fails = |figures: &[Estimate]| failing.iter().any(|&i| !bounds[i].is_met(figures[i]));
        let mut found = None;
        for side in hopeful_sides(trials, inside, &bounds[first], first, figures[first]).await? {
            if let (_, Some(past)) = walk(trials, inside, side, &still_fails).await?
                && matches!(trials.at(past).await?, Trial::CustomMetrics(figures) if meets(&figures))
            {
                found = Some((past, side != wanted));
                break;
            }
        }
        if found.is_none() {
            found = in_a_dip(trials, bounds, first).await?.map(|value| (value, false));
        }
        let Some(found) = found else { return Err(failure(trials, bounds)) };
        (inside, is_at_the_edge) = found;
    }
    if !is_at_the_edge {
        let past;
        (inside, past) = walk(trials, inside, wanted, &meets).await?;
        // The answer may lie among values that are too large to work out.
        if let Some(past) = past
            && let Trial::Refused(error) = trials.at(past).await?
            && error.code() == ErrorCode::TooLarge
        {
            return Err(error);
        }
    }
    if !trials.is_noisy() {
        return Ok(Outcome::certain(inside));
    }
    settle_noise(trials, bounds, inside, wanted).await
}

/// A value that has metrics: the present one, or the nearest found by doubling steps both ways.
async fn foothold(trials: &mut Trials<'_>) -> Result<Option<(f64, Vec<Estimate>)>> {
    let [low, high] = trials.goal.ends;
    let start = trials.goal.variable.value.filter(|value| value.is_finite()).unwrap_or(low).clamp(low, high);
    let mut reached = [start; 2];
    for turn in 0.. {
        for side in [HIGH, LOW] {
            if let Trial::CustomMetrics(figures) = trials.at(reached[side]).await? {
                return Ok(Some((reached[side], figures)));
            }
        }
        if reached == trials.goal.ends {
            break;
        }
        reached = [LOW, HIGH].map(|side| stride(trials, reached[side], side, turn));
    }
    Ok(None)
}

/// The ends toward which a failing metric may improve, the likelier first.
async fn hopeful_sides(
    trials: &mut Trials<'_>,
    from: f64,
    bound: &Bound,
    index: usize,
    here: Estimate,
) -> Result<Vec<Side>> {
    let Trial::CustomMetrics(above) = trials.at(stride(trials, from, HIGH, 0)).await? else {
        return Ok(vec![LOW, HIGH]);
    };
    let change = above[index].value - here.value;
    let mut sides = if (change < 0.0) == bound.is_upper { vec![HIGH, LOW] } else { vec![LOW, HIGH] };
    // A millionfold rate is costly to try, so a clear slope rules the other end out.
    let is_clear = change.abs() > above[index].half_width + here.half_width + 1e-6 * here.value.abs();
    if is_clear && !trials.goal.variable.is_count() {
        sides.pop();
    }
    Ok(sides)
}

/// The next value toward one end. Steps double with each turn.
fn stride(trials: &Trials, from: f64, side: Side, turn: i32) -> f64 {
    let ([low, high], sign) = (trials.goal.ends, if side == HIGH { 1.0 } else { -1.0 });
    let next = if trials.goal.variable.is_count() {
        from + sign * libm::ldexp(1.0, turn)
    } else if low > 0.0 {
        from * libm::exp2(sign * (0.25 * libm::ldexp(1.0, turn)).min(4.0))
    } else {
        from + sign * libm::ldexp(high - low, turn - 12).max(f64::MIN_POSITIVE)
    };
    if turn > 1000 { trials.goal.ends[side] } else { next.clamp(low, high) }
}

/// From a value whose metrics pass a test toward one end: the last value that passes, and the first that does not.
async fn walk(
    trials: &mut Trials<'_>,
    from: f64,
    side: Side,
    test: &dyn Fn(&[Estimate]) -> bool,
) -> Result<(f64, Option<f64>)> {
    let (mut inside, mut outside, mut turn) = (from, None, 0);
    loop {
        let next = match outside {
            None if inside == trials.goal.ends[side] => return Ok((inside, None)),
            None => stride(trials, inside, side, turn),
            Some(outside) if trials.are_neighbours(inside, outside) => return Ok((inside, Some(outside))),
            Some(outside) => trials.goal.variable.nearest(f64::midpoint(inside, outside)),
        };
        match trials.at(next).await? {
            Trial::CustomMetrics(figures) if test(&figures) => inside = next,
            _ => outside = Some(next),
        }
        turn += 1;
    }
}

/// Noise breaks the order of simulated metrics, so counts before the answer are tried until one clearly fails.
async fn settle_noise(trials: &mut Trials<'_>, bounds: &[Bound], mut value: f64, wanted: Side) -> Result<Outcome> {
    let holds = |trial: &Trial, test: fn(&Bound, Estimate) -> bool| matches!(trial, Trial::CustomMetrics(figures) if Bound::all(bounds, figures, test));
    let mut before = value;
    for _ in 0..if trials.goal.variable.is_count() { MOST_UNDECIDED } else { 0 } {
        before = stride(trials, before, wanted, 0);
        let trial = trials.at(before).await?;
        if holds(&trial, Bound::is_met) {
            value = before;
        } else if !holds(&trial, Bound::may_be_met) {
            break;
        }
    }
    let is_before = |tried: f64| if wanted == LOW { tried < value } else { tried > value };
    let straddling = trials.tried.iter().filter(|(tried, trial)| is_before(*tried) && holds(trial, Bound::may_be_met));
    let mut undecided: Vec<f64> = straddling.map(|tried| tried.0).collect();
    sojourn_math::numeric::sort(&mut undecided);
    let tried = trials.with_figures().map(|(value, figures)| (value, figures[0])).collect();
    Ok(Outcome { undecided: Some(undecided), tried, ..Outcome::certain(value) })
}

/// The tried value whose metric comes nearest to the bound at `index`.
fn nearest<'a>(trials: &'a Trials, bounds: &[Bound], index: usize) -> Option<(f64, &'a [Estimate])> {
    let shortfall = |figures: &[Estimate]| figures[index].value * if bounds[index].is_upper { 1.0 } else { -1.0 };
    trials.with_figures().min_by(|a, b| shortfall(a.1).total_cmp(&shortfall(b.1)))
}

/// A cost falls and then rises, so long strides may pass over all the values that meet its bound. Before abandoning,
/// the search closes in on the nearest miss.
async fn in_a_dip(trials: &mut Trials<'_>, bounds: &[Bound], index: usize) -> Result<Option<f64>> {
    while let Some((value, figures)) = nearest(trials, bounds, index) {
        if bounds[index].is_met(figures[index]) {
            return Ok(Bound::all(bounds, figures, Bound::is_met).then_some(value));
        }
        let around = trials.around(value);
        let Some(other) = around
            .into_iter()
            .filter(|&other| !trials.are_neighbours(value, other))
            .reduce(|a, b| if value - a > b - value { a } else { b })
        else {
            break;
        };
        if around.contains(&value) {
            break;
        }
        trials.at(trials.goal.variable.nearest(f64::midpoint(value, other))).await?;
    }
    Ok(None)
}

fn failure(trials: &Trials, bounds: &[Bound]) -> crate::Error {
    if trials.with_figures().any(|(_, figures)| Bound::all(bounds, figures, Bound::may_be_met)) {
        return trials.unreachable(
            "Some may, but the simulation's confidence intervals are too wide to tell. Raise simulation.customers.",
        );
    }
    let never_met =
        (0..bounds.len()).find(|&i| trials.with_figures().all(|(_, figures)| !bounds[i].is_met(figures[i])));
    let Some(i) = never_met else { return trials.unreachable("Each bound can be met, but not all at once.") };
    trials.unreachable(&nearest(trials, bounds, i).map_or(String::new(), |(value, figures)| {
        let figure = trials.shown_figure(i, figures[i].value);
        format!("The nearest that {} comes is {figure}, at {}.", bounds[i].reading.path, trials.shown(value))
    }))
}
