//! The distributions that the page offers, and the edit that puts one in another's place.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result, quoted};
use sojourn_model::kinds::Model;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{number_value, value_at};
use sojourn_model::scenario::edit::written;
use sojourn_model::scenario::{OFFERS, Offer, Scenario, json};

use super::sketch;
use crate::edits::{Edits, afresh, puts};

/// Data cannot be made up, so these are named only where they are in use.
pub(super) const MEASURED: [Offer; 2] = [("empirical", "empirical", ""), ("trace", "trace", "")];

pub(super) fn times() -> impl Iterator<Item = &'static Offer> {
    OFFERS.iter().filter(|offer| !MEASURED.contains(offer))
}

pub(super) const STREAMS: [Offer; 4] = [
    ("ipp", "on-off (IPP)", r#""on_rate":«4»,"mean_on":‹2›,"mean_off":‹6›"#),
    ("mmpp", "MMPP", r#""rates":[«3»,«0.5»],"generator":[[«-0.4»,«0.4»],[«0.1»,«-0.1»]]"#),
    ("map", "MAP", r#""d0":[[«-3»,«0»],[«0»,«-0.5»]],"d1":[[«2.7»,«0.3»],[«0.1»,«0.4»]]"#),
    ("bmap", "BMAP", r#""d":[[[«-1.2»,«0.2»],[«0.1»,«-0.3»]],[[«0.5»,«0»],[«0»,«0.2»]],[[«0.5»,«0»],[«0»,«0»]]]"#),
];

pub(super) const COUNTS: [Offer; 6] = [
    ("fixed", "fixed", r#""size":3"#),
    ("geometric", "geometric", r#""mean":3"#),
    ("pmf", "discrete", r#""probs":[0,0.5,0,0.3,0,0,0.2]"#),
    ("bernoulli", "Bernoulli", r#""p":0.3"#),
    ("binomial", "binomial", r#""n":8,"p":0.4"#),
    ("poisson", "Poisson", r#""mean":2"#),
];

fn template((dist, _, fields): &Offer, has_units: bool) -> Value {
    let marks = if has_units { ["\"", " s\"", "\"", "/s\""] } else { [""; 4] };
    let fields =
        "‹›«»".chars().zip(marks).fold((*fields).to_owned(), |fields, (mark, unit)| fields.replace(mark, unit));
    json::parse(&format!(r#"{{"dist":"{dist}"{}{fields}}}"#, if fields.is_empty() { "" } else { "," }))
        .unwrap_or_default()
}

/// The drawing of each distribution that is offered.
pub(crate) fn sketches() -> Value {
    let draw = |entry: &Offer| {
        let (mut distribution, is_count) = (template(entry, false), COUNTS.contains(entry));
        let model = if is_count {
            json!({ "kind": "slotted", "arrivals": distribution })
        } else {
            distribution["mean"] = 1.into();
            json!({ "kind": "queue", "arrivals": distribution, "service": { "dist": "exponential", "mean": 1 } })
        };
        match Scenario::read(json!({ "model": model })).ok()?.model {
            Model::Queue(queue) => Some((entry.0, sketch::of_arrivals(&queue.arrivals))),
            Model::Slotted(slotted) => Some((entry.0, sketch::of_count(&slotted.arrivals))),
            _ => None,
        }
    };
    times().chain(&STREAMS).chain(&COUNTS).filter_map(draw).collect()
}

/// The size of the distribution at `path` as the scenario writes it, or would.
pub(crate) fn size_of(scenario: &Scenario, path: &str) -> Option<(&'static str, Value)> {
    let given = ["mean", "rate"]
        .into_iter()
        .find_map(|name| Some((name, value_at(&scenario.source, &format!("{path}.{name}"))?.clone())));
    given.or_else(|| {
        let name = if path.ends_with(".arrivals") { "rate" } else { "mean" };
        let size = scenario.variable(&format!("{path}.{name}")).ok()?;
        Some((name, written(&scenario.unit_of(&size), rounded(size.value?, 12))))
    })
}

/// Changes a distribution's form, and keeps its mean where the new form can have it.
pub(crate) fn with_dist(scenario: &Scenario, path: &str, dist: &str) -> Result<Edits> {
    let present = value_at(&scenario.source, path).unwrap_or(&Value::Null);
    if present["dist"] == dist {
        return Ok(Edits::new());
    }
    let entry = times().chain(&STREAMS).chain(&COUNTS).find(|entry| entry.0 == dist);
    let entry = entry
        .ok_or_else(|| Error::invalid(path, format!("{} is not one of the distributions on offer.", quoted(dist))))?;
    let mut distribution = template(entry, scenario.reader.has_units());
    if path == "model.law" && super::count_at(scenario, path).is_some() != COUNTS.contains(entry) {
        // Between times and counts neither the size nor the questions carry over.
        let size = Some(("mean".to_owned(), 1.into())).filter(|_| !COUNTS.contains(entry));
        distribution.as_object_mut().into_iter().for_each(|fields| fields.extend(size.clone()));
        return Ok(afresh(json!({ "kind": "process", "law": distribution })));
    }
    if let Some(count) = super::count_at(scenario, path).filter(|_| COUNTS.contains(entry)) {
        let mean = rounded(count.mean(), 10);
        let trials = (2.0 * mean).ceil().max(8.0);
        let fields = match dist {
            "fixed" => vec![("size", mean.round().max(1.0))],
            "bernoulli" => vec![("p", mean.min(1.0))],
            "binomial" => vec![("n", trials), ("p", rounded(mean / trials, 10))],
            "poisson" => vec![("mean", mean)],
            "geometric" => vec![("mean", mean.max(1.0))],
            _ => Vec::new(),
        };
        fields.into_iter().for_each(|(name, number)| distribution[name] = number_value(number));
        return Ok(puts([(path, distribution)]));
    }
    distribution
        .as_object_mut()
        .into_iter()
        .zip(size_of(scenario, path))
        .for_each(|(fields, (name, size))| drop(fields.shift_insert(1, name.into(), size)));
    for (name, is_kept) in [("cv", distribution.get("cv").is_some()), ("shift", !STREAMS.contains(entry))] {
        if let Some(value) = present.get(name).filter(|_| is_kept) {
            distribution[name] = value.clone();
        }
    }
    Ok(puts([(path, distribution)]))
}
