//! The tallies of a schedule's intervals. A customer's metrics go to the interval in which it came, whenever it leaves.

use crate::engine::Probes;
use crate::engine::statistics::{Sums, Tally};

/// The interval of one who comes after the horizon, and counts nowhere.
pub(super) const OUTSIDE: u32 = u32::MAX;

/// A tally for each interval and class.
#[derive(Default)]
pub(super) struct IntervalTallies {
    /// How many classes have tallies. They are the first parts of the whole one.
    pub classes: usize,
    /// For each interval: the whole, then each class, then each station. It is empty if none are wanted.
    pub cells: Vec<Tally>,
    /// The sums of the whole tally and of those parts when the present interval began.
    marks: Vec<Sums>,
}

impl IntervalTallies {
    /// `probes` are those of one interval.
    pub(super) fn new(intervals: usize, probes: &Probes) -> Self {
        let width = 1 + probes.classes + probes.places;
        let cell = |index: usize| match index % width {
            scope if scope <= probes.classes => Tally::new(probes.of_class(0)),
            _ => Tally::new(Probes::default()),
        };
        let cells = (0..intervals * width).map(cell).collect();
        Self { classes: probes.classes, cells, marks: vec![Sums::default(); if intervals > 0 { width } else { 0 }] }
    }

    /// Tells the whole and the class of an event.
    pub(super) fn tell_clock(&self, whole: &mut Tally, class: usize, event: &dyn Fn(&mut Tally)) {
        event(whole);
        if let Some(part) = whole.part(class).filter(|_| self.classes > 0) {
            event(&mut part.tally);
        }
    }

    /// Tells them, and their tallies of the interval, of what became of one who came in it.
    pub(super) fn tell(&mut self, whole: &mut Tally, class: usize, interval: u32, event: &dyn Fn(&mut Tally)) {
        if interval == OUTSIDE {
            return;
        }
        self.tell_clock(whole, class, event);
        if !self.cells.is_empty() {
            let first = interval as usize * self.marks.len();
            event(&mut self.cells[first]);
            if self.classes > 0 {
                event(&mut self.cells[first + 1 + class]);
            }
        }
    }

    /// Gives an interval what the clock's sums have gained since the last one ended.
    pub(super) fn end_interval(&mut self, whole: &mut Tally, interval: u32) {
        let first = interval as usize * self.marks.len();
        for (scope, mark) in self.marks.iter_mut().enumerate() {
            let now =
                if scope == 0 { Some(*whole.sums()) } else { whole.part(scope - 1).map(|part| *part.tally.sums()) };
            let now = now.unwrap_or_default();
            self.cells[first + scope].sums().add_clock(&std::mem::replace(mark, now), &now);
        }
    }

    /// The whole tally has begun a new batch.
    pub(super) fn start_afresh(&mut self) {
        self.marks.fill(Sums::default());
    }
}
