//! The event loop of a network. Within one instant, stations act first, then customers move on, and then new ones enter.

mod deadlock;
mod driven;
mod moves;
mod routing;

use std::collections::VecDeque;

pub use moves::Move;
use moves::{Passing, VisitObserver, Visitor};
use routing::Router;
pub use routing::{ClassRoute, StationSetup};
use sojourn_math::error::Error;
use sojourn_model::kinds::network::Blocking;
use sojourn_model::limits;

use super::calendar::Calendar;
use super::clock::later;
use super::multiclass::ReplicaSet;
use super::operation::AttemptEvent;
use super::statistics::Tally;
use super::{Observer, Occupancy, Probes, Process, Source};

/// Why a run cannot go on.
#[derive(Clone)]
pub enum Stall {
    /// These stations wait for each other.
    Deadlock(Vec<usize>),
    /// This flow has no think time, and is refused at this station again and again.
    Frozen { flow: usize, station: usize },
}

/// A station in a running network, with those whom it blocks.
struct StationState {
    replica_set: ReplicaSet,
    guests: Vec<(f64, usize)>,
    part: usize,
    is_full: bool,
    /// Under back-pressure, the stations that halt while this one is full.
    feeders: Vec<usize>,
    /// Those who wait elsewhere for a place here, in the order that they were blocked.
    blocked: VecDeque<Passing>,
    /// The stations that it now waits for, once for each reason.
    awaited: Vec<usize>,
}

/// A class in a running network.
struct ClassState {
    source: Option<Source>,
    is_closed: bool,
    router: Router,
    part: usize,
}

/// A running network.
pub struct NetworkSystem {
    stations: Vec<StationState>,
    flows: Vec<ClassState>,
    calendar: Calendar,
    /// The time and flow of the next arrival.
    next_arrival: (f64, usize),
    visitors: Vec<Visitor>,
    vacant: Vec<u32>,
    /// Within this instant: those who are served, stations with a new free place, and flows with so many to enter.
    passing: VecDeque<Passing>,
    freed: Vec<usize>,
    entering: VecDeque<(usize, usize)>,
    can_deadlock: bool,
    suspects: Vec<usize>,
    /// Entries in a row that were refused with no time gone by.
    rebuffs: usize,
    now: f64,
    /// The time at which the clocks were last rewound, the most that they had then shown, and the events since.
    epoch: f64,
    longest: f64,
    events: usize,
    /// The least mean work of any visit.
    shortest: f64,
    /// The share of the clock's reading within which two events count as simultaneous.
    blur: f64,
    event_cost: f64,
    pub jam: Option<Stall>,
    /// Kept only for a live view, which empties it.
    pub moves: Option<Vec<Move>>,
    /// If clients send the customers, and tag them: what they are yet to be told.
    news: Option<Vec<(u32, AttemptEvent)>>,
    /// 1, or 0 while events fall outside the clock's metrics.
    clocked: f64,
}

