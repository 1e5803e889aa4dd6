//! A student's guess at a metric, read as a box would read it.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_model::expr::{Quantity, Unit};
use sojourn_model::report::{Measure, number_value};
use sojourn_model::scenario::Scenario;

use crate::captions::measure_of;
use crate::typing;

/// `symbol` is the unit of a bare number. The value is in the report's units.
pub(super) fn read(scenario: &Scenario, figure: &str, typed: &str, symbol: &str) -> Result<Value> {
    let (measure, refuse) = (measure_of(scenario, figure), |cause: String| Error::invalid("", cause));
    let usual = Unit::of(symbol);
    let (written, unit) = typing::read(typed, &usual).map_err(refuse)?;
    let value = match &written {
        Value::String(text) if text == "infinite" => f64::INFINITY,
        Value::String(text) => Quantity::parse(text).map_err(refuse)?.value,
        number => number.as_f64().unwrap_or(0.0),
    };
    if value.is_finite() && unit.dimension != usual.dimension {
        let wanted = if symbol.is_empty() { "with no unit".into() } else { format!("such as {}", usual.attach("5")) };
        return Err(refuse(format!("Type a number {wanted}.")));
    }
    if measure == Measure::Share && !(0.0..=1.0).contains(&value) {
        return Err(refuse("A share lies between 0 and 100%.".into()));
    }
    Ok(json!({ "value": number_value(value), "text": scenario.units.full(measure, value, 6) }))
}
