//! What matters most: the metric with a tenth less and a tenth more of each input.

use serde_json::{Value, json};
use sojourn_core::ask::{Detail, shown};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::report::{capitalized, number_value};
use sojourn_model::scenario::Scenario;

use crate::captions::{caption, in_sentence};
use crate::controls::Control;
use crate::probe::{Found, Probe, Setting};
use crate::{answer, controls, estimate};

const SHARE: f64 = 0.1;

/// A count moves by a whole number, and by at least one.
fn either_side(control: &Control) -> Option<[f64; 2]> {
    let (variable, value) = (&control.variable, control.variable.value.filter(|value| value.is_finite())?);
    let change = if variable.is_count() { (SHARE * value).round().max(1.0) } else { SHARE * value };
    (change != 0.0).then_some([value - change, value + change])
}

pub(super) async fn sensitivity(scenario: &Scenario, figure: &str, is_thorough: bool, meter: &Meter) -> Result<Value> {
    let controls = controls::groups(scenario).into_iter().flat_map(|group| group.controls);
    let inputs: Vec<(Control, [f64; 2])> = controls
        .filter(|control| control.can_slide(scenario) && !control.variable.path.starts_with("ask."))
        .filter_map(|control| either_side(&control).map(|sides| (control, sides)))
        .collect();
    let paths: Vec<&str> = inputs.iter().map(|input| input.0.variable.path.as_str()).collect();
    let probe = Probe::new(scenario, &paths, vec![figure])?;
    let changed = inputs.iter().flat_map(|(control, sides)| sides.map(|value| vec![(&control.variable, value)]));
    let settings: Vec<Setting> = [Setting::new()].into_iter().chain(changed).collect();
    let found = match probe.calculate(&settings, meter).await? {
        Some(found) => found,
        None if is_thorough => {
            // The present value is the answer's own, and the changes from it share its seed.
            let mut found =
                vec![probe.read(&answer::figures(scenario, Detail::default(), &meter.part(0, 2)).await?, true)];
            found.extend(probe.estimate(&settings[1..], estimate::chart_run(true, 1), &meter.part(1, 2)).await);
            found
        }
        None => probe.estimate(&settings, estimate::chart_run(false, 1), meter).await,
    };
    let title = format!("What matters most for {}", in_sentence(&caption(scenario, figure)));
    let Some(now) = &found[0] else {
        let note = match sojourn_solve::is_overloaded(&scenario.model) {
            true => "The system is overloaded, so there is no value to compare with.",
            false => "The present scenario has no value of this metric to compare with.",
        };
        let axis = probe.axis([].into_iter(), |_| 1.0).to_value();
        return Ok(json!({ "title": title, "axis": axis, "note": note, "rows": [] }));
    };
    let (units, present) = (&scenario.units, now.values[0].value);
    let said = |found: &Found| match found.values[0] {
        _ if !found.is_stable && now.is_stable => "overloaded".into(),
        estimate if estimate.half_width > 0.0 => units.interval(found.measure, estimate),
        estimate => units.brief(found.measure, estimate.value),
    };
    let half_width = |found: &Found| number_value(found.values[0].half_width);
    let effect = |found: &Option<Found>| {
        found
            .as_ref()
            .filter(|found| found.values[0].value != present)
            .map_or(0.0, |found| (found.values[0].value - present).abs())
    };
    let mut rows: Vec<_> = inputs.iter().zip(found[1..].chunks(2)).collect();
    sojourn_math::numeric::sort_by(&mut rows, &|a, b| {
        b.1.iter().map(effect).sum::<f64>().total_cmp(&a.1.iter().map(effect).sum())
    });
    let row = |((control, sides), found): (&(Control, [f64; 2]), &[Option<Found>])| {
        let side = |index: usize| {
            let found = found[index].as_ref()?;
            Some(
                json!({ "input": shown(scenario, &control.variable, sides[index]), "value": number_value(found.values[0].value), "halfWidth": half_width(found), "accuracy": found.accuracy.as_str(), "text": said(found) }),
            )
        };
        json!({ "name": capitalized(&control.name), "less": side(0), "more": side(1) })
    };
    Ok(json!({
        "title": title,
        "axis": probe.axis([now].into_iter(), |_| 2.0 * present).to_value(),
        "accuracy": now.accuracy.as_str(),
        "now": { "value": number_value(present), "halfWidth": half_width(now), "accuracy": now.accuracy.as_str(), "text": said(now) },
        "note": now.regimes.map(|_| "The system is bistable, so there is no one value to compare with."),
        "rows": rows.into_iter().filter(|_| now.regimes.is_none()).map(row).collect::<Value>(),
    }))
}
