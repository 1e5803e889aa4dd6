//! The event loop of clients, a schedule and the backend that serves them.
//!
//! Within one instant the schedule changes first. Then the backend acts, attempts time out, pauses end, and new requests come.

mod backend;
mod clients;
mod cycles;
mod tallies;

use std::rc::Rc;

pub use backend::{AttemptEvent, Backend, Counter, Moment};
use clients::{Clients, Context};
pub use cycles::Cycles;
use sojourn_math::error::Error;
use sojourn_model::kinds::operations::{Retry, Schedule, Timeout};
use sojourn_model::limits;
use tallies::{IntervalTallies, OUTSIDE};

use super::network::Stall;
use super::statistics::Tally;
use super::{Probes, Process, Source};

/// A backlog has begun to build up once it stays above this.
const CALM: usize = 1000;
/// So many requests lost at one instant, beyond one for each source, mean that the clock stands still.
const MOST_REBUFFS: usize = 10_000;

/// The backend, sources, schedule and client rules of a run.
pub struct Setup {
    pub backend: Box<dyn Backend>,
    /// By class.
    pub sources: Vec<Source>,
    /// Whether the classes have tallies of their own.
    pub is_classed: bool,
    pub schedule: Option<Rc<Schedule>>,
    pub timeout: Option<Timeout>,
    pub retry: Option<Retry>,
    /// Whether two events can fall on one instant.
    pub has_ties: bool,
    /// The least mean work, and the number of replicas in all.
    pub shortest: f64,
    pub copies: usize,
    pub event_cost: f64,
}

/// Why a run cannot go on.
#[derive(Clone)]
pub enum Halt {
    /// So many attempts wait or pause, which have been building up since this time.
    Backlog {
        attempts: usize,
        since: f64,
    },
    Repeats,
    Stall(Stall),
    /// This flow has no think time, and loses its requests at once, again and again.
    Frozen(usize),
}

/// A running system of clients and a backend.
pub struct ClientSystem {
    setup: Setup,
    clients: Clients,
    tallies: IntervalTallies,
    news: Vec<(u32, AttemptEvent)>,
    tags: Vec<u32>,
    now: f64,
    /// The time at which the clocks were last rewound, the most that they had then shown, and the events since.
    epoch: f64,
    longest: f64,
    events: usize,
    /// The present interval. It ends `steps` after `origin`.
    interval: u32,
    origin: f64,
    steps: f64,
    /// Whole cycles or horizons that have gone by.
    cycles: u64,
    /// Events since anything happened to an attempt.
    idle: u64,
    calm_at: f64,
    /// Requests that were lost in this instant and came back in it, and the class that has had too many of those.
    rebuffs: usize,
    frozen: Option<usize>,
    /// The run stops after so many attempts.
    pub most_attempts: u64,
}

/// What happens next.
#[derive(Clone, Copy)]
enum Event {
    Change,
    Backend,
    Timeout,
    Repeat,
    Arrival(usize),
}

impl ClientSystem {
    pub fn new(mut setup: Setup, seed: u64) -> Self {
        for schedule in setup.schedule.iter() {
            setup.sources.iter_mut().for_each(|source| source.set_pace(0.0, schedule.factors[0], 0));
            setup.backend.scale_work(schedule.work[0]);
        }
        let classes = if setup.is_classed { setup.sources.len() } else { 0 };
        Self {
            clients: Clients::new(setup.timeout, setup.retry.clone(), seed),
            tallies: IntervalTallies::new(0, &Probes { classes, ..Probes::default() }),
            setup,
            news: Vec::new(),
            tags: Vec::new(),
            now: 0.0,
            epoch: 0.0,
            longest: 0.0,
            events: 0,
            interval: 0,
            origin: 0.0,
            steps: 1.0,
            cycles: 0,
            idle: 0,
            calm_at: 0.0,
            rebuffs: 0,
            frozen: None,
            most_attempts: u64::MAX,
        }
    }

    fn slack(&self) -> f64 {
        if self.setup.has_ties { 256.0 * f64::EPSILON * self.now.max(self.longest) } else { 0.0 }
    }

    fn next_change(&self) -> f64 {
        let schedule = self.setup.schedule.as_ref().filter(|_| self.interval != OUTSIDE);
        schedule.map_or(f64::INFINITY, |schedule| self.origin + self.steps * schedule.step)
    }

