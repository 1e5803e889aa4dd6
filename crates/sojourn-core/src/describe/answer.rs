//! The sentence, the figures, and how they are known.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::captions::{self, caption, in_sentence};
use super::study::Study;
use super::{Explanation, Watch, estimate, network, presenter};
use crate::ask::{Approach, Detail, Inquiry};
use crate::error::Result;
use crate::kinds::Questions;
use crate::kinds::process::metrics::{AUTOCORRELATION, KURTOSIS, LAG1, SKEWNESS};
use crate::report::text::numeral;
use crate::report::{Accuracy, Concern, Estimate, Sheet, Working, number_value};
use crate::scenario::Scenario;

/// A first estimate must follow the hand.
const FIRST_CUSTOMERS: u64 = 12_000;

/// A thorough answer runs the scenario's whole simulation. If `is_checked` it does so beside a formula too, and says
/// whether they agree.
pub(super) async fn answer(study: &Study<'_>, is_worked: bool) -> Result<Value> {
    let Study { scenario, is_thorough, is_checked, meter, .. } = *study;
    let (inquiry, detail) = (Inquiry::of(scenario)?, Detail { lists: true, working: is_worked });
    let paths = captions::figures(scenario, &inquiry);
    let headline = captions::headline(scenario, &inquiry);
    let is_queue = [Watch::Path, Watch::Flows, Watch::Network].contains(&presenter(scenario).terms().watch);
    let (solved, gap) = match inquiry.evaluate(scenario, Approach::Solve, detail, meter).await {
        Err(gap) if gap.calls_for_simulation() => {
            // A formula that lacks the tails may still give the service level, and else the means.
            let (mut fewer, mut solved, asked) = (scenario.clone(), None, &scenario.questions);
            let level = Questions { within: asked.within, targets: asked.targets.clone(), ..Questions::default() };
            let has_more = level.about_delay().is_some() && !(asked.times.is_empty() && asked.quantiles.is_empty());
            for questions in has_more.then_some(level).into_iter().chain([Questions::default()]) {
                fewer.questions = questions;
                if solved.is_none() {
                    solved = estimate::calculated(&fewer, &Inquiry::default(), detail, meter).await?;
                }
            }
            // The mean field is further off than the run that is made in any case.
            (solved.filter(|sheet| sheet.method != "mean-field"), Some(gap.cause().to_owned()))
        }
        Ok(sheet)
            if sheet.stable
                && is_queue
                && headline.iter().any(|path| path.starts_with("metrics") && sheet.read(path).is_none()) =>
        {
            (Some(sheet), Some(String::new()))
        }
        outcome => (Some(outcome?), None),
    };
    let most = if is_thorough { estimate::whole_run(scenario) } else { FIRST_CUSTOMERS };
    let run = match gap {
        Some(_) => Some(estimate::simulated(scenario, &inquiry, detail, most, meter).await?),
        None if is_thorough && is_checked => {
            estimate::second_opinion(scenario, &inquiry, Detail { lists: !is_queue, working: false }, most, meter).await
        }
        None => None,
    };
    let check = solved
        .as_ref()
        .filter(|_| is_thorough && is_checked)
        .map(|solved| check(scenario, solved, run.as_ref(), &paths, &headline));
    let is_by_formula = solved.is_some();
    let mut sheet = match (solved, &run) {
        (Some(solved), Some(run)) if gap.is_some() => completed(solved, run),
        (Some(solved), _) => solved,
        (None, run) => run.clone().ok_or_else(|| crate::Error::invalid("", "Nothing was worked out."))?,
    };
    let method = match &gap {
        None => sheet.known_as.to_owned(),
        Some(_) if is_by_formula => {
            format!(
                "means {} ({}), the rest simulated since no formula here gives it",
                sheet.accuracy.as_str(),
                sheet.known_as
            )
        }
        Some(gap) => format!("{}, so it was simulated", gap.split(". ").next().unwrap_or_default()),
    };
    let customers = run
        .iter()
        .flat_map(|run| &run.facts)
        .find(|fact| fact.0 == "simulation.customers")
        .and_then(|fact| fact.1.as_f64());
    let sentence = presenter(scenario)
        .sentence(scenario, &sheet)
        .unwrap_or_else(|| "The run could not measure the delays.".into());
    // The sentence tells of overload, and a first short run is about to be replaced.
    let is_news = |concern: Concern| {
        !matches!(concern, Concern::Overload | Concern::CutList) && (is_thorough || concern != Concern::ShortRun)
    };
    let working = if is_worked { Some(Explanation::of(scenario, &sheet, meter).await.to_value()) } else { None };
    sheet.working = Working::new(false);
    Ok(json!({
        "sentence": scenario.words().fill(&sentence).split('*').collect::<Value>(),
        "stable": sheet.stable,
        "accuracy": sheet.weakest().as_str(),
        "method": method,
        "run": customers.map(|customers| {
            let (confidence, customers) = (numeral(100.0 * scenario.plan.confidence), grouped(customers));
            scenario.words().fill(&format!("{customers} {}, {confidence}% intervals", presenter(scenario).terms().counted))
        }),
        "check": check,
        "figures": paths.iter().filter_map(|path| figure(scenario, &sheet, run.as_ref(), path, headline.contains(path))).collect::<Value>(),
        "warnings": sheet.warnings.iter().filter(|warning| is_news(warning.0)).map(|warning| warning.1.as_str()).collect::<Value>(),
        "stations": network::loads(scenario, &sheet),
        "working": working,
    "report": sheet.to_value(),
    }))
}

