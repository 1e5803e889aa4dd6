//! The waiting room: who is served next, and who runs out of patience first.

use std::collections::VecDeque;

use super::slab::{Customer, Slab, Stage, Ticket};
use crate::engine::Chance;
use crate::engine::agenda::Agenda;
use crate::law::{Law, Stream};

#[derive(Clone, Copy)]
pub(crate) enum Order {
    Oldest,
    Newest,
    Random,
    /// The least work left, and of equals the oldest.
    Shortest,
}

/// Leaving cancels nothing: the customer's ticket goes stale in the line or among the deadlines.
pub(crate) struct Room {
    order: Order,
    line: VecDeque<Ticket>,
    /// In place of the line, in order of work.
    by_work: Agenda,
    waiting: usize,
    picks: Stream,
    patience: Option<(Law, Stream)>,
    deadlines: Agenda,
}

/// Stale tickets are swept out once they outnumber the live ones by this many.
const STALE_ALLOWANCE: usize = 64;

impl Room {
    pub(crate) fn new(order: Order, patience: Option<Law>, seed: u64) -> Self {
        let patience = patience.map(|law| (law, Chance::Patience.stream(seed)));
        let picks = Chance::Order.stream(seed);
        Self {
            order,
            line: VecDeque::new(),
            by_work: Agenda::default(),
            waiting: 0,
            picks,
            patience,
            deadlines: Agenda::default(),
        }
    }

    #[inline(always)]
    pub(super) fn draw_patience(&mut self) -> f64 {
        match &mut self.patience {
            Some((law, stream)) => law.sample(stream),
            None => f64::INFINITY,
        }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, ticket: Ticket, customer: &Customer, deadline: f64) {
        match self.order {
            Order::Shortest => self.by_work.add(customer.remainder, ticket),
            _ => self.line.push_back(ticket),
        }
        self.waiting += 1;
        if self.patience.is_some() && customer.stage == Stage::Waiting {
            self.deadlines.add(deadline, ticket);
        }
    }

    #[inline(always)]
    pub(super) fn take_next(&mut self, customers: &Slab) -> Option<Ticket> {
        self.waiting = self.waiting.checked_sub(1)?;
        loop {
            let ticket = match self.order {
                Order::Oldest => self.line.pop_front(),
                Order::Newest => self.line.pop_back(),
                Order::Random => self.line.swap_remove_back(self.picks.pick(self.line.len())),
                Order::Shortest => self.by_work.take_first(),
            }?;
            if customers.is_in_room(ticket) {
                return Some(ticket);
            }
        }
    }

    #[inline(always)]
    pub(super) fn next_abandonment(&self) -> f64 {
        self.deadlines.first_due()
    }

    pub(super) fn take_quitter(&mut self) -> Option<Ticket> {
        self.waiting -= 1;
        self.deadlines.take_first()
    }

    /// Makes the first deadline a live one, and keeps stale tickets from piling up.
    #[inline(always)]
    pub(super) fn tidy(&mut self, customers: &Slab) {
        if self.patience.is_none() {
            return;
        }
        while self.deadlines.first().is_some_and(|ticket| !customers.is_waiting(ticket)) {
            self.deadlines.take_first();
        }
        if (self.line.len() + self.by_work.len()).max(self.deadlines.len()) > 2 * self.waiting + STALE_ALLOWANCE {
            self.line.retain(|&ticket| customers.is_in_room(ticket));
            self.by_work.retain(|ticket| customers.is_in_room(ticket));
            self.deadlines.retain(|ticket| customers.is_waiting(ticket));
        }
    }
}
