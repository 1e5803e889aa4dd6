//! The distribution of the number present as it moves through one interval, by uniformization.
//!
//! With Λ above every exit rate and P = I + Q/Λ, p(t) = Σⱼ P(N = j)·p(0)Pʲ and ∫p = Σⱼ P(N > j)·p(0)Pʲ/Λ, where N is
//! Poisson with mean Λt. Only the states that hold any mass are stepped.

use std::cell::Cell;

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::lanes::{Pair, load, pairs, pairs_mut, store};
use sojourn_math::numeric::matrix::add_scaled;
use sojourn_math::numeric::poisson::Weights;
use sojourn_math::numeric::{poisson, sums_from_each};
use sojourn_model::kinds::Request;
use sojourn_model::limits;

/// Those of one interval.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rates {
    pub arrival: f64,
    pub service: f64,
    pub patience: f64,
    pub servers: f64,
    pub capacity: f64,
}

impl Rates {
    pub(super) fn leaving(&self, n: f64) -> f64 {
        n.min(self.servers) * self.service + (n - self.servers).max(0.0) * self.patience
    }
}

/// A distribution, or the time spent in each state. It is 0 outside a run of states.
#[derive(Clone, Default)]
pub struct Mass {
    pub first: usize,
    pub shares: Vec<f64>,
}

impl Mass {
    pub fn end(&self) -> usize {
        self.first + self.shares.len()
    }

    pub fn at(&self, n: usize) -> f64 {
        n.checked_sub(self.first).and_then(|index| self.shares.get(index)).copied().unwrap_or(0.0)
    }

    pub fn sum(&self, of: &dyn Fn(f64) -> f64) -> f64 {
        self.shares.iter().zip(self.first..).map(|(share, n)| share * of(n as f64)).sum()
    }

    pub(super) fn distance(&self, other: &Self) -> f64 {
        (self.first.min(other.first)..self.end().max(other.end())).map(|n| (self.at(n) - other.at(n)).abs()).sum()
    }

    /// Adds another, each of whose states is `moved`. That must keep their order.
    pub(super) fn add(&mut self, other: &Self, moved: &dyn Fn(usize) -> usize) {
        if other.shares.is_empty() {
            return;
        }
        let (low, high) = (moved(other.first), moved(other.end() - 1));
        let first = if self.shares.is_empty() { low } else { self.first.min(low) };
        let mut shares: Vec<f64> = (first..self.end().max(high + 1)).map(|n| self.at(n)).collect();
        other.shares.iter().zip(other.first..).for_each(|(share, n)| shares[moved(n) - first] += share);
        *self = Self { first, shares };
    }

    /// Without the ends that hold no more than this.
    fn trimmed(first: usize, shares: &[f64], negligible: f64) -> Self {
        let from = shares.iter().position(|&share| share > negligible).unwrap_or(0);
        let to = shares.iter().rposition(|&share| share > negligible).map_or(0, |last| last + 1);
        Self { first: first + from, shares: shares[from..to].to_vec() }
    }
}

/// The work that a solution may take, and how far into the tails it follows.
pub(super) struct Effort<'a> {
    pub meter: &'a Meter,
    pub most_work: f64,
    pub updates: Cell<f64>,
    /// Mass below this is dropped, and so are Poisson terms so many deviations out.
    pub negligible: f64,
    /// In an infinite line, so is this share of the mass with every server just busy.
    pub tail: f64,
    pub deviations: f64,
}

impl Effort<'_> {
    /// Refuses what would take so many updates more.
    pub(super) fn afford(&self, updates: f64) -> Result<()> {
        if self.updates.get() + updates > limits::STATE_UPDATES {
            let cause = format!(
                "The exact solution takes over {:e} updates of a state. Shorten the schedule, or simulate it.",
                limits::STATE_UPDATES
            );
            return Err(Error::too_large("model.schedule", cause));
        }
        Request::allow_up_to(self.updates.get() + updates, self.most_work)
    }

    pub(super) async fn spend(&self, updates: usize) -> Result<()> {
        self.afford(updates as f64)?;
        self.updates.set(self.updates.get() + updates as f64);
        self.meter.spend(updates / 3).await
    }

    /// The terms of a Poisson distribution that matter, if so many steps over so many states are allowed.
    pub(super) fn weights(&self, mean: f64, states: usize) -> Result<Weights> {
        self.afford(mean * states.max(8) as f64)?;
        let mut terms = Weights::new(mean, self.deviations);
        let length = terms.weights.iter().rposition(|&weight| weight > self.negligible).map_or(1, |last| last + 1);
        terms.weights.truncate(length);
        Ok(terms)
    }
}

/// The probabilities of one step, for the states from `base` on. Each list has a spare entry at either end.
struct Steps {
    base: usize,
    /// The entry with every server just busy.
    full: usize,
    pace: f64,
    up: f64,
    stays: Vec<f64>,
    downs: Vec<f64>,
}

impl Steps {
    /// Nobody enters above `top`.
    fn new(rates: &Rates, base: usize, top: usize) -> Self {
        // The margin keeps a probability of staying, so that rounding cannot make one negative.
        let pace = (1.0 + 1e-9)
            * (rates.arrival + rates.leaving(top as f64).max(rates.leaving(rates.servers.min(top as f64))));
        let (pace, inside) = (pace.max(f64::MIN_POSITIVE), || (base..=top).map(|n| n as f64));
        let padded = |entries: &mut dyn Iterator<Item = f64>| [0.0].into_iter().chain(entries).chain([0.0]).collect();
        let rise = |n: f64| if n < top as f64 { rates.arrival } else { 0.0 };
        Self {
            base,
            full: (rates.servers.min(top as f64 + 1.0) as usize + 1).saturating_sub(base),
            pace,
            up: rates.arrival / pace,
            stays: padded(&mut inside().map(|n| 1.0 - (rise(n) + rates.leaving(n)) / pace)),
            downs: padded(&mut inside().map(|n| rates.leaving(n) / pace)),
        }
    }

