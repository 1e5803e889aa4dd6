//! What follows from an edit, and what must not.

use serde_json::{Value, json};

use crate::support::*;

fn drawn(scenario: &Value, edit: Value) -> Value {
    edited(scenario, with(edit, "type", "chain".into())).unwrap()
}

fn rated(scenario: &Value, arrow: usize, text: &str) -> Value {
    drawn(scenario, json!({ "action": "rate", "arrow": arrow, "text": text }))
}

fn added(scenario: &Value, label: &str) -> Value {
    let offers = described(scenario)["additions"].take();
    edited(scenario, offers.as_array().unwrap().iter().find(|own| own["label"] == label).unwrap()["edit"].clone())
        .unwrap()
}

fn removed(scenario: &Value, title: &str) -> Value {
    let groups = described(scenario)["groups"].take();
    edited(scenario, groups.as_array().unwrap().iter().find(|own| own["title"] == title).unwrap()["removal"].clone())
        .unwrap()
}

fn machine(rates: [Value; 2]) -> Value {
    let arrows =
        json!([{ "from": "up", "to": "down", "rate": rates[0] }, { "from": "down", "to": "up", "rate": rates[1] }]);
    json!({ "model": { "kind": "chain", "states": ["up", "down"], "transitions": arrows } })
}

fn with_goal(least: Value) -> Value {
    let mut scenario = example("support-line");
    scenario["view"]["goal"] = json!({ "vary": "model.servers", "until": "metrics.service_level", "at_least": least });
    scenario
}

#[test]
fn the_goal_comes_back_when_costs_go_though_their_prices_have_changed() {
    let before = with_goal(json!("80%"));
    let costed = typed(&added(&before, "Costs"), "parameters.server_price", "45/h");
    let after = removed(&costed, "Costs");
    assert!(after["view"]["goal"] == before["view"]["goal"] && after["view"]["goal"]["at_least"] == "80%");
    assert!(after["parameters"].is_null() && after["view"]["displaced"].is_null());
}

#[test]
fn named_rates_take_units_in_whichever_box_the_first_is_typed() {
    let named = rated(&rated(&machine([json!(1), json!(1)]), 0, "2p*λ"), 1, "1/MTTR");
    let by_arrow = drawn(&named, json!({ "action": "rate", "from": "up", "to": "down", "text": "1/30min" }));
    assert_eq!(by_arrow["parameters"], json!({ "p": 1, "λ": "1/h", "MTTR": "1 h" }));
    let by_parameter = typed(&typed(&named, "parameters.MTTR", "8 h"), "parameters.λ", "0.001/h");
    assert_near(&solved(&by_parameter), "stationary.0", 0.125 / 0.127, 1e-12);
    assert_eq!(rated(&machine([json!("2/h"), json!("1/h")]), 1, "1/MTTR")["parameters"]["MTTR"], "1 h");
    let queue = json!({ "parameters": { "a": 2, "h": 3 }, "model": queue(1.0, json!({ "servers": 9, "arrivals": { "dist": "exponential", "rate": "=a/h" }, "service": { "dist": "exponential", "mean": "=h" } }), json!({}))["model"] });
    assert_eq!(typed(&queue, "parameters.h", "3 min")["parameters"], json!({ "a": 2, "h": "3 min" }));
}

#[test]
fn discrete_time_and_back_keeps_the_names_the_rates_and_the_questions() {
    let mut with_units = with(machine([json!("=λ"), json!("0.25/h")]), "parameters", json!({ "λ": "0.001/h" }));
    with_units["ask"] = json!({ "passage": { "to": ["down"] }, "times": ["100 h"] });
    let mut bare = with(machine([json!("=2*λ"), json!(4)]), "parameters", json!({ "λ": 0.5 }));
    bare["ask"] = json!({ "passage": { "to": ["down"] }, "transient": { "times": [2] } });
    for before in [with_units, bare] {
        let steps = drawn(&before, json!({ "action": "time" }));
        assert!(steps["model"]["transitions"][0]["prob"].as_str().unwrap().contains('λ'));
        assert_near(&solved(&steps), "stationary.0", number(&solved(&before), "stationary.0"), 1e-12);
        let after = drawn(&steps, json!({ "action": "time" }));
        assert_eq!(
            [&after["model"]["transitions"], &after["parameters"], &after["ask"]],
            [&before["model"]["transitions"], &before["parameters"], &before["ask"]]
        );
    }
}

