//! The cases in `tests/reference`, whose metrics were worked out apart from Sojourn.

use serde_json::{Value, json};

use crate::support::*;

pub(crate) fn cases(folder: &str) -> Vec<Value> {
    let files = std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files: std::collections::BTreeSet<_> =
        files.filter(|file| file.extension().is_some_and(|extension| extension == "json")).collect();
    files.iter().flat_map(|file| serde_json::from_slice::<Vec<Value>>(&std::fs::read(file).unwrap()).unwrap()).collect()
}

fn misses(case: &Value, report: &Value, slack: f64, counts: impl Fn(&str, &Value) -> bool) -> Vec<String> {
    let tolerance = case["tolerance"].as_f64().unwrap_or(1e-9) + slack;
    let expected = case["expect"].as_object().unwrap().iter().filter(|(path, want)| counts(path, want));
    let missed = expected.filter(|(path, want)| match (want.as_f64(), at(report, path).as_f64()) {
        (Some(want), Some(found)) => {
            let half_width = at(report, &format!("half_widths.{path}")).as_f64().unwrap_or(0.0);
            let allowed = if want == 0.0 { 1e-12 } else { tolerance * want.abs() } + 3.0 * half_width;
            let widest = case["precision"].as_f64().unwrap_or(if want.abs() >= 1e-3 { 0.5 } else { f64::INFINITY });
            (found - want).abs() > allowed || half_width > widest * want.abs() && want != 0.0
        }
        _ if want.is_object() => !obeys(at(report, path), want),
        _ => at(report, path) != *want,
    });
    missed.map(|(path, want)| format!("{}: {path} is {}, expected {want}", case["name"], at(report, path))).collect()
}

/// A rule is `one_of` some values, a range `from` and `to`, or words that it `matches`: any of them, or after `^(?!` none.
fn obeys(found: &Value, rule: &Value) -> bool {
    if let Some(pattern) = rule["matches"].as_str() {
        let words = pattern.trim_start_matches(|mark: char| !mark.is_alphabetic()).trim_end_matches(')');
        return words.split('|').any(|word| found.to_string().contains(word)) != pattern.starts_with("^(?!");
    }
    match rule["one_of"].as_array() {
        Some(choices) => choices.contains(found),
        None => found.as_f64().is_some_and(|found| (number(rule, "from")..=number(rule, "to")).contains(&found)),
    }
}

#[test]
fn every_case_gives_its_figures() {
    let cases = cases("tests/reference");
    assert!(cases.len() >= 240);
    assert_all_met(&cases);
}

#[test]
#[ignore = "slow"]
fn the_large_cases_give_their_figures() {
    assert_all_met(&cases("tests/reference/large"));
}

fn assert_all_met(cases: &[Value]) {
    let run =
        |case: &Value| if case["run"] == "solve" { best(&case["scenario"]) } else { simulated(&case["scenario"]) };
    let missed = in_parallel(cases.len(), |turn| misses(&cases[turn], &run(&cases[turn]), 0.0, |_, _| true)).concat();
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn the_simulator_confirms_a_sample_of_the_cases() {
    simulate_every(8);
}

#[test]
#[ignore = "slow"]
fn the_simulator_confirms_means_tails_quantiles_and_transients() {
    simulate_every(1);
}

fn simulate_every(step: usize) {
    /// Covers what the warm-up leaves behind.
    const SLACK: f64 = 0.005;
    let is_simulable = |case: &&Value| {
        case["run"] == "solve" && case["simulate"] != false && case["scenario"]["ask"]["goal"].is_null()
    };
    // Rarer events than these are beyond a short run.
    let is_measurable = |path: &str, want: &Value, has_rules: bool| {
        let is_formula = ["approximations.", "assignment.", "max_throughput", "equivalent.", "drift", "equilibria"]
            .iter()
            .any(|start| path.starts_with(start));
        // A simulation of rules meets its states one by one, and so has no list of them.
        let is_unsampled = ["structure", "passage.mean_from", "law.pdf", "law.hazard", "stream.dispersion"]
            .iter()
            .any(|start| path.starts_with(start));
        let is_by_state =
            ["stationary", "transient.law", "passage.time_in"].iter().any(|start| path.starts_with(start));
        !(is_formula || is_unsampled || is_by_state && has_rules)
            && want.as_f64().is_some_and(|want| want >= if path.contains("metrics.") { 1e-3 } else { 1e-2 })
    };
    let missed: Vec<String> = (cases("tests/reference").iter().filter(is_simulable).step_by(step))
        .flat_map(|case| {
            let report =
                simulated(&with(case["scenario"].clone(), "simulation", json!({ "seed": 1, "customers": 1e6 })));
            misses(case, &report, SLACK, |path, want| {
                is_measurable(path, want, !case["scenario"]["model"]["rules"].is_null())
                    && case["beyond_a_run"][path].is_null()
            })
        })
        .collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn the_classic_formulas_meet_their_tables() {
    // From the cases "erlang-c-200-calls-14-agents" and "trunks-with-no-waiting-room".
    assert!((sojourn_core::erlang_c(10.0, 14) / 0.174_131_933_595 - 1.0).abs() < 1e-11);
    assert!((sojourn_core::erlang_b(10.0, 18) / 0.007_142_438_157_899_777 - 1.0).abs() < 1e-13);
    // C(4, 2)·a² over the sum of C(4, k)·aᵏ up to k = 2, at a = 1/2.
    assert!((sojourn_core::engset(0.5, 2, 5) - 1.5 / 4.5).abs() < 1e-15);
    assert_eq!(
        [sojourn_core::erlang_b(0.0, 3), sojourn_core::erlang_b(5.0, 0), sojourn_core::engset(1.0, 4, 4)],
        [0.0, 1.0, 0.0]
    );
}
