//! Several flows as the simulator runs them.

mod fates;
mod steady;

use sojourn_math::distribution::Distribution;
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::traffic::{Design, Inflow, Policy, Renewal, Traffic};
use sojourn_model::limits;
pub use steady::{heed_moments, measure};

use crate::engine::multiclass::{ClassRules, Rules, Scheduler, Split, StationSystem};
use crate::engine::{Source, seed_of_flow};
use crate::queue::Assembly;

pub fn system(traffic: &Traffic, seed: u64) -> Result<StationSystem> {
    let cost = event_cost(traffic)?;
    Ok(StationSystem::new(sources(traffic, seed), rules(traffic, seed)?, seed, has_ties(traffic), cost))
}

pub fn sources(traffic: &Design, seed: u64) -> Vec<Source> {
    traffic
        .classes
        .iter()
        .zip(0..)
        .map(|(class, index)| crate::queue::source(&class.alone, seed_of_flow(seed, index)))
        .collect()
}

/// Adds a station's replicas to the size of those so far, which must fit in memory.
pub fn with_replicas(size: f64, traffic: &Design, replicas: usize) -> Result<f64> {
    let station = traffic.station();
    let away = if station.vacation.is_some() { station.servers } else { 0.0 };
    let each = traffic.classes.len() as f64 * (1.0 + (station.service_factors.len() - 1) as f64 / 20.0) + away / 20.0;
    match size + (replicas - 1) as f64 * each {
        size if size <= limits::REPLICATED_PARTS => Ok(size),
        _ => Err(Error::too_large(
            "model.replicas",
            "So many replicas, with their classes, factors and vacations, are more than a simulation holds. Use fewer.",
        )),
    }
}

/// The steps of work for one event.
pub fn event_cost(traffic: &Design) -> Result<f64> {
    let least = 2.0 + traffic.classes.len() as f64 / 4.0;
    traffic
        .distributions()
        .iter()
        .try_fold(least, |cost, (path, distribution)| Ok(crate::queue::draw_cost(path, distribution)?.max(cost)))
}

pub fn rules(traffic: &Design, seed: u64) -> Result<Rules> {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let Design { classes, is_classed: _, policy, tokens, window, red } = traffic;
    let flow = |(class, index): (&sojourn_model::kinds::traffic::Class, usize)| {
        let Assembly { workload, patience, .. } = crate::queue::assemble(&class.alone, seed_of_flow(seed, index))?;
        Ok(ClassRules { workload, patience, weight: class.weight, room: class.room })
    };
    let flows = classes.iter().zip(0..).map(flow).collect::<Result<_>>()?;
    let Assembly { order, duties, capacity, .. } = crate::queue::assemble(traffic.station(), seed)?;
    let scheduler = match policy {
        Policy::Pooled(_) => Scheduler::Pooled(order),
        Policy::Priority => Scheduler::Priority,
        Policy::Preemptive => Scheduler::Shared(Split::InOrder),
        Policy::Dps => Scheduler::Shared(Split::ByCustomer),
        Policy::Gps => Scheduler::Shared(Split::ByClass),
        Policy::Wfq(stamp) => Scheduler::Stamped(*stamp),
        Policy::Wrq | Policy::WrqPlus => Scheduler::Lottery { by_length: matches!(policy, Policy::WrqPlus) },
        Policy::Wrr => Scheduler::Rounds,
        Policy::Drr { quantum } => Scheduler::Deficit { quantum: *quantum },
        Policy::Egalitarian => Scheduler::Egalitarian,
        Policy::Polling(polling) => Scheduler::Polling(polling.clone()),
    };
    let pace = traffic.sum(sojourn_model::kinds::traffic::Class::erlangs)
        / traffic.sum(sojourn_model::kinds::traffic::Class::rate)
        / traffic.station().servers;
    let (tokens, window, red) = (tokens.clone(), window.clone(), red.map(|red| (red, pace)));
    Ok(Rules { flows, scheduler, duties, capacity, tokens, window, red })
}

/// Whether the density of a delay can jump.
pub fn has_edges(traffic: &Design) -> bool {
    has_ties(traffic)
        || traffic.distributions().iter().any(|distribution| distribution.1.support() != [0.0, f64::INFINITY])
}

/// Whether two events can fall on one instant.
pub fn has_ties(traffic: &Design) -> bool {
    let by_the_clock = traffic.tokens.iter().any(|tokens| matches!(tokens.inflow, Inflow::Steady(_)))
        || traffic.window.iter().any(|window| matches!(window.renewal, Renewal::Period(_)));
    by_the_clock
        || traffic.classes.iter().any(|class| class.alone.arrivals.has_atoms())
        || traffic.distributions().iter().any(|distribution| distribution.1.has_atoms())
}

/// About how many steps it takes to set the system up, and how many events it has per unit time.
pub fn effort(traffic: &Traffic) -> [f64; 2] {
    let own = traffic.classes.iter().map(|class| crate::queue::effort(&class.alone));
    let [building, events] = own.fold([0.0; 2], |sums, own| [sums[0] + 32.0 + own[0], sums[1] + own[1]]);
    let refills = match traffic.tokens.as_ref().map(|tokens| &tokens.inflow) {
        Some(Inflow::Refill(distribution)) if !distribution.is_exponential() => distribution.rate(),
        _ => 0.0,
    };
    let resets = match traffic.window.as_ref().map(|window| &window.renewal) {
        Some(Renewal::Period(period)) => period.recip(),
        _ => 0.0,
    };
    let visits = traffic.polling().map_or(0.0, |polling| {
        let idle = (1.0 - traffic.load()).max(0.0);
        idle * polling.switchovers.len() as f64 / polling.switchovers.iter().map(Distribution::mean).sum::<f64>()
    });
    [building, events + refills + resets + visits]
}
