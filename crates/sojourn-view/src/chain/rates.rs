//! Rates as people type them on an arrow, and the parameters that they name.

use serde_json::{Map, Value};
use sojourn_math::error::quoted;
use sojourn_model::expr::{Dimension, Expr, Fault, Unit};
use sojourn_model::scenario::Scenario;

use crate::edits::units;
use crate::typing;

/// What a scenario should hold for `0.5`, `2/h`, `3 min` (a mean time), `1/(8 h)`, `2μ` or `=1-p`.
pub(crate) fn read(typed: &str, usual: &Unit, scenario: &Scenario) -> Result<Value, Fault> {
    let typed = typed.trim().replace('−', "-").replace(['·', '×'], "*");
    let expression = typed.trim_start_matches('=').trim();
    let is_parameter = |name: &str| scenario.reader.parameter(name).is_ok();
    let last_word =
        expression.trim_end_matches(')').rsplit(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
    let quantity = match typing::read(expression, usual) {
        // A mean time stands for one in that time.
        Ok((Value::String(time), unit)) if unit.dimension == Dimension::TIME && !typed.starts_with('=') => {
            typing::read(&format!("1/{time}"), usual)
                .map(|read| read.0)
                .map_err(|_| "A mean time must be above 0.".into())
        }
        Ok((value, unit))
            if typed.starts_with('=') && !(unit.dimension == Dimension::RATE && expression.contains('/')) =>
        {
            Err(value.to_string())
        }
        // `2E` and `3k` are products with a name here.
        Ok((_, unit))
            if unit.dimension == Dimension::NONE
                && last_word.len() == 1
                && last_word != "e"
                && expression.ends_with(last_word) =>
        {
            Err(String::new())
        }
        read => read.map(|read| read.0),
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
                let is_time = sojourn_units::time_named(name).is_some() || ["month", "months", "mo"].contains(name);
                // A lone letter such as `d` is a unit only after a number.
                let may_be_name = name.chars().count() == 1 && !follows_number(&typed, name);
                !is_parameter(name) && is_time && !may_be_name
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
pub(crate) fn names_in(value: &Value, names: &mut Vec<String>) {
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
            parameters.insert((*name).into(), sojourn_model::scenario::edit::written(&unit, unit.to_base(size)));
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
        ("1/(2 weeks)", r#""0.5/week""#),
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
    for typed in ["", "1 2", "2 +", "λ μ", "2d", "λ + 1/30min", "λ/2h", "1/month", "0 min"] {
        assert!(read(typed).is_err(), "{typed}");
    }
}
