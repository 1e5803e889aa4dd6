//! Rates as people type them on an arrow, and the parameters that they name.

use serde_json::{Map, Value};

use crate::describe::typing;
use crate::expr::{Dimension, Expr, Fault, Unit};
use crate::report::text::{numeral, rounded};
use crate::scenario::Scenario;

/// What a scenario should hold for `0.5`, `2/h`, `3 min` (a mean time), `2μ` or `=1-p`.
pub(in crate::describe) fn read(typed: &str, usual: &Unit) -> Result<Value, Fault> {
    let typed = typed.trim().replace('−', "-").replace(['·', '×'], "*");
    let as_quantity =
        typing::read(&typed, usual).and_then(|read| if typed.starts_with('=') { Err(String::new()) } else { Ok(read) });
    match as_quantity {
        Ok((Value::String(text), unit)) if unit.dimension == Dimension::TIME => {
            let mean = crate::expr::split_number(&text)?.0;
            Ok(format!("{}/{}", numeral(rounded(mean.recip(), 12)), unit.symbol).into())
        }
        Ok((value, _)) => Ok(value),
        // What has neither a letter nor an operator was meant as a number.
        Err(fault) if !typed.contains(|c: char| c.is_alphabetic() || "=+*/^(".contains(c)) => Err(fault),
        Err(_) => {
            let expression = with_products(typed.trim_start_matches('=').trim());
            Expr::parse(&expression).map(|_| format!("={expression}").into())
        }
    }
}

/// `2μ` and `2(1-p)` with their signs of multiplication.
fn with_products(text: &str) -> String {
    let (letters, mut written, mut in_name): (Vec<char>, _, _) = (text.chars().collect(), String::new(), false);
    for (at, &letter) in letters.iter().enumerate() {
        let after = |offset: usize| letters.get(at + offset).copied().unwrap_or(' ');
        let is_exponent = "eE".contains(letter)
            && (after(1).is_ascii_digit() || "+-".contains(after(1)) && after(2).is_ascii_digit());
        let follows_number = !in_name && written.ends_with(|c: char| c.is_ascii_digit() || c == ')');
        if follows_number && (letter.is_alphabetic() && !is_exponent || letter == '(') {
            written.push('*');
        }
        in_name = letter.is_alphabetic() && !(follows_number && is_exponent)
            || letter == '_'
            || in_name && letter.is_alphanumeric();
        written.push(letter);
    }
    written
}

/// The parameters that the expressions in a value name, in the order of their first use.
pub(in crate::describe) fn names_in(value: &Value, names: &mut Vec<String>) {
    match value {
        Value::Array(entries) => entries.iter().for_each(|entry| names_in(entry, names)),
        Value::Object(entries) => entries.values().for_each(|entry| names_in(entry, names)),
        Value::String(text) => {
            for name in Expr::parse(text.trim_start_matches(['=', ' '])).iter().flat_map(Expr::names) {
                let name = name.trim_start_matches("parameters.");
                if names.iter().all(|known| known != name) {
                    names.push(name.into());
                }
            }
        }
        _ => {}
    }
}

/// The scenario's parameters, with each new one that these expressions name at `size`. Where times have units,
/// the first new name of an expression takes the unit of a rate, if no other in it has that.
pub(super) fn parameters_for<'a>(
    scenario: &Scenario,
    values: impl Iterator<Item = &'a Value>,
    size: f64,
) -> Map<String, Value> {
    let mut parameters = scenario.source["parameters"].as_object().cloned().unwrap_or_default();
    for value in values.filter(|value| value.as_str().is_some_and(|text| text.starts_with('='))) {
        let mut names = Vec::new();
        names_in(value, &mut names);
        let is_timed = |name: &String| match scenario.reader.parameter(name) {
            Ok(known) => known.dimension != Dimension::NONE,
            Err(_) => parameters.get(name).is_some_and(Value::is_string),
        };
        let mut unit = scenario.units.rate.clone().filter(|_| !names.iter().any(is_timed));
        for name in names {
            parameters
                .entry(name)
                .or_insert_with(|| unit.take().map_or(super::tidy(size), |unit| unit.attach(&numeral(size)).into()));
        }
    }
    parameters
}

#[test]
fn typed_rates_become_numbers_or_expressions() {
    for (typed, held) in [
        ("0,5", "0.5"),
        ("2 per hour", r#""2/h""#),
        ("4 min", r#""0.25/min""#),
        ("30%", r#""30%""#),
        ("1/3", r#""=1/3""#),
        ("2μ + 1e-3·λ2", r#""=2*μ + 1e-3*λ2""#),
        ("2(1−p)", r#""=2*(1-p)""#),
        ("=min(c, 3)e", r#""=min(c, 3)*e""#),
    ] {
        assert_eq!(read(typed, &Unit::none()).map(|value| value.to_string()), Ok(held.into()), "{typed}");
    }
    assert!(["", "1 2", "2 +", "λ μ"].iter().all(|typed| read(typed, &Unit::none()).is_err()));
}
