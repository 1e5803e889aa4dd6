//! The goal as a sentence whose words can be changed.
//!
//! The page keeps its goal in `view.goal`, since one in `ask.goal` would make the whole report for the goal's value.
//! A scenario that has `ask.goal` shows and changes that one.

use serde_json::{Value, json};

use super::captions::{self, caption, in_sentence, measure_of};
use super::controls::{self, Control};
use super::edits::{self, Puts, put_edit, puts};
use super::{estimate, presenter, typing};
use crate::ask::{Aim, Approach, Inquiry, shown};
use crate::error::{Error, ErrorCode, Result};
use crate::job::Meter;
use crate::report::Measure;
use crate::report::text::rounded;
use crate::scenario::Scenario;
use crate::scenario::edit::written;

fn home(scenario: &Scenario) -> &'static str {
    if scenario.source["ask"]["goal"].is_null() { "view.goal" } else { "ask.goal" }
}

/// The scenario with the page's goal in `ask.goal`. One that no longer fits the model gives way to the usual one.
fn with_goal(scenario: &Scenario) -> Result<Scenario> {
    let with = |goal: Value| {
        let asking = edits::after(scenario, puts([("ask.goal", goal)]))?;
        let fits = |path: &str| {
            captions::metric_of(scenario, path)
                .is_none_or(|metric| scenario.model.lacks(metric, &scenario.questions).is_none())
        };
        let goal = Inquiry::of(&asking)?.goal.filter(|goal| goal.readings().iter().all(|reading| fits(&reading.path)));
        goal.map(|_| asking).ok_or_else(|| Error::invalid("view.goal", "The goal does not fit the model."))
    };
    match home(scenario) {
        "ask.goal" => Ok(scenario.clone()),
        _ => with(scenario.source["view"]["goal"].clone()).or_else(|_| with(presenter(scenario).usual_goal(scenario))),
    }
}

/// Parts that are plain text, a menu, or a box.
pub(super) fn sentence(scenario: &Scenario, inquiry: &Inquiry, controls: &[&Control]) -> Option<Value> {
    let asking = with_goal(scenario).ok()?;
    let goal = Inquiry::of(&asking).ok()?.goal?;
    let menu = |part: &str, label: &str, value: &str, options: Vec<(String, String)>| {
        let options: Value =
            options.into_iter().map(|(value, label)| json!({ "value": value, "label": label })).collect();
        json!({ "part": part, "label": label, "value": value, "options": options })
    };
    let pair = |options: [(&str, &str); 2]| options.map(|(value, label)| (value.to_owned(), label.to_owned())).to_vec();
    let including = |mut options: Vec<(String, String)>, path: &str| {
        if options.iter().all(|option| option.0 != path) {
            options.push((path.into(), path.into()));
        }
        options
    };
    let figure = |path: &str| in_sentence(&caption(scenario, path));
    let variables =
        controls.iter().filter(|control| control.can_slide(scenario) && !control.variable.path.starts_with("ask"));
    let variables = variables.map(|control| (control.variable.path.clone(), control.name.clone())).collect();
    let vary = menu("vary", "What to change", &goal.variable.path, including(variables, &goal.variable.path));
    let (bounds, largest) = match &goal.aim {
        Aim::Minimize(reading) => {
            return Some(json!([
                if goal.variable.is_count() { "The number of" } else { "The" },
                vary,
                format!("for the least {}", figure(&reading.path))
            ]));
        }
        Aim::Meet { bounds, largest } => (bounds, *largest),
    };
    let [least, most] = if goal.variable.is_count() { ["Fewest", "Most"] } else { ["Lowest", "Highest"] };
    let find = menu(
        "find",
        "Which value",
        if largest { "largest" } else { "smallest" },
        pair([("smallest", least), ("largest", most)]),
    );
    let limit = |bound: &crate::ask::Bound| {
        let measure = measure_of(scenario, &bound.reading.path);
        let text = written(&scenario.units.suiting(measure, bound.limit), bound.limit);
        text.as_str().map_or_else(|| text.to_string(), str::to_owned)
    };
    let ([bound], true) = (&bounds[..], asking.source["ask"]["goal"]["all"].is_null()) else {
        let each = bounds.iter().map(|bound| {
            format!(
                "{} is {} {}",
                figure(&bound.reading.path),
                if bound.is_upper { "at most" } else { "at least" },
                limit(bound)
            )
        });
        return Some(json!([find, vary, format!("so that {}", each.collect::<Vec<_>>().join(" and "))]));
    };
    let figures = captions::figures(scenario, inquiry).into_iter().map(|path| (path.clone(), figure(&path))).collect();
    let until = menu("until", "Which figure", &bound.reading.path, including(figures, &bound.reading.path));
    let side = menu(
        "side",
        "Which side",
        if bound.is_upper { "at_most" } else { "at_least" },
        pair([("at_least", "at least"), ("at_most", "at most")]),
    );
    Some(
        json!([find, vary, "so that", until, "is", side, { "part": "limit", "label": "The bound", "value": limit(bound) }]),
    )
}

