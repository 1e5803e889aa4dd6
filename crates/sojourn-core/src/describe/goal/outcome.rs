//! The value that meets the goal, its margin, and its neighbours.

use serde_json::{Value, json};

use super::{is_asked, with_goal};
use crate::ask::{Aim, Approach, Detail, Goal, Inquiry, Outcome, shown};
use crate::describe::edits::{self, Puts, put_edit};
use crate::describe::{answer, captions, controls, estimate, presenter};
use crate::error::Result;
use crate::job::Meter;
use crate::report::text::significant;
use crate::report::{Accuracy, Estimate, Measure};
use crate::scenario::edit::written;
use crate::scenario::{LOAD, RunLimit, Scenario};

/// Unless it `is_thorough`, a goal that takes simulation gets short runs, and its value is provisional.
pub(in crate::describe) async fn meet(scenario: &Scenario, is_thorough: bool, meter: &Meter) -> Result<Value> {
    let (asking, goal) = with_goal(scenario)?;
    // A goal under `ask` keeps the meaning that it has on the command line.
    let preparing = if is_asked(scenario) {
        Puts::new()
    } else {
        presenter(scenario).before_varying(scenario, &goal.variable.path)
    };
    let mut asking = edits::after(&asking, preparing.clone())?;
    asking.effort.run = if is_thorough { asking.effort.run } else { estimate::chart_run(false, 1) };
    let inquiry = Inquiry::of(&asking)?;
    let outcome = goal.meet(&asking, &inquiry, Approach::Show, &meter.span(0..3, 4)).await?;
    let (variable, is_simulated) = (&goal.variable, outcome.undecided.is_some());
    let (value, focus) = (round_enough(scenario, &goal, &outcome), goal.focus(&asking, &inquiry));
    let (mut neighbours, mut margin, mut accuracy) = (Vec::new(), None, Accuracy::Exact);
    let xs = if variable.is_count() { vec![value - 1.0, value, value + 1.0] } else { vec![value] };
    for (index, &x) in xs.iter().enumerate() {
        let part = meter.part(3, 4).part(index, xs.len());
        // A run is the one that the answer would make there, so that the two show one number.
        let sheet = match (asking.with(&[(variable, x)]), focus.at(&asking, &[(variable, x)])) {
            (Ok(there), _) if is_simulated && there.model.is_overloaded() => None,
            (Ok(mut there), _) if is_simulated => {
                if is_thorough && x != value && variable.value != Some(x) {
                    there.effort.run = RunLimit::Share(0.25);
                }
                let Ok(sheet) = answer::figures(&there, Detail::default(), &part).await else { continue };
                Some(sheet)
            }
            (_, Ok(there)) => {
                let Ok(sheet) = focus.evaluate(&there, Approach::Show, &part).await else { continue };
                Some(sheet)
            }
            _ => continue,
        };
        let Some(sheet) = sheet.filter(|sheet| sheet.stable) else {
            neighbours.push(format!("{} is overloaded", shown(scenario, variable, x)));
            continue;
        };
        let Some((figure, usual)) = sheet.locate(&goal.readings()[0].path) else { continue };
        let found = telling(&goal, &outcome, x, usual);
        let (units, measure) = (&scenario.units, figure.metric.measure);
        let text = if found.half_width > 0.0 {
            units.interval(measure, found)
        } else {
            captions::brief(scenario, figure, found.value)
        };
        let remark = if found == usual { "" } else { " in a longer run" };
        neighbours.push(format!("{} gives {text}{remark}", shown(scenario, variable, x)));
        margin = margin.or(margin_of(scenario, &goal, measure, found).filter(|_| x == value && variable.is_count()));
        accuracy = accuracy.max(figure.accuracy);
    }
    let undecided = outcome.undecided.iter().flatten().filter(|_| is_thorough && variable.is_count());
    let undecided: Vec<String> = undecided.map(|&x| shown(scenario, variable, x)).collect();
    let doubt = (!undecided.is_empty()).then(|| {
        let close = if let Aim::Minimize(_) = goal.aim { "may be as good" } else { "may do too" };
        format!("{} {close}: the simulation cannot tell.", undecided.join(" or "))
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

/// The `usual` run's figure at `x`, unless it leaves open what a longer run of the search has decided.
fn telling(goal: &Goal, outcome: &Outcome, x: f64, usual: Estimate) -> Estimate {
    let is_open = match &goal.aim {
        Aim::Meet { bounds, .. } => bounds[0].may_be_met(usual) && !bounds[0].is_met(usual),
        Aim::Minimize(_) => true,
    };
    let longer = outcome.prolonged.iter().find(|own| own.0 == x && own.1.half_width < usual.half_width);
    longer.filter(|_| is_open).map_or(usual, |own| own.1)
}

fn margin_of(scenario: &Scenario, goal: &Goal, measure: Measure, found: Estimate) -> Option<String> {
    let Aim::Meet { bounds, .. } = &goal.aim else { return None };
    let [bound] = &bounds[..] else { return None };
    let spare = (found.value - bound.limit).abs();
    let amount = match measure {
        Measure::Share => format!("{} points", significant(100.0 * spare, 2)),
        measure => scenario.units.brief(measure, spare),
    };
    Some(format!("{amount} to spare"))
}
