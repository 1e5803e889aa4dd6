//! What trunk groups and shared channels refuse, warn of, and share with other kinds.

use serde_json::{Value, json};

use crate::support::*;

fn trunks(fields: Value) -> Value {
    json!({ "model": with(fields, "kind", "loss".into()) })
}

fn channel(protocol: &str, fields: Value) -> Value {
    json!({ "model": with(with(fields, "kind", "access".into()), "protocol", protocol.into()) })
}

#[test]
fn one_flow_of_calls_is_a_queue_with_no_waiting_room() {
    for population in [json!("infinite"), json!(9)] {
        let model = json!({ "servers": 4, "population": population, "arrivals": exponential(0.7), "service": exponential(2.0) });
        let queue =
            solved(&json!({ "model": with(with(model.clone(), "kind", "queue".into()), "waiting_room", 0.into()) }));
        assert_near(&solved(&trunks(model)), "metrics.p_loss", number(&queue, "metrics.p_loss"), 1e-12);
    }
}

#[test]
fn a_sliver_of_a_trunk_meets_the_incomplete_gamma_function() {
    let report = solved(&trunks(json!({ "servers": 0.01, "offered_load": 46 })));
    assert_near(&report, "metrics.carried_load", 0.009_791_450_733_424_911, 1e-9);
    assert_near(&report, "stations.0.metrics.overflow_peakedness", 1.000_200_184_722_462_4, 1e-9);
}

#[test]
fn frames_of_channels_are_a_slotted_queue() {
    for channels in [1.0, 2.0, 9.0, 60.0] {
        for load in [1e-9, 0.25, 0.7, 0.9, 0.995] {
            let slotted = json!({ "kind": "slotted", "arrivals": { "dist": "poisson", "mean": load * channels }, "servers": channels });
            let frames = number(&solved(&json!({ "model": slotted })), "metrics.mean_wait");
            let report = solved(&channel("ofdma", json!({ "channels": channels, "arrival_rate": load })));
            assert_near(&report, "metrics.mean_wait", channels * (0.5 + frames), 1e-9);
        }
    }
}

#[test]
fn more_trunks_can_hurt_a_narrow_flow_and_a_goal_says_so() {
    let link = |servers: u32| {
        trunks(json!({ "servers": servers, "classes": [{ "offered_load": 1 }, { "offered_load": 2, "width": 8 }] }))
    };
    assert_near(&solved(&link(7)), "classes.0.metrics.p_loss", 1.0 / 13_700.0, 1e-12);
    assert_near(&solved(&link(8)), "classes.0.metrics.p_loss", 0.4239, 1e-3);
    assert!(warns(&solved(&link(7)), "always blocks"));
    let goal = json!({ "goal": { "vary": "model.servers", "until": "metrics.p_loss", "at_most": 0.01 } });
    assert!(warns(&solved(&with(link(8), "ask", goal)), "several widths"));
}

#[test]
fn a_call_that_ends_as_the_next_arrives_makes_room_for_it() {
    let run = simulated(&lasting(trunks(json!({ "servers": 3, "arrivals": fixed(0.1), "service": fixed(0.3) })), 1e5));
    assert_eq!(number(&run, "metrics.p_loss"), 0.0);
}

#[test]
fn a_peaked_flow_is_simulated_as_it_is_convolved() {
    for peakedness in [0.5, 3.0] {
        let scenario = trunks(json!({ "servers": 14, "offered_load": 5, "width": 2, "peakedness": peakedness }));
        let (rough, run) = (solved(&scenario), simulated(&scenario));
        for path in ["metrics.p_loss", "metrics.carried_load", "metrics.arrival_rate", "stations.0.metrics.p_loss"] {
            assert_confirms(&run, path, number(&rough, path));
        }
    }
}

