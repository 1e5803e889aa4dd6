//! What an added part has displaced, such as the goal that Costs replaces. It comes back when that part is removed.
//!
//! `view.displaced` has a record for each such addition: a list of paths, each with its old and its new value.

use serde_json::{Value, json};
use sojourn_model::report::value_at;
use sojourn_model::scenario::edit::put;

const RECORDS: &str = "view.displaced";

fn entries(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn is_within(path: &str, part: &str) -> bool {
    path.strip_prefix(part).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn differences(path: &str, old: &Value, new: &Value, found: &mut Vec<Value>) {
    let within = |step: &dyn std::fmt::Display| format!("{path}.{step}").trim_start_matches('.').to_owned();
    let is_frame = ["", "model", "ask", "ask.figures", "parameters", "view"].contains(&path);
    match (old, new) {
        _ if old == new || path == RECORDS => {}
        (Value::Array(fewer), Value::Array(more)) if more.starts_with(fewer) && !path.starts_with("view") => {
            (fewer.len()..more.len()).for_each(|index| differences(&within(&index), &Value::Null, &more[index], found));
        }
        (Value::Array(olds), Value::Array(news)) if olds.len() == news.len() && !path.starts_with("view") => {
            (0..olds.len()).for_each(|index| differences(&within(&index), &olds[index], &news[index], found));
        }
        _ if is_frame || old.is_object() && new.is_object() && !path.starts_with("view") => {
            let names =
                |value: &Value| Vec::from_iter(value.as_object().into_iter().flatten().map(|own| own.0.clone()));
            let added = names(new).into_iter().filter(|name| old.get(name).is_none());
            // A mean that gives way to a rate is one change, and so is a change of distribution.
            if !is_frame
                && names(old).iter().any(|name| new.get(name).is_none() || name == "dist" && old[name] != new[name])
            {
                return found.push(json!([path, old, new]));
            }
            names(old)
                .into_iter()
                .chain(added)
                .for_each(|name| differences(&within(&name), &old[&name], &new[&name], found));
        }
        _ => found.push(json!([path, old, new])),
    }
}

/// Notes in the `document` what an addition has changed, if it has done more than add one field.
pub(super) fn remember(before: &Value, document: &mut Value) {
    let mut record = Vec::new();
    differences("", before, document, &mut record);
    let is_addition = |entry: &Value| {
        let is_replaced = entry[1].is_object() && entry[2].is_object();
        (entry[1].is_null() || is_replaced) && !entry[0].as_str().is_some_and(|path| path.starts_with("view"))
    };
    if record.iter().any(is_addition) && (record.len() > 1 || !record[0][1].is_null()) {
        let records = entries(&before["view"]["displaced"]).iter().cloned().chain([record.into()]);
        drop(put(document, RECORDS, records.collect()));
    }
}

/// Undoes what the addition of the `removed` parts did besides, as far as the user has left it alone since.
/// Once lists `have_moved`, the records whose paths now lead elsewhere are dropped.
pub(super) fn bring_back(before: &Value, removed: &[String], have_moved: bool, document: &mut Value) {
    let records = entries(&document["view"]["displaced"]).to_vec();
    let path = |entry: &Value| entry[0].as_str().unwrap_or_default().to_owned();
    let now = |document: &Value, entry: &Value| value_at(document, &path(entry)).cloned().unwrap_or_default();
    let has_added = |entry: &Value, part: &str| match part.strip_prefix(&format!("{}.", path(entry))) {
        Some(field) => entry[1].is_object() && value_at(&entry[1], field).is_none(),
        None => entry[1].is_null() && is_within(&path(entry), part),
    };
    let is_removed = |entry: &Value| removed.iter().any(|part| has_added(entry, part));
    let undone = records.iter().rposition(|record| entries(record).iter().any(is_removed));
    if let Some(record) = undone.map(|index| entries(&records[index])) {
        let is_setting = |entry: &Value| ["view", "description"].iter().any(|part| is_within(&path(entry), part));
        let is_intact = record.iter().all(|entry| is_setting(entry) || now(before, entry) == entry[2]);
        let names_removed = |entry: &Value| {
            let text = now(before, entry).to_string();
            removed.iter().any(|part| text.contains(part.trim_start_matches("ask.")))
        };
        let comes_back = |entry: &&Value| match path(entry).as_str() {
            "view.goal" | "view.curve" => now(before, entry) == entry[2] || names_removed(entry),
            _ => is_intact && now(before, entry) == entry[2],
        };
        let mut restored = if is_intact { before.clone() } else { document.clone() };
        let is_done = record
            .iter()
            .rev()
            .filter(comes_back)
            .all(|entry| put(&mut restored, &path(entry), entry[1].clone()).is_ok());
        if is_done && sojourn_model::scenario::Scenario::read(restored.clone()).is_ok() {
            *document = restored;
        }
    }
    let stays = |entry: &Value| {
        let (was, is) = (now(before, entry), now(document, entry));
        // A list that has only lost its end keeps the rest in place.
        let is_shortened = is.is_array() && entries(&was).starts_with(entries(&is));
        !have_moved || is == was || is == entry[2] || is_shortened
    };
    let holds = |(index, record): &(usize, Value)| {
        undone.is_some_and(|undone| *index < undone) || undone != Some(*index) && entries(record).iter().all(stays)
    };
    let kept = Vec::from_iter(records.iter().cloned().enumerate().filter(holds).map(|own| own.1));
    if kept.len() < records.len() {
        drop(put(document, RECORDS, if kept.is_empty() { Value::Null } else { kept.into() }));
    }
}
