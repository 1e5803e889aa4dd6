//! The user's custom metrics, on M/M/1 at a load of 1/2, where L = 1 and T = 2.

use serde_json::{Value, json};

use crate::support::*;

fn asking(figures: Value) -> Value {
    queue(0.5, json!({}), json!({ "figures": figures }))
}

#[test]
fn figures_build_on_each_other_on_defaults_and_on_twins() {
    let report = solved(&asking(
        json!({ "b": "=figures.a*model.service.rate + in_system.1", "a": "=model.servers + metrics.mean_sojourn" }),
    ));
    assert_near(&report, "figures.b", 3.25, 1e-12);
}

#[test]
fn a_figure_is_infinite_if_one_that_it_uses_is() {
    let report = solved(&queue(2.0, json!({}), json!({ "figures": { "profit": "=10 - 0*metrics.mean_wait" } })));
    assert_eq!(report["figures"]["profit"], "infinite");
}

#[test]
fn a_figure_that_does_not_apply_is_left_out_with_the_reason() {
    let report =
        solved(&asking(json!({ "gone": "=metrics.p_abandon", "undefined": "=metrics.p_loss/metrics.p_loss" })));
    assert!(report["figures"].is_null() && warns(&report, "needs model.patience") && warns(&report, "undefined"));
}

#[test]
fn a_figure_with_no_formula_needs_simulation() {
    let scenario =
        queue(0.5, json!({ "service_factors": [1, 1, 2] }), json!({ "figures": { "spread": "=metrics.sd_wait" } }));
    assert_eq!(solved(&scenario)["error"]["code"], "needs-simulation");
    assert!(number(&simulated(&scenario), "figures.spread") > 0.0);
}

#[test]
fn a_simulated_figure_carries_its_inputs_intervals() {
    let report = simulated(&asking(json!({ "cost": "=7 + 50*metrics.mean_in_system" })));
    assert_confirms(&report, "figures.cost", 57.0);
    assert_near(
        &report,
        "half_widths.figures.cost",
        50.0 * number(&report, "half_widths.metrics.mean_in_system"),
        1e-9,
    );
}
