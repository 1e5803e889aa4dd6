//! Schedules, clients and replicas: the cases in which each changes nothing, known results, and the limits.

use serde_json::{Value, json};

use crate::support::*;

fn changed(scenario: &Value, fields: Value) -> Value {
    let mut scenario = scenario.clone();
    scenario["model"].as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    scenario
}

fn parts_that_change_nothing() -> [Value; 4] {
    [
        json!({ "schedule": { "step": 2, "arrival_factors": [1, 1, 1], "repeat": true } }),
        json!({ "replicas": 1, "dispatch": "shortest" }),
        json!({ "timeout": { "after": "infinite", "cancels": true } }),
        json!({ "retry": 0 }),
    ]
}

#[test]
fn a_flat_schedule_one_replica_and_an_endless_timeout_give_the_plain_queue() {
    let ask = json!({ "within": 0.5 });
    for plain in [
        queue(0.7, json!({}), ask.clone()),
        queue(3.6, json!({ "servers": 4, "capacity": 9, "patience": exponential(2.0) }), ask.clone()),
        queue(0.6, json!({ "service": { "dist": "gamma", "shape": 0.5, "mean": 1 } }), ask.clone()),
        with(flows(&[(0.3, 1.0), (0.4, 1.0)], json!({ "discipline": "priority" })), "ask", json!({})),
        network(&[json!({}), json!({ "servers": 2 })], json!({ "arrivals": exponential(2.0) })),
    ] {
        let exact = solved(&plain);
        for part in parts_that_change_nothing() {
            if plain["model"]["kind"] == "network" && part["replicas"] == 1 {
                continue;
            }
            let scenario = lasting(changed(&plain, part.clone()), 2e5);
            let (again, run) = (solved(&scenario), simulated(&scenario));
            for name in ["throughput", "mean_in_system", "mean_sojourn"] {
                let path = format!("metrics.{name}");
                assert_confirms(&run, &path, number(&exact, &path));
            }
            if part["schedule"].is_object() && exact["method"]["name"] != "birth-death" {
                assert_eq!(again["error"]["code"], "needs-simulation", "{scenario}");
                continue;
            }
            let shared =
                numbers_in(&again["metrics"]).into_iter().filter(|found| exact["metrics"][&found.0].is_number());
            let compared = shared.map(|(name, value)| assert_near(&exact["metrics"], &name, value, 1e-8)).count();
            assert!(compared >= 4, "{scenario}");
        }
    }
}

/// With no queue, the mean number present follows m′ = λ(t) − m.
#[test]
fn endless_servers_lag_behind_the_arrivals() {
    let (factors, mut present) = ([1.0, 3.0, 0.0, 0.5], 0.0);
    let fields = json!({ "servers": "infinite", "schedule": { "step": 1, "arrival_factors": factors } });
    let scenario = lasting(queue(10.0, fields, json!({})), 1e5);
    let (exact, run) = (solved(&scenario), simulated(&scenario));
    for (interval, factor) in factors.into_iter().enumerate() {
        let (goal, left) = (10.0 * factor, libm::exp(-1.0));
        let (path, mean) =
            (format!("intervals.{interval}.metrics.mean_in_system"), goal + (present - goal) * (1.0 - left));
        assert_near(&exact, &path, mean, 1e-9);
        assert_confirms(&run, &path, mean);
        present = goal + (present - goal) * left;
    }
}

#[test]
fn the_worst_wait_comes_after_the_peak() {
    let report = solved(&example("lunch-hour"));
    let level = |interval: usize| number(&report, &format!("intervals.{interval}.metrics.service_level"));
    let worst = (0..12).min_by(|&a, &b| level(a).total_cmp(&level(b))).unwrap();
    assert!(worst > 6, "{worst}");
}

