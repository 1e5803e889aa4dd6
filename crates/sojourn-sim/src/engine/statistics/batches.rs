//! Estimates from the batches of a run.

use sojourn_math::numeric::{square, student};
use sojourn_model::report::text::{numeral, rounded};
use sojourn_model::report::{Concern, Estimate, Solution};

use super::histogram::Bins;
use super::interval::Spread;
use super::tally::{Batch, Delay, Sums, Tally, threshold};

/// The batches of a run, from which estimates and confidence intervals come.
pub struct Batches {
    batches: Vec<Batch>,
    confidence: f64,
    /// Student's critical value for this many batches.
    t: f64,
    /// How many independent observations the run is worth.
    worth: f64,
    /// The same, but at most one in two mean stays or in a batch. A number present that drifts with a schedule swells `worth`.
    turnovers: f64,
    times: Vec<f64>,
    bins: Option<[Bins; 2]>,
    /// The same run for each class.
    pub parts: Vec<Batches>,
}

/// A control variate: the mean number of busy servers, whose true value is known. A run that was busier had longer queues.
pub struct BusyServers {
    /// By batch, the busy time and the time.
    rows: Vec<[f64; 2]>,
    known: f64,
}

impl BusyServers {
    /// From each station's batches and its true mean number of busy servers.
    pub fn of<'a>(stations: impl IntoIterator<Item = (&'a Batches, f64)>) -> Option<Self> {
        let each = |(run, known): (&Batches, f64)| Self {
            rows: run.rows(|batch| [batch.sums.busy_time, batch.sums.time]),
            known,
        };
        stations.into_iter().map(each).reduce(|mut all, one| {
            all.rows.iter_mut().zip(&one.rows).for_each(|(sum, row)| sum[0] += row[0]);
            Self { known: all.known + one.known, ..all }
        })
    }
}

/// With this many independent observations, each of 32 batches outlasts the queue's memory some 16 times.
const TRUSTWORTHY_WORTH: f64 = 500.0;
/// The most of the time spent present that may belong to stays which the run did not see whole.
const STUCK: f64 = 0.02;

