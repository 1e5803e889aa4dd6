//! Units of time, as cells and headers spell them.

use sojourn_units::time_named;

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub symbol: &'static str,
    pub nanoseconds: i64,
}

impl Unit {
    pub(crate) const SECOND: Self = Self { symbol: "s", nanoseconds: 1_000_000_000 };

    pub(crate) fn named(word: &str) -> Option<Self> {
        // Asterisk's column is in seconds. A column named Week or Year holds no duration.
        let (symbol, nanoseconds) = time_named(if word.eq_ignore_ascii_case("billsec") { "s" } else { word })?;
        let symbol = if symbol == "µs" { "us" } else { symbol };
        (!["week", "year"].contains(&symbol)).then_some(Self { symbol, nanoseconds })
    }

    /// From `Duration (ms)`, `latency_ms`, `durationMs` or `Minutes`, but not from `Calls per hour` or `Day`.
    pub(crate) fn in_header(header: &str) -> Option<Self> {
        if let Some(pattern) = [("m:ss", "s"), ("h:mm", "h")].iter().find(|own| header.to_lowercase().contains(own.0)) {
            return Self::named(pattern.1);
        }
        let spaced: String = (header.chars().zip(" ".chars().chain(header.chars())))
            .flat_map(|(c, before)| (c.is_uppercase() && before.is_lowercase()).then_some(' ').into_iter().chain([c]))
            .collect();
        let words: Vec<&str> =
            spaced.split(|c: char| !c.is_alphabetic() && c != '/').filter(|word| !word.is_empty()).collect();
        match words[..] {
            _ if Self::of_rate(header).is_some() => None,
            [.., "of" | "Of" | "the", _] | [] => None,
            [only] if ["day", "hour", "hr"].contains(&&*only.to_lowercase()) => None,
            // These name a time of day, as in `Heure` and `Hora de inicio`.
            [.., last] if ["stunde", "heure", "hora", "minuto"].contains(&&*last.to_lowercase()) => None,
            [.., "per" | "Per", _] => words.iter().find_map(|word| Self::named(word)),
            [.., last] => Self::named(last),
        }
    }

    /// From `Calls per hour` or `req/s`.
    pub(crate) fn of_rate(header: &str) -> Option<Self> {
        let words = crate::header::words(header);
        let [.., per, last] = &words[..] else { return None };
        Self::named(last).filter(|_| ["per", "pro", "par", "por", "/"].contains(&&**per))
    }

    /// The unit in which a stamp of this size counts from 1970 to a date between 2001 and 2096.
    pub(crate) fn of_epoch(stamp: f64) -> Option<Self> {
        let is_recent = |unit: &Self| (1e18..4e18).contains(&(stamp * unit.nanoseconds as f64));
        ["ns", "us", "ms", "s"].into_iter().filter_map(Self::named).find(is_recent)
    }

    pub(crate) fn seconds(self, count: f64) -> f64 {
        count * self.nanoseconds as f64 / 1e9
    }
}
