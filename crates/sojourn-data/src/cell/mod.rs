//! What the text of one cell can mean.

mod bucket;
mod date;
mod number;
mod span;
mod unit;

pub(crate) use bucket::Bucket;
pub(crate) use date::{Date, Order, day_label, time_label};
pub(crate) use number::{Decimal, Numeral};
pub(crate) use span::{clock, span};
pub(crate) use unit::Unit;

/// Times are subtracted as whole numbers of this part of their unit, since a float blurs today's dates at 0.2 µs.
pub(crate) const TICKS: i128 = 1_000_000_000_000_000_000;
pub(crate) const DAY: i128 = 86_400 * TICKS;

/// Stands for a workbook's formula that has no value.
pub(crate) const UNCOMPUTED: &str = "=(formula)";

/// The nearest float. The division comes last, so that 0.000168 stays that.
pub(crate) fn from_ticks(ticks: i128) -> f64 {
    match ticks / 1_000_000_000 {
        billionths if billionths * 1_000_000_000 == ticks => billionths as f64 / 1e9,
        _ => ticks as f64 / 1e18,
    }
}

/// The text of one cell.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub text: &'a str,
    /// Whether a workbook held it as a number, so that its point is a decimal point.
    pub is_native: bool,
}

/// The type of a cell's content.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number,
    /// A length of time such as `3:05` or `3 min`, or a time of day.
    Span,
    Date,
    Text,
    /// A mark such as `n/a`.
    Missing,
    Blank,
}

impl Kind {
    pub(crate) fn of(text: &str) -> Self {
        const MISSING: [&str; 13] =
            ["n/a", "na", "n.a.", "#n/a", "#nv", "<na>", "nan", "nat", "null", "none", "nil", "missing", "\\n"];
        match text {
            "" => Self::Blank,
            UNCOMPUTED => Self::Number,
            _ if Numeral::is_one(text) => Self::Number,
            _ if Date::read(text).is_some() => Self::Date,
            _ if clock(text).is_some() || Decimal::BOTH.iter().any(|&mark| span(text, mark, false).is_some()) => {
                Self::Span
            }
            _ if text.chars().all(|c| "-–—?.:".contains(c)) => Self::Missing,
            _ if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text)) => Self::Missing,
            _ => Self::Text,
        }
    }

    pub(crate) fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Span | Self::Date)
    }

    pub(crate) fn is_amount(self) -> bool {
        matches!(self, Self::Number | Self::Span)
    }
}

/// The unread rest of a cell.
#[derive(Clone, Copy)]
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn take_while(&mut self, belongs: fn(u8) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.bytes().position(|byte| !belongs(byte)).unwrap_or(self.0.len()));
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take_while(|byte| byte.is_ascii_digit())
    }

    fn word(&mut self) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(|c: char| !c.is_alphabetic()).unwrap_or(self.0.len()));
        taken
    }

    /// Takes the next letter if it is one of these.
    #[inline(always)]
    fn one_of(&mut self, marks: &str) -> Option<char> {
        let is_one = |next: &char| {
            if next.is_ascii() { marks.bytes().any(|mark| mark == *next as u8) } else { marks.contains(*next) }
        };
        let next = self.0.chars().next().filter(is_one)?;
        self.0 = &self.0[next.len_utf8()..];
        Some(next)
    }

    fn spaces(&mut self) -> &mut Self {
        self.0 = self.0.trim_start();
        self
    }
}

/// The value of a few digits.
fn whole(digits: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<i64> {
    lengths.contains(&digits.len()).then(|| digits.bytes().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')))
}
