//! Drawing a route, changing its share, and removing it.
//!
//! The other routes of its station change only where they must make room. `view.shares` then keeps what they were, so
//! that they get it back as this share falls again.

use serde_json::{Value, json};
use sojourn_core::diagram::network::entry_id;
use sojourn_math::error::Result;
use sojourn_model::expr::Unit;
use sojourn_model::kinds::network::Network;
use sojourn_model::kinds::network::routes::ROUNDING;
use sojourn_model::scenario::Scenario;

use super::drawing::{arrows, names, refusal};
use super::routes::{Shares, percent};
use crate::chain::rates;
use crate::edits::{Change, after};

const REPEATS: &str = "This class's route visits a station twice, which arrows cannot tell. Type its route instead.";
const MOST_KEPT: usize = 20;

/// A share that is typed without a station to go `to` is the one that leaves.
pub(super) fn edit(network: &Network, scenario: &Scenario, flow: usize, edit: &Value) -> Result<Change> {
    let (text, entry) = (|name: &str| edit[name].as_str().unwrap_or_default(), network.stations.len());
    let mut shares = Shares::of(network, scenario, flow).ok_or_else(|| refusal(REPEATS))?;
    let known = edit["arrow"].as_u64().and_then(|arrow| arrows(&shares).get(arrow as usize).copied());
    let is_entry = text("from") == entry_id(network, flow);
    let from = known.map(|arrow| arrow[0]).or(network.station_named(text("from"))).or(is_entry.then_some(entry));
    let from = from.ok_or_else(|| refusal("A route begins at a station, or where the class enters."))?;
    let written = |shares: Shares| shares.written(&names(network), &|field| network.flow_path(flow, field));
    let typed = || rates::read(text("text"), &Unit::none(), scenario).map_err(refusal);
    let mut change = Change::default();
    let Some(to) = known.map(|arrow| arrow[1]).or(network.station_named(text("to"))) else {
        if from == entry || shares.rest(from) == 1.0 {
            return Err(refusal("Draw a route to a station first."));
        }
        let leaving = typed()?;
        shares.make_room(from, &leaving);
        change.puts = [written(shares), new_parameters(scenario, &leaving)].concat();
        return Ok(change);
    };
    let mut kept = scenario.source["view"]["shares"].as_array().cloned().unwrap_or_default();
    let is_own = |own: &Value| own["route"] == json!([flow, from, to]) && own["after"] == json!(shares.rows[from]);
    let before = kept.iter().rposition(is_own).and_then(|index| kept.remove(index)["before"].as_array().cloned());
    if let Some(before) = before.filter(|before| before.len() == entry) {
        shares.rows[from] = before;
    }
    shares.rows[from][to] = json!(0);
    let (others, rest) = (shares.rows[from].clone(), shares.rest(from));
    if from == entry && rest == 1.0 {
        return Err(refusal("A class must enter somewhere. Draw another way in first."));
    }
    let share = match (text("action"), text("text").trim()) {
        ("unlink", _) => json!(0),
        (_, "") if rest == 0.0 => json!("0%"),
        (_, "") => {
            let mut whole = shares.clone();
            whole.rows[from][to] = percent(rest);
            percent(if from != to && after(scenario, written(whole)).is_ok() { rest } else { rest / 2.0 })
        }
        _ => typed()?,
    };
    let (size, is_moved) =
        (shares.value(&share), |size: f64| size > rest + ROUNDING || from == entry && size < rest - ROUNDING);
    let makes_room = size <= 1.0 && rest < 1.0 && is_moved(size);
    if makes_room {
        shares.make_room(from, &share);
        let place = network
            .stations
            .get(from)
            .map_or("The other ways in".into(), |own| format!("The other routes from {}", own.name));
        change.notes.push(format!("{place} now share what this one leaves, in the same proportions."));
    }
    shares.rows[from][to] = share.clone();
    if makes_room && share != 0 {
        kept.push(json!({ "route": [flow, from, to], "before": others, "after": shares.rows[from] }));
    }
    kept.drain(..kept.len().saturating_sub(MOST_KEPT));
    change.puts = [written(shares), new_parameters(scenario, &share)].concat();
    change.puts.push(("view.shares".into(), if kept.is_empty() { Value::Null } else { kept.into() }));
    Ok(change)
}

fn new_parameters(scenario: &Scenario, share: &Value) -> Vec<(String, Value)> {
    let mut names = Vec::new();
    rates::names_in(&json!(share.as_str().filter(|text| text.starts_with('='))), &mut names);
    names.retain(|name| scenario.reader.parameter(name).is_err());
    names.iter().map(|name| (format!("parameters.{name}"), json!(0.5))).collect()
}
