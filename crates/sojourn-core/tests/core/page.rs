//! What the core tells the page, and the edits that it takes.

use serde_json::{Value, json};

use crate::support::*;

fn sentence(scenario: &Value) -> String {
    let answer = task(scenario, json!({ "type": "answer" })).unwrap();
    answer["sentence"].as_array().unwrap().iter().map(|part| part.as_str().unwrap()).collect()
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
    let plain = ["M/M/3/10", "M/D/1", "G/G/2/2/9", "M/M/∞", "M/M/4+M", "M/M/1 PS", "D/M/2/∞/5+D LIFO"];
    let rich = ["H2/E2/2", "MMPP/PH/1/9", "M[X]/G/1 SRPT", "M/D[4]/1", "M/E3/1 LIFO-PR", "Geo/D/1/101", "Geo[X]/Geo/2"];
    for notation in plain.into_iter().chain(rich) {
        let scenario =
            edited(&example("support-line"), json!({ "type": "notation", "text": notation.to_lowercase() })).unwrap();
        assert_eq!(described(&scenario)["notation"], notation);
        assert!(scenario["model"]["capacity"].is_null() || notation.starts_with("Geo"));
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

fn choosing(menu: &Value, option: &Value) -> Value {
    let law = json!({ "type": "law", "path": menu["path"], "text": option["value"] });
    if option["edit"].is_null() { law } else { option["edit"].clone() }
}

/// Follows the page's own offers at random. Every panel must answer, and the simulator must never disagree.
fn wander(walks: usize) {
    let files = std::fs::read_dir(root().join("examples")).unwrap().map(|file| file.unwrap().path());
    let mut names: Vec<String> = files.map(|file| file.file_stem().unwrap().to_str().unwrap().into()).collect();
    names.sort();
    let mut dice = Dice(3);
    for _ in 0..walks {
        let name = dice.pick(&names);
        let mut scenario = with(example(&name), "simulation", json!({ "customers": 5e4 }));
        for _ in 0..4 {
            let description = described(&scenario);
            let groups = description["groups"].as_array().unwrap();
            let group = dice.pick(if groups.is_empty() { &[Value::Null] } else { &groups[..] });
            let control =
                dice.pick(group["controls"].as_array().filter(|list| !list.is_empty()).unwrap_or(&vec![Value::Null]));
            let position = control["slider"]["max"].as_f64().unwrap_or(0.0) * dice.pick(&[0.0, 0.3, 0.45, 0.6, 1.0]);
            let mut offers = vec![
                json!({ "type": "slide", "path": control["path"], "position": position.round() }),
                group["removal"].clone(),
            ];
            let chosen =
                |list: &Value, dice: &mut Dice| Some(dice.pick(list.as_array().filter(|list| !list.is_empty())?));
            offers.extend(chosen(&group["more"], &mut dice).map(|addition| addition["edit"].clone()));
            offers.extend(chosen(&description["additions"], &mut dice).map(|addition| addition["edit"].clone()));
            offers.extend(chosen(&group["menu"]["options"], &mut dice).map(|option| choosing(&group["menu"], &option)));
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
        if sliders.is_empty() {
            continue;
        }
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
        if let Err(error) = task(&scenario, json!({ "type": "goal" }))
            && !description["goal"].is_null()
        {
            // A search through ever more servers ends where their vacations swamp the customers.
            assert!(
                error.code().as_str() == "unreachable" || error.path() == "model.vacation",
                "{error} in {scenario}"
            );
        }
    }
}

#[test]
fn whatever_the_page_offers_can_be_answered() {
    wander(20);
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

#[test]
fn every_law_on_offer_is_drawn_and_keeps_the_load() {
    let scenario = example("support-line");
    let (groups, sketches) =
        (described(&scenario)["groups"].clone(), task(&scenario, json!({ "type": "gallery" })).unwrap());
    for menu in [&groups[0]["menu"], &groups[1]["menu"]] {
        for option in menu["options"].as_array().unwrap() {
            assert!(sketches[option["value"].as_str().unwrap()].as_str().unwrap().starts_with('M'), "{option}");
            let changed = edited(&scenario, choosing(menu, option)).unwrap();
            let report = solved(&json!({ "model": with(changed["model"].clone(), "servers", "infinite".into()) }));
            assert_near(&report, "metrics.offered_load", 10.0, 1e-12);
        }
    }
}

#[test]
fn variability_and_burstiness_move_a_shape_and_keep_its_mean() {
    let with_law = |path: &str, dist: &str| {
        edited(&example("first-lecture"), json!({ "type": "law", "path": path, "text": dist })).unwrap()
    };
    let load = number(&solved(&example("first-lecture")), "metrics.utilization");
    let exponential = number(&solved(&example("first-lecture")), "metrics.mean_wait");
    for (dist, cv) in [("gamma", 2.0), ("weibull", 0.3), ("uniform", 0.5), ("hyperexponential", 3.0)] {
        let report = solved(&typed(&with_law("model.service", dist), "model.service.variability", &cv.to_string()));
        assert_near(&report, "metrics.mean_wait", exponential * (1.0 + cv * cv) / 2.0, 1e-8);
    }
    // An interrupted stream's gaps are independent, so its dispersion is their squared cv. A fast server passes that on.
    let bursty = typed(&with_law("model.arrivals", "ipp"), "model.arrivals.burstiness", "16");
    assert_near(&solved(&bursty), "metrics.utilization", load, 1e-9);
    assert_confirms(&simulated(&typed(&bursty, "model.service.rate", "1000")), "metrics.departure_cv", 4.0);
}

#[test]
fn the_exponential_model_has_the_same_means() {
    let scenario = example("bursty-traffic");
    let plain = solved(&with(scenario.clone(), "model", described(&scenario)["memoryless"].clone()));
    // M/M/1/31 at a load of 0.6.
    assert_near(&plain, "metrics.p_loss", 0.4 * libm::pow(0.6, 31.0) / (1.0 - libm::pow(0.6, 32.0)), 1e-9);
    assert!(described(&example("support-line"))["memoryless"].is_null());
}
