//! Attempts on the air under Aloha and CSMA. Packets that overlap fail.

use std::collections::VecDeque;

use sojourn_math::distribution::RandomStream;
use sojourn_model::kinds::access::{Access, Protocol};
use sojourn_model::limits;

use super::{ATTEMPTS, deliver};
use crate::engine::{Channel, EventList, Log, Use};

/// One attempt on the air.
struct Packet {
    arrival: f64,
    start: f64,
    rank: f64,
    is_alone: bool,
    /// Whether it overlaps one of a higher rank.
    is_beaten: bool,
}

/// Simulates Aloha and CSMA.
pub(super) struct ContentionChannel {
    access: Access,
    random: RandomStream,
    next: f64,
    /// Each holds the bits of its packet's time of arrival.
    repeats: EventList,
    sent: VecDeque<Packet>,
    /// How many have left `sent`, and the numbers of those in it that outrank all later ones.
    ended: u64,
    leaders: Vec<u64>,
    /// Attempts since the last delivery.
    in_vain: usize,
    /// From when to when the latest busy period is heard.
    heard: [f64; 2],
    /// Attempts that wait for silence: when each means to send, and when its packet arrived.
    waiting: Vec<[f64; 2]>,
    first_waiting: f64,
}

impl ContentionChannel {
    pub(super) fn new(access: Access, mut random: RandomStream) -> Self {
        let (next, (repeats, sent, waiting)) =
            (random.exponential() / access.rate().unwrap_or(0.0), Default::default());
        Self {
            access,
            random,
            next,
            repeats,
            sent,
            ended: 0,
            leaders: Vec::new(),
            in_vain: 0,
            heard: [0.0; 2],
            waiting,
            first_waiting: f64::INFINITY,
        }
    }

    fn send(&mut self, arrival: f64, start: f64) {
        let (time, delay) = (self.access.packet.mean(), self.access.propagation);
        let mut packet = Packet { arrival, start, rank: self.random.uniform(), is_alone: true, is_beaten: false };
        // Half a packet tells this slot from the last, whatever the rounding.
        let reach = if self.access.is_slotted { time / 2.0 } else { time };
        if let Some(last) = self.sent.back_mut().filter(|last| last.start + reach > start) {
            (last.is_alone, packet.is_alone) = (false, false);
        }
        while let Some(&number) = self.leaders.last() {
            match number
                .checked_sub(self.ended)
                .map(|place| &mut self.sent[place as usize])
                .filter(|other| other.start + reach > start)
            {
                Some(other) if other.rank > packet.rank => {
                    packet.is_beaten = true;
                    break;
                }
                Some(other) => other.is_beaten = true,
                None => self.leaders.clear(),
            }
            self.leaders.pop();
        }
        self.leaders.push(self.ended + self.sent.len() as u64);
        self.heard = [if start >= self.heard[1] { start + delay } else { self.heard[0] }, start + time + delay];
        self.sent.push_back(packet);
    }

    /// Where only attempts are given, the repeats are among them already.
    fn back_off(&mut self, arrival: f64, log: &mut Log) {
        if self.access.arrival_rate.is_some() {
            self.repeats.add(log.now + self.access.backoff * self.random.exponential(), arrival.to_bits());
        }
    }

    fn attempt(&mut self, arrival: f64, log: &mut Log) {
        let Access { protocol, is_slotted, persistence, propagation, .. } = self.access;
        let (now, time, silence) = (log.now, self.access.packet.mean(), self.heard[1]);
        log.sums[ATTEMPTS] += 1.0;
        self.in_vain += usize::from(self.access.arrival_rate.is_some());
        let due = match protocol {
            Protocol::Aloha => {
                return self.send(arrival, if is_slotted { ((now / time).floor() + 1.0) * time } else { now });
            }
            _ if !is_slotted && !(self.heard[0]..silence).contains(&now) => return self.send(arrival, now),
            _ if persistence == 0.0 && (!is_slotted || now < silence - propagation) => {
                return self.back_off(arrival, log);
            }
            _ if !is_slotted => silence,
            _ => {
                let passed = if persistence == 0.0 { 0.0 } else { self.random.failures(persistence) };
                silence + propagation * (((now - silence) / propagation).ceil().max(0.0) + passed)
            }
        };
        self.waiting.push([due, arrival]);
        self.first_waiting = self.first_waiting.min(due);
    }
}

impl Channel for ContentionChannel {
    fn congest(&mut self) {
        for _ in 0..limits::PENDING_PACKETS * 9 / 10 {
            self.repeats.add(self.access.backoff * self.random.exponential(), 0f64.to_bits());
        }
    }

    fn step(&mut self, log: &mut Log) -> bool {
        let time = self.access.packet.mean();
        let (ending, repeat) =
            (self.sent.front().map_or(f64::INFINITY, |first| first.start + time), self.repeats.first_due());
        log.now = ending.min(self.first_waiting).min(repeat).min(self.next);
        let pending = self.repeats.len() + self.waiting.len() + self.sent.len();
        log.is_crowded =
            pending >= if self.access.arrival_rate.is_some() { limits::PENDING_PACKETS } else { limits::PRESENT };
        // A jammed channel is certain to reach that limit, and would take minutes to.
        log.is_crowded |= self.in_vain >= limits::VAIN_ATTEMPTS && pending >= 100;
        if let Some(Packet { arrival, start, is_alone, is_beaten, .. }) = self.sent.pop_front_if(|_| log.now == ending)
        {
            let survives = is_alone || (!is_beaten && self.random.probability(self.access.capture));
            (self.ended, self.in_vain) = (self.ended + 1, if survives { 0 } else { self.in_vain });
            log.mark(start, time, if survives { Use::Delivery } else { Use::Collision });
            if survives { deliver(log, arrival, start, time) } else { self.back_off(arrival, log) }
        } else if log.now == self.first_waiting {
            while let Some([due, arrival]) = self.waiting.pop() {
                if due == log.now { self.send(arrival, due) } else { self.back_off(arrival, log) }
            }
            self.first_waiting = f64::INFINITY;
        } else if log.now == repeat {
            let arrival = f64::from_bits(self.repeats.take_first().unwrap_or(0));
            self.attempt(arrival, log);
        } else {
            self.next += self.random.exponential() / self.access.rate().unwrap_or(0.0);
            self.attempt(log.now, log);
            return true;
        }
        false
    }
}
