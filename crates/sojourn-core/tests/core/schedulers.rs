//! Distributions that any right scheduler or gate obeys, whatever formula there is.

use serde_json::{Value, json};

use crate::support::*;

const BY_CLASS: [&str; 10] =
    ["priority", "priority-preemptive", "dps", "gps", "wfq", "wrq", "wrq-plus", "wrr", "drr", "egalitarian"];

fn fixed(mean: f64) -> Value {
    json!({ "dist": "deterministic", "mean": mean })
}

fn exponential(mean: f64) -> Value {
    json!({ "dist": "exponential", "mean": mean })
}

fn of_class(report: &Value, class: usize, name: &str) -> f64 {
    number(report, &format!("classes.{class}.metrics.{name}"))
}

#[test]
fn every_discipline_conserves_work() {
    // Each class's draws are the same under every discipline, so the server must rest at the very same times.
    let run = |discipline: &str| {
        let scenario = flows(&[(0.4, 1.0), (0.2, 2.0), (0.1, 5.0)], json!({ "discipline": discipline }));
        simulated(&lasting(in_classes(scenario, "service", &[0.5, 1.0, 3.0].map(exponential)), 4e5))
    };
    let (in_order, mut alike) = (run("fifo"), 0);
    for discipline in BY_CLASS.into_iter().chain(["lifo", "random", "ps", "lifo-preemptive", "sjf", "srpt"]) {
        let report = run(discipline);
        if report["simulation"] == in_order["simulation"] {
            assert_near(&report, "metrics.mean_busy_period", number(&in_order, "metrics.mean_busy_period"), 1e-9);
            alike += 1;
        }
        assert_confirms(&report, "metrics.utilization", 0.7);
        // Σρᵢ·Wᵢ = ρR/(1 − ρ), where the choice ignores the work.
        let weighted = |prefix: &str| -> f64 {
            let terms = [0.2, 0.2, 0.3].iter().enumerate();
            terms
                .map(|(class, load)| load * number(&report, &format!("{prefix}classes.{class}.metrics.mean_wait")))
                .sum()
        };
        let is_blind = !["wfq", "drr", "sjf", "srpt"].contains(&discipline);
        assert!(!is_blind || (weighted("") - 0.7 * 1.2 / 0.3).abs() < 2.0 * weighted("half_widths."), "{discipline}");
    }
    assert!(alike >= 12, "Only {alike} runs had a warm-up of the same length.");
}

#[test]
fn equal_weights_give_symmetric_figures() {
    for (discipline, servers) in BY_CLASS[2..].iter().flat_map(|discipline| [(discipline, 1.0), (discipline, 2.0)]) {
        let fields = json!({ "discipline": discipline, "servers": servers, "capacity": 6 });
        let scenario = flows(&[(0.3 * servers, 2.0); 3], fields);
        let (exact, run) = (solved(&scenario), simulated(&lasting(scenario, 2e5)));
        for class in 0..3 {
            assert_confirms(&run, &format!("classes.{class}.metrics.mean_wait"), number(&run, "metrics.mean_wait"));
            if !["wfq", "drr"].contains(discipline) {
                assert_near(
                    &exact,
                    &format!("classes.{class}.metrics.mean_wait"),
                    number(&exact, "metrics.mean_wait"),
                    1e-9,
                );
            }
        }
    }
}

#[test]
fn backlogged_classes_share_by_weight() {
    let (works, weights) = ([2.0, 0.5, 1.0], [1.0, 2.0, 5.0]);
    let run = |discipline: &str| {
        let scenario = flows(&[(0.2, 1.0), (0.8, 2.0), (0.9, 5.0)], json!({ "discipline": discipline }));
        simulated(&lasting(in_classes(scenario, "service", &[fixed(2.0), exponential(0.5), exponential(1.0)]), 3e5))
    };
    for (discipline, shares_work) in [("gps", true), ("wfq", true), ("drr", true), ("wrr", false), ("wrq", false)] {
        let report = run(discipline);
        for class in 0..3 {
            let rate =
                if shares_work { weights[class] / 8.0 / works[class] } else { weights[class] / (2.0 + 1.0 + 5.0) };
            assert_confirms(&report, &format!("classes.{class}.metrics.throughput"), rate);
            assert_eq!(report["classes"][class]["metrics"]["mean_wait"], "infinite");
        }
    }
}

