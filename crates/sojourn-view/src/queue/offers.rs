//! The parts that can be added to a queue.

use serde_json::{Value, json};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::report::Measure;
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;

use super::panel::{scaling_arrivals, with_population};
use crate::controls::{Addition, question_offers};
use crate::distribution_menu::with_dist;
use crate::edits::puts;
use crate::offers::at_work;
use crate::slider::round_step;

/// A round time or rate near this, as the scenario would write it.
pub(crate) fn round(scenario: &Scenario, measure: Measure, value: f64) -> Value {
    let unit = scenario.units.suiting(measure, value);
    written(&unit, unit.to_base(round_step(unit.count(value))))
}

/// `more` parts come before the questions.
pub(crate) fn additions(queue: &Queue, scenario: &Scenario, more: Vec<Addition>) -> Vec<Addition> {
    let time = |services: f64| round(scenario, Measure::Time, services * queue.service.mean());
    let exponential = |services: f64| json!({ "dist": "exponential", "mean": time(services) });
    let offer = |is_apt: bool, path: &str, value: Value, label, help| {
        Addition::of(scenario, path, value, label, help).filter(|_| is_apt)
    };
    let distribution = |is_apt: bool, path, dist, label, help| {
        Some(Addition { label, help, puts: is_apt.then(|| with_dist(scenario, path, dist))?.ok()? })
    };
    let sources = round_step(5.0 * queue.servers.min(queue.full_arrival_rate() * queue.service.mean()).clamp(2.0, 1e5));
    let (is_open, is_single) = (queue.population.is_infinite(), !queue.has_batches() && !scenario.gives("model.batch"));
    let offers = [
        distribution(
            queue.service.is_exponential(),
            "model.service",
            "general",
            "Variability",
            "One slider for how much {service} varies, from not at all to wildly.",
        ),
        distribution(
            is_open && queue.arrivals.is_poisson(),
            "model.arrivals",
            "ipp",
            "Burstiness",
            "{Customers} {arrive} in bursts, at the same mean rate.",
        ),
        offer(
            !queue.discipline.starts_at_once(),
            "model.patience",
            exponential(1.0),
            "{Abandonment}",
            "Those who wait too long leave: reneging, as in Erlang A.",
        ),
        (is_open && is_single && queue.arrivals.gaps().is_some()).then(|| Addition {
            label: "Finite population",
            help: "A source that is waiting or being served asks for nothing more (Engset, machine repair).",
            puts: with_population(queue, scenario, sources),
        }),
        (is_open && is_single).then(|| Addition {
            label: "Batches",
            help: "{Customers} {arrive} several at a time, at the same mean rate.",
            puts: scaling_arrivals(scenario, 0.5, puts([("model.batch", json!({ "dist": "geometric", "mean": 2 }))])),
        }),
        offer(
            queue.discipline.is_plain(),
            "model.bulk",
            2.into(),
            "Bulk service",
            "One service takes several {customers} at once.",
        ),
        offer(
            queue.servers.is_finite(),
            "model.vacation",
            exponential(1.0),
            "Vacations",
            "A {server} that finds nobody waiting is away for a while.",
        ),
        offer(
            true,
            "model.first_service",
            exponential(2.0),
            "Setup time",
            "Whoever finds the system empty takes a time of its own.",
        ),
        offer(
            !queue.service.is_deterministic(),
            "model.service.shift",
            time(0.3),
            "Minimum service time",
            "Part of every service is a fixed latency.",
        ),
        offer(
            true,
            "model.arrival_factors",
            json!([1, 1, 0.8]),
            "Discouragement",
            "The arrival rate depends on how many are present, as with balking.",
        ),
        offer(
            true,
            "model.service_factors",
            json!([1, 1, 1.2]),
            "Speed-up",
            "The speed of service depends on how many are present.",
        ),
    ];
    let questions = question_offers(scenario, time(0.2), time(10.0));
    offers
        .into_iter()
        .flatten()
        .chain(more)
        .chain(at_work(scenario, queue.service.mean()))
        .chain(questions)
        .chain(super::costs::addition(queue, scenario))
        .collect()
}
