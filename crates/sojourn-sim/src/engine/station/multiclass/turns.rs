//! Service by turns: whenever a server is free, the scheduler picks a customer, whom a shaper may hold back.

use super::bucket::Bucket;
use super::lines::Lines;
use crate::engine::Observer;
use crate::engine::station::servers::Servers;
use crate::engine::station::slab::{Customer, Slab, Stage, Ticket};

/// Servers that each take the customer whom the scheduler picks.
pub(super) struct ScheduledServers {
    pub servers: Servers,
    pub lines: Lines,
    pub shaper: Option<Bucket>,
    /// When the shaper will hold the tokens that a free server waits for.
    pub next_release: f64,
    /// Picked, with its servers, and waiting for tokens.
    chosen: Option<(Ticket, f64)>,
    /// The servers that customers hold beyond their own. They count as off duty meanwhile.
    borrowed: usize,
}

impl ScheduledServers {
    pub(super) fn new(servers: Servers, lines: Lines, shaper: Option<Bucket>) -> Self {
        Self { servers, lines, shaper, next_release: f64::INFINITY, chosen: None, borrowed: 0 }
    }

    pub(super) fn busy(&self) -> usize {
        self.servers.busy() + self.borrowed
    }

    pub(super) fn waiting(&self, present: usize) -> usize {
        present - self.servers.busy() - self.servers.passengers()
    }

    /// Seats a newcomer, or starts it in the place of one who gives way.
    pub(super) fn enter(&mut self, now: f64, ticket: Ticket, key: f64, customers: &mut Slab, watch: &mut dyn Observer) {
        let (mut seated, mut key) = (ticket, key);
        if !self.servers.has_place()
            && let Some(paused) = self.servers.displace(now, ticket, customers)
        {
            self.servers.start(now, ticket, &mut customers[ticket]);
            watch.started(0.0);
            (seated, key) = (paused, customers[paused].remainder);
        }
        self.lines.enter(customers[seated].class.into(), seated, key);
    }

    /// The next customer, if its tokens are there by `by`. They are then paid.
    fn pass(&mut self, now: f64, by: f64, customers: &Slab) -> Option<(Ticket, f64)> {
        // The choice is made as late as it can be, which is at once if the cost depends on it.
        let must_choose =
            self.shaper.as_ref().is_none_or(|shaper| shaper.rule.counts_work || shaper.releases_at(1.0) <= by);
        if self.chosen.is_none() {
            if !self.lines.has_choice(customers) {
                return None;
            }
            if must_choose {
                self.chosen =
                    self.lines.choose(self.servers.shift.on_duty.saturating_sub(self.servers.busy()), customers);
            }
        }
        if let Some(shaper) = &mut self.shaper {
            let work = self.chosen.map_or(1.0, |chosen| customers[chosen.0].work);
            if shaper.releases_at(work) > by {
                self.next_release = shaper.releases_at(work);
                return None;
            }
            shaper.pay(now, work);
        }
        self.chosen.take()
    }

    /// Starts all who can start. Times up to `by` count as now.
    pub(super) fn dispatch(&mut self, [now, by]: [f64; 2], customers: &mut Slab, watch: &mut dyn Observer) {
        let mut announce = |customer: &Customer| {
            if customer.stage == Stage::Waiting {
                watch.turn_to(customer.class.into(), customer.tag);
                watch.started(now - customer.arrived);
            }
        };
        self.next_release = f64::INFINITY;
        while self.servers.has_place() {
            let Some((leader, servers)) = self.pass(now, by, customers) else { break };
            let customer = &mut customers[leader];
            announce(customer);
            (customer.work, customer.remainder) = (customer.work / servers, customer.remainder / servers);
            customer.borrowed = servers as u32 - 1;
            self.borrowed += customer.borrowed as usize;
            self.servers.shift.on_duty -= customer.borrowed as usize;
            self.servers.start(now, leader, customer);
            for _ in 1..self.servers.bulk() {
                let Some((ticket, _)) = self.pass(now, by, customers) else { break };
                announce(&customers[ticket]);
                self.servers.board(now, ticket, leader, customers);
            }
            self.next_release = f64::INFINITY;
        }
        let is_idle = self.servers.has_place() && self.chosen.is_none();
        if is_idle && self.lines.poller.is_some() && !self.lines.has_choice(customers) {
            self.lines.poller.iter_mut().for_each(|poller| poller.move_on(now));
        }
        while self.waiting(customers.len()) == 0 && self.servers.rest(now) {}
        self.servers.follow(now, customers.len());
    }

    /// The wait and sojourn of a customer who finishes now.
    pub(super) fn dismiss(&mut self, now: f64, customer: &Customer) -> (f64, f64) {
        self.borrowed -= customer.borrowed as usize;
        self.servers.shift.on_duty += customer.borrowed as usize;
        self.lines.release(customer.class.into(), f64::from(customer.borrowed + 1));
        self.shaper.iter_mut().for_each(|shaper| shaper.end_service(now));
        self.servers.dismiss(now, customer)
    }

    pub(super) fn lose(&mut self, ticket: Ticket, class: usize, customers: &Slab) {
        match self.chosen.take_if(|chosen| chosen.0 == ticket) {
            Some((_, servers)) => self.lines.release(class, servers),
            None => self.lines.lose_one(class, customers),
        }
    }

    pub(super) fn rewind(&mut self, now: f64) {
        self.servers.restart_clocks(now);
        self.shaper.iter_mut().for_each(|shaper| shaper.rewind(now));
        self.lines.poller.iter_mut().for_each(|poller| poller.arrives_at -= now);
    }
}
