//! A built-in model's chain, turned into one of the user's own.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};
use sojourn_core::ask::{Approach, Detail, Evaluator};
use sojourn_core::diagram::DiagramOptions;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::expr::{Unit, is_name};
use sojourn_model::limits;
use sojourn_model::report::Measure;
use sojourn_model::report::diagram::{Edge, Layout, Node, View};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;

use super::drawing::MOST_STATES;
use super::tidy;
use crate::edits;
use crate::edits::{Edits, puts};

/// An infinite chain is cut where less than this is left.
const LEFT_OUT: f64 = 1e-9;
/// Where that takes too many states, this much may be left.
const MOST_LEFT_OUT: f64 = 1e-5;

/// The edits that make the chain in the scenario's diagram its model. The new chain is solved, and taken only if it
/// has the distribution that the diagram shows.
pub(crate) async fn adopted(scenario: &Scenario, is_other: bool, meter: &Meter) -> Result<Edits> {
    let too_large = || {
        let cause = format!(
            "This chain does not fit in a drawing of {MOST_STATES} states. Give the model a smaller capacity, or less load."
        );
        Error::too_large("", cause)
    };
    let views = sojourn_core::diagram::of_model(
        &scenario.model,
        DiagramOptions { window: limits::DIAGRAM_NODES, most_work: 1e7, zoom: None, interval: 0 },
        &scenario.units,
        meter,
    )
    .await?;
    let mut choices = views.iter().filter(|view| view.layout != Layout::HeatMap);
    let view = choices.nth(usize::from(is_other)).ok_or_else(too_large)?;
    let nodes = kept(view).ok_or_else(too_large)?;
    let (is_discrete, unit) = (view.measure == Measure::Share, scenario.units.rate.clone().unwrap_or_else(Unit::none));
    let is_kept = |id: &String| nodes.iter().any(|node| node.id == *id);
    let edges = view.edges.iter().chain(&view.undrawn).filter(|edge| edge.value > 0.0 && edge.from != edge.to);
    let (mut symbols, mut arrows) = (BTreeMap::new(), Vec::new());
    for edge in edges.filter(|edge| edge.role != Some("entry") && is_kept(&edge.from) && is_kept(&edge.to)) {
        let (field, size) = match is_discrete {
            true => ("prob", tidy(edge.value)),
            false => ("rate", expression(edge, &mut symbols).unwrap_or_else(|| written(&unit, edge.value))),
        };
        arrows.push(json!({ "from": edge.from, "to": edge.to, field: size }));
    }
    let states: Vec<&str> = nodes.iter().map(|node| node.id.as_str()).collect();
    let mut model = json!({ "kind": "chain", "time": if is_discrete { "discrete" } else { "continuous" }, "states": states, "transitions": arrows });
    view.start.iter().take(1).for_each(|start| model["start"] = start.as_str().into());
    let present: Option<Vec<u64>> = states.iter().map(|id| id.split(';').next()?.parse().ok()).collect();
    if let Some(present) = present.filter(|_| view.layout != Layout::Graph) {
        model["rewards"] = json!({ "mean_present": { "value": present } });
    }
    let parameters: Map<String, Value> = symbols.into_iter().map(|(name, rate)| (name, written(&unit, rate))).collect();
    let scale = if view.layout == Layout::Graph {
        [1, 1]
    } else if view.layout == Layout::Ladder {
        [14, 0]
    } else {
        [20, 16]
    };
    let places: Map<String, Value> =
        nodes.iter().map(|node| (node.id.clone(), json!([scale[0] * node.at[0], scale[1] * node.at[1]]))).collect();
    let mut changes = edits::afresh(model);
    changes.retain(|change| change.0 != "title");
    changes.extend(puts([
        ("parameters", if parameters.is_empty() { Value::Null } else { parameters.into() }),
        ("view.places", places.into()),
    ]));

    let detail = Detail { lists: true, working: false };
    let solution = Evaluator::default()
        .evaluate(&edits::after(scenario, changes.clone())?, Approach::Calculate, detail, meter)
        .await?;
    let off = |(node, state): (&&Node, usize)| {
        (node.probability.unwrap_or(0.0)
            - solution.read(&format!("stationary.{state}")).map_or(1.0, |found| found.value))
        .abs()
    };
    if nodes.iter().zip(0..).map(off).sum::<f64>() <= 100.0 * MOST_LEFT_OUT { Ok(changes) } else { Err(too_large()) }
}

/// All the nodes of a small chain, and else those of the first columns that hold nearly all the mass.
fn kept(view: &View) -> Option<Vec<&Node>> {
    let mut nodes: Vec<&Node> = view.nodes.iter().collect();
    let rest = |nodes: &[&Node]| Some(1.0 - nodes.iter().map(|node| node.probability).sum::<Option<f64>>()?);
    while nodes.len() > MOST_STATES || !view.folds.is_empty() {
        let last = nodes.iter().map(|node| node.at[0]).max()?;
        let fewer: Vec<&Node> = nodes.iter().copied().filter(|node| node.at[0] < last).collect();
        if nodes.len() <= MOST_STATES && rest(&fewer)? > LEFT_OUT {
            break;
        }
        nodes = fewer;
    }
    (rest(&nodes)? <= MOST_LEFT_OUT).then_some(nodes)
}

/// A label such as `3μ + 2θ` as an expression, if that gives the edge's rate. It may name one new symbol, whose
/// value then follows.
fn expression(edge: &Edge, symbols: &mut BTreeMap<String, f64>) -> Option<Value> {
    let (mut terms, mut rest, mut unknown) = (Vec::new(), edge.value, None);
    for term in edge.label.text.split(" + ") {
        let (factor, name) = term.split_at(term.find(char::is_alphabetic).filter(|&at| is_name(&term[at..]))?);
        let factor: f64 = if factor.is_empty() { 1.0 } else { factor.parse().ok()? };
        terms.push(if factor == 1.0 { name.into() } else { format!("{factor}*{name}") });
        match symbols.get(name) {
            Some(rate) => rest -= factor * rate,
            None => unknown.replace((name, factor)).is_none().then_some(())?,
        }
    }
    match unknown {
        Some((name, factor)) if rest > 0.0 => drop(symbols.insert(name.into(), rest / factor)),
        _ => (unknown.is_none() && rest.abs() <= 1e-12 * edge.value).then_some(())?,
    }
    Some(format!("={}", terms.join(" + ")).into())
}
