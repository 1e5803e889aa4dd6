//! How a chain presents itself.

mod adopting;
mod availability;
mod charts;
mod drawing;
mod pasting;
pub(super) mod rates;
mod time;
mod token;

pub(super) use adopting::adopted;
pub(super) use drawing::{edit, editable};
use serde_json::{Value, json};
use sojourn_core::ask::shown;
use sojourn_model::kinds::chain::{Chain, Coordinate};
use sojourn_model::limits::LISTED_STATES;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{Measure, MetricId, Solution, capitalized, number_value};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;
pub(super) use time::STEP;
pub(super) use token::Token;

use crate::captions::{caption, in_sentence, stressed};
use crate::controls::{Addition, Control, Group};
use crate::edits::puts;
use crate::slider::Slider;
use crate::{Presenter, Terms, Watch, controls};

/// The states whose shares are offered as metrics.
const MOST_SHARES: usize = 12;

/// The chain that a notation starts from: three states in a ring.
pub(super) fn usual_model(is_discrete: bool) -> Value {
    let arrow = |[from, to]: [&str; 2]| match is_discrete {
        true => json!({ "from": from, "to": to, "prob": 0.5 }),
        false => json!({ "from": from, "to": to, "rate": 1 }),
    };
    let (time, arrows) =
        (if is_discrete { "discrete" } else { "continuous" }, [["A", "B"], ["B", "C"], ["C", "A"]].map(arrow));
    json!({ "kind": "chain", "time": time, "states": ["A", "B", "C"], "transitions": arrows })
}

fn is_listed(coordinate: &&Coordinate) -> bool {
    coordinate.count() <= LISTED_STATES as f64
}

fn share_paths(chain: &Chain) -> Vec<String> {
    let first = chain.coordinates.first().filter(is_listed);
    let paths = |first: &Coordinate| {
        (0..MOST_SHARES.min(first.count() as usize)).map(|n| format!("{}.{n}", first.marginal)).collect()
    };
    first.map_or(Vec::new(), paths)
}

/// The state, or the value of a variable, whose share is at this path.
fn sharer(chain: &Chain, path: &str) -> Option<String> {
    let (list, index) = path.rsplit_once('.')?;
    let coordinate = chain.coordinates.iter().find(|coordinate| coordinate.marginal.path() == list)?;
    let value = coordinate.min + index.parse::<u32>().ok()? as f64;
    let name = if chain.listing.is_some() {
        (value <= coordinate.max).then(|| chain.name_of(&[value]))?
    } else {
        format!("{} = {value}", coordinate.name)
    };
    // An asterisk would be taken for a mark of stress.
    Some(name.replace('*', "∗"))
}

/// About the time that a jump takes near the start, as the scenario would write so many of them.
fn time_of(chain: &Chain, scenario: &Scenario, jumps: f64) -> Value {
    let rates = chain.rules.iter().take(100).map(|rule| rule.rate.run(&chain.start[0].0)).filter(|rate| *rate > 0.0);
    let time = if chain.is_discrete { jumps } else { jumps / rates.reduce(f64::min).unwrap_or(1.0).clamp(1e-25, 1e25) };
    let unit = scenario.units.suiting(Measure::Time, time);
    written(&unit, unit.to_base(rounded(unit.count(time), 1)))
}

/// A set to begin with: the last state, or the first variable at its greatest.
fn last_set(chain: &Chain) -> Value {
    let first = &chain.coordinates[0];
    if chain.listing.is_some() {
        json!([chain.name_of(&[first.max])])
    } else {
        format!("{} == {}", first.name, first.max).into()
    }
}

