//! The observer that keeps a tally for each class beside the whole one.

use super::Tally;
use crate::engine::{Observer, Occupancy};

/// The tally of a class or a station. Its time is booked only when its numbers change.
pub struct Part {
    pub tally: Tally,
    pub occupancy: Occupancy,
    /// Servers that are held up by the next station.
    pub blocked: usize,
    /// The whole batch's time when its time was last booked.
    pub(super) since: f64,
}

impl Part {
    pub(super) fn catch_up(&mut self, time: f64) -> &mut Tally {
        let duration = time - std::mem::replace(&mut self.since, time);
        self.tally.elapsed(duration, self.occupancy);
        self.tally.batch.sums.blocked_time += duration * self.blocked as f64;
        &mut self.tally
    }
}

impl Tally {
    /// A part, if it is tallied, with its time booked so that its occupancy may change.
    #[inline(always)]
    pub fn part(&mut self, index: usize) -> Option<&mut Part> {
        let part = self.parts.get_mut(index)?;
        if part.since < self.batch.sums.time {
            part.catch_up(self.batch.sums.time);
        }
        Some(part)
    }

    pub fn sums(&mut self) -> &mut super::Sums {
        &mut self.batch.sums
    }
}

/// Records each event in the whole tally and in that of its class.
pub(crate) struct ByClass<'a> {
    whole: &'a mut Tally,
    class: usize,
}

impl<'a> ByClass<'a> {
    pub(crate) fn new(whole: &'a mut Tally) -> Self {
        Self { whole, class: 0 }
    }

    /// Tells both tallies of an event, by which the class's number present changes.
    #[inline(always)]
    fn tell(&mut self, change: isize, event: impl Fn(&mut Tally)) {
        event(self.whole);
        let time = self.whole.batch.sums.time;
        if let Some(part) = self.whole.parts.get_mut(self.class) {
            event(if change == 0 { &mut part.tally } else { part.catch_up(time) });
            part.occupancy.present = part.occupancy.present.saturating_add_signed(change);
        }
    }
}

impl Observer for ByClass<'_> {
    fn elapsed(&mut self, duration: f64, occupancy: Occupancy) {
        self.whole.elapsed(duration, occupancy);
    }

    fn turn_to(&mut self, class: usize, _tag: u32) {
        self.class = class;
    }

    fn cycled(&mut self) {
        self.whole.batch.sums.cycles += 1.0;
    }

    fn refused(&mut self) {
        self.tell(0, Tally::refused);
    }

    fn admitted(&mut self, starts_at_once: bool, opens_busy_period: bool) {
        self.tell(1, |tally| tally.admitted(starts_at_once, opens_busy_period));
    }

    fn started(&mut self, after: f64) {
        let is_in_time = self.whole.is_in_time(Some(self.class), after);
        self.tell(0, |tally| tally.count_start(is_in_time));
    }

    fn completed(&mut self, wait: f64, sojourn: f64) {
        self.tell(-1, |tally| tally.completed(wait, sojourn));
    }

    fn abandoned(&mut self, wait: f64) {
        self.tell(-1, |tally| tally.abandoned(wait));
    }

    fn message_done(&mut self, sojourn: f64) {
        self.whole.message_done(sojourn);
    }
}
