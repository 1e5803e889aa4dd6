//! Numerical methods that know no queue.

pub(crate) mod band;
pub(crate) mod inversion;
pub(crate) mod poisson;
pub(crate) mod quadrature;
pub(crate) mod roots;
pub(crate) mod student;
pub(crate) mod wide;

/// (1 − e^(−`rate`·t))/`rate`, which is t at a rate of 0.
pub(crate) fn decay_integral(rate: f64, t: f64) -> f64 {
    if (rate * t).abs() < 1e-17 { t } else { -libm::expm1(-rate * t) / rate }
}

/// The chance of being in the second of two exponential stages at time t, at rates `first` and `second`.
///
/// The slower exponential is factored out, so equal or distant rates neither cancel nor overflow.
pub(crate) fn in_second_stage(first: f64, second: f64, t: f64) -> f64 {
    first * decay_integral((first - second).abs(), t) * libm::exp(-first.min(second) * t)
}

pub(crate) fn square(x: f64) -> f64 {
    x * x
}