impl Presenter for Chain {
    fn notation(&self) -> String {
        if self.is_discrete { "DTMC" } else { "CTMC" }.into()
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        let control = |path: &str, label, name| Control::new(scenario, path, label, name);
        let last = scenario.questions.transient.as_ref().map_or(0, |asked| asked.times.len().saturating_sub(1));
        let target = &scenario.source["ask"]["passage"]["to"];
        let states = target
            .as_array()
            .map(|names| names.iter().take(8).filter_map(Value::as_str).collect::<Vec<_>>().join(", "));
        let note = Some(format!(
            "Until {}.",
            states.map_or_else(|| target.as_str().unwrap_or_default().into(), |names| format!("it is in {names}"))
        ));
        let groups = [
            ("ask.passage", Group { note, ..Group::new("First passage", []) }),
            ("ask.times", Group::new("Deadline", [control("ask.times.0", "Arrived by", "deadline")])),
            ("ask.quantiles", Group::new("Percentile", [control("ask.quantiles.0", "Percentile", "percentile")])),
            (
                "ask.transient",
                Group::new(
                    "From the start",
                    [control(&format!("ask.transient.times.{last}"), "Followed for", "time followed")],
                ),
            ),
        ];
        let step = time::step_of(scenario).filter(|_| self.is_discrete).map(|step| Group {
            note: Some(format!("One step stands for a time of {step}.")),
            ..Group::new("Discrete time", [])
        });
        step.into_iter().chain(groups.into_iter().filter_map(|(path, group)| group.if_given(scenario, path))).collect()
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        let offers = [
            (
                "ask.transient",
                true,
                json!({ "times": [time_of(self, scenario, 10.0)] }),
                "From the start",
                "How the probabilities move away from the start.",
            ),
            (
                "ask.passage",
                true,
                json!({ "to": last_set(self) }),
                "First passage",
                "The time until the chain is first in some states.",
            ),
            (
                "ask.times",
                sojourn_solve::chain::has_passage(self),
                json!([time_of(self, scenario, 10.0)]),
                "Deadline",
                "The probability of not having arrived by a given time.",
            ),
            (
                "ask.quantiles",
                sojourn_solve::chain::has_passage(self),
                json!(["95%"]),
                "Percentile",
                "The time within which a given share of paths arrive.",
            ),
        ];
        let offers = offers.into_iter().filter(|offer| offer.1);
        let offers =
            offers.filter_map(|(path, _, value, label, help)| Addition::of(scenario, path, value, label, help));
        let goal = || {
            let control = controls::groups(scenario)
                .into_iter()
                .flat_map(|group| group.controls)
                .find(|control| control.can_slide(scenario))?;
            let (figure, ends) =
                (self.headline(scenario).into_iter().next()?, Slider::of(scenario, &control.variable).written_ends());
            let goal = json!({ "vary": control.variable.path, "minimize": figure, "from": ends[0], "to": ends[1] });
            let help = "The value of a slider at which a metric is least, or meets a bound.";
            (!scenario.gives("ask.goal") && !scenario.gives("view.goal")).then(|| Addition {
                label: "Goal",
                help,
                puts: puts([("view.goal", goal)]),
            })
        };
        offers.chain(goal()).collect()
    }

    fn headline(&self, scenario: &Scenario) -> Vec<String> {
        let questions = &scenario.questions;
        let passage = [
            ("metrics.mean_passage", true),
            ("passage.exceeds.0", !questions.times.is_empty()),
            ("passage.quantiles.0", !questions.quantiles.is_empty()),
        ];
        let passage = passage
            .into_iter()
            .filter(|figure| figure.1 && sojourn_solve::chain::has_passage(self))
            .map(|figure| figure.0.to_owned());
        let own = self.metrics[..self.rewards.len() + self.formulas.len()].iter().map(|metric| metric.to_string());
        let mut paths: Vec<String> = own.take(5).chain(passage).take(6).collect();
        if paths.len() < 3 && self.listing.is_some() || paths.is_empty() {
            let shares = share_paths(self);
            paths.extend(shares.into_iter().take(5 - paths.len()));
        }
        paths
    }

    fn other_figures(&self, scenario: &Scenario) -> Vec<String> {
        let shares = share_paths(self);
        let last = scenario.questions.transient.as_ref().and_then(|asked| asked.times.len().checked_sub(1));
        let later = last
            .filter(|_| self.listing.is_some())
            .into_iter()
            .flat_map(|last| (0..shares.len()).map(move |state| format!("transient.law.{last}.{state}")));
        shares.iter().cloned().chain(later).collect()
    }