    fn next_event(&self, slack: f64) -> (f64, Event) {
        let mut next = (self.next_change(), Event::Change);
        let mut consider = |time: f64, event| {
            if time + slack < next.0 {
                next = (time, event);
            }
        };
        consider(self.setup.backend.next_due(), Event::Backend);
        consider(self.clients.next_timeout(), Event::Timeout);
        consider(self.clients.pauses.first_due(), Event::Repeat);
        for (class, source) in self.setup.sources.iter().enumerate() {
            consider(source.next_arrival(), Event::Arrival(class));
        }
        next
    }

    /// Moves to the next event and carries it out. Gives how many requests it brought.
    fn step(&mut self, tally: &mut Tally) -> usize {
        let (due, event) = self.next_event(self.slack());
        (self.idle, self.events) = (self.idle + 1, self.events.saturating_add(1));
        if due.is_infinite() {
            return 0;
        }
        if due > self.now + self.slack() {
            if self.interval != OUTSIDE {
                self.setup.backend.elapse(due - self.now, self.clients.present, tally);
            }
            (self.now, self.rebuffs) = (due, 0);
        }
        let (instant, mut requests) = ([self.now, due.max(self.now + self.slack())], 0);
        match event {
            Event::Change => self.change(instant, tally),
            Event::Backend => self.at_backend(instant, tally, &mut |backend, moment| backend.act(moment)),
            Event::Timeout => {
                let desk =
                    &mut Context { now: self.now, interval: self.interval, whole: tally, tallies: &mut self.tallies };
                if let Some(tag) = self.clients.time_out(desk) {
                    self.at_backend(instant, tally, &mut |backend, moment| backend.cancel(tag, moment));
                }
            }
            Event::Repeat => {
                if let Some((class, tag)) = self.clients.repeat(self.interval) {
                    self.at_backend(instant, tally, &mut |backend, moment| backend.offer(class, &[tag], false, moment));
                }
            }
            Event::Arrival(class) => requests = self.arrive(class, tally),
        }
        self.follow();
        requests
    }

    fn at_backend(
        &mut self,
        instant: [f64; 2],
        tally: &mut Tally,
        event: &mut dyn FnMut(&mut dyn Backend, &mut Moment),
    ) {
        let is_clocked = self.interval != OUTSIDE;
        event(&mut *self.setup.backend, &mut Moment { instant, is_clocked, tally, news: &mut self.news });
        let desk = &mut Context { now: self.now, interval: self.interval, whole: tally, tallies: &mut self.tallies };
        for (tag, fact) in self.news.drain(..) {
            self.idle = if let AttemptEvent::Cycled = fact { self.idle } else { 0 };
            self.clients.hear(tag, fact, desk);
        }
    }

    /// After any event: the timers, and the sources that depend on the number present or on their requests' end.
    fn follow(&mut self) {
        self.clients.tidy();
        if self.clients.backlog() <= CALM {
            self.calm_at = self.time();
        }
        let counted = self.setup.backend.counted();
        for (class, is_lost) in self.clients.ended.drain(..) {
            let source = &mut self.setup.sources[class];
            if let Some(population) = source.population() {
                source.follow(self.now, counted + 1, counted);
                let is_back_at_once = is_lost && source.next_arrival() <= self.now;
                self.rebuffs += usize::from(is_back_at_once);
                self.frozen = self.frozen.or((self.rebuffs > MOST_REBUFFS + population).then_some(class));
            }
        }
        for source in self.setup.sources.iter_mut().filter(|source| source.is_responsive()) {
            source.follow(self.now, counted, counted);
        }
    }

    fn arrive(&mut self, class: usize, tally: &mut Tally) -> usize {
        // Rewinding keeps short work from being rounded away. It visits each replica, so it is done seldom.
        if self.clients.backlog() == 0 && self.now > 1e4 * self.setup.shortest && self.events > self.setup.copies {
            self.rewind();
        }
        let source = &mut self.setup.sources[class];
        if self.setup.has_ties {
            source.align(self.now);
        }
        let (count, is_batch) = (source.emit(), source.gaps().has_batches());
        self.send(class, count, is_batch, tally)
    }

    fn send(&mut self, class: usize, count: usize, is_batch: bool, tally: &mut Tally) -> usize {
        let (count, mut tags) =
            (count.min(limits::PRESENT.saturating_sub(self.clients.backlog())), std::mem::take(&mut self.tags));
        let desk = &mut Context { now: self.now, interval: self.interval, whole: tally, tallies: &mut self.tallies };
        tags.clear();
        tags.extend((0..count).map(|_| self.clients.request(class, desk)));
        let instant = [self.now, self.now + self.slack()];
        self.at_backend(instant, tally, &mut |backend, moment| backend.offer(class, &tags, is_batch, moment));
        self.tags = tags;
        count
    }

