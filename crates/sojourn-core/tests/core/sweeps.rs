use serde_json::json;

use crate::support::*;

#[test]
fn counts_are_rounded_and_ends_are_kept() {
    let report = solved(&queue(
        0.5,
        json!({}),
        json!({ "sweep": { "over": "model.servers", "from": 1, "to": 6, "points": 4 } }),
    ));
    assert_eq!(report["sweep"]["x"], json!([1, 3, 4, 6]));
}

#[test]
fn a_parameter_with_a_unit_is_swept_in_base_units() {
    let report = solved(&json!({
        "parameters": { "packet": "1500 B", "link": "10 Mbit/s" },
        "model": { "kind": "queue", "arrivals": { "dist": "exponential", "rate": "500/s" }, "service": { "dist": "exponential", "mean": "=packet/link" } },
        "ask": { "sweep": { "over": "parameters.link", "values": ["6 Mbit/s", "12 Mbit/s"] } },
    }));
    assert_eq!(report["sweep"]["x"], json!([6_000_000, 12_000_000]));
    assert_eq!(report["sweep"]["curves"][0]["stable"], json!([false, true]));
    // 1/(μ − λ), with μ = 1000/s.
    assert_near(&report, "sweep.curves.0.metrics.mean_sojourn.1", 0.002, 1e-12);
}

#[test]
fn a_metric_that_one_point_lacks_is_left_out() {
    let report =
        solved(&queue(0.5, json!({}), json!({ "sweep": { "over": "model.capacity", "values": [1, "infinite"] } })));
    assert!(at(&report, "sweep.curves.0.metrics.p_full").is_null());
    assert_near(&report, "sweep.curves.0.metrics.p_loss.0", 1.0 / 3.0, 1e-12);
}

#[test]
fn the_load_of_few_sources_counts_them_all() {
    let report = solved(&queue(1.0, json!({ "population": 2 }), json!({ "sweep": { "over": "load", "values": [1] } })));
    // λ = 1/2 gives the weights 1, 1, 1/2.
    assert_near(&report, "sweep.curves.0.metrics.p_empty.0", 0.4, 1e-12);
}

#[test]
fn a_simulated_point_is_the_single_run_from_the_same_seed() {
    let run =
        |rate, ask| simulated(&with(queue(rate, json!({}), ask), "simulation", json!({ "customers": 5e4, "seed": 9 })));
    let (swept, single) =
        (run(0.2, json!({ "sweep": { "over": "model.arrivals.rate", "values": [0.3, 0.6] } })), run(0.6, json!({})));
    for prefix in ["", "half_widths."] {
        assert_eq!(
            number(&swept, &format!("{prefix}sweep.curves.0.metrics.mean_wait.1")),
            number(&single, &format!("{prefix}metrics.mean_wait"))
        );
    }
}
