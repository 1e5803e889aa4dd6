//! Those who wait, in the order that they are served. Leaving cancels nothing: the customer's ticket goes stale.

use std::collections::VecDeque;

use sojourn_math::distribution::RandomStream;

use super::slab::{Slab, Ticket};
use crate::engine::Purpose;
use crate::engine::event_list::EventList;

/// The order in which a line is served.
#[derive(Clone, Copy)]
pub enum Order {
    Oldest,
    Newest,
    Random,
    /// The least key, such as the work left, and of equals the oldest.
    Shortest,
}

/// A waiting line.
pub(super) struct Line {
    order: Order,
    tickets: VecDeque<Ticket>,
    /// In place of `tickets`, in order of key.
    by_key: EventList,
    pub waiting: usize,
    picks: RandomStream,
}

/// Stale tickets are swept out once they outnumber the live ones by this many.
const STALE_ALLOWANCE: usize = 64;

#[inline(always)]
pub(crate) fn is_cluttered(tickets: usize, live: usize) -> bool {
    tickets > 2 * live + STALE_ALLOWANCE
}

impl Line {
    pub(super) fn new(order: Order, seed: u64) -> Self {
        Self {
            order,
            tickets: VecDeque::new(),
            by_key: EventList::default(),
            waiting: 0,
            picks: Purpose::Order.stream(seed),
        }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, ticket: Ticket, key: f64) {
        match self.order {
            Order::Shortest => self.by_key.add(key, ticket),
            _ => self.tickets.push_back(ticket),
        }
        self.waiting += 1;
    }

    /// Puts back one who is older than all the others.
    pub(super) fn enter_first(&mut self, ticket: Ticket) {
        self.tickets.push_front(ticket);
        self.waiting += 1;
    }

    pub(super) fn oldest(&mut self, customers: &Slab) -> Option<Ticket> {
        while !customers.is_in_room(*self.tickets.front()?) {
            self.tickets.pop_front();
        }
        self.tickets.front().copied()
    }

    #[inline(always)]
    pub(super) fn take_next(&mut self, customers: &Slab) -> Option<Ticket> {
        self.waiting = self.waiting.checked_sub(1)?;
        loop {
            let ticket = match self.order {
                Order::Oldest => self.tickets.pop_front(),
                Order::Newest => self.tickets.pop_back(),
                Order::Random => self.tickets.swap_remove_back(self.picks.pick(self.tickets.len())),
                Order::Shortest => self.by_key.take_first(),
            }?;
            if customers.is_in_room(ticket) {
                return Some(ticket);
            }
        }
    }

    /// One who waited has left unserved.
    pub(super) fn lose_one(&mut self, customers: &Slab) {
        self.waiting -= 1;
        if is_cluttered(self.tickets.len() + self.by_key.len(), self.waiting) {
            self.tickets.retain(|&ticket| customers.is_in_room(ticket));
            self.by_key.retain(|ticket| customers.is_in_room(ticket));
        }
    }
}
