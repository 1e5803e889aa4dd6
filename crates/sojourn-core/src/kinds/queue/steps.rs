//! The steps to the tails and quantiles of a delay, which every method takes from its own law of that delay.

use super::metrics::*;
use crate::kinds::Questions;
use crate::report::Sheet;

pub(in crate::kinds) fn explain_delays(questions: &Questions, sheet: &mut Sheet) {
    let (times, levels) = (("t", &questions.times[..]), ("q", &questions.quantiles[..]));
    sheet.explain_each(&SOJOURN_EXCEEDS, "P(\"sojourn\" > t)", times, &[]);
    sheet.explain_each(&SOJOURN_QUANTILES, "min{t : P(\"sojourn\" ≤ t) ≥ q}", levels, &[]);
    sheet.explain_each(&WAIT_EXCEEDS, "P(\"wait\" > t)", times, &[]);
    sheet.explain_each(&WAIT_QUANTILES, "min{t : P(\"wait\" ≤ t) ≥ q}", levels, &[]);
}
