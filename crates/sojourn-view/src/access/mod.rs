//! How a shared channel presents itself.

mod charts;
mod forms;

pub(super) use charts::chart;
use serde_json::{Value, json};
use sojourn_math::distribution::{Arrivals, Distribution};
use sojourn_math::error::Result;
use sojourn_model::kinds::access::Protocol::*;
use sojourn_model::kinds::access::{Access, Protocol, metrics};
use sojourn_model::report::{Measure, Solution};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::access::fields_of;

use crate::captions::stressed;
use crate::controls::{Addition, Choice, Control, Group, Menu};
use crate::distribution_menu::Naming;
use crate::edits::{Edits, puts};
use crate::live::Pace;
use crate::queue::offers::round;
use crate::{Presenter, Terms, Watch, distribution_menu, goal};

pub(super) fn usual_model() -> Value {
    json!({ "kind": "access", "protocol": "aloha", "attempt_rate": 0.5 })
}

pub(super) fn protocol_named(name: &str) -> Option<Protocol> {
    let is_called = |protocol: &Protocol| {
        [protocol.name(), protocol.title()].iter().any(|known| known.eq_ignore_ascii_case(name.trim()))
    };
    Protocol::ALL.into_iter().find(is_called)
}

/// Each number's field, label and name.
const NUMBERS: [[&str; 3]; 26] = [
    ["attempt_rate", "Attempt rate", "attempt rate"],
    ["arrival_rate", "Arrival rate λ", "arrival rate"],
    ["stations", "Stations N", "stations"],
    ["backoff", "Mean backoff B", "backoff"],
    ["capture", "Capture c", "capture"],
    ["p_new", "Probability of a new packet σ", "probability of a new packet"],
    ["p_retry", "Probability of a repeat ν", "probability of a repeat"],
    ["propagation", "Propagation τ", "propagation"],
    ["persistence", "Persistence p", "persistence"],
    ["slot", "Slot s", "slot time"],
    ["window", "First window W", "window"],
    ["doublings", "Doublings", "doublings"],
    ["retry_limit", "Retry limit R", "retry limit"],
    ["success_time", "A success takes", "success time"],
    ["collision_time", "A collision takes", "collision time"],
    ["slots", "Slots in a frame K", "slots"],
    ["mean_on", "Mean talk", "mean talk"],
    ["mean_off", "Mean silence", "mean silence"],
    ["permission", "Permission p", "permission"],
    ["max_delay", "Longest delay", "longest delay"],
    ["guard", "Lost to guards", "guard share"],
    ["channels", "Channels K", "channels"],
    ["gain", "Processing gain", "gain"],
    ["eb_n0_db", "Eb/N0 in dB", "Eb/N0"],
    ["other_cell", "Other cells", "other-cell interference"],
    ["activity", "Activity", "activity"],
];

