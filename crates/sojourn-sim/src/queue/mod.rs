//! A queue as the simulator runs it.

mod steady;

use sojourn_math::distribution::{Arrivals, Distribution};
use sojourn_math::error::{Error, Result};
use sojourn_math::numeric::matrix::dot;
use sojourn_model::kinds::queue::{Discipline, Parts, Queue};
use sojourn_model::limits;
pub use steady::measure;

use crate::engine::{
    Admission, Duties, Order, Patience, PlainQueue, Preemption, Process, QueueSystem, Room, Servers,
    SingleClassStation, Source, Workload,
};

/// The simulator's parts for a queue.
pub struct Assembly {
    pub workload: Workload,
    pub order: Order,
    pub duties: Duties,
    pub capacity: usize,
    pub patience: Patience,
}

pub fn system(queue: &Queue, seed: u64) -> Result<Box<dyn Process>> {
    let mut event_cost: f64 = 1.0;
    for (name, distribution) in queue.distributions() {
        event_cost = event_cost.max(draw_cost(&format_args!("model.{name}"), distribution)?);
    }
    if let Some(distributions) = plain_distributions(queue) {
        let places = [queue.servers as usize, queue.capacity as usize];
        return Ok(Box::new(PlainQueue::new(distributions, places, event_cost, seed)));
    }
    let Assembly { workload, order, duties, capacity, patience } = assemble(queue, seed)?;
    let station = SingleClassStation::new(
        Admission { capacity },
        workload,
        Room::new(order, patience, seed),
        Servers::new(duties, seed),
    );
    Ok(Box::new(QueueSystem::new(source(queue, seed), station, event_cost)))
}

/// The distributions of the gaps and the work, if the queue has nothing else but its servers and its room.
fn plain_distributions(queue: &Queue) -> Option<[Distribution; 2]> {
    match &**queue {
        Parts {
            arrivals: Arrivals::Renewal(gap),
            service,
            servers: _,
            capacity: _,
            population: f64::INFINITY,
            discipline: Discipline::Fifo,
            patience: None,
            batch: None,
            bulk: 1.0,
            first_service: None,
            vacation: None,
            arrival_factors,
            service_factors,
        } if !queue.arrivals.has_atoms() && [arrival_factors, service_factors] == [&[1.0]; 2] => {
            Some([gap.clone(), service.clone()])
        }
        _ => None,
    }
}

/// The steps that the distribution at `path` adds to an event.
pub fn draw_cost(path: &dyn std::fmt::Display, distribution: &Distribution) -> Result<f64> {
    if distribution.draw_cost() > limits::IDLE_EVENTS as f64 {
        let cause = format!(
            "One draw changes phase over {:e} times, which is too many to simulate.",
            limits::IDLE_EVENTS as f64
        );
        return Err(Error::too_large(path, cause));
    }
    Ok(distribution.draw_cost() / 2.0)
}

/// Here and below the casts saturate, so an infinite count is one that is never reached.
pub fn source(queue: &Queue, seed: u64) -> Source {
    let population = queue.population.is_finite().then_some(queue.population as usize);
    Source::new(queue.arrivals.clone(), queue.batch.clone(), population, queue.arrival_factors.clone(), seed)
}

pub fn assemble(queue: &Queue, seed: u64) -> Result<Assembly> {
    if queue.vacation.is_some() && queue.servers > limits::PRESENT as f64 {
        let cause = format!("A simulation follows the vacations of at most {:e} servers.", limits::PRESENT as f64);
        return Err(Error::too_large("model.servers", cause));
    }
    // No `..`: a new part does not compile until the simulator has a place for it. The source has those that are skipped.
    let Parts {
        arrivals: _,
        service,
        servers,
        capacity,
        population: _,
        discipline,
        patience,
        batch: _,
        bulk,
        first_service,
        vacation,
        arrival_factors: _,
        service_factors,
    } = &**queue;
    let (order, preemption) = match discipline {
        Discipline::Fifo | Discipline::Sharing => (Order::Oldest, None),
        Discipline::Lifo => (Order::Newest, None),
        Discipline::Random => (Order::Random, None),
        Discipline::PreemptiveLifo => (Order::Newest, Some(Preemption::Earliest)),
        Discipline::ShortestJob => (Order::Shortest, None),
        Discipline::ShortestRemainder => (Order::Shortest, Some(Preemption::Longest)),
    };
    let duties = Duties {
        count: *servers as usize,
        vacation: vacation.clone(),
        bulk: *bulk as usize,
        is_shared: *discipline == Discipline::Sharing,
        preemption,
        can_withdraw: false,
        factors: service_factors.clone(),
    };
    let (workload, patience) =
        (Workload::new(service.clone(), first_service.clone(), seed), Patience::new(patience.clone(), seed));
    Ok(Assembly { workload, order, duties, capacity: *capacity as usize, patience })
}

/// About how many steps it takes to set the system up, and how many events it has per unit time.
pub fn effort(queue: &Queue) -> [f64; 2] {
    let sources = if queue.population.is_finite() { queue.population } else { 0.0 };
    let absent =
        queue.vacation.as_ref().map_or([0.0; 2], |distribution| [queue.servers, queue.servers * distribution.rate()]);
    let factors = (queue.arrival_factors.len() + queue.service_factors.len()) as f64;
    let jumps =
        queue.arrivals.stream().map_or(queue.arrivals.rate(), |stream| dot(&stream.shares, &stream.by_phase(&|_| 1.0)));
    [sources + factors + absent[0], queue.full_arrival_rate().max(jumps) + absent[1]]
}
