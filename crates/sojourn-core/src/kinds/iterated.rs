//! What a report says of a chain that was iterated, and not eliminated.

use crate::chain::Doubt;
use crate::report::{Accuracy, Concern, Sheet};

/// An iteration is exact if it proves its shares to this.
const ITERATED: f64 = 1e-6;

/// An iteration's bound is on every share alike, so a very small one may have few right digits.
pub(super) fn own_up(Doubt { bound, residual }: Doubt, sheet: &mut Sheet) {
    sheet.note("method.error_bound", bound);
    sheet.note("method.residual", residual);
    let mut is_vague = false;
    for figure in sheet.figures.iter_mut().filter(|figure| !figure.metric.is_by_state()) {
        let is_share = figure.metric.measure == crate::report::Measure::Share;
        if bound > ITERATED || (is_share && figure.value.iter().any(|share| share > 0.0 && share < 1e3 * bound)) {
            (figure.accuracy, is_vague) = (Accuracy::Approximate, true);
        }
    }
    if is_vague {
        let text = format!(
            "The chain was iterated, and each share is proven only to within {bound:.0e}. One near that size has few right digits."
        );
        sheet.warn(Concern::Other, text);
    }
}
