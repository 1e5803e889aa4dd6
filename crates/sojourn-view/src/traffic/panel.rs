//! The controls of the flows.

use serde_json::{Value, json};
use sojourn_math::distribution::Arrivals;
use sojourn_model::kinds::traffic::{Policy, Traffic};
use sojourn_model::report::{Measure, capitalized, number_value};
use sojourn_model::scenario::{LOAD, Scenario};

use super::{disciplines, gates, names};
use crate::controls::{Addition, Control, Group};
use crate::distribution_menu;
use crate::distribution_menu::Naming;
use crate::edits::puts;
use crate::queue::offers::round;
use crate::queue::panel as station;
use crate::queue::panel::{PATIENCE, SERVICE};

/// The load's slider, unless it would erase a rate's expression.
pub(super) fn load(traffic: &Traffic, scenario: &Scenario) -> Option<Control> {
    let is_free = |index: usize| {
        let distribution = scenario
            .root()
            .find(&format!("model.classes.{index}.arrivals"))
            .map(|distribution| distribution.parts())
            .unwrap_or_default();
        distribution
            .iter()
            .filter(|place| place.twin().is_some())
            .all(|place| place.formula().is_none_or(|formula| formula.names().is_empty()))
    };
    let load = Control::new(scenario, LOAD, "Load ρ", "load").map(|load| load.demand(true));
    load.filter(|_| traffic.is_classed && (0..traffic.classes.len()).all(is_free))
}

pub(super) fn groups(traffic: &Traffic, scenario: &Scenario) -> Vec<Group> {
    let mut groups = vec![Group::new("All {classes}", [load(traffic, scenario)])];
    for (index, name) in names(scenario).iter().enumerate() {
        groups.extend(of_flow(traffic, scenario, index, name));
    }
    // The queue's own distribution of work is drawn for a class that has it.
    let has_own = |index: &usize| scenario.gives(&format!("model.classes.{index}.service"));
    let usual = (0..traffic.classes.len()).find(|index| !has_own(index));
    let (order, gates) = (disciplines::menu(traffic, scenario), gates::groups(traffic, scenario));
    let mut shared = station::groups(&traffic.classes[usual.unwrap_or(0)].alone, scenario, order, gates);
    shared.retain(|group| usual.is_some() || group.menu.as_ref().is_none_or(|menu| menu.path != "model.service.dist"));
    // The discipline is what most are here to change, so it comes before the flows.
    if let Some(at) = shared
        .iter()
        .position(|group| group.menu.as_ref().is_some_and(|menu| menu.path == "model.discipline"))
        .filter(|_| traffic.is_classed)
    {
        let has_settings = matches!(traffic.policy, Policy::Wfq(_) | Policy::Drr { .. } | Policy::Polling(_));
        groups.splice(1..1, shared.drain(at..=at + usize::from(has_settings)));
    }
    groups.extend(shared);
    groups
}

