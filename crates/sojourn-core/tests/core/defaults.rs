//! What `solve` does unasked: its choice of method, the length of its runs, and input that has no effect.

use serde_json::{Value, json};
use sojourn_view::{Document, WORK};

use crate::support::*;

fn lognormal(mean: f64, cv: f64) -> Value {
    json!({ "dist": "lognormal", "mean": mean, "cv": cv })
}

fn relative_width(report: &Value, path: &str) -> f64 {
    number(report, &format!("half_widths.{path}")) / number(report, path)
}

fn three_widths() -> Value {
    let classes = json!([
        { "offered_load": 200 },
        { "offered_load": 60, "width": 3 },
        { "offered_load": 28, "width": 8, "reserve": 20, "service": exponential(20.0) },
    ]);
    json!({ "model": { "kind": "loss", "servers": 600, "classes": classes } })
}

#[test]
fn an_approximation_stands_beside_the_answer_with_its_error() {
    // Takács's formula for M/D/1 with feedback gives 48. The second station takes next to no time.
    let stations = [json!({ "service": fixed(1.0) }), json!({ "service": fixed(1e-6) })];
    let feedback = network(&stations, json!({ "arrivals": exponential(12.5), "routing": [[0, 1], [0.9, 0]] }));
    let (report, rough) = (best(&feedback), number(&solved(&feedback), "metrics.mean_sojourn"));
    assert_confirms(&report, "metrics.mean_sojourn", 48.0);
    let compared = report["approximations"]["comparison"].as_array().unwrap();
    let own = compared.iter().find(|own| own["path"] == "metrics.mean_sojourn").unwrap();
    assert_eq!((&own["method"], number(own, "value")), (&json!("qna"), rough));
    assert_near(own, "error", rough / 48.0 - 1.0, 0.02);
    // What the approximation knows for certain is not simulated.
    assert_near(&report, "stations.0.metrics.utilization", 0.8, 1e-12);
    assert!(report["method"]["exact"].as_array().unwrap().contains(&json!("stations.0.metrics.utilization")));
}

#[test]
fn exact_means_stay_exact_beside_simulated_tails() {
    let scenario = queue(0.7, json!({ "service": lognormal(1.0, 1.0), "capacity": 6 }), json!({ "times": [2] }));
    let (report, means) = (best(&scenario), solved(&with(scenario.clone(), "ask", json!({}))));
    assert_eq!(solved(&scenario)["error"]["code"], "needs-simulation");
    assert_eq!(
        (&report["method"]["accuracy"], &report["metrics"]["p_loss"]),
        (&json!("simulated"), &means["metrics"]["p_loss"])
    );
    assert!(relative_width(&report, "wait.exceeds.0") < 0.1 && report["half_widths"]["metrics"]["p_loss"].is_null());
}

#[test]
fn a_chain_that_is_too_large_is_simulated_and_not_left_to_a_worse_formula() {
    let (report, rough) = (best(&three_widths()), solved(&three_widths()));
    assert_eq!((&report["method"]["name"], &rough["method"]["name"]), (&json!("simulation"), &json!("roberts")));
    let (loss, by_roberts) = (number(&report, "classes.0.metrics.p_loss"), number(&rough, "classes.0.metrics.p_loss"));
    assert!(loss > 5.0 * by_roberts, "{loss} and {by_roberts}");
    // Extended Erlang B knows no pause, and so does not answer for one.
    let redials =
        json!({ "kind": "loss", "servers": 1000, "offered_load": 980, "retry": 0.9, "retry_delay": exponential(0.05) });
    assert!(solved(&json!({ "model": redials }))["error"].is_object());
}

