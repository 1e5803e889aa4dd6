//! The changes that the page asks for. Each gives a valid scenario, or a refusal and no change.

use serde_json::{Value, json};

use super::slider::Slider;
use super::{
    access, chain, envelope, goal, laws, loss, network, operations, presenter, process, queue, slotted, traffic, typing,
};
use crate::ask::{Inquiry, shown};
use crate::error::{Error, Result};
use crate::expr::{Dimension, Quantity, Unit};
use crate::job::at_once;
use crate::kinds::Model;
use crate::report::text::rounded;
use crate::report::value_at;
use crate::scenario::edit::{put, written};
use crate::scenario::shape::Sort;
use crate::scenario::{LOAD, Place, Scenario, Variable};

/// Paths and what to put there, in order. Null removes.
pub(super) type Puts = Vec<(String, Value)>;

pub(super) fn puts<const N: usize>(changes: [(&str, Value); N]) -> Puts {
    changes.into_iter().map(|(path, value)| (path.into(), value)).collect()
}

pub(super) fn put_edit(puts: &Puts) -> Value {
    json!({ "type": "put", "puts": puts })
}

pub(super) fn after(scenario: &Scenario, puts: Puts) -> Result<Scenario> {
    let mut document = (*scenario.source).clone();
    for (path, value) in puts {
        put(&mut document, &path, value)?;
    }
    let mut changed = Scenario::read(document)?;
    changed.effort = scenario.effort;
    Ok(changed)
}

pub(crate) fn apply(scenario: &Scenario, edit: &Value) -> Result<Value> {
    let text = |name: &str| edit[name].as_str().unwrap_or_default();
    let puts = match text("type") {
        "put" => {
            let entries = edit["puts"].as_array().into_iter().flatten();
            entries.map(|entry| (entry[0].as_str().unwrap_or_default().into(), entry[1].clone())).collect()
        }
        "slide" => slide(scenario, &scenario.variable(text("path"))?, edit)?,
        "type" => typed(scenario, &scenario.variable(text("path"))?, text("text"))?,
        "notation" => notated(scenario, text("text"))?,
        "law" => laws::with_dist(scenario, text("path").trim_end_matches(".dist"), text("text"))?,
        "range" => ranged(scenario, &scenario.variable(text("path"))?, usize::from(edit["end"] == 1), text("text"))?,
        "bars" => operations::edit_bars(scenario, edit)?,
        "chain" => match scenario.model.plain() {
            Model::Network(own) => [network::edit(own, scenario, edit)?, with_roster(scenario, edit)].concat(),
            _ => chain::edit(scenario, edit)?,
        },
        "measured" => super::measured::edit(scenario, edit)?,
        "flow" => traffic::edit_flow(scenario, edit)?,
        "adopt" => at_once(async |meter| Ok(chain::adopted(scenario, edit["other"] == true, meter).await))?,
        "goal" => goal::edit(scenario, edit)?,
        _ => return Err(Error::invalid("", "This is no edit.")),
    };
    // A drawing has no paths, so its refusals go without.
    let is_drawn = text("type") == "chain";
    let changed = after(scenario, puts)
        .map_err(|error| if is_drawn { Error::new(error.code(), "", error.cause()) } else { error })?;
    Inquiry::of(&changed)?;
    Ok((*changed.source).clone())
}

/// A station's roster goes by its name, and so must follow when it is renamed or removed.
fn with_roster(scenario: &Scenario, edit: &Value) -> Puts {
    let path = |name: &Value| format!("model.schedule.servers.{}", name.as_str().unwrap_or_default().trim());
    let Some(roster) = value_at(&scenario.source, &path(&edit["state"])) else { return Puts::new() };
    match edit["action"].as_str() {
        Some("rename") => puts([(&path(&edit["state"]), Value::Null), (&path(&edit["text"]), roster.clone())]),
        Some("remove") => {
            let ones = roster.as_array().into_iter().flatten().map(|_| 1).collect();
            let factors = value_at(&scenario.source, "model.schedule.arrival_factors").cloned().unwrap_or(ones);
            puts([(&path(&edit["state"]), Value::Null), ("model.schedule.arrival_factors", factors)])
        }
        _ => Puts::new(),
    }
}

