//! Systems for which a formula gives only an approximation, and systems that are stated as another kind than usual.

use serde_json::{Value, json};

use super::laws::law;
use super::{flows, operations, queues};
use crate::support::*;

pub(crate) const FAMILIES: usize = 8;

pub(crate) fn system(dice: &mut Dice, family: usize) -> Value {
    let load = dice.pick(&[0.5, 0.7, 0.8]);
    let shaped = |dice: &mut Dice, mean: f64| json!({ "dist": dice.pick(&["lognormal", "gamma", "weibull"]), "mean": mean, "cv": dice.pick(&[0.45, 0.8, 1.3]) });
    let shaped = |dice: &mut Dice, mean: f64| match shaped(dice, mean) {
        own if own["dist"] == "lognormal" => own,
        own => json!({ "dist": own["dist"], "mean": mean, "shape": 1.0 / number(&own, "cv") + 0.1 }),
    };
    let model = match family % FAMILIES {
        0 | 1 => {
            let servers = dice.pick(&[1.0, 2.0, 5.0, 12.0]);
            json!({ "kind": "queue", "arrivals": shaped(dice, 1.0 / (load * servers)), "service": shaped(dice, 1.0), "servers": servers })
        }
        2 => {
            let back = dice.pick(&[0.0, 0.3, 0.6]);
            let stations = [json!({ "service": fixed(1.0) }), json!({ "service": shaped(dice, 0.8) })];
            let fields =
                json!({ "arrivals": law(dice, 1.0 / (load * (1.0 - back)), true), "routing": [[0, 1], [back, 0]] });
            return network(&stations, fields);
        }
        3 => {
            json!({ "kind": "loss", "servers": 12, "offered_load": 12.0 * load, "peakedness": dice.pick(&[1.5, 2.5]) })
        }
        4 => json!({ "kind": "loss", "servers": 8, "offered_load": 8.0 * load, "retry": dice.pick(&[0.3, 0.8]) }),
        5 => json!({
            "kind": "access", "protocol": "dcf", "stations": dice.pick(&[2, 5, 12]), "window": dice.pick(&[4, 16]),
            "doublings": dice.pick(&[1, 4]), "slot": 0.02, "success_time": 1.2, "collision_time": 1.1,
        }),
        6 => {
            json!({ "kind": "access", "protocol": "aloha", "slotted": true, "arrival_rate": 0.25 * load, "backoff": 60 })
        }
        _ => {
            let replicas = dice.pick(&[10.0, 30.0]);
            return queue(load * replicas, json!({ "replicas": replicas, "dispatch": "two-choices" }), json!({}));
        }
    };
    json!({ "model": model })
}

/// A queue, and the network of one station that states the same system, if a network can.
pub(crate) fn queue_as_network(dice: &mut Dice) -> Option<[Value; 2]> {
    const OF_THE_NETWORK: [&str; 7] =
        ["arrivals", "population", "timeout", "retry", "max_attempts", "retry_delay", "retry_backoff"];
    let own = dice.pick(&[queues::solvable, queues::solvable, flows::solvable, operations::solvable])(dice);
    let (mut station, mut fields) = (json!({}), json!({}));
    for (name, value) in own["model"].as_object()?.iter().filter(|field| field.0 != "kind") {
        match name.as_str() {
            "classes" => {
                let flow = |class: &Value| {
                    let mut flow = class.clone();
                    if let Some(service) = flow.get_mut("service") {
                        *service = json!({ "a": service.take() });
                    }
                    flow
                };
                fields[name] = value.as_array()?.iter().map(flow).collect();
            }
            "schedule" if value["servers"].is_array() => {
                fields[name] = with(value.clone(), "servers", json!({ "a": value["servers"] }))
            }
            name if name == "schedule" || OF_THE_NETWORK.contains(&name) => fields[name] = value.clone(),
            name => station[name] = value.clone(),
        }
    }
    let restated = network(&[station], fields);
    (solved(&restated)["error"]["code"] != "invalid").then(|| [json!({ "model": own["model"] }), restated])
}
