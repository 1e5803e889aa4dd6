//! The ways to choose between flows: as a menu, as rivals to compare with, and in a notation.

use serde_json::{Map, Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::traffic::Traffic;
use sojourn_model::report::Measure;
use sojourn_model::scenario::Scenario;

use crate::Presenter;
use crate::controls::{Choice, Menu};
use crate::edits::{Edits, after, puts};
use crate::queue::offers::round;
use crate::queue::panel::discipline;

/// The value, the label, and the name in a notation.
pub(crate) const BY_CLASS: [(&str, &str, &str); 11] = [
    ("priority", "strict priority", "PRIORITY"),
    ("priority-preemptive", "preemptive priority", "PREEMPTIVE PRIORITY"),
    ("wfq", "weighted fair (WFQ)", "WFQ"),
    ("drr", "deficit round robin (DRR)", "DRR"),
    ("wrr", "weighted round robin (WRR)", "WRR"),
    ("wrq", "weighted random (WRQ)", "WRQ"),
    ("wrq-plus", "weighted by length (WRQ+)", "WRQ+"),
    ("gps", "generalized PS (GPS)", "GPS"),
    ("dps", "discriminatory PS (DPS)", "DPS"),
    ("egalitarian", "egalitarian", "EGALITARIAN"),
    ("polling", "polling", "POLLING"),
];

/// The fields of the model that change with this choice.
fn fields(traffic: &Traffic, scenario: &Scenario, choice: &str) -> Map<String, Value> {
    let time = || json!({ "time": { "dist": "deterministic", "mean": round(scenario, Measure::Time, 0.2 * crate::traffic::mean_work(traffic)) } });
    let (discipline, switchover) = match choice {
        "polling" => (
            Value::Null,
            Some(scenario.source["model"]["switchover"].clone()).filter(|kept| !kept.is_null()).unwrap_or_else(time),
        ),
        _ => (choice.into(), Value::Null),
    };
    [("discipline".to_owned(), discipline), ("switchover".to_owned(), switchover)].into_iter().collect()
}

fn choosing(traffic: &Traffic, scenario: &Scenario, choice: &str) -> Edits {
    fields(traffic, scenario, choice).into_iter().map(|(field, value)| (format!("model.{field}"), value)).collect()
}

pub(super) fn menu(traffic: &Traffic, scenario: &Scenario) -> Menu {
    let plain = discipline(scenario);
    let by_class =
        BY_CLASS.iter().filter(|known| traffic.is_classed || (known.0 == "polling" && traffic.polling().is_some()));
    let mut choices: Vec<_> = plain.options.iter().map(|choice| (choice.value, choice.label)).collect();
    choices.splice(1..1, by_class.map(|known| (known.0, known.1)));
    let options = choices
        .into_iter()
        .map(|(value, label)| Choice::putting(value, label, &choosing(traffic, scenario, value)))
        .collect();
    Menu { chosen: if traffic.polling().is_some() { "polling".into() } else { plain.chosen }, options, ..plain }
}

/// The other disciplines, each with the fields that make the present model into it.
pub(super) fn rivals(traffic: &Traffic, scenario: &Scenario) -> Value {
    let Menu { options, chosen, .. } = menu(traffic, scenario);
    let others = options.iter().filter(|choice| choice.value != chosen);
    others.map(|choice| json!({ "value": choice.value, "label": choice.label, "with": fields(traffic, scenario, choice.value) })).collect()
}

/// Whether the model is pinned under a discipline that takes weights, which the pin then gets from the model.
pub(crate) fn has_weighted_rival(scenario: &Scenario) -> bool {
    let is_weighted = |pin: &Value| {
        ["wfq", "drr", "wrr", "wrq", "wrq-plus", "gps", "dps"].iter().any(|own| pin["with"]["discipline"] == *own)
    };
    scenario.source["view"]["pins"].as_array().is_some_and(|pins| pins.iter().any(is_weighted))
}

/// The flows and gates stay. A distribution's letter applies to the one flow, or must be left as it is.
pub(super) fn read_notation(traffic: &Traffic, scenario: &Scenario, text: &str) -> Result<Edits> {
    let mut text = text.trim().to_uppercase();
    for gate in [" + RED", " + WINDOW", " + POLICER", " + SHAPER"] {
        text = text.replace(gate, "");
    }
    let named = BY_CLASS.iter().filter(|known| text.ends_with(known.2)).max_by_key(|known| known.2.len());
    let plain = named.map_or(&text[..], |known| &text[..text.len() - known.2.len()]);
    let chosen = named.map(|known| choosing(traffic, scenario, known.0));
    if !traffic.is_classed {
        return Ok([traffic.station().read_notation(scenario, plain)?, chosen.unwrap_or_default()].concat());
    }
    let letters = |notation: &str| notation.split('/').take(2).map(str::trim).collect::<Vec<_>>().join("/");
    if letters(plain) != letters(&traffic.notation().to_uppercase()) {
        return Err(Error::invalid(
            "",
            "Each class has its own distributions. Change them beside its sliders, or start from an example with one class.",
        ));
    }
    // The first flow on its own takes the notation, and the station's fields carry over.
    let (model, first) = (&scenario.source["model"], &scenario.source["model"]["classes"][0]);
    let service = if first["service"].is_null() { &model["service"] } else { &first["service"] };
    let lone = json!({ "kind": "queue", "arrivals": first["arrivals"], "service": service });
    let lone = after(scenario, puts([("model", lone), ("ask", Value::Null)]))?;
    let own = letters(&traffic.station().notation())
        + &plain[plain.match_indices('/').nth(1).map_or(plain.len(), |slash| slash.0)..];
    let mut changes = traffic.station().read_notation(&lone, &own)?;
    changes.retain(|change| {
        [
            "model.servers",
            "model.capacity",
            "model.waiting_room",
            "model.discipline",
            "model.patience",
            "model.population",
        ]
        .contains(&change.0.as_str())
    });
    changes.extend(chosen.unwrap_or_else(|| puts([("model.switchover", Value::Null)])));
    Ok(changes)
}
