//! `example`: the gallery's scenarios, in the order of a course.

use serde_json::{Value, json};
use sojourn_core::Error;
use sojourn_view::{invalid, suggestion};

/// Each one's id and text.
static EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

pub(crate) fn run(id: Option<&str>, is_json: bool) -> Result<String, Error> {
    let Some(id) = id else { return Ok(list(is_json)) };
    EXAMPLES.iter().find(|example| example.0 == id).map(|example| example.1.into()).ok_or_else(|| {
        let way_out = suggestion(id, &mut EXAMPLES.iter().map(|example| example.0));
        invalid("", &format!("There is no example called {id:?}.{way_out} `sojourn example` lists them."))
    })
}

fn list(is_json: bool) -> String {
    let mut examples: Vec<(&str, Value)> =
        EXAMPLES.iter().map(|&(id, text)| (id, serde_json::from_str(text).unwrap_or_default())).collect();
    examples.sort_by_key(|example| example.1["view"]["gallery"]["place"].as_u64());
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let rows: Vec<[String; 4]> = examples
        .iter()
        .map(|(id, own)| {
            let gallery = &own["view"]["gallery"];
            [(*id).into(), text(&gallery["topic"]), text(&own["title"]), text(&gallery["name"])]
        })
        .collect();
    if is_json {
        let entries = rows
            .iter()
            .map(|[id, topic, title, name]| json!({ "id": id, "topic": topic, "title": title, "name": name }));
        return format!("{}\n", entries.collect::<Value>());
    }
    let [ids, topics] = [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    rows.iter().map(|[id, topic, title, name]| format!("{id:ids$}  {topic:topics$}  {title} {name}\n")).collect()
}
