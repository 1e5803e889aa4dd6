//! Values and names as people type them, and the words in which the page answers.

use serde_json::{Value, json};

use crate::support::*;

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn refusal(scenario: &Value) -> String {
    solved(scenario)["error"]["message"].to_string()
}

fn line(field: &str, value: Value) -> Value {
    edited(&example("support-line"), json!({ "type": "put", "puts": [[field, value]] })).unwrap()
}

#[test]
fn a_scenario_and_a_box_read_the_same_texts() {
    for (path, plain, texts) in [
        ("model.service.mean", "210 s", "3 min 30 s|00:03:30|3,5 min|3.5 Minutes"),
        ("model.arrivals.rate", "180/h", "180 calls an hour|0.05 rps|3 req/min|90 per 30 min"),
        ("model.servers", "15", "15 agents"),
        ("ask.quantiles.0", "99%", "p99|99th percentile"),
    ] {
        let expected = solved(&line(path, plain.into()));
        for text in texts.split('|') {
            for scenario in [line(path, text.into()), typed(&example("support-line"), path, text)] {
                assert_near(&solved(&scenario), "wait.quantiles.0", number(&expected, "wait.quantiles.0"), 1e-12);
            }
        }
    }
}

#[test]
fn names_are_taken_in_any_case_and_by_their_synonyms() {
    let model = |[kind, arrivals, service, discipline, capacity]: [&str; 5]| {
        json!({ "model": { "kind": kind, "arrivals": { "dist": arrivals, "rate": 0.5 }, "service": { "dist": service, "mean": 1 },
            "discipline": discipline, "capacity": capacity } })
    };
    for (usual, plain) in [
        (
            ["Queue", "Poisson", "constant", "FCFS", "Unlimited"],
            ["queue", "exponential", "deterministic", "fifo", "infinite"],
        ),
        (["queue", "D", "EXP", "Processor Sharing", "5"], ["queue", "deterministic", "exponential", "ps", "5"]),
        (["queue", "M", "M", "siro", "∞"], ["queue", "exponential", "exponential", "random", "infinite"]),
    ] {
        assert_eq!(solved(&model(usual)), solved(&model(plain)));
    }
    assert!(refusal(&model(["queue", "poisson", "poisson", "fifo", "5"])).contains("model.service.dist"));
}

#[test]
fn erlangs_and_prices_stand_only_where_they_make_sense() {
    assert_eq!(typed(&example("support-line"), "model.arrivals.rate", "12 Erl")["model"]["arrivals"]["rate"], "240/h");
    let trunks = |load: &str| json!({ "model": { "kind": "loss", "servers": 2, "offered_load": load } });
    assert_near(&solved(&trunks("2 Erl")), "metrics.p_loss", 0.4, 1e-12);
    assert!(refusal(&trunks("$2")).contains("is a price"));
    let priced = typed(&example("repair-shop"), "parameters.hourly_wage", "$25");
    assert_eq!(priced["parameters"]["hourly_wage"], "$25");
    assert!(warns(&solved(&typed(&priced, "parameters.hourly_loss", "90 €/h")), "both"));
}

#[test]
fn add_offers_first_what_suits_the_trade() {
    let usual = |words: &str| {
        let all =
            described(&with(queue(0.5, json!({}), json!({})), "view", json!({ "words": words })))["additions"].take();
        let labels = list(&all).iter().filter(|own| own["usual"] == true).map(|own| own["label"].as_str().unwrap());
        Vec::from_iter(labels).join(", ")
    };
    assert_eq!(usual("calls"), "Service level, Abandonment, Schedule, Costs");
    assert_eq!(usual("patients"), "Second triage class, Waiting target, Schedule, Leaving unseen");
    assert_eq!(usual("requests"), "Percentile, Variability, Timeout, Replicas");
    assert_eq!(usual("packets"), "Second flow, Burstiness, Token bucket, Early drop");
}

#[test]
fn the_page_speaks_the_fields_words() {
    fn texts<'a>(value: &'a Value, key: &str, found: &mut Vec<&'a str>) {
        match value {
            Value::Array(all) => all.iter().for_each(|own| texts(own, key, found)),
            Value::Object(all) => all
                .iter()
                .filter(|own| !["edit", "removal", "memoryless", "report"].contains(&&**own.0))
                .for_each(|own| texts(own.1, own.0, found)),
            Value::String(text)
                if ["label", "help", "title", "name", "note", "description", "sentence", "warnings"].contains(&key) =>
            {
                found.push(text)
            }
            _ => {}
        }
    }
    let mut faults = Vec::new();
    for (name, example) in examples() {
        let (description, answer, mut found) =
            (described(&example), task(&example, json!({ "type": "answer" })).unwrap(), Vec::new());
        [&description, &answer].into_iter().for_each(|part| texts(part, "", &mut found));
        for text in found {
            let own = text.split("With the settings of").next().unwrap().replace("Little’s law", "").to_lowercase();
            let is_private = |word: &str| {
                ["law", "figure", "endless", "stream", "gap", "arrow"].contains(&word.trim_end_matches('s'))
            };
            let is_unfilled = own.contains('{') || own.starts_with("model.") || own.starts_with("ask.");
            faults.extend((is_unfilled || own.split([' ', ',']).any(is_private)).then(|| format!("{name}: {text}")));
        }
    }
    assert_no_faults(faults);
}
