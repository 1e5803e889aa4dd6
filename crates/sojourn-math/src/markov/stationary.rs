//! The long-run distribution: by elimination where that fits, and else by an iteration with a proven bound.

use super::elimination::Elimination;
use super::graph::{Graph, OUTSIDE};
use super::grouping::Grouping;
use super::iteration::{AIM, Effort, Equations, TINY};
use super::rescaling;
use crate::error::{Error, Result};
use crate::job::Meter;

/// How far an iterated answer can be off. An elimination has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct ErrorBound {
    /// The most that any probability is off, or a mean time as a share of itself.
    pub bound: f64,
    /// Σ|xQ|.
    pub residual: f64,
}

impl ErrorBound {
    /// Up to this bound, an answer counts as exact.
    pub const EXACT: f64 = 1e-8;
    const WORST: f64 = 1e-3;

    /// An answer whose bound is too wide is no answer.
    pub(super) fn accepted(self) -> Result<Self> {
        let cause = "The chain is too large to eliminate, and no iteration could prove three digits of its answer. \
                     It mixes too slowly; make it smaller, or simulate it.";
        if self.bound <= Self::WORST { Ok(self) } else { Err(Error::too_large("model", cause)) }
    }

    pub fn sum(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        let both = a.zip(b).map(|(a, b)| Self { bound: a.bound + b.bound, residual: a.residual + b.residual });
        both.or(a).or(b)
    }
}

/// Whole numbers that describe a state, such as the lengths of its queues. They speed up an iteration.
pub struct Coordinates<'a> {
    pub count: usize,
    /// From a state and the number of a coordinate.
    pub of: &'a dyn Fn(usize, usize) -> u32,
}

impl Coordinates<'_> {
    pub const NONE: Self = Self { count: 0, of: &|_, _| 0 };
    /// Each one that is used costs memory, and a pass in every round.
    const MOST: usize = 8;
}

/// Whether an iterated distribution with this doubt will do.
pub(super) type Shortcut<'a> = &'a dyn Fn(&[f64], ErrorBound) -> bool;

/// A shortcut is tried up to this size, for this many passes over the transitions, and to this bound.
const QUICK_STATES: usize = 200_000;
const QUICK_PASSES: f64 = 2000.0;
const QUICK_AIM: f64 = 1e-12;

pub(super) fn beyond_doubles() -> Error {
    let cause = "Some parts of the chain are over 1e250 jumps apart, which is past what the numbers here can hold.";
    Error::too_large("model", cause)
}

impl Graph {
    /// The long-run distribution of a chain that ends in each of the closed `classes` with its probability.
    pub async fn long_run(
        &self,
        classes: &[Vec<u32>],
        probabilities: &[f64],
        coordinates: &Coordinates<'_>,
        meter: &Meter,
    ) -> Result<(Vec<f64>, Option<ErrorBound>)> {
        let (mut distribution, mut doubt, mut places) = (vec![0.0; self.len()], None, vec![OUTSIDE; self.len()]);
        for (index, (members, probability)) in
            classes.iter().zip(probabilities).enumerate().filter(|class| *class.1.1 > 0.0)
        {
            if let [only] = members[..] {
                distribution[only as usize] = *probability;
                continue;
            }
            members.iter().zip(0..).for_each(|(&state, place)| places[state as usize] = place);
            let part = (members.len() < self.len()).then(|| self.within(members, &|state| places[state]).graph);
            let of = |place: usize, which| (coordinates.of)(members[place] as usize, which);
            let (graph, meter) = (part.as_ref().unwrap_or(self), meter.part(index, classes.len()));
            let (shares, own) = graph.stationary(&Coordinates { count: coordinates.count, of: &of }, &meter).await?;
            members.iter().zip(shares).for_each(|(&state, share)| distribution[state as usize] = probability * share);
            let weighted =
                own.map(|own| ErrorBound { bound: probability * own.bound, residual: probability * own.residual });
            doubt = ErrorBound::sum(doubt, weighted);
        }
        Ok((distribution, doubt))
    }

    /// The long-run distribution of a chain with one closed class. With a `shortcut`, an iteration is tried before any
    /// elimination, and stands if the shortcut accepts it.
    pub async fn sole_distribution(
        &self,
        coordinates: &Coordinates<'_>,
        shortcut: Option<Shortcut<'_>>,
        meter: &Meter,
    ) -> Result<(Vec<f64>, Option<ErrorBound>)> {
        let classes = self.closed_classes(meter).await?;
        if classes.len() > 1 {
            return Err(Error::needs_simulation(
                "model",
                "This chain's long run depends on how it starts. Simulate it.",
            ));
        }
        if let Some(suffices) = shortcut.filter(|_| classes[0].len() == self.len() && self.len() <= QUICK_STATES) {
            let effort = Effort::new(meter, QUICK_PASSES * self.size() as f64, QUICK_AIM);
            let mut distribution = vec![1.0 / self.len() as f64; self.len()];
            self.sweep(&mut distribution, &effort).await?;
            let (distribution, doubt) = self.proven(distribution, &[], &effort).await?;
            if suffices(&distribution, doubt) {
                return Ok((distribution, Some(doubt)));
            }
        }
        self.long_run(&classes, &[1.0], coordinates, meter).await
    }