#[test]
fn states_that_are_up_give_the_availability_its_nines_and_the_time_to_failure() {
    let marked = drawn(&machine([json!("0.001/h"), json!("0.999/h")]), json!({ "action": "up", "state": "up" }));
    let answer = task(&marked, json!({ "type": "answer" })).unwrap();
    let tiles = answer["figures"].as_array().unwrap().iter().filter(|own| own["headline"] == true);
    let tiles = Vec::from_iter(
        tiles.map(|own| format!("{} {}", own["label"].as_str().unwrap(), own["text"].as_str().unwrap())),
    );
    assert_eq!(tiles, ["Availability 99.9%", "Unavailability 0.1%", "Nines 3", "Mean time to failure 41.7 d"]);
    let wider = drawn(&marked, json!({ "action": "add", "state": "spare" }));
    assert_eq!(wider["ask"]["passage"]["to"], json!(["down", "spare"]));
    let unmarked = drawn(&marked, json!({ "action": "up", "state": "up" }));
    assert!(unmarked["model"]["rewards"].is_null() && unmarked["ask"].is_null());
}

#[test]
fn a_matrix_that_may_hold_probabilities_or_rates_is_asked_about() {
    let paste = |text: &str, discrete: Value| {
        edited(
            &machine([json!(1), json!(1)]),
            json!({ "type": "chain", "action": "paste", "text": text, "discrete": discrete }),
        )
    };
    for text in ["0 1\n1 0", "[0 p 1-p; 1 0 0; 1 0 0]"] {
        assert_eq!(paste(text, Value::Null).unwrap_err().path(), "model.time");
        assert_eq!(
            [true, false].map(|own| paste(text, own.into()).unwrap()["model"]["time"].take()),
            ["discrete", "continuous"]
        );
    }
    for (text, names) in [
        ("\t[0,1]\t[1,0]\n[0,1]\t-2\t2\n[1,0]\t3\t-3", ["[0,1]", "[1,0]"]),
        (",\"(0,1)\",\"(1,0)\"\n\"(0,1)\",-2,2\n\"(1,0)\",3,-3", ["(0,1)", "(1,0)"]),
        ("up [2];down {a}\n-2;2\n3;-3", ["up [2]", "down {a}"]),
    ] {
        assert_eq!(paste(text, Value::Null).unwrap()["model"]["states"], json!(names), "{text}");
    }
}

#[test]
fn the_other_routes_make_room_only_for_a_typed_share_and_get_it_back() {
    let fields = json!({ "arrivals": exponential(10.0), "routing": [[0, 0.6, 0.4, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]] });
    let before = network(&vec![json!({}); 4], fields);
    let names = described(&before)["lists"]["stations"].take();
    let row = |scenario: &Value| scenario["model"]["routing"][0].clone();
    let linked = drawn(&before, json!({ "action": "rate", "from": names[0], "to": names[3] }));
    assert_eq!(row(&linked), json!([0, 0.6, 0.4, "0%"]));
    let (half, notes) =
        edited_with_notes(&linked, &json!({ "type": "chain", "action": "rate", "arrow": 2, "text": "50%" })).unwrap();
    assert!(row(&half) == json!([0, "30%", "20%", "50%"]) && notes.contains("other routes"));
    let tenth = rated(&half, 2, "10%");
    assert_eq!(row(&tenth), json!([0, "54%", "36%", "10%"]));
    let named = typed(&rated(&tenth, 2, "p"), "parameters.p", "0.75");
    assert_near(&solved(&named), "stations.1.metrics.throughput", 0.015, 1e-12);
    let after = drawn(&named, json!({ "action": "unlink", "arrow": 2 }));
    assert!(after["model"] == before["model"] && after["parameters"].is_null() && after["view"]["shares"].is_null());
    let leaving = drawn(&before, json!({ "action": "rate", "from": names[0], "text": "50%" }));
    assert_eq!(row(&leaving), json!([0, "30%", "20%", 0]));
}

fn in_bits() -> Value {
    let two = in_classes(flows(&[(0.3, 1.0), (0.3, 1.0)], json!({})), "name", &[json!("voice"), json!("data")]);
    added(&two, "Bytes and bit/s")
}

#[test]
fn a_bucket_in_bytes_keeps_its_contract_when_the_link_grows() {
    let by_packet = edited(
        &in_bits(),
        json!({ "type": "put", "puts": [["model.tokens", { "depth": 5, "rate": "900/s", "mode": "policer" }]] }),
    )
    .unwrap();
    let typed_in = typed(&typed(&by_packet, "model.tokens.rate", "6 Mbit/s"), "parameters.bucket_depth", "15 kB");
    let from_the_chip = typed(
        &typed(&added(&in_bits(), "Token bucket"), "parameters.token_rate", "6 Mbps"),
        "parameters.bucket_depth",
        "15 kB",
    );
    for scenario in [typed_in, from_the_chip] {
        let flooded =
            typed(&typed(&scenario, "parameters.link_speed", "80 Mbit/s"), "parameters.data_traffic", "40 Mbit/s");
        let policed = edited(&flooded, json!({ "type": "put", "puts": [["model.tokens.mode", "policer"]] })).unwrap();
        assert_near(&simulated(&lasting(policed, 1e5)), "metrics.utilization", 6.0 / 80.0, 0.01);
    }
}

