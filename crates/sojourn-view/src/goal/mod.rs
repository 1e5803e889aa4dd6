//! The goal as a sentence whose words can be changed.
//!
//! The page keeps its goal in `view.goal`, since one in `ask.goal` would make the whole report for the goal's value.
//! A scenario that has `ask.goal` shows and changes that one.

mod neighbours;
mod outcome;
mod wording;

pub(super) use outcome::meet;
use serde_json::Value;
use sojourn_core::ask::{Aim, Evaluator, Goal};
use sojourn_math::error::{Error, Result};
use sojourn_model::expr::Unit;
use sojourn_model::report::Measure;
use sojourn_model::report::text::rounded;
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;
pub(super) use wording::{bounds, sentence};

use crate::captions::measure_of;
use crate::edits::{Edits, puts};
use crate::{captions, controls, edits, presenter, typing};

fn is_asked(scenario: &Scenario) -> bool {
    !scenario.source["ask"]["goal"].is_null()
}

/// The scenario with this goal in `ask.goal`, if the goal fits its model.
fn with(scenario: &Scenario, goal: Value) -> Result<(Scenario, Goal)> {
    let fits = |path: &str| {
        captions::metric_of(scenario, path).is_none_or(|metric| {
            // A metric that only a formula gives is offered only while one applies.
            let is_offered = metric.declared.path.contains("metrics.") || presenter(scenario).offers(metric);
            is_offered && sojourn_solve::lacks(&scenario.model, metric, &scenario.questions).is_none()
        })
    };
    let asking = edits::after(scenario, puts([("ask.goal", goal)]))?;
    let goal = Evaluator::of(&asking)?
        .goal
        .filter(|goal| is_asked(scenario) || goal.readings().iter().all(|reading| fits(&reading.path)));
    goal.map(|goal| (asking, goal)).ok_or_else(|| Error::invalid("view.goal", "The goal does not fit the model."))
}

fn own(scenario: &Scenario) -> Option<(Scenario, Goal)> {
    let kept = &scenario.source[if is_asked(scenario) { "ask" } else { "view" }]["goal"];
    (!kept.is_null()).then(|| with(scenario, kept.clone()).ok())?
}

/// Whether the user has set a goal, and it fits the model.
pub(super) fn applies(scenario: &Scenario) -> bool {
    own(scenario).is_some()
}

/// The page's goal, and the scenario with it in `ask.goal`. One that no longer fits the model gives way to the usual one.
fn with_goal(scenario: &Scenario) -> Result<(Scenario, Goal)> {
    own(scenario).map_or_else(|| with(scenario, presenter(scenario).usual_goal(scenario)), Ok)
}

/// The scenario, with its numbers written precisely enough to tell them from the goal's bounds.
pub(super) fn mindful(mut scenario: Scenario) -> Scenario {
    if let Ok((_, Goal { aim: Aim::Meet { bounds, .. }, .. })) = with_goal(&scenario) {
        let limits = bounds
            .iter()
            .map(|bound| (measure_of(&scenario, &bound.reading.path), bound.limit, bound.is_upper))
            .collect();
        scenario.units.limits = limits;
    }
    scenario
}

/// Changes one `part` to `text`. A new bound starts at the metric's `present` value, in the `unit` that the page shows.
pub(super) fn edit(scenario: &Scenario, edit: &Value) -> Result<Edits> {
    let text = edit["text"].as_str().unwrap_or_default();
    let (asking, before) = with_goal(scenario)?;
    let mut goal = asking.source["ask"]["goal"].as_object().cloned().unwrap_or_default();
    let figure = before.readings()[0].path.clone();
    let side = ["at_most", "at_least"].into_iter().find(|side| goal.contains_key(*side));
    let unit = Unit::of(edit["unit"].as_str().unwrap_or_default());
    let present = written(&unit, unit.to_base(rounded(unit.count(edit["present"].as_f64().unwrap_or(1.0)), 2)));
    let find = |path: &str| {
        if controls::find(scenario, path).is_some_and(|control| control.is_demand) { "largest" } else { "smallest" }
    };
    let mut replace =
        |gone: &[&str], new: Vec<(&str, Value)>| {
            let limit = side.and_then(|side| goal.get(side).cloned());
            goal.retain(|name, _| !gone.iter().any(|start| name.starts_with(start)));
            goal.extend(new.into_iter().filter_map(|(name, value)| {
                Some((name.to_owned(), if value.is_null() { limit.clone()? } else { value }))
            }));
        };
    match (edit["part"].as_str().unwrap_or_default(), side) {
        ("vary", _) if matches!(before.aim, Aim::Minimize(_)) => replace(&["from", "to"], vec![("vary", text.into())]),
        ("vary", _) => replace(&["from", "to"], vec![("vary", text.into()), ("find", find(text).into())]),
        ("until", None) => replace(&[], vec![("minimize", text.into())]),
        ("until", Some(_)) => {
            let side = if presenter(scenario).is_gain(text) { "at_least" } else { "at_most" };
            replace(&["at_"], vec![("until", text.into()), (side, present)]);
        }
        ("side", _) if text == "minimize" => replace(&["at_", "until", "find"], vec![("minimize", figure.into())]),
        ("side", None) => replace(
            &["minimize"],
            vec![("until", figure.into()), (text, present), ("find", find(&before.variable.path).into())],
        ),
        ("side", Some(_)) => replace(&["at_"], vec![(text, Value::Null)]),
        ("limit", Some(side)) => {
            let written = sojourn_model::scenario::written_unit(&asking.source, &format!("ask.goal.{side}"));
            let is_share = measure_of(scenario, &figure) == Measure::Share;
            let usual = written
                .unwrap_or_else(|| if is_share { scenario.units.suiting(Measure::Share, 1.0) } else { unit.clone() });
            replace(&[], vec![(side, typing::read(text, &usual).map_err(|fault| Error::invalid("", fault))?.0)]);
        }
        _ => replace(&[], vec![("find", text.into())]),
    }
    Evaluator::of(&edits::after(scenario, puts([("ask.goal", goal.clone().into())]))?)?;
    Ok(puts([(if is_asked(scenario) { "ask.goal" } else { "view.goal" }, goal.into())]))
}

/// The goal of keeping a metric at or below a limit, anywhere along a control's slider.
pub(super) fn along_slider(scenario: &Scenario, control: &controls::Control, until: &str, limit: Value) -> Value {
    let (variable, find) = (&control.variable, if control.is_demand { "largest" } else { "smallest" });
    let ends =
        crate::slider::Slider::of(scenario, variable).ends.map(|end| end.max(1e-3 * variable.value.unwrap_or(1.0)));
    let [from, to] = ends.map(|end| written(&scenario.unit_of(variable), variable.nearest(end)));
    serde_json::json!({ "vary": variable.path, "until": until, "at_most": limit, "find": find, "from": from, "to": to })
}
