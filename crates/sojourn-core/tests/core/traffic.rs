//! Classes and gates in random combinations: the simulator confirms whatever a solver answers, and runs all the rest.

use serde_json::{Value, json};
use sojourn_core::unstable::Document;

use crate::combinations::law;
use crate::support::*;

const BLIND: [&str; 12] = [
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

fn exponential(mean: f64) -> Value {
    json!({ "dist": "exponential", "mean": mean })
}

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
fn solvable(dice: &mut Dice, family: usize) -> Value {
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

fn cross_examine(seed: u64, count: usize) {
    let (mut dice, mut compared, mut missed) = (Dice(seed), 0, Vec::new());
    let asks = [
        json!({ "times": [0.5, 2.3], "quantiles": [0.83], "within": 0.5, "more_than": [2] }),
        json!({ "more_than": [2] }),
        json!({}),
    ];
    for turn in 0..count {
        let system = with(solvable(&mut dice, turn % 14), "simulation", json!({ "customers": 100_000, "seed": turn }));
        let answers = asks
            .iter()
            .map(|ask| with(system.clone(), "ask", ask.clone()))
            .map(|scenario| (solved(&scenario), scenario));
        let (exact, scenario) = answers
            .into_iter()
            .find(|answer| at(&answer.0, "error.code") != "needs-simulation")
            .unwrap_or_else(|| panic!("{system}"));
        assert_eq!(at(&exact, "method.accuracy"), "exact", "{scenario}: {exact}");
        let run = simulated(&scenario);
        assert_eq!(run["stable"], exact["stable"], "{scenario}");
        for (path, value) in
            numbers_in(&exact).into_iter().filter(|(path, value)| *value > 0.01 && !path.starts_with("method"))
        {
            let (found, half_width) = (number(&run, &path), number(&run, &format!("half_widths.{path}")));
            let is_off = (found - value).abs() > 3.0 * half_width + 1e-4 * value;
            missed.extend(is_off.then(|| format!("{path} is {value}, and {found} ± {half_width}: {scenario}")));
            compared += 1;
        }
    }
    assert!(missed.is_empty() && compared > 20 * count, "{compared}: {missed:#?}");
}

#[test]
fn the_simulator_confirms_each_row_of_the_table() {
    cross_examine(1, 140);
}

#[test]
#[ignore = "slow"]
fn the_simulator_confirms_each_row_many_times() {
    cross_examine(2, 2800);
}

/// Any discipline, with any gates and parts of a queue. `scale` sets how far each number may stray.
fn anything(dice: &mut Dice, scales: &[f64]) -> Value {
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

/// Little's law and the balance of flows need no formula.
fn hold_laws(count: usize) -> usize {
    let (mut dice, mut held) = (Dice(11), 0);
    for _ in 0..count {
        let scenario = lasting(anything(&mut dice, &[1.0]), 3e4);
        let report = simulated(&scenario);
        if report["error"]["code"] == "invalid" || report["stable"] == false {
            continue;
        }
        let classes = report["classes"].as_array().unwrap_or_else(|| panic!("{report} for {scenario}"));
        for scope in classes.iter().chain([&report]) {
            let figure = |name: &str| scope["metrics"][name].as_f64().unwrap_or(0.0);
            let admitted = figure("arrival_rate") * (1.0 - figure("p_loss"));
            for (left, right) in [
                (figure("throughput"), admitted * (1.0 - figure("p_abandon"))),
                (figure("mean_in_system"), admitted * figure("mean_sojourn")),
                (figure("mean_in_queue"), admitted * figure("mean_wait")),
            ] {
                assert!(
                    (left - right).abs() <= 0.02 * left + 1e-4 || warns(&report, "too short"),
                    "{left}, {right} for {scenario}"
                );
            }
        }
        let present: f64 = classes.iter().map(|class| number(class, "metrics.mean_in_system")).sum();
        assert_near(&report, "metrics.mean_in_system", present, 1e-9);
        held += 1;
    }
    held
}

#[test]
fn any_combination_holds_littles_law() {
    assert!(hold_laws(400) > 180);
}

#[test]
#[ignore = "slow"]
fn many_combinations_hold_littles_law() {
    assert!(hold_laws(8000) > 3600);
}

fn try_far_corners(count: usize) -> usize {
    let (mut dice, mut answered) = (Dice(5), 0);
    for turn in 0..count {
        let mut scenario = if turn % 2 == 0 {
            anything(&mut dice, &[1.0, 1.0, 1.0, 1e-12, 1e-3, 1e3, 1e12])
        } else {
            solvable(&mut dice, turn / 2 % 14)
        };
        let load = dice.pick(&["1e-20", "1e-6", "0.5", "0.999999", "1", "1.5", "1e9"]);
        scenario["simulation"] = json!({ "customers": dice.pick(&[10, 3000]) });
        let Ok(document) = Document::read(&scenario.to_string(), &[("load".into(), load.into())]) else { continue };
        for report in [document.solve(true, 3_000_000), document.simulate(300_000)]
            .into_iter()
            .filter_map(|job| job.finish().ok())
        {
            let report: Value = serde_json::from_str(&report.to_json()).unwrap();
            assert!(!report.to_string().contains("null"), "{scenario} at {load}");
            for (path, value) in numbers_in(&report)
                .into_iter()
                .filter(|figure| !figure.0.starts_with("working") && !figure.0.starts_with("half"))
            {
                let is_share = path.contains(".p_") || path.ends_with("utilization") || path.ends_with("level");
                assert!(value >= 0.0 && (value <= 1.0 || !is_share), "{path} is {value} in {scenario} at {load}");
            }
            answered += 1;
        }
        if let Ok(diagram) = document.diagram(None, 3_000_000).unwrap().finish() {
            assert!(!diagram.to_json().contains("null"), "{scenario} at {load}");
        }
    }
    answered
}

#[test]
fn far_corners_give_sound_figures_or_a_refusal() {
    assert!(try_far_corners(400) > 300);
}

#[test]
#[ignore = "slow"]
fn many_far_corners_give_sound_figures_or_a_refusal() {
    assert!(try_far_corners(8000) > 6000);
}

#[test]
fn a_tiny_class_keeps_its_digits_under_preemption() {
    // The slope of M/M/2's mean queue a³/(4 − a²) at 1 erlang is 11/9.
    let scenario = flows(&[(1.0, 1.0), (1e-13, 1.0)], json!({ "discipline": "priority-preemptive", "servers": 2 }));
    assert_near(&solved(&scenario), "classes.1.metrics.mean_wait", 11.0 / 9.0, 1e-9);
}

#[test]
fn three_classes_with_tiny_losses_are_eliminated_and_not_iterated() {
    // Whatever the lottery, the total is M/M/1/9.
    let report =
        solved(&flows(&[(0.002, 1.0), (0.003, 2.0), (0.005, 4.0)], json!({ "discipline": "wrq", "capacity": 9 })));
    assert_near(&report, "classes.2.metrics.p_loss", 0.99e-18, 1e-9);
    assert!(report["method"]["error_bound"].is_null() && number(&report, "method.states") > 400.0);
}

#[test]
fn sweeps_and_goals_read_a_class() {
    let ask = json!({
        "sweep": { "over": "load", "values": [0.5, 1.5] },
        "goal": { "vary": "model.classes.1.arrivals.rate", "until": "classes.0.metrics.mean_wait", "at_most": 1, "find": "largest" },
    });
    // The first class waits ρ/(1 − ρ₁), so the second may bring 0.6. At a load of 1.5 the first has 0.375.
    let report = solved(&with(flows(&[(0.2, 1.0), (0.3, 1.0)], json!({ "discipline": "priority" })), "ask", ask));
    assert_near(&report, "goal.value", 0.6, 1e-6);
    assert_near(&report, "sweep.curves.0.classes.0.metrics.mean_wait.1", 1.6, 1e-6);
    assert_eq!(at(&report, "sweep.curves.0.classes.1.metrics.mean_wait.1"), "infinite");
}

#[test]
fn the_drawn_lattice_balances_at_the_reported_shares() {
    let bucket = |take: &str| {
        queue(
            0.6,
            json!({ "capacity": 4, "tokens": { "refill": exponential(1.2), "depth": 2, "take": take } }),
            json!({}),
        )
    };
    let of_classes = BLIND[1..]
        .iter()
        .map(|discipline| flows(&[(0.5, 1.0), (0.4, 3.0)], json!({ "discipline": discipline, "capacity": 4 })));
    for scenario in of_classes.chain([bucket("start"), bucket("end")]) {
        let diagram: Value =
            serde_json::from_str(&sojourn_core::diagram(&scenario.to_string()).unwrap().to_json()).unwrap();
        let [nodes, edges] = ["nodes", "edges"].map(|list| diagram["views"][0][list].as_array().unwrap());
        let share = |id: &Value| number(nodes.iter().find(|node| node["id"] == *id).unwrap(), "probability");
        for node in nodes {
            let flow = |end: &str| {
                edges
                    .iter()
                    .filter(|edge| edge[end] == node["id"])
                    .map(|edge| share(&edge["from"]) * number(edge, "value"))
                    .sum::<f64>()
            };
            assert!((flow("from") / flow("to") - 1.0).abs() < 1e-10, "{node} in {scenario}");
        }
        let present = |node: &Value| {
            node["id"]
                .as_str()
                .unwrap()
                .split(';')
                .next()
                .unwrap()
                .split(',')
                .map(|count| count.parse::<f64>().unwrap())
                .sum::<f64>()
        };
        let mean = nodes.iter().map(|node| present(node) * number(node, "probability")).sum();
        assert_near(&solved(&scenario), "metrics.mean_in_system", mean, 1e-10);
    }
}
