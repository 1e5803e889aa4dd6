//! Poisson probabilities, for uniformization and for counts of arrivals.

/// The terms of a Poisson distribution that matter, from `first` on.
pub struct Weights {
    pub first: usize,
    pub weights: Vec<f64>,
}

/// Outside these terms, a Poisson distribution holds less than e^(−`deviations`²/2).
pub fn span(mean: f64, deviations: f64) -> (f64, f64) {
    let reach = deviations * mean.sqrt() + deviations * deviations / 2.0;
    ((mean - reach).max(0.0).floor(), (mean + reach).ceil())
}

impl Weights {
    /// Built from the mode outwards and then normalized, since e^(−mean) underflows past 745.
    pub fn new(mean: f64, deviations: f64) -> Self {
        let (first, last) = span(mean, deviations);
        let (first, last, mode) = (first as usize, last as usize, mean as usize);
        let mut weights = vec![0.0; last - first + 1];
        weights[mode - first] = 1.0;
        for j in mode..last {
            weights[j + 1 - first] = weights[j - first] * mean / (j + 1) as f64;
        }
        for j in (first..mode).rev() {
            weights[j - first] = weights[j + 1 - first] * (j + 1) as f64 / mean;
        }
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        Self { first, weights }
    }
}

/// Adds `weight` times each Poisson probability to `sums`, as far as they go.
pub fn add_to(sums: &mut [f64], mean: f64, weight: f64) {
    let Some(last) = sums.len().checked_sub(1) else { return };
    let mode = (mean as usize).min(last);
    let peak = weight * super::special::poisson_term(mode as f64, mean);
    let (mut term, mut j) = (peak, mode);
    while j <= last && term > 1e-305 {
        sums[j] += term;
        j += 1;
        term *= mean / j as f64;
    }
    (term, j) = (peak, mode);
    while j > 0 && term > 1e-305 {
        term *= j as f64 / mean;
        j -= 1;
        sums[j] += term;
    }
}
