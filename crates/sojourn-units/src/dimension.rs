//! Dimensions, and values that have one.

use crate::{Fault, Typed};

/// Powers of time and of data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimension {
    pub time: i8,
    pub data: i8,
}

impl Dimension {
    pub const NONE: Self = Self { time: 0, data: 0 };
    pub const TIME: Self = Self { time: 1, data: 0 };
    pub const RATE: Self = Self { time: -1, data: 0 };
    pub const DATA: Self = Self { time: 0, data: 1 };
    pub const DATA_RATE: Self = Self { time: -1, data: 1 };

    /// The dimension of `self` × `other`^`power`, if its powers are whole and modest.
    pub fn times(self, other: Self, power: f64) -> Option<Self> {
        let combine = |own: i8, other: i8| {
            let sum = f64::from(own) + if other == 0 { 0.0 } else { f64::from(other) * power };
            (sum.fract() == 0.0 && sum.abs() <= 100.0).then_some(sum as i8)
        };
        Some(Self { time: combine(self.time, other.time)?, data: combine(self.data, other.data)? })
    }

    /// Such as `a data rate`.
    pub fn name(self) -> String {
        match self {
            Self::NONE => "a plain number".into(),
            Self::TIME => "a time".into(),
            Self::RATE => "a rate".into(),
            Self::DATA => "an amount of data".into(),
            Self::DATA_RATE => "a data rate".into(),
            Self { time, data } => format!("a quantity in s^{time}·bit^{data}"),
        }
    }
}

/// A value in seconds and bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    pub value: f64,
    pub dimension: Dimension,
}

impl Quantity {
    pub const fn plain(value: f64) -> Self {
        Self { value, dimension: Dimension::NONE }
    }

    /// Reads what [`Typed::parse`] reads.
    pub fn parse(text: &str) -> Result<Self, Fault> {
        Typed::parse(text, None).map(|typed| typed.quantity())
    }
}
