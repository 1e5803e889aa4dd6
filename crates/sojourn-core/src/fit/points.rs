//! The sample in rising order, with equal values taken together.

/// Past so many values, iterative fits work on bins and streams on stretches of the sample.
pub(super) const IN_FULL: usize = 50_000;

/// One distinct value of the sample, with its weight.
#[derive(Clone, Copy)]
pub struct Point {
    pub value: f64,
    /// The value over the mean, and the logarithm of that.
    pub ratio: f64,
    pub log: f64,
    /// How many values it stands for, and how many lie below.
    pub weight: f64,
    pub below: f64,
}

/// A zero has no likelihood under most distributions, so here it is half the least value above it.
pub struct Points {
    pub all: Vec<Point>,
    pub count: f64,
    pub mean: f64,
    pub zero: f64,
}

impl Points {
    /// Also gives the mid-rank of each value.
    pub(super) fn of(values: &[f64]) -> (Self, Vec<f64>) {
        let order = rising(values);
        let least = order.iter().map(|entry| f64::from_bits(entry.0)).find(|value| *value > 0.0).unwrap_or(0.0);
        let (zero, count) = (least / 2.0, values.len() as f64);
        let mean = values.iter().map(|&value| if value > 0.0 { value } else { zero }).sum::<f64>() / count;
        let (mut all, mut ranks, mut below) = (Vec::new(), vec![0.0; values.len()], 0.0);
        for equals in order.chunk_by(|a, b| a.0 == b.0) {
            let (value, weight) =
                (if equals[0].0 > 0 { f64::from_bits(equals[0].0) } else { zero }, equals.len() as f64);
            all.push(Point { value, ratio: value / mean, log: libm::log(value / mean), weight, below });
            equals.iter().for_each(|entry| ranks[entry.1 as usize] = below + weight / 2.0);
            below += weight;
        }
        (Self { all, count, mean, zero }, ranks)
    }

    /// Bins of equal width in the logarithm. Each keeps the mean of its values and of their logarithms.
    pub(super) fn binned(&self, bins: f64) -> Vec<Point> {
        let (first, last) = (self.all[0].log, self.all[self.all.len() - 1].log);
        let scale = bins / (last - first);
        let merged = |members: &[Point]| {
            let weight = members.iter().map(|point| point.weight).sum();
            let [ratio, log] = [mean_of(members, &|point| point.ratio), mean_of(members, &|point| point.log)];
            Point { value: ratio * self.mean, ratio, log, weight, below: members[0].below }
        };
        self.all
            .chunk_by(|a, b| ((a.log - first) * scale) as u32 == ((b.log - first) * scale) as u32)
            .map(merged)
            .collect()
    }

    pub fn quantile(&self, level: f64) -> f64 {
        self.all[self.all.partition_point(|point| point.below < level * self.count).saturating_sub(1)].value
    }

    /// Halfway from a quantile to the next value, which is where rounding divides the two.
    pub fn divide(&self, level: f64) -> f64 {
        let own = self.quantile(level);
        self.all.get(self.all.partition_point(|point| point.value <= own)).map_or(own, |next| own.midpoint(next.value))
    }

    /// The share of the values above this one.
    pub fn exceeds(&self, value: f64) -> f64 {
        let next = self.all.get(self.all.partition_point(|point| point.value <= value));
        next.map_or(0.0, |point| 1.0 - point.below / self.count)
    }

    /// The value that repeats most, and its share, which is 0 if none repeats.
    pub fn commonest(&self) -> (f64, f64) {
        let most =
            self.all.iter().fold(&self.all[0], |most, point| if point.weight > most.weight { point } else { most });
        (most.value, if most.weight > 1.0 { most.weight / self.count } else { 0.0 })
    }
}

pub(super) fn mean_of(points: &[Point], function: &dyn Fn(&Point) -> f64) -> f64 {
    let (mut sum, mut weight) = (0.0, 0.0);
    for point in points {
        (sum, weight) = (sum + point.weight * function(point), weight + point.weight);
    }
    sum / weight
}

/// The bits and the place of each value, least first. Floats from 0 up are in the order of their bits.
fn rising(values: &[f64]) -> Vec<(u64, u32)> {
    let mut entries: Vec<(u64, u32)> =
        values.iter().zip(0..).map(|(value, place)| (value.abs().to_bits(), place)).collect();
    entries.sort_unstable_by_key(|entry| entry.0);
    entries
}
