//! Several flows as the simulator runs them.

mod fates;
mod steady;

pub(in crate::kinds) use steady::measure;

use super::{Design, Policy, Traffic};
use crate::engine::junction::{Flow, Inflow, Renewal, Rules, Scheduler, SharedLink, Split};
use crate::engine::seed_of_flow;
use crate::error::Result;
use crate::kinds::queue::{self, Assembly};
use crate::law::Law;

pub(crate) fn system(traffic: &Traffic, seed: u64) -> Result<SharedLink> {
    let (rules, event_cost) = rules(traffic, seed)?;
    Ok(SharedLink::new(rules, seed, has_ties(traffic), event_cost))
}

/// With the steps of work for one event.
pub(in crate::kinds) fn rules(traffic: &Design, seed: u64) -> Result<(Rules, f64)> {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let Design { classes, is_classed: _, policy, tokens, window, red } = traffic;
    let laws = traffic.laws();
    let event_cost = laws.iter().try_fold(2.0 + classes.len() as f64 / 4.0, |cost, (path, law)| {
        Ok::<_, crate::Error>(queue::draw_cost(path, law)?.max(cost))
    })?;
    let flow = |(class, index): (&super::Class, usize)| {
        let Assembly { source, workload, .. } = queue::assemble(&class.alone, seed_of_flow(seed, index))?;
        Ok(Flow { source, workload, weight: class.weight, room: class.room })
    };
    let flows = classes.iter().zip(0..).map(flow).collect::<Result<_>>()?;
    let Assembly { order, duties, capacity, patience, .. } = queue::assemble(traffic.station(), seed)?;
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
    let pace = traffic.sum(super::Class::erlangs) / traffic.sum(super::Class::rate) / traffic.station().servers;
    let (tokens, window, red) = (tokens.clone(), window.clone(), red.map(|red| (red, pace)));
    Ok((Rules { flows, scheduler, duties, capacity, patience, tokens, window, red }, event_cost))
}

/// Whether two events can fall on one instant.
pub(in crate::kinds) fn has_ties(traffic: &Design) -> bool {
    let by_the_clock = traffic.tokens.iter().any(|tokens| matches!(tokens.inflow, Inflow::Steady(_)))
        || traffic.window.iter().any(|window| matches!(window.renewal, Renewal::Period(_)));
    by_the_clock
        || traffic.classes.iter().any(|class| class.alone.arrivals.has_atoms())
        || traffic.laws().iter().any(|law| law.1.has_atoms())
}

/// About how many steps it takes to set the system up, and how many events it has per unit time.
pub(in crate::kinds) fn effort(traffic: &Traffic) -> [f64; 2] {
    let own = traffic.classes.iter().map(|class| queue::effort(&class.alone));
    let [building, events] = own.fold([0.0; 2], |sums, own| [sums[0] + 32.0 + own[0], sums[1] + own[1]]);
    let refills = match traffic.tokens.as_ref().map(|tokens| &tokens.inflow) {
        Some(Inflow::Refill(law)) if !law.is_exponential() => law.rate(),
        _ => 0.0,
    };
    let resets = match traffic.window.as_ref().map(|window| &window.renewal) {
        Some(Renewal::Period(period)) => period.recip(),
        _ => 0.0,
    };
    let visits = traffic.polling().map_or(0.0, |polling| {
        let idle = (1.0 - traffic.load()).max(0.0);
        idle * polling.switchovers.len() as f64 / polling.switchovers.iter().map(Law::mean).sum::<f64>()
    });
    [building, events + refills + resets + visits]
}
