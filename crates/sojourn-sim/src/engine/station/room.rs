//! A waiting room with one line.

use super::deadlines::{Deadlines, Patience};
use super::line::{Line, Order};
use super::slab::{Customer, Stage, Ticket};

/// A line whose customers may abandon.
pub struct Room {
    pub(super) line: Line,
    pub(super) patience: Patience,
    pub(super) deadlines: Deadlines,
}

impl Room {
    pub fn new(order: Order, patience: Patience, seed: u64) -> Self {
        Self { line: Line::new(order, seed), patience, deadlines: Deadlines::default() }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, ticket: Ticket, customer: &Customer, deadline: f64) {
        self.line.enter(ticket, customer.remainder);
        if customer.stage == Stage::Waiting {
            self.deadlines.add(deadline, ticket);
        }
    }
}
