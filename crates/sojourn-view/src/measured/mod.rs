//! The questions about a data file: a fit, a replay or a plan. Each gives a `report`, and for people also `tables`,
//! and for the page `charts`.

mod fit;
mod fit_charts;
mod plan;
mod replay;

use serde_json::{Value, json};
use sojourn_core::fit::Sample;
use sojourn_core::fit::replay::{in_unit, tidied};
use sojourn_core::plan::{Plan, Terms};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::scenario::Scenario;

use crate::edits::{Edits, afresh, puts};

/// A task has a `type` and `options`. With `shown`, which is `text` or `page`, it is put into words too. One that is
/// `quick` leaves out the candidates of a fit, and the queue that a plan carries over.
pub(crate) async fn study(task: &Value, sample: &Sample, meter: &Meter) -> Result<Value> {
    let (is_shown, is_drawn, is_thorough) = (task["shown"].is_string(), task["shown"] == "page", task["quick"] != true);
    let mut outcome = json!({});
    match task["type"].as_str().unwrap_or_default() {
        "fit" => {
            let fit = sample.fit(is_thorough, meter).await?;
            if is_shown {
                outcome = fit::in_words(&fit, sample);
            }
            if is_drawn && is_thorough {
                outcome["charts"] = fit_charts::all(&fit, sample, meter).await?;
            }
            outcome["report"] = fit.report(sample);
        }
        "plan" => {
            let mut plan = Plan::steady(&sample.about, Terms::read(&task["options"])?, &meter.span(0..1, 5)).await?;
            if is_thorough {
                plan.carry(&meter.span(1..5, 5)).await?;
            }
            let report = plan.report();
            if is_shown {
                outcome = plan::in_words(&plan, &report, is_drawn);
                outcome["days"] = sample.about["days"].clone();
            }
            outcome["report"] = report;
        }
        "samples" => outcome["law"] = sample.as_samples(),
        "trace" => outcome["law"] = sample.as_trace(),
        "scenario" => {
            outcome["scenario"] = sojourn_core::fit::replay::scenario(sample, &task["options"], meter).await?
        }
        "replay" => outcome = replay::compared(sample, &task["options"], meter).await?,
        _ => return Err(Error::invalid("", "This is no question about a file.")),
    }
    Ok(outcome)
}

/// Puts a `distribution` of bare numbers in `unit` at a `path`. Without a path it becomes the model.
pub(super) fn edit(scenario: &Scenario, edit: &Value) -> Result<Edits> {
    let (distribution, unit, path) =
        (&tidied(edit["law"].clone()), edit["unit"].as_str(), edit["path"].as_str().unwrap_or_default());
    if path.is_empty() {
        let distribution = unit.map_or(distribution.clone(), |unit| in_unit(distribution, unit));
        return Ok([
            afresh(json!({ "kind": "process", "law": distribution })),
            puts([("title", edit["title"].clone())]),
        ]
        .concat());
    }
    let distribution = match unit {
        _ if !scenario.reader.has_units() => distribution.clone(),
        Some(unit) => in_unit(distribution, unit),
        None => {
            return Err(Error::invalid(
                "",
                "The model's times have units, and these values have none. Choose their unit above.",
            ));
        }
    };
    Ok(puts([(path.trim_end_matches(".dist"), distribution)]))
}

fn table(heading: String, rows: Vec<Vec<String>>) -> Value {
    json!({ "heading": heading, "rows": rows })
}

/// `1 234 567`.
fn counted(count: f64) -> String {
    crate::answer::grouped(count.round())
}
