//! The answer in one plain sentence.

use sojourn_model::kinds::operations::{Base, Fate, Operations};
use sojourn_model::report::text::significant;
use sojourn_model::report::{Concern, Measure, Solution, capitalized};
use sojourn_model::scenario::Scenario;

use super::timeline::by_interval;
use crate::captions::{caption, in_sentence, in_time, stressed};

pub(super) fn sentence(operations: &Operations, scenario: &Scenario, solution: &Solution) -> Option<String> {
    let is_plain = operations.schedule.is_none()
        && operations.replicas.count == 1
        && operations.deadline().is_none()
        && !operations.retries();
    if is_plain || solution.has(Concern::Deadlock) {
        return super::inner(operations).sentence(scenario, solution);
    }
    if !solution.stable {
        return Some(trouble(operations, scenario, solution));
    }
    let figure = |path: &str| stressed(scenario, solution, path, " time units");
    let is_queue = matches!(operations.base, Base::Queue(_));
    let is_told = |name: &&str| match *name {
        "p_loss" => operations.can_lose(),
        "mean_wait" => operations.replicas.count == 1,
        _ => true,
    };
    let names = ["service_level", "p_success", "p_loss", "mean_wait", "mean_sojourn"].into_iter().filter(is_told);
    let (name, value) =
        names.map(|name| (name, figure(&format!("metrics.{name}")))).find_map(|(name, value)| Some((name, value?)))?;
    let first = match name {
        "service_level" => {
            format!("{value} of {{customers}} are {}", in_time(scenario))
        }
        "p_success" => format!("{value} of {{customers}} succeed"),
        "p_loss" => format!("{value} of {{customers}} are {}", if is_queue { "{refused}" } else { "lost" }),
        "mean_wait" => format!("the mean wait is {value}"),
        _ => format!("the mean {{sojourn}} is {value}"),
    };
    let (path, is_gain) = (format!("metrics.{name}"), ["service_level", "p_success"].contains(&name));
    let badness = |value: f64| if is_gain { -value } else { value };
    // Of equals, the first.
    let worst = by_interval(solution, &path).reduce(|a, b| if badness(b.2.value) > badness(a.2.value) { b } else { a });
    let last =
        |name: &str| solution.read(&format!("intervals.{}.metrics.{name}", operations.intervals().checked_sub(1)?));
    let is_down =
        last("goodput").zip(last("arrival_rate")).is_some_and(|(good, offered)| good.value < offered.value / 2.0);
    let second = match worst.filter(|_| operations.intervals() > 1) {
        Some(_) if is_down => ", and the system *does not recover*".into(),
        Some((interval, own, _)) => {
            format!(". It is worst {}, at {}", operations.span(&scenario.units, interval), figure(&own.path)?)
        }
        None if operations.retries() => format!(", with {} attempts for each", figure("metrics.mean_attempts")?),
        None if operations.leaves_work() => {
            format!(". Goodput is {} of a throughput of {}", figure("metrics.goodput")?, figure("metrics.throughput")?)
        }
        None => match figure("sojourn.quantiles.0") {
            Some(time) => format!(", and the {} is {time}", in_sentence(&caption(scenario, "sojourn.quantiles.0"))),
            None => figure("metrics.utilization")
                .map_or(String::new(), |busy| format!(", and {{servers}} are busy {busy} of the time")),
        },
    };
    Some(format!("{}{second}.", capitalized(&first)))
}

fn trouble(operations: &Operations, scenario: &Scenario, solution: &Solution) -> String {
    let stop = solution.facts.iter().find(|fact| fact.0 == "stopped_at").and_then(|fact| fact.1.as_f64());
    match (operations.fate(), stop) {
        (Fate::Storm, _) => {
            let attempts = Some(operations.attempts_in_vain()).filter(|attempts| attempts.is_finite());
            let attempts = attempts.map_or("unlimited".into(), |attempts| significant(attempts, 3));
            format!(
                "One long queue starts a *retry storm that never ends*: each {{customer}} then makes {attempts} attempts, and none succeeds."
            )
        }
        (Fate::Besieged, _) => {
            "More {customers} come than succeed, so those who wait to try again *pile up without end*.".into()
        }
        (Fate::Settles | Fate::Unknown, Some(time)) => {
            format!(
                "Attempts *pile up*, and the run was stopped after *{}*.",
                scenario.units.brief(Measure::Time, time)
            )
        }
        _ if operations.schedule.is_some() => "The queue *grows from cycle to cycle*, without end.".into(),
        _ => "The queue *grows without end*.".into(),
    }
}
