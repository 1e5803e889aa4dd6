//! Fits: against SciPy, against the distributions that samples were drawn from, and in what they warn of.

use serde_json::{Value, json};

use crate::support::*;

fn fitted(values: &[f64], about: Value) -> Value {
    studied(json!({ "type": "fit" }), &about, values, &[])["report"].take()
}

fn candidate<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["candidates"]
        .as_array()
        .unwrap()
        .iter()
        .find(|own| own["name"] == name)
        .unwrap_or_else(|| panic!("no {name}"))
}

fn drawn(count: usize, mut draw: impl FnMut(&mut Dice) -> f64) -> Vec<f64> {
    let mut dice = Dice(count as u64);
    (0..count).map(|_| draw(&mut dice)).collect()
}

fn normal(dice: &mut Dice) -> f64 {
    (2.0 * dice.exponential()).sqrt() * libm::cos(std::f64::consts::TAU * dice.uniform())
}

/// SciPy fitted the same 400 values, and gave the log-likelihood, KS, CvM, AD and χ².
#[test]
fn likelihoods_and_tests_are_scipys() {
    let value =
        |i: f64| libm::pow(-libm::log(i * i * 0.618_033_988_749_894_9 % 1.0), 1.3) * (1.5 + libm::sin(i / 20.0));
    let report = fitted(&(1..=400).map(f64::from).map(value).collect::<Vec<_>>(), json!({}));
    for (name, figures) in [
        ("exponential", [-636.1791, 0.1628267, 4.05483, 25.92742, 141.0]),
        ("gamma", [-593.2182, 0.0531344, 0.3346045, 1.810806, 35.2]),
        ("weibull", [-589.4224, 0.02933742, 0.09138472, 0.6048634, 29.4]),
        ("lognormal", [-614.6052, 0.06251145, 0.4123713, 2.825889, 47.8]),
        ("lomax", [-600.4605, 0.04689214, 0.2628423, 2.187396, 45.0]),
    ] {
        for (path, figure) in ["log_likelihood", "ks", "cvm", "ad", "chi2"].into_iter().zip(figures) {
            assert_near(candidate(&report, name), path, figure, 1e-5);
        }
    }
    assert_near(&report, "summary.cv", 1.380261765, 1e-8);
    assert_near(&report, "summary.lag1", 0.087044217, 1e-7);
    assert_near(&report, "summary.mean_half_width", 0.465999721, 1e-7);
}

#[test]
fn samples_of_a_known_law_give_back_its_parameters() {
    type Draw = fn(&mut Dice) -> f64;
    let laws: [(&str, Draw, Value); 8] = [
        ("exponential", |dice| 3.0 * dice.exponential(), json!({ "mean": 3 })),
        ("erlang", |dice| (0..4).map(|_| dice.exponential()).sum(), json!({ "k": 4, "mean": 4 })),
        ("gamma", |dice| libm::pow(normal(dice), 2.0), json!({ "shape": 0.5, "mean": 1 })),
        ("weibull", |dice| libm::pow(dice.exponential(), 2.0), json!({ "shape": 0.5, "mean": 2 })),
        ("lognormal", |dice| libm::exp(normal(dice)), json!({ "cv": 1.310_832, "mean": 1.648_721 })),
        ("pareto", |dice| libm::exp(dice.exponential() / 2.5), json!({ "shape": 2.5, "mean": 1.666_667 })),
        ("lomax", |dice| libm::expm1(dice.exponential() / 2.5), json!({ "shape": 2.5, "mean": 0.666_667 })),
        (
            "hyperexponential-2",
            |dice| dice.exponential() * if dice.uniform() < 0.8 { 1.0 } else { 20.0 },
            json!({ "probs": [0.8, 0.2], "rates": [1, 0.05] }),
        ),
    ];
    // The longer sample goes by bins.
    for ((name, draw, law), count) in laws.iter().flat_map(|law| [(law, 20_000), (law, 80_000)]) {
        let report = fitted(&drawn(count, draw), json!({}));
        let own = candidate(&report, name);
        numbers_in(law).into_iter().for_each(|(path, expected)| assert_near(&own["law"], &path, expected, 0.06));
        assert!(
            own["fits"] == true && number(own, "aic") < number(&report, "candidates.0.aic") + 8.0,
            "{name}: {report}"
        );
        assert!(report["summary"]["correlated"] == false && !warns(&report, "No distribution fits"), "{name}");
        assert_eq!(warns(&report, "bins"), count > 50_000);
    }
}

