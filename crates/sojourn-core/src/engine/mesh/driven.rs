//! A network whose customers are the attempts of clients, who keep the clock and the end-to-end tally.

use super::moves::{Doorman, Traveller};
use super::{Jam, Mesh};
use crate::engine::operation::{Fact, Moment, Plant};
use crate::engine::statistics::Tally;
use crate::engine::{Occupancy, Unwatched};

impl Mesh {
    /// Its parties must have no sources. Where time alone `frees` places, stations that wait for each other are no deadlock.
    pub(crate) fn driven(self, frees: bool) -> Self {
        Self { news: Some(Vec::new()), can_deadlock: self.can_deadlock && !frees, ..self }
    }

    fn at(&mut self, moment: &mut Moment, event: &mut dyn FnMut(&mut Self, &mut Tally)) {
        (self.now, self.clocked) = (moment.instant[0], f64::from(moment.is_clocked));
        event(self, moment.tally);
        self.news.iter_mut().for_each(|news| moment.news.append(news));
    }

    fn take_out(&mut self, tag: u32, tally: &mut Tally) {
        let Traveller { flow, leg, seat, awaits, .. } = self.travellers[tag as usize];
        if let Some(to) = awaits.map(|to| to as usize) {
            let blocked = &mut self.stations[to].blocked;
            if let Some(passing) =
                blocked.iter().position(|other| other.exit.tag == tag).and_then(|at| blocked.remove(at))
            {
                self.stop_awaiting(passing.from, to);
                self.vacate(&passing, tally);
            }
        } else {
            let (station, instant) = (self.flows[flow as usize].guide.way.legs[leg as usize].station, self.instant());
            let mut doorman = Doorman::default();
            self.stations[station].post.cancel(seat, instant, &mut doorman);
            doorman.exit.into_iter().for_each(|exit| self.end_stay(exit, tally));
            self.refresh(station, tally);
        }
        let sojourn = self.travellers[tag as usize].spent;
        self.news.iter_mut().for_each(|news| news.push((tag, Fact::Cancelled { wait: 0.0, sojourn })));
        self.end_instant(tally);
    }
}

impl Plant for Mesh {
    fn next_due(&self) -> f64 {
        self.calendar.first().0
    }

    fn act(&mut self, moment: &mut Moment) {
        self.at(moment, &mut Mesh::act);
    }

    fn offer(&mut self, flow: usize, tags: &[u32], _is_batch: bool, moment: &mut Moment) {
        self.at(moment, &mut |mesh, tally| {
            for &tag in tags {
                mesh.travellers.resize(mesh.travellers.len().max(tag as usize + 1), Traveller::default());
                mesh.travellers[tag as usize] = Traveller { flow: flow as u32, ..Traveller::default() };
                let leg = mesh.flows[flow].guide.first();
                Mesh::offer(mesh, tag, None, leg, tally);
            }
            mesh.look_for_deadlock();
        });
    }

    fn cancel(&mut self, tag: u32, moment: &mut Moment) {
        self.at(moment, &mut |mesh, tally| mesh.take_out(tag, tally));
    }

    fn set_staff(&mut self, station: usize, staff: [usize; 2], moment: &mut Moment) {
        self.at(moment, &mut |mesh, tally| {
            let instant = mesh.instant();
            mesh.stations[station].post.set_staff(staff, instant, &mut Unwatched);
            mesh.refresh(station, tally);
            mesh.freed.push(station);
            mesh.end_instant(tally);
        });
    }

    fn elapse(&mut self, duration: f64, present: usize, tally: &mut Tally) {
        tally.pass(duration, Occupancy { present, busy: 0, waiting: 0 });
    }

    fn rewind(&mut self, now: f64, _slack: f64) {
        self.now = now;
        Mesh::rewind(self);
    }

    fn jam(&self) -> Option<&Jam> {
        self.jam.as_ref()
    }
}
