//! Over many seeds, a 95% interval must hold the exact metric about 95 times in 100.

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

/// In place of a number of customers: the run ends when it is precise enough.
const DEFAULT_LENGTH: f64 = 0.0;

/// A miss does not count against a run that says it is too short, where `may_warn`. Gives the share of runs that do.
fn assert_coverage(rate: f64, fields: Value, (customers, seeds): (f64, usize), may_warn: bool) -> f64 {
    // For 300 runs, three standard errors either way.
    let allowed = if seeds < 1000 { 0.91..=0.99 } else { 0.92..=0.98 };
    let scenario = queue(rate, fields, json!({ "times": [1], "quantiles": [0.95], "within": 0.5 }));
    let exact = solved(&scenario);
    let run = |seed| {
        let length = (customers != DEFAULT_LENGTH).then_some(customers);
        let settings = length.map_or(json!({}), |customers| json!({ "customers": customers }));
        simulated(&with(scenario.clone(), "simulation", with(settings, "seed", json!(seed + 1))))
    };
    let runs = in_parallel(seeds, run);
    let share = |is: &dyn Fn(&Value) -> bool| runs.iter().filter(|run| is(run)).count() as f64 / seeds as f64;
    let (warned, mut faults) = (share(&|run| run["warnings"] != json!([])), Vec::new());
    print!("{}, {customers} customers, {warned} warned:", scenario["model"]);
    for path in PATHS.into_iter().filter(|path| number(&exact, path) > 0.0) {
        let covers = |run: &Value| {
            (number(run, path) - number(&exact, path)).abs()
                <= figure_of(at(run, &format!("half_widths.{path}"))).unwrap()
        };
        let (covered, is_honest) =
            (share(&covers), share(&|run| covers(run) || warns(run, "too short")) >= *allowed.start());
        print!(" {path} {covered}");
        faults.extend(
            (!(allowed.contains(&covered) || may_warn && covered < *allowed.start() && is_honest))
                .then(|| format!("{path} is covered in {covered} of runs of {scenario}")),
        );
    }
    println!();
    assert_no_faults(faults);
    warned
}

#[test]
fn intervals_cover_in_a_sample_of_seeds() {
    assert_eq!(assert_coverage(0.5, json!({}), (3e4, 300), false), 0.0);
    assert_coverage(3.6, json!({ "servers": 4, "waiting_room": 6 }), (3e4, 300), false);
}

#[test]
#[ignore = "slow"]
fn intervals_cover_over_a_thousand_seeds_at_half_load_with_no_warning() {
    for fields in [json!({}), json!({ "capacity": 5 }), json!({ "service": fixed(1.0) })] {
        assert_eq!(assert_coverage(0.5, fields, (1e5, 1000), false), 0.0);
    }
}

#[test]
#[ignore = "slow"]
fn intervals_cover_over_a_thousand_seeds_at_high_load() {
    assert_coverage(0.9, json!({}), (1e6, 1000), false);
    assert_coverage(10.0, json!({ "servers": 14 }), (2e5, 1000), false);
    assert_coverage(3.6, json!({ "servers": 4, "waiting_room": 6 }), (1e5, 1000), false);
}

#[test]
#[ignore = "slow"]
fn intervals_cover_over_a_thousand_seeds_near_overload_or_the_run_warns() {
    assert_coverage(0.98, json!({ "capacity": 30 }), (2e5, 1000), false);
    assert_coverage(0.98, json!({}), (1e5, 1000), true);
    assert_coverage(0.98, json!({}), (1e6, 1000), true);
}

#[test]
#[ignore = "slow"]
fn intervals_cover_over_a_thousand_seeds_when_the_run_chooses_its_length() {
    assert_coverage(0.8, json!({}), (DEFAULT_LENGTH, 1000), false);
    assert_coverage(10.0, json!({ "servers": 12 }), (DEFAULT_LENGTH, 1000), false);
    assert_coverage(3.6, json!({ "servers": 4, "waiting_room": 6 }), (DEFAULT_LENGTH, 1000), false);
}

/// The share of default answers whose interval holds the exact value. Each scenario is a hair from one that has a formula.
fn coverage_with_a_control_variate(seeds: usize) -> Vec<f64> {
    let nearly = json!({ "dist": "weibull", "shape": 1.000_001, "mean": 1 });
    let line = |service: &Value| {
        network(&vec![json!({ "service": service }); 3], json!({ "arrivals": exponential(1.0 / 0.7) }))
    };
    let several = |service: &Value| queue(8.0, json!({ "servers": 10, "service": service }), json!({}));
    let coverage = |(scenario, path): (&dyn Fn(&Value) -> Value, &str)| {
        let (exact, scenario) = (number(&solved(&scenario(&exponential(1.0))), path), scenario(&nearly));
        let runs = in_parallel(seeds, |seed| best(&with(scenario.clone(), "simulation", json!({ "seed": seed + 1 }))));
        let covers = |run: &&Value| (number(run, path) - exact).abs() <= number(run, &format!("half_widths.{path}"));
        runs.iter().filter(covers).count() as f64 / seeds as f64
    };
    vec![coverage((&several, "metrics.mean_wait")), coverage((&line, "metrics.mean_sojourn"))]
}

#[test]
#[ignore = "slow"]
fn intervals_cover_over_a_thousand_seeds_with_a_control_variate() {
    let shares = coverage_with_a_control_variate(1000);
    println!("{shares:?}");
    assert!(shares.iter().all(|share| (0.92..=0.98).contains(share)), "{shares:?}");
}
