//! Units, under the symbols with which Sojourn writes them.

use crate::{Dimension, Fault, Typed};

/// What a number counts, where its unit says so. It has no dimension, and limits where the number may stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counted {
    Unsaid,
    /// Agents, calls or the like.
    Things,
    Erlangs,
    /// With the currency's sign or code.
    Money(&'static str),
}

/// A unit's size is kept as a fraction, so that `1.5 ms` is 1.5/1000 and not 1.5 × 0.001.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    /// Such as `min` or `/h`, without any currency.
    pub symbol: String,
    pub dimension: Dimension,
    pub counted: Counted,
    over: f64,
    under: f64,
}

impl Unit {
    pub(crate) fn new(symbol: &str, dimension: Dimension, over: f64, under: f64) -> Self {
        Self { symbol: symbol.into(), dimension, counted: Counted::Unsaid, over, under }
    }

    /// That of a bare number.
    pub fn none() -> Self {
        Self::new("", Dimension::NONE, 1.0, 1.0)
    }

    pub fn percent() -> Self {
        Self::new("%", Dimension::NONE, 1.0, 100.0)
    }

    /// Reads a unit alone, such as `min`, `per hour` or `Mbps`.
    pub fn parse(text: &str) -> Result<Self, Fault> {
        Typed::parse(&format!("1 {text}"), None).map(|typed| typed.unit)
    }

    /// The unit of a symbol that Sojourn has written. Any other gives that of a bare number.
    pub fn of(symbol: &str) -> Self {
        Self::parse(symbol).unwrap_or_else(|_| Self::none())
    }

    /// Whether it is that of a bare number.
    pub fn is_bare(&self) -> bool {
        self.symbol.is_empty() && self.counted == Counted::Unsaid
    }

    pub fn counting(self, counted: Counted) -> Self {
        Self { counted, ..self }
    }

    /// So many of this unit in one of a `time`.
    pub(crate) fn per(&self, time: &Self) -> Self {
        Self {
            symbol: format!("{}/{}", if self.dimension == Dimension::NONE { "" } else { &self.symbol }, time.symbol),
            dimension: Dimension { time: -1, ..self.dimension },
            counted: if self.counted == Counted::Things { Counted::Unsaid } else { self.counted },
            over: self.over * time.under,
            under: self.under * time.over,
        }
    }

    /// The unit in which a time of this many seconds reads best.
    pub fn for_time(seconds: f64) -> Self {
        const UP_TO: [(f64, &str); 6] =
            [(1e-6, "ns"), (1e-3, "µs"), (1.0, "ms"), (120.0, "s"), (7200.0, "min"), (172_800.0, "h")];
        let symbol = UP_TO.iter().find(|(limit, _)| seconds < *limit).map_or("d", |unit| unit.1);
        let is_everyday = seconds > 1e-12 && seconds < 1e12;
        Self::of(if is_everyday { symbol } else { "s" })
    }

    /// The unit in which a quantity of this dimension and size reads best.
    pub fn for_dimension(dimension: Dimension, value: f64) -> Self {
        let symbols: &[&str] = match dimension {
            Dimension::TIME => return Self::for_time(value),
            Dimension::RATE => &["/s", "/min", "/h", "/d"],
            Dimension::DATA => &["GB", "MB", "kB", "B"],
            Dimension::DATA_RATE => &["Gbit/s", "Mbit/s", "kbit/s", "bit/s"],
            _ => &[],
        };
        let mut units = symbols.iter().map(|symbol| Self::of(symbol));
        let last = units.next_back().unwrap_or_else(Self::none);
        units.find(|unit| unit.count(value) >= 1.0).unwrap_or(last)
    }

    /// A number of this unit in seconds and bits.
    pub fn to_base(&self, number: f64) -> f64 {
        number * self.over / self.under
    }

    /// How many of this unit make `value` seconds or bits.
    pub fn count(&self, value: f64) -> f64 {
        value * self.under / self.over
    }

    /// A numeral with this unit.
    pub fn attach(&self, numeral: &str) -> String {
        let symbol = &self.symbol;
        match self.counted {
            Counted::Money(sign @ ("$" | "£" | "¥" | "₹")) => format!("{sign}{numeral}{symbol}"),
            Counted::Money(sign) => format!("{numeral} {sign}{symbol}"),
            _ if ["week", "year"].contains(&symbol.as_str()) && numeral != "1" => format!("{numeral} {symbol}s"),
            _ if symbol.starts_with(char::is_alphabetic) => format!("{numeral} {symbol}"),
            _ => format!("{numeral}{symbol}"),
        }
    }
}
