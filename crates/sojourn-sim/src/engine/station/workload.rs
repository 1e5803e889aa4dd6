//! The work that each newcomer brings.

use sojourn_math::distribution::{Distribution, RandomStream};

use crate::engine::Purpose;

/// Draws service times.
pub struct Workload {
    service: Distribution,
    /// For a customer who finds nobody present.
    first_service: Option<Distribution>,
    work: RandomStream,
    first_work: RandomStream,
}

impl Workload {
    pub fn new(service: Distribution, first_service: Option<Distribution>, seed: u64) -> Self {
        Self { service, first_service, work: Purpose::Work.stream(seed), first_work: Purpose::FirstWork.stream(seed) }
    }

    pub(super) fn mean(&self) -> f64 {
        self.service.mean()
    }

    #[inline(always)]
    pub(super) fn draw(&mut self, is_first: bool) -> f64 {
        let work = self.service.sample(&mut self.work);
        match &self.first_service {
            Some(distribution) if is_first => distribution.sample(&mut self.first_work),
            _ => work,
        }
    }
}
