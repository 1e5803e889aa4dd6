//! The edits that turn one protocol into another, or into another form of itself.

use serde_json::{Value, json};
use sojourn_model::kinds::access::Protocol::*;
use sojourn_model::kinds::access::{Access, Protocol};
use sojourn_model::report::{Measure, number_value};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::access::fields_of;

use crate::controls::Addition;
use crate::edits::{Edits, puts};
use crate::queue::offers::round;

/// A model under this protocol that keeps what it can of the present one, and has usual values for the rest.
pub(super) fn model(access: &Access, scenario: &Scenario, protocol: Protocol, has_arrivals: bool) -> Value {
    let (old, time) = (&scenario.source["model"], access.packet.mean());
    let times = |factor: f64| round(scenario, Measure::Time, factor * time);
    let mut model = json!({ "kind": "access", "protocol": protocol.name() });
    model["packet_time"] = if old["packet_time"].is_null() || old["packet_time"].is_object() {
        times(1.0)
    } else {
        old["packet_time"].clone()
    };
    let [needed, optional] = fields_of(protocol, has_arrivals);
    for field in needed.split(' ').chain(optional.split(' ').filter(|field| *field == "propagation")) {
        model[field] = match field {
            "propagation" if access.propagation == 0.0 || access.propagation > time => times(0.01),
            "attempt_rate" | "arrival_rate" | "stations" | "switchover" | "propagation" | "backoff"
                if !old[field].is_null() =>
            {
                old[field].clone()
            }
            "attempt_rate" => round(scenario, Measure::Rate, 1.0 / time),
            "arrival_rate" => round(scenario, Measure::Rate, 0.1 / time),
            "switchover" => json!({ "time": times(0.05) }),
            "length" => json!({ "dist": "geometric", "mean": 8 }),
            "backoff" => times(50.0),
            "slot" => times(0.01),
            "success_time" => times(2.0),
            "collision_time" => times(1.0),
            "mean_on" => times(1000.0),
            "mean_off" => times(2000.0),
            "max_delay" => times(40.0),
            _ => number_value(match field {
                "p_new" => 0.01,
                "p_retry" => 0.1,
                "permission" | "activity" => 0.3,
                "doublings" | "eb_n0_db" => 6.0,
                "window" | "channels" => 16.0,
                "gain" => 64.0,
                _ => 20.0,
            }),
        };
    }
    model
}

/// Questions, ranges and words that were about the old protocol go with it.
pub(super) fn change(access: &Access, scenario: &Scenario, protocol: Protocol, has_arrivals: bool) -> Edits {
    let gone = ["ask", "title", "description", "view.curve", "view.goal", "view.sliders", "view.zoom"]
        .map(|path| (path.to_owned(), Value::Null));
    [("model".to_owned(), model(access, scenario, protocol, has_arrivals))].into_iter().chain(gone).collect()
}

pub(super) fn variations(access: &Access, scenario: &Scenario) -> Vec<Addition> {
    let (protocol, has_arrivals, mut all) = (access.protocol, access.arrival_rate.is_some(), Vec::new());
    let mut offer = |is_open: bool, label, help, puts| all.extend(is_open.then_some(Addition { label, help, puts }));
    let (is_slotted, persists) = (access.is_slotted, access.persistence > 0.0);
    let mut slots = puts([("model.slotted", (!is_slotted).into())]);
    slots.extend((is_slotted && persists).then(|| ("model.persistence".into(), 1.into())));
    let can_slot = protocol == Aloha || access.propagation > 0.0 && protocol == Csma;
    offer(
        can_slot,
        if is_slotted { "No slots" } else { "Slots" },
        "Whether sending starts only at the boundaries of slots.",
        slots,
    );
    let persistence = puts([("model.persistence", u8::from(!persists).into())]);
    let help = "Whether an attempt that hears a carrier is sent when that ends.";
    offer(protocol == Csma && !is_slotted, if persists { "Non-persistent" } else { "1-persistent" }, help, persistence);
    let flag = puts([("model.end_flag", (!access.has_end_flag).into())]);
    offer(
        protocol == Reservation,
        if access.has_end_flag { "No end flag" } else { "End flag" },
        "Whether the last packet frees its slot at once.",
        flag,
    );
    let mut other = change(access, scenario, protocol, !has_arrivals);
    for field in
        fields_of(protocol, has_arrivals)[1].split(' ').filter(|field| scenario.gives(&format!("model.{field}")))
    {
        other[0].1[field] = scenario.source["model"][field].clone();
    }
    let (label, help) = if has_arrivals {
        ("Throughput only", "Without a rate of new packets.")
    } else {
        ("Delays", "Follows new packets until they are through.")
    };
    offer(matches!(protocol, Aloha | Csma | CsmaCd | Cdma), label, help, other);
    let can_vary = matches!(protocol, CsmaCd | Polling | TokenRing | Fdma) && !scenario.gives("model.packet_time.dist");
    let distribution = json!({ "dist": "exponential", "mean": round(scenario, Measure::Time, access.packet.mean()) });
    offer(
        can_vary,
        "Packets vary",
        "Gives the packet time a distribution.",
        puts([("model.packet_time", distribution)]),
    );
    all
}