    /// Moves a distribution towards the long run.
    async fn sweep(&self, distribution: &mut [f64], effort: &Effort<'_>) -> Result<()> {
        let (inward, outflows) = (self.transposed(), self.outflows());
        let equations = Equations { arcs: &inward, outflows: &outflows, coarse: None };
        effort.passes(16, self).await?;
        for state in (0..8).flat_map(|_| (0..self.len()).chain((0..self.len()).rev())) {
            distribution[state] = (equations.gathered(state, distribution) / outflows[state]).max(TINY);
        }
        Ok(())
    }

    /// Of a chain whose states all lead to each other.
    async fn stationary(&self, coordinates: &Coordinates<'_>, meter: &Meter) -> Result<(Vec<f64>, Option<ErrorBound>)> {
        let mut is_too_wide = true;
        if !self.is_narrow() {
            // The distribution is that of the time between two entries to a root. A root that is very rare will not do.
            let mut root = 0;
            for _ in 0..2 {
                let open = self.until(root);
                let Some(elimination) = Elimination::of(&open, meter).await? else { break };
                if elimination.mean_times(&open).is_some() {
                    return Ok((normalized(elimination.visits(self.only(root))), None));
                }
                (root, is_too_wide) = (self.likely_state(), false);
            }
        }
        // A band rescales as it goes, so it can cross a valley of any depth.
        match self.banded(&[], meter).await? {
            Some(band) if band.closed_classes() == 1 => Ok((band.stationary(), None)),
            None if is_too_wide => self.iterated(coordinates, meter).await,
            _ => Err(beyond_doubles()),
        }
    }

    fn only(&self, state: usize) -> Vec<f64> {
        (0..self.len()).map(|other| f64::from(other == state)).collect()
    }

    /// Where the mass has gathered after some sweeps.
    fn likely_state(&self) -> usize {
        let (mut distribution, outflows) = (vec![1.0; self.len()], self.outflows());
        for _ in 0..50 {
            for from in (0..self.len()).chain((0..self.len()).rev()) {
                distribution[from] /= 2.0;
                let flow = distribution[from] / outflows[from];
                self.arcs(from).for_each(|(to, rate)| distribution[to] += flow * rate);
            }
        }
        likeliest(&distribution)
    }

    pub(super) async fn iterated(
        &self,
        coordinates: &Coordinates<'_>,
        meter: &Meter,
    ) -> Result<(Vec<f64>, Option<ErrorBound>)> {
        let effort = Effort::new(meter, crate::limits::ARC_VISITS, AIM);
        let level = |which| (0..self.len()).map(|state| (coordinates.of)(state, which)).collect();
        let levels = (0..coordinates.count.min(Coordinates::MOST)).map(level).collect();
        let (distribution, groupings) = rescaling::guess(self, levels, &effort).await?;
        let (distribution, doubt) = self.proven(distribution, &groupings, &effort).await?;
        Ok((distribution, Some(doubt.accepted()?)))
    }

    /// Improves a guess, and bounds its error.
    async fn proven(
        &self,
        mut distribution: Vec<f64>,
        groupings: &[Grouping],
        effort: &Effort<'_>,
    ) -> Result<(Vec<f64>, ErrorBound)> {
        let root = likeliest(&distribution);
        let open = self.until(root);
        let mut collapsed = Vec::new();
        for grouping in groupings {
            effort.passes(2, self).await?;
            collapsed.push(grouping.collapse(&open.graph, &open.exits, &distribution, effort.meter).await?);
        }
        let (mut longest, fault) = open.iterated_means(0.5, Some((&collapsed, &distribution)), effort).await?;
        let mut bound = f64::INFINITY;
        if fault < 1.0 {
            longest.iter_mut().for_each(|mean| *mean /= 1.0 - fault);
            let mut start = vec![0.0; self.len()];
            start[root] = distribution[root] * self.row(root).1.iter().sum::<f64>();
            bound = open.iterated_visits(&mut distribution, &start, &longest, effort).await?;
        }
        let distribution = normalized(distribution);
        let doubt = ErrorBound { bound, residual: rescaling::residual(self, &distribution) };
        Ok((distribution, doubt))
    }
}

fn likeliest(distribution: &[f64]) -> usize {
    (0..distribution.len()).max_by(|&a, &b| distribution[a].total_cmp(&distribution[b])).unwrap_or(0)
}

fn normalized(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}
