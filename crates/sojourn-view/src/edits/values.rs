//! Setting one number: by its slider, or by typing.

use serde_json::Value;
use sojourn_core::ask::shown;
use sojourn_math::error::{Error, Result};
use sojourn_model::expr::{Counted, Dimension, Quantity};
use sojourn_model::report::text::rounded;
use sojourn_model::scenario::edit::written;
use sojourn_model::scenario::{LOAD, Scenario, Variable};

use super::{Change, Edits, after, units};
use crate::slider::Slider;
use crate::{presenter, traffic, typing};

/// Sets a variable, and keeps its slider's ends so that they do not follow the value.
fn setting(scenario: &Scenario, variable: &Variable, value: Value) -> Result<Edits> {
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
pub(crate) fn with_load(scenario: &Scenario, load: &Value) -> Result<Edits> {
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
pub(super) fn ranged(scenario: &Scenario, variable: &Variable, end: usize, text: &str) -> Result<Edits> {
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
pub(super) fn slide(scenario: &Scenario, variable: &Variable, edit: &Value) -> Result<Edits> {
    let slider = Slider::of(scenario, variable);
    let position =
        edit["position"].as_f64().unwrap_or_else(|| slider.position_of(edit["value"].as_f64().unwrap_or(0.0)));
    setting(scenario, variable, written(&scenario.unit_of(variable), slider.value_at(position)))
}

/// The arrival rate that offers so many `erlangs` with the service time beside it.
fn rate_for_erlangs(scenario: &Scenario, rate: &Variable, erlangs: &Value) -> Option<Value> {
    let mean = |owner: &str| scenario.variable(&format!("{owner}service.mean")).ok()?.value;
    let service = mean(rate.path.strip_suffix("arrivals.rate")?).or_else(|| mean("model."))?;
    let unit = scenario.unit_of(rate);
    let count = unit.count(Quantity::parse(erlangs.as_str()?).ok()?.value / service);
    Some(written(&unit, unit.to_base(rounded(count, 10))))
}

pub(super) fn typed(scenario: &Scenario, variable: &Variable, text: &str) -> Result<Change> {
    let (value, unit) =
        typing::read(text, &scenario.unit_of(variable)).map_err(|fault| Error::invalid(&variable.path, fault))?;
    if let Some(change) = traffic::typed_in_bits(scenario, &variable.path, unit.dimension, &value) {
        return Ok(change);
    }
    if let Some(rate) = rate_for_erlangs(scenario, variable, &value).filter(|_| unit.counted == Counted::Erlangs) {
        return setting(scenario, variable, rate).map(Change::from);
    }
    let is_timed = |dimension| [Dimension::TIME, Dimension::RATE].contains(&dimension);
    let (nature, parameter) = (variable.range.sort.dimension(), variable.path.strip_prefix("parameters."));
    let is_new = is_timed(unit.dimension) && unit.dimension != variable.dimension;
    let mut change = match parameter {
        Some(name) if is_new => units::given(scenario, &unit, Some(name)),
        None if is_new && is_timed(nature) && !scenario.reader.has_units() => units::given(scenario, &unit, None),
        None if is_new && is_timed(nature) => Change::default(),
        _ => return setting(scenario, variable, value).map(Change::from),
    };
    // A time typed for a rate is its mean, and the reverse.
    let twin = scenario.root().find(&variable.path)?.twin().filter(|_| unit.dimension != nature);
    change.puts.push((twin.unwrap_or_else(|| variable.path.clone()), value));
    Ok(change)
}