#[test]
fn each_kind_that_states_a_system_has_its_exact_method() {
    let erlang = json!({ "dist": "erlang", "k": 3, "mean": 0.25 });
    let trunks = best(&json!({ "model": { "kind": "loss", "servers": 5, "arrivals": erlang } }));
    // Takács's formula for GI/M/c/c: 1/B is the sum over j of C(c, j) times the product of (1 − φ(i))/φ(i) up to j.
    let (mut inverse, mut term) = (1.0, 1.0);
    for i in (1..=5).map(f64::from) {
        term *= (6.0 - i) / i * (libm::pow(1.0 + i / 12.0, 3.0) - 1.0);
        inverse += term;
    }
    assert_near(&trunks, "metrics.p_loss", inverse.recip(), 1e-9);
    assert_near(&trunks, "metrics.carried_load", 4.0 * (1.0 - inverse.recip()), 1e-9);

    let classes = flows(&[(1.0, 1.0), (1.0, 1.0)], json!({ "servers": 5, "waiting_room": 0 }));
    let classes = in_classes(classes, "service", &[lognormal(1.0, 2.0), fixed(2.0)]);
    assert_near(&best(&classes), "classes.1.metrics.p_loss", sojourn_core::erlang_b(3.0, 5), 1e-12);
    assert_confirms(
        &simulated(&classes),
        "classes.1.metrics.mean_in_system",
        number(&best(&classes), "classes.1.metrics.mean_in_system"),
    );

    let sources = queue(1.0, json!({ "arrivals": fixed(4.0), "population": 9, "servers": 2 }), json!({}));
    let closed = network(&[json!({ "servers": 2 })], json!({ "arrivals": fixed(4.0), "population": 9 }));
    assert_near(&best(&sources), "metrics.mean_sojourn", number(&best(&closed), "metrics.mean_sojourn"), 1e-9);
    for path in ["metrics.mean_wait", "metrics.p_wait", "metrics.p_empty"] {
        assert_confirms(&simulated(&sources), path, number(&best(&sources), path));
    }
}

#[test]
fn a_run_goes_on_until_its_main_means_are_known_to_two_percent() {
    let heavy = simulated(&queue(0.95, json!({}), json!({})));
    assert_confirms(&heavy, "metrics.mean_wait", 19.0);
    assert!(relative_width(&heavy, "metrics.mean_wait") <= 0.02 && number(&heavy, "simulation.customers") > 5e6);
    assert_eq!(heavy["warnings"], json!([]));
    let rare = simulated(&json!({ "model": { "kind": "loss", "servers": 24, "offered_load": 10 } }));
    assert_confirms(&rare, "metrics.p_loss", sojourn_core::erlang_b(10.0, 24));
    assert_eq!(simulated(&lasting(queue(0.95, json!({}), json!({})), 5e4))["simulation"]["customers"], 50_000);
}

#[test]
fn a_run_that_reaches_its_limit_says_so_and_shows_progress_on_the_way() {
    let (mut job, mut shares) = (read(&queue(0.95, json!({}), json!({}))).simulate(20_000_000), Vec::new());
    let report = loop {
        let slice = job.advance(500_000).unwrap();
        match slice.result {
            Some(report) => break parsed(Ok(report)),
            None => shares.push(slice.progress),
        }
    };
    assert!(warns(&report, "reached its limit") && relative_width(&report, "metrics.mean_wait") > 0.02);
    assert!(shares.is_sorted() && shares[shares.len() / 4] < 0.5 && shares[shares.len() - 1] > 0.8, "{shares:?}");
}

#[test]
fn a_precision_holds_for_a_chain_and_a_process_too() {
    let process =
        json!({ "model": { "kind": "process", "law": exponential(1.0) }, "simulation": { "precision": 0.001 } });
    assert!(relative_width(&simulated(&process), "metrics.mean") <= 0.001);
    let chain = simulated(&with(example("two-queues"), "simulation", json!({ "precision": 0.05 })));
    assert!(number(&chain, "simulation.customers") < 9e5);
}

#[test]
fn a_sweep_says_how_each_point_is_known() {
    let sweep = json!({ "sweep": { "over": "model.servers", "values": [1, 2] } });
    let scenario = queue(0.7, json!({ "service": lognormal(1.0, 1.0) }), sweep);
    let report = best(&scenario);
    assert_eq!(report["sweep"]["curves"][0]["accuracy"], json!(["exact", "simulated"]));
    assert_near(&report, "sweep.curves.0.metrics.mean_wait.0", 0.7 / 0.3, 1e-9);
    let widths = &report["half_widths"]["sweep"]["curves"][0]["metrics"]["mean_wait"];
    assert!(widths[0] == 0 && widths[1].as_f64() > Some(0.0));
    let alone = best(&queue(0.7, json!({ "service": lognormal(1.0, 1.0), "servers": 2 }), json!({})));
    assert_eq!(at(&report, "sweep.curves.0.metrics.mean_wait.1"), &alone["metrics"]["mean_wait"]);
    let rows = sojourn_view::spreadsheet(&read(&scenario).solve(false, WORK).finish().unwrap()).rows;
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.last().unwrap())), ["accuracy", "exact", "simulated"]);
}

