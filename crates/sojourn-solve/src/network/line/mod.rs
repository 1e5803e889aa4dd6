//! A line of exponential stations with finite capacity, as a Markov chain.
//!
//! A state holds the number at each station, and then the number at each who are served and blocked.

mod delay;
mod figures;
mod long_run;

use sojourn_model::kinds::network::{Blocking, Network};
use sojourn_model::kinds::queue::Discipline;

/// One station of a line.
#[derive(Clone)]
pub struct Stage {
    pub station: usize,
    pub servers: u32,
    pub capacity: u32,
    pub rate: f64,
}

/// Stations in tandem, with blocking.
#[derive(Clone)]
pub struct Line {
    pub arrivals: f64,
    pub stages: Vec<Stage>,
    pub blocking: Blocking,
    pub is_endless: bool,
    /// Whether the first station never runs dry.
    is_saturated: bool,
}

/// What makes a transition.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Arrival,
    /// A service ends at this stage, and its customer goes on, or is lost.
    Service(usize),
    Loss(usize),
}

impl Line {
    pub fn of(network: &Network) -> Option<Self> {
        let [flow] = &network.flows[..] else { return None };
        let route = flow.way.as_route().filter(|_| flow.is_poisson() && !flow.way.has_repeats())?;
        let stage = |(place, &index): (usize, &usize)| {
            let (station, queue) = (&network.stations[index], network.stations[index].queue());
            let is_held = queue.capacity.is_finite()
                || place == 0 && (queue.servers.is_finite() || network.blocking == Blocking::Loss);
            let rate = station.speed()? / station.exponential_work()?;
            // The casts saturate, and a chain is refused long before it reaches such numbers.
            let stage = Stage { station: index, servers: queue.servers as u32, capacity: queue.capacity as u32, rate };
            (is_held && station.extra().is_none() && queue.discipline == Discipline::Fifo).then_some(stage)
        };
        let is_endless = network.stations[route[0]].queue().capacity.is_infinite();
        let stages = route.iter().enumerate().map(stage).collect::<Option<_>>()?;
        Some(Self { arrivals: flow.rate(), stages, blocking: network.blocking, is_endless, is_saturated: false })
    }

    pub(super) fn keeps_order(&self) -> bool {
        self.stages.iter().all(|stage| stage.servers == 1)
    }

    fn is_next_full(&self, state: &[u32], stage: usize) -> bool {
        self.stages.get(stage + 1).is_some_and(|next| state[stage + 1] == next.capacity)
    }

    /// The servers of a stage that work, and those that are blocked.
    pub fn servers(&self, state: &[u32], stage: usize) -> [u32; 2] {
        let taken = state[stage].min(self.stages[stage].servers);
        let is_halted = self.blocking == Blocking::BackPressure && self.is_next_full(state, stage);
        let blocked = if is_halted { taken } else { state[self.stages.len() + stage] };
        [taken - blocked, blocked]
    }

    pub fn transitions(&self, state: &[u32], arc: &mut dyn FnMut(&[u32], f64, Cause)) {
        let (count, mut target) = (self.stages.len(), state.to_vec());
        if state[0] < self.stages[0].capacity && !self.is_saturated {
            target[0] += 1;
            arc(&target, self.arrivals, Cause::Arrival);
        }
        for stage in 0..count {
            let ([working, _], is_full) = (self.servers(state, stage), self.is_next_full(state, stage));
            if working == 0 {
                continue;
            }
            target.copy_from_slice(state);
            let is_lost = is_full && self.blocking == Blocking::Loss;
            if is_full && !is_lost {
                target[count + stage] += 1;
            } else {
                if stage + 1 < count && !is_lost {
                    target[stage + 1] += 1;
                }
                // The free place passes up the line, as far as stations are blocked.
                let freed = (0..stage).rev().take_while(|&before| state[count + before] > 0).count();
                target[count + stage - freed..count + stage].iter_mut().for_each(|blocked| *blocked -= 1);
                target[stage - freed] -= u32::from(stage > freed || !self.is_saturated);
            }
            arc(
                &target,
                f64::from(working) * self.stages[stage].rate,
                if is_lost { Cause::Loss(stage) } else { Cause::Service(stage) },
            );
        }
    }
}
