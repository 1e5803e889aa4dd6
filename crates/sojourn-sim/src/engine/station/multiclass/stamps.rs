//! The finish stamps of weighted fair queueing, after Demers, Keshav and Shenker, and Parekh and Gallager.

use std::hint::select_unpredictable;

use sojourn_model::kinds::traffic::Stamp;

use crate::engine::clock::later;

/// The virtual time, and each class's last finish tag.
pub(super) struct Stamps {
    rule: Stamp,
    servers: f64,
    /// The virtual time of the imagined fluid system, as of `since`.
    virtual_time: f64,
    since: f64,
    /// Each class's last stamp. The fluid system holds work of the class while this is ahead of the virtual time.
    last: Vec<f64>,
}

impl Stamps {
    pub(super) fn new(rule: Stamp, servers: f64, classes: usize) -> Self {
        Self { rule, servers, virtual_time: 0.0, since: 0.0, last: vec![0.0; classes] }
    }

    /// `present` counts the newcomer.
    pub(super) fn stamp(&mut self, now: f64, class: usize, work: f64, weights: &[f64], present: &[usize]) -> f64 {
        if self.rule == Stamp::Expected {
            let pull: f64 = weights.iter().zip(present).map(|(weight, &count)| weight * count as f64).sum();
            return now + work * pull / (self.servers.max(1.0) * weights[class]);
        }
        self.advance(now, weights);
        self.last[class] = later(self.last[class], self.virtual_time) + work / weights[class];
        self.last[class]
    }

    /// Piece by piece, since the pace changes whenever a class runs dry in the fluid system.
    fn advance(&mut self, now: f64, weights: &[f64]) {
        let mut work = (now - std::mem::replace(&mut self.since, now)) * self.servers;
        while work > 0.0 {
            // As bits, since which classes are ahead is too random for a branch.
            let (mut nearest, mut pull) = (u64::MAX, 0.0);
            for (last, weight) in self.last.iter().zip(weights) {
                let is_ahead = last.to_bits() > self.virtual_time.to_bits();
                let own = select_unpredictable(is_ahead, last.to_bits(), u64::MAX);
                nearest = select_unpredictable(own < nearest, own, nearest);
                pull += f64::from_bits(select_unpredictable(is_ahead, weight.to_bits(), 0));
            }
            let nearest = f64::from_bits(nearest);
            if pull == 0.0 {
                return;
            }
            let needed = (nearest - self.virtual_time) * pull;
            self.virtual_time = if needed <= work { nearest } else { self.virtual_time + work / pull };
            work -= needed;
        }
    }

    pub(super) fn set_servers(&mut self, now: f64, weights: &[f64], servers: f64) {
        self.advance(now, weights);
        self.servers = servers;
    }

    /// Calls `now` time 0. No stamp may be in use.
    pub(super) fn rewind(&mut self, now: f64, weights: &[f64]) {
        self.advance(now, weights);
        self.last.iter_mut().for_each(|last| *last = (*last - self.virtual_time).max(0.0));
        (self.virtual_time, self.since) = (0.0, 0.0);
    }
}
