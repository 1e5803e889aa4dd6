//! Whatever `solve` gives by default, an independent run must confirm. `docs/reference/accuracy.md` holds what the long run prints.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::random::{self, answered, approximable};
use crate::support::*;

/// A suspect metric is simulated again from a new seed, each time for longer. It is a fault if it is off in all runs.
const CUSTOMERS: [f64; 3] = [1e5, 8e5, 6.4e6];
/// In half-widths of a 95% interval, so about three standard errors.
const SUSPECT: f64 = 1.5;
/// What the ends of a run leave in a metric that has no spread.
const EDGE: f64 = 1e-4;

/// Parts of paths that no run measures.
const UNSAMPLED: [&str; 15] = [
    "format",
    "method.",
    "approximations.",
    "assignment.",
    "max_throughput",
    "equivalent.",
    "drift.",
    "equilibria.",
    "structure",
    "passage.mean_from",
    "law.pdf",
    "law.hazard",
    "stream.dispersion",
    "peak_",
    "time_to_collapse",
];

#[derive(Default)]
struct Verdict {
    method: String,
    figures: usize,
    runs: usize,
    /// The last run still differs, and says itself that it cannot be trusted.
    is_unsure: bool,
    fault: Option<String>,
}

/// Where the default answer is itself simulated, its own error is the same in every comparison. So it is allowed five
/// standard errors, in half-widths.
const OWN_ERROR: f64 = 2.5;
/// The budget of a default answer, which keeps its run under a second.
const STEPS: u64 = 60_000_000;

fn by_default(scenario: &Value) -> Value {
    parsed(read(scenario).solve(false, STEPS).finish())
}

fn half_width(report: &Value, path: &str) -> Option<f64> {
    figure_of(at(report, &format!("half_widths.{path}")))
}

fn judged_figures(scenario: &Value, report: &Value) -> Vec<(String, f64)> {
    // Of a run, the metrics that stand alone are judged, unless it says itself that its intervals do not hold.
    let is_trusted = !warns(report, "too short") && !warns(report, "too narrow");
    let is_judged = |path: &str| match half_width(report, path) {
        Some(_) => is_trusted && path.contains("metrics.") && !path.contains("metrics.sd_"),
        None => !["half_widths.", "simulation.", "regimes."].iter().any(|start| path.starts_with(start)),
    };
    // A simulation of rules meets its states one by one, and so has no list of them.
    let is_by_state =
        |path: &str| ["stationary", "transient.law", "passage.time_in"].iter().any(|start| path.starts_with(start));
    // A path that starts where it would end has no passage.
    let is_over =
        |path: &str| report["metrics"]["mean_passage"] == 0 && (path.contains("passage") || path.ends_with("p_reach"));
    let is_sampled = |path: &str| {
        !(is_over(path)
            || UNSAMPLED.iter().any(|part| path.contains(part))
            || scenario["model"]["rules"].is_array() && is_by_state(path))
    };
    let stable = ("stable".to_owned(), f64::from(report["stable"] == true));
    numbers_in(report).into_iter().filter(|(path, _)| is_judged(path) && is_sampled(path)).chain([stable]).collect()
}

fn is_off(run: &Value, path: &str, exact: f64, own_error: f64) -> bool {
    let found = figure_of(at(run, path)).or(at(run, path).as_bool().map(f64::from));
    let half_width = half_width(run, path).unwrap_or(0.0);
    match found {
        Some(found) if found.is_infinite() || exact.is_infinite() => found != exact && half_width.is_finite(),
        Some(found) => (found - exact).abs() > SUSPECT * half_width + own_error + EDGE * exact.abs() + 1e-12,
        // A list ends with the last state that was seen, and a ratio needs something to be seen.
        None => exact.abs() > 1e-3 && !(path.ends_with("overflow_peakedness") && run["error"].is_null()),
    }
}

fn warns_of_a_storm(run: &Value) -> bool {
    run["stable"] == false && warns(run, "however calm a run looks")
}

fn examine(number: usize) -> Verdict {
    judge(number, answered(number).0)
}