#[test]
fn a_long_sample_is_tested_on_all_its_values() {
    let mut values = drawn(200_000, Dice::exponential);
    let report = fitted(&values, json!({}));
    let (count, mean) = (values.len() as f64, number(&report, "summary.mean"));
    values.sort_by(f64::total_cmp);
    let offsets =
        || values.iter().zip(0..).map(|(value, below)| -libm::expm1(-value / mean) - (f64::from(below) + 0.5) / count);
    let own = candidate(&report, "exponential");
    assert_near(own, "ks", offsets().map(f64::abs).fold(0.0, f64::max) + 0.5 / count, 1e-4);
    assert_near(own, "cvm", offsets().map(|offset| offset * offset).sum::<f64>() + 1.0 / (12.0 * count), 1e-4);
    assert_near(own, "log_likelihood", -count * (1.0 + libm::log(mean)), 1e-9);
}

#[test]
fn a_modulated_stream_is_found_again_and_every_law_can_be_pasted() {
    let (rates, leaving, mut phase) = ([5.0, 0.5], [0.05, 0.1], 0);
    let gaps = drawn(30_000, |dice| {
        let mut gap = 0.0;
        loop {
            gap += dice.exponential() / (rates[phase] + leaving[phase]);
            if dice.uniform() * (rates[phase] + leaving[phase]) < rates[phase] {
                return gap;
            }
            phase = 1 - phase;
        }
    });
    let report = fitted(&gaps, json!({ "timestamps": true }));
    assert!(report["candidates"][0]["name"] == "mmpp" && warns(&report, "correlated"));
    for (path, expected) in [("rates.0", 5.0), ("rates.1", 0.5), ("generator.0.1", 0.05), ("generator.1.0", 0.1)] {
        assert_near(&report["candidates"][0]["law"], path, expected, 0.15);
    }
    for own in report["candidates"].as_array().unwrap().iter().filter(|own| own["mean"].is_number()) {
        let process = solved(&json!({ "model": { "kind": "process", "law": own["law"] } }));
        assert_near(&process, "metrics.mean", number(own, "mean"), 1e-8);
        if own["name"] == "map" {
            assert_near(&process, "metrics.lag1", number(&report, "summary.lag1"), 1e-3);
        }
        if own["name"] == "three-moment" {
            assert_near(&process, "moments.2", gaps.iter().map(|gap| gap * gap * gap).sum::<f64>() / 30_000.0, 1e-9);
        }
    }
    let as_values = fitted(&gaps, json!({}));
    assert!(
        ["map", "mmpp"].map(Value::from).contains(&as_values["candidates"].as_array().unwrap().last().unwrap()["name"])
    );
}

#[test]
fn it_says_what_no_single_law_will_catch() {
    let (mut time, mut turn) = (0.0, 0.0);
    let by_day = drawn(20_000, |dice| {
        let gap = dice.exponential() * if time % 86_400.0 < 43_200.0 { 30.0 } else { 120.0 };
        time += gap;
        gap
    });
    let growing = drawn(2000, |dice| {
        turn += 1.0;
        dice.exponential() * (1.0 + turn / 1000.0)
    });
    let on_the_clock = json!({ "timestamps": true, "unit": "s", "clock": 0 });
    let calm = fitted(&drawn(20_000, |dice| 50.0 * dice.exponential()), on_the_clock.clone());
    assert_eq!((&calm["warnings"], &calm["summary"]["daily_cycle"]), (&json!([]), &json!(false)));
    for (values, words) in [
        (by_day, "drifts over the day"),
        (growing, "drifts from one part"),
        (drawn(3000, |dice| dice.pick(&[1.0, 3.0, 9.0, 27.0, 81.0]) + 0.1 * dice.uniform()), "No distribution fits"),
        (drawn(3000, |dice| (10.0 * dice.exponential()).ceil()), "rounded"),
        (drawn(3000, |dice| dice.pick(&[0.0, 1.0]) * dice.exponential()), "a batch"),
        (drawn(3000, |dice| dice.pick(&[300.0, 300.0, 300.0, 600.0])), "label intervals"),
        (drawn(3000, |dice| libm::exp(dice.exponential() / 0.8)), "misstate the load"),
    ] {
        assert!(warns(&fitted(&values, on_the_clock.clone()), words), "{words}");
    }
    let constant = fitted(&[0.1; 12], json!({}));
    assert_eq!(
        constant["candidates"],
        json!([{ "name": "deterministic", "law": { "dist": "deterministic", "mean": 0.1 }, "mean": 0.1, "fits": true }])
    );
}

