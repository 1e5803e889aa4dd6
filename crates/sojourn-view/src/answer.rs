//! The sentence, the metrics, and how they are known.

use serde_json::{Value, json};
use sojourn_core::ask::{Approach, Detail, Evaluator};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::report::text::{numeral, significant};
use sojourn_model::report::{Accuracy, Approximation, Concern, Estimate, Solution, Working, number_value};
use sojourn_model::scenario::{RunLimit, Scenario};

use crate::captions::{caption, in_sentence, metric_of};
use crate::study::Study;
use crate::traffic::disciplines::has_weighted_rival;
use crate::{Explanation, Watch, captions, estimate, network, presenter, verdict};

/// A first estimate must follow a drag.
const FIRST_RUN: RunLimit = RunLimit::Brief { customers: 12_000, stretch: 1 };

fn is_queue(scenario: &Scenario) -> bool {
    [Watch::Path, Watch::Flows, Watch::Network].contains(&presenter(scenario).terms().watch)
}

/// The metrics that the answer shows. A headline metric that no exact method gives is simulated too.
pub(super) async fn figures(scenario: &Scenario, detail: Detail, meter: &Meter) -> Result<Solution> {
    let evaluator = Evaluator::of(scenario)?;
    let headline = captions::headline(scenario, &evaluator);
    let shown = headline.iter().filter(|path| {
        path.starts_with("metrics") && is_queue(scenario) && !sojourn_solve::is_overloaded(&scenario.model)
    });
    let evaluator = evaluator.showing(shown.filter_map(|path| metric_of(scenario, path)).cloned().collect());
    evaluator.evaluate(scenario, Approach::Show, detail, meter).await
}

/// A thorough answer is the one that `solve` gives. If `is_checked`, a formula's metrics are simulated too, and it says
/// whether the two agree.
pub(super) async fn answer(study: &Study<'_>, is_worked: bool) -> Result<Value> {
    let Study { scenario, is_thorough, is_checked, meter, .. } = *study;
    let (evaluator, detail) = (Evaluator::of(scenario)?, Detail { lists: true, working: is_worked });
    let paths = captions::figures(scenario, &evaluator);
    let headline = captions::headline(scenario, &evaluator);
    let mut solution = match is_thorough {
        true => figures(scenario, detail, meter).await?,
        false => figures(&scenario.with_run(FIRST_RUN), detail, meter).await?,
    };
    scenario.warn_of_unused(if has_weighted_rival(scenario) { &[".weight"] } else { &[] }, &mut solution)?;
    let (mut run, mut check) = (None, None);
    if is_thorough && is_checked && solution.method != "simulation" {
        let detail = Detail { lists: !is_queue(scenario), working: false };
        run = estimate::second_opinion(scenario, &evaluator, detail, RunLimit::Check, meter).await;
        check = Some(verdict::check(scenario, &solution, run.as_ref(), &paths, &headline));
    }
    let method = match &solution.reason {
        None => solution.known_as.to_owned(),
        Some(reason) if solution.method == "simulation" => {
            format!("{}, so it was simulated", reason.trim_end_matches('.'))
        }
        Some(_) => {
            let means =
                solution.figures.iter().filter(|own| own.accuracy != Accuracy::Simulated && !own.metric.is_aside());
            let accuracy = means.fold(Accuracy::Exact, |weakest, own| weakest.max(own.accuracy)).as_str();
            format!("means {accuracy} ({}), the rest simulated since no formula here gives it", solution.known_as)
        }
    };
    let customers = [&solution].into_iter().chain(&run).find_map(|run| run.fact("simulation.customers")?.as_f64());
    let sentence = sentence(scenario, &solution).unwrap_or_else(|| "The run could not measure the delays.".into());
    // The sentence tells of overload, and a first short run is about to be replaced.
    let is_news = |concern: Concern| {
        !matches!(concern, Concern::Overload | Concern::CutList) && (is_thorough || concern != Concern::ShortRun)
    };
    let working = if is_worked { Some(Explanation::of(scenario, &solution, meter).await.to_value()) } else { None };
    solution.working = Working::new(false);
    let is_provisional = !is_thorough && solution.accuracy == Accuracy::Simulated;
    Ok(json!({
        "sentence": scenario.words().fill(&sentence).split('*').collect::<Value>(),
        "stable": solution.stable,
        "accuracy": solution.weakest().as_str(),
        "provisional": is_provisional,
        "method": method,
        "run": customers.map(|customers| {
            let (confidence, customers) = (numeral(100.0 * scenario.simulation.confidence), grouped(customers));
            scenario.words().fill(&format!("{customers} {}, {confidence}% confidence intervals", presenter(scenario).terms().counted))
        }),
        "check": check,
        "figures": paths.iter().filter_map(|path| figure(scenario, &solution, run.as_ref(), path, headline.contains(path))).collect::<Value>(),
        "approximations": approximations(scenario, &solution, &headline, is_provisional),
        "warnings": solution.warnings.iter().filter(|warning| is_news(warning.0)).map(|warning| crate::messages::without_leading_path(&warning.1)).collect::<Value>(),
        "stations": network::loads(scenario, &solution),
        "working": working,
        "report": solution.to_value(),
    }))
}

