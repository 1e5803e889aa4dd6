//! A token bucket. It starts full, and what passes its depth is lost.

use sojourn_math::distribution::RandomStream;
use sojourn_model::kinds::traffic::{Inflow, Tokens};

use crate::engine::Purpose;

/// The level of a token bucket.
pub(super) struct Bucket {
    pub rule: Tokens,
    /// As of `since`, reserved tokens included.
    level: f64,
    since: f64,
    reserved: f64,
    pub next_refill: f64,
    refills: RandomStream,
}

impl Bucket {
    pub(super) fn new(rule: Tokens, seed: u64) -> Self {
        let refills = Purpose::Refill.stream(seed);
        let mut bucket = Self { level: rule.depth, rule, since: 0.0, reserved: 0.0, next_refill: 0.0, refills };
        bucket.plan_refill(0.0);
        bucket
    }

    /// Tokens with no memory need not be drawn while the bucket is full.
    fn plan_refill(&mut self, now: f64) {
        self.next_refill = match &self.rule.inflow {
            Inflow::Refill(distribution) if self.level < self.rule.depth || !distribution.is_exponential() => {
                now + distribution.sample(&mut self.refills)
            }
            _ => f64::INFINITY,
        };
    }

    pub(super) fn refill(&mut self, now: f64) {
        self.level = (self.level + 1.0).min(self.rule.depth);
        self.plan_refill(now);
    }

    pub(super) fn level(&self, now: f64) -> f64 {
        match self.rule.inflow {
            Inflow::Steady(rate) => (self.level + rate * (now - self.since)).min(self.rule.depth),
            Inflow::Refill(_) => self.level,
        }
    }

    pub(super) fn cost(&self, work: f64) -> f64 {
        if self.rule.counts_work { work } else { 1.0 }
    }

    /// When the bucket will hold `tokens`; infinity if that takes a refill, or more than its depth.
    pub(super) fn holds_at(&self, tokens: f64) -> f64 {
        // Sums of fixed costs that should empty the bucket exactly differ in their last digits.
        let tokens = tokens * (1.0 - 1e-12);
        match self.rule.inflow {
            _ if self.level - self.reserved >= tokens => self.since,
            Inflow::Steady(rate) if tokens <= self.rule.depth => self.since + (tokens - self.level) / rate,
            _ => f64::INFINITY,
        }
    }

    /// When a shaper lets this work start. What costs more than the depth goes once the bucket is full.
    pub(super) fn releases_at(&self, work: f64) -> f64 {
        self.holds_at(self.cost(work).min(self.rule.depth))
    }

    pub(super) fn pay(&mut self, now: f64, work: f64) {
        if self.rule.is_taken_at_end {
            self.reserved += 1.0;
        } else {
            self.take(now, self.cost(work));
        }
    }

    pub(super) fn end_service(&mut self, now: f64) {
        if self.rule.is_taken_at_end {
            self.reserved -= 1.0;
            self.take(now, 1.0);
        }
    }

    fn take(&mut self, now: f64, cost: f64) {
        // Rounding must not leave a debt, which would build up over fixed gaps.
        (self.level, self.since) = (self.level(now).max(cost.min(self.rule.depth)) - cost, now);
        if self.next_refill.is_infinite() {
            self.plan_refill(now);
        }
    }

    pub(super) fn rewind(&mut self, now: f64) {
        (self.level, self.since) = (self.level(now), 0.0);
        self.next_refill -= now;
    }
}
