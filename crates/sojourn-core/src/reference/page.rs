//! `docs/reference/fields.md`.

use std::fmt::Write;

use sojourn_model::limits;
use sojourn_model::report::Extent;
use sojourn_model::scenario::shape::{Absent, Record, Shape, Union};

use super::{FIGURES, definitions, name_of, schema};

/// The schema's names are promised, and these are not the field's terms.
fn heading(name: &str) -> &str {
    match name {
        "Law" => "Distribution",
        "AnyLaw" => "Distribution or process",
        "Work" => "Service times",
        "Flow" => "Class of a network",
        _ => name,
    }
}

fn link(name: &str) -> String {
    format!("[{}](#{})", heading(name), heading(name).to_lowercase().replace(' ', "-"))
}

pub(super) fn page() -> String {
    let mut page = String::from(
        "# Fields, metrics and limits\n\nEvery field, metric and limit. [The format](format.md) explains how they fit together.\nThis page is written from the core's own descriptions by `UPDATE=1 npm test`.\n",
    );
    for shape in definitions() {
        write!(page, "\n## {}\n", heading(name_of(shape).unwrap())).unwrap();
        if let Shape::Union(Union { extends: bases @ [_, ..], variants, .. }) = shape {
            let links: Vec<String> = bases.iter().map(|base| link(base.name)).collect();
            writeln!(
                page,
                "\nAny {}{}.",
                links.join(" or "),
                if variants.is_empty() { "" } else { ", or one of these" }
            )
            .unwrap();
        }
        match shape {
            Shape::Union(union) => union.variants.iter().for_each(|variant| {
                write!(page, "\n### `\"{}\": \"{}\"`\n{}", union.tag, variant.name, table(variant)).unwrap();
            }),
            Shape::Record(record) => page += &table(record),
            _ => {}
        }
    }
    for (kind, metrics) in FIGURES {
        write!(page, "\n## Metrics of {kind}\n\n| Path | Meaning |\n|---|---|\n").unwrap();
        for metric in metrics {
            let indices = match metric.extent {
                Extent::Single => "",
                Extent::Per(_) => ".i",
                Extent::ByState => ".n",
                Extent::ByStatePer(_) => ".i.n",
            };
            writeln!(page, "| `{}{indices}` | {} |", metric.path, metric.help).unwrap();
        }
    }
    page += "\n## Limits\n\n| What | Limit |\n|---|---|\n";
    for &(what, limit) in limits::TABLE.iter().chain(sojourn_math::limits::TABLE) {
        writeln!(page, "| {what} | {} |", if limit >= 1e5 { format!("{limit:e}") } else { limit.to_string() }).unwrap();
    }
    page
}

fn table(record: &Record) -> String {
    let mut table = format!("\n{}\n\n| Field | Holds | Default | Meaning |\n|---|---|---|---|\n", record.help);
    for field in record.fields {
        let required = match field.absent {
            Absent::Refused => "required".into(),
            Absent::Unless(other) => format!("required without `{other}`"),
            _ => String::new(),
        };
        let default = schema::default(field.absent).map_or(required, |default| format!("`{default}`"));
        writeln!(table, "| `{}` | {} | {default} | {} |", field.name, holds(&field.shape), field.help).unwrap();
    }
    table
}

fn holds(shape: &Shape) -> String {
    match shape {
        Shape::Number(range) if range.or_infinite => format!("{}, or `\"infinite\"`", range.wording()),
        Shape::Number(range) => range.wording(),
        Shape::Either(number, object) => format!("{}, or {}", holds(number), holds(object)),
        Shape::Flag => "`true` or `false`".into(),
        Shape::Text => "text".into(),
        Shape::Word(words) => words.iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", "),
        Shape::List(inner, _) => format!("a list, each {}", holds(inner)),
        Shape::Expression => "an expression".into(),
        Shape::Named(inner) => format!("by name, each {}", holds(inner)),
        Shape::Free => "an object".into(),
        Shape::Record(_) | Shape::Union(_) => name_of(shape).map(link).unwrap(),
    }
}
