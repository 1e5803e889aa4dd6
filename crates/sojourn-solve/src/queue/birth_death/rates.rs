//! The chain of the number present. The solvers and the diagram all read these rates.

use sojourn_math::distribution::Distribution;
use sojourn_math::markov::Chain;
use sojourn_model::kinds::queue::Queue;

/// `n` is the number present. It may be fractional where the rates are linear in it.
pub struct Rates<'a> {
    pub queue: &'a Queue,
    /// θ, or 0 without patience.
    pub patience_rate: f64,
}

/// A birth or a death.
#[derive(Clone, Copy)]
pub enum Step {
    Arrival,
    Leaving,
}

fn factor(factors: &[f64], n: f64) -> f64 {
    factors[(n as usize).min(factors.len() - 1)]
}

impl<'a> Rates<'a> {
    pub fn new(queue: &'a Queue) -> Self {
        Self {
            queue,
            patience_rate: queue.patience.as_ref().filter(|_| queue.can_queue()).map_or(0.0, Distribution::rate),
        }
    }

    /// How many times λ the offered rate is.
    pub fn sources(&self, n: f64) -> f64 {
        let idle = if self.queue.population.is_finite() { self.queue.population - n } else { 1.0 };
        idle * factor(&self.queue.arrival_factors, n)
    }

    /// How many times μ the rate of completions is.
    pub fn speed(&self, n: f64) -> f64 {
        n.min(self.queue.servers) * factor(&self.queue.service_factors, n)
    }

    pub fn waiting(&self, n: f64) -> f64 {
        (n - self.queue.servers).max(0.0)
    }

    pub(super) fn offered(&self, n: f64) -> f64 {
        self.sources(n) * self.queue.arrivals.rate()
    }

    pub fn admitted(&self, n: f64) -> f64 {
        if n < self.queue.capacity { self.offered(n) } else { 0.0 }
    }

    pub(super) fn completions(&self, n: f64) -> f64 {
        self.speed(n) * self.queue.service.rate()
    }

    pub(super) fn abandonments(&self, n: f64) -> f64 {
        self.waiting(n) * self.patience_rate
    }

    pub(super) fn leaving(&self, n: f64) -> f64 {
        self.completions(n) + self.abandonments(n)
    }

    /// The state from which no factor changes.
    pub fn last_factor(&self) -> f64 {
        (self.queue.arrival_factors.len().max(self.queue.service_factors.len()) - 1) as f64
    }

    /// The state from which no rate changes; infinity if there is none.
    pub(super) fn steady_from(&self) -> f64 {
        let keeps_changing = self.queue.most_present().is_finite() || self.patience_rate > 0.0;
        if keeps_changing { f64::INFINITY } else { self.queue.servers.max(self.last_factor()) }
    }

    /// How much faster customers leave than come from `steady_from` on, with one rounding only.
    pub(super) fn spare_rate(&self) -> f64 {
        let n = self.steady_from();
        libm::fma(self.speed(n), self.queue.service.rate(), -self.offered(n))
    }

    /// The last state that an empty system can reach; infinity if there is none.
    pub fn last_state(&self) -> f64 {
        let closed_at = self.queue.arrival_factors.iter().position(|&factor| factor == 0.0);
        closed_at.map_or(f64::INFINITY, |n| n as f64).min(self.queue.most_present())
    }
}

impl Chain for Rates<'_> {
    type State = u64;
    type Cause = Step;

    fn transitions(&self, &n: &u64, arc: &mut dyn FnMut(u64, f64, Step)) {
        arc(n + 1, self.admitted(n as f64), Step::Arrival);
        if n > 0 {
            arc(n - 1, self.leaving(n as f64), Step::Leaving);
        }
    }
}
