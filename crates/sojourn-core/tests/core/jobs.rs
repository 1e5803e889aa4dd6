use serde_json::{Value, json};
use sojourn_core::Report;
use sojourn_view::{Document, HelpRequest, Job, WORK};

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

/// Plays the driver of three cores on one, and gives the outcome with the number of helpers that found something.
fn shared(start: &dyn Fn() -> Job<Report>) -> (Value, usize) {
    let (mut job, mut findings) = (start(), Vec::new());
    let turns = |place: usize| Box::new((place..).step_by(3));
    let help = |round, place| {
        let mut helper = start();
        helper.help(round, turns(place));
        while helper.advance(u64::MAX).ok()?.result.is_none() {
            if let HelpRequest::Leave(found) = helper.wish() {
                return Some(found).filter(|found| !found.is_empty());
            }
        }
        None
    };
    let mut delivered = 0;
    loop {
        if let Some(outcome) = job.advance(u64::MAX).map(|slice| slice.result).transpose() {
            return (parsed(outcome), findings.len());
        }
        match job.wish() {
            HelpRequest::Help(round) => {
                findings.extend([1, 2].into_iter().filter_map(|place| help(round, place)));
                job.lead(turns(0));
            }
            HelpRequest::Findings => findings[std::mem::replace(&mut delivered, findings.len())..]
                .iter()
                .for_each(|found| job.deliver(found)),
            _ => {}
        }
    }
}

#[test]
fn helpers_change_neither_a_report_nor_a_refusal() {
    let sweep = json!({ "over": "load", "from": 0.3, "to": 1.2, "points": 12, "family": { "over": "model.capacity", "values": [3, "infinite"] } });
    let ask = json!({ "quantiles": [0.9], "within": 0.5, "figures": { "cost": "=2*metrics.mean_wait" } });
    let swept = with(ask.clone(), "sweep", sweep);
    let day = json!({ "schedule": { "step": 20, "arrival_factors": [1, 2, 0.5], "servers": [2, 2, 1] } });
    for (scenario, budget) in [
        (lasting(queue(0.5, json!({}), swept.clone()), 5e4), WORK),
        (
            lasting(with(flows(&[(0.2, 1.0), (0.3, 2.0)], json!({ "discipline": "wfq" })), "ask", swept.clone()), 3e4),
            WORK,
        ),
        (lasting(queue(0.5, json!({}), swept), 1e5), 4_000_000),
        (lasting(queue(1.0, day, ask), 1e6), WORK),
    ] {
        let start = || read(&scenario).simulate(budget);
        let (outcome, helpers) = shared(&start);
        assert_eq!(outcome, parsed(start().finish()));
        assert_eq!(outcome["error"].is_null(), budget == WORK);
        assert!(helpers >= 2 || budget < WORK, "{scenario}");
    }
}