pub(super) fn grouped(count: f64) -> String {
    let digits = numeral(count);
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join("\u{202f}")
}

/// The calculated figures, with simulated ones where there is no formula.
fn completed(mut solved: Sheet, run: &Sheet) -> Sheet {
    let known: BTreeSet<&str> = crate::numeric::gathered(solved.figures.iter().map(|figure| &*figure.path));
    let missing: Vec<_> = run.figures.iter().filter(|figure| !known.contains(&*figure.path)).cloned().collect();
    solved.figures.extend(missing);
    solved.facts.extend(run.facts.iter().cloned());
    run.warnings.iter().for_each(|(concern, text)| solved.warn(*concern, text));
    solved
}

pub(super) fn figure(
    scenario: &Scenario,
    sheet: &Sheet,
    run: Option<&Sheet>,
    path: &str,
    is_headline: bool,
) -> Option<Value> {
    let (figure, estimate) = sheet.locate(path)?;
    let (units, measure) = (&scenario.units, figure.metric.measure);
    let is_simulated = figure.accuracy == Accuracy::Simulated;
    // The spread of a figure that never varies is rounding.
    let varies = |estimate: &Estimate| estimate.half_width > 1e-11 * estimate.value.abs();
    let margin = |estimate: Estimate| varies(&estimate).then(|| units.margin(measure, estimate));
    // What has no interval was not measured, and a run that is too short is no second opinion.
    let beside = run
        .filter(|run| !is_simulated && !run.has(Concern::ShortRun) && !run.has(Concern::HeavyTail))
        .and_then(|run| run.read(path));
    let beside = beside.filter(varies).map(|found| units.interval(measure, found));
    let (unit, text) = (units.suiting(measure, estimate.value), captions::brief(scenario, figure, estimate.value));
    let full = match () {
        () if is_simulated && varies(&estimate) => units.interval(measure, estimate),
        () if text == captions::VANISHING => text.clone(),
        () => units.full(measure, estimate.value, 6),
    };
    Some(json!({
        "path": path,
        "label": caption(scenario, path),
        "help": super::help::of_figure(scenario, path),
        "headline": is_headline,
        "accuracy": figure.accuracy.as_str(),
        "value": number_value(estimate.value),
        "unit": { "symbol": unit.symbol, "scale": unit.count(1.0) },
        "text": text,
        "full": full,
        "margin": margin(estimate),
        "simulated": beside,
    }))
}

