//! Networks and envelopes against results from outside them, and what they say when they cannot answer.

use serde_json::{Value, json};

use crate::support::*;

fn refusal(report: &Value) -> &str {
    report["error"]["message"].as_str().unwrap_or_else(|| panic!("no refusal in {report}"))
}

#[test]
fn a_station_with_any_parts_behaves_as_that_queue() {
    let refill = json!({ "depth": 3, "refill": exponential(0.9) });
    for parts in [
        json!({ "discipline": "priority", "servers": 2, "service": exponential(2.0) }),
        json!({ "discipline": "priority-preemptive" }),
        json!({ "discipline": "dps" }),
        json!({ "discipline": "gps", "capacity": 6 }),
        json!({ "discipline": "wrr", "capacity": 5, "patience": exponential(4.0) }),
        json!({ "discipline": "egalitarian", "capacity": 5, "servers": 3, "service": exponential(3.0) }),
        json!({ "switchover": { "time": fixed(0.2), "policy": "gated" } }),
        json!({ "tokens": refill }),
        json!({ "window": { "size": 2, "ack": exponential(0.5) } }),
        json!({ "vacation": fixed(2.0) }),
    ] {
        let has_classes = parts.get("discipline").or(parts.get("switchover")).is_some();
        let alone = if has_classes {
            flows(&[(0.3, 3.0), (0.35, 1.0)], parts.clone())
        } else {
            queue(0.6, parts.clone(), json!({}))
        };
        let ways = if has_classes {
            json!({ "classes": alone["model"]["classes"] })
        } else {
            json!({ "arrivals": alone["model"]["arrivals"] })
        };
        let (exact, run) = (solved(&alone), simulated(&lasting(network(&[parts], ways), 3e5)));
        for name in ["mean_wait", "mean_sojourn", "mean_in_system", "utilization"] {
            assert_confirms(&run, &format!("stations.0.metrics.{name}"), number(&exact, &format!("metrics.{name}")));
        }
        for class in (0..2).filter(|_| has_classes) {
            let stay = number(&exact, &format!("classes.{class}.metrics.mean_sojourn"));
            assert_confirms(&run, &format!("classes.{class}.stations.0.metrics.mean_sojourn"), stay);
        }
    }
}

#[test]
fn one_station_with_think_time_is_the_machine_repair_queue_at_any_size() {
    for (population, servers) in [(30.0, 3.0), (20_000.0, 199.0)] {
        let fields = json!({ "population": population, "arrivals": exponential(100.0) });
        let repair = solved(&queue(0.01, json!({ "population": population, "servers": servers }), json!({})));
        let closed = solved(&network(&[json!({ "servers": servers })], fields));
        for name in ["throughput", "mean_in_queue", "mean_wait", "utilization"] {
            assert_near(
                &closed,
                &format!("stations.0.metrics.{name}"),
                number(&repair, &format!("metrics.{name}")),
                1e-9,
            );
        }
    }
}

#[test]
fn a_line_of_one_station_has_that_queues_delays() {
    let ask = json!({ "times": [2], "quantiles": [0.9] });
    let alone = solved(&queue(0.9, json!({ "capacity": 6 }), ask.clone()));
    let line =
        solved(&with(network(&[json!({ "capacity": 6 })], json!({ "arrivals": exponential(1.0 / 0.9) })), "ask", ask));
    for path in
        ["metrics.p_loss", "metrics.mean_sojourn", "metrics.sd_sojourn", "sojourn.exceeds.0", "sojourn.quantiles.0"]
    {
        assert_near(&line, path, number(&alone, path), 1e-8);
    }
}

#[test]
fn a_place_that_frees_in_the_instant_of_an_arrival_is_free() {
    for blocking in ["loss", "after-service", "back-pressure"] {
        // Under back-pressure a full station would halt the one before, so each has a place to spare.
        let station = json!({ "service": fixed(0.1), "capacity": if blocking == "back-pressure" { 2 } else { 1 } });
        let line = network(
            &[station.clone(), station.clone(), station],
            json!({ "arrivals": fixed(0.1), "blocking": blocking }),
        );
        let run = simulated(&lasting(line, 5e4));
        assert_eq!(number(&run, "metrics.p_loss"), 0.0, "{blocking}");
        assert_near(&run, "metrics.mean_sojourn", 0.3, 1e-9);
    }
}

