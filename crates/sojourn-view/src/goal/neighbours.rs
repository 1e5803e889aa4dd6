//! What the goal's value gives, and the counts on either side of it.

use sojourn_core::ask::{Aim, Approach, Detail, Evaluator, Goal, Outcome, shown};
use sojourn_math::job::Meter;
use sojourn_model::report::text::significant;
use sojourn_model::report::{Accuracy, Estimate, Measure, Solution};
use sojourn_model::scenario::Scenario;

use crate::{answer, captions};

/// The metrics at a goal's value and on either side of it, in words.
pub(super) struct Neighbours {
    /// Such as `13 gives 79.6%`.
    pub texts: Vec<String>,
    pub margin: Option<String>,
    pub accuracy: Accuracy,
}

impl Neighbours {
    pub(super) async fn of(
        scenario: &Scenario,
        (goal, evaluator): (&Goal, &Evaluator),
        outcome: &Outcome,
        value: f64,
        meter: &Meter,
    ) -> Self {
        let (variable, path, focus) = (&goal.variable, &goal.readings()[0].path, goal.focus(scenario, evaluator));
        let evaluated = async |x: f64, meter: &Meter| match outcome.undecided {
            None => focus.evaluate(&focus.at(scenario, &[(variable, x)]).ok()?, Approach::Show, meter).await.ok(),
            // The run that the answer would make there, so that the two show one number.
            Some(_) => answer::figures(&scenario.with(&[(variable, x)]).ok()?, Detail::default(), meter).await.ok(),
        };
        let own = evaluated(value, &meter.part(0, 2)).await;
        let known = own.as_ref().and_then(|solution| solution.locate(path));
        let (measure, accuracy) =
            known.map_or((Measure::Plain, Accuracy::Exact), |own| (own.0.metric.measure, own.0.accuracy));
        let mut texts = Vec::new();
        for x in if variable.is_count() { vec![value - 1.0, value, value + 1.0] } else { vec![value] } {
            let searched = outcome
                .tried
                .iter()
                .find(|tried| tried.0 == x && tried.1.half_width > 0.0 && variable.value != Some(x));
            let text = match searched {
                _ if x == value => own.as_ref().and_then(|solution| gives(scenario, goal, outcome, x, solution)),
                Some(tried) => Some(format!("gives {}", scenario.units.interval(measure, tried.1))),
                None if scenario
                    .with(&[(variable, x)])
                    .is_ok_and(|there| sojourn_solve::is_overloaded(&there.model)) =>
                {
                    Some(OVERLOADED.into())
                }
                None => evaluated(x, &meter.part(1, 2))
                    .await
                    .and_then(|solution| gives(scenario, goal, outcome, x, &solution)),
            };
            texts.extend(text.map(|text| format!("{} {text}", shown(scenario, variable, x))));
        }
        let found = known.filter(|_| variable.is_count()).map(|own| telling(goal, outcome, value, own.1));
        Self { texts, margin: found.and_then(|found| margin_of(scenario, goal, measure, found)), accuracy }
    }
}

const OVERLOADED: &str = "is overloaded";

fn gives(scenario: &Scenario, goal: &Goal, outcome: &Outcome, x: f64, solution: &Solution) -> Option<String> {
    let path = &goal.readings()[0].path;
    if !solution.stable {
        return Some(OVERLOADED.into());
    }
    if let Some(both) = answer::in_regimes(scenario, solution, path) {
        return Some(format!("gives {}", both.join(" or ")));
    }
    let (figure, usual) = solution.locate(path)?;
    let found = telling(goal, outcome, x, usual);
    let text = match found.half_width {
        0.0 => captions::brief(scenario, figure, found.value),
        _ => scenario.units.interval(figure.metric.measure, found),
    };
    Some(format!("gives {text}{}", if found == usual { "" } else { " in a longer run" }))
}

/// The `usual` run's metric at `x`, unless it leaves open what a longer run of the search has decided.
fn telling(goal: &Goal, outcome: &Outcome, x: f64, usual: Estimate) -> Estimate {
    let is_open = match &goal.aim {
        Aim::Meet { bounds, .. } => bounds[0].may_be_met(usual) && !bounds[0].is_met(usual),
        Aim::Minimize(_) => outcome.was_tied,
    };
    let longer = outcome.tried.iter().find(|own| own.0 == x && own.1.half_width < usual.half_width);
    longer.filter(|_| is_open).map_or(usual, |own| own.1)
}

fn margin_of(scenario: &Scenario, goal: &Goal, measure: Measure, found: Estimate) -> Option<String> {
    let Aim::Meet { bounds, .. } = &goal.aim else { return None };
    let [bound] = &bounds[..] else { return None };
    let spare = (found.value - bound.limit).abs();
    let amount = match (measure, significant(100.0 * spare, 2)) {
        (Measure::Share, points) => format!("{points} point{}", if points == "1" { "" } else { "s" }),
        _ => scenario.units.brief(measure, spare),
    };
    Some(format!("{amount} to spare"))
}
