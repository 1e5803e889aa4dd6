//! How far off each approximation is over a range of settings. `docs/reference/accuracy.md` holds what this prints.

use serde_json::{Value, json};

use crate::support::*;

/// Prints the median and the ends of some relative errors, which must stay within what the docs state.
fn state(name: &str, mut errors: Vec<f64>, [least, most]: [f64; 2]) {
    errors.sort_by(f64::total_cmp);
    let (low, high, mut sizes) =
        (errors[0], errors[errors.len() - 1], errors.iter().map(|error| error.abs()).collect::<Vec<_>>());
    sizes.sort_by(f64::total_cmp);
    println!(
        "{name}: {} settings, typically {:.1}%, from {:+.1}% to {:+.1}%",
        errors.len(),
        100.0 * sizes[sizes.len() / 2],
        100.0 * low,
        100.0 * high
    );
    assert!(least <= low && high <= most, "{name}");
}

fn error(rough: &Value, truth: &Value, path: &str) -> f64 {
    assert_eq!(rough["method"]["accuracy"], "approximate", "{rough}");
    number(rough, path) / number(truth, path) - 1.0
}

/// Each way to take one value from each list.
fn grid<const N: usize>(lists: [&[f64]; N]) -> Vec<[f64; N]> {
    let count: usize = lists.iter().map(|list| list.len()).product();
    let setting = |mut rest: usize| {
        lists.map(|list| {
            let value = list[rest % list.len()];
            rest /= list.len();
            value
        })
    };
    (0..count).map(setting).collect()
}

#[test]
#[ignore = "slow"]
fn the_approximations_for_networks_are_as_good_as_stated() {
    let gamma = |cv: f64, mean: f64| json!({ "dist": "gamma", "shape": (cv * cv).recip(), "mean": mean });
    let decomposed = |[load, arrivals, service, back]: [f64; 4]| {
        let stations = [1.0, 2.0, 1.0]
            .map(|servers| json!({ "servers": servers, "service": gamma(service, servers * load * (1.0 - back)) }));
        let scenario = network(
            &stations,
            json!({ "arrivals": gamma(arrivals, 1.0), "routing": [[0, 1, 0], [0, 0, 1], [back, 0, 0]] }),
        );
        error(&solved(&scenario), &simulated(&scenario), "metrics.mean_sojourn")
    };
    state(
        "QNA",
        grid([&[0.5, 0.7, 0.85], &[0.5, 1.0, 2.0], &[0.5, 2.0], &[0.0, 0.3]]).into_iter().map(decomposed).collect(),
        [-0.23, 0.16],
    );
    // Equal flows act as one, which is solved exactly at any size.
    let shortcut = |[servers, think]: [f64; 2]| {
        let stations = [
            json!({ "servers": servers, "service": exponential(servers) }),
            json!({ "service": exponential(0.8) }),
            json!({ "service": exponential(0.5) }),
        ];
        let flow = |population: u32| json!({ "population": population, "arrivals": exponential(think) });
        error(
            &solved(&network(&stations, json!({ "classes": vec![flow(40); 4] }))),
            &solved(&network(&stations, flow(160))),
            "metrics.mean_sojourn",
        )
    };
    state(
        "Bard–Schweitzer",
        grid([&[1.0, 4.0, 16.0], &[20.0, 80.0, 120.0, 160.0, 240.0, 640.0]]).into_iter().map(shortcut).collect(),
        [-0.001, 0.17],
    );
}