fn time_group(
    scenario: &Scenario,
    path: &str,
    distribution: &Distribution,
    [title, noun, name]: [&'static str; 3],
) -> Group {
    if !scenario.gives(&format!("{path}.dist")) {
        return Group::new(title, [Control::new(scenario, path, "Time", name)]);
    }
    let naming = Naming { title, noun, sizes: [("Rate", noun), ("Mean", name)] };
    distribution_menu::of_time(scenario, path, &Arrivals::Renewal(distribution.clone()), &naming, false)
}

fn choice_of(scenario: &Scenario, path: &str, title: &str, options: &[(&'static str, &'static str)]) -> Group {
    let choice = |&(value, label): &(&'static str, _)| Choice::putting(value, label, &puts([(path, value.into())]));
    let chosen = scenario.root().find(path).map_or("", |place| place.text()).into();
    let menu = Menu {
        path: path.into(),
        label: title.into(),
        chosen,
        options: options.iter().map(choice).collect(),
        sketch: None,
    };
    Group { menu: Some(menu), ..Group::new(title, []) }
}

fn takes(access: &Access, field: &str) -> bool {
    fields_of(access.protocol, access.arrival_rate.is_some())
        .iter()
        .any(|names| names.split(' ').any(|name| name == field))
}

impl Presenter for Access {
    fn notation(&self) -> String {
        self.protocol.name().into()
    }

    fn read_notation(&self, scenario: &Scenario, text: &str) -> Result<Edits> {
        let protocol = protocol_named(text).filter(|protocol| *protocol != self.protocol);
        Ok(protocol.map_or(Vec::new(), |protocol| forms::change(self, scenario, protocol, self.arrival_rate.is_some())))
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        let has_arrivals = self.arrival_rate.is_some();
        let choice = |protocol: Protocol| {
            Choice::putting(protocol.name(), protocol.title(), &forms::change(self, scenario, protocol, has_arrivals))
        };
        let menu = Menu {
            path: "model.protocol".into(),
            label: "Protocol".into(),
            chosen: self.notation(),
            options: Protocol::ALL.map(choice).into(),
            sketch: None,
        };
        let control = |[field, label, name]: &[&str; 3]| {
            let is_demand = ["attempt_rate", "arrival_rate", "stations", "p_new"].contains(field);
            Some(Control::new(scenario, &format!("model.{field}"), label, name)?.demand(is_demand))
        };
        // Without slots, persistence is all or nothing.
        let is_slid = |number: &&[&str; 3]| takes(self, number[0]) && (self.is_slotted || number[0] != "persistence");
        let mut groups =
            vec![Group { menu: Some(menu), ..Group::new("Protocol", NUMBERS.iter().filter(is_slid).map(control)) }];
        if self.protocol != Cdma || has_arrivals {
            groups.push(time_group(
                scenario,
                "model.packet_time",
                &self.packet,
                ["Packets", "packet times", "packet time"],
            ));
        }
        if takes(self, "switchover") {
            let visits = [("exhaustive", "all packets"), ("gated", "those that were there"), ("limited", "one packet")];
            groups.push(time_group(
                scenario,
                "model.switchover.time",
                &self.hop,
                ["Hop of the token", "hops", "hop time"],
            ));
            groups.push(choice_of(scenario, "model.switchover.policy", "A visit sends", &visits));
        }
        if takes(self, "release") {
            let releases = [
                ("early", "when the packet ends"),
                ("single", "once its head is back"),
                ("late", "once its end is back"),
            ];
            groups.push(choice_of(scenario, "model.release", "The token is freed", &releases));
        }
        if takes(self, "length") {
            groups.push(distribution_menu::of_count(
                scenario,
                "model.length",
                "Packets in a message",
                ["lengths", "packets per message"],
                false,
            ));
        }
        groups
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        forms::variations(self, scenario)
    }

    fn headline(&self, _scenario: &Scenario) -> Vec<String> {
        metrics::of(self).iter().take(4).map(|metric| metric.to_string()).collect()
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        let figure = |name: &str| stressed(scenario, solution, &format!("metrics.{name}"), " time units");
        let share = || Some(format!("The channel delivers for {} of its time", figure("efficiency")?));
        Some(match self.protocol {
            _ if !solution.stable => "The channel is *overloaded*: packets come faster than it delivers them.".into(),
            Cdma if self.arrival_rate.is_none() => format!(
                "{} stations can send at once, and a signal is drowned {} of the time.",
                figure("codes")?,
                figure("p_outage")?
            ),
            Prma => format!("Of all speech packets, {} are dropped.", figure("p_loss")?),
            _ => match (figure("time_to_collapse"), figure("mean_sojourn"), figure("peak_efficiency")) {
                (Some(time), ..) => {
                    format!("The channel is *bistable*: from no backlog, it tips over after {time} on average.")
                }
                (_, Some(delay), _) => format!("{}, and a packet takes {delay} on average.", share()?),
                (.., Some(peak)) => format!("{}; at best it reaches {peak}.", share()?),
                _ => format!("{}, and {} of the attempts succeed.", share()?, figure("p_success")?),
            },
        })
    }

    fn charts(&self, _scenario: &Scenario) -> Vec<String> {
        let own: &[&str] = match self.protocol {
            Backlog => &["drift", "backlog"],
            _ if self.arrival_rate.is_some() => &["delays", "rivals"],
            _ => &["rivals", "delays"],
        };
        own.iter().map(|name| name.to_string()).collect()
    }

    fn is_gain(&self, path: &str) -> bool {
        ["efficiency", "throughput", "p_success", "codes", "collapse"].iter().any(|name| path.ends_with(name))
    }

    fn usual_goal(&self, scenario: &Scenario) -> Value {
        let (knob, until, limit) = match self.protocol {
            _ if self.arrival_rate.is_some() => {
                let sending = self.packet.mean() * self.stations.max(self.gain).max(self.channels).max(2.0);
                ("model.arrival_rate", "metrics.mean_sojourn", round(scenario, Measure::Time, 3.0 * sending))
            }
            Prma => ("model.stations", "metrics.p_loss", "1%".into()),
            Cdma => ("model.stations", "metrics.p_outage", "1%".into()),
            Dcf => ("model.stations", "metrics.p_collision", "25%".into()),
            _ => return Value::Null,
        };
        let knob = crate::controls::find(scenario, knob).filter(|knob| knob.can_slide(scenario));
        knob.map_or(Value::Null, |knob| goal::along_slider(scenario, &knob, until, limit))
    }

    fn pace(&self) -> Pace {
        let sending = match self.protocol {
            Fdma => self.stations / 4.0,
            Ofdma => self.channels / 4.0,
            Cdma => self.gain / 4.0,
            _ => 1.0,
        };
        Pace { span: 40.0 * self.packet.mean() * sending.max(1.0), ..Pace::default() }
    }

    fn terms(&self) -> Terms {
        let counted = match self.protocol {
            Backlog | Reservation | Prma => "slots",
            _ if self.arrival_rate.is_some() || self.protocol == CsmaCd => "packets",
            _ => "attempts",
        };
        let watch = if self.protocol == Cdma && self.arrival_rate.is_none() { Watch::Nothing } else { Watch::Channel };
        let key = "$T$ is the packet time, $G$ the attempts and $S$ the deliveries in that time, $λ$ the rate of packets, and $N$ the number of stations.";
        Terms { present: "", counted, steps: None, watch, key }
    }
}
