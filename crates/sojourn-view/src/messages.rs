//! Warnings and refusals as the page shows them: the field that they begin with is named in words, not by its path.

use sojourn_math::error::Error;
use sojourn_model::report::capitalized;

const ROOTS: [&str; 16] = [
    "model",
    "ask",
    "parameters",
    "simulation",
    "view",
    "metrics",
    "figures",
    "classes",
    "stations",
    "wait",
    "sojourn",
    "number",
    "structure",
    "stream",
    "law",
    "transient",
];

fn is_path(word: &str) -> bool {
    word == "in_system" || word.trim_end_matches(['.', ',']).split_once('.').is_some_and(|own| ROOTS.contains(&own.0))
}

/// `model.stations.1.service.mean` becomes `station 2, service time, mean`.
pub(super) fn in_words(path: &str) -> String {
    let mut parts: Vec<String> = Vec::new();
    for step in path.split('.').filter(|step| !["model", "ask", "view", "metrics", "dist"].contains(step)) {
        match (step.parse::<usize>(), parts.last_mut()) {
            (Ok(index), Some(list)) => {
                let one = if list == "classes" { "class" } else { list.trim_end_matches('s') };
                *list = format!("{one} {}", index.saturating_add(1));
            }
            (_, Some(list)) if ["parameters", "custom metric"].contains(&list.as_str()) => {
                *list = format!("{} {}", list.trim_end_matches('s'), step.replace('_', " "));
            }
            _ => parts.push(match step {
                "service" => "service time".into(),
                "figures" => "custom metric".into(),
                "law" => "distribution".into(),
                "quantiles" => "percentiles".into(),
                "within" => "target time".into(),
                "in_system" => "distribution of the number in system".into(),
                _ => step.replace('_', " "),
            }),
        }
    }
    parts.join(", ")
}

/// If the text begins with a path, those of its first sentence are put in words.
pub(crate) fn without_leading_path(text: &str) -> String {
    if !text.split(' ').next().is_some_and(is_path) {
        return text.into();
    }
    let (first, rest) = text.split_at(text.find(". ").unwrap_or(text.len()));
    let word = |word: &str| match word.trim_end_matches(['.', ',']) {
        path if is_path(path) => format!("“{}”{}", capitalized(&in_words(path)), &word[path.len()..]),
        _ => word.into(),
    };
    first.split(' ').map(word).collect::<Vec<_>>().join(" ") + rest
}

/// The place and the cause.
pub(crate) fn of_refusal(error: &Error) -> String {
    match (in_words(error.path()), without_leading_path(error.cause())) {
        (place, cause) if place.is_empty() => cause,
        (place, cause) => format!("{}: {cause}", capitalized(&place)),
    }
}

#[test]
fn a_message_begins_with_words() {
    let refusal = |path| of_refusal(&Error::invalid(path, "No."));
    assert_eq!(refusal("model.stations.1.service.mean"), "Station 2, service time, mean: No.");
    assert_eq!([refusal("model"), refusal("parameters.link_speed")], ["No.", "Parameter link speed: No."]);
    assert_eq!(
        without_leading_path("model.retry_delay and model.classes.0.weight have no effect. Give model.retry."),
        "“Retry delay” and “Class 1, weight” have no effect. Give model.retry."
    );
}
