//! Trunk groups and shared channels.

use serde_json::{Value, json};

use crate::support::*;

fn any_law(dice: &mut Dice, mean: f64) -> Value {
    dice.pick(&[exponential(mean), fixed(mean), json!({ "dist": "gamma", "shape": 0.5, "mean": mean })])
}

pub(crate) fn trunk_group(dice: &mut Dice) -> Value {
    let (form, mut classes) =
        (dice.pick(&["plain", "sources", "links", "chain", "chained links", "repeats"]), Vec::new());
    for _ in 0..if form == "repeats" { 1 } else { dice.pick(&[1, 2, 3]) } {
        let holding = dice.pick(&[0.5, 1.0, 3.0]);
        let mut flow = json!({ "offered_load": dice.pick(&[0.7, 2.0, 4.0]), "width": dice.pick(&[1, 1, 2, 3]), "service": any_law(dice, holding) });
        if form.contains("links") {
            flow["route"] = dice.pick(&[json!(["a"]), json!(["b"]), json!(["b", "a"])]);
        }
        if form.starts_with("chain") || form == "repeats" {
            (flow["service"], flow["reserve"], flow["primary"]) =
                (exponential(holding), dice.pick(&[0, 1, 2]).into(), dice.pick(&[0, 0, 2]).into());
        }
        if form == "repeats" {
            (flow["width"], flow["retry"], flow["retry_delay"]) =
                (1.into(), dice.pick(&[0.3, 0.8]).into(), exponential(dice.pick(&[0.2, 2.0])));
        }
        if form == "sources" {
            flow.as_object_mut().unwrap().remove("offered_load");
            (flow["population"], flow["arrivals"]) =
                (dice.pick(&[1, 4, 12]).into(), exponential(dice.pick(&[0.5, 4.0])));
        }
        classes.push(flow);
    }
    let trunks = dice.pick(&[3, 6, 11]);
    let (field, room) = match form.contains("links") {
        true => ("stations", json!([{ "name": "a", "servers": trunks }, { "name": "b", "servers": 5 }])),
        false => ("servers", trunks.into()),
    };
    json!({ "model": { "kind": "loss", "classes": classes, field: room } })
}

pub(crate) fn channel(dice: &mut Dice) -> Value {
    let (time, stations, flag) = (dice.pick(&[0.01, 1.0, 7.0]), dice.pick(&[1, 2, 5, 12]), dice.pick(&[true, false]));
    let (attempts, arrivals) = (dice.pick(&[0.1, 0.8, 3.0]) / time, dice.pick(&[0.05, 0.2, 0.3]) / time);
    let (law, capture, delay) = (any_law(dice, time), dice.pick(&[0.0, 0.4, 1.0]), dice.pick(&[0.02, 0.2]) * time);
    let token = json!({ "time": any_law(dice, 0.1 * time), "policy": dice.pick(&["exhaustive", "gated", "limited"]) });
    let guard = dice.pick(&[0.0, 0.4]);
    let forms = [
        json!({ "protocol": "aloha", "attempt_rate": attempts, "slotted": flag, "capture": capture }),
        json!({ "protocol": "aloha-backlog", "stations": stations, "p_new": 0.03, "p_retry": dice.pick(&[0.05, 0.2]), "capture": capture }),
        json!({ "protocol": "csma", "attempt_rate": attempts, "propagation": dice.pick(&[0.0, delay, time]), "persistence": u8::from(flag) }),
        json!({ "protocol": "csma", "attempt_rate": attempts, "propagation": delay, "slotted": true, "persistence": dice.pick(&[0.0, 0.05, 0.5, 1.0]) }),
        json!({ "protocol": "csma-cd", "stations": stations, "propagation": delay, "packet_time": law }),
        json!({ "protocol": "csma-cd", "arrival_rate": arrivals, "propagation": delay, "packet_time": law }),
        json!({ "protocol": "dcf", "stations": stations, "window": dice.pick(&[4, 16]), "doublings": 0, "slot": delay, "success_time": 1.2 * time, "collision_time": time }),
        json!({ "protocol": "polling", "stations": stations, "arrival_rate": arrivals, "switchover": token, "packet_time": law }),
        json!({ "protocol": "token-ring", "stations": stations, "arrival_rate": arrivals, "switchover": token, "release": dice.pick(&["single", "late"]) }),
        json!({ "protocol": "reservation-aloha", "attempt_rate": attempts, "slots": stations, "end_flag": flag, "length": dice.pick(&[json!(1), json!({ "dist": "geometric", "mean": 5 })]) }),
        json!({ "protocol": "fdma", "stations": stations, "arrival_rate": arrivals, "guard": guard, "packet_time": law }),
        json!({ "protocol": "tdma", "stations": stations, "arrival_rate": arrivals, "guard": guard }),
        json!({ "protocol": "ofdma", "channels": stations, "arrival_rate": arrivals, "guard": guard }),
        json!({ "protocol": "cdma", "gain": 8, "eb_n0_db": 5, "arrival_rate": arrivals, "packet_time": dice.pick(&[exponential(time), fixed(time)]) }),
        json!({ "protocol": "cdma", "gain": 8, "eb_n0_db": 5, "stations": stations, "activity": 0.4 }),
    ];
    let mut model = dice.pick(&forms);
    model["kind"] = "access".into();
    if model["packet_time"].is_null() {
        model["packet_time"] = time.into();
    }
    json!({ "model": model })
}
