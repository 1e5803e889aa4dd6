//! The answer in one plain sentence: who fares best, and who worst.

use sojourn_model::kinds::traffic::Traffic;
use sojourn_model::report::Solution;
use sojourn_model::scenario::Scenario;

use super::names;
use crate::captions::stressed;

pub(super) fn sentence(traffic: &Traffic, scenario: &Scenario, solution: &Solution) -> Option<String> {
    let figure = |path: &str| stressed(scenario, solution, path, " time units");
    let names = names(scenario);
    // The least and the greatest of a metric, each with its flow's name.
    let ends = |metric: &str| {
        let path = |index: usize| format!("classes.{index}.metrics.{metric}");
        let values = (0..names.len()).filter_map(|index| Some((solution.read(&path(index))?.value, index)));
        let (least, most) = (
            values.clone().reduce(|a, b| if b.0 < a.0 { b } else { a })?,
            values.reduce(|a, b| if b.0 >= a.0 { b } else { a })?,
        );
        let said = |(value, index): (f64, usize)| Some((value, figure(&path(index))?, &names[index]));
        Some((said(least)?, said(most)?)).filter(|ends| ends.0.1 != ends.1.1)
    };
    if !solution.stable {
        let Some(((_, wait, first), (f64::INFINITY, _, last))) = ends("mean_wait") else {
            let carried = figure("metrics.throughput").map(|rate| format!(", and only {rate} get through"));
            return Some(format!("The queue *grows without end*{}.", carried.unwrap_or_default()));
        };
        return Some(format!("The queue of {last} *grows without end*, while the mean wait of {first} is {wait}."));
    }
    let wait = match ends("mean_wait") {
        Some(((_, least, first), (_, most, last))) => {
            format!("The mean wait is {least} for {first} and {most} for {last}")
        }
        None if !traffic.can_delay() => "None has to wait".into(),
        None => format!("The mean wait is {}", figure("metrics.mean_wait")?),
    };
    Some(match ends("p_loss") {
        Some((_, (_, loss, name))) => format!("{wait}; {loss} of {name} is {{refused}}."),
        None if crate::traffic::can_refuse_any(traffic) => {
            format!("{wait}, and {} of {{customers}} are {{refused}}.", figure("metrics.p_loss")?)
        }
        None => format!("{wait}."),
    })
}
