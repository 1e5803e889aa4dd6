//! How a network presents itself.

mod charts;
mod drawing;
mod offers;
mod panel;
mod routes;
mod scene;
mod shares;
mod station;

pub(super) use charts::chart;
pub(super) use drawing::{edit, editable, is_a_share};
pub(super) use scene::Scene;
use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_model::kinds::network::metrics::{MAX_THROUGHPUT, P_BLOCKED};
use sojourn_model::kinds::network::{Network, RoutedClass};
use sojourn_model::report::{Concern, Measure, MetricId, Solution};
use sojourn_model::scenario::Scenario;
pub(super) use station::{chosen, loads, station};

use crate::captions::{plain, station_name, stressed};
use crate::controls::{Addition, Group};
use crate::edits::Edits;
use crate::live::Pace;
use crate::queue::offers::round;
use crate::traffic::MOST_FLOWS;
use crate::{Presenter, Terms, Watch, goal};

/// So many stations always have their controls, and their main metrics on offer. The others' show when they are chosen.
const MOST_STATIONS: usize = 8;

/// The network that a notation starts from.
pub(super) fn usual_model() -> Value {
    let station = |name: &str, mean: f64| json!({ "name": name, "service": { "dist": "exponential", "mean": mean } });
    json!({ "kind": "network", "arrivals": { "dist": "exponential", "rate": 1 }, "stations": [station("A", 0.5), station("B", 0.7)] })
}

fn loses(network: &Network) -> bool {
    network.flows.iter().any(|flow| network.can_lose(flow))
}

impl Presenter for Network {
    fn notation(&self) -> String {
        Network::notation(self)
    }

    fn read_notation(&self, scenario: &Scenario, text: &str) -> Result<Edits> {
        let is_other =
            text.trim().to_lowercase().starts_with(if self.flows[0].is_closed() { "open" } else { "closed" });
        Ok(if is_other && self.flows.len() == 1 {
            offers::opened_or_closed(self, scenario, 0).puts
        } else {
            Edits::new()
        })
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        panel::groups(self, scenario)
    }

    fn hidden_groups(&self, scenario: &Scenario, path: &str) -> Vec<Group> {
        let index =
            ["stations.", "routing."].iter().find_map(|list| path.split_once(list)?.1.split('.').next()?.parse().ok());
        index
            .filter(|&index| index < self.stations.len())
            .map_or(Vec::new(), |index| panel::of_station(self, scenario, index, true))
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        offers::additions(self, scenario)
    }

    /// Those who wait stay as many when the servers change.
    fn before_varying(&self, scenario: &Scenario, path: &str) -> Edits {
        let station = path.strip_suffix("servers").filter(|station| scenario.gives(&format!("{station}capacity")));
        let is_written = |station: &&str| {
            scenario.root().find(&format!("{station}capacity")).is_ok_and(|place| place.formula().is_none())
        };
        let room = |station: &str| scenario.variable(&format!("{station}waiting_room")).ok();
        let room = station.filter(is_written).and_then(room);
        Vec::from_iter(room.and_then(|room| Some((room.path, sojourn_model::report::number_value(room.value?)))))
    }

    fn headline(&self, scenario: &Scenario) -> Vec<String> {
        let candidates = [
            ("metrics.mean_sojourn", true),
            ("assignment.mean_sojourn", self.budget.is_some()),
            ("sojourn.quantiles.0", !scenario.questions.quantiles.is_empty()),
            ("sojourn.exceeds.0", !scenario.questions.times.is_empty()),
            ("metrics.p_loss", loses(self)),
            ("metrics.throughput", true),
            ("max_throughput", self.flows.len() == 1 && !loses(self) && sojourn_solve::network::is_covered(self)),
            ("metrics.sd_sojourn", sojourn_solve::network::has_jitter(self)),
            ("metrics.mean_in_system", true),
        ];
        candidates.iter().filter(|candidate| candidate.1).take(5).map(|candidate| candidate.0.to_owned()).collect()
    }

