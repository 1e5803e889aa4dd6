//! The protocols that go slot by slot: a backlog under Aloha, 802.11's countdown, and reservations.

use std::collections::VecDeque;

use super::*;
use crate::engine::{EventList, Use};

/// Ends a slot in which so many have sent, and one got through or none.
fn close(log: &mut Log, length: f64, sending: usize, is_delivered: bool) {
    for index in 0..sending.min(4) {
        log.mark(log.now, length, if is_delivered && index == 0 { Use::Delivery } else { Use::Collision });
    }
    log.sums[TICKS] += 1.0;
    log.now += length;
}

/// Simulates slotted Aloha with a finite number of stations.
pub(super) struct Backlog {
    access: Access,
    random: RandomStream,
    /// When each backlogged packet was first sent.
    arrivals: Vec<f64>,
}

impl Backlog {
    pub(super) fn new(access: Access, random: RandomStream) -> Self {
        Self { access, random, arrivals: Vec::new() }
    }
}

impl Channel for Backlog {
    fn congest(&mut self) {
        self.arrivals = vec![0.0; self.access.stations as usize];
    }

    fn step(&mut self, log: &mut Log) -> bool {
        let Self { access, random, arrivals } = self;
        let (held, time) = (arrivals.len(), access.packet.mean());
        let (fresh, repeats) = (
            senders(access.stations - held as f64, access.p_new, random, log),
            senders(held as f64, access.p_retry, random, log),
        );
        let sending = fresh + repeats;
        arrivals.resize(held + fresh, log.now);
        let is_delivered = sending == 1 || (sending > 1 && random.probability(access.capture));
        if is_delivered {
            let winner = if random.pick(sending) < fresh { held } else { random.pick(held) };
            deliver(log, arrivals.swap_remove(winner), log.now, time);
        }
        log.sums[ATTEMPTS] += sending as f64;
        log.sums[HELD] += held as f64;
        log.sums[BY_BACKLOG + held.min(limits::BACKLOG_STATIONS)] += 1.0;
        close(log, time, sending, is_delivered);
        true
    }
}

/// Simulates the distributed coordination function of 802.11.
pub(super) struct Countdown {
    access: Access,
    random: RandomStream,
    /// The stations, by the step in which each will send.
    counters: EventList,
    step: f64,
    /// Each station's failures with its packet, and when it took that up.
    packets: Vec<[f64; 2]>,
    /// Attempts of the last step that are yet to be counted.
    uncounted: usize,
}

impl Countdown {
    pub(super) fn new(access: Access, random: RandomStream) -> Self {
        let packets = vec![[0.0; 2]; access.stations as usize];
        let mut countdown = Self { access, random, counters: EventList::default(), step: 0.0, packets, uncounted: 0 };
        (0..countdown.packets.len()).for_each(|station| countdown.draw(station));
        countdown
    }

    fn draw(&mut self, station: usize) {
        let window = libm::scalbn(self.access.window, self.packets[station][0].min(self.access.doublings) as i32);
        self.counters.add(self.step + (window * self.random.uniform()).floor(), station as u64);
    }
}

impl Channel for Countdown {
    fn step(&mut self, log: &mut Log) -> bool {
        if self.uncounted == 0 {
            let (due, mut sending) = (self.counters.first_due(), Vec::new());
            while self.counters.first_due() == due {
                sending.extend(self.counters.take_first().map(|station| station as usize));
            }
            log.sums[TICKS] += due - self.step;
            log.now += (due - self.step) * self.access.slot;
            let is_alone = sending.len() == 1;
            close(
                log,
                if is_alone { self.access.success_time } else { self.access.collision_time },
                sending.len(),
                is_alone,
            );
            (self.step, self.uncounted) = (due + 1.0, sending.len());
            for station in sending {
                let [failures, since] = self.packets[station];
                let is_over = is_alone || failures >= self.access.retry_limit;
                log.sums[ATTEMPTS] += 1.0;
                if is_alone {
                    deliver(log, since, log.now, 0.0);
                } else if is_over {
                    [(ENDED, 1.0), (DROPPED, 1.0), (SOJOURN, log.now - since)]
                        .iter()
                        .for_each(|(column, amount)| log.sums[*column] += amount);
                }
                self.packets[station] = if is_over { [0.0, log.now] } else { [failures + 1.0, since] };
                self.draw(station);
            }
        }
        self.uncounted -= 1;
        true
    }
}

/// Simulates reservation Aloha.
pub(super) struct Reserving {
    access: Access,
    random: RandomStream,
    /// From the slot that is next: the packets that its owner has left, and when the message began.
    frame: VecDeque<Option<(usize, f64)>>,
}

