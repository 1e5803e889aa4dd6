//! What the values say before any distribution is tried: their size, their memory and their drift.

use sojourn_math::numeric::square;
use sojourn_math::numeric::student::critical_value;

const BATCHES: usize = 20;
/// What probability passes one time in a hundred, as the ratio of variances between four runs of five means and within them.
const DRIFT: f64 = 5.29;

/// The moments, autocorrelation and drift of a sample.
pub struct Summary {
    pub count: u64,
    pub mean: f64,
    pub cv: f64,
    pub ends: [f64; 2],
    pub zeros: usize,
    /// Of the values, and of their mid-ranks.
    pub lag1: [f64; 2],
    pub is_correlated: bool,
    pub mean_half_width: f64,
    /// Empty below 100 values.
    pub batch_means: Vec<f64>,
    pub drifts: Option<bool>,
    pub hurst: Option<f64>,
    pub hours: Option<Hours>,
}

/// The arrivals by the hour of the day, over the whole days of a log.
pub struct Hours {
    pub means: Vec<f64>,
    /// Whether the hours differ by more than the days do at random, and by enough to matter.
    pub differ: bool,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| square(value - centre)).sum::<f64>() / (values.len() - 1) as f64
}

fn block_means(values: &[f64], length: usize) -> Vec<f64> {
    values.chunks_exact(length).map(mean).collect()
}

/// The variance between the means of runs of this length, over that within them.
fn variance_ratio(values: &[f64], length: usize) -> f64 {
    let within: Vec<f64> = values.chunks_exact(length).map(variance).collect();
    length as f64 * variance(&block_means(values, length)) / mean(&within)
}

/// At the lags from 1 to `most`.
pub fn autocorrelation(values: &[f64], most: usize) -> Vec<f64> {
    let centre = mean(values);
    let at = |lag: usize| values[lag..].iter().zip(values).map(|(a, b)| (a - centre) * (b - centre)).sum::<f64>();
    let whole = at(0);
    (1..=most).map(|lag| at(lag) / whole).collect()
}

impl Summary {
    /// `day` has the time of day of the first arrival and the length of a day, if the values are gaps on a clock.
    pub(super) fn of(values: &[f64], ranks: &[f64], day: Option<[f64; 2]>) -> Self {
        let (count, centre, spread) = (values.len(), mean(values), variance(values));
        let mut batch_means = if count < 100 { Vec::new() } else { block_means(values, count / BATCHES) };
        batch_means.truncate(BATCHES);
        let basis = if count < 100 { values } else { &batch_means };
        let ends = values.iter().fold([f64::INFINITY, 0.0], |[least, most], &value| {
            [if value < least { value } else { least }, if value > most { value } else { most }]
        });
        let mut summary = Self {
            count: count as u64,
            mean: centre,
            cv: spread.sqrt() / centre,
            ends,
            zeros: values.iter().filter(|value| **value == 0.0).count(),
            lag1: [f64::NAN; 2],
            is_correlated: false,
            mean_half_width: critical_value(0.95, basis.len() - 1) * (variance(basis) / basis.len() as f64).sqrt(),
            drifts: (count >= 100).then_some(false),
            batch_means,
            hurst: None,
            hours: None,
        };
        if summary.is_constant() {
            return Self { cv: 0.0, mean_half_width: 0.0, ..summary };
        }
        summary.lag1 = [values, ranks].map(|values| autocorrelation(values, 1)[0]);
        summary.is_correlated = summary.lag1.iter().any(|lag1| lag1.abs() > summary.probability_correlation());
        summary.drifts = summary.drifts.map(|_| variance_ratio(&summary.batch_means, BATCHES / 4) > DRIFT);
        Self { hurst: hurst(values), hours: day.and_then(|day| hours(values, day)), ..summary }
    }

    /// Drops all that rests on the order of the values.
    pub(super) fn forget_order(&mut self) {
        self.mean_half_width =
            critical_value(0.95, self.count as usize - 1) * self.cv * self.mean / (self.count as f64).sqrt();
        (self.lag1, self.is_correlated, self.drifts, self.hurst) = ([f64::NAN; 2], false, None, None);
        self.batch_means.clear();
    }

    pub fn is_constant(&self) -> bool {
        self.ends[1] - self.ends[0] <= 1e-9 * self.mean
    }

    /// The value as it was written, which a mean would round.
    pub(super) fn median_of_constant(&self) -> f64 {
        self.ends[0].midpoint(self.ends[1])
    }

    /// A correlation up to this is probability, or too weak to matter.
    pub fn probability_correlation(&self) -> f64 {
        (3.0 / (self.count as f64).sqrt()).max(0.05)
    }
}

/// From how slowly the variance of the means of blocks falls with their length.
fn hurst(values: &[f64]) -> Option<f64> {
    let (mut means, mut logs) = (block_means(values, 8), Vec::new());
    while means.len() >= 16 {
        logs.push(libm::log2(variance(&means)));
        means = block_means(&means, 2);
    }
    let middle = (logs.len() as f64 - 1.0) / 2.0;
    let places = || (0..logs.len()).map(|place| place as f64 - middle);
    let slope = places().zip(&logs).map(|(place, log)| place * log).sum::<f64>() / places().map(square).sum::<f64>();
    Some(1.0 + slope / 2.0).filter(|hurst| values.len() >= 512 && hurst.is_finite())
}

fn hours(gaps: &[f64], [first, day]: [f64; 2]) -> Option<Hours> {
    /// Probability passes this ratio about one time in a thousand, from three days on.
    const DIFFER: f64 = 3.0;
    let days = Some((gaps.iter().sum::<f64>() / day).floor()).filter(|days| (3.0..=40_000.0).contains(days))? as usize;
    let (mut counts, mut time) = (vec![0.0; 24 * days], 0.0);
    for gap in gaps {
        let (hour, date) = (((first + time) / day * 24.0) as usize % 24, (time / day) as usize);
        if date < days {
            counts[hour * days + date] += 1.0;
        }
        time += gap;
    }
    let means = block_means(&counts, days);
    let is_peaked = means.iter().any(|hour| *hour > 1.25 * mean(&means));
    Some(Hours { differ: is_peaked && variance_ratio(&counts, days) > DIFFER, means })
}
