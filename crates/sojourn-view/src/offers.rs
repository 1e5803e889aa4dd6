//! What any queue or network can gain: a schedule, clients who time out and retry, and replicas.

use serde_json::{Value, json};
use sojourn_model::kinds::Model;
use sojourn_model::report::Measure;
use sojourn_model::scenario::Scenario;

use crate::controls::{Addition, Choice, Control, Group, Menu};
use crate::edits::{Edits, puts, with_load};
use crate::queue::offers::round;
use crate::queue::panel::scaling_arrivals;

pub(super) const DISPATCHES: [(&str, &str); 4] = [
    ("random", "at random"),
    ("round-robin", "round robin"),
    ("two-choices", "power of two choices"),
    ("shortest", "shortest queue"),
];

/// `work` is about how long a customer is served.
pub(super) fn at_work(scenario: &Scenario, work: f64) -> impl Iterator<Item = Addition> {
    let time = |services: f64| round(scenario, Measure::Time, services * work);
    let (is_queue, can_fail) = match scenario.model.plain() {
        Model::Queue(queue) => (true, queue.can_refuse() || queue.patience.is_some()),
        Model::Traffic(traffic) => {
            (true, traffic.has_patience() || traffic.classes.iter().any(|class| traffic.can_refuse(class)))
        }
        Model::Network(network) => (false, network.flows.iter().any(|flow| network.can_lose(flow))),
        _ => (false, false),
    };
    let schedule = json!({ "step": time(10.0), "arrival_factors": [0.6, 0.8, 1, 1.3, 1.5, 1.1, 0.8, 0.6] });
    let retries = || {
        let (label, help) = ("{Retries}", "{Customers} that fail try again.");
        if scenario.gives("model.timeout") {
            return Addition { label, help, puts: puts([("model.max_attempts", 3.into())]) };
        }
        let pause = json!({ "dist": "exponential", "mean": time(2.0) });
        Addition { label, help, puts: puts([("model.retry", "50%".into()), ("model.retry_delay", pause)]) }
    };
    let has_retries =
        ["retry", "max_attempts", "retry_delay"].iter().any(|field| scenario.gives(&format!("model.{field}")));
    let offers = [
        Addition::of(
            scenario,
            "model.schedule",
            schedule,
            "Schedule",
            "Arrivals and {servers} change over a day, a week or a spike.",
        )
        .filter(|_| !scenario.gives("ask.transient")),
        Addition::of(
            scenario,
            "model.timeout",
            json!({ "after": time(10.0) }),
            "Timeout",
            "A client waits only so long for its {customer} to be done.",
        ),
        ((can_fail || scenario.gives("model.timeout")) && !has_retries).then(retries),
        Addition::of(
            scenario,
            "model.replicas",
            4.into(),
            "Replicas",
            "Four copies behind a balancer, with four times the {customers}.",
        )
        .filter(|_| is_queue)
        .map(|offer| Addition { puts: scaling_all(scenario, 4.0, offer.puts), ..offer }),
    ];
    offers.into_iter().flatten()
}

/// These changes, and the arrival rates of all flows times a factor.
pub(super) fn scaling_all(scenario: &Scenario, factor: f64, changes: Edits) -> Edits {
    match scenario.model.load().filter(|_| scenario.gives("model.classes")) {
        Some(load) => [with_load(scenario, &json!(factor * load)).unwrap_or_default(), changes].concat(),
        None => scaling_arrivals(scenario, factor, changes),
    }
}

/// The controls of the replicas of the queue or station at this path.
pub(super) fn replicas(scenario: &Scenario, station: &str) -> Group {
    let path = format!("{station}.dispatch");
    let choice = |(value, label)| Choice::putting(value, label, &puts([(&path, Value::from(value))]));
    let menu = Menu::at(scenario, path.clone(), "Balancing rule".into(), DISPATCHES.map(choice).into());
    Group {
        menu: Some(menu),
        ..Group::new("Replicas", [Control::new(scenario, &format!("{station}.replicas"), "Number R", "replicas")])
    }
}
