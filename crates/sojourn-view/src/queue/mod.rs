//! How a queue presents itself.

mod costs;
mod kendall;
pub(super) mod offers;
pub(super) mod panel;
mod sentence;

use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::report::text::numeral;
use sojourn_model::report::{Solution, number_value};
use sojourn_model::scenario::Scenario;

use crate::controls::{Addition, Group};
use crate::edits::{Edits, puts};
use crate::live::Pace;
use crate::{Presenter, Terms, Watch, distribution_menu};

/// The model that a notation starts from when the scenario was of another kind.
pub(super) fn usual_model() -> Value {
    let exponential = |rate: f64| json!({ "dist": "exponential", "rate": rate });
    json!({ "kind": "queue", "arrivals": exponential(0.8), "service": exponential(1.0) })
}

impl Presenter for Queue {
    fn notation(&self) -> String {
        Queue::notation(self)
    }

    fn read_notation(&self, scenario: &Scenario, text: &str) -> Result<Edits> {
        kendall::read(self, scenario, text)
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        panel::groups(self, scenario, panel::discipline(scenario), Vec::new())
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        offers::additions(self, scenario, crate::traffic::first_offers(self, scenario))
    }

    /// A capacity becomes a waiting room, so that a loss system stays one at any number of servers.
    fn before_varying(&self, scenario: &Scenario, path: &str) -> Edits {
        let is_plain_capacity =
            scenario.root().find("model.capacity").is_ok_and(|place| place.is_given() && place.formula().is_none());
        if path != "model.servers" || !is_plain_capacity || self.capacity.is_infinite() {
            return Edits::new();
        }
        puts([("model.waiting_room", number_value(self.capacity - self.servers))])
    }

    fn memoryless(&self, scenario: &Scenario) -> Option<Value> {
        let others = self
            .distributions()
            .filter(|distribution| {
                !distribution.1.is_exponential() && distribution.1.rate() > 0.0 && distribution.1.mean() > 0.0
            })
            .map(|distribution| distribution.0);
        let names: Vec<&str> = others.chain(self.arrivals.gaps().is_none().then_some("arrivals")).collect();
        let mut model = (!names.is_empty()).then(|| scenario.source["model"].clone())?;
        for name in names {
            let (field, size) = distribution_menu::size_of(scenario, &format!("model.{name}"))?;
            model[name] = json!({ "dist": "exponential", field: size });
        }
        Some(model)
    }

    fn headline(&self, scenario: &Scenario) -> Vec<String> {
        let (questions, waits) = (&scenario.questions, self.can_wait());
        // An SLO is about the whole response time.
        let is_by_wait = waits && scenario.words().id != "requests";
        let candidates = [
            ("metrics.service_level", questions.within.is_some()),
            ("metrics.p_loss", self.can_refuse()),
            ("metrics.p_abandon", self.patience.is_some() && waits),
            ("metrics.mean_wait", is_by_wait),
            ("wait.quantiles.0", is_by_wait && !questions.quantiles.is_empty()),
            ("metrics.mean_batch_sojourn", self.has_batches()),
            ("metrics.p_wait", is_by_wait && self.servers > 1.0),
            ("metrics.mean_sojourn", self.can_queue()),
            ("sojourn.quantiles.0", !is_by_wait && !questions.quantiles.is_empty()),
            ("metrics.mean_wait", waits && !is_by_wait),
            ("metrics.mean_in_system", true),
            ("metrics.offered_load", !self.can_queue()),
            ("metrics.throughput", true),
            ("metrics.p_empty", true),
        ];
        let last = if self.servers.is_finite() { "metrics.utilization" } else { "metrics.mean_sojourn" };
        candidates
            .iter()
            .filter(|candidate| candidate.1)
            .map(|candidate| candidate.0)
            .take(4)
            .chain([last])
            .map(str::to_owned)
            .collect()
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        sentence::sentence(self, scenario, solution)
    }

    fn is_gain(&self, path: &str) -> bool {
        ["metrics.service_level", "metrics.throughput"].contains(&path)
    }

    fn is_positive(&self, path: &str) -> bool {
        let is_possible = match path.trim_start_matches("metrics.") {
            "p_empty" => true,
            "p_loss" | "p_full" => self.can_refuse(),
            "p_wait" => self.can_wait(),
            name => {
                self.can_queue()
                    && (["mean_wait", "sd_wait", "mean_in_queue", "p_abandon"].contains(&name)
                        || name.starts_with("wait.exceeds"))
            }
        };
        // With gaps or work that have a bound, it may be that nobody ever waits.
        let is_unbounded = self.arrivals.gaps().is_some_and(|gaps| gaps.support()[0] == 0.0);
        is_possible && is_unbounded && self.overload().is_none() && !self.arrival_factors.contains(&0.0)
    }

    fn usual_goal(&self, scenario: &Scenario) -> Value {
        let (until, side, limit) = match () {
            _ if scenario.questions.within.is_some() => ("metrics.service_level", "at_least", "90%"),
            _ if self.can_refuse() => ("metrics.p_loss", "at_most", "1%"),
            _ if self.discipline.starts_at_once() || self.vacation.is_some() || self.has_batches() => {
                ("metrics.utilization", "at_most", "70%")
            }
            _ => ("metrics.p_wait", "at_most", "20%"),
        };
        let mut goal = json!({ "vary": "model.servers", "until": until, side: limit });
        // A goal on servers that follow a parameter is a goal on that parameter.
        let servers = scenario.root().find("model.servers").ok();
        if let Some([name]) = servers.and_then(|servers| servers.formula()).map(|formula| formula.names()).as_deref() {
            goal["vary"] = format!("parameters.{}", name.trim_start_matches("parameters.")).into();
        }
        goal
    }

    fn pace(&self) -> Pace {
        let (rate, work) = (self.full_arrival_rate() * self.arrival_factors[0], self.service.mean());
        let erlangs = rate * work / if self.population.is_finite() { 1.0 + self.arrivals.rate() * work } else { 1.0 };
        let usual = erlangs.min(self.servers).min(self.most_present()).round();
        let span = (20.0 * work).clamp(80.0 / rate, 600.0 / rate);
        let counted =
            |count: f64, one: &str, many: &str| format!("{} {}", numeral(count), if count == 1.0 { one } else { many });
        let servers = (self.servers, counted(self.servers, "{server}", "{servers}"));
        let full = (self.capacity > self.servers).then(|| (self.capacity, "full".to_owned()));
        let levels = [servers].into_iter().chain(full).filter(|level| level.0.is_finite()).collect();
        Pace { span, usual, levels }
    }

    fn terms(&self) -> Terms {
        let key = "$λ$ is the rate of arrival, $μ$ that of one {server}, $c$ the number of {servers}, $K$ the capacity, and $πₙ$ the share of time with $n$ present.";
        Terms { present: "{customers}", counted: "{customers}", steps: None, watch: Watch::Path, key }
    }
}
