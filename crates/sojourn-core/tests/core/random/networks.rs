//! Networks of stations.

use serde_json::{Value, json};

use super::laws::law;
use crate::support::*;

fn way(dice: &mut Dice, count: usize, flow: &mut Value) {
    let names: Vec<String> = ('a'..).take(count).map(String::from).collect();
    if dice.pick(&[true, false]) {
        flow["route"] = (0..dice.pick(&[1, 2, 3, 4])).map(|_| dice.pick(&names)).collect();
    } else {
        flow["routing"] = (0..count)
            .map(|_| (0..count).map(|_| dice.pick(&[0.0, 0.0, 0.4, 0.8]) / count as f64).collect::<Value>())
            .collect();
        flow["entry"] = vec![1.0 / count as f64; count].into();
    }
}

/// Open, closed or mixed, with stations of every sort that has product form.
pub(crate) fn product_form(dice: &mut Dice) -> Value {
    let (count, sort) = (dice.pick(&[1, 2, 3, 4]), dice.pick(&["open", "closed", "mixed"]));
    let mut station = |_| {
        let mean = dice.pick(&[0.2, 0.5, 0.8]);
        let mut station = match dice.pick(&["fifo", "random", "ps", "lifo-preemptive", "endless"]) {
            "endless" => return json!({ "servers": "infinite", "service": law(dice, mean, true) }),
            order @ ("fifo" | "random") => json!({ "discipline": order, "service": exponential(mean) }),
            order => json!({ "discipline": order, "service": law(dice, mean, true) }),
        };
        station["servers"] = if sort == "mixed" { 1 } else { dice.pick(&[1, 1, 2, 3]) }.into();
        station["service_factors"] = dice.pick(&[
            json!([1]),
            json!([1.5]),
            if sort == "mixed" { json!([1]) } else { json!([1, 0.8, 1.3, 1.1]) },
        ]);
        station
    };
    let stations: Vec<Value> = (0..count).map(&mut station).collect();
    let flow = |dice: &mut Dice, index: usize| {
        let mut flow = match sort == "closed" || sort == "mixed" && index == 0 {
            true if dice.pick(&[true, false]) => json!({ "population": dice.pick(&[1, 3, 6]) }),
            true => json!({ "population": dice.pick(&[1, 4, 9]), "arrivals": law(dice, 3.0, true) }),
            false => json!({ "arrivals": exponential(dice.pick(&[12.0, 20.0])) }),
        };
        way(dice, count, &mut flow);
        if stations[0]["discipline"] == "ps" {
            flow["service"] = json!({ "a": fixed(0.3 + 0.1 * index as f64) });
        }
        flow
    };
    let flows = dice.pick(&[1, 2, 3]);
    network(&stations, json!({ "classes": (0..flows).map(|index| flow(dice, index)).collect::<Value>() }))
}

pub(crate) fn line(dice: &mut Dice) -> Value {
    let has_singles = dice.pick(&[true, false]);
    let mut station = |_| json!({ "service": exponential(dice.pick(&[0.5, 1.0])), "servers": if has_singles { 1 } else { dice.pick(&[1, 2, 3]) }, "waiting_room": dice.pick(&[0, 1, 3]) });
    let mut stations: Vec<Value> = (0..3).map(&mut station).collect();
    stations.truncate(dice.pick(&[2, 3]));
    let is_endless = dice.pick(&[true, false]);
    if is_endless {
        stations[0]["waiting_room"] = "infinite".into();
    }
    let (blocking, gap) =
        (dice.pick(&["loss", "after-service", "back-pressure"]), if is_endless { 4.0 } else { dice.pick(&[0.5, 1.5]) });
    let scenario = network(&stations, json!({ "arrivals": exponential(gap), "blocking": blocking }));
    if has_singles { with(scenario, "ask", json!({ "times": [3], "quantiles": [0.9] })) } else { scenario }
}

/// Any parts at all, with times of these sizes.
pub(crate) fn anything(dice: &mut Dice, sizes: &[f64]) -> Value {
    let count = dice.pick(&[1, 2, 3, 4]);
    let disciplines = [
        "fifo",
        "fifo",
        "lifo",
        "ps",
        "lifo-preemptive",
        "srpt",
        "priority",
        "priority-preemptive",
        "gps",
        "dps",
        "wfq",
        "drr",
        "wrr",
        "egalitarian",
    ];
    let mut station = |_| {
        let mean = dice.pick(sizes);
        let extra = dice.pick(&[
            ("service_factors", json!([1])),
            ("service_factors", json!([1])),
            ("service_factors", json!([1, 2, 0.7])),
            ("patience", exponential(3.0 * mean)),
            ("vacation", fixed(mean)),
            ("red", json!({ "min": 1, "max": 5, "weight": 0.2 })),
            ("tokens", json!({ "depth": 2, "rate": 1.0 / mean, "mode": "policer" })),
            ("tokens", json!({ "depth": 2, "rate": 0.8 / mean })),
            ("window", json!({ "size": 2, "ack": fixed(mean) })),
        ]);
        let room = dice.pick(&[json!(0), json!(2), json!("infinite"), json!("infinite")]);
        json!({ "service": law(dice, mean, true), "servers": dice.pick(&[1, 1, 2]), "waiting_room": room, "discipline": dice.pick(&disciplines), extra.0: extra.1 })
    };
    let stations: Vec<Value> = (0..count).map(&mut station).collect();
    let flow = |dice: &mut Dice| {
        let mean = 12.0 * dice.pick(sizes);
        let mut flow = json!({ "arrivals": law(dice, mean, true), "population": dice.pick(&[json!(3), json!("infinite"), json!("infinite")]), "weight": dice.pick(&[1, 3]) });
        way(dice, count, &mut flow);
        flow
    };
    let classes: Value = (0..dice.pick(&[1, 2, 3])).map(|_| flow(dice)).collect();
    network(
        &stations,
        json!({ "classes": classes, "blocking": dice.pick(&["loss", "after-service", "after-service", "back-pressure"]) }),
    )
}
