//! Service in shares: each class has a part of the servers, and no customer runs faster than one server.

use sojourn_math::numeric::water_level;

use super::rules::Split;
use crate::engine::clock::factor;
use crate::engine::station::in_service::{InService, Preemption};
use crate::engine::station::line::{Line, Order};
use crate::engine::station::shift::Shift;
use crate::engine::station::slab::{Customer, Slab, Stage, Ticket};
use crate::engine::{Duties, Observer};

/// One class. Those who run all go at one speed, so their ends are ordered once, on its work clock.
struct Part {
    running: InService,
    count: usize,
    speed: f64,
    /// The readings of the work clock, and of the clock of the server time that each one running has lacked.
    done: f64,
    lag: f64,
    /// The others, oldest first, and the fraction of a server that the oldest of them has.
    line: Line,
    fraction: f64,
}

/// Servers under processor sharing among classes.
pub(super) struct SharedServers {
    split: Split,
    parts: Vec<Part>,
    pub shift: Shift,
    factors: Vec<f64>,
    /// Whether a whole server always works at speed 1.
    pub is_steady: bool,
    /// The speed of a whole server, and the time up to which all work is booked.
    pace: f64,
    since: f64,
    pub next_completion: f64,
    /// The class that finishes next, and whether by its fraction.
    finishing: (usize, bool),
}

impl SharedServers {
    pub(super) fn new(split: Split, classes: usize, duties: Duties, seed: u64) -> Self {
        let part = |_| Part {
            running: InService::new((split != Split::ByCustomer).then_some(Preemption::Latest), duties.can_withdraw),
            count: 0,
            speed: 1.0,
            done: 0.0,
            lag: 0.0,
            line: Line::new(Order::Oldest, seed),
            fraction: 0.0,
        };
        Self {
            split,
            parts: (0..classes).map(part).collect(),
            shift: Shift::new(duties.count, duties.vacation, seed),
            is_steady: duties.factors == [1.0],
            factors: duties.factors,
            pace: 1.0,
            since: 0.0,
            next_completion: f64::INFINITY,
            finishing: (0, false),
        }
    }

    /// Books the work done since the last event. It comes before any change.
    pub(super) fn advance(&mut self, now: f64, customers: &mut Slab) {
        let time = now - std::mem::replace(&mut self.since, now);
        for part in &mut self.parts {
            (part.done, part.lag) = match part.count {
                0 => (0.0, 0.0),
                _ => (part.done + time * part.speed * self.pace, part.lag + time * (1.0 - part.speed)),
            };
            if part.fraction > 0.0
                && let Some(oldest) = part.line.oldest(customers)
            {
                let customer = &mut customers[oldest];
                customer.remainder = (customer.remainder - time * part.fraction * self.pace).max(0.0);
                customer.wait_mark -= time * part.fraction;
            }
        }
    }

    /// The fraction of a server that each class's next in line has.
    pub(super) fn fractions(&self) -> impl Iterator<Item = f64> {
        self.parts.iter().map(|part| part.fraction)
    }

    pub(super) fn enter(&mut self, class: usize, ticket: Ticket) {
        self.parts[class].line.enter(ticket, 0.0);
    }

    pub(super) fn lose_one(&mut self, class: usize, customers: &Slab) {
        self.parts[class].line.lose_one(customers);
    }

