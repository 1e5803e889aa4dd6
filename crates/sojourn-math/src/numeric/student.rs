//! Student's t, through `libm` so that an interval has the same digits on every target.

use super::roots::Crossing;

/// The t for which |T| ≤ t has probability `confidence`, with `freedom` ≥ 1 degrees of freedom.
pub fn critical_value(confidence: f64, freedom: usize) -> f64 {
    Crossing::new(confidence, 2.0).solve(|t| confidence - within(t, freedom))
}

/// P(|T| ≤ t): for whole degrees of freedom, a finite series in the cosine of arctan(t/√freedom).
fn within(t: f64, freedom: usize) -> f64 {
    let angle = libm::atan(t / (freedom as f64).sqrt());
    let (sin, cos) = libm::sincos(angle);
    let is_odd = freedom % 2 == 1;
    let (mut term, mut series) = (if is_odd { cos } else { 1.0 }, 0.0);
    for k in (2 + freedom % 2..=freedom).step_by(2) {
        series += term;
        term *= cos * cos * (k - 1) as f64 / k as f64;
    }
    if is_odd { (angle + sin * series) / std::f64::consts::FRAC_PI_2 } else { sin * series }
}

#[test]
fn critical_values_match_the_printed_table() {
    for (confidence, freedom, t) in [(0.95, 1, 12.706), (0.95, 2, 4.303), (0.95, 31, 2.040), (0.99, 10, 3.169)] {
        assert!((critical_value(confidence, freedom) - t).abs() < 5e-4);
    }
}
