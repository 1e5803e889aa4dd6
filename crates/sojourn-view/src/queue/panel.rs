//! A queue's controls.

use serde_json::{Value, json};
use sojourn_math::distribution::{Arrivals, Count, Distribution};
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::report::text::rounded;
use sojourn_model::report::value_at;
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;

use crate::controls::{Addition, Choice, Control, Group, Menu, question_groups};
use crate::distribution_menu;
use crate::distribution_menu::Naming;
use crate::edits::{Edits, puts};

/// Longer lists are edited as JSON.
const MOST_ENTRIES: usize = 12;

/// The name of each optional distribution of time, and what it is called.
const OPTIONAL_DISTRIBUTIONS: [(&str, Naming); 3] = [
    ("patience", PATIENCE),
    (
        "first_service",
        Naming {
            title: "Setup",
            noun: "the first service",
            sizes: [("Rate", "rate of the first service"), ("Mean", "mean first service")],
        },
    ),
    (
        "vacation",
        Naming {
            title: "Vacations",
            noun: "vacations",
            sizes: [("Rate", "rate of return"), ("Mean", "mean vacation")],
        },
    ),
];

pub(crate) const PATIENCE: Naming = Naming {
    title: "{Abandonment}",
    noun: "patience",
    sizes: [("Rate θ", "abandonment rate"), ("Mean patience 1/θ", "mean patience")],
};

pub(crate) const SERVICE: Naming = Naming {
    title: "{Service_time}",
    noun: "service",
    sizes: [("Rate μ", "service rate"), ("{Mean_service} 1/μ", "mean {service_time}")],
};

/// A queue's own groups, with those of its `gates` after the servers. Distributions that the scenario lacks have none.
pub(crate) fn groups(queue: &Queue, scenario: &Scenario, order: Menu, gates: Vec<Group>) -> Vec<Group> {
    let control = |path, label, name| Control::new(scenario, path, label, name);
    let distribution = |name: &str, distribution: &Distribution, naming| {
        distribution_menu::of_time(
            scenario,
            &format!("model.{name}"),
            &Arrivals::Renewal(distribution.clone()),
            naming,
            false,
        )
    };
    let sizes = match queue.population.is_finite() {
        true => [("Rate λ, per source", "rate per source"), ("Mean idle time 1/λ", "mean idle time")],
        false => [("Rate λ", "arrival rate"), ("Mean interval 1/λ", "mean inter-arrival time")],
    };
    let naming = Naming {
        title: if queue.batch.is_some() { "Batches {arrive}" } else { "{Customers} {arrive}" },
        noun: "arrivals",
        sizes,
    };
    let arrivals = scenario.gives("model.arrivals").then(|| {
        distribution_menu::of_time(scenario, "model.arrivals", &queue.arrivals, &naming, queue.population.is_infinite())
    });
    let service = scenario.gives("model.service").then(|| distribution("service", &queue.service, &SERVICE));
    let room = match scenario.root().find("model.capacity").is_ok_and(|place| place.formula().is_some()) {
        true => control("model.capacity", "Capacity", "places"),
        false => control("model.waiting_room", "{Room}", "waiting places"),
    };
    let servers = Group {
        menu: Some(order),
        ..Group::new("{Servers}", [control("model.servers", "Number c", "{servers}"), room])
    };
    let sources = queue.population.is_finite().then(|| Group {
        removal: Some(with_population(queue, scenario, f64::INFINITY)),
        ..Group::new(
            "Finite population",
            [control("model.population", "Number N", "sources").map(|control| control.demand(true))],
        )
    });
    let optional_distributions = OPTIONAL_DISTRIBUTIONS.iter().filter_map(|(name, naming)| {
        distribution(name, queue.distributions().find(|distribution| distribution.0 == *name)?.1, naming)
            .if_given(scenario, &format!("model.{name}"))
    });
    let others = [
        ("model.bulk", Group::new("Served together", [control("model.bulk", "At most b", "{customers} per service")])),
        (
            "model.arrival_factors",
            factors(scenario, "model.arrival_factors", "Arrival rate follows the queue", "arrival factor", 0),
        ),
        (
            "model.service_factors",
            factors(scenario, "model.service_factors", "Speed follows the queue", "speed factor", 1),
        ),
    ];
    let batch = scenario.gives("model.batch").then(|| Group {
        removal: Some(scaling_arrivals(
            scenario,
            queue.batch.as_ref().map_or(1.0, Count::mean),
            puts([("model.batch", Value::Null)]),
        )),
        ..distribution_menu::of_count(
            scenario,
            "model.batch",
            "A batch holds",
            ["batches", "{customers} per batch"],
            true,
        )
    });
    let groups = [arrivals, batch, service, Some(servers), sources]
        .into_iter()
        .flatten()
        .chain(gates)
        .chain(optional_distributions);
    let groups = groups.chain(others.into_iter().filter_map(|(path, group)| group.if_given(scenario, path)));
    groups.chain(question_groups(scenario)).chain(super::costs::group(scenario)).collect()
}

