//! Distributions and streams of a given mean.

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

pub(crate) fn stream(dice: &mut Dice, mean: f64) -> Value {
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
pub(crate) fn counts() -> [Value; 5] {
    [
        json!(2),
        json!({ "dist": "geometric", "mean": 2 }),
        json!({ "dist": "pmf", "probs": [0, 0.6, 0, 0.2, 0.2] }),
        json!({ "dist": "poisson", "mean": 2 }),
        json!({ "dist": "binomial", "n": 5, "p": 0.4 }),
    ]
}

/// One of them on its own, merged or split.
pub(crate) fn process(dice: &mut Dice) -> Value {
    let model = match dice.below(5) {
        0 | 1 => json!({ "law": law(dice, 1.3, false) }),
        2 => json!({ "law": stream(dice, 0.8) }),
        3 => json!({ "law": dice.pick(&counts()[1..]) }),
        _ => json!({ "merge": [stream(dice, 2.0), stream(dice, 1.1)] }),
    };
    json!({ "model": with(model, "kind", "process".into()) })
}
