//! The chain N′ = (N − c)⁺ + A, where A is the Poisson arrivals in one service.
//!
//! It is solved for Q = (N − c)⁺, whose steps are no wider than A's spread. Far out, Q falls by a factor z
//! each state, where zᶜ = E[z^A]. The chain is cut, and lengthened until its first half shows that ratio.

use sojourn_math::distribution::{Distribution, During};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::band::Band;
use sojourn_math::numeric::matrix::PRODUCTS_PER_STEP;
use sojourn_math::numeric::roots::greatest_where;
use sojourn_math::numeric::{convolved, sums_from_each};
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::{Request, lists};
use sojourn_model::report::Solution;

/// A distribution on 0, 1, … that is geometric after its first states.
pub struct Tailed {
    head: Vec<f64>,
    /// The share of each state of the head and all after it.
    from_each: Vec<f64>,
    /// ln z.
    decay: f64,
}

impl Tailed {
    fn new(head: Vec<f64>, decay: f64) -> Self {
        let tail = head[head.len() - 1] / libm::expm1(decay);
        Self { from_each: sums_from_each(head.iter().copied().chain([tail])), head, decay }
    }

    fn extended(&self, list: &[f64], n: f64) -> f64 {
        let last = list.len() - 1;
        if n <= last as f64 { list[n as usize] } else { list[last] * libm::exp(-self.decay * (n - last as f64)) }
    }

    pub fn at(&self, n: f64) -> f64 {
        self.extended(&self.head, n)
    }

    pub fn at_least(&self, n: f64) -> f64 {
        self.extended(&self.from_each, n.max(0.0))
    }

    /// The mean of what lies above `count`.
    pub(super) fn excess(&self, count: f64) -> f64 {
        let near: f64 = self.from_each.iter().skip((count + 1.0).min(1e9) as usize).sum();
        near + self.at_least(count.max(self.head.len() as f64)) / libm::expm1(self.decay)
    }

    /// E[Q] and E[Q(Q − 1)].
    pub(super) fn moments(&self) -> [f64; 2] {
        let (last, further) = (self.head.len() as f64, libm::expm1(self.decay).recip());
        let near = self
            .from_each
            .iter()
            .enumerate()
            .skip(1)
            .fold([0.0; 2], |sums, (n, rest)| [sums[0] + rest, sums[1] + 2.0 * (n - 1) as f64 * rest]);
        let far = self.from_each[self.head.len()] * further;
        [near[0] + far, near[1] + 2.0 * far * (last + further)]
    }

    /// The distribution of this count plus an independent one.
    pub(super) async fn plus(&self, other: &[f64], meter: &Meter) -> Result<Self> {
        let (length, used) =
            (self.head.len() + other.len(), other.iter().filter(|&&probability| probability > 0.0).count());
        meter.spend(length.saturating_mul(used) / PRODUCTS_PER_STEP).await?;
        let own: Vec<f64> = (0..length).map(|n| self.at(n as f64)).collect();
        Ok(Self::new(convolved(other, &own, length), self.decay))
    }

    /// With the first two states' shares set anew.
    pub(super) fn starting(mut self, first: [f64; 2]) -> Self {
        self.head[..2].copy_from_slice(&first);
        Self::new(self.head, self.decay)
    }

    /// Answers the questions about the number present, of which this is the distribution.
    pub(super) fn answer(&self, request: &Request, solution: &mut Solution) {
        solution
            .exact_list(&NUMBER_EXCEEDS, request.questions.more_than.iter().map(|n| self.at_least(n + 1.0)).collect());
        if request.lists {
            let (near, tail) =
                (self.from_each.partition_point(|&rest| rest >= lists::LEFT_OUT), self.from_each[self.head.len()]);
            let far = (libm::log(tail / lists::LEFT_OUT) / self.decay).floor().max(0.0);
            let length = lists::length(&IN_SYSTEM, near as f64 + far, 1, solution);
            solution.exact_list(&IN_SYSTEM, (0..length).map(|n| self.at(n as f64)).collect());
        }
    }
}

/// The solved chain of those left waiting.
pub struct Walk {
    pub arrivals: During,
    /// The distribution of Q.
    pub left_over: Tailed,
}

fn too_wide() -> Error {
    Error::too_large(
        "model",
        "The embedded chain of this queue has too many states, linked too widely, to solve. Simulate it.",
    )
}

