//! The way from a start to the first entry into a set of states.

use super::elimination::Elimination;
use super::graph::{Graph, OUTSIDE, Open};
use super::iteration::{AIM, Effort};
use super::stationary::{ErrorBound, beyond_doubles};
use crate::error::Result;
use crate::job::Meter;
use crate::numeric::matrix::dot;
use crate::numeric::square;

/// Mean first-passage times, visits on the way, and hitting probabilities.
pub struct Passage {
    /// The mean time from each state: 0 within the set, and infinite where it can be missed.
    pub means: Vec<f64>,
    /// The mean time in each state while the set is still ahead.
    pub visits: Vec<f64>,
    /// The probability that each state is the first in the set, or the first from which the set is out of reach.
    pub endings: Vec<f64>,
    /// Whether each state lies outside the set and leads to it.
    pub is_on_the_way: Vec<bool>,
    pub doubt: Option<ErrorBound>,
}

impl Passage {
    pub async fn to(graph: &Graph, is_target: &[bool], start: &[f64], meter: &Meter) -> Result<Self> {
        meter.spend(6 * graph.size()).await?;
        let (count, inward) = (graph.len(), graph.transposed());
        let leads_there = inward.reached(is_target.to_vec(), is_target);
        let can_miss = inward.reached(leads_there.iter().map(|leads| !leads).collect(), is_target);
        drop(inward);
        let is_on_the_way: Vec<bool> = (0..count).map(|state| leads_there[state] && !is_target[state]).collect();
        let members: Vec<u32> = (0..count as u32).filter(|&state| is_on_the_way[state as usize]).collect();
        let mut places = vec![OUTSIDE; count];
        members.iter().zip(0..).for_each(|(&state, place)| places[state as usize] = place);
        let own_start = members.iter().map(|&state| start[state as usize]).collect();
        let (own_means, own_visits, doubt) =
            graph.within(&members, &|state| places[state]).times(own_start, meter).await?;

        let spread = |own: &[f64]| -> Vec<f64> {
            places.iter().map(|&place| own.get(place as usize).copied().unwrap_or(0.0)).collect()
        };
        let (mut means, visits, mut endings) = (spread(&own_means), spread(&own_visits), start.to_vec());
        for state in 0..count {
            graph.arcs(state).for_each(|(to, rate)| endings[to] += visits[state] * rate);
            means[state] = if can_miss[state] { f64::INFINITY } else { means[state] };
        }
        members.iter().for_each(|&state| endings[state as usize] = 0.0);
        let total: f64 = endings.iter().sum();
        endings.iter_mut().for_each(|probability| *probability /= total);
        Ok(Self { means, visits, endings, is_on_the_way, doubt })
    }

    /// The mean and the standard deviation. A chain in discrete time gives each state's probability of staying put.
    pub fn moments(&self, graph: &Graph, start: &[f64], stays: Option<&[f64]>) -> [f64; 2] {
        let weighted = |weights: &[f64], term: &dyn Fn(usize) -> f64| -> f64 {
            (0..weights.len()).filter(|&state| weights[state] > 0.0).map(|state| weights[state] * term(state)).sum()
        };
        let mean = weighted(start, &|state| self.means[state]);
        if mean == 0.0 || mean.is_infinite() {
            return [mean; 2];
        }
        // Relative to the mean, whose square may overflow.
        let step = f64::from(stays.is_some());
        let variability = (2.0 * weighted(&self.visits, &|state| self.means[state] / mean) - step) / mean - 1.0;
        if variability > 1e-3 {
            return [mean, mean * variability.sqrt()];
        }
        // That has cancelled. The variance is also the sum of the squared surprises that each jump brings.
        let surprises = |from: usize| {
            let moving = graph.arcs(from).map(|(to, rate)| rate * square(self.means[to] - self.means[from] + step));
            moving.sum::<f64>() + stays.map_or(0.0, |stays| stays[from])
        };
        [mean, (weighted(start, &|state| square(self.means[state] - mean)) + weighted(&self.visits, &surprises)).sqrt()]
    }
}

impl Open {
    /// The mean time until leaving from each state, and the mean time in each from `start`.
    async fn times(&self, start: Vec<f64>, meter: &Meter) -> Result<(Vec<f64>, Vec<f64>, Option<ErrorBound>)> {
        if start.is_empty() {
            return Ok(Default::default());
        }
        match Elimination::of(self, meter).await? {
            Some(elimination) => {
                Ok((elimination.mean_times(self).ok_or_else(beyond_doubles)?, elimination.visits(start), None))
            }
            None => self.iterated_times(&start, meter).await,
        }
    }

    pub(super) async fn iterated_times(
        &self,
        start: &[f64],
        meter: &Meter,
    ) -> Result<(Vec<f64>, Vec<f64>, Option<ErrorBound>)> {
        let effort = Effort::new(meter, crate::limits::ARC_VISITS, AIM);
        let (means, fault) = self.iterated_means(AIM, None, &effort).await?;
        ErrorBound { bound: fault, residual: 0.0 }.accepted()?;
        meter.reach(0.5);
        let (mut visits, mut bound) = (vec![0.0; start.len()], 0.0);
        if start.iter().any(|&probability| probability > 0.0) {
            // With no weight below the mean from the start, the bound also holds for the probability of each ending.
            let mean = dot(start, &means);
            let longest: Vec<f64> = means.iter().map(|own| own.max(mean) / (1.0 - fault)).collect();
            bound = self.iterated_visits(&mut visits, start, &longest, &effort).await?;
        }
        Ok((means, visits, Some(ErrorBound { bound: bound.max(fault), residual: 0.0 }.accepted()?)))
    }
}