/// `present` is the value now of a figure that is newly chosen. It becomes the first bound.
pub(super) fn edit(scenario: &Scenario, part: &str, text: &str, present: Option<f64>) -> Result<Puts> {
    let mut goal = with_goal(scenario)?.source["ask"]["goal"].as_object().cloned().unwrap_or_default();
    let until = goal.get("until").and_then(Value::as_str).unwrap_or_default().to_owned();
    let side = if goal.contains_key("at_most") { "at_most" } else { "at_least" };
    match part {
        "vary" => {
            let groups = controls::groups(scenario);
            let is_demand = groups
                .iter()
                .flat_map(|group| &group.controls)
                .any(|control| control.variable.path == text && control.is_demand);
            goal.retain(|name, _| name != "from" && name != "to");
            goal.insert("vary".into(), text.into());
            if !goal.contains_key("minimize") {
                goal.insert("find".into(), if is_demand { "largest" } else { "smallest" }.into());
            }
        }
        "until" => {
            let (measure, value) = (measure_of(scenario, text), present.unwrap_or(1.0));
            let unit = scenario.units.suiting(measure, value);
            let side =
                if ["metrics.service_level", "metrics.throughput"].contains(&text) { "at_least" } else { "at_most" };
            goal.retain(|name, _| !name.starts_with("at_"));
            goal.extend([
                ("until".into(), text.into()),
                (side.into(), written(&unit, unit.to_base(rounded(unit.count(value), 2)))),
            ]);
        }
        "side" => {
            let limit = goal.shift_remove(side).unwrap_or_default();
            goal.insert(text.into(), limit);
        }
        "limit" => {
            let now = goal
                .get(side)
                .and_then(Value::as_str)
                .and_then(|now| typing::read(now, &crate::expr::Unit::none()).ok());
            let measure = measure_of(scenario, &until);
            let usual = now.map_or_else(
                || scenario.units.suiting(if measure == Measure::Share { measure } else { Measure::Plain }, 1.0),
                |now| now.1,
            );
            goal.insert(side.into(), typing::read(text, &usual).map_err(|fault| Error::invalid("", fault))?.0);
        }
        _ => drop(goal.insert("find".into(), text.into())),
    }
    Inquiry::of(&edits::after(scenario, puts([("ask.goal", goal.clone().into())]))?)?;
    Ok(puts([(home(scenario), goal.into())]))
}

pub(super) async fn meet(scenario: &Scenario, meter: &Meter) -> Result<Value> {
    let asking = with_goal(scenario)?;
    let vary = asking.source["ask"]["goal"]["vary"].as_str().unwrap_or_default();
    // A goal under `ask` keeps the meaning that it has on the command line.
    let mut changes =
        if home(scenario) == "ask.goal" { Puts::new() } else { presenter(scenario).before_varying(scenario, vary) };
    changes.extend(puts([("simulation.customers", asking.plan.customers.min(estimate::run_length(true)).into())]));

    let asking = edits::after(&asking, changes)?;
    let mut inquiry = Inquiry::of(&asking)?;
    let mut goal = inquiry.goal.take().ok_or_else(|| Error::invalid("ask.goal", "No goal is given."))?;
    let (outcome, approach) = match goal.meet(&asking, &inquiry, Approach::Solve, meter).await {
        Err(error) if error.code() == ErrorCode::NeedsSimulation => {
            // A millionfold load takes minutes to simulate, and this answer is wanted at once.
            goal.keep_within(100.0);
            (goal.meet(&asking, &inquiry, Approach::Simulate, meter).await?, Approach::Simulate)
        }
        outcome => (outcome?, Approach::Solve),
    };
    let (variable, unit) = (&goal.variable, scenario.unit_of(&goal.variable));
    // Four digits, cut on the side that meets the bound.
    let step = libm::exp10(libm::floor(libm::log10(unit.count(outcome.value).abs())) - 3.0);
    let value = match (&goal.aim, unit.count(outcome.value) / step) {
        _ if variable.is_count() || outcome.value == 0.0 => outcome.value,
        (Aim::Meet { largest: true, .. }, steps) => unit.to_base(step * (steps + 1e-6).floor()),
        (Aim::Meet { .. }, steps) => unit.to_base(step * (steps - 1e-6).ceil()),
        (Aim::Minimize(_), steps) => unit.to_base(step * steps.round()),
    };
    let groups = controls::groups(scenario);
    let control =
        groups.iter().flat_map(|group| &group.controls).find(|control| control.variable.path == variable.path);
    let noun = control
        .filter(|_| variable.is_count())
        .map_or("", |control| if value == 1.0 { control.name.trim_end_matches('s') } else { &control.name });

    let mut gives = Vec::new();
    for x in if variable.is_count() { vec![value - 1.0, value, value + 1.0] } else { vec![value] } {
        let (sheet, x) = match goal.evaluate(&asking, &inquiry, x, approach, meter).await {
            Ok((_, sheet)) => (sheet, shown(scenario, variable, x)),
            Err(_) => continue,
        };
        gives.extend(sheet.locate(&goal.readings()[0].path).map(|(figure, found)| match figure.metric.measure {
            _ if !sheet.stable => format!("{x} is overloaded"),
            measure if found.half_width > 0.0 => format!("{x} gives {}", scenario.units.interval(measure, found)),
            measure => format!("{x} gives {}", scenario.units.brief(measure, found.value)),
        }));
    }
    let (target, target_value) =
        if variable.path == crate::scenario::LOAD { scenario.rate_for_load(value)? } else { (variable.clone(), value) };
    let target = scenario.variable(&target.path)?;
    let mut setting = edits::setting(scenario, &target, written(&scenario.unit_of(&target), target_value));
    if home(scenario) == "ask.goal" {
        setting.drain(..presenter(scenario).before_varying(scenario, &target.path).len());
    }
    Ok(json!({
        "text": format!("{} {noun}", shown(scenario, variable, value)).trim_end(),
        "detail": gives.join(", "),
        "simulated": approach == Approach::Simulate,
        "warning": outcome.warning.map(|_| "This is the end of the range searched. The other direction may be meant."),
        "met": variable.value.is_some_and(|present| (present - value).abs() <= 1e-12 * value.abs()),
        "edit": put_edit(&setting),
    }))
}
