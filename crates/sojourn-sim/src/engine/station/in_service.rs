//! The services under way, in the order that they end and, under preemption, that they give way.

use std::collections::BTreeSet;

use super::slab::{NOBODY, Slab, Ticket};
use crate::engine::event_list::EventList;

/// Who gives way to a newcomer when no server is free.
#[derive(Clone, Copy, PartialEq)]
pub enum Preemption {
    Earliest,
    Latest,
    /// The longest remainder, if that is longer than the newcomer's work.
    Longest,
}

/// Ends are readings of the work clock. They are never negative, so their bits order as they do.
pub(super) enum InService {
    Plain(EventList),
    /// Any service can be taken out.
    Indexed {
        rule: Option<Preemption>,
        by_end: BTreeSet<(u64, Ticket)>,
        by_arrival: BTreeSet<(Ticket, u64)>,
    },
}

impl InService {
    pub(super) fn new(rule: Option<Preemption>, can_withdraw: bool) -> Self {
        match rule.is_some() || can_withdraw {
            true => Self::Indexed { rule, by_end: BTreeSet::new(), by_arrival: BTreeSet::new() },
            false => Self::Plain(EventList::default()),
        }
    }

    /// The first customer of each service that can be taken out.
    pub(super) fn leaders(&self) -> impl Iterator<Item = Ticket> {
        let indexed = if let Self::Indexed { by_arrival, .. } = self { Some(by_arrival) } else { None };
        indexed.into_iter().flatten().map(|service| service.0)
    }

    /// Takes a whole service out, and gives its end.
    pub(super) fn remove(&mut self, leader: Ticket) -> Option<f64> {
        let Self::Indexed { by_end, by_arrival, .. } = self else { return None };
        let &(_, end) = by_arrival.range((leader, 0)..(leader + 1, 0)).next()?;
        by_end.remove(&(end, leader));
        by_arrival.remove(&(leader, end));
        Some(f64::from_bits(end))
    }

    /// Takes one member out of its service, and gives whether that ended it. If not, the member is left with a companion.
    pub(super) fn withdraw(&mut self, member: Ticket, customers: &mut Slab) -> bool {
        let next = customers[member].companion;
        if let Some(end) = self.remove(member) {
            if next != NOBODY {
                self.add(end, next);
            }
            return next == NOBODY;
        }
        let is_ahead = |&other: &Ticket| customers[other].companion == member;
        let ahead = self.leaders().find_map(|leader| customers.served_with(leader).find(is_ahead));
        if let Some(ahead) = ahead {
            (customers[ahead].companion, customers[member].companion) = (next, ahead);
        }
        false
    }

    #[inline(always)]
    pub(super) fn add(&mut self, end: f64, ticket: Ticket) {
        match self {
            Self::Plain(agenda) => agenda.add(end, ticket),
            Self::Indexed { by_end, by_arrival, .. } => {
                by_end.insert((end.to_bits(), ticket));
                by_arrival.insert((ticket, end.to_bits()));
            }
        }
    }

    #[inline(always)]
    pub(super) fn first_end(&self) -> f64 {
        match self {
            Self::Plain(agenda) => agenda.first_due(),
            Self::Indexed { by_end, .. } => by_end.first().map_or(f64::INFINITY, |first| f64::from_bits(first.0)),
        }
    }

    #[inline(always)]
    pub(super) fn take_first(&mut self) -> Ticket {
        match self {
            Self::Plain(agenda) => agenda.take_first(),
            Self::Indexed { by_end, by_arrival, .. } => by_end.first().copied().map(|(end, ticket)| {
                by_end.remove(&(end, ticket));
                by_arrival.remove(&(ticket, end));
                ticket
            }),
        }
        .unwrap_or(NOBODY)
    }

    /// Takes out whoever gives way to a newcomer that would end at `rival`, and gives when that one would have ended.
    #[inline(always)]
    pub(super) fn take_displaced(&mut self, rival: impl FnOnce() -> f64) -> Option<(f64, Ticket)> {
        let Self::Indexed { rule: Some(rule), by_end, by_arrival } = self else { return None };
        let (end, ticket) = match rule {
            Preemption::Earliest => by_arrival.first().map(|&(ticket, end)| (end, ticket))?,
            Preemption::Latest => by_arrival.last().map(|&(ticket, end)| (end, ticket))?,
            // A remainder that differs from the newcomer's work by the clock's rounding is a tie.
            Preemption::Longest => *by_end.last().filter(|last| f64::from_bits(last.0) > rival() * (1.0 + 1e-14))?,
        };
        by_end.remove(&(end, ticket));
        by_arrival.remove(&(ticket, end));
        Some((f64::from_bits(end), ticket))
    }
}
