//! The Lomax distribution: P(X > x) = (1 + x)^−shape. Both Pareto distributions are shifts of it.

use rand_distr::{Distribution as _, Exp1};

use super::{Distribution, Family, RandomStream, StandardForm};
use crate::numeric::square;

/// A Lomax distribution with scale 1.
#[derive(Debug)]
struct Lomax {
    shape: f64,
}

impl Distribution {
    pub fn lomax(shape: f64) -> Self {
        Self::of_form(Family::General, Lomax { shape })
    }
}

impl StandardForm for Lomax {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        let hazard: f64 = Exp1.sample(&mut stream.0);
        libm::expm1(hazard / self.shape)
    }

    fn moment(&self, order: u32) -> f64 {
        (1..=order).map(|j| f64::from(j) / (self.shape - f64::from(j)).max(0.0)).product()
    }

    fn variance(&self) -> f64 {
        self.shape / (self.shape - 2.0).max(0.0) / square(self.shape - 1.0)
    }

    fn density(&self, x: f64) -> f64 {
        self.shape * self.tails(x)[1] / (1.0 + x)
    }

    fn beyond(&self, x: f64) -> Option<f64> {
        Some(if self.shape > 1.0 {
            libm::exp((1.0 - self.shape) * libm::log1p(x)) / (self.shape - 1.0)
        } else {
            f64::INFINITY
        })
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        let hazard = self.shape * libm::log1p(x);
        [-libm::expm1(-hazard), libm::exp(-hazard)]
    }

    fn tail_index(&self) -> Option<f64> {
        Some(self.shape)
    }
}
