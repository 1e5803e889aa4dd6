//! The changes that the page asks for. Each gives a valid scenario and what else it changed, or a refusal and no change.

mod consequences;
mod displaced;
pub(super) mod references;
pub(super) mod units;
mod values;

use references::Move;
use serde_json::{Value, json};
use sojourn_core::ask::Evaluator;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::at_once;
use sojourn_model::kinds::Model;
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::put;
pub(super) use values::with_load;

use crate::{
    access, chain, distribution_menu, envelope, goal, loss, network, operations, presenter, process, queue, slotted,
    traffic,
};

/// Paths and what to put there, in order. Null removes.
pub(super) type Edits = Vec<(String, Value)>;

pub(super) fn puts<const N: usize>(changes: [(&str, Value); N]) -> Edits {
    changes.into_iter().map(|(path, value)| (path.into(), value)).collect()
}

/// What an edit does to a scenario.
#[derive(Default)]
pub(super) struct Change {
    pub puts: Edits,
    /// What becomes of the paths that questions and settings name.
    pub moves: Vec<Move>,
    /// Sentences on what changes beyond what was asked for.
    pub notes: Vec<String>,
    /// The paths of the parts that it takes out.
    pub removed: Vec<String>,
}

impl From<Edits> for Change {
    fn from(puts: Edits) -> Self {
        Self { puts, ..Self::default() }
    }
}

pub(super) fn put_edit(puts: &Edits) -> Value {
    json!({ "type": "put", "puts": puts })
}

/// The same for an edit that changes what the system is made of. `purpose` is `add`, `remove` or `choose`.
pub(super) fn part_edit(purpose: &str, puts: &Edits) -> Value {
    json!({ "type": "put", "puts": puts, "purpose": purpose })
}

fn document_after(scenario: &Scenario, puts: Edits) -> Result<Value> {
    let mut document = (*scenario.source).clone();
    puts.into_iter().try_for_each(|(path, value)| put(&mut document, &path, value))?;
    Ok(document)
}

pub(super) fn after(scenario: &Scenario, puts: Edits) -> Result<Scenario> {
    let mut changed = Scenario::read(document_after(scenario, puts)?)?;
    changed.effort = scenario.effort;
    Ok(changed)
}

/// Gives the new `scenario`, and the `notes` on it.
pub(crate) fn apply(scenario: &Scenario, edit: &Value) -> Result<Value> {
    let Change { puts, moves, mut notes, removed } = change(scenario, edit)?;
    let mut document = document_after(scenario, puts)?;
    let changes_parts = !edit["purpose"].is_null()
        || !removed.is_empty()
        || ["notation", "law", "chain", "flow", "adopt", "measured", "follow"].iter().any(|own| edit["type"] == *own);
    if changes_parts {
        notes.extend(references::follow(&mut document, &moves));
        displaced::bring_back(&scenario.source, &removed, !moves.is_empty(), &mut document);
        // A drawing has no paths, so its refusals go without.
        let is_drawn = edit["type"] == "chain";
        document = consequences::draw(scenario, edit, document, &mut notes)
            .map_err(|error| if is_drawn { Error::new(error.code(), "", error.cause()) } else { error })?;
    }
    if edit["purpose"] == "add" {
        displaced::remember(&scenario.source, &mut document);
    }
    let changed = Scenario::read(document)?;
    Evaluator::of(&changed)?;
    Ok(json!({ "scenario": *changed.source, "notes": notes }))
}

fn change(scenario: &Scenario, edit: &Value) -> Result<Change> {
    let text = |name: &str| edit[name].as_str().unwrap_or_default();
    let (variable, end) = (|| scenario.variable(text("path")), usize::from(edit["end"] == 1));
    Ok(match text("type") {
        "put" => listed(edit),
        "slide" => values::slide(scenario, &variable()?, edit)?.into(),
        "type" => values::typed(scenario, &variable()?, text("text"))?,
        "range" => values::ranged(scenario, &variable()?, end, text("text"))?.into(),
        "notation" => notated(scenario, text("text"))?,
        "law" => distribution_menu::with_dist(scenario, text("path").trim_end_matches(".dist"), text("text"))?.into(),
        "bars" => operations::edit_bars(scenario, edit)?.into(),
        "chain" | "flow" => with_pins(scenario, edit, of_part(scenario, edit)?),
        "measured" => crate::measured::edit(scenario, edit)?.into(),
        "adopt" => at_once(async |meter| Ok(chain::adopted(scenario, edit["other"] == true, meter).await))?.into(),
        "goal" => goal::edit(scenario, edit)?.into(),
        "follow" => Change { moves: references::by_name(&edit["lists"], scenario), ..Change::default() },
        _ => return Err(Error::invalid("", "This is no edit.")),
    })
}

