//! The working: that it ends in the report's metrics, and that a student with a calculator can follow it.

use serde_json::{Value, json};
use sojourn_view::WORK;

use crate::calculator::Calculator;
use crate::reference::cases;
use crate::support::*;

fn worked(scenario: &Value) -> Option<Value> {
    serde_json::from_str(&read(&by_formula(scenario)).solve(true, WORK).finish().ok()?.to_json()).ok()
}

fn answered(scenario: &Value) -> Value {
    task(scenario, json!({ "type": "answer", "working": true })).unwrap()
}

fn entries<'a>(answer: &'a Value, heading: &str) -> Vec<&'a Value> {
    let sections = answer["working"]["sections"].as_array().unwrap().iter();
    sections
        .filter(|section| heading.is_empty() || section["heading"] == heading)
        .flat_map(|section| section["entries"].as_array().unwrap())
        .collect()
}

/// The gallery and the reference cases, without their sweeps and goals.
fn scenarios() -> Vec<(String, Value)> {
    let is_solved = |case: &Value| case["run"] == "solve" && case["expect"]["error.code"].is_null();
    let cases = cases("tests/reference")
        .into_iter()
        .filter(is_solved)
        .map(|case| (case["name"].to_string(), case["scenario"].clone()));
    let mut all: Vec<_> = examples().into_iter().chain(cases).collect();
    for ask in all.iter_mut().filter_map(|own| own.1.get_mut("ask")?.as_object_mut()) {
        ask.retain(|name, _| name != "sweep" && name != "goal");
    }
    all
}

