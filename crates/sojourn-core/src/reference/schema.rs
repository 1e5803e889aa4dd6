//! The JSON Schemas. They check shape and range; units and meaning are checked when a scenario is read.

use serde_json::{Map, Value, json};
use sojourn_model::kinds::{envelope, loss, network, operations, traffic};
use sojourn_model::report::{Extent, Metric, number_value};
use sojourn_model::scenario::shape::{Absent, Field, Record, Shape, Sort, twin_of};

use super::{FIGURES, definitions, name_of};

const DRAFT: &str = "http://json-schema.org/draft-07/schema#";

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{name}") })
}

fn list(items: Value) -> Value {
    json!({ "type": "array", "items": items })
}

pub(super) fn scenario() -> Value {
    let define = |shape: &Shape| match shape {
        Shape::Union(union) => {
            let own = union.variants.iter().flat_map(|variant| forms(variant, union.tag));
            json!({ "oneOf": union.extends.iter().map(|base| reference(base.name)).chain(own).collect::<Value>() })
        }
        Shape::Record(inner) => record(inner, None),
        _ => unreachable!("only records and unions have names"),
    };
    let mut defined: Map<String, Value> =
        definitions().into_iter().map(|shape| (name_of(shape).unwrap().into(), define(shape))).collect();
    let mut schema = json!({ "$schema": DRAFT, "title": "Scenario" });
    schema.as_object_mut().unwrap().extend(defined.shift_remove("Scenario").unwrap().as_object().unwrap().clone());
    let description = "A quantity such as \"3 min\", \"200/h\" or \"80%\", an expression after \"=\", or \"infinite\".";
    defined.insert(
        "Quantity".into(),
        json!({ "description": description, "type": "string", "pattern": r"[=0-9∞]|^\s*([Ii]nf|[Uu]n|[Nn]o limit)" }),
    );
    schema["definitions"] = defined.into();
    schema
}

/// A variant, and if one of its fields stands in for others, the variant again with that field.
fn forms(variant: &Record, tag: &str) -> Vec<Value> {
    let mut forms = vec![record(variant, Some(tag))];
    let stand_in =
        |field: &Field| if let Absent::Unless(other) = field.absent { Some((field.name, other)) } else { None };
    let replaced: Vec<(&str, &str)> = variant.fields.iter().filter_map(stand_in).collect();
    if let Some(&(first, other)) = replaced.first() {
        forms.push(forms[0].clone());
        for (form, (needed, barred)) in
            forms.iter_mut().zip([(replaced.iter().map(|field| field.0).collect(), other), (vec![other], first)])
        {
            form["required"].as_array_mut().unwrap().extend(needed.into_iter().map(Value::from));
            form["properties"].as_object_mut().unwrap().shift_remove(barred);
        }
    }
    forms
}

fn record(record: &Record, tag: Option<&str>) -> Value {
    let tagged = tag.map(|tag| (tag, json!({ "const": record.name })));
    let properties: Value =
        tagged.into_iter().chain(record.fields.iter().map(|inner| (inner.name, field(inner)))).collect();
    let required = record.fields.iter().filter(|field| field.absent == Absent::Refused).map(|field| field.name);
    let mut schema = json!({
        "description": record.help,
        "type": "object",
        "properties": properties,
        "required": tag.into_iter().chain(required).collect::<Value>(),
        "additionalProperties": false,
    });
    let twins = record.fields.iter().find_map(|field| Some([field.name, twin_of(field.name)?]));
    if let Some(twins) = twins.filter(|twins| record.fields.iter().any(|field| field.name == twins[1])) {
        schema["not"] = json!({ "required": twins });
    }
    schema
}

fn field(field: &Field) -> Value {
    let mut schema = shape(&field.shape);
    if schema.get("$ref").is_none() {
        schema["description"] = field.help.into();
    }
    if let Some(default) = default(field.absent) {
        schema["default"] = default;
    }
    schema
}

