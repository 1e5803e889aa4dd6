//! The columns of arrivals, of intervals, and of the starts and ends of service.

use crate::cell::Kind;
use crate::column::{Column, Content};
use crate::fault::{Fault, Result};
use crate::header::*;
use crate::layout::Layout;

const DAY: f64 = 86_400.0;

impl Layout<'_> {
    /// The columns of instants. Days are left out if another column has their times of day, since it stands for both.
    fn instants(&self) -> Vec<usize> {
        let mut all = self.of_content(Content::Instant);
        if all.iter().any(|&column| self.day_of(column).is_some()) {
            all.retain(|&column| !self.holds_days(column));
        }
        let timed: Vec<usize> = all.iter().copied().filter(|&column| !self.columns[column].is_days).collect();
        if timed.is_empty() { all } else { timed }
    }

    fn holds_days(&self, column: usize) -> bool {
        let own = &self.columns[column];
        own.is_days || own.content == Content::Instant && own.may_be_serial() && own.is_whole()
    }

    /// Of two columns that belong together, both are ends or neither is, and they stand close.
    fn partner(&self, column: usize, is_apt: impl Fn(usize) -> bool) -> Option<usize> {
        let distance =
            |&other: &usize| (self.columns[other].says(END) != self.columns[column].says(END), other.abs_diff(column));
        (0..self.columns.len()).filter(|&other| other != column && is_apt(other)).min_by_key(distance)
    }

    /// For times of day, the column with their days.
    pub(crate) fn day_of(&self, column: usize) -> Option<usize> {
        self.columns[column].clock().and_then(|_| self.partner(column, |other| self.holds_days(other)))
    }

    /// For days, the column with their times of day.
    pub(crate) fn clock_of(&self, column: usize) -> Option<usize> {
        let is_clock =
            |other: usize| self.columns[other].content == Content::Instant && self.columns[other].clock().is_some();
        self.holds_days(column).then(|| self.partner(column, is_clock))?
    }

    /// Whether in nearly every row the one instant comes no later than the other, and within a month of it.
    fn precedes(&self, first: usize, second: usize) -> bool {
        let [a, b] = [first, second].map(|column| &self.columns[column]);
        let lags = || a.numbers.iter().zip(&b.numbers).map(|(a, b)| b - a).filter(|lag| !lag.is_nan());
        let most = if a.kind == Kind::Date { 30.0 * DAY } else { 0.1 * b.known().fold(0.0, f64::max) };
        a.kind == b.kind && 10 * lags().filter(|lag| (0.0..=most).contains(lag)).count() > 9 * lags().count()
    }

    /// Nothing happens to a customer before the arrival.
    fn earliest(&self, candidates: Vec<usize>) -> Vec<usize> {
        let leads = |&column: &usize| candidates.iter().all(|&other| other == column || self.precedes(column, other));
        let first = candidates.iter().take(20).copied().find(leads);
        first.map_or(candidates, |first| vec![first])
    }

    pub(crate) fn arrival(&self, option: &'static str, given: Option<&str>) -> Result<usize> {
        if let Some(given) = given {
            return self.find(option, given);
        }
        let (mut candidates, amounts) = (self.instants(), Vec::from_iter(self.holding(Kind::is_amount)));
        if candidates.is_empty() {
            let may_be = |own: &Column| {
                own.is_in_order(1)
                    && [Content::Unknown, Content::Duration].contains(&own.content)
                    && !own.says(DURATION | PAUSE)
                    || own.says(ARRIVAL)
            };
            candidates = if amounts.len() == 1 && self.columns[amounts[0]].sense & !TIME == 0 {
                amounts.clone()
            } else {
                self.among(&amounts, may_be)
            };
        }
        let tests: [&dyn Fn(&Column) -> bool; 3] =
            [&|own| !own.says(END), &|own| own.says(ARRIVAL), &|own| !own.says(HANDLE | TALK | HANDLED | WRAP)];
        let found = self.sole(option, "the times of arrival", &self.earliest(self.narrowed(candidates, &tests)))?;
        found.ok_or_else(|| {
            self.or_each(Fault::invalid(option, "No column is clearly one of times of arrival."), option, &amounts)
        })
    }

    /// The column that says when each interval is.
    pub(crate) fn interval_time(&self, given: Option<&str>) -> Result<Option<usize>> {
        if let Some(given) = given {
            return self.find_optional("time", given);
        }
        // Intervals that are only numbered have no time.
        let is_numbering =
            |own: &Column| own.counts_up() && own.unit.is_none() && own.clock().is_none() && !own.may_be_serial();
        let mut candidates = self.among(&self.instants(), |own| !is_numbering(own));
        if candidates.is_empty() {
            let is_elapsed =
                |own: &Column| own.sense & !TIME == 0 && (own.says(TIME) || own.unit.is_some() || own.is_clock);
            candidates = self.among(&Vec::from_iter(self.holding(Kind::is_amount)), |own| {
                is_elapsed(own) && own.is_in_order(1) && !is_numbering(own)
            });
        }
        let tests: [&dyn Fn(&Column) -> bool; 3] =
            [&|own| own.steps().any(|step| step != 0.0), &|own| !own.says(END), &|own| own.says(INTERVAL | START)];
        self.sole("time", "the intervals' times", &self.earliest(self.narrowed(candidates, &tests)))
    }

    /// The columns that may tell when each of these arrivals left.
    pub(crate) fn ends(&self, arrival: usize) -> Vec<usize> {
        let mut all = self.among(&self.instants(), |own| own.says(END) && !own.says(QUEUE | WAIT | PAUSE));
        all.retain(|&column| column != arrival);
        all
    }

    /// The column that tells when the service of each of these arrivals began.
    pub(crate) fn service_start(&self, arrival: usize, given: Option<&str>) -> Result<Option<usize>> {
        if let Some(given) = given {
            return self.find_optional("begin", given);
        }
        let mut all =
            self.among(&self.instants(), |own| own.says(START | HANDLED) && !own.says(END | QUEUE | WAIT | WRAP));
        all.retain(|&column| column != arrival && self.precedes(arrival, column));
        self.sole("begin", "the starts of service", &all)
    }
}
