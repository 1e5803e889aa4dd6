//! What follows from a change to the parts of a model: for its questions, parameters, charts and description.

use serde_json::Value;
use sojourn_core::ask::Evaluator;
use sojourn_math::error::Result;
use sojourn_model::report::value_at;
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::put;

use super::references::{note_on_removal, parameters_behind};
use crate::{captions, goal, presenter};

/// The `document` that an edit of the scenario `before` has made, with all that follows from it.
pub(super) fn draw(before: &Scenario, edit: &Value, mut document: Value, notes: &mut Vec<String>) -> Result<Value> {
    let (after, evaluator) = without_broken_questions(&mut document, notes)?;
    let mut gone = Vec::from_iter(unused_parameters(before, &after).map(|name| format!("parameters.{name}")));
    gone.extend(gone.clone().iter().map(|path| path.replacen("parameters", "view.help", 1)));
    if let Some(ranges) = document.pointer_mut("/view/ranges").and_then(Value::as_object_mut) {
        ranges
            .retain(|path, _| !gone.contains(path) && (after.variable(path).is_ok() || before.variable(path).is_err()));
    }
    let headlines = [
        Evaluator::of(before).map(|own| captions::headline(before, &own)).unwrap_or_default(),
        captions::headline(&after, &evaluator),
    ];
    let has_left = |path: &&str| {
        let plotted = value_at(&document, path).and_then(Value::as_str);
        plotted.is_some_and(|plotted| {
            headlines.each_ref().map(|list| list.iter().any(|own| own == plotted)) == [true, false]
        })
    };
    gone.extend(["view.curve.figure", "view.timeline"].into_iter().filter(has_left).map(String::from));
    if outdates_description(before, &after, edit) {
        gone.extend(["description", "view.gallery"].map(String::from));
    }
    let is_given = |path: &&String| value_at(&document, path).is_some();
    let gone = Vec::from_iter(gone.iter().filter(is_given));
    gone.into_iter().try_for_each(|path| put(&mut document, path, Value::Null))?;
    for list in ["ask.figures", "ask", "parameters", "model.rewards", "view.ranges", "view.help", "view.curve"] {
        if value_at(&document, list).and_then(Value::as_object).is_some_and(|entries| entries.is_empty()) {
            put(&mut document, list, Value::Null)?;
        }
    }
    notes.extend(note_on_goal(before, &after));
    notes.extend(note_on_fresh_start(before, &after, edit));
    Ok(document)
}

/// Takes out each question that the changed model cannot answer.
fn without_broken_questions(document: &mut Value, notes: &mut Vec<String>) -> Result<(Scenario, Evaluator)> {
    const MOST: usize = 100;
    loop {
        let scenario = Scenario::read(document.clone())?;
        let error = match Evaluator::of(&scenario) {
            Ok(evaluator) => return Ok((scenario, evaluator)),
            Err(error) => error,
        };
        let steps = if error.path().starts_with("ask.figures.") { 3 } else { 2 };
        let question = error.path().split('.').take(steps).collect::<Vec<_>>().join(".");
        notes
            .push(note_on_removal(&question).filter(|_| notes.len() < MOST && scenario.gives(&question)).ok_or(error)?);
        put(document, &question, Value::Null)?;
    }
}

fn used_parameters(scenario: &Scenario) -> Vec<&str> {
    let parts = ["model", "ask"].into_iter().filter_map(|part| scenario.root().at(part).ok());
    parameters_behind(scenario, parts.flat_map(|part| part.formulas()))
}

/// Those that have just lost their last use.
fn unused_parameters<'a>(before: &'a Scenario, after: &'a Scenario) -> impl Iterator<Item = &'a str> {
    let (kept, asked) = (used_parameters(after), after.source["ask"].to_string());
    let is_varied = move |name: &str| asked.contains(&format!("\"parameters.{name}\""));
    used_parameters(before).into_iter().filter(move |name| !kept.contains(name) && !is_varied(name))
}

/// An example's description is about its own parts. The edits that it offers beside its text are part of its lesson.
fn outdates_description(before: &Scenario, after: &Scenario, edit: &Value) -> bool {
    let (view, keeps_parts) =
        (&before.source["view"], ["rename", "label", "up"].iter().any(|own| edit["action"] == *own));
    let is_offered = !view["show"].is_null() && edit["type"] != "notation" && edit["action"] != "paste";
    let is_a_number = edit["action"] == "rate" && !edit["arrow"].is_null();
    !view["gallery"].is_null()
        && before.source["model"] != after.source["model"]
        && !(is_offered || keeps_parts || is_a_number)
}

/// The page's goal stays in the view while it does not apply, and so comes back with the part that it needs.
fn note_on_goal(before: &Scenario, after: &Scenario) -> Option<String> {
    let is_kept = before.source["view"]["goal"] == after.source["view"]["goal"];
    (is_kept && goal::applies(before) && !goal::applies(after)).then(|| {
        let has_usual = !presenter(after).usual_goal(after).is_null();
        format!("Your goal does not apply to this model{}.", if has_usual { ", so the usual one is shown" } else { "" })
    })
}

fn note_on_fresh_start(before: &Scenario, after: &Scenario, edit: &Value) -> Option<String> {
    let is_afresh =
        edit["action"] == "paste" || ["notation", "adopt", "measured", "law"].iter().any(|own| edit["type"] == *own);
    let parts = [("title", "title"), ("ask.figures", "custom metrics"), ("view.goal", "goal"), ("view.pins", "pins")];
    let is_lost =
        |part: &&(&str, &str)| [before, after].map(|own| value_at(&own.source, part.0).is_some()) == [true, false];
    let lost = Vec::from_iter(parts.iter().filter(is_lost).map(|part| part.1));
    (is_afresh && !lost.is_empty())
        .then(|| format!("This model starts afresh, without the last one's {}.", lost.join(", ")))
}
