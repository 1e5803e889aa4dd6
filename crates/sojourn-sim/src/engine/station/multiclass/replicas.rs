//! A station that others feed: one station, or replicas of it behind a balancer. It can be held up by the next station.

use sojourn_math::error::Result;
use sojourn_model::kinds::traffic::Replicas;

use super::balancer::Balancer;
use super::{Event, Rules, Service, Station};
use crate::engine::calendar::Calendar;
use crate::engine::{Observer, Occupancy, Seat, seed_of_run};

/// What a copy adds to the station's totals.
#[derive(Clone, Copy, Default)]
struct Load {
    occupancy: Occupancy,
    /// Those that capacity, factors and dispatch see: all but those in overtime.
    counted: usize,
    /// Servers with a customer whom they cannot work on or release.
    blocked: usize,
    full: usize,
}

impl Load {
    fn swap(&mut self, old: Self, new: Self) {
        self.occupancy.present = self.occupancy.present + new.occupancy.present - old.occupancy.present;
        self.occupancy.busy = self.occupancy.busy + new.occupancy.busy - old.occupancy.busy;
        self.occupancy.waiting = self.occupancy.waiting + new.occupancy.waiting - old.occupancy.waiting;
        self.counted = self.counted + new.counted - old.counted;
        self.blocked = self.blocked + new.blocked - old.blocked;
        self.full = self.full + new.full - old.full;
    }
}

/// One copy of a station, with its load and its next event.
struct Replica {
    station: Station,
    load: Load,
    due: Event,
}

/// One or more copies of a station behind a balancer.
pub struct ReplicaSet {
    copies: Vec<Replica>,
    balancer: Balancer,
    calendar: Calendar,
    /// The time and the copy of the next event.
    first: (f64, usize),
    total: Load,
    /// Whether the balancer passes over a full copy. Under blocking it must, or a customer that was let in would be lost.
    pub spills: bool,
}

impl ReplicaSet {
    /// `rules` gives those of a copy, from its seed. If the station `holds`, a customer who is served keeps server and
    /// place until [`Self::release`].
    pub fn new(replicas: Replicas, rules: &dyn Fn(u64) -> Result<Rules>, holds: bool, seed: u64) -> Result<Self> {
        let (balancer, calendar) = (Balancer::new(replicas, seed), Calendar::new(replicas.count.max(2)));
        let mut replica_set =
            Self { copies: Vec::new(), balancer, calendar, first: (0.0, 0), total: Load::default(), spills: false };
        for copy in 0..replicas.count {
            // The first keeps the station's own seed. The others' must not be those of other stations or runs.
            let seed = if copy == 0 { seed } else { seed_of_run(seed, (copy as u64) << 32) };
            let station = Station { copy, ..Station::new(rules(seed)?, holds, seed) };
            replica_set.copies.push(Replica { station, load: Load::default(), due: Event::Refill });
            replica_set.review(copy, [0.0; 2]);
        }
        Ok(replica_set)
    }

    /// After any change at a copy.
    fn review(&mut self, copy: usize, [now, by]: [f64; 2]) {
        let Replica { station, load, due } = &mut self.copies[copy];
        let (Occupancy { present, busy, waiting }, capacity) = (station.occupancy(), station.admission.capacity);
        let (in_overtime, shift) = (station.customers.overtime, station.shift());
        let (halted, present) = (if shift.is_halted { busy } else { 0 }, present + shift.held);
        let new = Load {
            occupancy: Occupancy { present, busy: busy - halted, waiting },
            counted: present - in_overtime,
            blocked: shift.holding + halted,
            full: usize::from(present - in_overtime >= capacity),
        };
        self.total.swap(std::mem::replace(load, new), new);
        (self.first.0, *due) = station.next_event(by - now);
        if self.balancer.has_choice() {
            self.balancer.note(copy, new.counted);
            self.calendar.set(copy, self.first.0);
            self.first = self.calendar.first();
        }
    }

    fn at_each(&mut self, instant: [f64; 2], change: &mut dyn FnMut(&mut Station)) {
        for copy in 0..self.copies.len() {
            change(&mut self.copies[copy].station);
            self.review(copy, instant);
        }
    }

