//! Delays in order of arrival, for any room, population, arrival factors and patience.
//!
//! A customer with k ahead passes stages of rates ν + (k + 1)θ, …, ν + θ, where ν = cμ. Taken in reverse, these
//! are for every k the ticks of one clock, whose count J(t) is negative binomial (Poisson if θ = 0). So each
//! probability is Σⱼ P(J(t) = j)·uⱼ, for a sequence u that does not depend on t: O(states), and no term is negative.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::wide::Wide;
use sojourn_math::numeric::{decay_integral, square, sums_from_each};
use sojourn_model::limits;

use super::means::FlowRates;
use super::{Rates, Stationary};
use crate::queue::delays::Stage;

/// The delay distributions under FCFS.
pub(super) struct Fifo<'a> {
    rates: &'a Rates<'a>,
    distribution: &'a Stationary,
    flow: &'a FlowRates,
    service_rate: f64,
    /// For each visited state, the share of admitted customers who find that many or more.
    finds_at_least: Vec<f64>,
}

/// A clock that ticks at rate `base` + j·`step` after j ticks, read at time `t`.
#[derive(Clone, Copy)]
struct Ticks {
    base: f64,
    step: f64,
    t: f64,
    /// (1 − e^(−`step`·t))/`step`.
    span: f64,
}

const TERMS_PER_PAYMENT: usize = 4096;

impl Ticks {
    fn none(self) -> Wide {
        Wide::exp_minus(self.base * self.t)
    }

    /// P(J = j + 1)/P(J = j).
    fn ratio(self, j: f64) -> f64 {
        (self.base + j * self.step) * self.span / (j + 1.0)
    }

    /// `term` × P(J ≥ `count`)/P(J = `count`). `quotient` is `term`/P(J = `count`), worked out apart since both
    /// may be too small to hold.
    fn onward(self, count: usize, term: Wide, quotient: Wide) -> f64 {
        let (mut probability, mut below) = (self.none(), 0.0);
        for j in 0..count {
            below += probability.value();
            probability = probability.times(self.ratio(j as f64));
        }
        if below < 0.9 {
            return quotient.times(1.0 - below).value();
        }
        let (mut sum, mut relative, mut j) = (0.0, 1.0, count as f64);
        while relative > 1e-18 * sum {
            sum += relative;
            relative *= self.ratio(j);
            j += 1.0;
        }
        term.times(sum).value()
    }
}

impl<'a> Fifo<'a> {
    pub(super) fn new(
        rates: &'a Rates<'a>,
        distribution: &'a Stationary,
        flow: &'a FlowRates,
        service_rate: f64,
    ) -> Self {
        let finds = distribution.states().map(|(n, share)| share * rates.admitted(n) / flow.admitted);
        Self { rates, distribution, flow, service_rate, finds_at_least: sums_from_each(finds) }
    }

    fn servers(&self) -> f64 {
        self.rates.queue.servers
    }

    /// The share of admitted customers who find `k` waiting.
    fn finds(&self, k: f64) -> f64 {
        let n = self.servers() + k;
        self.distribution.at(n) * self.rates.admitted(n).max(0.0) / self.flow.admitted
    }

    fn finds_from(&self, k: f64) -> f64 {
        let n = self.servers() + k;
        let visited =
            self.finds_at_least.get((n - self.distribution.first()).max(0.0) as usize).copied().unwrap_or(0.0);
        visited
            + self.distribution.tail_above(n - 1.0) * self.rates.admitted(self.distribution.last()) / self.flow.admitted
    }

    /// One more than the most that a customer finds waiting in a visited state.
    fn stages(&self) -> f64 {
        (self.distribution.last() - self.servers() + 1.0).max(0.0)
    }

