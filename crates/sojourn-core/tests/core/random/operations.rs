//! Schedules, clients and replicas.

use serde_json::{Value, json};

use super::laws::law;
use crate::support::*;

pub(crate) fn schedule(dice: &mut Dice, step: f64) -> Value {
    let mut lists = |choices: &[f64], last: f64| [dice.pick(choices), dice.pick(choices), last, dice.pick(choices)];
    let (factors, servers) = (lists(&[0.0, 0.5, 1.0, 1.6], 1.0), lists(&[0.0, 1.0, 2.0, 3.0], 3.0));
    json!({ "step": step, "arrival_factors": factors, "servers": servers, "repeat": dice.pick(&[true, false]) })
}

pub(crate) fn solvable(dice: &mut Dice) -> Value {
    let (patience, room) = (dice.pick(&[Value::Null, exponential(1.5)]), dice.pick(&[0, 1, 3]));
    let (within, none) = (json!({ "within": 0.6 }), json!({}));
    let rule = dice.pick(&["shortest", "two-choices"]);
    let mut scenario = match dice.below(10) {
        0..3 => {
            let (step, capacity) = (dice.pick(&[0.6, 2.0, 5.0]), dice.pick(&[json!("infinite"), json!(3), json!(6)]));
            let rate = if patience.is_null() && capacity.is_string() { 0.4 } else { 1.5 };
            queue(rate, json!({ "schedule": schedule(dice, step), "patience": patience, "capacity": capacity }), within)
        }
        3 => queue(0.6, json!({ "service": law(dice, 1.0, false), "timeout": { "after": 2.71 } }), within),
        4 => queue(dice.pick(&[0.5, 1.0, 2.0]), json!({ "timeout": { "after": 2, "cancels": true } }), none),
        5 => {
            let (retry, pause) = (dice.pick(&[0.4, 1.0]), exponential(dice.pick(&[0.3, 3.0])));
            let fields = json!({ "servers": 2, "waiting_room": room, "patience": patience, "retry": retry, "retry_delay": pause });
            queue(1.2, fields, none)
        }
        6 => {
            let (service, rule) = (law(dice, 1.0, true), dice.pick(&["random", "round-robin"]));
            queue(1.8, json!({ "service": service, "replicas": 3, "dispatch": rule }), within)
        }
        7 => {
            let (replicas, servers) = (dice.pick(&[2, 3, 5]), dice.pick(&[1, 2]));
            queue(
                3.0,
                json!({ "replicas": replicas, "dispatch": rule, "servers": servers, "waiting_room": room }),
                none,
            )
        }
        8 => {
            let scenario = flows(&[(0.7, 1.0), (0.9, 1.0)], json!({ "servers": 2, "patience": patience }));
            in_classes(scenario, "within", &[json!(0.2), json!(1.5)])
        }
        _ => {
            let scenario = flows(&[(0.7, 1.0), (0.9, 1.0)], json!({ "discipline": "priority", "capacity": 5 }));
            in_classes(scenario, "patience", &[exponential(0.5), exponential(3.0)])
        }
    };
    scenario["model"].as_object_mut().unwrap().retain(|_, value| !value.is_null());
    scenario
}

fn any_queue(dice: &mut Dice) -> Value {
    let discipline = dice.pick(&[
        "fifo",
        "fifo",
        "lifo",
        "random",
        "ps",
        "lifo-preemptive",
        "sjf",
        "srpt",
        "priority",
        "priority-preemptive",
        "dps",
        "gps",
        "wfq",
        "wrq",
        "wrq-plus",
        "wrr",
        "drr",
        "egalitarian",
    ]);
    let mut fields = dice.pick(&[
        json!({}),
        json!({}),
        json!({ "patience": fixed(1.0) }),
        json!({ "batch": 2 }),
        json!({ "bulk": 2 }),
        json!({ "vacation": exponential(0.5) }),
        json!({ "service_factors": [1, 1.2, 0.9], "first_service": fixed(1.5) }),
        json!({ "tokens": { "rate": 1.5, "depth": 2 } }),
        json!({ "tokens": { "refill": exponential(0.6), "depth": 2 } }),
        json!({ "window": { "size": 2, "ack": fixed(0.2) } }),
        json!({ "red": { "min": 1, "max": 5 } }),
        json!({ "switchover": { "time": fixed(0.2), "policy": "gated" } }),
    ]);
    (fields["discipline"], fields["service"]) = (discipline.into(), law(dice, 1.0, false));
    (fields["capacity"], fields["servers"]) = (dice.pick(&[4, 9]).into(), dice.pick(&[1, 2]).into());
    if dice.pick(&[false, false, true]) {
        (fields["replicas"], fields["dispatch"]) =
            (3.into(), dice.pick(&["random", "round-robin", "shortest", "two-choices"]).into());
    }
    flows(&[(0.5, 1.0), (0.7, 2.0)], fields)
}

fn any_network(dice: &mut Dice) -> Value {
    let mut station = |_| {
        json!({
            "service": law(dice, 0.7, false), "capacity": dice.pick(&[3, 6]), "replicas": dice.pick(&[1, 1, 2]),
            "discipline": dice.pick(&["fifo", "fifo", "lifo", "ps"]), "dispatch": dice.pick(&["random", "shortest"]),
        })
    };
    let stations: Vec<Value> = (0..3).map(&mut station).collect();
    let mut fields =
        dice.pick(&[json!({ "arrivals": exponential(1.0) }), json!({ "arrivals": exponential(4.0), "population": 5 })]);
    fields["blocking"] = dice.pick(&["loss", "after-service", "back-pressure"]).into();
    network(&stations, fields)
}

pub(crate) fn anything(dice: &mut Dice) -> Value {
    let mut scenario = if dice.pick(&[true, true, false]) { any_queue(dice) } else { any_network(dice) };
    let model = &mut scenario["model"];
    if dice.pick(&[true, true, false]) {
        let mut schedule = schedule(dice, 3.0);
        if model["kind"] == "network" {
            schedule["servers"] = json!({ "b": schedule["servers"] });
        } else if model["switchover"].is_object() {
            schedule.as_object_mut().unwrap().remove("servers");
        }
        model["schedule"] = with(schedule, "repeat", true.into());
    }
    model["timeout"] = json!({ "after": dice.pick(&[1.0, 3.0]), "cancels": dice.pick(&[true, true, false]) });
    (model["max_attempts"], model["retry_delay"]) = (dice.pick(&[1, 3]).into(), law(dice, 1.0, false));
    scenario
}
