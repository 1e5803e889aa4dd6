//! A token bucket or a quantum in bytes and bit/s, in a model whose link has a speed.
//!
//! The model counts both in work, which is time on the link. So each is a parameter over the link's speed, and stays
//! the same number of bytes when that speed changes.

use serde_json::{Value, json};
use sojourn_model::expr::{Dimension, Expr, Unit};
use sojourn_model::kinds::Model;
use sojourn_model::kinds::traffic::Inflow;
use sojourn_model::report::text::rounded;
use sojourn_model::scenario::edit::written;
use sojourn_model::scenario::{Place, Scenario};

use crate::controls::Control;
use crate::edits::{Change, Edits, puts};

pub(super) fn amount(dimension: Dimension, bits: f64, digits: usize) -> Value {
    let unit = Unit::for_dimension(dimension, bits);
    written(&unit, unit.to_base(rounded(unit.count(bits), digits)))
}

/// The parameter by which the service times are divided, and its value.
fn link(scenario: &Scenario) -> Option<(&str, f64)> {
    let owners =
        scenario.root().find("model.classes").ok()?.parts().into_iter().chain(scenario.root().at("model").ok());
    let services = owners.filter_map(|owner| owner.at("service").ok());
    services.flat_map(|service| service.formulas()).flat_map(Expr::names).find_map(|name| {
        let speed = scenario.reader.parameter(name).ok().filter(|own| own.dimension == Dimension::DATA_RATE)?;
        Some((name, speed.value))
    })
}

/// The parameter that the field at `path` divides by the link's speed.
fn parameter_of<'a>(scenario: &'a Scenario, path: &str) -> Option<&'a str> {
    let (link, place) = (link(scenario)?.0, scenario.root().find(path).ok()?);
    match Vec::from_iter(Place::formulas(&place).into_iter().flat_map(Expr::names))[..] {
        [own, divisor] if divisor == link => Some(own),
        _ => None,
    }
}

/// That parameter's control, in place of the field's.
pub(super) fn control(scenario: &Scenario, path: &str, label: &str, name: &str) -> Option<Control> {
    Control::new(scenario, &format!("parameters.{}", parameter_of(scenario, path)?), label, name)
}

/// Makes the field at `path` a parameter of this `size` over the link's speed.
fn over_link(scenario: &Scenario, path: &str, size: Value) -> Option<Edits> {
    let usual = match path {
        "model.tokens.depth" => "bucket_depth",
        "model.tokens.rate" => "token_rate",
        "model.quantum" => "quantum",
        _ => return None,
    };
    let mut free = (0..).map(|count| format!("{usual}{}", "_".repeat(count)));
    let name = parameter_of(scenario, path)
        .map(str::to_owned)
        .or_else(|| free.find(|name| scenario.reader.parameter(name).is_err()))?;
    Some(puts([(&format!("parameters.{name}"), size), (path, format!("={name}/{}", link(scenario)?.0).into())]))
}

/// Makes the bucket one of bytes that holds so much `work`, and lets this `share` of the link through.
pub(super) fn bucket(scenario: &Scenario, work: f64, share: f64) -> Option<Edits> {
    let speed = link(scenario)?.1;
    let depth = over_link(scenario, "model.tokens.depth", amount(Dimension::DATA, work * speed, 4))?;
    let rate = over_link(scenario, "model.tokens.rate", amount(Dimension::DATA_RATE, share * speed, 4))?;
    let by_size = puts([
        ("model.tokens.cost", json!("work")),
        ("model.tokens.refill", Value::Null),
        ("model.tokens.take", Value::Null),
    ]);
    Some([depth, rate, by_size].concat())
}

/// The same for the present bucket, so that as much gets through on average.
pub(super) fn bucket_by_size(scenario: &Scenario) -> Option<Edits> {
    let Model::Traffic(traffic) = scenario.model.plain() else { return None };
    let tokens = traffic.tokens.as_ref()?;
    let rate = match &tokens.inflow {
        Inflow::Steady(rate) => *rate,
        Inflow::Refill(distribution) => distribution.rate(),
    };
    let each = if tokens.counts_work { 1.0 } else { crate::traffic::mean_work(traffic) };
    bucket(scenario, tokens.depth * each, rate * each)
}

/// Takes bytes or bit/s that are typed for a bucket or a quantum.
pub(crate) fn typed_in_bits(scenario: &Scenario, path: &str, typed: Dimension, value: &Value) -> Option<Change> {
    let wanted = if path == "model.tokens.rate" { Dimension::DATA_RATE } else { Dimension::DATA };
    let own = (typed == wanted).then(|| over_link(scenario, path, value.clone()))??;
    if path == "model.quantum" {
        return Some(own.into());
    }
    let counted_packets = scenario.source["model"]["tokens"]["cost"] != "work";
    let notes = Vec::from_iter(counted_packets.then(|| "The bucket now counts bytes, and no longer packets.".into()));
    Some(Change { notes, ..[bucket_by_size(scenario)?, own].concat().into() })
}
