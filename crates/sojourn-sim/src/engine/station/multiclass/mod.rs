//! A station where several flows meet, or that has gates: a door, a window, a scheduler, a shaper and servers.

mod admission;
mod balancer;
mod bucket;
mod credits;
mod lines;
mod link;
mod plain;
mod polling;
mod red;
mod replicas;
mod rules;
mod shares;
mod stamps;
#[cfg(test)]
mod tests;
mod turns;
mod withdrawal;

use admission::{AdmissionControl, Newcomer};
use bucket::Bucket;
use credits::Credits;
use lines::Lines;
pub use link::{Snapshot, StationSystem};
use red::EarlyDrop;
pub use replicas::ReplicaSet;
pub use rules::*;
use shares::SharedServers;
use sojourn_model::kinds::traffic::Allowance;
use stamps::Stamps;
use turns::ScheduledServers;

use super::deadlines::Deadlines;
use super::in_service::InService;
use super::messages::Messages;
use super::shift::Shift;
use super::slab::{Customer, NOBODY, Slab, Stage, Ticket};
use super::{Patience, Servers, Workload};
use crate::engine::{Observer, Occupancy, Seat};

/// Whether the servers take customers one at a time, or are shared.
enum Service {
    ScheduledServers(Box<ScheduledServers>),
    SharedServers(Box<SharedServers>),
}

/// A station with any classes, gates and scheduler.
struct Station {
    admission: AdmissionControl,
    workloads: Vec<(Workload, Patience)>,
    /// A schedule's factor on the work of newcomers.
    work_factor: f64,
    weights: Vec<f64>,
    stamps: Option<Stamps>,
    credits: Option<Credits>,
    service: Service,
    /// The services that go on after their servers' shift, by the time of their end.
    overtime: InService,
    deadlines: Deadlines,
    customers: Slab,
    messages: Messages,
    /// By class: the number present, and the number ever refused.
    present: Vec<usize>,
    refused: Vec<u64>,
    /// Those just admitted, of whom it is not yet known whether they start at once, and their deadlines.
    newcomers: Vec<(Ticket, f64)>,
    /// Its number among the replicas of a station.
    copy: usize,
    /// In a network, whether one who is served keeps server and place until released.
    holds: bool,
    is_plain: bool,
}

/// Events of one instant happen in this order, and arrivals after them.
#[derive(Clone, Copy, PartialEq)]
enum Event {
    Refill,
    Renewal,
    Visit,
    Overtime,
    Completion,
    Return,
    Release,
    Abandonment,
}

impl Station {
    fn new(rules: Rules, holds: bool, seed: u64) -> Self {
        let is_plain = rules.is_plain() && !holds;
        let Rules { flows, scheduler, duties, capacity, tokens, window, red } = rules;
        let (weights, rooms): (Vec<f64>, Vec<Allowance>) = flows.iter().map(|flow| (flow.weight, flow.room)).unzip();
        let workloads = flows.into_iter().map(|flow| (flow.workload, flow.patience)).collect();
        let mut shaper = tokens.map(|rule| Bucket::new(rule, seed));
        let policer = shaper.take_if(|bucket| bucket.rule.is_policer);
        let (count, red) = (weights.len(), red.map(|(rule, pace)| EarlyDrop::new(rule, pace, seed)));
        let stamps = match scheduler {
            Scheduler::Stamped(rule) => Some(Stamps::new(rule, duties.count as f64, count)),
            _ => None,
        };
        let service = match scheduler {
            Scheduler::Shared(split) => Service::SharedServers(SharedServers::new(split, count, duties, seed).into()),
            _ => Service::ScheduledServers(
                ScheduledServers::new(Servers::new(duties, seed), Lines::new(scheduler, weights.clone(), seed), shaper)
                    .into(),
            ),
        };
        let mut station = Self {
            admission: AdmissionControl::new(policer, red, capacity, &rooms, seed),
            workloads,
            weights,
            stamps,
            credits: window.map(|rule| Credits::new(rule, seed)),
            service,
            overtime: InService::new(None, true),
            deadlines: Deadlines::default(),
            customers: Slab::default(),
            messages: Messages::default(),
            present: vec![0; count],
            refused: vec![0; count],
            newcomers: Vec::new(),
            copy: 0,
            holds,
            is_plain,
            work_factor: 1.0,
        };
        station.dispatch([0.0; 2], &mut crate::engine::Unwatched);
        station
    }

    #[inline(always)]
    fn occupancy(&self) -> Occupancy {
        let count = self.customers.len();
        let (busy, waiting) = match &self.service {
            Service::ScheduledServers(turns) => (turns.busy(), turns.waiting(count)),
            Service::SharedServers(shares) => {
                (count.min(shares.shift.on_duty), count.saturating_sub(shares.shift.on_duty))
            }
        };
        Occupancy { present: count + self.customers.overtime, busy, waiting }
    }

