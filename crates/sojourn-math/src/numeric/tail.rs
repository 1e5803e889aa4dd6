//! The tail of a delay from its Laplace transform, to a known error and far below rounding.
//!
//! The Bromwich integral is summed by the trapezoidal rule, as Abate and Whitt do. Euler's average of the last
//! partial sums gives way to a smooth taper over all terms, which also converges fast beside a corner.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::complex::real;
use super::roots::least_at;
use crate::error::Result;
use crate::job::Meter;

/// The Laplace transform of a tail, and what its inversion needs to know.
pub struct Tail<'a> {
    /// Of P(X > t).
    pub transform: &'a dyn Fn(Complex64) -> Complex64,
    /// The transform exists for Re s > −`decay`. It is 0 for a heavy tail.
    pub decay: f64,
    /// How many times the transform magnifies rounding.
    pub condition: f64,
    /// If it only matters on which side of this the tail lies, the sum stops once that is plain.
    pub against: Option<f64>,
    /// Steps for one evaluation.
    pub cost: usize,
}

/// A value and a bound on its error.
#[derive(Clone, Copy, Debug)]
pub struct Inverted {
    pub value: f64,
    /// An estimate of the absolute error.
    pub error: f64,
}

/// The contour lies this many 1/t to the right of where the tail is level. That folds in e^(−18.4) of it.
const OFFSET: f64 = 9.2;
const MOST_TERMS: usize = 16_384;
const TOLERANCE: f64 = 3e-8;

fn taper(terms: usize) -> Vec<f64> {
    (0..terms).map(|k| libm::erfc(11.0 * (k as f64 / terms as f64 - 0.5)) / 2.0).collect()
}

/// Most inversions end with these two.
static FIRST_TAPERS: std::sync::LazyLock<[Vec<f64>; 2]> = std::sync::LazyLock::new(|| [taper(48), taper(64)]);

impl Tail<'_> {
    /// P(X > t) for t > 0.
    pub async fn at(&self, t: f64, meter: &Meter) -> Result<Inverted> {
        let plain = self.along(OFFSET / t, t, meter).await?;
        if self.decay == 0.0 || plain.error <= 3e-7 * plain.value || self.is_decided(plain) {
            return Ok(plain);
        }
        // Tilted to its saddle point, the tail is largest near t, so rounding is relative to the answer.
        const SEARCH: usize = 16;
        meter.spend(SEARCH * self.cost).await?;
        let at = |spare: f64| libm::exp(spare) - self.decay;
        let size = |spare: f64| libm::log((self.transform)(real(at(spare))).re) + at(spare) * t;
        let nearest = (0.5 / t).max(1e-9 * self.decay).min(self.decay / 4.0);
        let spare = least_at(&size, libm::log(nearest), libm::log(0.99 * self.decay), SEARCH);
        if size(spare) + libm::log(self.decay) < -740.0 {
            return Ok(Inverted { value: 0.0, error: 0.0 });
        }
        // Transforms of tails are 0/0 at the origin.
        let line = Some(at(spare) + (OFFSET - 0.5) / t).filter(|line| line.abs() * t > 0.5).unwrap_or(0.5 / t);
        let tilted = self.along(line, t, meter).await?;
        Ok(if tilted.error < plain.error { tilted } else { plain })
    }

    fn is_decided(&self, found: Inverted) -> bool {
        self.against
            .is_some_and(|level| 100.0 * found.error < (found.value - level).abs() && found.error < 0.01 * found.value)
    }

    /// The sum along Re s = `line`.
    async fn along(&self, line: f64, t: f64, meter: &Meter) -> Result<Inverted> {
        let mut terms: Vec<f64> = Vec::new();
        // Exactly on a corner the error falls as 1/count, which extrapolation removes.
        let (mut count, mut last, mut last_extrapolated) = (64, f64::NAN, f64::NAN);
        loop {
            while terms.len() < count {
                if self.cost > 256 || terms.len().is_multiple_of(16) {
                    meter.spend(if self.cost > 256 { self.cost } else { 16 * self.cost }).await?;
                }
                let k = terms.len();
                let sign = if k == 0 { 0.5 } else { 1.0 - 2.0 * (k % 2) as f64 };
                terms.push(sign * (self.transform)(Complex64::new(line, PI * k as f64 / t)).re / t);
            }
            let tapered = |weights: &[f64]| super::matrix::dot(weights, &terms);
            let (before, sum) = match count {
                64 => (tapered(&FIRST_TAPERS[0]), tapered(&FIRST_TAPERS[1])),
                _ => (last, tapered(&taper(count))),
            };
            // A tail's transform is a difference from 1 over s, which is rounded to about 1e-16/s.
            let rounding = 4e-16 * self.condition * (terms[0].abs() + 0.5 / (line * t).abs());
            let extrapolated = 2.0 * sum - last;
            let (mut value, mut change) = (sum, (sum - before).abs());
            if (extrapolated - last_extrapolated).abs() < change / 16.0 {
                (value, change) = (extrapolated, (extrapolated - last_extrapolated).abs());
            }
            let scaled = |x: f64| if x <= 0.0 { 0.0 } else { libm::exp(libm::log(x) + line * t) };
            let found = Inverted { value: scaled(value), error: scaled(change + rounding) };
            if change <= (TOLERANCE * value).max(rounding)
                || count >= MOST_TERMS
                || change.is_nan()
                || self.is_decided(found)
            {
                return Ok(found);
            }
            (count, last, last_extrapolated) = (2 * count, sum, extrapolated);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inverted(transform: fn(Complex64) -> Complex64, decay: f64, t: f64) -> Inverted {
        crate::job::run(async move |meter| {
            Tail { transform: &transform, decay, condition: 1.0, against: None, cost: 1 }.at(t, &meter).await
        })
    }

    #[test]
    fn a_tail_of_1e_200_keeps_seven_digits() {
        for t in [0.1, 9.2, 12.0, 460.0] {
            let found = inverted(|s| (s + 2.0) / ((s + 1.0) * (s + 1.0)), 1.0, t);
            assert!((found.value / ((1.0 + t) * libm::exp(-t)) - 1.0).abs() < 1e-7, "{t}: {found:?}");
        }
    }

    #[test]
    fn a_corner_costs_no_digits_on_it_or_beside_it() {
        // Half uniform on [0, 1] and half exponential: the tail bends at 1.
        let transform = |s: Complex64| (((-s).exp() - 1.0 + s) / (s * s) + (s + 1.0).inv()) / 2.0;
        for t in [0.98, 1.0, 1.03] {
            let (found, exact) = (inverted(transform, 0.0, t), ((1.0 - t).max(0.0) + libm::exp(-t)) / 2.0);
            assert!((found.value - exact).abs() < 1e-7, "{t}: {found:?}");
        }
    }
}
