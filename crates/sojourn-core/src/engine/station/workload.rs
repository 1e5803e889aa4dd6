//! The work that each newcomer brings.

use crate::engine::Chance;
use crate::law::{Law, Stream};

pub(crate) struct Workload {
    service: Law,
    /// For a customer who finds nobody present.
    first_service: Option<Law>,
    work: Stream,
    first_work: Stream,
}

impl Workload {
    pub(crate) fn new(service: Law, first_service: Option<Law>, seed: u64) -> Self {
        Self { service, first_service, work: Chance::Work.stream(seed), first_work: Chance::FirstWork.stream(seed) }
    }

    pub(super) fn mean(&self) -> f64 {
        self.service.mean()
    }

    #[inline(always)]
    pub(super) fn draw(&mut self, is_first: bool) -> f64 {
        let work = self.service.sample(&mut self.work);
        match &self.first_service {
            Some(law) if is_first => law.sample(&mut self.first_work),
            _ => work,
        }
    }
}
