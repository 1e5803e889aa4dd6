//! How a distribution or stream presents itself.

mod charts;

use serde_json::{Value, json};
use sojourn_model::kinds::process::ArrivalProcess;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{Measure, Solution};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;

use crate::captions::stressed;
use crate::controls::{Addition, Control, Group};
use crate::distribution_menu::Naming;
use crate::edits::puts;
use crate::{Presenter, Terms, Watch, distribution_menu};

/// Further streams of a merge are edited as JSON.
const TITLES: [&str; 4] = ["First process", "Second process", "Third process", "Fourth process"];

pub(super) fn usual_model() -> Value {
    json!({ "kind": "process", "law": { "dist": "exponential", "mean": 1 } })
}

/// About the size of a gap, even where its mean is infinite.
pub(super) fn usual_gap(process: &ArrivalProcess) -> f64 {
    match process.distribution() {
        Some(distribution) if distribution.mean().is_infinite() => distribution.quantile(0.75).min(1e25),
        _ => process.rate().recip(),
    }
}

fn is_renewal(process: &ArrivalProcess) -> bool {
    matches!(&process.parts[..], [only] if only.gaps().is_some())
}

impl Presenter for ArrivalProcess {
    fn notation(&self) -> String {
        ArrivalProcess::notation(self)
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        let control = |path, label, name| Control::new(scenario, path, label, name);
        let of_time = |path: &str, part, title, noun| {
            distribution_menu::of_time(
                scenario,
                path,
                part,
                &Naming { title, noun, sizes: [("Rate λ", "rate"), ("Mean", "mean")] },
                true,
            )
        };
        let mut groups = Vec::new();
        if self.count.is_some() {
            groups.push(distribution_menu::of_count(
                scenario,
                "model.law",
                "Distribution",
                ["the count", "count"],
                true,
            ));
        } else if scenario.gives("model.law") {
            groups.push(of_time("model.law", &self.parts[0], "Distribution", "the inter-arrival times"));
        }
        for (index, (part, title)) in
            self.parts.iter().zip(TITLES).enumerate().filter(|_| scenario.gives("model.merge"))
        {
            let path = format!("model.merge.{index}");
            let mut group = of_time(&path, part, title, "the inter-arrival times");
            group.controls.iter_mut().for_each(|control| control.name += &format!(" of the {}", title.to_lowercase()));
            group.removal = match &scenario.source["model"]["merge"] {
                merge if self.parts.len() == 2 => {
                    Some(puts([("model.law", merge[1 - index].clone()), ("model.merge", Value::Null)]))
                }
                _ => (self.parts.len() > 2).then(|| puts([(&path, Value::Null)])),
            };
            groups.push(group);
        }
        let optional = [
            ("model.keep", Group::new("Random split", [control("model.keep", "Share kept", "share kept")])),
            ("model.every", Group::new("Round-robin split", [control("model.every", "One kept in", "turns")])),
            ("ask.times", Group::new("Tail", [control("ask.times.0", "Over", "threshold")])),
            ("ask.quantiles", Group::new("Percentile", [control("ask.quantiles.0", "Share", "percentile")])),
            ("ask.holding", Group::new("Peakedness", [control("ask.holding", "Mean holding time", "holding time")])),
        ];
        groups.extend(optional.into_iter().filter_map(|(path, group)| group.if_given(scenario, path)));
        groups
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        let unit = scenario.units.suiting(Measure::Time, usual_gap(self));
        let gaps = |count: f64| written(&unit, unit.to_base(rounded(unit.count(count * usual_gap(self)), 1)));
        let is_stream = self.count.is_none() && self.rate() > 0.0;
        let can_split = is_stream && !scenario.gives("model.keep") && !scenario.gives("model.every");
        let offers = [
            ("model.keep", can_split, "50%".into(), "Random split", "Keep each {customer} with some probability."),
            (
                "model.every",
                can_split,
                2.into(),
                "Round-robin split",
                "Keep one in so many {customers}, as round robin does.",
            ),
            ("ask.times", true, json!([gaps(2.0)]), "Tail", "The probability of passing a given value."),
            ("ask.quantiles", true, json!(["95%"]), "Percentile", "The value that a given share do not exceed."),
            (
                "ask.holding",
                is_stream,
                gaps(10.0),
                "Peakedness",
                "How uneven the arrival process keeps an infinite group of servers.",
            ),
        ];
        let offers = offers.into_iter().filter(|offer| offer.1);
        let offers =
            offers.filter_map(|(path, _, value, label, help)| Addition::of(scenario, path, value, label, help));
        let model = &scenario.source["model"];
        let mut parts = model["merge"].as_array().cloned().unwrap_or_else(|| vec![model["law"].clone()]);
        parts.push(json!({ "dist": "exponential", "mean": gaps(1.0) }));
        let merging = puts([("model.law", Value::Null), ("model.merge", parts.into())]);
        let another =
            Addition { label: "Another process", help: "Merge one more arrival process with this one.", puts: merging };
        (is_stream && self.parts.len() < TITLES.len()).then_some(another).into_iter().chain(offers).collect()
    }

