//! Fields that are added to a model with no regard for what it already has.

use serde_json::{Value, json};

use super::laws::{counts, law, stream};
use super::operations::schedule;
use crate::support::*;

/// Half are exponential, since those are what a solver is likeliest to take.
fn time(dice: &mut Dice, mean: f64) -> Value {
    if dice.pick(&[true, false]) { exponential(mean) } else { law(dice, mean, false) }
}

fn of_a_station(dice: &mut Dice) -> Value {
    let disciplines =
        ["lifo", "random", "ps", "lifo-preemptive", "sjf", "srpt", "priority", "dps", "gps", "wfq", "wrr", "drr"];
    json!({
        "service": time(dice, 0.83),
        "servers": dice.pick(&[json!(2), json!(4), json!("infinite")]),
        "waiting_room": dice.pick(&[0, 2]),
        "discipline": dice.pick(&disciplines),
        "patience": time(dice, 1.37),
        "vacation": time(dice, 0.9),
        "service_factors": dice.pick(&[json!([1.6]), json!([1, 0.7, 1.5])]),
        "tokens": { "refill": time(dice, 0.45), "depth": 2, "mode": dice.pick(&["shaper", "policer"]) },
        "window": { "size": 2, "ack": time(dice, 0.4) },
        "red": { "min": 1, "max": 4, "weight": 0.3 },
        "replicas": 2,
        "dispatch": dice.pick(&["round-robin", "shortest", "two-choices"]),
    })
}

fn of_clients(dice: &mut Dice) -> Value {
    json!({
        "timeout": { "after": 2.71, "cancels": dice.pick(&[true, false]) },
        "retry": 0.4,
        "max_attempts": 2,
        "retry_delay": time(dice, 0.7),
        "retry_backoff": { "factor": 2, "max": 3 },
        "schedule": schedule(dice, 2.0),
    })
}

fn of_a_queue(dice: &mut Dice) -> Value {
    json!({
        "arrivals": stream(dice, 1.9),
        "population": 3,
        "batch": dice.pick(&counts()),
        "bulk": 2,
        "first_service": time(dice, 1.9),
        "arrival_factors": dice.pick(&[json!([0.6]), json!([1.4, 1, 0.5])]),
        "switchover": { "time": time(dice, 0.15), "policy": dice.pick(&["exhaustive", "gated", "limited"]), "limit": 2 },
    })
}

fn of_a_class(dice: &mut Dice) -> Value {
    json!({
        "arrivals": stream(dice, 4.3), "service": time(dice, 0.61), "weight": 5, "capacity": 2, "threshold": 3,
        "drop": { "from": 1, "to": 4 }, "patience": time(dice, 0.8), "within": 1.13,
    })
}

fn of_calls(dice: &mut Dice) -> Value {
    json!({
        "service": time(dice, 1.7), "width": 2, "reserve": 1, "primary": 2, "peakedness": dice.pick(&[0.5, 2.0]),
        "retry": 0.5, "retry_delay": time(dice, 0.7),
    })
}

fn of_a_channel(dice: &mut Dice, packet: f64) -> Value {
    json!({
        "packet_time": time(dice, packet), "slotted": true, "capture": 0.5, "propagation": 0.1 * packet,
        "persistence": 0.3, "backoff": 20.0 * packet, "retry_limit": 2, "doublings": 2, "release": "late",
        "end_flag": true, "guard": 0.2, "other_cell": 0.5, "activity": 0.6, "slot": 0.3 * packet, "stations": 3,
    })
}

/// Some entry of a list in the model, or the model itself.
fn part<'a>(dice: &mut Dice, model: &'a mut Value, list: &str) -> &'a mut Value {
    match model.get(list).and_then(Value::as_array).map(Vec::len) {
        Some(count) => &mut model[list][dice.below(count)],
        None => model,
    }
}

pub(super) fn mutation(dice: &mut Dice, model: &mut Value) {
    let kind = model["kind"].as_str().unwrap().to_owned();
    let (fields, target) = match (&*kind, dice.below(8)) {
        ("queue", 0 | 1) if model.get("classes").is_some() => (of_a_class(dice), part(dice, model, "classes")),
        ("queue", 0..4) => (of_a_station(dice), model),
        ("queue", 4..7) => (of_a_queue(dice), model),
        ("queue", _) | ("network", 0) => (of_clients(dice), model),
        ("network", 1) => (json!({ "blocking": dice.pick(&["after-service", "back-pressure"]) }), model),
        ("network", 2) => (json!({ "arrivals": stream(dice, 9.0), "population": 2 }), part(dice, model, "classes")),
        ("network", _) => (of_a_station(dice), part(dice, model, "stations")),
        ("loss", _) => (of_calls(dice), part(dice, model, "classes")),
        ("access", _) => {
            let packet = model["packet_time"].as_f64().or(model["packet_time"]["mean"].as_f64());
            (of_a_channel(dice, packet.unwrap()), model)
        }
        ("process", _) => (json!({ "keep": 0.6, "every": 2 }), model),
        _ => return,
    };
    let (name, value) = dice.pick(&Vec::from_iter(fields.as_object().unwrap()));
    if name == "waiting_room" {
        target.as_object_mut().unwrap().remove("capacity");
    }
    target[name] = value.clone();
}
