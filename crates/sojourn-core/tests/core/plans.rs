//! Plans: the cases that planners get wrong, each interval against the queue's own solver, and the queue carried over.

use serde_json::{Value, json};

use crate::support::*;

/// Half-hours, each with its calls, handling time and actual staff.
fn planned(rows: &[[f64; 3]], has_staff: bool, options: Value) -> Value {
    let list = |part: usize| rows.iter().map(|row| row[part]).collect::<Value>();
    let places = || 0..rows.len();
    let counts = json!({
        "step": 1800, "places": places().collect::<Value>(), "starts": places().map(|place| place.to_string()).collect::<Value>(),
        "calls": list(0), "handling": list(1), "staff": has_staff.then(|| list(2)),
    });
    let mut outcome = studied(json!({ "type": "plan", "options": options, "shown": "page" }), &counts, &[], &[]);
    assert!(!outcome["report"].to_string().contains("null"), "{outcome}");
    outcome["report"].take()
}

fn staffed(calls: f64, options: Value) -> [f64; 2] {
    let report = planned(&[[calls, 180.0, 0.0]], false, options);
    ["agents", "rostered"].map(|name| number(&report, &format!("intervals.0.{name}")))
}

#[test]
fn shrinkage_does_not_round_up_a_whole_number() {
    assert_eq!(staffed(170.0, json!({ "shrinkage": "30%" })), [21.0, 30.0]);
    assert_eq!(staffed(100.0, json!({ "shrinkage": 0.3 })), [14.0, 20.0]);
}

#[test]
fn no_calls_take_no_agents_or_the_least_staff() {
    assert_eq!(staffed(0.0, json!({})), [0.0, 0.0]);
    assert_eq!(staffed(0.0, json!({ "minStaff": 2, "shrinkage": 30 })), [2.0, 3.0]);
}

#[test]
fn a_cap_on_occupancy_may_be_met_exactly() {
    assert_eq!(staffed(1700.0, json!({ "maxOccupancy": "85%" }))[0], 200.0);
}

#[test]
fn an_overloaded_interval_says_how_many_would_keep_up() {
    let report = planned(&[[44.0, 646.0, 14.0]], true, json!({}));
    let own = ["overloaded", "needed_to_keep_up", "staff_service_level", "staff_mean_wait"]
        .map(|name| report["intervals"][0][name].clone());
    assert_eq!(json!(own), json!([true, 16, 0, "infinite"]));
    assert!(warns(&report, "16 are needed to keep up") && number(&report, "intervals.0.staff_carried_mean_wait") > 0.0);
}

#[test]
fn without_staff_calls_wait_for_the_next_interval() {
    let report = planned(&[[10.0, 180.0, 0.0], [10.0, 180.0, 100.0]], true, json!({}));
    // They wait half the interval on average, and those of its last 20 s are in time.
    assert_near(&report, "intervals.0.staff_carried_mean_wait", 900.0, 1e-6);
    assert_near(&report, "intervals.0.staff_carried_service_level", 20.0 / 1800.0, 1e-6);
    assert_near(&report, "summary.staff_carried_service_level", (1.0 + 20.0 / 1800.0) / 2.0, 1e-6);
}

