//! The distributions of one or two parameters, each at its greatest likelihood. Below, x is a value over the mean and y = ln x.

use libm::{exp, expm1, lgamma, log, log1p};
use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::roots::{Crossing, least_at};
use sojourn_math::numeric::square;

use super::mixtures::{Branch, log_density};
use super::points::{IN_FULL, Point, mean_of};
use super::{Points, Proposal};

pub(super) async fn proposals(points: &Points, meter: &Meter) -> Result<Vec<Proposal>> {
    let (all, mean) = (&points.all[..], points.mean);
    meter.spend(20 * all.len()).await?;
    let bins = (all.len() > IN_FULL).then(|| points.binned(20_000.0));
    let (few, centre) = (bins.as_deref().unwrap_or(all), mean_of(all, &|point| point.log));
    let (least, most) = (all[0], all[all.len() - 1]);
    let shape = gamma_shape(-centre);
    let phases = likeliest_order(centre, &[shape.floor().max(1.0), shape.ceil()]);
    let flat = -log(most.ratio - least.ratio);
    let power = (centre - least.log).recip();
    let mut proposals = vec![
        exponential(all, mean),
        gamma(all, mean),
        shaped("erlang", 2, json!({ "dist": "erlang", "k": phases as u64, "mean": mean }), phases),
        Proposal::new(
            "uniform",
            2,
            json!({ "dist": "uniform", "min": least.value, "max": most.value }),
            Box::new(move |_, _| flat),
        ),
        Proposal::new(
            "pareto",
            2,
            power_distribution("pareto", power, least.value, least.value),
            Box::new(move |_, y| log(power) - y - power * (y - least.log)),
        ),
        lognormal(all, mean),
    ];
    meter.spend(300 * few.len()).await?;
    proposals.push(weibull(few, mean));
    meter.spend(600 * few.len()).await?;
    let is_wide = mean_of(all, &|point| square(point.ratio - 1.0)) * points.count > points.count - 1.0;
    proposals.extend(is_wide.then(|| lomax(few, all, mean)));
    Ok(proposals)
}

fn shaped(name: &'static str, parameters: usize, distribution: Value, shape: f64) -> Proposal {
    Proposal::new(name, parameters, distribution, log_density(&[Branch { weight: 1.0, order: shape, mean: 1.0 }]))
}

pub(super) fn exponential(_: &[Point], mean: f64) -> Proposal {
    shaped("exponential", 1, json!({ "dist": "exponential", "mean": mean }), 1.0)
}

pub(super) fn gamma(points: &[Point], mean: f64) -> Proposal {
    let shape = gamma_shape(-mean_of(points, &|point| point.log));
    shaped("gamma", 2, json!({ "dist": "gamma", "shape": shape, "mean": mean }), shape)
}

/// The k with ln k − ψ(k) = `shortfall`.
fn gamma_shape(shortfall: f64) -> f64 {
    let excess = |k: f64| {
        // ψ(k) = ψ(k + 1) − 1/k carries k up to where the asymptotic series holds.
        let steps = (12.0 - k).ceil().max(0.0);
        let (far, r) = (k + steps, square(k + steps).recip());
        let series =
            0.5 / far + r * (1.0 / 12.0 - r * (1.0 / 120.0 - r * (1.0 / 252.0 - r * (1.0 / 240.0 - r / 132.0))));
        series + log(k / far) + (0..steps as u32).map(|step| (k + f64::from(step)).recip()).sum::<f64>()
    };
    Crossing::new(1.0, 0.5 / shortfall.max(1e-15)).solve(|k| (excess(k) / shortfall.max(1e-15) - 1.0).min(1.0))
}

/// Of these shapes of a gamma distribution with mean 1, the likeliest for values whose logarithms have this mean.
pub(super) fn likeliest_order(mean_log: f64, orders: &[f64]) -> f64 {
    let likelihood = |k: f64| k * log(k) + (k - 1.0) * mean_log - k - lgamma(k);
    let best = |best: (f64, f64), &k: &f64| Some((k, likelihood(k))).filter(|own| own.1 > best.1).unwrap_or(best);
    orders.iter().fold((orders[0], f64::NEG_INFINITY), best).0
}

pub(super) fn lognormal(points: &[Point], mean: f64) -> Proposal {
    let centre = mean_of(points, &|point| point.log);
    let spread = mean_of(points, &|point| square(point.log - centre));
    let distribution =
        json!({ "dist": "lognormal", "cv": expm1(spread).sqrt(), "mean": mean * exp(centre + spread / 2.0) });
    let front = log(std::f64::consts::TAU * spread) / 2.0;
    Proposal::new("lognormal", 2, distribution, Box::new(move |_, y| -square(y - centre) / (2.0 * spread) - y - front))
}

/// The shape k has Σxᵏy/Σxᵏ − 1/k = ȳ. Powers are taken relative to the greatest value, so that none overflows.
pub(super) fn weibull(points: &[Point], mean: f64) -> Proposal {
    let (centre, top) = (mean_of(points, &|point| point.log), points[points.len() - 1].log);
    let sums = |k: f64| {
        points.iter().fold([0.0; 3], |[count, powers, tilted], point| {
            let power = point.weight * exp(k * (point.log - top));
            [count + point.weight, powers + power, tilted + power * (point.log - centre)]
        })
    };
    let shape = Crossing::new(1.0, 1.0).solve(|k| {
        let [_, powers, tilted] = sums(k);
        1.0 - k * tilted / powers
    });
    let [count, powers, _] = sums(shape);
    let log_scale = top + log(powers / count) / shape;
    let distribution =
        json!({ "dist": "weibull", "shape": shape, "mean": mean * exp(log_scale + lgamma(1.0 + shape.recip())) });
    Proposal::new(
        "weibull",
        2,
        distribution,
        Box::new(move |_, y| log(shape) - y + shape * (y - log_scale) - exp(shape * (y - log_scale))),
    )
}

/// At a scale s the best shape is 1/m, where m is the mean of ln(1 + x/s). The likelihood is then −ln(ms) − 1 − m.
fn lomax(few: &[Point], all: &[Point], mean: f64) -> Proposal {
    let reach = |points: &[Point], scale: f64| mean_of(points, &|point| log1p(point.ratio / scale));
    let cost = |log_scale: f64| Some(reach(few, exp(log_scale))).map_or(0.0, |m| log(m) + log_scale + m);
    // The likelihood may have more than one peak, so a coarse look comes first.
    let (from, width) = (few[0].log - 1.0, (9.0 - few[0].log) / 20.0);
    let costs: Vec<f64> = (0..=20).map(|step| cost(from + width * f64::from(step))).collect();
    let near = from + width * sojourn_math::numeric::rising_order(&costs)[0] as f64;
    let scale = exp(least_at(&cost, near - width, near + width, 36));
    let shape = reach(all, scale).recip();
    let distribution = power_distribution("lomax", shape, scale * mean, 0.0);
    Proposal::new("lomax", 2, distribution, Box::new(move |x, _| log(shape / scale) - (shape + 1.0) * log1p(x / scale)))
}

/// With a shape of 1 or less there is no mean to write it by.
fn power_distribution(dist: &str, shape: f64, scale: f64, least: f64) -> Value {
    match shape > 1.0 {
        true => json!({ "dist": dist, "shape": shape, "mean": least + scale / (shape - 1.0) }),
        false => json!({ "dist": "generalized-pareto", "shape": shape, "scale": scale, "min": least }),
    }
}
