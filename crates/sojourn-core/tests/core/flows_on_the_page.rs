//! The page's edits of flows, and its answers for them.

use serde_json::{Value, json};

use crate::support::*;

fn added(scenario: &Value, label: &str) -> Value {
    let additions = described(scenario)["additions"].clone();
    edited(
        scenario,
        additions.as_array().unwrap().iter().find(|addition| addition["label"] == label).unwrap()["edit"].clone(),
    )
    .unwrap()
}

#[test]
fn a_second_flow_and_bytes_change_no_total() {
    let wait = number(&solved(&example("first-lecture")), "metrics.mean_wait");
    let split = added(&example("first-lecture"), "Second class");
    assert_near(&solved(&split), "metrics.mean_wait", wait, 1e-9);
    let in_bytes = added(&split, "Bytes and bit/s");
    assert_near(&solved(&in_bytes), "metrics.mean_wait", wait / 1000.0, 1e-9);
    assert_eq!(in_bytes["parameters"]["urgent_packet"], "1000 B");
}

#[test]
fn a_flow_that_moves_takes_its_colour_and_its_figures_along() {
    let scenario = with(example("triage"), "ask", json!({ "figures": { "worst": "=classes.2.metrics.mean_wait" } }));
    let flow = |scenario: &Value, action: &str, index: usize| {
        edited(scenario, json!({ "type": "flow", "action": action, "index": index }))
    };
    let raised = flow(&scenario, "raise", 2).unwrap();
    let row = &described(&raised)["flows"]["rows"][1];
    assert_eq!([&row["name"], &row["colour"]], [&json!("minor"), &json!(2)]);
    assert_eq!(raised["ask"]["figures"]["worst"], "=classes.1.metrics.mean_wait");
    assert!(flow(&raised, "remove", 1).unwrap()["ask"].is_null());
    assert_eq!(flow(&raised, "remove", 0).unwrap()["ask"]["figures"]["worst"], "=classes.0.metrics.mean_wait");
}

#[test]
fn the_load_moves_every_rate_in_proportion() {
    let scenario = typed(&example("triage"), "load", "1.7");
    let rates = [0, 1, 2].map(|class| &scenario["model"]["classes"][class]["arrivals"]["rate"]);
    assert_eq!(rates, ["1.6/h", "4.8/h", "7.2/h"]);
}

#[test]
fn a_notation_keeps_the_flows() {
    for notation in ["M/M/2 WFQ", "M/M/3/9 preemptive priority", "M/M/1 polling", "M/M/5 PS", "M/M/2"] {
        let scenario = edited(&example("triage"), json!({ "type": "notation", "text": notation })).unwrap();
        assert_eq!([&described(&scenario)["notation"], &scenario["model"]["classes"][2]["name"]], [notation, "minor"]);
    }
}

#[test]
fn a_large_chain_is_simulated_first_and_then_solved() {
    let scenario =
        flows(&[(0.2, 1.0), (0.2, 2.0), (0.2, 4.0), (0.2, 8.0)], json!({ "discipline": "wrq-plus", "capacity": 14 }));
    let accuracy = |thorough: bool| {
        task(&scenario, json!({ "type": "answer", "thorough": thorough, "unchecked": true })).unwrap()["accuracy"]
            .clone()
    };
    assert_eq!([accuracy(false), accuracy(true)], ["simulated", "exact"]);
}

#[test]
fn each_flows_curve_runs_on_into_overload() {
    let asked = json!({ "type": "curve", "over": "load", "ends": [0, 2], "figure": "classes.1.metrics.mean_wait" });
    let chart = task(&example("triage"), asked).unwrap();
    let last = |flow: usize| chart["series"][flow]["points"].as_array().unwrap().last().unwrap().clone();
    // All four doctors are busy, and the first class has 4/17 of them: 450 s/(1 − 4/17).
    assert_near(&last(0), "1", 450.0 * 17.0 / 13.0, 1e-9);
    assert_eq!(
        [&last(2)[0], &last(2)[1], &chart["series"][2]["name"]],
        [&json!(2.0), &json!("infinite"), &json!("minor")]
    );
}
