//! Rates as people type them on an arrow, and the parameters that they name.

use serde_json::{Map, Value};

use crate::describe::edits::units;
use crate::describe::typing;
use crate::error::quoted;
use crate::expr::{Dimension, Expr, Fault, Quantity, Unit};
use crate::report::text::{numeral, rounded};
use crate::scenario::Scenario;

/// Spans of time that have no unit here. As the name of a new parameter, each would be a mistake.
const LONG_SPANS: [&str; 6] = ["week", "month", "year", "wk", "mo", "yr"];

/// What a scenario should hold for `0.5`, `2/h`, `3 min` (a mean time), `1/(8 h)`, `2μ` or `=1-p`.
pub(in crate::describe) fn read(typed: &str, usual: &Unit, scenario: &Scenario) -> Result<Value, Fault> {
    let typed = typed.trim().replace('−', "-").replace(['·', '×'], "*");
    let expression = typed.trim_start_matches('=').trim();
    let is_parameter = |name: &str| scenario.reader.parameter(name).is_ok();
    let last_word =
        expression.trim_end_matches(')').rsplit(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
    let quantity = match (per_time(expression), typing::read(&typed, usual)) {
        (Some(rate), _) => Ok(rate),
        _ if typed.starts_with('=') => Err(String::new()),
        (_, Ok((Value::String(time), unit))) if unit.dimension == Dimension::TIME => {
            per_time(&format!("1/{time}")).ok_or_else(|| "A mean time must be above 0.".into())
        }
        (_, read) => read.map(|read| read.0),
    };
    match quantity {
        Ok(_)
            if is_parameter(last_word) && !typed.starts_with('=') && !expression.contains(&format!(" {last_word}")) =>
        {
            Err(format!(
                "{} is both a unit and a parameter. Put a space before the unit, or begin with = for the parameter.",
                quoted(last_word)
            ))
        }
        Ok(value) if !(typed.starts_with('=') && is_parameter(last_word)) => Ok(value),
        // What has neither a letter nor an operator was meant as a number.
        Err(fault) if !typed.contains(|c: char| c.is_alphabetic() || "=+*/^(".contains(c)) => Err(fault),
        _ => {
            let expression = with_products(expression);
            let is_unit = |name: &&str| {
                let is_time = Unit::parse_loosely(name).is_ok_and(|unit| unit.dimension == Dimension::TIME);
                // A lone letter such as `d` is a unit only after a number.
                let may_be_name = name.chars().count() == 1 && !follows_number(&typed, name);
                !is_parameter(name) && (is_time && !may_be_name || LONG_SPANS.contains(&name.trim_end_matches('s')))
            };
            let names = Expr::parse(&expression).map(|formula| formula.names().into_iter().find(is_unit).map(quoted));
            match names? {
                Some(unit) => Err(format!(
                    "{unit} looks like a unit. Write the whole rate as one number in s, min, h or d, such as 2/h or \
                     1/(30 min), or give that time a name, as in 1/MTTR."
                )),
                None => Ok(format!("={expression}").into()),
            }
        }
    }
}

fn follows_number(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| text[..at].trim_end().ends_with(|letter: char| letter.is_ascii_digit()))
}

/// So many in a time, as in `1/30min` or `2 per (3 h)`. It is written in the first unit that makes it a short number.
fn per_time(text: &str) -> Option<Value> {
    let (count, time) = text.split_once('/').or_else(|| text.split_once(" per "))?;
    let read = |text: &str| typing::read(text.trim().trim_start_matches('(').trim_end_matches(')'), &Unit::none()).ok();
    let (count, (time, unit)) =
        (read(count)?.0.as_f64()?, read(time).filter(|own| own.1.dimension == Dimension::TIME)?);
    let rate = Some(count / Quantity::parse(time.as_str()?).ok()?.value).filter(|rate| rate.is_finite())?;
    let own = units::unit_like(&unit, Dimension::RATE);
    let longer = ["/s", "/min", "/h", "/d"].into_iter().filter_map(|symbol| Unit::parse(symbol).ok());
    let is_short = |unit: &Unit| {
        unit.count(1.0) >= own.count(1.0) && rounded(unit.count(rate), 4) == rounded(unit.count(rate), 12)
    };
    let unit = [own.clone()].into_iter().chain(longer).find(is_short).unwrap_or(own.clone());
    Some(unit.attach(&numeral(rounded(unit.count(rate), 12))).into())
}

