//! The flows by name and colour, and the edits that rename, move and remove one.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_model::expr::{Expr, is_name};
use sojourn_model::kinds::Model;
use sojourn_model::report::{capitalized, value_at};
use sojourn_model::scenario::{Place, Scenario};

use super::{MOST_FLOWS, disciplines};
use crate::captions::{caption, plain};
use crate::edits::{Change, puts, references};
use crate::presenter;

const COLOURS: u64 = 8;

/// The name of each flow, if the scenario lists any.
fn listed(scenario: &Scenario) -> Vec<&str> {
    match scenario.model.plain() {
        Model::Traffic(traffic) if traffic.is_classed => {
            traffic.classes.iter().map(|class| class.name.as_str()).collect()
        }
        Model::Network(network) if network.is_classed => network.flows.iter().map(|flow| flow.name.as_str()).collect(),
        Model::Loss(loss) if loss.is_classed => loss.flows.iter().map(|flow| flow.name.as_str()).collect(),
        _ => Vec::new(),
    }
}

pub(crate) fn name(scenario: &Scenario, index: usize) -> Option<String> {
    let name = plain(listed(scenario).get(index)?);
    Some(if name.is_empty() { scenario.words().fill(&format!("{{class}} {}", index + 1)) } else { name })
}

pub(crate) fn names(scenario: &Scenario) -> Vec<String> {
    (0..MOST_FLOWS).map_while(|index| name(scenario, index)).collect()
}

/// A flow keeps its colour when it moves, so `view.colours` lists them once they are out of order.
fn colours(scenario: &Scenario, count: usize) -> Vec<u64> {
    let mut colours: Vec<u64> = Vec::new();
    for index in 0..count {
        let unused = (0..COLOURS).find(|colour| !colours.contains(colour)).unwrap_or(index as u64);
        colours.push(scenario.source["view"]["colours"][index].as_u64().unwrap_or(unused) % COLOURS);
    }
    colours
}

/// The table of the flows: each one's metrics are at its `scope` and a column's path.
pub(crate) fn flows(scenario: &Scenario) -> Value {
    let (names, count) = (names(scenario), listed(scenario).len());
    if count == 0 {
        return Value::Null;
    }
    let columns = presenter(scenario)
        .columns(scenario)
        .into_iter()
        .map(|path| json!({ "value": path, "label": capitalized(&caption(scenario, path)), "help": crate::help::of_figure(scenario, path) }));
    let rows = names.iter().zip(colours(scenario, names.len())).enumerate();
    json!({
        "rows": rows.map(|(index, (name, colour))| json!({ "name": name, "colour": colour, "scope": format!("classes.{index}.") })).collect::<Value>(),
        "columns": columns.collect::<Value>(),
        "more": (count > MOST_FLOWS).then(|| format!("{} more classes are in the report.", count - MOST_FLOWS)),
        "rivals": if let Model::Traffic(traffic) = scenario.model.plain() { disciplines::rivals(traffic, scenario) } else { Value::Null },
    })
}

pub(crate) fn edit_flow(scenario: &Scenario, edit: &Value) -> Result<Change> {
    let (count, index) = (listed(scenario).len(), edit["index"].as_u64().unwrap_or(0) as usize);
    if index >= count {
        return Err(Error::invalid("", "There is no such class."));
    }
    let mut order: Vec<usize> = (0..count).collect();
    match edit["action"].as_str().unwrap_or_default() {
        "rename" => {
            let wanted = edit["text"].as_str().unwrap_or_default().trim();
            let is_taken = (0..count).any(|other| other != index && name(scenario, other).as_deref() == Some(wanted));
            if is_taken {
                return Err(Error::invalid("", "Another class has this name."));
            }
            return Ok(renamed(scenario, index, wanted));
        }
        "raise" => order.swap(index.saturating_sub(1), index),
        "remove" if count > 1 => drop(order.remove(index)),
        _ => return Err(Error::invalid("", "There must be one class at least.")),
    }
    Ok(rearranged(scenario, count, order))
}

/// How a flow's name begins the names of its parameters, as in `voice_traffic`.
pub(super) fn stem(name: &str) -> String {
    name.replace(|letter: char| !letter.is_alphanumeric(), "_")
}

/// Parameters that are named after the flow take its new name too.
fn renamed(scenario: &Scenario, index: usize, wanted: &str) -> Change {
    let (mut document, mut change) = ((*scenario.source).clone(), Change::default());
    document["model"]["classes"][index]["name"] = wanted.into();
    let (old_stem, own) =
        (stem(&name(scenario, index).unwrap_or_default()), scenario.root().find(&format!("model.classes.{index}")));
    let used = Vec::from_iter(own.iter().flat_map(Place::formulas).flat_map(Expr::names));
    let names = scenario.root().at("parameters").map(|all| all.names()).unwrap_or_default();
    for &old in names.iter().filter(|name| used.contains(name)) {
        let new = old.strip_prefix(&old_stem).filter(|rest| rest.starts_with('_')).map(|rest| stem(wanted) + rest);
        let Some(new) = new.filter(|new| is_name(new) && !names.contains(&new.as_str())) else { continue };
        for part in ["/model", "/parameters", "/ask"] {
            document.pointer_mut(part).into_iter().for_each(|part| references::rename_parameter(part, [old, &new]));
        }
        for list in ["/parameters", "/view/help"] {
            if let Some(entries) = document.pointer_mut(list).and_then(Value::as_object_mut) {
                let entry = |(name, value)| (if name == old { new.clone() } else { name }, value);
                *entries = std::mem::take(entries).into_iter().map(entry).collect();
            }
        }
        change.moves.push(references::renamed("parameters", old, Some(&new)));
    }
    let changed = |path: &str| Some((path.to_owned(), value_at(&document, path)?.clone()));
    change.puts = ["model", "parameters", "ask", "view.help"].into_iter().filter_map(changed).collect();
    change
}

/// The flows in this order. Whatever names a flow by its place follows it.
fn rearranged(scenario: &Scenario, count: usize, order: Vec<usize>) -> Change {
    let (model, colours) = (&scenario.source["model"], colours(scenario, count));
    let mut classes: Vec<Value> = order.iter().map(|&old| model["classes"][old].clone()).collect();
    for (new, &old) in
        order.iter().enumerate().filter(|&(new, &old)| new != old && model["classes"][old]["name"].is_null())
    {
        classes[new]["name"] = json!(name(scenario, old));
    }
    let colours = Vec::from_iter(order.iter().map(|&old| colours[old]));
    let are_usual = colours.iter().copied().eq(0..colours.len() as u64);
    let mut changes =
        puts([("model.classes", classes.into()), ("view.colours", json!((!are_usual).then_some(colours)))]);
    let stations = (0..model["stations"].as_array().map_or(0, Vec::len)).map(|index| format!("model.stations.{index}"));
    for path in stations.chain(["model".into()]).map(|station| format!("{station}.switchover.times")) {
        let times =
            value_at(&scenario.source, &path).filter(|times| times.as_array().is_some_and(|own| own.len() == count));
        changes.extend(times.map(|times| (path.clone(), order.iter().map(|&old| times[old].clone()).collect())));
    }
    // Without its last flow, a model may be as it was before that flow was added.
    let is_last_removed = order.iter().copied().eq(0..count - 1);
    let last = if count == 2 { "model.classes".into() } else { format!("model.classes.{}", count - 1) };
    let removed = Vec::from_iter(is_last_removed.then_some(last));
    Change { removed, moves: references::reordered("classes", order), ..changes.into() }
}
