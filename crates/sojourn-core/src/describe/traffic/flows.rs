//! The flows by name and colour, and the edits that rename, move and remove one.

use serde_json::{Value, json};

use super::{MOST_FLOWS, disciplines};
use crate::describe::captions::caption;
use crate::describe::edits::{Puts, puts};
use crate::error::{Error, Result};
use crate::kinds::Model;
use crate::kinds::traffic::Traffic;
use crate::report::capitalized;
use crate::scenario::{Scenario, json};

const COLOURS: u64 = 8;

fn classed(scenario: &Scenario) -> Option<&Traffic> {
    if let Model::Traffic(traffic) = &scenario.model {
        Some(&**traffic).filter(|traffic| traffic.is_classed)
    } else {
        None
    }
}

/// A flow's name, cut to fit a caption and free of the marks that captions and sentences use.
pub(in crate::describe) fn name(scenario: &Scenario, index: usize) -> Option<String> {
    let plain = |letter| match letter {
        '*' => '∗',
        '{' => '(',
        '}' => ')',
        other if char::is_control(other) => ' ',
        other => other,
    };
    let name: String = classed(scenario)?.classes.get(index)?.name.trim().chars().take(40).map(plain).collect();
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
    let Some(traffic) = classed(scenario) else { return Value::Null };
    let (names, questions) = (names(scenario), &scenario.questions);
    let columns = [
        ("metrics.service_level", questions.within.is_some()),
        ("metrics.mean_wait", traffic.can_delay()),
        ("wait.quantiles.0", traffic.can_delay() && !questions.quantiles.is_empty()),
        ("metrics.mean_sojourn", questions.quantiles.is_empty() || !traffic.can_delay()),
        ("metrics.p_loss", traffic.can_refuse_any()),
        ("metrics.p_abandon", traffic.station().patience.is_some()),
        ("metrics.throughput", true),
    ];
    let columns = columns
        .iter()
        .filter(|column| column.1)
        .map(|(path, _)| json!({ "value": path, "label": capitalized(&caption(scenario, path)) }));
    let rows = names.iter().zip(colours(scenario, names.len())).enumerate();
    json!({
        "rows": rows.map(|(index, (name, colour))| json!({ "name": name, "colour": colour, "scope": format!("classes.{index}.") })).collect::<Value>(),
        "columns": columns.collect::<Value>(),
        "more": (traffic.classes.len() > MOST_FLOWS).then(|| format!("{} more flows are in the report.", traffic.classes.len() - MOST_FLOWS)),
        "rivals": disciplines::rivals(traffic, scenario),
    })
}

pub(in crate::describe) fn edit_flow(scenario: &Scenario, edit: &Value) -> Result<Puts> {
    let (count, index) =
        (classed(scenario).map_or(0, |traffic| traffic.classes.len()), edit["index"].as_u64().unwrap_or(0) as usize);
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
        _ => return Err(Error::invalid("", "A queue needs one flow at least.")),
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
    for (part, field) in ["figures", "goal", "sweep"]
        .map(|field| ("ask", field))
        .into_iter()
        .chain(["curve", "goal", "ranges", "sliders"].map(|field| ("view", field)))
    {
        let (text, path) = (source[part][field].to_string(), format!("{part}.{field}"));
        let mut pieces = text.split("classes.");
        let first = pieces.next().unwrap_or_default().to_owned();
        let moved = pieces.try_fold(first, |moved, piece| {
            let Some((old, rest)) =
                piece.split_once('.').and_then(|(old, rest)| Some((old.parse::<usize>().ok()?, rest)))
            else {
                return Some(format!("{moved}classes.{piece}"));
            };
            Some(format!("{moved}classes.{}.{rest}", order.iter().position(|&kept| kept == old)?))
        });
        match moved {
            Some(moved) => changes.push((path, json::parse(&moved)?)),
            None if part == "view" => changes.push((path, Value::Null)),
            None => return Err(Error::invalid("", format!("{path} uses this flow. Change that first."))),
        }
    }
    Ok(changes)
}
