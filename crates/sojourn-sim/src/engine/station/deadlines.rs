//! Who runs out of patience first. The ticket of one who starts in time goes stale.

use sojourn_math::distribution::{Distribution, RandomStream};

use super::line::is_cluttered;
use super::slab::{Slab, Ticket};
use crate::engine::Purpose;
use crate::engine::event_list::EventList;

/// Draws the time that a customer is willing to wait.
pub struct Patience(Option<(Distribution, RandomStream)>);

impl Patience {
    pub fn new(distribution: Option<Distribution>, seed: u64) -> Self {
        Self(distribution.map(|distribution| (distribution, Purpose::Patience.stream(seed))))
    }

    #[inline(always)]
    pub(super) fn draw(&mut self) -> f64 {
        match &mut self.0 {
            Some((distribution, stream)) => distribution.sample(stream),
            None => f64::INFINITY,
        }
    }
}

/// The times at which waiting customers abandon.
#[derive(Default)]
pub(super) struct Deadlines(EventList);

impl Deadlines {
    #[inline(always)]
    pub(super) fn add(&mut self, deadline: f64, ticket: Ticket) {
        if deadline < f64::INFINITY {
            self.0.add(deadline, ticket);
        }
    }

    #[inline(always)]
    pub(super) fn next(&self) -> f64 {
        self.0.first_due()
    }

    pub(super) fn take_quitter(&mut self) -> Option<Ticket> {
        self.0.take_first()
    }

    /// Makes the first deadline a live one, and keeps stale ones from piling up.
    #[inline(always)]
    pub(super) fn tidy(&mut self, customers: &Slab) {
        if self.0.len() == 0 {
            return;
        }
        while self.0.first().is_some_and(|ticket| !customers.is_waiting(ticket)) {
            self.0.take_first();
        }
        if is_cluttered(self.0.len(), customers.len()) {
            self.0.retain(|ticket| customers.is_waiting(ticket));
        }
    }
}
