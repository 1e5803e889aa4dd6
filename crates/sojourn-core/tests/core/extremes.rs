//! Far ends of the inputs. Expected metrics are closed forms.

use serde_json::json;
use sojourn_view::Document;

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
    let mut job = Document::read(&by_formula(&scenario).to_string(), &[]).unwrap().solve(false, sojourn_view::WORK);
    assert_eq!(job.advance(100_000).unwrap_err().code(), sojourn_core::ErrorCode::TooLarge);
}