fn judge(number: usize, scenario: Value) -> Verdict {
    let report = by_default(&scenario);
    assert!(report["method"]["accuracy"] != "approximate" && report["error"].is_null(), "{scenario}\n{report}");
    let mut suspects = judged_figures(&scenario, &report);
    let method = format!("{} {}", scenario["model"]["kind"], report["method"]["name"]).replace('"', "");
    let (mut verdict, mut run) = (Verdict { method, figures: suspects.len(), ..Verdict::default() }, Value::Null);
    for customers in CUSTOMERS {
        verdict.runs += 1;
        let simulation = json!({ "customers": customers, "seed": 1 + CUSTOMERS.len() * number + verdict.runs });
        run = simulated(&with(scenario.clone(), "simulation", simulation));
        // A run that a storm has not yet hit gives its calm metrics, and says that they are no steady state.
        suspects.retain(|(path, exact)| {
            is_off(&run, path, *exact, OWN_ERROR * half_width(&report, path).unwrap_or(0.0))
                && !(report["stable"] == false && warns_of_a_storm(&run))
        });
        if suspects.is_empty() {
            return verdict;
        }
    }
    let told = |(path, exact): &(String, f64)| {
        format!("{path} is {exact}, and simulated {} ± {}", at(&run, path), at(&run, &format!("half_widths.{path}")))
    };
    let told: Vec<String> = suspects.iter().take(3).map(told).collect();
    let text = format!("Scenario {number}, by {}: {}. {} {scenario}", verdict.method, told.join("; "), run["error"]);
    verdict.is_unsure = run["error"].is_null() && warns(&run, "too short");
    match verdict.is_unsure {
        true => println!("Unsure. {text}"),
        false => verdict.fault = Some(text),
    }
    verdict
}

fn cross_examine(numbers: std::ops::Range<usize>, least_methods: usize) {
    let verdicts = in_parallel(numbers.len(), |turn| examine(numbers.start + turn));
    let (count, mut methods) =
        (|is: fn(&Verdict) -> bool| verdicts.iter().filter(|own| is(own)).count(), BTreeMap::new());
    verdicts.iter().for_each(|verdict| *methods.entry(&verdict.method).or_insert(0) += 1);
    let (figures, unsure) = (verdicts.iter().map(|own| own.figures).sum::<usize>(), count(|own| own.is_unsure));
    println!("{} scenarios, {figures} figures, {} methods: {methods:?}", verdicts.len(), methods.len());
    println!(
        "{} were run again, {} twice, and {unsure} stay unsure",
        count(|own| own.runs > 1),
        count(|own| own.runs > 2)
    );
    let blamed = verdicts.iter().filter(|verdict| verdict.fault.is_some()).map(|verdict| &verdict.method);
    methods.keys().for_each(|method| match blamed.clone().filter(|own| own == method).count() {
        0 => {}
        faults => println!("Caught: {method}, {faults} times"),
    });
    assert_no_faults(verdicts.iter().filter_map(|verdict| verdict.fault.clone()));
    assert!(methods.len() >= least_methods && figures > 20 * verdicts.len() && 100 * unsure <= verdicts.len());
}

#[test]
fn the_simulator_confirms_random_scenarios() {
    cross_examine(0..240, 30);
}

#[test]
fn it_confirms_those_that_once_showed_a_fault() {
    assert_no_faults([327, 9597, 10_129].into_iter().filter_map(|number| examine(number).fault));
}

/// `SCENARIOS=20000..21000` chooses others.
#[test]
#[ignore = "slow"]
fn the_simulator_confirms_ten_thousand_more() {
    match std::env::var("SCENARIOS").as_ref().map(|range| range.split_once("..").unwrap()) {
        Ok((from, to)) => cross_examine(from.parse().unwrap()..to.parse().unwrap(), 1),
        Err(_) => cross_examine(480..10_480, 39),
    }
}

fn judge_approximable(numbers: std::ops::Range<usize>) {
    let verdicts = in_parallel(numbers.len(), |turn| {
        let number = numbers.start + turn;
        let scenario = approximable::system(&mut random::dice(number), number);
        (solved(&scenario)["method"]["accuracy"] == "approximate", judge(number, scenario))
    });
    let (rough, figures) =
        verdicts.iter().fold((0, 0), |sums, own| (sums.0 + usize::from(own.0), sums.1 + own.1.figures));
    println!("{} scenarios, {rough} with an approximation, {figures} figures", verdicts.len());
    assert_no_faults(verdicts.iter().filter_map(|verdict| verdict.1.fault.clone()));
    assert!(10 * rough >= 8 * verdicts.len() && figures > 5 * verdicts.len());
}

#[test]
fn it_confirms_the_default_answer_where_a_formula_only_approximates() {
    judge_approximable(0..24);
}

#[test]
#[ignore = "slow"]
fn it_confirms_many_more_such_answers() {
    judge_approximable(24..424);
}

