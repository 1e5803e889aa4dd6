//! Any number in any field gives sound metrics, or a refusal that names its place. Nothing panics.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use sojourn_view::Document;

use crate::random::{self, answered, anything, flows, networks, queues};
use crate::soundness::flaw;
use crate::support::*;

const STEPS: u64 = 3_000_000;

/// Gives how many reports there were.
fn try_out(scenario: &Value, settings: &[(String, String)]) -> Result<usize, String> {
    let attempt = || {
        let document = match Document::read(&scenario.to_string(), settings) {
            Ok(document) => document,
            Err(error) if error.path().is_empty() => return Err(format!("the refusal has no place: {error}")),
            Err(_) => return Ok(0),
        };
        let drawn = document.diagram(None, STEPS).and_then(|job| job.finish()).map(|diagram| diagram.to_json());
        let shown = document.task(r#"{"type":"answer","working":true}"#, STEPS).and_then(|job| job.finish());
        if drawn.is_ok_and(|text| text.contains("null")) {
            return Err("the diagram has a null".into());
        }
        if [document.describe(), shown].iter().flatten().any(|text| text.contains("NaN")) {
            return Err("the page shows NaN".into());
        }
        let reports: Vec<_> =
            [document.solve(true, STEPS), document.simulate(STEPS)].into_iter().flat_map(|job| job.finish()).collect();
        let count = reports.len();
        let told =
            |report: Value| flaw(scenario, &report).map(|flaw| format!("{flaw} by {}", report["method"]["name"]));
        reports.into_iter().find_map(|report| told(parsed(Ok(report)))).map_or(Ok(count), Err)
    };
    let outcome = std::panic::catch_unwind(attempt).unwrap_or_else(|_| Err("a panic".into()));
    outcome.map_err(|fault| format!("{fault} in {:.1500} {settings:?}", scenario.to_string()))
}

fn put(scenario: &Value, path: &str, value: Value) -> Value {
    let mut changed = scenario.clone();
    *changed.pointer_mut(&format!("/{}", path.replace('.', "/"))).unwrap() = value;
    changed
}

fn briefly(scenario: &Value) -> Value {
    let mut short = scenario.clone();
    short.as_object_mut().unwrap().remove("view");
    short["simulation"]["customers"] = 200.into();
    short
}

/// The names of the schema's fields that take numbers.
fn numeric_fields(schema: &Value, found: &mut BTreeSet<String>) {
    for (name, field) in schema["properties"].as_object().into_iter().flatten() {
        found.extend((field["properties"].is_null() && field.to_string().contains("/Quantity")).then(|| name.clone()));
    }
    let parts = schema["definitions"].as_object().into_iter().flat_map(|all| all.values());
    parts
        .chain(["oneOf", "anyOf"].iter().filter_map(|name| schema[name].as_array()).flatten())
        .for_each(|part| numeric_fields(part, found));
}

/// Fields that no example, reference case or random scenario gives as a bare number.
fn rare_fields() -> Vec<Value> {
    let bounds =
        json!([{ "until": "metrics.p_wait", "at_most": 0.3 }, { "until": "metrics.utilization", "at_least": 0.1 }]);
    let ask =
        json!({ "goal": { "vary": "model.servers", "all": bounds, "from": 1, "to": 9 }, "figures": { "price": 3 } });
    let schedule = json!({ "schedule": { "step": 2, "arrival_factors": [1, 2], "work_factors": [1, 0.5] } });
    let replay =
        json!({ "arrivals": { "dist": "trace", "gaps": [1, 2] }, "service": { "dist": "trace", "times": [1, 0.5] } });
    vec![
        with(queue(1.5, json!({}), ask), "simulation", json!({ "seed": 3, "confidence": 0.9, "precision": 0.1 })),
        queue(0.5, schedule, json!({})),
        queue(0.5, replay, json!({})),
        queue(0.5, json!({ "red": { "min": 1, "max": 4, "max_p": 0.5 } }), json!({})),
        flows(&[(0.2, 1.0); 2], json!({ "switchover": { "time": fixed(0.1), "policy": "limited", "limit": 2 } })),
        json!({ "model": {
            "kind": "access", "protocol": "prma", "stations": 9, "slots": 5, "mean_on": 100, "mean_off": 130, "permission": 0.3, "max_delay": 9,
        }}),
        queue(0.5, json!({ "batch": { "dist": "fixed", "size": 2 } }), json!({})),
    ]
}

#[test]
fn every_numeric_field_takes_zero_negatives_and_the_ends_of_the_doubles() {
    let known =
        crate::reference::cases("tests/reference").into_iter().filter(|case| case["expect"]["error.code"].is_null());
    let scenarios: Vec<Value> =
        (rare_fields().into_iter().chain((0..400).map(anything)).chain((0..64).map(|number| answered(number).0)))
            .chain(known.map(|mut case| case["scenario"].take()))
            .chain(examples().into_iter().map(|example| example.1))
            .map(|scenario| briefly(&scenario))
            .filter(|scenario| Document::read(&scenario.to_string(), &[]).is_ok())
            .collect();
    let (mut places, mut names) = (BTreeMap::new(), BTreeSet::new());
    for scenario in &scenarios {
        for (path, _) in numbers_in(scenario) {
            let steps: Vec<&str> = path.split('.').filter(|step| step.parse::<usize>().is_err()).collect();
            let law = path
                .trim_end_matches(|c: char| c.is_numeric() || c == '.')
                .rsplit_once('.')
                .map(|(law, _)| at(scenario, &format!("{law}.dist")));
            names.extend(steps.iter().map(|step| (*step).to_owned()));
            // A distribution's own fields are driven once for each kind, and its size wherever a distribution can stand.
            let is_own = law.is_some_and(|dist| dist.is_string() && *dist != "exponential");
            let place = if is_own { format!("{} {}", law.unwrap(), steps[steps.len() - 1]) } else { steps.join(".") };
            places
                .entry(format!("{} {} {place}", scenario["model"]["kind"], scenario["model"]["protocol"]))
                .or_insert((scenario, path));
        }
    }
    let mut fields = BTreeSet::new();
    numeric_fields(
        &serde_json::from_slice(&std::fs::read(root().join("schema/scenario.schema.json")).unwrap()).unwrap(),
        &mut fields,
    );
    assert!(
        fields.len() > 80 && fields.is_subset(&names),
        "Never driven: {:?}",
        Vec::from_iter(fields.difference(&names))
    );

    let values =
        [json!(0), json!(-1), json!(-1e300), json!(1e-300), json!(1e300), json!("infinite"), json!(1e-29), json!(1e29)];
    let places = Vec::from_iter(places.values());
    let outcomes = in_parallel(places.len() * values.len(), |turn| {
        let (scenario, path) = places[turn / values.len()];
        try_out(&put(scenario, path, values[turn % values.len()].clone()), &[])
            .map_err(|fault| format!("With {path}, {fault}"))
    });
    let answered = outcomes.iter().flatten().filter(|reports| **reports > 0).count();
    println!(
        "{} names of fields in {} places: {} scenarios, of which {answered} are answered",
        fields.len(),
        places.len(),
        outcomes.len()
    );
    assert_no_faults(outcomes.into_iter().filter_map(Result::err));
    assert!(answered > places.len());
}

/// Several numbers are far out at once.
fn try_far_corners(numbers: std::ops::Range<usize>) {
    let outcomes = in_parallel(numbers.len(), |turn| {
        let number = numbers.start + turn;
        let (mut dice, mut settings) = (random::dice(number), Vec::new());
        let mut scenario = match number % 10 {
            0 => queues::extreme(&mut dice),
            1 => flows::anything(&mut dice, &[1.0, 1.0, 1.0, 1e-12, 1e-3, 1e3, 1e12]),
            2 => networks::anything(&mut dice, &[1e-20, 1e-3, 1.0, 1e20]),
            _ => anything(number / 10 * 7 + number % 10),
        };
        for _ in 0..if number % 10 < 3 { 0 } else { dice.pick(&[0, 1, 1, 2]) } {
            let far = dice.pick(&[0.0, 1.0, 1e-29, 1e-25, 1e-9, 1e-6, 0.999_999, 3.0, 50.0, 300.0, 1e6, 1e25, 1e29]);
            scenario = put(&scenario, &dice.pick(&numbers_in(&scenario)).0, far.into());
        }
        if scenario["model"]["kind"] == "queue" && !number.is_multiple_of(10) && dice.pick(&[true, false]) {
            settings.push(("load".into(), dice.pick(&["1e-20", "1e-6", "0.5", "0.999999", "1", "1.5", "1e9"]).into()));
        }
        try_out(&lasting(scenario, dice.pick(&[10.0, 200.0, 3000.0])), &settings)
    });
    let answered = outcomes.iter().flatten().filter(|reports| **reports > 0).count();
    println!("{} scenarios, of which {answered} are answered", numbers.len());
    assert_no_faults(outcomes.into_iter().filter_map(Result::err));
    assert!(3 * answered > numbers.len());
}

#[test]
fn far_corners_give_sound_figures_or_a_refusal() {
    try_far_corners(0..300);
}

#[test]
#[ignore = "slow"]
fn many_more_far_corners_do() {
    try_far_corners(300..6300);
}