#[test]
#[ignore = "slow"]
fn the_approximations_for_trunk_groups_are_as_good_as_stated() {
    let forced = |model: Value, method: &str, path: &str| {
        let exact = solved(&json!({ "model": model }));
        assert_eq!(exact["method"]["accuracy"], "exact");
        error(&solved(&json!({ "model": with(model, "method", method.into()) })), &exact, path)
    };
    let overflow = |method| {
        let model = |[load, own, trunks]: [f64; 3]| {
            let classes = json!([{ "offered_load": load, "primary": (own * load).round() }, { "offered_load": load / 2.0, "primary": load / 2.0 }, { "offered_load": 2 }]);
            json!({ "kind": "loss", "servers": (trunks * (2.0 + load / 2.0)).round(), "classes": classes })
        };
        grid([&[4.0, 10.0, 20.0], &[0.7, 1.0], &[1.0, 1.5, 2.0]])
            .into_iter()
            .map(|setting| forced(model(setting), method, "metrics.p_loss"))
            .collect()
    };
    state("Wilkinson", overflow("equivalent-random"), [-0.59, 0.03]);
    state("Hayward", overflow("hayward"), [-0.55, 0.01]);
    let reserved = |[trunks, load, holding]: [f64; 3]| {
        let classes = json!([{ "offered_load": load * trunks / 2.0, "reserve": 3 }, { "offered_load": load * trunks / 8.0, "width": 4, "service": exponential(holding) }]);
        forced(json!({ "kind": "loss", "servers": trunks, "classes": classes }), "roberts", "metrics.p_loss")
    };
    state(
        "Roberts",
        grid([&[16.0, 48.0, 120.0], &[0.6, 0.9, 1.2], &[0.2, 1.0, 5.0]]).into_iter().map(reserved).collect(),
        [-0.2, 0.36],
    );
    let linked = |[trunks, load, through]: [f64; 3]| {
        let flow = |share: f64, route: &[&str]| json!({ "offered_load": share * load * trunks, "route": route });
        let classes = [flow(1.0 - through, &["a"]), flow(1.0 - through, &["b"]), flow(through, &["a", "b"])];
        let stations = ["a", "b"].map(|name| json!({ "name": name, "servers": trunks }));
        forced(json!({ "kind": "loss", "stations": stations, "classes": classes }), "fixed-point", "metrics.p_loss")
    };
    state(
        "Fixed point",
        grid([&[5.0, 20.0, 60.0], &[0.7, 1.0, 1.3], &[0.2, 0.5, 0.8]]).into_iter().map(linked).collect(),
        [-0.001, 0.21],
    );
    let repeated = |pause: f64| {
        let one = |[trunks, load, retry]: [f64; 3]| {
            let model = json!({ "kind": "loss", "servers": trunks, "offered_load": load * trunks, "retry": retry });
            let exact = solved(&json!({ "model": with(model.clone(), "retry_delay", exponential(pause)) }));
            assert_eq!(exact["method"]["accuracy"], "exact");
            error(&solved(&json!({ "model": model })), &exact, "metrics.p_loss")
        };
        grid([&[5.0, 20.0], &[0.6, 0.8, 1.0], &[0.3, 0.8]]).into_iter().map(one).collect()
    };
    state("Extended Erlang B, pause h/5", repeated(0.2), [-0.48, -0.05]);
    state("Extended Erlang B, pause 10h", repeated(10.0), [-0.041, 0.0]);
    // A Pascal flow stands in for a real overflow with the same mean and peakedness.
    let peaked = |[load, own, trunks]: [f64; 3]| {
        let first = solved(&json!({ "model": { "kind": "loss", "servers": own * load, "offered_load": load } }));
        let [mean, peakedness] =
            ["load", "peakedness"].map(|name| number(&first, &format!("stations.0.metrics.overflow_{name}")));
        let group = |flow: Value| json!({ "model": { "kind": "loss", "servers": trunks, "classes": [with(flow, "width", 2.into()), { "offered_load": trunks / 3.0 }] } });
        let exact = solved(&group(json!({ "offered_load": load, "primary": own * load })));
        let rough = solved(&group(json!({ "offered_load": mean, "peakedness": peakedness })));
        error(&rough, &exact, "classes.0.metrics.p_loss").mul_add(mean / load, mean / load) - 1.0
    };
    state(
        "Pascal",
        grid([&[5.0, 10.0], &[0.6, 1.0], &[12.0, 24.0, 36.0]]).into_iter().map(peaked).collect(),
        [0.03, 2.2],
    );
}

#[test]
#[ignore = "slow"]
fn the_approximations_for_channels_are_as_good_as_stated() {
    let against_a_run = |model: Value, length: f64, path: &str| {
        let scenario = lasting(json!({ "model": with(model, "kind", "access".into()) }), length);
        error(&solved(&scenario), &simulated(&scenario), path)
    };
    let aloha = |[slots, share, backoff]: [f64; 3]| {
        let rate = share * (1.0 + slots) / (2.0 * std::f64::consts::E);
        against_a_run(
            json!({ "protocol": "aloha", "slotted": slots > 0.0, "arrival_rate": rate, "backoff": backoff }),
            2e5,
            "metrics.mean_sojourn",
        )
    };
    state(
        "Aloha",
        grid([&[0.0, 1.0], &[0.2, 0.4, 0.6], &[20.0, 100.0]]).into_iter().map(aloha).collect(),
        [-0.135, 0.0],
    );
    let wifi = |path: &str| {
        let one = |[stations, window, doublings]: [f64; 3]| {
            let model = json!({ "protocol": "dcf", "stations": stations, "window": window, "doublings": doublings, "slot": 0.04, "success_time": 1.4, "collision_time": 1.25 });
            against_a_run(model, 2e6, path)
        };
        grid([&[2.0, 5.0, 20.0, 50.0], &[16.0, 32.0], &[3.0, 6.0]]).into_iter().map(one).collect()
    };
    state("Bianchi, efficiency", wifi("metrics.efficiency"), [-0.006, 0.005]);
    state("Bianchi, collisions", wifi("metrics.p_collision"), [-0.06, 0.013]);
    let speech = |stations: &[f64]| {
        let one = |[stations, permission]: [f64; 2]| {
            let model = json!({ "protocol": "prma", "stations": stations, "slots": 20, "mean_on": 1250, "mean_off": 1687.5, "permission": permission, "max_delay": 40 });
            against_a_run(model, 3e7, "metrics.p_loss")
        };
        grid([stations, &[0.2, 0.3]]).into_iter().map(one).collect()
    };
    state("PRMA, 34 to 42 talkers", speech(&[34.0, 38.0, 42.0]), [-0.1, 0.04]);
    state("PRMA, 15 and 25 talkers", speech(&[15.0, 25.0]), [0.44, 5.8]);
}

#[test]
#[ignore = "slow"]
fn the_mean_field_is_as_good_as_stated() {
    let off = |[replicas, load]: [f64; 2]| {
        let scenario = queue(replicas * load, json!({ "replicas": replicas, "dispatch": "two-choices" }), json!({}));
        let (rough, truth) = (solved(&scenario), simulated(&lasting(scenario, 4e6)));
        let off = error(&rough, &truth, "metrics.mean_sojourn");
        assert!(off > -0.1 || warns(&rough, "too low"), "{replicas} at {load}: {off}");
        off
    };
    state(
        "Mean field",
        grid([&[10.0, 20.0, 100.0], &[0.5, 0.7, 0.9, 0.95]]).into_iter().map(off).collect(),
        [-0.24, 0.005],
    );
}