/// `2μ` and `2(1-p)` with their signs of multiplication.
fn with_products(text: &str) -> String {
    let (letters, mut written, mut in_name): (Vec<char>, _, _) = (text.chars().collect(), String::new(), false);
    for (at, &letter) in letters.iter().enumerate() {
        let after = |offset: usize| letters.get(at + offset).copied().unwrap_or(' ');
        let is_exponent = "eE".contains(letter)
            && (after(1).is_ascii_digit() || "+-".contains(after(1)) && after(2).is_ascii_digit());
        let follows_number = !in_name && written.trim_end().ends_with(|c: char| c.is_ascii_digit() || c == ')');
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

/// The scenario's parameters, with each new one that these expressions name at `size`. Where times have units, it
/// gets the unit that makes its expression a rate: `λ` is a rate, and `MTTR` in `1/MTTR` a time.
pub(super) fn parameters_for<'a>(
    scenario: &Scenario,
    values: impl Iterator<Item = &'a Value>,
    size: f64,
) -> Map<String, Value> {
    let mut parameters = scenario.source["parameters"].as_object().cloned().unwrap_or_default();
    for formula in values.filter_map(|value| Expr::parse(value.as_str()?.strip_prefix('=')?).ok()) {
        let demand = (std::rc::Rc::new(formula), Dimension::RATE);
        let mut names = Vec::from_iter(demand.0.names().into_iter().map(|name| name.trim_start_matches("parameters.")));
        let mut seen = std::collections::BTreeSet::new();
        names.retain(|name| !parameters.contains_key(*name) && seen.insert(*name));
        let unit = scenario.units.rate.as_ref().filter(|_| !names.is_empty());
        let found = unit.and_then(|_| units::dimensions(scenario, std::slice::from_ref(&demand), &names, Vec::new()));
        for (index, name) in names.iter().enumerate() {
            let unit =
                unit.zip(found.as_ref()).map_or(Unit::none(), |(unit, found)| units::unit_like(unit, found[index].1));
            let size = if unit.symbol.is_empty() && found.is_some() { size.min(0.5) } else { size };
            parameters.insert((*name).into(), crate::scenario::edit::written(&unit, unit.to_base(size)));
        }
    }
    parameters
}

#[test]
fn typed_rates_become_numbers_or_expressions() {
    let scenario =
        Scenario::read(serde_json::json!({ "parameters": { "d": 2 }, "model": super::usual_model(false) })).unwrap();
    let read = |typed| read(typed, &Unit::none(), &scenario);
    for (typed, held) in [
        ("0,5", "0.5"),
        ("2 per hour", r#""2/h""#),
        ("4 min", r#""0.25/min""#),
        ("1/30min", r#""2/h""#),
        ("1/30 min", r#""2/h""#),
        ("=1/(8 h)", r#""0.125/h""#),
        ("3 per 2 days", r#""1.5/d""#),
        ("2 d", r#""0.5/d""#),
        ("=2d", r#""=2*d""#),
        ("30%", r#""30%""#),
        ("1/3", r#""=1/3""#),
        ("s*λ", r#""=s*λ""#),
        ("2μ + 1e-3·λ2", r#""=2*μ + 1e-3*λ2""#),
        ("2(1−p)", r#""=2*(1-p)""#),
        ("=min(c, 3)e", r#""=min(c, 3)*e""#),
    ] {
        assert_eq!(read(typed).map(|value| value.to_string()), Ok(held.into()), "{typed}");
    }
    for typed in ["", "1 2", "2 +", "λ μ", "2d", "λ + 1/30min", "λ/2h", "1/year", "1/(2 weeks)", "0 min"] {
        assert!(read(typed).is_err(), "{typed}");
    }
}
