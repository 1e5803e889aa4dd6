//! The parts that can be added to a network, to a flow and to a station.

use serde_json::{Value, json};
use sojourn_model::kinds::Model;
use sojourn_model::kinds::network::Network;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{Measure, number_value};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;
use sojourn_solve::network::best_assignment;

use crate::controls::Addition;
use crate::edits::{Edits, after, puts};
use crate::offers::at_work;
use crate::queue::offers::round;
use crate::slider::round_step;
use crate::traffic::MOST_FLOWS;

fn exponential(field: &str, size: Value) -> Value {
    json!({ "dist": "exponential", field: size })
}

fn rate_of(scenario: &Scenario, rate: f64, digits: usize) -> Value {
    let unit = scenario.units.suiting(Measure::Rate, rate);
    written(&unit, unit.to_base(rounded(unit.count(rate), digits)))
}

pub(super) fn additions(network: &Network, scenario: &Scenario) -> Vec<Addition> {
    let time = round(scenario, Measure::Time, 5.0 * network.limits(0)[0]);
    let budget = rate_of(scenario, network.stations.iter().map(|station| station.queue().service.rate()).sum(), 4);
    let offers = [
        another_flow(network, scenario),
        Addition::of(
            scenario,
            "ask.quantiles",
            json!(["95%"]),
            "Percentile",
            "The time within which a given share of {customers} get through.",
        ),
        Addition::of(
            scenario,
            "ask.times",
            json!([time]),
            "Deadline",
            "The share of {customers} that take longer than a given time.",
        ),
        Addition::of(
            scenario,
            "model.budget",
            budget,
            "Best rates",
            "How to share out the stations' rates for the least delay.",
        )
        .filter(|offer| {
            network.stations.len() > 1 && network.stations.len() <= 40 && after(scenario, offer.puts.clone()).is_ok()
        }),
    ];
    offers.into_iter().flatten().chain(at_work(scenario, network.limits(0)[0])).collect()
}

/// It takes the last flow's route, with a tenth of what the network can carry.
fn another_flow(network: &Network, scenario: &Scenario) -> Option<Addition> {
    let (count, model) = (network.flows.len(), &scenario.source["model"]);
    let fields = ["arrivals", "population", "route", "routing", "entry"];
    let own: Value = fields.iter().filter_map(|field| Some((*field, model.get(field)?.clone()))).collect();
    let mut flow = if network.is_classed { model["classes"][count - 1].clone() } else { own.clone() };
    flow.as_object_mut()?.retain(|field, _| field != "population");
    let rate = (0.1 * network.limits(count - 1)[1]).min(Network::pace(network));
    flow["name"] = (count + 1..)
        .map(|number| scenario.words().fill(&format!("{{class}} {number}")))
        .find(|name| network.flows.iter().all(|flow| flow.name != *name))?
        .into();
    flow["arrivals"] = exponential("rate", round(scenario, Measure::Rate, rate));
    let mut changes = Edits::new();
    if !network.is_classed {
        changes.extend(fields.map(|field| (format!("model.{field}"), Value::Null)));
        changes.extend(puts([("model.classes", json!([own]))]));
    }
    changes.push((format!("model.classes.{count}"), flow));
    (count < MOST_FLOWS).then_some(Addition {
        label: "Another {class}",
        help: "One more {class}, with a route of its own.",
        puts: changes,
    })
}

/// The other sort of flow, with about the same throughput.
pub(super) fn opened_or_closed(network: &Network, scenario: &Scenario, index: usize) -> Addition {
    let (flow, [work, most], path) =
        (&network.flows[index], network.limits(index), |field: &str| network.flow_path(index, field));
    let changes = |population: Value, distribution: Value| {
        puts([(&path("population"), population), (&path("arrivals"), distribution)])
    };
    if flow.is_closed() {
        let rate = (flow.population / (work + flow.think_time())).min(0.8 * most);
        let puts = changes(Value::Null, exponential("rate", rate_of(scenario, rate, 2)));
        return Addition {
            label: "Open {class}",
            help: "{Customers} come at their own pace, however long the queues.",
            puts,
        };
    }
    let population = round_step((10.0 * flow.rate() * work).clamp(5.0, 1e5));
    let puts = changes(
        number_value(population),
        exponential("mean", round(scenario, Measure::Time, population / flow.rate())),
    );
    Addition {
        label: "Closed {class}",
        help: "A fixed number of members, each of whom thinks and then enters again.",
        puts,
    }
}

