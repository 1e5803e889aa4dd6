//! A buffer in discrete time. It follows each packet's units through the slots that send them.

use std::collections::VecDeque;

use sojourn_math::distribution::{Count, RandomStream};
use sojourn_math::error::Error;

use super::statistics::Tally;
use super::{Observer, Occupancy, Process, Purpose, Unwatched};

/// The settings of a slotted buffer.
pub struct Link {
    pub arrivals: Count,
    pub length: Count,
    pub servers: u64,
    pub capacity: u64,
    pub admits_part: bool,
    pub availability: f64,
}

/// Units are numbered as they are admitted. A packet holds those from `first` to before `end`.
struct Packet {
    arrived: f64,
    first: u64,
    end: u64,
    wait: f64,
}

/// A running slotted buffer.
pub struct Slots {
    link: Link,
    /// Slots gone by, and the next in which anything arrives.
    now: f64,
    next_arrival: f64,
    admitted: u64,
    sent: u64,
    packets: VecDeque<Packet>,
    arrivals: RandomStream,
    lengths: RandomStream,
    outages: RandomStream,
}

impl Slots {
    pub fn new(link: Link, seed: u64) -> Self {
        let [mut arrivals, lengths, outages] =
            [Purpose::Arrivals, Purpose::Work, Purpose::Absence].map(|probability| probability.stream(seed));
        let next_arrival = 1.0 + arrivals.failures(link.arrivals.p_any());
        Self {
            link,
            now: 0.0,
            next_arrival,
            admitted: 0,
            sent: 0,
            packets: VecDeque::new(),
            arrivals,
            lengths,
            outages,
        }
    }

    /// Passes one slot, or up to `most` in which nothing is present. Gives how many packets came.
    fn step(&mut self, most: f64, observer: &mut impl Observer) -> usize {
        let quiet = (self.next_arrival - self.now - 1.0).min(most);
        if self.present() == 0 && quiet > 0.0 {
            observer.elapsed(quiet, Occupancy { present: 0, busy: 0, waiting: 0 });
            self.now += quiet;
            return 0;
        }
        self.now += 1.0;
        let busy = self.send(observer);
        let packets = if self.now >= self.next_arrival { self.receive(observer) } else { 0 };
        let waiting = (self.admitted - self.sent).saturating_sub(self.link.servers) as usize;
        observer.elapsed(1.0, Occupancy { present: self.present(), busy, waiting });
        packets
    }

    fn send(&mut self, observer: &mut impl Observer) -> usize {
        if self.link.availability < 1.0 && !self.outages.probability(self.link.availability) {
            return 0;
        }
        let before = self.sent;
        self.sent = self.admitted.min(before + self.link.servers);
        while let Some(packet) = self.packets.front_mut().filter(|packet| packet.first < self.sent) {
            if packet.first >= before {
                packet.wait = self.now - packet.arrived - 1.0;
                observer.started(packet.wait);
            }
            if packet.end > self.sent {
                break;
            }
            observer.completed(packet.wait, self.now - packet.arrived);
            self.packets.pop_front();
        }
        (self.sent - before) as usize
    }

    fn receive(&mut self, observer: &mut impl Observer) -> usize {
        let count = self.link.arrivals.sample_some(&mut self.arrivals);
        for _ in 0..count {
            if self.is_crowded() {
                break;
            }
            let length = self.link.length.sample_some(&mut self.lengths) as u64;
            let room = self.link.capacity - (self.admitted - self.sent);
            let units = if length <= room || self.link.admits_part { length.min(room) } else { 0 };
            observer.packet(length as f64, units as f64);
            if units > 0 {
                self.packets.push_back(Packet {
                    arrived: self.now,
                    first: self.admitted,
                    end: self.admitted + units,
                    wait: 0.0,
                });
                self.admitted += units;
            }
        }
        self.next_arrival = self.now + 1.0 + self.arrivals.failures(self.link.arrivals.p_any());
        count
    }
}

impl Process for Slots {
    fn run(&mut self, slots: u64, events: u64, tally: &mut Tally) -> (u64, u64) {
        let (start, mut done) = (self.now, 0);
        while self.now - start < slots as f64 && done < events && !self.is_crowded() {
            done += 1 + self.step(start + slots as f64 - self.now, tally) as u64;
        }
        ((self.now - start) as u64, done)
    }

    fn preload(&mut self, count: usize) {
        self.admitted = (count as u64).min(self.link.capacity);
    }

    fn step_by(&mut self, time: f64) -> bool {
        let due = if self.present() == 0 { self.next_arrival } else { self.now + 1.0 };
        if due <= time {
            self.now = due - 1.0;
            self.step(0.0, &mut Unwatched);
        }
        due <= time
    }

    fn time(&self) -> f64 {
        self.now
    }

    fn present(&self) -> usize {
        (self.admitted - self.sent) as usize
    }

    fn event_cost(&self) -> f64 {
        1.0
    }

    fn stalled(&self) -> Error {
        Error::too_large("model", "The simulation has more slots than its clock can count.")
    }
}
