//! What a network's simulation is told: its stations, and each flow's way through them.

use std::rc::Rc;

use sojourn_math::distribution::{Choice, RandomStream};
use sojourn_model::kinds::network::Routing;

use crate::engine::multiclass::ReplicaSet;
use crate::engine::{Purpose, Source};

/// What a network needs to know of one station.
pub struct StationSetup {
    pub replica_set: ReplicaSet,
    /// The stations that can follow this one, and can hold it up by being full.
    pub blockers: Vec<usize>,
    /// For each guest: its mean work, and the part of the tally that it has here.
    pub guests: Vec<(f64, usize)>,
    pub part: usize,
}

/// What a network needs to know of one class.
pub struct ClassRoute {
    /// `None` for a closed flow whose members enter again at once.
    pub source: Option<Source>,
    pub population: Option<usize>,
    pub way: Rc<Routing>,
    pub seed: u64,
    pub part: usize,
}

/// Draws a flow's next legs.
pub(super) struct Router {
    pub way: Rc<Routing>,
    /// For each leg, and last for the entry.
    choices: Vec<Choice>,
    draws: RandomStream,
}

impl Router {
    pub(super) fn new(way: Rc<Routing>, seed: u64) -> Self {
        let choice = |onward: &[(usize, f64)], exit: f64| {
            Choice::new(onward.iter().map(|next| next.1).chain((exit > 0.0).then_some(exit)))
        };
        let choices =
            way.legs.iter().map(|leg| choice(&leg.onward, leg.exit)).chain([choice(&way.entry, 0.0)]).collect();
        Self { way, choices, draws: Purpose::Routing.stream(seed) }
    }

    pub(super) fn first(&mut self) -> usize {
        self.way.entry[self.choices[self.way.legs.len()].draw(&mut self.draws)].0
    }

    /// `None` for the exit.
    pub(super) fn after(&mut self, leg: usize) -> Option<usize> {
        self.way.legs[leg].onward.get(self.choices[leg].draw(&mut self.draws)).map(|next| next.0)
    }
}
