//! Whatever the parts, a run obeys Little's law and loses no customer. No formula is needed to see that.

use serde_json::Value;

use crate::random::{flows, networks, operations};
use crate::support::*;

/// Little's law and the balance of flows need no formula.
fn hold_laws(count: usize) -> usize {
    let (mut dice, mut held) = (Dice(11), 0);
    for _ in 0..count {
        let scenario = lasting(flows::anything(&mut dice, &[1.0]), 3e4);
        let report = simulated(&scenario);
        if report["error"]["code"] == "invalid" || report["stable"] == false {
            continue;
        }
        let classes = report["classes"].as_array().unwrap_or_else(|| panic!("{report} for {scenario}"));
        for scope in classes.iter().chain([&report]) {
            let figure = |name: &str| scope["metrics"][name].as_f64().unwrap_or(0.0);
            let admitted = figure("arrival_rate") * (1.0 - figure("p_loss"));
            for (left, right) in [
                (figure("throughput"), admitted * (1.0 - figure("p_abandon"))),
                (figure("mean_in_system"), admitted * figure("mean_sojourn")),
                (figure("mean_in_queue"), admitted * figure("mean_wait")),
            ] {
                assert!(
                    (left - right).abs() <= 0.02 * left + 1e-4 || warns(&report, "too short"),
                    "{left}, {right} for {scenario}"
                );
            }
        }
        let present: f64 = classes.iter().map(|class| number(class, "metrics.mean_in_system")).sum();
        assert_near(&report, "metrics.mean_in_system", present, 1e-9);
        held += 1;
    }
    held
}

#[test]
fn any_combination_holds_littles_law() {
    assert!(hold_laws(400) > 180);
}

#[test]
#[ignore = "slow"]
fn many_combinations_hold_littles_law() {
    assert!(hold_laws(8000) > 3600);
}

fn check_laws(seed: u64, count: usize) {
    let (mut dice, mut checked) = (Dice(seed), 0);
    for _ in 0..count {
        let scenario = lasting(networks::anything(&mut dice, &[0.5, 0.8]), 2e4);
        let run = simulated(&scenario);
        if run["stable"] != true || warns(&run, "too short") {
            assert!(run["error"].is_null() || run["error"]["code"] == "invalid", "{scenario}\n{run}");
            continue;
        }
        let is_near =
            |a: f64, b: f64| assert!((a - b).abs() <= 0.01 * a.max(b) + 1e-4, "{a} is not {b} in {scenario}\n{run}");
        let (whole, mut present) = (|name: &str| number(&run, &format!("metrics.{name}")), 0.0);
        for station in
            run["stations"].as_array().unwrap().iter().filter(|station| station["metrics"]["mean_sojourn"].is_number())
        {
            let own = |name: &str| station["metrics"][name].as_f64().unwrap_or(0.0);
            let admitted = own("arrival_rate") * (1.0 - own("p_loss"));
            is_near(own("mean_in_system"), admitted * own("mean_sojourn"));
            is_near(own("throughput"), admitted * (1.0 - own("p_abandon")));
            assert!(own("utilization") + own("p_blocked") <= 1.0 + 1e-9, "{scenario}");
            present += own("mean_in_system");
        }
        is_near(whole("mean_in_system"), present);
        is_near(whole("throughput"), whole("arrival_rate") * (1.0 - whole("p_loss")));
        if whole("p_loss") == 0.0 {
            is_near(whole("mean_in_system"), whole("throughput") * whole("mean_sojourn"));
        }
        checked += 1;
    }
    assert!(4 * checked > count, "{checked}");
}

#[test]
fn any_network_obeys_littles_law_and_keeps_its_customers() {
    check_laws(3, 150);
}

#[test]
#[ignore = "slow"]
fn many_more_networks_obey_them() {
    check_laws(4, 5000);
}

/// Little's law ties the clock to the attempts, and the requests' books must tally with the clock's.
fn check_the_books(count: usize) {
    let (mut dice, mut checked) = (Dice(99), 0);
    for _ in 0..count {
        let scenario = lasting(operations::anything(&mut dice), 2e4);
        let run = simulated(&scenario);
        if run["error"]["code"] == "invalid" {
            continue;
        }
        assert_eq!(run["stable"], true, "{scenario}\n{run}");
        let of = |name: &str| number(&run, &format!("metrics.{name}"));
        let is_close = |a: f64, b: f64| (a - b).abs() <= 0.01 * a.max(b) + 2e-3;
        assert!(is_close(of("goodput"), of("arrival_rate") * of("p_success")), "{scenario}\n{run}");
        assert!(of("goodput") <= of("throughput") * (1.0 + 1e-9) && of("mean_attempts") <= 3.0, "{scenario}\n{run}");
        if scenario["model"]["timeout"]["cancels"] == true {
            assert!(is_close(of("goodput"), of("throughput")), "{scenario}\n{run}");
            assert!(of("mean_sojourn") <= number(&scenario, "model.timeout.after") + 1e-9, "{scenario}\n{run}");
        }
        if scenario["model"]["max_attempts"] == 1 && scenario["model"]["kind"] == "queue" {
            let holds = |run: &Value| {
                let of = |name: &str| number(run, &format!("metrics.{name}"));
                is_close(of("mean_in_system"), of("arrival_rate") * (1.0 - of("p_loss")) * of("mean_sojourn"))
            };
            // Those who starve are still present when a short run ends, so a suspect is run again for longer.
            // Some outlast any run, which must then say that it is too short.
            let is_honest = |run: &Value| holds(run) || warns(run, "too short");
            assert!(holds(&run) || is_honest(&simulated(&lasting(scenario.clone(), 2e6))), "{scenario}\n{run}");
        }
        checked += 1;
    }
    assert!(2 * checked > count, "{checked}");
}

#[test]
fn the_books_tally_whatever_the_parts() {
    check_the_books(150);
}

#[test]
#[ignore = "slow"]
fn the_books_tally_in_many_more_runs() {
    check_the_books(4000);
}