    /// Begins the next interval. After the horizon nobody new comes, and the last staff that there was serves on.
    fn change(&mut self, instant: [f64; 2], tally: &mut Tally) {
        let Some(schedule) = self.setup.schedule.clone() else { return };
        let (last, next) = (self.interval as usize, (self.interval as usize + 1) % schedule.len());
        self.tallies.end_interval(tally, self.interval);
        self.interval = if next > 0 || schedule.repeats { next as u32 } else { OUTSIDE };
        (self.steps, self.cycles) = (self.steps + 1.0, self.cycles + u64::from(next == 0));
        for roster in &schedule.rosters {
            let staff = roster.staff(if self.interval == OUTSIDE { roster.last_staffed() } else { next });
            if staff != roster.staff(last) {
                self.at_backend(instant, tally, &mut |backend, moment| {
                    backend.set_staff(roster.station, staff, moment)
                });
            }
        }
        if let Some(&factor) =
            schedule.work.get(self.interval as usize).filter(|factor| **factor != schedule.work[last])
        {
            self.setup.backend.scale_work(factor);
        }
        let (pace, counted) = (schedule.factors.get(self.interval as usize).copied(), self.setup.backend.counted());
        self.setup.sources.iter_mut().for_each(|source| source.set_pace(self.now, pace.unwrap_or(0.0), counted));
    }

    fn rewind(&mut self) {
        if let Some(schedule) = &self.setup.schedule {
            (self.origin, self.steps) = (self.origin + (self.steps - 1.0) * schedule.step - self.now, 1.0);
        }
        (self.longest, self.events) = (self.now, 0);
        let slack = self.slack();
        self.setup.backend.rewind(self.now, slack);
        self.setup.sources.iter_mut().for_each(|source| source.rewind(self.now));
        self.epoch += std::mem::take(&mut self.now);
    }

    pub fn halt(&self) -> Option<Halt> {
        let attempts = self.clients.backlog();
        match self.setup.backend.jam() {
            Some(jam) => Some(Halt::Stall(jam.clone())),
            None if attempts >= limits::PRESENT => Some(Halt::Backlog { attempts, since: self.calm_at }),
            None if self.clients.made >= self.most_attempts => Some(Halt::Repeats),
            None => self.frozen.map(Halt::Frozen),
        }
    }
}

impl Process for ClientSystem {
    fn run(&mut self, requests: u64, events: u64, tally: &mut Tally) -> (u64, u64) {
        let (mut counted, mut done) = (0, 0);
        while counted < requests && done < events && !self.is_crowded() {
            let came = self.step(tally) as u64;
            counted += came;
            done += came.max(1);
        }
        if counted >= requests {
            self.setup.backend.settle(tally);
        }
        (counted, done)
    }

    fn preload(&mut self, count: usize) {
        let count = self.setup.sources[0].lend(count);
        self.send(0, count, false, &mut Tally::new(Probes::default()));
        self.follow();
    }

    fn set_pace(&mut self, factor: f64) {
        let scheduled = self.setup.schedule.as_ref().and_then(|own| own.factors.get(self.interval as usize).copied());
        let (pace, counted) = (factor * scheduled.unwrap_or(1.0), self.setup.backend.counted());
        self.setup.sources.iter_mut().for_each(|source| source.set_pace(self.now, pace, counted));
    }

    fn step_by(&mut self, time: f64) -> bool {
        let is_due = self.epoch + self.next_event(0.0).0 <= time;
        if is_due {
            self.step(&mut Tally::new(Probes::default()));
        }
        is_due
    }

    fn time(&self) -> f64 {
        self.epoch + self.now
    }

    fn present(&self) -> usize {
        self.clients.present
    }

    fn event_cost(&self) -> f64 {
        self.setup.event_cost
    }

    fn stalled(&self) -> Error {
        let cause = "Millions of events go by with no new request and no end to the old ones, so a simulation would get \
                     nowhere. Check for repeats that never succeed, stations that block each other, and any very short step, vacation or switchover.";
        Error::too_large("model", cause)
    }

    fn is_crowded(&self) -> bool {
        self.halt().is_some()
    }
}
