//! Estimates from any sums that are kept apart for some groups: stretches of a run, or sets of independent paths.

use sojourn_math::numeric::student;
use sojourn_model::report::Estimate;

use super::histogram::Bins;
use super::interval::Spread;

/// Gives a sum by its column.
pub type Sum<'a> = &'a dyn Fn(usize) -> f64;

/// Column 0 counts the observations.
pub struct Groups {
    rows: Vec<Vec<f64>>,
    confidence: f64,
    /// Student's critical value, as of the last [`Self::close`].
    t: f64,
    totals: Vec<f64>,
    /// How many independent observations the groups are worth.
    worth: f64,
    bins: Bins,
    counts: Vec<Vec<u32>>,
}

impl Groups {
    pub const COUNT: usize = 32;

    pub fn new(columns: usize, confidence: f64) -> Self {
        let (rows, counts) = (vec![vec![0.0; columns]; Self::COUNT], vec![Vec::new(); Self::COUNT]);
        Self { rows, confidence, t: f64::INFINITY, totals: Vec::new(), worth: 1.0, bins: Bins::new(), counts }
    }

    /// Closed groups of one observation each.
    pub fn of_rows(mut rows: Vec<Vec<f64>>, confidence: f64) -> Self {
        rows.iter_mut().for_each(|row| row[0] = 1.0);
        let mut groups = Self { rows, ..Self::new(0, confidence) };
        groups.close(1.0);
        groups
    }

    /// Counts an observation, and gives its group's sums to add to.
    #[inline]
    pub fn observe(&mut self, group: usize) -> &mut [f64] {
        let row = &mut self.rows[group % Self::COUNT];
        row[0] += 1.0;
        row
    }

    /// Keeps a value for the quantiles.
    pub fn bin(&mut self, group: usize, value: f64) {
        self.bins.count(value, &mut self.counts[group % Self::COUNT]);
    }

    /// Ends the observing. Each observation was worth `worth` independent ones.
    pub fn close(&mut self, worth: f64) {
        self.totals = (0..self.rows[0].len()).map(|column| self.rows.iter().map(|row| row[column]).sum()).collect();
        self.rows.retain(|row| row[0] > 0.0);
        self.counts.truncate(self.rows.len());
        self.t = student::critical_value(self.confidence, self.rows.len().max(2) - 1);
        self.worth = worth * self.totals[0];
    }

    pub fn total(&self, column: usize) -> f64 {
        self.totals[column]
    }

    /// By the jackknife.
    pub fn estimate(&self, statistic: &dyn Fn(Sum) -> f64) -> Estimate {
        let value = statistic(&|column| self.totals[column]);
        let without = self.rows.iter().map(|row| statistic(&|column| self.totals[column] - row[column]));
        let half_width = Spread::around(value, without.collect()).half_width(self.t);
        Estimate { value, half_width: if half_width.is_nan() { f64::INFINITY } else { half_width } }
    }

    /// Per observation.
    pub fn mean(&self, column: usize) -> Estimate {
        self.estimate(&|sum| sum(column) / sum(0))
    }

    /// The same for a share. What was seldom or never seen may be as likely as a few observations.
    pub fn share(&self, column: usize) -> Estimate {
        let Estimate { value, half_width } = self.mean(column);
        let is_seldom =
            3 * self.rows.iter().filter(|row| row[column] > 0.0 && row[column] < row[0]).count() < self.rows.len();
        Estimate { value, half_width: half_width + if is_seldom { self.unseen() } else { 0.0 } }
    }

    /// The same for anything. If no observation differed, a few that were missed may, by about its size.
    pub fn mean_or_unseen(&self, column: usize, typical: f64) -> Estimate {
        let Estimate { value, half_width } = self.mean(column);
        let is_constant = half_width <= 1e-12 * value.abs();
        Estimate { value, half_width: if is_constant { self.unseen() * value.abs().max(typical) } else { half_width } }
    }

    /// The most that the share of something never seen can be.
    fn unseen(&self) -> f64 {
        (-libm::log1p(-self.confidence) / self.worth).min(1.0)
    }

    /// Of the values that were binned. With `atoms`, a quantile may lie anywhere in its bin.
    pub fn quantiles(&self, levels: &[f64], atoms: bool) -> Vec<Estimate> {
        let margin = |rows: Vec<[f64; 2]>| {
            Spread::of(&rows, |[below, all]| below / all).half_width(self.t).max(self.worth.recip())
        };
        self.bins.quantiles(&self.counts.iter().map(Vec::as_slice).collect::<Vec<_>>(), &margin, levels, atoms)
    }
}
