//! The editor's changes to a network, and the page's charts of one.

use serde_json::{Value, json};

use crate::support::*;

fn drawn(scenario: &Value, edit: Value) -> Result<Value, String> {
    edited(scenario, with(edit, "type", "chain".into())).map_err(|error| error.to_string())
}

fn linked(scenario: &Value, from: &str, to: &str, text: &str) -> Result<Value, String> {
    drawn(scenario, json!({ "action": "rate", "from": from, "to": to, "text": text }))
}

fn two_stations() -> Value {
    linked(&drawn(&example("own-network"), json!({ "action": "add", "state": "B" })).unwrap(), "A", "B", "").unwrap()
}

#[test]
fn a_new_route_takes_what_is_left_unless_nobody_could_then_leave() {
    let tandem = two_stations();
    assert_eq!(tandem["model"]["route"], json!(["A", "B"]));
    let feedback = linked(&tandem, "B", "A", "").unwrap();
    assert_eq!(feedback["model"]["routing"], json!([[0, 1], ["50%", 0]]));
    assert_eq!(linked(&feedback, "A", "A", "").unwrap()["model"]["routing"][0], json!(["0%", 1]));
    assert_eq!(linked(&feedback, "A", ".out.0", "50%").unwrap()["model"]["routing"][0], json!([0, "50%"]));
    assert_eq!(linked(&tandem, ".in.0", "B", "30%").unwrap()["model"]["entry"], json!(["70%", "30%"]));
    assert_eq!(drawn(&feedback, json!({ "action": "unlink", "arrow": 1 })).unwrap()["model"], tandem["model"]);
    assert!(
        linked(&tandem, "B", "A", "1").unwrap_err().starts_with(r#"Nobody who reaches "A" and "B" can ever leave"#)
    );
    assert_eq!(linked(&tandem, "A", "A", "0.2").unwrap()["model"]["routing"][0], json!([0.2, "80%"]));
    assert!(linked(&tandem, "A", "A", "1.2").is_err());
}

#[test]
fn a_share_that_is_a_name_gets_a_slider_that_stays_below_1() {
    let scenario = linked(&two_stations(), "B", "A", "p").unwrap();
    assert_eq!([&scenario["parameters"]["p"], &scenario["model"]["routing"][1][0]], [&json!(0.5), &json!("=p")]);
    assert_eq!(described(&scenario)["groups"][0]["controls"][0]["slider"]["ends"], json!([0.0, 1.0]));
}

#[test]
fn a_station_that_is_renamed_or_removed_takes_its_routes_along() {
    let scenario = with(example("mpls-path"), "ask", json!({ "figures": { "last": "=stations.2.metrics.mean_wait" } }));
    let renamed = drawn(&scenario, json!({ "action": "rename", "state": "core", "text": "P router" })).unwrap();
    assert_eq!(renamed["model"]["classes"][1]["route"], json!(["ingress", "P router"]));
    assert!(renamed["model"]["classes"][0]["service"]["P router"].is_object());
    assert!(
        drawn(&scenario, json!({ "action": "rename", "state": "core", "text": "egress" }))
            .unwrap_err()
            .contains("Two stations")
    );
    let removed = drawn(&scenario, json!({ "action": "remove", "state": "core" })).unwrap();
    assert_eq!(removed["ask"]["figures"]["last"], "=stations.1.metrics.mean_wait");
    // Whoever went to a station that is gone goes on as if from there, so the others keep their visits.
    let visits = |scenario: &Value, station: &str| {
        let report = solved(scenario);
        number(&report, &format!("stations.{station}.metrics.throughput")) / number(&report, "metrics.throughput")
    };
    let without_app = drawn(&example("three-tier"), json!({ "action": "remove", "state": "app" })).unwrap();
    assert!((visits(&without_app, "1") - visits(&example("three-tier"), "2")).abs() < 1e-9);
}

#[test]
fn a_route_with_repeats_is_typed_and_not_drawn() {
    let scenario = drawn(&two_stations(), json!({ "action": "route", "text": "A, B → A" })).unwrap();
    assert_eq!(described(&scenario)["drawing"]["network"]["route"], "A, B, A");
    assert!(linked(&scenario, "B", "B", "").unwrap_err().contains("Type its route"));
}

#[test]
fn a_stations_own_chain_has_the_mean_of_its_figures() {
    let small = typed(&example("three-tier"), "model.population", "6");
    for (scenario, name) in [
        (small.clone(), "database"),
        (small, "app"),
        (example("blocking-line"), "weld"),
        (example("capacity-assignment"), "B–E"),
    ] {
        let station = task(&scenario, json!({ "type": "station", "station": name, "window": 30 })).unwrap();
        let states = station["views"][0]["nodes"].as_array().unwrap().iter();
        let mean: f64 =
            states.map(|node| node["id"].as_str().unwrap().parse::<f64>().unwrap() * number(node, "probability")).sum();
        let figure = station["figures"]
            .as_array()
            .unwrap()
            .iter()
            .find(|figure| figure["path"].as_str().unwrap().ends_with("mean_in_system"));
        assert_near(figure.unwrap(), "value", mean, 1e-9);
    }
}

#[test]
fn the_curves_keep_to_their_asymptotes_and_the_bars_add_up_to_the_delay() {
    let scenario = example("three-tier");
    let last = |name: &str, series: usize| {
        let chart = task(&scenario, json!({ "type": name })).unwrap();
        number(chart["series"][series]["points"].as_array().unwrap().last().unwrap(), "1")
    };
    // The database is visited 2.1 times for 8 ms.
    assert!(
        (last("carried", 1) * 2.1 * 0.008 - 1.0).abs() < 1e-12
            && (last("carried", 0) / last("carried", 1) - 1.0).abs() < 1e-6
    );
    assert!((last("response", 0) / last("response", 1) - 1.0).abs() < 1e-6);
    for scenario in [scenario, example("blocking-line")] {
        let parts = numbers_in(&task(&scenario, json!({ "type": "spent" })).unwrap()["series"]);
        assert_near(
            &solved(&scenario),
            "metrics.mean_sojourn",
            parts
                .iter()
                .filter(|part| part.0.ends_with(".1") && part.0.matches('.').count() == 3)
                .map(|part| part.1)
                .sum(),
            1e-9,
        );
    }
}
