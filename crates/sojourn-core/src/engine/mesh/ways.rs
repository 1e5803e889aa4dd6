//! What a network's simulation is told: its stations, and each flow's way through them.

use std::rc::Rc;

use crate::engine::junction::Post;
use crate::engine::{Chance, Source};
use crate::law::{Choice, Stream};

/// What a full next station causes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Blocking {
    Loss,
    BackPressure,
    AfterService,
}

/// One stage of a flow's way. A route has one for each of its visits, and routing one for each station.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    pub station: usize,
    /// The flow's place among those that visit the station.
    pub guest: usize,
    /// The next legs with their shares, and the share that leaves.
    pub onward: Vec<(usize, f64)>,
    pub exit: f64,
}

/// Each leg can be reached, and leads to an exit.
#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub entry: Vec<(usize, f64)>,
    pub legs: Vec<Leg>,
}

pub(crate) struct Stop {
    pub post: Post,
    /// The stations that can follow this one, and can hold it up by being full.
    pub blockers: Vec<usize>,
    /// For each guest: its mean work, and the part of the tally that it has here.
    pub guests: Vec<(f64, usize)>,
    pub part: usize,
}

pub(crate) struct Party {
    /// `None` for a closed flow whose members enter again at once.
    pub source: Option<Source>,
    pub population: Option<usize>,
    pub way: Rc<Way>,
    pub seed: u64,
    pub part: usize,
}

/// Draws a flow's next legs.
pub(super) struct Guide {
    pub way: Rc<Way>,
    /// For each leg, and last for the entry.
    choices: Vec<Choice>,
    draws: Stream,
}

impl Guide {
    pub(super) fn new(way: Rc<Way>, seed: u64) -> Self {
        let choice = |onward: &[(usize, f64)], exit: f64| {
            Choice::new(onward.iter().map(|next| next.1).chain((exit > 0.0).then_some(exit)))
        };
        let choices =
            way.legs.iter().map(|leg| choice(&leg.onward, leg.exit)).chain([choice(&way.entry, 0.0)]).collect();
        Self { way, choices, draws: Chance::Routing.stream(seed) }
    }

    pub(super) fn first(&mut self) -> usize {
        self.way.entry[self.choices[self.way.legs.len()].draw(&mut self.draws)].0
    }

    /// `None` for the exit.
    pub(super) fn after(&mut self, leg: usize) -> Option<usize> {
        self.way.legs[leg].onward.get(self.choices[leg].draw(&mut self.draws)).map(|next| next.0)
    }
}
