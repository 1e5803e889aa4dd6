//! One system, written as several kinds, has one set of metrics.

use serde_json::{Value, json};

use crate::random::{self, queues, solved_soon};
use crate::support::*;

/// The same queue as another kind, and where that has the queue's metrics.
type Twin = fn(&Value) -> Option<(Value, &'static str)>;

fn without(model: &Value, names: &[&str]) -> Value {
    model
        .as_object()
        .unwrap()
        .iter()
        .filter(|field| !names.contains(&&**field.0))
        .map(|(name, field)| (name.clone(), field.clone()))
        .collect()
}

fn has_only(model: &Value, names: &[&str]) -> bool {
    without(model, names)
        .as_object()
        .unwrap()
        .keys()
        .all(|name| ["kind", "arrivals", "service", "servers"].contains(&&**name))
}

fn one_station(model: &Value) -> Option<(Value, &'static str)> {
    let mut twin =
        network(&[without(model, &["kind", "arrivals", "population"])], json!({ "arrivals": model["arrivals"] }));
    twin["model"]["population"] = model.get("population").cloned().unwrap_or("infinite".into());
    Some((twin["model"].take(), "stations.0."))
}

fn one_class(model: &Value) -> Option<(Value, &'static str)> {
    Some((with(without(model, &["arrivals"]), "classes", json!([{ "arrivals": model["arrivals"] }])), "classes.0."))
}

fn flat_schedule(model: &Value) -> Option<(Value, &'static str)> {
    Some((with(model.clone(), "schedule", json!({ "step": 1.7, "arrival_factors": [1, 1], "repeat": true })), ""))
}

fn trunk_group(model: &Value) -> Option<(Value, &'static str)> {
    let twin = with(without(model, &["waiting_room", "discipline", "patience"]), "kind", "loss".into());
    (model["waiting_room"] == 0 && has_only(&twin, &["population"]))
        .then(|| (with(twin, "servers", model.get("servers").cloned().unwrap_or(1.into())), ""))
}

fn drawn(model: &Value) -> Option<(Value, &'static str)> {
    let is_markovian = ["arrivals", "service"].iter().all(|law| model[law]["dist"] == "exponential");
    let (servers, rate) = (model["servers"].as_f64()?, model["arrivals"]["rate"].as_f64()?);
    let (most, patience) = (servers + model["waiting_room"].as_f64()?, model["patience"]["mean"].as_f64());
    let rules = json!([
        { "when": format!("n < {most}"), "rate": rate, "set": { "n": "n + 1" } },
        { "when": "n > 0", "rate": format!("=min(n, {servers})"), "set": { "n": "n - 1" }, "label": "done" },
        { "when": format!("n > {servers}"), "rate": format!("=(n - {servers})*{}", patience.map_or(0.0, f64::recip)), "set": { "n": "n - 1" } },
    ]);
    let rewards = json!({ "mean_in_system": { "value": "=n" }, "throughput": { "on": "done" }, "p_loss": { "when": format!("n == {most}") } });
    (is_markovian && has_only(model, &["waiting_room", "patience", "discipline"])).then(|| {
        (
            json!({ "kind": "chain", "variables": [{ "name": "n", "max": most }], "rules": rules, "rewards": rewards }),
            "",
        )
    })
}

#[test]
fn a_queue_has_the_same_figures_as_whatever_kind_it_is_written() {
    let twins: [(&str, Twin); 5] = [
        ("a network of one station", one_station),
        ("one class", one_class),
        ("a flat schedule", flat_schedule),
        ("a trunk group", trunk_group),
        ("a drawn chain", drawn),
    ];
    let solved_queue = |number| {
        let scenario = queues::solvable(&mut random::dice(number));
        (solved_soon(&scenario), scenario)
    };
    let (queues, mut faults) = (in_parallel(800, solved_queue), Vec::new());
    for (name, twin) in twins {
        let mut compared = 0;
        for (report, scenario) in &queues {
            let Some((model, place)) = twin(&scenario["model"]) else { continue };
            let other = solved_soon(&json!({ "model": model }));
            if [report, &other].iter().any(|report| report["method"]["accuracy"] != "exact") {
                continue;
            }
            for (path, value) in numbers_in(&report["metrics"]) {
                let Some(found) = figure_of(at(&other, &format!("{place}metrics.{path}"))) else { continue };
                let is_same = found == value || (found - value).abs() <= 1e-8 * value + 1e-14;
                faults.extend((!is_same).then(|| format!("As {name}, {path} is {found} and not {value}: {scenario}")));
                compared += 1;
            }
        }
        println!("As {name}: {compared} figures");
        assert!(compared >= 100, "{name}: {compared}");
    }
    assert_no_faults(faults);
}

#[test]
fn the_plain_queues_own_event_loop_gives_the_numbers_of_the_general_one() {
    let lognormal = json!({ "dist": "lognormal", "mean": 1, "cv": 2 });
    for (rate, service, servers, capacity) in
        [(0.8, exponential(1.0), 1, json!("infinite")), (9.0, lognormal, 10, json!(14)), (2.0, fixed(1.0), 3, json!(3))]
    {
        let fields = json!({ "service": service, "servers": servers, "capacity": capacity });
        let scenario = lasting(queue(rate, fields, json!({ "within": 0.5, "quantiles": [0.9] })), 5e4);
        // A patience that never runs out takes the general loop.
        let general = with(scenario.clone(), "model", with(scenario["model"].clone(), "patience", fixed(1e20)));
        let (plain, general) = (simulated(&scenario), simulated(&general));
        assert!(plain["metrics"].as_object().unwrap().len() > 8);
        for (path, value) in numbers_in(&plain).into_iter().filter(|own| own.0.contains("metrics")) {
            assert_eq!(value, number(&general, path.trim_start_matches('.')), "{path} of {scenario}");
        }
    }
}
