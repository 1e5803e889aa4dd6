//! Questions and settings name classes, stations and states by their places in lists. They follow when those move.

use serde_json::{Map, Value, json};
use sojourn_model::expr::Expr;
use sojourn_model::kinds::Model;
use sojourn_model::scenario::Scenario;

use crate::{captions, traffic};

/// Gives the path that a path becomes, or `None` if what it names is gone.
pub(crate) type Move = Box<dyn Fn(&str) -> Option<String>>;

/// The steps of a path after which the place of a class, a station or a state follows. `*` is any step.
const LISTS: [(&str, &[&str]); 3] = [
    ("classes", &["classes", "switchover.times"]),
    ("stations", &["stations", "assignment.rates", "routing", "routing.*", "entry"]),
    ("states", &["stationary", "passage.mean_from", "passage.time_in", "transient.law.*", "rewards.*.value"]),
];
/// The states of a larger chain go by their places alone.
const MOST_NAMED: usize = 200;

/// Changes each step of a path that comes after the steps `before`.
pub(crate) fn step_after(before: &str, new: impl Fn(&str) -> Option<String> + 'static) -> Move {
    let before: Vec<String> = before.split('.').map(str::to_owned).collect();
    Box::new(move |path| {
        let steps: Vec<&str> = path.split('.').collect();
        let follows = |at: usize| {
            at >= before.len()
                && before.iter().zip(&steps[at - before.len()..]).all(|(own, step)| own == "*" || own == step)
        };
        let moved = (0..steps.len()).map(|at| if follows(at) { new(steps[at]) } else { Some(steps[at].into()) });
        Some(moved.collect::<Option<Vec<_>>>()?.join("."))
    })
}

fn place_after(before: &str, new: impl Fn(usize) -> Option<usize> + 'static) -> Move {
    step_after(before, move |step| step.parse().map_or(Some(step.into()), |old| Some(new(old)?.to_string())))
}

/// The entry that has this name after `before` gets another, or goes.
pub(crate) fn renamed(before: &str, old: &str, new: Option<&str>) -> Move {
    let (old, new) = (old.to_owned(), new.map(str::to_owned));
    step_after(before, move |step| if step == old { new.clone() } else { Some(step.into()) })
}

pub(super) fn without(list: &str, gone: usize) -> Move {
    place_after(list, move |old| (old != gone).then(|| old - usize::from(old > gone)))
}

fn moved(list: &str, new: impl Fn(usize) -> Option<usize> + Clone + 'static) -> Vec<Move> {
    let places = LISTS.iter().filter(|own| own.0 == list).flat_map(|own| own.1);
    places.map(|before| place_after(before, new.clone())).collect()
}

/// The `classes`, `stations` or `states` are put in this order, which lists their old places.
pub(crate) fn reordered(list: &str, order: Vec<usize>) -> Vec<Move> {
    moved(list, move |old| order.iter().position(|&kept| kept == old))
}

/// The names of the classes, the stations and the states.
pub(crate) fn lists(scenario: &Scenario) -> Value {
    let stations = scenario.source["model"]["stations"].as_array().map_or(0, Vec::len);
    let listing = if let Model::Chain(chain) = &scenario.model { chain.listing.as_ref() } else { None };
    json!({
        "classes": traffic::names(scenario),
        "stations": Vec::from_iter((0..stations).map(|index| captions::station_name(scenario, index))),
        "states": listing.map(|own| &own.names[..]).filter(|names| names.len() <= MOST_NAMED).unwrap_or_default(),
    })
}

/// From the places in another scenario's `lists` to those of the same names in this one.
pub(super) fn by_name(theirs: &Value, scenario: &Scenario) -> Vec<Move> {
    let ours = lists(scenario);
    let of_list = |list: &str| {
        let [theirs, ours] = [theirs, &ours].map(|lists| lists[list].as_array().cloned().unwrap_or_default());
        moved(list, move |old| theirs.get(old).map_or(Some(old), |name| ours.iter().position(|own| own == name)))
    };
    LISTS.iter().flat_map(|list| of_list(list.0)).collect()
}

/// The text with each name or path in it changed.
fn in_expression(text: &str, new: &dyn Fn(&str) -> Option<String>) -> Option<String> {
    let is_in_name = |letter: &char| letter.is_alphanumeric() || "_.".contains(*letter);
    let letters: Vec<char> = text.chars().collect();
    let runs = letters.chunk_by(|a, b| is_in_name(a) == is_in_name(b)).map(String::from_iter);
    runs.map(|run| if run.starts_with(|c: char| c.is_alphabetic() || c == '_') { new(&run) } else { Some(run) })
        .collect()
}

