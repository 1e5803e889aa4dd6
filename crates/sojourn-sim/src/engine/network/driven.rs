//! A network whose customers are the attempts of clients, who keep the clock and the end-to-end tally.

use super::moves::{VisitObserver, Visitor};
use super::{NetworkSystem, Stall};
use crate::engine::operation::{AttemptEvent, Backend, Moment};
use crate::engine::statistics::Tally;
use crate::engine::{Occupancy, Unwatched};

impl NetworkSystem {
    /// Its parties must have no sources. Where time alone `frees` places, stations that wait for each other are no deadlock.
    pub fn driven(self, frees: bool) -> Self {
        Self { news: Some(Vec::new()), can_deadlock: self.can_deadlock && !frees, ..self }
    }

    fn at(&mut self, moment: &mut Moment, event: &mut dyn FnMut(&mut Self, &mut Tally)) {
        (self.now, self.clocked) = (moment.instant[0], f64::from(moment.is_clocked));
        event(self, moment.tally);
        self.news.iter_mut().for_each(|news| moment.news.append(news));
    }

    fn take_out(&mut self, tag: u32, tally: &mut Tally) {
        let Visitor { flow, leg, seat, awaits, .. } = self.visitors[tag as usize];
        if let Some(to) = awaits.map(|to| to as usize) {
            let blocked = &mut self.stations[to].blocked;
            if let Some(passing) =
                blocked.iter().position(|other| other.exit.tag == tag).and_then(|at| blocked.remove(at))
            {
                self.stop_awaiting(passing.from, to);
                self.vacate(&passing, tally);
            }
        } else {
            let (station, instant) = (self.flows[flow as usize].router.way.legs[leg as usize].station, self.instant());
            let mut visit_observer = VisitObserver::default();
            self.stations[station].replica_set.cancel(seat, instant, &mut visit_observer);
            visit_observer.exit.into_iter().for_each(|exit| self.end_stay(exit, tally));
            self.refresh(station, tally);
        }
        let sojourn = self.visitors[tag as usize].spent;
        self.news.iter_mut().for_each(|news| news.push((tag, AttemptEvent::Cancelled { wait: 0.0, sojourn })));
        self.end_instant(tally);
    }
}

impl Backend for NetworkSystem {
    fn next_due(&self) -> f64 {
        self.calendar.first().0
    }

    fn act(&mut self, moment: &mut Moment) {
        self.at(moment, &mut NetworkSystem::act);
    }

    fn offer(&mut self, flow: usize, tags: &[u32], _is_batch: bool, moment: &mut Moment) {
        self.at(moment, &mut |system, tally| {
            for &tag in tags {
                system.visitors.resize(system.visitors.len().max(tag as usize + 1), Visitor::default());
                system.visitors[tag as usize] = Visitor { flow: flow as u32, ..Visitor::default() };
                let leg = system.flows[flow].router.first();
                NetworkSystem::offer(system, tag, None, leg, tally);
            }
            system.look_for_deadlock();
        });
    }

    fn cancel(&mut self, tag: u32, moment: &mut Moment) {
        self.at(moment, &mut |system, tally| system.take_out(tag, tally));
    }

    fn set_staff(&mut self, station: usize, staff: [usize; 2], moment: &mut Moment) {
        self.at(moment, &mut |system, tally| {
            let instant = system.instant();
            system.stations[station].replica_set.set_staff(staff, instant, &mut Unwatched);
            system.refresh(station, tally);
            system.freed.push(station);
            system.end_instant(tally);
        });
    }

    fn elapse(&mut self, duration: f64, present: usize, tally: &mut Tally) {
        tally.pass(duration, Occupancy { present, busy: 0, waiting: 0 });
    }

    fn rewind(&mut self, now: f64, _slack: f64) {
        self.now = now;
        NetworkSystem::rewind(self);
    }

    fn jam(&self) -> Option<&Stall> {
        self.jam.as_ref()
    }
}