#[test]
fn a_field_with_no_effect_is_named() {
    let plain = |fields| queue(0.5, fields, json!({}));
    let trunks = json!({ "kind": "loss", "servers": 3, "offered_load": 2, "retry_delay": exponential(1.0) });
    let cases = [
        (plain(json!({ "capacity": 3, "retry_delay": exponential(1.0) })), "model.retry_delay"),
        (plain(json!({ "retry": 0.5 })), "model.retry"),
        (plain(json!({ "dispatch": "shortest" })), "model.dispatch"),
        (plain(json!({ "waiting_room": 0, "patience": exponential(1.0) })), "model.patience"),
        (plain(json!({ "servers": 3, "schedule": { "step": 1, "servers": [1, 2] } })), "model.servers"),
        (flows(&[(0.2, 1.0), (0.2, 3.0)], json!({})), "model.classes.0.weight and model.classes.1.weight"),
        (flows(&[(0.2, 1.0), (0.2, 1.0)], json!({ "quantum": 2 })), "model.quantum"),
        (network(&[json!({}), json!({})], json!({ "arrivals": exponential(2.0), "route": ["a"] })), "model.stations.1"),
        (network(&[json!({})], json!({ "arrivals": exponential(2.0), "blocking": "after-service" })), "model.blocking"),
        (json!({ "model": trunks }), "model.retry_delay"),
    ];
    for (scenario, path) in cases {
        for report in [best(&scenario), simulated(&lasting(scenario.clone(), 1e3))] {
            assert!(
                warns(&report, &format!("{path} ha")) && warns(&report, "no effect"),
                "{scenario}\n{}",
                report["warnings"]
            );
        }
    }
    for (id, example) in examples() {
        let answer = task(&example, json!({ "type": "answer" })).unwrap();
        assert!(!warns(&answer, "no effect"), "{id}: {}", answer["warnings"]);
    }
}

#[test]
fn a_question_about_a_number_with_no_effect_is_refused() {
    let schedule = json!({ "servers": "=agents", "schedule": { "step": 1, "servers": ["=early", 2] } });
    let over = |path: &str| {
        let scenario = queue(0.5, schedule.clone(), json!({ "sweep": { "over": path, "values": [1, 3] } }));
        best(&with(scenario, "parameters", json!({ "staff": 3, "agents": "=staff", "early": 1, "spare": 1 })))
    };
    for path in ["model.servers", "parameters.agents", "parameters.staff"] {
        assert_eq!(over(path)["error"]["path"], "ask.sweep.over", "{path}");
    }
    assert!(warns(&over("parameters.spare"), "parameters.spare has no effect"));
    assert!(over("parameters.early")["error"].is_null() && over("model.schedule.servers.1")["error"].is_null());
}

#[test]
fn setting_a_parameter_that_the_scenario_lacks_is_refused() {
    let scenario =
        with(queue(0.5, json!({ "servers": "=agents" }), json!({})), "parameters", json!({ "agents": 2 })).to_string();
    let set = |settings: &[(&str, &str)]| {
        Document::read(&scenario, &Vec::from_iter(settings.iter().map(|&(path, text)| (path.into(), text.into()))))
    };
    let refusal = set(&[("parameters.agnets", "3")]).unwrap_err().to_string();
    assert!(refusal.contains("no such parameter") && refusal.contains("\"agents\""), "{refusal}");
    assert!(set(&[("parameters.agents", "3")]).is_ok());
    assert!(set(&[("parameters.room", "3"), ("model.waiting_room", "=room")]).is_ok());
    assert!(set(&[("parameters.price", "3"), ("ask.figures.cost", "=price*model.servers")]).is_ok());
}

#[test]
fn a_station_with_feedback_is_a_queue_that_serves_all_visits_in_one_go() {
    let returning = |station: Value, arrivals: Value, share: f64| {
        network(&[station], json!({ "arrivals": arrivals, "routing": [[share]] }))
    };
    // Takács's formula for the mean time over all visits.
    let takacs = returning(json!({ "service": fixed(1.0) }), exponential(12.5), 0.9);
    assert_near(&best(&takacs), "metrics.mean_sojourn", 48.0, 1e-12);
    for scenario in [takacs, returning(json!({ "servers": 3 }), fixed(2.0), 0.8)] {
        let (exact, run) = (best(&scenario), simulated(&lasting(scenario, 3e5)));
        assert_eq!(exact["method"]["accuracy"], "exact");
        for name in ["throughput", "utilization", "mean_in_queue", "mean_wait", "mean_sojourn"] {
            let path = format!("stations.0.metrics.{name}");
            assert_confirms(&run, &path, number(&exact, &path));
        }
    }
}