#[test]
fn a_spike_starts_a_storm_and_each_cure_ends_it() {
    let storm = lasting(example("retry-storm"), 1e5);
    let run = simulated(&storm);
    assert_near(&run, "intervals.11.metrics.utilization", 1.0, 1e-9);
    assert_eq!(number(&run, "intervals.11.metrics.goodput"), 0.0);
    // 240 attempts a second meet 100 services.
    let queued = |interval: usize| number(&run, &format!("intervals.{interval}.metrics.mean_in_queue"));
    assert!(((queued(11) - queued(10)) / 5.0 - 140.0).abs() < 5.0 && warns(&run, "goodput"));
    for cure in [
        json!({ "timeout": { "after": "1 s", "cancels": true } }),
        json!({ "capacity": 50 }),
        json!({ "max_attempts": 1 }),
    ] {
        let run = simulated(&changed(&storm, cure));
        assert_confirms(&run, "intervals.11.metrics.goodput", 80.0);
        assert!(!warns(&run, "goodput"));
    }
}

#[test]
fn an_endless_storm_stops_and_says_when() {
    let fields = json!({ "timeout": { "after": 2 }, "retry": 1, "retry_delay": exponential(1.0) });
    let run = simulated(&lasting(queue(0.95, fields, json!({})), 1e7));
    assert_eq!(run["stable"], false);
    assert!(number(&run, "stopped_at") > 0.0 && warns(&run, "1000000 attempts waiting or pausing"), "{run}");
    assert!(warns(&run, "at a rate of") && run["metrics"]["mean_wait"].as_f64().is_none());
}

#[test]
fn a_calm_run_does_not_hide_a_storm() {
    let scenario = queue(8.0, json!({ "servers": 10, "timeout": { "after": 50 }, "max_attempts": 3 }), json!({}));
    let exact = solved(&scenario);
    assert_eq!([number(&exact, "metrics.goodput"), number(&exact, "metrics.mean_attempts")], [0.0, 3.0]);
    assert_eq!([&exact["stable"], &simulated(&lasting(scenario, 2e4))["stable"]], [false, false]);
}

#[test]
fn a_pause_grows_by_its_factor_up_to_the_cap() {
    // Nobody is served until time 10, so attempts come at 0, 1 + 1, 2 + 1 + 2, 5 + 1 + 3 and 9 + 1 + 3.
    let fields = json!({
        "arrivals": fixed(20.0), "service": fixed(0.25),
        "schedule": { "step": 10, "servers": [1, 1, 0, 1], "arrival_factors": [1, 1, 0.001, 0] },
        "timeout": { "after": 1, "cancels": true }, "max_attempts": 9,
        "retry_delay": fixed(1.0), "retry_backoff": { "factor": 2, "max": 3 },
    });
    let run = simulated(&lasting(queue(1.0, fields, json!({})), 100.0));
    assert_near(&run, "intervals.2.metrics.mean_attempts", 5.0, 1e-12);
    assert_near(&run, "intervals.2.metrics.mean_response", 13.25, 1e-12);
}

#[test]
fn the_rules_rank_as_they_should_at_the_99th_percentile() {
    let slowest = ["random", "round-robin", "two-choices", "shortest"].map(|rule| {
        let scenario = queue(18.0, json!({ "replicas": 20, "dispatch": rule }), json!({ "quantiles": [0.99] }));
        simulated(&lasting(scenario, 1e6))
    });
    assert_confirms(&slowest[0], "sojourn.quantiles.0", libm::log(100.0) / 0.1);
    assert!(slowest.iter().map(|run| -number(run, "sojourn.quantiles.0")).is_sorted());
}

