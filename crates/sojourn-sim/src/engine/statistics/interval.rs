//! Confidence intervals for a smooth function of sums, by the jackknife over batches.

use sojourn_math::numeric::matrix::dot;
use sojourn_math::numeric::square;

/// A statistic, with the spread of its batches.
pub(super) struct Spread {
    pub value: f64,
    pub standard_error: f64,
    /// Of the batches' pseudo-values.
    skewness: f64,
    batches: usize,
}

/// A statistic of the totals of `rows`, and its values with each row left out.
fn jackknife<const N: usize>(rows: &[[f64; N]], statistic: impl Fn([f64; N]) -> f64) -> (f64, Vec<f64>) {
    let total = rows.iter().fold([0.0; N], |total, row| std::array::from_fn(|i| total[i] + row[i]));
    (statistic(total), rows.iter().map(|row| statistic(std::array::from_fn(|i| total[i] - row[i]))).collect())
}

impl Spread {
    pub(super) fn of<const N: usize>(rows: &[[f64; N]], statistic: impl Fn([f64; N]) -> f64) -> Self {
        let (value, without) = jackknife(rows, statistic);
        Self::around(value, without)
    }

    /// A ratio, less the part of its error that follows that of a `control`: another ratio, whose true value is `known`.
    ///
    /// The slope comes from the same batches. That adds to the variance, as in any regression.
    pub(super) fn controlled(rows: &[[f64; 2]], control: &[[f64; 2]], known: f64) -> Self {
        let [(y, ys), (x, xs)] = [rows, control].map(|rows| jackknife(rows, |[over, under]| over / under));
        let count = rows.len() as f64;
        let centred = |all: &[f64]| all.iter().map(|one| one - all.iter().sum::<f64>() / count).collect::<Vec<_>>();
        let (dy, dx) = (centred(&ys), centred(&xs));
        let slope = dot(&dx, &dy) / dot(&dx, &dx);
        let corrected = |y: f64, x: f64| y - slope * (x - known);
        let spread = Self::around(corrected(y, x), ys.iter().zip(&xs).map(|(&y, &x)| corrected(y, x)).collect());
        let leverage = square(x - known) / (square(count - 1.0) * dot(&dx, &dx));
        let widening = ((count - 1.0) / (count - 2.0) * (1.0 + leverage)).sqrt();
        Self { standard_error: spread.standard_error * widening, ..spread }
    }

    /// From a statistic, and its values with each batch left out.
    pub(super) fn around(value: f64, without: Vec<f64>) -> Self {
        let count = without.len() as f64;
        // Relative to the value, so that cubes of very large or small metrics stay in range.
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
