//! Any text typed into the page: in a box, as Kendall's notation, and as a pasted matrix.

#![no_main]

use serde_json::json;
use sojourn_fuzz::{queue, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let chain = json!({ "model": { "kind": "chain", "matrix": [[0, 1], [1, 0]] } }).to_string();
    for (scenario, edit) in [
        (queue("1 s", true), json!({ "type": "type", "path": "model.arrivals.rate", "text": text })),
        (queue("0.5", false), json!({ "type": "notation", "text": text })),
        (chain, json!({ "type": "chain", "action": "paste", "text": text })),
    ] {
        let edited = read(&scenario).expect("these are valid").edit(&edit.to_string());
        drop(edited.ok().and_then(|text| read(&text)).map(|document| document.describe()));
    }
});
