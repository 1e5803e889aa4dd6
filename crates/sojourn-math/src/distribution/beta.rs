//! Beta distributions on [0, 1], and so the uniform distribution.

use rand_distr::Distribution as _;

use super::{Distribution, Family, RandomStream, Size, StandardForm};
use crate::numeric::special::beta_tails;
use crate::numeric::square;

/// A beta distribution.
#[derive(Debug)]
struct Beta {
    alpha: f64,
    beta: f64,
    /// `None` for the uniform distribution.
    sampler: Option<rand_distr::Beta<f64>>,
}

impl Distribution {
    pub fn beta(alpha: f64, beta: f64, min: f64, max: f64) -> Self {
        if min == max {
            return Self::deterministic(Size::of_mean(min));
        }
        let sampler = rand_distr::Beta::new(alpha, beta).ok().filter(|_| [alpha, beta] != [1.0; 2]);
        Self::of_form(Family::General, Beta { alpha, beta, sampler }).stretched(max - min).shifted(min)
    }
}

impl StandardForm for Beta {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        match &self.sampler {
            Some(sampler) => sampler.sample(&mut stream.0),
            None => stream.uniform(),
        }
    }

    fn moment(&self, order: u32) -> f64 {
        (0..order).map(|j| (self.alpha + f64::from(j)) / (self.alpha + self.beta + f64::from(j))).product()
    }

    fn variance(&self) -> f64 {
        self.alpha * self.beta / square(self.alpha + self.beta) / (self.alpha + self.beta + 1.0)
    }

    fn cumulants(&self) -> [f64; 2] {
        let (a, b, n, variance) = (self.alpha, self.beta, self.alpha + self.beta, self.variance());
        let kurtosis = 6.0 * (square(a - b) * (n + 1.0) - a * b * (n + 2.0)) / (a * b * (n + 2.0) * (n + 3.0));
        [variance * 2.0 * (b - a) / (n * (n + 2.0)), kurtosis * square(variance)]
    }

    fn density(&self, x: f64) -> f64 {
        let (a, b) = (self.alpha, self.beta);
        let rise = if a == 1.0 { 0.0 } else { (a - 1.0) * libm::log(x) };
        let log = rise + (b - 1.0) * libm::log1p(-x) + libm::lgamma(a + b) - libm::lgamma(a) - libm::lgamma(b);
        if x < 1.0 { libm::exp(log) } else { 0.0 }
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        if self.sampler.is_some() { beta_tails(self.alpha, self.beta, x) } else { [x.min(1.0), (1.0 - x).max(0.0)] }
    }

    fn support(&self) -> [f64; 2] {
        [0.0, 1.0]
    }
}