fn check(scenario: &Scenario, solved: &Sheet, run: Option<&Sheet>, paths: &[String], headline: &[String]) -> Value {
    /// About six standard errors, so that dozens of figures raise no false alarm between them.
    const HALF_WIDTHS: f64 = 3.0;
    let verdict = |verdict: &str, text: &str| json!({ "verdict": verdict, "text": text });
    if solved.accuracy == Accuracy::Bound {
        return verdict("unsure", "it holds for every flow within the envelope, so there is none to simulate");
    }
    let Some(run) = run else { return verdict("unsure", "too large to simulate") };
    if run.has(Concern::ShortRun) && solved.stable {
        return verdict("unsure", "the simulation is too short to confirm this");
    }
    if run.has(Concern::HeavyTail) {
        return verdict("unsure", "no simulation can confirm this, since a law's tail is too heavy");
    }
    if let Some((figure, rough)) =
        headline.iter().filter_map(|path| solved.locate(path)).find(|found| found.0.accuracy == Accuracy::Approximate)
    {
        let found = run.read(&figure.path).unwrap_or(rough);
        let (name, text) =
            (in_sentence(&caption(scenario, &figure.path)), scenario.units.interval(figure.metric.measure, found));
        return verdict("unsure", &format!("the simulation gives {text} for “{name}”"));
    }
    if paths.iter().all(|path| solved.read(path).zip(run.read(path)).is_none()) {
        return verdict("unsure", "there is no figure for a simulation to confirm");
    }
    let pairs = paths.iter().filter_map(|path| Some((path, solved.read(path)?.value, run.read(path)?)));
    let pairs: Vec<_> = pairs.filter(|(_, exact, found)| *exact != found.value).collect();
    // An interval as wide as its figure rests on a handful of events, and says little either way.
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
fn evaluated(scenario: Scenario, approach: Approach) -> Sheet {
    crate::job::run(move |meter| async move {
        Inquiry::default().evaluate(&scenario, approach, Detail::default(), &meter).await
    })
}

#[test]
fn the_check_notices_a_formula_that_ignores_one_server() {
    let queue = |servers: u32| {
        let laws = r#""arrivals": {"dist": "exponential", "rate": 10}, "service": {"dist": "exponential", "rate": 1}"#;
        Scenario::parse(&format!(r#"{{"model": {{"kind": "queue", {laws}, "servers": {servers}}}}}"#)).unwrap()
    };
    let sheet = |servers, approach| evaluated(queue(servers), approach);
    let (paths, run) = (captions::figures(&queue(14), &Inquiry::default()), sheet(14, Approach::Simulate));
    let verdict =
        |servers| check(&queue(14), &sheet(servers, Approach::Solve), Some(&run), &paths, &[])["verdict"].clone();
    assert_eq!([verdict(14), verdict(13)], ["agrees", "disagrees"]);
}

#[test]
fn the_check_confirms_a_correlation_of_0_and_notices_one_that_is_not_there() {
    let stream = |law: &str| Scenario::parse(&format!(r#"{{"model": {{"kind": "process", "law": {law}}}}}"#)).unwrap();
    let sheet = |law, approach| evaluated(stream(law), approach);
    let poisson = r#"{"dist": "exponential", "rate": 1}"#;
    let bursty = r#"{"dist": "mmpp", "rates": [1.5, 1], "generator": [[-0.01, 0.01], [0.01, -0.01]]}"#;
    let (paths, run) = ([LAG1.path.to_string()], sheet(poisson, Approach::Simulate));
    let verdict = |law| check(&stream(poisson), &sheet(law, Approach::Solve), Some(&run), &paths, &paths);
    assert_eq!(verdict(poisson)["text"], "the simulation agrees");
    assert_eq!(verdict(bursty)["verdict"], "disagrees");
}
