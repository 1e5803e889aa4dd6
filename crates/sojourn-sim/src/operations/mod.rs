//! Clients, a schedule and replicas as the simulator runs them.

mod figures;
mod run;
mod stopped;

pub use run::measure;
use sojourn_math::error::Result;
use sojourn_model::kinds::operations::{Base, Operations, Terms};

use crate::engine::Process;
use crate::engine::multiclass::{ReplicaSet, Rules};
use crate::engine::operation::{Backend, ClientSystem, Counter, Setup};
use crate::network::Built;

pub fn system(operations: &Operations, seed: u64) -> Result<ClientSystem> {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let Terms { schedule, timeout, retry, replicas } = &**operations;
    let adjust = |station: usize, rules: &mut Rules| {
        let roster = operations.roster(station);
        rules.duties.can_withdraw = operations.cancels() || roster.is_some();
        roster.iter().for_each(|roster| [rules.duties.count, rules.capacity] = roster.staff(0));
    };
    let (backend, sources, has_ties, event_cost): (Box<dyn Backend>, _, _, _) = match &operations.base {
        Base::Queue(traffic) => {
            crate::traffic::with_replicas(0.0, traffic, replicas.count)?;
            let rules = |seed| {
                let mut rules = crate::traffic::rules(traffic, seed)?;
                adjust(0, &mut rules);
                Ok(rules)
            };
            let counter = Counter::new(ReplicaSet::new(*replicas, &rules, false, seed)?);
            // A passenger who is cancelled is looked for among all who are served.
            let station = traffic.station();
            let search = if operations.cancels() && station.bulk > 1.0 {
                (station.servers * station.bulk).min(1e4) / 8.0
            } else {
                0.0
            };
            let cost = crate::traffic::event_cost(traffic)? + search;
            (Box::new(counter), crate::traffic::sources(traffic, seed), crate::traffic::has_ties(traffic), cost)
        }
        Base::Network(network) => {
            let Built { system, sources, has_ties } = crate::network::build(network, seed, Some(&adjust))?;
            let (frees, cost) =
                (operations.cancels() || schedule.iter().any(|own| !own.rosters.is_empty()), system.event_cost());
            (Box::new(system.driven(frees)), sources, has_ties, cost)
        }
    };
    let pause = retry.as_ref().and_then(|retry| retry.delay.as_ref());
    let setup = Setup {
        backend,
        sources,
        is_classed: !operations.class_names().is_empty(),
        schedule: schedule.clone(),
        timeout: *timeout,
        retry: retry.clone(),
        has_ties: has_ties || pause.is_some_and(|distribution| distribution.has_atoms()),
        shortest: works(operations).into_iter().fold(f64::INFINITY, f64::min),
        copies: copies(operations),
        event_cost: 4.0
            + event_cost.max(
                pause.map_or(Ok(0.0), |distribution| crate::queue::draw_cost(&"model.retry_delay", distribution))?,
            ),
    };
    Ok(ClientSystem::new(setup, seed))
}

/// About how many steps it takes to set the system up, and how many events it has per unit time.
pub fn effort(operations: &Operations) -> [f64; 2] {
    let copies = copies(operations) as f64;
    match &operations.base {
        Base::Queue(traffic) => {
            let ([building, events], rate) = (crate::traffic::effort(traffic), operations.plain.arrival_rate());
            let sources = Some(traffic.station().population).filter(|sources| sources.is_finite()).unwrap_or(0.0);
            [200.0 + sources + (building - sources) * copies, operations.rate() + (events - rate).max(0.0) * copies]
        }
        Base::Network(network) => {
            let members: f64 = network.flows.iter().filter(|flow| flow.is_closed()).map(|flow| flow.population).sum();
            [200.0 * copies + members, operations.rate() * network.visits()]
        }
    }
}

/// The replicas of all stations.
fn copies(operations: &Operations) -> usize {
    match &operations.base {
        Base::Queue(_) => operations.replicas.count,
        Base::Network(network) => network.stations.iter().map(|station| station.replicas.count).sum(),
    }
}

/// The mean work of each class, or of each flow at each station.
fn works(operations: &Operations) -> Vec<f64> {
    match &operations.base {
        Base::Queue(traffic) => traffic.classes.iter().map(|class| class.work().mean()).collect(),
        Base::Network(network) => {
            network.stations.iter().flat_map(|station| &station.guests).map(|guest| guest.work.mean()).collect()
        }
    }
}
