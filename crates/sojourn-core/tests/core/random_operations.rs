//! Schedules, clients and replicas mixed at random: with a solver where there is one, and else with any other part.

use serde_json::{Value, json};
use sojourn_core::unstable::Document;

use crate::combinations::law;
use crate::support::*;

fn schedule(dice: &mut Dice, step: f64) -> Value {
    let mut lists = |choices: &[f64], last: f64| [dice.pick(choices), dice.pick(choices), last, dice.pick(choices)];
    let (factors, servers) = (lists(&[0.0, 0.5, 1.0, 1.6], 1.0), lists(&[0.0, 1.0, 2.0, 3.0], 3.0));
    json!({ "step": step, "arrival_factors": factors, "servers": servers, "repeat": dice.pick(&[true, false]) })
}

fn solvable(dice: &mut Dice, family: usize) -> Value {
    let (patience, room) = (dice.pick(&[Value::Null, exponential(1.5)]), dice.pick(&[0, 1, 3]));
    let (within, none) = (json!({ "within": 0.6 }), json!({}));
    let rule = dice.pick(&["shortest", "two-choices"]);
    let mut scenario = match family {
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

fn cross_examine(count: usize) {
    let (mut dice, mut compared) = (Dice(9), 0);
    for turn in 0..count {
        let scenario = solvable(&mut dice, turn % 10);
        let exact = solved(&scenario);
        assert_eq!(
            [&exact["method"]["accuracy"], &exact["stable"]],
            [&json!("exact"), &json!(true)],
            "{scenario}\n{exact}"
        );
        let figures: Vec<_> =
            numbers_in(&exact).into_iter().filter(|found| found.0.contains("metrics.") && found.1 > 1e-3).collect();
        let misses = |customers: f64| {
            let run = simulated(&with(scenario.clone(), "simulation", json!({ "customers": customers, "seed": turn })));
            let is_off = |(path, value): &&(String, f64)| {
                let margin = at(&run, &format!("half_widths.{path}")).as_f64().unwrap_or(0.0);
                at(&run, path).as_f64().is_none_or(|found| (found - value).abs() > 2.5 * margin + 1e-4 * value)
            };
            let told = |(path, value): &(String, f64)| format!("{path}: {} for {value}", at(&run, path));
            figures.iter().filter(is_off).map(told).collect::<Vec<_>>()
        };
        // A suspect is run again for longer.
        assert!(misses(5e4).is_empty() || misses(1e6).is_empty(), "{scenario}\n{:#?}", misses(1e6));
        compared += figures.len();
    }
    assert!(compared > 15 * count, "{compared}");
}

#[test]
fn the_simulator_confirms_every_exact_figure_at_work() {
    cross_examine(60);
}

#[test]
#[ignore = "slow"]
fn the_simulator_confirms_many_more_at_work() {
    cross_examine(1500);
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

fn at_work(dice: &mut Dice) -> Value {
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

/// Little's law ties the clock to the attempts, and the requests' books must tally with the clock's.
fn check_the_books(count: usize) {
    let (mut dice, mut checked) = (Dice(99), 0);
    for _ in 0..count {
        let scenario = lasting(at_work(&mut dice), 2e4);
        let run = simulated(&scenario);
        if run["error"]["code"] == "invalid" {
            continue;
        }
        assert_eq!(run["stable"], true, "{scenario}\n{run}");
        let of = |name: &str| number(&run, &format!("metrics.{name}"));
        let is_close = |a: f64, b: f64| (a - b).abs() <= 0.01 * a.max(b) + 2e-3;
        assert!(is_close(of("goodput"), of("arrival_rate") * of("p_success")), "{scenario}\n{run}");
        assert!(of("goodput") <= of("throughput") * (1.0 + 1e-9) && of("mean_attempts") <= 3.0, "{scenario}\n{run}");
        if scenario["model"]["timeout"]["cancels"] == true {
            assert!(is_close(of("goodput"), of("throughput")), "{scenario}\n{run}");
            assert!(of("mean_sojourn") <= number(&scenario, "model.timeout.after") + 1e-9, "{scenario}\n{run}");
        }
        if scenario["model"]["max_attempts"] == 1 && scenario["model"]["kind"] == "queue" {
            let holds = |run: &Value| {
                let of = |name: &str| number(run, &format!("metrics.{name}"));
                is_close(of("mean_in_system"), of("arrival_rate") * (1.0 - of("p_loss")) * of("mean_sojourn"))
            };
            // Those who starve are still present when a short run ends, so a suspect is run again for longer.
            assert!(holds(&run) || holds(&simulated(&lasting(scenario.clone(), 2e6))), "{scenario}\n{run}");
        }
        checked += 1;
    }
    assert!(2 * checked > count, "{checked}");
}

#[test]
fn the_books_tally_whatever_the_parts() {
    check_the_books(150);
}

#[test]
#[ignore = "slow"]
fn the_books_tally_in_many_more_runs() {
    check_the_books(4000);
}

#[test]
fn far_corners_at_work_give_sound_figures_or_a_refusal() {
    let (mut dice, mut answered) = (Dice(999), 0);
    for turn in 0..600 {
        let mut scenario = if turn % 3 == 0 { at_work(&mut dice) } else { solvable(&mut dice, turn % 10) };
        let path = dice.pick(&numbers_in(&scenario)).0.replace('.', "/");
        *scenario.pointer_mut(&format!("/{path}")).unwrap() =
            dice.pick(&[0.0, -1.0, 1.0, 1e-300, 1e-25, 1e-6, 0.999_999, 300.0, 1e6, 1e25, 1e300]).into();
        let Ok(document) = Document::read(&lasting(scenario.clone(), 200.0).to_string(), &[]) else { continue };
        for report in
            [document.solve(true, 10_000_000), document.simulate(1_000_000)].into_iter().flat_map(|job| job.finish())
        {
            let outcome: Value = serde_json::from_str(&report.to_json()).unwrap();
            assert!(!outcome.to_string().contains("null"), "{scenario}");
            answered += 1;
            for (path, value) in numbers_in(&outcome)
                .into_iter()
                .filter(|found| found.0.contains("metrics") && !found.0.contains("half_widths"))
            {
                let is_share = [".p_", "utilization", "service_level"].iter().any(|name| path.contains(name));
                assert!(value >= 0.0 && (!is_share || value <= 1.0), "{path} is {value} in {scenario}");
            }
        }
    }
    assert!(answered > 300, "{answered}");
}
