//! Distributions of counts as distributions of their values. The geometric distribution can be too long to list.

use super::{Count, Distribution, Family, RandomStream, StandardForm};

/// On 1, 2, ….
#[derive(Debug)]
struct Geometric {
    mean: f64,
}

impl Count {
    pub fn as_distribution(&self) -> Distribution {
        match self.ratio() {
            Some(_) => Distribution::of_form(Family::General, Geometric { mean: self.mean() }),
            None => Distribution::discrete(
                self.masses(1e-300).into_iter().zip(0..).map(|(mass, n)| (f64::from(n), mass)).collect(),
            ),
        }
    }
}

impl Geometric {
    /// ln P(X > x).
    fn log_tail(&self, x: f64) -> f64 {
        x.floor() * libm::log1p(-self.mean.recip())
    }
}

impl StandardForm for Geometric {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        1.0 + stream.failures(self.mean.recip())
    }

    /// X is 1, or else 1 more than another X.
    fn moment(&self, order: u32) -> f64 {
        let (mut ways, mut lower) = (1.0, 0.0);
        for power in 0..order {
            lower += ways * self.moment(power);
            ways *= f64::from(order - power) / f64::from(power + 1);
        }
        1.0 + (self.mean - 1.0) * lower
    }

    fn variance(&self) -> f64 {
        self.mean * (self.mean - 1.0)
    }

    fn cumulants(&self) -> [f64; 2] {
        [2.0 * self.mean - 1.0, 6.0 * self.variance() + 1.0].map(|factor| factor * self.variance())
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        [-libm::expm1(self.log_tail(x)) + 0.0, libm::exp(self.log_tail(x))]
    }

    fn density(&self, _x: f64) -> f64 {
        0.0
    }

    fn mass(&self, x: f64) -> f64 {
        if x >= 1.0 && x.fract() == 0.0 { libm::exp(self.log_tail(x - 1.0)) / self.mean } else { 0.0 }
    }

    fn beyond(&self, x: f64) -> Option<f64> {
        Some(libm::exp(self.log_tail(x)) * (self.mean - x.fract()))
    }

    fn support(&self) -> [f64; 2] {
        [1.0, f64::INFINITY]
    }

    /// Only the first hundred.
    fn atoms(&self) -> Vec<(f64, f64)> {
        (1..=100).map(|n| (f64::from(n), self.mass(f64::from(n)))).collect()
    }
}