pub(super) fn default(absent: Absent) -> Option<Value> {
    match absent {
        Absent::Refused | Absent::Unless(_) | Absent::Nothing => None,
        Absent::Flag(flag) => Some(flag.into()),
        Absent::Number(number) => Some(number_value(number)),
        Absent::Word(word) => Some(word.into()),
        Absent::Entry(entry) => Some(json!([number_value(entry)])),
    }
}

fn shape(described: &Shape) -> Value {
    match described {
        Shape::Number(range) => {
            let mut number = json!({ "type": if range.sort == Sort::Count { "integer" } else { "number" } });
            if range.sort != Sort::Any {
                (number["minimum"], number["maximum"]) = (number_value(range.lowest()), number_value(range.most));
            }
            json!({ "anyOf": [number, reference("Quantity")] })
        }
        Shape::Either(number, object) => json!({ "anyOf": [shape(number), shape(object)] }),
        Shape::Expression => json!({ "anyOf": [{ "type": "string" }, { "type": "number" }, { "type": "boolean" }] }),
        Shape::Flag => json!({ "type": "boolean" }),
        Shape::Text => json!({ "type": "string" }),
        Shape::Word(words) => json!({ "enum": words }),
        Shape::List(inner, most) => json!({ "type": "array", "items": shape(inner), "maxItems": most }),
        Shape::Record(_) | Shape::Union(_) => reference(name_of(described).unwrap()),
        Shape::Named(inner) => json!({ "type": "object", "additionalProperties": shape(inner) }),
        Shape::Free => json!({ "type": "object" }),
    }
}

fn object(required: &[&str], properties: Value) -> Value {
    json!({ "type": "object", "required": required, "properties": properties, "additionalProperties": false })
}

