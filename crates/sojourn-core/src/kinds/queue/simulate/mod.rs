//! A queue as the simulator runs it.

mod steady;
mod transient;

use super::{Discipline, Parts, Queue};
use crate::engine::{Admission, Order, Plan, Room, Servers, Source, Station, System};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::Request;
use crate::report::{Accuracy, Sheet, Working};

pub(in crate::kinds) fn system(queue: &Queue, seed: u64) -> System {
    // No `..`: a new part does not compile until the simulator has a place for it.
    let Parts {
        arrivals,
        service,
        servers,
        capacity,
        population,
        discipline,
        patience,
        arrival_factors,
        service_factors,
    } = (**queue).clone();
    let order = match discipline {
        Discipline::Fifo | Discipline::Sharing => Order::Oldest,
        Discipline::Lifo => Order::Newest,
        Discipline::Random => Order::Random,
    };
    // The casts saturate, so an infinite count is one that is never reached.
    let source = Source::new(arrivals, population.is_finite().then_some(population as usize), arrival_factors, seed);
    let servers = Servers::new(servers as usize, discipline == Discipline::Sharing, service_factors, service, seed);
    System::new(
        source,
        Station::new(Admission { capacity: capacity as usize }, Room::new(order, patience, seed), servers),
    )
}

pub(in crate::kinds) async fn simulate(
    queue: &Queue,
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
) -> Result<Sheet> {
    let mut sheet = Sheet::new("simulation", Accuracy::Simulated, Working::new(false));
    sheet.note("simulation.seed", plan.seed);
    sheet.note("simulation.confidence", plan.confidence);
    let runs = 1 + usize::from(request.questions.transient.is_some());
    steady::measure(queue, request, plan, &mut sheet, &meter.part(0, runs)).await?;
    if let Some(question) = &request.questions.transient {
        transient::measure(queue, question, request.lists, plan, &mut sheet, &meter.part(1, runs)).await?;
    }
    Ok(sheet)
}