    pub fn copies(&self) -> usize {
        self.copies.len()
    }

    #[inline(always)]
    pub fn holds(&self) -> bool {
        self.copies[0].station.holds
    }

    /// When [`Self::act`] is next due.
    pub fn next_due(&self) -> f64 {
        self.first.0
    }

    /// Gives the copy that acted.
    #[inline(always)]
    pub fn act(&mut self, instant: [f64; 2], watch: &mut dyn Observer) -> usize {
        let copy = self.first.1;
        let Replica { station, due, .. } = &mut self.copies[copy];
        station.handle(*due, instant, watch);
        self.review(copy, instant);
        copy
    }

    /// All go to one copy, which is given.
    pub fn arrive(
        &mut self,
        class: usize,
        tags: &[u32],
        is_batch: bool,
        instant: [f64; 2],
        watch: &mut dyn Observer,
    ) -> usize {
        let mut copy = if self.balancer.has_choice() { self.balancer.choose() } else { 0 };
        while self.spills && self.copies[copy].load.full > 0 && !self.is_full() {
            copy = (copy + 1) % self.copies.len();
        }
        self.copies[copy].station.arrive(class, (tags.len(), tags), is_batch, instant, watch);
        self.review(copy, instant);
        copy
    }

    pub fn cancel(&mut self, seat: Seat, instant: [f64; 2], watch: &mut dyn Observer) {
        self.copies[seat.copy].station.cancel(seat.ticket, instant, watch);
        self.review(seat.copy, instant);
    }

    /// The servers and the capacity of each copy.
    pub fn set_staff(&mut self, staff: [usize; 2], instant: [f64; 2], watch: &mut dyn Observer) {
        self.at_each(instant, &mut |station| station.set_staff(staff, instant, watch));
    }

    pub fn scale_work(&mut self, factor: f64) {
        self.copies.iter_mut().for_each(|copy| copy.station.work_factor = factor);
    }

    pub fn release(&mut self, copy: usize, instant: [f64; 2], watch: &mut dyn Observer) {
        let station = &mut self.copies[copy].station;
        station.book_work(instant[0]);
        station.shift().release();
        station.dispatch(instant, watch);
        self.review(copy, instant);
    }

    /// Halted service keeps its remaining work.
    pub fn halt(&mut self, is_halted: bool, instant: [f64; 2], watch: &mut dyn Observer) {
        self.at_each(instant, &mut |station| {
            station.book_work(instant[0]);
            station.shift().is_halted = is_halted;
            match &mut station.service {
                Service::ScheduledServers(turns) => turns.servers.is_steady = false,
                Service::SharedServers(shares) => shares.is_steady = false,
            }
            station.dispatch(instant, watch);
        });
    }

    /// With the number of servers that have a customer whom they cannot work on or release.
    #[inline(always)]
    pub fn occupancy(&self) -> (Occupancy, usize) {
        (self.total.occupancy, self.total.blocked)
    }

    pub fn present_at(&self, copy: usize) -> usize {
        self.copies[copy].load.occupancy.present
    }

    /// Those present, but for those in overtime.
    pub fn counted(&self) -> usize {
        self.total.counted
    }

    pub fn is_full(&self) -> bool {
        self.total.full == self.copies.len()
    }

    /// Whether no place here can come free unless one does further on.
    pub fn is_stuck(&mut self) -> bool {
        self.is_full()
            && self.copies.iter_mut().all(|Replica { station, .. }| {
                let is_closed = station.deadlines.next().is_infinite();
                let (Occupancy { present, busy, .. }, shift) = (station.occupancy(), station.shift());
                let has_no_server = busy + shift.on_duty == 0 && shift.next_return().is_infinite();
                is_closed && (shift.is_halted || present == 0 || has_no_server)
            })
    }

    /// Calls `now` time 0, where times within `slack` of each other are one. Nobody may be present.
    pub fn rewind(&mut self, now: f64, slack: f64) {
        self.at_each([0.0, slack], &mut |station| station.rewind(now));
    }
}
