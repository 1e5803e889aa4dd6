//! The long-run distribution of the number present, from the weights wₙ₊₁ = wₙλₙ/dₙ₊₁.
//!
//! No power or factorial is formed. Only states above 1e-305 of the likeliest are visited, and an infinite
//! geometric tail is kept in closed form, so the cost follows the distribution's width and not its place.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::roots::first_where;
use sojourn_math::numeric::sums_from_each;
use sojourn_math::numeric::wide::Wide;
use sojourn_model::limits;

use super::Rates;

/// The stationary distribution, with a geometric tail if there is one.
pub struct Stationary {
    /// The state of `shares[0]`.
    first: f64,
    shares: Vec<f64>,
    /// 1 − r, if the shares go on past the last with a constant ratio r.
    gap: Option<f64>,
    /// The share of that tail.
    tail: f64,
    log_ratio: f64,
}

const NEGLIGIBLE: f64 = 1e-305;
const STATES_PER_PAYMENT: usize = 4096;

/// Counts the states visited, and pays for them.
async fn visit(count: &mut usize, meter: &Meter) -> Result<()> {
    *count += 1;
    if *count > limits::STATES {
        let cause = format!(
            "The number present spreads over more than {:e} states. Use a smaller capacity, or simulate.",
            limits::STATES as f64
        );
        return Err(Error::too_large("model", cause));
    }
    if count.is_multiple_of(STATES_PER_PAYMENT) { meter.spend(4 * STATES_PER_PAYMENT).await } else { Ok(()) }
}

impl Stationary {
    /// The queue must not be overloaded.
    pub async fn of(rates: &Rates<'_>, meter: &Meter) -> Result<Self> {
        let ratio = |n: f64| rates.admitted(n) / rates.leaving(n + 1.0);
        // Factors can make several modes. Without them the ratio only falls, so there is one.
        let first = if rates.last_factor() > 0.0 { 0.0 } else { first_that_matters(ratio, meter).await? };

        let (steady_from, last_state) = (rates.steady_from(), rates.last_state());
        let (mut last, mut weight, mut heaviest, mut count) = (first, Wide::ONE, Wide::ONE, 0);
        while last < steady_from.min(last_state)
            && (last < rates.last_factor() || ratio(last) >= 1.0 || weight.over(heaviest) > NEGLIGIBLE)
        {
            visit(&mut count, meter).await?;
            weight = weight.times(ratio(last));
            last += 1.0;
            if weight.over(heaviest) > 1.0 {
                heaviest = weight;
            }
        }

        let mut shares = Vec::with_capacity(count + 1);
        weight = Wide::ONE;
        for step in 0..=count {
            shares.push(weight.over(heaviest));
            weight = weight.times(ratio(first + step as f64));
        }
        let has_tail = last == steady_from && last < last_state;
        let gap = has_tail.then(|| rates.spare_rate() / rates.leaving(last));
        let tail = gap.map_or(0.0, |gap| shares[count] * ratio(last) / gap);
        let log_ratio = gap.map_or(0.0, |gap| if gap < 0.5 { libm::log1p(-gap) } else { libm::log(ratio(last)) });
        let total = shares.iter().sum::<f64>() + tail;
        shares.iter_mut().for_each(|share| *share /= total);
        Ok(Self { first, shares, gap, tail: tail / total, log_ratio })
    }

    /// From weights of the states from 0 on. `lump` is the weight of all further states and their mean distance
    /// from the first of them. It stands as a geometric tail, so only its sum and its mean can be relied on.
    pub fn of_weights(mut shares: Vec<f64>, lump: Option<(f64, f64)>) -> Self {
        let (tail, gap) = (lump.map_or(0.0, |lump| lump.0), lump.map(|lump| (1.0 + lump.1).recip()));
        let total = shares.iter().sum::<f64>() + tail;
        shares.iter_mut().for_each(|share| *share /= total);
        let log_ratio = gap.map_or(0.0, |gap| libm::log1p(-gap).clamp(-700.0, -1e-300));
        Self { first: 0.0, shares, gap, tail: tail / total, log_ratio }
    }

