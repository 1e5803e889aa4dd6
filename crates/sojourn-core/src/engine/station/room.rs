//! A waiting room with one line.

use super::deadlines::Deadlines;
use super::line::{Line, Order};
use super::slab::{Customer, Stage, Ticket};
use crate::law::Law;

pub(crate) struct Room {
    pub(super) line: Line,
    pub(super) deadlines: Deadlines,
}

impl Room {
    pub(crate) fn new(order: Order, patience: Option<Law>, seed: u64) -> Self {
        Self { line: Line::new(order, seed), deadlines: Deadlines::new(patience, seed) }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, ticket: Ticket, customer: &Customer, deadline: f64) {
        self.line.enter(ticket, customer.remainder);
        if customer.stage == Stage::Waiting {
            self.deadlines.add(deadline, ticket);
        }
    }
}