#[test]
fn a_flows_parameters_take_its_new_name_and_go_with_it() {
    let flow = |scenario: &Value, action: &str| {
        edited(scenario, json!({ "type": "flow", "action": action, "index": 0, "text": "video calls" })).unwrap()
    };
    let names =
        |scenario: &Value| Vec::from_iter(scenario["parameters"].as_object().unwrap().keys().cloned()).join(" ");
    let renamed = flow(&typed(&in_bits(), "parameters.voice_packet", "200 B"), "rename");
    assert_eq!(names(&renamed), "link_speed video_calls_traffic video_calls_packet data_traffic data_packet");
    assert!(renamed["view"]["ranges"]["parameters.video_calls_packet"].is_array());
    let alone = flow(&renamed, "remove");
    assert!(names(&alone) == "link_speed data_traffic data_packet" && alone["view"]["ranges"].is_null());
}

#[test]
fn a_pin_is_asked_about_the_parts_of_the_same_names() {
    let mut pinned = machine([json!(1), json!(4)]);
    pinned["ask"] = json!({ "figures": { "broken": "=stationary.0", "spare": "=stationary.1" } });
    let asked = edited(&pinned, json!({ "type": "follow", "lists": { "states": ["down", "spare"] } })).unwrap();
    assert_eq!(asked["ask"]["figures"], json!({ "broken": "=stationary.1" }));
    let holder = with(machine([json!(1), json!(1)]), "view", json!({ "pins": [{ "model": pinned["model"] }] }));
    let renamed = drawn(&holder, json!({ "action": "rename", "state": "down", "text": "failed" }));
    assert_eq!(renamed["view"]["pins"][0]["model"]["states"], json!(["up", "failed"]));
}

#[test]
fn a_chart_leaves_a_metric_that_is_gone_or_flat() {
    let plotted = |scenario: &Value| described(scenario)["curve"]["figure"].take();
    let waiting = with(example("support-line"), "view", json!({ "curve": { "figure": "metrics.mean_wait" } }));
    assert_ne!(
        plotted(&edited(&waiting, json!({ "type": "notation", "text": "M/M/14/14" })).unwrap()),
        "metrics.mean_wait"
    );
    let followed = added(&machine([json!(1), json!(4)]), "From the start");
    let along =
        with(followed, "view", json!({ "curve": { "over": "ask.transient.times.0", "figure": "stationary.1" } }));
    assert_eq!(plotted(&along), "transient.law.0.1");
    let curve = task(
        &along,
        json!({ "type": "curve", "over": "ask.transient.times.0", "ends": [0.1, 1], "figure": "transient.law.0.1" }),
    )
    .unwrap();
    assert_near(&curve, "series.0.points.0.1", 0.2 * (1.0 - libm::exp(-0.5)), 1e-9);
}

#[test]
fn the_chart_from_the_start_has_every_state() {
    for count in [9_usize, 230] {
        let arrows = Vec::from_iter(
            (0..count).map(|at| json!({ "from": at.to_string(), "to": ((at + 1) % count).to_string(), "prob": 0.9 })),
        );
        let model = json!({ "kind": "chain", "time": "discrete", "states": Vec::from_iter((0..count).map(|at| at.to_string())), "transitions": arrows });
        let chart =
            task(&json!({ "model": model, "ask": { "transient": { "times": [240] } } }), json!({ "type": "course" }))
                .unwrap();
        let lines = chart["series"].as_array().unwrap().iter().filter(|own| own["style"] == "line");
        let last =
            Vec::from_iter(lines.map(|own| own["points"].as_array().unwrap().last().unwrap()[1].as_f64().unwrap()));
        assert!(last.len() == count.min(201) && (last.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_value_that_misses_its_goal_is_not_written_as_the_goal() {
    let scenario = with_goal(json!(number(&solved(&example("support-line")), "metrics.service_level") + 1e-4));
    let (answer, goal) =
        (task(&scenario, json!({ "type": "answer" })).unwrap(), task(&scenario, json!({ "type": "goal" })).unwrap());
    assert_eq!([&answer["figures"][0]["text"], &goal["neighbours"][0]], ["88.84%", "14 gives 88.84%"]);
}
