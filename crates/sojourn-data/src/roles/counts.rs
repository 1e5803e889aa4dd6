//! The columns of a report by interval: its calls, its staff, and whether its times are means or totals.

use crate::cell::{Date, Kind, Unit};
use crate::column::{Column, Content};
use crate::fault::{Fault, Result, quoted};
use crate::header::*;
use crate::layout::Layout;
use crate::options::Options;

/// The columns that count calls: to be added up, or one for each day.
pub(crate) enum Calls {
    Sum(Vec<usize>),
    /// A column for each day of the week, or for each date.
    Weekdays(Vec<usize>),
    Dates(Vec<usize>),
}

impl Calls {
    pub(crate) fn columns(&self) -> &[usize] {
        let (Self::Sum(columns) | Self::Weekdays(columns) | Self::Dates(columns)) = self;
        columns
    }
}

/// Of the pairs in which both are above 0. It is 0 if either is constant.
fn correlation(first: &[f64], second: &[f64]) -> (f64, usize) {
    let pairs: Vec<[f64; 2]> =
        first.iter().zip(second).map(|(&a, &b)| [a, b]).filter(|pair| pair[0] > 0.0 && pair[1] > 0.0).collect();
    let means = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<f64>() / pairs.len() as f64);
    let moment = |a: usize, b: usize| pairs.iter().map(|pair| (pair[a] - means[a]) * (pair[b] - means[b])).sum::<f64>();
    (
        Some(moment(0, 1) / (moment(0, 0) * moment(1, 1)).sqrt()).filter(|found| found.is_finite()).unwrap_or(0.0),
        pairs.len(),
    )
}

