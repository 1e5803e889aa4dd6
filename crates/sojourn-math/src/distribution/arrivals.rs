//! What may stand under `arrivals`.

use std::rc::Rc;

use super::markov::Sampler;
use super::{Distribution, Markov, Size};

/// An arrival process: renewal, Markovian or a recorded trace.
#[derive(Clone, Debug)]
pub enum Arrivals {
    /// Independent gaps.
    Renewal(Distribution),
    Markov {
        stream: Rc<Markov>,
        sampler: Rc<Sampler>,
        size: Size,
        letters: &'static str,
    },
    /// Gaps in a fixed order, and from the first again after the last.
    Trace {
        gaps: Rc<[f64]>,
        size: Size,
    },
}

impl Arrivals {
    /// `size` is that of the gap per customer, if the stream is to be rescaled.
    pub fn markov(stream: Markov, letters: &'static str, size: Option<Size>) -> Self {
        let own = stream.rate();
        let size = size.unwrap_or(Size::of_rate(own));
        let stream = stream.faster(size.rate / own);
        if stream.order() == 1 && stream.largest_batch() == 1 {
            return Self::Renewal(Distribution::exponential(size));
        }
        Self::Markov { sampler: stream.sampler().into(), stream: stream.into(), size, letters }
    }

    pub fn trace(gaps: &[f64], size: Option<Size>) -> Self {
        let own = gaps.iter().sum::<f64>() / gaps.len() as f64;
        let size = size.unwrap_or(Size::of_mean(own));
        Self::Trace { gaps: gaps.iter().map(|gap| gap * (size.mean / own)).collect(), size }
    }

    /// Customers per unit time, before any `batch`.
    pub fn rate(&self) -> f64 {
        match self {
            Self::Renewal(distribution) => distribution.rate(),
            Self::Markov { size, .. } | Self::Trace { size, .. } => size.rate,
        }
    }

    pub fn gaps(&self) -> Option<&Distribution> {
        if let Self::Renewal(distribution) = self { Some(distribution) } else { None }
    }

    pub fn stream(&self) -> Option<&Markov> {
        if let Self::Markov { stream, .. } = self { Some(stream) } else { None }
    }

    pub fn is_poisson(&self) -> bool {
        self.gaps().is_some_and(Distribution::is_exponential)
    }

    /// Whether nothing is left to probability.
    pub fn is_fixed(&self) -> bool {
        matches!(self, Self::Trace { .. }) || self.gaps().is_some_and(Distribution::is_deterministic)
    }

    /// Whether an arrival can fall on the very instant of another event.
    pub fn has_atoms(&self) -> bool {
        self.is_fixed() || self.gaps().is_some_and(Distribution::has_atoms)
    }

    pub fn has_batches(&self) -> bool {
        self.stream().is_some_and(|stream| stream.largest_batch() > 1)
    }

    pub fn phase_count(&self) -> Option<f64> {
        self.stream().map(|stream| stream.order() as f64).or_else(|| self.gaps()?.phase_count())
    }

    /// The caller checks [`Self::phase_count`] against its limit first.
    pub fn as_markov(&self) -> Option<Markov> {
        self.stream().cloned().or_else(|| Some(Markov::renewal(&self.gaps()?.phases()?)))
    }

    /// The symbol in Kendall's notation.
    pub fn letter(&self) -> String {
        match self {
            Self::Renewal(distribution) => distribution.letter(),
            Self::Markov { letters, .. } => (*letters).into(),
            Self::Trace { .. } => "G".into(),
        }
    }
}
