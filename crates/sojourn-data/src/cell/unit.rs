//! Units of time, as cells and headers spell them.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub symbol: &'static str,
    pub nanoseconds: i64,
}

const UNITS: [(&str, i64, &[&str]); 7] = [
    ("ns", 1, &["nanos", "nanosecond", "nanoseconds"]),
    ("us", 1000, &["µs", "μs", "usec", "micros", "microsecond", "microseconds"]),
    (
        "ms",
        1_000_000,
        &["msec", "millis", "millisecond", "milliseconds", "millisekunden", "millisecondes", "milisegundos"],
    ),
    (
        "s",
        1_000_000_000,
        &["sec", "secs", "second", "seconds", "sek", "sekunden", "secondes", "seg", "segundos", "billsec"],
    ),
    ("min", 60_000_000_000, &["mins", "minute", "minutes", "minuten", "mn", "minutos"]),
    ("h", 3_600_000_000_000, &["hr", "hrs", "hour", "hours", "std", "stunden", "heures", "horas"]),
    ("d", 86_400_000_000_000, &["day", "days", "tage", "jours", "días"]),
];

impl Unit {
    pub(crate) const SECOND: Self = Self { symbol: "s", nanoseconds: 1_000_000_000 };

    pub(crate) fn named(word: &str) -> Option<Self> {
        let is_it = |name: &&str| name.eq_ignore_ascii_case(word);
        let found = UNITS.iter().find(|(symbol, _, names)| is_it(symbol) || names.iter().any(is_it))?;
        Some(Self { symbol: found.0, nanoseconds: found.1 })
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
            [.., "of" | "Of" | "the", _] | ["Day" | "day" | "DAY" | "Hour" | "hour" | "HOUR" | "Hr" | "hr"] | [] => {
                None
            }
            [.., "per" | "Per", _] => words.iter().find_map(|word| Self::named(word)),
            [.., last] => Self::named(last),
        }
    }

    /// From `Calls per hour` or `req/s`.
    pub(crate) fn of_rate(header: &str) -> Option<Self> {
        let words = crate::header::words(header);
        let [.., per, last] = &words[..] else { return None };
        let last = if ["stunde", "heure", "hora"].contains(&&**last) { "h" } else { last };
        Self::named(last).filter(|_| ["per", "pro", "par", "por", "/"].contains(&&**per))
    }

    /// The unit in which a stamp of this size counts from 1970 to a date between 2001 and 2096.
    pub(crate) fn of_epoch(stamp: f64) -> Option<Self> {
        let is_recent = |nanoseconds: i64| (1e18..4e18).contains(&(stamp * nanoseconds as f64));
        Self::named(UNITS[..4].iter().find(|unit| is_recent(unit.1))?.0)
    }

    pub(crate) fn seconds(self, count: f64) -> f64 {
        count * self.nanoseconds as f64 / 1e9
    }
}
