//! The words for units, and what to say about a word that is none.

use crate::{Counted, Dimension, Fault, Unit, quoted};

const SECOND: i64 = 1_000_000_000;

/// The symbol, the nanoseconds, and the other names in English, German, French and Spanish.
const TIMES: [(&str, i64, &[&str]); 9] = [
    ("ns", 1, &["nsec", "nanos", "nanosecond", "nanoseconds"]),
    ("µs", 1000, &["us", "μs", "usec", "µsec", "micros", "microsecond", "microseconds"]),
    (
        "ms",
        1_000_000,
        &["msec", "msecs", "millis", "millisecond", "milliseconds", "millisekunden", "millisecondes", "milisegundos"],
    ),
    (
        "s",
        SECOND,
        &["sec", "secs", "second", "seconds", "sek", "sekunde", "sekunden", "seconde", "secondes", "seg", "segundos"],
    ),
    ("min", 60 * SECOND, &["mins", "minute", "minutes", "minuten", "mn", "minuto", "minutos"]),
    (
        "h",
        3600 * SECOND,
        &["hr", "hrs", "hour", "hours", "std", "stunde", "stunden", "heure", "heures", "hora", "horas"],
    ),
    ("d", 86_400 * SECOND, &["day", "days", "tage", "jours", "días"]),
    ("week", 604_800 * SECOND, &["weeks", "wk", "wks", "w", "woche", "wochen", "semaine", "semaines", "semanas"]),
    ("year", 365 * 86_400 * SECOND, &["years", "yr", "yrs", "y", "jahr", "jahre", "año", "años"]),
];

/// The symbol of each prefix of an amount of data, its name and its factor.
const PREFIXES: [(&str, &str, f64); 10] = [
    ("", "", 1.0),
    ("k", "kilo", 1e3),
    ("M", "mega", 1e6),
    ("G", "giga", 1e9),
    ("T", "tera", 1e12),
    ("P", "peta", 1e15),
    ("Ki", "kibi", 1024.0),
    ("Mi", "mebi", 1_048_576.0),
    ("Gi", "gibi", 1_073_741_824.0),
    ("Ti", "tebi", 1_099_511_627_776.0),
];

/// Words for so many in a unit of time.
const RATES: [(&str, &[&str]); 4] = [
    ("s", &["Hz", "hertz", "rps", "qps", "tps", "pps", "cps", "fps", "iops"]),
    ("min", &["rpm", "qpm", "tpm"]),
    ("h", &["cph", "rph", "uph", "bhca", "hourly"]),
    ("d", &["daily"]),
];