#[test]
fn halted_service_keeps_its_work_and_a_blocked_customer_its_server() {
    // The first station is always fed. Halted, its work of 0.75 follows the second's 1; else it is done meanwhile.
    for (blocking, discipline) in [("back-pressure", "fifo"), ("back-pressure", "ps"), ("after-service", "fifo")] {
        let stations = [
            json!({ "service": fixed(0.75), "capacity": 1, "discipline": discipline }),
            json!({ "service": fixed(1.0), "capacity": 1 }),
        ];
        let run =
            simulated(&lasting(network(&stations, json!({ "arrivals": fixed(0.001), "blocking": blocking })), 2e6));
        let cycle = if blocking == "back-pressure" { 1.75 } else { 1.0 };
        assert_near(&run, "metrics.throughput", 1.0 / cycle, 2e-3);
        assert_near(&run, "stations.0.metrics.utilization", 0.75 / cycle, 2e-3);
        assert_near(&run, "stations.0.metrics.p_blocked", 1.0 - 0.75 / cycle, 5e-3);
    }
}

#[test]
fn an_overloaded_station_throttles_the_next_whose_figures_stay_finite() {
    // a passes on 1, so b has a load of 0.8, and not the 1.6 that the traffic equations would give it.
    let tandem = network(&[json!({}), json!({ "service": exponential(0.8) })], json!({ "arrivals": exponential(0.5) }));
    let (exact, run) = (solved(&tandem), simulated(&tandem));
    assert_near(&exact, "stations.1.metrics.mean_in_system", 4.0, 1e-12);
    assert_confirms(&run, "stations.1.metrics.mean_in_system", 4.0);
    for report in [exact, run] {
        assert_eq!(
            [&report["stable"], at(&report, "metrics.mean_sojourn"), &report["bottleneck"]],
            [&json!(false), &json!("infinite"), &json!("a")]
        );
        assert!(warns(&report, "the queue at \"a\" grows"));
    }
}

#[test]
fn priority_shields_a_flow_from_a_queue_that_grows() {
    let classes = json!([{ "arrivals": exponential(4.0) }, { "arrivals": exponential(1.0), "route": ["a"] }]);
    let run = simulated(&network(
        &[json!({ "discipline": "priority-preemptive" }), json!({})],
        json!({ "classes": classes }),
    ));
    assert_confirms(&run, "classes.0.metrics.mean_sojourn", 2.0 / 0.75);
    assert_eq!(at(&run, "classes.1.metrics.mean_sojourn"), "infinite");
}

