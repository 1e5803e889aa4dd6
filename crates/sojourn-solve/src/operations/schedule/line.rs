//! What lies ahead of one who waits, by the number ahead of it. Later arrivals make no difference to that.
//!
//! With j ahead it moves up at the rate cμ + jθ, from 0 into service, and abandons at the rate θ. A rise of d staff
//! moves it up by d. A drop does nothing, since those who go finish their services.

use sojourn_math::error::Result;
use sojourn_math::numeric::matrix::add_scaled;
use sojourn_math::numeric::poisson;
use sojourn_math::numeric::poisson::Weights;
use sojourn_math::numeric::quadrature::legendre;

use super::course::{Effort, Mass, Rates, advance};

/// What is computed for a waiting customer: its wait, or whether it starts.
#[derive(Clone, Copy, PartialEq)]
enum Outlook {
    /// The mean wait that is still to come.
    Wait,
    /// The probability to have started by the end.
    Start,
}

impl Outlook {
    fn once_started(self) -> f64 {
        f64::from(self == Self::Start)
    }

    /// From the outlook just after the staff has changed to that just before.
    fn before_change(self, mut after: Vec<f64>, from: &Rates, to: &Rates) -> Vec<f64> {
        let (rise, length) =
            (if to.servers > from.servers { (to.servers - from.servers) as usize } else { 0 }, after.len());
        after.splice(0..0, std::iter::repeat_n(self.once_started(), rise.min(length)));
        after.truncate(length);
        after
    }

    /// From the outlook at the end of so much `time` to that at its start, by uniformization.
    async fn before(self, mut values: Vec<f64>, rates: &Rates, time: f64, effort: &Effort<'_>) -> Result<Vec<f64>> {
        let (served, count) = (rates.servers * rates.service, values.len());
        // The margin keeps a probability of staying, so that rounding cannot make one negative.
        let pace = ((1.0 + 1e-9) * (served + count as f64 * rates.patience)).max(time.recip());
        let Weights { first, weights } = effort.weights(pace * time, count)?;
        let (served, quitting) = (served / pace, rates.patience / pace);
        let (gain, mut sums) = (if self == Self::Wait { pace.recip() } else { 0.0 }, vec![0.0; count]);
        for step in 0..first + weights.len() {
            if step % 32 == 0 {
                effort.spend(64 * count).await?;
            }
            step.checked_sub(first).iter().for_each(|&term| add_scaled(&mut sums, weights[term], &values));
            let (mut ahead, mut moves) = (self.once_started(), served);
            for value in &mut values {
                let stays = 1.0 - moves - quitting;
                (ahead, *value) = (*value, gain + moves * ahead + stays * *value);
                moves += quitting;
            }
        }
        Ok(sums)
    }
}

/// The mean waits if this staff stays until all have started or gone.
fn steady_waits(rates: &Rates, count: usize) -> Vec<f64> {
    let wait = |place: f64| place / (rates.servers * rates.service + place * rates.patience);
    (1..=count).map(|place| wait(place as f64)).collect()
}

/// How many places in line a distribution reaches.
pub(super) fn places(distribution: &Mass, rates: &Rates) -> usize {
    (distribution.end() as f64 - 1.0 - rates.servers).max(0.0) as usize
}

