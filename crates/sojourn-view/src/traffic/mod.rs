//! How a queue with several flows or with gates presents itself.

mod bits;
mod charts;
pub(super) mod disciplines;
mod flows;
mod gates;
mod offers;
mod panel;
mod sentence;
mod stage;

pub(super) use bits::typed_in_bits;
pub(super) use charts::by_load;
pub(super) use flows::{edit_flow, flows, name, names};
pub(super) use offers::first_offers;
use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_model::kinds::traffic::{Class, Traffic};
use sojourn_model::report::{Measure, MetricId, Solution};
use sojourn_model::scenario::Scenario;
pub(super) use stage::Stage;

use crate::controls::{Addition, Group};
use crate::edits::Edits;
use crate::live::Pace;
use crate::{Presenter, Terms, Watch, distribution_menu, queue};

/// The page shows so many flows. The rest are in the report, and are edited as JSON.
pub(super) const MOST_FLOWS: usize = 12;

fn can_refuse_any(traffic: &Traffic) -> bool {
    traffic.classes.iter().any(|class| traffic.can_refuse(class))
}

fn mean_work(traffic: &Traffic) -> f64 {
    traffic.sum(Class::erlangs) / traffic.sum(Class::rate)
}

impl Presenter for Traffic {
    fn notation(&self) -> String {
        (**self).notation()
    }

    fn read_notation(&self, scenario: &Scenario, text: &str) -> Result<Edits> {
        disciplines::read_notation(self, scenario, text)
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        panel::groups(self, scenario)
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        offers::additions(self, scenario)
    }

    fn before_varying(&self, scenario: &Scenario, path: &str) -> Edits {
        self.station().before_varying(scenario, path)
    }

    fn memoryless(&self, scenario: &Scenario) -> Option<Value> {
        if !self.is_classed {
            return self.station().memoryless(scenario);
        }
        let mut document = json!({ "model": scenario.source["model"] });
        for (index, class) in self.classes.iter().enumerate() {
            let own = |field: &str| format!("model.classes.{index}.{field}");
            let service = if scenario.gives(&own("service")) { own("service") } else { "model.service".into() };
            let distributions =
                [(own("arrivals"), class.alone.arrivals.is_poisson()), (service, class.work().is_exponential())];
            for (path, _) in distributions.iter().filter(|distribution| !distribution.1) {
                let (field, size) = distribution_menu::size_of(scenario, path)?;
                sojourn_model::scenario::edit::put(&mut document, path, json!({ "dist": "exponential", field: size }))
                    .ok()?;
            }
        }
        Some(document["model"].take()).filter(|model| *model != scenario.source["model"])
    }

    fn headline(&self, scenario: &Scenario) -> Vec<String> {
        let (questions, waits) = (&scenario.questions, self.can_delay());
        let candidates = [
            ("metrics.service_level", questions.has_level()),
            ("metrics.p_loss", can_refuse_any(self)),
            ("metrics.p_abandon", self.has_patience() && waits),
            ("metrics.mean_wait", waits),
            ("wait.quantiles.0", waits && !questions.quantiles.is_empty() && !self.is_classed),
            ("metrics.mean_cycle", self.polling().is_some()),
            ("metrics.throughput", true),
            ("metrics.mean_in_system", true),
        ];
        let last = if self.station().servers.is_finite() { "metrics.utilization" } else { "metrics.mean_sojourn" };
        let first = candidates.iter().filter(|candidate| candidate.1).map(|candidate| candidate.0);
        first.take(4).chain([last]).map(str::to_owned).collect()
    }

    fn columns(&self, scenario: &Scenario) -> Vec<&'static str> {
        let questions = &scenario.questions;
        let columns = [
            ("metrics.service_level", questions.within.is_some() || !questions.targets.is_empty()),
            ("metrics.mean_wait", self.can_delay()),
            ("wait.quantiles.0", self.can_delay() && !questions.quantiles.is_empty()),
            ("metrics.mean_sojourn", questions.quantiles.is_empty() || !self.can_delay()),
            ("metrics.p_loss", can_refuse_any(self)),
            ("metrics.p_abandon", self.has_patience()),
            ("metrics.throughput", true),
        ];
        columns.iter().filter(|column| column.1).map(|column| column.0).collect()
    }

    fn offers(&self, metric: &MetricId) -> bool {
        metric.scope.class.is_none_or(|class| class < MOST_FLOWS)
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        sentence::sentence(self, scenario, solution)
    }

    fn remark(&self, scenario: &Scenario) -> Option<&'static str> {
        let is_network = ["customers", "packets", "requests"].contains(&scenario.words().id);
        is_network.then_some(
            "Senders here keep their pace whatever is dropped or delayed. They do not slow down as TCP does.",
        )
    }

    fn charts(&self, scenario: &Scenario) -> Vec<String> {
        let charts = [
            ("delay", self.can_delay()),
            ("carried", true),
            // The what-if curve draws these wherever the load has a slider.
            ("waits", self.is_classed && self.can_delay() && panel::load(self, scenario).is_none()),
            ("number", true),
            ("transient", scenario.questions.transient.is_some()),
        ];
        charts.iter().filter(|chart| chart.1).map(|chart| chart.0.to_owned()).collect()
    }

    fn is_gain(&self, path: &str) -> bool {
        path.ends_with("metrics.service_level") || path.ends_with("metrics.throughput")
    }

    fn usual_goal(&self, scenario: &Scenario) -> Value {
        let own = if self.is_classed { "classes.0." } else { "" };
        let (until, limit) = match self.can_refuse(&self.classes[0]) {
            true => (format!("{own}metrics.p_loss"), json!("1%")),
            false => (
                format!("{own}metrics.mean_wait"),
                queue::offers::round(scenario, Measure::Time, 2.0 * mean_work(self)),
            ),
        };
        let sliders = panel::groups(self, scenario).into_iter().flat_map(|group| group.controls);
        let sliders: Vec<_> = sliders.filter(|control| control.can_slide(scenario)).collect();
        let knob = sliders
            .iter()
            .find(|control| ["model.tokens.depth", "model.window.size"].contains(&control.variable.path.as_str()));
        match knob.or(sliders.iter().find(|control| control.is_demand)) {
            Some(control) => crate::goal::along_slider(scenario, control, &until, limit),
            None => json!({ "vary": "model.servers", "until": until, "at_most": limit }),
        }
    }

    fn pace(&self) -> Pace {
        let (rate, alone) = (self.sum(Class::rate), self.station().pace());
        Pace {
            span: (20.0 * mean_work(self)).clamp(120.0 / rate, 400.0 / rate),
            usual: if self.is_classed { 0.0 } else { alone.usual },
            ..alone
        }
    }

    fn terms(&self) -> Terms {
        let key = "$λ$ is a rate of arrival, $b$ a mean service time, $μ = 1/b$, $g$ a weight, $c$ the number of {servers}, and $πₙ$ the share of time with $n$ present.";
        Terms { watch: Watch::Flows, key, ..self.station().terms() }
    }
}
