//! The controls of the bucket, the window, early drop, polling, and the schedulers that have settings.

use serde_json::{Value, json};
use sojourn_math::distribution::{Arrivals, Distribution};
use sojourn_model::kinds::traffic::{Inflow, Policy, Polling, Renewal, Tokens, Traffic, Visit, Window};
use sojourn_model::report::text::rounded;
use sojourn_model::report::{Measure, number_value};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;

use super::bits;
use crate::controls::{Addition, Choice, Control, Group, Menu};
use crate::distribution_menu;
use crate::distribution_menu::Naming;
use crate::edits::{Edits, puts};
use crate::queue::offers::round;

/// An offer's label, help and edits.
type Entry = (&'static str, &'static str, Edits);

fn menu(path: &str, label: &str, chosen: &str, entries: Vec<Entry>) -> Option<Menu> {
    let options = entries.iter().map(|(value, label, puts)| Choice::putting(value, label, puts)).collect();
    Some(Menu { path: path.into(), label: label.into(), chosen: chosen.into(), options, sketch: None })
}

/// A menu whose choices are the words of one field.
fn words(scenario: &Scenario, path: &str, label: &str, choices: &[(&'static str, &'static str)]) -> Option<Menu> {
    let entries = choices.iter().map(|&(value, label)| (value, label, puts([(path, value.into())]))).collect();
    menu(path, label, scenario.root().find(path).ok()?.text(), entries)
}

fn distribution(
    scenario: &Scenario,
    path: &str,
    distribution: &Distribution,
    [title, noun, rate, mean]: [&'static str; 4],
) -> Group {
    let naming = Naming { title, noun, sizes: [("Rate", rate), ("Mean", mean)] };
    distribution_menu::of_time(scenario, path, &Arrivals::Renewal(distribution.clone()), &naming, false)
}

pub(super) fn groups(traffic: &Traffic, scenario: &Scenario) -> Vec<Group> {
    let control = |path, label, name| Control::new(scenario, path, label, name);
    let mut groups = match &traffic.policy {
        Policy::Wfq(_) => {
            let choices = [("virtual", "by virtual time"), ("expected", "by expected departure")];
            vec![Group { menu: words(scenario, "model.stamp", "Finish stamps", &choices), ..Group::new("Stamps", []) }]
        }
        Policy::Drr { .. } => {
            let in_bytes = bits::control(scenario, "model.quantum", "Bytes per visit and weight", "quantum");
            vec![Group::new("Quantum", [in_bytes.or(control("model.quantum", "Work per visit and weight", "quantum"))])]
        }
        Policy::Polling(polling) => of_polling(polling, scenario),
        _ => Vec::new(),
    };
    groups.extend(
        traffic.tokens.iter().flat_map(|tokens| of_tokens(tokens, crate::traffic::mean_work(traffic), scenario)),
    );
    groups.extend(traffic.window.iter().flat_map(|window| of_window(window, scenario)));
    groups.extend(traffic.red.and_then(|red| {
        let controls = [
            control("model.red.min", "From an average of", "lower limit of RED"),
            control("model.red.max", "All from", "upper limit of RED"),
            control("model.red.max_p", "Probability just below that", "greatest probability of RED"),
            control("model.red.weight", "Weight of the newest", "weight of RED's average"),
        ];
        let spread = |is_on: bool| puts([("model.red.spread", is_on.into())]);
        let entries = vec![("even", "evenly spaced", spread(true)), ("random", "at random", spread(false))];
        let menu =
            menu("model.red.spread", "Spacing of early drops", if red.spreads { "even" } else { "random" }, entries);
        Group { menu, ..Group::new("Early drop", controls) }.if_given(scenario, "model.red")
    }));
    groups
}

fn of_polling(polling: &Polling, scenario: &Scenario) -> Vec<Group> {
    let choices = [("exhaustive", "until empty"), ("gated", "those it finds"), ("limited", "a limited number")];
    let limit = Control::new(scenario, "model.switchover.limit", "At most", "{customers} per visit");
    let visit = Group {
        menu: words(scenario, "model.switchover.policy", "What a visit serves", &choices),
        note: scenario.gives("model.switchover.times").then(|| "Each class's time to switch is edited as JSON.".into()),
        ..Group::new("A visit serves", [limit.filter(|_| matches!(polling.visit, Visit::Limited(_)))])
    };
    let naming = ["Switching takes", "switching", "rate of switching", "mean switchover"];
    let time = scenario
        .gives("model.switchover.time")
        .then(|| distribution(scenario, "model.switchover.time", &polling.switchovers[0], naming));
    [visit].into_iter().chain(time).collect()
}

fn of_tokens(tokens: &Tokens, work: f64, scenario: &Scenario) -> Vec<Group> {
    let control = |field: &str, label, name| Control::new(scenario, &format!("model.tokens.{field}"), label, name);
    let measured = |measure: Measure, value: f64| {
        let unit = scenario.units.suiting(measure, value);
        written(&unit, unit.to_base(rounded(unit.count(value), 3)))
    };
    // In customers. A change of cost keeps how many get through on average.
    let each = if tokens.counts_work { work } else { 1.0 };
    let (depth, rate) = (
        tokens.depth / each,
        match &tokens.inflow {
            Inflow::Steady(rate) => rate / each,
            Inflow::Refill(distribution) => distribution.rate(),
        },
    );
    let whole = || number_value(depth.round().max(1.0));
    let (is_whole, is_end) = (matches!(tokens.inflow, Inflow::Refill(_)), tokens.is_taken_at_end);
    let entry = |value: &'static str, label| {
        let (mode, variant) = value.split_once('-').unwrap_or((value, ""));
        let fields = match variant {
            "work" if !tokens.counts_work => {
                json!({ "depth": measured(Measure::Time, depth * work), "rate": rounded(rate * work, 3), "cost": "work" })
            }
            "" if tokens.counts_work => json!({ "depth": whole(), "rate": measured(Measure::Rate, rate) }),
            _ => scenario.source["model"]["tokens"].clone(),
        };
        let take = if variant == "end" { "end".into() } else { Value::Null };
        let mut changes =
            puts([("model.tokens", fields), ("model.tokens.mode", mode.into()), ("model.tokens.take", take)]);
        if variant == "work" && !tokens.counts_work {
            changes.extend(bits::bucket_by_size(scenario).unwrap_or_default());
        }
        (value, label, changes)
    };
    let mut entries = vec![entry("shaper", "shapes"), entry("policer", "polices")];
    match is_whole {
        true => entries.push(entry("shaper-end", "shapes, paid at the end")),
        false => entries.extend([entry("shaper-work", "shapes by size"), entry("policer-work", "polices by size")]),
    }
    let variant = if tokens.counts_work {
        "-work"
    } else if is_end {
        "-end"
    } else {
        ""
    };
    let chosen = format!("{}{variant}", if tokens.is_policer { "policer" } else { "shaper" });
    let [depth_label, rate_label] =
        if tokens.counts_work { ["Depth, in work", "Share of a {server}"] } else { ["Depth", "Token rate"] };
    let controls = [
        bits::control(scenario, "model.tokens.depth", "Depth", "bucket depth").or(control(
            "depth",
            depth_label,
            "bucket depth",
        )),
        bits::control(scenario, "model.tokens.rate", "Token rate", "token rate")
            .or(control("rate", rate_label, "token rate"))
            .filter(|_| !is_whole),
    ];
    let refill = json!({ "depth": whole(), "refill": { "dist": "exponential", "rate": measured(Measure::Rate, rate) }, "mode": if tokens.is_policer { "policer" } else { "shaper" } });
    let more = Addition {
        label: "Whole tokens",
        help: "Tokens come one by one, by a distribution of their own.",
        puts: puts([("model.tokens", refill)]),
    };
    let bucket = Group {
        menu: menu("model.tokens.mode", "What the bucket does", &chosen, entries),
        more: Vec::from_iter((!is_whole).then_some(more)),
        ..Group::new("Token bucket", controls)
    };
    let mut groups = Vec::from_iter(bucket.if_given(scenario, "model.tokens"));
    if let Inflow::Refill(refill) = &tokens.inflow {
        let removal = puts([
            ("model.tokens.refill", Value::Null),
            ("model.tokens.take", Value::Null),
            ("model.tokens.rate", measured(Measure::Rate, rate)),
        ]);
        let naming = ["Tokens come", "times between tokens", "token rate", "mean time between tokens"];
        groups.push(Group { removal: Some(removal), ..distribution(scenario, "model.tokens.refill", refill, naming) });
    }
    groups
}