    #[inline(always)]
    fn shift(&mut self) -> &mut Shift {
        match &mut self.service {
            Service::ScheduledServers(turns) => &mut turns.servers.shift,
            Service::SharedServers(shares) => &mut shares.shift,
        }
    }

    fn turns(&self) -> Option<&ScheduledServers> {
        if let Service::ScheduledServers(turns) = &self.service { Some(turns) } else { None }
    }

    fn bucket(&self) -> Option<&Bucket> {
        self.admission.policer.as_ref().or_else(|| self.turns()?.shaper.as_ref())
    }

    #[inline(never)]
    fn first_of_all(&self, slack: f64) -> (f64, Event) {
        const NEVER: f64 = f64::INFINITY;
        let (visit, completion, shift, release) = match &self.service {
            Service::ScheduledServers(turns) => {
                let visit = turns.lines.poller.as_ref().map_or(NEVER, |poller| poller.arrives_at);
                (visit, turns.servers.next_completion(), &turns.servers.shift, turns.next_release)
            }
            Service::SharedServers(shares) => (NEVER, shares.next_completion, &shares.shift, NEVER),
        };
        let mut next = (self.bucket().map_or(NEVER, |bucket| bucket.next_refill), Event::Refill);
        for other in [
            (self.credits.as_ref().map_or(NEVER, Credits::next_renewal), Event::Renewal),
            (visit, Event::Visit),
            (if self.customers.overtime > 0 { self.overtime.first_end() } else { NEVER }, Event::Overtime),
            (completion, Event::Completion),
            (shift.next_return(), Event::Return),
            (release, Event::Release),
            (self.deadlines.next(), Event::Abandonment),
        ] {
            if other.0 + slack < next.0 {
                next = other;
            }
        }
        next
    }

    /// A batch enters in order, with these tags or with none. Under bulk service, its members start together.
    fn arrive(
        &mut self,
        class: usize,
        (count, tags): (usize, &[u32]),
        is_batch: bool,
        instant: [f64; 2],
        watch: &mut dyn Observer,
    ) {
        let (now, mut message) = (instant[0], None);
        let is_bulk = self.turns().is_some_and(|turns| turns.servers.bulk() > 1);
        self.book_work(now);
        for member in 0..count.min(sojourn_model::limits::PRESENT.saturating_sub(self.customers.len())) {
            let finds = [self.customers.len() + self.shift().held, self.present[class]];
            // Drawn for the refused too, so that each customer is the same in every what-if.
            let ((workload, patience), tag) = (&mut self.workloads[class], tags.get(member).copied().unwrap_or(0));
            let (work, patience) = (self.work_factor * workload.draw(finds[0] == 0), patience.draw());
            watch.turn_to(class, tag);
            if !self.admission.admits(instant, Newcomer { class, work, finds }) {
                self.refused[class] += 1;
                watch.refused();
                continue;
            }
            let ticket = self.customers.insert(Customer::new(now, work));
            (self.customers[ticket].class, self.customers[ticket].tag) = (class as u8, tag);
            watch.seated(Seat { copy: self.copy, ticket });
            if is_batch {
                self.customers[ticket].message = self.messages.add_member(&mut message);
            }
            self.present[class] += 1;

            let stamp = |stamps: &mut Stamps| stamps.stamp(now, class, work, &self.weights, &self.present);
            let key = self.stamps.as_mut().map_or(work, stamp);
            if self.is_plain {
                self.place_plainly(ticket, [now, key, now + patience], watch);
                continue;
            }
            self.newcomers.push((ticket, now + patience));
            match (&mut self.credits, &mut self.service) {
                (Some(credits), _) => credits.queue(ticket, key),
                (_, Service::ScheduledServers(turns)) => turns.enter(now, ticket, key, &mut self.customers, watch),
                (_, Service::SharedServers(shares)) => shares.enter(class, ticket),
            }
            if !is_bulk {
                self.dispatch(instant, watch);
            }
        }
        if is_bulk {
            self.dispatch(instant, watch);
        }
    }

    #[inline(always)]
    fn book_work(&mut self, now: f64) {
        if let Service::SharedServers(shares) = &mut self.service {
            shares.advance(now, &mut self.customers);
        }
    }

