//! A distribution, or streams that are merged and then split.

use sojourn_math::distribution::{Arrivals, Count, Distribution, Markov};
use sojourn_math::error::{Error, Result};

use crate::limits;

/// An arrival process: merged from its parts, then thinned.
#[derive(Clone, Debug)]
pub struct ArrivalProcess {
    /// At least one. A distribution of counts stands here as a distribution of its values.
    pub parts: Vec<Arrivals>,
    pub count: Option<Count>,
    pub keep: f64,
    pub every: usize,
}

impl ArrivalProcess {
    fn is_plain(&self) -> bool {
        self.parts.len() == 1 && self.keep == 1.0 && self.every == 1
    }

    /// The distribution, if this is one distribution on its own.
    pub fn distribution(&self) -> Option<&Distribution> {
        self.parts[0].gaps().filter(|_| self.is_plain())
    }

    /// Whether some gap has a probability of its own. One part that has none leaves the others' gaps theirs.
    pub fn has_atoms(&self) -> bool {
        self.parts.iter().any(Arrivals::has_atoms)
    }

    /// Customers per unit time.
    pub fn rate(&self) -> f64 {
        self.parts.iter().map(Arrivals::rate).sum::<f64>() * self.keep / self.every as f64
    }

    /// How many phases the whole has, if every part is made of phases.
    pub fn phase_count(&self) -> Option<f64> {
        Some(self.parts.iter().map(Arrivals::phase_count).product::<Option<f64>>()? * self.every as f64)
    }

    /// The whole as one Markovian stream. `path` is the place that needs it.
    pub fn markov(&self, path: &str) -> Result<Markov> {
        let lacking = || match self.parts.iter().any(|part| matches!(part, Arrivals::Trace { .. })) {
            true => Error::needs_simulation(path, "No formula covers a trace. Simulate it."),
            false => Error::needs_simulation(
                path,
                "No formula covers this for a distribution that is not made of phases. Simulate it.",
            ),
        };
        let phases = self.phase_count().ok_or_else(lacking)?;
        if phases > limits::PHASES as f64 {
            let count = if phases < 1e6 { phases.to_string() } else { format!("{phases:.1e}") };
            let cause =
                format!("The arrival process has {count} phases, and the limit is {}. Simulate it.", limits::PHASES);
            return Err(Error::too_large("model", cause));
        }
        let parts: Vec<Markov> = self.parts.iter().filter_map(Arrivals::as_markov).collect();
        let outcomes = |part: &Markov| {
            let each = |customers: usize| if self.keep < 1.0 { customers + 1 } else { 1 };
            part.jumps.iter().map(|jump| each(jump.customers) as f64).sum::<f64>() * phases / part.order() as f64
        };
        if parts.iter().map(outcomes).sum::<f64>() > limits::STREAM_JUMPS {
            let cause = format!("The arrival process has over {:e} kinds of jump. Simulate it.", limits::STREAM_JUMPS);
            return Err(Error::too_large("model", cause));
        }
        let merged = parts.into_iter().reduce(|all, part| all.merged(&part)).ok_or_else(lacking)?;
        Ok(merged.thinned(self.keep).counted_off(self.every))
    }

    /// The power with which the tail of a gap falls, if it falls as a power. A long gap of a merge is one of
    /// a part's, during which all the others stay silent.
    pub fn tail_power(&self) -> Option<f64> {
        self.parts.iter().map(|part| Some(part.gaps()?.tail_power()? - 1.0)).sum::<Option<f64>>().map(|sum| sum + 1.0)
    }

    pub fn notation(&self) -> String {
        let letters: Vec<String> = self.parts.iter().take(4).map(Arrivals::letter).collect();
        let letters = letters.join(" + ") + if self.parts.len() > 4 { " + …" } else { "" };
        if self.count.is_some() { "count".into() } else { format!("{letters} process") }
    }
}
