//! The grammar of a typed value: an amount, perhaps in a span of time.

use crate::{Counted, Dimension, Fault, Quantity, Unit, names, numeral, quoted};

const MOST_BYTES: usize = 400;
const PER: [&str; 9] = ["per", "a", "an", "each", "every", "in", "pro", "par", "por"];

/// A number, and the unit in which it was typed.
#[derive(Clone, Debug, PartialEq)]
pub struct Typed {
    pub number: f64,
    pub unit: Unit,
}

/// Whether a text is a word for no limit.
pub fn is_infinite(text: &str) -> bool {
    let words = ["infinite", "unlimited", "infinity", "inf", "∞", "unbounded", "no limit"];
    words.iter().any(|word| word.eq_ignore_ascii_case(text.trim()))
}

impl Typed {
    /// Reads `3,5 min`, `4 min 30 s`, `00:04:30`, `340 calls an hour`, `5 rps`, `10 Mbps`, `64 KiB`, `12 Erl`, `p99`,
    /// `$25` and the like. The `wanted` dimension only chooses the hint of a refusal.
    pub fn parse(text: &str, wanted: Option<Dimension>) -> Result<Self, Fault> {
        let parser = Parser { text: text.trim(), wanted };
        let typed = if parser.text.len() > MOST_BYTES { Err(parser.no_number()) } else { parser.whole() }?;
        if !typed.quantity().value.is_finite() {
            return Err(format!("{} is too large a number.", quoted(parser.text)));
        }
        Ok(typed)
    }

    pub fn quantity(&self) -> Quantity {
        Quantity { value: self.unit.to_base(self.number), dimension: self.unit.dimension }
    }

    /// Refuses a bare number so small that, as the length of a call, it may be minutes as well as seconds.
    pub fn unless_minutes(self) -> Result<Self, Fault> {
        match self.number {
            number if self.unit.is_bare() && number > 0.0 && number <= 30.0 => {
                Err(format!("Is {number} in minutes or in seconds? Write {number} min or {number} s."))
            }
            _ => Ok(self),
        }
    }
}

/// Parses one typed value.
struct Parser<'a> {
    text: &'a str,
    wanted: Option<Dimension>,
}