/// Between few sources and an infinite stream the rate is rescaled, so that about as many arrive as before.
pub(super) fn with_population(queue: &Queue, scenario: &Scenario, population: f64) -> Edits {
    let changes =
        puts([("model.population", if population.is_finite() { json!(population as u64) } else { Value::Null })]);
    let factor = match (queue.population.is_finite(), population.is_finite()) {
        (true, false) => queue.population,
        (false, true) => population.recip(),
        _ => return changes,
    };
    scaling_arrivals(scenario, factor, changes)
}

/// These changes, and the rate of the arrivals' distribution times a factor.
pub(crate) fn scaling_arrivals(scenario: &Scenario, factor: f64, mut changes: Edits) -> Edits {
    let is_rate = !scenario.gives("model.arrivals.mean");
    if let Some(size) =
        Control::new(scenario, if is_rate { "model.arrivals.rate" } else { "model.arrivals.mean" }, "", "")
    {
        let (variable, unit) = (&size.variable, scenario.unit_of(&size.variable));
        let scaled = unit.count(variable.value.unwrap_or(1.0)) * if is_rate { factor } else { factor.recip() };
        let value = match value_at(&scenario.source, &variable.path)
            .and_then(Value::as_str)
            .and_then(|text| text.strip_prefix('='))
        {
            Some(formula) => format!(
                "=({formula}){}{}",
                if is_rate == (factor > 1.0) { '*' } else { '/' },
                rounded(factor.max(factor.recip()), 10)
            )
            .into(),
            None => written(&unit, unit.to_base(rounded(scaled, 4))),
        };
        changes.push((variable.path.clone(), value));
    }
    changes
}

pub(crate) fn discipline(scenario: &Scenario) -> Menu {
    let options = Discipline::ALL
        .iter()
        .map(|names| Choice::putting(names.word, names.label, &puts([("model.discipline", names.word.into())])))
        .collect();
    let chosen = scenario.root().find("model.discipline").map_or("", |place| place.text()).into();
    Menu { path: "model.discipline".into(), label: "Discipline".into(), chosen, options, sketch: None }
}

/// The entries from `first` on.
fn factors(scenario: &Scenario, path: &str, title: &'static str, name: &str, first: usize) -> Group {
    let entries = value_at(&scenario.source, path).and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
    let entry = |n: usize| {
        let present = if n + 1 == entries.len() { format!("{n} or more") } else { n.to_string() };
        Control::new(
            scenario,
            &format!("{path}.{n}"),
            &format!("× with {present}"),
            &format!("{name} with {present} present"),
        )
    };
    let more = entries.last().filter(|_| entries.len() < MOST_ENTRIES).map(|last| Addition {
        label: "One more factor",
        help: "A factor of its own for the next number present.",
        puts: puts([(&format!("{path}.{}", entries.len()), last.clone())]),
    });
    Group {
        more: more.into_iter().collect(),
        ..Group::new(title, (first.min(entries.len().saturating_sub(1))..entries.len().min(MOST_ENTRIES)).map(entry))
    }
}
