//! A fixed time plus a random one, each at the greatest likelihood over the shift. Below, x is a value over the mean.

use libm::{exp, log};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::roots::least_at;

use super::points::{Point, mean_of};
use super::{Points, Proposal, classic};

/// Fits a distribution to points whose ratios have a mean of 1, in a sample with this mean.
type Family = fn(&[Point], f64) -> Proposal;

const FAMILIES: [(&str, Family); 3] = [
    ("shifted gamma", classic::gamma),
    ("shifted lognormal", classic::lognormal),
    ("shifted weibull", classic::weibull),
];

/// The least values one by one, since they decide the shift, and the others in groups.
fn thinned(all: &[Point], groups: usize) -> Vec<Point> {
    let (lowest, rest) = all.split_at(all.len().min(300));
    let merged = |group: &[Point]| Point {
        ratio: mean_of(group, &|point| point.ratio),
        weight: group.iter().map(|point| point.weight).sum(),
        ..group[0]
    };
    let (middle, highest) = rest.split_at(rest.len().saturating_sub(100));
    lowest
        .iter()
        .copied()
        .chain(middle.chunks(middle.len() / groups + 1).map(merged))
        .chain(highest.iter().copied())
        .collect()
}

fn fitted(family: Family, points: &[Point], shift: f64, mean: f64) -> Proposal {
    let rest = move |x: f64| (x - shift) / (1.0 - shift);
    let moved = Vec::from_iter(points.iter().map(|point| Point {
        ratio: rest(point.ratio),
        log: log(rest(point.ratio)),
        ..*point
    }));
    let Proposal { name, mut distribution, parameters, log_density, .. } = family(&moved, mean * (1.0 - shift));
    distribution["mean"] = (distribution["mean"].as_f64().unwrap_or(f64::NAN) + shift * mean).into();
    distribution["shift"] = (shift * mean).into();
    let front = log(1.0 - shift);
    Proposal::new(name, parameters + 1, distribution, Box::new(move |x, _| log_density(rest(x), log(rest(x))) - front))
}

/// Only those whose shift gains more likelihood than Schwarz's criterion asks of a parameter.
pub(super) async fn proposals(points: &Points, meter: &Meter) -> Result<Vec<Proposal>> {
    let (few, least) = (thinned(&points.all, 200), points.all[0]);
    // Some likelihoods grow without bound as the shift nears the least value. So it stays as far below that as an
    // exponential's does on average, and with rounded values half a step.
    let rounding = if least.weight > 1.0 { (points.all[1].ratio - least.ratio) / 2.0 } else { 0.0 };
    let nearest = rounding.max((1.0 - least.ratio) / (points.count - 1.0));
    if least.ratio - nearest < 0.02 {
        return Ok(Vec::new());
    }
    let cost = |family, shift: f64| {
        let density = fitted(family, &few, shift, points.mean).log_density;
        -points.count * mean_of(&few, &|point| density(point.ratio, 0.0))
    };
    let mut shifts = vec![("shifted exponential", classic::exponential as Family, least.ratio - nearest)];
    for (name, family) in FAMILIES {
        meter.spend(4000 * few.len()).await?;
        let below = least_at(&|below| cost(family, least.ratio - exp(below)), log(nearest), log(least.ratio), 24);
        shifts.push((name, family, least.ratio - exp(below)));
    }
    let many = thinned(&points.all, 4000);
    shifts.retain(|&(_, family, shift)| cost(family, 0.0) - cost(family, shift) > 1.0 + log(points.count) / 2.0);
    Ok(shifts
        .into_iter()
        .map(|(name, family, shift)| Proposal { name, ..fitted(family, &many, shift, points.mean) })
        .collect())
}