    pub(super) fn visited(&self) -> usize {
        self.shares.len()
    }

    pub(super) fn first(&self) -> f64 {
        self.first
    }

    /// The last state that was visited. A geometric tail may follow it.
    pub fn last(&self) -> f64 {
        self.first + (self.shares.len() - 1) as f64
    }

    pub(super) fn tail_gap(&self) -> Option<f64> {
        self.gap
    }

    pub fn mode(&self) -> f64 {
        let likeliest = self.states().reduce(|best, state| if state.1 > best.1 { state } else { best });
        likeliest.map_or(0.0, |state| state.0)
    }

    /// The visited states with their shares.
    pub(super) fn states(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        self.shares.iter().enumerate().map(|(step, &share)| (self.first + step as f64, share))
    }

    /// The mean of a function that is linear over the tail, which then counts as one state at its mean.
    pub fn mean(&self, of: impl Fn(f64) -> f64) -> f64 {
        let tail = self.gap.map_or(0.0, |gap| self.tail * of(self.last() + gap.recip()));
        self.states().map(|(n, share)| share * of(n)).sum::<f64>() + tail
    }

    pub fn at(&self, n: f64) -> f64 {
        match self.gap {
            Some(gap) if n > self.last() => gap * self.tail_above(n - 1.0),
            _ if n < self.first || n > self.last() => 0.0,
            _ => self.shares[(n - self.first) as usize],
        }
    }

    /// The part of the geometric tail that lies above `n`.
    pub(super) fn tail_above(&self, n: f64) -> f64 {
        if n.is_infinite() { 0.0 } else { self.tail * libm::exp((n - self.last()).max(0.0) * self.log_ratio) }
    }

    /// The share of the states from `from` to `to`, which may be infinite.
    pub fn between(&self, from: f64, to: f64) -> f64 {
        let visited: f64 = self.states().filter(|state| (from..=to).contains(&state.0)).map(|state| state.1).sum();
        visited + self.tail_above(from - 1.0) - self.tail_above(to)
    }

    /// The share of time with more present than each of `counts`.
    pub fn above_each(&self, counts: &[f64]) -> Vec<f64> {
        if counts.is_empty() {
            return Vec::new();
        }
        let from_here = sums_from_each(self.shares.iter().copied());
        let visited_above = |n: f64| from_here.get((n + 1.0 - self.first).max(0.0) as usize).copied().unwrap_or(0.0);
        counts.iter().map(|&n| visited_above(n) + self.tail_above(n)).collect()
    }

    /// How many states, from 0, leave out less than `rest`.
    pub fn states_until(&self, rest: f64) -> f64 {
        if self.tail >= rest {
            return self.last() + 2.0 + (libm::log(rest / self.tail) / self.log_ratio).floor();
        }
        let mut above = self.tail;
        let needed = self.states().rev().find(|state| {
            above += state.1;
            above >= rest
        });
        needed.map_or(1.0, |state| state.0 + 1.0)
    }
}

/// Finds the mode of a distribution whose `ratio` only falls, and walks down until the weights no longer matter.
async fn first_that_matters(ratio: impl Fn(f64) -> f64, meter: &Meter) -> Result<f64> {
    const LAST_COUNTABLE: f64 = 1e15;
    if ratio(LAST_COUNTABLE) >= 1.0 {
        let cause = format!("More than {LAST_COUNTABLE:e} customers would be present. Check the units.");
        return Err(Error::too_large("model", cause));
    }
    let rises = |n: u64| ratio(n as f64) > 1.0;
    let mode = first_where(|n| !rises(n), LAST_COUNTABLE as u64) as f64;
    let (mut first, mut weight, mut count) = (mode, 1.0, 0);
    while first > 0.0 && weight > NEGLIGIBLE {
        visit(&mut count, meter).await?;
        first -= 1.0;
        weight /= ratio(first);
    }
    Ok(first)
}