impl NetworkSystem {
    /// `has_ties` if two events can fall on one instant, and `has_cycle` if some stations lead back to each other.
    pub fn new(
        stops: Vec<StationSetup>,
        parties: Vec<ClassRoute>,
        blocking: Blocking,
        [has_ties, has_cycle]: [bool; 2],
        event_cost: f64,
    ) -> Self {
        let mut feeders = vec![Vec::new(); stops.len()];
        for (from, stop) in stops.iter().enumerate().filter(|_| blocking == Blocking::BackPressure) {
            stop.blockers.iter().filter(|&&to| to != from).for_each(|&to| feeders[to].push(from));
        }
        let station = |(StationSetup { mut replica_set, guests, part, .. }, feeders)| {
            replica_set.spills = blocking != Blocking::Loss;
            StationState {
                replica_set,
                guests,
                part,
                is_full: false,
                feeders,
                blocked: VecDeque::new(),
                awaited: Vec::new(),
            }
        };
        let at_once =
            |(flow, party): (usize, &ClassRoute)| Some((flow, party.population.filter(|_| party.source.is_none())?));
        let mut system = Self {
            shortest: stops.iter().flat_map(|stop| &stop.guests).fold(f64::INFINITY, |least, guest| guest.0.min(least)),
            calendar: Calendar::new(stops.len().max(2)),
            stations: stops.into_iter().zip(feeders).map(station).collect(),
            entering: parties.iter().enumerate().filter_map(at_once).collect(),
            flows: (parties.into_iter())
                .map(|ClassRoute { source, population, way, seed, part }| ClassState {
                    source,
                    is_closed: population.is_some(),
                    router: Router::new(way, seed),
                    part,
                })
                .collect(),
            next_arrival: (0.0, 0),
            visitors: Vec::new(),
            vacant: Vec::new(),
            passing: VecDeque::new(),
            freed: Vec::new(),
            can_deadlock: blocking != Blocking::Loss && has_cycle,
            suspects: Vec::new(),
            rebuffs: 0,
            now: 0.0,
            epoch: 0.0,
            longest: 0.0,
            events: 0,
            blur: if has_ties { 256.0 * f64::EPSILON } else { 0.0 },
            event_cost,
            jam: None,
            moves: None,
            news: None,
            clocked: 1.0,
        };
        system.plan_all();
        system
    }

    #[inline(always)]
    fn slack(&self) -> f64 {
        self.blur * later(self.now, self.longest)
    }

    /// Now, and the latest time that counts as now.
    #[inline(always)]
    fn instant(&self) -> [f64; 2] {
        [self.now, self.now + self.slack()]
    }

    fn plan_all(&mut self) {
        for (index, station) in self.stations.iter().enumerate() {
            self.calendar.set(index, station.replica_set.next_due());
        }
        self.plan_arrival();
    }

    /// Of simultaneous arrivals, the first flow's comes first.
    fn plan_arrival(&mut self) {
        let slack = self.slack();
        self.next_arrival = (f64::INFINITY, 0);
        for (index, flow) in self.flows.iter().enumerate() {
            let time = flow.source.as_ref().map_or(f64::INFINITY, Source::next_arrival);
            if time + slack < self.next_arrival.0 {
                self.next_arrival = (time, index);
            }
        }
    }

    fn next_time(&self) -> f64 {
        if self.entering.is_empty() { self.next_arrival.0.min(self.calendar.first().0) } else { self.now }
    }

    /// Carries out the next event. Gives how many customers entered.
    fn step(&mut self, tally: &mut Tally) -> u64 {
        let (slack, due) = (self.slack(), self.calendar.first().0);
        let arrival = if self.entering.is_empty() { self.next_arrival.0 } else { self.now };
        let is_arrival = arrival + slack < due;
        let next = if is_arrival { arrival } else { due };
        if next > self.now + slack {
            tally.elapsed(next - self.now, Occupancy { present: self.present(), busy: 0, waiting: 0 });
            (self.now, self.rebuffs) = (next, 0);
        }
        self.events += usize::from(self.events < self.stations.len());
        if is_arrival {
            return self.arrive(tally);
        }
        self.act(tally);
        0
    }

    /// Carries out the event of the station that is due.
    fn act(&mut self, tally: &mut Tally) {
        let (by, (due, station), mut visit_observer) =
            (self.instant()[1], self.calendar.first(), VisitObserver::default());
        self.stations[station].replica_set.act([self.now, later(due, by)], &mut visit_observer);
        let passing = visit_observer.exit.and_then(|exit| self.end_visit(station, exit, tally));
        self.refresh(station, tally);
        // Mostly nothing else happens in the instant, and nobody can be held up.
        let is_alone =
            self.passing.is_empty() && self.calendar.first().0 > by && !self.stations[station].replica_set.holds();
        match passing {
            Some(passing) if is_alone && self.freed.is_empty() => self.pass(passing, tally),
            Some(passing) => self.passing.push_back(passing),
            None => {}
        }
        self.end_instant(tally);
    }

