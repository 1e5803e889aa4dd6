//! What the targets do with a scenario. A panic, an overflow, a hang or a figure that is null is a finding.

use serde_json::{Value, json};
use sojourn_view::Document;

/// Enough to get into each solver, and few enough for hundreds of tries a second.
const STEPS: u64 = 30_000;

pub fn read(text: &str) -> Option<Document> {
    let short = [("simulation.customers".into(), "20".into())];
    Document::read(text, &short).ok()
}

pub fn ask_everything(text: &str) {
    let Some(document) = read(text) else { return };
    for report in [document.solve(true, STEPS), document.simulate(STEPS)].into_iter().flat_map(|job| job.finish()) {
        assert_whole(&report.to_json());
        drop(document.tables(&report));
    }
    if let Ok(diagram) = document.diagram(None, STEPS).and_then(|job| job.finish()) {
        assert_whole(&diagram.to_json());
        drop((diagram.to_dot(), diagram.to_tikz()));
    }
    drop(document.describe());
}

fn assert_whole(text: &str) {
    fn has_null(value: &Value) -> bool {
        match value {
            Value::Array(entries) => entries.iter().any(has_null),
            Value::Object(members) => members.values().any(has_null),
            _ => value.is_null(),
        }
    }
    assert!(!has_null(&serde_json::from_str(text).expect("a report is JSON")), "{text:.2000}");
}

/// A queue with this mean work, which may use two parameters.
pub fn queue(mean: &str, has_units: bool) -> String {
    let (rate, time) = if has_units { (json!("1/s"), json!("2 ms")) } else { (json!(1), json!(2)) };
    let (arrivals, service) =
        (json!({ "dist": "exponential", "rate": rate }), json!({ "dist": "exponential", "mean": mean }));
    json!({ "parameters": { "n": 3, "t": time }, "model": { "kind": "queue", "arrivals": arrivals, "service": service, "capacity": 3 } }).to_string()
}
