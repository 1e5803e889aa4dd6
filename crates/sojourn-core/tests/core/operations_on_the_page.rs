//! What the page is given for schedules and replicas.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn a_stroke_sets_the_bars_along_it_and_no_others() {
    let edit = json!({ "type": "bars", "path": "model.schedule.servers", "from": [4, 15.2], "to": [7, 17.9] });
    let staff = &edited(&example("lunch-hour"), edit).unwrap()["model"]["schedule"]["servers"];
    assert_eq!(staff, &json!([12, 13, 14, 14, 15, 16, 17, 18, 13, 14, 13, 12]));
}

#[test]
fn the_timeline_has_erlang_c_beside_it() {
    let scenario = example("lunch-hour");
    let chart = task(&scenario, json!({ "type": "timeline", "figure": "metrics.service_level" })).unwrap();
    let series = chart["series"].as_array().unwrap();
    let steady =
        series.iter().find(|series| series["name"].as_str().is_some_and(|name| name.contains("steady"))).unwrap();
    // 200 calls an hour on 14 agents.
    assert_near(steady, "points.2.1", 0.888_350_019_179, 1e-9);
    assert_near(&series[0], "points.8.1", number(&solved(&scenario), "intervals.8.metrics.service_level"), 1e-9);
    assert_eq!(chart["bands"][0]["ends"], json!([4500.0, 7200.0]));
}

#[test]
fn the_four_rules_stand_side_by_side() {
    let chart: Value = task(&example("two-choices"), json!({ "type": "rules" })).unwrap();
    let text = chart.to_string().to_lowercase();
    assert!(["random", "round robin", "shortest", "two"].iter().all(|rule| text.contains(rule)), "{text}");
}
