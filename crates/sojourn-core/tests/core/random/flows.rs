//! Classes and gates.

use serde_json::{Value, json};

use super::laws::law;
use crate::support::*;

pub(crate) const BLIND: [&str; 12] = [
    "fifo",
    "lifo",
    "random",
    "ps",
    "priority",
    "priority-preemptive",
    "dps",
    "gps",
    "wrq",
    "wrq-plus",
    "wrr",
    "egalitarian",
];

fn classes(dice: &mut Dice, load: f64, fields: Value) -> Value {
    let shares = dice.pick(&[&[0.6, 0.4][..], &[0.2, 0.5, 0.3]]);
    flows(&shares.iter().map(|share| (share * load, dice.pick(&[1.0, 2.0, 3.0]))).collect::<Vec<_>>(), fields)
}

fn each(dice: &mut Dice, scenario: Value, field: &str, mut value: impl FnMut(&mut Dice) -> Value) -> Value {
    in_classes(scenario, field, &[value(dice), value(dice), value(dice)])
}

fn limited(dice: &mut Dice, mut scenario: Value, kinds: &[&str]) -> Value {
    for class in scenario["model"]["classes"].as_array_mut().unwrap() {
        match dice.pick(kinds) {
            "drop" => class["drop"] = json!({ "from": dice.pick(&[0.0, 2.0, 2.5]), "to": dice.pick(&[2.5, 5.0]) }),
            "" => {}
            field => class[field] = dice.pick(&[1, 2, 4]).into(),
        }
    }
    scenario
}

/// A system of each kind that some row of the table covers.
pub(crate) fn solvable(dice: &mut Dice) -> Value {
    let family = dice.below(14);
    let (load, servers) = (dice.pick(&[0.4, 0.55, 0.7]), dice.pick(&[1.0, 2.0, 3.0]));
    let (any_law, any_mean) =
        (|dice: &mut Dice| law(dice, 1.0, false), |dice: &mut Dice| exponential(dice.pick(&[0.5, 1.0, 1.3])));
    let room = dice.pick(&[json!("infinite"), json!(5)]);
    match family {
        0 | 1 => {
            let discipline = dice.pick(&["fifo", "priority", "priority-preemptive", "ps"]);
            let count = if family == 0 { 1.0 } else { servers };
            let scenario = classes(dice, load * count, json!({ "discipline": discipline, "servers": count }));
            if family == 0 || discipline == "ps" { each(dice, scenario, "service", any_law) } else { scenario }
        }
        2 => {
            let scenario = classes(dice, load, json!({ "discipline": "dps" }));
            each(dice, scenario, "service", any_mean)
        }
        3 => {
            let fields = dice.pick(&[json!({}), json!({ "patience": exponential(2.0) })]);
            let scenario =
                classes(dice, load * servers, with(with(fields, "servers", servers.into()), "capacity", room));
            limited(dice, scenario, &["", "threshold", "drop"])
        }
        4..=8 => {
            let (discipline, patience) = (dice.pick(&BLIND), exponential(3.0));
            let mut fields = dice.pick(&[
                json!({}),
                json!({}),
                json!({ "arrival_factors": [1, 1.5, 0.8], "service_factors": [1, 0.7, 1.2] }),
            ]);
            if dice.pick(&[false, false, true]) && !["ps", "dps", "gps", "priority-preemptive"].contains(&discipline) {
                fields["patience"] = patience;
            }
            let fields = with(
                with(with(fields, "discipline", discipline.into()), "servers", servers.into()),
                "capacity",
                6.into(),
            );
            let scenario = classes(dice, 1.7 * load * servers, fields);
            let scenario = limited(dice, scenario, &["", "capacity", "capacity", "threshold", "drop"]);
            if family == 4 { scenario } else { each(dice, scenario, "service", any_mean) }
        }
        9 | 10 => {
            let (mode, take) = dice.pick(&[("shaper", "start"), ("shaper", "end"), ("policer", "start")]);
            let tokens = json!({ "refill": exponential(0.8), "depth": dice.pick(&[3, 5]), "mode": mode, "take": take });
            let window = json!({ "size": dice.pick(&[3, 5]), "ack": exponential(1.5) });
            let fields = dice.pick(&[
                json!({ "tokens": tokens }),
                json!({ "window": window }),
                json!({ "tokens": tokens, "window": window }),
            ]);
            let servers = if room == "infinite" { dice.pick(&[json!(servers), room.clone()]) } else { servers.into() };
            queue(0.7 * load, with(with(fields, "servers", servers), "capacity", room), json!({}))
        }
        11 => {
            let tokens =
                json!({ "rate": 1, "depth": dice.pick(&[1, 2, 4]), "mode": dice.pick(&["shaper", "policer"]) });
            queue(load, json!({ "servers": "infinite", "service": any_law(dice), "tokens": tokens }), json!({}))
        }
        12 => {
            let scenario = classes(dice, load, json!({}));
            let times: Value =
                scenario["model"]["classes"].as_array().unwrap().iter().map(|_| law(dice, 0.3, false)).collect();
            let mut scenario = each(dice, scenario, "service", any_law);
            scenario["model"]["switchover"] = json!({ "times": times, "policy": dice.pick(&["exhaustive", "gated"]) });
            scenario
        }
        _ => {
            let switchover = json!({ "time": law(dice, 0.1, false), "policy": "limited" });
            flows(&[(load / 3.0, 1.0); 3], json!({ "service": any_law(dice), "switchover": switchover }))
        }
    }
}

