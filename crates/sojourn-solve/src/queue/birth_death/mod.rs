//! Queues with exponential distributions and single customers, whose number present steps up and down by one.

mod delay;
mod departures;
mod fifo;
pub(super) mod means;
mod mixture;
mod modes;
mod rates;
mod stationary;
pub(super) mod streams;
mod tagged;
mod transient;
pub(super) mod working;

pub use rates::{Rates, Step};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::queue::features::Feature;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::kinds::{Request, lists};
use sojourn_model::report::{Accuracy, Concern, Solution, Working};
pub use stationary::Stationary;

use super::{Method, overloaded};

pub static METHOD: Method = Method {
    accepts: &[
        Feature::SeveralServers,
        Feature::Capacity,
        Feature::Population,
        Feature::Order(Discipline::Lifo),
        Feature::Order(Discipline::Random),
        Feature::Order(Discipline::Sharing),
        Feature::Patience,
        Feature::ArrivalFactors,
        Feature::ServiceFactors,
    ],
    needs: |_| true,
    solve: |queue, request, meter| Box::pin(solve(queue, request, meter)),
};

async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (rates, questions) = (Rates::new(queue), request.questions);
    let mut solution = Solution::new("birth-death", Accuracy::Exact, Working::new(request.working));
    solution.known_as = known_as(queue);
    if let Some(overload) = queue.overload() {
        overload.flag(request.units, &mut solution);
        overloaded::means(queue, overload, &mut solution);
        delay::overloaded(&rates, overload, questions, &mut solution, meter).await?;
        solution.exact_list(&NUMBER_EXCEEDS, vec![1.0; questions.more_than.len()]);
    } else {
        let (distribution, flow) = numbers(&rates, request, &mut solution, meter).await?;
        delay::stable(&rates, &distribution, &flow, true, questions, &mut solution, meter).await?;
        solution.exact(&DEPARTURE_CV, departures::variation(&rates, &distribution, meter).await?);
        if request.working {
            working::delays(queue, questions, &mut solution);
        }
    }
    if let Some(question) = &questions.transient {
        transient::answer(&rates, question, request.lists, &mut solution, meter).await?;
    }
    Ok(solution)
}

/// The distribution of the number present in a stable queue, and all that follows from it alone.
pub(super) async fn numbers(
    rates: &Rates<'_>,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<(Stationary, means::FlowRates)> {
    let distribution = Stationary::of(rates, meter).await?;
    meter.spend(16 * distribution.visited()).await?;
    let flow = means::stable(rates, &distribution, None, solution);
    solution.exact_list(&NUMBER_EXCEEDS, distribution.above_each(&request.questions.more_than));
    if request.lists {
        let most = rates.queue.most_present();
        let wanted = if most.is_finite() { most + 1.0 } else { distribution.states_until(lists::LEFT_OUT) };
        let length = lists::length(&IN_SYSTEM, wanted, 1, solution);
        meter.spend(8 * length).await?;
        solution.exact_list(&IN_SYSTEM, (0..length).map(|n| distribution.at(n as f64)).collect());
    }
    warn_of_rounding(&distribution, solution);
    if !request.is_focused {
        modes::warn_of_two(rates, &distribution, solution, meter).await?;
    }
    Ok((distribution, flow))
}

/// An input's own rounding, 1e-16 of it, is magnified by 1/(1 − load).
fn warn_of_rounding(distribution: &Stationary, solution: &mut Solution) {
    if let Some(gap) = distribution.tail_gap().filter(|gap| *gap < 1e-7) {
        let digits = (15.5 + libm::log10(gap)).floor();
        let text = format!(
            "The load is within {gap:.0e} of 1. The inputs are held to 16 digits, which leaves about {digits} for the metrics that grow with the queue."
        );
        solution.warn(Concern::Other, text);
    }
}

pub(super) fn known_as(queue: &Queue) -> &'static str {
    let is_closed = queue.population.is_finite();
    match () {
        _ if queue.arrival_factors.len() > 1 || queue.service_factors.len() > 1 => "birth-death chain",
        _ if is_closed && queue.capacity == queue.servers && queue.can_refuse() => "Engset",
        _ if is_closed && queue.patience.is_none() && !queue.can_refuse() => "machine repair model",
        _ if is_closed => "birth-death chain",
        _ if queue.servers.is_infinite() => "Poisson distribution",
        _ if !queue.can_queue() => "Erlang B",
        _ if queue.capacity.is_finite() => "birth-death chain",
        _ if queue.patience.is_some() => "Erlang A",
        _ if queue.servers > 1.0 => "Erlang C",
        _ => "geometric distribution",
    }
}
