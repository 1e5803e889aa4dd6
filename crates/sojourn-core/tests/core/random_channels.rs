//! Trunk groups and shared channels with their features mixed at random: against the simulator, and at far corners.

use serde_json::{Value, json};
use sojourn_core::unstable::Document;

use crate::support::*;

fn any_law(dice: &mut Dice, mean: f64) -> Value {
    dice.pick(&[exponential(mean), fixed(mean), json!({ "dist": "gamma", "shape": 0.5, "mean": mean })])
}

fn trunk_group(dice: &mut Dice) -> Value {
    let (form, mut classes) =
        (dice.pick(&["plain", "sources", "links", "chain", "chained links", "repeats"]), Vec::new());
    for _ in 0..if form == "repeats" { 1 } else { dice.pick(&[1, 2, 3]) } {
        let holding = dice.pick(&[0.5, 1.0, 3.0]);
        let mut flow = json!({ "offered_load": dice.pick(&[0.7, 2.0, 4.0]), "width": dice.pick(&[1, 1, 2, 3]), "service": any_law(dice, holding) });
        if form.contains("links") {
            flow["route"] = dice.pick(&[json!(["a"]), json!(["b"]), json!(["b", "a"])]);
        }
        if form.starts_with("chain") || form == "repeats" {
            (flow["service"], flow["reserve"], flow["primary"]) =
                (exponential(holding), dice.pick(&[0, 1, 2]).into(), dice.pick(&[0, 0, 2]).into());
        }
        if form == "repeats" {
            (flow["width"], flow["retry"], flow["retry_delay"]) =
                (1.into(), dice.pick(&[0.3, 0.8]).into(), exponential(dice.pick(&[0.2, 2.0])));
        }
        if form == "sources" {
            flow.as_object_mut().unwrap().remove("offered_load");
            (flow["population"], flow["arrivals"]) =
                (dice.pick(&[1, 4, 12]).into(), exponential(dice.pick(&[0.5, 4.0])));
        }
        classes.push(flow);
    }
    let trunks = dice.pick(&[3, 6, 11]);
    match form.contains("links") {
        true => {
            json!({ "kind": "loss", "classes": classes, "stations": [{ "name": "a", "servers": trunks }, { "name": "b", "servers": 5 }] })
        }
        false => json!({ "kind": "loss", "classes": classes, "servers": trunks }),
    }
}

fn channel(dice: &mut Dice) -> Value {
    let (time, stations, flag) = (dice.pick(&[0.01, 1.0, 7.0]), dice.pick(&[1, 2, 5, 12]), dice.pick(&[true, false]));
    let (attempts, arrivals) = (dice.pick(&[0.1, 0.8, 3.0]) / time, dice.pick(&[0.05, 0.2, 0.3]) / time);
    let (law, capture, delay) = (any_law(dice, time), dice.pick(&[0.0, 0.4, 1.0]), dice.pick(&[0.02, 0.2]) * time);
    let token = json!({ "time": any_law(dice, 0.1 * time), "policy": dice.pick(&["exhaustive", "gated", "limited"]) });
    let guard = dice.pick(&[0.0, 0.4]);
    let forms = [
        json!({ "protocol": "aloha", "attempt_rate": attempts, "slotted": flag, "capture": capture }),
        json!({ "protocol": "aloha-backlog", "stations": stations, "p_new": 0.03, "p_retry": dice.pick(&[0.05, 0.2]), "capture": capture }),
        json!({ "protocol": "csma", "attempt_rate": attempts, "propagation": dice.pick(&[0.0, delay, time]), "persistence": u8::from(flag) }),
        json!({ "protocol": "csma", "attempt_rate": attempts, "propagation": delay, "slotted": true, "persistence": dice.pick(&[0.0, 0.05, 0.5, 1.0]) }),
        json!({ "protocol": "csma-cd", "stations": stations, "propagation": delay, "packet_time": law }),
        json!({ "protocol": "csma-cd", "arrival_rate": arrivals, "propagation": delay, "packet_time": law }),
        json!({ "protocol": "dcf", "stations": stations, "window": dice.pick(&[4, 16]), "doublings": 0, "slot": delay, "success_time": 1.2 * time, "collision_time": time }),
        json!({ "protocol": "polling", "stations": stations, "arrival_rate": arrivals, "switchover": token, "packet_time": law }),
        json!({ "protocol": "token-ring", "stations": stations, "arrival_rate": arrivals, "switchover": token, "release": dice.pick(&["single", "late"]) }),
        json!({ "protocol": "reservation-aloha", "attempt_rate": attempts, "slots": stations, "end_flag": flag, "length": dice.pick(&[json!(1), json!({ "dist": "geometric", "mean": 5 })]) }),
        json!({ "protocol": "fdma", "stations": stations, "arrival_rate": arrivals, "guard": guard, "packet_time": law }),
        json!({ "protocol": "tdma", "stations": stations, "arrival_rate": arrivals, "guard": guard }),
        json!({ "protocol": "ofdma", "channels": stations, "arrival_rate": arrivals, "guard": guard }),
        json!({ "protocol": "cdma", "gain": 8, "eb_n0_db": 5, "arrival_rate": arrivals, "packet_time": dice.pick(&[exponential(time), fixed(time)]) }),
        json!({ "protocol": "cdma", "gain": 8, "eb_n0_db": 5, "stations": stations, "activity": 0.4 }),
    ];
    let mut model = dice.pick(&forms);
    model["kind"] = "access".into();
    if model["packet_time"].is_null() {
        model["packet_time"] = time.into();
    }
    model
}

