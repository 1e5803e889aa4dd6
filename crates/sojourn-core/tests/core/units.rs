//! A change of the unit of time changes the times and the rates of a report by that factor, and nothing else.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::random::{answered, anything, solved_soon};
use crate::soundness::is_share;
use crate::support::*;

const TIMES: [&str; 27] = [
    "mean",
    "shift",
    "min",
    "max",
    "scale",
    "values",
    "samples",
    "gaps",
    "mean_on",
    "mean_off",
    "within",
    "times",
    "time",
    "step",
    "after",
    "period",
    "quantum",
    "propagation",
    "slot",
    "success_time",
    "collision_time",
    "packet_time",
    "backoff",
    "max_delay",
    "windows",
    "holding",
    "latency",
];
const RATES: [&str; 9] = ["rate", "rates", "on_rate", "generator", "d0", "d1", "d", "attempt_rate", "arrival_rate"];
/// Their fields are counts, whatever their names.
const COUNTED: [&str; 5] = ["batch", "length", "red", "variables", "rewards"];

fn rescaled(value: &Value, name: &str, factor: f64) -> Value {
    let power = f64::from(TIMES.contains(&name)) - f64::from(RATES.contains(&name));
    let factor_here = libm::pow(factor, power);
    match value {
        Value::Object(_) if COUNTED.contains(&name) => value.clone(),
        Value::Object(bucket) if bucket.get("cost").is_some_and(|cost| cost == "work") => {
            with(value.clone(), "depth", (number(value, "depth") * factor).into())
        }
        Value::Object(fields) => {
            fields.iter().map(|(name, field)| (name.clone(), rescaled(field, name, factor))).collect()
        }
        Value::Array(entries) => entries.iter().map(|entry| rescaled(entry, name, factor)).collect(),
        Value::Number(size) if power != 0.0 => (size.as_f64().unwrap() * factor_here).into(),
        Value::String(formula) if formula.starts_with('=') && power != 0.0 => {
            format!("{formula}*{factor_here:e}").into()
        }
        _ => value.clone(),
    }
}

fn has_a_clock(model: &Value) -> bool {
    let is_count = ["poisson", "geometric", "binomial", "pmf"].iter().any(|dist| model["law"]["dist"] == *dist);
    !(model["kind"] == "slotted" || model["time"] == "discrete" || is_count)
}

/// The power of the factor by which each metric changed, or the first that changed by none.
fn powers(before: &Value, after: &Value, factor: f64) -> Result<Vec<(String, i32)>, String> {
    if [before, after]
        .map(|report| [&report["method"]["name"], &report["stable"], &report["error"]["code"]])
        .windows(2)
        .any(|pair| pair[0] != pair[1])
    {
        return Err(format!("{} {} became {} {}", before["method"], before["error"], after["method"], after["error"]));
    }
    let mut found = Vec::new();
    for (path, old) in numbers_in(before).into_iter().filter(|figure| !figure.0.starts_with("method")) {
        let new = figure_of(at(after, &path)).unwrap_or(0.0);
        // What rounding leaves of 0 has no unit.
        if old.abs() < 1e-8 || old == f64::INFINITY && new == old {
            continue;
        }
        let power = (libm::log((new / old).abs()) / libm::log(factor)).round();
        let is_scaled = (new / libm::pow(factor, power) - old).abs() <= 1e-7 * old.abs() + 1e-12;
        if !is_scaled || is_share(&path) && power != 0.0 {
            return Err(format!("{path} went from {old} to {new}"));
        }
        let name = if path.contains("moments") { path } else { path.replace(char::is_numeric, "") };
        found.push((name, power as i32));
    }
    Ok(found)
}

fn hold(count: usize) {
    let found = in_parallel(count, |number| {
        let (exact, report) = answered(number);
        // A power of two rounds nothing, so a run meets the very same events.
        let (run, factor) = (lasting(anything(number), 2000.0), [1e-9, 60.0, 86_400e3][number % 3]);
        let pairs = [
            has_a_clock(&exact["model"])
                .then(|| (powers(&report, &solved_soon(&rescaled(&exact, "", factor)), factor), exact)),
            has_a_clock(&run["model"])
                .then(|| (powers(&simulated(&run), &simulated(&rescaled(&run, "", 1024.0)), 1024.0), run)),
        ];
        pairs.into_iter().flatten().collect::<Vec<_>>()
    });
    let (mut known, mut faults, mut figures) = (BTreeMap::new(), Vec::new(), 0);
    for (outcome, scenario) in found.into_iter().flatten() {
        figures += outcome.as_ref().map_or(0, Vec::len);
        let key = |name: &str| format!("{} {} {name}", scenario["model"]["kind"], scenario["model"]["rules"].is_null());
        let differs = |(name, power): &(String, i32)| *known.entry(key(name)).or_insert(*power) != *power;
        let fault = outcome.map_or_else(Some, |powers| {
            powers.into_iter().find(differs).map(|odd| format!("{odd:?} has another unit elsewhere"))
        });
        faults.extend(fault.map(|fault| format!("{fault} in {scenario}")));
    }
    println!("{figures} figures of {} sorts", known.len());
    assert_no_faults(faults);
    let queue = |name: &str| known[&format!("\"queue\" true metrics.{name}")];
    assert_eq!(json!([queue("mean_wait"), queue("throughput"), queue("mean_in_system")]), json!([1, -1, 0]));
}

#[test]
fn a_change_of_unit_changes_nothing_else() {
    hold(400);
}

#[test]
#[ignore = "slow"]
fn a_change_of_unit_changes_nothing_else_in_many_more() {
    hold(5000);
}
