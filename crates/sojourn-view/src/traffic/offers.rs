//! The flows and gates that can be added.

use serde_json::{Value, json};
use sojourn_model::expr::{Dimension, Unit, is_name};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::traffic::{Class, Traffic};
use sojourn_model::report::text::{numeral, rounded};
use sojourn_model::report::{Measure, number_value};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::{put, written};

use super::{MOST_FLOWS, bits, flows, names};
use crate::controls::Addition;
use crate::edits::{Edits, after, puts, units};
use crate::queue::offers as station;
use crate::queue::offers::round;
use crate::queue::panel::scaling_arrivals;

/// What a queue with one flow can gain.
pub(crate) fn first_offers(queue: &Queue, scenario: &Scenario) -> Vec<Addition> {
    // The two flows have half the arrivals each, so that the load stays.
    let mut document = json!({ "model": { "arrivals": scenario.source["model"]["arrivals"] } });
    scaling_arrivals(scenario, 0.5, Edits::new())
        .into_iter()
        .for_each(|(path, value)| drop(put(&mut document, &path, value)));
    let flow = |name: &str| json!({ "name": name, "arrivals": document["model"]["arrivals"] });
    let is_plain = !scenario.gives("model.switchover")
        && queue.discipline == sojourn_model::kinds::queue::Discipline::Fifo
        && queue.bulk == 1.0;
    let mut changes = puts([
        ("model.arrivals", Value::Null),
        ("model.classes", json!([flow("urgent"), flow("normal")])),
        ("view.curve", json!({ "over": "load", "figure": "classes.0.metrics.mean_wait" })),
    ]);
    changes.extend(is_plain.then(|| ("model.discipline".into(), "priority".into())));
    let second = queue.population.is_infinite().then_some(Addition {
        label: "Second {class}",
        help: "Split the {customers} into {classes} with their own priority, weight and capacity.",
        puts: changes,
    });
    second
        .into_iter()
        .chain(crate::loss::with_wide_calls(queue, scenario))
        .chain(gates(queue, queue.full_arrival_rate(), queue.service.mean(), !queue.discipline.is_plain(), scenario))
        .collect()
}

fn gates(queue: &Queue, rate: f64, work: f64, interrupts: bool, scenario: &Scenario) -> impl Iterator<Item = Addition> {
    let unit = scenario.units.suiting(Measure::Rate, rate);
    let bucket = json!({
        "depth": 5,
        "rate": written(&unit, unit.to_base(rounded(unit.count(1.15 * rate), 2))),
        "mode": if interrupts { "policer" } else { "shaper" },
    });
    let ack = json!({ "dist": "exponential", "mean": round(scenario, Measure::Time, 2.0 * work) });
    let window = json!({ "size": number_value((4.5 * rate * work).ceil().clamp(4.0, 1e9)), "ack": ack });
    let busy = queue.servers.min(rate * work + 1.0).floor().min(1e9);
    let room = (queue.capacity - busy).clamp(3.0, 30.0);
    let red = json!({ "min": number_value(busy + (room / 6.0).floor()), "max": number_value(busy + (room / 2.0).ceil()), "weight": 0.02 });
    [
        Addition::of(
            scenario,
            "model.tokens",
            bucket,
            "Token bucket",
            "A shaper or policer lets bursts through, up to a mean rate.",
        )
        .map(|mut offer| {
            offer.puts.extend(bits::bucket(scenario, 5.0 * work, 1.15 * rate * work).unwrap_or_default());
            offer
        }),
        Addition::of(scenario, "model.window", window, "Window", "Only so many {customers} may be unacknowledged.")
            .filter(|_| !interrupts),
        Addition::of(
            scenario,
            "model.red",
            red,
            "Early drop",
            "{Customers} are {refused} at random as the average queue grows (RED).",
        ),
    ]
    .into_iter()
    .flatten()
}

pub(super) fn additions(traffic: &Traffic, scenario: &Scenario) -> Vec<Addition> {
    let queue = traffic.station();
    if !traffic.is_classed {
        return station::additions(queue, scenario, first_offers(queue, scenario));
    }
    let is_shared = |path: &str| {
        let of_one_flow =
            ["model.arrivals", "model.population", "model.batch"].iter().any(|start| path.starts_with(start));
        !of_one_flow
            && (path != "model.service" && !path.starts_with("model.service.") || scenario.gives("model.service"))
    };
    let gates = gates(
        queue,
        traffic.sum(Class::rate),
        crate::traffic::mean_work(traffic),
        traffic.policy.interrupts(),
        scenario,
    );
    let mut shared = station::additions(queue, scenario, Vec::new());
    shared.retain(|addition| addition.puts.iter().all(|change| is_shared(&change.0)));
    [another_flow(traffic, scenario), in_bits(traffic, scenario)]
        .into_iter()
        .flatten()
        .chain(gates)
        .chain(shared)
        .collect()
}