impl Parser<'_> {
    fn no_number(&self) -> Fault {
        format!("{} is not a number. {}", quoted(self.text), names::example(self.wanted))
    }

    fn whole(&self) -> Result<Typed, Fault> {
        if let Some(number) = percentile(self.text) {
            return Ok(Typed { number, unit: Unit::percent() });
        }
        let Some((amount, span)) = split_at_per(self.text) else { return self.amount(self.text, false) };
        let is_pace = amount.is_empty() && self.text.to_lowercase().starts_with("every");
        let amount = if is_pace { Typed { number: 1.0, unit: Unit::none() } } else { self.amount(amount, true)? };
        let is_counted = amount.unit.dimension == Dimension::NONE && !matches!(amount.unit.counted, Counted::Money(_));
        if !is_counted && (span.is_empty() || names::is_thing(span)) {
            return Ok(amount);
        }
        if amount.unit.dimension.time != 0 || amount.unit.counted == Counted::Erlangs {
            return Err(self.no_number());
        }
        let span = self.span(span.trim_start_matches('(').trim_end_matches(')').trim())?;
        let amount = Typed { number: amount.number / if amount.unit.symbol == "%" { 100.0 } else { 1.0 }, ..amount };
        let each = if amount.unit.symbol == "%" { Unit::none() } else { amount.unit };
        let rate = Typed { number: amount.number / span.number, unit: each.per(&span.unit) };
        let longer = ["s", "min", "h", "d"].into_iter().filter_map(names::time);
        let longer = longer.filter(|unit| unit.to_base(1.0) > span.unit.to_base(1.0)).map(|unit| each.per(&unit));
        Ok(if span.number == 1.0 { rate } else { shortest(rate, longer) })
    }

    /// What follows "per": a unit of time, perhaps with a number.
    fn span(&self, text: &str) -> Result<Typed, Fault> {
        let text = text.strip_prefix("a ").or(text.strip_prefix("an ")).unwrap_or(text);
        let (number, word) = match text.split_once([' ', '-']) {
            Some(("half", word)) => (0.5, word.trim_start_matches("an ")),
            Some(("quarter", word)) => (0.25, word),
            _ => (1.0, text),
        };
        if let Some(unit) = names::time(word) {
            return Ok(Typed { number, unit });
        }
        if text.eq_ignore_ascii_case("m") {
            return Err(format!(
                "{} reads two ways, as per minute or per month. Write /min, or count per day.",
                quoted(self.text)
            ));
        }
        if !text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return Err(names::unit(text).err().unwrap_or_else(|| names::unknown(text, Some(Dimension::TIME))));
        }
        match (Parser { wanted: Some(Dimension::TIME), ..*self }).amount(text, false)? {
            span if span.unit.is_bare() => {
                Err("A fraction is an expression: begin it with \"=\", as in \"=1/3\".".into())
            }
            span if span.unit.dimension == Dimension::TIME && span.number > 0.0 => Ok(span),
            _ => Err(format!("{} is no rate, since what follows its number is no time above 0.", quoted(self.text))),
        }
    }

    /// A number with the words after it. Before "per", any plural may name what is counted.
    fn amount(&self, text: &str, is_before_per: bool) -> Result<Typed, Fault> {
        let (mut unit, text) = names::leading_currency(text).map_or((None, text), |(unit, rest)| (Some(unit), rest));
        let (mut number, rest) = numeral::split(text)?.ok_or_else(|| self.no_number())?;
        if rest.starts_with(['*', '+', '^', '(', '×', '-']) {
            return Err(format!("{} looks like an expression. Begin it with \"=\".", quoted(self.text)));
        }
        if unit.is_none() && rest.contains(|c: char| c.is_ascii_digit()) {
            return if rest.starts_with(':') { self.clock(text) } else { self.compound(text) };
        }
        let is_time = self.wanted.is_none_or(|wanted| wanted == Dimension::TIME) && unit.is_none() && !is_before_per;
        if rest == "m" && is_time || rest == "M" && self.wanted == Some(Dimension::TIME) {
            return Err(format!(
                "{} reads two ways. Write {number} min for minutes, or {number} ms for milliseconds.",
                quoted(self.text)
            ));
        }
        for (place, word) in rest.split_whitespace().enumerate() {
            let wanted = self.wanted.map(|own| if is_before_per && own.data == 1 { Dimension::DATA } else { own });
            let (factor, named) = self.word(word, place == 0)?;
            number = tidy(number * factor, factor != 1.0);
            match (named, unit.as_ref().is_some_and(|unit| unit.counted != Counted::Things)) {
                (Some(named), false) if unit.is_none() || named.counted == Counted::Things => unit = Some(named),
                (None, _) if factor != 1.0 => {}
                (None, false) if is_before_per && names::may_be_thing(word) => unit = names::unit("items")?,
                (None, _) => return Err(names::unknown(word, wanted)),
                (Some(_), _) => return Err(self.no_number()),
            }
        }
        Ok(Typed { number, unit: unit.unwrap_or_else(Unit::none) })
    }

    /// The factor and the unit that a word gives, as `k`, `rps` and `kHz` do.
    fn word(&self, word: &str, is_first: bool) -> Result<(f64, Option<Unit>), Fault> {
        if let Some(unit) = names::unit(word)? {
            return Ok((1.0, Some(unit)));
        }
        let prefixed = || {
            let (prefix, rest) = word.split_at_checked(1)?;
            let unit =
                names::unit(rest).ok()?.filter(|unit| unit.dimension == Dimension::RATE || unit.symbol.is_empty());
            Some((names::multiplier(prefix)?, Some(unit?)))
        };
        let found = names::multiplier(word).map(|factor| (factor, None)).or_else(prefixed);
        Ok(found.filter(|_| is_first).unwrap_or((1.0, None)))
    }

    /// `4 min 30 s`, `1h30m` or `1h30`, in which the units fall.
    fn compound(&self, text: &str) -> Result<Typed, Fault> {
        let (mut parts, mut rest) = (Vec::<Typed>::new(), text);
        while !rest.is_empty() {
            let (number, after) = numeral::split(rest)?.ok_or_else(|| self.no_number())?;
            let (word, after) = after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
            let before = parts.last().map(|part| &part.unit);
            let unit = match (word, before.map(|unit| unit.symbol.as_str())) {
                ("m" | "M", _) => names::time("min"),
                ("", Some("h")) if number < 60.0 => names::time("min"),
                ("", Some("min")) if number < 60.0 => names::time("s"),
                _ => names::time(word),
            };
            let is_smaller = |unit: &Unit| before.is_none_or(|before| unit.to_base(1.0) < before.to_base(1.0));
            let unit = unit.filter(|unit| is_smaller(unit) && number >= 0.0).ok_or_else(|| self.no_number())?;
            parts.push(Typed { number, unit });
            rest = after.trim_start_matches([' ', ',', '.']).trim_start_matches("and ");
        }
        Ok(sum(parts))
    }

    /// `00:04:30`; or `4:30 min`, whose unit is that of the first part.
    fn clock(&self, text: &str) -> Result<Typed, Fault> {
        let (digits, word) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len()));
        let numbers: Option<Vec<f64>> = digits.split(':').map(|part| part.replace(',', ".").parse().ok()).collect();
        let numbers = numbers
            .filter(|all| all.len() > 1 && all[1..].iter().all(|part| *part < 60.0))
            .ok_or_else(|| self.no_number())?;
        let symbols = match (&numbers[..], names::time_named(word.trim()).map_or(word.trim(), |own| own.0)) {
            ([_, _, _], "" | "h") | ([_, _], "h") => &["h", "min", "s"][..],
            ([_, _], "min") => &["min", "s"],
            ([first, second], "") => {
                return Err(format!(
                    "{} reads two ways. Write {first} min {second} s, or {first} h {second} min.",
                    quoted(self.text)
                ));
            }
            _ => return Err(self.no_number()),
        };
        let units = symbols.iter().filter_map(|symbol| names::time(symbol));
        Ok(sum(numbers.into_iter().zip(units).map(|(number, unit)| Typed { number, unit }).collect()))
    }
}