#[test]
fn what_lies_outside_a_formula_gets_a_simulation_or_a_reason() {
    let ring = json!({ "stations": 4, "arrival_rate": 0.3, "switchover": { "time": 0.1 }, "release": "single", "packet_time": exponential(1.0) });
    let delayed = json!({ "arrival_rate": 0.4, "backoff": 20, "propagation": 0.01 });
    let repeats = json!({ "servers": 5, "offered_load": 2, "width": 2, "retry": 0.5 });
    for scenario in [
        channel("token-ring", ring),
        channel("csma", delayed),
        trunks(repeats),
        trunks(json!({ "servers": 2, "arrivals": fixed(1.0) })),
    ] {
        assert_eq!(solved(&scenario)["error"]["code"], "needs-simulation", "{scenario}");
        let run = simulated(&lasting(scenario, 2e4));
        assert_eq!(run["regimes"].get(0).unwrap_or(&run)["stable"], true);
    }
    let refused = [
        (channel("aloha", json!({ "attempt_rate": 1, "stations": 3 })), "model.stations"),
        (channel("aloha", json!({ "attempt_rate": 1, "arrival_rate": 0.1, "backoff": 5 })), "model.attempt_rate"),
        (channel("aloha", json!({ "attempt_rate": 1, "packet_time": exponential(1.0) })), "model.packet_time"),
        (channel("csma", json!({ "attempt_rate": 1, "propagation": 2 })), "model.propagation"),
        (channel("csma-cd", json!({ "stations": 3 })), "model.slot"),
        (with(channel("aloha", json!({ "attempt_rate": 1 })), "ask", json!({ "times": [1] })), "ask.times"),
        (
            with(
                channel("aloha", json!({ "attempt_rate": 1 })),
                "ask",
                json!({ "goal": { "vary": "load", "until": "metrics.efficiency", "at_least": 0.1 } }),
            ),
            "ask.goal",
        ),
        (trunks(json!({ "servers": 2.5, "offered_load": 1, "width": 2 })), "model.servers"),
        (trunks(json!({ "servers": 2, "offered_load": 1, "primary": 1, "peakedness": 2 })), "model.peakedness"),
        (trunks(json!({ "servers": 2, "offered_load": 1, "population": 4 })), "model.population"),
        (trunks(json!({ "servers": 2, "offered_load": 1, "width": 2, "method": "hayward" })), "model.method"),
    ];
    for (scenario, path) in refused {
        let error = &solved(&scenario)["error"];
        assert_eq!([&error["code"], &error["path"]], ["invalid", path], "{scenario}");
    }
}

#[test]
fn a_channel_that_collapses_stops_the_run_and_says_when() {
    let run = simulated(&channel("aloha", json!({ "arrival_rate": 0.17, "backoff": 5 })));
    assert!(run["stable"] == false && number(&run, "stopped_at") > 0.0, "{run}");
    assert_eq!(run["metrics"]["mean_sojourn"], "infinite");
}

#[test]
fn an_overloaded_channel_delivers_its_peak() {
    let scenario = channel(
        "polling",
        json!({ "stations": 3, "arrival_rate": 2, "switchover": { "time": 0.25, "policy": "limited" } }),
    );
    for report in [solved(&scenario), simulated(&lasting(scenario, 1e5))] {
        assert_eq!([&report["stable"], &report["metrics"]["mean_wait"]], [&json!(false), &json!("infinite")]);
        assert_near(&report, "metrics.efficiency", 0.8, 1e-3);
    }
}

#[test]
fn erlangs_table_meets_the_printed_ones() {
    let table = task(&example("overflow"), json!({ "type": "erlang", "ends": [1, 100] })).unwrap();
    for (column, trunks, load) in [(2, 10, 4.461), (3, 30, 21.93), (0, 100, 75.24), (5, 1, 0.1111)] {
        assert_near(&table, &format!("series.{column}.points.{}.1", trunks - 1), load, 2e-4);
    }
}

#[test]
fn a_wait_for_the_channel_that_no_run_sees_lies_within_the_interval() {
    let model = json!({
        "kind": "access", "protocol": "cdma", "packet_time": 1.36, "arrival_rate": 0.1, "gain": 64, "eb_n0_db": 0, "other_cell": 0.6,
    });
    let scenario = json!({ "model": model, "simulation": { "customers": 5e4 } });
    let (exact, run) = (number(&solved(&scenario), "metrics.mean_wait"), simulated(&scenario));
    assert_eq!(number(&run, "metrics.mean_wait"), 0.0);
    assert!(exact > 0.0 && (exact..1.0).contains(&number(&run, "half_widths.metrics.mean_wait")));
}
