//! Numbers as people type them: `1,5 s`, `12 000/h`, `3 minutes`, `unlimited`.

use serde_json::Value;

use crate::error::quoted;
use crate::expr::{Dimension, Fault, Unit, split_number};
use crate::report::number_value;
use crate::report::text::numeral;

/// What a scenario should hold for the typed text, and the unit that was typed. A bare number takes `usual`.
pub(super) fn read(typed: &str, usual: &Unit) -> Result<(Value, Unit), Fault> {
    let typed = typed.trim().replace('−', "-");
    if typed.is_empty() {
        return Err("The box is empty. Type a number.".into());
    }
    if typed.starts_with('=') {
        return Ok((typed.into(), Unit::none()));
    }
    if ["unlimited", "infinite", "infinity", "inf", "∞"].contains(&typed.to_lowercase().as_str()) {
        return Ok(("infinite".into(), Unit::none()));
    }
    let is_numeral = |c: char| c.is_ascii_digit() || c.is_whitespace() || "+-.,'’_".contains(c);
    let (digits, rest) = typed.split_at(typed.find(|c| !is_numeral(c)).unwrap_or(typed.len()));
    let tidy = format!("{}{rest}", with_point(digits.trim())?);
    let (number, unit) = split_number(if digits.is_empty() { &typed } else { &tidy })?;
    let unit = if unit.is_empty() { usual.clone() } else { Unit::parse_loosely(unit)? };
    if !number.is_finite() {
        return Err(format!("{} is too large a number.", quoted(&typed)));
    }
    let value = if unit.dimension == Dimension::NONE && unit.symbol.is_empty() {
        number_value(number)
    } else {
        unit.attach(&numeral(number)).into()
    };
    Ok((value, unit))
}

/// The numeral with a decimal point and nothing between its thousands.
fn with_point(digits: &str) -> Result<String, Fault> {
    let count = |mark| digits.matches(mark).count();
    let decimal_mark = digits.rfind(['.', ',']).filter(|&at| count(&digits[at..=at]) == 1);
    let (whole, fraction) = decimal_mark.map_or((digits, ""), |at| (&digits[..at], &digits[at + 1..]));
    let groups: Vec<&str> = whole.split(|c: char| !c.is_ascii_digit() && !"+-".contains(c)).collect();
    let leading = groups[0].trim_start_matches(['+', '-']);
    if groups.len() > 1 && (!(1..=3).contains(&leading.len()) || groups[1..].iter().any(|group| group.len() != 3)) {
        return Err(format!("{} is not one number.", quoted(digits)));
    }
    let could_be_thousands =
        groups.len() == 1 && (1..=3).contains(&leading.len()) && !leading.starts_with('0') && fraction.len() == 3;
    if could_be_thousands && count(",") == 1 {
        return Err(format!(
            "{} could be read two ways. Write {whole}{fraction} or {whole}.{fraction}.",
            quoted(digits)
        ));
    }
    Ok(groups.concat() + if decimal_mark.is_some() { "." } else { "" } + &fraction.replace(char::is_whitespace, ""))
}

#[test]
fn typed_numbers_become_quantities() {
    let read = |typed| read(typed, &Unit::parse("min").unwrap()).map(|read| read.0);
    for (typed, held) in [
        ("3 min", "3 min"),
        ("1,5 s", "1.5 s"),
        ("12 000/h", "12000/h"),
        ("12\u{202f}000 per hour", "12000/h"),
        ("1.234,5 ms", "1234.5 ms"),
        ("1,234.5", "1234.5 min"),
        ("1,000,000/d", "1000000/d"),
        ("0,125 h", "0.125 h"),
        ("2 Minutes", "2 min"),
        ("1e-3 s", "0.001 s"),
        ("=2*7", "=2*7"),
        ("Unlimited", "infinite"),
    ] {
        assert_eq!(read(typed), Ok(held.into()), "{typed}");
    }
    for typed in ["1,234", "1 2", "1.2.3", "", "abc", "3 parsecs", "1e999", "2*7", "-", ","] {
        assert!(read(typed).is_err(), "{typed}");
    }
}
