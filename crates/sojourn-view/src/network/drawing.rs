//! A network as the editor of chains sees it, and the changes that the editor asks for.
//!
//! Its states are the stations and the flows' ends. Its arrows are those of the flow that `view.flow` names.

use serde_json::{Value, json};
use sojourn_core::diagram::network::{entry_id, exit_id};
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::network::Network;
use sojourn_model::report::text::share;
use sojourn_model::report::value_at;
use sojourn_model::scenario::Scenario;

use super::routes::{Shares, percent};
use super::shares;
use crate::chain::rates;
use crate::edits::{Change, Edits, puts, references};

/// A larger network is edited as JSON.
const MOST_STATIONS: usize = 40;

pub(super) fn refusal(cause: impl Into<String>) -> Error {
    Error::invalid("", cause)
}

fn chosen_flow(network: &Network, scenario: &Scenario) -> usize {
    scenario.source["view"]["flow"].as_u64().map_or(0, |flow| flow.min(network.flows.len() as u64 - 1) as usize)
}

pub(super) fn names(network: &Network) -> Vec<String> {
    network.stations.iter().map(|station| station.name.clone()).collect()
}

/// The row and column of each share that is drawn.
pub(super) fn arrows(shares: &Shares) -> Vec<[usize; 2]> {
    let places = (0..shares.rows.len()).flat_map(|from| (0..shares.rows.len() - 1).map(move |to| [from, to]));
    places.filter(|&[from, to]| shares.rows[from][to] != 0).collect()
}

/// Whether a parameter is named in some flow's shares.
pub(crate) fn is_a_share(scenario: &Scenario, name: &str) -> bool {
    let (model, mut used) = (&scenario.source["model"], Vec::new());
    for flow in model["classes"].as_array().into_iter().flatten().chain([model]) {
        ["routing", "entry"].iter().for_each(|field| rates::names_in(&flow[field], &mut used));
    }
    used.iter().any(|known| known == name)
}

/// Null unless the network can be drawn on.
pub(crate) fn editable(network: &Network, scenario: &Scenario) -> Value {
    if network.stations.len() > MOST_STATIONS {
        return Value::Null;
    }
    let (flow, mut ids) = (chosen_flow(network, scenario), names(network));
    let shares = Shares::of(network, scenario, flow);
    ids.push(entry_id(network, flow));
    let arrow = |shares: &Shares, [from, to]: [usize; 2]| {
        let text = match &shares.rows[from][to] {
            Value::String(text) => text.trim_start_matches('=').to_owned(),
            number => share(shares.value(number)).replace(".0%", "%"),
        };
        let is_visited =
            from == network.stations.len() || network.stations[from].guests.iter().any(|guest| guest.flow == flow);
        json!({ "from": ids[from], "to": ids[to], "text": text, "label": null, "idle": !is_visited || shares.value(&shares.rows[from][to]) == 0.0 })
    };
    let drawn: Value =
        shares.iter().flat_map(|shares| arrows(shares).into_iter().map(|place| arrow(shares, place))).collect();
    let leaving: Value = shares
        .iter()
        .flat_map(|shares| (0..network.stations.len()).map(|row| share(shares.rest(row)).replace(".0%", "%")))
        .collect();
    let route = network.flows[flow]
        .way
        .as_route()
        .map(|route| route.iter().map(|&station| ids[station].as_str()).collect::<Vec<_>>().join(", "));
    let ends =
        |id: fn(&Network, usize) -> String| (0..network.flows.len()).map(|flow| id(network, flow)).collect::<Value>();
    let network = json!({ "flow": flow, "route": route, "entries": ends(entry_id), "exits": ends(exit_id) });
    json!({ "discrete": false, "states": ids[..ids.len() - 1], "arrows": drawn, "diagonal": leaving, "targets": [], "network": network })
}

