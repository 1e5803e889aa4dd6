//! What a report says of a chain that was iterated, and not eliminated.

use sojourn_math::markov::ErrorBound;
use sojourn_model::report::{Accuracy, Concern, Solution};

/// An iteration is exact if it proves its shares to this.
const ITERATED: f64 = 1e-6;

/// An iteration's bound is on every share alike, so a very small one may have few right digits.
pub fn own_up(ErrorBound { bound, residual }: ErrorBound, solution: &mut Solution) {
    solution.note("method.error_bound", bound);
    solution.note("method.residual", residual);
    let mut is_vague = false;
    for figure in solution.figures.iter_mut().filter(|figure| !figure.metric.is_by_state()) {
        let is_share = figure.metric.measure == sojourn_model::report::Measure::Share;
        if bound > ITERATED || (is_share && figure.value.iter().any(|share| share > 0.0 && share < 1e3 * bound)) {
            (figure.accuracy, is_vague) = (Accuracy::Approximate, true);
        }
    }
    if is_vague {
        let text = format!(
            "The chain was iterated, and each share is proven only to within {bound:.0e}. One near that size has few right digits."
        );
        solution.warn(Concern::Other, text);
    }
}
