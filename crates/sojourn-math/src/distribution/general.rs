//! The distribution that stands in for one known only by its mean and coefficient of variation.
//!
//! Below cv 1 it mixes Erlang k − 1 and k with one rate; above, two exponentials with balanced means.

use num_complex::Complex64;

use super::{Distribution, Family, LEAST_CV, Phases, RandomStream, Size, StandardForm};

/// The mixture, whose two parts share their phases.
#[derive(Debug)]
struct TwoErlangs {
    mixture: Distribution,
    phases: f64,
    p_shorter: f64,
}

/// The probability, the phases and the mean of each of the two parts, for a mean of 1.
pub fn general_parts(cv: f64) -> [[f64; 3]; 2] {
    let v = cv * cv;
    if cv < 1.0 {
        let k = (v.recip() - 1e-9).ceil().max(2.0);
        let p = ((k * v - (k * (1.0 + v - k * v)).max(0.0).sqrt()) / (1.0 + v)).clamp(0.0, 1.0);
        return [(p, k - 1.0), (1.0 - p, k)].map(|(probability, phases)| [probability, phases, phases / (k - p)]);
    }
    let rare = 1.0 / ((v + 1.0) * (1.0 + ((v - 1.0) / (v + 1.0)).sqrt()));
    [1.0 - rare, rare].map(|probability| [probability, 1.0, 0.5 / probability])
}

impl Distribution {
    /// With a mean of 1.
    pub fn general(cv: f64) -> Self {
        let parts @ [[p_shorter, ..], [_, phases, _]] = general_parts(cv.max(LEAST_CV));
        if cv < LEAST_CV {
            Self::deterministic(Size::of_mean(1.0))
        } else if (cv - 1.0).abs() < 1e-9 {
            Self::gamma(1.0)
        } else if cv < 1.0 {
            let parts = parts.map(|[probability, phases, mean]| (probability, Self::gamma(phases).stretched(mean)));
            Self::of_form(Family::StandIn, TwoErlangs { mixture: Self::mixture(parts.into()), phases, p_shorter })
        } else {
            let probabilities = parts.map(|part| part[0]);
            Self { family: Family::StandIn, ..Self::hyperexponential(&probabilities, &probabilities.map(|p| 2.0 * p)) }
        }
    }

    /// What stands in for this distribution, if it was given by two moments only.
    pub fn stand_in(&self) -> Option<String> {
        let phases = self.phase_count().filter(|_| self.family == Family::StandIn)?;
        Some(match self.variability() {
            v if v > 1.0 => "a two-phase hyperexponential distribution with balanced means".into(),
            v if (v * phases - 1.0).abs() < 1e-9 => format!("an Erlang distribution of {phases} phases"),
            _ => format!("a mix of Erlang distributions of {} and {phases} phases", phases - 1.0),
        })
    }
}

impl StandardForm for TwoErlangs {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        self.mixture.sample(stream)
    }

    fn moment(&self, order: u32) -> f64 {
        self.mixture.moment(order)
    }

    fn variance(&self) -> f64 {
        self.mixture.variance()
    }

    fn cumulants(&self) -> [f64; 2] {
        self.mixture.cumulants()
    }

    fn density(&self, x: f64) -> f64 {
        self.mixture.density(x)
    }

    fn beyond(&self, x: f64) -> Option<f64> {
        Some(self.mixture.beyond(x))
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        self.mixture.tails(x)
    }

    fn transforms(&self, s: Complex64) -> Option<[Complex64; 2]> {
        Some(self.mixture.transforms(s))
    }

    fn phase_count(&self) -> Option<f64> {
        Some(self.phases)
    }

    fn phases(&self) -> Option<Phases> {
        let count = self.phases as usize;
        let mut phases = Phases::in_series(&vec![self.phases - self.p_shorter; count], &vec![1.0; count - 1]);
        phases.initial[..2].copy_from_slice(&[1.0 - self.p_shorter, self.p_shorter]);
        Some(phases)
    }

    fn cost(&self) -> usize {
        self.mixture.cost()
    }
}