/// Like the last one, with a tenth of the load.
fn another_flow(traffic: &Traffic, scenario: &Scenario) -> Option<Addition> {
    let (count, model, names) = (traffic.classes.len(), &scenario.source["model"], names(scenario));
    let last = &traffic.classes[count - 1];
    let name = (count + 1..)
        .map(|number| scenario.words().fill(&format!("{{class}} {number}")))
        .find(|name| !names.contains(name))?;
    let work = if scenario.gives("model.service") { crate::traffic::mean_work(traffic) } else { last.work().mean() };
    let mut flow = json!({ "name": name, "arrivals": { "dist": "exponential", "rate": round(scenario, Measure::Rate, 0.1 * traffic.sum(Class::erlangs) / work) } });
    if !scenario.gives("model.service") {
        flow["service"] = json!({ "dist": "exponential", "mean": round(scenario, Measure::Time, work) });
    }
    if last.room.capacity.is_finite() {
        flow["capacity"] = number_value(last.room.capacity);
    }
    let mut changes = puts([(&format!("model.classes.{count}"), flow)]);
    changes.extend(
        model["switchover"]["times"]
            .get(count - 1)
            .map(|time| (format!("model.switchover.times.{count}"), time.clone())),
    );
    (count < MOST_FLOWS).then_some(Addition {
        label: "Another {class}",
        help: "One more {class}, last in priority.",
        puts: changes,
    })
}

/// Parameters for the link's speed, and each flow's bit rate and packet size. No metric changes.
fn in_bits(traffic: &Traffic, scenario: &Scenario) -> Option<Addition> {
    const USUAL_BYTES: f64 = 1000.0;
    if scenario.gives("parameters") || traffic.classes.len() > MOST_FLOWS {
        return None;
    }
    let (mut changes, second) = match scenario.reader.has_units() {
        true => (Edits::new(), 1.0),
        false => (units::given(scenario, &Unit::parse("ms").ok()?, None).puts, 1e-3),
    };
    let speed = rounded(8.0 * USUAL_BYTES / (second * crate::traffic::mean_work(traffic)), 1);
    let bit_rate = |bits: f64| bits::amount(Dimension::DATA_RATE, bits, 6);
    changes.extend(puts([("parameters.link_speed", bit_rate(speed))]));
    let mut used: Vec<String> = Vec::new();
    for (index, (class, name)) in traffic.classes.iter().zip(names(scenario)).enumerate() {
        let stem = Some(flows::stem(&name))
            .filter(|stem| is_name(stem) && !used.contains(stem))
            .unwrap_or(format!("flow_{}", index + 1));
        let (path, bits) =
            (|field: &str| format!("model.classes.{index}.{field}"), speed * second * class.work().mean());
        if !scenario.gives(&path("service")) {
            let mut document = json!({ "model": { "service": scenario.source["model"]["service"] } });
            let with_units = changes.iter().filter(|change| change.0.starts_with("model.service."));
            with_units.for_each(|(path, value)| drop(put(&mut document, path, value.clone())));
            changes.push((path("service"), document["model"]["service"].take()));
        }
        changes.extend(puts([
            (&format!("parameters.{stem}_traffic"), bit_rate(bits * class.alone.arrivals.rate() / second)),
            (&format!("parameters.{stem}_packet"), format!("{} B", numeral(rounded(bits / 8.0, 6))).into()),
            (&path("arrivals.rate"), format!("={stem}_traffic/{stem}_packet").into()),
            (&path("service.mean"), format!("={stem}_packet/link_speed").into()),
        ]));
        used.push(stem);
    }
    changes.extend(puts([("model.service", Value::Null), ("view.words", "packets".into())]));
    if traffic.tokens.as_ref().is_some_and(|tokens| tokens.counts_work) {
        changes.extend(bits::bucket_by_size(&after(scenario, changes.clone()).ok()?)?);
    }
    Some(Addition {
        label: "Bytes and bit/s",
        help: "Give the link a speed, and each {class} a bit rate and a packet size.",
        puts: changes,
    })
}
