//! Where two methods cover one system, each is held to the other.

use serde_json::{Value, json};

use crate::support::*;

fn questions() -> Value {
    json!({ "times": [0.3, 2, 25, 120], "quantiles": [0.9, 0.999_999], "within": 1, "more_than": [0, 3, 60] })
}

/// A Poisson stream in two phases, which only the matrix method takes.
fn disguised(rate: f64) -> Value {
    json!({ "dist": "mmpp", "rates": [rate, rate], "generator": [[-1, 1], [2, -2]] })
}

/// Every number that both reports hold. Means agree to 1e-9 and the distributions of delay to 1e-6.
#[track_caller]
fn assert_alike(one: &Value, other: &Value, methods: [&str; 2]) {
    let reports = [solved(one), solved(other)];
    assert_eq!(
        reports.each_ref().map(|report| at(report, "method.name").as_str().unwrap_or_default()),
        methods,
        "{reports:?}"
    );
    let mut compared = 0;
    for (path, value) in numbers_in(&reports[0]).into_iter().filter(|(path, _)| at(&reports[1], path).is_number()) {
        let is_delay = path.contains("exceeds") || path.contains("quantiles") || path.contains("service_level");
        assert_near(&reports[1], &path, value, if is_delay { 1e-6 } else { 1e-9 });
        compared += 1;
    }
    assert!(compared >= 12, "{compared}");
}

#[test]
fn transforms_and_matrices_agree_on_m_ph_1() {
    let laws = [
        json!({ "dist": "erlang", "k": 2, "mean": 1 }),
        json!({ "dist": "general", "cv": 3, "mean": 1 }),
        json!({ "dist": "phase-type", "initial": [0.6, 0.4], "generator": [[-3, 2], [0.5, -1]], "mean": 1 }),
    ];
    for (service, rate) in laws.iter().flat_map(|law| [0.01, 0.8, 0.999].map(|rate| (law, rate))) {
        let by_matrices = queue(rate, json!({ "service": service, "arrivals": disguised(rate) }), questions());
        assert_alike(
            &queue(rate, json!({ "service": service }), questions()),
            &by_matrices,
            ["pollaczek-khinchine", "matrix-geometric"],
        );
    }
}

#[test]
fn transforms_and_matrices_agree_on_batches() {
    let ask = json!({ "times": [0.3, 2, 25], "quantiles": [0.9], "within": 1, "more_than": [0, 3, 30] });
    for batch in [json!(3), json!({ "dist": "geometric", "mean": 3 }), json!({ "dist": "poisson", "mean": 3 })] {
        let fields = json!({ "service": { "dist": "erlang", "k": 2, "mean": 1 }, "batch": batch });
        let by_matrices = queue(0.25, with(fields.clone(), "arrivals", disguised(0.25)), ask.clone());
        assert_alike(&queue(0.25, fields, ask.clone()), &by_matrices, ["pollaczek-khinchine", "matrix-geometric"]);
    }
}

#[test]
fn matrices_agree_with_the_birth_death_chain() {
    for fields in [json!({ "servers": 5 }), json!({ "servers": 3, "capacity": 40 })] {
        let method = if fields["capacity"].is_null() { "matrix-geometric" } else { "matrix-analytic" };
        assert_alike(
            &queue(4.0, fields.clone(), questions()),
            &queue(4.0, with(fields, "arrivals", disguised(4.0)), questions()),
            ["birth-death", method],
        );
    }
}

/// An Erlang distribution, and the same distribution but for 1e-12 of a phase, which has no matrices.
fn erlang_and_nearly(mean: f64) -> [Value; 2] {
    [3.0, 3.000_000_000_001].map(|shape| json!({ "dist": "gamma", "shape": shape, "mean": mean }))
}

#[test]
fn takacs_and_the_embedded_chain_agree_with_matrices() {
    let delays = json!({ "times": [0.3, 25], "quantiles": [0.9], "within": 1 });
    let [exact, nearly] =
        erlang_and_nearly(0.15).map(|gaps| queue(1.0, json!({ "arrivals": gaps, "servers": 8 }), delays.clone()));
    assert_alike(&exact, &nearly, ["matrix-geometric", "takacs"]);
    let limits = [
        (0.3, json!({ "capacity": 60 }), "embedded-chain"),
        (0.1, json!({ "population": 9, "capacity": 4 }), "embedded-chain"),
        (0.1, json!({ "population": 9 }), "takacs"),
    ];
    for (rate, fields, method) in limits {
        let [exact, nearly] =
            erlang_and_nearly(1.0).map(|service| queue(rate, with(fields.clone(), "service", service), json!({})));
        assert_alike(&exact, &nearly, ["matrix-analytic", method]);
    }
}

