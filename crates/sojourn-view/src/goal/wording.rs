//! The goal in words.

use serde_json::{Value, json};
use sojourn_core::ask::{Aim, Bound, Evaluator};
use sojourn_model::report::text::numeral;
use sojourn_model::scenario::Scenario;

use super::with_goal;
use crate::captions;
use crate::captions::{caption, in_sentence, metric_of};
use crate::controls::Control;

fn menu<'a>(part: &str, label: &str, value: &str, options: impl IntoIterator<Item = (&'a str, String)>) -> Value {
    let mut options: Vec<(&str, String)> = options.into_iter().collect();
    if options.iter().all(|option| option.0 != value) {
        options.push((value, crate::messages::in_words(value)));
    }
    let options: Value = options.into_iter().map(|(value, label)| json!({ "value": value, "label": label })).collect();
    json!({ "part": part, "label": label, "value": value, "options": options })
}

fn limit(asking: &Scenario, bound: &Bound) -> String {
    let written = asking.source["ask"]["goal"][if bound.is_upper { "at_most" } else { "at_least" }].as_str();
    written.map(str::to_owned).unwrap_or_else(|| match metric_of(asking, &bound.reading.path) {
        Some(metric) => {
            let unit = asking.units.suiting(metric.measure, bound.limit);
            unit.attach(&numeral(unit.count(bound.limit)))
        }
        None => numeral(bound.limit),
    })
}

fn all_in_words(asking: &Scenario, bounds: &[Bound]) -> String {
    let each = bounds.iter().map(|bound| {
        let side = if bound.is_upper { "at most" } else { "at least" };
        format!("{} is {side} {}", in_sentence(&caption(asking, &bound.reading.path)), limit(asking, bound))
    });
    each.collect::<Vec<_>>().join(" and ")
}

/// The goal's bounds, if it has any, and the same in words.
pub(crate) fn bounds(scenario: &Scenario) -> (Vec<Bound>, Option<String>) {
    match with_goal(scenario).map(|(asking, goal)| (asking, goal.aim)) {
        Ok((asking, Aim::Meet { bounds, .. })) => {
            let words = all_in_words(&asking, &bounds);
            (bounds, Some(words))
        }
        _ => (Vec::new(), None),
    }
}

/// Parts that are plain text, a menu, or a box.
pub(crate) fn sentence(scenario: &Scenario, evaluator: &Evaluator, controls: &[&Control]) -> Option<Value> {
    let (asking, goal) = with_goal(scenario).ok()?;
    let variables =
        controls.iter().filter(|control| control.can_slide(scenario) && !control.variable.path.starts_with("ask"));
    let vary = menu(
        "vary",
        "What to change",
        &goal.variable.path,
        variables.map(|control| (&*control.variable.path, control.name.clone())),
    );
    let figures = captions::figures(scenario, evaluator);
    let figures = figures.iter().map(|path| (&**path, in_sentence(&caption(scenario, path))));
    let until = menu("until", "Which metric", &goal.readings()[0].path, figures);
    let sides = [("at_least", "at least"), ("at_most", "at most"), ("minimize", "lowest")];
    let side = |side| menu("side", "What it should be", side, sides.map(|(value, label)| (value, label.into())));
    let Aim::Meet { bounds, largest } = &goal.aim else {
        return Some(json!([
            if goal.variable.is_count() { "The number of" } else { "The" },
            vary,
            "at which",
            until,
            "is",
            side("minimize")
        ]));
    };
    let [least, most] =
        if controls.iter().any(|control| control.variable.path == goal.variable.path && control.plural().is_some()) {
            ["Fewest", "Most"]
        } else {
            ["Lowest", "Highest"]
        };
    let find = menu(
        "find",
        "Which value",
        if *largest { "largest" } else { "smallest" },
        [("smallest", least.into()), ("largest", most.into())],
    );
    let ([bound], true) = (&bounds[..], asking.source["ask"]["goal"]["all"].is_null()) else {
        return Some(json!([find, vary, format!("so that {}", all_in_words(&asking, bounds))]));
    };
    let limit = json!({ "part": "limit", "label": "The bound", "value": limit(&asking, bound) });
    Some(json!([find, vary, "so that", until, "is", side(if bound.is_upper { "at_most" } else { "at_least" }), limit]))
}