impl Reserving {
    pub(super) fn new(access: Access, random: RandomStream) -> Self {
        Self { frame: vec![None; access.slots as usize].into(), access, random }
    }
}

impl Channel for Reserving {
    fn step(&mut self, log: &mut Log) -> bool {
        let Self { access, random, frame } = self;
        let (time, mut owner, mut sending) = (access.packet.mean(), frame.pop_front().flatten(), 0);
        if owner.is_none() {
            let mut left = access.load().unwrap_or(0.0) - random.exponential();
            while left > 0.0 {
                (left, sending) = (left - random.exponential(), sending + 1);
            }
            owner = (sending == 1).then(|| (access.length.sample(random), log.now));
            log.sums[ATTEMPTS] += sending as f64;
            log.sums[WON] += f64::from(u8::from(sending == 1));
            log.steps += sending;
        }
        frame.push_back(match owner {
            Some((0, _)) => {
                log.mark(log.now, time, Use::Overhead);
                None
            }
            Some((left, since)) => {
                (sending, log.sums[DELIVERED]) = (1, log.sums[DELIVERED] + 1.0);
                if left == 1 {
                    log.sums[ENDED] += 1.0;
                    log.sums[SOJOURN] += log.now + time - since;
                }
                (left > 1 || !access.has_end_flag).then_some((left - 1, since))
            }
            None => None,
        });
        close(log, time, sending, sending == 1);
        true
    }
}

/// Its times count slots.
#[derive(Clone)]
struct Talker {
    /// When it next starts or stops talking, and when it next makes a packet, which is never while it is silent.
    flips: f64,
    speaks: f64,
    packets: VecDeque<f64>,
    has_slot: bool,
}

/// Simulates packet reservation multiple access.
pub(super) struct Speech {
    access: Access,
    random: RandomStream,
    talkers: Vec<Talker>,
    owners: VecDeque<Option<usize>>,
    slot: f64,
}

impl Speech {
    pub(super) fn new(access: Access, mut random: RandomStream) -> Self {
        let silent = |_| Talker {
            flips: random.failures(1.0 / access.mean_off),
            speaks: f64::INFINITY,
            packets: VecDeque::new(),
            has_slot: false,
        };
        let talkers = (0..access.stations as usize).map(silent).collect();
        Self { owners: vec![None; access.slots as usize].into(), access, random, talkers, slot: 0.0 }
    }
}

impl Channel for Speech {
    fn congest(&mut self) {
        self.talkers.iter_mut().for_each(|talker| talker.flips = 0.0);
    }

    fn step(&mut self, log: &mut Log) -> bool {
        let Self { access, random, talkers, owners, slot } = self;
        let (mut owner, mut sending, mut last, mut held) = (owners.pop_front().flatten(), 0, None, 0);
        for (index, talker) in talkers.iter_mut().enumerate() {
            if talker.flips == *slot {
                let (speaks, stay) =
                    if talker.speaks.is_finite() { (f64::INFINITY, access.mean_off) } else { (*slot, access.mean_on) };
                (talker.speaks, talker.flips) = (speaks, *slot + 1.0 + random.failures(1.0 / stay));
            }
            if talker.speaks == *slot {
                talker.packets.push_back(*slot);
                talker.speaks += access.slots;
            }
            if talker.packets.pop_front_if(|made| *slot - *made >= access.max_delay).is_some() {
                log.sums[ENDED] += 1.0;
                log.sums[DROPPED] += 1.0;
            }
            held += talker.packets.len();
            if !talker.has_slot && !talker.packets.is_empty() {
                log.sums[HELD] += 1.0;
                if owner.is_none() && random.probability(access.permission) {
                    (sending, last) = (sending + 1, Some(index));
                }
            }
        }
        owner = owner.or(last.filter(|_| sending == 1));
        if let Some(talker) = owner.map(|owner| &mut talkers[owner]) {
            talker.has_slot = talker.packets.pop_front().is_some();
            if talker.has_slot {
                deliver(log, 0.0, 0.0, 0.0);
            } else {
                log.mark(log.now, access.packet.mean(), Use::Overhead);
            }
            (sending, owner) = (usize::from(talker.has_slot), owner.filter(|_| talker.has_slot));
        }
        owners.push_back(owner);
        (*slot, log.steps, log.is_crowded) = (*slot + 1.0, log.steps + talkers.len() / 4, held >= limits::PRESENT);
        close(log, access.packet.mean(), sending, sending == 1);
        true
    }
}