#[test]
fn crommelin_and_inversion_agree_on_m_d_1() {
    // A first service like any other leaves only the transform.
    let (fixed, ask) = (
        json!({ "dist": "deterministic", "mean": 1 }),
        json!({ "times": [0.3, 2.5, 25.5, 120.5], "quantiles": [0.9] }),
    );
    let [walked, inverted] = [json!({ "service": fixed }), json!({ "service": fixed, "first_service": fixed })]
        .map(|fields| queue(0.8, fields, ask.clone()));
    assert_alike(&walked, &inverted, ["pollaczek-khinchine"; 2]);
}

#[test]
fn an_endless_slotted_buffer_with_poisson_cells_holds_as_many_as_m_d_c() {
    for servers in [1, 4] {
        let rate = 0.9 * f64::from(servers);
        let slotted = solved(
            &json!({ "model": { "kind": "slotted", "arrivals": { "dist": "poisson", "mean": rate }, "servers": servers } }),
        );
        let fixed = solved(&queue(
            rate,
            json!({ "service": { "dist": "deterministic", "mean": 1 }, "servers": servers }),
            json!({}),
        ));
        for path in ["metrics.mean_in_system", "in_system.0", "in_system.3", "in_system.70"] {
            assert_near(&slotted, path, number(&fixed, path), 1e-10);
        }
    }
}

#[test]
fn a_figure_that_one_method_leaves_out_is_taken_from_the_next() {
    let fields = json!({ "service": { "dist": "erlang", "k": 2, "mean": 1 }, "batch": 2 });
    assert!(at(&solved(&queue(0.3, fields.clone(), json!({}))), "metrics.sd_wait").is_null());
    let scenario = queue(0.3, fields, json!({ "figures": { "spread": "=metrics.sd_wait" } }));
    assert_confirms(&simulated(&scenario), "metrics.sd_wait", number(&solved(&scenario), "figures.spread"));
}

#[test]
fn an_approximation_says_so_and_leaves_an_exact_answer_exact() {
    let laws = json!({ "arrivals": { "dist": "uniform", "min": 0.5, "max": 2 }, "service": { "dist": "lognormal", "cv": 0.8, "mean": 1 } });
    let rough = solved(&queue(1.0, laws, json!({})));
    let exact = at(&rough, "method.exact").as_array().unwrap();
    assert!(
        at(&rough, "method.accuracy") == "approximate"
            && warns(&rough, "Simulate it")
            && at(&rough, "metrics.p_wait").is_null()
    );
    assert!(exact.contains(&json!("metrics.utilization")) && !exact.contains(&json!("metrics.mean_wait")));
    let plain = solved(&queue(0.8, json!({}), json!({})));
    assert_eq!(at(&plain, "method"), &json!({ "name": "birth-death", "accuracy": "exact" }));
    assert_near(&plain, "approximations.kingman", 4.0, 1e-14);
}

#[test]
fn a_moment_that_does_not_exist_is_infinite_in_solver_and_simulator() {
    let pareto =
        |shape: f64| queue(0.5, json!({ "service": { "dist": "pareto", "shape": shape, "mean": 1 } }), json!({}));
    for (shape, infinite, finite) in
        [(1.5, "metrics.mean_wait", "metrics.p_wait"), (2.5, "metrics.sd_wait", "metrics.mean_wait")]
    {
        for report in [solved(&pareto(shape)), simulated(&pareto(shape))] {
            assert!(at(&report, infinite) == "infinite" && at(&report, finite).is_number() && report["stable"] == true);
            assert!(warns(&report, "model.service has an infinite"));
        }
    }
    assert!(warns(&simulated(&pareto(3.5)), "fourth moment") && !warns(&simulated(&pareto(4.5)), "infinite"));
}

#[test]
fn a_heavy_tail_below_rounding_is_called_approximate() {
    let scenario =
        |t: f64| queue(0.5, json!({ "service": { "dist": "lomax", "shape": 3, "mean": 1 } }), json!({ "times": [t] }));
    assert_eq!(at(&solved(&scenario(100.0)), "method.accuracy"), "exact");
    let far = solved(&scenario(1e9));
    assert!(at(&far, "method.accuracy") == "approximate" && warns(&far, "order of magnitude"));
    // ρ/(1 − ρ) times the tail of a service's remainder, (1 + t/2)⁻².
    assert_near(&far, "wait.exceeds.0", 4e-18, 1e-6);
}
