//! Which replica gets the next attempt.

use sojourn_math::distribution::RandomStream;
use sojourn_model::kinds::traffic::{Dispatch, Replicas};

use crate::engine::Purpose;

/// A load balancer.
pub(super) struct Balancer {
    rule: Dispatch,
    /// For each copy: the number that it holds, and its place among those that hold as many.
    copies: Vec<(usize, usize)>,
    /// Under `Shortest`, the copies by the number that they hold. None holds less than `fewest`.
    levels: Vec<Vec<usize>>,
    fewest: usize,
    next: usize,
    draws: RandomStream,
}

impl Balancer {
    pub(super) fn new(Replicas { count, dispatch }: Replicas, seed: u64) -> Self {
        Self {
            rule: dispatch,
            copies: (0..count).map(|copy| (0, copy)).collect(),
            levels: vec![(0..count).collect()],
            fewest: 0,
            next: 0,
            draws: Purpose::Dispatch.stream(seed),
        }
    }

    pub(super) fn has_choice(&self) -> bool {
        self.copies.len() > 1
    }

    /// There must be a choice.
    pub(super) fn choose(&mut self) -> usize {
        let count = self.copies.len();
        match self.rule {
            Dispatch::Random => self.draws.pick(count),
            Dispatch::RoundRobin => {
                let chosen = self.next;
                self.next = (chosen + 1) % count;
                chosen
            }
            Dispatch::Shortest => {
                while self.levels[self.fewest].is_empty() {
                    self.fewest += 1;
                }
                let level = &self.levels[self.fewest];
                level[self.draws.pick(level.len())]
            }
            Dispatch::TwoChoices => {
                // The first is as likely to be either of a pair, so it may take the ties.
                let first = self.draws.pick(count);
                let second = (first + 1 + self.draws.pick(count - 1)) % count;
                if self.copies[second].0 < self.copies[first].0 { second } else { first }
            }
        }
    }

    pub(super) fn note(&mut self, copy: usize, holds: usize) {
        let (held, place) = self.copies[copy];
        self.copies[copy].0 = holds;
        if self.rule != Dispatch::Shortest || holds == held {
            return;
        }
        self.levels[held].swap_remove(place);
        if let Some(&moved) = self.levels[held].get(place) {
            self.copies[moved].1 = place;
        }
        self.levels.resize(self.levels.len().max(holds + 1), Vec::new());
        self.copies[copy].1 = self.levels[holds].len();
        self.levels[holds].push(copy);
        self.fewest = self.fewest.min(holds);
    }
}
