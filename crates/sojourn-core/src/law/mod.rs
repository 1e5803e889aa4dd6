//! Laws of time. A law is a size and a form; the form is the law scaled to a mean of 1.

mod general;
mod lognormal;
mod stream;

use rand_distr::{Distribution, Exp1};
pub(crate) use stream::Stream;

/// A mean and its rate. Both are kept, so that whichever the user wrote is used without rounding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    mean: f64,
    rate: f64,
}

impl Size {
    pub(crate) fn of_mean(mean: f64) -> Self {
        Self { mean, rate: mean.recip() }
    }

    pub(crate) fn of_rate(rate: f64) -> Self {
        Self { mean: rate.recip(), rate }
    }
}

/// A form that is neither of the two which the simulator's inner loop samples itself.
trait Form: std::fmt::Debug {
    fn sample(&self, stream: &mut Stream) -> f64;
    /// E[X⁴]/E[X²]².
    fn tail_weight(&self) -> f64;
}

#[derive(Clone, Debug)]
enum Shape {
    Exponential,
    Deterministic,
    Other(std::rc::Rc<dyn Form>),
}

#[derive(Clone, Debug)]
pub(crate) struct Law {
    size: Size,
    shape: Shape,
}

/// Below this coefficient of variation, draws would differ only in their last digits.
const LEAST_CV: f64 = 1e-12;

impl Law {
    pub(crate) fn exponential(size: Size) -> Self {
        Self { size, shape: Shape::Exponential }
    }

    pub(crate) fn deterministic(size: Size) -> Self {
        Self { size, shape: Shape::Deterministic }
    }

    fn of_form(size: Size, form: impl Form + 'static) -> Self {
        Self { size, shape: Shape::Other(std::rc::Rc::new(form)) }
    }

    pub(crate) fn mean(&self) -> f64 {
        self.size.mean
    }

    pub(crate) fn rate(&self) -> f64 {
        self.size.rate
    }

    pub(crate) fn is_exponential(&self) -> bool {
        matches!(self.shape, Shape::Exponential)
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        matches!(self.shape, Shape::Deterministic)
    }

    /// E[X⁴]/E[X²]². A sample must be many times this long before its mean square can be trusted.
    pub(crate) fn tail_weight(&self) -> f64 {
        match &self.shape {
            Shape::Exponential => 6.0,
            Shape::Deterministic => 1.0,
            Shape::Other(form) => form.tail_weight(),
        }
    }

    /// The law's letter in Kendall's notation.
    pub(crate) fn letter(&self) -> &'static str {
        match self.shape {
            Shape::Exponential => "M",
            Shape::Deterministic => "D",
            Shape::Other(_) => "G",
        }
    }

    #[inline(always)]
    pub(crate) fn sample(&self, stream: &mut Stream) -> f64 {
        self.size.mean
            * match &self.shape {
                Shape::Exponential => Exp1.sample(&mut stream.0),
                Shape::Deterministic => 1.0,
                Shape::Other(form) => form.sample(stream),
            }
    }
}

#[test]
fn samples_have_the_mean_and_variation_asked_for() {
    let size = Size::of_mean(3.0);
    let generals = [0.0, 0.3, 0.5, 0.8, 1.0, 2.0].map(|cv| (Law::general(size, cv), cv));
    for (law, cv) in generals.into_iter().chain([0.25, 1.0].map(|cv| (Law::lognormal(size, cv), cv))) {
        let mut stream = Stream::new(1, 0);
        let draws: Vec<f64> = (0..1_000_000).map(|_| law.sample(&mut stream) / 3.0).collect();
        let moment = |power| draws.iter().map(|&x| libm::pow(x, power)).sum::<f64>() / 1e6;
        assert!((moment(1.0) - 1.0).abs() <= 0.005 * cv, "{law:?}");
        assert!(((moment(2.0) - 1.0).max(0.0).sqrt() - cv).abs() <= 0.015 * cv, "{law:?}");
    }
}