#[test]
fn a_starving_class_is_infinite_while_those_above_it_are_not() {
    let classes = [(0.3, 1.0), (0.3, 1.0), (0.9, 1.0), (0.1, 1.0)];
    // Cobham's waits, with a residual of 1 since the server is never idle; and M/M/1 for what preempts.
    for (discipline, waits) in
        [("priority", [1.0 / 0.7, 1.0 / 0.7 / 0.4]), ("priority-preemptive", [0.3 / 0.7, 1.8 / 0.7])]
    {
        let scenario = with(flows(&classes, json!({ "discipline": discipline })), "ask", json!({}));
        let (exact, run) = (solved(&scenario), simulated(&scenario));
        for (class, wait) in waits.into_iter().enumerate() {
            assert_near(&exact, &format!("classes.{class}.metrics.mean_wait"), wait, 1e-12);
            assert_confirms(&run, &format!("classes.{class}.metrics.mean_wait"), wait);
        }
        for report in [&exact, &run] {
            let late = [2, 3].map(|class| &report["classes"][class]["metrics"]["mean_wait"]);
            assert_eq!((&report["stable"], late), (&json!(false), [&json!("infinite"); 2]));
            assert!((of_class(report, 2, "throughput") - 0.4).abs() < 0.01 && of_class(report, 3, "throughput") == 0.0);
        }
    }
}

#[test]
fn a_run_tells_who_survives_overload_where_no_formula_does() {
    let fates = |scenario: Value| {
        let report = simulated(&lasting(scenario, 2e5));
        assert_eq!(report["stable"], false);
        let fate = |class: &Value| match &class["metrics"]["mean_wait"] {
            Value::Null => '-',
            wait => {
                if wait == "infinite" {
                    '∞'
                } else {
                    'f'
                }
            }
        };
        report["classes"].as_array().unwrap().iter().map(fate).collect::<String>()
    };
    let (classes, five) = ([(0.2, 1.0), (1.2, 1.0)], [json!(5)]);
    for discipline in ["gps", "wfq", "drr", "wrr", "wrq", "egalitarian"] {
        assert_eq!(fates(flows(&classes, json!({ "discipline": discipline }))), "f∞", "{discipline}");
    }
    assert_eq!(fates(flows(&classes, json!({ "discipline": "wrq-plus" }))), "∞∞");
    assert_eq!(fates(flows(&classes, json!({ "switchover": { "time": fixed(0.1), "policy": "limited" } }))), "f∞");
    assert_eq!(fates(in_classes(flows(&classes, json!({})), "threshold", &five)), "-∞");
    assert_eq!(
        fates(in_classes(
            flows(&[classes[1], classes[0]], json!({ "discipline": "priority" })),
            "capacity",
            &[json!("infinite"), json!(5)]
        )),
        "∞∞"
    );
    // The server and the tokens would each keep up, but not both together.
    let tokens = json!({ "refill": exponential(1.0), "depth": 2, "take": "end" });
    assert_eq!(fates(flows(&[(0.2, 1.0), (0.6, 1.0)], json!({ "discipline": "priority", "tokens": tokens }))), "f∞");
}

#[test]
fn one_class_is_the_plain_queue() {
    for fields in [
        json!({ "servers": 3, "capacity": 7, "patience": exponential(2.0), "discipline": "lifo" }),
        json!({ "servers": 3, "discipline": "srpt", "service_factors": [1, 1, 1.2] }),
        json!({ "servers": 3, "discipline": "ps", "vacation": fixed(0.5) }),
        json!({ "servers": 2, "bulk": 3, "batch": 2, "first_service": fixed(2.0), "arrival_factors": [1, 0.9] }),
    ] {
        let [plain, classed] = [queue(2.0, fields.clone(), json!({})), flows(&[(2.0, 1.0)], fields)]
            .map(|one| simulated(&lasting(one, 5e4)));
        for (path, value) in numbers_in(&plain["metrics"]) {
            assert_near(&classed["metrics"], &path, value, 1e-7);
        }
        assert_near(&classed, "classes.0.metrics.mean_in_system", number(&plain, "metrics.mean_in_system"), 1e-7);
    }
}

