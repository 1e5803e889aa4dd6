//! Closed flows at stations with several servers, or with speeds that follow the queue.
//!
//! G(n) sums the product form over all ways to place the population vector n. Adding a station to G goes level by
//! level, h_j(n) = Σ D·h_{j−1}(n − e)/s(j), and from the level at which its speed s stops changing, all further levels
//! obey one recursion. Nothing is subtracted, where the textbook's multi-server MVA loses every digit. G without
//! each station comes from halving the set of stations, and never from deconvolving.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::wide::Wide;
use sojourn_model::kinds::Request;
use sojourn_model::limits;

use super::mean_values::{Centre, Closed, MeanValues};

/// A product-form weight for each population vector.
type Weights = Vec<Wide>;

/// Numbers the population vectors of the closed classes.
struct Vectors<'a> {
    closed: &'a Closed,
    strides: Vec<usize>,
    /// For each vector, a bit for each flow of which it holds any.
    holds: Vec<u32>,
}

impl Centre {
    fn speed(&self, present: usize) -> f64 {
        (present as f64).min(self.servers) * self.factors[present.min(self.factors.len() - 1)]
    }

    /// The number present from which the speed no longer changes.
    fn top(&self, closed: &Closed) -> usize {
        (self.servers as usize).max(self.factors.len() - 1).min(closed.populations.iter().sum())
    }
}

impl<'a> Vectors<'a> {
    fn of(closed: &'a Closed) -> Self {
        let strides = closed.strides();
        let bit = |vector: usize, flow: usize| {
            u32::from(!(vector / strides[flow]).is_multiple_of(closed.populations[flow] + 1)) << flow
        };
        let holds = (0..closed.vectors() as usize)
            .map(|vector| (0..strides.len()).map(|flow| bit(vector, flow)).sum())
            .collect();
        Self { closed, strides, holds }
    }

    /// Σ D·w(n − e) over the flows, divided by `speed`.
    fn raised(&self, weights: &[Wide], vector: usize, demands: &[f64], speed: f64) -> Wide {
        let mut sum = Wide::ZERO;
        for (flow, &demand) in demands.iter().enumerate() {
            if self.holds[vector] >> flow & 1 == 1 {
                sum = sum.plus(weights[vector - self.strides[flow]].times(demand / speed));
            }
        }
        sum
    }

    /// The weights with nobody at any centre: Π Zⁿ/n!.
    fn thinking(&self) -> Weights {
        let mut weights = vec![Wide::ONE];
        for vector in 1..self.holds.len() {
            let flow = self.holds[vector].trailing_zeros() as usize;
            let count = vector / self.strides[flow] % (self.closed.populations[flow] + 1);
            weights.push(weights[vector - self.strides[flow]].times(self.closed.delays[flow] / count as f64));
        }
        weights
    }

    /// Shows `visit` each level below the top. Gives the sum of those from the top on, and that sum with each
    /// level counted as often as it lies above the top.
    async fn levels(
        &self,
        centre: &Centre,
        mut level: Weights,
        visit: &mut dyn FnMut(usize, &[Wide]),
        meter: &Meter,
    ) -> Result<[Weights; 2]> {
        let (top, cost, demands) = (centre.top(self.closed), level.len() * self.strides.len(), &centre.demands[..]);
        for present in 1..=top {
            meter.spend(cost).await?;
            visit(present - 1, &level);
            for vector in (0..level.len()).rev() {
                level[vector] = self.raised(&level, vector, demands, centre.speed(present));
            }
        }
        meter.spend(2 * cost).await?;
        let (mut above, speed) = (vec![Wide::ZERO; level.len()], centre.speed(top));
        for vector in 0..level.len() {
            let higher = self.raised(&level, vector, demands, speed);
            (level[vector], above[vector]) =
                (level[vector].plus(higher), self.raised(&above, vector, demands, speed).plus(higher));
        }
        Ok([level, above])
    }

    async fn with(&self, centres: &[&Centre], mut weights: Weights, meter: &Meter) -> Result<Weights> {
        for centre in centres {
            let mut sum = vec![Wide::ZERO; weights.len()];
            let mut add =
                |_, level: &[Wide]| sum.iter_mut().zip(level).for_each(|(sum, weight)| *sum = sum.plus(*weight));
            let [rest, _] = self.levels(centre, weights, &mut add, meter).await?;
            add(0, &rest);
            weights = sum;
        }
        Ok(weights)
    }
}

