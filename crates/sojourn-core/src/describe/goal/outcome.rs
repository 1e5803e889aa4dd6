//! The value that meets the goal, its margin, and its neighbours.

use serde_json::{Value, json};

use super::{is_asked, with_goal};
use crate::ask::{Aim, Approach, Goal, Inquiry, shown};
use crate::describe::edits::{self, Puts, put_edit, puts};
use crate::describe::{captions, controls, estimate, presenter};
use crate::error::{ErrorCode, Result};
use crate::job::Meter;
use crate::report::text::significant;
use crate::report::{Measure, Sheet};
use crate::scenario::edit::written;
use crate::scenario::{LOAD, Scenario};

pub(in crate::describe) async fn meet(scenario: &Scenario, meter: &Meter) -> Result<Value> {
    let (asking, mut goal) = with_goal(scenario)?;
    // A goal under `ask` keeps the meaning that it has on the command line.
    let preparing = if is_asked(scenario) {
        Puts::new()
    } else {
        presenter(scenario).before_varying(scenario, &goal.variable.path)
    };
    let shorter = puts([("simulation.customers", asking.plan.customers.min(estimate::run_length(true)).into())]);
    let asking = edits::after(&asking, [preparing.clone(), shorter].concat())?;
    let inquiry = Inquiry::of(&asking)?;
    let (outcome, approach) = match goal.meet(&asking, &inquiry, Approach::Solve, meter).await {
        Err(error) if error.code() == ErrorCode::NeedsSimulation => {
            // A millionfold load takes minutes to simulate, and this answer is wanted at once.
            goal.keep_within(100.0);
            (goal.meet(&asking, &inquiry, Approach::Simulate, meter).await?, Approach::Simulate)
        }
        outcome => (outcome?, Approach::Solve),
    };
    let (variable, value) = (&goal.variable, round_enough(scenario, &goal, outcome.value));
    let focus = goal.focus(&asking, &inquiry);
    let (mut neighbours, mut margin) = (Vec::new(), None);
    for x in if variable.is_count() { vec![value - 1.0, value, value + 1.0] } else { vec![value] } {
        let Ok(there) = focus.at(&asking, &[(variable, x)]) else { continue };
        let Ok(sheet) = focus.evaluate(&there, approach, meter).await else { continue };
        neighbours
            .extend(gives(scenario, &goal, &sheet).map(|text| format!("{} {text}", shown(scenario, variable, x))));
        margin = margin.or(margin_of(scenario, &goal, &sheet).filter(|_| x == value && variable.is_count()));
    }
    let targets = if variable.path == LOAD { scenario.rates_for_load(value)? } else { vec![(variable.clone(), value)] };
    let setting =
        targets.iter().map(|(target, new)| (target.path.clone(), written(&scenario.unit_of(target), *new))).collect();
    let control = controls::find(scenario, &variable.path).filter(|_| variable.is_count());
    Ok(json!({
        "text": control.map_or_else(|| shown(scenario, variable, value), |control| control.shown(scenario, value)),
        "neighbours": neighbours,
        "margin": margin,
        "simulated": approach == Approach::Simulate,
        "warning": outcome.warning,
        "met": variable.value.is_some_and(|present| (present - value).abs() <= 1e-12 * value.abs()),
        "edit": put_edit(&[preparing, setting].concat()),
    }))
}

/// Four digits, cut on the side that meets the bound.
fn round_enough(scenario: &Scenario, goal: &Goal, value: f64) -> f64 {
    if goal.variable.is_count() || value == 0.0 {
        return value;
    }
    let unit = scenario.unit_of(&goal.variable);
    let step = libm::exp10(libm::floor(libm::log10(unit.count(value).abs())) - 3.0);
    let steps = unit.count(value) / step;
    unit.to_base(
        step * match goal.aim {
            Aim::Meet { largest: true, .. } => (steps + 1e-6).floor(),
            Aim::Meet { .. } => (steps - 1e-6).ceil(),
            Aim::Minimize(_) => steps.round(),
        },
    )
}

fn gives(scenario: &Scenario, goal: &Goal, sheet: &Sheet) -> Option<String> {
    if !sheet.stable {
        return Some("is overloaded".into());
    }
    let (figure, found) = sheet.locate(&goal.readings()[0].path)?;
    let (units, measure) = (&scenario.units, figure.metric.measure);
    Some(format!(
        "gives {}",
        if found.half_width > 0.0 {
            units.interval(measure, found)
        } else {
            captions::brief(scenario, figure, found.value)
        }
    ))
}

fn margin_of(scenario: &Scenario, goal: &Goal, sheet: &Sheet) -> Option<String> {
    let Aim::Meet { bounds, .. } = &goal.aim else { return None };
    let [bound] = &bounds[..] else { return None };
    let (figure, found) = sheet.locate(&bound.reading.path)?;
    let spare = (found.value - bound.limit).abs();
    let amount = match figure.metric.measure {
        Measure::Share => format!("{} points", significant(100.0 * spare, 2)),
        measure => scenario.units.brief(measure, spare),
    };
    Some(format!("{amount} to spare"))
}
