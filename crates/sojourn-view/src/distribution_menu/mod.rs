//! The controls of one distribution: a picker that draws each shape, its size, and one slider for how variable it is.

mod gallery;
mod sketch;

use gallery::{COUNTS, MEASURED, STREAMS, times};
pub(super) use gallery::{size_of, sketches, with_dist};
use serde_json::Value;
use sojourn_math::distribution::{Arrivals, Count};
use sojourn_model::kinds::Model;
use sojourn_model::report::Measure;
use sojourn_model::report::text::{share, significant};
use sojourn_model::scenario::{Offer, Scenario};

use crate::controls::{Choice, Control, Group, Menu};

/// What one distribution of time is called.
pub(super) struct Naming {
    pub title: &'static str,
    /// As in `variability of service`.
    pub noun: &'static str,
    /// The label and name of the rate, then of the mean.
    pub sizes: [(&'static str, &'static str); 2],
}

fn dist_at(scenario: &Scenario, path: &str) -> &'static str {
    scenario.root().find(path).ok().and_then(|place| place.record()).map_or("fixed", |record| record.name)
}

fn menu<'a>(
    scenario: &Scenario,
    path: &str,
    noun: &str,
    entries: impl Iterator<Item = &'a Offer>,
    sketch: String,
) -> Menu {
    let (chosen, is_gaps) = (dist_at(scenario, path), path.ends_with(".arrivals"));
    let choice = |&(value, label, _): &Offer| Choice {
        value,
        label: match value {
            "exponential" if is_gaps => "Poisson",
            _ => label,
        },
        edit: Value::Null,
    };
    // A distribution on its own may become one of any sort.
    let any: Vec<&Offer> = times().chain(&STREAMS).chain(&COUNTS).collect();
    let entries = if path == "model.law" { any } else { entries.collect() };
    let options =
        entries.into_iter().map(choice).chain(MEASURED.iter().filter(|entry| entry.0 == chosen).map(choice)).collect();
    Menu {
        path: format!("{path}.dist"),
        label: format!("Distribution of {noun}"),
        chosen: chosen.into(),
        options,
        sketch: Some(sketch),
    }
}

/// `distribution` is what stands at `path`, in the form of arrivals.
pub(super) fn of_time(
    scenario: &Scenario,
    path: &str,
    distribution: &Arrivals,
    naming: &Naming,
    allows_streams: bool,
) -> Group {
    let (dist, is_arrivals, noun) = (dist_at(scenario, path), path.ends_with(".arrivals"), naming.noun);
    let control =
        |field: &str, label: &str, name: &str| Control::new(scenario, &format!("{path}.{field}"), label, name);
    let of_distribution = |field: &str, label: &str, name: &str| control(field, label, &format!("{name} of {noun}"));
    let is_rate = scenario.gives(&format!("{path}.rate")) || (is_arrivals && !scenario.gives(&format!("{path}.mean")));
    let (label, name) = naming.sizes[usize::from(!is_rate)];
    let size =
        control(if is_rate { "rate" } else { "mean" }, label, name).map(|size| size.demand(is_rate == is_arrivals));
    let variability =
        ["cv", "variability"].into_iter().find_map(|field| of_distribution(field, "Variability (cv)", "variability"));
    let shape = of_distribution(
        "shape",
        if dist.contains("pareto") || dist == "lomax" { "Power of the tail" } else { "Shape" },
        "shape",
    );
    let shape = shape.map(|shape| Control { is_quiet: variability.is_some(), ..shape });
    let controls = [
        size.filter(|size| size.variable.value.is_some_and(|size| size > 0.0 && size.is_finite())),
        variability.map(|cv| cv.demand(true)),
        control("burstiness", "Burstiness", "burstiness").map(|burstiness| burstiness.demand(true)),
        shape,
        of_distribution("k", "Phases k", "phases"),
        of_distribution("alpha", "Shape α", "α"),
        of_distribution("beta", "Shape β", "β"),
        of_distribution("shift", "Of which fixed", "fixed part").filter(|_| scenario.gives(&format!("{path}.shift"))),
    ];
    let entries = times().chain(STREAMS.iter().filter(|_| allows_streams));
    let menu =
        menu(scenario, path, if is_arrivals { "arrivals" } else { noun }, entries, sketch::of_arrivals(distribution));
    Group { menu: Some(menu), note: note(scenario, dist, distribution), ..Group::new(naming.title, controls) }
}

/// What the sliders come to, for a distribution whose own fields have none.
fn note(scenario: &Scenario, dist: &str, distribution: &Arrivals) -> Option<String> {
    let time = |time| scenario.units.brief(Measure::Time, time);
    let as_json = "The rest is edited as JSON.";
    match (distribution, dist) {
        (_, "exponential" | "deterministic" | "general" | "lognormal" | "gamma" | "weibull" | "hyperexponential") => {
            None
        }
        (Arrivals::Renewal(distribution), "uniform" | "beta") => {
            Some(format!("From {} to {}.", time(distribution.support()[0]), time(distribution.support()[1])))
        }
        (Arrivals::Renewal(distribution), _) => {
            let cv = distribution.variability().sqrt();
            let cv = if cv.is_finite() {
                format!("Its cv is {}.", significant(cv, 3))
            } else {
                "Its variance is infinite.".into()
            };
            Some(if ["erlang", "pareto", "lomax"].contains(&dist) { cv } else { format!("{cv} {as_json}") })
        }
        (Arrivals::Markov { stream, .. }, "ipp") => {
            let size =
                distribution.rate() / stream.shares[0] / stream.by_phase(&|jump| f64::from(jump.from != jump.to))[0];
            Some(format!("On {} of the time, in bursts of {}.", share(stream.shares[0]), significant(size, 2)))
        }
        _ => Some(as_json.into()),
    }
}

fn count_at<'a>(scenario: &'a Scenario, path: &str) -> Option<&'a Count> {
    match (scenario.model.plain(), path) {
        (Model::Queue(queue), "model.batch") => queue.batch.as_ref(),
        (Model::Traffic(traffic), "model.batch") => traffic.station().batch.as_ref(),
        (Model::Slotted(slotted), "model.arrivals") => Some(&slotted.arrivals),
        (Model::Slotted(slotted), "model.length") => Some(&slotted.length),
        (Model::Process(flow), "model.law") => flow.count.as_ref(),
        _ => None,
    }
}

/// `mean` names the distribution's mean, as in `packets per slot`.
pub(super) fn of_count(
    scenario: &Scenario,
    path: &str,
    title: &'static str,
    [noun, mean]: [&str; 2],
    allows_none: bool,
) -> Group {
    let control = |field: &str, label: &str, name: &str| {
        Control::new(scenario, &format!("{path}{field}"), label, name).map(|control| control.demand(true))
    };
    let probability =
        if dist_at(scenario, path) == "binomial" { "probability per source" } else { "probability of one" };
    let controls = [
        control("", "Number", mean),
        control(".size", "Number", mean),
        control(".mean", "Mean", &format!("mean {mean}")),
        control(".p", "Probability p", probability),
        control(".n", "Sources n", "sources"),
    ];
    let count = count_at(scenario, path);
    let entries = COUNTS.iter().take(if allows_none { COUNTS.len() } else { 3 });
    let menu = menu(scenario, path, noun, entries, count.map_or(String::new(), sketch::of_count));
    let note = count
        .filter(|_| menu.chosen == "pmf")
        .map(|count| format!("The mean is {}. The probabilities are edited as JSON.", significant(count.mean(), 3)));
    Group { menu: Some(menu), note, ..Group::new(title, controls) }
}
