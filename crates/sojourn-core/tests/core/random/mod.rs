//! Random scenarios of every kind. Each has a number, which always gives the same one.

pub(crate) mod approximable;
pub(crate) mod chains;
pub(crate) mod channels;
pub(crate) mod flows;
pub(crate) mod laws;
mod mutations;
pub(crate) mod networks;
pub(crate) mod operations;
pub(crate) mod queues;

use serde_json::{Value, json};

use crate::support::*;

/// Makes models that have an exact solver, and whether every one of them has.
type Family = (fn(&mut Dice) -> Value, bool);

const FAMILIES: [Family; 16] = [
    (queues::solvable, false),
    (queues::solvable, false),
    (queues::solvable, false),
    (queues::slotted, false),
    (flows::solvable, true),
    (flows::solvable, true),
    (flows::solvable, true),
    (operations::solvable, true),
    (operations::solvable, true),
    (networks::product_form, false),
    (networks::line, true),
    (channels::trunk_group, true),
    (channels::channel, true),
    (chains::drawn, true),
    (chains::ruled, true),
    (laws::process, false),
];

/// Far more than any of these takes, unless a mutation has made its chain huge.
const STEPS: u64 = 300_000_000;

pub(crate) fn dice(number: usize) -> Dice {
    let spread = (number as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    Dice((spread ^ spread >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9))
}

pub(crate) fn solved_soon(scenario: &Value) -> Value {
    let document = sojourn_view::Document::read(&by_formula(scenario).to_string(), &[]);
    parsed(document.and_then(|document| document.solve(false, STEPS).finish()))
}

/// Every question that the kind takes. Lists rise, and no time is one that a fixed distribution could hit.
fn questions(dice: &mut Dice, model: &Value) -> Value {
    let (times, quantiles) = (json!([0.517, 2.313]), json!([0.413, 0.837]));
    match model["kind"].as_str().unwrap() {
        "queue" => json!({
            "times": times, "quantiles": quantiles, "within": 0.517, "more_than": [1, 3],
            "transient": { "start": dice.pick(&[0, 1]), "times": times },
        }),
        "slotted" => json!({
            "times": [1, 3], "quantiles": quantiles, "within": 1, "more_than": [1, 3],
            "transient": { "start": dice.pick(&[0, 2]), "times": [1, 4] },
        }),
        "network" => json!({ "times": times, "quantiles": quantiles }),
        "chain" => {
            let times = if model["time"] == "discrete" { json!([1, 4]) } else { times };
            json!({ "times": times, "quantiles": quantiles, "transient": { "times": times } })
        }
        "process" => json!({ "times": times, "quantiles": quantiles, "lags": [1, 3], "windows": times, "holding": 2 }),
        _ => json!({}),
    }
}

/// The scenario with each further question that the solvers answer exactly, and its report.
pub(crate) fn questioned(dice: &mut Dice, mut scenario: Value) -> (Value, Value) {
    let mut report = solved_soon(&scenario);
    if report["error"].is_null() {
        for (name, question) in questions(dice, &scenario["model"]).as_object().unwrap() {
            let mut wider = scenario.clone();
            wider["ask"][name] = question.clone();
            let answer = solved_soon(&wider);
            // A transient is slow to simulate, so only some have one.
            let is_wanted = name != "transient" || dice.pick(&[true, false, false]);
            if is_wanted && answer["method"]["accuracy"] == report["method"]["accuracy"] {
                (scenario, report) = (wider, answer);
            }
        }
    }
    (scenario, report)
}

/// A scenario that some solver answers, with its report. About half have fields grafted on at random, which a
/// solver must heed or decline.
pub(crate) fn answered(number: usize) -> (Value, Value) {
    let ((make, is_always_exact), mut dice) = (FAMILIES[number % FAMILIES.len()], dice(number));
    let wants_mutation = dice.pick(&[true, false]);
    for attempt in 0..100 {
        let (mut scenario, has_mutation) = (make(&mut dice), wants_mutation && attempt < 40);
        for _ in 0..if has_mutation { dice.pick(&[1, 1, 2]) } else { 0 } {
            mutations::mutation(&mut dice, &mut scenario["model"]);
        }
        let (scenario, report) = questioned(&mut dice, scenario);
        let is_exact = report["method"]["accuracy"] == "exact";
        if is_exact || report["method"]["exact"].is_array() && has_mutation {
            return (scenario, report);
        }
        let is_declined = !is_always_exact && report["error"]["code"] == "needs-simulation";
        assert!(has_mutation || is_declined, "Scenario {number} has no exact answer: {scenario}\n{report}");
    }
    panic!("The solvers decline all that family {} makes.", number % FAMILIES.len())
}

/// With any parts at all, so that most can only be simulated.
pub(crate) fn anything(number: usize) -> Value {
    let mut dice = dice(number);
    match number % 8 {
        0 => flows::anything(&mut dice, &[1.0]),
        1 => networks::anything(&mut dice, &[0.5, 0.8]),
        2 => operations::anything(&mut dice),
        _ => {
            let mut scenario = dice.pick(&FAMILIES).0(&mut dice);
            (0..dice.below(3)).for_each(|_| mutations::mutation(&mut dice, &mut scenario["model"]));
            scenario
        }
    }
}