fn check(closed: &Closed, passes: f64) -> Result<f64> {
    let levels: f64 = closed.centres.iter().map(|centre| centre.top(closed) as f64 + 2.0).sum();
    let work = closed.vectors() * closed.flows.len() as f64 * levels * passes;
    if work > limits::CONVOLUTION_WORK {
        let cause = format!(
            "The convolution for these servers and populations takes {work:.0e} steps, and the limit is {:e}. Simulate it.",
            limits::CONVOLUTION_WORK
        );
        return Err(Error::too_large("model", cause));
    }
    Ok(work)
}

pub(super) async fn solve(closed: &Closed, request: &Request<'_>, meter: &Meter) -> Result<MeanValues> {
    let (count, flows) = (closed.centres.len(), closed.flows.len());
    request.allow(check(closed, f64::from(count.next_power_of_two().ilog2()) + 1.0)?)?;
    let (vectors, centres) = (Vectors::of(closed), closed.centres.iter().collect::<Vec<_>>());
    let (all, mut open) = (vectors.holds.len() - 1, vec![(0..count, vectors.thinking())]);
    let mut found = MeanValues { throughputs: Vec::new(), present: Vec::new(), waiting: Vec::new(), busy: Vec::new() };
    while let Some((range, others)) = open.pop() {
        let middle = range.start.midpoint(range.end);
        if range.len() > 1 {
            open.push((middle..range.end, vectors.with(&centres[range.start..middle], others.clone(), meter).await?));
            open.push((range.start..middle, vectors.with(&centres[middle..range.end], others, meter).await?));
            continue;
        }
        // At N: the sums of the weights, and of the busy servers. At each N − e: the weights, and the time of a visit.
        let (centre, top, mut sums) = (centres[middle], centres[middle].top(closed), vec![[Wide::ZERO; 2]; flows + 1]);
        let mut add = |level: &[Wide], counts: f64, busy: f64, time: f64| {
            for (flow, sums) in sums.iter_mut().enumerate() {
                let (weight, factor) =
                    vectors.strides.get(flow).map_or((level[all], busy), |stride| (level[all - stride], time));
                *sums = [sums[0].plus(weight.times(counts)), sums[1].plus(weight.times(factor))];
            }
        };
        let mut queue = Wide::ZERO;
        let mut visit = |present: usize, level: &[Wide]| {
            add(level, 1.0, (present as f64).min(centre.servers), (present + 1) as f64 / centre.speed(present + 1));
            queue = queue.plus(level[all].times((present as f64 - centre.servers).max(0.0)));
        };
        let [rest, above] = vectors.levels(centre, others, &mut visit, meter).await?;
        add(&rest, 1.0, (top as f64).min(centre.servers), (top + 1) as f64 / centre.speed(top));
        add(&above, 0.0, 0.0, centre.speed(top).recip());
        let (queue, [whole, busy]) =
            (queue.plus(rest[all].times((top as f64 - centre.servers).max(0.0))).plus(above[all]), sums[flows]);
        found.throughputs = sums[..flows].iter().map(|sums| sums[0].over(whole)).collect();
        found
            .present
            .push(sums.iter().zip(&centre.demands).map(|(sums, demand)| demand * sums[1].over(whole)).collect());
        found.waiting.push(queue.over(whole));
        found.busy.push(busy.over(whole));
        meter.reach(range.end as f64 / count as f64);
    }
    Ok(found)
}

/// For a single flow: the cycles per unit time that the rest of the network sends to a centre that holds 0, 1, 2, …
/// The centre's number is that of a birth-death chain with these rates (Chandy, Herzog and Woo).
pub async fn inflows(mut closed: Closed, station: usize, meter: &Meter) -> Result<Vec<f64>> {
    closed.centres.retain(|centre| centre.station != station);
    check(&closed, 1.0)?;
    let vectors = Vectors::of(&closed);
    let others = vectors.with(&closed.centres.iter().collect::<Vec<_>>(), vectors.thinking(), meter).await?;
    Ok(others.windows(2).rev().map(|pair| pair[0].over(pair[1])).collect())
}
