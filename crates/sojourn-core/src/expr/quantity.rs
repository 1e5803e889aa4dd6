//! Numbers with units, held in seconds and bits.

use super::Fault;
use crate::error::{quoted, suggestion};

/// Powers of time and of data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimension {
    pub time: i8,
    pub data: i8,
}

impl Dimension {
    pub(crate) const NONE: Self = Self { time: 0, data: 0 };
    pub(crate) const TIME: Self = Self { time: 1, data: 0 };
    pub(crate) const RATE: Self = Self { time: -1, data: 0 };
    pub(crate) const DATA: Self = Self { time: 0, data: 1 };
    pub(crate) const DATA_RATE: Self = Self { time: -1, data: 1 };

    /// The dimension of `self` × `other`^`power`, if its powers are whole and modest.
    pub(crate) fn times(self, other: Self, power: f64) -> Option<Self> {
        let combine = |own: i8, other: i8| {
            let sum = f64::from(own) + if other == 0 { 0.0 } else { f64::from(other) * power };
            (sum.fract() == 0.0 && sum.abs() <= 100.0).then_some(sum as i8)
        };
        Some(Self { time: combine(self.time, other.time)?, data: combine(self.data, other.data)? })
    }

    pub(crate) fn name(self) -> String {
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub value: f64,
    pub dimension: Dimension,
}

impl Quantity {
    pub(crate) const fn plain(value: f64) -> Self {
        Self { value, dimension: Dimension::NONE }
    }

    /// Reads `3 min`, `200/h`, `10 Mbit/s`, `80%` or `14`.
    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        let (number, unit) = split_number(text)?;
        let unit = Unit::parse(unit)?;
        let value = unit.to_base(number);
        if !value.is_finite() {
            return Err(format!("{} is too large a number.", quoted(text)));
        }
        Ok(Self { value, dimension: unit.dimension })
    }
}

/// The leading number of a quantity, and the unit's text after it.
pub(crate) fn split_number(text: &str) -> Result<(f64, &str), Fault> {
    let text = text.trim();
    let numeral = text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)).unwrap_or(text.len());
    // No unit begins with `e`, but `3 erlangs` typed without its space should fail on the unit.
    let numeral = text[..numeral].trim_end_matches(['e', 'E']);
    let rest = text[numeral.len()..].trim_start();
    match numeral.parse() {
        Ok(_) if rest.starts_with(|c: char| c == ',' || c.is_ascii_digit()) => {
            Err(format!("{} is not one number. Write a decimal point, and nothing between thousands.", quoted(text)))
        }
        Ok(_) if rest.starts_with(['*', '+', '^', '(']) => {
            Err(format!("{} looks like an expression. Begin it with \"=\".", quoted(text)))
        }
        Ok(number) => Ok((number, rest)),
        Err(_) => Err(format!(
            "{} is not a number. Write 14, \"3 min\", \"200/h\", \"80%\", \"infinite\", or an expression after \"=\".",
            quoted(text)
        )),
    }
}

/// A unit's size is kept as a fraction, so that `1.5 ms` is 1.5/1000 and not 1.5 × 0.001.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unit {
    pub symbol: String,
    pub dimension: Dimension,
    over: f64,
    under: f64,
}

const TIMES: &[(&str, f64, f64)] = &[
    ("ns", 1.0, 1e9),
    ("µs", 1.0, 1e6),
    ("us", 1.0, 1e6),
    ("ms", 1.0, 1e3),
    ("s", 1.0, 1.0),
    ("min", 60.0, 1.0),
    ("h", 3600.0, 1.0),
    ("d", 86400.0, 1.0),
];

const AMOUNTS: &[(&str, f64, f64)] = &[
    ("bit", 1.0, 1.0),
    ("kbit", 1e3, 1.0),
    ("Mbit", 1e6, 1.0),
    ("Gbit", 1e9, 1.0),
    ("B", 8.0, 1.0),
    ("kB", 8e3, 1.0),
    ("MB", 8e6, 1.0),
    ("GB", 8e9, 1.0),
];

