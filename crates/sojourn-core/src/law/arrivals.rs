//! What may stand under `arrivals`.

use std::rc::Rc;

use super::markov::Sampler;
use super::{Law, Markov, Size};

#[derive(Clone, Debug)]
pub(crate) enum Arrivals {
    /// Independent gaps.
    Renewal(Law),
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
    pub(crate) fn markov(stream: Markov, letters: &'static str, size: Option<Size>) -> Self {
        let own = stream.rate();
        let size = size.unwrap_or(Size::of_rate(own));
        let stream = stream.faster(size.rate / own);
        if stream.order() == 1 && stream.largest_batch() == 1 {
            return Self::Renewal(Law::exponential(size));
        }
        Self::Markov { sampler: stream.sampler().into(), stream: stream.into(), size, letters }
    }

    pub(crate) fn trace(gaps: &[f64], size: Option<Size>) -> Self {
        let own = gaps.iter().sum::<f64>() / gaps.len() as f64;
        let size = size.unwrap_or(Size::of_mean(own));
        Self::Trace { gaps: gaps.iter().map(|gap| gap * (size.mean / own)).collect(), size }
    }

    /// Customers per unit time, before any `batch`.
    pub(crate) fn rate(&self) -> f64 {
        match self {
            Self::Renewal(law) => law.rate(),
            Self::Markov { size, .. } | Self::Trace { size, .. } => size.rate,
        }
    }

    pub(crate) fn gaps(&self) -> Option<&Law> {
        if let Self::Renewal(law) = self { Some(law) } else { None }
    }

    pub(crate) fn stream(&self) -> Option<&Markov> {
        if let Self::Markov { stream, .. } = self { Some(stream) } else { None }
    }

    pub(crate) fn is_poisson(&self) -> bool {
        self.gaps().is_some_and(Law::is_exponential)
    }

    /// Whether nothing is left to chance.
    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self, Self::Trace { .. }) || self.gaps().is_some_and(Law::is_deterministic)
    }

    /// Whether an arrival can fall on the very instant of another event.
    pub(crate) fn has_atoms(&self) -> bool {
        self.is_fixed() || self.gaps().is_some_and(Law::has_atoms)
    }

    pub(crate) fn has_batches(&self) -> bool {
        self.stream().is_some_and(|stream| stream.largest_batch() > 1)
    }

    pub(crate) fn phase_count(&self) -> Option<f64> {
        self.stream().map(|stream| stream.order() as f64).or_else(|| self.gaps()?.phase_count())
    }

    /// The caller checks [`Self::phase_count`] against its limit first.
    pub(crate) fn as_markov(&self) -> Option<Markov> {
        self.stream().cloned().or_else(|| Some(Markov::renewal(&self.gaps()?.phases()?)))
    }

    /// The symbol in Kendall's notation.
    pub(crate) fn letter(&self) -> String {
        match self {
            Self::Renewal(law) => law.letter(),
            Self::Markov { letters, .. } => (*letters).into(),
            Self::Trace { .. } => "G".into(),
        }
    }
}
