//! A customer's way in, from station to station, and out, with what the tally is told of it.

use super::{NetworkSystem, Stall};
use crate::engine::operation::AttemptEvent;
use crate::engine::statistics::Tally;
use crate::engine::{Observer, Occupancy, Seat, Unwatched};

/// So many entries refused at one instant mean that none will get in.
const MOST_REBUFFS: usize = 10_000;

/// A customer's class and its position on its route.
#[derive(Clone, Copy, Default)]
pub(super) struct Visitor {
    pub flow: u32,
    pub leg: u32,
    pub seat: Seat,
    /// The station at which it waits for a place.
    pub awaits: Option<u32>,

    /// The sum of its stays. A difference of clock times would smear the atoms that fixed times give a delay.
    pub spent: f64,
}

/// How a visit to a station ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Served,
    GaveUp,
    Cancelled,
}

/// The end of a stay.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub tag: u32,
    pub wait: f64,
    pub sojourn: f64,
    pub outcome: Outcome,
}

/// No event begins or ends more than one stay, since a station of a network has no batches or bulk service.
#[derive(Default)]
pub(super) struct VisitObserver {
    tag: u32,
    seat: Option<Seat>,
    pub exit: Option<Exit>,
}

impl Observer for VisitObserver {
    fn elapsed(&mut self, _duration: f64, _occupancy: Occupancy) {}

    fn turn_to(&mut self, _class: usize, tag: u32) {
        self.tag = tag;
    }

    fn seated(&mut self, seat: Seat) {
        self.seat = Some(seat);
    }

    fn completed(&mut self, wait: f64, sojourn: f64) {
        self.exit = Some(Exit { tag: self.tag, wait, sojourn, outcome: Outcome::Served });
    }

    fn abandoned(&mut self, wait: f64) {
        self.exit = Some(Exit { tag: self.tag, wait, sojourn: wait, outcome: Outcome::GaveUp });
    }

    fn cancelled(&mut self, wait: f64, sojourn: f64) {
        self.exit = Some(Exit { tag: self.tag, wait, sojourn, outcome: Outcome::Cancelled });
    }
}

/// One who is served, and not yet at its next leg.
pub(super) struct Passing {
    pub exit: Exit,
    pub since: f64,
    pub from: usize,
    next: Option<usize>,
}

/// For a live view. An end is `None` outside the network.
pub struct Move {
    pub flow: usize,
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub is_lost: bool,
}

impl NetworkSystem {
    #[inline(always)]
    fn note(&mut self, flow: usize, [from, to]: [Option<usize>; 2], is_lost: bool) {
        self.moves.iter_mut().for_each(|moves| moves.push(Move { flow, from, to, is_lost }));
    }

    pub(super) fn enter(&mut self, flow: usize, tally: &mut Tally) {
        let visitor = Visitor { flow: flow as u32, ..Visitor::default() };
        let tag = self.vacant.pop().unwrap_or_else(|| {
            self.visitors.push(visitor);
            self.visitors.len() as u32 - 1
        });
        self.visitors[tag as usize] = visitor;
        tally.sums().admitted += 1.0;
        if let Some(part) = tally.part(self.flows[flow].part) {
            part.occupancy.present += 1;
            part.tally.sums().admitted += 1.0;
        }
        let leg = self.flows[flow].router.first();
        let is_rebuffed = !self.offer(tag, None, leg, tally) && self.flows[flow].source.is_none();
        self.rebuffs += usize::from(is_rebuffed);
        if self.rebuffs > MOST_REBUFFS {
            self.jam = Some(Stall::Frozen { flow, station: self.flows[flow].router.way.legs[leg].station });
        }
    }

    /// Gives whether the customer got in.
    pub(super) fn offer(&mut self, tag: u32, from: Option<usize>, leg: usize, tally: &mut Tally) -> bool {
        let (flow, instant) = (self.visitors[tag as usize].flow as usize, self.instant());
        self.visitors[tag as usize].leg = leg as u32;
        let leg = &self.flows[flow].router.way.legs[leg];
        let (index, station) = (leg.station, &mut self.stations[leg.station]);
        let (mut visit_observer, (work, own)) = (VisitObserver::default(), station.guests[leg.guest]);
        station.replica_set.arrive(leg.guest, &[tag], false, instant, &mut visit_observer);
        let is_in = visit_observer.seat.is_some();
        self.visitors[tag as usize].seat = visit_observer.seat.unwrap_or_default();
        for part in [station.part, own] {
            let Some(part) = tally.part(part) else { continue };
            let sums = part.tally.sums();
            (sums.work_offered, sums.requests) =
                (sums.work_offered + work * self.clocked, sums.requests + self.clocked);
            *(if is_in { &mut sums.admitted } else { &mut sums.refused }) += 1.0;
            part.occupancy.present += usize::from(is_in);
        }
        self.refresh(index, tally);
        self.note(flow, [from, Some(index)], !is_in);
        match &mut self.news {
            Some(news) if from.is_none() => {
                news.push((tag, if is_in { AttemptEvent::ADMITTED } else { AttemptEvent::Refused }))
            }
            _ if !is_in => self.finish(tag, false, tally),
            _ => {}
        }
        is_in
    }