/// Any discipline, with any gates and parts of a queue. `scale` sets how far each number may stray.
pub(crate) fn anything(dice: &mut Dice, scales: &[f64]) -> Value {
    let discipline = dice
        .pick(&[&BLIND[..], &["fifo", "fifo", "wfq", "wfq", "drr", "drr", "sjf", "srpt", "lifo-preemptive"]].concat());
    let servers = dice.pick(&[1.0, 1.0, 2.0, 5.0]) * dice.pick(scales).clamp(1.0, 1e3);
    let mut fields = json!({ "discipline": discipline, "servers": servers, "stamp": dice.pick(&["virtual", "expected"]), "quantum": dice.pick(scales) });
    let time = |dice: &mut Dice, mean: f64| {
        let mean = mean * dice.pick(scales);
        law(dice, mean, false)
    };
    let mode = dice.pick(&["shaper", "policer"]);
    let buckets = [
        json!({ "rate": servers * dice.pick(scales), "depth": 2.5 * dice.pick(scales).max(1.0), "mode": mode }),
        json!({ "rate": servers * dice.pick(scales), "depth": 2.5 * dice.pick(scales), "mode": mode, "cost": "work" }),
        json!({ "refill": time(dice, 1.0 / servers), "depth": 4, "mode": mode, "take": dice.pick(&["start", "end"]) }),
    ];
    let windows = [
        json!({ "size": 4.0 * servers, "ack": time(dice, 1.0) }),
        json!({ "size": 3.0 * servers, "period": 3.0 * dice.pick(scales) }),
    ];
    let switchover =
        json!({ "time": time(dice, 0.1), "policy": dice.pick(&["exhaustive", "gated", "limited"]), "limit": 2 });
    for (name, value) in [
        ("tokens", dice.pick(&buckets)),
        ("window", dice.pick(&windows)),
        ("red", json!({ "min": 1, "max": 6.0 * servers, "weight": 0.1 })),
        ("switchover", switchover),
        ("waiting_room", json!(dice.pick(&[0, 4]))),
        ("patience", time(dice, 2.0)),
        ("batch", json!(2)),
        ("bulk", json!(2)),
        ("vacation", time(dice, 0.5)),
        ("first_service", time(dice, 1.5)),
        ("service_factors", json!([1, 0.8, 1.3])),
        ("arrival_factors", json!([1, 1.3, 0.8])),
    ] {
        if dice.pick(&[true, false, false, false, false]) {
            fields[name] = value;
        }
    }
    let load = dice.pick(&[0.2, 0.35]) * servers * dice.pick(scales);
    let scenario = classes(dice, load, fields);
    let scenario = limited(dice, scenario, &["", "", "", "capacity", "threshold", "drop"]);
    with(each(dice, scenario, "service", |dice| time(dice, 1.0)), "ask", json!({ "quantiles": [0.9], "within": 1 }))
}
