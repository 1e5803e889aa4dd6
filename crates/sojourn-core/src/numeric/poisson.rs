//! Poisson weights for uniformization.

/// The terms of a Poisson law that matter, from `first` on.
pub(crate) struct Weights {
    pub first: usize,
    pub weights: Vec<f64>,
}

/// Outside these terms, a Poisson law holds less than e^(−`deviations`²/2).
pub(crate) fn span(mean: f64, deviations: f64) -> (f64, f64) {
    let reach = deviations * mean.sqrt() + deviations * deviations / 2.0;
    ((mean - reach).max(0.0).floor(), (mean + reach).ceil())
}

impl Weights {
    /// Built from the mode outwards and then normalized, since e^(−mean) underflows past 745.
    pub(crate) fn new(mean: f64, deviations: f64) -> Self {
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
