//! The one writer of reports.

use serde_json::{Map, Value, json};

use super::{Accuracy, Approximation, Numbers, Solution};

impl Solution {
    pub fn to_value(&self) -> Value {
        let accuracy = self.weakest();
        let mut report =
            json!({ "method": { "name": self.method, "accuracy": accuracy.as_str() }, "stable": self.stable });
        let exact = self.figures.iter().filter(|figure| figure.accuracy == Accuracy::Exact);
        let exact: Vec<&str> = exact.map(|figure| figure.path.as_str()).collect();
        if accuracy != Accuracy::Exact && !exact.is_empty() {
            report["method"]["exact"] = exact.into();
        }
        if self.figures.iter().all(|figure| !figure.path.starts_with("metrics.")) {
            report["metrics"] = Map::new().into();
        }
        for (path, fact) in &self.facts {
            *slot(&mut report, path) = fact.clone();
        }
        for figure in &self.figures {
            *slot(&mut report, &figure.path) = figure.value.to_value();
        }
        for figure in &self.figures {
            if let Some(half_width) = &figure.half_width {
                *slot(&mut report["half_widths"], &figure.path) = half_width.to_value();
            }
        }
        if !self.approximations.is_empty() {
            report["approximations"]["comparison"] = self.approximations.iter().map(Approximation::to_value).collect();
        }
        report["warnings"] = self.warnings.iter().map(|warning| warning.1.as_str()).collect();
        if self.working.is_on() {
            report["working"] = self.steps_as_value();
        }
        report
    }
}

impl Approximation {
    fn to_value(&self) -> Value {
        let mut entry =
            json!({ "method": self.method, "path": self.path, "value": number_value(self.value), "error": self.error });
        without_nulls(&mut entry);
        entry
    }
}

impl Numbers {
    pub fn to_value(&self) -> Value {
        let list = |list: &Vec<f64>| list.iter().copied().map(number_value).collect::<Value>();
        match self {
            Self::One(number) => number_value(*number),
            Self::List(numbers) => list(numbers),
            Self::Rows(rows) => rows.iter().map(list).collect(),
        }
    }
}

/// A number as scenarios and reports hold it: `"infinite"` for infinity, and no `.0` on whole numbers.
pub fn number_value(number: f64) -> Value {
    if number.is_infinite() {
        "infinite".into()
    } else if number.fract() == 0.0 && number.abs() < 9e15 {
        (number as i64).into()
    } else {
        number.into()
    }
}

/// The value at a dotted path, such as `wait.quantiles.0`.
pub fn value_at<'a>(root: &'a Value, path: &str) -> Option<&'a Value> {
    path.split('.').try_fold(root, |value, step| match value {
        Value::Array(items) => items.get(step.parse::<usize>().ok()?),
        _ => value.get(step),
    })
}

/// The place at one of the writer's own paths, made on the way. A step of digits is an entry in a list of scopes.
fn slot<'a>(root: &'a mut Value, path: &str) -> &'a mut Value {
    path.split('.').fold(root, |value, step| {
        let Ok(index) = step.parse::<usize>() else { return &mut value[step] };
        let mut items = if let Value::Array(items) = value.take() { items } else { Vec::new() };
        items.resize(items.len().max(index + 1), Map::new().into());
        *value = items.into();
        &mut value[index]
    })
}

/// Leaves out the members of an object that do not apply.
pub fn without_nulls(object: &mut Value) {
    object.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
}