    fn memoryless(&self, scenario: &Scenario) -> Option<Value> {
        let mean = written(&scenario.units.suiting(Measure::Time, usual_gap(self)), self.rate().recip());
        let is_other = self.count.is_none()
            && self.rate() > 0.0
            && !self.distribution().is_some_and(|distribution| distribution.is_exponential());
        is_other.then(|| json!({ "kind": "process", "law": { "dist": "exponential", "mean": mean } }))
    }

    fn headline(&self, scenario: &Scenario) -> Vec<String> {
        let (questions, is_distribution) = (&scenario.questions, self.distribution().is_some());
        let candidates = [
            ("metrics.mean", is_distribution),
            ("metrics.rate", !is_distribution),
            ("metrics.cv", true),
            ("law.exceeds.0", !questions.times.is_empty()),
            ("law.quantiles.0", !questions.quantiles.is_empty()),
            ("metrics.peakedness", true),
            ("stream.dispersion", !is_distribution),
            ("metrics.lag1", !is_renewal(self)),
            ("metrics.sd", is_distribution),
            ("metrics.mean_residual", true),
            ("metrics.skewness", true),
        ];
        let has = |path: &str| {
            crate::captions::metric_of(scenario, path)
                .is_some_and(|metric| sojourn_solve::lacks(&scenario.model, metric, questions).is_none())
        };
        candidates
            .iter()
            .filter(|candidate| candidate.1 && has(candidate.0))
            .take(5)
            .map(|candidate| candidate.0.into())
            .collect()
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        let figure = |path| stressed(scenario, solution, path, "");
        if self.distribution().is_some() {
            let spread = figure("metrics.sd")
                .map_or(String::new(), |spread| format!(", and the standard deviation is {spread}"));
            return Some(format!("The mean is {}{spread}.", figure("metrics.mean")?));
        }
        let pattern = match figure("stream.dispersion") {
            Some(dispersion) => format!("their counts vary {dispersion} times as much as those of a Poisson process"),
            None => format!("their inter-arrival times have a cv of {}", figure("metrics.cv")?),
        };
        Some(format!("{{Customers}} come at a rate of {}, and {pattern}.", figure("metrics.rate")?))
    }

    fn charts(&self, _scenario: &Scenario) -> Vec<String> {
        let has_formula = self.distribution().is_some()
            || sojourn_core::diagram::process::has_diagram(self, sojourn_model::limits::PHASES);
        let charts = [
            ("density", true),
            ("tail", true),
            ("hazard", has_formula && !self.has_atoms()),
            ("dispersion", self.count.is_none() && self.rate() > 0.0),
            ("correlation", !is_renewal(self)),
        ];
        charts.iter().filter(|chart| chart.1).map(|chart| chart.0.into()).collect()
    }

    fn terms(&self) -> Terms {
        let key = "$X$ is a draw from the distribution or an inter-arrival time, and $λ$ is the rate of customers.";
        let watch = if self.count.is_some() { Watch::Nothing } else { Watch::Strip };
        Terms { present: "", counted: "draws", steps: None, watch, key }
    }
}
