//! The classes' lines, and the scheduler's choice among them.

use sojourn_math::distribution::RandomStream;

use super::polling::PollingServer;
use super::rules::Scheduler;
use crate::engine::Purpose;
use crate::engine::station::line::{Line, Order};
use crate::engine::station::slab::{Slab, Ticket};

/// A line for each class, and the state of the scheduler.
pub(super) struct Lines {
    scheduler: Scheduler,
    /// One for each class, or one for all.
    lines: Vec<Line>,
    weights: Vec<f64>,
    /// The class that had the last turn, and under `Rounds` the round of that.
    pointer: usize,
    round: f64,
    /// What each class may still spend: work under `Deficit`, servers that it was dealt under `Egalitarian`.
    balances: Vec<f64>,
    /// Under `Egalitarian`, the servers that each class holds.
    held: Vec<f64>,
    pub poller: Option<PollingServer>,
    draws: RandomStream,
}

impl Lines {
    pub(super) fn new(scheduler: Scheduler, weights: Vec<f64>, seed: u64) -> Self {
        let classes = weights.len();
        let (order, count) = match scheduler {
            Scheduler::Pooled(order) => (order, 1),
            Scheduler::Stamped(_) => (Order::Shortest, 1),
            _ => (Order::Oldest, classes),
        };
        Self {
            poller: if let Scheduler::Polling(rule) = &scheduler {
                Some(PollingServer::new(rule.clone(), seed))
            } else {
                None
            },
            scheduler,
            lines: (0..count).map(|_| Line::new(order, seed)).collect(),
            weights,
            pointer: classes - 1,
            round: f64::INFINITY,
            balances: vec![0.0; classes],
            held: vec![0.0; classes],
            draws: Purpose::Order.stream(seed),
        }
    }

    /// Where all classes wait together.
    #[inline(always)]
    pub(super) fn only(&mut self) -> &mut Line {
        &mut self.lines[0]
    }

    fn line(&mut self, class: usize) -> &mut Line {
        let last = self.lines.len() - 1;
        &mut self.lines[class.min(last)]
    }

    pub(super) fn enter(&mut self, class: usize, ticket: Ticket, key: f64) {
        self.line(class).enter(ticket, key);
    }

    pub(super) fn lose_one(&mut self, class: usize, customers: &Slab) {
        self.line(class).lose_one(customers);
        if self.line(class).waiting == 0 {
            self.balances[class] = 0.0;
        }
    }

    /// A customer that was chosen has left, and its `servers` are free.
    pub(super) fn release(&mut self, class: usize, servers: f64) {
        self.held[class] -= servers;
    }

    /// The classes that wait, in turn from the one after the pointer.
    fn in_turn(&self) -> impl Iterator<Item = usize> {
        (self.pointer + 1..self.lines.len()).chain(0..=self.pointer).filter(|&class| self.lines[class].waiting > 0)
    }

    /// Whether [`Self::choose`] has anyone to give.
    pub(super) fn has_choice(&mut self, customers: &Slab) -> bool {
        match &self.poller {
            Some(poller) => self.lines[poller.at].oldest(customers).is_some_and(|oldest| poller.serves(oldest)),
            None => self.lines.iter().any(|line| line.waiting > 0),
        }
    }

    /// Takes the next customer out of its line, and says how many of the `free` servers it gets.
    pub(super) fn choose(&mut self, free: usize, customers: &Slab) -> Option<(Ticket, f64)> {
        let (mut first, mut servers) = (self.lines.iter().position(|line| line.waiting > 0)?, 1.0);
        match self.scheduler {
            Scheduler::Pooled(_) | Scheduler::Stamped(_) | Scheduler::Priority | Scheduler::Shared(_) => {}
            Scheduler::Lottery { by_length } => first = self.draw_lots(by_length),
            Scheduler::Rounds => first = self.next_entry()?,
            Scheduler::Deficit { quantum } => first = self.spend_deficit(quantum, customers)?,
            Scheduler::Egalitarian => {
                if self.balances.iter().all(|&dealt| dealt == 0.0) {
                    self.deal(free as f64);
                }
                first = self.balances.iter().position(|&dealt| dealt > 0.0)?;
                servers = std::mem::take(&mut self.balances[first]);
            }
            Scheduler::Polling(_) => {
                let poller = self.poller.as_mut()?;
                poller.count_service();
                first = poller.at;
            }
        }
        let ticket = self.lines[first].take_next(customers)?;
        self.held[usize::from(customers[ticket].class)] += servers;
        Some((ticket, servers))
    }

