use serde_json::json;
use sojourn_core::unstable::{Document, WORK};

use crate::support::*;

fn document() -> Document {
    let ask = json!({
        "quantiles": [0.9],
        "transient": { "times": [5] },
        "sweep": { "over": "load", "values": [0.3, 0.6] },
        "goal": { "vary": "model.servers", "until": "metrics.p_wait", "at_most": 0.3 },
    });
    Document::read(&with(queue(3.0, json!({}), ask), "simulation", json!({ "customers": 2e4 })).to_string(), &[])
        .unwrap()
}

#[test]
fn slicing_changes_no_result_and_progress_never_falls() {
    for start in [|| document().solve(false, WORK), || document().simulate(WORK)] {
        let (mut job, mut marks) = (start(), Vec::new());
        let sliced = loop {
            let slice = job.advance(77).unwrap();
            marks.push(slice.progress);
            if let Some(report) = slice.result {
                break report;
            }
        };
        assert_eq!(sliced.to_json(), start().finish().unwrap().to_json());
        assert!(marks.len() > 20 && marks.is_sorted());
        marks.dedup();
        assert!(marks.len() >= 5, "{marks:?}");
    }
}

#[test]
fn one_budget_covers_goal_and_sweep_together() {
    // The largest of the runs takes about 130,000 steps.
    assert_eq!(document().simulate(200_000).finish().unwrap_err().code(), sojourn_core::ErrorCode::TooLarge);
}
