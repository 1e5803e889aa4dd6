//! How a queue or network at work presents itself: as the plain one does, with what it has beside.

mod bars;
mod charts;
mod panel;
mod sentence;
mod timeline;

pub(super) use bars::{edit_bars, editable};
pub(super) use charts::chart;
use serde_json::Value;
use sojourn_math::error::Result;
use sojourn_model::kinds::operations::{Base, Operations};
use sojourn_model::report::text::numeral;
use sojourn_model::report::{MetricId, Solution};
use sojourn_model::scenario::Scenario;

use crate::captions::caption;
use crate::controls::{Addition, Group};
use crate::edits::{Edits, puts};
use crate::live::Pace;
use crate::{Presenter, Terms, Watch, controls, goal, presenter_of};

const SUFFIXES: [&str; 3] = [" + schedule", " + timeout", " + retries"];

fn inner(operations: &Operations) -> &dyn Presenter {
    presenter_of(&operations.plain)
}

fn has(_operations: &Operations, scenario: &Scenario, path: &str) -> bool {
    crate::captions::metric_of(scenario, path)
        .is_some_and(|metric| sojourn_solve::lacks(&scenario.model, metric, &scenario.questions).is_none())
}

/// The path of the first station that has replicas.
fn replicated(operations: &Operations) -> Option<String> {
    match &operations.base {
        Base::Queue(_) => (operations.replicas.count > 1).then(|| "model".into()),
        Base::Network(network) => network.replicated().map(|index| format!("model.stations.{index}")),
    }
}

impl Presenter for Operations {
    fn notation(&self) -> String {
        let mut text = inner(self).notation();
        if let (Base::Queue(traffic), Some(_)) = (&self.base, self.roster(0)) {
            let [staff, room] = [traffic.station().servers, traffic.station().capacity].map(numeral);
            let (counts, letters) = if traffic.station().capacity.is_finite() {
                (format!("/{staff}/{room}"), "/c/K")
            } else {
                (format!("/{staff}"), "/c")
            };
            text = text.replacen(&counts, letters, 1);
        }
        let retries = self.attempts_in_vain() > 1.0;
        let parts = SUFFIXES.iter().zip([self.schedule.is_some(), self.deadline().is_some() && !retries, retries]);
        let replicas = if self.replicas.count > 1 { format!("{} × ", self.replicas.count) } else { String::new() };
        parts.filter(|part| part.1).fold(replicas + &text, |text, part| text + part.0)
    }

    /// The schedule and the clients stay. A number of servers takes the place of a roster.
    fn read_notation(&self, scenario: &Scenario, text: &str) -> Result<Edits> {
        let text = SUFFIXES.iter().fold(text.to_lowercase(), |text, suffix| text.replace(suffix, ""));
        let counted =
            text.split_once(['×', 'x', '*']).and_then(|(count, rest)| Some((count.trim().parse::<u32>().ok()?, rest)));
        let mut changes = inner(self).read_notation(scenario, counted.map_or(&text, |counted| counted.1))?;
        changes.extend(counted.map(|counted| ("model.replicas".into(), counted.0.into())));
        let is_fixed = text.split('/').nth(2).is_some_and(|staff| !staff.trim().starts_with(['c', 's', 'n', 'm']));
        if is_fixed && self.roster(0).is_some() {
            let factors = scenario.source["model"]["schedule"].get("arrival_factors").cloned();
            changes.extend(puts([
                ("model.schedule.arrival_factors", factors.unwrap_or_else(|| vec![1; self.intervals()].into())),
                ("model.schedule.servers", Value::Null),
            ]));
        }
        Ok(changes)
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        panel::groups(self, scenario, inner(self).groups(scenario))
    }

    fn hidden_groups(&self, scenario: &Scenario, path: &str) -> Vec<Group> {
        inner(self).hidden_groups(scenario, path)
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        // A cost counts `model.servers`, which is not the staff of a roster or of all replicas.
        let is_apt = |path: &str| match path {
            "ask.transient" => self.schedule.is_none(),
            "ask.figures.total_cost" => self.roster(0).is_none() && self.replicas.count == 1,
            "model.budget" => false,
            _ => true,
        };
        let mut offers = inner(self).additions(scenario);
        offers.retain(|offer| offer.puts.iter().all(|change| is_apt(&change.0)));
        offers
    }

    fn before_varying(&self, scenario: &Scenario, path: &str) -> Edits {
        inner(self).before_varying(scenario, path)
    }

    fn memoryless(&self, scenario: &Scenario) -> Option<Value> {
        inner(self).memoryless(scenario)
    }