/// An edit that lists its own changes. Where it takes an entry out of a list, the later ones move up.
fn listed(edit: &Value) -> Change {
    let entries = edit["puts"].as_array().into_iter().flatten();
    let puts: Edits = entries.map(|entry| (entry[0].as_str().unwrap_or_default().into(), entry[1].clone())).collect();
    let is_removal = |(path, value): &&(String, Value)| {
        value.is_null()
            && (edit["purpose"] == "remove" || edit["purpose"].is_null() && path.starts_with("ask.figures."))
    };
    let removed: Vec<String> = puts.iter().filter(is_removal).map(|own| own.0.clone()).collect();
    let moving_up = |path: &String| {
        let (list, gone) = path.strip_prefix("model.")?.rsplit_once('.')?;
        Some(references::without(list, gone.parse().ok()?))
    };
    Change { moves: removed.iter().filter_map(moving_up).collect(), removed, ..puts.into() }
}

/// An edit of a class, a station or a state.
fn of_part(scenario: &Scenario, edit: &Value) -> Result<Change> {
    match scenario.model.plain() {
        _ if edit["type"] == "flow" => traffic::edit_flow(scenario, edit),
        Model::Network(own) => network::edit(own, scenario, edit),
        _ => chain::edit(scenario, edit),
    }
}

/// A pin's parts are matched by name, so a new name holds in the pins too.
fn with_pins(scenario: &Scenario, edit: &Value, mut change: Change) -> Change {
    let renamed = |pin: &Value| {
        let mut document = json!({ "model": pin.get("model")? });
        put(&mut document, "parameters", pin["parameters"].clone()).ok()?;
        let (pinned, mut edit) = (Scenario::read(document).ok()?, edit.clone());
        if edit["type"] == "flow" {
            let name = traffic::name(scenario, edit["index"].as_u64()? as usize)?;
            edit["index"] = traffic::names(&pinned).iter().position(|own| *own == name)?.into();
        }
        after(&pinned, of_part(&pinned, &edit).ok()?.puts).ok()
    };
    let pins = scenario.source["view"]["pins"].as_array().filter(|_| edit["action"] == "rename");
    for (index, pin) in pins.into_iter().flatten().enumerate() {
        if let Some(pinned) = renamed(pin) {
            let field = |field: &str| (format!("view.pins.{index}.{field}"), pinned.source[field].clone());
            change.puts.extend(["model", "parameters"].map(field));
        }
    }
    change
}

/// The edits that put a new model in place, without the questions and settings that were about the old one.
pub(super) fn afresh(model: Value) -> Edits {
    let views = [
        "curve",
        "goal",
        "ranges",
        "pins",
        "sliders",
        "words",
        "places",
        "diagram",
        "zoom",
        "colours",
        "station",
        "flow",
        "timeline",
        "interval",
        "bounds",
        "daily",
        "shrinkage",
        "present",
        "predict",
        "help",
        "gallery",
        "step",
        "shares",
        "displaced",
    ]
    .map(|key| format!("view.{key}"));
    let gone = ["title", "description", "ask", "parameters"].map(str::to_owned).into_iter().chain(views);
    [("model".to_owned(), model)].into_iter().chain(gone.map(|path| (path, Value::Null))).collect()
}

/// A notation of another kind begins afresh, since neither the questions nor the units carry over.
fn notated(scenario: &Scenario, text: &str) -> Result<Change> {
    let name = text.trim().to_lowercase();
    let usual = match name.as_str() {
        "ctmc" | "chain" | "dtmc" => chain::usual_model(name == "dtmc"),
        _ if ["law", "distribution", "count", "process"].contains(&name.as_str())
            || name.ends_with("stream")
            || name.ends_with("process") =>
        {
            process::usual_model()
        }
        _ if name.ends_with("network") => network::usual_model(),
        "loss" => loss::usual_model(),
        _ if name == "access" || access::protocol_named(&name).is_some() => access::usual_model(),
        "envelope" => envelope::usual_model(),
        _ if name.starts_with("geo") => slotted::usual_model(),
        _ => queue::usual_model(),
    };
    let model = &scenario.source["model"];
    if usual["kind"] == model["kind"] {
        let changes_time = name.ends_with("tmc") && name != presenter(scenario).notation().to_lowercase();
        return if changes_time {
            chain::edit(scenario, &json!({ "action": "time" }))
        } else {
            presenter(scenario).read_notation(scenario, text).map(Change::from)
        };
    }
    let mut changes = afresh(usual);
    let fresh = after(scenario, changes.clone())?;
    changes.extend(presenter(&fresh).read_notation(&fresh, text)?);
    Ok(changes.into())
}
