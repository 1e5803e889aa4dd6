//! Distributions and streams on their own, beyond the reference cases.

use serde_json::{Value, json};

use crate::support::*;

fn process(law: Value, ask: Value) -> Value {
    json!({ "model": { "kind": "process", "law": law }, "ask": ask })
}

#[test]
fn a_narrow_weibull_law_nears_the_shape_of_gumbels() {
    // The skewness is −12√6·ζ(3)/π³ + 5.9666/shape, to first order.
    let report = solved(&process(json!({ "dist": "weibull", "shape": 1000, "mean": 1 }), json!({})));
    assert_near(&report, "metrics.skewness", -1.139_547_1 + 0.005_966_6, 2e-5);
}

#[test]
fn a_very_long_holding_time_gives_the_limit_of_the_peakedness() {
    let report = solved(&process(json!({ "dist": "erlang", "k": 4, "mean": 1 }), json!({ "holding": 1e12 })));
    assert_near(&report, "metrics.peakedness", (1.0 + 0.25) / 2.0, 1e-9);
    // For an interrupted stream it is 1 + λ·on·off²/(on + off)².
    for holding in [1e12, 1e18, 1e29] {
        let law = json!({ "dist": "ipp", "on_rate": 2, "mean_on": 2.1, "mean_off": 5.9 });
        let report = solved(&process(law, json!({ "holding": holding })));
        assert_near(&report, "metrics.peakedness", 1.0 + 2.0 * 2.1 * 5.9 * 5.9 / 64.0, 1e-9);
    }
}

#[test]
fn a_hazard_past_the_end_of_the_doubles_is_left_out() {
    let report = solved(&process(json!({ "dist": "exponential", "mean": 1 }), json!({ "times": [1000] })));
    assert!(report["law"]["hazard"].is_null() && warns(&report, "left out"));
}

#[test]
fn a_geometric_count_of_any_mean_has_its_far_tail() {
    let report =
        solved(&process(json!({ "dist": "geometric", "mean": 1e5 }), json!({ "times": [2e7], "quantiles": [0.5] })));
    assert_near(&report, "law.exceeds.0", libm::exp(2e7 * libm::log1p(-1e-5)), 1e-9);
    assert_eq!(report["law"]["quantiles"][0], 69_315);
}

#[test]
fn the_interval_of_a_quantile_covers_a_law_that_is_narrower_than_a_bin() {
    let scenario = process(json!({ "dist": "lognormal", "cv": 0.001, "mean": 2 }), json!({ "quantiles": [0.4] }));
    assert_confirms(&simulated(&scenario), "law.quantiles.0", number(&solved(&scenario), "law.quantiles.0"));
}

#[test]
fn a_sample_claims_no_kurtosis_that_it_cannot_know() {
    let report = simulated(&process(json!({ "dist": "lomax", "shape": 4.3, "mean": 1 }), json!({})));
    assert_eq!(report["half_widths"]["metrics"]["kurtosis"], "infinite");
    let report = simulated(&process(json!({ "dist": "lomax", "shape": 1.5, "mean": 1 }), json!({})));
    assert!(report["metrics"]["sd"] == "infinite" && warns(&report, "fourth moment"));
}

#[test]
fn what_has_no_meaning_or_no_formula_is_refused() {
    let (plain, count) = (json!({ "dist": "lognormal", "cv": 1, "mean": 1 }), json!({ "dist": "poisson", "mean": 2 }));
    for (fields, ask, code, path) in [
        (json!({ "law": plain }), json!({ "windows": [1] }), "needs-simulation", "ask.windows"),
        (json!({ "law": plain, "keep": 0.5 }), json!({}), "needs-simulation", "model"),
        (json!({ "law": plain, "keep": 0 }), json!({}), "invalid", "model.keep"),
        (json!({ "law": plain, "keep": 0.5, "every": 2 }), json!({}), "invalid", "model.every"),
        (json!({ "law": plain }), json!({ "lags": [100_001] }), "too-large", "ask.lags.0"),
        (json!({ "law": count }), json!({ "lags": [1] }), "invalid", "ask.lags"),
        (json!({ "law": count, "every": 2 }), json!({}), "invalid", "model.every"),
        (json!({ "merge": [] }), json!({}), "invalid", "model.law"),
    ] {
        let report = solved(&json!({ "model": with(fields, "kind", "process".into()), "ask": ask }));
        assert_eq!([&report["error"]["code"], &report["error"]["path"]], [code, path]);
    }
}

#[test]
fn every_law_on_offer_answers_with_all_its_charts() {
    let first = example("one-law");
    for option in described(&first)["groups"][0]["menu"]["options"].as_array().unwrap() {
        let scenario =
            edited(&first, json!({ "type": "law", "path": "model.law.dist", "text": option["value"] })).unwrap();
        let scenario = with(scenario, "simulation", json!({ "customers": 1e5 }));
        let answer = task(&scenario, json!({ "type": "answer", "thorough": true })).unwrap();
        assert!(
            answer["accuracy"] == "exact" && answer["check"]["verdict"] != "disagrees",
            "{option}: {}",
            answer["check"]
        );
        for chart in described(&scenario)["charts"].as_array().unwrap() {
            let drawn = task(&scenario, json!({ "type": chart })).unwrap();
            assert!(drawn["series"][0]["points"][0].is_array(), "{option} {chart}");
        }
    }
}