    fn headline(&self, scenario: &Scenario) -> Vec<String> {
        let (is_balanced, plain) = (self.replicas.count > 1, inner(self).headline(scenario));
        let own = [
            ("metrics.service_level", true),
            ("metrics.p_success", true),
            ("metrics.goodput", true),
            ("metrics.throughput", self.leaves_work()),
            (if self.retries() { "metrics.mean_attempts" } else { "metrics.p_timeout" }, true),
            ("metrics.mean_sojourn", is_balanced),
            ("sojourn.quantiles.0", is_balanced && !scenario.questions.quantiles.is_empty()),
            ("metrics.p_loss", self.can_lose()),
            ("metrics.p_wait", is_balanced),
        ];
        let last = plain.last().filter(|path| path.ends_with("utilization")).cloned();
        let others = plain.iter().map(String::as_str).filter(|path| !(is_balanced && path.contains("wait")));
        let mut paths: Vec<String> = Vec::new();
        for path in own.iter().filter(|figure| figure.1).map(|figure| figure.0).chain(others) {
            let is_new = !paths.iter().chain(&last).any(|known| known == path) && has(self, scenario, path);
            paths.extend((is_new && paths.len() + last.iter().len() < 5).then(|| path.into()));
        }
        paths.into_iter().chain(last).collect()
    }

    fn columns(&self, scenario: &Scenario) -> Vec<&'static str> {
        let mut columns = inner(self).columns(scenario);
        if self.has_clients() {
            columns.retain(|path| !path.ends_with("throughput"));
            columns.extend(["metrics.p_success", "metrics.goodput"]);
        }
        columns
    }

    fn offers(&self, metric: &MetricId) -> bool {
        metric.scope.interval.is_none() && inner(self).offers(metric)
    }

    fn caption(&self, scenario: &Scenario, path: &str) -> Option<String> {
        let Some((interval, rest)) = path.strip_prefix("intervals.").and_then(|rest| rest.split_once('.')) else {
            return inner(self).caption(scenario, path);
        };
        Some(format!("{}, {}", caption(scenario, rest), self.span(&scenario.units, interval.parse().ok()?)))
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        sentence::sentence(self, scenario, solution)
    }

    fn charts(&self, scenario: &Scenario) -> Vec<String> {
        let is_lone = matches!(self.base, Base::Queue(_)) && self.replicas.count == 1 && self.schedule.is_none();
        let charts = [
            ("timeline", self.schedule.is_some()),
            ("rules", replicated(self).is_some()),
            ("goodput", self.has_clients() && self.schedule.is_none() && scenario.model.load().is_some()),
            ("delay", true),
            ("number", is_lone),
            ("transient", scenario.questions.transient.is_some()),
        ];
        charts.iter().filter(|chart| chart.1).map(|chart| chart.0.to_owned()).collect()
    }

    fn is_gain(&self, path: &str) -> bool {
        ["service_level", "throughput", "goodput", "p_success"].iter().any(|gain| path.ends_with(gain))
    }

    fn usual_goal(&self, scenario: &Scenario) -> Value {
        let mut goal = inner(self).usual_goal(scenario);
        let until = ["metrics.service_level", "metrics.p_success"]
            .into_iter()
            .zip(["80%", "99%"])
            .find(|aim| has(self, scenario, aim.0));
        let sliders: Vec<_> = controls::groups(scenario)
            .into_iter()
            .flat_map(|group| group.controls)
            .filter(|control| control.can_slide(scenario))
            .collect();
        if sliders.iter().all(|control| goal["vary"] != *control.variable.path) {
            let Some(knob) = sliders.iter().find(|control| control.is_demand).or(sliders.first()) else {
                return Value::Null;
            };
            let limit = goal.get("at_most").cloned().unwrap_or_default();
            goal = goal::along_slider(scenario, knob, goal["until"].as_str().unwrap_or_default(), limit);
        }
        if let (Some((until, limit)), Some(goal)) = (until, goal.as_object_mut()) {
            goal.shift_remove("at_most");
            goal.extend([("until".to_owned(), until.into()), ("at_least".to_owned(), limit.into())]);
        }
        goal
    }

    fn pace(&self) -> Pace {
        let mut pace = inner(self).pace();
        if self.replicas.count > 1 || self.roster(0).is_some() {
            pace.levels.clear();
        }
        // A short schedule is in view whole.
        let length =
            self.schedule.as_ref().map(|schedule| schedule.length()).filter(|length| self.rate() * length < 8000.0);
        Pace {
            span: length.map_or(pace.span, |length| length.max(pace.span)),
            usual: if self.schedule.is_some() { 0.0 } else { pace.usual },
            ..pace
        }
    }

    fn terms(&self) -> Terms {
        let key = "$λ$ is the rate of arrival, $μ$ that of one {server}, $ν$ that of ending a pause, $c$ the number of {servers}, $r$ the probability of a repeat, and $π$ or $p$ a probability of so many present.";
        Terms { watch: Watch::Path, key, ..inner(self).terms() }
    }
}
