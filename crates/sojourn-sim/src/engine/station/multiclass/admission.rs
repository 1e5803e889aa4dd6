//! Who gets in: first the policer, then early drop, then the limits on room.

use sojourn_math::distribution::RandomStream;
use sojourn_model::kinds::traffic::Allowance;

use super::bucket::Bucket;
use super::red::EarlyDrop;
use crate::engine::{Purpose, seed_of_flow};

/// Admits or drops each arrival.
pub(super) struct AdmissionControl {
    pub policer: Option<Bucket>,
    pub red: Option<EarlyDrop>,
    pub capacity: usize,
    classes: Vec<(Allowance, RandomStream)>,
}

/// An arrival, and the numbers that it finds present.
pub(super) struct Newcomer {
    pub class: usize,
    pub work: f64,
    /// How many it finds in all, and of its own class.
    pub finds: [usize; 2],
}

impl AdmissionControl {
    pub(super) fn new(
        policer: Option<Bucket>,
        red: Option<EarlyDrop>,
        capacity: usize,
        rooms: &[Allowance],
        seed: u64,
    ) -> Self {
        let classes =
            rooms.iter().zip(0..).map(|(&room, class)| (room, Purpose::Ramp.stream(seed_of_flow(seed, class))));
        Self { policer, red, capacity, classes: classes.collect() }
    }

    /// Times up to `by` count as now.
    pub(super) fn admits(
        &mut self,
        [now, by]: [f64; 2],
        Newcomer { class, work, finds: [all, own] }: Newcomer,
    ) -> bool {
        let (room, draws) = &mut self.classes[class];
        // Drawn for all, so that each customer's luck is the same in every what-if.
        let limit = room.drop.map_or(f64::INFINITY, |[from, to]| to - (to - from) * draws.uniform());
        self.red.iter_mut().for_each(|red| red.update(now, all));
        if let Some(policer) = &mut self.policer {
            if policer.holds_at(policer.cost(work)) > by {
                return false;
            }
            policer.pay(now, work);
        }
        !self.red.as_mut().is_some_and(EarlyDrop::refuses)
            && all < self.capacity
            && (own as f64) < room.capacity
            && (all as f64) < room.threshold
            && (all as f64) < limit
    }

    pub(super) fn rewind(&mut self, now: f64) {
        self.policer.iter_mut().for_each(|policer| policer.rewind(now));
        self.red.iter_mut().for_each(|red| red.touched -= now);
    }
}