pub(super) fn for_flow(network: &Network, scenario: &Scenario, index: usize) -> Vec<Addition> {
    let think = exponential("mean", round(scenario, Measure::Time, 2.0 * network.limits(index)[0]));
    let think = Addition::of(
        scenario,
        &network.flow_path(index, "arrivals"),
        think,
        "Think time",
        "A pause between leaving and entering again.",
    );
    let is_chosen = scenario.source["view"]["flow"] == index || !network.is_classed;
    think
        .into_iter()
        .chain((is_chosen && network.budget.is_none()).then(|| opened_or_closed(network, scenario, index)))
        .collect()
}

pub(super) fn for_station(network: &Network, scenario: &Scenario, index: usize) -> Vec<Addition> {
    let (queue, path) = (network.stations[index].queue(), |field: &str| format!("model.stations.{index}.{field}"));
    let time = |services: f64| exponential("mean", round(scenario, Measure::Time, services * queue.service.mean()));
    let rate = rate_of(scenario, 0.9 * queue.servers.min(1e3) * queue.service.rate(), 2);
    let bucket = |mode: &str| json!({ "mode": mode, "rate": rate, "depth": 5 });
    let offers = [
        (
            !queue.discipline.starts_at_once(),
            "patience",
            time(5.0),
            "{Abandonment}",
            "Those who wait too long here are lost.",
        ),
        (
            queue.servers.is_finite(),
            "vacation",
            time(1.0),
            "Vacations",
            "A server that finds nobody waiting goes away for a while.",
        ),
        (
            !network.stations[index].design.policy.interrupts(),
            "tokens",
            bucket("shaper"),
            "Shaper",
            "Each {customer} waits for a token.",
        ),
        (true, "tokens", bucket("policer"), "Policer", "A {customer} that finds no token is lost."),
        (queue.servers.is_finite(), "replicas", json!(2), "Replicas", "Copies of this station share its {customers}."),
    ];
    let offers = offers.into_iter().filter(|offer| offer.0 && network.budget.is_none());
    offers
        .filter_map(|(_, field, value, label, help)| Addition::of(scenario, &path(field), value, label, help))
        .chain(roster(network, scenario, index))
        .collect()
}

fn roster(network: &Network, scenario: &Scenario, index: usize) -> Option<Addition> {
    let (Model::Operations(operations), station) = (&scenario.model, &network.stations[index]) else { return None };
    let staff = Some(station.queue().servers).filter(|servers| servers.is_finite() && operations.intervals() > 0)?;
    let (path, list) =
        (format!("model.schedule.servers.{}", station.name), vec![number_value(staff); operations.intervals()]);
    Addition::of(scenario, &path, list.into(), "Roster", "This station's {servers} change with the schedule.")
}

/// Gives each station that is visited its share of the budget.
pub(super) fn best_rates(network: &Network, scenario: &Scenario) -> Option<Addition> {
    let rates = best_assignment(network, network.budget?).into_iter().enumerate().filter(|station| station.1 > 0.0);
    let puts = rates
        .map(|(index, rate)| (format!("model.stations.{index}.service.rate"), rate_of(scenario, rate, 5)))
        .collect();
    let has_own = (0..network.flows.len()).any(|flow| scenario.gives(&network.flow_path(flow, "service")));
    (!has_own).then_some(Addition {
        label: "Use the best rates",
        help: "Give each station its share of the budget.",
        puts,
    })
}