pub(crate) fn edit(network: &Network, scenario: &Scenario, edit: &Value) -> Result<Change> {
    let text = |name: &str| edit[name].as_str().unwrap_or_default();
    let (flow, mut names) = (chosen_flow(network, scenario), names(network));
    let (station, count) = (network.station_named(text("state")), names.len());
    let mut stations = scenario.source["model"]["stations"].as_array().cloned().unwrap_or_default();
    let mut order: Vec<usize> = (0..count).collect();
    match (text("action"), station) {
        _ if count > MOST_STATIONS || count == MOST_STATIONS && text("action") == "add" => {
            return Err(Error::too_large(
                "",
                format!("A drawing holds {MOST_STATIONS} stations. For more, edit it as JSON."),
            ));
        }
        ("add", _) => {
            let usual = stations.iter().rev().find_map(|station| station.get("service")).cloned();
            let mean = crate::queue::offers::round(
                scenario,
                sojourn_model::report::Measure::Time,
                network.limits(flow)[0] / count as f64,
            );
            stations.push(json!({ "name": text("state"), "service": usual.unwrap_or(json!({ "dist": "exponential", "mean": mean })) }));
            names.push(text("state").into());
        }
        ("rename", Some(station)) => {
            names[station] = text("text").trim().into();
            stations[station]["name"] = names[station].as_str().into();
        }
        ("remove", Some(_)) if count == 1 => return Err(refusal("A network needs at least one station.")),
        ("remove", Some(station)) => {
            order.remove(station);
            stations.remove(station);
        }
        ("route", _) => {
            let stops: Value =
                text("text").split([',', '→', '>']).map(str::trim).filter(|stop| !stop.is_empty()).collect();
            let path = |field: &str| network.flow_path(flow, field);
            return Ok(
                puts([(&path("routing"), Value::Null), (&path("entry"), Value::Null), (&path("route"), stops)]).into()
            );
        }
        ("rate" | "unlink", _) => return shares::edit(network, scenario, flow, edit),
        _ => return Err(refusal("This is no edit.")),
    }
    let mut changes = puts([("model.stations", stations.into())]);
    for flow in 0..network.flows.len() {
        changes.extend(refitted(network, scenario, flow, &names, &order)?);
    }
    let mut moves = Vec::new();
    if let Some(station) = station.filter(|_| text("action") != "add") {
        let (old, new) = (text("state"), order.contains(&station).then(|| names[station].as_str()));
        changes.extend(with_roster(scenario, old, new));
        moves.extend(["classes.*.service", "schedule.servers"].map(|before| references::renamed(before, old, new)));
        moves.extend(references::reordered("stations", order));
    }
    Ok(Change { moves, ..changes.into() })
}

/// A station's roster goes by its name, and so must follow when it is renamed or removed.
fn with_roster(scenario: &Scenario, old: &str, new: Option<&str>) -> Edits {
    let path = |name: &str| format!("model.schedule.servers.{name}");
    let Some(roster) = value_at(&scenario.source, &path(old)) else { return Edits::new() };
    let ones = roster.as_array().into_iter().flatten().map(|_| 1).collect();
    let factors = value_at(&scenario.source, "model.schedule.arrival_factors").cloned().unwrap_or(ones);
    match new {
        Some(new) => puts([(&path(old), Value::Null), (&path(new), roster.clone())]),
        None => puts([(&path(old), Value::Null), ("model.schedule.arrival_factors", factors)]),
    }
}

/// A flow's fields once the stations have these `names`, by their old places, and only the `kept` are left.
fn refitted(network: &Network, scenario: &Scenario, flow: usize, names: &[String], kept: &[usize]) -> Result<Edits> {
    let (path, count) = (|field: &str| network.flow_path(flow, field), network.stations.len());
    let works = value_at(&scenario.source, &path("service")).and_then(Value::as_object);
    let work = |&station: &usize| Some((names[station].as_str(), works?.get(&network.stations[station].name)?.clone()));
    let mut changes = Edits::from_iter(works.map(|_| (path("service"), kept.iter().filter_map(work).collect())));
    let stranded = || refusal("A class would have no station left. Give it another route first.");
    let Some(mut shares) = Shares::of(network, scenario, flow).filter(|_| scenario.gives(&path("routing"))) else {
        let route = network.flows[flow].way.as_route().into_iter().flatten().filter(|station| kept.contains(station));
        let route: Vec<&str> = route.map(|station| names[station].as_str()).collect();
        changes.push((path("route"), Some(route).filter(|route| !route.is_empty()).ok_or_else(stranded)?.into()));
        return Ok(changes);
    };
    if let Some(gone) = (0..count).find(|station| !kept.contains(station)) {
        // Whoever went there goes on as if from there.
        let mut onward: Vec<f64> = shares.rows.remove(gone).iter().map(|share| shares.value(share)).collect();
        let leaves = 1.0 - onward.remove(gone);
        for row in 0..count {
            let through = shares.rows[row].remove(gone);
            let through = shares.value(&through) / leaves;
            for (to, share) in onward.iter().enumerate().filter(|next| through * next.1 > 0.0 && leaves > 0.0) {
                shares.rows[row][to] = percent(shares.value(&shares.rows[row][to]) + through * share);
            }
        }
        if shares.rest(count - 1) == 1.0 {
            return Err(stranded());
        }
        shares.scale(count - 1, 1.0);
    } else if names.len() > count {
        shares.rows.insert(count, vec![json!(0); count]);
        shares.rows.iter_mut().for_each(|row| row.push(json!(0)));
    }
    let names: Vec<String> =
        kept.iter().copied().chain(count..names.len()).map(|station| names[station].clone()).collect();
    changes.extend(shares.written(&names, &path));
    Ok(changes)
}
