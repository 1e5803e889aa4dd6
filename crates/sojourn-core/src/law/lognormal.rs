//! The lognormal law: e^(σZ − σ²/2) has mean 1 and cv² = e^(σ²) − 1.

use rand_distr::{Distribution, StandardNormal};

use super::{Form, LEAST_CV, Law, Size, Stream};

#[derive(Debug)]
struct Lognormal {
    sigma: f64,
}

impl Law {
    pub(crate) fn lognormal(size: Size, cv: f64) -> Self {
        if cv < LEAST_CV {
            return Self::deterministic(size);
        }
        Self::of_form(size, Lognormal { sigma: libm::log1p(cv * cv).sqrt() })
    }
}

impl Form for Lognormal {
    fn sample(&self, stream: &mut Stream) -> f64 {
        let z: f64 = StandardNormal.sample(&mut stream.0);
        libm::exp(self.sigma * (z - self.sigma / 2.0))
    }

    fn tail_weight(&self) -> f64 {
        libm::exp(4.0 * self.sigma * self.sigma)
    }
}
