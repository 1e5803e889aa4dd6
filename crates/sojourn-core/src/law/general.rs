//! The law that stands in for one known only by its mean and coefficient of variation.
//!
//! Below cv 1 it mixes Erlang k − 1 and k with one rate; above, two exponentials with balanced means.

use rand_distr::{Distribution, Gamma};

use super::{Form, LEAST_CV, Law, Size, Stream};
use crate::numeric::square;

#[derive(Debug)]
struct TwoErlangs {
    p_first: f64,
    parts: [Erlang; 2],
}

#[derive(Debug)]
struct Erlang {
    phases: f64,
    phase_mean: f64,
    sampler: Gamma<f64>,
}

impl Erlang {
    fn new(phases: f64, phase_mean: f64) -> Self {
        let sampler = Gamma::new(phases, phase_mean).expect("a checked cv gives a positive shape and scale");
        Self { phases, phase_mean, sampler }
    }

    fn moment(&self, order: u8) -> f64 {
        (0..order).map(|i| (self.phases + f64::from(i)) * self.phase_mean).product()
    }
}

impl Law {
    pub(crate) fn general(size: Size, cv: f64) -> Self {
        let v = cv * cv;
        let form = if cv < LEAST_CV {
            return Self::deterministic(size);
        } else if cv == 1.0 {
            return Self::exponential(size);
        } else if cv < 1.0 {
            let k = v.recip().ceil().max(2.0);
            let p = ((k * v - (k * (1.0 + v - k * v)).max(0.0).sqrt()) / (1.0 + v)).clamp(0.0, 1.0);
            TwoErlangs { p_first: p, parts: [k - 1.0, k].map(|phases| Erlang::new(phases, (k - p).recip())) }
        } else {
            let p = (1.0 + ((v - 1.0) / (v + 1.0)).sqrt()) / 2.0;
            TwoErlangs { p_first: p, parts: [p, 1.0 - p].map(|share| Erlang::new(1.0, 0.5 / share)) }
        };
        Self::of_form(size, form)
    }
}

impl Form for TwoErlangs {
    fn sample(&self, stream: &mut Stream) -> f64 {
        self.parts[usize::from(!stream.chance(self.p_first))].sampler.sample(&mut stream.0)
    }

    fn tail_weight(&self) -> f64 {
        let moment =
            |order| self.p_first * self.parts[0].moment(order) + (1.0 - self.p_first) * self.parts[1].moment(order);
        moment(4) / square(moment(2))
    }
}
