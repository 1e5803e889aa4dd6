//! Things that fall due, in order of time and then of sequence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::clock::Clock;

/// Times are never negative, so their bits order as they do, and integers compare faster.
#[derive(Default)]
pub struct EventList(BinaryHeap<Reverse<(u64, u64)>>);

impl EventList {
    #[inline(always)]
    pub fn add(&mut self, due: f64, sequence: u64) {
        self.0.push(Reverse((due.to_bits(), sequence)));
    }

    /// When the first item falls due; infinity if there is none.
    #[inline(always)]
    pub fn first_due(&self) -> f64 {
        self.0.peek().map_or(f64::INFINITY, |first| f64::from_bits(first.0.0))
    }

    pub(super) fn first(&self) -> Option<u64> {
        self.0.peek().map(|first| first.0.1)
    }

    #[inline(always)]
    pub fn take_first(&mut self) -> Option<u64> {
        self.0.pop().map(|first| first.0.1)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Calls `now` time 0, on the clock that the items fall due by too. Gives how much sooner they now read.
    pub(super) fn rewind(&mut self, clock: &mut Clock, now: f64) -> f64 {
        // Moving costs a step for each item, so a long agenda keeps its clock's reading.
        let reading = clock.read(now);
        let moved = if self.len() <= 1000 { reading } else { 0.0 };
        if moved > 0.0 && self.len() > 0 {
            let sooner =
                |Reverse((due, sequence))| Reverse(((f64::from_bits(due) - moved).max(0.0).to_bits(), sequence));
            self.0 = self.0.drain().map(sooner).collect();
        }
        clock.set(0.0, reading - moved);
        moved
    }

    /// Drops all but the first `count`.
    pub(super) fn truncate(&mut self, count: usize) {
        let mut all = std::mem::take(&mut self.0);
        (0..count).map_while(|_| all.pop()).for_each(|item| self.0.push(item));
    }

    pub(super) fn retain(&mut self, keep: impl Fn(u64) -> bool) {
        self.0.retain(|item| keep(item.0.1));
    }
}
