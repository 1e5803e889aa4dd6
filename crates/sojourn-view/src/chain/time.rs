//! From continuous to discrete time, and back.
//!
//! Rates become the probabilities of a step that is short enough, which keeps the long-run distribution. `view.step`
//! keeps the length of that step, so that the way back gives the same rates.

use serde_json::{Value, json};
use sojourn_model::expr::{Dimension, Quantity, Typed, Unit};
use sojourn_model::report::text::{numeral, rounded};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;

use super::drawing::{Drawing, size_field};
use super::tidy;
use crate::edits::{Change, puts, units};
use crate::slider::round_step;

/// The parameter that holds a step with a unit, which an expression cannot hold itself.
pub(crate) const STEP: &str = "time_step";

/// The time that one step stands for, as it is written.
pub(super) fn step_of(scenario: &Scenario) -> Option<String> {
    let step = &scenario.source["view"]["step"];
    let text = step.as_str().map(str::to_owned).or(step.as_f64().map(numeral))?;
    Quantity::parse(&text)
        .is_ok_and(|own| own.value > 0.0 && [Dimension::NONE, Dimension::TIME].contains(&own.dimension))
        .then_some(text)
}

fn factor(step: &str) -> &str {
    if step.parse::<f64>().is_ok() { step } else { STEP }
}

impl Drawing<'_> {
    pub(super) fn change_time(self) -> Change {
        if self.chain.is_discrete { self.into_continuous() } else { self.into_discrete() }
    }

    fn into_discrete(mut self) -> Change {
        let (scenario, rules) = (self.scenario, &self.chain.rules);
        let total = |name: &String| {
            self.arrows.iter().zip(rules).filter(|own| own.0["from"] == *name).map(|own| own.1.rate.run(&[])).sum()
        };
        let fastest = self.states.iter().map(total).fold(0.0, f64::max);
        let unit = scenario.units.rate.as_ref().map_or(Unit::none(), |rate| units::unit_like(rate, Dimension::TIME));
        let is_scaled = fastest > 0.0 && (scenario.reader.has_units() || fastest > 1.0 + 1e-9);
        let step = if is_scaled { unit.to_base(round_step(unit.count(0.5 / fastest))) } else { 1.0 };
        let text = unit.attach(&numeral(unit.count(step)));
        self.resize(&|size, rate| match size.as_str().and_then(|text| text.strip_prefix('=')) {
            _ if !is_scaled => size.clone(),
            Some(formula) => format!("=({formula})*{}", factor(&text)).into(),
            None => tidy(rate * step),
        });
        self.retime(&|time| json!((time / step).round().clamp(f64::from(time > 0.0), 1e15) as u64));
        let needs_parameter =
            self.arrows.iter().any(|arrow| arrow["prob"].as_str().is_some_and(|own| own.ends_with(STEP)));
        let mut change = self.written(0.0);
        if is_scaled {
            change.puts.extend(puts([("view.step", written(&unit, step))]));
            change.puts.extend(needs_parameter.then(|| (format!("parameters.{STEP}"), written(&unit, step))));
            change.notes.push(format!("One step stands for a time of {text}, and times now count steps."));
        }
        change
    }

    fn into_continuous(mut self) -> Change {
        let text = step_of(self.scenario).unwrap_or("1".into());
        let unit = Typed::parse(&text, None).map_or_else(|_| Unit::none(), |typed| typed.unit);
        let step = Quantity::parse(&text).map_or(1.0, |own| own.value);
        let per = if unit.symbol.is_empty() { Unit::none() } else { units::unit_like(&unit, Dimension::RATE) };
        let scaling = format!(")*{}", factor(&text));
        self.resize(&|size, probability| match size.as_str().and_then(|text| text.strip_prefix('=')) {
            _ if text == "1" => size.clone(),
            Some(formula) => match formula.strip_prefix('(').and_then(|rest| rest.strip_suffix(&scaling)) {
                Some(rate) => format!("={rate}").into(),
                None => format!("=({formula})/{}", factor(&text)).into(),
            },
            None => written(&per, per.to_base(rounded(per.count(probability / step), 12))),
        });
        self.retime(&|steps| written(&unit, steps * step));
        let mut change = self.written(0.0);
        change.puts.extend(puts([("view.step", Value::Null)]));
        change.puts.extend(
            (factor(&text) == STEP
                && change.puts.iter().any(|own| own.0 == "model" && own.1.to_string().contains(STEP)))
            .then(|| (format!("parameters.{STEP}"), text.as_str().into())),
        );
        change
    }

    /// `new` gives an arrow's size in the other sort of time, from what is written and its value.
    fn resize(&mut self, new: &dyn Fn(&Value, f64) -> Value) {
        let was_discrete = self.chain.is_discrete;
        for (arrow, rule) in self.arrows.iter_mut().zip(&self.chain.rules) {
            let size = arrow.as_object_mut().and_then(|arrow| arrow.shift_remove(size_field(was_discrete)));
            arrow[size_field(!was_discrete)] = new(&size.unwrap_or_default(), rule.rate.run(&[]));
        }
        self.model["time"] = if was_discrete { "continuous" } else { "discrete" }.into();
    }

    /// The same for the times that are asked about.
    fn retime(&mut self, new: &dyn Fn(f64) -> Value) {
        let asked = &self.scenario.questions;
        let transient = asked.transient.as_ref().map_or(&[][..], |own| &own.times);
        for (list, times) in [("/times", &asked.times[..]), ("/transient/times", transient)] {
            if let Some(list) = self.ask.pointer_mut(list) {
                *list = times.iter().map(|&time| new(time)).collect();
            }
        }
    }
}