/// Gives a parameter another name in every expression within a value.
pub(crate) fn rename_parameter(value: &mut Value, [old, new]: [&str; 2]) {
    match value {
        Value::Array(entries) => entries.iter_mut().for_each(|entry| rename_parameter(entry, [old, new])),
        Value::Object(entries) => entries.values_mut().for_each(|entry| rename_parameter(entry, [old, new])),
        Value::String(text) if text.trim_start().starts_with('=') => {
            let renamed =
                |name: &str| Some(if name.trim_start_matches("parameters.") == old { new } else { name }.into());
            *text = in_expression(text, &renamed).unwrap_or_default();
        }
        _ => {}
    }
}

/// The parameters that these expressions need, directly or through others, in the order of their first use.
pub(super) fn parameters_behind<'a, 'b>(
    scenario: &'a Scenario,
    formulas: impl Iterator<Item = &'b Expr>,
) -> Vec<&'a str> {
    let Ok(parameters) = scenario.root().at("parameters") else { return Vec::new() };
    let (names, places) = (parameters.names(), parameters.parts());
    let (mut used, mut is_used) = (Vec::new(), vec![false; names.len()]);
    let index: std::collections::BTreeMap<&str, usize> =
        sojourn_math::numeric::gathered(names.iter().copied().zip(0..));
    let mut note = |formula: &Expr, used: &mut Vec<usize>| {
        let named = formula.names().into_iter().filter_map(|name| index.get(name.trim_start_matches("parameters.")));
        used.extend(named.filter(|&&at| !std::mem::replace(&mut is_used[at], true)));
    };
    formulas.for_each(|formula| note(formula, &mut used));
    let mut done = 0;
    while let Some(&at) = used.get(done) {
        places[at].formula().into_iter().for_each(|formula| note(formula, &mut used));
        done += 1;
    }
    used.into_iter().map(|at| names[at]).collect()
}

/// The value with every path in it moved, or `None` if one of them is gone.
fn followed(value: &Value, is_expression: bool, new: &dyn Fn(&str) -> Option<String>) -> Option<Value> {
    let within = |entry: &Value| followed(entry, is_expression, new);
    match value {
        Value::String(text) if is_expression || text.starts_with('=') => in_expression(text, new).map(Value::from),
        Value::String(path) => new(path).map(Value::from),
        Value::Array(entries) => entries.iter().map(within).collect(),
        Value::Object(entries) => entries.iter().map(|(name, entry)| Some((name.clone(), within(entry)?))).collect(),
        other => Some(other.clone()),
    }
}

/// Rewrites every path in the questions and the view. What named a part that is gone goes too. Gives the notes on that.
pub(super) fn follow(document: &mut Value, moves: &[Move]) -> Vec<String> {
    if moves.is_empty() {
        return Vec::new();
    }
    let new = |path: &str| moves.iter().try_fold(path.to_owned(), |path, step| step(&path));
    let mut gone = Vec::new();
    for list in ["ask.figures", "view.curve", "view.ranges", "view.sliders", "view.present.sliders", "view.bounds"] {
        match document.pointer_mut(&pointer(list)) {
            Some(Value::Array(entries)) => {
                *entries = entries.iter().filter_map(|own| followed(own, false, &new)).collect()
            }
            Some(Value::Object(entries)) => {
                let mut entry = |(name, own): (&String, &Value)| {
                    let kept = new(name).zip(followed(own, list == "ask.figures", &new));
                    gone.extend(kept.is_none().then(|| format!("{list}.{name}")));
                    kept
                };
                *entries = entries.iter().filter_map(&mut entry).collect::<Map<_, _>>();
            }
            _ => {}
        }
    }
    for path in ["ask.goal", "ask.sweep", "view.goal", "view.predict", "view.timeline"] {
        let Some(old) = document.pointer(&pointer(path)) else { continue };
        let moved = followed(old, false, &new);
        gone.extend(moved.is_none().then(|| path.into()));
        drop(sojourn_model::scenario::edit::put(document, path, moved.unwrap_or_default()));
    }
    gone.iter().filter_map(|path| note_on_removal(path)).collect()
}

fn pointer(path: &str) -> String {
    format!("/{}", path.replace('.', "/"))
}

/// For a question that goes because what it names has gone. Mere settings get none.
pub(super) fn note_on_removal(path: &str) -> Option<String> {
    let subject = match path {
        "ask.goal" | "view.goal" => "The goal".into(),
        "ask.sweep" => "The sweep".into(),
        "view.predict" => "The prediction".into(),
        _ => format!("The custom metric “{}”", path.strip_prefix("ask.figures.")?.replace('_', " ")),
    };
    Some(format!("{subject} needed what is gone, and was removed too."))
}
