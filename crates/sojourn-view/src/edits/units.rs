//! Giving units to a scenario of bare numbers, and working out which unit each parameter must then have.

use std::cell::Cell;
use std::rc::Rc;

use serde_json::Value;
use sojourn_model::expr::{Dimension, Expr, Fault, Quantity, Unit};
use sojourn_model::scenario::edit::written;
use sojourn_model::scenario::shape::Sort;
use sojourn_model::scenario::{Place, Scenario};

use super::{Change, Edits};
use crate::captions::measure_of;

/// The search for the parameters' dimensions abandons after looking up so many names.
const MOST_LOOKUPS: u32 = 200_000;
const MOST_PARAMETERS: usize = 100;

/// An expression, and the dimension that its place calls for.
pub(crate) type Demand = (Rc<Expr>, Dimension);

/// The unit of a time, of a rate or of a plain number, where times are in the unit of `typed`.
pub(crate) fn unit_like(typed: &Unit, dimension: Dimension) -> Unit {
    let time = typed.symbol.trim_start_matches('/');
    let symbol = match dimension {
        Dimension::TIME => time.into(),
        Dimension::RATE => format!("/{time}"),
        _ => String::new(),
    };
    Unit::of(&symbol)
}

/// The first unit that is `typed` becomes that of all the bare times and rates. `parameter` is the one that it was typed for.
pub(crate) fn given(scenario: &Scenario, typed: &Unit, parameter: Option<&str>) -> Change {
    let (mut numbers, mut demands) = (Vec::new(), Vec::new());
    let parts = ["model", "ask"].into_iter().filter_map(|part| scenario.root().at(part).ok());
    parts.for_each(|part| gather(scenario, &part, &mut numbers, &mut demands));
    let mut names = free_parameters(scenario, &demands);
    if parameter.is_some_and(|name| !names.contains(&name)) {
        return Change::default();
    }
    names.retain(|name| Some(*name) != parameter);
    let (unit, had_units) = (scenario.units.rate.as_ref().unwrap_or(typed), scenario.reader.has_units());
    let fixed = Vec::from_iter(parameter.map(|name| (name, typed.dimension)));
    let found = dimensions(scenario, &demands, &names, fixed).unwrap_or_default();
    numbers.retain(|_| !had_units);
    numbers.extend(found.into_iter().filter_map(|(name, dimension)| {
        let old = scenario.reader.parameter(name).ok().filter(|old| old.dimension != dimension)?;
        Some((format!("parameters.{name}"), unit_like(unit, old.dimension).count(old.value), dimension))
    }));
    let with_unit =
        |number: f64, dimension| written(&unit_like(unit, dimension), unit_like(unit, dimension).to_base(number));
    let mut puts: Edits = numbers.iter().map(|(path, number, own)| (path.clone(), with_unit(*number, *own))).collect();
    if had_units {
        return puts.into();
    }
    let dimension_of = |path: &Value| numbers.iter().find(|own| *path == own.0).map_or(Dimension::NONE, |own| own.2);
    let convert =
        |value: &mut Value, dimension| *value = value.as_f64().map_or(value.take(), |own| with_unit(own, dimension));
    if let Some(mut ranges) = scenario.source["view"]["ranges"].as_object().cloned() {
        for (path, ends) in &mut ranges {
            ends.as_array_mut().into_iter().flatten().for_each(|end| convert(end, dimension_of(&path.as_str().into())));
        }
        puts.push(("view.ranges".into(), ranges.into()));
    }
    for (part, question) in [("ask", "goal"), ("view", "goal"), ("ask", "sweep")] {
        let Some(mut fields) = scenario.source[part][question].as_object().cloned() else { continue };
        let of_input = fields.get("vary").or(fields.get("over")).map_or(Dimension::NONE, dimension_of);
        let of_metric =
            measure_of(scenario, fields.get("until").and_then(Value::as_str).unwrap_or_default()).dimension();
        for (name, value) in &mut fields {
            match (name.as_str(), value) {
                ("values", Value::Array(values)) => values.iter_mut().for_each(|value| convert(value, of_input)),
                ("from" | "to" | "step", value) => convert(value, of_input),
                ("at_most" | "at_least", value) => convert(value, of_metric),
                _ => {}
            }
        }
        puts.push((format!("{part}.{question}"), fields.into()));
    }
    let note =
        format!("The other times and rates had no unit, and are now in {}.", unit_like(unit, Dimension::TIME).symbol);
    Change { notes: Vec::from_iter((numbers.len() > 1).then_some(note)), ..puts.into() }
}