/// The metrics of a report; in a sweep's curve, each has one more index.
fn figures(is_curve: bool) -> Map<String, Value> {
    // Where two kinds share a path, the first one's description stands.
    let mut all = figures_of(&mut FIGURES.iter().rev().flat_map(|kind| kind.1.iter().copied()), is_curve);
    let parts = |metrics: &[&[&'static Metric]], stations: Option<Value>| {
        let mut part = figures_of(&mut metrics.concat().into_iter(), is_curve);
        part.shift_remove("figures");
        part.insert("name".into(), json!({ "type": "string" }));
        part.extend(stations.map(|stations| ("stations".into(), stations)));
        list(object(&[], part.into()))
    };
    let stays = parts(&[network::metrics::BY_STAY], None);
    all.insert(
        "classes".into(),
        parts(
            &[
                loss::metrics::BY_FLOW,
                network::metrics::BY_FLOW,
                traffic::metrics::BY_CLASS,
                operations::metrics::REQUESTS_BY_CLASS,
            ],
            Some(stays),
        ),
    );
    all.insert(
        "stations".into(),
        parts(&[loss::metrics::BY_LINK, envelope::metrics::BY_STATION, network::metrics::BY_STATION], None),
    );
    let mut intervals =
        parts(&[operations::metrics::BY_INTERVAL], Some(parts(&[operations::metrics::BY_INTERVAL_AND_STATION], None)));
    let own = intervals["items"]["properties"].as_object_mut().unwrap();
    own.shift_remove("name");
    own.insert("classes".into(), parts(&[operations::metrics::BY_INTERVAL], None));
    own.insert("start".into(), json!({ "type": "number" }));
    let rosters = json!({ "type": "object", "additionalProperties": { "type": "number" } });
    own.insert("servers".into(), json!({ "anyOf": [reference("Figure"), rosters] }));
    all.insert("intervals".into(), intervals);
    all
}

fn figures_of(metrics: &mut dyn Iterator<Item = &'static Metric>, is_curve: bool) -> Map<String, Value> {
    let nested = |depth: usize| (0..depth + usize::from(is_curve)).fold(reference("Figure"), |inner, _| list(inner));
    let mut all = object(&[], json!({}));
    for metric in metrics {
        let mut schema = match metric.extent {
            Extent::ByState | Extent::ByStatePer(_) if is_curve => continue,
            Extent::Single => nested(0),
            Extent::Per(_) | Extent::ByState => nested(1),
            Extent::ByStatePer(_) => nested(2),
        };
        if schema.get("$ref").is_some() {
            schema = json!({ "allOf": [schema] });
        }
        schema["description"] = metric.help.into();
        let (groups, name) = metric.path.rsplit_once('.').unwrap_or(("", metric.path));
        let group = groups.split_terminator('.').fold(&mut all, |outer, group| {
            outer["properties"].as_object_mut().unwrap().entry(group).or_insert_with(|| object(&[], json!({})))
        });
        *(if metric.is_pattern() { &mut group["additionalProperties"] } else { &mut group["properties"][name] }) =
            schema;
    }
    let mut properties = all["properties"].as_object().unwrap().clone();
    properties.insert("figures".into(), json!({ "type": "object", "additionalProperties": nested(0) }));
    properties
}

pub(super) fn report() -> Value {
    let with = |figures: Map<String, Value>, more: Value| -> Value {
        more.as_object().unwrap().clone().into_iter().chain(figures).collect()
    };
    let (text, number, flag, figure) =
        (json!({ "type": "string" }), json!({ "type": "number" }), json!({ "type": "boolean" }), reference("Figure"));
    let accuracy = json!({ "enum": ["exact", "approximate", "bound", "simulated"] });
    let of_curve = json!({ "family_value": figure, "stable": list(flag.clone()), "accuracy": list(accuracy.clone()) });
    let curve = object(&["stable"], with(figures(true), of_curve));
    let regime = object(
        &["start", "stable"],
        with(figures(false), json!({ "start": { "enum": crate::ask::STARTS }, "stable": flag })),
    );
    let compared = json!({ "method": text, "path": text, "value": figure, "error": number });
    let mut own = figures(false);
    own["approximations"]["properties"]["comparison"] = list(object(&["method", "path", "value"], compared));
    let sweep = json!({ "over": text, "family_over": text, "x": list(figure.clone()), "curves": list(curve) });
    let swept_widths = object(&["curves"], json!({ "curves": list(object(&[], figures(true).into())) }));
    let step = json!({
        "title": text, "formula": text, "inputs": { "type": "object", "additionalProperties": figure }, "result": figure, "path": text,
    "text": text, "latex": text, "note": text,
    });
    let method = json!({ "name": text, "accuracy": accuracy, "exact": list(text.clone()), "solved_as": text, "states": number, "error_bound": number, "residual": number });
    let class = object(
        &["first", "size", "probability"],
        json!({ "first": text, "size": number, "probability": number, "period": number }),
    );
    let structure = json!({ "states": number, "transient": number, "irreducible": flag, "closed": list(class) });
    let rest = json!({
        "method": object(&["name", "accuracy"], method),
        "stable": flag,
        "warnings": list(text.clone()),
        "time_unit": { "const": "s" },
        "goal": object(&["value"], json!({ "value": number, "undecided": list(number.clone()) })),
        "sweep": object(&["over", "x", "curves"], sweep),
        "simulation": object(&["seed", "confidence", "customers", "warm_up"], json!({ "seed": number, "confidence": number, "customers": number, "warm_up": number })),
        "states": list(text.clone()),
        "structure": object(&["states", "transient", "irreducible", "closed"], structure),
        "stopped_at": number,
        "bottleneck": text,
        "bistable": flag,
        "regimes": list(regime),
        "equilibria": list(number.clone()),
        "half_widths": object(&[], with(figures(false), json!({ "sweep": swept_widths, "regimes": list(object(&[], figures(false).into())) }))),
        "working": list(object(&["title", "formula", "inputs", "result"], step)),
    });
    let mut schema = json!({ "$schema": DRAFT, "title": "Report", "description": "The answer to a scenario. A metric that does not apply is left out." });
    schema
        .as_object_mut()
        .unwrap()
        .extend(object(&["method", "stable", "metrics", "warnings"], with(own, rest)).as_object().unwrap().clone());
    schema["definitions"] = json!({ "Figure": { "anyOf": [number, { "const": "infinite" }] } });
    schema
}
