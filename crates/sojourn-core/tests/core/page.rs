//! What the core tells the page, and the edits that it takes.

use serde_json::{Value, json};
use sojourn_core::Error;
use sojourn_core::unstable::{Document, WORK};

use crate::support::*;

fn read(scenario: &Value) -> Document {
    Document::read(&scenario.to_string(), &[]).unwrap()
}

fn example(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(root().join(format!("examples/{name}.json"))).unwrap()).unwrap()
}

fn edited(scenario: &Value, edit: Value) -> Result<Value, Error> {
    Ok(serde_json::from_str(&read(scenario).edit(&edit.to_string())?).unwrap())
}

fn described(scenario: &Value) -> Value {
    serde_json::from_str(&read(scenario).describe().unwrap()).unwrap()
}

fn task(scenario: &Value, task: Value) -> Result<Value, Error> {
    Ok(serde_json::from_str(&read(scenario).task(&task.to_string(), WORK)?.finish()?).unwrap())
}

fn sentence(scenario: &Value) -> String {
    let answer = task(scenario, json!({ "type": "answer" })).unwrap();
    answer["sentence"].as_array().unwrap().iter().map(|part| part.as_str().unwrap()).collect()
}

fn typed(scenario: &Value, path: &str, text: &str) -> Value {
    edited(scenario, json!({ "type": "type", "path": path, "text": text })).unwrap()
}

#[test]
fn overload_is_an_answer() {
    let busy = typed(&typed(&example("support-line"), "model.servers", "10"), "model.arrivals.rate", "212");
    assert_eq!(sentence(&busy), "The queue grows by 12 calls an hour. It takes 11 agents to keep up.");
}

#[test]
fn a_loss_system_stays_one_when_its_servers_move() {
    let slid = edited(
        &queue(2.0, json!({ "servers": 3, "capacity": 3 }), json!({})),
        json!({ "type": "slide", "path": "model.servers", "position": 6 }),
    );
    assert_eq!(described(&slid.unwrap())["notation"], "M/M/6/6");
}

#[test]
fn notation_sets_up_the_model_that_it_names() {
    for notation in ["M/M/3/10", "M/D/1", "G/G/2/2/9", "M/M/∞", "M/M/4+M", "M/M/1 PS", "D/M/2/∞/5+D LIFO"] {
        let scenario =
            edited(&example("support-line"), json!({ "type": "notation", "text": notation.to_lowercase() })).unwrap();
        assert_eq!(described(&scenario)["notation"], notation);
        assert!(scenario["model"]["capacity"].is_null());
    }
    for notation in ["M/M", "M/M/3/2", "X/M/1", "M/M/0", "M/M/1e12", ""] {
        assert!(
            edited(&example("support-line"), json!({ "type": "notation", "text": notation })).is_err(),
            "{notation}"
        );
    }
}

#[test]
fn the_first_unit_typed_is_given_to_every_bare_time() {
    let model = &typed(&example("first-lecture"), "model.arrivals.rate", "0,5 per minute")["model"];
    assert_eq!([&model["arrivals"]["rate"], &model["service"]["rate"]], ["0.5/min", "1/min"]);
}

#[test]
fn a_time_typed_for_a_rate_becomes_its_mean() {
    let scenario = typed(&example("support-line"), "model.arrivals.rate", "18 s");
    assert_eq!(scenario["model"]["arrivals"], json!({ "dist": "exponential", "mean": "18 s" }));
}

#[test]
fn a_slider_widens_to_a_typed_value() {
    for (text, value) in [("40", 40.0), ("100 000", 1e5)] {
        let description = described(&typed(&example("support-line"), "model.servers", text));
        let slider = at(&description, "groups.2.controls.0.slider");
        assert!(number(slider, "position") == value && number(slider, "max") > value);
    }
}

