//! Systems that congestion can trap.

use serde_json::{Value, json};

use crate::support::*;

/// The server halves its speed from 50 on, which at a load of 0.6 no longer keeps up.
fn slowing() -> Value {
    let factors: Vec<f64> = (0..=50).map(|present| if present < 50 { 1.0 } else { 0.5 }).collect();
    json!({ "service_factors": factors, "capacity": 400 })
}

#[track_caller]
fn assert_two_regimes(report: &Value, path: &str, [calm, congested]: [f64; 2]) {
    assert!(report["bistable"] == true && warns(report, "bistable"), "{}", report["warnings"]);
    assert_confirms(report, &format!("regimes.0.{path}"), calm);
    assert_confirms(report, &format!("regimes.1.{path}"), congested);
    let (middle, half_width) = (number(report, path), number(report, &format!("half_widths.{path}")));
    assert!(
        half_width >= 0.49 * (congested - calm).abs() && (middle - calm.midpoint(congested)).abs() < 0.05 * half_width
    );
}

/// By the birth-death sums: ρ/(1 − ρ) at 0.6, and 400 less the same at 1/1.2.
const SLOWING: [f64; 2] = [1.5, 395.0];

#[test]
fn a_server_that_slows_down_has_two_regimes_under_every_kind() {
    assert_two_regimes(&simulated(&queue(0.6, slowing(), json!({}))), "metrics.mean_in_system", SLOWING);
    assert_two_regimes(&simulated(&flows(&[(0.3, 1.0), (0.3, 1.0)], slowing())), "metrics.mean_in_system", SLOWING);
    let line =
        network(&[json!({ "service": exponential(0.1) }), slowing()], json!({ "arrivals": exponential(1.0 / 0.6) }));
    assert_two_regimes(&simulated(&line), "stations.1.metrics.mean_in_system", SLOWING);
    let daily = with(slowing(), "schedule", json!({ "step": 50, "arrival_factors": [1, 1], "repeat": true }));
    assert_two_regimes(&simulated(&queue(0.6, daily, json!({}))), "metrics.mean_in_system", SLOWING);
}

#[test]
fn the_exact_answer_says_that_it_averages_over_two_regimes() {
    let report = best(&queue(0.6, slowing(), json!({})));
    assert_near(&report, "metrics.mean_in_system", 395.0, 1e-6);
    assert!(report["bistable"] == true && warns(&report, "about 0 present, or with about 400"));
    let recovering = best(&queue(0.4, slowing(), json!({})));
    assert!(recovering["bistable"].is_null() && recovering["warnings"] == json!([]));
}

fn clients(capacity: f64) -> Value {
    queue(8.0, json!({ "servers": 10, "capacity": capacity, "timeout": { "after": 25 }, "max_attempts": 3 }), json!({}))
}

#[test]
fn limited_room_does_not_hide_a_retry_storm() {
    // A full room of 1000 takes 100 to pass, so every attempt times out. One of 100 takes 10, and none does.
    let stormy = best(&clients(1000.0));
    assert!(stormy["bistable"] == true && number(&stormy, "regimes.1.metrics.goodput") < 0.01);
    assert_confirms(&stormy, "regimes.0.metrics.goodput", 8.0);
    let cured = best(&clients(100.0));
    assert!(cured["bistable"].is_null() && cured["warnings"] == json!([]));
    assert_confirms(&cured, "metrics.goodput", 8.0);
}

#[test]
fn no_goal_is_met_by_the_calm_regime_alone() {
    let goal = json!({ "vary": "model.capacity", "until": "metrics.p_success", "at_least": 0.9, "find": "largest", "from": 50, "to": 2000 });
    let report = best(&lasting(with(clients(100.0), "ask", json!({ "goal": goal })), 1e5));
    // Past 250 places a full queue outlasts the timeout.
    assert!((200.0..400.0).contains(&number(&report, "goal.value")), "{}", report["goal"]);
}

#[test]
fn a_storm_that_never_ends_leaves_no_steady_state() {
    let fields = json!({ "arrivals": exponential(0.125), "timeout": { "after": 25 }, "max_attempts": 3 });
    let report = best(&network(&[json!({ "servers": 10 }), json!({ "servers": 20 })], fields));
    assert!(report["stable"] == false && warns(&report, "collapses") && report["regimes"][0]["stable"] == true);
    assert!(report["metrics"]["mean_sojourn"].is_null());
}

