//! Confidence intervals for a smooth function of sums, by the jackknife over batches.

use crate::numeric::square;

/// A statistic, with the spread of its batches.
pub(super) struct Spread {
    pub value: f64,
    pub standard_error: f64,
    /// Of the batches' pseudo-values.
    skewness: f64,
    batches: usize,
}

impl Spread {
    /// Evaluates `statistic` on the totals of `rows`, and again with each row left out.
    pub(super) fn of<const N: usize>(rows: &[[f64; N]], statistic: impl Fn([f64; N]) -> f64) -> Self {
        let total = rows.iter().fold([0.0; N], |total, row| std::array::from_fn(|i| total[i] + row[i]));
        let without = rows.iter().map(|row| statistic(std::array::from_fn(|i| total[i] - row[i])));
        Self::around(statistic(total), without.collect())
    }

    /// From a statistic, and its values with each batch left out.
    pub(super) fn around(value: f64, without: Vec<f64>) -> Self {
        let count = without.len() as f64;
        // Relative to the value, so that cubes of very large or small figures stay in range.
        let scale = if value == 0.0 { 1.0 } else { value.abs() };
        let pulls: Vec<f64> = without.iter().map(|without| (value - without) / scale).collect();
        let mean = pulls.iter().sum::<f64>() / count;
        let variance = pulls.iter().map(|pull| square(pull - mean)).sum::<f64>() / count;
        let third = pulls.iter().map(|pull| square(pull - mean) * (pull - mean)).sum::<f64>() / count;
        let skewness = if variance > 1e-30 { third / (variance * variance.sqrt()) } else { 0.0 };
        Self { value, standard_error: scale * ((count - 1.0) * variance).sqrt(), skewness, batches: without.len() }
    }

    /// Student's half-width for the critical value `t`, widened for skewed batches.
    ///
    /// A queue's long excursions skew its batch means, and a run that met few of them has both a low mean
    /// and a narrow interval. The second-order Edgeworth term for a two-sided interval makes up for that.
    pub(super) fn half_width(&self, t: f64) -> f64 {
        let widening = square(self.skewness) * (square(square(t)) + 2.0 * square(t) - 3.0) / 18.0;
        t * self.standard_error * (1.0 + widening / self.batches as f64)
    }
}
