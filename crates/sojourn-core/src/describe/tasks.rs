//! The questions that the page puts, each of them a job.

use serde_json::{Value, json};

use super::distribution::Study;
use super::{answer, curve, goal};
use crate::error::{Error, Result};
use crate::job::Meter;
use crate::limits;
use crate::report::Measure;
use crate::report::text::share;
use crate::scenario::Scenario;

/// A task is quick unless it is `thorough`, which adds the longer simulations.
pub(crate) async fn perform(scenario: &Scenario, task: &Value, meter: &Meter) -> Result<Value> {
    let text = |name: &str| task[name].as_str().unwrap_or_default();
    let is_thorough = task["thorough"] == true;
    let ends =
        task["ends"][0].as_f64().zip(task["ends"][1].as_f64()).filter(|(from, to)| from <= to).map(<[f64; 2]>::from);
    let study = Study { scenario, is_thorough, held: ends, meter };
    let chart = match (text("type"), ends) {
        ("answer", _) => return answer::answer(scenario, is_thorough, meter).await,
        ("goal", _) => return goal::meet(scenario, meter).await,
        ("diagram", _) => return diagram(scenario, task["window"].as_u64().unwrap_or(0) as usize, meter).await,
        ("curve", Some(ends)) => curve::curve(scenario, text("over"), text("figure"), ends, is_thorough, meter).await?,
        ("delay", _) => study.delay().await?,
        ("number", _) => study.number().await?,
        ("transient", _) => study.transient().await?,
        ("sweep", _) => study.sweep(text("figure")).await?,
        _ => return Err(Error::invalid("", "This is no task.")),
    };
    Ok(chart.to_value())
}

/// The public structure, with each probability and rate also in words.
async fn diagram(scenario: &Scenario, window: usize, meter: &Meter) -> Result<Value> {
    fn add_texts(value: &mut Value, scenario: &Scenario) {
        match value {
            Value::Array(entries) => entries.iter_mut().for_each(|entry| add_texts(entry, scenario)),
            Value::Object(members) => {
                members.values_mut().for_each(|member| add_texts(member, scenario));
                let number = |name| members.get(name).and_then(Value::as_f64);
                let text = number("probability")
                    .map(share)
                    .or(number("value").map(|rate| scenario.units.brief(Measure::Rate, rate)));
                members.extend(text.map(|text| ("text".to_owned(), text.into())));
            }
            _ => {}
        }
    }
    let views = scenario.model.diagram(window.clamp(5, limits::DIAGRAM_NODES), meter).await?;
    let mut views: Value = views.into_iter().map(|view| view.reworded(scenario.words()).to_value()).collect();
    add_texts(&mut views, scenario);
    Ok(json!({ "views": views }))
}