#[test]
fn alohas_backlog_is_run_from_both_ends() {
    let channel =
        json!({ "kind": "access", "protocol": "aloha-backlog", "stations": 200, "p_new": 0.0005, "p_retry": 0.05 });
    let (run, exact) = (simulated(&json!({ "model": channel })), solved(&json!({ "model": channel })));
    assert!(run["bistable"] == true && number(&run, "regimes.0.metrics.mean_backlog") < 2.0);
    assert_confirms(&run, "regimes.1.metrics.mean_backlog", number(&exact, "metrics.mean_backlog"));
}

#[test]
fn the_page_gives_both_regimes_and_no_one_number() {
    let scenario =
        queue(0.6, with(slowing(), "service", json!({ "dist": "lognormal", "mean": 1, "cv": 1 })), json!({}));
    let answer = task(&scenario, json!({ "type": "answer", "thorough": true })).unwrap();
    let present =
        answer["figures"].as_array().unwrap().iter().find(|own| own["path"] == "metrics.mean_in_system").unwrap();
    assert!(answer["sentence"][1] == "bistable" && present["text"].as_str().unwrap().contains(" or 39"), "{present}");
}

#[test]
fn an_infinite_population_on_a_channel_has_no_steady_state_unless_capture_carries_it() {
    let aloha = json!({ "kind": "access", "protocol": "aloha", "slotted": true, "arrival_rate": 0.25, "backoff": 100 });
    let csma = json!({ "kind": "access", "protocol": "csma", "arrival_rate": 0.4, "backoff": 20, "propagation": 0.01 });
    for model in [&aloha, &csma] {
        let report = best(&json!({ "model": model }));
        assert!(report["stable"] == false && warns(&report, "collapses"), "{model}");
        assert!(report["metrics"]["mean_sojourn"] == "infinite" && report["metrics"]["efficiency"] == 0);
        assert_confirms(&report, "regimes.0.metrics.efficiency", number(model, "arrival_rate"));
    }
    // With a long backoff the attempts are nearly Poisson: e^G attempts, where Ge^(−G) = 0.25.
    let calm = number(&best(&json!({ "model": aloha })), "regimes.0.metrics.mean_attempts");
    assert!((calm / 1.429_612 - 1.0).abs() < 0.02, "{calm}");
    let captured = best(&json!({ "model": with(aloha, "capture", json!(0.5)) }));
    assert!(captured["stable"] == true && captured["warnings"] == json!([]));
}

fn counter(up: f64, down: &str, most: f64) -> Value {
    let rules = json!([
        { "when": format!("n < {most}"), "rate": up, "set": { "n": "n + 1" } },
        { "when": "n > 0", "rate": down, "set": { "n": "n - 1" } },
    ]);
    let (variables, rewards) = (json!([{ "name": "n", "max": most }]), json!({ "present": { "value": "=n" } }));
    json!({ "model": { "kind": "chain", "variables": variables, "rules": rules, "rewards": rewards } })
}

#[test]
fn a_chain_is_also_run_from_far_away() {
    assert_two_regimes(&simulated(&counter(0.6, "=1 - 0.5*(n >= 50)", 400.0)), "metrics.present", SLOWING);
    let unlimited = simulated(&counter(0.6, "=1 - 0.5*(n >= 50)", 1e8));
    assert!(unlimited["stable"] == false && warns(&unlimited, "collapses"));
    let recovering = simulated(&counter(0.8, "=1", 1e8));
    assert!(recovering["bistable"].is_null() && recovering["warnings"] == json!([]));
    assert_confirms(&recovering, "metrics.present", 4.0);
}

#[test]
fn a_run_that_stays_calm_before_a_certain_storm_gives_no_calm_mean() {
    let fields = json!({ "servers": 10, "timeout": { "after": 25 }, "max_attempts": 3 });
    let report = simulated(&lasting(queue(5.0, fields, json!({})), 5e4));
    assert!(report["stable"] == false && report["metrics"]["mean_sojourn"].as_f64().is_none());
    assert_confirms(&report, "regimes.0.metrics.goodput", 5.0);
}
