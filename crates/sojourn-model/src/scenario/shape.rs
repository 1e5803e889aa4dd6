//! The terms in which each field is described, once. Reading, the schema, the reference page and the page's
//! controls all follow from these descriptions.

use sojourn_math::error::{Error, Result};

use crate::expr::Dimension;
use crate::limits;
use crate::report::text::numeral;

/// A field's name, type, default and help.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: &'static str,
    pub shape: Shape,
    pub absent: Absent,
    pub help: &'static str,
}

/// What it means to leave a field out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Absent {
    Refused,
    /// Refused, unless this other field is given.
    Unless(&'static str),
    Nothing,
    Flag(bool),
    Number(f64),
    Word(&'static str),
    /// A list of this one entry.
    Entry(f64),
}

/// The type of a field.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Number(Range),
    Text,
    Flag,
    Word(&'static [&'static str]),
    /// Entries of one shape, and how many there may be.
    List(&'static Shape, usize),
    Record(&'static Record),
    Union(&'static Union),
    /// An expression, before which the `=` may be left out.
    Expression,
    /// A place takes the second shape where what is written can be that, and else the first.
    Either(&'static Shape, &'static Shape),
    /// Entries of one shape under names that the user gives.
    Named(&'static Shape),
    /// An object that the core keeps and does not check.
    Free,
}

/// A JSON object with named fields.
#[derive(Debug)]
pub struct Record {
    /// In a union, the value of the tag.
    pub name: &'static str,
    pub help: &'static str,
    pub fields: &'static [Field],
}

/// Records that are told apart by one field.
#[derive(Debug)]
pub struct Union {
    pub name: &'static str,
    pub tag: &'static str,
    /// Unions whose variants are allowed too.
    pub extends: &'static [&'static Union],
    pub variants: &'static [Record],
}

impl Union {
    pub fn all(&self) -> Box<dyn Iterator<Item = &'static Record>> {
        Box::new(self.extends.iter().flat_map(|base| base.all()).chain(self.variants))
    }
}

pub(super) const fn field(name: &'static str, shape: Shape, absent: Absent, help: &'static str) -> Field {
    Field { name, shape, absent, help }
}

/// Two ways to say one thing. A scenario gives one of a pair, and setting one removes the other.
pub fn twin_of(name: &str) -> Option<&'static str> {
    const TWINS: [[&str; 2]; 2] = [["rate", "mean"], ["capacity", "waiting_room"]];
    TWINS.iter().find_map(|pair| Some(pair[1 - pair.iter().position(|twin| *twin == name)?]))
}

/// The dimension of a numeric field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Time,
    Rate,
    Count,
    Share,
    Plain,
    /// Whatever its use calls for.
    Any,
}

impl Sort {
    pub fn dimension(self) -> Dimension {
        match self {
            Self::Time => Dimension::TIME,
            Self::Rate => Dimension::RATE,
            _ => Dimension::NONE,
        }
    }
}

/// The values that a numeric field accepts.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub sort: Sort,
    pub least: f64,
    pub most: f64,
    /// Whether 0 is allowed although it lies below `least`.
    pub or_zero: bool,
    pub or_infinite: bool,
}

impl Range {
    pub const ANY: Self = Self::new(Sort::Any, f64::MIN, f64::MAX).or_infinite();
    pub const TIME: Self = Self::new(Sort::Time, 1.0 / limits::MAGNITUDE, limits::MAGNITUDE);
    pub const RATE: Self = Self { sort: Sort::Rate, ..Self::TIME };

    pub const fn new(sort: Sort, least: f64, most: f64) -> Self {
        Self { sort, least, most, or_zero: false, or_infinite: false }
    }

    pub const fn or_zero(self) -> Self {
        Self { or_zero: true, ..self }
    }

    pub const fn or_infinite(self) -> Self {
        Self { or_infinite: true, ..self }
    }

    pub fn lowest(&self) -> f64 {
        if self.or_zero { 0.0 } else { self.least }
    }

    /// The number, with a count freed of the rounding that an expression leaves, or why it does not belong.
    pub(super) fn admit(&self, value: f64, path: &dyn Fn() -> String) -> Result<f64> {
        let is_whole = (value - value.round()).abs() <= 1e-9_f64.max(4.0 * f64::EPSILON * value.abs());
        let value = if self.sort == Sort::Count && is_whole { value.round() } else { value } + 0.0;
        if (value == 0.0 && self.or_zero) || (value == f64::INFINITY && self.or_infinite) {
            return Ok(value);
        }
        let found = || numeral(value);
        let cause = match self.sort {
            _ if value.is_nan() => "The result is undefined.".into(),
            _ if value.is_infinite() => format!("It must be {}, and cannot be infinite.", self.wording()),
            Sort::Count if !is_whole => format!("It must be a whole number, not {}.", found()),
            _ if (self.least..=self.most).contains(&value) => return Ok(value),
            Sort::Share if value > 1.0 && value < 100.0 => {
                format!("A share lies between 0 and 1. For {0} percent, write \"{0}%\".", found())
            }
            Sort::Time | Sort::Rate if value <= 0.0 => {
                let bound = if self.or_zero { "cannot be negative" } else { "must be above 0" };
                format!("{} {bound}.", if self.sort == Sort::Time { "A time" } else { "A rate" })
            }
            Sort::Count if value > self.most => {
                let way_out = if self.or_infinite { " For no limit at all, write \"infinite\"." } else { "" };
                let cause = format!("{:e} is past the limit of {:e}.{way_out}", value, self.most);
                return Err(Error::too_large(path(), cause));
            }
            Sort::Time | Sort::Rate => {
                let cause =
                    format!("{value:e} is outside the limits, {:.0e} to {:e}. Check the unit.", self.least, self.most);
                return Err(Error::too_large(path(), cause));
            }
            _ => format!("It must be {}, not {}.", self.wording(), found()),
        };
        Err(Error::invalid(path(), cause))
    }

    /// What the range holds, such as `a whole number from 1 to 1e7`.
    pub fn wording(&self) -> String {
        let short = |number: f64| if number.abs() >= 1e6 { format!("{number:e}") } else { numeral(number) };
        let span = format!("from {} to {}", short(self.least), short(self.most));
        let held = match self.sort {
            Sort::Any => return "a number".into(),
            Sort::Time => "a time".into(),
            Sort::Rate => "a rate".into(),
            Sort::Count => format!("a whole number {span}"),
            Sort::Share => format!("a share {span}"),
            Sort::Plain => format!("a number {span}"),
        };
        format!("{}{held}", if self.or_zero { "0 or " } else { "" })
    }
}
