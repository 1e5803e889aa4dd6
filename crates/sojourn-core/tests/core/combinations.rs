//! Laws and parts in random combinations: whatever a solver answers, the simulator must confirm.

use serde_json::{Value, json};

use crate::support::*;

pub(crate) fn law(dice: &mut Dice, mean: f64, has_phases: bool) -> Value {
    let laws = [
        json!({ "dist": "exponential" }),
        json!({ "dist": "erlang", "k": 3 }),
        json!({ "dist": "general", "cv": 0.6 }),
        json!({ "dist": "hyperexponential", "probs": [0.3, 0.7], "rates": [1, 3] }),
        json!({ "dist": "hypoexponential", "rates": [1, 4] }),
        json!({ "dist": "coxian", "rates": [2, 1, 3], "continue": [0.5, 0.4] }),
        json!({ "dist": "phase-type", "initial": [0.6, 0.4], "generator": [[-3, 2], [0.5, -1]] }),
        json!({ "dist": "deterministic" }),
        json!({ "dist": "gamma", "shape": 0.7 }),
        json!({ "dist": "gamma", "shape": 2.5, "shift": 0.4 * mean }),
        json!({ "dist": "lognormal", "cv": 0.6 }),
        json!({ "dist": "weibull", "shape": 1.7 }),
        json!({ "dist": "pareto", "shape": 9 }),
        json!({ "dist": "lomax", "shape": 12 }),
        json!({ "dist": "generalized-pareto", "shape": 10, "scale": 5, "min": 0.3 }),
        json!({ "dist": "uniform", "min": 1, "max": 3 }),
        json!({ "dist": "beta", "alpha": 3, "beta": 0.7, "min": 0, "max": 2 }),
        json!({ "dist": "discrete", "values": [0, 1, 2.5], "probs": [0.3, 0.5, 0.2] }),
        json!({ "dist": "empirical", "samples": [0.3, 1.7, 0.3, 2.9, 1.1] }),
        json!({ "dist": "mixture", "probs": [0.4, 0.6], "parts": [{ "dist": "deterministic", "mean": 1 }, { "dist": "exponential", "mean": 2 }] }),
    ];
    with(dice.pick(&laws[..if has_phases { 7 } else { laws.len() }]), "mean", mean.into())
}

fn stream(dice: &mut Dice, mean: f64) -> Value {
    let streams = [
        law(dice, mean, true),
        json!({ "dist": "ipp", "on_rate": 2, "mean_on": 2, "mean_off": 3 }),
        json!({ "dist": "mmpp", "rates": [3, 0.5], "generator": [[-1, 1], [0.5, -0.5]] }),
        json!({ "dist": "map", "d0": [[-3, 0.2], [0, -0.9]], "d1": [[2.5, 0.3], [0.5, 0.4]] }),
        json!({ "dist": "bmap", "d": [[[-1.2, 0.2], [0.1, -0.3]], [[0.5, 0], [0, 0.2]], [[0.5, 0], [0, 0]]] }),
    ];
    with(dice.pick(&streams), "mean", mean.into())
}

/// Each has a mean of 2. The first three are never 0.
fn counts() -> [Value; 5] {
    [
        json!(2),
        json!({ "dist": "geometric", "mean": 2 }),
        json!({ "dist": "pmf", "probs": [0, 0.6, 0, 0.2, 0.2] }),
        json!({ "dist": "poisson", "mean": 2 }),
        json!({ "dist": "binomial", "n": 5, "p": 0.4 }),
    ]
}

fn system(dice: &mut Dice, family: usize) -> Value {
    let (load, servers) = (dice.pick(&[0.4, 0.55, 0.7]), dice.pick(&[1.0, 2.0, 3.0]));
    let room = dice.pick(&[json!("infinite"), json!(0), json!(3)]);
    let exponential = json!({ "dist": "exponential", "mean": 1 });
    let (rate, fields) = match family {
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
        12 => (load, json!({ "waiting_room": 3, "discipline": "lifo-preemptive" })),
        _ => {
            let (availability, capacity) = (dice.pick(&[1.0, 0.7]), dice.pick(&[json!("infinite"), json!(7)]));
            let packets = load * servers * availability / 2.0;
            let arrivals = dice.pick(&[
                json!({ "dist": "poisson", "mean": packets }),
                json!({ "dist": "binomial", "n": 2, "p": packets / 2.0 }),
            ]);
            return json!({ "model": {
                "kind": "slotted", "arrivals": arrivals, "length": dice.pick(&counts()[..3]), "servers": servers,
                "capacity": capacity, "admit": dice.pick(&["whole", "partial"]), "availability": availability,
            }});
        }
    };
    let service = if fields["service"].is_null() { law(dice, 1.0, false) } else { fields["service"].clone() };
    queue(rate, with(fields, "service", service), json!({}))
}

