//! The controls of a network's flows and stations.

use serde_json::Value;
use sojourn_math::distribution::{Arrivals, Distribution};
use sojourn_model::kinds::network::Network;
use sojourn_model::scenario::{LOAD, Scenario};

use super::{MOST_STATIONS, chosen, offers};
use crate::captions::station_name;
use crate::controls::{Choice, Control, Group, Menu};
use crate::distribution_menu;
use crate::distribution_menu::Naming;
use crate::edits::puts;
use crate::offers::replicas;
use crate::queue::panel::SERVICE;
use crate::traffic::{disciplines, names};

const BLOCKINGS: [(&str, &str); 3] = [
    ("loss", "loses the next to come"),
    ("after-service", "blocks after service"),
    ("back-pressure", "halts the one before"),
];

pub(super) fn groups(network: &Network, scenario: &Scenario) -> Vec<Group> {
    let control = |path: &str, label: &str, name: &str| Control::new(scenario, path, label, name);
    let is_free = |flow: usize| {
        control(&network.flow_path(flow, "arrivals.rate"), "", "").is_none_or(|rate| rate.can_slide(scenario))
    };
    let has_load = network.is_classed && network.flows.len() > 1 && (0..network.flows.len()).all(is_free);
    let load = control(LOAD, "Load ρ of the busiest", "load").filter(|_| has_load).map(|load| load.demand(true));
    let mut groups = vec![Group::new("All {classes}", [load])];
    groups.extend(
        Group::new("Budget", [control("model.budget", "Service rate in all", "budget")])
            .if_given(scenario, "model.budget"),
    );
    groups
        .last_mut()
        .filter(|_| network.budget.is_some())
        .into_iter()
        .for_each(|budget| budget.more.extend(offers::best_rates(network, scenario)));
    let names = names(scenario);
    for flow in 0..names.len().max(1) {
        groups.extend(of_flow(network, scenario, flow, names.get(flow)));
    }
    if (0..network.stations.len()).any(|station| network.can_fill(station)) {
        let choice = |(value, label)| Choice::putting(value, label, &puts([("model.blocking", Value::from(value))]));
        let menu = Menu::at(
            scenario,
            "model.blocking".into(),
            "What a full station does".into(),
            BLOCKINGS.map(choice).into(),
        );
        groups.push(Group { menu: Some(menu), ..Group::new("A full station", []) });
    }
    let chosen = chosen(scenario).map(|chosen| chosen.1);
    for index in (0..network.stations.len()).filter(|&index| index < MOST_STATIONS || chosen == Some(index)) {
        groups.extend(of_station(network, scenario, index, chosen == Some(index)));
    }
    let questions = [
        ("ask.quantiles", Group::new("Percentile", [control("ask.quantiles.0", "Share of {customers}", "percentile")])),
        ("ask.times", Group::new("Deadline", [control("ask.times.0", "Through within", "deadline")])),
    ];
    groups.extend(questions.into_iter().filter_map(|(path, group)| group.if_given(scenario, path)));
    groups
}

/// Says in each name whose control it is.
fn owned(mut groups: Vec<Group>, owner: &str) -> Vec<Group> {
    for group in &mut groups {
        group.controls.iter_mut().for_each(|control| control.name += owner);
        group.menu.iter_mut().for_each(|menu| menu.label += owner);
    }
    groups
}

fn of_flow(network: &Network, scenario: &Scenario, index: usize, name: Option<&String>) -> Vec<Group> {
    let (flow, path) = (&network.flows[index], |field: &str| network.flow_path(index, field));
    let naming = match flow.is_closed() {
        true => Naming {
            title: "Each thinks",
            noun: "thinking",
            sizes: [("Rate λ, per member", "rate per member"), ("Mean think time Z", "think time")],
        },
        false => Naming {
            title: "{Customers} {arrive}",
            noun: "arrivals",
            sizes: [("Rate λ", "arrival rate"), ("Mean interval 1/λ", "mean inter-arrival time")],
        },
    };
    let distribution = flow.arrivals.as_ref().map(|distribution| {
        distribution_menu::of_time(scenario, &path("arrivals"), distribution, &naming, !flow.is_closed())
    });
    let mut group = distribution.unwrap_or(Group::new("Closed class", []));
    if flow.is_closed() {
        group.menu.iter_mut().for_each(|menu| menu.label = "Distribution of thinking".into());
        group.controls.splice(
            0..0,
            Control::new(scenario, &path("population"), "Population N", "population").map(|count| count.demand(true)),
        );
    }
    let has_weights = flow.way.legs.iter().any(|leg| network.stations[leg.station].design.policy.has_weights());
    group.controls.extend(Control::new(scenario, &path("weight"), "Weight", "weight").filter(|_| has_weights));
    for station in 0..network.stations.len().min(MOST_STATIONS) {
        let (own, at) =
            (path(&format!("service.{}.mean", network.stations[station].name)), station_name(scenario, station));
        let control = Control::new(scenario, &own, &format!("Service at {at}"), &format!("service time at {at}"));
        group.controls.extend(
            control
                .filter(|control| network.is_classed && control.variable.value.is_some() && control.can_slide(scenario))
                .map(|work| work.demand(true)),
        );
    }
    group.more.extend(offers::for_flow(network, scenario, index));
    match name {
        Some(name) => {
            owned(vec![Group { title: name.clone(), flow: Some((index, true)), ..group }], &format!(" of {name}"))
        }
        None => vec![group],
    }
}