#[test]
fn clockwork_at_the_token_rate_is_never_held_or_dropped() {
    for gate in [
        json!({ "tokens": { "rate": 10, "depth": 1, "mode": "policer" } }),
        json!({ "tokens": { "rate": 10, "depth": 1 } }),
        json!({ "tokens": { "refill": fixed(0.1), "depth": 1, "mode": "policer" } }),
        json!({ "tokens": { "rate": 0.3, "depth": 0.03, "cost": "work", "mode": "policer" } }),
        json!({ "window": { "size": 3, "period": 0.3 } }),
        json!({ "window": { "size": 1, "ack": fixed(0.07) } }),
    ] {
        let fields = with(with(gate.clone(), "arrivals", fixed(0.1)), "service", fixed(0.03));
        let report = simulated(&lasting(queue(1.0, fields, json!({})), 2e5));
        assert_eq!([number(&report, "metrics.p_loss"), number(&report, "metrics.mean_wait")], [0.0; 2], "{gate}");
    }
}

#[test]
fn gates_meet_known_results() {
    let run = |rate: f64, fields: Value| simulated(&lasting(queue(rate, fields, json!({})), 3e5));
    // A saturated shaper passes its rate, in customers or in work.
    assert_confirms(
        &run(2.0, json!({ "capacity": 50, "tokens": { "rate": 0.4, "depth": 25.5 } })),
        "metrics.throughput",
        0.4,
    );
    let by_work = json!({ "rate": 0.25, "depth": 30, "cost": "work" });
    assert_confirms(&run(2.0, json!({ "capacity": 50, "tokens": by_work })), "metrics.utilization", 0.25);
    assert_confirms(
        &run(2.0, json!({ "capacity": 50, "window": { "size": 2, "period": 40 } })),
        "metrics.throughput",
        0.05,
    );
    // One credit makes M/G/1 with the acknowledgement in the service: W = λE[(B + 1)²]/2(1 − 2λ).
    assert_confirms(&run(0.25, json!({ "window": { "size": 1, "ack": fixed(1.0) } })), "metrics.mean_wait", 1.25);
    // With a weight of 1 and no spreading, RED is a drop ramp.
    let red = json!({ "min": 2, "max": 6, "max_p": 1, "weight": 1, "spread": false });
    let ramp = solved(&in_classes(flows(&[(1.2, 1.0)], json!({})), "drop", &[json!({ "from": 2, "to": 6 })]));
    assert_confirms(&run(1.2, json!({ "red": red })), "metrics.p_loss", number(&ramp, "metrics.p_loss"));
    // One polled flow is M/M/1 with vacations.
    assert_near(
        &solved(&queue(0.5, json!({ "switchover": { "time": fixed(2.0) } }), json!({}))),
        "metrics.mean_wait",
        2.0,
        1e-11,
    );
}