#[test]
fn bad_routes_are_refused_by_the_names_of_their_stations() {
    let three = [json!({}), json!({}), json!({})];
    let open = |fields: Value| solved(&network(&three, with(fields, "arrivals", exponential(10.0))));
    for (fields, message) in [
        (
            json!({ "routing": [[0, 0.5, 0], [0, 0, 1], [0, 1, 0]] }),
            r#"model.routing: Nobody who reaches "b" and "c" can ever leave."#,
        ),
        (
            json!({ "routing": [[0, 0.7, 0.5], [0, 0, 0], [0, 0, 0]] }),
            r#"model.routing.0: The shares from "a" to "b" and "c" sum to 1.2,"#,
        ),
        (json!({ "routing": [[0, 1.5, 0], [0, 0, 0], [0, 0, 0]] }), r#"It is the share from "a" to "b"."#),
        (json!({ "routing": [[0, 1], [0, 0]] }), "one row for each of the 3 stations"),
        (json!({ "route": ["a", "d"] }), r#"model.route.1: "d" is not a station."#),
        (
            json!({ "routing": [[0, 0, 0], [0, 0, 0], [0, 0, 0]], "entry": [0.5, 0, 0] }),
            "sum to 0.5, and must sum to 1",
        ),
        (
            json!({ "routing": [[0, 0.5, 0.5], [0, 0, 0], [0, 0, 0]], "blocking": "back-pressure" }),
            r#""a" leads to "b" and "c""#,
        ),
        (json!({ "budget": 0.3 }), "offered 0.3 together"),
    ] {
        let report = open(fields);
        assert!(report["error"]["code"] == "invalid" && refusal(&report).contains(message), "{report}");
    }
    // A trap that nobody reaches is none.
    assert_near(
        &open(json!({ "routing": [[0, 0, 0], [0, 0, 1], [0, 1, 0]] })),
        "metrics.mean_sojourn",
        1.0 / 0.9,
        1e-12,
    );
    let cramped = network(&[json!({}), json!({ "servers": 3, "capacity": 2 })], json!({ "population": 2 }));
    assert_eq!(solved(&cramped)["error"]["path"], "model.stations.1.capacity");
}

#[test]
fn a_deadlock_stops_the_run_and_names_its_stations() {
    for blocking in ["after-service", "back-pressure"] {
        let stations = [json!({}), json!({ "capacity": 2 }), json!({ "capacity": 2 })];
        let fields = json!({ "arrivals": exponential(3.0), "blocking": blocking, "routing": [[0, 1, 0], [0, 0, 1], [0, 0.5, 0]] });
        let run = simulated(&network(&stations, fields.clone()));
        assert!(
            warns(&run, r#""b" and "c" are full and wait for each other"#)
                && run["stable"] == false
                && run["stopped_at"].is_number(),
            "{run}"
        );
        // One who abandons frees a place, so the cycle is never stuck for good.
        let impatient =
            [stations[0].clone(), with(stations[1].clone(), "patience", exponential(1.0)), stations[2].clone()];
        let run = simulated(&lasting(network(&impatient, with(fields, "arrivals", exponential(10.0))), 2e4));
        assert!(run["stopped_at"].is_null() && number(&run, "metrics.p_loss") > 0.0);
    }
}

#[test]
fn a_run_that_gets_nowhere_names_the_cause() {
    let frozen = simulated(&network(&[json!({ "capacity": 2 })], json!({ "population": 3 })));
    assert!(refusal(&frozen).contains(r#"whom "a" blocks comes back in the same instant"#));
    let round = simulated(&network(&[json!({})], json!({ "population": 3, "routing": [[0.999_999_999]] })));
    assert!(refusal(&round).contains("Check the feedback"));
}

#[test]
fn where_customers_overtake_the_jitter_is_left_to_the_simulator() {
    // Simon and Foley's network: the way round b can be overtaken by the direct one.
    let classes = json!([{ "arrivals": exponential(4.0) }, { "arrivals": exponential(4.0), "route": ["a", "c"] }, { "arrivals": exponential(4.0), "route": ["b"] }]);
    let scenario = network(&[json!({}), json!({}), json!({})], json!({ "classes": classes }));
    let report = solved(&with(scenario, "ask", json!({ "times": [2] })));
    assert!(
        at(&report, "classes.0.metrics.sd_sojourn").is_null()
            && report["sojourn"].is_null()
            && warns(&report, "Simulate")
    );
    assert_near(&report, "classes.2.sojourn.exceeds.0", std::f64::consts::E.recip(), 1e-9);
    let feedback = network(&[json!({})], json!({ "arrivals": exponential(4.0), "routing": [[0.5]] }));
    assert_eq!(solved(&with(feedback.clone(), "ask", json!({ "times": [2] })))["error"]["code"], "needs-simulation");
    // Takács's variance with a probability p of feedback: ((1 − p²)μ + λp)/(((1 − p)μ − λ)²((1 − p²)μ − λp)).
    assert_confirms(&simulated(&feedback), "metrics.sd_sojourn", (16.0 * 0.875 / 0.625_f64).sqrt());
}

#[test]
fn the_best_rates_give_the_delay_that_is_promised_and_no_shift_improves_on_it() {
    let mut scenario = example("capacity-assignment");
    let report = solved(&scenario);
    let mut delay = |shift: f64| {
        for (link, sign) in [1.0, -1.0, 0.0, 0.0].into_iter().enumerate() {
            let rate = number(&report, &format!("assignment.rates.{link}")) + sign * shift;
            scenario["model"]["stations"][link]["service"]["rate"] = format!("{rate}/s").into();
        }
        number(&solved(&scenario), "metrics.mean_sojourn")
    };
    let best = delay(0.0);
    assert_near(&report, "assignment.mean_sojourn", best, 1e-12);
    assert!(delay(0.5) > best && delay(-0.5) > best);
}

#[test]
fn no_policed_packet_takes_longer_than_its_envelopes_bound_and_some_come_near() {
    // A link that stores and forwards has its packet's time as latency.
    let policer = json!({ "service": fixed(1e-9), "servers": "infinite", "tokens": { "mode": "policer", "depth": 10, "rate": 0.5 } });
    let bursts = json!({ "dist": "ipp", "on_rate": 200, "mean_on": 0.2, "mean_off": 30 });
    let path = network(
        &[policer, json!({ "service": fixed(0.5) }), json!({ "service": fixed(1.0) })],
        json!({ "arrivals": bursts }),
    );
    let hops = json!([{ "rate": 2, "latency": 0.5 }, { "rate": 1, "latency": 0 }]);
    let envelope = json!({ "model": { "kind": "envelope", "burst": 10, "rate": 0.5, "stations": hops } });
    let bound = number(&solved(&envelope), "metrics.max_delay");
    let run = simulated(&with(path, "ask", json!({ "times": [0.97 * bound, bound + 1e-6] })));
    assert!(number(&run, "sojourn.exceeds.0") > 0.0 && number(&run, "sojourn.exceeds.1") == 0.0, "{}", run["sojourn"]);
    assert_eq!(simulated(&envelope)["error"]["code"], "invalid");
}

#[test]
fn an_envelope_is_bounded_up_to_the_first_station_that_cannot_carry_it() {
    let envelope = |rate: &str| {
        let hops =
            json!([{ "rate": "9/min", "latency": "1 min" }, { "rate": "0.3/min", "cross": { "rate": "0.2/min" } }]);
        solved(&json!({ "model": { "kind": "envelope", "burst": 9, "rate": rate, "stations": hops } }))
    };
    assert_eq!(envelope("0.1/min")["stable"], true);
    let over = envelope("0.11/min");
    assert_near(&over, "stations.0.metrics.max_delay", 120.0, 1e-12);
    assert!(at(&over, "stations.1.metrics.max_backlog") == "infinite" && warns(&over, "hop 2"));
}

#[test]
fn the_diagram_has_the_rates_the_bottleneck_and_a_lattice_that_sums_to_the_report() {
    let stations = [json!({ "capacity": 3 }), json!({ "service": exponential(1.5), "capacity": 2 })];
    let scenario = network(&stations, json!({ "arrivals": exponential(1.0), "blocking": "after-service" }));
    let (report, drawn) = (solved(&scenario), sojourn_core::diagram(&scenario.to_string()).unwrap());
    let views = serde_json::from_str::<Value>(&drawn.to_json()).unwrap()["views"].take();
    assert_eq!(
        [&views[0]["type"], &views[0]["nodes"][2]["role"], &views[1]["type"]],
        ["topology", "bottleneck", "lattice"]
    );
    assert_near(&views, "0.edges.1.value", number(&report, "metrics.throughput"), 1e-12);
    let blocked = views[1]["nodes"].as_array().unwrap().iter().filter(|node| node["role"] == "blocked");
    assert_near(&report, "stations.0.metrics.p_blocked", blocked.map(|node| number(node, "probability")).sum(), 1e-12);
}

#[test]
fn a_line_a_millionth_below_its_limit_keeps_its_means() {
    // With loss at the second station, the first is an M/M/1 queue.
    let line = solved(&network(
        &[json!({}), json!({ "capacity": 3 })],
        json!({ "arrivals": { "dist": "exponential", "rate": 0.999_999 } }),
    ));
    assert_near(&line, "stations.0.metrics.mean_in_system", 999_999.0, 1e-8);
    assert!(at(&line, "metrics.sd_sojourn").is_null() && at(&line, "metrics.mean_sojourn").is_null());
}

#[test]
fn members_who_come_straight_back_to_the_top_of_a_stack_have_no_product_form() {
    // The last one in is served again and again, in 1 each time. The product form would say 3.
    let stack = network(&[json!({ "discipline": "lifo-preemptive" })], json!({ "population": 3 }));
    assert_eq!(solved(&stack)["error"]["code"], "needs-simulation");
    assert_confirms(&simulated(&lasting(stack, 1e5)), "metrics.mean_sojourn", 1.0);
}

#[test]
fn a_stack_on_several_servers_has_product_form_only_with_exponential_work() {
    let stack = |service: Value| {
        let station = json!({ "discipline": "lifo-preemptive", "servers": 2, "service": service });
        network(&[station], json!({ "arrivals": exponential(1.0) }))
    };
    // M/M/2 at 1 erlang has 1/3 waiting. Fixed work has clearly more, which a product form would deny.
    assert_near(&solved(&stack(exponential(1.0))), "stations.0.metrics.mean_in_queue", 1.0 / 3.0, 1e-12);
    assert_eq!(solved(&stack(fixed(1.0)))["error"]["code"], "needs-simulation");
    assert!(number(&simulated(&stack(fixed(1.0))), "stations.0.metrics.mean_in_queue") > 0.35);
}