    fn columns(&self, scenario: &Scenario) -> Vec<&'static str> {
        let columns = [
            ("metrics.mean_sojourn", true),
            (
                "metrics.sd_sojourn",
                sojourn_solve::network::has_jitter(self) || scenario.questions.about_delay().is_some(),
            ),
            ("sojourn.quantiles.0", !scenario.questions.quantiles.is_empty()),
            ("sojourn.exceeds.0", !scenario.questions.times.is_empty()),
            ("metrics.p_loss", loses(self)),
            ("metrics.throughput", true),
        ];
        columns.iter().filter(|column| column.1).map(|column| column.0).collect()
    }

    fn offers(&self, metric: &MetricId) -> bool {
        match (metric.scope.class, metric.scope.station) {
            (None, Some(index)) => {
                use sojourn_model::kinds::queue::metrics::*;
                let is_telling = metric.is_any(&[&UTILIZATION, &MEAN_SOJOURN, &MEAN_IN_SYSTEM, &P_BLOCKED]);
                index < MOST_STATIONS && (is_telling || metric.is(&P_LOSS) && self.can_refuse(index))
            }
            (Some(flow), station) => flow < MOST_FLOWS && station.is_none(),
            (None, None) => !metric.is(&MAX_THROUGHPUT) || sojourn_solve::network::is_covered(self),
        }
    }

    fn caption(&self, _scenario: &Scenario, path: &str) -> Option<String> {
        let station = self.stations.get(path.strip_prefix("assignment.rates.")?.parse::<usize>().ok()?)?;
        Some(format!("{}: best rate", plain(&station.name)))
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        let figure = |path: &str| stressed(scenario, solution, path, " time units");
        let bottleneck = station::bottleneck(self, solution);
        if solution.has(Concern::Deadlock) {
            return Some("The network *deadlocks*, and so has no long run.".into());
        }
        if !solution.stable {
            let grows = |index: &usize| {
                solution
                    .read(&format!("stations.{index}.metrics.mean_in_system"))
                    .is_some_and(|found| found.value.is_infinite())
            };
            let place = bottleneck.filter(grows).or((0..self.stations.len()).find(grows)).or(bottleneck);
            let place = place.map_or(String::new(), |index| format!(" at {}", station_name(scenario, index)));
            let carried = figure("metrics.throughput").map(|rate| format!(", and only {rate} get through"));
            return Some(format!("The queue{place} *grows without end*{}.", carried.unwrap_or_default()));
        }
        let delay = format!("A {{customer}} takes {} from end to end", figure("metrics.mean_sojourn")?);
        let besides = match () {
            () if self.budget.is_some() => {
                figure("assignment.mean_sojourn").map(|best| format!(", and {best} at the best rates"))
            }
            () if loses(self) => figure("metrics.p_loss").map(|loss| format!(", and {loss} are lost")),
            () => None,
        };
        let bottleneck = bottleneck.filter(|_| self.stations.len() > 1).and_then(|index| {
            let busy = figure(&format!("stations.{index}.metrics.utilization"))?.replace('*', "");
            Some(format!(" The bottleneck is *{}*, {busy} busy.", station_name(scenario, index)))
        });
        Some(format!("{delay}{}.{}", besides.unwrap_or_default(), bottleneck.unwrap_or_default()))
    }

    fn charts(&self, _scenario: &Scenario) -> Vec<String> {
        let assignment = self.budget.map(|_| "assignment");
        assignment
            .into_iter()
            .chain(self.replicated().map(|_| "rules"))
            .chain(["spent", "carried", "response", "delay"])
            .map(str::to_owned)
            .collect()
    }

    fn is_gain(&self, path: &str) -> bool {
        path.ends_with("throughput")
    }

    fn usual_goal(&self, scenario: &Scenario) -> Value {
        let (until, work) =
            (format!("{}metrics.mean_sojourn", if self.is_classed { "classes.0." } else { "" }), self.limits(0)[0]);
        let sliders = crate::controls::groups(scenario).into_iter().flat_map(|group| group.controls);
        let sliders: Vec<_> = sliders.filter(|control| control.can_slide(scenario)).collect();
        let knob = sliders.iter().find(|control| control.is_demand).or(sliders.first());
        match knob {
            Some(knob) if self.can_lose(&self.flows[0]) => {
                goal::along_slider(scenario, knob, &until.replace("mean_sojourn", "p_loss"), json!("1%"))
            }
            Some(knob) => goal::along_slider(scenario, knob, &until, round(scenario, Measure::Time, 5.0 * work)),
            None => Value::Null,
        }
    }

    fn pace(&self) -> Pace {
        let is_crowd = self.flows.iter().any(|flow: &RoutedClass| flow.arrivals.is_none() && flow.population > 1e5);
        let usual = if is_crowd { sojourn_model::limits::PRESENT as f64 } else { 0.0 };
        Pace { span: 400.0 / (Network::pace(self) * (self.visits() + 1.0)), usual, levels: Vec::new() }
    }

    fn terms(&self) -> Terms {
        let key = "At a station, $λ$ is the rate of arrival, $V$ the visits for one entry, $S$ the mean service time, $D = VS$, and $c$ the number of servers. $L$ is a mean number present, and $X$ a throughput.";
        Terms { present: "{customers}", counted: "{customers}", steps: None, watch: Watch::Network, key }
    }
}
