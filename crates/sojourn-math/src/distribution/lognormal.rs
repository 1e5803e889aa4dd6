//! The lognormal distribution: e^(σZ − σ²/2) has mean 1 and cv² = e^(σ²) − 1.

use rand_distr::{Distribution as _, StandardNormal};

use super::{Distribution, Family, LEAST_CV, RandomStream, Size, StandardForm};

/// A lognormal distribution with mean 1.
#[derive(Debug)]
struct Lognormal {
    sigma: f64,
}

impl Distribution {
    /// With a mean of 1.
    pub fn lognormal(cv: f64) -> Self {
        if cv < LEAST_CV {
            return Self::deterministic(Size::of_mean(1.0));
        }
        Self::of_form(Family::General, Lognormal { sigma: libm::log1p(cv * cv).sqrt() })
    }
}

impl StandardForm for Lognormal {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        let z: f64 = StandardNormal.sample(&mut stream.0);
        libm::exp(self.sigma * (z - self.sigma / 2.0))
    }

    fn moment(&self, order: u32) -> f64 {
        libm::exp(f64::from(order) * (f64::from(order) - 1.0) / 2.0 * self.sigma * self.sigma)
    }

    fn variance(&self) -> f64 {
        libm::expm1(self.sigma * self.sigma)
    }

    fn cumulants(&self) -> [f64; 2] {
        let v = self.variance();
        [v * v * (v + 3.0), v * v * v * (16.0 + v * (15.0 + v * (6.0 + v)))]
    }

    fn density(&self, x: f64) -> f64 {
        let z = libm::log(x) / self.sigma + self.sigma / 2.0;
        if x > 0.0 { libm::exp(-z * z / 2.0) / (x * self.sigma * std::f64::consts::TAU.sqrt()) } else { 0.0 }
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        let z = (libm::log(x) / self.sigma + self.sigma / 2.0) / std::f64::consts::SQRT_2;
        let lesser = libm::erfc(z.abs()) / 2.0;
        if z < 0.0 { [lesser, 1.0 - lesser] } else { [1.0 - lesser, lesser] }
    }

    fn tail_index(&self) -> Option<f64> {
        Some(f64::INFINITY)
    }
}
