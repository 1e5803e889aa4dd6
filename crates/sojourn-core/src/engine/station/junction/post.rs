//! A junction as one station of a network. It hands back who leaves, and can be held up by the next station.

use super::{Event, Junction, Rules, Service};
use crate::engine::{Observer, Occupancy, Unwatched};

pub(in crate::engine) struct Post {
    junction: Junction,
    capacity: usize,
    due: Event,
}

/// A customer who has been served, or has given up.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Exit {
    pub tag: u32,
    pub wait: f64,
    pub sojourn: f64,
    pub is_served: bool,
}

/// No event ends more than one stay, since a station of a network has no bulk service.
struct Doorman(u32, Option<Exit>);

impl Observer for Doorman {
    fn elapsed(&mut self, _duration: f64, _occupancy: Occupancy) {}

    fn leaving(&mut self, tag: u32) {
        self.0 = tag;
    }

    fn completed(&mut self, wait: f64, sojourn: f64) {
        self.1 = Some(Exit { tag: self.0, wait, sojourn, is_served: true });
    }

    fn abandoned(&mut self, wait: f64) {
        self.1 = Some(Exit { tag: self.0, wait, sojourn: wait, is_served: false });
    }
}

impl Post {
    /// If it `holds`, a customer who is served keeps server and place until [`Self::release`].
    pub(in crate::engine) fn new(rules: Rules, holds: bool, seed: u64) -> Self {
        let capacity = rules.capacity;
        Self { junction: Junction { holds, ..Junction::new(rules, seed).0 }, capacity, due: Event::Refill }
    }

    pub(in crate::engine) fn holds(&self) -> bool {
        self.junction.holds
    }

    /// When [`Self::act`] is next due.
    pub(in crate::engine) fn plan(&mut self, slack: f64) -> f64 {
        let time;
        (time, self.due) = self.junction.next_event(slack);
        time
    }

    pub(in crate::engine) fn act(&mut self, instant: [f64; 2]) -> Option<Exit> {
        let mut doorman = Doorman(0, None);
        self.junction.handle(self.due, instant, &mut doorman);
        doorman.1
    }

    /// Gives whether the customer got in.
    pub(in crate::engine) fn arrive(&mut self, class: usize, tag: u32, instant: [f64; 2]) -> bool {
        let before = self.junction.customers.len();
        self.junction.tag = tag;
        self.junction.arrive(class, 1, false, instant, &mut Unwatched);
        self.junction.customers.len() > before
    }

    pub(in crate::engine) fn release(&mut self, instant: [f64; 2]) {
        self.junction.book_work(instant[0]);
        self.junction.shift().release();
        self.junction.dispatch(instant, &mut Unwatched);
    }

    /// Halted service keeps its remaining work.
    pub(in crate::engine) fn halt(&mut self, is_halted: bool, instant: [f64; 2]) {
        self.junction.book_work(instant[0]);
        self.junction.shift().is_halted = is_halted;
        match &mut self.junction.service {
            Service::Turns(turns) => turns.servers.is_steady = false,
            Service::Shares(shares) => shares.is_steady = false,
        }
        self.junction.dispatch(instant, &mut Unwatched);
    }

    /// With the number of servers that have a customer whom they cannot work on or release.
    pub(in crate::engine) fn occupancy(&mut self) -> (Occupancy, usize) {
        let (Occupancy { present, busy, waiting }, shift) = (self.junction.occupancy(), self.junction.shift());
        let halted = if shift.is_halted { busy } else { 0 };
        (Occupancy { present: present + shift.held, busy: busy - halted, waiting }, shift.holding + halted)
    }

    pub(in crate::engine) fn is_full(&mut self) -> bool {
        self.junction.customers.len() + self.junction.shift().held >= self.capacity
    }

    /// Whether no place here can come free unless one does further on.
    pub(in crate::engine) fn is_stuck(&mut self) -> bool {
        let is_closed = self.is_full() && self.junction.deadlines.next().is_infinite();
        let (Occupancy { present, busy, .. }, shift) = (self.junction.occupancy(), self.junction.shift());
        let has_no_server = busy + shift.on_duty == 0 && shift.next_return().is_infinite();
        is_closed && (shift.is_halted || present == 0 || has_no_server)
    }

    /// Calls `now` time 0. Nobody may be present.
    pub(in crate::engine) fn rewind(&mut self, now: f64) {
        self.junction.rewind(now);
    }
}
