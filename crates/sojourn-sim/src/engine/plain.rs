//! The event loop of a queue with one line, served in order, and nothing else. It gives the very numbers of
//! [`QueueSystem`](super::QueueSystem), which asks at each event about all that a queue can have.

use std::cmp::Ordering;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};

use sojourn_math::distribution::{Distribution, RandomStream};
use sojourn_math::error::Error;

use super::statistics::Tally;
use super::system::RESTART_WORKS;
use super::{Observer, Occupancy, Process, Purpose, Unwatched};

/// A service under way. The greatest is the one that ends first.
struct Service {
    /// The bits of a time, which order as it does.
    end: u64,
    wait: f64,
    work: f64,
}

impl Ord for Service {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.end.cmp(&self.end)
    }
}

impl PartialOrd for Service {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Service {
    fn eq(&self, other: &Self) -> bool {
        self.end == other.end
    }
}

impl Eq for Service {}

impl Service {
    #[inline(always)]
    fn start(now: f64, wait: f64, work: f64, observer: &mut impl Observer) -> Self {
        observer.started(wait);
        Self { end: (now + work).to_bits(), wait, work }
    }
}

/// A running G/G/c/K queue in FCFS order.
pub struct PlainQueue {
    gaps: (Distribution, RandomStream),
    works: (Distribution, RandomStream),
    servers: usize,
    capacity: usize,
    services: BinaryHeap<Service>,
    /// When each came, and its work.
    line: VecDeque<[f64; 2]>,
    next_arrival: f64,
    now: f64,
    /// The time at which the clock was last restarted, and the reading past which it is again.
    epoch: f64,
    restart_after: f64,
    event_cost: f64,
}

impl PlainQueue {
    /// The gaps must have no atoms, since no two events here count as simultaneous.
    pub fn new([gap, work]: [Distribution; 2], [servers, capacity]: [usize; 2], event_cost: f64, seed: u64) -> Self {
        let mut stream = Purpose::Arrivals.stream(seed);
        Self {
            next_arrival: gap.sample(&mut stream),
            restart_after: RESTART_WORKS * work.mean(),
            gaps: (gap, stream),
            works: (work, Purpose::Work.stream(seed)),
            servers,
            capacity,
            services: BinaryHeap::new(),
            line: VecDeque::new(),
            now: 0.0,
            epoch: 0.0,
            event_cost,
        }
    }

    #[inline(always)]
    fn next_end(&self) -> f64 {
        self.services.peek().map_or(f64::INFINITY, |first| f64::from_bits(first.end))
    }

    /// Moves to the next event and carries it out. Gives whether it was an arrival.
    #[inline(always)]
    fn step(&mut self, observer: &mut impl Observer) -> bool {
        let (end, busy, waiting) = (self.next_end(), self.services.len(), self.line.len());
        let is_arrival = self.next_arrival < end;
        let next = if is_arrival { self.next_arrival } else { end };
        if next > self.now {
            observer.elapsed(next - self.now, Occupancy { present: busy + waiting, busy, waiting });
            self.now = next;
        }
        if is_arrival {
            if self.now > self.restart_after && busy == 0 {
                self.epoch += std::mem::take(&mut self.now);
            }
            self.next_arrival = self.now + self.gaps.0.sample(&mut self.gaps.1);
            self.arrive(observer);
        } else {
            self.complete(observer);
        }
        is_arrival
    }

    #[inline(always)]
    fn arrive(&mut self, observer: &mut impl Observer) {
        let (work, present) = (self.works.0.sample(&mut self.works.1), self.present());
        if present >= self.capacity {
            return observer.refused();
        }
        observer.admitted(present < self.servers, present == 0);
        if present < self.servers {
            self.services.push(Service::start(self.now, 0.0, work, observer));
        } else {
            self.line.push_back([self.now, work]);
        }
    }

    #[inline(always)]
    fn complete(&mut self, observer: &mut impl Observer) {
        let Some(mut first) = self.services.peek_mut() else { return };
        observer.completed(first.wait, first.wait + first.work);
        match self.line.pop_front() {
            Some([arrived, work]) => *first = Service::start(self.now, self.now - arrived, work, observer),
            None => drop(PeekMut::pop(first)),
        }
    }
}

impl Process for PlainQueue {
    fn run(&mut self, customers: u64, events: u64, tally: &mut Tally) -> (u64, u64) {
        let (mut counted, mut done) = (0, 0);
        while counted < customers && done < events && !self.is_crowded() {
            counted += u64::from(self.step(tally));
            done += 1;
        }
        (counted, done)
    }

    fn preload(&mut self, count: usize) {
        (0..count.min(sojourn_model::limits::PRESENT)).for_each(|_| self.arrive(&mut Unwatched));
    }

    fn step_by(&mut self, time: f64) -> bool {
        let is_due = self.epoch + self.next_arrival.min(self.next_end()) <= time;
        if is_due {
            self.step(&mut Unwatched);
        }
        is_due
    }

    fn time(&self) -> f64 {
        self.epoch + self.now
    }

    #[inline(always)]
    fn present(&self) -> usize {
        self.services.len() + self.line.len()
    }

    fn event_cost(&self) -> f64 {
        self.event_cost
    }

    fn stalled(&self) -> Error {
        Error::too_large("model.arrivals", "Nobody arrives, so a simulation would get nowhere.")
    }
}
