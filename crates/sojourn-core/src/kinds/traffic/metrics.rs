//! The figures of several flows: those of a queue for the whole, and most of them again for each class.

use std::sync::{Mutex, PoisonError};

use super::{Design, Traffic};
use crate::kinds::Questions;
use crate::kinds::queue::metrics as queue;
pub(crate) use crate::kinds::queue::metrics::*;
use crate::report::Extent::Single;
use crate::report::{Figure, Metric, Sheet, metrics};

metrics! {
    MEAN_CYCLE: "metrics.mean_cycle", Single, Time, "Mean round of the server",
        "Under polling, the mean time between visits to the first class.";
}

pub(crate) static BY_CLASS: [&Metric; 17] = [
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

/// One class's copies of [`BY_CLASS`]. Each is made once and kept, so it serves wherever a declared metric does.
fn copies(class: usize) -> &'static [Metric] {
    static MADE: Mutex<Vec<&'static [Metric]>> = Mutex::new(Vec::new());
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    for class in made.len()..=class {
        let copy = |metric: &&Metric| Metric { path: format!("classes.{class}.{}", metric.path).leak(), ..**metric };
        made.push(BY_CLASS.iter().map(copy).collect::<Vec<_>>().leak());
    }
    made[class]
}

/// A class's own copy of a metric, if it has one.
pub(crate) fn of_class(metric: &Metric, class: usize) -> Option<&'static Metric> {
    Some(&copies(class)[BY_CLASS.iter().position(|own| std::ptr::eq(*own, metric))?])
}

pub(super) fn of(design: &Design) -> Vec<&'static Metric> {
    let whole = queue::ALL.iter().chain(ALL).copied().filter(|metric| !metric.is_aside());
    whole.chain((0..if design.is_classed { design.classes.len() } else { 0 }).flat_map(copies)).collect()
}

/// Adds the figures and steps of a sheet on one class, under that class's paths.
pub(super) fn adopt(sheet: &mut Sheet, class: usize, own: Sheet) {
    for figure in own.figures {
        let metric = of_class(figure.metric, class);
        sheet.figures.extend(metric.map(|metric| Figure { metric, path: metric.path.into(), ..figure }));
    }
    let path = |path: &str| BY_CLASS.iter().position(|metric| metric.path == path).map(|at| copies(class)[at].path);
    sheet.working.append(own.working, &path);
    own.warnings.into_iter().for_each(|(concern, text)| sheet.warn(concern, text));
}

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub(in crate::kinds) fn lacks(traffic: &Traffic, metric: &Metric, questions: &Questions) -> Option<&'static str> {
    let path = metric.class().map_or(metric.path, |class| class.1);
    let needs = [
        (&MEAN_CYCLE, traffic.polling().is_some(), "model.switchover"),
        (&MEAN_BATCH_SOJOURN, traffic.classes.iter().any(|class| class.alone.has_batches()), "batches"),
        (&IN_SYSTEM, !traffic.is_overloaded(), "a queue that is not overloaded"),
    ];
    match needs.iter().find(|need| need.0.path == path) {
        Some(&(_, has, need)) => (!has).then_some(need),
        None => queue::lacks(traffic.station(), queue::ALL.iter().find(|own| own.path == path)?, questions),
    }
}