#[test]
fn each_interval_has_the_fewest_agents_by_the_queues_own_solver() {
    let mut dice = Dice(10);
    for _ in 0..300 {
        let (calls, handling) = (dice.pick(&[0.01, 3.0, 100.0, 1700.0, 1e5]), dice.pick(&[5.0, 180.0, 2400.0]));
        let (patience, level, within) = (
            dice.pick(&[None, Some(2.0), Some(120.0), Some(4e4)]),
            dice.pick(&[0.3, 0.8, 0.999]),
            dice.pick(&[0.0, 20.0, 600.0]),
        );
        let options = json!({ "patience": patience.map(|time| format!("{time} s")), "level": level, "within": within });
        let counts = json!({ "step": 1800, "places": [0], "calls": [calls], "handling": [handling] });
        let report =
            studied(json!({ "type": "plan", "options": options, "quick": true }), &counts, &[], &[])["report"].take();
        let agents = number(&report, "intervals.0.agents");
        let by_solver = |servers: f64| {
            let mut fields = json!({ "service": exponential(handling), "servers": servers });
            patience.into_iter().for_each(|mean| fields["patience"] = exponential(mean));
            solved(&queue(calls / 1800.0, fields, json!({ "within": within })))
        };
        let exact = by_solver(agents);
        for (name, own) in
            [("service_level", "service_level"), ("mean_wait", "mean_wait"), ("utilization", "occupancy")]
        {
            assert_near(&report["intervals"][0], own, number(&exact["metrics"], name), 1e-6);
        }
        // With far too few agents the level is their share of the load, which can be the goal to the last digit.
        assert!(number(&exact, "metrics.service_level") >= level - 1e-12, "{report}");
        assert!(agents == 1.0 || number(&by_solver(agents - 1.0), "metrics.service_level") < level + 1e-9, "{report}");
    }
}

#[test]
fn the_plan_is_a_scenario_and_misses_where_a_peak_leaves_its_queue() {
    let rows = [40.0, 90.0, 90.0, 90.0, 30.0, 30.0, 30.0].map(|calls| [calls, 1500.0, 0.0]);
    let report = planned(&rows, false, json!({}));
    let (exact, run) = (solved(&report["scenario"]), simulated(&lasting(report["scenario"].clone(), 4e5)));
    for (place, own) in report["intervals"].as_array().unwrap().iter().enumerate() {
        let (path, level) = (format!("intervals.{place}.metrics.service_level"), number(own, "carried_service_level"));
        assert_near(&exact, &path, level, 1e-12);
        assert_confirms(&run, &path, level);
        assert!(own["misses"] == (level < 0.8) && number(own, "service_level") >= 0.8);
    }
    assert_eq!(report["intervals"][4]["misses"], true, "{report}");
    let chart = task(&report["scenario"], json!({ "type": "timeline", "figure": "metrics.service_level" })).unwrap();
    assert_eq!((&chart["bands"][0]["label"], number(&chart, "bands.0.ends.0")), (&json!("misses the goal"), 7200.0));
}

#[test]
fn long_calls_that_run_into_the_next_interval_keep_their_length() {
    let rows = [[60.0, 780.0, 1000.0], [60.0, 420.0, 1000.0]];
    let report = planned(&rows, true, json!({}));
    assert_eq!(report["method"]["carried"], "simulated");
    assert_eq!(solved(&report["scenario"])["error"]["code"], "needs-simulation");
    assert!(report["intervals"][1]["misses"] == true && number(&report, "intervals.1.carried_half_width") < 0.02);
    // With agents to spare it is M/M/∞: what is left of the first half-hour's calls, and the second's own.
    let fading = |mean: f64| mean * -libm::expm1(-1800.0 / mean);
    let present = (fading(780.0) * fading(780.0) + 420.0 * (1800.0 - fading(420.0))) / 30.0 / 1800.0;
    assert_confirms(&simulated(&report["staff_scenario"]), "intervals.1.metrics.mean_in_system", present);
}

#[test]
fn a_term_that_makes_no_sense_is_refused_by_its_name() {
    let counts = json!({ "step": 1800, "places": [0], "calls": [1], "handling": [180] }).to_string();
    for (name, value) in [
        ("level", json!("100%")),
        ("within", json!("5/h")),
        ("shrinkage", json!(1)),
        ("minStaff", json!(1.5)),
        ("maxAbandon", json!(0.05)),
        ("patience", json!(1e9)),
    ] {
        let task = json!({ "type": "plan", "options": { name: value } }).to_string();
        assert_eq!(sojourn_view::study(&task, &counts, vec![], vec![]).unwrap().finish().unwrap_err().path(), name);
    }
}