fn of_flow(traffic: &Traffic, scenario: &Scenario, index: usize, name: &str) -> Vec<Group> {
    let (class, path) = (&traffic.classes[index], |field: &str| format!("model.classes.{index}.{field}"));
    let control = |field: &str, label: &str, name: &str| Control::new(scenario, &path(field), label, name);
    let naming = Naming {
        title: "",
        noun: "arrivals",
        sizes: [("Rate λ", "arrival rate"), ("Mean interval 1/λ", "mean inter-arrival time")],
    };
    let mut first = Group {
        title: name.into(),
        ..distribution_menu::of_time(scenario, &path("arrivals"), &class.alone.arrivals, &naming, true)
    };
    let has_weights = traffic.policy.has_weights() || disciplines::has_weighted_rival(scenario);
    first.controls.extend(control("weight", "Weight", "weight").filter(|_| has_weights));

    let service = scenario.gives(&path("service")).then(|| Group {
        removal: scenario.gives("model.service").then(|| puts([(&path("service"), Value::Null)])),
        ..distribution_menu::of_time(
            scenario,
            &path("service"),
            &Arrivals::Renewal(class.work().clone()),
            &SERVICE,
            false,
        )
    });
    let patience = class.alone.patience.as_ref().and_then(|distribution| {
        let group = distribution_menu::of_time(
            scenario,
            &path("patience"),
            &Arrivals::Renewal(distribution.clone()),
            &PATIENCE,
            false,
        );
        group.if_given(scenario, &path("patience"))
    });
    let limits = [
        ("within", Group::new("Own target", [control("within", "{Started} within", "target time")])),
        ("capacity", Group::new("Own capacity", [control("capacity", "Places", "places")])),
        ("threshold", Group::new("Threshold", [control("threshold", "{Refused} from this many in all", "threshold")])),
        (
            "drop",
            Group::new(
                "Drop ramp",
                [control("drop.from", "From", "start of the ramp"), control("drop.to", "To", "end of the ramp")],
            ),
        ),
    ];
    let limits = limits.into_iter().filter_map(|(field, group)| group.if_given(scenario, &path(field)));
    let mut groups: Vec<Group> = [first].into_iter().chain(service).chain(patience).chain(limits).collect();

    let mut placed = Vec::new();
    for (place, group) in groups.iter_mut().enumerate().rev() {
        group.flow = Some((index, place == 0));
        group.controls.iter_mut().for_each(|control| control.name += &format!(" of {name}"));
        group.menu.iter_mut().for_each(|menu| menu.label += &format!(" of {name}"));
        with_own_parameters(group, scenario, index, &mut placed);
    }
    let room = traffic.station().capacity.min(2.0 * traffic.station().servers.min(1e6) + 10.0);
    let time = |services: f64| round(scenario, Measure::Time, services * class.work().mean());
    let offers = [
        (
            "service",
            scenario.source["model"]["service"].clone(),
            "Own service",
            "A service time distribution for this {class} alone.",
        ),
        (
            "capacity",
            number_value((room / 2.0).ceil()),
            "Own capacity",
            "Places that only this {class}'s {customers} count against.",
        ),
        (
            "threshold",
            number_value((0.7 * room).ceil()),
            "Threshold",
            "This {class} is {refused} once so many of all {classes} are present.",
        ),
        (
            "drop",
            json!({ "from": number_value((room / 2.0).floor()), "to": number_value(room) }),
            "Drop ramp",
            "This {class} is {refused} more and more often as the queue fills.",
        ),
        (
            "patience",
            json!({ "dist": "exponential", "mean": time(1.0) }),
            "Own patience",
            "This {class}'s {customers} {abandon} after a time of their own.",
        ),
        ("within", time(0.2), "Own target", "The share of this {class} that is {started} within a time of its own."),
    ];
    let more = offers
        .into_iter()
        .filter(|offer| offer.0 != "patience" || !class.alone.discipline.starts_at_once())
        .filter_map(|(field, value, label, help)| Addition::of(scenario, &path(field), value, label, help));
    if let Some(last) = groups.last_mut() {
        last.more.extend(more);
    }
    groups
}

/// A number that follows from parameters which only this flow uses gives way to their sliders.
fn with_own_parameters(group: &mut Group, scenario: &Scenario, index: usize, placed: &mut Vec<String>) {
    let uses = |value: &Value, name: &str| {
        value.to_string().split(|letter: char| !letter.is_alphanumeric() && letter != '_').any(|word| word == name)
    };
    let model = &scenario.source["model"];
    let others = model["classes"]
        .as_array()
        .into_iter()
        .flatten()
        .enumerate()
        .filter(|class| class.0 != index)
        .map(|class| class.1);
    let others =
        others.chain(model.as_object().into_iter().flatten().filter(|field| field.0 != "classes").map(|field| field.1));
    for control in std::mem::take(&mut group.controls) {
        let place = scenario.root().find(&control.variable.path).ok();
        let mut own = place.and_then(|place| place.formula()).map(|formula| formula.names()).unwrap_or_default();
        own.retain(|name| !placed.iter().any(|known| known == name) && !others.clone().any(|other| uses(other, name)));
        if own.is_empty() {
            group.controls.push(control);
            continue;
        }
        for name in own {
            let words = name.replace('_', " ");
            let parameter = Control::new(scenario, &format!("parameters.{name}"), &capitalized(&words), &words);
            group.controls.extend(parameter.map(|parameter| parameter.demand(true)));
            placed.push(name.into());
        }
    }
}