const CURRENCIES: [&str; 15] =
    ["$", "€", "£", "¥", "₹", "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "CAD", "AUD", "SEK"];
const CURRENCY_NAMES: [(&str, &str); 2] = [("dollar", "$"), ("euro", "€")];

/// What people count, in the singular.
const THINGS: &str = "agent arrival attempt bed call caller case cell channel chat circuit client connection contact core \
    customer doctor email event frame item job line link machine message msg nurse op operation order packet part patient \
    people person piece pkt place queries query replica req request seat server session slot source station task thread \
    ticket token transaction trunk tx txn unit user visit visitor worker";

/// The symbol and the nanoseconds of the unit of time that a word names, in any case.
pub fn time_named(word: &str) -> Option<(&'static str, i64)> {
    let is_it = |name: &&str| name.eq_ignore_ascii_case(word);
    let by_symbol = TIMES.iter().find(|own| is_it(&own.0));
    by_symbol.or_else(|| TIMES.iter().find(|own| own.2.iter().any(is_it))).map(|own| (own.0, own.1))
}

pub(crate) fn time(word: &str) -> Option<Unit> {
    let (symbol, nanoseconds) = time_named(word.trim_end_matches('.'))?;
    let (over, under) = if nanoseconds < SECOND { (1, SECOND / nanoseconds) } else { (nanoseconds / SECOND, 1) };
    Some(Unit::new(symbol, Dimension::TIME, over as f64, under as f64))
}

/// A capital B is a byte and a small one a bit. The prefix may be in any case.
fn data(word: &str) -> Option<Unit> {
    let lower = word.to_ascii_lowercase();
    let (prefix, is_byte) =
        match ["bit", "byte", "octet"].iter().find(|own| lower.trim_end_matches('s').ends_with(*own)) {
            Some(name) => (&lower[..lower.rfind(name)?], *name != "bit"),
            None => (lower.strip_suffix('b')?, word.ends_with('B')),
        };
    let (symbol, _, factor) = PREFIXES.iter().find(|own| own.0.eq_ignore_ascii_case(prefix) || own.1 == prefix)?;
    let (name, bits) = if is_byte { ("B", 8.0) } else { ("bit", 1.0) };
    Some(Unit::new(&format!("{symbol}{name}"), Dimension::DATA, factor * bits, 1.0))
}

/// The factor of `k`, `million` and the like.
pub(crate) fn multiplier(word: &str) -> Option<f64> {
    let long = [("dozen", 12.0), ("hundred", 1e2), ("thousand", 1e3), ("million", 1e6), ("billion", 1e9)];
    match word {
        "k" | "K" => Some(1e3),
        "M" => Some(1e6),
        "G" | "bn" => Some(1e9),
        _ => long.iter().find(|own| own.0.eq_ignore_ascii_case(word.trim_end_matches('s'))).map(|own| own.1),
    }
}

pub(crate) fn currency(word: &str) -> Option<Unit> {
    let named =
        || CURRENCY_NAMES.iter().find(|own| own.0.eq_ignore_ascii_case(word.trim_end_matches('s'))).map(|own| &own.1);
    let sign = CURRENCIES.iter().find(|own| own.eq_ignore_ascii_case(word)).or_else(named)?;
    Some(Unit::none().counting(Counted::Money(sign)))
}

/// The currency that a text begins with, and the rest.
pub(crate) fn leading_currency(text: &str) -> Option<(Unit, &str)> {
    CURRENCIES
        .iter()
        .find_map(|sign| Some((text.strip_prefix(sign)?.trim_start(), sign)))
        .and_then(|(rest, sign)| Some((currency(sign)?, rest)))
}

pub(crate) fn is_thing(word: &str) -> bool {
    let singular = word.strip_suffix(['s', 'S']).unwrap_or(word);
    THINGS.split(' ').any(|own| own.eq_ignore_ascii_case(word) || own.eq_ignore_ascii_case(singular))
}

/// Whether a word that is not known may be what a rate counts, as in `trucks/h`. A misspelt unit is not.
pub(crate) fn may_be_thing(word: &str) -> bool {
    let is_plural = word.len() > 3 && word.ends_with('s') && word.chars().all(char::is_alphabetic);
    let has_prefix = word.starts_with(['k', 'K', 'M', 'G']) && word.len() < 6;
    is_plural && !has_prefix && nearest(word, None).is_none() && unit(word).is_ok_and(|own| own.is_none())
}

/// The unit that one word names. It is refused if the word reads two ways.
pub(crate) fn unit(word: &str) -> Result<Option<Unit>, Fault> {
    if let Some(time) = time(word) {
        return Ok(Some(time));
    }
    let lower = word.to_lowercase();
    let either = |amount: &str, end: &str| {
        let prefix = amount[..1].to_uppercase();
        Err(format!("{} reads two ways. Write {prefix}bit{end} for bits, or {prefix}B{end} for bytes.", quoted(word)))
    };
    let per = |amount: Unit, symbol: &str| time(symbol).map(|time| amount.per(&time));
    Ok(match lower.as_str() {
        "%" | "percent" | "pct" => Some(Unit::percent()),
        "e" | "erl" | "erlang" | "erlangs" => {
            Some(Unit::new("Erl", Dimension::NONE, 1.0, 1.0).counting(Counted::Erlangs))
        }
        "mo" | "month" | "months" | "monthly" => {
            return Err("A month has 28 to 31 days. Count in days or weeks.".into());
        }
        "mb" | "gb" | "tb" if word == lower => return either(word, ""),
        "kbps" | "mbps" | "gbps" | "tbps" if word.ends_with("BPS") => return either(word, "/s"),
        _ if is_thing(word) => Some(Unit::none().counting(Counted::Things)),
        _ => match RATES.iter().find(|own| own.1.iter().any(|name| name.eq_ignore_ascii_case(word))) {
            Some((symbol, _)) => per(Unit::none(), symbol),
            None => data(word).or_else(|| per(data(word.strip_suffix("ps")?)?, "s")).or_else(|| currency(word)),
        },
    })
}

/// A unit of the `wanted` dimension whose name the word nearly is.
fn nearest(word: &str, wanted: Option<Dimension>) -> Option<&'static str> {
    const DATA: [&str; 12] = [
        "bits",
        "bytes",
        "kbit",
        "Mbit",
        "Gbit",
        "kbits",
        "Mbits",
        "Gbits",
        "kilobytes",
        "megabits",
        "megabytes",
        "gigabytes",
    ];
    const TIME: [&str; 8] = ["min", "sec", "milliseconds", "seconds", "minutes", "hours", "days", "weeks"];
    let lists: [(Dimension, &[&str]); 4] = [
        (Dimension::TIME, &TIME),
        (Dimension::DATA, &DATA),
        (Dimension::DATA_RATE, &["kbps", "Mbps", "Gbps"]),
        (Dimension::RATE, &["rps", "Hz"]),
    ];
    let names = lists.into_iter().filter(|own| wanted.is_none_or(|wanted| wanted == own.0)).flat_map(|own| own.1);
    let edits = |name: &&str| strsim::osa_distance(&word.to_lowercase(), &name.to_lowercase());
    names.copied().min_by_key(edits).filter(|name| word.len() > 2 && edits(name) <= 1 + word.len() / 8)
}

/// A value of the `wanted` dimension, as the way out of a refusal.
pub(crate) fn example(wanted: Option<Dimension>) -> &'static str {
    match wanted {
        Some(Dimension::TIME) => "Write a time, such as 3 min or 250 ms.",
        Some(Dimension::RATE) => "Write a rate, such as 200/h or 5 rps.",
        Some(Dimension::DATA) => "Write an amount of data, such as 1500 B or 64 KiB.",
        Some(Dimension::DATA_RATE) => "Write a data rate, such as 10 Mbit/s.",
        Some(_) => "Write a plain number, such as 14 or 80%.",
        None => "Write a value such as 14, 3 min, 200/h, 80% or 10 Mbit/s.",
    }
}

/// The refusal of a word that is no unit. Its hint stays within the `wanted` dimension.
pub(crate) fn unknown(word: &str, wanted: Option<Dimension>) -> Fault {
    match nearest(word, wanted) {
        Some(name) => format!("{} is not a unit. Did you mean {}?", quoted(word), quoted(name)),
        None => format!("{} is not a unit. {}", quoted(word), example(wanted)),
    }
}
