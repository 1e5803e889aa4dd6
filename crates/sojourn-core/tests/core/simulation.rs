use serde_json::{Value, json};

use crate::support::*;

fn law(dist: &str, cv: f64) -> Value {
    if dist == "deterministic" {
        json!({ "dist": dist, "mean": 1 })
    } else {
        json!({ "dist": dist, "mean": 1, "cv": cv })
    }
}

const LAWS: [(&str, f64); 5] =
    [("deterministic", 0.0), ("lognormal", 0.5), ("lognormal", 1.2), ("general", 0.4), ("general", 2.0)];

#[test]
fn each_law_meets_pollaczek_and_khinchine() {
    for (dist, cv) in LAWS {
        let report = simulated(&queue(0.7, json!({ "service": law(dist, cv) }), json!({})));
        assert_confirms(&report, "metrics.mean_wait", 0.7 * (1.0 + cv * cv) / (2.0 * 0.3));
    }
}

#[test]
fn loss_and_sharing_are_blind_to_the_law_of_service() {
    for (dist, cv) in LAWS {
        let trunks =
            simulated(&queue(2.0, json!({ "service": law(dist, cv), "servers": 2, "waiting_room": 0 }), json!({})));
        assert_confirms(&trunks, "metrics.p_loss", 0.4);
        let shared = simulated(&queue(0.6, json!({ "service": law(dist, cv), "discipline": "ps" }), json!({})));
        assert_confirms(&shared, "metrics.mean_sojourn", 2.5);
    }
}

#[test]
fn regular_arrivals_wait_as_d_m_1_says() {
    // σ = e^(−2(1 − σ)) at a load of 1/2.
    let report = simulated(&queue(0.0, json!({ "arrivals": { "dist": "deterministic", "mean": 2 } }), json!({})));
    assert_confirms(&report, "metrics.p_wait", 0.203_187_869_979_98);
}

#[test]
fn clockwork_keeps_up_at_a_load_of_exactly_1() {
    let fields = json!({ "arrivals": { "dist": "deterministic", "mean": 0.1 }, "service": { "dist": "deterministic", "mean": 0.3 }, "servers": 3 });
    let report = simulated(&queue(0.0, fields, json!({})));
    assert_eq!((&report["stable"], number(&report, "metrics.mean_wait")), (&json!(true), 0.0));
}

#[test]
fn a_large_system_is_filled_before_it_is_measured() {
    let report = simulated(&with(
        queue(5000.0, json!({ "servers": "infinite" }), json!({})),
        "simulation",
        json!({ "customers": 3e5 }),
    ));
    assert_confirms(&report, "metrics.mean_in_system", 5000.0);
    assert!(number(&report, "simulation.warm_up") > 15_000.0);
}

#[test]
fn a_run_near_overload_says_that_it_is_too_short() {
    for seed in 1..=20 {
        let run = |load| {
            simulated(&with(queue(load, json!({}), json!({})), "simulation", json!({ "customers": 1e5, "seed": seed })))
        };
        assert!(warns(&run(0.998), "too short") && !warns(&run(0.5), "too short"), "seed {seed}");
    }
}

#[test]
fn an_event_that_was_never_seen_gets_a_bound() {
    let report = simulated(&queue(0.5, json!({ "capacity": 60 }), json!({})));
    assert_eq!(number(&report, "metrics.p_loss"), 0.0);
    assert!((1e-6..1e-3).contains(&number(&report, "half_widths.metrics.p_loss")));
}

#[test]
fn a_precision_ends_the_run_early() {
    let report = simulated(&with(
        queue(0.5, json!({}), json!({})),
        "simulation",
        json!({ "customers": 1e9, "precision": "2%" }),
    ));
    assert!(number(&report, "simulation.customers") < 2e6);
    assert!(number(&report, "half_widths.metrics.mean_wait") <= 0.02 * number(&report, "metrics.mean_wait"));
}

#[test]
fn a_crowd_stops_the_run() {
    let report = simulated(&with(queue(10.0, json!({}), json!({})), "simulation", json!({ "customers": 1e7 })));
    assert_eq!(report["stable"], false);
    // The queue grows by 9 in a unit of time.
    assert_near(&report, "stopped_at", 1e6 / 9.0, 0.01);
}

#[test]
fn sources_that_are_idle_at_a_busy_start_are_no_slower_for_it() {
    // With a server each, ten machines are independent. One is down at t with probability (1 ± e^(−2t))/2.
    let scenario =
        queue(1.0, json!({ "population": 10, "servers": 10 }), json!({ "transient": { "start": 7, "times": [0.3] } }));
    let expected = 5.0 + 2.0 * libm::exp(-0.6);
    assert_near(&solved(&scenario), "transient.mean_in_system.0", expected, 1e-9);
    assert_confirms(&simulated(&scenario), "transient.mean_in_system.0", expected);
}

#[test]
fn a_run_in_which_some_are_passed_over_to_its_end_says_that_it_is_too_short() {
    // Long jobs collect in the room. By Little's law the mean stay is 8.08, and those who leave have stayed 6 or 7.
    let starving = json!({ "service": law("general", 0.6), "batch": 2, "discipline": "sjf", "capacity": 9 });
    let timed = with(starving.clone(), "timeout", json!({ "after": 3, "cancels": false }));
    for scenario in [
        queue(1.2, starving.clone(), json!({})),
        queue(1.2, with(timed, "max_attempts", 1.into()), json!({})),
        flows(&[(0.5, 1.0), (0.7, 1.0)], starving),
    ] {
        let run = simulated(&lasting(scenario, 1e6));
        assert!(number(&run, "metrics.mean_sojourn") < 7.5 && warns(&run, "too short"), "{run}");
    }
}
