//! Far ends of the inputs. Expected figures are closed forms.

use serde_json::{Value, json};
use sojourn_core::unstable::Document;

use crate::support::*;

#[test]
fn a_load_a_billionth_below_1_is_stable_and_right() {
    let load = 1.0 - 1e-9;
    let report = solved(&queue(load, json!({}), json!({ "quantiles": [0.5], "more_than": [1e9] })));
    assert_near(&report, "metrics.mean_in_system", load / (1.0 - load), 1e-9);
    assert_near(&report, "sojourn.quantiles.0", std::f64::consts::LN_2 / (1.0 - load), 1e-9);
    assert_near(&report, "number.exceeds.0", libm::exp((1e9 + 1.0) * libm::log(load)), 1e-9);
    assert!(warns(&report, "in_system is cut") && warns(&report, "16 digits"));
}

#[test]
fn patience_as_long_as_service_makes_the_number_poisson_at_any_size() {
    let patience = json!({ "dist": "exponential", "mean": 1 });
    let report = solved(&queue(1e6, json!({ "servers": 999_000, "patience": patience }), json!({ "times": [2] })));
    assert_near(&report, "metrics.mean_in_system", 1e6, 1e-9);
    assert_near(&report, "sojourn.exceeds.0", libm::exp(-2.0), 1e-9);
}

#[test]
fn loss_is_half_when_overloaded_twofold() {
    let report = solved(&queue(2.0, json!({ "capacity": 1e12 }), json!({})));
    assert_near(&report, "metrics.p_loss", 0.5, 1e-9);
    assert_near(&report, "metrics.mean_in_system", 1e12 - 1.0, 1e-13);
}

#[test]
fn under_overload_the_last_to_come_is_served_with_chance_one_over_the_load() {
    let report = solved(&queue(2.0, json!({ "discipline": "lifo" }), json!({ "within": 1e4, "quantiles": [0.6] })));
    assert_near(&report, "metrics.service_level", 0.5, 1e-6);
    assert_eq!(report["wait"]["quantiles"], json!(["infinite"]));
}

#[test]
fn a_transient_that_cannot_be_afforded_is_refused_before_any_work() {
    let scenario = queue(2000.0, json!({}), json!({ "transient": { "times": [1e4] } }));
    let mut job = Document::read(&scenario.to_string(), &[]).unwrap().solve(false, sojourn_core::unstable::WORK);
    assert_eq!(job.advance(100_000).unwrap_err().code(), sojourn_core::ErrorCode::TooLarge);
}

fn assert_sound(scenario: &Value, report: &Value) {
    assert!(!report.to_string().contains("null"), "{scenario}");
    for (name, value) in report["metrics"].as_object().unwrap() {
        let most = if name.starts_with("p_") || ["utilization", "service_level"].contains(&name.as_str()) {
            1.0
        } else {
            f64::MAX
        };
        assert!(
            value == "infinite" || (0.0..=most).contains(&value.as_f64().unwrap()),
            "{name} is {value} in {scenario}"
        );
    }
    for delay in ["wait", "sojourn"].into_iter().filter(|_| report["method"]["accuracy"] != "simulated") {
        let tail: Vec<f64> =
            (0..3).map(|i| at(report, &format!("{delay}.exceeds.{i}")).as_f64().unwrap_or(f64::NAN)).collect();
        assert!(
            tail[0] <= 1.0 && tail.is_sorted_by(|a, b| *a >= b * (1.0 - 1e-9)) && tail[2] >= 0.0,
            "{delay} {tail:?} in {scenario}"
        );
    }
}

/// Gives how many were answered. The others must be refused.
fn try_far_corners(count: usize) -> usize {
    let mut dice = Dice(7);
    let mut answered = 0;
    for _ in 0..count {
        let servers = dice.pick(&[1.0, 1.0, 2.0, 14.0, 1e3, 1e5, 1e7]);
        let load = dice.pick(&[1e-20, 1e-6, 0.5, 0.99, 1.0 - 1e-6, 1.0 - 1e-9, 1.0, 1.0 + 1e-9, 1.5, 1e3, 1e12]);
        let mut fields =
            json!({ "servers": servers, "discipline": dice.pick(&["fifo", "fifo", "fifo", "lifo", "random", "ps"]) });
        let patience = json!({ "dist": "exponential", "rate": dice.pick(&[1e-9, 1e-3, 1.0, 1e9, 1e25]) });
        for (name, value) in [
            ("waiting_room", json!(dice.pick(&[0.0, 1.0, 50.0, 1e4, 1e12]))),
            ("population", json!(dice.pick(&[1, 5, 1000, 1_000_000]))),
            ("patience", patience),
            ("arrival_factors", dice.pick(&[json!([1, 0]), json!([1e-12, 1e12, 1]), json!([3])])),
        ] {
            if dice.pick(&[true, false, false]) {
                fields[name] = value;
            }
        }
        let ask = json!({ "times": [0, 1, 1e6], "quantiles": [0.5, 0.999_999], "within": 0.1, "more_than": [0, 1e9] });
        let scenario =
            with(queue(load * servers, fields, ask), "simulation", json!({ "customers": dice.pick(&[10, 3000]) }));
        let Ok(document) = Document::read(&scenario.to_string(), &[]) else { continue };
        for job in [document.solve(true, 10_000_000), document.simulate(100_000)] {
            if let Ok(report) = job.finish() {
                assert_sound(&scenario, &serde_json::from_str(&report.to_json()).unwrap());
                answered += 1;
            }
        }
    }
    answered
}

#[test]
fn far_corners_give_sound_figures_or_a_refusal() {
    assert!(try_far_corners(150) > 120);
}

#[test]
#[ignore = "slow"]
fn many_far_corners_give_sound_figures_or_a_refusal() {
    assert!(try_far_corners(3000) > 2400);
}

#[test]
fn any_number_of_any_kind_made_infinite_is_answered_or_refused() {
    let (mut tried, mut answered) = (std::collections::HashSet::new(), 0);
    for case in crate::reference::cases("tests/reference") {
        let model = &case["scenario"]["model"];
        for (path, _) in numbers_in(model) {
            if !tried.insert(format!("{} {} {}", model["kind"], model["protocol"], path.replace(char::is_numeric, "")))
            {
                continue;
            }
            let mut scenario = json!({ "model": model, "simulation": { "customers": 100 } });
            *scenario.pointer_mut(&format!("/model/{}", path.replace('.', "/"))).unwrap() = "infinite".into();
            let Ok(document) = Document::read(&scenario.to_string(), &[]) else { continue };
            for report in
                [document.solve(true, 10_000_000), document.simulate(100_000)].into_iter().flat_map(|job| job.finish())
            {
                assert!(!report.to_json().contains("null"), "{scenario}");
                answered += 1;
            }
        }
    }
    assert!(tried.len() > 200 && answered > 15, "{} {answered}", tried.len());
}