fn of_window(window: &Window, scenario: &Scenario) -> Vec<Group> {
    let control = |path, label, name| Control::new(scenario, path, label, name);
    let (chosen, time) = match &window.renewal {
        Renewal::Ack(distribution) => ("ack", distribution.mean()),
        Renewal::Period(period) => ("period", *period),
    };
    let time = round(scenario, Measure::Time, if time > 0.0 { time } else { 1.0 });
    let entry = |value: &'static str, label, field: Value, other: &str| {
        let changes =
            puts([(&format!("model.window.{other}"), Value::Null), (&format!("model.window.{value}"), field)]);
        (value, label, if value == chosen { Edits::new() } else { changes })
    };
    let entries = vec![
        entry("ack", "by acknowledgement", json!({ "dist": "exponential", "mean": time }), "period"),
        entry("period", "by the clock", time, "ack"),
    ];
    let controls = [
        control("model.window.size", "Credits", "credits"),
        control("model.window.period", "Renewed every", "period").filter(|_| chosen == "period"),
    ];
    let group = Group {
        menu: menu("model.window", "How credits come back", chosen, entries),
        ..Group::new("Window", controls)
    };
    let mut groups = Vec::from_iter(group.if_given(scenario, "model.window"));
    if let Renewal::Ack(ack) = &window.renewal {
        groups.push(distribution(
            scenario,
            "model.window.ack",
            ack,
            ["A credit is back after", "acknowledgements", "rate of acknowledgement", "mean acknowledgement"],
        ));
    }
    groups
}