/// `p99`, `p999` for 99.9, `99th` or `99th percentile`.
fn percentile(text: &str) -> Option<f64> {
    let ordinal = || {
        let rest = text.trim_end_matches("percentile").trim_end();
        ["th", "st", "nd", "rd"].iter().find_map(|ending| rest.strip_suffix(ending))
    };
    let digits =
        text.strip_prefix(['p', 'P']).or_else(ordinal).filter(|own| own.starts_with(|c: char| c.is_ascii_digit()))?;
    match digits.replace(',', ".").parse().ok()? {
        number @ ..=100.0 => Some(number),
        _ => format!("99.{}", digits.strip_prefix("99")?).parse().ok(),
    }
}

/// What stands before and after the first `/`, `per` or the like.
fn split_at_per(text: &str) -> Option<(&str, &str)> {
    let by_word = || {
        let word = text.split_whitespace().find(|word| PER.iter().any(|own| own.eq_ignore_ascii_case(word)))?;
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        Some((&text[..start], &text[start + word.len()..]))
    };
    let by_power = || {
        let rest = text.strip_suffix("^-1").or(text.strip_suffix("⁻¹"))?;
        Some(rest.split_at(rest.trim_end_matches(char::is_alphabetic).len()))
    };
    text.split_once('/').or_else(by_word).or_else(by_power).map(|(amount, span)| (amount.trim(), span.trim()))
}

/// Times of falling units as one time, in the largest unit that makes it a short number of at least 1.
fn sum(parts: Vec<Typed>) -> Typed {
    let unit = parts.last().map_or_else(Unit::none, |part| part.unit.clone());
    let total = parts.iter().map(|part| unit.count(part.quantity().value)).sum();
    let total = Typed { number: tidy(total, true), unit };
    let in_part = |part: Typed| Typed { number: tidy(part.unit.count(total.quantity().value), true), ..part };
    parts.into_iter().map(in_part).find(|own| own.number >= 1.0 && is_short(own.number)).unwrap_or(total)
}

/// The rate in its own unit, or else in the first of the `others` that makes it a short number.
fn shortest(rate: Typed, others: impl Iterator<Item = Unit>) -> Typed {
    let value = rate.quantity().value;
    let mut all =
        [rate.unit.clone()].into_iter().chain(others).map(|unit| Typed { number: tidy(unit.count(value), true), unit });
    all.find(|own| is_short(own.number)).unwrap_or(rate)
}

fn is_short(number: f64) -> bool {
    format!("{number:.3e}").parse() == Ok(number)
}

/// Without the error in the last digit, where the number `was_computed`.
fn tidy(number: f64, was_computed: bool) -> f64 {
    if was_computed { format!("{number:.14e}").parse().unwrap_or(number) } else { number }
}
