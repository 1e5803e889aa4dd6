//! How long a list by state is.

use crate::limits;
use crate::report::{Accuracy, Concern, Extent, Metric, Sheet};

/// A list with no last state ends where less than this is left.
pub(super) const LEFT_OUT: f64 = 1e-9;

/// The most entries in each of `rows` lists. Half-widths count too, so all lists together fit one report.
pub(super) fn longest(metric: &Metric, rows: usize, accuracy: Accuracy) -> usize {
    let copies = if accuracy == Accuracy::Simulated { 2 } else { 1 };
    let beside = limits::REPORT_NUMBERS - limits::LIST_ENTRIES;
    (if metric.extent == Extent::ByState { limits::LIST_ENTRIES } else { beside * 9 / 10 }) / copies / rows.max(1)
}

/// The length of each of `rows` lists that would take `wanted` entries, with a warning if that is cut.
pub(super) fn length(metric: &Metric, wanted: f64, rows: usize, sheet: &mut Sheet) -> usize {
    let most = longest(metric, rows, sheet.accuracy);
    if wanted > most as f64 {
        sheet.warn(
            Concern::CutList,
            format!("{} is cut after {most} entries. No other figure is affected.", metric.path),
        );
    }
    wanted.min(most as f64) as usize
}