#[test]
fn a_meaningless_combination_is_invalid_and_says_why() {
    let (two, time) = ([(0.2, 1.0), (0.3, 2.0)], json!({ "time": fixed(1.0) }));
    let refill = |more: Value| json!({ "tokens": more.as_object().unwrap().iter().fold(json!({ "refill": exponential(1.0), "depth": 2 }), |all, (name, value)| with(all, name, value.clone())) });
    let of_two = [
        json!({ "population": 5 }),
        json!({ "red": { "min": 5, "max": 5 } }),
        json!({ "red": { "min": 1, "max": 5, "spread": "yes" } }),
        json!({ "tokens": { "depth": 2 } }),
        json!({ "tokens": { "depth": 2, "rate": 1, "take": "end" } }),
        json!({ "tokens": { "depth": 0.5, "rate": 1, "mode": "policer" } }),
        json!({ "tokens": { "depth": 2, "rate": 1 }, "discipline": "gps" }),
        refill(json!({ "rate": 1 })),
        refill(json!({ "depth": 2.5 })),
        refill(json!({ "cost": "work" })),
        refill(json!({ "take": "end", "mode": "policer" })),
        json!({ "window": { "size": 2 } }),
        json!({ "window": { "size": 2, "period": 1 }, "discipline": "priority-preemptive" }),
        json!({ "switchover": time, "servers": 2 }),
        json!({ "switchover": time, "discipline": "wrr" }),
        json!({ "switchover": time, "vacation": fixed(1.0) }),
        json!({ "switchover": { "times": [fixed(1.0)] } }),
        json!({ "switchover": { "time": { "dist": "discrete", "values": [0], "probs": [1] } } }),
        json!({ "discipline": "egalitarian", "servers": "infinite" }),
        json!({ "discipline": "wfq", "bulk": 2 }),
        json!({ "discipline": "dps", "patience": fixed(1.0) }),
    ];
    let others = [
        queue(0.5, json!({ "discipline": "wfq" }), json!({})),
        queue(0.5, json!({ "classes": [{ "arrivals": fixed(1.0) }] }), json!({})),
        flows(&[], json!({})),
        flows(&[(0.5, 0.0)], json!({})),
        flows(&[(0.5, 1.5)], json!({ "discipline": "wrr" })),
        in_classes(flows(&two, json!({})), "drop", &[json!({ "from": 5, "to": 4 })]),
        with(flows(&two, json!({})), "ask", json!({ "transient": { "start": 2, "times": [1] } })),
        json!({ "model": { "kind": "queue", "classes": [{ "arrivals": fixed(1.0) }] } }),
    ];
    let refusal = |scenario: Value| {
        let refusal = simulated(&scenario);
        assert_eq!((&refusal["error"]["code"], &refusal), (&json!("invalid"), &solved(&scenario)), "{scenario}");
        format!("{}\n", refusal["error"]["message"].as_str().unwrap())
    };
    insta::assert_snapshot!(
        of_two.into_iter().map(|fields| flows(&two, fields)).chain(others).map(refusal).collect::<String>()
    );
}

#[test]
fn what_would_never_end_is_refused_at_once() {
    let two = [(0.2, 1.0), (0.3, 2.0)];
    for (fields, path) in [
        (json!({ "switchover": { "time": fixed(1e-20) } }), "model.switchover"),
        (json!({ "window": { "size": 1, "period": 1e-20 } }), "model.window"),
        (json!({ "tokens": { "depth": 1, "refill": fixed(1e-20) } }), "model.tokens.refill"),
    ] {
        let refusal = simulated(&flows(&two, fields));
        assert_eq!([at(&refusal, "error.code"), at(&refusal, "error.path")], ["too-large", path]);
    }
    for scenario in [
        flows(&[(0.001, 1.0); 101], json!({})),
        flows(&[(0.5, 10_001.0)], json!({ "discipline": "wrr" })),
        flows(&two, json!({ "discipline": "gps", "capacity": 1e12 })),
        in_classes(flows(&two, json!({ "capacity": 40 })), "service", &[exponential(2.0)]),
    ] {
        let mut job = sojourn_view::Document::read(&by_formula(&scenario).to_string(), &[])
            .map(|read| read.solve(false, sojourn_view::WORK));
        let refusal = job.as_mut().map_err(|error| error.clone()).and_then(|job| job.advance(100_000)).unwrap_err();
        assert_eq!(refusal.code().as_str(), "too-large");
    }
}

#[test]
fn a_window_that_never_closes_changes_no_digit() {
    // Without a gate a station takes its short way, so this holds the short way to the long one.
    for discipline in ["fifo", "lifo", "sjf", "wfq"] {
        for fields in [json!({}), json!({ "servers": 3, "capacity": 6, "patience": exponential(2.0) })] {
            let fields = with(fields, "discipline", discipline.into());
            let gated = with(fields.clone(), "window", json!({ "size": 1e9, "period": 1e9 }));
            let [short, long] =
                [fields, gated].map(|fields| simulated(&lasting(flows(&[(0.3, 1.0), (0.5, 3.0)], fields), 2e4)));
            for name in ["mean_wait", "sd_sojourn", "mean_in_system", "p_wait", "p_loss", "throughput"] {
                let path = format!("classes.1.metrics.{name}");
                assert_near(&short, &path, number(&long, &path), 1e-12);
            }
        }
    }
}