    /// Hands out credits and servers, and then knows which newcomers have to wait.
    fn dispatch(&mut self, instant: [f64; 2], watch: &mut dyn Observer) {
        let customers = &mut self.customers;
        match &mut self.service {
            Service::ScheduledServers(turns) => {
                while let Some((ticket, key)) = self.credits.as_mut().and_then(|credits| credits.grant(customers)) {
                    turns.lines.enter(customers[ticket].class.into(), ticket, key);
                }
                turns.dispatch(instant, customers, watch);
            }
            Service::SharedServers(shares) => {
                shares.dispatch(instant[0], (&self.weights, &self.present), customers, watch)
            }
        }
        let mut opens_busy_period = customers.len() + customers.overtime == self.newcomers.len();
        for (ticket, deadline) in self.newcomers.drain(..) {
            let waits = customers[ticket].stage == Stage::Waiting;
            watch.turn_to(customers[ticket].class.into(), customers[ticket].tag);
            watch.admitted(!waits, std::mem::take(&mut opens_busy_period));
            if waits {
                self.deadlines.add(deadline, ticket);
            }
        }
        self.deadlines.tidy(customers);
    }

    fn handle(&mut self, event: Event, instant: [f64; 2], watch: &mut dyn Observer) {
        let now = instant[0];
        if self.is_plain && event == Event::Completion {
            return self.complete_plainly(now, watch);
        }
        self.book_work(now);
        match (event, &mut self.service) {
            (Event::Refill, Service::ScheduledServers(turns)) if turns.shaper.is_some() => {
                turns.shaper.iter_mut().for_each(|shaper| shaper.refill(now));
            }
            (Event::Refill, _) => self.admission.policer.iter_mut().for_each(|policer| policer.refill(now)),
            (Event::Renewal, _) => self.credits.iter_mut().for_each(|credits| credits.renew(now)),
            (Event::Visit, Service::ScheduledServers(turns)) => {
                for poller in turns.lines.poller.iter_mut() {
                    poller.arrive(self.customers.latest());
                    if poller.at == 0 {
                        watch.cycled();
                    }
                }
            }
            (Event::Overtime, _) => self.end_overtime(now, watch),
            (Event::Completion, _) => self.complete(now, watch),
            (Event::Return, _) => self.shift().come_back(),
            (Event::Abandonment, _) => self.abandon(now, watch),
            (Event::Visit | Event::Release, _) => {}
        }
        self.dispatch(instant, watch);
    }

    #[inline(always)]
    fn leave(&mut self, ticket: Ticket, now: f64, watch: &mut dyn Observer) -> Customer {
        let customer = self.customers.remove(ticket);
        self.present[usize::from(customer.class)] -= 1;
        self.admission.red.iter_mut().for_each(|red| red.touched = now);
        watch.turn_to(customer.class.into(), customer.tag);
        if self.messages.loses_last_member(customer.message) {
            watch.message_done(now - customer.arrived);
        }
        customer
    }

    fn complete(&mut self, now: f64, watch: &mut dyn Observer) {
        let mut ticket = match &mut self.service {
            Service::ScheduledServers(turns) => turns.servers.take_finished(),
            Service::SharedServers(shares) => shares.take_finished(now, &mut self.customers).unwrap_or(NOBODY),
        };
        while ticket != NOBODY {
            let customer = self.leave(ticket, now, watch);
            let (wait, sojourn) = self.dismiss(now, &customer);
            self.credits.iter_mut().for_each(|credits| credits.end_service(now));
            if self.holds {
                self.shift().hold();
            }
            watch.completed(wait, sojourn);
            ticket = customer.companion;
        }
    }

    /// Frees the customer's servers, and gives its wait and sojourn if it finishes now.
    fn dismiss(&mut self, now: f64, customer: &Customer) -> (f64, f64) {
        match &mut self.service {
            Service::ScheduledServers(turns) => turns.dismiss(now, customer),
            Service::SharedServers(shares) => shares.dismiss(now, customer),
        }
    }

    fn abandon(&mut self, now: f64, watch: &mut dyn Observer) {
        let Some(ticket) = self.deadlines.take_quitter() else { return };
        let quitter = self.leave(ticket, now, watch);
        watch.abandoned(now - quitter.arrived);
        self.lose(ticket, quitter.class.into());
    }

    /// One who waited has left.
    fn lose(&mut self, ticket: Ticket, class: usize) {
        if self.credits.as_mut().is_none_or(|credits| credits.lose(ticket, &self.customers)) {
            match &mut self.service {
                Service::ScheduledServers(turns) => turns.lose(ticket, class, &self.customers),
                Service::SharedServers(shares) => shares.lose_one(class, &self.customers),
            }
        }
    }

    /// Calls `now` time 0. Nobody may be present.
    fn rewind(&mut self, now: f64) {
        self.admission.rewind(now);
        self.stamps.iter_mut().for_each(|stamps| stamps.rewind(now, &self.weights));
        self.credits.iter_mut().for_each(|credits| credits.rewind(now));
        match &mut self.service {
            Service::ScheduledServers(turns) => turns.rewind(now),
            Service::SharedServers(shares) => shares.rewind(now),
        }
    }
}
