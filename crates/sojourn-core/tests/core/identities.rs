//! Distributions that every exact report obeys, on random scenarios of every kind.

use serde_json::{Value, json};

use crate::random::answered;
use crate::soundness::{flaw, scopes};
use crate::support::*;

/// A distribution's name, and its two sides.
type Identity = (&'static str, f64, f64);

/// Where a metric is missing or infinite, a side is not finite, and the distribution says nothing.
fn of_figures(model: &Value, report: &Value) -> Vec<Identity> {
    let figure = |scope: &Value, name: &str| scope["metrics"][name].as_f64().unwrap_or(f64::NAN);
    let sum = |list: &str, name: &str| {
        report[list].as_array().map_or(f64::NAN, |parts| parts.iter().map(|part| figure(part, name)).sum())
    };
    let mut laws = vec![
        ("the classes add up", figure(report, "mean_in_system"), sum("classes", "mean_in_system")),
        ("the stations add up", figure(report, "mean_in_system"), sum("stations", "mean_in_system")),
        ("the flows add up", figure(report, "throughput"), sum("classes", "throughput")),
    ];
    let law = report["in_system"].as_array().into_iter().flatten().zip(0..);
    let mean = law
        .map(|(share, present)| {
            share.as_f64().unwrap() * f64::from(present) * model["replicas"].as_f64().unwrap_or(1.0)
        })
        .reduce(|a, b| a + b);
    laws.extend(
        mean.filter(|_| !warns(report, "is cut"))
            .map(|mean| ("the law has the mean", figure(report, "mean_in_system"), mean)),
    );
    // Within an interval, and over a day that starts empty, what comes is not what leaves.
    let is_steady = model["schedule"].is_null() || model["schedule"]["repeat"] == true;
    let scopes = if report["intervals"].is_array() { vec![report] } else { scopes(report) };
    for scope in scopes.into_iter().filter(|_| is_steady && report["stable"] == true) {
        let (of, or) = (|name| figure(scope, name), |name, usual| scope["metrics"][name].as_f64().unwrap_or(usual));
        let admitted = of("arrival_rate") * (1.0 - or("p_loss", 0.0));
        let is_end_to_end = model["kind"] == "network" && scope["metrics"]["mean_wait"].is_null();
        match model["kind"].as_str().unwrap() {
            "network" if is_end_to_end => {
                laws.push(("flow balance", of("throughput"), admitted));
                laws.extend(
                    (of("p_loss") == 0.0).then(|| ("Little", of("mean_in_system"), admitted * of("mean_sojourn"))),
                );
            }
            // Losses are of requests, and the other metrics of attempts.
            "queue" | "network" if or("mean_attempts", 1.0) > 1.0 => {
                laws.push(("goodput", of("goodput"), of("arrival_rate") * of("p_success")));
                laws.push(("Little", of("mean_in_system") * of("mean_wait"), of("mean_in_queue") * of("mean_sojourn")));
            }
            "queue" | "network" => {
                let cancelled = if model["timeout"]["cancels"] == true { or("p_timeout", 0.0) } else { 0.0 };
                laws.push(("flow balance", of("throughput"), admitted * (1.0 - or("p_abandon", 0.0) - cancelled)));
                laws.push(("Little", of("mean_in_system"), admitted * of("mean_sojourn")));
                laws.push(("goodput", of("goodput"), of("arrival_rate") * of("p_success")));
            }
            "slotted" => {
                laws.push(("flow balance", of("carried_load"), of("offered_load") * (1.0 - of("p_unit_loss"))));
                laws.push(("Little", of("mean_in_system"), of("carried_load") * of("mean_unit_sojourn")));
            }
            "loss"
                if scope["metrics"]["arrival_rate"].is_number()
                    && scope["metrics"]["utilization"].is_null()
                    && scope["classes"].is_null() =>
            {
                laws.push(("flow balance", of("carried_load"), of("offered_load") * (1.0 - of("p_loss"))));
            }
            "access" => laws.push(("flow balance", of("throughput"), of("attempt_rate") * of("p_success"))),
            _ => {}
        }
    }
    laws
}

/// Each view that shows a whole chain is drawn as a chain of one's own, and solved anew.
fn of_diagram(scenario: &Value, report: &Value) -> Vec<Identity> {
    let Ok(diagram) = sojourn_core::diagram(&scenario.to_string()) else { return Vec::new() };
    let (diagram, mut laws): (Value, _) = (serde_json::from_str(&diagram.to_json()).unwrap(), Vec::new());
    for view in diagram["views"].as_array().unwrap() {
        let [nodes, edges, folds] = ["nodes", "edges", "folds"].map(|name| view[name].as_array().unwrap());
        let is_chain = ["ladder", "lattice", "graph"].iter().any(|sort| view["type"] == *sort);
        // Some say that they are a part, and an interval's shares are no steady state.
        let is_part = ["in part", "with no others", "likeliest", "not drawn", "States from"]
            .iter()
            .any(|words| view["title"].as_str().unwrap().contains(words));
        // An embedded chain leaves out steps of 4 or more, and the arrows between levels stand for matrices.
        let is_sketch = view["title"]
            .as_str()
            .is_some_and(|title| title.starts_with("Embedded") && nodes.len() > 4 || title.starts_with("Levels"));
        if !is_chain
            || is_sketch
            || is_part
            || !folds.is_empty()
            || nodes.iter().any(|node| node["probability"].is_null())
        {
            continue;
        }
        let (time, weight) = if view["values"] == "rates" { ("continuous", "rate") } else { ("discrete", "prob") };
        let arrows: Value = edges
            .iter()
            .map(
                |edge| json!({ "from": edge["from"], "to": edge["to"], weight: number(edge, "value") * (1.0 - 1e-15) }),
            )
            .collect();
        let states: Value = nodes.iter().map(|node| node["id"].clone()).collect();
        let mut model = json!({ "kind": "chain", "time": time, "states": states, "transitions": arrows });
        if scenario["model"]["states"].is_array() {
            model["start"] = scenario["model"]["start"].clone();
        }
        let again = solved(&json!({ "model": model }));
        for (index, node) in nodes.iter().enumerate() {
            let share = again["stationary"][index].as_f64().unwrap_or(-1.0);
            laws.push(("the diagram's chain", number(node, "probability"), share));
            let is_count =
                view["type"] == "ladder" && view["values"] == "rates" && scenario["model"]["replicas"].is_null();
            let reported = node["id"]
                .as_str()
                .unwrap()
                .parse()
                .ok()
                .and_then(|present: usize| report["in_system"][present].as_f64());
            laws.extend(
                reported
                    .filter(|_| is_count && report["intervals"].is_null())
                    .map(|reported| ("the diagram's ladder", reported, share)),
            );
        }
    }
    laws
}

fn hold(count: usize) {
    let found = in_parallel(count, |number| {
        let (scenario, report) = answered(number);
        let is_exact = report["method"]["accuracy"] == "exact";
        let mut laws = if is_exact {
            [of_figures(&scenario["model"], &report), of_diagram(&scenario, &report)].concat()
        } else {
            Vec::new()
        };
        laws.retain(|law| law.1.is_finite() && law.2.is_finite());
        // A list ends where less than 1e-9 is left, which at its far end weighs more on the mean.
        let tolerance = |name| if name == "the law has the mean" { 1e-6 } else { 1e-8 };
        let broken =
            laws.iter().find(|(name, left, right)| (left - right).abs() > tolerance(*name) * left.abs() + 1e-12);
        let fault = flaw(&scenario, &report).or(broken.map(|law| format!("{law:?}")));
        (fault.map(|fault| format!("Scenario {number}: {fault} in {scenario}")), laws)
    });
    let mut counts = std::collections::BTreeMap::new();
    found.iter().flat_map(|own| &own.1).for_each(|law| *counts.entry(law.0).or_insert(0) += 1);
    println!("{count} scenarios: {counts:?}");
    assert_no_faults(found.into_iter().filter_map(|own| own.0));
    assert!(counts.len() == 9 && counts.values().all(|held| 50 * held > count), "{counts:?}");
}

#[test]
fn exact_reports_obey_littles_law_and_balance_with_their_diagrams() {
    hold(800);
}

#[test]
#[ignore = "slow"]
fn many_more_exact_reports_do() {
    hold(10_000);
}

#[test]
fn a_row_of_several_finite_flows_has_the_rates_of_their_sources_together() {
    let flow = json!({ "population": 4, "arrivals": exponential(0.5), "service": exponential(0.5) });
    let scenario = json!({ "model": { "kind": "loss", "servers": 3, "classes": [flow, flow, flow] } });
    let diagram: Value =
        serde_json::from_str(&sojourn_core::diagram(&scenario.to_string()).unwrap().to_json()).unwrap();
    let edges = diagram["views"][0]["edges"].as_array().unwrap();
    for (calls, rate) in [(0, 24.0), (1, 22.0), (2, 20.0)] {
        let ends = [calls, calls + 1].map(|calls| json!(calls.to_string()));
        let edge = edges.iter().find(|edge| edge["from"] == ends[0] && edge["to"] == ends[1]).unwrap();
        assert_near(edge, "value", rate, 1e-12);
    }
}
