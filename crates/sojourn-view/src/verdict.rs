//! Whether an independent simulation confirms what a formula gave.

use serde_json::{Value, json};
#[cfg(test)]
use sojourn_core::ask::{Approach, Detail, Evaluator};
use sojourn_model::kinds::process::metrics::{AUTOCORRELATION, KURTOSIS, LAG1, SKEWNESS};
use sojourn_model::report::{Accuracy, Concern, Estimate, Solution};
use sojourn_model::scenario::Scenario;

use crate::captions::{caption, in_sentence};

pub(super) fn check(
    scenario: &Scenario,
    solved: &Solution,
    run: Option<&Solution>,
    paths: &[String],
    headline: &[String],
) -> Value {
    /// About six standard errors, so that dozens of metrics raise no false alarm between them.
    const HALF_WIDTHS: f64 = 3.0;
    let verdict = |verdict: &str, text: &str| json!({ "verdict": verdict, "text": text });
    if solved.accuracy == Accuracy::Bound {
        return verdict("unsure", "it holds for every flow within the envelope, so there is none to simulate");
    }
    let Some(run) = run else { return verdict("unsure", "too large to simulate") };
    if run.has(Concern::Bistable) {
        return verdict("unsure", "a simulation stays in the regime that it starts in, and so cannot confirm this");
    }
    if run.has(Concern::ShortRun) && solved.stable {
        return verdict("unsure", "the simulation is too short to confirm this");
    }
    if run.has(Concern::HeavyTail) {
        return verdict("unsure", "no simulation can confirm this, since a distribution's tail is too heavy");
    }
    if let Some((figure, rough)) =
        headline.iter().filter_map(|path| solved.locate(path)).find(|found| found.0.accuracy == Accuracy::Approximate)
    {
        let found = run.read(&figure.path).unwrap_or(rough);
        let (name, text) =
            (in_sentence(&caption(scenario, &figure.path)), scenario.units.interval(figure.metric.measure, found));
        return verdict("unsure", &format!("the simulation gives {text} for “{name}”"));
    }
    let is_calculated =
        |path: &&String| solved.locate(path).is_some_and(|found| found.0.accuracy != Accuracy::Simulated);
    let paths: Vec<&String> = paths.iter().filter(is_calculated).collect();
    if paths.iter().all(|path| solved.read(path).zip(run.read(path)).is_none()) {
        return verdict("unsure", "there is no metric for a simulation to confirm");
    }
    let pairs = paths.iter().filter_map(|&path| Some((path, solved.read(path)?.value, run.read(path)?)));
    let pairs: Vec<_> = pairs.filter(|(_, exact, found)| *exact != found.value).collect();
    // An interval as wide as its metric rests on a handful of events, and says little either way.
    // A pure number with a sign is no rare event for being near 0.
    let is_vague = |path: &str, found: &Estimate| {
        let is_signed = [&LAG1, &AUTOCORRELATION, &SKEWNESS, &KURTOSIS].iter().any(|own| path.starts_with(own.path));
        found.half_width > (0.5 * found.value.abs()).max(if is_signed { 0.1 } else { 0.0 })
    };
    let differs = |path: &str, exact: f64, found: &Estimate| {
        let is_near =
            (exact - found.value).abs() <= HALF_WIDTHS * found.half_width + 1e-3 * exact.abs().min(found.value.abs());
        let is_too_rare = is_vague(path, found) && exact.abs() < 100.0 * found.half_width;
        !is_near && !is_too_rare
    };
    let name = |path: &str| in_sentence(&caption(scenario, path));
    if let Some((path, ..)) =
        pairs.iter().find(|(path, exact, found)| differs(path, *exact, found) && run.stable == solved.stable)
    {
        return verdict("disagrees", &format!("the simulation disagrees on “{}”", name(path)));
    }
    match pairs.iter().find(|(path, _, found)| headline.contains(path) && is_vague(path, found)) {
        Some((path, ..)) => {
            verdict("agrees", &format!("the simulation agrees, but sees too little to confirm “{}”", name(path)))
        }
        None => verdict("agrees", "the simulation agrees"),
    }
}

#[cfg(test)]
fn evaluated(scenario: Scenario, approach: Approach) -> Solution {
    sojourn_math::job::at_once(async |meter| {
        Evaluator::default().evaluate(&scenario, approach, Detail::default(), meter).await
    })
}

#[test]
fn the_check_notices_a_formula_that_ignores_one_server() {
    let queue = |servers: u32| {
        let distributions =
            r#""arrivals": {"dist": "exponential", "rate": 10}, "service": {"dist": "exponential", "rate": 1}"#;
        Scenario::parse(&format!(r#"{{"model": {{"kind": "queue", {distributions}, "servers": {servers}}}}}"#)).unwrap()
    };
    let solution = |servers, approach| evaluated(queue(servers), approach);
    let (paths, run) = (crate::captions::figures(&queue(14), &Evaluator::default()), solution(14, Approach::Simulate));
    let verdict =
        |servers| check(&queue(14), &solution(servers, Approach::Solve), Some(&run), &paths, &[])["verdict"].clone();
    assert_eq!([verdict(14), verdict(13)], ["agrees", "disagrees"]);
}

#[test]
fn the_check_confirms_a_correlation_of_0_and_notices_one_that_is_not_there() {
    let stream = |distribution: &str| {
        Scenario::parse(&format!(r#"{{"model": {{"kind": "process", "law": {distribution}}}}}"#)).unwrap()
    };
    let solution = |distribution, approach| evaluated(stream(distribution), approach);
    let poisson = r#"{"dist": "exponential", "rate": 1}"#;
    let bursty = r#"{"dist": "mmpp", "rates": [1.5, 1], "generator": [[-0.01, 0.01], [0.01, -0.01]]}"#;
    let (paths, run) = ([LAG1.path.to_string()], solution(poisson, Approach::Simulate));
    let verdict =
        |distribution| check(&stream(poisson), &solution(distribution, Approach::Solve), Some(&run), &paths, &paths);
    assert_eq!(verdict(poisson)["text"], "the simulation agrees");
    assert_eq!(verdict(bursty)["verdict"], "disagrees");
}