#[test]
fn odd_samples_are_fitted_and_drawn_without_a_hole() {
    let mut dice = Dice(10);
    for _ in 0..150 {
        let pool = [(); 3].map(|()| dice.pick(&[0.0, 1e-30, 1e-9, 1.0, 1.0 + 1e-8, 2.0, 1e9, 1e30]));
        let (spread, count) = (dice.pick(&[0.0, 1e-7, 0.5]), dice.pick(&[10, 11, 100, 600]));
        let mut values: Vec<f64> = (0..count).map(|_| dice.pick(&pool) * (1.0 - spread * dice.uniform())).collect();
        values[0] = values[0].max(pool[0].max(1e-9));
        let about = json!({ "timestamps": true, "unit": "ms", "clock": 5 });
        let mut outcome = studied(json!({ "type": "fit", "shown": "page" }), &about, &values, &[]);
        let drawn = outcome["charts"]["laws"].take().to_string();
        assert!(
            !outcome["report"].to_string().contains("null") && !drawn.contains("[null") && !drawn.contains(",null"),
            "{values:?}"
        );
        assert!(outcome["report"]["candidates"][0]["law"].is_object(), "{values:?}");
    }
}

#[test]
fn a_replay_is_lindleys_recursion_on_the_files_own_pairs() {
    // A long service follows a short gap, which fitted distributions cannot know.
    let gaps = drawn(499, |dice| (8.0 * dice.exponential()).ceil());
    let service: Vec<f64> =
        [3.0].into_iter().chain(gaps.iter().map(|gap| if *gap < 4.0 { 11.0 } else { 2.0 })).collect();
    let cycle = || [gaps.iter().sum::<f64>() / 499.0].into_iter().chain(gaps.iter().copied()).zip(&service);
    let mut left = 0.0_f64;
    let mut wait = |(gap, work): (f64, &f64)| {
        let wait = (left - gap).max(0.0);
        left = wait + work;
        wait
    };
    let waits: Vec<f64> = cycle().chain(cycle()).map(&mut wait).skip(500).collect();
    let task = json!({ "type": "replay", "options": { "servers": 1 } });
    let report = studied(task, &json!({ "timestamps": true, "unit": "s" }), &gaps, &service)["report"].take();
    assert_near(&report, "trace.metrics.mean_wait", waits.iter().sum::<f64>() / 500.0, 1e-4);
    assert_near(&report, "trace.metrics.p_wait", waits.iter().filter(|wait| **wait > 0.0).count() as f64 / 500.0, 1e-4);
    assert_near(&report["fitted"], "metrics.utilization", number(&report, "trace.metrics.utilization"), 1e-4);
    assert!(number(&report, "fitted.metrics.mean_wait") < 0.9 * number(&report, "trace.metrics.mean_wait"));
}

#[test]
fn a_trace_of_services_stays_with_its_arrivals_or_is_refused() {
    let traces = json!({ "arrivals": { "dist": "trace", "gaps": [10, 1, 4] }, "service": { "dist": "trace", "times": [2, 100, 3] } });
    let with_fields = |fields: Value| {
        let mut model = traces.clone();
        model.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        lasting(queue(1.0, model, json!({})), 9600.0)
    };
    // The second always finds the first in service, and takes its long work away with it.
    for fields in [json!({ "capacity": 1 }), json!({ "capacity": 1, "timeout": { "after": 50 } })] {
        assert_near(&simulated(&with_fields(fields)), "metrics.mean_sojourn", 2.5, 1e-3);
    }
    assert_eq!(solved(&with_fields(json!({ "capacity": 1 })))["error"]["code"], "needs-simulation");
    for fields in [
        json!({ "arrivals": exponential(1.0) }),
        json!({ "batch": 2 }),
        json!({ "replicas": 2 }),
        json!({ "capacity": 1, "max_attempts": 2 }),
    ] {
        let refusal = simulated(&with_fields(fields));
        assert!(refusal["error"]["path"].as_str().is_some_and(|path| path.starts_with("model.service")), "{refusal}");
    }
}

