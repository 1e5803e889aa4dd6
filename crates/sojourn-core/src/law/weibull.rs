//! The Weibull law: P(X > x) = exp(−x^shape).

use rand_distr::{Distribution, Exp1};

use super::{Family, Form, Law, Stream};

#[derive(Debug)]
struct Weibull {
    shape: f64,
}

impl Law {
    pub(crate) fn weibull(shape: f64) -> Self {
        if shape == 1.0 { Self::gamma(1.0) } else { Self::of_form(Family::General, Weibull { shape }) }
    }
}

impl Form for Weibull {
    fn sample(&self, stream: &mut Stream) -> f64 {
        libm::pow(Exp1.sample(&mut stream.0), self.shape.recip())
    }

    fn moment(&self, order: u32) -> f64 {
        libm::tgamma(1.0 + f64::from(order) / self.shape)
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        let hazard = libm::pow(x, self.shape);
        [-libm::expm1(-hazard), libm::exp(-hazard)]
    }

    fn tail_index(&self) -> Option<f64> {
        (self.shape < 1.0).then_some(f64::INFINITY)
    }
}
