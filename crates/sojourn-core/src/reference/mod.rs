//! Writes the JSON Schemas and the reference page from the descriptions of fields and metrics.
//!
//! The files are committed. A test fails when one is stale, and `UPDATE=1 npm test` rewrites it.

mod page;
mod schema;

use std::path::Path;

use sojourn_model::kinds::{access, chain, envelope, loss, network, operations, process, queue, slotted, traffic};
use sojourn_model::report::Metric;
use sojourn_model::scenario::fields::SCENARIO;
use sojourn_model::scenario::shape::Shape;

/// Every record and union, each once, from the top down.
fn definitions() -> Vec<&'static Shape> {
    let mut found: Vec<&'static Shape> = vec![&SCENARIO];
    let mut done = 0;
    while let Some(&shape) = found.get(done) {
        done += 1;
        let records = match shape {
            Shape::Union(union) => union.variants,
            Shape::Record(record) => std::slice::from_ref(*record),
            _ => &[],
        };
        for field in records.iter().flat_map(|record| record.fields) {
            let mut inner = &field.shape;
            while let Shape::List(within, _) | Shape::Named(within) | Shape::Either(_, within) = inner {
                inner = within;
            }
            if name_of(inner).is_some() && found.iter().all(|known| name_of(known) != name_of(inner)) {
                found.push(inner);
            }
        }
    }
    found
}

/// The metrics of each kind.
static FIGURES: [(&str, &[&Metric]); 11] = [
    ("a queue", queue::metrics::ALL),
    ("several classes, beside those of a queue", traffic::metrics::ALL),
    ("requests, beside those of a queue or network", operations::metrics::ALL),
    ("a slotted queue", slotted::metrics::ALL),
    ("a chain", chain::metrics::ALL),
    ("a process", process::metrics::ALL),
    ("a network", network::metrics::ALL),
    ("a station, beside those of a queue", &[&network::metrics::P_BLOCKED]),
    ("an envelope", envelope::metrics::ALL),
    ("a trunk group", loss::metrics::ALL),
    ("a shared channel", access::metrics::ALL),
];

fn name_of(shape: &Shape) -> Option<&'static str> {
    match shape {
        Shape::Record(record) => Some(record.name),
        Shape::Union(union) => Some(union.name),
        _ => None,
    }
}

#[test]
fn the_schemas_and_the_reference_page_are_up_to_date() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for (file, text) in [
        ("schema/scenario.schema.json", format!("{:#}\n", schema::scenario())),
        ("schema/report.schema.json", format!("{:#}\n", schema::report())),
        ("docs/reference/fields.md", page::page()),
    ] {
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(root.join(file), &text).unwrap();
        }
        let kept = std::fs::read_to_string(root.join(file)).unwrap_or_default();
        assert!(kept == text, "{file} is stale. Run: UPDATE=1 npm test");
    }
}
