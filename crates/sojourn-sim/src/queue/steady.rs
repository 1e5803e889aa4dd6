//! The long-run metrics of one simulated run.

use sojourn_math::distribution::{Arrivals, Markov};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::limits;
use sojourn_model::report::Solution;

use crate::engine::{Batches, BusyServers, Ending, Experiment, Plan, Process, Sums};
use crate::observed::{ALWAYS, ENDLESS, NEVER, Observed, Possible};

pub async fn measure(queue: &Queue, request: &Request<'_>, mut plan: Plan, meter: &Meter) -> Result<Solution> {
    if let (Arrivals::Trace { gaps, .. }, Some(stopping)) = (&queue.arrivals, request.stopping) {
        // Whole passes in each of the batches leave no spread between them.
        plan.customers = plan.customers.next_multiple_of(32 * gaps.len() as u64).min(stopping.most_customers);
    }
    meter.spend(8 * super::effort(queue)[0] as usize).await?;
    let mut system = super::system(queue, plan.seed)?;
    // Vacations and changes of phase can outnumber the customers many times, and that is known beforehand.
    let events_each = super::effort(queue)[1] / queue.full_arrival_rate();
    if events_each > if request.most_work.is_finite() { 300.0 } else { limits::IDLE_EVENTS as f64 } {
        return Err(system.stalled());
    }
    meter.afford(events_each * plan.customers as f64)?;
    let setting = (crate::observed::probes(request.questions), longest_warm_up(queue, plan));
    crate::observed::measure(
        &mut *system,
        &|run, system| Ok(report(queue, run, system, request)),
        setting,
        request,
        plan,
        meter,
    )
    .await
}

fn report(queue: &Queue, experiment: &Experiment, system: &dyn Process, request: &Request) -> Solution {
    let (questions, overload, batches) = (request.questions, queue.overload(), &experiment.batches);
    let (run, mut whole) = (observe(queue, batches, request), crate::observed::blank());
    let solution = &mut whole;
    solution.note("simulation.customers", batches.total(Sums::offered) as u64);
    if let Some(overload) = overload {
        overload.flag(request.units, solution);
        overloaded(queue, batches, questions, solution);
    }
    if experiment.ending == Ending::Crowded {
        crate::observed::stopped(batches, system, queue.servers, request.units, solution);
        return whole;
    }
    run.rates(solution);
    if overload.is_none() {
        run.numbers([queue.servers, queue.capacity, queue.most_present()], request, solution);
        run.delays(questions, solution);
        if queue.has_batches() {
            solution.simulated(&MEAN_BATCH_SOJOURN, batches.ratio(|sums| [sums.message_sojourns, sums.messages]));
        }
        warn_if_short(queue, batches, solution);
        // A run measures something finite whatever the truth, so the distributions must say where a moment does not exist.
        queue.infinite_figures().into_iter().for_each(|metric| crate::observed::set_infinite(metric, solution));
        for (name, distribution) in queue.distributions().filter(|distribution| distribution.0 != "patience") {
            crate::observed::heed_tail(&format!("model.{name}"), distribution, solution);
        }
        queue.name_stand_ins(solution);
    }
    whole
}

/// Long enough to fill a large system many times over, however short the run.
fn longest_warm_up(queue: &Queue, plan: Plan) -> u64 {
    let stay: f64 = queue
        .distributions()
        .filter(|distribution| distribution.0 != "arrivals")
        .map(|distribution| distribution.1.mean())
        .sum();
    let to_fill = (queue.full_arrival_rate() * stay).min(limits::PRESENT as f64);
    if queue.overload().is_some() { 0 } else { (2 * plan.customers).max((40.0 * to_fill) as u64) }
}

fn observe<'a>(queue: &Queue, batches: &'a Batches, request: &Request) -> Observed<'a> {
    let possible = Possible {
        refusal: queue.can_refuse(),
        delay: queue.can_queue() || queue.can_wait(),
        late_start: queue.can_wait(),
        abandonment: queue.patience.is_some(),
        atoms: queue.arrivals.has_atoms()
            || queue
                .distributions()
                .any(|distribution| distribution.1.has_atoms() || distribution.1.support() != [0.0, f64::INFINITY]),
    };
    let control = BusyServers::of(request.certain(&UTILIZATION).map(|share| (batches, share * queue.servers)));
    Observed { batches, possible, mean_work: queue.service.mean(), control }
}

/// No run can measure what diverges, so these are the limits that any run tends to.
fn overloaded(queue: &Queue, batches: &Batches, questions: &Questions, solution: &mut Solution) {
    queue.unbounded().for_each(|metric| solution.simulated(metric, ENDLESS));
    solution.simulated(&UTILIZATION, ALWAYS);
    solution.simulated(&P_EMPTY, NEVER);
    let waits = match queue.discipline {
        Discipline::ShortestRemainder => batches.share(|sums| [sums.delayed, sums.admitted]),
        discipline if discipline.starts_at_once() => NEVER,
        _ => ALWAYS,
    };
    solution.simulated(&P_WAIT, waits);
    solution.simulated_list(&NUMBER_EXCEEDS, questions.more_than.iter().map(|_| ALWAYS));
    if questions.within.is_some() {
        let level = match queue.discipline {
            Discipline::Fifo | Discipline::Random => NEVER,
            Discipline::Sharing | Discipline::PreemptiveLifo => ALWAYS,
            _ => crate::observed::level_in_overload(batches),
        };
        solution.simulated(&SERVICE_LEVEL, level);
    }
    crate::observed::endless_tails(queue.delays_everyone(), questions, solution);
}

fn warn_if_short(queue: &Queue, batches: &Batches, solution: &mut Solution) {
    // A run that missed a distribution's rare long draws, or a stream's long phases, looks calm. Only the model can tell.
    let customers = batches.total(Sums::offered);
    let memory = queue.arrivals.stream().map_or(0.0, Markov::longest_stay);
    let for_the_stream = 100.0 * memory * batches.len() as f64 / batches.total(|sums| sums.time);
    batches.warn_if_short(
        (crate::observed::draws_needed(queue) / customers).max(for_the_stream).max(batches.stuck()),
        customers,
        "customers",
        solution,
    );
}
