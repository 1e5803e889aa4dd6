//! The Weibull distribution: P(X > x) = exp(−x^shape).

use rand_distr::{Distribution as _, Exp1};

use super::form::cumulants_from_moments;
use super::{Distribution, Family, RandomStream, StandardForm};
use crate::numeric::square;

/// A Weibull distribution with scale 1.
#[derive(Debug)]
struct Weibull {
    shape: f64,
}

impl Distribution {
    pub fn weibull(shape: f64) -> Self {
        if shape == 1.0 { Self::gamma(1.0) } else { Self::of_form(Family::General, Weibull { shape }) }
    }
}

/// From this shape on, the central moments would cancel if they came from the raw ones.
const NARROW: f64 = 8.0;

impl Weibull {
    /// By the trapezoid rule over u = shape·ln X, whose density is smooth and dies out at both ends.
    fn central(&self, order: f64) -> f64 {
        const STEP: f64 = 0.125;
        let mean_less_one = libm::expm1(libm::lgamma(1.0 + self.shape.recip()));
        let term = |u: f64| libm::pow(libm::expm1(u / self.shape) - mean_less_one, order) * libm::exp(u - libm::exp(u));
        STEP * (-450..35).map(|node| term(STEP * f64::from(node))).sum::<f64>()
    }
}

impl StandardForm for Weibull {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        libm::pow(Exp1.sample(&mut stream.0), self.shape.recip())
    }

    fn moment(&self, order: u32) -> f64 {
        libm::tgamma(1.0 + f64::from(order) / self.shape)
    }

    fn variance(&self) -> f64 {
        if self.shape < NARROW { self.moment(2) - square(self.moment(1)) } else { self.central(2.0) }
    }

    fn cumulants(&self) -> [f64; 2] {
        match self.shape < NARROW {
            true => cumulants_from_moments(self),
            false => [self.central(3.0), self.central(4.0) - 3.0 * square(self.variance())],
        }
    }

    fn density(&self, x: f64) -> f64 {
        match self.tails(x)[1] {
            0.0 => 0.0,
            above => self.shape * libm::pow(x, self.shape - 1.0) * above,
        }
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        let hazard = libm::pow(x, self.shape);
        [-libm::expm1(-hazard), libm::exp(-hazard)]
    }

    fn tail_index(&self) -> Option<f64> {
        (self.shape < 1.0).then_some(f64::INFINITY)
    }
}