impl Layout<'_> {
    /// The counts of incoming calls that have this meaning, and none of those.
    fn counts(&self, wanted: Sense, unwanted: Sense) -> Vec<usize> {
        let apart = APART | NUMERAL | HOLD | WAIT | WRAP | STATISTIC | CUMULATIVE;
        self.among(&self.of_content(Content::Count), |own| own.says(wanted) && !own.says(unwanted | apart))
    }

    /// The calls that a total time is spread over, if the report counts them.
    pub(crate) fn handled(&self, options: &Options) -> Result<Option<usize>> {
        match options.handled.as_deref() {
            Some(given) => self.find_optional("handled", given),
            None => {
                let all = self.counts(HANDLED, ABANDONED);
                self.sole(
                    "handled",
                    "the calls handled",
                    &self.narrowed(all, &[&|own| own.name.to_lowercase().contains("handled")]),
                )
            }
        }
    }

    /// The calls that were put on hold, if `mean` is their mean hold time. A report that counts them averages over them alone.
    pub(crate) fn held(&self, mean: usize) -> Option<usize> {
        let own = &self.columns[mean];
        let is_of_all = own.name.to_lowercase().split_whitespace().any(|word| word == "all");
        let is_count = |other: &Column| {
            other.says(HOLD)
                && !other.says(TIME | MEAN | TOTAL | SHARE | STATISTIC | ABANDONED | END)
                && other.is_whole()
        };
        let mut counts = self.holding(|kind| kind == Kind::Number).filter(|&column| is_count(&self.columns[column]));
        counts.next().filter(|_| own.says(HOLD) && own.says(MEAN) && !own.says(TALK) && !is_of_all)
    }

    fn days_across(&self) -> Option<Calls> {
        let numbers = Vec::from_iter(self.holding(|kind| kind == Kind::Number));
        let dates = self.among(&numbers, |own| Date::read(&own.name).is_some_and(|date| date.time.is_none()));
        let weekdays = self.among(&numbers, |own| weekday(&own.name).is_some());
        (dates.len() > 1).then_some(Calls::Dates(dates)).or((weekdays.len() > 1).then_some(Calls::Weekdays(weekdays)))
    }

    /// `taken` are the columns that have another role.
    pub(crate) fn calls(&self, options: &Options, taken: &[usize]) -> Result<Calls> {
        if let Some(given) = options.column.as_deref().filter(|given| *given != super::NONE) {
            return self.find_sum("column", given).map(Calls::Sum);
        }
        if let Some(days) = self.days_across() {
            return Ok(days);
        }
        let (handled, abandoned) = (self.counts(HANDLED, ABANDONED), self.counts(ABANDONED, 0));
        let rest = [self.of_content(Content::Unknown), self.of_content(Content::Count)].concat();
        let tiers = [
            self.counts(OFFERED | FORECAST, HANDLED | ABANDONED),
            self.counts(COUNT, HANDLED | ABANDONED),
            self.among(&rest, |own| own.says(VALUE) || own.sense == TOTAL),
            handled.clone(),
            self.among(&rest, |own| !own.says(ABANDONED | APART)),
        ];
        let free = |tier: Vec<usize>| Vec::from_iter(tier.into_iter().filter(|column| !taken.contains(column)));
        let candidates = tiers.into_iter().map(free).find(|tier| !tier.is_empty()).unwrap_or_default();
        let candidates = self.narrowed(candidates, &[&|own| own.says(TOTAL), &|own| !own.says(PER)]);
        let Some(calls) = self.sole("column", "the counts", &candidates)? else {
            let question = Fault::invalid("column", "No column is clearly one of counts.");
            let numbers = self.among(&free(self.holding(|kind| kind == Kind::Number).collect()), |own| {
                own.content != Content::Duration
            });
            return Err(self.or_each(question.or("timestamps", "", "Each row is one arrival"), "column", &numbers));
        };
        let sum = |column: usize| self.columns[column].known().sum::<f64>();
        match (&handled[..], &abandoned[..]) {
            // Those who hung up came too.
            (&[only], [_, ..]) if only == calls => {
                let sums = Vec::from_iter(abandoned.iter().map(|&lost| vec![calls, lost]));
                let question = Fault::invalid("column", "Several columns may hold the calls that were abandoned.");
                match &sums[..] {
                    [only] => Ok(Calls::Sum(only.clone())),
                    _ => Err(sums
                        .iter()
                        .take(8)
                        .fold(question, |question, sum| self.or_columns(question, "column", sum))),
                }
            }
            (&[only], _) if 0.9 * sum(only) > sum(calls) && !self.columns[calls].says(FORECAST) => {
                let [fewer, more] = [calls, only].map(|column| quoted(&self.name(column)));
                let cause = format!("{fewer} has fewer calls than {more}, so it cannot hold all that came.");
                Err(self.or_each(Fault::invalid("column", cause), "column", &[calls, only]))
            }
            _ => Ok(Calls::Sum(vec![calls])),
        }
    }

    pub(crate) fn staff(&self, options: &Options) -> Result<Option<usize>> {
        if let Some(given) = options.staff.as_deref() {
            return self.find_optional("staff", given);
        }
        let candidates =
            self.among(&self.of_content(Content::Staff), |own| !own.says(APART | FORECAST | STATISTIC | PAUSE));
        self.sole("staff", "the staff at work", &candidates)
            .map_err(|question| question.or("staff", super::NONE, "Plan without the staff"))
    }

    /// Whether a column of times sums over an interval's calls. A total rises and falls with their number, and a mean does not.
    pub(crate) fn is_total(&self, column: usize, calls: usize, options: &Options) -> Result<bool> {
        let (own, counts): (&Column, &Column) = (&self.columns[column], &self.columns[calls]);
        if let Some(is_total) = options.is_total.or(own.says(MEAN).then_some(false)) {
            return Ok(is_total);
        }
        let unit = options.unit.or(own.unit).filter(|_| own.kind == Kind::Number).unwrap_or(Unit::SECOND);
        let (usual, (tracking, rows)) = (unit.seconds(own.median()), correlation(&own.numbers, &counts.numbers));
        // A part of a call may be short, but not the whole of it.
        let least = if own.says(HOLD | WRAP) { 2.0 } else { 15.0 };
        let (may_be_mean, may_be_total) =
            (usual <= if own.says(HOLD | WRAP) { 300.0 } else { 1800.0 }, usual >= least * counts.median());
        let is_constant = own.steps().all(|step| step == 0.0) && counts.steps().any(|step| step != 0.0);
        match own.says(TOTAL) {
            true if may_be_total && (tracking > 0.3 || !may_be_mean || rows < 4) || usual == 0.0 => return Ok(true),
            false if is_constant || !may_be_total || counts.median() <= 1.0 => return Ok(false),
            false if may_be_mean && (tracking < 0.85 || rows < 6) || tracking < 0.2 && rows > 20 => return Ok(false),
            false if !may_be_mean && tracking > 0.5 && rows > 3 => return Ok(true),
            _ => {}
        }
        let cause = format!("{} may be the mean of an interval's calls, or their total.", quoted(&self.name(column)));
        Err(Fault::invalid("handlingIs", cause).or("handlingIs", "mean", "The mean").or(
            "handlingIs",
            "total",
            "The total",
        ))
    }
}
