//! The page's answer, goal and charts give the value that `solve` gives.

use serde_json::{Value, json};

use crate::support::*;

fn with_costs(scenario: &Value) -> Value {
    let additions = described(scenario)["additions"].clone();
    edited(scenario, additions.as_array().unwrap().iter().find(|own| own["label"] == "Costs").unwrap()["edit"].clone())
        .unwrap()
}

/// The value that the goal names, the one that the chart marks, and the one that `solve` finds.
fn cheapest(scenario: &Value) -> [String; 3] {
    let goal = task(scenario, json!({ "type": "goal", "thorough": true })).unwrap();
    let curve = json!({ "type": "curve", "over": "model.servers", "figure": "figures.total_cost", "ends": [1, 120], "thorough": true, "unchecked": true });
    let mut asking = scenario.clone();
    asking["ask"]["goal"] = scenario["view"]["goal"].clone();
    let mark = task(scenario, curve).unwrap()["marks"][0]["at"].as_f64().unwrap();
    [
        goal["text"].as_str().unwrap().replace(" agents", ""),
        mark.to_string(),
        best(&asking)["goal"]["value"].to_string(),
    ]
}

#[test]
fn the_lowest_point_of_a_chart_is_the_goals_and_not_the_best_sample() {
    let busy = typed(&typed(&example("support-line"), "model.arrivals.rate", "340/h"), "model.service.mean", "4.5 min");
    // By Erlang C, 30, 31 and 32 agents cost 1,000.8, 990.1 and 996.4 an hour.
    assert_eq!(cheapest(&with_costs(&typed(&busy, "model.servers", "30"))), ["31"; 3]);
}

#[test]
fn a_simulated_cost_is_lowest_where_its_own_figures_say() {
    let mut scenario = with_costs(&example("support-line"));
    scenario["model"]["service"] = json!({ "dist": "lognormal", "mean": "3 min", "cv": 2 });
    assert_eq!(cheapest(&scenario), ["14"; 3]);
}

#[test]
fn every_entry_of_the_gallery_shows_what_solve_gives() {
    let all = examples();
    let accuracies = in_parallel(all.len(), |index| {
        let (id, mut example) = all[index].clone();
        example["simulation"] = json!({ "customers": 20_000 });
        if let Some(ask) = example.get_mut("ask").and_then(Value::as_object_mut) {
            ask.retain(|name, _| name != "sweep" && name != "goal");
        }
        let answer = task(&example, json!({ "type": "answer", "thorough": true, "unchecked": true })).unwrap();
        let report = best(&example);
        for figure in answer["figures"].as_array().unwrap() {
            let (path, shown) = (figure["path"].as_str().unwrap(), figure_of(&figure["value"]).unwrap());
            let given = figure_of(at(&report, path)).unwrap_or(shown);
            assert!(
                given == shown || (given - shown).abs() < 1e-9 * shown.abs(),
                "{id}: {path} is {shown} and {given}"
            );
            assert!(figure["accuracy"] != "approximate" || path.starts_with("approximations."), "{id}: {path}");
        }
        answer["accuracy"].clone()
    });
    assert!(accuracies.iter().filter(|own| **own == "simulated").count() >= 12);
}

#[test]
fn a_drag_shows_a_provisional_run_and_never_an_approximation() {
    let scenario =
        queue(8.0, json!({ "servers": 10, "service": { "dist": "lognormal", "mean": 1, "cv": 2 } }), json!({}));
    for name in ["answer", "goal"] {
        let shown = task(&scenario, json!({ "type": name })).unwrap();
        assert_eq!((&shown["accuracy"], &shown["provisional"]), (&json!("simulated"), &json!(true)));
    }
    let asked = task(&by_formula(&scenario), json!({ "type": "answer" })).unwrap();
    let wait = asked["figures"].as_array().unwrap().iter().find(|own| own["path"] == "metrics.mean_wait").unwrap();
    assert_eq!(wait["accuracy"], "approximate");
}