/// The bare times and rates within a place, and its expressions over parameters.
fn gather(scenario: &Scenario, place: &Place, numbers: &mut Vec<(String, f64, Dimension)>, demands: &mut Vec<Demand>) {
    let sort = match scenario.range_of(place) {
        _ if place.path == "model.rewards" => return,
        Ok(range) if place.parts().is_empty() => range.sort,
        _ => return place.parts().iter().for_each(|part| gather(scenario, part, numbers, demands)),
    };
    match (place.formula().filter(|formula| !formula.names().is_empty()), scenario.reader.quantity(place)) {
        _ if sort == Sort::Any => {}
        (Some(formula), _) => demands.push((formula.clone(), sort.dimension())),
        (None, Ok(number)) if [Sort::Time, Sort::Rate].contains(&sort) => {
            numbers.push((place.path.clone(), number.value, sort.dimension()));
        }
        _ => {}
    }
}

fn definition(scenario: &Scenario, name: &str) -> Option<Rc<Expr>> {
    let place = scenario.root().at("parameters").ok()?.at(name).ok()?;
    place.formula().filter(|formula| !formula.names().is_empty()).cloned()
}

/// The parameters behind these expressions that are numbers, and hold no amount of data.
fn free_parameters<'a>(scenario: &'a Scenario, demands: &[Demand]) -> Vec<&'a str> {
    let mut used = super::references::parameters_behind(scenario, demands.iter().map(|demand| &*demand.0));
    used.retain(|name| {
        definition(scenario, name).is_none() && scenario.reader.parameter(name).is_ok_and(|own| own.dimension.data == 0)
    });
    used
}

/// A dimension for each of the `free` names with which all demands are met, after those that are `chosen` already.
pub(crate) fn dimensions<'a>(
    scenario: &Scenario,
    demands: &[Demand],
    free: &[&'a str],
    mut chosen: Vec<(&'a str, Dimension)>,
) -> Option<Vec<(&'a str, Dimension)>> {
    let search = Search { scenario, demands, lookups: Cell::new(0), is_open: Cell::new(false) };
    let is_small = scenario.source["parameters"].as_object().is_none_or(|all| all.len() <= MOST_PARAMETERS);
    (is_small && free.len() <= MOST_PARAMETERS && search.complete(&mut chosen, free)).then_some(chosen)
}

/// Searches for the parameters' units that make every expression consistent.
struct Search<'a> {
    scenario: &'a Scenario,
    demands: &'a [Demand],
    lookups: Cell<u32>,
    /// Whether the last expression used a name that has no dimension yet.
    is_open: Cell<bool>,
}

impl Search<'_> {
    fn complete<'a>(&self, chosen: &mut Vec<(&'a str, Dimension)>, free: &[&'a str]) -> bool {
        let is_met = |(formula, wanted): &Demand| {
            let found = self.evaluate(formula, chosen, free);
            self.is_open.take() || found.is_ok_and(|found| found.dimension == *wanted || found.value == 0.0)
        };
        if self.lookups.get() > MOST_LOOKUPS || !self.demands.iter().all(is_met) {
            return false;
        }
        let Some((&name, rest)) = free.split_first() else { return true };
        // In `p*λ` either could be the rate.
        let is_usually_plain = ["p", "q", "c", "n", "k", "m"].contains(&name.to_lowercase().as_str());
        let present = self.scenario.reader.parameter(name).map(|own| own.dimension).ok();
        let first =
            present.filter(|_| self.scenario.reader.has_units()).or(is_usually_plain.then_some(Dimension::NONE));
        let mut candidates = Vec::from_iter(first);
        candidates
            .extend([Dimension::RATE, Dimension::TIME, Dimension::NONE].into_iter().filter(|own| Some(*own) != first));
        candidates.into_iter().any(|dimension| {
            chosen.push((name, dimension));
            self.complete(chosen, rest) || chosen.pop().is_none()
        })
    }

    fn evaluate(&self, formula: &Expr, chosen: &[(&str, Dimension)], free: &[&str]) -> Result<Quantity, Fault> {
        formula.evaluate(&mut |name| {
            let name = name.trim_start_matches("parameters.");
            self.lookups.update(|count| count + 1);
            self.is_open.update(|is_open| is_open || free.contains(&name));
            // Any other name is new, or a variable of a chain.
            let present = self.scenario.reader.parameter(name).unwrap_or(Quantity::plain(0.4));
            match (chosen.iter().find(|own| own.0 == name), definition(self.scenario, name)) {
                _ if self.lookups.get() > MOST_LOOKUPS => Err(Fault::new()),
                (Some(&(_, dimension)), _) => Ok(Quantity { dimension, ..present }),
                (None, Some(definition)) => self.evaluate(&definition, chosen, free),
                (None, None) => Ok(present),
            }
        })
    }
}