    fn caption(&self, scenario: &Scenario, path: &str) -> Option<String> {
        if let Some((time, state)) = path.strip_prefix("transient.law.").and_then(|rest| rest.split_once('.')) {
            let time = scenario.variable(&format!("ask.transient.times.{time}")).ok()?;
            let (state, time) = (sharer(self, &format!("stationary.{state}"))?, shown(scenario, &time, time.value?));
            return Some(format!("In {state} {} {time}", if self.is_discrete { "after step" } else { "at" }));
        }
        if path == "metrics.mean_passage" && availability::ends_in_failure(scenario) {
            return Some("Mean time to failure".into());
        }
        Some(format!("{} in {}", if self.is_discrete { "Steps" } else { "Time" }, sharer(self, path)?))
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        let figure = |path: &str| stressed(scenario, solution, path, if self.is_discrete { " steps" } else { "" });
        let said = |metric: &MetricId| {
            let (name, value) = (in_sentence(&caption(scenario, &metric.path())), figure(&metric.path())?);
            Some(if name == "availability" {
                format!("the {name} is {value}")
            } else {
                format!("“{name}” is {value}")
            })
        };
        let mut parts: Vec<String> =
            self.metrics[..self.rewards.len() + self.formulas.len()].iter().filter_map(said).take(2).collect();
        if parts.is_empty() {
            let (list, whole) = (&self.coordinates[0].marginal, if self.is_discrete { "steps" } else { "time" });
            let shares = solution.figure(list).into_iter().flat_map(|figure| figure.value.iter()).enumerate();
            let path = shares
                .reduce(|most, share| if share.1 > most.1 * (1.0 + 1e-9) { share } else { most })
                .map(|most| format!("{}.{}", list, most.0));
            parts.extend(path.and_then(|path| {
                Some(format!("the chain spends {} of the {whole} in {}", figure(&path)?, sharer(self, &path)?))
            }));
        }
        let place = match self.target {
            Some(_) if availability::ends_in_failure(scenario) => "a failure",
            Some(_) => "its target",
            None => "an ending",
        };
        let passage = solution.read("metrics.mean_passage").and_then(|mean| match mean.value.is_finite() {
            true => Some(format!("it takes {} on average to reach {place}", figure("metrics.mean_passage")?)),
            false => Some(format!("it reaches {place} with a probability of {}", figure("metrics.p_reach")?)),
        });
        parts.truncate(2 - usize::from(passage.is_some()));
        let long_run = (!parts.is_empty()).then(|| format!("in the long run {}", parts.join(", and ")));
        let parts: Vec<String> = long_run.into_iter().chain(passage).collect();
        Some(if parts.is_empty() {
            "Add a reward to get a metric for this chain.".into()
        } else {
            capitalized(&parts.join(", and ")) + "."
        })
    }

    fn charts(&self, scenario: &Scenario) -> Vec<String> {
        let variables = self.coordinates.iter().zip(0..3).filter(|pair| self.listing.is_none() && is_listed(&pair.0));
        let has_course = scenario.questions.transient.is_some() && (self.listing.is_some() || !self.rewards.is_empty());
        let others = [("course", has_course), ("passage", sojourn_solve::chain::has_passage(self))]
            .into_iter()
            .filter(|chart| chart.1);
        others.map(|chart| chart.0.into()).chain(variables.map(|pair| format!("variable-{}", pair.1))).collect()
    }

    fn terms(&self) -> Terms {
        let key =
            "$π$ is the long-run distribution, and $Q$ holds the rates between states. In discrete time $Q = P − I$.";
        Terms { present: "", counted: "jumps", steps: self.is_discrete.then_some("steps"), watch: Watch::Token, key }
    }
}

/// A number as a scenario would hold it, without the noise of arithmetic.
fn tidy(number: f64) -> Value {
    number_value(rounded(number, 14))
}
