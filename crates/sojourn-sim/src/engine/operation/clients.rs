//! Requests, their attempts, and the timers and pauses between those.

use std::collections::VecDeque;

use sojourn_math::distribution::RandomStream;
use sojourn_model::kinds::operations::{Retry, Timeout};

use super::backend::AttemptEvent;
use super::tallies::{IntervalTallies, OUTSIDE};
use crate::engine::station::is_cluttered;
use crate::engine::statistics::Tally;
use crate::engine::{EventList, Observer, Purpose};

/// A pause holds its serial number above its attempt's tag, so that pauses of one instant end in order.
const TAG_BITS: u32 = 24;

/// One request, across its attempts.
#[derive(Clone, Copy)]
struct Request {
    began: f64,
    interval: u32,
    attempts: u32,
}

/// One that is present, or pauses before it comes.
#[derive(Clone, Copy)]
struct Attempt {
    /// `None` once it has timed out, and its client has moved on.
    request: Option<Request>,
    /// Tells its own timer from that of an earlier holder of the tag.
    serial: u64,
    interval: u32,
    class: u8,
    is_waiting: bool,
}

/// The open attempts, their timeouts and their retries.
pub(super) struct Clients {
    timeout: Option<Timeout>,
    retry: Option<Retry>,
    /// By tag.
    attempts: Vec<Attempt>,
    vacant: Vec<u32>,
    /// The deadline, tag and serial number of each. All run equally long, so they end in the order that they began.
    timers: VecDeque<(f64, u32, u64)>,
    pub pauses: EventList,
    serial: u64,
    choices: RandomStream,
    delays: RandomStream,
    /// Attempts that are in the backend, and that have ever been made.
    pub present: usize,
    pub made: u64,
    /// The class of each request that has just ended, and whether it was lost.
    pub ended: Vec<(usize, bool)>,
}

/// The time, and where to book what happens in it.
pub(super) struct Context<'a> {
    pub now: f64,
    pub interval: u32,
    pub whole: &'a mut Tally,
    pub tallies: &'a mut IntervalTallies,
}

impl Context<'_> {
    fn tell(&mut self, class: usize, interval: u32, event: &dyn Fn(&mut Tally)) {
        self.tallies.tell(self.whole, class, interval, event);
    }

    fn tell_clock(&mut self, class: usize, event: &dyn Fn(&mut Tally)) {
        if self.interval != OUTSIDE {
            self.tallies.tell_clock(self.whole, class, event);
        }
    }

    /// Changes a class's numbers present and waiting.
    fn shift(&mut self, class: usize, present: isize, waiting: isize) {
        if let Some(part) = self.whole.part(class).filter(|_| self.tallies.classes > 0) {
            part.occupancy.present = part.occupancy.present.saturating_add_signed(present);
            part.occupancy.waiting = part.occupancy.waiting.saturating_add_signed(waiting);
        }
    }
}

impl Clients {
    pub(super) fn new(timeout: Option<Timeout>, retry: Option<Retry>, seed: u64) -> Self {
        let (attempts, vacant, timers, pauses, ended) = Default::default();
        Self {
            timeout: timeout.filter(|timeout| timeout.after.is_finite()),
            retry,
            attempts,
            vacant,
            timers,
            pauses,
            serial: 0,
            choices: Purpose::Retry.stream(seed),
            delays: Purpose::Pause.stream(seed),
            present: 0,
            made: 0,
            ended,
        }
    }

    /// Those present and those who pause.
    pub(super) fn backlog(&self) -> usize {
        self.attempts.len() - self.vacant.len()
    }

    fn insert(&mut self, attempt: Attempt) -> u32 {
        let tag = self.vacant.pop().unwrap_or_else(|| {
            self.attempts.push(attempt);
            self.attempts.len() as u32 - 1
        });
        self.attempts[tag as usize] = attempt;
        tag
    }

    /// Gives the tag of a new request's first attempt.
    pub(super) fn request(&mut self, class: usize, desk: &mut Context) -> u32 {
        let request = Some(Request { began: desk.now, interval: desk.interval, attempts: 1 });
        self.made += 1;
        desk.tell_clock(class, &|tally| tally.sums().requests += 1.0);
        self.insert(Attempt { request, serial: 0, interval: desk.interval, class: class as u8, is_waiting: false })
    }

    /// Ends the first pause, and gives the class and the tag of the attempt that follows.
    pub(super) fn repeat(&mut self, interval: u32) -> Option<(usize, u32)> {
        let tag = self.pauses.take_first()? as u32 & ((1 << TAG_BITS) - 1);
        let attempt = &mut self.attempts[tag as usize];
        attempt.interval = interval;
        attempt.request.iter_mut().for_each(|request| request.attempts += 1);
        self.made += 1;
        Some((attempt.class.into(), tag))
    }

    pub(super) fn next_timeout(&self) -> f64 {
        self.timers.front().map_or(f64::INFINITY, |timer| timer.0)
    }

    /// Ends the first timer. Gives the tag of its attempt if that is to be cancelled.
    pub(super) fn time_out(&mut self, desk: &mut Context) -> Option<u32> {
        let (_, tag, _) = self.timers.pop_front()?;
        let attempt = self.attempts[tag as usize];
        desk.tell(attempt.class.into(), attempt.interval, &|tally| {
            tally.sums().judged += 1.0;
            tally.sums().timed_out += 1.0;
        });
        if self.timeout?.cancels {
            return Some(tag);
        }
        self.attempts[tag as usize].request = None;
        let next = self.insert(Attempt { serial: 0, is_waiting: false, ..attempt });
        self.fail(next, false, desk);
        None
    }

