//! The metrics of several flows: those of a queue for the whole, and most of them again for each class.

use super::{Design, Traffic};
use crate::kinds::Questions;
use crate::kinds::queue::metrics as queue;
pub use crate::kinds::queue::metrics::*;
use crate::report::Extent::Single;
use crate::report::{Metric, MetricId, Scope, Solution, metrics};

metrics! {
    MEAN_CYCLE: "metrics.mean_cycle", Single, Time, "Mean round of the server",
        "Under polling, the mean time between visits to the first class.";
}

pub static BY_CLASS: &[&Metric] = &[
    &ARRIVAL_RATE,
    &OFFERED_LOAD,
    &THROUGHPUT,
    &MEAN_IN_SYSTEM,
    &MEAN_IN_QUEUE,
    &MEAN_WAIT,
    &MEAN_SOJOURN,
    &SD_WAIT,
    &SD_SOJOURN,
    &P_LOSS,
    &P_WAIT,
    &P_ABANDON,
    &SERVICE_LEVEL,
    &WAIT_EXCEEDS,
    &WAIT_QUANTILES,
    &SOJOURN_EXCEEDS,
    &SOJOURN_QUANTILES,
];

/// A class's own copy of a metric, if it has one.
pub fn of_class(metric: &Metric, class: usize) -> Option<MetricId> {
    BY_CLASS.iter().find(|own| own.path == metric.path).map(|own| own.within(Scope::class(class)))
}

pub fn of(design: &Design) -> Vec<MetricId> {
    let whole = queue::IDS.iter().chain(IDS).filter(|metric| !metric.is_aside()).cloned();
    whole
        .chain(
            (0..if design.is_classed { design.classes.len() } else { 0 })
                .flat_map(|class| Scope::class(class).ids(BY_CLASS)),
        )
        .collect()
}

/// Adds the metrics and steps of a solution on one class, under that class's paths.
pub fn adopt(solution: &mut Solution, class: usize, own: Solution) {
    solution.adopt(BY_CLASS, Scope::class(class), own);
}

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub fn lacks(traffic: &Traffic, metric: &MetricId, questions: &Questions) -> Option<&'static str> {
    let needs = [
        (&MEAN_CYCLE, traffic.polling().is_some(), "model.switchover"),
        (&MEAN_BATCH_SOJOURN, traffic.classes.iter().any(|class| class.alone.has_batches()), "batches"),
        (&P_ABANDON, traffic.has_patience(), "model.patience"),
        (
            &SERVICE_LEVEL,
            metric.scope.class.map_or(questions.has_level(), |class| questions.target(class).is_some()),
            "ask.within",
        ),
        (&IN_SYSTEM, !traffic.is_overloaded(), "a queue that is not overloaded"),
    ];
    match needs.iter().find(|need| metric.is(need.0)) {
        Some(&(_, has, need)) => (!has).then_some(need),
        None => queue::lacks(traffic.station(), queue::IDS.iter().find(|own| metric.is(own.declared))?, questions),
    }
}