#[test]
fn exact_means_survive_a_tail_that_needs_simulation() {
    let scenario = queue(0.9, json!({ "capacity": 5, "discipline": "lifo" }), json!({ "within": 1 }));
    let answer = task(&scenario, json!({ "type": "answer" })).unwrap();
    let accuracy = |path: &str| {
        answer["figures"].as_array().unwrap().iter().find(|figure| figure["path"] == path).unwrap()["accuracy"].clone()
    };
    assert_eq!([accuracy("metrics.mean_wait"), accuracy("metrics.service_level")], ["exact", "simulated"]);
}

/// Follows the page's own offers at random. Every panel must answer, and the simulator must never disagree.
fn wander(walks: usize) {
    let mut dice = Dice(3);
    for _ in 0..walks {
        let name =
            dice.pick(&["support-line", "trunk-group", "router-buffer", "server-pool", "repair-shop", "first-lecture"]);
        let mut scenario = with(example(name), "simulation", json!({ "customers": 5e4 }));
        for _ in 0..4 {
            let description = described(&scenario);
            let groups = description["groups"].as_array().unwrap();
            let group = dice.pick(groups);
            let control = dice.pick(group["controls"].as_array().unwrap());
            let position = control["slider"]["max"].as_f64().unwrap_or(0.0) * dice.pick(&[0.0, 0.3, 0.45, 0.6, 1.0]);
            let mut offers = vec![
                json!({ "type": "slide", "path": control["path"], "position": position.round() }),
                group["removal"].clone(),
            ];
            for list in [&description["additions"], &group["menu"]["options"]] {
                offers.extend(
                    list.as_array().filter(|list| !list.is_empty()).map(|list| dice.pick(list)["edit"].clone()),
                );
            }
            scenario = edited(&scenario, dice.pick(&offers)).unwrap_or(scenario);
        }
        let description = described(&scenario);
        let answer = task(&scenario, json!({ "type": "answer", "thorough": true }))
            .unwrap_or_else(|error| panic!("{error} in {scenario}"));
        assert_ne!(answer["check"]["verdict"], "disagrees", "{} in {scenario}", answer["check"]["text"]);
        assert!(!answer["sentence"].to_string().contains('{'), "{}", answer["sentence"]);
        let controls =
            description["groups"].as_array().unwrap().iter().flat_map(|group| group["controls"].as_array().unwrap());
        let sliders: Vec<&Value> = controls.filter(|control| !control["slider"].is_null()).collect();
        let slider = dice.pick(&sliders);
        let curve = json!({ "type": "curve", "over": slider["path"], "ends": slider["slider"]["ends"], "figure": description["curve"]["figure"] });
        let charts = description["charts"].as_array().unwrap().iter().map(|chart| json!({ "type": chart }));
        let sensitivity = json!({ "type": "sensitivity", "figure": curve["figure"] });
        let second = dice.pick(&sliders);
        let pair =
            with(with(curve.clone(), "second", second["path"].clone()), "secondEnds", second["slider"]["ends"].clone());
        let paired = with(pair, "type", dice.pick(&["family", "map"]).into());
        for asked in charts.chain([curve, sensitivity, paired, json!({ "type": "diagram", "window": 15 })]) {
            let drawn = task(&scenario, asked.clone()).unwrap_or_else(|error| panic!("{asked}: {error} in {scenario}"));
            // JSON writes a NaN as null. Only a map's cells may be empty.
            let has_hole = ["[null", ",null"].iter().any(|hole| drawn.to_string().contains(hole));
            assert!(!has_hole || asked["type"] == "map", "{asked} in {scenario}");
        }
        if let Err(error) = task(&scenario, json!({ "type": "goal" })) {
            assert_eq!(error.code().as_str(), "unreachable", "{error} in {scenario}");
        }
    }
}

#[test]
fn whatever_the_page_offers_can_be_answered() {
    wander(60);
}

#[test]
#[ignore = "slow"]
fn whatever_the_page_offers_can_be_answered_at_length() {
    wander(1500);
}

#[test]
fn a_figure_too_small_for_a_double_is_not_shown_as_nothing() {
    let trunks = typed(&example("trunk-group"), "model.servers", "1000");
    assert!(sentence(&trunks).starts_with("< 10⁻³⁰⁰ of calls are blocked"));
}
