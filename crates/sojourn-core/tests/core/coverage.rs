//! Over many seeds, a 95% interval must hold the exact figure about 95 times in 100.

use serde_json::{Value, json};

use crate::support::*;

const PATHS: [&str; 8] = [
    "metrics.mean_wait",
    "metrics.mean_in_system",
    "metrics.p_wait",
    "metrics.p_loss",
    "metrics.utilization",
    "metrics.service_level",
    "wait.exceeds.0",
    "sojourn.quantiles.0",
];

fn assert_coverage(rate: f64, fields: Value, customers: f64, seeds: u32, allowed: std::ops::RangeInclusive<f64>) {
    let scenario = queue(rate, fields, json!({ "times": [1], "quantiles": [0.95], "within": 0.5 }));
    let exact = solved(&scenario);
    let run = |seed| simulated(&with(scenario.clone(), "simulation", json!({ "seed": seed, "customers": customers })));
    let runs: Vec<Value> = (1..=seeds).map(run).collect();
    for path in PATHS.into_iter().filter(|path| number(&exact, path) > 0.0) {
        let covers = |run: &&Value| {
            (number(run, path) - number(&exact, path)).abs() <= number(run, &format!("half_widths.{path}"))
        };
        let share = runs.iter().filter(covers).count() as f64 / f64::from(seeds);
        println!("{path} at a rate of {rate}: {share}");
        assert!(allowed.contains(&share), "{path} is covered in {share} of runs of {}", scenario["model"]);
    }
}

/// Three standard errors of 300 runs either way.
#[test]
fn intervals_cover_in_a_sample_of_seeds() {
    assert_coverage(0.5, json!({}), 3e4, 300, 0.91..=0.99);
    assert_coverage(3.6, json!({ "servers": 4, "waiting_room": 6 }), 3e4, 300, 0.91..=0.99);
}

#[test]
#[ignore = "slow"]
fn intervals_cover_over_a_thousand_seeds() {
    assert_coverage(0.5, json!({}), 1e5, 1000, 0.92..=0.98);
    assert_coverage(0.9, json!({}), 1e6, 1000, 0.92..=0.98);
    assert_coverage(10.0, json!({ "servers": 14 }), 2e5, 1000, 0.92..=0.98);
    assert_coverage(3.6, json!({ "servers": 4, "waiting_room": 6 }), 1e5, 1000, 0.92..=0.98);
}
