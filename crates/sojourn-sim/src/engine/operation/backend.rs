//! What serves the attempts, and what it reports of them.

use crate::engine::multiclass::ReplicaSet;
use crate::engine::network::Stall;
use crate::engine::statistics::Tally;
use crate::engine::{Observer, Occupancy, Seat};

/// What has become of an attempt.
#[derive(Clone, Copy)]
pub enum AttemptEvent {
    Refused,
    /// `opens` is the share of the replicas whose busy period it opens.
    Admitted {
        waits: bool,
        opens: f64,
    },
    Started {
        after: f64,
    },
    Completed {
        wait: f64,
        sojourn: f64,
    },
    Abandoned {
        wait: f64,
    },
    Cancelled {
        wait: f64,
        sojourn: f64,
    },
    /// On its way through a network.
    Lost,
    EndedBatch {
        sojourn: f64,
    },
    /// Of no attempt: a polling server came to the first class.
    Cycled,
}

impl AttemptEvent {
    pub const ADMITTED: Self = Self::Admitted { waits: false, opens: 0.0 };
}

/// The present time, and where a backend reports its events.
pub struct Moment<'a> {
    /// Now, and the latest time that counts as now.
    pub instant: [f64; 2],
    /// Whether that is within the horizon.
    pub is_clocked: bool,
    pub tally: &'a mut Tally,
    /// By the attempts' tags.
    pub news: &'a mut Vec<(u32, AttemptEvent)>,
}

/// A station or a network that serves the clients' attempts.
pub trait Backend {
    fn next_due(&self) -> f64;

    fn act(&mut self, moment: &mut Moment);

    fn offer(&mut self, class: usize, tags: &[u32], is_batch: bool, moment: &mut Moment);

    fn cancel(&mut self, tag: u32, moment: &mut Moment);

    fn set_staff(&mut self, station: usize, staff: [usize; 2], moment: &mut Moment);

    /// For those who come from now on. Only a queue has such factors.
    fn scale_work(&mut self, _factor: f64) {}

    /// Books time in which so many attempts were present.
    fn elapse(&mut self, duration: f64, present: usize, tally: &mut Tally);

    /// Books what has been put off, before the tally's batch ends.
    fn settle(&mut self, _tally: &mut Tally) {}

    /// The number that `arrival_factors` go by.
    fn counted(&self) -> usize {
        0
    }

    /// Calls `now` time 0. Nobody may be present.
    fn rewind(&mut self, now: f64, slack: f64);

    fn jam(&self) -> Option<&Stall> {
        None
    }
}

/// One station. Its list by state is that of one replica.
pub struct Counter {
    replica_set: ReplicaSet,
    /// By tag.
    seats: Vec<Seat>,
    /// The time that has been booked, and for each copy the number that it has held since some such time.
    booked: f64,
    stays: Vec<(usize, f64)>,
}

/// Passes a backend's events on to the clients.
struct Reporter<'a> {
    tag: u32,
    share: f64,
    seats: &'a mut Vec<Seat>,
    news: &'a mut Vec<(u32, AttemptEvent)>,
}

impl Counter {
    pub fn new(replica_set: ReplicaSet) -> Self {
        Self { stays: vec![(0, 0.0); replica_set.copies()], replica_set, seats: Vec::new(), booked: 0.0 }
    }

    /// `event` gives the copy whose number it may have changed.
    fn report(&mut self, moment: &mut Moment, event: impl FnOnce(&mut ReplicaSet, [f64; 2], &mut Reporter) -> usize) {
        let share = (self.stays.len() as f64).recip();
        let copy = event(
            &mut self.replica_set,
            moment.instant,
            &mut Reporter { tag: 0, share, seats: &mut self.seats, news: moment.news },
        );
        self.book_stay(copy, moment.tally);
    }

    fn book_stay(&mut self, copy: usize, tally: &mut Tally) {
        let (present, since) =
            std::mem::replace(&mut self.stays[copy], (self.replica_set.present_at(copy), self.booked));
        tally.dwell((self.booked - since) / self.stays.len() as f64, present);
    }
}

impl Backend for Counter {
    fn next_due(&self) -> f64 {
        self.replica_set.next_due()
    }

    fn act(&mut self, moment: &mut Moment) {
        self.report(moment, |replica_set, instant, watch| replica_set.act(instant, watch));
    }

    fn offer(&mut self, class: usize, tags: &[u32], is_batch: bool, moment: &mut Moment) {
        // A balancer sends each member of a batch its own way.
        let is_whole = self.stays.len() == 1;
        for tags in tags.chunks(if is_whole { usize::MAX } else { 1 }) {
            self.report(moment, |replica_set, instant, watch| {
                replica_set.arrive(class, tags, is_batch && is_whole, instant, watch)
            });
        }
    }

    fn cancel(&mut self, tag: u32, moment: &mut Moment) {
        let seat = self.seats[tag as usize];
        self.report(moment, |replica_set, instant, watch| {
            replica_set.cancel(seat, instant, watch);
            seat.copy
        });
    }

    fn set_staff(&mut self, _station: usize, staff: [usize; 2], moment: &mut Moment) {
        self.report(moment, |replica_set, instant, watch| {
            replica_set.set_staff(staff, instant, watch);
            0
        });
    }

    fn scale_work(&mut self, factor: f64) {
        self.replica_set.scale_work(factor);
    }

    fn elapse(&mut self, duration: f64, _present: usize, tally: &mut Tally) {
        self.booked += duration;
        tally.pass(duration, self.replica_set.occupancy().0);
    }

    fn settle(&mut self, tally: &mut Tally) {
        (0..self.stays.len()).for_each(|copy| self.book_stay(copy, tally));
        self.booked = 0.0;
        self.stays.iter_mut().for_each(|stay| stay.1 = 0.0);
    }

    fn counted(&self) -> usize {
        self.replica_set.counted()
    }

    fn rewind(&mut self, now: f64, slack: f64) {
        self.replica_set.rewind(now, slack);
    }
}

impl Reporter<'_> {
    fn tell(&mut self, fact: AttemptEvent) {
        self.news.push((self.tag, fact));
    }
}

impl Observer for Reporter<'_> {
    fn elapsed(&mut self, _duration: f64, _occupancy: Occupancy) {}

    fn turn_to(&mut self, _class: usize, tag: u32) {
        self.tag = tag;
    }

    fn seated(&mut self, seat: Seat) {
        if self.tag as usize >= self.seats.len() {
            self.seats.resize(self.tag as usize + 1, seat);
        }
        self.seats[self.tag as usize] = seat;
    }

    fn cycled(&mut self) {
        self.tell(AttemptEvent::Cycled);
    }

    fn refused(&mut self) {
        self.tell(AttemptEvent::Refused);
    }

    fn admitted(&mut self, starts_at_once: bool, opens_busy_period: bool) {
        self.tell(AttemptEvent::Admitted { waits: !starts_at_once, opens: f64::from(opens_busy_period) * self.share });
    }

    fn started(&mut self, after: f64) {
        self.tell(AttemptEvent::Started { after });
    }

    fn completed(&mut self, wait: f64, sojourn: f64) {
        self.tell(AttemptEvent::Completed { wait, sojourn });
    }

    fn abandoned(&mut self, wait: f64) {
        self.tell(AttemptEvent::Abandoned { wait });
    }

    fn cancelled(&mut self, wait: f64, sojourn: f64) {
        self.tell(AttemptEvent::Cancelled { wait, sojourn });
    }

    fn message_done(&mut self, sojourn: f64) {
        self.tell(AttemptEvent::EndedBatch { sojourn });
    }
}
