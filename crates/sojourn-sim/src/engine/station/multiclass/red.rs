//! Random early detection, after Floyd and Jacobson: refusals by a running average of the number present.

use sojourn_math::distribution::RandomStream;
use sojourn_model::kinds::traffic::Red;

use crate::engine::Purpose;

/// The state of random early detection.
pub(super) struct EarlyDrop {
    rule: Red,
    /// The mean time between departures while all servers are busy.
    pace: f64,
    pub average: f64,
    /// Arrivals since the last refusal, less one while the average has been low.
    passed: f64,
    /// The last departure or update.
    pub touched: f64,
    draws: RandomStream,
}

impl EarlyDrop {
    pub(super) fn new(rule: Red, pace: f64, seed: u64) -> Self {
        Self { rule, pace, average: 0.0, passed: -1.0, touched: 0.0, draws: Purpose::EarlyDrop.stream(seed) }
    }

    /// At every arrival. If the refused were left out, the average would stick above the upper limit.
    pub(super) fn update(&mut self, now: f64, present: usize) {
        let idle = now - std::mem::replace(&mut self.touched, now);
        if present > 0 {
            self.average += self.rule.weight * (present as f64 - self.average);
        } else if idle > 0.0 {
            self.average *= libm::pow(1.0 - self.rule.weight, idle / self.pace);
        }
    }

    pub(super) fn refuses(&mut self) -> bool {
        let (Red { min, max, max_p, spreads, .. }, draw) = (self.rule, self.draws.uniform());
        if self.average < min {
            self.passed = -1.0;
            return false;
        }
        self.passed += 1.0;
        let probability = max_p * (self.average - min) / (max - min);
        let left = if spreads { 1.0 - self.passed * probability } else { 1.0 };
        let refuses = self.average >= max || draw * left < probability;
        if refuses {
            self.passed = 0.0;
        }
        refuses
    }
}