fn cross_examine(seed: u64, count: usize) {
    let (mut dice, mut compared, mut missed) = (Dice(seed), 0, Vec::new());
    let delays = json!({ "times": [0.5, 2.3], "quantiles": [0.83], "within": 0.5 });
    let asks = [with(delays.clone(), "more_than", json!([2])), delays, json!({ "more_than": [2] }), json!({})];
    for turn in 0..count {
        let system = with(system(&mut dice, turn % 16), "simulation", json!({ "customers": 200_000, "seed": turn }));
        let answers = asks
            .iter()
            .map(|ask| with(system.clone(), "ask", ask.clone()))
            .map(|scenario| (solved(&scenario), scenario));
        let Some((exact, scenario)) =
            answers.into_iter().find(|answer| at(&answer.0, "error.code") != "needs-simulation")
        else {
            continue;
        };
        assert_eq!(at(&exact, "method.accuracy"), "exact", "{scenario}: {exact}");
        let run = simulated(&scenario);
        for (path, value) in
            numbers_in(&exact).into_iter().filter(|(path, value)| *value > 0.01 && !path.starts_with("approx"))
        {
            let (found, half_width) = (number(&run, &path), number(&run, &format!("half_widths.{path}")));
            missed.extend(
                ((found - value).abs() > 3.0 * half_width + 1e-4 * value)
                    .then(|| format!("{path} is {value}, and {found} ± {half_width}: {scenario}")),
            );
            compared += 1;
        }
    }
    assert!(missed.is_empty() && compared > 20 * count, "{compared}: {missed:#?}");
}

#[test]
fn the_simulator_confirms_random_combinations() {
    cross_examine(1, 160);
}

#[test]
#[ignore = "slow"]
fn the_simulator_confirms_many_more() {
    cross_examine(2, 2400);
}

fn run(rate: f64, fields: Value) -> Value {
    simulated(&queue(rate, fields, json!({})))
}

#[test]
fn combinations_without_a_solver_meet_known_results() {
    // With exponential work, vacations add λ times their mean remainder to the number present in any order.
    let vacation = json!({ "dist": "deterministic", "mean": 2 });
    for discipline in ["ps", "lifo", "random", "lifo-preemptive"] {
        assert_confirms(
            &run(0.5, json!({ "vacation": vacation, "discipline": discipline })),
            "metrics.mean_in_system",
            1.5,
        );
    }
    // Batches and vacations decompose: the wait of M[2]/M/1, and half a vacation.
    assert_confirms(&run(0.25, json!({ "vacation": vacation, "batch": 2 })), "metrics.mean_wait", 3.0);
    // Equal jobs leave the shortest remainder nothing to choose, on any number of servers.
    let fixed = json!({ "servers": 3, "service": { "dist": "deterministic", "mean": 1 } });
    let in_order = number(&solved(&queue(2.4, fixed.clone(), json!({}))), "metrics.sd_wait");
    assert_confirms(&run(2.4, with(fixed, "discipline", "srpt".into())), "metrics.sd_wait", in_order);
    // Exponential work forgets its pauses: M/M/2 at 1 erlang has 4/3 present.
    assert_confirms(
        &run(1.0, json!({ "servers": 2, "discipline": "lifo-preemptive" })),
        "metrics.mean_in_system",
        4.0 / 3.0,
    );
    // Pairs that are served as pairs are M/M/1, and on endless servers the later of two takes 3/2.
    assert_confirms(&run(0.5, json!({ "batch": 2, "bulk": 2 })), "metrics.mean_batch_sojourn", 2.0);
    assert_confirms(&run(0.5, json!({ "batch": 2, "servers": "infinite" })), "metrics.mean_batch_sojourn", 1.5);
}

#[test]
fn a_trace_is_replayed_in_order_and_only_simulated() {
    // Of three that come 0.1 apart, the second waits 0.9 and the third 1.8.
    let fields = json!({ "arrivals": { "dist": "trace", "gaps": [5, 0.1, 0.1] }, "service": { "dist": "deterministic", "mean": 1 } });
    assert_near(&run(1.0, fields.clone()), "metrics.mean_wait", 0.9, 1e-4);
    assert_eq!(at(&solved(&queue(1.0, fields, json!({}))), "error.code"), "needs-simulation");
}

#[test]
fn a_run_that_gets_nowhere_stops_and_names_the_cause() {
    let cases = [
        ("vacation", json!({ "dist": "deterministic", "mean": 1e-25 })),
        ("batch", json!({ "dist": "bernoulli", "p": 1e-15 })),
        ("arrivals", json!({ "dist": "ipp", "on_rate": 1, "mean_on": 1e-12, "mean_off": 1e-12 })),
        (
            "service",
            json!({ "dist": "phase-type", "initial": [1, 0], "generator": [[-1e9, 1e9], [1e9, -1_000_000_002]] }),
        ),
    ];
    for (field, law) in cases {
        let refusal = run(0.5, json!({ field: law }));
        assert_eq!(
            [at(&refusal, "error.code"), at(&refusal, "error.path")],
            [&json!("too-large"), &json!(format!("model.{field}"))]
        );
    }
}

#[test]
fn a_stream_that_outlasts_the_batches_is_warned_of() {
    let slow = json!({ "dist": "mmpp", "rates": [0.2, 0.21], "generator": [[-1e-5, 1e-5], [1e-5, -1e-5]] });
    assert!(warns(&run(1.0, json!({ "arrivals": slow })), "too short"));
}
