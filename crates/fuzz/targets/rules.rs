//! Any lines as a rule's condition, rate and new value, a reward, and the goal of a passage.

#![no_main]

use serde_json::json;
use sojourn_fuzz::ask_everything;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let line = |index: usize, usual: &'static str| text.lines().nth(index).unwrap_or(usual);
    let rules = json!([
        { "when": line(0, "a < 4"), "rate": format!("={}", line(1, "1")), "set": { "a": line(2, "a + 1") }, "label": "up" },
        { "when": "a > 0 && b < 2", "rate": 2, "set": { "a": "a - 1", "b": "b + 1" } },
        { "when": "b > -2", "rate": 1, "set": { "b": "b - 1" } },
    ]);
    let model = json!({
        "kind": "chain", "variables": [{ "name": "a", "max": 4 }, { "name": "b", "min": -2, "max": 2 }], "rules": rules,
        "rewards": { "earned": { "value": format!("={}", line(3, "a")) }, "ups": { "on": "up" } },
    });
    let ask = json!({ "passage": { "to": line(4, "b == 2") } });
    ask_everything(&json!({ "parameters": { "n": 3 }, "model": model, "ask": ask }).to_string());
});
