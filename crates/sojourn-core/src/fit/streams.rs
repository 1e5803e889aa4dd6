//! Streams of two phases, for gaps that remember each other.

use libm::{exp, log};
use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::simplex::Simplex;
use sojourn_math::numeric::square;

use super::mixtures::{self, Branch};
use super::points::IN_FULL;
use super::{FittedProcess, Points, Proposal, Summary};

/// A 2 × 2 matrix.
type Square = [[f64; 2]; 2];

/// The rates of the changes that bring nobody, and of those that bring one. The mean gap of the data is the unit of time.
struct Map {
    quiet: Square,
    arriving: Square,
}

impl Map {
    /// Arrival rates, and then the rates of leaving each phase.
    fn modulated([first, second, leaves, returns]: [f64; 4]) -> Self {
        Self {
            quiet: [[-first - leaves, leaves], [returns, -second - returns]],
            arriving: [[first, 0.0], [0.0, second]],
        }
    }

    /// The phase just after an arrival, and the arrival rate.
    fn after_arrival(&self) -> ([f64; 2], f64) {
        let shares = [self.quiet[1][0] + self.arriving[1][0], self.quiet[0][1] + self.arriving[0][1]];
        let flows = times(shares, &self.arriving);
        let sum = flows[0] + flows[1];
        (flows.map(|flow| flow / sum), sum / (shares[0] + shares[1]))
    }

    /// The two rates at which a gap's tail falls, the slower first.
    fn decays(&self) -> [f64; 2] {
        let [[a, b], [c, d]] = self.quiet;
        let fast = (-a - d + (square(a - d) + 4.0 * b * c).sqrt()) / 2.0;
        [(a * d - b * c) / fast, fast]
    }

    /// ln a·Πe^(D₀x)D₁·1. With decays s and f, e^(D₀x) = e^(−sx)(I + (D₀ + sI)(1 − e^(−(f − s)x))/(f − s)).
    fn log_likelihood(&self, gaps: &[f64]) -> f64 {
        let ([slow, fast], [[a, b], [c, d]]) = (self.decays(), self.quiet);
        let (apart, mut phase) = ((fast - slow).max(1e-9 * fast), self.after_arrival().0);
        let bend = [[(a + slow) / apart, b / apart], [c / apart, (d + slow) / apart]];
        let mut sum = -slow * gaps.iter().sum::<f64>();
        for gap in gaps {
            let (bent, share) = (times(phase, &bend), 1.0 - exp(-apart * gap));
            phase = times([phase[0] + share * bent[0], phase[1] + share * bent[1]], &self.arriving);
            let total = phase[0] + phase[1];
            if !(1e-100..1e100).contains(&total) {
                (sum, phase) = (sum + log(total), phase.map(|share| share / total));
            }
        }
        sum + log(phase[0] + phase[1])
    }

    /// `distribution` is the stream as a scenario holds it. One gap of it is hyperexponential.
    fn proposal(&self, name: &'static str, distribution: Value, gaps: &[f64], mean: f64) -> Proposal {
        let ([long, short], rate) = (self.decays().map(f64::recip), self.after_arrival().1);
        let rare = ((rate.recip() - short) / (long - short)).clamp(1e-15, 1.0 - 1e-15);
        let branches = [(1.0 - rare, short), (rare, long)].map(|(weight, mean)| Branch { weight, order: 1.0, mean });
        let determinant = |[[a, b], [c, d]]: Square| a * d - b * c;
        let decay = determinant(self.arriving) / determinant(self.quiet);
        let stream =
            FittedProcess { gap: mixtures::written(&branches, mean), log_likelihood: self.log_likelihood(gaps), decay };
        Proposal { stream: Some(stream), ..Proposal::new(name, 4, distribution, mixtures::log_density(&branches)) }
    }
}

#[inline(always)]
fn times([x, y]: [f64; 2], [[a, b], [c, d]]: &Square) -> [f64; 2] {
    [x * a + y * c, x * b + y * d]
}

pub(super) async fn proposals(
    values: &[f64],
    points: &Points,
    summary: &Summary,
    three: Option<[Branch; 2]>,
    meter: &Meter,
) -> Result<Vec<Proposal>> {
    let gaps: Vec<f64> =
        values.iter().map(|&value| if value > 0.0 { value } else { points.zero } / points.mean).collect();
    let written = |rates: Square| json!(rates.map(|row| row.map(|rate| rate / points.mean)));
    let mut proposals = Vec::new();
    // The phase stays with the probability γ, and is else drawn afresh. That keeps three moments and matches the first lag.
    let stays = 2.0 * summary.lag1[0] / (1.0 - square(summary.cv).recip());
    if let Some(branches) = three.filter(|three| three[0].order == 1.0 && stays > 0.0 && stays < 1.0) {
        let entry = |from: usize, to: usize| {
            (f64::from(from == to) * stays + (1.0 - stays) * branches[to].weight) / branches[from].mean
        };
        let quiet = [[-branches[0].mean.recip(), 0.0], [0.0, -branches[1].mean.recip()]];
        let map = Map { quiet, arriving: [0, 1].map(|from| [0, 1].map(|to| entry(from, to))) };
        let distribution = json!({ "dist": "map", "d0": written(map.quiet), "d1": written(map.arriving) });
        proposals.push(map.proposal("map", distribution, &gaps, points.mean));
    }
    let rates @ [first, second, leaves, returns] = likeliest_rates(&gaps, meter).await?;
    let generator = written([[-leaves, leaves], [returns, -returns]]);
    let distribution =
        json!({ "dist": "mmpp", "rates": [first / points.mean, second / points.mean], "generator": generator });
    meter.spend(20 * gaps.len()).await?;
    proposals.push(Map::modulated(rates).proposal("mmpp", distribution, &gaps, points.mean));
    Ok(proposals)
}

/// Of a modulated Poisson stream. A long sample is stood for by twenty stretches spread over it.
async fn likeliest_rates(gaps: &[f64], meter: &Meter) -> Result<[f64; 4]> {
    const MOST_TRIES: usize = 600;
    let stretches: Vec<&[f64]> = match gaps.len() > IN_FULL {
        true => gaps.chunks_exact(gaps.len() / 20).map(|stretch| &stretch[..IN_FULL / 20]).collect(),
        false => vec![gaps],
    };
    let rates = |logs: [f64; 4]| logs.map(|log| exp(log.clamp(-25.0, 25.0)));
    let cost = |logs| {
        let map = Map::modulated(rates(logs));
        Some(-stretches.iter().map(|gaps| map.log_likelihood(gaps)).sum::<f64>())
            .filter(|cost| cost.is_finite())
            .unwrap_or(f64::MAX)
    };
    let mut best = ([0.0; 4], f64::INFINITY);
    for (turn, switching) in [0.01, 0.1, 1.0].into_iter().enumerate() {
        let mut simplex = Simplex::new([3.0, 1.0 / 3.0, switching, switching].map(log), 1.0, &cost);
        for _ in 0..MOST_TRIES {
            meter.spend(12 * gaps.len().min(IN_FULL)).await?;
            if simplex.improve(&cost) < 1e-4 {
                break;
            }
        }
        best = Some(simplex.best()).filter(|own| own.1 < best.1).unwrap_or(best);
        meter.reach((turn + 1) as f64 / 3.0);
    }
    Ok(rates(best.0))
}
