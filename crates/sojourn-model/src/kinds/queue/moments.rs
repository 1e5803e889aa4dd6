//! The metrics that a distribution's missing moments make infinite, as far as that is known without solving the queue.

use super::metrics::*;
use super::{Discipline, Queue};
use crate::report::Metric;

impl Queue {
    pub fn infinite_figures(&self) -> Vec<&'static Metric> {
        let holding = [Some(&self.service), self.first_service.as_ref(), self.vacation.as_ref()];
        let lacks = |distributions: usize, order| {
            holding[..distributions].iter().flatten().any(|distribution| distribution.moment(order).is_infinite())
        };
        // Whoever comes while a lone server is held waits out the rest of that, which has one moment fewer.
        let is_unbroken = self.discipline.is_plain() || self.discipline == Discipline::ShortestJob;
        let must_wait = self.servers == 1.0
            && is_unbroken
            && self.can_queue()
            && self.patience.is_none()
            && !self.arrival_factors.contains(&0.0);
        let is_endless = self.most_present().is_infinite();
        let long_gaps =
            self.population.is_infinite() && self.arrivals.gaps().is_some_and(|gaps| gaps.moment(2).is_infinite());
        let mut infinite = Vec::new();
        if must_wait && is_endless && lacks(3, 2) {
            infinite.extend([&MEAN_WAIT, &MEAN_SOJOURN, &MEAN_IN_QUEUE, &MEAN_IN_SYSTEM]);
            infinite.extend(self.has_batches().then_some(&MEAN_BATCH_SOJOURN));
        }
        let wait_spreads = must_wait && lacks(3, if is_endless { 3 } else { 2 });
        infinite.extend(wait_spreads.then_some(&SD_WAIT));
        infinite.extend((wait_spreads || lacks(2, 2)).then_some(&SD_SOJOURN));
        infinite.extend((long_gaps || (self.servers == 1.0 && is_unbroken && lacks(3, 2))).then_some(&DEPARTURE_CV));
        infinite
    }
}