#[test]
fn a_fit_goes_into_the_model_in_the_datas_unit() {
    let law = json!({ "dist": "hyperexponential", "probs": [0.5, 0.5], "rates": [1, 0.25] });
    let put = |unit: Value| {
        edited(
            &example("support-line"),
            json!({ "type": "measured", "path": "model.service.dist", "law": law, "unit": unit }),
        )
    };
    assert_near(&solved(&put("min".into()).unwrap()), "metrics.offered_load", 200.0 * 2.5 / 60.0, 1e-12);
    assert!(put(Value::Null).unwrap_err().to_string().contains("unit"));
}

/// SciPy fitted the same values with a free location.
#[test]
fn shifted_fits_are_scipys() {
    let value = |i: f64| 5.0 + 2.0 * libm::pow(-libm::log(i * i * 0.618_033_988_749_894_9 % 1.0), 0.6);
    let report = fitted(&(1..=400).map(f64::from).map(value).collect::<Vec<_>>(), json!({}));
    assert_eq!(report["candidates"][0]["name"], "shifted weibull");
    for (name, figures) in
        [("shifted weibull", [5.010818, -556.900344, 6.780160]), ("shifted gamma", [4.867614, -560.015993, 6.780482])]
    {
        for (path, figure) in ["law.shift", "log_likelihood", "mean"].into_iter().zip(figures) {
            assert_near(candidate(&report, name), path, figure, 1e-5);
        }
    }
    let plain = fitted(&drawn(2000, |dice| dice.exponential() + dice.exponential() + dice.exponential()), json!({}));
    assert!(plain["candidates"][0]["law"]["shift"].is_null());
}

/// SciPy maximized the likelihood of the same counts.
#[test]
fn a_histogram_is_fitted_by_its_counts_and_has_no_order() {
    let histogram = json!({ "edges": [0, 5, 10, 25, 50, 100, 250], "counts": [310, 1450, 4120, 2630, 1180, 310] });
    let report = fitted(&[], json!({ "histogram": histogram }));
    for (name, [likelihood, mean]) in
        [("lognormal", [-14_665.877_581, 29.409_391]), ("gamma", [-15_029.687_023, 29.035_044])]
    {
        assert_near(candidate(&report, name), "log_likelihood", likelihood, 1e-8);
        assert_near(candidate(&report, name), "mean", mean, 1e-4);
    }
    let [mean, half_width] = ["summary.mean", "summary.mean_half_width"].map(|path| number(&report, path));
    // The means of the lower edges, and of the upper ones.
    assert!(mean - half_width < 20.42 && mean + half_width > 44.605);
    assert_eq!(
        json!([report["summary"]["count"], report["summary"]["lag1"], report["summary"]["drifts"]]),
        json!([10_000, null, null])
    );
}

#[test]
fn a_replay_of_office_hours_is_sized_for_them() {
    // Five days of eight hours, with 12 erlangs while the office is open.
    let mut gaps = drawn(5 * 1920, |dice| 15.0 * dice.exponential());
    let sized = |gaps: &[f64]| {
        let about = json!({ "unit": "s", "timestamps": true });
        let service = drawn(gaps.len() + 1, |dice| 180.0 * dice.exponential());
        number(&studied(json!({ "type": "scenario" }), &about, gaps, &service), "scenario.model.servers")
    };
    assert!((15.0..=16.0).contains(&sized(&gaps)));
    (1..5).for_each(|day| gaps[1920 * day] += 16.0 * 3600.0);
    assert!((15.0..=17.0).contains(&sized(&gaps)));
}
