//! The distributions of wait and sojourn, from the tagged customer's probabilities after each jump at one uniform rate.

use sojourn_math::distribution::Phases;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::add_scaled;
use sojourn_math::numeric::poisson::{Weights, span};
use sojourn_math::numeric::tail::Inverted;

use super::tagged::Line;
use crate::queue::delays::{Delays, Probability, Stage};

/// A tagged customer's chain, uniformized.
pub(super) struct Uniformized<'a> {
    line: Line<'a>,
    service: &'a Phases,
    /// For each phase of the customer's own service: its probability now, and that of staying through a jump.
    in_service: Vec<f64>,
    stays: Vec<f64>,
    rate: f64,
    /// After each jump so far, the probabilities of waiting, of being present and of having started.
    probabilities: Vec<[f64; 3]>,
    /// How fast the first two fall with each jump from here on, once that is known.
    decay: Option<[f64; 2]>,
}

/// Up to this much work, jumps are simply made. Past it, probabilities that have settled to one ratio are extended.
const PATIENCE: f64 = 3e6;

impl<'a> Uniformized<'a> {
    pub(super) fn new(line: Line<'a>, service: &'a Phases, at_once: f64) -> Self {
        // A little to spare, so that the jumps have no period.
        let rate = 1.05 * line.fastest();
        let (waiting, stays) = (line.total(), service.outflows().iter().map(|outflow| 1.0 - outflow / rate).collect());
        let in_service = service.initial.iter().map(|probability| probability * at_once).collect();
        Self {
            line,
            service,
            in_service,
            stays,
            rate,
            probabilities: vec![[waiting, waiting + at_once, at_once]],
            decay: None,
        }
    }

    fn jump(&mut self) {
        let starting = self.line.jump(self.rate);
        let moved = self.service.moves.after(&self.in_service);
        self.in_service.iter_mut().zip(&self.stays).for_each(|(probability, stays)| *probability *= stays);
        add_scaled(&mut self.in_service, self.rate.recip(), &moved);
        add_scaled(&mut self.in_service, starting, &self.service.initial);
        let (waiting, started) = (self.line.total(), self.probabilities[self.probabilities.len() - 1][2] + starting);
        self.probabilities.push([waiting, waiting + self.in_service.iter().sum::<f64>(), started]);
    }

    /// The decay over the last half of the jumps, if it is that over the quarter before.
    fn settled(&self) -> Option<[f64; 2]> {
        let last = self.probabilities.len() - 1;
        let decay = |which: usize| {
            let slope = |from: usize, to: usize| {
                libm::log(self.probabilities[from][which] / self.probabilities[to][which]) / (to - from) as f64
            };
            let (earlier, later) = (slope(last / 4, last / 2), slope(last / 2, last));
            let has_ended = self.probabilities[last][which] < 1e-300;
            if has_ended {
                Some(1e3)
            } else {
                (later > 0.0 && (earlier - later).abs() <= 1e-9 * later + 1e-17).then_some(later)
            }
        };
        Some([decay(0)?, decay(1)?])
    }

    async fn reach(&mut self, jumps: f64, meter: &Meter) -> Result<()> {
        while self.decay.is_none() && self.probabilities.len() as f64 <= jumps {
            let (made, cost) = (self.probabilities.len(), self.line.cost() + self.stays.len() * self.stays.len() / 4);
            let may_settle = made >= 256 && made.is_power_of_two() && (jumps - made as f64) * cost as f64 > PATIENCE;
            self.decay = if may_settle || self.probabilities[made - 1][1] < 1e-300 { self.settled() } else { None };
            if made >= sojourn_model::limits::STATES {
                return Err(super::levels::too_large(
                    "The delays of this queue span too many of its phases to follow.".into(),
                ));
            }
            if self.decay.is_none() {
                meter.spend(cost).await?;
                self.jump();
            }
        }
        Ok(())
    }

    fn after(&self, jumps: usize, which: usize) -> f64 {
        let last = self.probabilities.len() - 1;
        match (self.probabilities.get(jumps), self.decay) {
            (Some(probabilities), _) => probabilities[which],
            (None, Some(_)) if which == 2 => {
                self.probabilities[last][2] + self.probabilities[last][0] - self.after(jumps, 0)
            }
            (None, Some(decay)) => self.probabilities[last][which] * libm::exp(-decay[which] * (jumps - last) as f64),
            (None, None) => self.probabilities[last][which],
        }
    }

    /// The probability at a time by which the jumps that were made are surely past.
    fn long_after(&self, mean: f64, which: usize) -> Option<f64> {
        let last = self.probabilities.len() - 1;
        if which == 2 {
            return Some(self.probabilities[last][2] + self.probabilities[last][0] - self.long_after(mean, 0)?);
        }
        let (decay, probability) = (self.decay?[which], self.probabilities[last][which]);
        let has_ended = probability < 1e-300;
        let is_past = span(if has_ended { mean } else { mean * libm::exp(-decay) }, 38.0).0 > last as f64;
        is_past.then(|| {
            if has_ended {
                0.0
            } else {
                libm::exp(libm::log(probability) + decay * last as f64 + mean * libm::expm1(-decay))
            }
        })
    }
}

impl Delays for Uniformized<'_> {
    fn probability<'a>(&'a mut self, stage: Stage, t: f64, meter: &'a Meter) -> Probability<'a> {
        Box::pin(async move {
            let (mean, which) = (self.rate * t, stage as usize);
            let most = span(mean, 12.0).1;
            self.reach(most, meter).await?;
            let value = match self.long_after(mean, which) {
                Some(value) => value,
                None => {
                    meter.spend(400 + 40 * mean.sqrt() as usize).await?;
                    let Weights { first, weights } = Weights::new(mean, 38.0);
                    (first..=most as usize).zip(weights).map(|(jumps, weight)| weight * self.after(jumps, which)).sum()
                }
            };
            Ok(Inverted { value, error: if which == 2 { 0.0 } else { self.line.cut } })
        })
    }
}
