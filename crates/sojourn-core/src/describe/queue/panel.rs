//! A queue's controls, and the parts that can be added to it.

use serde_json::{Value, json};

use crate::describe::controls::{Addition, Control, Group, Menu};
use crate::describe::edits::{Puts, puts};
use crate::describe::slider::round_step;
use crate::kinds::queue::{Discipline, Queue};
use crate::report::text::rounded;
use crate::report::{Measure, value_at};
use crate::scenario::Scenario;
use crate::scenario::edit::written;

/// Longer lists are edited as JSON.
const MOST_ENTRIES: usize = 12;

pub(super) fn groups(queue: &Queue, scenario: &Scenario) -> Vec<Group> {
    let control = |path, label, name| Control::new(scenario, path, label, name);
    let optional = |path: &str, group: Group| {
        scenario.gives(path).then(|| Group { removal: Some(puts([(path, Value::Null)])), ..group })
    };

    let gaps = match queue.population.is_finite() {
        true => [("Rate λ, per source", "rate per source"), ("Mean idle time 1/λ", "mean idle time")],
        false => [("Rate λ", "arrival rate"), ("Mean gap 1/λ", "mean gap")],
    };
    let arrivals = law(scenario, "model.arrivals", "{Customers} {arrive}", gaps, "variation of gaps");
    let service = law(
        scenario,
        "model.service",
        "{Service} takes",
        [("Rate μ", "service rate"), ("Mean 1/μ", "mean service time")],
        "variation of service",
    );
    let room = match scenario.root().find("model.capacity").is_ok_and(|place| place.formula().is_some()) {
        true => control("model.capacity", "Places in all", "places"),
        false => control("model.waiting_room", "Waiting places", "waiting places"),
    };
    let servers = Group {
        menu: Some(discipline(scenario)),
        ..Group::new("{Servers}", [control("model.servers", "Number c", "{servers}"), room])
    };
    let sources = queue.population.is_finite().then(|| Group {
        removal: Some(with_population(queue, scenario, f64::INFINITY)),
        ..Group::new(
            "Few sources",
            [control("model.population", "Number N", "sources").map(|control| control.demand(true))],
        )
    });
    let patience = law(
        scenario,
        "model.patience",
        "{Customers} {abandon}",
        [("Rate θ", "rate of giving up"), ("Mean patience 1/θ", "mean patience")],
        "variation of patience",
    );
    let last_time = scenario.questions.transient.as_ref().map_or(0, |asked| asked.times.len().saturating_sub(1));
    let start = [
        control("ask.transient.start", "Present at first", "{customers} at first"),
        Control::new(scenario, &format!("ask.transient.times.{last_time}"), "Followed for", "time followed"),
    ];
    let parts = [
        sources,
        optional("model.patience", patience),
        optional(
            "model.arrival_factors",
            factors(scenario, "model.arrival_factors", "Arrival rate follows the queue", "arrival factor", 0),
        ),
        optional(
            "model.service_factors",
            factors(scenario, "model.service_factors", "Speed follows the queue", "speed factor", 1),
        ),
        optional("ask.within", Group::new("Target", [control("ask.within", "{Started} within", "target time")])),
        optional(
            "ask.quantiles",
            Group::new("Percentile", [control("ask.quantiles.0", "Share of {customers}", "percentile")]),
        ),
        optional("ask.transient", Group::new("From a start", start)),
        super::costs::group(scenario),
    ];
    [arrivals, service, servers].into_iter().chain(parts.into_iter().flatten()).collect()
}

/// `sizes` holds the label and name of the rate, then of the mean.
fn law(scenario: &Scenario, path: &str, title: &'static str, sizes: [(&str, &str); 2], variation: &str) -> Group {
    let law = value_at(&scenario.source, path).unwrap_or(&Value::Null);
    let (is_rate, is_arrivals) = (law["mean"].is_null(), path == "model.arrivals");
    let (label, name) = sizes[usize::from(!is_rate)];
    let size = Control::new(scenario, &format!("{path}.{}", if is_rate { "rate" } else { "mean" }), label, name);
    let size = size.map(|size| size.demand(is_rate == is_arrivals));
    let cv = Control::new(scenario, &format!("{path}.cv"), "Variation (cv)", variation).map(|cv| cv.demand(true));
    let option = |dist: &'static str, label| (dist, label, with_dist(scenario, path, dist));
    let options = vec![
        option("exponential", if is_arrivals { "at random" } else { "exponential" }),
        option("deterministic", if is_arrivals { "like clockwork" } else { "a fixed time" }),
        option("lognormal", "lognormal"),
        option("general", "general"),
    ];
    let label = if is_arrivals {
        "Law of arrivals"
    } else if path == "model.service" {
        "Law of service"
    } else {
        "Law of patience"
    };
    let menu =
        Menu { path: format!("{path}.dist"), label, chosen: law["dist"].as_str().unwrap_or_default().into(), options };
    Group { menu: Some(menu), ..Group::new(title, [size, cv]) }
}