/// The kind's own sentence, unless the system has two regimes and so no one number to put in it.
pub(super) fn sentence(scenario: &Scenario, solution: &Solution) -> Option<String> {
    if !solution.has_regimes() {
        return presenter(scenario).sentence(scenario, solution);
    }
    let headline = presenter(scenario).headline(scenario);
    Some(
        match headline
            .iter()
            .find_map(|path| Some((path, in_regimes(scenario, solution, path)?)))
            .filter(|_| solution.stable)
        {
            Some((path, [calm, congested])) => {
                let name = in_sentence(&caption(scenario, path));
                format!(
                    "The system is *bistable*. For “{name}” it gives *{calm}* while calm, and *{congested}* once congested."
                )
            }
            None if solution.stable => "The system is *bistable*: once congested, it stays so.".into(),
            None => "The system is calm until it is once congested, and then it *collapses for good*.".into(),
        },
    )
}

/// A metric's values in the calm and in the congested regime, if there are two and they differ.
pub(super) fn in_regimes(scenario: &Scenario, solution: &Solution, path: &str) -> Option<[String; 2]> {
    let (both, (figure, _)) = (solution.in_regimes(path)?, solution.locate(&format!("regimes.0.{path}"))?);
    Some(both.map(|found| captions::brief(scenario, figure, found.value)))
}

/// Such as `70% low`.
pub(super) fn error_in_words(error: f64) -> String {
    match error {
        9.0.. => format!("{} times too high", significant(1.0 + error, 2)),
        ..=-0.9 if error > -1.0 => format!("{} times too low", significant((1.0 + error).recip(), 2)),
        _ if error.abs() < 5e-4 => "under 0.05% off".into(),
        _ => format!("{}% {}", significant(100.0 * error.abs(), 2), if error < 0.0 { "low" } else { "high" }),
    }
}

/// For each approximate method, what it gives for the headline metric on which it is furthest off.
fn approximations(scenario: &Scenario, solution: &Solution, headline: &[String], is_provisional: bool) -> Vec<String> {
    let size = |own: &&Approximation| own.error.map_or(0.0, |error| libm::log1p(error).abs());
    let worst = solution.approximations.chunk_by(|a, b| a.method == b.method).filter_map(|all| {
        let shown =
            all.iter().filter(|own| all.len() == 1 || headline.contains(&own.path) || own.path.starts_with("classes."));
        // A formula that happens to be exact for this system has nothing to teach.
        shown.filter(|own| size(own) > 1e-6).max_by(|a, b| size(a).total_cmp(&size(b)))
    });
    let in_words = |own: &Approximation| {
        let value = scenario.units.brief(captions::measure_of(scenario, &own.path), own.value);
        let name = in_sentence(&caption(scenario, &own.path));
        // A short run is no measure of another method's error.
        let error = if is_provisional { String::new() } else { format!(" ({})", error_in_words(own.error?)) };
        Some(format!("{}: {name} {value}{error}", sojourn_model::report::capitalized(own.known_as)))
    };
    worst.filter_map(in_words).collect()
}

pub(super) fn grouped(count: f64) -> String {
    let digits = numeral(count);
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join("\u{202f}")
}

pub(super) fn figure(
    scenario: &Scenario,
    solution: &Solution,
    run: Option<&Solution>,
    path: &str,
    is_headline: bool,
) -> Option<Value> {
    let (figure, estimate) = solution.locate(path)?;
    let (units, measure) = (&scenario.units, figure.metric.measure);
    let is_simulated = figure.accuracy == Accuracy::Simulated;
    // The spread of a metric that never varies is rounding.
    let varies = |estimate: &Estimate| estimate.half_width > 1e-11 * estimate.value.abs();
    let margin = |estimate: Estimate| varies(&estimate).then(|| units.margin(measure, estimate));
    // What has no interval was not measured, and a run that is too short is no second opinion.
    let beside = run
        .filter(|run| {
            !is_simulated && ![Concern::ShortRun, Concern::HeavyTail, Concern::Bistable].iter().any(|&own| run.has(own))
        })
        .and_then(|run| run.read(path));
    let beside = beside.filter(varies).map(|found| units.interval(measure, found));
    let (unit, text) = (units.suiting(measure, estimate.value), captions::brief(scenario, figure, estimate.value));
    let full = match () {
        () if is_simulated && varies(&estimate) => units.interval(measure, estimate),
        () if text == captions::VANISHING => text.clone(),
        () => units.full(measure, estimate.value, 6),
    };
    let regimes = in_regimes(scenario, solution, path).filter(|_| is_simulated).map(|both| both.join(" or "));
    Some(json!({
        "path": path,
        "label": caption(scenario, path),
        "help": crate::help::of_figure(scenario, path),
        "headline": is_headline,
        "accuracy": figure.accuracy.as_str(),
        "value": number_value(estimate.value),
        "unit": { "symbol": unit.symbol, "scale": unit.count(1.0) },
        "halfWidth": is_simulated.then(|| number_value(estimate.half_width)),
        "regimes": solution.in_regimes(path).filter(|_| is_simulated).map(|both| both.map(|found| number_value(found.value))),
        "text": regimes.as_ref().unwrap_or(&text),
        "full": regimes.as_ref().unwrap_or(&full),
        "margin": if regimes.is_some() { None } else { margin(estimate) },
        "simulated": beside,
    }))
}
