//! What a column is, by the evidence of its header, its unit, its cells' format and their values.

use crate::cell::{Kind, Unit};
use crate::header::*;

/// 1 January 1970 and 2100, as a spreadsheet counts days.
pub(crate) const SERIALS: std::ops::Range<f64> = 25_569.0..73_051.0;
const ACTIVITY: Sense = HANDLE | TALK | HOLD | WRAP | WAIT;
const COUNTED: Sense = COUNT | OFFERED | HANDLED | ABANDONED | FORECAST;
const INSTANT: Sense = STAMP | DATE | INTERVAL | ARRIVAL | START | END;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    Instant,
    Duration,
    Count,
    Staff,
    Id,
    /// A share, a size or the like.
    Other,
    /// Numbers of which nothing is known.
    Unknown,
    /// Text, or next to nothing.
    Unused,
}

/// One column, and what is known of it.
pub(crate) struct Column {
    /// Empty without a header.
    pub name: String,
    pub sense: Sense,
    pub kind: Kind,
    /// What the header, or a row of units under it, says.
    pub unit: Option<Unit>,
    pub content: Content,
    /// The values of the sampled rows, with NaN for none. They are read roughly, as evidence alone.
    pub numbers: Vec<f64>,
    /// Whether every value is spelled as a time of day can be.
    pub is_clock: bool,
    /// Whether its dates are bare digits, such as 240228.
    pub is_compact: bool,
    /// Whether it has dates, and none with a time.
    pub is_days: bool,
}

impl Column {
    pub(crate) fn of_kind(kind: Kind) -> Self {
        let (name, numbers, is_days) = Default::default();
        Self {
            name,
            sense: 0,
            kind,
            unit: None,
            content: Content::Unused,
            numbers,
            is_clock: false,
            is_compact: false,
            is_days,
        }
    }

    /// Whether its header has any of these meanings.
    pub(crate) fn says(&self, senses: Sense) -> bool {
        self.sense & senses != 0
    }

    pub(crate) fn known(&self) -> impl Iterator<Item = f64> + Clone {
        self.numbers.iter().copied().filter(|number| !number.is_nan())
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = f64> + Clone {
        self.known().zip(self.known().skip(1)).map(|(before, own)| own - before)
    }

    fn all(&self, holds: impl Fn(f64) -> bool) -> bool {
        self.known().next().is_some() && self.known().all(holds)
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.all(|number| number.fract() == 0.0)
    }

    pub(crate) fn median(&self) -> f64 {
        let mut positive: Vec<f64> = self.known().filter(|number| *number > 0.0).collect();
        positive.sort_by(f64::total_cmp);
        positive.get(positive.len() / 2).copied().unwrap_or(0.0)
    }

    /// Whether its values go one way, as instants do. Times of day step back each night, and a log a little at times.
    pub(crate) fn is_in_order(&self, fewest: usize) -> bool {
        let [rises, falls] = [1.0, -1.0].map(|way| self.steps().filter(|step| way * step > 0.0).count());
        rises + falls >= fewest && 6 * rises.min(falls) <= rises + falls && (rises + falls > 30 || rises.min(falls) < 2)
    }

    pub(crate) fn is_rising(&self) -> bool {
        self.steps().count() > 3 && self.steps().all(|step| step > 0.0)
    }

    pub(crate) fn counts_up(&self) -> bool {
        self.is_whole() && self.steps().count() > 3 && self.steps().take(9).all(|step| step == 1.0)
    }

    /// Whether its values lie as close together as dates of one log do.
    fn is_narrow(&self) -> bool {
        self.known().fold(0.0, f64::max) < 1.2 * self.known().fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn is_epoch(&self) -> bool {
        let median = self.median();
        let is_near = |number: &f64| (0.7 * median..1.3 * median).contains(number);
        self.kind == Kind::Number
            && Unit::of_epoch(median).is_some()
            && 10 * self.known().filter(is_near).count() >= 9 * self.known().filter(|number| *number != 0.0).count()
    }

    pub(crate) fn may_be_serial(&self) -> bool {
        self.kind == Kind::Number && self.all(|number| SERIALS.contains(&number)) && self.is_narrow()
    }

    /// Whole numbers of one length, no two alike.
    fn looks_like_ids(&self) -> bool {
        let mut sorted: Vec<f64> = self.known().collect();
        sorted.sort_by(f64::total_cmp);
        let digits = |number: &f64| (*number as u64).checked_ilog10();
        self.is_whole()
            && sorted.len() > 9
            && sorted[0] >= 1e4
            && sorted.first().map(digits) == sorted.last().map(digits)
            && sorted.windows(2).all(|pair| pair[0] < pair[1])
    }

    /// `has_days` says that the table has dates without times, so that some column may be their times of day.
    pub(crate) fn judged(&self, has_days: bool) -> Content {
        let says = |senses| self.says(senses);
        let is_span = self.kind == Kind::Span;
        let is_named_length = says(DURATION | MEAN | TOTAL | STATISTIC | PAUSE) || says(ACTIVITY) && !says(INSTANT);
        let is_timed = is_span || says(TIME | DURATION) || self.unit.is_some() && !says(NUMERAL);
        let is_dated = self.is_epoch() || self.may_be_serial() && (says(INSTANT | TIME) || self.unit.is_none());
        let is_clock = self.is_clock
            && (self.is_in_order(if says(TIME) { 1 } else { 5 }) || has_days && (says(TIME) || self.name.is_empty()));
        match self.kind {
            Kind::Date => Content::Instant,
            kind if !kind.is_value() => Content::Unused,
            _ if says(ID) && (self.is_whole() || !says(ACTIVITY)) && !is_timed && !says(COUNTED | STAFF | INSTANT) => {
                Content::Id
            }
            _ if says(SHARE | SIZE | LOAD | THROUGHPUT) && !is_timed || says(SHARE) && !is_span => Content::Other,
            _ if says(INTERVAL) && says(DURATION) || says(STAFF) && (is_timed || says(PER)) => Content::Other,
            _ if says(STAFF) => Content::Staff,
            _ if says(COUNTED) && !(is_timed || self.is_epoch() || says(ACTIVITY) && says(MEAN)) => {
                // "Received" may be a count, or a spreadsheet's date.
                if is_dated && !self.is_whole() { Content::Instant } else { Content::Count }
            }
            _ if is_named_length && (is_timed || says(ACTIVITY)) => Content::Duration,
            _ if is_dated && !(says(THING) && !is_timed && !says(INSTANT)) || is_clock => Content::Instant,
            _ if says(INSTANT) && (is_span || says(STAMP | DATE) || self.is_in_order(1)) => Content::Instant,
            _ if says(INSTANT) => Content::Unknown,
            _ if is_span || self.unit.is_some() || says(TIME) && !self.is_in_order(9) => Content::Duration,
            _ if says(THING) && !says(TIME | VALUE) || self.counts_up() && !says(VALUE) => Content::Id,
            _ if self.looks_like_ids() && !says(TIME | VALUE) => Content::Id,
            _ => Content::Unknown,
        }
    }

    /// Whether it is a time that a customer waits or that nobody works.
    pub(crate) fn is_wait(&self) -> bool {
        self.says(WAIT | PAUSE) && !self.says(HOLD)
            || self.says(QUEUE | ABANDONED | HANDLED) && !self.says(HANDLE | TALK | HOLD | WRAP)
    }
}