/// The edits that put a new model in place, without the questions and settings that were about the old one.
pub(super) fn afresh(model: Value) -> Puts {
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
    ]
    .map(|key| format!("view.{key}"));
    let gone = ["title", "description", "ask", "parameters"].map(str::to_owned).into_iter().chain(views);
    [("model".to_owned(), model)].into_iter().chain(gone.map(|path| (path, Value::Null))).collect()
}

/// A notation of another kind begins afresh, since neither the questions nor the units carry over.
fn notated(scenario: &Scenario, text: &str) -> Result<Puts> {
    let name = text.trim().to_lowercase();
    let usual = match name.as_str() {
        "ctmc" | "chain" | "dtmc" => chain::usual_model(name == "dtmc"),
        _ if ["law", "count", "process"].contains(&name.as_str()) || name.ends_with("stream") => process::usual_model(),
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
            presenter(scenario).read_notation(scenario, text)
        };
    }
    let mut changes = afresh(usual);
    let fresh = after(scenario, changes.clone())?;
    changes.extend(presenter(&fresh).read_notation(&fresh, text)?);
    Ok(changes)
}

/// Sets a variable, and keeps its slider's ends so that they do not follow the value.
fn setting(scenario: &Scenario, variable: &Variable, value: Value) -> Result<Puts> {
    let mut changes = presenter(scenario).before_varying(scenario, &variable.path);
    match scenario.fields_behind(&variable.path, value.as_f64().unwrap_or(f64::INFINITY))? {
        Some(fields) => changes.extend(
            fields.iter().map(|(field, value)| (field.path.clone(), written(&scenario.unit_of(field), *value))),
        ),
        None if variable.path == LOAD => changes.extend(with_load(scenario, &value)?),
        None => changes.push((variable.path.clone(), value)),
    }
    changes.push(keeping_ends(scenario, variable, Slider::of(scenario, variable).written_ends()));
    Ok(changes)
}

/// Scales every arrival rate to give this load.
pub(super) fn with_load(scenario: &Scenario, load: &Value) -> Result<Puts> {
    let load = load.as_f64().or_else(|| {
        Quantity::parse(load.as_str()?).ok().filter(|load| load.dimension == Dimension::NONE).map(|load| load.value)
    });
    let load =
        load.filter(|load| *load > 0.0).ok_or_else(|| Error::invalid(LOAD, "A load is a plain number above 0."))?;
    let put = |(rate, value): &(Variable, f64)| {
        let unit = scenario.unit_of(rate);
        (rate.path.clone(), written(&unit, unit.to_base(rounded(unit.count(*value), 6))))
    };
    Ok(scenario.rates_for_load(load)?.iter().map(put).collect())
}

/// The keys of `view.ranges` are whole paths, so it is replaced as one.
fn keeping_ends(scenario: &Scenario, variable: &Variable, ends: Value) -> (String, Value) {
    let mut ranges = scenario.source["view"]["ranges"].as_object().cloned().unwrap_or_default();
    ranges.insert(variable.path.clone(), ends);
    ("view.ranges".into(), ranges.into())
}

/// Sets one end of a slider. It is refused unless the slider would then really end there.
fn ranged(scenario: &Scenario, variable: &Variable, end: usize, text: &str) -> Result<Puts> {
    let refuse = |cause: String| Error::invalid("", cause);
    let mut ends = Slider::of(scenario, variable).written_ends();
    ends[end] = typing::read(text, &scenario.unit_of(variable)).map_err(refuse)?.0;
    let wanted = ends[end]
        .as_f64()
        .map_or_else(|| Quantity::parse(ends[end].as_str().unwrap_or_default()), |end| Ok(Quantity::plain(end)));
    let changes = vec![keeping_ends(scenario, variable, ends)];
    let taken = Slider::of(&after(scenario, changes.clone())?, variable).ends[end];
    if wanted.is_ok_and(|wanted| {
        (wanted.value - taken).abs() <= 1e-12 * taken.abs() && (wanted.dimension == variable.dimension || taken == 0.0)
    }) {
        return Ok(changes);
    }
    let present = variable
        .value
        .filter(|value| value.is_finite())
        .map(|value| format!(", with {} between the ends", shown(scenario, variable, value)));
    Err(refuse(format!("An end must be {}{}.", variable.range.wording(), present.unwrap_or_default())))
}

