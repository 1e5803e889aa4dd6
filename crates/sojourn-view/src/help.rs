//! One line on each field, menu and metric.

use sojourn_model::scenario::{LOAD, Place, Scenario};

use crate::captions::metric_of;

pub(super) fn of_field(scenario: &Scenario, path: &str) -> String {
    if let Some(name) = path.strip_prefix("parameters.") {
        return of_parameter(scenario, name);
    }
    if path.ends_with(".dist") {
        return "The probability distribution. A change keeps the mean.".into();
    }
    let own = scenario.root().find(path).map(|place| place.help).ok().filter(|help| !help.is_empty());
    let derived = match path.rsplit('.').next().unwrap_or_default() {
        LOAD => {
            "The work offered per server, in a network at the busiest station. It moves all arrival rates in proportion."
        }
        "burstiness" => {
            "The variance over the mean of the arrivals in a long window: 1 for Poisson arrivals, and more the longer the bursts last."
        }
        "variability" => "The coefficient of variation: the standard deviation over the mean.",
        _ => "A choice that sets several fields at once.",
    };
    line(own.unwrap_or(derived))
}

/// A long entry of the reference is cut to its first sentence.
fn line(help: &str) -> String {
    const LONGEST: usize = 170;
    let first = help.split_inclusive(". ").next().filter(|_| help.len() > LONGEST || help.contains("]("));
    first.unwrap_or(help).trim().replace('`', "")
}

/// What the scenario says of it, or else where it is used.
fn of_parameter(scenario: &Scenario, name: &str) -> String {
    fn users(place: &Place, name: &str, found: &mut Vec<String>) {
        if place.formula().is_some_and(|formula| formula.names().iter().any(|own| own.rsplit('.').next() == Some(name)))
        {
            found.push(place.path.trim_start_matches("model.").replace(['.', '_'], " "));
        }
        // A list of measurements may be very long, and holds no expression.
        if place.len() <= 100 {
            place.parts().iter().for_each(|part| users(part, name, found));
        }
    }
    if let Some(own) = scenario.source["view"]["help"][name].as_str() {
        return own.into();
    }
    let mut found = Vec::new();
    users(&scenario.root(), name, &mut found);
    match &found[..] {
        [] => "A number of this scenario's own, which nothing uses yet.".into(),
        [only] => format!("A number of this scenario's own, used in: {only}."),
        [first, more @ ..] => format!("A number of this scenario's own, used in: {first}, and {} more.", more.len()),
    }
}

pub(super) fn of_figure(scenario: &Scenario, path: &str) -> String {
    let formula = path.strip_prefix("figures.").and_then(|name| scenario.source["ask"]["figures"][name].as_str());
    match (formula, metric_of(scenario, path)) {
        (Some(formula), _) => format!("A custom metric: {}", formula.trim_start_matches('=')),
        (_, metric) => line(metric.map_or("", |metric| metric.declared.help)),
    }
}