/// For each interval, the wait still to come of all who wait when it begins, and when it ends. `distributions` has the distribution at
/// those two times, and `after` is the interval whose staff follows the last. There is none if the schedule repeats.
pub(super) async fn waits_to_come(
    all: &[Rates],
    distributions: &[[&Mass; 2]],
    step: f64,
    after: Option<&Rates>,
    effort: &Effort<'_>,
) -> Result<Vec<[f64; 2]>> {
    let last = &all[all.len() - 1];
    let previous = |index: usize| index.checked_sub(1).map_or(last, |index| &all[index]);
    let reach = |index: usize| {
        places(distributions[index][0], previous(index)).max(places(distributions[index][1], &all[index]))
    };
    let count = (0..all.len()).map(reach).max().unwrap_or(0);
    let total = |distribution: &Mass, rates: &Rates, waits: &[f64]| {
        let mut longer = 0.0;
        let place = |ahead: usize| {
            longer += distribution.at(rates.servers as usize + ahead + 1);
            longer * waits[ahead]
        };
        (0..places(distribution, rates)).rev().map(place).sum::<f64>()
    };
    let mut waits =
        after.map_or(vec![0.0; count], |next| Outlook::Wait.before_change(steady_waits(next, count), last, next));
    let mut totals = vec![[0.0; 2]; all.len()];
    loop {
        let before = waits.clone();
        for (index, rates) in all.iter().enumerate().rev() {
            effort.spend(8 + 6 * count).await?;
            totals[index][1] = total(distributions[index][1], rates, &waits);
            let fewest_served = poisson::span(rates.servers * rates.service * step, effort.deviations).0;
            waits = match fewest_served >= count as f64 || rates.patience * step > 50.0 {
                true => steady_waits(rates, count),
                false => Outlook::Wait.before(waits, rates, step, effort).await?,
            };
            waits = Outlook::Wait.before_change(waits, previous(index), rates);
            totals[index][0] = total(distributions[index][0], previous(index), &waits);
        }
        if after.is_some() || waits.iter().zip(&before).all(|(now, before)| now - before <= 1e-13 * now) {
            return Ok(totals);
        }
    }
}

/// The probability that an arrival starts in time, under a distribution and the probabilities from each place in line.
fn in_time(distribution: &Mass, rates: &Rates, probabilities: &[f64]) -> f64 {
    distribution.sum(&|n| match n - rates.servers {
        _ if n >= rates.capacity => 0.0,
        ..0.0 => 1.0,
        ahead => probabilities.get(ahead as usize).copied().unwrap_or(0.0),
    })
}

/// How many of the `places` have any probability to start within `target`, under this staff and then the `next`.
fn hopeful(places: usize, rates: &Rates, next: &Rates, target: f64, effort: &Effort) -> usize {
    let pace = rates.servers.max(next.servers) * rates.service + places as f64 * rates.patience;
    ((next.servers - rates.servers).max(0.0) + poisson::span(pace * target, effort.deviations).1).min(places as f64)
        as usize
}

/// Of the arrivals during `time`, all of whose `target` passes under one staff, how many start in time per unit rate.
pub(super) async fn started_early(time: &Mass, rates: &Rates, target: f64, effort: &Effort<'_>) -> Result<f64> {
    let count =
        if rates.servers.is_finite() { hopeful(places(time, rates) + 1, rates, rates, target, effort) } else { 0 };
    let probabilities = vec![0.0; count];
    let probabilities = if target > 0.0 && count > 0 {
        Outlook::Start.before(probabilities, rates, target, effort).await?
    } else {
        probabilities
    };
    Ok(in_time(time, rates, &probabilities))
}

/// The same for the last `target` of an interval, which begins with this distribution and in which so much `time` is spent.
/// The rule of Gauss and Legendre is doubled until it agrees with itself to this `tolerance`.
pub(super) async fn started_late(
    [start, time]: [&Mass; 2],
    [rates, next]: [&Rates; 2],
    target: f64,
    tolerance: f64,
    effort: &Effort<'_>,
) -> Result<f64> {
    let count = hopeful(places(time, rates) + 1, rates, next, target, effort);
    let pace = rates.arrival + rates.servers.max(next.servers) * rates.service + count as f64 * rates.patience;
    let (mut nodes, mut before) = (4.0 + (pace * target).sqrt().floor(), f64::NAN);
    loop {
        effort.afford(nodes * (6.0 * nodes + count as f64 * pace * target))?;
        let (mut distribution, mut later, mut reached, mut sum) = (start.clone(), vec![0.0; count], 0.0, 0.0);
        for (node, weight) in legendre(nodes as usize) {
            // One who comes this far into the stretch has as long again under the next staff.
            let gap = (node - std::mem::replace(&mut reached, node)) * target;
            distribution = advance(rates, &distribution, gap, effort).await?.0;
            later = Outlook::Start.before(later, next, gap, effort).await?;
            let probabilities = Outlook::Start.before_change(later.clone(), rates, next);
            let probabilities = Outlook::Start.before(probabilities, rates, (1.0 - node) * target, effort).await?;
            sum += weight * target * in_time(&distribution, rates, &probabilities);
        }
        if (sum - before).abs() <= tolerance + 1e-8 * sum {
            return Ok(sum);
        }
        (nodes, before) = (2.0 * nodes, sum);
    }
}
