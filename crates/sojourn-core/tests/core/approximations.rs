//! How far off each approximation is over a range of settings. `docs/measurements.md` holds what this prints.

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
        [-1.0, 1.0],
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
        [-1.0, 1.0],
    );
}
