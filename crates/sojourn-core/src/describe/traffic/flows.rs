//! The flows by name and colour, and the edits that rename, move and remove one.

use serde_json::{Value, json};

use super::{MOST_FLOWS, disciplines};
use crate::describe::captions::{caption, plain};
use crate::describe::edits::{Puts, puts, renumbered};
use crate::describe::presenter;
use crate::error::{Error, Result};
use crate::kinds::Model;
use crate::report::capitalized;
use crate::scenario::Scenario;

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

pub(in crate::describe) fn name(scenario: &Scenario, index: usize) -> Option<String> {
    let name = plain(listed(scenario).get(index)?);
    Some(if name.is_empty() { format!("flow {}", index + 1) } else { name })
}

pub(in crate::describe) fn names(scenario: &Scenario) -> Vec<String> {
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

/// The table of the flows: each one's figures are at its `scope` and a column's path.
pub(in crate::describe) fn flows(scenario: &Scenario) -> Value {
    let (names, count) = (names(scenario), listed(scenario).len());
    if count == 0 {
        return Value::Null;
    }
    let columns = presenter(scenario)
        .columns(scenario)
        .into_iter()
        .map(|path| json!({ "value": path, "label": capitalized(&caption(scenario, path)), "help": crate::describe::help::of_figure(scenario, path) }));
    let rows = names.iter().zip(colours(scenario, names.len())).enumerate();
    json!({
        "rows": rows.map(|(index, (name, colour))| json!({ "name": name, "colour": colour, "scope": format!("classes.{index}.") })).collect::<Value>(),
        "columns": columns.collect::<Value>(),
        "more": (count > MOST_FLOWS).then(|| format!("{} more flows are in the report.", count - MOST_FLOWS)),
        "rivals": if let Model::Traffic(traffic) = scenario.model.plain() { disciplines::rivals(traffic, scenario) } else { Value::Null },
    })
}

pub(in crate::describe) fn edit_flow(scenario: &Scenario, edit: &Value) -> Result<Puts> {
    let (count, index) = (listed(scenario).len(), edit["index"].as_u64().unwrap_or(0) as usize);
    if index >= count {
        return Err(Error::invalid("", "There is no such flow."));
    }
    let mut order: Vec<usize> = (0..count).collect();
    match edit["action"].as_str().unwrap_or_default() {
        "rename" => {
            let wanted = edit["text"].as_str().unwrap_or_default().trim();
            let is_taken = (0..count).any(|other| other != index && name(scenario, other).as_deref() == Some(wanted));
            if is_taken {
                return Err(Error::invalid("", "Another flow has this name."));
            }
            return Ok(puts([(&format!("model.classes.{index}.name"), wanted.into())]));
        }
        "raise" => order.swap(index.saturating_sub(1), index),
        "remove" if count > 1 => drop(order.remove(index)),
        _ => return Err(Error::invalid("", "There must be one flow at least.")),
    }
    rearranged(scenario, count, &order)
}

/// The flows in this order. Whatever names a flow by its place follows it.
fn rearranged(scenario: &Scenario, count: usize, order: &[usize]) -> Result<Puts> {
    let (source, colours) = (&scenario.source, colours(scenario, count));
    let mut classes: Vec<Value> = order.iter().map(|&old| source["model"]["classes"][old].clone()).collect();
    for (class, &old) in classes.iter_mut().zip(order).filter(|class| class.0["name"].is_null()) {
        class["name"] = json!(name(scenario, old));
    }
    let mut changes =
        puts([("model.classes", classes.into()), ("view.colours", order.iter().map(|&old| colours[old]).collect())]);
    if let Some(times) = source["model"]["switchover"]["times"].as_array() {
        changes.extend(puts([("model.switchover.times", order.iter().map(|&old| times[old].clone()).collect())]));
    }
    if source["model"]["stations"]
        .as_array()
        .into_iter()
        .flatten()
        .any(|station| station["switchover"]["times"].is_array())
    {
        return Err(Error::invalid("", "A station lists a switchover time for each flow. Edit this as JSON."));
    }
    changes.extend(renumbered(scenario, "classes.", order)?);
    Ok(changes)
}