fn cross_examine(count: usize) {
    let (mut dice, mut compared, mut missed) = (Dice(8), 0, Vec::new());
    for index in 0..count {
        let model = if index % 3 == 0 { trunk_group(&mut dice) } else { channel(&mut dice) };
        let scenario = json!({ "model": model, "simulation": { "customers": 2e5, "seed": index } });
        let (exact, run) = (solved(&scenario), simulated(&scenario));
        assert_eq!(
            [&exact["method"]["accuracy"], &exact["stable"]],
            [&json!("exact"), &json!(true)],
            "{scenario} {exact}"
        );
        for (path, want) in numbers_in(&exact) {
            if !path.contains("metrics.") || path.contains("peak_") || path.ends_with("collapse") || want < 1e-3 {
                continue;
            }
            let margin = at(&run, &format!("half_widths.{path}")).as_f64().unwrap_or(0.0);
            let is_too_rare = path.ends_with("overflow_peakedness") && at(&run, &path).is_null();
            compared += 1;
            if !is_too_rare
                && at(&run, &path).as_f64().is_none_or(|found| (found - want).abs() > 3.0 * margin + 1e-4 * want)
            {
                missed.push(format!("{path}: {want} against {} ± {margin} in {model}", at(&run, &path)));
            }
        }
    }
    assert!(missed.is_empty() && compared > 4 * count, "{missed:#?}");
}

#[test]
fn the_simulator_confirms_every_exact_figure() {
    cross_examine(90);
}

#[test]
#[ignore = "slow"]
fn the_simulator_confirms_many_more_channels() {
    cross_examine(1500);
}

#[test]
fn far_corners_of_trunks_and_channels_give_sound_figures_or_a_refusal() {
    let names = ["overflow", "two-links", "redialling", "prma", "wifi", "aloha-backlog", "multi-rate"];
    let (mut dice, mut answered) = (Dice(88), 0);
    for index in 0..900 {
        let mut model = match index % 4 {
            0 => trunk_group(&mut dice),
            1 => example(dice.pick(&names))["model"].clone(),
            _ => channel(&mut dice),
        };
        for _ in 0..dice.pick(&[1, 2]) {
            let path = dice.pick(&numbers_in(&model)).0.replace('.', "/");
            *model.pointer_mut(&format!("/{path}")).unwrap() =
                dice.pick(&[0.0, -1.0, 1.0, 1e-300, 1e-25, 1e-6, 0.999_999, 300.0, 1e6, 1e25, 1e300]).into();
        }
        let scenario = json!({ "model": model, "simulation": { "customers": 200 } });
        let Ok(document) = Document::read(&scenario.to_string(), &[]) else { continue };
        for report in
            [document.solve(true, 30_000_000), document.simulate(3_000_000)].into_iter().flat_map(|job| job.finish())
        {
            let outcome: Value = serde_json::from_str(&report.to_json()).unwrap();
            assert!(!outcome.to_string().contains("null"), "{model}");
            answered += 1;
            for (path, value) in numbers_in(&outcome)
                .into_iter()
                .filter(|found| found.0.contains("metrics") && !found.0.contains("half_widths"))
            {
                let is_share = [".p_", "utilization"].iter().any(|name| path.contains(name));
                assert!(value >= 0.0 && (!is_share || value <= 1.0), "{path} is {value} in {model}");
            }
        }
    }
    assert!(answered > 400, "{answered}");
}
