//! Chains of the user's own.

use serde_json::{Value, json};

use crate::support::*;

/// The model's word for its time, the field of an arrow's weight, and weights of which six sum to at most 1.
fn clock(dice: &mut Dice) -> (&'static str, &'static str, [f64; 3]) {
    dice.pick(&[("continuous", "rate", [0.3, 1.0, 2.5]), ("discrete", "prob", [0.05, 0.1, 0.16])])
}

/// A ring with chords and loops. Some have a state that is never left, or two.
pub(crate) fn drawn(dice: &mut Dice) -> Value {
    let ((time, weight, weights), count, traps) = (clock(dice), dice.pick(&[3, 4, 6]), dice.pick(&[0, 0, 0, 1, 2]));
    let states: Vec<String> = ('a'..).take(count).map(String::from).collect();
    let mut arrows = Vec::new();
    for from in 0..count - traps {
        for to in 0..count {
            if to == (from + 1) % count || dice.pick(&[true, false, false]) {
                let label = if arrows.is_empty() || dice.pick(&[true, false]) { "paid" } else { "free" };
                arrows.push(
                    json!({ "from": states[from], "to": states[to], weight: dice.pick(&weights), "label": label }),
                );
            }
        }
    }
    let values: Vec<f64> = (0..count).map(|_| dice.pick(&[0.0, 1.0, 4.5])).collect();
    let rewards =
        json!({ "rent": { "value": values }, "first": { "when": ["a"] }, "tolls": { "on": "paid", "value": 2 } });
    let start = dice.pick(&[json!("a"), json!("b"), json!({ "a": 0.3, "b": 0.7 })]);
    let model = json!({ "kind": "chain", "time": time, "states": states, "transitions": arrows, "rewards": rewards, "start": start });
    let ask = dice.pick(&[json!({}), json!({ "passage": { "to": [states[count - 1]] } })]);
    json!({ "model": model, "ask": ask })
}

/// Two counts, which rise, fall, trade and are reset.
pub(crate) fn ruled(dice: &mut Dice) -> Value {
    let ((time, weight, weights), most) = (clock(dice), dice.pick(&[1, 3, 5]));
    let moves = [
        (format!("a < {most}"), json!({ "a": "a + 1" })),
        ("a > 0 && b < 2".into(), json!({ "a": "a - 1", "b": "b + 1" })),
        ("b > -1".into(), json!({ "b": "b - 1" })),
        ("a > 0".into(), json!({ "a": dice.pick(&["0", "floor(a/2)", "a - 1"]) })),
    ];
    let rule = |(when, set): (String, Value)| {
        let size = dice.pick(&weights);
        let size = dice.pick(&[json!(size), json!(format!("={size}/(1 + a)"))]);
        json!({ "when": when, weight: size, "set": set, "label": if set["a"].is_null() { "done" } else { "other" } })
    };
    let model = json!({
        "kind": "chain", "time": time, "rules": moves.map(rule), "start": { "a": dice.pick(&[0, 1]), "b": 0 },
        "variables": [{ "name": "a", "max": most }, { "name": "b", "min": -1, "max": 2 }],
        "rewards": { "jobs": { "value": "=a + b + 1" }, "out": { "on": "done" }, "delay": { "formula": "jobs/out" } },
    });
    json!({ "model": model, "ask": dice.pick(&[json!({}), json!({ "passage": { "to": "b == 1" } })]) })
}