/// To a `position` of the slider, or to the stop nearest a `value`.
fn slide(scenario: &Scenario, variable: &Variable, edit: &Value) -> Result<Puts> {
    let slider = Slider::of(scenario, variable);
    let position =
        edit["position"].as_f64().unwrap_or_else(|| slider.position_of(edit["value"].as_f64().unwrap_or(0.0)));
    setting(scenario, variable, written(&scenario.unit_of(variable), slider.value_at(position)))
}

fn typed(scenario: &Scenario, variable: &Variable, text: &str) -> Result<Puts> {
    let (value, unit) =
        typing::read(text, &scenario.unit_of(variable)).map_err(|fault| Error::invalid(&variable.path, fault))?;
    let is_timed = |dimension| [Dimension::TIME, Dimension::RATE].contains(&dimension);
    let (nature, mut changes) = (variable.range.sort.dimension(), Puts::new());
    if !is_timed(nature) || !is_timed(unit.dimension) {
        return setting(scenario, variable, value);
    }
    if !scenario.reader.has_units() {
        // The first unit typed becomes the unit that all the bare numbers were in.
        give_unit(scenario, &scenario.root(), unit.symbol.trim_start_matches('/'), &mut changes);
        changes.extend(puts([("view.ranges", Value::Null), ("view.goal", Value::Null)]));
    } else if unit.dimension == nature {
        return setting(scenario, variable, value);
    }
    // A time typed for a rate is its mean, and the reverse.
    let twin = scenario.root().find(&variable.path)?.twin().filter(|_| unit.dimension != nature);
    changes.push((twin.unwrap_or_else(|| variable.path.clone()), value));
    Ok(changes)
}

/// Makes `time` the unit of every bare time and rate within a place.
pub(super) fn give_unit(scenario: &Scenario, place: &Place, time: &str, changes: &mut Puts) {
    let symbol = match scenario.range_of(place).map(|range| range.sort) {
        Ok(Sort::Time) => time.into(),
        Ok(Sort::Rate) => format!("/{time}"),
        _ => return place.parts().iter().for_each(|part| give_unit(scenario, part, time, changes)),
    };
    if let (Ok(unit), Ok(number), None) = (Unit::parse(&symbol), scenario.reader.quantity(place), place.formula()) {
        changes.push((place.path.clone(), written(&unit, unit.to_base(number.value))));
    }
}

/// The questions and settings that name an entry of a list by its place, after the list is put in this order.
pub(super) fn renumbered(scenario: &Scenario, list: &str, order: &[usize]) -> Result<Puts> {
    let (source, mut changes) = (&scenario.source, Puts::new());
    for (part, field) in ["figures", "goal", "sweep"]
        .map(|field| ("ask", field))
        .into_iter()
        .chain(["curve", "goal", "ranges", "sliders"].map(|field| ("view", field)))
    {
        let (text, path) = (source[part][field].to_string(), format!("{part}.{field}"));
        let mut pieces = text.split(list);
        let first = pieces.next().unwrap_or_default().to_owned();
        let moved = pieces.try_fold(first, |moved, piece| {
            let Some((old, rest)) =
                piece.split_once('.').and_then(|(old, rest)| Some((old.parse::<usize>().ok()?, rest)))
            else {
                return Some(format!("{moved}{list}{piece}"));
            };
            Some(format!("{moved}{list}{}.{rest}", order.iter().position(|&kept| kept == old)?))
        });
        match moved {
            Some(moved) => changes.push((path, crate::scenario::json::parse(&moved)?)),
            None if part == "view" => changes.push((path, Value::Null)),
            None => return Err(Error::invalid("", format!("{path} names what would go. Change that first."))),
        }
    }
    Ok(changes)
}
