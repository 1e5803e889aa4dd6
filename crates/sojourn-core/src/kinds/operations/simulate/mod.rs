//! Clients, a schedule and replicas as the simulator runs them.

mod figures;
mod run;
mod stopped;

pub(in crate::kinds) use run::measure;

use super::{Base, Operations, Terms};
use crate::engine::Process;
use crate::engine::junction::{Post, Rules};
use crate::engine::operation::{Counter, Operation, Plant, Setup};
use crate::error::Result;
use crate::kinds::network::{self, Built};
use crate::kinds::{queue, traffic};

pub(in crate::kinds) fn system(operations: &Operations, seed: u64) -> Result<Operation> {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let Terms { schedule, timeout, retry, replicas } = &**operations;
    let adjust = |station: usize, rules: &mut Rules| {
        let roster = operations.roster(station);
        rules.duties.can_withdraw = operations.cancels() || roster.is_some();
        roster.iter().for_each(|roster| [rules.duties.count, rules.capacity] = roster.staff(0));
    };
    let (plant, sources, has_ties, event_cost): (Box<dyn Plant>, _, _, _) = match &operations.base {
        Base::Queue(traffic) => {
            traffic::with_replicas(0.0, traffic, replicas.count)?;
            let rules = |seed| {
                let mut rules = traffic::rules(traffic, seed)?;
                adjust(0, &mut rules);
                Ok(rules)
            };
            let counter = Counter::new(Post::new(*replicas, &rules, false, seed)?);
            // A passenger who is cancelled is looked for among all who are served.
            let station = traffic.station();
            let search = if operations.cancels() && station.bulk > 1.0 {
                (station.servers * station.bulk).min(1e4) / 8.0
            } else {
                0.0
            };
            let cost = traffic::event_cost(traffic)? + search;
            (Box::new(counter), traffic::sources(traffic, seed), traffic::has_ties(traffic), cost)
        }
        Base::Network(network) => {
            let Built { mesh, sources, has_ties } = network::build(network, seed, Some(&adjust))?;
            let (frees, cost) =
                (operations.cancels() || schedule.iter().any(|own| !own.rosters.is_empty()), mesh.event_cost());
            (Box::new(mesh.driven(frees)), sources, has_ties, cost)
        }
    };
    let pause = retry.as_ref().and_then(|retry| retry.delay.as_ref());
    let setup = Setup {
        plant,
        sources,
        is_classed: !operations.class_names().is_empty(),
        schedule: schedule.clone(),
        timeout: *timeout,
        retry: retry.clone(),
        has_ties: has_ties || pause.is_some_and(|law| law.has_atoms()),
        shortest: operations.works().into_iter().fold(f64::INFINITY, f64::min),
        copies: operations.copies(),
        event_cost: 4.0 + event_cost.max(pause.map_or(Ok(0.0), |law| queue::draw_cost(&"model.retry_delay", law))?),
    };
    Ok(Operation::new(setup, seed))
}

/// About how many steps it takes to set the system up, and how many events it has per unit time.
pub(in crate::kinds) fn effort(operations: &Operations) -> [f64; 2] {
    let copies = operations.copies() as f64;
    match &operations.base {
        Base::Queue(traffic) => {
            let ([building, events], rate) = (traffic::effort(traffic), operations.plain.arrival_rate());
            let sources = Some(traffic.station().population).filter(|sources| sources.is_finite()).unwrap_or(0.0);
            [200.0 + sources + (building - sources) * copies, operations.rate() + (events - rate).max(0.0) * copies]
        }
        Base::Network(network) => {
            let members: f64 = network.flows.iter().filter(|flow| flow.is_closed()).map(|flow| flow.population).sum();
            [200.0 * copies + members, operations.rate() * network.visits()]
        }
    }
}

impl Operations {
    /// The replicas of all stations.
    fn copies(&self) -> usize {
        match &self.base {
            Base::Queue(_) => self.replicas.count,
            Base::Network(network) => network.stations.iter().map(|station| station.replicas.count).sum(),
        }
    }

    /// The mean work of each class, or of each flow at each station.
    fn works(&self) -> Vec<f64> {
        match &self.base {
            Base::Queue(traffic) => traffic.classes.iter().map(|class| class.work().mean()).collect(),
            Base::Network(network) => {
                network.stations.iter().flat_map(|station| &station.guests).map(|guest| guest.work.mean()).collect()
            }
        }
    }
}
