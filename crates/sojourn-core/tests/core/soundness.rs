//! What holds of any report, solved or simulated, at any setting.

use serde_json::Value;

use crate::support::*;

const SIGNED: [&str; 8] =
    [".error", "drift", "skewness", "kurtosis", "lag1", "autocorrelation", "working.", "figures."];
const SHARES: [&str; 12] = [
    ".p_",
    "utilization",
    "service_level",
    "efficiency",
    "exceeds.",
    ".cdf.",
    ".pmf.",
    ".in_system.",
    ".stationary.",
    ".marginals.",
    ".backlog.",
    ".transient.law.",
];
/// Rounding, and the error of an inversion.
const SLACK: f64 = 1e-8;

pub(crate) fn is_share(path: &str) -> bool {
    SHARES.iter().any(|part| format!(".{path}").contains(part))
}

fn list(value: &Value) -> Vec<f64> {
    value.as_array().into_iter().flatten().filter_map(figure_of).collect()
}

/// The whole, and each class, station and interval in it.
pub(crate) fn scopes(report: &Value) -> Vec<&Value> {
    let parts = ["classes", "stations", "intervals"].into_iter().filter_map(|name| report[name].as_array()).flatten();
    [report].into_iter().chain(parts.flat_map(scopes)).collect()
}

/// The first thing in a report that cannot be so.
pub(crate) fn flaw(scenario: &Value, report: &Value) -> Option<String> {
    let text = report.to_string();
    if [":null", ",null", "[null"].iter().any(|hole| text.contains(hole)) {
        return Some("a figure is null".into());
    }
    let has_rewards = scenario["model"]["rewards"].is_object();
    for (path, value) in numbers_in(report) {
        let is_width = path.starts_with("half_widths");
        let may_be_negative =
            !is_width && (has_rewards && !is_share(&path) || SIGNED.iter().any(|part| path.contains(part)));
        if value < 0.0 && !may_be_negative
            || value > 1.0 && is_share(&path) && !is_width && !path.starts_with("working")
        {
            return Some(format!("{path} is {value}"));
        }
    }
    let rises = |name: &str| list(&scenario["ask"][name]).len() > 1 && list(&scenario["ask"][name]).is_sorted();
    for scope in scopes(report) {
        for (name, asked) in ["wait", "sojourn", "passage", "law", "residual"]
            .map(|name| (name, "times"))
            .into_iter()
            .chain([("number", "more_than")])
        {
            let (tail, quantiles) = (list(&scope[name]["exceeds"]), list(&scope[name]["quantiles"]));
            if rises(asked) && !tail.is_sorted_by(|a, b| *b <= a * (1.0 + SLACK)) {
                return Some(format!("the tail of {name} rises: {tail:?}"));
            }
            if rises("quantiles") && !quantiles.is_sorted_by(|a, b| *a <= b * (1.0 + SLACK)) {
                return Some(format!("the quantiles of {name} fall: {quantiles:?}"));
            }
        }
    }
    let rows =
        ["transient.in_system", "transient.law"].into_iter().filter_map(|path| at(report, path).as_array()).flatten();
    let marginals = report["marginals"].as_object().into_iter().flat_map(|laws| laws.values());
    let laws = ["in_system", "stationary", "backlog", "wait.pmf", "sojourn.pmf"].map(|path| at(report, path));
    let is_cut = warns(report, "is cut") || report["stable"] == false;
    let sums = laws
        .into_iter()
        .chain(rows)
        .chain(marginals)
        .filter(|law| law.is_array())
        .map(|law| list(law).iter().sum::<f64>());
    sums.into_iter()
        .find(|sum| *sum > 1.0 + SLACK || *sum < 1.0 - SLACK && !is_cut)
        .map(|sum| format!("a law sums to {sum}"))
}

#[test]
fn each_kind_of_flaw_is_seen() {
    use serde_json::json;
    let scenario = queue(0.5, json!({}), json!({ "times": [1, 2], "quantiles": [0.6, 0.9] }));
    let report = solved(&scenario);
    assert_eq!(flaw(&scenario, &report), None);
    for (path, value) in [
        ("/metrics/mean_wait", json!(null)),
        ("/metrics/mean_wait", json!(-1e-300)),
        ("/metrics/p_wait", json!(1.000_000_1)),
        ("/wait/exceeds/1", json!(0.4)),
        ("/wait/quantiles/1", json!(0)),
        ("/in_system/3", json!(0)),
    ] {
        let mut spoilt = report.clone();
        *spoilt.pointer_mut(path).unwrap() = value;
        assert!(flaw(&scenario, &spoilt).is_some(), "{path}");
    }
}
