//! Who runs out of patience first. The ticket of one who starts in time goes stale.

use super::line::is_cluttered;
use super::slab::{Slab, Ticket};
use crate::engine::Chance;
use crate::engine::agenda::Agenda;
use crate::law::{Law, Stream};

pub(super) struct Deadlines {
    patience: Option<(Law, Stream)>,
    due: Agenda,
}

impl Deadlines {
    pub(super) fn new(patience: Option<Law>, seed: u64) -> Self {
        Self { patience: patience.map(|law| (law, Chance::Patience.stream(seed))), due: Agenda::default() }
    }

    #[inline(always)]
    pub(super) fn draw_patience(&mut self) -> f64 {
        match &mut self.patience {
            Some((law, stream)) => law.sample(stream),
            None => f64::INFINITY,
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, deadline: f64, ticket: Ticket) {
        if self.patience.is_some() {
            self.due.add(deadline, ticket);
        }
    }

    #[inline(always)]
    pub(super) fn next(&self) -> f64 {
        self.due.first_due()
    }

    pub(super) fn take_quitter(&mut self) -> Option<Ticket> {
        self.due.take_first()
    }

    /// Makes the first deadline a live one, and keeps stale ones from piling up.
    #[inline(always)]
    pub(super) fn tidy(&mut self, customers: &Slab) {
        if self.patience.is_none() {
            return;
        }
        while self.due.first().is_some_and(|ticket| !customers.is_waiting(ticket)) {
            self.due.take_first();
        }
        if is_cluttered(self.due.len(), customers.len()) {
            self.due.retain(|ticket| customers.is_waiting(ticket));
        }
    }
}
