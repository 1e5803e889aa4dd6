//! The number present in M/G/1, from the balance of flow across each level at departures.
//!
//! With āₖ the probability of more than k arrivals in a service, πₙa₀ = π₀āₙ₋₁ + Σπᵢāₙ₋ᵢ over 0 < i < n. Summing
//! that over n > m gives P(N > m) as a sum of positive terms too.

use sojourn_math::distribution::{Count, Distribution, During};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::{PRODUCTS_PER_STEP, add_scaled, dot};
use sojourn_math::numeric::{convolved, sums_from_each};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::{Request, lists};
use sojourn_model::limits;
use sojourn_model::report::Solution;

use super::Station;

/// The most states through which a question about the number present is followed.
const FARTHEST: usize = 8 * limits::RECURSION_ENTRIES;

/// Shares of time, for each n below some count.
pub struct Numbers {
    pub exactly: Vec<f64>,
    pub above: Vec<f64>,
}

/// The customers who arrive during one draw of `distribution`.
pub async fn arrivals_in(distribution: &Distribution, queue: &Queue, count: usize, meter: &Meter) -> Result<During> {
    let arrivals = distribution.during(Station::new(queue).epochs, count, meter).await?;
    match &queue.batch {
        Some(batch) => in_batches(&arrivals, batch, meter).await,
        None => Ok(arrivals),
    }
}

/// From a number of batches that are not empty, to their customers.
async fn in_batches(batches: &During, batch: &Count, meter: &Meter) -> Result<During> {
    let count = batches.above.len();
    meter.spend(batch.reach(1e-300) as usize).await?;
    let mut sizes: Vec<f64> = batch.masses(1e-300).iter().map(|probability| probability / batch.p_any()).collect();
    sizes[0] = 0.0;
    let above = sums_from_each(sizes[1..].iter().copied());
    let excesses = sums_from_each(above.iter().copied());
    let beyond = |list: &[f64], n: usize| list.get(n).copied().unwrap_or(0.0);
    let reaching =
        |list: &[f64], skip: usize| (0..count).map(|so_far| beyond(list, count - so_far - skip)).collect::<Vec<_>>();
    let (overflowing, overflow) = (reaching(&above, 1), reaching(&excesses, 0));

    // The customers of j batches; and summed over j, those that one more batch follows.
    let mut total: Vec<f64> = (0..count).map(|n| f64::from(n == 0)).collect();
    let (mut exactly, mut followed) = (vec![0.0; count], vec![0.0; count]);
    let (mut is_past, mut batches_past) = (0.0, batches.excess);
    for (&probability, &more) in batches.exactly.iter().zip(&batches.above) {
        meter.spend(count * (4 + batch.ratio().map_or(sizes.len().min(count), |_| 8)) / PRODUCTS_PER_STEP).await?;
        add_scaled(&mut exactly, probability, &total);
        add_scaled(&mut followed, more, &total);
        batches_past += more * is_past;
        is_past += dot(&total, &overflowing);
        total = batch.added_to(&total, &sizes);
        if more == 0.0 {
            break;
        }
    }
    let excess = batches_past * excesses[0] + dot(&followed, &overflow);
    Ok(During { exactly, above: convolved(&followed, &above, count), excess })
}

impl Numbers {
    pub async fn of(queue: &Queue, count: usize, meter: &Meter) -> Result<Self> {
        let Station { spare, idle, lambda, .. } = Station::new(queue);
        let usual = arrivals_in(&queue.service, queue, count, meter).await?;
        let first = match &queue.first_service {
            Some(distribution) => Some(arrivals_in(distribution, queue, count, meter).await?),
            None => None,
        };
        let first = first.as_ref().unwrap_or(&usual);
        let excesses = usual.excesses();
        // Each state adds its flow across all the levels above it.
        let mut exactly: Vec<f64> =
            [1.0].iter().chain(&first.above[..count - 1]).map(|probability| idle * probability).collect();
        let mut above: Vec<f64> = first.excesses()[..count].iter().map(|excess| idle * excess / spare).collect();
        for n in 1..count {
            meter.spend(2 * (count - n) / PRODUCTS_PER_STEP).await?;
            let share = Some(exactly[n] / usual.exactly[0]).filter(|share| *share > 1e-305).unwrap_or(0.0);
            exactly[n] = share;
            add_scaled(&mut exactly[n + 1..], share, &usual.above[1..]);
            add_scaled(&mut above[n..], share / spare, &excesses[1..]);
        }
        let Some(vacation) = &queue.vacation else { return Ok(Self { exactly, above }) };
        // Those who came since the last vacation began are present on top of the others, independently.
        let (absent, per_arrival) = (vacation.during(lambda, count, meter).await?, (lambda * vacation.mean()).recip());
        meter.spend(count * count / PRODUCTS_PER_STEP).await?;
        let since: Vec<f64> = absent.above.iter().map(|probability| probability * per_arrival).collect();
        let mut above = convolved(&since, &above, count);
        add_scaled(&mut above, per_arrival, &absent.excesses()[1..]);
        Ok(Self { exactly: convolved(&since, &exactly, count), above })
    }

    /// P(N > n); past the last state, only where the tail has ended or become geometric.
    fn more_than(&self, n: f64) -> Option<f64> {
        let (count, last) = (self.above.len(), self.above[self.above.len() - 1]);
        let slope = |from: usize, to: usize| libm::log(self.above[from] / self.above[to]) / (to - from) as f64;
        let (earlier, later) = (slope(count / 4, count / 2), slope(count / 2, count - 1));
        let extended = || last * libm::exp(-later * (n + 1.0 - count as f64));
        match self.above.get(n as usize) {
            Some(&share) => Some(share),
            None if last < 1e-300 => Some(0.0),
            None => ((earlier - later).abs() <= 1e-10 * later).then(extended),
        }
    }
}

pub(super) async fn answer(queue: &Queue, request: &Request<'_>, solution: &mut Solution, meter: &Meter) -> Result<()> {
    let (asked, mut count) = (&request.questions.more_than, 64);
    while request.lists || !asked.is_empty() {
        let numbers = Numbers::of(queue, count, meter).await?;
        let listed = numbers.above.iter().position(|&rest| rest < lists::LEFT_OUT).map(|last| last + 1);
        let tails: Option<Vec<f64>> = asked.iter().map(|&n| numbers.more_than(n)).collect();
        match tails {
            Some(tails) if !request.lists || listed.is_some() || count >= limits::RECURSION_ENTRIES => {
                solution.exact_list(&NUMBER_EXCEEDS, tails);
                if request.lists {
                    let length = lists::cut(
                        &IN_SYSTEM,
                        listed.map_or(f64::INFINITY, |n| n as f64),
                        limits::RECURSION_ENTRIES,
                        solution,
                    );
                    solution.exact_list(&IN_SYSTEM, numbers.exactly[..length].to_vec());
                }
                break;
            }
            None if count >= FARTHEST => {
                let cause =
                    format!("The number present in this queue is followed no further than {FARTHEST}. Simulate it.");
                return Err(Error::needs_simulation("ask.more_than", cause));
            }
            _ => count = (4 * count).min(FARTHEST),
        }
    }
    Ok(())
}
