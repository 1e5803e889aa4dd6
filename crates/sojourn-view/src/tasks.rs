//! The questions that the page puts, each of them a job.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::Model;
use sojourn_model::limits;
use sojourn_model::report::Measure;
use sojourn_model::report::diagram::{Layout, View};
use sojourn_model::report::text::{share, significant};
use sojourn_model::scenario::Scenario;

use crate::captions::VANISHING;
use crate::curve::Curve;
use crate::heat_map::heat_map;
use crate::probe::Along;
use crate::sensitivity::sensitivity;
use crate::study::Study;
use crate::{access, answer, distribution_menu, envelope, goal, loss, network, operations};

/// A task is quick unless it is `thorough`, which adds the longer simulations. `unchecked` leaves out those that
/// only confirm a formula.
pub(crate) async fn perform(scenario: &Scenario, task: &Value, meter: &Meter) -> Result<Value> {
    let text = |name: &str| task[name].as_str().unwrap_or_default();
    let mut scenario = if text("type") == "answer" { goal::mindful(scenario.clone()) } else { scenario.clone() };
    scenario.effort.most_work = most_work(text("type"), task["thorough"] == true);
    let scenario = &scenario;
    let ends = |name: &str| {
        task[name][0].as_f64().zip(task[name][1].as_f64()).filter(|(from, to)| from <= to).map(<[f64; 2]>::from)
    };
    let along = |path: &str, span: &str| {
        Along::new(scenario, text(path), ends(span).ok_or_else(|| Error::invalid("", "The axis has no ends."))?)
    };
    let (figure, is_thorough, is_checked) = (text("figure"), task["thorough"] == true, task["unchecked"] != true);
    let curve =
        || Ok::<_, Error>(Curve { scenario, x: along("over", "ends")?, figure, is_thorough, is_checked, meter });
    let study = Study { scenario, is_thorough, is_checked, is_log: task["log"] == true, held: ends("ends"), meter };
    let chart = match text("type") {
        "answer" => return answer::answer(&study, task["working"] == true).await,
        "gallery" => return Ok(distribution_menu::sketches()),
        "goal" => return goal::meet(scenario, is_thorough, meter).await,
        "guess" => return crate::guess::read(scenario, figure, text("text"), text("unit")),
        "diagram" => return diagram(scenario, task["window"].as_u64().unwrap_or(0) as usize, meter).await,
        "sensitivity" => return sensitivity(scenario, figure, is_thorough, meter).await,
        "map" => {
            return heat_map(
                scenario,
                [along("over", "ends")?, along("second", "secondEnds")?],
                figure,
                is_thorough,
                meter,
            )
            .await;
        }
        "curve" => curve()?.single().await?,
        "family" => curve()?.family(text("second")).await?,
        "station" => {
            return network::station(&study, text("station"), task["window"].as_u64().unwrap_or(0) as usize).await;
        }
        name @ ("carried" | "response" | "spent" | "assignment")
            if let Model::Network(own) = scenario.model.plain() =>
        {
            network::chart(own, &study, name).await?
        }
        name @ ("timeline" | "rules" | "goodput") => operations::chart(&study, name, figure).await?,
        "carried" | "waits" => crate::traffic::by_load(&study, text("type")).await?,
        "delay" if !crate::traffic::names(scenario).is_empty() => study.delay_by_flow().await?,
        "delay" => study.delay().await?,
        "number" => study.number().await?,
        "transient" => study.transient().await?,
        "sweep" => study.sweep(figure).await?,
        name => match &scenario.model {
            Model::Chain(chain) => study.of_chain(chain, name).await?,
            Model::Process(flow) => study.of_flow(flow, name).await?,
            Model::Loss(own) => loss::chart(own, &study, name).await?,
            Model::Access(own) => access::chart(own, &study, name).await?,
            Model::Envelope(own) => envelope::chart(own, &study, name).await?,
            _ => return Err(Error::invalid("", "This is no task.")),
        },
    };
    Ok(chart.to_value())
}

/// The steps that one solution may take before a simulation stands in, by how many solutions the task needs.
/// Only the answer and the goal, once a drag has ended, wait for an exact method however long it takes.
fn most_work(task: &str, is_thorough: bool) -> f64 {
    match task {
        "answer" | "goal" if is_thorough => f64::INFINITY,
        "answer" | "transient" | "diagram" => 1e7,
        "goal" | "sensitivity" => 5e6,
        "curve" | "sweep" | "carried" | "waits" | "response" | "blocking" | "goodput" => 2e6,
        "family" | "map" => 4e5,
        _ if is_thorough => 1e8,
        _ => 1e7,
    }
}

async fn diagram(scenario: &Scenario, window: usize, meter: &Meter) -> Result<Value> {
    Ok(worded(
        scenario,
        &sojourn_core::diagram::of_scenario(scenario, window.clamp(5, limits::DIAGRAM_NODES), meter).await?,
    ))
}

/// The public structure, with each probability and rate also in words, and as source for other programs.
pub(super) fn worded(scenario: &Scenario, views: &[View]) -> Value {
    fn add_texts(value: &mut Value, has_zeros: bool, edge: &dyn Fn(f64) -> String) {
        match value {
            Value::Array(entries) => entries.iter_mut().for_each(|entry| add_texts(entry, has_zeros, edge)),
            Value::Object(members) => {
                members.values_mut().for_each(|member| add_texts(member, has_zeros, edge));
                let number = |name| members.get(name).and_then(Value::as_f64);
                let text = number("probability")
                    .map(
                        |probability| {
                            if probability < 1e-300 && !has_zeros { VANISHING.into() } else { share(probability) }
                        },
                    )
                    .or(number("value").map(edge));
                members.extend(text.map(|text| ("text".to_owned(), text.into())));
            }
            _ => {}
        }
    }
    let worded = |view: &View| {
        let mut value = view.to_value();
        // Only a chain of the user's can have states that are left for good.
        let has_zeros = matches!(&scenario.model, Model::Chain(chain) if sojourn_solve::chain::has_passage(chain))
            || view.layout == Layout::Network;
        add_texts(&mut value, has_zeros, &|number| {
            if view.measure == Measure::Share {
                significant(number, 2)
            } else {
                scenario.units.brief(Measure::Rate, number)
            }
        });
        (value["dot"], value["tikz"]) = (view.to_dot().into(), view.to_tikz().into());
        value
    };
    let views: Value = views.iter().map(worded).collect();
    json!({ "views": views })
}