    fn draw_lots(&mut self, by_length: bool) -> usize {
        let most = if by_length { usize::MAX } else { 1 };
        let lots = self.lines.iter().zip(&self.weights).map(|(line, weight)| weight * line.waiting.min(most) as f64);
        let (mut point, mut winner) = (self.draws.uniform() * lots.clone().sum::<f64>(), 0);
        for (class, lots) in lots.enumerate().filter(|class| class.1 > 0.0) {
            (winner, point) = (class, point - lots);
            if point < 0.0 {
                break;
            }
        }
        winner
    }

    /// Round r of the cycle lists the classes whose weight is above r.
    fn next_entry(&mut self) -> Option<usize> {
        let entry = |round: f64, from: usize| {
            let waits = |&class: &usize| self.weights[class] > round && self.lines[class].waiting > 0;
            Some((round, (from..self.lines.len()).find(waits)?))
        };
        (self.round, self.pointer) =
            entry(self.round, self.pointer + 1).or_else(|| entry(self.round + 1.0, 0)).or_else(|| entry(0.0, 0))?;
        Some(self.pointer)
    }

    fn spend_deficit(&mut self, quantum: f64, customers: &Slab) -> Option<usize> {
        let count = self.lines.len();
        let lack = |lines: &mut Self, class: usize| {
            // Sums of quanta that should meet a fixed work differ from it in their last digits.
            Some(customers[lines.lines[class].oldest(customers)?].work * (1.0 - 1e-12) - lines.balances[class])
        };
        for turn in 1.. {
            if lack(self, self.pointer).is_some_and(|lack| lack <= 0.0) {
                break;
            }
            // Rounds in which no head comes to fit are made at once, so a tiny quantum costs no time.
            let mut rounds = 0.0;
            if turn % count == 0 {
                let needed = |class| Some(lack(self, class)? / (self.weights[class] * quantum));
                rounds = ((0..count).filter_map(needed).reduce(f64::min)?.ceil() - 1.0).max(0.0);
            }
            self.pointer = (self.pointer + 1) % count;
            for class in if rounds > 0.0 { 0..count } else { self.pointer..self.pointer + 1 } {
                if self.lines[class].waiting > 0 {
                    self.balances[class] += (rounds + f64::from(class == self.pointer)) * self.weights[class] * quantum;
                }
            }
        }
        let line = &mut self.lines[self.pointer];
        let left = self.balances[self.pointer] - customers[line.oldest(customers)?].work;
        self.balances[self.pointer] = if line.waiting > 1 { left.max(0.0) } else { 0.0 };
        Some(self.pointer)
    }

    /// Deals the free servers to the waiting classes that hold fewest. Whole rounds among those are made at once.
    fn deal(&mut self, mut free: f64) {
        while free > 0.0 {
            let holding = |class: usize| self.held[class] + self.balances[class];
            let Some(fewest) = self.in_turn().map(holding).reduce(f64::min) else { return };
            let next = self.in_turn().map(holding).filter(|&held| held > fewest).fold(f64::INFINITY, f64::min);
            let poorest = self.in_turn().filter(|&class| holding(class) == fewest).count() as f64;
            let each = (next - fewest).min((free / poorest).floor()).max(1.0);
            let (count, pointer) = (self.lines.len(), self.pointer);
            for class in (pointer + 1..count).chain(0..=pointer) {
                if free > 0.0 && self.lines[class].waiting > 0 && self.held[class] + self.balances[class] == fewest {
                    self.balances[class] += each;
                    (free, self.pointer) = (free - each, class);
                }
            }
        }
    }
}
