//! Changes to the document itself. Whatever a change does not touch stays as the user wrote it.

use serde_json::{Map, Value};
use sojourn_math::error::{Error, Result};

use super::shape::{Sort, twin_of};
use super::{LOAD, Scenario, Variable, json, written_unit};
use crate::expr::{Counted, Dimension, Quantity, Unit};
use crate::limits;
use crate::report::text::{numeral, rounded};
use crate::report::{Measure, number_value};

/// Puts a value at a path, making the objects on the way. Null removes what is there.
pub fn put(document: &mut Value, path: &str, value: Value) -> Result<()> {
    let steps: Vec<&str> = path.split('.').collect();
    if steps.len() > limits::NESTING || steps.contains(&"") {
        return Err(Error::invalid(path, "This is not a path. Write one such as model.arrivals.rate."));
    }
    let (mut place, last) = (document, steps.len() - 1);
    for (depth, &step) in steps.iter().enumerate() {
        let index = step.parse::<usize>().ok().filter(|_| !place.is_object());
        if place.is_null() {
            *place = if index.is_some() { Value::Array(Vec::new()) } else { Map::new().into() };
        }
        let removes = value.is_null() && depth == last;
        place = match (place, index) {
            (Value::Array(entries), Some(index)) if index < entries.len() + usize::from(!value.is_null()) => {
                if removes {
                    entries.remove(index);
                    return Ok(());
                }
                entries.resize(entries.len().max(index + 1), Value::Null);
                &mut entries[index]
            }
            (Value::Object(entries), _) if removes || (value.is_null() && !entries.contains_key(step)) => {
                entries.shift_remove(step);
                return Ok(());
            }
            (Value::Object(entries), _) => {
                let twin = twin_of(step).filter(|_| steps[0] == "model");
                if let Some(position) = entries.keys().position(|name| Some(name.as_str()) == twin) {
                    entries.retain(|name, _| Some(name.as_str()) != twin && name != step);
                    entries.shift_insert(position.min(entries.len()), step.into(), Value::Null);
                }
                entries.entry(step).or_insert(Value::Null)
            }
            _ => {
                return Err(Error::invalid(
                    path,
                    format!(
                        "{} has no such part.",
                        if depth == 0 { "The scenario".into() } else { steps[..depth].join(".") }
                    ),
                ));
            }
        };
    }
    *place = value;
    Ok(())
}

/// Carries out `--set PATH=VALUE`. The value is JSON, or else text such as `3 min`.
pub fn set(document: &mut Value, path: &str, text: &str) -> Result<()> {
    if path == LOAD {
        let scenario = Scenario::read(document.clone())?;
        let load = Quantity::parse(text).map_err(|fault| Error::invalid(LOAD, fault))?;
        if load.dimension != Dimension::NONE || load.value <= 0.0 {
            return Err(Error::invalid(LOAD, "A load is a plain number above 0."));
        }
        let rates = scenario.rates_for_load(load.value)?;
        return rates
            .iter()
            .try_for_each(|(rate, value)| put(document, &rate.path, written(&scenario.unit_of(rate), *value)));
    }
    let is_json = text.trim_start().starts_with(['{', '[', '"']);
    match json::parse(text) {
        Err(broken) if is_json => Err(Error::invalid(path, broken.to_string())),
        value => put(document, path, value.unwrap_or_else(|_| text.into())),
    }
}

/// A number in seconds and bits, as a scenario would hold it in this unit.
pub fn written(unit: &Unit, value: f64) -> Value {
    match unit.count(value) {
        count if unit.is_bare() || count.is_infinite() => number_value(rounded(count, 15)),
        count => unit.attach(&numeral(count)).into(),
    }
}

impl Scenario {
    /// The unit in which the user wrote a variable, or else one that suits it.
    pub fn unit_of(&self, variable: &Variable) -> Unit {
        let written = written_unit(&self.source, &variable.path).filter(|unit| unit.dimension == variable.dimension);
        written.filter(|unit| unit.counted != Counted::Things).unwrap_or_else(|| match variable.range.sort {
            Sort::Share => self.units.suiting(Measure::Share, 1.0),
            _ => Unit::for_dimension(variable.dimension, variable.value.unwrap_or(1.0)),
        })
    }
}