#[test]
fn what_is_past_a_limit_or_meaningless_is_refused_with_its_place() {
    let day = |factors: Value| json!({ "schedule": { "step": 1, "arrival_factors": factors } });
    for (fields, code, path) in [
        (day(vec![1; 10_001].into()), "too-large", "model.schedule"),
        (json!({ "replicas": 10_001 }), "too-large", "model.replicas"),
        (day(json!([0, 0])), "invalid", "model.schedule"),
        (day(json!([1, -1])), "invalid", "model.schedule.arrival_factors"),
        (json!({ "schedule": { "step": 0, "servers": [1] } }), "invalid", "model.schedule.step"),
        (json!({ "schedule": { "step": 1 } }), "invalid", "model.schedule"),
        (json!({ "schedule": { "step": 1, "servers": [1], "arrival_factors": [1, 1] } }), "invalid", "model.schedule"),
        (json!({ "capacity": 2, "schedule": { "step": 1, "servers": [3] } }), "invalid", "model."),
        (json!({ "timeout": { "after": 0 } }), "invalid", "model.timeout.after"),
        (json!({ "retry": 1.5 }), "invalid", "model.retry"),
        (json!({ "retry": 1 }), "invalid", "model.retry"),
        (json!({ "max_attempts": 2.5 }), "invalid", "model.max_attempts"),
        (json!({ "max_attempts": 2, "retry_backoff": { "factor": 2 } }), "invalid", "model.retry"),
        (json!({ "replicas": 0 }), "invalid", "model.replicas"),
    ] {
        let scenario = queue(0.5, fields, json!({}));
        for refusal in [solved(&scenario), simulated(&scenario)] {
            assert_eq!(refusal["error"]["code"], code, "{:.300}", scenario.to_string());
            assert!(refusal["error"]["path"].as_str().unwrap().starts_with(path), "{refusal}");
        }
    }
    let largest = solved(&queue(0.5, day(vec![1; 10_000].into()), json!({})));
    assert_near(&largest, "intervals.9999.metrics.mean_in_system", 1.0, 1e-6);
    assert_near(&solved(&queue(5e3, json!({ "replicas": 10_000 }), json!({}))), "metrics.mean_sojourn", 2.0, 1e-12);
}

fn assert_coverage(seeds: u32, allowed: std::ops::RangeInclusive<f64>) {
    for repeats in [false, true] {
        let schedule = json!({ "step": 4, "arrival_factors": [0.5, 1.5, 1], "servers": [3, 3, 4], "repeat": repeats });
        let scenario = queue(2.0, json!({ "schedule": schedule }), json!({ "within": 0.5 }));
        let exact = solved(&scenario);
        let run = |seed| simulated(&with(scenario.clone(), "simulation", json!({ "seed": seed, "customers": 1e4 })));
        let runs: Vec<Value> = (1..=seeds).map(run).collect();
        for scope in ["", "intervals.1.", "intervals.2."] {
            for path in ["mean_wait", "service_level", "mean_in_system"].map(|name| format!("{scope}metrics.{name}")) {
                let covers = |run: &&Value| {
                    (number(run, &path) - number(&exact, &path)).abs() <= number(run, &format!("half_widths.{path}"))
                };
                let share = runs.iter().filter(covers).count() as f64 / f64::from(seeds);
                println!("{path}, repeating {repeats}: {share}");
                assert!(allowed.contains(&share), "{path} is covered in {share} of runs");
            }
        }
    }
}

#[test]
fn the_bands_of_a_timeline_cover_in_a_sample_of_seeds() {
    assert_coverage(150, 0.89..=1.0);
}

#[test]
#[ignore = "slow"]
fn the_bands_of_a_timeline_cover_over_a_thousand_seeds() {
    assert_coverage(1000, 0.92..=0.98);
}

#[test]
fn a_mean_staff_keeps_up_with_any_load_below_it_although_it_is_not_whole() {
    // The staff is 2.5 on average, and the overtime of its one drop adds 1/40.
    let schedule = json!({ "schedule": { "step": 20, "servers": [2, 3], "repeat": true } });
    for (rate, is_stable) in [(2.05, true), (2.3, true), (2.53, false)] {
        let alone = queue(rate, schedule.clone(), json!({}));
        let classed = flows(&[(rate / 2.0, 1.0); 2], with(schedule.clone(), "discipline", "priority".into()));
        for report in [solved(&alone), simulated(&lasting(alone, 1e5)), simulated(&lasting(classed, 1e5))] {
            assert_eq!(report["stable"], is_stable, "{rate}");
            assert_near(&report, "metrics.throughput", f64::min(rate, 2.525), 0.02);
        }
    }
}