    /// Customers move on once no station has more to do in this instant.
    #[inline(always)]
    fn end_instant(&mut self, tally: &mut Tally) {
        let is_calm = self.passing.is_empty() && self.freed.is_empty() && self.suspects.is_empty();
        if !is_calm && self.calendar.first().0 > self.instant()[1] {
            self.move_all(tally);
            self.look_for_deadlock();
        }
    }

    fn arrive(&mut self, tally: &mut Tally) -> u64 {
        if self.entering.is_empty() {
            // Rewinding keeps short work from being rounded away. It visits each station, so it is done seldom.
            if self.present() == 0 && self.now > 1e4 * self.shortest && self.events == self.stations.len() {
                self.rewind();
            }
            let flow = self.next_arrival.1;
            if let Some(source) = &mut self.flows[flow].source {
                if self.blur > 0.0 {
                    source.align(self.now);
                }
                self.entering.push_back((flow, source.emit()));
                source.follow(self.now, 0, 0);
            }
            self.plan_arrival();
        }
        let Some((flow, count @ 1..)) = self.entering.pop_front() else { return 0 };
        if count > 1 {
            self.entering.push_front((flow, count - 1));
        }
        self.enter(flow, tally);
        self.look_for_deadlock();
        1
    }

    fn rewind(&mut self) {
        self.stations.iter_mut().for_each(|station| station.replica_set.rewind(self.now, self.blur * self.now));
        self.flows.iter_mut().flat_map(|flow| &mut flow.source).for_each(|source| source.rewind(self.now));
        (self.longest, self.events) = (self.now, 0);
        self.epoch += std::mem::take(&mut self.now);
        let arrival = self.next_arrival;
        self.plan_all();
        self.next_arrival = arrival;
    }

    /// Whether the clock has run so far that it rounds the shortest services.
    pub fn is_coarse(&self) -> bool {
        self.now.max(self.longest * f64::from(self.blur > 0.0)) * self.blur.max(f64::EPSILON) > 1e-3 * self.shortest
    }

    /// For each station: the numbers present, in service and blocked.
    pub fn crowds(&self) -> Vec<[usize; 3]> {
        let crowd = |station: &StationState| {
            let (Occupancy { present, busy, .. }, blocked) = station.replica_set.occupancy();
            [present, busy, blocked]
        };
        self.stations.iter().map(crowd).collect()
    }
}

impl Process for NetworkSystem {
    fn run(&mut self, customers: u64, events: u64, tally: &mut Tally) -> (u64, u64) {
        let (mut counted, mut done) = (0, 0);
        while counted < customers && done < events && !self.is_crowded() {
            counted += self.step(tally);
            done += 1;
        }
        (counted, done)
    }

    /// A network starts empty.
    fn preload(&mut self, _count: usize) {}

    fn set_pace(&mut self, factor: f64) {
        self.flows.iter_mut().flat_map(|flow| &mut flow.source).for_each(|source| source.set_pace(self.now, factor, 0));
        self.plan_arrival();
    }

    fn step_by(&mut self, time: f64) -> bool {
        let is_due = self.epoch + self.next_time() <= time;
        if is_due {
            self.step(&mut Tally::new(Probes::default()));
        }
        is_due
    }

    fn time(&self) -> f64 {
        self.epoch + self.now
    }

    fn present(&self) -> usize {
        self.visitors.len() - self.vacant.len()
    }

    fn event_cost(&self) -> f64 {
        self.event_cost
    }

    fn stalled(&self) -> Error {
        let cause = "Customers go round, or stations tick over, far more often than anyone enters, so a simulation would \
            get nowhere. Check the feedback, and any very short vacation, switchover or refill.";
        Error::too_large("model", cause)
    }

    fn is_crowded(&self) -> bool {
        self.present() >= limits::PRESENT || self.jam.is_some()
    }
}
