//! The number present over a whole schedule: from an empty start, or cycle after cycle until it repeats.

use sojourn_math::error::{Error, Result};
use sojourn_model::limits;

use super::course::{Effort, Mass, Rates, advance};

/// What remains of the distance to the periodic distribution, summed over states, when the cycles end.
const SETTLED: f64 = 1e-10;

/// The distribution of the number present over one interval.
#[derive(Default)]
pub(super) struct Stretch {
    /// The distribution just before the interval's staff comes, and just before the next does.
    pub start: Mass,
    pub end: Mass,
    /// The mean number whom this interval's staff sends into overtime.
    pub overtime: f64,
    /// The time in each state: in all, and before and in the last stretch, in which a target reaches into the next staff.
    pub time: Mass,
    pub early: Mass,
    pub late: Mass,
    /// The distribution when that stretch begins.
    pub turn: Mass,
}

/// Steps the distribution through a schedule's intervals.
pub(super) struct Cycle<'a> {
    pub rates: &'a [Rates],
    pub step: f64,
    /// The staff after the horizon; `None` if the schedule repeats.
    pub after: Option<Rates>,
    pub target: f64,
}

impl Cycle<'_> {
    pub(super) fn next(&self, index: usize) -> &Rates {
        self.rates.get(index + 1).or(self.after.as_ref()).unwrap_or(&self.rates[0])
    }

    /// How many of `n` present go into overtime as this interval begins.
    fn sent_home(&self, index: usize, n: f64) -> f64 {
        let previous = &self.rates[(index + self.rates.len() - 1) % self.rates.len()];
        (n.min(previous.servers) - self.rates[index].servers).max(0.0)
    }

    async fn stretch(&self, index: usize, start: Mass, effort: &Effort<'_>) -> Result<Stretch> {
        let (rates, mut distribution) = (&self.rates[index], Mass::default());
        distribution.add(&start, &|n| n - self.sent_home(index, n as f64) as usize);
        let last = if self.next(index).servers != rates.servers && rates.arrival > 0.0 { self.target } else { 0.0 };
        let overtime = start.sum(&|n| self.sent_home(index, n));
        let (turn, early) = if last < self.step {
            advance(rates, &distribution, self.step - last, effort).await?
        } else {
            (distribution, Mass::default())
        };
        if last == 0.0 {
            return Ok(Stretch { start, end: turn, overtime, time: early.clone(), early, ..Stretch::default() });
        }
        let ((end, late), mut time) = (advance(rates, &turn, last, effort).await?, early.clone());
        time.add(&late, &|n| n);
        Ok(Stretch { start, end, overtime, time, early, late, turn })
    }

    pub(super) async fn follow(&self, effort: &Effort<'_>) -> Result<Vec<Stretch>> {
        let (count, mut stretches, mut kept) = (self.rates.len(), Vec::<Stretch>::new(), 0);
        let mut distribution =
            if self.after.is_some() { Mass { first: 0, shares: vec![1.0] } } else { self.averaged(effort).await? };
        for index in 0..count {
            stretches.push(self.stretch(index, distribution, effort).await?);
            distribution = stretches[index].end.clone();
            kept += 6 * stretches[index].time.shares.len();
            if kept as f64 > limits::BAND_ENTRIES {
                return Err(Error::too_large(
                    "model.schedule",
                    "The distributions of all intervals are more than memory holds. Use longer steps, or simulate it.",
                ));
            }
            effort.meter.reach(0.7 * index as f64 / count as f64);
        }
        // Rounding leaves this much change, and a cycle in which hardly anything happens changes little in any case.
        let floor = 2e-13 * (self.rates[0].service * self.step * count as f64).min(1.0);
        let mut changes: Vec<f64> = Vec::new();
        for index in (0..count).cycle().take_while(|_| self.after.is_none()) {
            let change = distribution.distance(&stretches[index].start);
            // Changes fall by this ratio in a cycle, or in as much of one as has been seen.
            let ratio = change / changes.get(index).or(changes.first()).unwrap_or(&change);
            if change <= floor || change < SETTLED * (1.0 - ratio) {
                break;
            }
            changes.resize(changes.len().max(index + 1), 0.0);
            changes[index] = change;
            stretches[index] = self.stretch(index, distribution, effort).await?;
            distribution = stretches[index].end.clone();
            effort.spend(200).await?;
        }
        Ok(stretches)
    }

    /// A first guess: the steady state under the mean rates, with the servers that go as one more way to leave.
    async fn averaged(&self, effort: &Effort<'_>) -> Result<Mass> {
        let last = &self.rates[self.rates.len() - 1];
        let peak = self.rates.iter().map(|rates| rates.servers).fold(0.0, f64::max);
        let flows = |n: f64| {
            let each = |(index, rates): (usize, &Rates)| {
                [rates.arrival, rates.leaving(n) + self.sent_home(index, n) / self.step]
            };
            self.rates.iter().enumerate().map(each).fold([0.0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]])
        };
        let (mut logs, mut highest, mut ratio) = (vec![0.0], 0.0, 0.0);
        while (logs.len() as f64) <= last.capacity && logs[logs.len() - 1] > highest + libm::log(effort.negligible) {
            let n = logs.len() as f64;
            let is_changing = n <= peak + 1.0 || last.patience > 0.0;
            effort.spend(if is_changing { 4 * self.rates.len() } else { 0 } + 1000).await?;
            if is_changing {
                let [coming, going] = flows(n);
                ratio = libm::log(coming / going);
            }
            logs.push(logs[logs.len() - 1] + ratio);
            highest = logs[logs.len() - 1].max(highest);
        }
        let first = logs.iter().position(|log| libm::exp(log - highest) > effort.negligible).unwrap_or(0);
        let mut shares: Vec<f64> = logs[first..].iter().map(|log| libm::exp(log - highest)).collect();
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        Ok(Mass { first, shares })
    }
}
