//! The services under way, in the order that they end and, under preemption, that they give way.

use std::collections::BTreeSet;

use super::slab::{NOBODY, Ticket};
use crate::engine::agenda::Agenda;

/// Who gives way to a newcomer when no server is free.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Preemption {
    Earliest,
    Latest,
    /// The longest remainder, if that is longer than the newcomer's work.
    Longest,
}

/// Ends are readings of the work clock. They are never negative, so their bits order as they do.
pub(super) enum Roster {
    Plain(Agenda),
    Preemptive { rule: Preemption, by_end: BTreeSet<(u64, Ticket)>, by_arrival: BTreeSet<(Ticket, u64)> },
}

impl Roster {
    pub(super) fn new(preemption: Option<Preemption>) -> Self {
        match preemption {
            None => Self::Plain(Agenda::default()),
            Some(rule) => Self::Preemptive { rule, by_end: BTreeSet::new(), by_arrival: BTreeSet::new() },
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, end: f64, ticket: Ticket) {
        match self {
            Self::Plain(agenda) => agenda.add(end, ticket),
            Self::Preemptive { by_end, by_arrival, .. } => {
                by_end.insert((end.to_bits(), ticket));
                by_arrival.insert((ticket, end.to_bits()));
            }
        }
    }

    #[inline(always)]
    pub(super) fn first_end(&self) -> f64 {
        match self {
            Self::Plain(agenda) => agenda.first_due(),
            Self::Preemptive { by_end, .. } => by_end.first().map_or(f64::INFINITY, |first| f64::from_bits(first.0)),
        }
    }

    #[inline(always)]
    pub(super) fn take_first(&mut self) -> Ticket {
        match self {
            Self::Plain(agenda) => agenda.take_first(),
            Self::Preemptive { by_end, by_arrival, .. } => by_end.first().copied().map(|(end, ticket)| {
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
        let Self::Preemptive { rule, by_end, by_arrival } = self else { return None };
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
