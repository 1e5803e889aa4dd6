//! One flow at one station, in continuous time and in slots.

use serde_json::{Value, json};

use super::laws::{counts, law, stream};
use crate::support::*;

pub(crate) fn solvable(dice: &mut Dice) -> Value {
    let (load, servers) = (dice.pick(&[0.4, 0.55, 0.7]), dice.pick(&[1.0, 2.0, 3.0]));
    let room = dice.pick(&[json!("infinite"), json!(0), json!(3)]);
    let exponential = json!({ "dist": "exponential", "mean": 1 });
    let (rate, fields) = match dice.below(17) {
        0 => (load, json!({})),
        1 => (load, json!({ "discipline": dice.pick(&["lifo", "random", "lifo-preemptive", "sjf", "srpt", "ps"]) })),
        2 => (load / 2.0, json!({ "batch": dice.pick(&counts()) })),
        3 => (load, json!({ dice.pick(&["first_service", "vacation"]): law(dice, 1.5, false) })),
        4 => (load * servers, json!({ "bulk": servers })),
        5 => (load * servers, json!({ "servers": servers, "service": { "dist": "deterministic", "mean": 1 } })),
        6 => (
            1.0,
            json!({ "servers": servers, "arrivals": law(dice, 1.0 / (load * servers), false), "service": exponential }),
        ),
        7 => (
            1.0,
            json!({ "servers": servers, "waiting_room": room, "arrivals": stream(dice, 1.0 / (load * servers)), "service": law(dice, 1.0, true) }),
        ),
        8 => (
            load * servers / 2.0,
            json!({ "servers": servers, "waiting_room": room, "batch": dice.pick(&counts()), "service": law(dice, 1.0, true) }),
        ),
        9 => (
            load,
            json!({ "waiting_room": room, "arrival_factors": dice.pick(&[[1.0, 1.0, 1.0], [0.5, 3.0, 1.0], [2.0, 1.0, 0.0]]) }),
        ),
        10 => (load / 3.0, json!({ "population": 5, "waiting_room": room })),
        11 => (
            load * servers,
            json!({ "servers": servers, "waiting_room": room, "discipline": "ps", "service_factors": [1, 0.8, 1.2] }),
        ),
        12..=14 => {
            let discipline = dice.pick(&["fifo", "fifo", "lifo", "random", "ps"]);
            let mut fields =
                json!({ "servers": servers, "waiting_room": room, "service": exponential, "discipline": discipline });
            if dice.pick(&[true, false]) && discipline != "ps" {
                fields["patience"] = crate::support::exponential(dice.pick(&[0.5, 3.0]));
            }
            (load * servers, fields)
        }
        15 => (2.0 * load, json!({ "servers": "infinite" })),
        _ => (load, json!({ "waiting_room": 3, "discipline": "lifo-preemptive" })),
    };
    let service = if fields["service"].is_null() { law(dice, 1.0, false) } else { fields["service"].clone() };
    queue(rate, with(fields, "service", service), json!({}))
}

pub(crate) fn slotted(dice: &mut Dice) -> Value {
    let (load, servers) = (dice.pick(&[0.4, 0.55, 0.7]), dice.pick(&[1.0, 2.0, 3.0]));
    let (availability, capacity) = (dice.pick(&[1.0, 0.7]), dice.pick(&[json!("infinite"), json!(7)]));
    let packets = load * servers * availability / 2.0;
    let arrivals = dice.pick(&[
        json!({ "dist": "poisson", "mean": packets }),
        json!({ "dist": "binomial", "n": 2, "p": packets / 2.0 }),
        json!({ "dist": "bernoulli", "p": f64::min(packets, 0.9) }),
    ]);
    json!({ "model": {
        "kind": "slotted", "arrivals": arrivals, "length": dice.pick(&counts()[..3]), "servers": servers,
        "capacity": capacity, "admit": dice.pick(&["whole", "partial"]), "availability": availability,
    }})
}

/// A birth-death queue at the far ends of size and load.
pub(crate) fn extreme(dice: &mut Dice) -> Value {
    let servers = dice.pick(&[1.0, 1.0, 2.0, 14.0, 1e3, 1e5, 1e7]);
    let load = dice.pick(&[1e-20, 1e-6, 0.5, 0.99, 1.0 - 1e-6, 1.0 - 1e-9, 1.0, 1.0 + 1e-9, 1.5, 1e3, 1e12]);
    let mut fields =
        json!({ "servers": servers, "discipline": dice.pick(&["fifo", "fifo", "fifo", "lifo", "random", "ps"]) });
    let patience = json!({ "dist": "exponential", "rate": dice.pick(&[1e-9, 1e-3, 1.0, 1e9, 1e25]) });
    for (name, value) in [
        ("waiting_room", json!(dice.pick(&[0.0, 1.0, 50.0, 1e4, 1e12]))),
        ("population", json!(dice.pick(&[1, 5, 1000, 1_000_000]))),
        ("patience", patience),
        ("arrival_factors", dice.pick(&[json!([1, 0]), json!([1e-12, 1e12, 1]), json!([3])])),
    ] {
        if dice.pick(&[true, false, false]) {
            fields[name] = value;
        }
    }
    let ask = json!({ "times": [0, 1, 1e6], "quantiles": [0.5, 0.999_999], "within": 0.1, "more_than": [0, 1e9] });
    queue(load * servers, fields, ask)
}
