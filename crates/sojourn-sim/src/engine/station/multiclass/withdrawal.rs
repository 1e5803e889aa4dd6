//! Services that part from their servers early: when an attempt is cancelled, and when the staff drops.

use sojourn_math::numeric::sort_by;

use super::{Service, Station};
use crate::engine::Observer;
use crate::engine::station::slab::{NOBODY, Stage, Ticket};

impl Station {
    /// The customer leaves at once, wherever it is. Others in its bulk service go on.
    pub(super) fn cancel(&mut self, ticket: Ticket, instant: [f64; 2], watch: &mut dyn Observer) {
        let (now, stage) = (instant[0], self.customers[ticket].stage);
        self.book_work(now);
        match (stage, &mut self.service) {
            (Stage::Waiting | Stage::Paused, _) => {}
            (Stage::Served, Service::ScheduledServers(turns)) => turns.servers.withdraw(ticket, &mut self.customers),
            (Stage::Served, Service::SharedServers(shares)) => drop(shares.lift(ticket, 0, &mut self.customers)),
            (Stage::Overtime, _) => {
                self.overtime.withdraw(ticket, &mut self.customers);
                self.count_again(ticket);
            }
        }
        let customer = self.leave(ticket, now, watch);
        let wait = match stage {
            Stage::Waiting | Stage::Paused => customer.wait_mark + (now - customer.arrived),
            Stage::Served => self.dismiss(now, &customer).0,
            Stage::Overtime => customer.wait_mark,
        };
        match stage {
            Stage::Waiting | Stage::Paused => self.lose(ticket, customer.class.into()),
            Stage::Served | Stage::Overtime => self.credits.iter_mut().for_each(|credits| credits.end_service(now)),
        }
        watch.cancelled(wait.max(0.0), now - customer.arrived);
        self.dispatch(instant, watch);
    }

    /// New servers start at once. Idle ones go first, and then those whose service began first, which they finish.
    pub(super) fn set_staff(&mut self, [servers, capacity]: [usize; 2], instant: [f64; 2], watch: &mut dyn Observer) {
        let (now, present) = (instant[0], self.customers.len());
        self.book_work(now);
        self.admission.capacity = capacity;
        self.stamps.iter_mut().for_each(|stamps| stamps.set_servers(now, &self.weights, servers as f64));
        let busy = self.turns().map_or(present, |turns| turns.servers.busy());
        let mut surplus = self.shift().change_to(servers, busy);
        for leader in if surplus > 0 { self.longest_served() } else { Vec::new() } {
            let going = surplus.min(1 + self.customers[leader].borrowed as usize);
            if going == 0 {
                break;
            }
            self.begin_overtime(now, leader, present);
            self.shift().send_home(going);
            surplus -= going;
        }
        self.shift().send_home(surplus);
        self.dispatch(instant, watch);
    }

    /// The services that have a server of their own, earliest first. Shared servers have none.
    fn longest_served(&self) -> Vec<Ticket> {
        let mut leaders: Vec<Ticket> = match &self.service {
            Service::ScheduledServers(turns) if turns.servers.is_shared() => Vec::new(),
            Service::ScheduledServers(turns) => turns.servers.roster.leaders().collect(),
            Service::SharedServers(shares) => shares.leaders().collect(),
        };
        let began = |&leader: &Ticket| self.customers[leader].arrived + self.customers[leader].wait_mark;
        sort_by(&mut leaders, &|a, b| began(a).total_cmp(&began(b)));
        leaders
    }

    fn begin_overtime(&mut self, now: f64, leader: Ticket, present: usize) {
        let remainder = match &mut self.service {
            Service::ScheduledServers(turns) => turns.servers.lift(now, leader, present),
            Service::SharedServers(shares) => shares.lift(leader, present, &mut self.customers),
        };
        self.overtime.add(now + remainder, leader);
        let mut ticket = leader;
        while ticket != NOBODY {
            let customer = self.customers[ticket];
            self.customers[ticket].wait_mark = self.dismiss(now, &customer).0;
            self.customers[ticket].stage = Stage::Overtime;
            self.customers.overtime += 1;
            self.present[usize::from(customer.class)] -= 1;
            ticket = customer.companion;
        }
    }

    /// So that one in overtime can leave as any other does.
    fn count_again(&mut self, ticket: Ticket) {
        self.customers.overtime -= 1;
        self.present[usize::from(self.customers[ticket].class)] += 1;
    }

    pub(super) fn end_overtime(&mut self, now: f64, watch: &mut dyn Observer) {
        let mut ticket = self.overtime.take_first();
        while ticket != NOBODY {
            self.count_again(ticket);
            let customer = self.leave(ticket, now, watch);
            self.credits.iter_mut().for_each(|credits| credits.end_service(now));
            // It keeps a place until it is released, but none of the present servers.
            self.shift().held += usize::from(self.holds);
            watch.completed(customer.wait_mark, now - customer.arrived);
            ticket = customer.companion;
        }
    }
}
