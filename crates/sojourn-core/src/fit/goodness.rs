//! How near a distribution lies to the sample. There are no p-values: their tables take known parameters and independent values.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::square;

use super::points::{IN_FULL, Point};
use super::{LogDensity, Points};

/// The log-likelihood, and the Kolmogorov-Smirnov, Cramér-von Mises, Anderson-Darling and χ² statistics.
#[derive(Clone, Copy, Default)]
pub struct Goodness {
    pub log_likelihood: f64,
    /// Kolmogorov and Smirnov, Cramér and von Mises, Anderson and Darling, and Pearson.
    pub ks: f64,
    pub cvm: f64,
    pub ad: f64,
    pub chi2: f64,
}

/// The cdf, and the logarithms of the cdf, the tail and the density.
type Reading = [f64; 4];

impl Goodness {
    /// The log-likelihood is that of the values over their mean.
    pub(super) async fn of(
        distribution: &Distribution,
        log_density: &LogDensity,
        points: &Points,
        meter: &Meter,
    ) -> Result<Self> {
        let read = |point: &Point| -> Reading {
            let tails = distribution.tails(point.value);
            let [below, above] = tails.map(|tail| if tail > 1e-299 { libm::log(tail) } else { -690.0 });
            [tails[0], below, above, log_density(point.ratio, point.log)]
        };
        let (count, mut sums) = (points.count, Self::default());
        let mut bins = vec![0.0; (count as usize / 10).min(50)];
        // Between close neighbours of a long sample, a straight line is the distribution to all the digits that matter.
        let stride = if points.all.len() > IN_FULL { 32 } else { 1 };
        for stretch in points.all.chunks(32 * 64) {
            meter.spend(stretch.len() * (10 + 60 / stride)).await?;
            for run in stretch.chunks(stride) {
                let (first, last) = (&run[0], &run[run.len() - 1]);
                let from = read(first);
                let to = if run.len() > 1 { read(last) } else { from };
                let is_straight = (1..4).all(|part| (to[part] - from[part]).abs() < 0.005);
                for point in run {
                    let along =
                        if run.len() > 1 { (point.value - first.value) / (last.value - first.value) } else { 0.0 };
                    let between = |part: usize| from[part] + along * (to[part] - from[part]);
                    let reading =
                        if is_straight { [between(0), between(1), between(2), between(3)] } else { read(point) };
                    sums.add(point, reading, count);
                    let bin = ((reading[0] * bins.len() as f64) as usize).min(bins.len() - 1);
                    bins[bin] += point.weight;
                }
            }
        }
        let expected = count / bins.len() as f64;
        let chi2 = bins.iter().map(|found| square(found - expected) / expected).sum();
        Ok(Self { cvm: sums.cvm + (12.0 * count).recip(), ad: sums.ad - count, chi2, ..sums })
    }

    /// Equal values have neighbouring ranks, over which the sums have closed forms.
    #[inline(always)]
    fn add(
        &mut self,
        &Point { weight, below, .. }: &Point,
        [cdf, log_cdf, log_tail, log_density]: Reading,
        count: f64,
    ) {
        let middle = (below + weight / 2.0) / count;
        let distance = (cdf - middle).abs() + weight / (2.0 * count);
        self.log_likelihood += weight * log_density;
        self.ks = if distance > self.ks { distance } else { self.ks };
        self.cvm += weight * (square(cdf - middle) + (weight * weight - 1.0) / (12.0 * count * count));
        self.ad -= 2.0 * weight * (middle * log_cdf + (1.0 - middle) * log_tail);
    }

    pub(super) fn is_sound(&self) -> bool {
        [self.log_likelihood, self.ks, self.cvm, self.ad, self.chi2].iter().all(|figure| figure.is_finite())
    }
}