impl Unit {
    pub(crate) fn none() -> Self {
        Self { symbol: String::new(), dimension: Dimension::NONE, over: 1.0, under: 1.0 }
    }

    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        // Keyboards give either of two look-alike letters for micro.
        let symbol: String =
            text.chars().filter(|c| !c.is_whitespace()).map(|c| if c == 'μ' { 'µ' } else { c }).collect();
        let find = |name: &str, table: &[(&str, f64, f64)]| table.iter().find(|u| u.0 == name).map(|u| (u.1, u.2));
        let unknown = |name: &str, tables: &[&[(&'static str, f64, f64)]]| {
            let known = tables.iter().flat_map(|table| table.iter().map(|unit| unit.0));
            format!("{} is not a unit here.{}", quoted(name), suggestion(unabridged(name), known))
        };
        let (dimension, (over, under)) = match symbol.split_once('/') {
            None if symbol.is_empty() => return Ok(Self::none()),
            None if symbol == "%" => (Dimension::NONE, (1.0, 100.0)),
            None => match (find(&symbol, TIMES), find(&symbol, AMOUNTS)) {
                (Some(size), _) => (Dimension::TIME, size),
                (_, Some(size)) => (Dimension::DATA, size),
                _ => return Err(unknown(&symbol, &[TIMES, AMOUNTS])),
            },
            Some((_, time)) if time.starts_with(|c: char| c.is_ascii_digit()) => {
                return Err("A fraction is an expression: begin it with \"=\", as in \"=1/3\".".into());
            }
            Some((amount, time)) => {
                let (over, under) = find(time, TIMES).ok_or_else(|| unknown(time, &[TIMES]))?;
                match find(amount, AMOUNTS) {
                    Some((bits, _)) => (Dimension::DATA_RATE, (bits * under, over)),
                    None if amount.is_empty() => (Dimension::RATE, (under, over)),
                    None => return Err(format!("{} is not a unit. Write a rate as \"200/{time}\".", quoted(&symbol))),
                }
            }
        };
        Ok(Self { symbol, dimension, over, under })
    }

    /// Reads a unit as people type it: `minutes`, `per hour`, `Mbps`.
    pub(crate) fn parse_loosely(text: &str) -> Result<Self, Fault> {
        let text = format!(" {text}").replace(" per ", "/").replace("bps", "bit/s");
        Self::parse(&text.split('/').map(|part| unabridged(part.trim())).collect::<Vec<_>>().join("/"))
    }

    /// The unit in which a time of this many seconds reads best.
    pub(crate) fn for_time(seconds: f64) -> Self {
        const UP_TO: [(f64, &str); 6] =
            [(1e-6, "ns"), (1e-3, "µs"), (1.0, "ms"), (120.0, "s"), (7200.0, "min"), (172_800.0, "h")];
        let symbol = UP_TO.iter().find(|(limit, _)| seconds < *limit).map_or("d", |unit| unit.1);
        let is_everyday = seconds > 1e-12 && seconds < 1e12;
        Self::parse(if is_everyday { symbol } else { "s" }).unwrap_or_else(|_| Self::none())
    }

    /// The unit in which a quantity of this dimension and size reads best.
    pub(crate) fn for_dimension(dimension: Dimension, value: f64) -> Self {
        let symbols: &[&str] = match dimension {
            Dimension::TIME => return Self::for_time(value),
            Dimension::RATE => &["/s", "/min", "/h", "/d"],
            Dimension::DATA => &["GB", "MB", "kB", "B"],
            Dimension::DATA_RATE => &["Gbit/s", "Mbit/s", "kbit/s", "bit/s"],
            _ => &[],
        };
        let mut units = symbols.iter().filter_map(|symbol| Self::parse(symbol).ok());
        let last = units.next_back().unwrap_or_else(Self::none);
        units.find(|unit| unit.count(value) >= 1.0).unwrap_or(last)
    }

    pub(crate) fn to_base(&self, number: f64) -> f64 {
        number * self.over / self.under
    }

    /// How many of this unit make `value` seconds or bits.
    pub(crate) fn count(&self, value: f64) -> f64 {
        value * self.under / self.over
    }

    /// A numeral followed by this unit.
    pub(crate) fn attach(&self, numeral: &str) -> String {
        let space = if self.symbol.starts_with(char::is_alphabetic) { " " } else { "" };
        format!("{numeral}{space}{}", self.symbol)
    }
}

fn unabridged(name: &str) -> &str {
    match name.to_lowercase().trim_end_matches('s') {
        "sec" | "second" => "s",
        "min" | "minute" => "min",
        "hr" | "hour" => "h",
        "day" => "d",
        "msec" | "millisecond" => "ms",
        "byte" => "B",
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_come_out_in_seconds_and_bits() {
        for (text, value, dimension) in [
            ("3 min", 180.0, Dimension::TIME),
            ("1.5ms", 0.0015, Dimension::TIME),
            ("2 μs", 2e-6, Dimension::TIME),
            ("1800 / h", 0.5, Dimension::RATE),
            ("1e3/ms", 1e6, Dimension::RATE),
            ("80%", 0.8, Dimension::NONE),
            ("1500 B", 12000.0, Dimension::DATA),
            ("10 Mbit/s", 1e7, Dimension::DATA_RATE),
        ] {
            assert_eq!(Quantity::parse(text), Ok(Quantity { value, dimension }), "{text}");
        }
    }

    #[test]
    fn text_that_rust_would_read_as_a_float_is_refused() {
        for text in ["inf", "NaN", "1e999", "", "1,5 s", "3 parsecs", "1/3"] {
            assert!(Quantity::parse(text).is_err(), "{text}");
        }
    }
}
