//! Any text as an expression, in a field and as a figure of the user's own.

#![no_main]

use serde_json::{Value, json};
use sojourn_fuzz::{ask_everything, queue, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formula = format!("={text}");
    drop(read(&queue(&formula, true)));
    let mut scenario: Value = serde_json::from_str(&queue("0.5", false)).expect("it was written as JSON");
    scenario["ask"] = json!({ "figures": { "own": formula, "twice": "=2*figures.own" } });
    ask_everything(&scenario.to_string());
});
