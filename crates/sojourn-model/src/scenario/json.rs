//! Text to JSON, within the limits, and with no field lost to a duplicate.

use std::cell::{Cell, RefCell};

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use sojourn_math::error::{Error, Result};

use crate::limits;

pub fn parse(text: &str) -> Result<Value> {
    if text.len() > limits::SCENARIO_BYTES {
        return Err(Error::too_large(
            "",
            format!("A scenario holds at most {} MB.", limits::SCENARIO_BYTES / 1_000_000),
        ));
    }
    let text = text.trim_start_matches('\u{feff}');
    if text.trim().is_empty() {
        return Err(Error::invalid("", "The scenario is empty. It should be a JSON object with a \"model\"."));
    }
    let watch = Watch::default();
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = (&watch).deserialize(&mut reader).and_then(|value| reader.end().map(|()| value));
    value.map_err(|fault| watch.refusal.take().unwrap_or_else(|| broken(text, &watch.path(), &fault)))
}

fn broken(text: &str, path: &str, fault: &serde_json::Error) -> Error {
    let said = fault.to_string();
    let cause = said.split(" at line ").next().unwrap_or_default();
    let line = text.lines().nth(fault.line().saturating_sub(1)).unwrap_or_default();
    let (before, rest) = line.split_at(line.floor_char_boundary(fault.column().saturating_sub(1)));
    let cause = match rest.chars().next() {
        _ if fault.is_eof() => "the text ends before every bracket and quote is closed",
        Some('“' | '”' | '„' | '‘' | '’' | '\'') => "JSON takes straight double quotes (\")",
        Some('`') => "the lines of backticks around it must go",
        Some('/' | '#') => "JSON has no comments",
        _ if cause == "trailing comma" => "no comma may follow the last entry",
        _ if cause == "key must be a string" => "a field's name belongs in double quotes",
        _ => cause,
    };
    let (line, column) = (fault.line(), before.chars().count() + 1);
    Error::invalid(path, format!("The JSON is broken at line {line}, column {column}: {cause}."))
}

/// Tracks the path, the depth and the number of values while JSON is parsed.
#[derive(Default)]
struct Watch {
    steps: RefCell<Vec<String>>,
    depth: Cell<usize>,
    values: Cell<usize>,
    refusal: Cell<Option<Error>>,
}

impl Watch {
    fn path(&self) -> String {
        self.steps.borrow().iter().map(|step| step.chars().take(60).collect()).collect::<Vec<String>>().join(".")
    }

    fn refuse<T, E: de::Error>(&self, error: Error) -> std::result::Result<T, E> {
        self.refusal.set(Some(error));
        Err(E::custom("refused"))
    }
}

impl<'de> DeserializeSeed<'de> for &Watch {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> std::result::Result<Value, D::Error> {
        if self.depth.replace(self.depth.get() + 1) > limits::NESTING {
            return self
                .refuse(Error::too_large("", format!("The JSON is nested more than {} deep.", limits::NESTING)));
        }
        if self.values.replace(self.values.get() + 1) == limits::SCENARIO_VALUES {
            let cause = format!("A scenario holds at most {:e} values.", limits::SCENARIO_VALUES as f64);
            return self.refuse(Error::too_large(self.path(), cause));
        }
        let value = reader.deserialize_any(self);
        self.depth.set(self.depth.get() - 1);
        value
    }
}

macro_rules! visit_scalars {
    ($($method:ident: $type:ty),*) => {
        $(fn $method<E>(self, scalar: $type) -> std::result::Result<Value, E> { Ok(scalar.into()) })*
    };
}

impl<'de> Visitor<'de> for &Watch {
    type Value = Value;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("JSON")
    }

    visit_scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> std::result::Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> std::result::Result<Value, A::Error> {
        let mut list = Vec::new();
        while let Some(entry) = entries.next_element_seed(self)? {
            list.push(entry);
        }
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> std::result::Result<Value, A::Error> {
        let mut object = Map::new();
        while let Some(name) = entries.next_key::<String>()? {
            self.steps.borrow_mut().push(name.clone());
            if object.contains_key(&name) {
                return self.refuse(Error::invalid(self.path(), "This field is given twice. Keep one."));
            }
            object.insert(name, entries.next_value_seed(self)?);
            self.steps.borrow_mut().pop();
        }
        Ok(object.into())
    }
}