    fn finish(&mut self, tag: u32, is_delivered: bool, tally: &mut Tally) {
        let Visitor { flow, spent, .. } = self.visitors[tag as usize];
        if let Some(news) = &mut self.news {
            return news.push((
                tag,
                if is_delivered { AttemptEvent::Completed { wait: 0.0, sojourn: spent } } else { AttemptEvent::Lost },
            ));
        }
        let record =
            |tally: &mut Tally| if is_delivered { tally.completed(0.0, spent) } else { tally.sums().lost += 1.0 };
        self.vacant.push(tag);
        record(tally);
        let own = &mut self.flows[flow as usize];
        if let Some(part) = tally.part(own.part) {
            part.occupancy.present -= 1;
            record(&mut part.tally);
        }
        match &mut own.source {
            Some(source) if own.is_closed => {
                source.follow(self.now, 1, 0);
                self.plan_arrival();
            }
            Some(_) => {}
            None => self.entering.push_back((flow as usize, 1)),
        }
    }

    /// Gives one who is served, and has yet to move on.
    #[inline(always)]
    pub(super) fn end_visit(&mut self, from: usize, exit: Exit, tally: &mut Tally) -> Option<Passing> {
        let Visitor { flow, leg, .. } = self.visitors[exit.tag as usize];
        if !(exit.outcome == Outcome::Served && self.stations[from].replica_set.holds()) {
            self.end_stay(exit, tally);
        }
        if exit.outcome == Outcome::Served {
            let next = self.flows[flow as usize].router.after(leg as usize);
            return Some(Passing { exit, since: self.now, from, next });
        }
        self.note(flow as usize, [Some(from), None], true);
        self.finish(exit.tag, false, tally);
        None
    }

    pub(super) fn end_stay(&mut self, Exit { tag, wait, sojourn, outcome }: Exit, tally: &mut Tally) {
        let visitor = &mut self.visitors[tag as usize];
        visitor.spent += sojourn;
        let leg = &self.flows[visitor.flow as usize].router.way.legs[visitor.leg as usize];
        let station = &self.stations[leg.station];
        for part in [station.part, station.guests[leg.guest].1] {
            let Some(part) = tally.part(part) else { continue };
            part.occupancy.present = part.occupancy.present.saturating_sub(1);
            match outcome {
                Outcome::Served => {
                    part.tally.completed(wait, sojourn);
                    part.tally.sums().served += self.clocked;
                }
                Outcome::GaveUp => part.tally.abandoned(wait),
                Outcome::Cancelled => part.tally.cancelled(wait, sojourn),
            }
        }
        if !station.blocked.is_empty() {
            self.freed.push(leg.station);
        }
    }

    /// Moves all who can move. A free place goes first to the one who has been blocked longest.
    pub(super) fn move_all(&mut self, tally: &mut Tally) {
        loop {
            if let Some(to) = self.freed.pop() {
                while !self.stations[to].is_full
                    && let Some(passing) = self.stations[to].blocked.pop_front()
                {
                    self.stop_awaiting(passing.from, to);
                    self.pass(passing, tally);
                }
                continue;
            }
            let Some(passing) = self.passing.pop_front() else { break };
            let (from, flow) = (passing.from, self.visitors[passing.exit.tag as usize].flow as usize);
            match passing.next.map(|leg| self.flows[flow].router.way.legs[leg].station) {
                Some(to) if to != from && self.stations[to].is_full && self.stations[from].replica_set.holds() => {
                    self.visitors[passing.exit.tag as usize].awaits = Some(to as u32);
                    self.stations[to].blocked.push_back(passing);
                    self.stations[from].awaited.push(to);
                    self.suspect(from);
                }
                _ => self.pass(passing, tally),
            }
        }
    }

    pub(super) fn stop_awaiting(&mut self, from: usize, to: usize) {
        let awaited = &mut self.stations[from].awaited;
        awaited.iter().position(|&station| station == to).map(|place| awaited.swap_remove(place));
    }

    /// Frees the server and the place that one who is served has kept.
    pub(super) fn vacate(&mut self, &Passing { exit, since, from, .. }: &Passing, tally: &mut Tally) {
        let (instant, visitor) = (self.instant(), &mut self.visitors[exit.tag as usize]);
        visitor.awaits = None;
        self.stations[from].replica_set.release(visitor.seat.copy, instant, &mut Unwatched);
        self.end_stay(Exit { sojourn: exit.sojourn + (self.now - since), ..exit }, tally);
        self.refresh(from, tally);
    }

    #[inline(always)]
    pub(super) fn pass(&mut self, passing: Passing, tally: &mut Tally) {
        let Passing { exit, from, next, .. } = passing;
        if self.stations[from].replica_set.holds() {
            self.vacate(&passing, tally);
        }
        match next {
            Some(leg) => drop(self.offer(exit.tag, Some(from), leg, tally)),
            None => {
                self.note(self.visitors[exit.tag as usize].flow as usize, [Some(from), None], false);
                self.finish(exit.tag, true, tally);
            }
        }
    }

    /// After any change at a station: its next event, its tally, and the halt that it puts on others.
    pub(super) fn refresh(&mut self, index: usize, tally: &mut Tally) {
        let (instant, station) = (self.instant(), &mut self.stations[index]);
        self.calendar.set(index, station.replica_set.next_due());
        if let Some(part) = tally.part(station.part) {
            (part.occupancy, part.blocked) = station.replica_set.occupancy();
        }
        let is_full = station.replica_set.is_full();
        if std::mem::replace(&mut station.is_full, is_full) == is_full {
            return;
        }
        for place in 0..station.feeders.len() {
            let feeder = self.stations[index].feeders[place];
            self.stations[feeder].replica_set.halt(is_full, instant, &mut Unwatched);
            if is_full {
                self.stations[feeder].awaited.push(index)
            } else {
                self.stop_awaiting(feeder, index)
            }
            self.refresh(feeder, tally);
        }
        if is_full {
            self.suspect(index);
        }
    }
}
