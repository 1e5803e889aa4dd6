//! The event loop: the flows' sources feeding a station.

use sojourn_math::error::Error;

use super::{Event, Rules, Station};
use crate::engine::calendar::Calendar;
use crate::engine::clock::later;
use crate::engine::statistics::{ByClass, Tally};
use crate::engine::{Observer, Process, Source, Unwatched};

/// A running multi-class station with its sources.
pub struct StationSystem {
    sources: Vec<Source>,
    /// Their next arrivals, unless those can tie or move.
    calendar: Option<Calendar>,
    station: Station,
    now: f64,
    /// The time at which the clocks were last rewound, and the most that they had then shown.
    epoch: f64,
    longest: f64,
    /// Clocks are rewound in an empty station past this time, so that short work is never rounded away.
    rewind_after: f64,
    /// The share of the clock's reading within which two events count as simultaneous.
    blur: f64,
    /// Whether the sources' pace depends on the number present.
    is_responsive: bool,
    event_cost: f64,
    /// The last event that took nobody in or out.
    last_idle: Option<Event>,
}

/// What a live view shows of one instant.
pub struct Snapshot {
    /// By class: the number present, and the number ever refused.
    pub present: Vec<usize>,
    pub refused: Vec<u64>,
    /// By class: the number in service.
    pub served: Vec<usize>,
    pub tokens: Option<f64>,
    pub credits: Option<f64>,
    /// The average that early drop goes by.
    pub average: Option<f64>,
}

impl StationSystem {
    /// `has_ties` if two events can fall on one instant.
    pub fn new(sources: Vec<Source>, rules: Rules, seed: u64, has_ties: bool, event_cost: f64) -> Self {
        let shortest = rules.flows.iter().map(|flow| flow.workload.mean()).fold(f64::INFINITY, f64::min);
        let station = Station::new(rules, false, seed);
        let is_responsive = sources[0].is_responsive();
        let mut link = Self {
            calendar: (!has_ties && !is_responsive).then(|| Calendar::new(sources.len().max(2))),
            is_responsive,
            sources,
            station,
            now: 0.0,
            epoch: 0.0,
            longest: 0.0,
            rewind_after: 1e4 * shortest,
            blur: if has_ties { 256.0 * f64::EPSILON } else { 0.0 },
            event_cost,
            last_idle: None,
        };
        link.plan(0..link.sources.len());
        link
    }

    #[inline(always)]
    fn plan(&mut self, classes: std::ops::Range<usize>) {
        let Some(calendar) = &mut self.calendar else { return };
        for class in classes {
            calendar.set(class, self.sources[class].next_arrival());
        }
    }

    /// Of simultaneous arrivals, the first class's comes first.
    #[inline(always)]
    fn next_arrival(&self, slack: f64) -> (f64, usize) {
        if let Some(calendar) = &self.calendar {
            return calendar.first();
        }
        let arrivals = self.sources.iter().map(Source::next_arrival).zip(0..);
        arrivals.fold((f64::INFINITY, 0), |first, other| if other.0 + slack < first.0 { other } else { first })
    }

    /// Moves to the next event and carries it out. Gives how many customers it brought.
    pub(super) fn step(&mut self, watch: &mut dyn Observer) -> usize {
        let slack = self.blur * later(self.now, self.longest);
        let ((arrival, class), (due, event)) = (self.next_arrival(slack), self.station.next_event(slack));
        let is_arrival = arrival + slack < due;
        let next = if is_arrival { arrival } else { due };
        if next > self.now + slack {
            watch.elapsed(next - self.now, self.station.occupancy());
            self.now = next;
        }
        let (before, mut customers) = (self.present(), 0);
        if is_arrival {
            if before == 0 && self.now > self.rewind_after {
                self.rewind();
            }
            let source = &mut self.sources[class];
            if self.blur > 0.0 {
                source.align(self.now);
            }
            customers = source.emit();
            self.station.arrive(
                class,
                (customers, &[]),
                source.gaps().has_batches(),
                [self.now, self.now + slack],
                watch,
            );
            self.plan(class..class + 1);
            self.last_idle = None;
        } else {
            self.station.handle(event, [self.now, later(due, self.now + slack)], watch);
            self.last_idle = Some(event);
        }
        self.follow(before + customers);
        customers
    }

    #[inline(always)]
    fn follow(&mut self, held: usize) {
        if self.is_responsive {
            let present = self.present();
            self.sources.iter_mut().for_each(|source| source.follow(self.now, held, present));
        }
    }

    fn rewind(&mut self) {
        self.station.rewind(self.now);
        self.sources.iter_mut().for_each(|source| source.rewind(self.now));
        self.plan(0..self.sources.len());
        self.longest = self.now;
        self.epoch += std::mem::take(&mut self.now);
    }

    /// As things stand at `time`, which lies between the last event and the next.
    pub fn snapshot(&self, time: f64) -> Snapshot {
        let Station { present, refused, credits, admission, customers, .. } = &self.station;
        let mut served = present.clone();
        customers.in_room().for_each(|customer| served[usize::from(customer.class)] -= 1);
        if let super::Service::SharedServers(shares) = &self.station.service {
            shares.fractions().zip(&mut served).for_each(|(fraction, served)| *served += usize::from(fraction > 0.0));
        }
        Snapshot {
            present: present.clone(),
            refused: refused.clone(),
            served,
            tokens: self.station.bucket().map(|bucket| bucket.level((time - self.epoch).max(self.now))),
            credits: credits.as_ref().map(|credits| credits.free),
            average: admission.red.as_ref().map(|red| red.average),
        }
    }
}

impl Process for StationSystem {
    fn run(&mut self, customers: u64, events: u64, tally: &mut Tally) -> (u64, u64) {
        let (mut counted, mut done, mut watch) = (0, 0, ByClass::new(tally));
        while counted < customers && done < events && !self.is_crowded() {
            let came = self.step(&mut watch) as u64;
            counted += came;
            done += came.max(1);
        }
        (counted, done)
    }

    fn preload(&mut self, count: usize) {
        let count = self.sources[0].lend(count);
        self.station.arrive(0, (count, &[]), false, [self.now; 2], &mut Unwatched);
        self.follow(count);
    }

    fn set_pace(&mut self, factor: f64) {
        let present = self.present();
        self.sources.iter_mut().for_each(|source| source.set_pace(self.now, factor, present));
        self.plan(0..self.sources.len());
    }

    fn step_by(&mut self, time: f64) -> bool {
        let is_due = self.epoch + self.next_arrival(0.0).0.min(self.station.next_event(0.0).0) <= time;
        if is_due {
            self.step(&mut Unwatched);
        }
        is_due
    }

    fn time(&self) -> f64 {
        self.epoch + self.now
    }

    fn present(&self) -> usize {
        self.station.customers.len()
    }

    fn event_cost(&self) -> f64 {
        self.event_cost
    }

    fn stalled(&self) -> Error {
        // Before any run, whatever is due first is the most frequent.
        let (path, what) = match self.last_idle.or(Some(self.station.next_event(0.0).1).filter(|_| self.time() == 0.0))
        {
            Some(Event::Refill) => ("model.tokens.refill", "Tokens come"),
            Some(Event::Renewal) => ("model.window", "The window is renewed"),
            Some(Event::Visit) => ("model.switchover", "The server switches"),
            Some(Event::Return) => ("model.vacation", "Vacations end"),
            _ => ("model", "Phases change or empty batches come"),
        };
        Error::too_large(path, format!("{what} far more often than anyone arrives, so a simulation would get nowhere."))
    }
}
