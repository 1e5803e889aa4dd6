//! Random networks: the solvers against the simulator, and the laws that any run must obey.

use serde_json::{Value, json};

use crate::combinations::law;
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
fn product_form(dice: &mut Dice) -> Value {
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

fn line(dice: &mut Dice) -> Value {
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

fn cross_examine(seed: u64, count: usize) {
    let (mut dice, mut compared) = (Dice(seed), 0);
    for turn in 0..count {
        let scenario = if turn % 3 == 0 { line(&mut dice) } else { product_form(&mut dice) };
        let exact = solved(&scenario);
        if exact["error"]["code"] == "needs-simulation" && scenario.to_string().contains("lifo") {
            continue;
        }
        assert!(
            exact["stations"].as_array().unwrap().iter().all(|station| station["metrics"]["mean_in_queue"].is_number()),
            "{scenario}"
        );
        assert_eq!(exact["method"]["accuracy"], "exact", "{scenario}\n{exact}");
        let figures: Vec<_> = numbers_in(&exact)
            .into_iter()
            .filter(|figure| !figure.0.starts_with("m") || figure.0.starts_with("metrics"))
            .collect();
        let misses = |customers: f64| {
            let run = simulated(&with(scenario.clone(), "simulation", json!({ "customers": customers, "seed": turn })));
            // The bottom of a crowded stack is reached too seldom for any run, which must then say so.
            if customers >= 1e6 && warns(&run, "too short") && scenario.to_string().contains("lifo-preemptive") {
                return Vec::new();
            }
            let is_off = |(path, value): &&(String, f64)| {
                let (found, width) =
                    (at(&run, path).as_f64(), at(&run, &format!("half_widths.{path}")).as_f64().unwrap_or(0.0));
                found.is_none_or(|found| (found - value).abs() > 3.0 * width + 1e-3 * value + 1e-12)
            };
            figures
                .iter()
                .filter(is_off)
                .map(|(path, value)| format!("{path}: {} for {value}", at(&run, path)))
                .collect::<Vec<_>>()
        };
        // A suspect is run again for longer.
        assert!(misses(3e4).is_empty() || misses(1e6).is_empty(), "{scenario}\n{:#?}", misses(1e6));
        compared += figures.len();
    }
    assert!(compared > 20 * count);
}

#[test]
fn the_simulator_confirms_random_networks() {
    cross_examine(1, 60);
}

#[test]
#[ignore = "slow"]
fn the_simulator_confirms_many_more_networks() {
    cross_examine(2, 1500);
}

/// Any parts at all, with times of these sizes.
fn anything(dice: &mut Dice, sizes: &[f64]) -> Value {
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

fn check_laws(seed: u64, count: usize) {
    let (mut dice, mut checked) = (Dice(seed), 0);
    for _ in 0..count {
        let scenario = lasting(anything(&mut dice, &[0.5, 0.8]), 2e4);
        let run = simulated(&scenario);
        if run["stable"] != true || warns(&run, "too short") {
            assert!(run["error"].is_null() || run["error"]["code"] == "invalid", "{scenario}\n{run}");
            continue;
        }
        let is_near =
            |a: f64, b: f64| assert!((a - b).abs() <= 0.01 * a.max(b) + 1e-4, "{a} is not {b} in {scenario}\n{run}");
        let (whole, mut present) = (|name: &str| number(&run, &format!("metrics.{name}")), 0.0);
        for station in
            run["stations"].as_array().unwrap().iter().filter(|station| station["metrics"]["mean_sojourn"].is_number())
        {
            let own = |name: &str| station["metrics"][name].as_f64().unwrap_or(0.0);
            let admitted = own("arrival_rate") * (1.0 - own("p_loss"));
            is_near(own("mean_in_system"), admitted * own("mean_sojourn"));
            is_near(own("throughput"), admitted * (1.0 - own("p_abandon")));
            assert!(own("utilization") + own("p_blocked") <= 1.0 + 1e-9, "{scenario}");
            present += own("mean_in_system");
        }
        is_near(whole("mean_in_system"), present);
        is_near(whole("throughput"), whole("arrival_rate") * (1.0 - whole("p_loss")));
        if whole("p_loss") == 0.0 {
            is_near(whole("mean_in_system"), whole("throughput") * whole("mean_sojourn"));
        }
        checked += 1;
    }
    assert!(4 * checked > count, "{checked}");
}

#[test]
fn any_network_obeys_littles_law_and_keeps_its_customers() {
    check_laws(3, 150);
}

#[test]
#[ignore = "slow"]
fn many_more_networks_obey_them() {
    check_laws(4, 5000);
}

fn try_far_corners(seed: u64, count: usize) {
    let mut dice = Dice(seed);
    for turn in 0..count {
        let mut scenario = match turn % 3 {
            0 => anything(&mut dice, &[1e-20, 1e-3, 1.0, 1e20]),
            1 => product_form(&mut dice),
            _ => line(&mut dice),
        };
        scenario["model"]["stations"][0]["service"] = exponential(dice.pick(&[1e-29, 1e-9, 3.0, 50.0, 1e29]));
        let document = sojourn_core::unstable::Document::read(&lasting(scenario.clone(), 2e3).to_string(), &[]);
        for document in document.iter() {
            let drawn = document.diagram(None, 100_000_000).and_then(|job| job.finish());
            assert!(
                drawn.map_or_else(|error| error.path() == "ask", |drawn| !drawn.to_json().contains("null")),
                "{scenario}"
            );
            for report in [document.solve(true, 100_000_000), document.simulate(20_000_000)]
                .into_iter()
                .filter_map(|job| job.finish().ok())
            {
                let text = report.to_json();
                let is_sound = |(path, value): &(String, f64)| {
                    let is_share = ["p_loss", "p_blocked", "utilization"].iter().any(|end| path.ends_with(end));
                    *value >= 0.0 && (!is_share || *value <= 1.0)
                };
                let numbers = numbers_in(&serde_json::from_str(&text).unwrap());
                assert!(
                    !text.contains("null") && numbers.iter().all(is_sound),
                    "{scenario}\n{:?}",
                    numbers.iter().find(|found| !is_sound(found))
                );
            }
        }
    }
}

#[test]
fn far_corners_give_sound_figures_or_a_refusal() {
    try_far_corners(5, 60);
}

#[test]
#[ignore = "slow"]
fn many_far_corners_of_networks_do() {
    try_far_corners(6, 2500);
}
