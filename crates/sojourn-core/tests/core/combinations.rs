//! Combinations of parts that only the simulator covers.

use serde_json::{Value, json};

use crate::support::*;

fn run(rate: f64, fields: Value) -> Value {
    simulated(&queue(rate, fields, json!({})))
}

#[test]
fn combinations_without_a_solver_meet_known_results() {
    // With exponential work, vacations add λ times their mean remainder to the number present in any order.
    let vacation = json!({ "dist": "deterministic", "mean": 2 });
    for discipline in ["ps", "lifo", "random", "lifo-preemptive"] {
        assert_confirms(
            &run(0.5, json!({ "vacation": vacation, "discipline": discipline })),
            "metrics.mean_in_system",
            1.5,
        );
    }
    // Batches and vacations decompose: the wait of M[2]/M/1, and half a vacation.
    assert_confirms(&run(0.25, json!({ "vacation": vacation, "batch": 2 })), "metrics.mean_wait", 3.0);
    // Equal jobs leave the shortest remainder nothing to choose, on any number of servers.
    let fixed = json!({ "servers": 3, "service": { "dist": "deterministic", "mean": 1 } });
    let in_order = number(&solved(&queue(2.4, fixed.clone(), json!({}))), "metrics.sd_wait");
    assert_confirms(&run(2.4, with(fixed, "discipline", "srpt".into())), "metrics.sd_wait", in_order);
    // Exponential work forgets its pauses: M/M/2 at 1 erlang has 4/3 present.
    assert_confirms(
        &run(1.0, json!({ "servers": 2, "discipline": "lifo-preemptive" })),
        "metrics.mean_in_system",
        4.0 / 3.0,
    );
    // Pairs that are served as pairs are M/M/1, and on infinite servers the later of two takes 3/2.
    assert_confirms(&run(0.5, json!({ "batch": 2, "bulk": 2 })), "metrics.mean_batch_sojourn", 2.0);
    assert_confirms(&run(0.5, json!({ "batch": 2, "servers": "infinite" })), "metrics.mean_batch_sojourn", 1.5);
}

#[test]
fn a_trace_is_replayed_in_order_and_only_simulated() {
    // Of three that come 0.1 apart, the second waits 0.9 and the third 1.8.
    let fields = json!({ "arrivals": { "dist": "trace", "gaps": [5, 0.1, 0.1] }, "service": { "dist": "deterministic", "mean": 1 } });
    assert_near(&run(1.0, fields.clone()), "metrics.mean_wait", 0.9, 1e-4);
    assert_eq!(at(&solved(&queue(1.0, fields, json!({}))), "error.code"), "needs-simulation");
}

#[test]
fn a_run_that_gets_nowhere_stops_and_names_the_cause() {
    let cases = [
        ("vacation", json!({ "dist": "deterministic", "mean": 1e-25 })),
        ("batch", json!({ "dist": "bernoulli", "p": 1e-15 })),
        ("arrivals", json!({ "dist": "ipp", "on_rate": 1, "mean_on": 1e-12, "mean_off": 1e-12 })),
        (
            "service",
            json!({ "dist": "phase-type", "initial": [1, 0], "generator": [[-1e9, 1e9], [1e9, -1_000_000_002]] }),
        ),
    ];
    for (field, law) in cases {
        let refusal = run(0.5, json!({ field: law }));
        assert_eq!(
            [at(&refusal, "error.code"), at(&refusal, "error.path")],
            [&json!("too-large"), &json!(format!("model.{field}"))]
        );
    }
}

#[test]
fn a_stream_that_outlasts_the_batches_is_warned_of() {
    let slow = json!({ "dist": "mmpp", "rates": [0.2, 0.21], "generator": [[-1e-5, 1e-5], [1e-5, -1e-5]] });
    let scenario = queue(1.0, json!({ "arrivals": slow }), json!({}));
    assert!(warns(&simulated(&lasting(scenario, 1e6)), "too short"));
}