    /// Splits the servers anew.
    pub(super) fn dispatch(
        &mut self,
        now: f64,
        (weights, present): (&[f64], &[usize]),
        customers: &mut Slab,
        watch: &mut dyn Observer,
    ) {
        while self.shift.rest(now, customers.len()) {}
        let (split, mut left) = (self.split, self.shift.on_duty as f64);
        let claim = |class: usize| {
            let count = present[class] as f64;
            [count, weights[class] * if split == Split::ByCustomer { count } else { 1.0 }]
        };
        let level = if split == Split::InOrder { f64::INFINITY } else { water_level(left, present.len(), &claim) };
        (self.pace, self.next_completion) = (self.shift.pace(&self.factors, customers.len()), f64::INFINITY);
        for (class, part) in self.parts.iter_mut().enumerate() {
            let [count, pull] = claim(class);
            let share = if count == 0.0 { 0.0 } else { count.min(level * pull).min(left) };
            if split == Split::InOrder {
                left -= share;
            }
            // A share that is whole but for rounding must not leave a sliver to the next in line.
            let whole = (share * (1.0 + 1e-12)).floor();
            // With no server, those who share stand still, and newcomers wait.
            let running = match split {
                Split::ByCustomer if share > 0.0 => count,
                Split::ByCustomer => part.count as f64,
                _ => whole,
            };
            part.speed = if running > whole { share / count } else { 1.0 };
            part.fraction = Some(share - running).filter(|fraction| *fraction > 1e-12 * share).unwrap_or(0.0);

            part.run(running as usize, now, customers, watch);
            let next = part.line.oldest(customers).filter(|_| part.fraction > 0.0);
            let by_fraction = next.map_or(f64::INFINITY, |oldest| customers[oldest].remainder / part.fraction);
            for (work, is_partial) in
                [((part.running.first_end() - part.done) / part.speed, false), (by_fraction, true)]
            {
                if now + work.max(0.0) / self.pace < self.next_completion {
                    (self.next_completion, self.finishing) = (now + work.max(0.0) / self.pace, (class, is_partial));
                }
            }
        }
    }

    pub(super) fn take_finished(&mut self, now: f64, customers: &mut Slab) -> Option<Ticket> {
        let part = &mut self.parts[self.finishing.0];
        if self.finishing.1 {
            let ticket = part.line.take_next(customers)?;
            customers[ticket].wait_mark += now - customers[ticket].arrived;
            return Some(ticket);
        }
        let ticket = part.running.take_first();
        part.count -= 1;
        customers[ticket].wait_mark += part.lag;
        Some(ticket)
    }

    /// Those who have a server to themselves.
    pub(super) fn leaders(&self) -> impl Iterator<Item = Ticket> {
        self.parts.iter().filter(|_| self.split == Split::InOrder).flat_map(|part| part.running.leaders())
    }

    /// Takes one who runs off the servers, and gives the time that it still needs on a whole one.
    pub(super) fn lift(&mut self, ticket: Ticket, present: usize, customers: &mut Slab) -> f64 {
        let part = &mut self.parts[usize::from(customers[ticket].class)];
        part.count -= 1;
        customers[ticket].wait_mark += part.lag;
        part.running.remove(ticket).map_or(0.0, |end| (end - part.done).max(0.0)) / factor(&self.factors, present)
    }

    /// The wait and sojourn of a customer who has finished now.
    pub(super) fn dismiss(&self, now: f64, customer: &Customer) -> (f64, f64) {
        let wait = customer.wait_mark.max(0.0);
        (wait, if self.is_steady { wait + customer.work } else { now - customer.arrived })
    }

    pub(super) fn rewind(&mut self, now: f64) {
        self.since = 0.0;
        self.shift.rewind(now);
    }
}

impl Part {
    /// Starts the oldest or pauses the newest, until this many run.
    fn run(&mut self, count: usize, now: f64, customers: &mut Slab, watch: &mut dyn Observer) {
        let mut announce = |customer: &mut Customer, stage| {
            if std::mem::replace(&mut customer.stage, stage) == Stage::Waiting {
                watch.turn_to(customer.class.into(), customer.tag);
                watch.started(now - customer.arrived);
            }
        };
        while self.count > count {
            let Some((end, ticket)) = self.running.take_displaced(|| 0.0) else { break };
            let customer = &mut customers[ticket];
            (customer.stage, customer.remainder) = (Stage::Paused, (end - self.done).max(0.0));
            customer.wait_mark += self.lag - (now - customer.arrived);
            self.line.enter_first(ticket);
            self.count -= 1;
        }
        while self.count < count {
            let Some(ticket) = self.line.take_next(customers) else { break };
            let customer = &mut customers[ticket];
            announce(customer, Stage::Served);
            customer.wait_mark += now - customer.arrived - self.lag;
            self.running.add(self.done + customer.remainder, ticket);
            self.count += 1;
        }
        if let Some(oldest) = self.line.oldest(customers).filter(|_| self.fraction > 0.0) {
            announce(&mut customers[oldest], Stage::Paused);
        }
    }
}
