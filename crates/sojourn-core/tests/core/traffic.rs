//! The solvers for classes and gates, where their digits or their diagrams could go wrong.

use serde_json::{Value, json};

use crate::random::flows::BLIND;
use crate::support::*;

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
