//! Chains of the user's own, beyond the reference cases. Expected metrics are closed forms.

use serde_json::{Value, json};
use sojourn_view::WORK;

use crate::support::*;

fn chain(fields: Value, ask: Value) -> Value {
    json!({ "model": with(fields, "kind", "chain".into()), "ask": ask })
}

/// A walk on 0 to `most` that steps up at the rate `up`, and down at 1.
fn ladder(most: u32, up: f64) -> Value {
    let rules = json!([
        { "when": format!("n < {most}"), "rate": up, "set": { "n": "n + 1" } },
        { "when": "n > 0", "rate": 1, "set": { "n": "n - 1" } },
    ]);
    json!({ "variables": [{ "name": "n", "max": most }], "rules": rules, "rewards": { "jobs": { "value": "=n" } } })
}

#[test]
fn a_fault_is_refused_with_its_place() {
    let arrow = |to: &str, rate: f64| json!({ "states": ["up", "down"], "transitions": [{ "from": "up", "to": to, "rate": rate }] });
    let rule = |rule: Value| json!({ "variables": [{ "name": "n", "max": 3 }], "rules": [{ "when": "n < 3", "rate": 1, "set": { "n": "n+1" } }, rule] });
    for (fields, path, words) in [
        (arrow("dwon", 1.0), "model.transitions.0.to", r#"Did you mean "down"?"#),
        (arrow("down", -1.0), "model.transitions.0.rate", "cannot be negative"),
        (json!({ "time": "discrete", "matrix": [[1, 0], [0.5, 0.4]] }), "model.matrix.1", "sums to 0.9"),
        (json!({ "matrix": [[0.5, 0.5], [0.5, 0.5]] }), "model.matrix.0", r#"set "time" to "discrete""#),
        (json!({ "matrix": [[0, 1], [1]] }), "model.matrix.1", "length of 2"),
        (json!({ "states": ["a", "a"] }), "model.states.1", "names two states"),
        (with(arrow("down", 1.0), "rules", json!([])), "model.rules", "different ways"),
        (with(arrow("down", 1.0), "start", json!({ "up": 0.5 })), "model.start", "sum to 0.5"),
        (
            with(arrow("down", 1.0), "rewards", json!({ "x": { "on": "fail" } })),
            "model.rewards.x.on",
            "No transition has",
        ),
        (with(arrow("down", 1.0), "rewards", json!({ "p_reach": {} })), "model.rewards", "another name"),
        (rule(json!({ "rate": "=1 - n" })), "model.rules.1.rate", r#""n=2", the rate is -1"#),
        (rule(json!({ "rate": "=1/n" })), "model.rules.1.rate", r#""n=0", the rate is infinite"#),
        (rule(json!({ "rate": 1, "set": { "n": "n/2" } })), "model.rules.1.set.n", r#""n=1", this makes n 0.5"#),
        (rule(json!({ "rate": 1, "set": { "m": 0 } })), "model.rules.1.set.m", "not a variable"),
        (rule(json!({ "rate": "1/h" })), "model.rules.0.rate", "no unit"),
    ] {
        let scenario = chain(fields, json!({}));
        for report in [solved(&scenario), simulated(&scenario)] {
            let message = report["error"]["message"].as_str().unwrap_or_default();
            assert!(report["error"]["path"] == path && message.contains(words), "{report} for {scenario}");
        }
    }
    for ask in [
        json!({ "within": 1 }),
        json!({ "sweep": { "over": "load", "values": [1] } }),
        json!({ "transient": { "start": "n=9", "times": [1] } }),
    ] {
        assert_eq!(solved(&chain(ladder(3, 1.0), ask))["error"]["code"], "invalid");
    }
}

#[test]
fn a_passage_that_is_nearly_certain_in_length_keeps_its_deviation() {
    // A thousand steps, each held up with a probability of 1e-8: a negative binomial distribution.
    let rules = json!([{ "when": "n < 1000", "prob": 1.0 - 1e-8, "set": { "n": "n + 1" } }]);
    let report = solved(&chain(
        json!({ "time": "discrete", "variables": [{ "name": "n", "max": 1000 }], "rules": rules }),
        json!({}),
    ));
    assert_near(&report, "metrics.sd_passage", 1e-5_f64.sqrt(), 1e-6);
}

#[test]
fn a_rare_passage_is_right_until_doubles_cannot_hold_it() {
    let to_top = |most: u32| solved(&chain(ladder(most, 0.1), json!({ "passage": { "to": format!("n == {most}") } })));
    // From k to k + 1 takes (10ᵏ⁺¹ − 1)·10/9.
    assert_near(&to_top(200), "metrics.mean_passage", 1e202 / 81.0, 1e-9);
    assert_eq!(to_top(400)["error"]["code"], "too-large");
}

#[test]
fn a_large_chain_that_has_settled_answers_at_any_time() {
    let report = solved(&chain(ladder(2000, 0.5), json!({ "transient": { "times": [1e12] } })));
    assert_near(&report, "transient.rewards.jobs.0", 1.0, 1e-9);
    assert_near(&report, "transient.accumulated.jobs.0", 1e12, 1e-9);
}

#[test]
fn a_median_of_just_the_chance_of_arriving_is_reached_only_without_loops() {
    let median = |stay: f64| {
        let go = (1.0 - stay) / 2.0;
        let fields = json!({ "time": "discrete", "matrix": [[stay, go, go], [0, 1, 0], [0, 0, 1]] });
        solved(&chain(fields, json!({ "passage": { "to": ["1"] }, "quantiles": [0.5] })))["passage"]["quantiles"][0]
            .clone()
    };
    assert_eq!([median(0.0), median(0.5)], [json!(1), json!("infinite")]);
}

#[test]
fn a_drawn_queue_gives_the_figures_of_the_built_in_one() {
    let (drawn, built_in) =
        (solved(&chain(ladder(30, 0.9), json!({}))), solved(&queue(0.9, json!({ "capacity": 30 }), json!({}))));
    assert_near(&drawn, "metrics.jobs", number(&built_in, "metrics.mean_in_system"), 1e-12);
}

#[test]
fn a_long_solution_reports_its_progress_in_slices() {
    let mut job = read(&typed(&typed(&example("two-queues"), "parameters.room_a", "150"), "parameters.room_b", "150"))
        .solve(false, WORK);
    let mut marks = vec![0.0];
    while let Ok(slice) = job.advance(200_000) {
        marks.push(slice.progress);
    }
    marks.dedup();
    assert!(marks.len() > 20 && marks.is_sorted(), "{marks:?}");
}

#[test]
fn names_stay_text_in_every_drawing() {
    let name = r#"a"] \end{x} $_&{customers}"#;
    let fields = json!({ "states": [name, "b"], "transitions": [{ "from": name, "to": "b", "rate": "=repair_rate" }] });
    let diagram =
        sojourn_core::diagram(&with(chain(fields, json!({})), "parameters", json!({ "repair_rate": 2 })).to_string())
            .unwrap();
    let (dot, tikz) = (diagram.to_dot(), diagram.to_tikz());
    assert!(dot.contains(r#"label="a\"] \\end{x} $_&amp;{customers}""#) && dot.contains("peripheries=2"), "{dot}");
    assert!(tikz.contains(r"\textbackslash{}end\{x\} \$\_\&") && tikz.contains(r"\mbox{repair\_rate}"), "{tikz}");
}

#[test]
fn a_diagram_takes_the_shape_of_its_variables_and_boxes_its_classes() {
    let views = |scenario: &Value| {
        serde_json::from_str::<Value>(&sojourn_core::diagram(&scenario.to_string()).unwrap().to_json()).unwrap()["views"].take()
    };
    let long = views(&chain(ladder(500, 0.5), json!({})));
    assert!(long[0]["type"] == "ladder" && long[0]["folds"][0]["edges"][0]["value"] == 0.5);
    let wide = views(&typed(&example("two-queues"), "parameters.room_a", "100"));
    let cells = wide[1]["nodes"].as_array().unwrap().iter().map(|cell| cell["probability"].as_f64().unwrap());
    assert!(wide[0]["type"] == "lattice" && wide[1]["type"] == "heatmap" && (cells.sum::<f64>() - 1.0).abs() < 1e-12);
    let split = views(&chain(json!({ "matrix": [[0, 1, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]] }), json!({})));
    assert_eq!([&split[0]["regions"][0]["nodes"], &split[0]["start"]], [&json!(["1", "2"]), &json!(["0"])]);
}

#[test]
fn a_reward_that_no_path_has_earned_gets_a_bound() {
    let model = json!({
        "kind": "chain",
        "variables": [{ "name": "n", "max": 20 }],
        "rules": [{ "when": "n < 20", "rate": 1, "set": { "n": "n + 1" } }, { "when": "n > 0", "rate": 3, "set": { "n": "n - 1" } }],
        "rewards": { "full": { "value": "=n == 20" } },
    });
    let run = simulated(&lasting(json!({ "model": model, "ask": { "transient": { "times": [5] } } }), 1e4));
    let widths = numbers_in(&run["half_widths"]["transient"]);
    let sums: Vec<_> = widths.iter().filter(|found| found.0.contains("accumulated")).collect();
    assert!(sums.len() == 1 && sums[0].1 > 0.0, "{run}");
}

#[test]
fn a_matrix_that_was_rounded_to_three_digits_is_mended() {
    let chances =
        json!({ "time": "discrete", "matrix": [[0.333, 0.333, 0.333], [0.167, 0.667, 0.167], [0.5, 0, 0.5]] });
    let rates = json!({ "matrix": [[-0.667, 0.333, 0.333], [0.167, -0.333, 0.167], [0.5, 0, -0.5]] });
    // By the balance equations of the mended rows.
    for (fields, first) in [(chances, 1.0 / (2.0 + 1.001 / 1.002)), (rates, 1.0 / (1.999 + 0.333 / 0.334))] {
        assert_near(&solved(&json!({ "model": with(fields, "kind", json!("chain")) })), "stationary.0", first, 1e-10);
    }
}
