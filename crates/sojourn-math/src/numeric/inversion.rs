//! Laplace transforms inverted by Euler summation (Abate and Whitt).

use num_complex::Complex64;

use crate::error::Result;
use crate::job::Meter;

/// Rounding leaves about 1e-11 absolute, so only a result above this has six good digits.
pub const SMALLEST_TRUSTED: f64 = 1e-5;

/// Folding from the contour's spacing is e^(−this) of the function's value at 3t.
const DAMPING: f64 = 18.4;
const AVERAGING: [f64; 12] = [1.0, 11.0, 55.0, 165.0, 330.0, 462.0, 462.0, 330.0, 165.0, 55.0, 11.0, 1.0];
const MOST_TERMS: usize = 16_384;

/// The value at t > 0 of the smooth function with this transform, or `None` if the series does not settle.
/// One evaluation of the transform takes `cost` steps.
pub async fn invert(
    transform: &dyn Fn(Complex64) -> Complex64,
    t: f64,
    cost: usize,
    meter: &Meter,
) -> Result<Option<f64>> {
    let mut partial_sums: Vec<f64> = Vec::new();
    let mut previous = f64::NAN;
    let mut terms = 16;
    while terms <= MOST_TERMS {
        for k in partial_sums.len()..terms + AVERAGING.len() {
            meter.spend(cost).await?;
            let term = transform(Complex64::new(DAMPING / 2.0, std::f64::consts::PI * k as f64) / t).re;
            partial_sums.push(match partial_sums.last() {
                None => term / 2.0,
                Some(sum) if k % 2 == 0 => sum + term,
                Some(sum) => sum - term,
            });
        }
        let average: f64 = partial_sums[terms..].iter().zip(AVERAGING).map(|(sum, weight)| sum * weight / 2048.0).sum();
        let value = average * libm::exp(DAMPING / 2.0) / t;
        if (value - previous).abs() <= (1e-8 * value.abs()).max(1e-11) {
            return Ok(Some(value));
        }
        (previous, terms) = (value, 2 * terms);
    }
    Ok(None)
}

#[test]
fn an_erlang_density_is_recovered() {
    let value = crate::job::run(async |meter| invert(&|s| ((s + 1.0) * (s + 1.0)).inv(), 3.0, 1, &meter).await);
    assert!((value.unwrap() / (3.0 * libm::exp(-3.0)) - 1.0).abs() < 1e-8);
}
