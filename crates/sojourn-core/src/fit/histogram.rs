//! Values that are known only by the bucket that each lies in.

use serde_json::Value;
use sojourn_math::distribution::Distribution;
use sojourn_math::error::{Error, Result};
use sojourn_math::numeric::square;
use sojourn_model::limits;
use sojourn_model::scenario::lone_distribution;

use super::{Goodness, Summary};

/// So many values stand for all, where a method needs a sample.
const SPREAD: f64 = 20_000.0;
/// Finer buckets lose nothing that a better fit could win back.
const MOST_REFINED: usize = 200;

/// Bucket edges and counts.
#[derive(Clone)]
pub(super) struct Histogram {
    edges: Vec<f64>,
    counts: Vec<f64>,
    /// Whether the last bucket goes on past its edge.
    is_open: bool,
    total: f64,
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().into_iter().flatten().filter_map(Value::as_f64).collect()
}

/// A sample for what the reader says of a table of counts, and its buckets if it has any.
pub(super) fn unpacked(table: &Value) -> Result<(Vec<f64>, Option<Histogram>)> {
    let (edges, counts) = (numbers(&table["edges"]), numbers(&table["counts"]));
    let total: f64 = counts.iter().sum();
    if edges.len() == counts.len() + 1 {
        let histogram = Histogram { edges, counts, is_open: table["is_open"] == true, total };
        return Ok((histogram.spread(), Some(histogram)));
    }
    if total > limits::FITTED as f64 {
        return Err(Error::too_large("", format!("A fit takes at most {:e} values.", limits::FITTED as f64)));
    }
    let repeated = |(value, count): (f64, f64)| std::iter::repeat_n(value, count as usize);
    Ok((numbers(&table["values"]).into_iter().zip(counts).flat_map(repeated).collect(), None))
}

impl Histogram {
    fn buckets(&self) -> impl Iterator<Item = (&[f64], f64)> {
        self.edges.windows(2).zip(self.counts.iter().copied())
    }

    /// Evenly spaced quantiles, if the values lay evenly within each bucket.
    fn spread(&self) -> Vec<f64> {
        let (size, mut below, mut values) = (self.total.min(SPREAD), 0.0, Vec::new());
        for (ends, count) in self.buckets() {
            let rank = |values: &Vec<f64>| (values.len() as f64 + 0.5) / size * self.total;
            while rank(&values) < below + count {
                values.push(ends[0] + (ends[1] - ends[0]) * (rank(&values) - below) / count);
            }
            below += count;
        }
        values
    }

    /// The mean is that of the buckets' middles, and its interval takes in any places within them.
    pub(super) fn correct(&self, summary: &mut Summary) {
        let mean_of = |figure: &dyn Fn(f64, f64) -> f64| {
            self.buckets()
                .map(|(ends, count)| count * figure(ends[0].midpoint(ends[1]), ends[1] - ends[0]))
                .sum::<f64>()
                / self.total
        };
        let mean = mean_of(&|middle, _| middle);
        let deviation = mean_of(&|middle, width| square(middle - mean) + square(width) / 12.0).sqrt();
        let filled = || self.buckets().filter(|own| own.1 > 0.0);
        summary.ends = [filled().next().map_or(0.0, |own| own.0[0]), filled().last().map_or(0.0, |own| own.0[1])];
        summary.mean_half_width = mean_of(&|_, width| width / 2.0) + 1.96 * deviation / self.total.sqrt();
        (summary.count, summary.mean, summary.cv) = (self.total as u64, mean, deviation / mean);
    }

    /// The tests compare at the edges alone, since nothing is known between them.
    pub(super) fn goodness(&self, distribution: &Distribution) -> Goodness {
        let mut tails = Vec::from_iter(
            self.edges.iter().map(|&edge| if edge > 0.0 { distribution.tails(edge) } else { [0.0, 1.0] }),
        );
        if self.is_open {
            tails[self.counts.len()] = [1.0, 0.0];
        }
        let outside = tails[0][0] + tails[self.counts.len()][1];
        let (mut sums, mut below) =
            (Goodness { ks: tails[0][0], chi2: self.total * outside, ..Goodness::default() }, 0.0);
        for (pair, &count) in tails.windows(2).zip(&self.counts) {
            let probability =
                if pair[1][0] < 0.5 { pair[1][0] - pair[0][0] } else { pair[0][1] - pair[1][1] }.max(1e-100);
            below += count;
            let (distance, [cdf, tail]) = ((pair[1][0] - below / self.total).abs(), pair[1]);
            sums.log_likelihood += count * libm::log(probability);
            sums.ks = sums.ks.max(distance);
            sums.cvm += self.total * square(distance) * probability;
            sums.ad +=
                if cdf * tail > 1e-100 { self.total * square(distance) * probability / (cdf * tail) } else { 0.0 };
            sums.chi2 += square(count - self.total * probability) / (self.total * probability);
        }
        sums
    }

    /// Moves the parameters to the greatest likelihood of the counts, by a compass search on their logarithms.
    pub(super) fn refined(&self, mut written: Value) -> Value {
        let likelihood = |written: &Value| {
            lone_distribution(written)
                .map_or(f64::NEG_INFINITY, |distribution| self.goodness(&distribution).log_likelihood)
        };
        let (mut best, mut stride) = (likelihood(&written), 0.1);
        for _ in (0..300).take_while(|_| self.counts.len() <= MOST_REFINED) {
            let before = best;
            for (field, way) in
                ["mean", "cv", "shape", "shift"].into_iter().flat_map(|field| [(field, 1.0), (field, -1.0)])
            {
                let Some(value) = written[field].as_f64() else { continue };
                let mut tried = written.clone();
                tried[field] = (value * libm::exp(way * stride)).into();
                if let Some(found) = Some(likelihood(&tried)).filter(|found| *found > best) {
                    (written, best) = (tried, found);
                }
            }
            stride /= if best > before { 1.0 } else { 2.0 };
            if stride < 1e-5 {
                break;
            }
        }
        written
    }
}
