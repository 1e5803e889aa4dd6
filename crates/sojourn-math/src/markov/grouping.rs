//! A chain collapsed onto groups of its states. What moves slowly between the groups, and so defeats a sweep,
//! is solved there by elimination.

use super::graph::Graph;
use super::iteration::TINY;
use crate::error::Result;
use crate::job::Meter;
use crate::numeric::band::{Band, Eliminated};

/// A partition of the states.
pub(super) struct Grouping {
    groups: Vec<u32>,
    pub count: usize,
    spans: [usize; 2],
}

impl Grouping {
    /// `None` if the states are all in one group, or the chain between the groups would be dear to solve.
    pub(super) fn new(graph: &Graph, mut groups: Vec<u32>) -> Option<Self> {
        let most = groups.iter().copied().max().filter(|&most| (most as usize) < 4 * graph.len())?;
        let mut ranks = vec![0_u32; most as usize + 1];
        groups.iter().for_each(|&group| ranks[group as usize] = 1);
        (1..ranks.len()).for_each(|group| ranks[group] += ranks[group - 1]);
        groups.iter_mut().for_each(|group| *group = ranks[*group as usize] - 1);
        let (count, spans) = (ranks[most as usize] as usize, graph.spans(|state| groups[state] as usize));
        let work = count as f64 * (spans[0] + 1) as f64 * (spans[1] + 1) as f64;
        (count > 1 && work <= 8.0 * graph.size() as f64).then_some(Self { groups, count, spans })
    }

    /// Each state's rates to the group below and to the one above, if no transition leads further. With these a collapse
    /// need not look at any transition.
    pub(super) fn steps(&self, graph: &Graph) -> Option<Vec<[f64; 2]>> {
        let step = |(state, &group): (usize, &u32)| {
            let rate_to =
                |other: u32| graph.arcs(state).filter(|arc| self.groups[arc.0] == other).map(|arc| arc.1).sum();
            [rate_to(group.wrapping_sub(1)), rate_to(group + 1)]
        };
        (self.spans == [1, 1]).then(|| self.groups.iter().enumerate().map(step).collect())
    }

    /// The same as [`Self::collapse`] with no exits, from the grouping's [`Self::steps`].
    pub(super) async fn collapse_steps(
        &self,
        steps: &[[f64; 2]],
        distribution: &[f64],
        meter: &Meter,
    ) -> Result<Collapsed<'_>> {
        let mut sums = vec![[0.0; 3]; self.count];
        for ((&group, &mass), [down, up]) in self.groups.iter().zip(distribution).zip(steps) {
            let sum = &mut sums[group as usize];
            *sum = [sum[0] + mass, sum[1] + mass * down, sum[2] + mass * up];
        }
        let mut band = Band::new(self.count, 1, 1);
        for group in 1..self.count {
            band.add(group, group - 1, sums[group][1] / sums[group][0]);
            band.add(group - 1, group, sums[group - 1][2] / sums[group - 1][0]);
        }
        let masses = sums.iter().map(|sum| sum[0]).collect();
        Ok(Collapsed { groups: &self.groups, masses, band: band.eliminate(&meter.span(0..0, 1)).await? })
    }

    /// With each state weighted by its share of its group under `distribution`. `exits` may be empty.
    pub(super) async fn collapse<'a>(
        &'a self,
        graph: &Graph,
        exits: &[f64],
        distribution: &[f64],
        meter: &Meter,
    ) -> Result<Collapsed<'a>> {
        let mut masses = vec![0.0; self.count];
        self.groups.iter().zip(distribution).for_each(|(&group, mass)| masses[group as usize] += mass);
        let mut band = Band::new(self.count, self.spans[0], self.spans[1]);
        for (state, (&group, mass)) in self.groups.iter().zip(distribution).enumerate() {
            let share = mass / masses[group as usize];
            for (to, rate) in graph.arcs(state).filter(|arc| self.groups[arc.0] != group) {
                band.add(group as usize, self.groups[to] as usize, share * rate);
            }
            exits.get(state).iter().for_each(|&exit| band.add_exit(group as usize, share * exit));
        }
        Ok(Collapsed { groups: &self.groups, masses, band: band.eliminate(&meter.span(0..0, 1)).await? })
    }
}

/// The aggregated chain, factorized.
pub(super) struct Collapsed<'a> {
    groups: &'a [u32],
    masses: Vec<f64>,
    band: Eliminated,
}

impl Collapsed<'_> {
    /// Scales each group to its long-run share.
    pub(super) fn rescale(&self, distribution: &mut [f64]) {
        let factors: Vec<f64> =
            self.band.stationary().iter().zip(&self.masses).map(|(share, mass)| share / mass).collect();
        distribution
            .iter_mut()
            .zip(self.groups)
            .for_each(|(mass, &group)| *mass = (*mass * factors[group as usize]).max(TINY));
    }

    /// Adds to each mean time what its group would earn until leaving, if the states earned their `residuals`.
    pub(super) fn correct(&self, means: &mut [f64], residuals: &[f64], distribution: &[f64]) {
        let mut earning = vec![0.0; self.masses.len()];
        for ((&group, residual), mass) in self.groups.iter().zip(residuals).zip(distribution) {
            earning[group as usize] += mass / self.masses[group as usize] * residual;
        }
        let earned = self.band.earned(earning);
        means.iter_mut().zip(self.groups).for_each(|(mean, &group)| *mean += earned[group as usize]);
    }
}
