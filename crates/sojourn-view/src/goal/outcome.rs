//! The value that meets the goal, as the page shows it.

use serde_json::{Value, json};
use sojourn_core::ask::{Aim, Approach, Evaluator, Goal, Outcome, shown};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::scenario::edit::written;
use sojourn_model::scenario::{LOAD, Scenario};

use super::neighbours::Neighbours;
use super::{is_asked, mindful, with_goal};
use crate::edits::{Edits, put_edit};
use crate::{controls, edits, estimate, presenter};

/// Unless it `is_thorough`, a goal that takes simulation gets short runs, and its value is provisional.
pub(crate) async fn meet(scenario: &Scenario, is_thorough: bool, meter: &Meter) -> Result<Value> {
    let (asking, goal) = with_goal(scenario)?;
    // A goal under `ask` keeps the meaning that it has on the command line.
    let preparing = if is_asked(scenario) {
        Edits::new()
    } else {
        presenter(scenario).before_varying(scenario, &goal.variable.path)
    };
    let mut asking = mindful(edits::after(&asking, preparing.clone())?);
    asking.effort.run = if is_thorough { asking.effort.run } else { estimate::chart_run(false, 1) };
    let evaluator = Evaluator::of(&asking)?;
    let outcome = goal.meet(&asking, &evaluator, Approach::Show, &meter.span(0..3, 4)).await?;
    let (variable, is_simulated) = (&goal.variable, outcome.undecided.is_some());
    let value = round_enough(scenario, &goal, &outcome);
    let Neighbours { texts: neighbours, margin, accuracy } =
        Neighbours::of(&asking, (&goal, &evaluator), &outcome, value, &meter.part(3, 4)).await;
    let undecided = outcome.undecided.iter().flatten().filter(|_| is_thorough && variable.is_count());
    let undecided: Vec<String> = undecided.map(|&x| shown(scenario, variable, x)).collect();
    let doubt = (!undecided.is_empty()).then(|| {
        let values = if let [first, _, _, .., last] = &undecided[..] {
            format!("Some from {first} to {last}")
        } else {
            undecided.join(" or ")
        };
        let close = if let Aim::Minimize(_) = goal.aim { "may be as good" } else { "may do too" };
        format!("{values} {close}: the simulation cannot tell.")
    });
    let targets = if variable.path == LOAD { scenario.rates_for_load(value)? } else { vec![(variable.clone(), value)] };
    let setting =
        targets.iter().map(|(target, new)| (target.path.clone(), written(&scenario.unit_of(target), *new))).collect();
    let control = controls::find(scenario, &variable.path).filter(|_| variable.is_count());
    Ok(json!({
        "text": control.map_or_else(|| shown(scenario, variable, value), |control| control.shown(scenario, value)),
        "neighbours": neighbours,
        "margin": margin,
        "accuracy": accuracy.as_str(),
        "provisional": is_simulated && !is_thorough,
        "warning": outcome.warning.or(doubt),
        "met": variable.value.is_some_and(|present| (present - value).abs() <= 1e-12 * value.abs()),
        "edit": put_edit(&[preparing, setting].concat()),
    }))
}

/// Four digits, or three from a simulation, cut on the side that meets the bound.
fn round_enough(scenario: &Scenario, goal: &Goal, Outcome { value, undecided, .. }: &Outcome) -> f64 {
    let (value, digits) = (*value, if undecided.is_some() { 3.0 } else { 4.0 });
    if goal.variable.is_count() || value == 0.0 {
        return value;
    }
    let unit = scenario.unit_of(&goal.variable);
    let step = libm::exp10(libm::floor(libm::log10(unit.count(value).abs())) + 1.0 - digits);
    let steps = unit.count(value) / step;
    unit.to_base(
        step * match goal.aim {
            Aim::Meet { largest: true, .. } => (steps + 1e-6).floor(),
            Aim::Meet { .. } => (steps - 1e-6).ceil(),
            Aim::Minimize(_) => steps.round(),
        },
    )
}