    /// The standard deviations of wait and sojourn, as the spread within each k plus that between them.
    pub(super) fn deviations(&self) -> Option<[f64; 2]> {
        let (nu, theta) = (self.servers() * self.service_rate, self.rates.patience_rate);
        if theta == 0.0 {
            let stages = |n: f64| (n - self.servers() + 1.0).max(0.0);
            let spread = |n: f64| stages(n) / square(nu) + square(stages(n) / nu - self.flow.mean_wait);
            let visited = self.distribution.mean(|n| self.rates.admitted(n) / self.flow.admitted * spread(n));
            // `mean` puts the whole tail at its mean, so the tail's own variance is added here.
            let tail = self
                .distribution
                .tail_gap()
                .map_or(0.0, |gap| self.finds_from(self.stages()) * (1.0 - gap) / square(gap * nu));
            return Some([visited + tail, visited + tail + square(self.service_rate.recip())].map(f64::sqrt));
        }
        let stages = Some(self.stages()).filter(|&stages| stages <= limits::STATES as f64)?;
        let deviation = |service: f64, overall: f64| {
            let (mut mean, mut variance) = (service, square(service));
            let mut total = self.flow.finds_free * (variance + square(mean - overall));
            for k in (0..stages as usize).map(|k| k as f64) {
                let hold = (nu + (k + 1.0) * theta).recip();
                let (stays, quits) = ((nu + k * theta) * hold, theta * hold);
                variance = square(hold) + stays * (variance + quits * square(mean));
                mean = hold + stays * mean;
                total += self.finds(k) * (variance + square(mean - overall));
            }
            total.sqrt()
        };
        Some([deviation(0.0, self.flow.mean_wait), deviation(self.service_rate.recip(), self.flow.mean_sojourn)])
    }

    pub(super) async fn probability(&self, stage: Stage, t: f64, meter: &Meter) -> Result<f64> {
        let (mu, theta) = (self.service_rate, self.rates.patience_rate);
        let nu = self.servers() * mu;
        if self.stages() > limits::STATES as f64 {
            let cause =
                format!("Delay distributions are limited to {:e} waiting. Ask for the means.", limits::STATES as f64);
            return Err(Error::too_large("model", cause));
        }
        let ticks = Ticks { base: nu + theta, step: theta, t, span: decay_integral(theta, t) };
        // After j ticks: the shares in service, and of those who have started at all.
        let (mut serving, mut started) = (self.flow.finds_free, self.flow.finds_free);
        let (mut probability, mut sum, mut count) = (ticks.none(), 0.0, 0_usize);
        loop {
            let j = count as f64;
            let waiting = self.finds_from(j) * nu / (nu + j * theta);
            if j > self.stages() && waiting < 1e-305 {
                break;
            }
            if count.is_multiple_of(TERMS_PER_PAYMENT) {
                let expected = if count == 0 { self.stages() as usize } else { usize::MAX };
                meter.spend(8 * expected.min(TERMS_PER_PAYMENT)).await?;
            }
            let weight = probability.value();
            sum += weight * stage.pick(waiting, serving, started);
            if weight <= 1e-24 * sum && ticks.ratio(j) < 1.0 {
                return Ok(sum);
            }
            let pace = nu + (j + 1.0) * theta;
            let starts = self.finds(j) * nu / pace;
            serving = serving * ((self.servers() - 1.0) * mu + (j + 1.0) * theta) / pace + starts;
            started += starts;
            probability = probability.times(ticks.ratio(j));
            count += 1;
        }
        // Nobody is left waiting. Those in service thin out at each tick, as on a clock that is slower by μ.
        let slower = Ticks { base: (self.servers() - 1.0) * mu + theta, ..ticks };
        Ok(sum
            + match stage {
                Stage::Present if serving > 0.0 => {
                    let gain =
                        |j: usize| if slower.base > 0.0 { 1.0 + mu / (slower.base + j as f64 * theta) } else { 1.0 };
                    let quotient = (0..count).map(gain).fold(Wide::exp_minus(mu * t), Wide::times);
                    slower.onward(count, probability.times(serving), quotient.times(serving))
                }
                Stage::Started if started > 0.0 => {
                    ticks.onward(count, probability.times(started), Wide::ONE.times(started))
                }
                _ => 0.0,
            })
    }
}
