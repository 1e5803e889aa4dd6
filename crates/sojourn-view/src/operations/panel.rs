//! The controls of a schedule, a timeout, retries and replicas.

use serde_json::{Value, json};
use sojourn_math::distribution::Arrivals;
use sojourn_model::kinds::operations::{Base, Operations};
use sojourn_model::report::{Measure, number_value};
use sojourn_model::scenario::Scenario;

use crate::controls::{Addition, Choice, Control, Group, Menu};
use crate::distribution_menu;
use crate::distribution_menu::Naming;
use crate::edits::{Edits, puts};
use crate::offers::{replicas, scaling_all};
use crate::queue::offers::round;

const PAUSE: Naming = Naming {
    title: "A pause takes",
    noun: "pauses",
    sizes: [("Rate ν", "rate of retrying"), ("Mean 1/ν", "mean pause")],
};

/// The `plain` groups, with those of these parts before the questions.
pub(super) fn groups(operations: &Operations, scenario: &Scenario, mut plain: Vec<Group>) -> Vec<Group> {
    if operations.roster(0).is_some() {
        plain.iter_mut().for_each(|group| group.controls.retain(|control| control.variable.path != "model.servers"));
    }
    let is_balanced = scenario.gives("model.replicas") || scenario.gives("model.dispatch");
    let balanced = is_balanced.then(|| Group {
        removal: Some(scaling_all(
            scenario,
            (operations.replicas.count as f64).recip(),
            removing(&["replicas", "dispatch"]),
        )),
        ..replicas(scenario, "model")
    });
    let timeout = Group {
        menu: Some(switch(
            scenario,
            "model.timeout.cancels",
            "What a timeout does",
            ["the work goes on", "the work is cancelled"],
        )),
        ..Group::new("Timeout", [Control::new(scenario, "model.timeout.after", "After τ", "timeout")])
    };
    let own = [balanced, schedule(operations, scenario), timeout.if_given(scenario, "model.timeout")];
    let is_question = |group: &Group| group.controls.iter().any(|control| control.variable.path.starts_with("ask."));
    let at = plain.iter().position(is_question).unwrap_or(plain.len());
    plain.splice(at..at, own.into_iter().flatten().chain(retries(operations, scenario)));
    plain
}

fn removing(fields: &[&str]) -> Edits {
    fields.iter().map(|field| (format!("model.{field}"), Value::Null)).collect()
}

/// The `labels` are for off and on.
fn switch(scenario: &Scenario, path: &str, label: &str, labels: [&'static str; 2]) -> Menu {
    let choice = |value, is_on: bool| Choice::putting(value, labels[usize::from(is_on)], &puts([(path, is_on.into())]));
    Menu::at(scenario, path.into(), label.into(), vec![choice("false", false), choice("true", true)])
}

fn schedule(operations: &Operations, scenario: &Scenario) -> Option<Group> {
    // Without its roster a station keeps its greatest staff.
    let kept = operations.schedule.as_ref()?.rosters.iter().map(|roster| {
        let path = match operations.base {
            Base::Queue(_) => "model.servers".into(),
            Base::Network(_) => format!("model.stations.{}.servers", roster.station),
        };
        (path, number_value(roster.servers.iter().copied().fold(0.0, f64::max)))
    });
    Some(Group {
        menu: Some(switch(
            scenario,
            "model.schedule.repeat",
            "How the schedule runs",
            ["once, from empty", "repeating"],
        )),
        removal: Some(removing(&["schedule"]).into_iter().chain(kept).collect()),
        ..Group::new(
            "Schedule",
            [Control::new(scenario, "model.schedule.step", "Each interval", "length of an interval")],
        )
    })
}

fn retries(operations: &Operations, scenario: &Scenario) -> Vec<Group> {
    let Some(retry) = &operations.retry else { return Vec::new() };
    let control = |field: &str, label, name| Control::new(scenario, &format!("model.{field}"), label, name);
    let mean = round(scenario, Measure::Time, operations.deadline().unwrap_or(10.0 / operations.rate()));
    let offers = [
        Addition::of(
            scenario,
            "model.retry_delay",
            json!({ "dist": "exponential", "mean": mean }),
            "Pause",
            "A client waits a while before it tries again.",
        ),
        Addition::of(
            scenario,
            "model.retry_backoff",
            json!({ "factor": 2 }),
            "Backoff",
            "Each pause is longer than the last.",
        )
        .filter(|_| retry.delay.is_some()),
    ];
    let controls = [
        control("retry", "Probability r", "probability of a retry").map(|probability| probability.demand(true)),
        control("max_attempts", "Attempts at most", "attempts").map(|most| most.demand(true)),
    ];
    let first = Group {
        removal: Some(removing(&["retry", "max_attempts", "retry_delay", "retry_backoff"])),
        more: offers.into_iter().flatten().collect(),
        ..Group::new("Retries", controls)
    };
    let pause = retry.delay.as_ref().map(|distribution| Group {
        removal: Some(removing(&["retry_delay", "retry_backoff"])),
        ..distribution_menu::of_time(
            scenario,
            "model.retry_delay",
            &Arrivals::Renewal(distribution.clone()),
            &PAUSE,
            false,
        )
    });
    let backoff = [
        control("retry_backoff.factor", "Factor", "backoff factor"),
        control("retry_backoff.max", "Longest mean pause", "longest pause"),
    ];
    [first]
        .into_iter()
        .chain(pause)
        .chain(Group::new("Backoff", backoff).if_given(scenario, "model.retry_backoff"))
        .collect()
}
