//! The choice between the two subtraction-free eliminations.

use super::fronts::Fronts;
use super::graph::{Graph, Open};
use crate::error::Result;
use crate::job::Meter;
use crate::numeric::band::{Band, Eliminated};

/// Up to this product of its spans, a band is quicker than a dissection.
const NARROW: usize = 256;

/// Rates that underflow on the way are lost, and their effect grows with the jumps until the chain leaves.
/// Below this many jumps, it stays far under any metric that a double holds to nine digits.
pub(super) const MOST_JUMPS: f64 = 1e250;

/// A factorized chain: banded or multifrontal.
pub(super) enum Elimination {
    Band(Eliminated),
    Fronts(Fronts),
}

impl Graph {
    pub(super) fn is_narrow(&self) -> bool {
        let [lower, upper] = self.spans(|state| state);
        lower.max(1).saturating_mul(upper.max(1)) <= NARROW
    }

    /// Eliminates in the states' own order, if that fits. `exits` may be empty.
    pub(super) async fn banded(&self, exits: &[f64], meter: &Meter) -> Result<Option<Eliminated>> {
        let [lower, upper] = self.spans(|state| state);
        if !Band::fits(self.len() as f64, lower as f64, upper as f64) {
            return Ok(None);
        }
        meter.spend(self.size()).await?;
        let mut band = Band::new(self.len(), lower, upper);
        (0..self.len()).for_each(|from| self.arcs(from).for_each(|(to, rate)| band.add(from, to, rate)));
        exits.iter().enumerate().for_each(|(from, &rate)| band.add_exit(from, rate));
        band.eliminate(meter).await.map(Some)
    }
}

impl Elimination {
    /// `None` if neither fits. Every state must lead out.
    pub(super) async fn of(open: &Open, meter: &Meter) -> Result<Option<Self>> {
        if !open.graph.is_narrow()
            && let Some(fronts) = Fronts::eliminate(open, meter).await?
        {
            return Ok(Some(Self::Fronts(fronts)));
        }
        Ok(open.graph.banded(&open.exits, meter).await?.map(Self::Band))
    }

    /// The mean time until leaving from each state, unless one is too long for the elimination to be trusted.
    pub(super) fn mean_times(&self, open: &Open) -> Option<Vec<f64>> {
        let ones = vec![1.0; open.graph.len()];
        let means = match self {
            Self::Band(band) if band.closed_classes() > 0 => return None,
            Self::Band(band) => band.earned(ones),
            Self::Fronts(fronts) => fronts.solve(ones, false),
        };
        let fastest = open.outflows().into_iter().fold(1.0, f64::max);
        means.iter().all(|mean| mean * fastest < MOST_JUMPS).then_some(means)
    }

    /// The mean time in each state before leaving, from a start with these probabilities.
    pub(super) fn visits(&self, start: Vec<f64>) -> Vec<f64> {
        match self {
            Self::Band(band) => band.visits(start),
            Self::Fronts(fronts) => fronts.solve(start, true),
        }
    }
}