/// The goal's value must meet its bound in an independent run, and a step further must not, unless it was called undecided.
fn misjudged_goal(number: usize) -> Option<String> {
    let mut dice = random::dice(number);
    let family = [0, 2, 3, 4, 1, 5][number % 6];
    let mut scenario = approximable::system(&mut dice, family);
    let (vary, until, find) = match family {
        0 | 1 => ("model.servers", "metrics.mean_wait", "smallest"),
        2 => ("load", "metrics.mean_sojourn", "largest"),
        3 | 4 => ("model.servers", "metrics.p_loss", "smallest"),
        _ => ("model.stations", "metrics.p_collision", "largest"),
    };
    let limit = crate::support::number(&by_default(&scenario), until)
        * if find == "smallest" { dice.pick(&[0.2, 0.5]) } else { 1.2 };
    let limit = if until.ends_with("p_collision") { limit.min(0.99) } else { limit };
    scenario["ask"] = json!({ "goal": { "vary": vary, "until": until, "at_most": limit, "find": find } });
    // A search of many runs may need more than the tests' small budget.
    let report =
        Some(by_default(&scenario)).filter(|report| report["error"].is_null()).unwrap_or_else(|| best(&scenario));
    let value = crate::support::number(&report, "goal.value");
    let further = if vary == "load" { 1.04 * value } else { value + if find == "smallest" { -1.0 } else { 1.0 } };
    scenario["ask"] = json!({ "sweep": { "over": vary, "values": [value, further] } });
    let run = simulated(&with(scenario.clone(), "simulation", json!({ "seed": 2 + number, "customers": 1e6 })));
    let [here, there] = [0, 1].map(|point| {
        let path = format!("sweep.curves.0.{until}.{point}");
        (figure_of(at(&run, &path)).unwrap_or(f64::INFINITY), 2.0 * half_width(&run, &path).unwrap_or(0.0))
    });
    let is_undecided = report["goal"]["undecided"].as_array().is_some_and(|all| all.iter().any(|own| own == further));
    let is_right = here.0 - here.1 <= limit && (there.0 + there.1 > limit || is_undecided);
    (!is_right).then(|| {
        format!("Scenario {number}: {value} gives {here:?} and {further} {there:?}, against {limit}. {scenario}")
    })
}

#[test]
fn it_confirms_default_goals() {
    assert_no_faults(in_parallel(12, misjudged_goal).into_iter().flatten());
}

#[test]
#[ignore = "slow"]
fn it_confirms_many_more_goals() {
    assert_no_faults(in_parallel(240, |turn| misjudged_goal(12 + turn)).into_iter().flatten());
}

fn judge_restated(numbers: std::ops::Range<usize>) {
    let verdicts = in_parallel(numbers.len(), |turn| {
        let number = numbers.start + turn;
        let [queue, network] = approximable::queue_as_network(&mut random::dice(number))?;
        let (own, restated) = (solved(&queue), solved(&network));
        let is_exact = |report: &Value| report["method"]["accuracy"] == "exact" && report["stable"] == true;
        assert!(!is_exact(&own) || is_exact(&restated), "{network}\n{restated}");
        (restated["method"]["solved_as"] == "queue").then(|| judge(number, network))
    });
    assert!(4 * verdicts.iter().flatten().count() >= verdicts.len());
    assert_no_faults(verdicts.into_iter().flatten().filter_map(|verdict| verdict.fault));
}

#[test]
fn a_network_of_one_station_is_exact_wherever_its_queue_is() {
    judge_restated(0..60);
}

#[test]
#[ignore = "slow"]
fn so_are_many_more_such_networks() {
    judge_restated(60..1560);
}

/// An envelope has no simulator, so a policer and links that store and forward stand for it.
#[test]
fn random_envelopes_bound_their_policed_packets() {
    for case in 0..20 {
        let mut dice = random::dice(case);
        let (burst, rate) = (dice.pick(&[3.0, 10.0, 25.0]), dice.pick(&[0.1, 0.5]));
        let times: Vec<f64> = (0..dice.pick(&[1, 2, 4])).map(|_| dice.pick(&[0.25, 0.5, 1.0])).collect();
        // Each link but the last delays a packet by its own time before the next can begin.
        let hop = |(index, time): (usize, &f64)| json!({ "rate": 1.0 / time, "latency": if index == 0 { 0.0 } else { times[index - 1] } });
        let hops: Value = times.iter().enumerate().map(hop).collect();
        let envelope = json!({ "model": { "kind": "envelope", "burst": burst, "rate": rate, "stations": hops } });
        let bound = number(&solved(&envelope), "metrics.max_delay");
        let policer = json!({ "service": fixed(1e-9), "servers": "infinite", "tokens": { "mode": "policer", "depth": burst, "rate": rate } });
        let stations: Vec<Value> =
            [policer].into_iter().chain(times.iter().map(|time| json!({ "service": fixed(*time) }))).collect();
        let bursts = json!({ "dist": "ipp", "on_rate": 200, "mean_on": 0.2, "mean_off": 100 });
        let ask = json!({ "times": [0.7 * bound, bound + 1e-6] });
        let run = simulated(&lasting(with(network(&stations, json!({ "arrivals": bursts })), "ask", ask), 1e5));
        assert!(number(&run, "sojourn.exceeds.0") > 0.0 && number(&run, "sojourn.exceeds.1") == 0.0, "{envelope}");
    }
}