impl Walk {
    /// `reach` is the greatest Q whose probability must be right however small it is.
    pub async fn solve(service: &Distribution, rate: f64, taken: usize, reach: f64, meter: &Meter) -> Result<Self> {
        let (c, mean) = (taken as f64, rate * service.mean());
        let log_growth = |eta: f64| {
            if service.is_deterministic() {
                eta * service.mean()
            } else {
                libm::log1p(eta * service.real_transforms(-eta)[1])
            }
        };
        meter.spend(100 * service.cost()).await?;
        let decay =
            greatest_where(&|u| u < 700.0 && log_growth(rate * libm::expm1(u)) < c * u, (c - mean) / c).max(1e-300);
        let mut half = 32 + 2 * (mean + service.variance() * rate * rate).sqrt().min(1e8) as usize;
        if !Band::fits(2.0 * half as f64, c.min(half as f64), half as f64) {
            return Err(too_wide());
        }
        let arrivals = Self::arrivals(service, rate, taken, decay, meter).await?;
        loop {
            let mut distribution = Self::cut(&arrivals, taken, 2 * half, meter).await?;
            distribution.truncate(half);
            let (span, last) = (half / 4, distribution[half - 1]);
            let is_geometric = [span, 1]
                .iter()
                .all(|&back| (libm::log(distribution[half - 1 - back] / last) - back as f64 * decay).abs() < 1e-10);
            let is_negligible =
                last <= 1e-25 * decay.min(1.0) * distribution[1..].iter().sum::<f64>() && half as f64 > reach;
            if is_geometric || is_negligible || last < 1e-300 {
                let total = Tailed::new(distribution.clone(), decay).at_least(0.0);
                return Ok(Self {
                    arrivals,
                    left_over: Tailed::new(distribution.iter().map(|share| share / total).collect(), decay),
                });
            }
            half *= 2;
        }
    }

    /// A's distribution, as far as it matters to any state of the tail.
    async fn arrivals(service: &Distribution, rate: f64, taken: usize, decay: f64, meter: &Meter) -> Result<During> {
        let mut count = taken + 64 + 16 * (taken as f64).sqrt() as usize;
        loop {
            if count > 2 * taken + 400_000 {
                return Err(too_wide());
            }
            let mut arrivals = service.during(rate, count, meter).await?;
            let tilted = |k: usize| libm::log(arrivals.above[k]) + k as f64 * decay;
            let mut greatest = f64::NEG_INFINITY;
            let is_past = |&k: &usize| {
                greatest = greatest.max(tilted(k));
                arrivals.above[k] < 1e-300 || tilted(k) < greatest - 60.0
            };
            if let Some(last) = (taken..count).find(is_past) {
                arrivals.exactly.truncate(last + 1);
                arrivals.above.truncate(last + 1);
                return Ok(arrivals);
            }
            count *= 2;
        }
    }

    /// The stationary distribution of Q when what passes the last of `states` stops there.
    async fn cut(arrivals: &During, taken: usize, states: usize, meter: &Meter) -> Result<Vec<f64>> {
        let (probabilities, top) = (&arrivals.exactly, states - 1);
        let fewest = probabilities.iter().take(taken - 1).take_while(|&&probability| probability < 1e-25).count();
        let (lower, upper) = ((taken - fewest).min(top), (probabilities.len() - 1 - taken).min(top));
        if !Band::fits(states as f64, lower as f64, upper as f64) {
            return Err(too_wide());
        }
        let mut at_most = probabilities[..=taken].to_vec();
        (1..=taken).for_each(|k| at_most[k] += at_most[k - 1]);
        meter.spend(states * (lower + upper) / 2).await?;
        let mut band = Band::new(states, lower, upper);
        for from in 0..states {
            for to in from.saturating_sub(lower)..=(from + upper).min(top) {
                let k = taken + to - from;
                let piled = if to == top { arrivals.above[k] } else { 0.0 };
                band.add(from, to, if to == 0 { at_most[k] } else { probabilities[k] + piled });
            }
        }
        Ok(band.eliminate(meter).await?.stationary())
    }

    /// The distribution of N.
    pub async fn present(&self, meter: &Meter) -> Result<Tailed> {
        self.left_over.plus(&self.arrivals.exactly, meter).await
    }
}
