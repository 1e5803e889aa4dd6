//! A queue as the simulator runs it.

mod steady;

pub(in crate::kinds) use steady::measure;

use super::{Discipline, Parts, Queue};
use crate::engine::{Admission, Duties, Order, Preemption, Room, Servers, Source, Station, System, Workload};
use crate::error::{Error, Result};
use crate::law::Law;
use crate::limits;
use crate::numeric::matrix::dot;

/// The simulator's parts for a queue.
pub(in crate::kinds) struct Assembly {
    pub source: Source,
    pub workload: Workload,
    pub order: Order,
    pub duties: Duties,
    pub capacity: usize,
    pub patience: Option<Law>,
}

pub(in crate::kinds) fn system(queue: &Queue, seed: u64) -> Result<System> {
    let mut event_cost: f64 = 1.0;
    for (name, law) in queue.laws() {
        event_cost = event_cost.max(draw_cost(&format_args!("model.{name}"), law)?);
    }
    let Assembly { source, workload, order, duties, capacity, patience } = assemble(queue, seed)?;
    let station =
        Station::new(Admission { capacity }, workload, Room::new(order, patience, seed), Servers::new(duties, seed));
    Ok(System::new(source, station, event_cost))
}

/// The steps that the law at `path` adds to an event.
pub(in crate::kinds) fn draw_cost(path: &dyn std::fmt::Display, law: &Law) -> Result<f64> {
    if law.draw_cost() > limits::IDLE_EVENTS as f64 {
        let cause = format!(
            "One draw changes phase over {:e} times, which is too many to simulate.",
            limits::IDLE_EVENTS as f64
        );
        return Err(Error::too_large(path, cause));
    }
    Ok(law.draw_cost() / 2.0)
}

pub(in crate::kinds) fn assemble(queue: &Queue, seed: u64) -> Result<Assembly> {
    if queue.vacation.is_some() && queue.servers > limits::PRESENT as f64 {
        let cause = format!("A simulation follows the vacations of at most {:e} servers.", limits::PRESENT as f64);
        return Err(Error::too_large("model.servers", cause));
    }
    // No `..`: a new part does not compile until the simulator has a place for it.
    let Parts {
        arrivals,
        service,
        servers,
        capacity,
        population,
        discipline,
        patience,
        batch,
        bulk,
        first_service,
        vacation,
        arrival_factors,
        service_factors,
    } = (**queue).clone();
    let (order, preemption) = match discipline {
        Discipline::Fifo | Discipline::Sharing => (Order::Oldest, None),
        Discipline::Lifo => (Order::Newest, None),
        Discipline::Random => (Order::Random, None),
        Discipline::PreemptiveLifo => (Order::Newest, Some(Preemption::Earliest)),
        Discipline::ShortestJob => (Order::Shortest, None),
        Discipline::ShortestRemainder => (Order::Shortest, Some(Preemption::Longest)),
    };
    // The casts saturate, so an infinite count is one that is never reached.
    let source =
        Source::new(arrivals, batch, population.is_finite().then_some(population as usize), arrival_factors, seed);
    let (count, bulk, is_shared) = (servers as usize, bulk as usize, discipline == Discipline::Sharing);
    let duties = Duties { count, vacation, bulk, is_shared, preemption, factors: service_factors };
    let workload = Workload::new(service, first_service, seed);
    Ok(Assembly { source, workload, order, duties, capacity: capacity as usize, patience })
}

/// About how many steps it takes to set the system up, and how many events it has per unit time.
pub(in crate::kinds) fn effort(queue: &Queue) -> [f64; 2] {
    let sources = if queue.population.is_finite() { queue.population } else { 0.0 };
    let absent = queue.vacation.as_ref().map_or([0.0; 2], |law| [queue.servers, queue.servers * law.rate()]);
    let factors = (queue.arrival_factors.len() + queue.service_factors.len()) as f64;
    let jumps =
        queue.arrivals.stream().map_or(queue.arrivals.rate(), |stream| dot(&stream.shares, &stream.by_phase(&|_| 1.0)));
    [sources + factors + absent[0], queue.full_arrival_rate().max(jumps) + absent[1]]
}