/// Changes a law's form and keeps its size.
pub(super) fn with_dist(scenario: &Scenario, path: &str, dist: &str) -> Puts {
    let cv = match (dist, value_at(&scenario.source, &format!("{path}.cv"))) {
        ("exponential" | "deterministic", _) => Value::Null,
        (_, Some(cv)) => cv.clone(),
        ("lognormal", None) => json!(1),
        _ => json!(0.5),
    };
    puts([(&format!("{path}.dist"), dist.into()), (&format!("{path}.cv"), cv)])
}

/// Between few sources and an endless stream the rate is rescaled, so that about as many arrive as before.
pub(super) fn with_population(queue: &Queue, scenario: &Scenario, population: f64) -> Puts {
    let mut changes =
        puts([("model.population", if population.is_finite() { json!(population as u64) } else { Value::Null })]);
    let factor = match (queue.population.is_finite(), population.is_finite()) {
        (true, false) => queue.population,
        (false, true) => population.recip(),
        _ => return changes,
    };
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
                factor.max(factor.recip()).round()
            )
            .into(),
            None => written(&unit, unit.to_base(rounded(scaled, 4))),
        };
        changes.push((variable.path.clone(), value));
    }
    changes
}

fn discipline(scenario: &Scenario) -> Menu {
    let choices = [
        ("fifo", "first come, first served"),
        ("lifo", "last come, first served"),
        ("random", "in random order"),
        ("ps", "shared among all"),
    ];
    let options = choices.map(|(name, label)| (name, label, puts([("model.discipline", name.into())]))).to_vec();
    let chosen = scenario.root().find("model.discipline").map_or("", |place| place.text()).into();
    Menu { path: "model.discipline".into(), label: "Order of service", chosen, options }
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
        more,
        ..Group::new(title, (first.min(entries.len().saturating_sub(1))..entries.len().min(MOST_ENTRIES)).map(entry))
    }
}

pub(super) fn additions(queue: &Queue, scenario: &Scenario) -> Vec<Addition> {
    let time = |services: f64| {
        let unit = scenario.units.suiting(Measure::Time, services * queue.service.mean());
        written(&unit, unit.to_base(round_step(unit.count(services * queue.service.mean()))))
    };
    let offer = |path: &str, value: Value, label, help| {
        (!scenario.gives(path)).then(|| Addition { label, help, puts: puts([(path, value)]) })
    };
    let sources = round_step(5.0 * queue.servers.min(queue.full_arrival_rate() * queue.service.mean()).clamp(2.0, 1e5));
    let offers = [
        offer(
            "model.patience",
            json!({ "dist": "exponential", "mean": time(1.0) }),
            "{Customers} {abandon}",
            "Those who wait too long leave (Erlang A).",
        )
        .filter(|_| queue.discipline != Discipline::Sharing),
        queue.population.is_infinite().then(|| Addition {
            label: "Few sources",
            help: "A source that is waiting or being served asks for nothing more (Engset, machine repair).",
            puts: with_population(queue, scenario, sources),
        }),
        offer(
            "model.arrival_factors",
            json!([1, 1, 0.8]),
            "Discouragement",
            "The arrival rate depends on how many are present.",
        ),
        offer(
            "model.service_factors",
            json!([1, 1, 1.2]),
            "Speed-up",
            "The speed of service depends on how many are present.",
        ),
        offer("ask.within", time(0.2), "Target", "The share of {customers} {started} within a given time."),
        offer(
            "ask.quantiles",
            json!(["95%"]),
            "Percentile",
            "The delay that a given share of {customers} do not exceed.",
        ),
        offer(
            "ask.transient",
            json!({ "start": 0, "times": [time(10.0)] }),
            "From a start",
            "How the system fills or drains from a known start.",
        ),
        super::costs::addition(queue, scenario),
    ];
    offers.into_iter().flatten().collect()
}
