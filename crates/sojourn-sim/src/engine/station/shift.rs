//! The servers that are on duty, and when those on vacation come back.

use sojourn_math::distribution::{Distribution, RandomStream};

use crate::engine::Purpose;
use crate::engine::clock::{Clock, factor};
use crate::engine::event_list::EventList;

/// The number of servers on duty, held or on vacation.
pub(super) struct Shift {
    /// All servers, wherever they are.
    count: usize,
    pub on_duty: usize,
    /// Customers who are served but cannot leave, and the servers that they keep off duty.
    pub held: usize,
    pub holding: usize,
    /// Whether all service stands still.
    pub is_halted: bool,
    vacation: Option<Distribution>,
    absences: RandomStream,
    returns: EventList,
    /// Keeps the time of the returns, which outlast a restart of the other clocks.
    clock: Clock,
}

impl Shift {
    /// Servers that have vacations begin with one.
    pub(super) fn new(count: usize, vacation: Option<Distribution>, seed: u64) -> Self {
        let absences = Purpose::Absence.stream(seed);
        let mut shift = Self {
            count,
            on_duty: count,
            held: 0,
            holding: 0,
            is_halted: false,
            vacation,
            absences,
            returns: EventList::default(),
            clock: Clock::REAL,
        };
        while shift.rest(0.0, 0) {}
        shift
    }

    /// Sends a server on vacation, if they have them and more are on duty than `needed`. Gives whether it did.
    #[inline(always)]
    pub(super) fn rest(&mut self, now: f64, needed: usize) -> bool {
        let Some(vacation) = self.vacation.as_ref().filter(|_| needed < self.on_duty) else { return false };
        self.on_duty -= 1;
        self.returns.add(self.clock.read(now) + vacation.sample(&mut self.absences), 0);
        true
    }

    #[inline(always)]
    pub(super) fn next_return(&self) -> f64 {
        if self.returns.len() == 0 { f64::INFINITY } else { self.clock.time_of(self.returns.first_due()) }
    }

    pub(super) fn come_back(&mut self) {
        self.returns.take_first();
        self.on_duty += 1;
    }

    /// Brings the servers to this count, as far as that takes none of the `busy`. Gives how many more must go.
    pub(super) fn change_to(&mut self, count: usize, busy: usize) -> usize {
        let before = std::mem::replace(&mut self.count, count);
        self.on_duty += count.saturating_sub(before);
        let surplus = before.saturating_sub(count);
        let idle = surplus.min(self.on_duty.saturating_sub(busy));
        let away = (surplus - idle).min(self.returns.len());
        self.on_duty -= idle;
        if away > 0 {
            self.returns.truncate(self.returns.len() - away);
        }
        surplus - idle - away
    }

    /// So many servers go: those on duty, and then those that are kept by a customer who cannot leave.
    pub(super) fn send_home(&mut self, count: usize) {
        let on_duty = count.min(self.on_duty);
        (self.on_duty, self.holding) = (self.on_duty - on_duty, self.holding.saturating_sub(count - on_duty));
    }

    pub(super) fn hold(&mut self) {
        let taken = self.on_duty.min(1);
        (self.held, self.holding, self.on_duty) = (self.held + 1, self.holding + taken, self.on_duty - taken);
    }

    pub(super) fn release(&mut self) {
        let freed = usize::from(self.holding == self.held);
        (self.held, self.holding, self.on_duty) = (self.held - 1, self.holding - freed, self.on_duty + freed);
    }

    /// The speed of a whole server, with so many present beside the held.
    #[inline(always)]
    pub(super) fn pace(&self, factors: &[f64], present: usize) -> f64 {
        if self.is_halted { 0.0 } else { factor(factors, present + self.held) }
    }

    /// Calls `now` time 0.
    pub(super) fn rewind(&mut self, now: f64) {
        self.returns.rewind(&mut self.clock, now);
    }
}
