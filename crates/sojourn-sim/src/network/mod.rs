//! A network as the simulator runs it.

mod station;
mod steady;

use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::network::{Layout, Network, RoutedClass};
use sojourn_model::limits;
pub use station::{Visits, stay};
pub use steady::{jammed, measure};

use crate::engine::multiclass::{ReplicaSet, Rules};
use crate::engine::network::{ClassRoute, NetworkSystem, StationSetup};
use crate::engine::{Source, seed_of_flow, seed_of_run};

/// Where the parts of a run's tally lie: the flows first, then the stations, and then each station's guests.
pub struct Parts {
    pub flows: usize,
    /// For each station, its first guest's. It is empty where guests get none.
    pub guests: Vec<usize>,
    pub count: usize,
}

const UNTALLIED: usize = usize::MAX;

impl Parts {
    pub fn of(network: &Network) -> Self {
        let flows = if network.is_classed { network.flows.len() } else { 0 };
        let (mut guests, plain) = (Vec::new(), flows + network.stations.len());
        let count = network.stations.iter().fold(plain, |first, station| {
            guests.push(first);
            first + station.guests.len()
        });
        if network.is_classed && count - plain <= limits::TALLIED_STAYS {
            Self { flows, guests, count }
        } else {
            Self { flows, guests: Vec::new(), count: plain }
        }
    }

    pub fn guest(&self, station: usize, guest: usize) -> usize {
        self.guests.get(station).map_or(UNTALLIED, |first| first + guest)
    }
}

pub fn system(network: &Network, seed: u64) -> Result<NetworkSystem> {
    Ok(build(network, seed, None)?.system)
}

/// A network ready to run, and the sources that clients drive.
pub struct Built {
    pub system: NetworkSystem,
    /// Empty, unless they are left to the clients.
    pub sources: Vec<Source>,
    pub has_ties: bool,
}

/// Sets a station's rules up for a schedule, or for attempts that can be cancelled.
pub type Adjust<'a> = &'a dyn Fn(usize, &mut Rules);

/// With `adjust`, clients send the customers.
pub fn build(network: &Network, seed: u64, adjust: Option<Adjust>) -> Result<Built> {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let Layout { stations, flows, is_classed, blocking, budget: _, overflows: _ } = &**network;
    let sources: f64 = flows.iter().filter(|flow| flow.is_closed()).map(|flow| flow.population).sum();
    if sources > limits::POPULATION {
        let cause = format!("A simulation follows at most {:e} members of closed classes.", limits::POPULATION);
        return Err(Error::too_large("model.classes", cause));
    }
    let (parts, mut event_cost, mut has_ties) = (Parts::of(network), 0.0_f64, false);
    let (mut stops, mut parties, mut left, mut size) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
    for (index, station) in stations.iter().enumerate() {
        let (design, seed) = (station.shared(flows)?, seed_of_run(seed, index as u64));
        let in_place = |error: Error| error.at_station(&format!("model.stations.{index}"));
        event_cost = event_cost.max(crate::traffic::event_cost(&design).map_err(in_place)?);
        has_ties |= crate::traffic::has_ties(&design);
        size = crate::traffic::with_replicas(size, &design, station.replicas.count).map_err(in_place)?;
        let rules = |seed| {
            let mut rules = crate::traffic::rules(&design, seed).map_err(in_place)?;
            adjust.iter().for_each(|adjust| adjust(index, &mut rules));
            Ok(rules)
        };
        let guests = station.guests.iter().enumerate().map(|(guest, own)| (own.work.mean(), parts.guest(index, guest)));
        let blockers = network.blockers(index);
        let replica_set = ReplicaSet::new(station.replicas, &rules, !blockers.is_empty(), seed)?;
        stops.push(StationSetup { replica_set, blockers, guests: guests.collect(), part: parts.flows + index });
    }
    for (index, flow) in flows.iter().enumerate() {
        let RoutedClass { name: _, arrivals, population, weight: _, way, visits: _ } = flow;
        let (population, seed) = (flow.is_closed().then_some(*population as usize), seed_of_flow(seed, index));
        for arrivals in arrivals.iter() {
            let cost = arrivals.gaps().map_or(Ok(0.0), |distribution| {
                crate::queue::draw_cost(&network.flow_path(index, "arrivals"), distribution)
            })?;
            (event_cost, has_ties) = (event_cost.max(cost), has_ties || arrivals.has_atoms());
        }
        let source = |arrivals| Source::new(arrivals, None, population, vec![1.0], seed);
        let (way, part) = (way.clone(), if *is_classed { index } else { UNTALLIED });
        if adjust.is_some() {
            let at_once = || Arrivals::Renewal(Distribution::exponential(Size::of_mean(1.0)).stretched(0.0));
            left.push(source(arrivals.clone().unwrap_or_else(at_once)));
            parties.push(ClassRoute { source: None, population: None, way, seed, part });
        } else {
            parties.push(ClassRoute { source: arrivals.clone().map(source), population, way, seed, part });
        }
    }
    let system =
        NetworkSystem::new(stops, parties, *blocking, [has_ties, network.in_order().is_none()], event_cost + 4.0);
    Ok(Built { system, sources: left, has_ties })
}