impl Batches {
    pub fn new(confidence: f64) -> Self {
        Self {
            batches: Vec::new(),
            confidence,
            t: f64::INFINITY,
            worth: 0.0,
            turnovers: 0.0,
            times: Vec::new(),
            bins: None,
            parts: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.batches.len()
    }

    pub fn push(&mut self, batch: Batch, tally: &Tally) {
        self.add(batch, tally);
        self.reassess(self.critical_value());
    }

    /// Ends a run whose batches were only added. They share the critical value of the `whole`.
    pub fn assess_as(&mut self, whole: &Self) {
        self.reassess(whole.t);
    }

    pub fn add(&mut self, mut batch: Batch, tally: &Tally) {
        self.parts.resize_with(tally.parts.len(), || Self::new(self.confidence));
        for ((batches, own), part) in self.parts.iter_mut().zip(batch.parts.drain(..)).zip(&tally.parts) {
            batches.add(own, &part.tally);
        }
        self.batches.push(batch);
        self.times.clone_from(&tally.times);
        self.bins.clone_from(&tally.bins);
    }

    pub fn merge_pairs(&mut self) {
        self.merge();
        self.reassess(self.critical_value());
    }

    fn critical_value(&self) -> f64 {
        student::critical_value(self.confidence, self.len().max(2) - 1)
    }

    fn merge(&mut self) {
        self.parts.iter_mut().for_each(Self::merge);
        self.batches = self.batches.chunks(2).map(|pair| pair[0].merged(&pair[1])).collect();
    }

    /// A metric's own variance over that of its estimate is the number of independent observations behind
    /// it. The run is worth the least of these for the number present and the sojourn.
    fn reassess(&mut self, t: f64) {
        self.parts.iter_mut().for_each(|part| part.reassess(t));
        self.t = t;
        let worth = |variance: f64, mean: Spread| {
            if variance <= 1e-11 * square(mean.value) { f64::INFINITY } else { variance / square(mean.standard_error) }
        };
        let present = Spread::of(&self.rows(|batch| [batch.sums.present_time, batch.sums.time]), quotient);
        let squares = self.batches.iter().flat_map(|batch| {
            (batch.fewest..).zip(&batch.time_with).map(|(n, time)| time * square(n as f64 - present.value))
        });
        let present_variance = squares.sum::<f64>() / self.total(|sums| sums.time);
        let left = self.total(Sums::left);
        let sojourn = Spread::of(&self.rows(|batch| [batch.sums.sojourns, batch.sums.left()]), quotient);
        let sojourn_variance = self.total(|sums| sums.sojourn_squares) / left - square(sojourn.value);
        let turnovers = self.total(|sums| sums.time) / (2.0 * sojourn.value);
        self.worth = worth(present_variance, present).min(worth(sojourn_variance, sojourn)).min(left).max(1.0);
        self.turnovers = turnovers.max(self.batches.len() as f64).min(self.worth).max(1.0);
    }

    /// How many times longer the run must be for its intervals to hold, if it is too short.
    pub fn shortfall(&self) -> Option<f64> {
        (self.worth < TRUSTWORTHY_WORTH).then(|| TRUSTWORTHY_WORTH / self.worth)
    }

    /// The same where some are passed over for longer than the run lasts. Their stays are then missing from the
    /// delays, however narrow the intervals, and only Little's law tells.
    pub fn stuck(&self) -> f64 {
        let (present, finished) = (self.total(|sums| sums.present_time), self.total(|sums| sums.sojourns));
        if self.total(Sums::left) > 1000.0 && present > 0.0 {
            ((present - finished).abs() / present / STUCK).min(1e3)
        } else {
            0.0
        }
    }

    /// Warns if the run is too short, by its own batches or by `known` times. It counted `length` of `what`.
    pub fn warn_if_short(&self, known: f64, length: f64, what: &str, solution: &mut Solution) {
        Self::warn_of(self.shortfall().unwrap_or(0.0).max(known), length, what, solution);
    }

    /// The same for a run that must be `shortfall` times as long.
    pub fn warn_of(shortfall: f64, length: f64, what: &str, solution: &mut Solution) {
        if shortfall > 1.0 {
            // A run that counted nobody cannot tell how many it takes.
            let enough = Some(rounded(3.0 * shortfall * length, 1)).filter(|count| count.is_finite() && *count > 0.0);
            let text = format!(
                "The run is too short to trust: its metrics may be off by more than their confidence intervals say.{}",
                enough.map_or(String::new(), |count| format!(" It takes {} {what} or more.", numeral(count))),
            );
            solution.warn(Concern::ShortRun, text);
            solution.shortfall = solution.shortfall.max(shortfall);
        }
    }

    pub fn total(&self, pick: impl Fn(&Sums) -> f64) -> f64 {
        self.batches.iter().map(|batch| pick(&batch.sums)).sum()
    }

    fn rows<const N: usize>(&self, pick: impl Fn(&Batch) -> [f64; N]) -> Vec<[f64; N]> {
        self.batches.iter().map(pick).collect()
    }

    /// A function of sums. Its first sum tells in which batches there was anything to see.
    pub fn estimate<const N: usize>(
        &self,
        pick: impl Fn(&Sums) -> [f64; N],
        statistic: impl Fn([f64; N]) -> f64,
    ) -> Estimate {
        self.estimate_rows(&self.rows(|batch| pick(&batch.sums)), statistic)
    }

    fn estimate_rows<const N: usize>(&self, rows: &[[f64; N]], statistic: impl Fn([f64; N]) -> f64) -> Estimate {
        let spread = Spread::of(rows, statistic);
        let seen = rows.iter().filter(|row| row[0] > 0.0).count();
        // What few batches saw is as uncertain as a Poisson count of that many, whatever their spread.
        let is_rare = seen > 0 && 3 * seen < rows.len();
        let poisson =
            if is_rare { spread.value * (self.t * (seen as f64).sqrt() + self.t + 0.5) / seen as f64 } else { 0.0 };
        let half_width = spread.half_width(self.t);
        let half_width = if half_width.is_nan() { f64::INFINITY } else { half_width.max(poisson) };
        Estimate { value: spread.value, half_width }
    }

    pub fn ratio(&self, pick: impl Fn(&Sums) -> [f64; 2]) -> Estimate {
        self.estimate(pick, quotient)
    }

    /// The same, made more precise by a control variate if the run is long enough for a regression on it.
    pub fn controlled(&self, control: Option<&BusyServers>, pick: impl Fn(&Sums) -> [f64; 2]) -> Estimate {
        let (rows, plain) = (self.rows(|batch| pick(&batch.sums)), self.ratio(&pick));
        let is_fit = |control: &&BusyServers| control.rows.len() == rows.len() && plain.half_width < 0.1 * plain.value;
        let corrected = control.filter(is_fit).map(|control| Spread::controlled(&rows, &control.rows, control.known));
        let estimate = |spread: Spread| Estimate { value: spread.value, half_width: spread.half_width(self.t) };
        corrected.map(estimate).filter(|found| found.half_width < 2.0 * plain.half_width).unwrap_or(plain)
    }

    /// The most that the share of something never seen can be. Events come in clusters, so the bound
    /// counts independent observations and not customers.
    pub fn unseen_bound(&self) -> f64 {
        (-libm::log1p(-self.confidence) / self.turnovers).min(1.0)
    }

    /// If nothing of a metric was seen, it gets a bound: the most that can have been missed, times the
    /// `typical` size of what was.
    pub fn or_unseen(&self, typical: f64, estimate: Estimate) -> Estimate {
        if estimate.value == 0.0 {
            Estimate { value: 0.0, half_width: self.unseen_bound() * typical }
        } else {
            estimate
        }
    }

    pub fn share(&self, pick: impl Fn(&Sums) -> [f64; 2]) -> Estimate {
        self.share_of_rows(self.rows(|batch| pick(&batch.sums)))
    }

    /// A part of a whole. Near 1 it is the rest that is rare, so the interval is the rest's.
    fn share_of_rows(&self, mut rows: Vec<[f64; 2]>) -> Estimate {
        let value = rows.iter().map(|row| row[0]).sum::<f64>() / rows.iter().map(|row| row[1]).sum::<f64>();
        if value > 0.5 {
            rows.iter_mut().for_each(|row| row[0] = row[1] - row[0]);
        }
        let lesser = self.estimate_rows(&rows, quotient);
        let half_width = if lesser.value <= 0.0 { self.unseen_bound() } else { lesser.half_width.min(1.0) };
        Estimate { value, half_width }
    }

    /// How fast a queue grew, in half-widths of that pace. A stable queue's gains cancel, so it stays far below 1.
    pub fn growth(&self) -> f64 {
        self.excess(|sums| [sums.admitted, sums.left() + sums.lost])
    }

    /// The same for any who come and go.
    pub fn excess(&self, pick: fn(&Sums) -> [f64; 2]) -> f64 {
        let pace =
            self.estimate(|sums| [pick(sums)[0], pick(sums)[1], sums.time], |[came, left, time]| (came - left) / time);
        let gained = self.total(|sums| pick(sums)[0] - pick(sums)[1]);
        if gained < 10.0 { 0.0 } else { pace.value / pace.half_width }
    }

    /// One more than the greatest number present.
    pub fn states_seen(&self) -> usize {
        self.batches.iter().map(Batch::end).max().unwrap_or(0)
    }

    pub fn time_with(&self, present: usize) -> Estimate {
        self.share_of_rows(self.rows(|batch| [batch.time_with(present), batch.sums.time]))
    }

    pub fn time_with_more_than(&self, present: usize) -> Estimate {
        self.share_of_rows(self.rows(|batch| {
            let skipped = present.saturating_add(1).saturating_sub(batch.fewest);
            [batch.time_with.iter().skip(skipped).fold(0.0, |sum, time| sum + time), batch.sums.time]
        }))
    }

    /// The mean stretch with anyone present.
    pub fn busy_period(&self) -> Estimate {
        let occupied = |batch: &Batch| batch.time_with.iter().skip(usize::from(batch.fewest == 0)).sum();
        self.estimate_rows(&self.rows(|batch| [batch.sums.busy_periods, occupied(batch)]), |[count, time]| time / count)
    }

    /// The share of delays above `time`, which must be one of the probes.
    pub fn exceeding(&self, delay: Delay, time: f64) -> Estimate {
        let rank = self.times.partition_point(|&probe| probe < threshold(time));
        self.share_of_rows(self.rows(|batch| {
            [batch.passed[delay as usize][rank + 1..].iter().fold(0.0, |sum, &n| sum + f64::from(n)), batch.sums.left()]
        }))
    }

    /// One more than the longest delay that was counted as a whole number.
    pub fn wholes_seen(&self, delay: Delay) -> usize {
        self.batches.iter().map(|batch| batch.wholes[delay as usize].len()).max().unwrap_or(0)
    }

    /// The share of delays of exactly `whole`.
    pub fn equalling(&self, delay: Delay, whole: usize) -> Estimate {
        let count = |batch: &Batch| batch.wholes[delay as usize].get(whole).map_or(0.0, |&n| f64::from(n));
        self.share_of_rows(self.rows(|batch| [count(batch), batch.sums.left()]))
    }

    pub fn quantiles(&self, delay: Delay, levels: &[f64], atoms: bool) -> Vec<Estimate> {
        let counts: Vec<&[u32]> = self.batches.iter().map(|batch| &batch.counts[delay as usize][..]).collect();
        let margin = |rows| self.share_of_rows(rows).half_width;
        self.bins.as_ref().map_or(Vec::new(), |bins| bins[delay as usize].quantiles(&counts, &margin, levels, atoms))
    }
}

fn quotient([over, under]: [f64; 2]) -> f64 {
    over / under
}

/// The standard deviation from a sum, a sum of squares and a count. What rounding leaves of none is none.
pub fn deviation([sum, squares, count]: [f64; 3]) -> f64 {
    let variance = squares / count - square(sum / count);
    if variance < 1e-11 * squares / count { 0.0 } else { variance.sqrt() }
}
