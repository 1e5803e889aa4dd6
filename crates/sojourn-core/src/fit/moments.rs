//! Distributions that match the sample's moments, or its tail.

use libm::{exp, lgamma, log, log1p};
use serde_json::json;
use sojourn_math::distribution::general_parts;
use sojourn_math::numeric::square;

use super::mixtures::{self, Branch, log_density};
use super::{Points, Proposal, Summary};

pub(super) fn proposals(summary: &Summary, points: &Points, three: Option<[Branch; 2]>) -> Vec<Proposal> {
    let scale = summary.mean / points.mean;
    let parts = general_parts(summary.cv).map(|[weight, order, mean]| Branch { weight, order, mean: mean * scale });
    let two = json!({ "dist": "general", "cv": summary.cv, "mean": summary.mean });
    let three = three.map(|branches| mixtures::proposal("three-moment", 3, &branches, points.mean));
    let tail = if summary.cv > 1.0 { best_for_the_tail(points) } else { None };
    [Some(Proposal::new("two-moment", 2, two, log_density(&parts))), beta(summary, points), three, tail]
        .into_iter()
        .flatten()
        .collect()
}

/// On the range of the values, widened so that none lies at an end.
fn beta(summary: &Summary, points: &Points) -> Option<Proposal> {
    let margin = (summary.ends[1] - summary.ends[0]) / points.count;
    let (least, most) = ((summary.ends[0] - margin).max(0.0), summary.ends[1] + margin);
    let (centre, spread) =
        ((summary.mean - least) / (most - least), square(summary.cv * summary.mean / (most - least)));
    let sum = Some(centre * (1.0 - centre) / spread - 1.0).filter(|sum| *sum > 0.0)?;
    let (alpha, beta, from, width) =
        (centre * sum, (1.0 - centre) * sum, least / points.mean, (most - least) / points.mean);
    let front = lgamma(sum) - lgamma(alpha) - lgamma(beta) - log(width);
    let density =
        move |x: f64, _| front + (alpha - 1.0) * log((x - from) / width) + (beta - 1.0) * log1p((from - x) / width);
    let distribution = json!({ "dist": "beta", "alpha": alpha, "beta": beta, "min": least, "max": most });
    Some(Proposal::new("beta", 4, distribution, Box::new(density)))
}

/// Two Erlang distributions of the least common order that match three moments (Johnson and Taaffe).
///
/// With uⱼ the jth moment over k(k + 1)…(k + j − 1), the means of their phases are a distribution of two values with moments uⱼ.
pub(super) fn three_moments(values: &[f64], mean: f64) -> Option<[Branch; 2]> {
    let sums = values
        .iter()
        .map(|value| value / mean)
        .fold([0.0; 3], |sums, x| [sums[0] + x, sums[1] + x * x, sums[2] + x * x * x]);
    let [first, second, third] = sums.map(|sum| sum / values.len() as f64);
    (1..=200).map(f64::from).find_map(|k| {
        let [u1, u2, u3] = [first / k, second / (k * (k + 1.0)), third / (k * (k + 1.0) * (k + 2.0))];
        let (a, b, c) = (u2 - u1 * u1, u3 - u1 * u2, u1 * u3 - u2 * u2);
        let long = (b + (b * b - 4.0 * a * c).sqrt()) / (2.0 * a);
        let short = c / (a * long);
        let rare = (u1 - short) / (long - short);
        (a > 0.0 && c > 0.0 && rare > 0.0 && rare < 1.0).then(|| {
            [(1.0 - rare, short), (rare, long)].map(|(weight, phase)| Branch { weight, order: k, mean: k * phase })
        })
    })
}

/// Feldmann and Whitt's recursion. Each phase matches what the earlier ones leave of the tail at `far` and twice that,
/// and `far` then shrinks by `ratio`. The last takes the weight that is left.
fn feldmann_whitt(tail: &dyn Fn(f64) -> f64, mut far: f64, ratio: f64, phases: usize) -> Option<Vec<Branch>> {
    let mut branches: Vec<Branch> = Vec::new();
    for phase in 1..=phases {
        let left = |t: f64| tail(t) - exceeds(&branches, t);
        let rest = 1.0 - exceeds(&branches, 0.0);
        let rate = log(if phase < phases { left(far) / left(2.0 * far) } else { rest / left(far) }) / far;
        let weight = if phase < phases { left(far) * exp(rate * far) } else { rest };
        (weight > 0.0 && rate > 0.0 && rate.is_finite())
            .then(|| branches.push(Branch { weight, order: 1.0, mean: rate.recip() }))?;
        far /= ratio;
    }
    Some(branches)
}

fn exceeds(branches: &[Branch], t: f64) -> f64 {
    branches.iter().map(|branch| branch.weight * exp(-t / branch.mean)).sum()
}

fn best_for_the_tail(points: &Points) -> Option<Proposal> {
    let distance = |branches: &[Branch]| {
        points.all.iter().step_by(points.all.len() / 10_000 + 1).fold(0.0, |most: f64, point| {
            let below = (1.0 - exceeds(branches, point.ratio)) * points.count - point.below;
            most.max(below).max(point.weight - below)
        })
    };
    let mut best = (f64::INFINITY, Vec::new());
    for (level, ratio) in [(0.99, 4.0), (0.99, 8.0), (0.999, 4.0), (0.999, 8.0)] {
        let far = points.quantile(level) / points.mean;
        for branches in
            (3..=6).filter_map(|phases| feldmann_whitt(&|t| points.exceeds(t * points.mean), far, ratio, phases))
        {
            best = Some((distance(&branches), branches)).filter(|own| own.0 < best.0).unwrap_or(best);
        }
    }
    best.0.is_finite().then(|| mixtures::proposal("feldmann-whitt", 2 * best.1.len() - 1, &best.1, points.mean))
}

/// Worked out with SciPy on the exact tail.
#[test]
fn the_recursion_follows_a_power_tail_for_three_phases_only() {
    let fitted = |phases| feldmann_whitt(&|t| square(1.0 + t).recip(), 6.0, 8.0, phases);
    for (branch, [weight, rate]) in fitted(3).unwrap().iter().zip([[0.07039, 0.2063], [0.6542, 1.199], [0.2754, 4.406]])
    {
        assert!((branch.weight / weight - 1.0).abs() < 3e-4 && (branch.mean * rate - 1.0).abs() < 5e-4, "{branch:?}");
    }
    assert!(fitted(4).is_none());
}
