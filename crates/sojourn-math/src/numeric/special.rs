//! The incomplete gamma and beta functions.
//!
//! Each gives both of its tails, the lesser to full relative accuracy. The crates that have these functions
//! give only the lower tail, or call the platform's logarithm, whose last digits differ between targets.

use std::f64::consts::PI;

use libm::{erfc, exp, lgamma, log, log1p};

/// d − ln(1 + d), which is about d²/2 near 0.
fn log_shortfall(d: f64) -> f64 {
    if d.abs() > 0.25 {
        return d - log1p(d);
    }
    // With v = d/(2 + d), ln(1 + d) = 2(v + v³/3 + v⁵/5 + …).
    let v = d / (2.0 + d);
    let series = (1..12).rev().fold(0.0, |sum, j| (sum + 1.0 / f64::from(2 * j + 1)) * v * v);
    v * (d - 2.0 * series)
}

/// x/a − 1 − ln(x/a).
fn deviance(a: f64, x: f64) -> f64 {
    if x < a / 2.0 { x / a - 1.0 - log(x / a) } else { log_shortfall((x - a) / a) }
}

/// xᵃe⁻ˣ/Γ(a + 1): for whole a, a Poisson probability. Large terms are cancelled by Stirling's series first.
pub fn poisson_term(a: f64, x: f64) -> f64 {
    if x == 0.0 {
        return f64::from(a == 0.0);
    }
    if a < 20.0 {
        return exp(a * log(x) - x - lgamma(a + 1.0));
    }
    let r = 1.0 / (a * a);
    let stirling = (1.0 / 12.0 - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r * (1.0 / 1680.0 - r / 1188.0)))) / a;
    exp(-a * deviance(a, x) - stirling) / (2.0 * PI * a).sqrt()
}

/// 1/(b₀ + a₁/(b₁ + a₂/(b₂ + …))) by Lentz's method. `term(n)` is (aₙ, bₙ).
fn continued_fraction(b0: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let away_from_zero = |x: f64| if x.abs() < 1e-300 { 1e-300 } else { x };
    let (mut value, mut c, mut d) = (away_from_zero(b0), away_from_zero(b0), 0.0);
    for n in 1..5000 {
        let (a, b) = term(f64::from(n));
        (c, d) = (away_from_zero(b + a / c), away_from_zero(b + a * d).recip());
        value *= c * d;
        if (c * d - 1.0).abs() < 3e-16 {
            break;
        }
    }
    value.recip()
}

/// P(X ≤ x) and P(X > x) for a gamma distribution of shape `a` and scale 1.
pub fn gamma_tails(a: f64, x: f64) -> [f64; 2] {
    if x <= 0.0 || x > 1e100 {
        return [f64::from(x > 0.0), f64::from(x <= 0.0)];
    }
    if a > 1e4 {
        return temme(a, x);
    }
    if x >= a + 1.0 {
        let above = a * poisson_term(a, x) * continued_fraction(x + 1.0 - a, |n| (n * (a - n), x + 2.0 * n + 1.0 - a));
        return [1.0 - above, above];
    }
    let (mut term, mut sum, mut n) = (1.0, 1.0, a);
    while term > 1e-17 * sum {
        n += 1.0;
        term *= x / n;
        sum += term;
    }
    let below = poisson_term(a, x) * sum;
    [below, 1.0 - below]
}

/// Temme's uniform expansion to two terms, which leaves about 1e-13 at a shape of 1e4.
fn temme(a: f64, x: f64) -> [f64; 2] {
    let d = (x - a) / a;
    let eta = (2.0 * deviance(a, x)).sqrt().copysign(d);
    let (first, second) = if eta.abs() < 0.02 {
        let first = -1.0 / 3.0 + eta * (1.0 / 12.0 + eta * (-2.0 / 135.0 + eta * (1.0 / 864.0 + eta / 2835.0)));
        (first, -1.0 / 540.0 + eta * (-1.0 / 288.0 + eta / 378.0))
    } else {
        (1.0 / d - 1.0 / eta, 1.0 / (eta * eta * eta) - 1.0 / (d * d * d) - 1.0 / (d * d) - 1.0 / (12.0 * d))
    };
    let (z, rest) = (eta * (a / 2.0).sqrt(), exp(-a * eta * eta / 2.0) / (2.0 * PI * a).sqrt() * (first + second / a));
    [(erfc(-z) / 2.0 - rest).max(0.0), (erfc(z) / 2.0 + rest).max(0.0)]
}

/// P(X ≤ x) and P(X > x) for a beta distribution on [0, 1].
pub fn beta_tails(a: f64, b: f64, x: f64) -> [f64; 2] {
    if x <= 0.0 || x >= 1.0 {
        return [f64::from(x > 0.0), f64::from(x <= 0.0)];
    }
    let front = exp(a * log(x) + b * log1p(-x) + lgamma(a + b) - lgamma(a) - lgamma(b));
    let lower = |a: f64, b: f64, x: f64| {
        let term = |n: f64| {
            let m = (n / 2.0).floor();
            let over = if n % 2.0 == 0.0 { m * (b - m) } else { -(a + m) * (a + b + m) };
            (over * x / ((a + n - 1.0) * (a + n)), 1.0)
        };
        front / a * continued_fraction(1.0, term)
    };
    if x < (a + 1.0) / (a + b + 2.0) {
        let below = lower(a, b, x);
        [below, 1.0 - below]
    } else {
        let above = lower(b, a, 1.0 - x);
        [1.0 - above, above]
    }
}