    /// Makes the first timer a live one, and keeps stale ones from piling up.
    pub(super) fn tidy(&mut self) {
        let is_live = |timer: &(f64, u32, u64)| self.attempts[timer.1 as usize].serial == timer.2;
        while self.timers.front().is_some_and(|timer| !is_live(timer)) {
            self.timers.pop_front();
        }
        if is_cluttered(self.timers.len(), self.present) {
            self.timers.retain(is_live);
        }
    }

    pub(super) fn hear(&mut self, tag: u32, fact: AttemptEvent, desk: &mut Context) {
        let Attempt { class, interval, is_waiting, .. } = match fact {
            AttemptEvent::Cycled => return desk.whole.sums().cycles += f64::from(desk.interval != OUTSIDE),
            _ => self.attempts[tag as usize],
        };
        let class = usize::from(class);
        match fact {
            AttemptEvent::Refused => {
                desk.tell(class, interval, &Tally::refused);
                self.fail(tag, true, desk);
            }
            AttemptEvent::Admitted { waits, opens } => {
                (self.present, self.serial) = (self.present + 1, self.serial + 1);
                let attempt = &mut self.attempts[tag as usize];
                (attempt.serial, attempt.is_waiting) = (self.serial, waits);
                self.timers.extend(self.timeout.map(|timeout| (desk.now + timeout.after, tag, self.serial)));
                desk.shift(class, 1, waits.into());
                desk.tell(class, interval, &|tally| tally.admitted(!waits, false));
                desk.whole.sums().busy_periods += opens;
            }
            AttemptEvent::Started { after } => {
                let is_in_time = desk.whole.is_in_time((desk.tallies.classes > 0).then_some(class), after);
                self.attempts[tag as usize].is_waiting = false;
                desk.shift(class, 0, -isize::from(is_waiting));
                desk.tell(class, interval, &|tally| tally.count_start(is_in_time));
            }
            AttemptEvent::Completed { wait, sojourn } => {
                desk.tell(class, interval, &|tally| tally.completed(wait, sojourn));
                desk.tell_clock(class, &|tally| tally.sums().served += 1.0);
                self.leave(tag, fact, desk);
            }
            AttemptEvent::Abandoned { wait } => {
                desk.tell(class, interval, &|tally| tally.abandoned(wait));
                self.leave(tag, fact, desk);
            }
            AttemptEvent::Cancelled { wait, sojourn } => {
                desk.tell(class, interval, &|tally| {
                    tally.cancelled(wait, sojourn);
                    tally.sums().unstarted += f64::from(is_waiting);
                });
                self.leave(tag, fact, desk);
            }
            AttemptEvent::Lost => {
                desk.tell(class, interval, &|tally| tally.sums().lost += 1.0);
                self.leave(tag, fact, desk);
            }
            AttemptEvent::EndedBatch { sojourn } => desk.whole.message_done(sojourn),
            AttemptEvent::Cycled => {}
        }
    }

    fn leave(&mut self, tag: u32, fact: AttemptEvent, desk: &mut Context) {
        let Attempt { request, class, interval, is_waiting, .. } = self.attempts[tag as usize];
        self.present -= 1;
        (self.attempts[tag as usize].serial, self.attempts[tag as usize].is_waiting) = (0, false);
        desk.shift(class.into(), -1, -isize::from(is_waiting));
        if request.is_none() {
            return self.vacant.push(tag);
        }
        if !matches!(fact, AttemptEvent::Cancelled { .. }) {
            desk.tell(class.into(), interval, &|tally| tally.sums().judged += 1.0);
        }
        match fact {
            AttemptEvent::Completed { .. } => self.end(tag, [true, false], desk),
            _ => self.fail(tag, matches!(fact, AttemptEvent::Lost), desk),
        }
    }

    /// The attempt is out of the backend. Its request pauses under the same tag, or ends.
    fn fail(&mut self, tag: u32, is_lost: bool, desk: &mut Context) {
        let attempts = self.attempts[tag as usize].request.map_or(0.0, |request| request.attempts.into());
        match &self.retry {
            Some(retry) if attempts < retry.most_attempts && self.choices.probability(retry.probability) => {
                let pause = retry
                    .delay
                    .as_ref()
                    .map_or(0.0, |distribution| distribution.sample(&mut self.delays) * retry.stretch(attempts));
                self.serial += 1;
                self.pauses.add(desk.now + pause, self.serial << TAG_BITS | u64::from(tag));
            }
            _ => self.end(tag, [false, is_lost], desk),
        }
    }

    fn end(&mut self, tag: u32, [is_success, is_lost]: [bool; 2], desk: &mut Context) {
        let Attempt { request: Some(request), class, .. } = self.attempts[tag as usize] else { return };
        let (success, response) = (f64::from(is_success), desk.now - request.began);
        desk.tell(class.into(), request.interval, &|tally| {
            let sums = tally.sums();
            sums.ended += 1.0;
            sums.attempts += f64::from(request.attempts);
            sums.rebuffed += f64::from(is_lost);
            sums.succeeded += success;
            sums.responses += success * response;
        });
        desk.tell_clock(class.into(), &|tally| tally.sums().good += success);
        self.vacant.push(tag);
        self.ended.push((class.into(), is_lost));
    }
}
