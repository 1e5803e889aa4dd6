//! A network as the simulator runs it.

mod steady;

pub(in crate::kinds) use steady::measure;

use super::{Flow, Layout, Network};
use crate::engine::mesh::{Mesh, Party, Stop};
use crate::engine::{Source, seed_of_flow, seed_of_run};
use crate::error::{Error, Result};
use crate::kinds::{queue, traffic};
use crate::limits;

/// Where the parts of a run's tally lie: the flows first, then the stations, and then each station's guests.
struct Parts {
    flows: usize,
    /// For each station, its first guest's. It is empty where guests get none.
    guests: Vec<usize>,
    count: usize,
}

const UNTALLIED: usize = usize::MAX;

impl Parts {
    fn of(network: &Network) -> Self {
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

    fn guest(&self, station: usize, guest: usize) -> usize {
        self.guests.get(station).map_or(UNTALLIED, |first| first + guest)
    }
}

pub(crate) fn system(network: &Network, seed: u64) -> Result<Mesh> {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let Layout { stations, flows, is_classed, blocking, budget: _ } = &**network;
    let sources: f64 = flows.iter().filter(|flow| flow.is_closed()).map(|flow| flow.population).sum();
    if sources > limits::POPULATION {
        let cause = format!("A simulation follows at most {:e} members of closed flows.", limits::POPULATION);
        return Err(Error::too_large("model.classes", cause));
    }
    let (parts, mut event_cost, mut has_ties) = (Parts::of(network), 0.0_f64, false);
    let (mut stops, mut parties) = (Vec::new(), Vec::new());
    for (index, station) in stations.iter().enumerate() {
        let (design, seed) = (station.shared(flows)?, seed_of_run(seed, index as u64));
        let (rules, cost) =
            traffic::rules(&design, seed).map_err(|error| error.at_station(&format!("model.stations.{index}")))?;
        (event_cost, has_ties) = (event_cost.max(cost), has_ties || traffic::has_ties(&design));
        let guests = station.guests.iter().enumerate().map(|(guest, own)| (own.work.mean(), parts.guest(index, guest)));
        stops.push(Stop {
            rules,
            seed,
            blockers: network.blockers(index),
            guests: guests.collect(),
            part: parts.flows + index,
        });
    }
    for (index, flow) in flows.iter().enumerate() {
        let Flow { name: _, arrivals, population, weight: _, way, visits: _ } = flow;
        let (population, seed) = (flow.is_closed().then_some(*population as usize), seed_of_flow(seed, index));
        for arrivals in arrivals.iter() {
            let cost =
                arrivals.gaps().map_or(Ok(0.0), |law| queue::draw_cost(&network.flow_path(index, "arrivals"), law))?;
            (event_cost, has_ties) = (event_cost.max(cost), has_ties || arrivals.has_atoms());
        }
        let source = arrivals.clone().map(|arrivals| Source::new(arrivals, None, population, vec![1.0], seed));
        parties.push(Party {
            source,
            population,
            way: way.clone(),
            seed,
            part: if *is_classed { index } else { UNTALLIED },
        });
    }
    Ok(Mesh::new(stops, parties, *blocking, [has_ties, network.in_order().is_none()], event_cost + 4.0))
}
