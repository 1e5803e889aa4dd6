//! The editor's changes to a chain, pasted matrices, and built-in chains made the user's own.

use serde_json::{Value, json};
use sojourn_core::Error;

use crate::support::*;

fn drawn(scenario: &Value, edit: Value) -> Result<Value, Error> {
    edited(scenario, with(edit, "type", "chain".into()))
}

fn pasted(text: &str) -> Result<Value, Error> {
    drawn(&example("own-chain"), json!({ "action": "paste", "text": text }))
}

#[test]
fn a_matrix_is_read_as_each_program_writes_it() {
    for text in [
        "0.9\t0.1\r\n0.5\t0.5\r\n",
        "\u{feff}0,9;0,1\n0,5;0,5\n\n",
        "0,900\t0,100\n0,500\t0,500",
        "0,9 0,1\n0,5 0,5",
        "0.9,0.1\n0.5,0.5",
        "90%\t10%\n50%\t50%",
        "\tdry\twet\ndry\t0.9\t0.1\nwet\t0.5\t0.5",
        "\"from\",\"dry\",\"wet\"\n\"dry\",0.9,0.1\n\"wet\",0.5,0.5",
        "\t0\t1\n0\t0.9\t0.1\n1\t0.5\t0.5",
        "     dry  wet\ndry  0.9  0.1\nwet  0.5  0.5",
        "dry\twet\n0.9\t0.1\n0.5\t0.5",
        "dry\t0.9\t0.1\nwet\t0.5\t0.5",
        "P = [0.9 0.1; 1/2 1/2];",
        "[0.9, 0.1; ...\n 0.5, 0.5]",
        "P =\n\n    0.9000    0.1000\n    0.5000    0.5000\n",
        "Q =\n\n   1.0e+03 *\n\n   -0.0010    0.0010\n    0.0050   -0.0050\n",
        "np.array([[0.9, 0.1],\n       [0.5, 0.5]], dtype=float)",
        "[[9.e-01 1.e-01]\n [5.e-01 5.e-01]]",
        "{{−1, 1}, {5, −5}}",
        "\t1\n5\t",
    ] {
        let scenario = pasted(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_near(&solved(&scenario), "stationary.0", 5.0 / 6.0, 1e-12);
        assert_eq!(scenario["model"]["states"][0] == "dry", text.contains("dry"), "{text}");
    }
}

#[test]
fn a_pasted_matrix_may_be_rounded_symmetric_or_in_symbols() {
    assert_near(
        &solved(&pasted("0.3333 0.3333 0.3333\n0.3333 0.3333 0.3333\n0.3333 0.3333 0.3333").unwrap()),
        "stationary.2",
        1.0 / 3.0,
        1e-12,
    );
    assert_eq!(pasted("[-λ λ; 2μ -2μ]").unwrap()["parameters"], json!({ "λ": 1, "μ": 1 }));
    assert_eq!(pasted("[1-p p; q 1-q]").unwrap()["model"]["time"], "discrete");
    for (text, words) in [
        ("0.9 0.1\n0.5 0.4", "Row 2 sums to 0.9"),
        ("0.9 0.5\n0.1 0.5", "transposed"),
        ("1 2 3\n4 5 6", "must be square"),
        ("[0 1; 1 nan]", "Row 2, column 2"),
        ("", "No matrix"),
        ("][", "Row 1"),
    ] {
        let refusal = pasted(text).unwrap_err().to_string();
        assert!(refusal.contains(words), "{text}: {refusal}");
    }
}

#[test]
fn a_name_on_an_arrow_is_a_parameter_for_as_long_as_it_is_used() {
    let pair = example("redundant-pair");
    let with_spare = drawn(&pair, json!({ "action": "rate", "arrow": 3, "text": "2spare" })).unwrap();
    assert_eq!(
        [&with_spare["parameters"]["spare"], &with_spare["model"]["transitions"][3]["rate"]],
        ["1/d", "=2*spare"]
    );
    assert_eq!(
        drawn(&with_spare, json!({ "action": "unlink", "arrow": 3 })).unwrap()["parameters"],
        pair["parameters"]
    );
}

#[test]
fn a_state_takes_its_mentions_along_when_it_is_renamed_or_removed() {
    let pair = example("redundant-pair");
    let renamed = drawn(&pair, json!({ "action": "rename", "state": "both down", "text": "off" })).unwrap();
    assert_eq!(solved(&renamed)["metrics"], solved(&pair)["metrics"]);
    assert!(drawn(&pair, json!({ "action": "rename", "state": "both down", "text": "both up" })).is_err());
    let smaller = drawn(&pair, json!({ "action": "remove", "state": "both up" })).unwrap();
    assert_near(&solved(&smaller), "metrics.availability", 1.0 / 1.1, 1e-12);
    let without_outages = drawn(&pair, json!({ "action": "remove", "state": "both down" })).unwrap();
    assert_near(&solved(&without_outages), "metrics.availability", 1.0, 1e-12);
    let larger = drawn(&example("gilbert-elliott"), json!({ "action": "add", "state": "dead" })).unwrap();
    assert_eq!(larger["model"]["rewards"]["loss_per_packet"]["value"][2], 0);
}

#[test]
fn a_change_of_time_keeps_the_long_run_law() {
    for name in ["weather", "redundant-pair"] {
        let changed = drawn(&example(name), json!({ "action": "time" })).unwrap();
        assert_near(&solved(&changed), "stationary.1", number(&solved(&example(name)), "stationary.1"), 1e-12);
    }
}

#[test]
fn an_arrow_of_a_pasted_matrix_takes_its_chance_from_the_diagonal() {
    let changed =
        drawn(&pasted("[0.9 0.1; 0.5 0.5]").unwrap(), json!({ "action": "rate", "arrow": 1, "text": "0.5" })).unwrap();
    assert_eq!(described(&changed)["drawing"]["diagonal"], json!(["0.5", "0.5"]));
}

#[test]
fn a_built_in_chain_becomes_the_users_with_its_law_and_symbols() {
    let patient = json!({ "servers": 2, "capacity": 9, "patience": { "dist": "exponential", "mean": 4 } });
    let phased = json!({ "capacity": 4, "service": { "dist": "erlang", "k": 2, "mean": 1 } });
    let slotted =
        json!({ "model": { "kind": "slotted", "arrivals": { "dist": "poisson", "mean": 0.8 }, "capacity": 12 } });
    let adopt = |scenario: &Value| edited(scenario, json!({ "type": "adopt" }));
    for (scenario, tolerance) in [
        (queue(3.0, patient.clone(), json!({})), 1e-12),
        (queue(0.7, phased, json!({})), 1e-12),
        // The diagram leaves out the rarest steps.
        (slotted, 1e-7),
        (example("repair-shop"), 1e-12),
        (example("first-lecture"), 1e-4),
    ] {
        let own = adopt(&scenario).unwrap_or_else(|error| panic!("{error} for {scenario}"));
        assert_near(
            &solved(&own),
            "metrics.mean_present",
            number(&solved(&scenario), "metrics.mean_in_system"),
            tolerance,
        );
    }
    assert_eq!(adopt(&queue(3.0, patient, json!({}))).unwrap()["parameters"], json!({ "θ": 0.25, "λ": 3, "μ": 1 }));
    assert!(adopt(&queue(0.99, json!({}), json!({}))).is_err());
}
