//! Packets that queue for their turn. A queue is held as the arrival of its oldest packet, and the next is drawn when
//! that leaves, so that overload takes no memory.

use sojourn_model::kinds::access::Visit;

use super::*;
use crate::engine::{EventList, Use};

/// CSMA/CD.
pub(super) struct Cable {
    access: Access,
    random: RandomStream,
    /// The arrivals of the two oldest packets.
    oldest: [f64; 2],
}

impl Cable {
    pub(super) fn new(access: Access, mut random: RandomStream) -> Self {
        let gaps = [(); 2].map(|()| access.arrival_rate.map_or(0.0, |rate| random.exponential() / rate));
        Self { access, random, oldest: [gaps[0], gaps[0] + gaps[1]] }
    }
}

impl Channel for Cable {
    fn step(&mut self, log: &mut Log) -> bool {
        let Self { access, random, oldest } = self;
        let [arrival, second] = *oldest;
        let contend = |log: &mut Log, what: Use| {
            log.mark(log.now, access.slot, what);
            log.now += access.slot;
        };
        if let Some(rate) = access.arrival_rate {
            log.now += ((arrival - log.now) / access.slot).ceil().max(0.0) * access.slot;
            if second <= log.now {
                while !random.probability(1.0 / std::f64::consts::E) {
                    contend(log, Use::Collision);
                }
                contend(log, Use::Overhead);
            }
            *oldest = [second, second + random.exponential() / rate];
        } else {
            let sending = senders(access.stations, 1.0 / access.stations, random, log);
            log.sums[ATTEMPTS] += sending as f64;
            if sending != 1 {
                contend(log, if sending == 0 { Use::Overhead } else { Use::Collision });
                return false;
            }
        }
        let held = access.packet.sample(random) + access.propagation;
        log.mark(log.now, held, Use::Delivery);
        deliver(log, arrival, log.now, held);
        log.now += held;
        true
    }
}

/// Simulates polling and the token ring.
pub(super) struct Ring {
    access: Access,
    random: RandomStream,
    oldest: Vec<f64>,
    at: usize,
    /// Packets that have arrived by this time may be sent in this visit.
    gate: f64,
}

/// The time to a station's next packet.
fn gap(access: &Access, stations: f64, random: &mut RandomStream) -> f64 {
    random.exponential() * stations / access.arrival_rate.unwrap_or(0.0)
}

impl Ring {
    pub(super) fn new(access: Access, mut random: RandomStream) -> Self {
        let oldest = (0..access.stations as usize).map(|_| gap(&access, access.stations, &mut random)).collect();
        Self { access, random, oldest, at: 0, gate: 0.0 }
    }
}

impl Channel for Ring {
    fn step(&mut self, log: &mut Log) -> bool {
        let Self { access, random, oldest, at, gate } = self;
        // Whole rounds that will find no packet are passed over, if they all take the same time.
        if *at == 0 && *gate == log.now && access.hop.is_deterministic() && log.uses.is_none() {
            let (first, round) =
                (oldest.iter().fold(f64::MAX, |first, own| first.min(*own)), access.stations * access.hop.mean());
            let rounds = ((first - log.now) / round).floor().max(0.0);
            (log.now, log.sums[TICKS]) = (log.now + rounds * round, log.sums[TICKS] + rounds * access.stations);
            (*gate, log.steps) = (log.now, log.steps + oldest.len() / 8);
        }
        let is_sending = oldest[*at] <= *gate;
        let sending = if is_sending { access.packet.sample(random) } else { 0.0 };
        let held =
            if is_sending { sending.max(access.release[0]) + access.release[1] } else { access.hop.sample(random) };
        log.mark(log.now, sending, Use::Delivery);
        log.mark(log.now + sending, held - sending, Use::Overhead);
        if is_sending {
            deliver(log, oldest[*at], log.now, sending);
            oldest[*at] += gap(access, access.stations, random);
        } else {
            *at = if *at + 1 == oldest.len() { 0 } else { *at + 1 };
            log.sums[TICKS] += 1.0;
        }
        log.now += held;
        match access.visit {
            Visit::Gated if is_sending => {}
            Visit::Limited if is_sending => *gate = -1.0,
            _ => *gate = log.now,
        }
        is_sending
    }
}

/// A fixed assignment: each station's own share, or channels and codes that take the oldest packet of all.
pub(super) struct Lanes {
    access: Access,
    random: RandomStream,
    /// For each station, or for all as one.
    oldest: Vec<f64>,
    /// The lanes, by when each can next start a packet.
    ready: EventList,
}

impl Lanes {
    pub(super) fn new(access: Access, mut random: RandomStream) -> Self {
        let is_shared = matches!(access.protocol, Ofdma | Cdma);
        let (queues, lanes) = if is_shared { (1.0, access.channels) } else { (access.stations, access.stations) };
        let oldest = (0..queues as usize).map(|_| gap(&access, queues, &mut random)).collect();
        let mut all = Self { access, random, oldest, ready: EventList::default() };
        (0..lanes as usize).for_each(|lane| all.ready.add(all.start(lane, 0.0) + 0.0, lane as u64));
        all
    }

    /// When a lane that is free at some time starts its oldest packet.
    fn start(&self, lane: usize, free: f64) -> f64 {
        let (access, earliest) = (&self.access, free.max(self.oldest[lane % self.oldest.len()]));
        let slot = access.packet.mean() / (1.0 - access.guard);
        let (offset, frame) = match access.protocol {
            Tdma => (lane as f64 * slot, access.stations * slot),
            Ofdma => (0.0, access.channels * slot),
            _ => return earliest,
        };
        (offset + frame * ((earliest - offset) / frame).ceil()).max(earliest)
    }
}

impl Channel for Lanes {
    fn step(&mut self, log: &mut Log) -> bool {
        let (due, lane) = (self.ready.first_due(), self.ready.take_first().unwrap_or(0) as usize);
        let (access, queue) = (&self.access, lane % self.oldest.len());
        // Another lane may have taken the packet that this one was ready for.
        let start = if self.oldest[queue] > due { self.start(lane, due) } else { due };
        let sending = access.packet.sample(&mut self.random)
            * match access.protocol {
                Fdma => access.stations / (1.0 - access.guard),
                Ofdma => access.channels / (1.0 - access.guard),
                Cdma => access.gain,
                _ => 1.0,
            };
        log.now = start;
        log.mark(start, sending, Use::Delivery);
        deliver(log, self.oldest[queue], start, sending);
        self.oldest[queue] += gap(access, self.oldest.len() as f64, &mut self.random);
        // From the middle of a slot or frame, rounding cannot miss the next one.
        let free = start + if matches!(access.protocol, Tdma | Ofdma) { sending / 2.0 } else { sending };
        self.ready.add(self.start(lane, free) + 0.0, lane as u64);
        true
    }
}

/// Independent looks at who else is sending under CDMA.
pub(super) struct Snapshots(pub Access, pub RandomStream);

impl Channel for Snapshots {
    fn step(&mut self, log: &mut Log) -> bool {
        let others = senders(self.0.stations - 1.0, self.0.activity, &mut self.1, log);
        log.sums[ENDED] += 1.0;
        log.sums[DROPPED] += f64::from(u8::from(others as f64 >= self.0.channels));
        true
    }
}