#[test]
fn each_working_ends_in_the_report_and_its_sums_come_out() {
    let (mut faults, mut workings, mut reckoned) = (Vec::new(), 0, 0);
    for (name, scenario) in scenarios() {
        let Some(report) = worked(&scenario) else { continue };
        let steps = report["working"].as_array().unwrap();
        workings += 1;
        if steps.last().is_none_or(|last| last["path"].is_null()) {
            faults.push(format!("{name} ends in no figure: {:?}", steps.last().map(|last| &last["title"])));
        }
        for step in steps {
            let (result, text) = (&step["result"], step["text"].as_str().unwrap());
            let figure = step["path"].as_str().map_or(result, |path| at(&report, path));
            let is_near = |other: f64, tolerance: f64| {
                result.as_f64().is_some_and(|own| (own - other).abs() <= tolerance * own.abs() + 1e-290)
            };
            if figure != result && !figure.as_f64().is_some_and(|figure| is_near(figure, 1e-9)) {
                faults.push(format!("{name}: {text}, but the report has {figure}"));
            }
            let sides: Vec<&str> = text.split(['≈']).flat_map(|side| split_outside_brackets(side)).collect();
            let numbers = sides.iter().rev().nth(1).filter(|_| !text.contains('⇒'));
            if let Some(found) =
                numbers.and_then(|numbers| Calculator::default().value(numbers, None)).filter(|found| found.is_finite())
            {
                reckoned += 1;
                // A factorial beyond 170! is more than a calculator holds.
                if !(is_near(found, 2e-5) || found == 0.0 && text.contains('!') || result == "infinite") {
                    faults.push(format!("{name}: {text}, but a calculator gives {found}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(workings > 450 && reckoned > 2500, "{workings} workings, {reckoned} sums");
}

fn split_outside_brackets(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_cut = |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0 && letter == '='
    };
    text.split(is_cut).collect()
}

#[test]
fn every_method_states_its_assumptions_and_leads_to_the_figures_on_the_page() {
    let mut faults = Vec::new();
    for (name, scenario) in scenarios() {
        let answer = answered(&scenario);
        let (all, assumed) = (entries(&answer, ""), answer["working"]["sections"][0]["paragraphs"][0].to_string());
        if assumed.len() < 40
            || assumed.contains("those of the long run")
            || answer["working"].to_string().contains("{server")
        {
            faults.push(format!("{name}: {} assumes {assumed}", answer["report"]["method"]["name"]));
        }
        faults.extend(
            all.iter()
                .filter(|entry| entry["faulty"] == true)
                .map(|entry| format!("{name}: {} {}", entry["title"], entry["text"])),
        );
        let is_due = |figure: &&Value| {
            let is_own = figure["path"].as_str().unwrap().starts_with("figures.");
            figure["headline"] == true && figure["accuracy"] != "simulated" && !is_own && answer["stable"] == true
        };
        for figure in answer["figures"].as_array().unwrap().iter().filter(is_due) {
            let step = all.iter().find(|entry| entry["figure"]["path"] == figure["path"]);
            let is_cut = answer["working"]["sections"][1]["more"] != 0;
            if !step.map_or(is_cut, |step| step["figure"]["text"] == figure["text"]) {
                faults
                    .push(format!("{name}: {} has no step to {}", answer["report"]["method"]["name"], figure["path"]));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_support_line_is_worked_as_a_textbook_would() {
    let scenario = with(
        example("support-line"),
        "ask",
        json!({ "within": "20 s", "goal": { "vary": "model.servers", "until": "metrics.service_level", "at_least": 0.8 } }),
    );
    let document = read(&scenario);
    let text = document.explain(&document.solve(true, WORK).finish().unwrap(), WORK).finish().unwrap().to_text();
    for line in [
        "13 gives 79.6%, 14 gives 88.8%",
        "a = λ/μ = 0.055556/0.0055556 = 10",
        "1 − Ce^(−γt) = 1 − 0.17413 × e^(−0.022222 × 20) = 0.88835",
        "(λ + μ)·π₁ = λ·π₀ + 2μ·π₂",
    ] {
        assert!(text.contains(line), "{line} is not in\n{text}");
    }
}

#[test]
fn the_step_to_a_reward_has_the_rewards_name() {
    let report = worked(&example("redundant-pair")).unwrap();
    let step = report["working"].as_array().unwrap().iter().find(|step| step["path"] == "metrics.availability");
    assert_eq!(step.unwrap()["title"], "Availability");
}

#[test]
fn a_chain_of_ones_own_has_all_its_balance_equations() {
    let answer = answered(&example("redundant-pair"));
    let equations = entries(&answer, "Balance equations");
    let first = equations[0]["text"].as_str().unwrap();
    assert!(equations.len() == 3 && first.starts_with("2·λ·π_(both up) = μ·π_(one down) ⇒"), "{first}");
    for id in ["weather", "two-queues", "first-lecture", "fixed-packets", "byte-states", "two-flows", "phases"] {
        let count = entries(&answered(&example(id)), "Balance equations").len();
        assert!(count >= 3, "{id} has {count}");
    }
}

/// The formulas are typed into the calculator as they are printed, and set against the solver's distribution and mean.
#[test]
fn the_generating_functions_give_the_reports_law() {
    let gamma = json!({ "dist": "gamma", "shape": 2.5, "mean": 1 });
    let mixed = json!({ "dist": "hyperexponential", "probs": [0.75, 0.25], "rates": [2, 0.5] });
    let two_values = json!({ "dist": "discrete", "values": [0.5, 2], "probs": [0.8, 0.2] });
    let slotted = |arrivals: Value, length: Value, availability: f64| json!({ "model": { "kind": "slotted", "arrivals": arrivals, "length": length, "availability": availability } });
    let queues = [
        json!({ "service": fixed(1.0) }),
        json!({ "service": mixed }),
        json!({ "service": two_values }),
        json!({ "service": gamma, "discipline": "lifo-preemptive" }),
        json!({ "service": gamma, "first_service": fixed(3.0) }),
        json!({ "service": gamma, "vacation": exponential(2.0) }),
        json!({ "service": fixed(0.5), "batch": { "dist": "geometric", "mean": 2 } }),
        json!({ "service": fixed(1.0), "batch": { "dist": "poisson", "mean": 1 } }),
    ];
    let buffers = [
        slotted(json!({ "dist": "bernoulli", "p": 0.15 }), json!(4), 1.0),
        slotted(json!({ "dist": "binomial", "n": 3, "p": 0.05 }), json!({ "dist": "geometric", "mean": 2.5 }), 0.8),
        slotted(json!({ "dist": "pmf", "probs": [0.6, 0.3, 0.1] }), json!(1), 1.0),
    ];
    for scenario in queues.into_iter().map(|fields| queue(0.6, fields, json!({}))).chain(buffers) {
        let (answer, mut calculator) = (answered(&scenario), Calculator::default());
        let lines: Vec<&str> =
            entries(&answer, "Generating functions").iter().map(|entry| entry["text"].as_str().unwrap()).collect();
        lines.iter().for_each(|line| calculator.define(line));
        let value = |text: &str| calculator.value(text, None).unwrap_or_else(|| panic!("{text} by {lines:#?}"));
        let law = answer["report"]["in_system"].as_array().unwrap();
        let expected: f64 =
            law.iter().zip(0..).map(|(share, n)| share.as_f64().unwrap() * libm::exp2(-f64::from(n))).sum();
        let found = value(if scenario["model"]["kind"] == "queue" { "P(0.5)" } else { "X(0.5)" });
        assert!((found / expected - 1.0).abs() < 1e-4, "{found} for {expected} by {lines:#?}");
        if lines.iter().any(|line| line.starts_with("W(s)")) {
            assert_near(&answer, "report.metrics.mean_wait", value("(W(0.002) − W(0.004))/0.002"), 0.03);
        }
    }
}

#[test]
fn the_latex_has_only_signs_that_pdflatex_knows() {
    for (name, scenario) in examples() {
        let Ok(answer) = task(&scenario, json!({ "type": "answer", "working": true })) else { continue };
        let latex = answer["working"]["latex"].as_str().unwrap_or_default();
        assert_eq!(latex.chars().find(|sign| *sign > 'ž' && !"–‘’“”…".contains(*sign)), None, "{name}");
    }
}

#[test]
fn a_users_names_stay_text_in_the_latex() {
    let name = r"\input{x}$_%";
    let arrows = [(name, "b"), ("b", name)].map(|(from, to)| json!({ "from": from, "to": to, "rate": "=rate_1" }));
    let scenario = json!({ "title": name, "parameters": { "rate_1": 2 }, "model": { "kind": "chain", "states": [name, "b"], "transitions": arrows } });
    let answer = answered(&scenario);
    let latex = answer["working"]["latex"].as_str().unwrap();
    assert!(!latex.contains(r"\input") && latex.contains(r"\text{\textbackslash{}input\{x\}\$\_\%}"), "{latex}");
}

#[test]
fn a_guess_is_read_in_the_figures_own_unit() {
    let guess = |figure: &str, text: &str, unit: &str| {
        task(&example("support-line"), json!({ "type": "guess", "figure": figure, "text": text, "unit": unit }))
            .map(|guess| number(&guess, "value"))
    };
    assert_eq!(
        [guess("metrics.mean_wait", "1,5", "s"), guess("metrics.mean_wait", "2 min", "s")],
        [Ok(1.5), Ok(120.0)]
    );
    assert_eq!(guess("metrics.service_level", "50", "%"), Ok(0.5));
    for (figure, text, unit) in
        [("metrics.mean_wait", "5/h", "s"), ("metrics.mean_wait", "=1", "s"), ("metrics.p_wait", "120", "%")]
    {
        assert!(guess(figure, text, unit).is_err(), "{text}");
    }
}
