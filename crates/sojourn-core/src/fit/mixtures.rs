//! Mixtures of exponential or Erlang branches, by expectation and maximization.

use libm::{exp, lgamma, log};
use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;

use super::classic::likeliest_order;
use super::points::{IN_FULL, Point};
use super::{LogDensity, Points, Proposal};

const MOST_ROUNDS: usize = 2000;
/// Rounds on the values themselves, after those on bins have come as near as they can.
const LAST_ROUNDS: usize = 25;

/// A gamma distribution within a mixture. Its mean is over the sample's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub weight: f64,
    pub order: f64,
    pub mean: f64,
}

/// For each branch, the logarithm of its weighted density is a + by − cx.
fn coefficients(branches: &[Branch]) -> Vec<[f64; 3]> {
    let of = |&Branch { weight, order, mean }: &Branch| {
        [log(weight) + order * log(order / mean) - lgamma(order), order - 1.0, order / mean]
    };
    branches.iter().map(of).collect()
}

/// Gives the logarithm of the density, and leaves each branch's share of it.
fn split(coefficients: &[[f64; 3]], x: f64, y: f64, shares: &mut [f64; 6]) -> f64 {
    let (mut greatest, mut sum) = (f64::NEG_INFINITY, 0.0);
    for (share, [a, b, c]) in shares.iter_mut().zip(coefficients) {
        *share = a + b * y - c * x;
        greatest = if *share > greatest { *share } else { greatest };
    }
    for share in &mut shares[..coefficients.len()] {
        *share = if *share == greatest { 1.0 } else { exp(*share - greatest) };
        sum += *share;
    }
    let scale = sum.recip();
    shares.iter_mut().for_each(|share| *share *= scale);
    greatest + log(sum)
}

pub(super) fn log_density(branches: &[Branch]) -> LogDensity {
    let coefficients = coefficients(branches);
    Box::new(move |x, y| split(&coefficients, x, y, &mut [0.0; 6]))
}

/// As a scenario holds it.
pub(super) fn written(branches: &[Branch], mean: f64) -> Value {
    let list = |entry: &dyn Fn(&Branch) -> Value| branches.iter().map(entry).collect::<Value>();
    let probs = list(&|branch| branch.weight.into());
    if branches.iter().all(|branch| branch.order == 1.0) {
        return json!({ "dist": "hyperexponential", "probs": probs, "rates": list(&|branch| (branch.mean * mean).recip().into()) });
    }
    let part = |branch: &Branch| json!({ "dist": "erlang", "k": branch.order as u64, "mean": branch.mean * mean });
    json!({ "dist": "mixture", "probs": probs, "parts": list(&part) })
}

pub(super) fn proposal(name: &'static str, parameters: usize, branches: &[Branch], mean: f64) -> Proposal {
    Proposal::new(name, parameters, written(branches, mean), log_density(branches))
}

/// The likeliest branches, from each one's sums of 1, x and y over its share of the values.
fn maximized(sums: &[[f64; 3]], orders: &[f64]) -> Vec<Branch> {
    let total: f64 = sums.iter().map(|sums| sums[0]).sum();
    let branch = |&[count, x, y]: &[f64; 3]| Branch {
        weight: count / total,
        order: likeliest_order(y / count - log(x / count), orders),
        mean: x / count,
    };
    sums.iter().filter(|sums| sums[0] > 1e-12).map(branch).collect()
}

/// Improves the branches until a round gains next to nothing, and gives their log-likelihood.
async fn climb(
    branches: &mut Vec<Branch>,
    points: &[Point],
    orders: &[f64],
    rounds: usize,
    meter: &Meter,
) -> Result<f64> {
    let (count, mut before) = (points[points.len() - 1].below + points[points.len() - 1].weight, f64::NEG_INFINITY);
    for _ in 0..rounds {
        meter.spend(8 * branches.len() * (points.len() + 4 * orders.len())).await?;
        let (coefficients, mut shares) = (coefficients(branches), [0.0; 6]);
        let (mut sums, mut likelihood) = (vec![[0.0; 3]; branches.len()], 0.0);
        for &Point { ratio, log, weight, .. } in points {
            likelihood += weight * split(&coefficients, ratio, log, &mut shares);
            for (sums, share) in sums.iter_mut().zip(&shares) {
                let own = share * weight;
                *sums = [sums[0] + own, sums[1] + own * ratio, sums[2] + own * log];
            }
        }
        *branches = maximized(&sums, orders);
        if likelihood - std::mem::replace(&mut before, likelihood) < 1e-9 * count {
            break;
        }
    }
    Ok(before)
}

/// Each branch begins as one slice of the sorted values. `cuts` are the shares at which the slices end.
fn sliced(points: &[Point], count: f64, cuts: &[f64], orders: &[f64]) -> Vec<Branch> {
    let slice = |(&from, &to): (&f64, &f64)| {
        points.iter().fold([0.0; 3], |sums, point| {
            let own = ((point.below + point.weight).min(to * count) - point.below.max(from * count)).max(0.0);
            [sums[0] + own, sums[1] + own * point.ratio, sums[2] + own * point.log]
        })
    };
    maximized(&[0.0].iter().chain(cuts).zip(cuts.iter().chain(&[1.0])).map(slice).collect::<Vec<_>>(), orders)
}

pub(super) async fn proposals(points: &Points, meter: &Meter) -> Result<Vec<Proposal>> {
    let (bins, mut proposals) = (points.binned(600.0), Vec::new());
    let finer = (points.all.len() > IN_FULL).then(|| points.binned(20_000.0));
    let models = [("hyperexponential-2", 2, 1), ("hyperexponential-4", 4, 1), ("hyper-erlang-3", 3, 20)];
    for (place, (name, size, highest)) in models.into_iter().enumerate() {
        let orders: Vec<f64> = (1..=highest).map(f64::from).collect();
        let even: Vec<f64> = (1..size).map(|cut| f64::from(cut) / f64::from(size)).collect();
        let in_the_tail = [0.9, 0.99, 0.999][..even.len()].to_vec();
        // An order seldom changes once it is chosen, so Erlang branches also start as exponential ones.
        let firsts = if highest > 1 { &[&orders[..], &orders[..1]][..] } else { &[&orders[..]] };
        let mut best = (f64::NEG_INFINITY, Vec::new());
        for cuts in [even, in_the_tail] {
            for first in firsts {
                let mut branches = sliced(&bins, points.count, &cuts, first);
                let likelihood = climb(&mut branches, &bins, &orders, MOST_ROUNDS, meter).await?;
                best = if likelihood > best.0 { (likelihood, branches) } else { best };
            }
        }
        if !best.1.is_empty() {
            climb(&mut best.1, finer.as_deref().unwrap_or(&points.all), &orders, LAST_ROUNDS, meter).await?;
            proposals.push(proposal(name, size as usize * if highest > 1 { 3 } else { 2 } - 1, &best.1, points.mean));
        }
        meter.reach((place + 1) as f64 / 3.0);
    }
    Ok(proposals)
}
