//! Distributions of time and of counts, and streams of arrivals. A distribution of time is a form, stretched to a size.

mod arrivals;
mod atoms;
mod beta;
mod count;
mod during;
mod form;
mod gamma;
mod general;
mod geometric;
mod integrals;
mod lognormal;
mod lomax;
mod markov;
mod mixture;
mod phases;
mod profile;
mod shifted;
mod splicing;
mod stream;
#[cfg(test)]
mod tests;
mod weibull;
mod written;

use std::rc::Rc;

pub use arrivals::Arrivals;
pub use count::{Count, binomial};
pub use during::During;
use form::{Body, StandardForm};
pub use general::general_parts;
pub use markov::{Jump, Markov};
pub use phases::Phases;
use rand_distr::{Distribution as _, Exp1};
pub use stream::{Choice, RandomStream};

use crate::numeric::square;

/// A mean and its rate. Both are kept, so that whichever the user wrote is used without rounding.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub mean: f64,
    pub rate: f64,
}

impl Size {
    pub fn of_mean(mean: f64) -> Self {
        Self { mean, rate: mean.recip() }
    }

    pub fn of_rate(rate: f64) -> Self {
        Self { mean: rate.recip(), rate }
    }
}

/// As Kendall's notation tells distributions apart. The simulator's inner loop samples the first two itself.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Exponential,
    Deterministic,
    Erlang,
    Hyperexponential,
    PhaseType,
    /// Given by two moments only.
    StandIn,
    General,
}

/// A distribution of time.
#[derive(Clone, Debug)]
pub struct Distribution {
    size: Size,
    /// A time is this times a draw of the form.
    scale: f64,
    family: Family,
    body: Rc<Body>,
}

/// Below this coefficient of variation, draws would differ only in their last digits.
const LEAST_CV: f64 = 1e-12;

impl Distribution {
    fn of_form(family: Family, form: impl StandardForm + 'static) -> Self {
        Self { size: Size::of_mean(form.moment(1)), scale: 1.0, family, body: Rc::new(Body::new(form)) }
    }

    /// The same shape at another size. The mean must be finite and above 0.
    pub fn sized(self, size: Size) -> Self {
        Self { scale: size.mean / (self.size.mean / self.scale), size, ..self }
    }

    pub fn stretched(self, factor: f64) -> Self {
        Self { scale: self.scale * factor, size: Size::of_mean(self.size.mean * factor), ..self }
    }

    pub fn mean(&self) -> f64 {
        self.size.mean
    }

    pub fn rate(&self) -> f64 {
        self.size.rate
    }

    /// E[Xᵏ], which is infinite where it does not exist.
    pub fn moment(&self, order: u32) -> f64 {
        (0..order).fold(self.body.form.moment(order), |moment, _| moment * self.scale)
    }

    pub fn variance(&self) -> f64 {
        self.body.form.variance() * square(self.scale)
    }

    /// The squared coefficient of variation.
    pub fn variability(&self) -> f64 {
        if self.is_exponential() { 1.0 } else { self.variance() / square(self.mean()) }
    }

    /// E[X⁴]/E[X²]². A sample must be many times this long before its mean square can be trusted.
    pub fn tail_weight(&self) -> f64 {
        let fourth = self.body.form.moment(4);
        if fourth.is_infinite() { fourth } else { fourth / square(self.body.form.moment(2)) }
    }

    /// P(X ≤ t) and P(X > t), each worked out on its own.
    pub fn tails(&self, t: f64) -> [f64; 2] {
        if t < 0.0 { [0.0, 1.0] } else { self.body.form.tails(t / self.scale) }
    }

    pub fn exceeds(&self, t: f64) -> f64 {
        self.tails(t)[1]
    }

    /// The least and the greatest value.
    pub fn support(&self) -> [f64; 2] {
        self.body.form.support().map(|end| end * self.scale)
    }

    /// The values that have a probability of their own, with those probabilities.
    pub fn atoms(&self) -> Vec<(f64, f64)> {
        self.body.form.atoms().into_iter().map(|(value, probability)| (value * self.scale, probability)).collect()
    }

    pub fn has_atoms(&self) -> bool {
        !self.body.form.atoms().is_empty()
    }

    /// Whether the tail falls more slowly than any exponential.
    pub fn is_heavy(&self) -> bool {
        self.body.form.tail_index().is_some()
    }

    /// The power with which the tail falls, if it falls as a power.
    pub fn tail_power(&self) -> Option<f64> {
        self.body.form.tail_index().filter(|index| index.is_finite())
    }

    /// Whether this is a gamma or phase-type distribution, or a mixture of such, whose tail has no corner.
    pub fn is_gamma_like(&self) -> bool {
        self.body.form.is_gamma_like()
    }

    /// How many phases the distribution has, if it is phase-type.
    pub fn phase_count(&self) -> Option<f64> {
        self.body.form.phase_count()
    }

    /// The caller checks [`Self::phase_count`] against its limit first.
    pub fn phases(&self) -> Option<Phases> {
        Some(self.body.form.phases()?.faster(if self.is_exponential() { self.rate() } else { self.scale.recip() }))
    }

    /// How many distributions or written phases this one is made of.
    pub fn pieces(&self) -> usize {
        self.body.form.pieces()
    }

    /// Steps for one transform or tail.
    pub fn cost(&self) -> usize {
        self.body.form.cost()
    }

    /// The mean number of random steps in one draw.
    pub fn draw_cost(&self) -> f64 {
        self.body.form.draw_cost()
    }

    pub fn is_exponential(&self) -> bool {
        self.family == Family::Exponential
    }

    pub fn is_deterministic(&self) -> bool {
        self.family == Family::Deterministic
    }

    /// The distribution's symbol in Kendall's notation.
    pub fn letter(&self) -> String {
        let phases = self.phase_count().unwrap_or(0.0);
        match self.family {
            Family::Exponential => "M".into(),
            Family::Deterministic => "D".into(),
            Family::Erlang => format!("E{phases}"),
            Family::Hyperexponential => format!("H{phases}"),
            Family::PhaseType => "PH".into(),
            Family::StandIn | Family::General => "G".into(),
        }
    }

    #[inline(always)]
    pub fn sample(&self, stream: &mut RandomStream) -> f64 {
        self.scale
            * match self.family {
                Family::Exponential => Exp1.sample(&mut stream.0),
                Family::Deterministic => 1.0,
                _ => self.body.form.sample(stream),
            }
    }
}
