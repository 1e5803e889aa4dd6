//! The steps to the tails and quantiles of a delay, which every method takes from its own distribution of that delay.

use sojourn_model::kinds::Questions;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::report::Solution;

pub fn explain_delays(questions: &Questions, solution: &mut Solution) {
    let (times, levels) = (("t", &questions.times[..]), ("q", &questions.quantiles[..]));
    solution.explain_each(&SOJOURN_EXCEEDS, "P(\"sojourn\" > t)", times, &[]);
    solution.explain_each(&SOJOURN_QUANTILES, "min{t : P(\"sojourn\" ≤ t) ≥ q}", levels, &[]);
    solution.explain_each(&WAIT_EXCEEDS, "P(\"wait\" > t)", times, &[]);
    solution.explain_each(&WAIT_QUANTILES, "min{t : P(\"wait\" ≤ t) ≥ q}", levels, &[]);
}
