//! The distribution of a passage time: the chain is followed until it has entered the set, or lost the way.

use super::graph::{Graph, OUTSIDE};
use super::passage::Passage;
use super::uniformization::{Moment, Uniformization};
use crate::error::Result;
use crate::job::Meter;

/// The states that are on the way, then one for all that miss the set, then one for the set.
pub struct PassageDistribution {
    graph: Graph,
    start: Vec<f64>,
    stays: Option<Vec<f64>>,
    p_miss: f64,
}

fn not_yet(moment: &Moment) -> f64 {
    moment.distribution[..moment.distribution.len() - 1].iter().sum()
}

impl Passage {
    pub fn distribution(
        &self,
        graph: &Graph,
        is_target: &[bool],
        start: &[f64],
        stays: Option<&[f64]>,
    ) -> PassageDistribution {
        let members: Vec<u32> = (0..graph.len() as u32).filter(|&state| self.is_on_the_way[state as usize]).collect();
        let mut places = vec![OUTSIDE; graph.len()];
        members.iter().zip(0..).for_each(|(&state, place)| places[state as usize] = place);
        let place = |state: usize| places[state].min(members.len() as u32 + u32::from(is_target[state]));
        let mut distribution = PassageDistribution {
            graph: graph.within(&members, &place).graph,
            start: vec![0.0; members.len() + 2],
            stays: stays.map(|stays| members.iter().map(|&state| stays[state as usize]).chain([1.0; 2]).collect()),
            p_miss: self.endings.iter().zip(is_target).filter(|ending| !ending.1).map(|ending| ending.0).sum(),
        };
        (0..2).for_each(|_| distribution.graph.end_row());
        start
            .iter()
            .enumerate()
            .for_each(|(state, probability)| distribution.start[place(state) as usize] += probability);
        distribution
    }
}

impl PassageDistribution {
    /// For a chain in continuous time that always ends in its last state.
    pub fn to_last(graph: Graph, start: Vec<f64>) -> Self {
        Self { graph, start, stays: None, p_miss: 0.0 }
    }

    /// The probability of lasting longer than each of `times`, and the quantile at each of `levels`.
    pub async fn answer(&self, times: &[f64], levels: &[f64], meter: &Meter) -> Result<[Vec<f64>; 2]> {
        let mut course = Uniformization::new(&self.graph, self.stays.as_deref(), &[], None);
        let (start, parts) = (course.starting(self.start.clone()), times.len() + levels.len());
        let (mut moment, mut now, mut tails) = (start.clone(), 0.0, vec![0.0; times.len()]);
        for (turn, index) in crate::numeric::rising_order(times).into_iter().enumerate() {
            let time = if self.stays.is_some() { times[index].floor() } else { times[index] };
            course.advance(&mut moment, time - std::mem::replace(&mut now, time), &meter.part(turn, parts)).await?;
            tails[index] = not_yet(&moment);
        }
        let (mut short, mut quantiles) = ((0.0, start), vec![0.0; levels.len()]);
        for (turn, index) in crate::numeric::rising_order(levels).into_iter().enumerate() {
            quantiles[index] = self.quantile(levels[index], &mut short, &mut course, &meter.span(0..0, 1)).await?;
            meter.part(times.len() + turn, parts).reach(1.0);
        }
        Ok([tails, quantiles])
    }

    /// Doubles and then halves a step from `short`, the latest moment known to fall short of the level.
    async fn quantile(
        &self,
        level: f64,
        short: &mut (f64, Moment),
        course: &mut Uniformization<'_>,
        meter: &Meter,
    ) -> Result<f64> {
        let (is_discrete, tie) = (self.stays.is_some(), 1e-12 * level.min(1.0 - level));
        let is_reached = |moment: &Moment| match level < 0.5 {
            true => moment.distribution[moment.distribution.len() - 1] >= level - tie,
            false => not_yet(moment) <= 1.0 - level + tie + f64::EPSILON / 2.0 * f64::from(is_discrete),
        };
        if is_reached(&short.1) {
            return Ok(short.0);
        }
        // A level of just the probability of arriving is reached only if no way there can go round in circles.
        let latest = match 1.0 - level - self.p_miss {
            spare if spare > 4.0 * tie => 1e280,
            spare if spare > -4.0 * tie && is_discrete => self.graph.len() as f64,
            _ => return Ok(f64::INFINITY),
        };
        let (mut step, mut enough) = (course.tick(), f64::INFINITY);
        while enough - short.0 > (1e-10 * short.0).max(if is_discrete { 1.0 } else { 1e-290 }) {
            if short.0 > latest {
                return Ok(f64::INFINITY);
            }
            let mut moment = short.1.clone();
            course.advance(&mut moment, step, meter).await?;
            match is_reached(&moment) {
                true => enough = short.0 + step,
                false => *short = (short.0 + step, moment),
            }
            step *= if enough.is_finite() { 0.5 } else { 2.0 };
        }
        Ok(if latest < 1e280 && enough > latest { f64::INFINITY } else { enough })
    }
}