    /// One step over the entries from `low` to before `high`. The distribution before it is added to `time` with this weight.
    #[inline(never)]
    fn step(&self, distribution: &mut [f64], time: &mut [f64], weight: f64, [low, high]: [usize; 2]) {
        let (count, up, weights) = ((high - low) / 2, Pair::splat(self.up), Pair::splat(weight));
        let (stays, downs) = (pairs(&self.stays[low..], count), pairs(&self.downs[low + 1..], count));
        let (spent, entries) = (pairs_mut(&mut time[low..], count), pairs_mut(&mut distribution[low..], count + 1));
        let mut below = Pair::from_array([0.0, entries[0][0]]);
        for n in 0..count {
            let (here, above) = (load(&entries[n]), Pair::from_array([entries[n][1], entries[n + 1][0]]));
            let sum = load(&spent[n]) + weights * here;
            store(&mut spent[n], sum);
            store(&mut entries[n], up * below + load(&stays[n]) * here + load(&downs[n]) * above);
            below = above;
        }
        if low + 2 * count < high {
            let n = high - 1;
            time[n] += weight * distribution[n];
            distribution[n] = self.up * below.to_array()[0]
                + self.stays[n] * distribution[n]
                + self.downs[n + 1] * distribution[n + 1];
        }
    }
}

/// The distribution after so much `time`, and the time spent in each state until then.
pub(super) async fn advance(rates: &Rates, start: &Mass, time: f64, effort: &Effort<'_>) -> Result<(Mass, Mass)> {
    let reach = |rate: f64| poisson::span(rate * time, effort.deviations).1;
    let highest = (start.end() as f64 + reach(rates.arrival)).min(rates.capacity);
    // Where more states mean a faster pace, it pays to try with few.
    let settled = if rates.arrival < rates.servers * rates.service {
        rates.arrival / rates.service
    } else {
        rates.servers + (rates.arrival - rates.servers * rates.service) / rates.patience
    };
    let mut room = 2.0 * effort.deviations * (1.0 + (rates.arrival / rates.service).min(rates.arrival * time).sqrt());
    loop {
        let top = (settled.max(start.end() as f64) + room).min(highest).floor();
        let top = if rates.leaving(highest) <= rates.leaving(top) { highest } else { top };
        let base = (start.first as f64 - reach(rates.leaving(top))).max(0.0);
        effort.afford(30.0 * (top - base))?;
        if top - base > limits::STATES as f64 {
            return Err(Error::too_large(
                "model.schedule",
                format!("The number present spreads over more than {:e} states. Simulate it.", limits::STATES as f64),
            ));
        }
        effort.spend(8 * (top - base) as usize).await?;
        let steps = Steps::new(rates, base as usize, top as usize);
        if let Some(outcome) = run(&steps, start, time, top < highest, effort).await? {
            return Ok(outcome);
        }
        room *= 2.0;
    }
}

/// `None` if the last state `is_cut` off, and mass reaches it.
async fn run(
    steps: &Steps,
    start: &Mass,
    time: f64,
    is_cut: bool,
    effort: &Effort<'_>,
) -> Result<Option<(Mass, Mass)>> {
    let (Weights { first, weights }, last) =
        (effort.weights(steps.pace * time, start.shares.len())?, steps.stays.len() - 1);
    let beyond = sums_from_each(weights.iter().skip(1).copied().chain([0.0]));
    let [mut distribution, mut end, mut spent] = [(); 3].map(|()| vec![0.0; last + 2]);
    let (mut low, mut unpaid) = (start.first + 1 - steps.base, 0);
    let mut high = low + start.shares.len();
    distribution[low..high].copy_from_slice(&start.shares);
    for step in 0..first + weights.len() {
        let term = step.checked_sub(first);
        term.iter().for_each(|&term| add_scaled(&mut end[low..high], weights[term], &distribution[low..high]));
        (low, high) = ((low - 1).max(1), (high + 1).min(last));
        steps.step(&mut distribution, &mut spent, term.map_or(1.0, |term| beyond[term]), [low, high]);
        while distribution[low] < effort.negligible && low + 1 < high {
            (distribution[low], low) = (0.0, low + 1);
        }
        let least = effort.negligible + effort.tail * distribution[steps.full];
        while distribution[high - 1] < least && low + 1 < high {
            (distribution[high - 1], high) = (0.0, high - 1);
        }
        if is_cut && high == last {
            return Ok(None);
        }
        unpaid += 8 + high - low;
        if unpaid > 30_000 {
            effort.spend(std::mem::take(&mut unpaid)).await?;
        }
    }
    effort.spend(unpaid).await?;
    let scaled = |mut mass: Vec<f64>, to: f64| {
        let total: f64 = mass.iter().sum();
        mass.iter_mut().for_each(|share| *share *= to / total);
        Mass::trimmed(steps.base, &mass[1..], effort.negligible * to)
    };
    // With nothing moving there are no steps to count the time by.
    let spent = if spent.iter().any(|&time| time > 0.0) { spent } else { end.clone() };
    Ok(Some((scaled(end, 1.0), scaled(spent, time))))
}