/// A station's work, servers and room; and if it `is_chosen`, all that it has.
pub(super) fn of_station(network: &Network, scenario: &Scenario, index: usize, is_chosen: bool) -> Vec<Group> {
    let (station, name) = (&network.stations[index], station_name(scenario, index));
    let (queue, path) = (station.queue(), |field: &str| format!("model.stations.{index}.{field}"));
    let control = |field: &str, label: &str, name: &str| Control::new(scenario, &path(field), label, name);
    let distribution = |field: &str, distribution: &Distribution, naming: &Naming| {
        distribution_menu::of_time(scenario, &path(field), &Arrivals::Renewal(distribution.clone()), naming, false)
    };
    let work = scenario.gives(&path("service")).then(|| distribution("service", &queue.service, &SERVICE));
    let mut first = Group { title: name.clone(), ..work.unwrap_or(Group::new("", [])) };
    let has_formula = scenario.root().find(&path("capacity")).is_ok_and(|place| place.formula().is_some());
    let room = if has_formula {
        control("capacity", "Capacity", "places")
    } else {
        control("waiting_room", "{Room}", "waiting places")
    };
    first.controls.extend(control("servers", "Servers c", "servers").filter(|_| {
        (is_chosen || queue.servers > 1.0) && !scenario.gives(&format!("model.schedule.servers.{}", station.name))
    }));
    first
        .controls
        .extend(control("replicas", "Replicas", "replicas").filter(|_| !is_chosen && station.replicas.count > 1));
    first.controls.extend(room.filter(|_| queue.capacity.is_finite() || is_chosen && queue.servers.is_finite()));
    if !is_chosen {
        return owned(vec![first], &format!(" at {name}"));
    }
    let choice = |(value, label)| Choice::putting(value, label, &puts([(&path("discipline"), Value::from(value))]));
    let by_class = disciplines::BY_CLASS.iter().filter(|known| network.is_classed && known.0 != "polling");
    let choices = sojourn_model::kinds::queue::Discipline::ALL
        .iter()
        .map(|names| (names.word, names.label))
        .chain(by_class.map(|known| (known.0, known.1)));
    let order = Menu::at(scenario, path("discipline"), "Discipline".into(), choices.map(choice).collect());
    let mut shares = Vec::new();
    for flow in 0..network.flows.len().min(3) {
        for to in 0..network.stations.len().min(40) {
            let (share, next) = (network.flow_path(flow, &format!("routing.{index}.{to}")), station_name(scenario, to));
            let share = scenario
                .gives(&share)
                .then(|| Control::new(scenario, &share, &format!("Share to {next}"), &format!("share to {next}")));
            shares.push(
                share.flatten().filter(|share| share.variable.value.is_some_and(|share| share > 0.0 && share < 1.0)),
            );
        }
    }
    let naming = |title, noun, name| Naming { title, noun, sizes: [("Rate", name), ("Mean", name)] };
    let optional = [
        (
            "patience",
            queue
                .patience
                .as_ref()
                .map(|own| distribution("patience", own, &naming("{Customers} {abandon}", "patience", "patience"))),
        ),
        (
            "vacation",
            queue
                .vacation
                .as_ref()
                .map(|own| distribution("vacation", own, &naming("A vacation takes", "vacations", "vacation"))),
        ),
        (
            "tokens",
            station.design.tokens.as_ref().map(|tokens| {
                let rate =
                    control("tokens.rate", "Token rate", "token rate").filter(|rate| rate.variable.value.is_some());
                Group::new(
                    if tokens.is_policer { "Policer" } else { "Shaper" },
                    [rate, control("tokens.depth", "Depth", "bucket depth")],
                )
            }),
        ),
        ("replicas", Some(replicas(scenario, &format!("model.stations.{index}")))),
        ("window", Some(Group::new("Window", [control("window.size", "Credits", "credits")]))),
        (
            "red",
            Some(Group::new(
                "Early drop",
                [control("red.min", "From", "start of early drop"), control("red.max", "To", "end of early drop")],
            )),
        ),
    ];
    let mut groups = vec![first, Group { menu: Some(order), ..Group::new("Discipline", shares) }];
    groups.extend(optional.into_iter().filter_map(|(field, group)| group?.if_given(scenario, &path(field))));
    groups.last_mut().into_iter().for_each(|last| last.more.extend(offers::for_station(network, scenario, index)));
    groups.iter_mut().for_each(|group| group.is_chosen = true);
    owned(groups, &format!(" at {name}"))
}
