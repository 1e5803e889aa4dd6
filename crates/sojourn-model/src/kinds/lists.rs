//! How long a list by state is.

use super::Request;
use crate::limits;
use crate::report::{Accuracy, Concern, Extent, Metric, MetricId, Solution};

/// A list with no last state ends where less than this is left.
pub const LEFT_OUT: f64 = 1e-9;

/// The most entries in each of `rows` lists. Half-widths count too, so all lists together fit one report.
pub fn longest(metric: impl Into<MetricId>, rows: usize, accuracy: Accuracy) -> usize {
    let metric = &metric.into();
    let copies = if accuracy == Accuracy::Simulated { 2 } else { 1 };
    let beside = limits::REPORT_NUMBERS - limits::LIST_ENTRIES;
    (if metric.extent() == Extent::ByState { limits::LIST_ENTRIES } else { beside * 9 / 10 }) / copies / rows.max(1)
}

/// The length of each of `rows` lists that would take `wanted` entries, with a warning if that is cut.
pub fn length(metric: impl Into<MetricId>, wanted: f64, rows: usize, solution: &mut Solution) -> usize {
    let metric = &metric.into();
    cut(metric, wanted, longest(metric, rows, solution.accuracy), solution)
}

/// Whether `rows` lists by the states of a chain fit. Such lists are whole, or left out.
pub fn fit_whole(metric: impl Into<MetricId>, states: usize, rows: usize, solution: &mut Solution) -> bool {
    let metric = &metric.into();
    let is_too_long = states <= limits::LISTED_STATES && states > longest(metric, rows, solution.accuracy);
    if is_too_long {
        solution.warn(
            Concern::CutList,
            format!("{metric} would not fit in a report, so it is left out. Ask for fewer times."),
        );
    }
    states <= limits::LISTED_STATES && !is_too_long
}

/// The same under a method's own limit.
pub fn cut(metric: impl Into<MetricId>, wanted: f64, most: usize, solution: &mut Solution) -> usize {
    let metric = &metric.into();
    if wanted > most as f64 {
        solution.warn(Concern::CutList, format!("{metric} is cut after {most} entries. No other metric is affected."));
    }
    wanted.min(most as f64) as usize
}

/// Gives a list by state and its tails, for a number that is above 0 with probability `occupied`, and then above
/// each next number `ratio` times as often. `gap` is 1 − `ratio`.
pub fn geometric(
    [list, tails]: [&'static Metric; 2],
    occupied: f64,
    [ratio, gap]: [f64; 2],
    request: &Request,
    solution: &mut Solution,
) {
    let log_ratio = if gap < 0.5 { libm::log1p(-gap) } else { libm::log(ratio.max(f64::MIN_POSITIVE)) };
    let above = |n: f64| occupied * libm::exp(n * log_ratio);
    solution.exact_list(tails, request.questions.more_than.iter().map(|&n| above(n)).collect());
    if request.lists {
        let length = length(list, (libm::log(LEFT_OUT / occupied) / log_ratio).floor().max(-1.0) + 2.0, 1, solution);
        solution.exact_list(
            list,
            (0..length).map(|n| if n == 0 { 1.0 - occupied } else { gap * above(n as f64 - 1.0) }).collect(),
        );
    }
}
