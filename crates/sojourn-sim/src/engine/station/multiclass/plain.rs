//! The short way through a station with one line and no gate, where a free server means that nobody waits.
//! It tells the observer just what the long way does.

use super::{Event, Rules, Scheduler, Service, Station};
use crate::engine::Observer;
use crate::engine::station::slab::Ticket;

impl Rules {
    pub(super) fn is_plain(&self) -> bool {
        let Self { scheduler, duties, tokens, window, .. } = self;
        matches!(scheduler, Scheduler::Pooled(_) | Scheduler::Stamped(_))
            && (tokens.is_none() && window.is_none())
            && (duties.vacation.is_none() && duties.preemption.is_none())
            && (duties.bulk == 1 && !duties.can_withdraw && !duties.is_shared)
    }
}

impl Station {
    /// Starts or seats one who was admitted.
    #[inline(always)]
    pub(super) fn place_plainly(&mut self, ticket: Ticket, [now, key, deadline]: [f64; 3], watch: &mut dyn Observer) {
        let Service::ScheduledServers(turns) = &mut self.service else { return };
        let starts_at_once = turns.servers.has_place();
        if starts_at_once {
            watch.started(0.0);
            turns.servers.start(now, ticket, &mut self.customers[ticket]);
        } else {
            turns.lines.only().enter(ticket, key);
            self.deadlines.add(deadline, ticket);
        }
        turns.servers.follow(now, self.customers.len());
        watch.admitted(starts_at_once, self.customers.len() == 1);
    }

    #[inline(always)]
    pub(super) fn complete_plainly(&mut self, now: f64, watch: &mut dyn Observer) {
        let Service::ScheduledServers(turns) = &mut self.service else { return };
        let ticket = turns.servers.take_finished();
        let customer = self.leave(ticket, now, watch);
        let Service::ScheduledServers(turns) = &mut self.service else { return };
        let (wait, sojourn) = turns.servers.dismiss(now, &customer);
        watch.completed(wait, sojourn);
        if let Some(ticket) = turns.lines.only().take_next(&self.customers) {
            let next = &mut self.customers[ticket];
            watch.turn_to(next.class.into(), next.tag);
            watch.started(now - next.arrived);
            turns.servers.start(now, ticket, next);
            self.deadlines.tidy(&self.customers);
        }
        turns.servers.follow(now, self.customers.len());
    }

    /// Times within `slack` of each other count as one instant.
    #[inline(always)]
    pub(super) fn next_event(&self, slack: f64) -> (f64, Event) {
        let (true, Service::ScheduledServers(turns)) = (self.is_plain, &self.service) else {
            return self.first_of_all(slack);
        };
        let (completion, deadline) = (turns.servers.next_completion(), self.deadlines.next());
        if deadline + slack < completion { (deadline, Event::Abandonment) } else { (completion, Event::Completion) }
    }
}
