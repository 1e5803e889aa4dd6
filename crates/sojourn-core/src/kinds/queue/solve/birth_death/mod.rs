//! Queues with exponential laws and single customers, whose number present steps up and down by one.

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

pub(in crate::kinds::queue) use rates::{Rates, Step};
pub(in crate::kinds::queue) use stationary::Stationary;

use super::{Method, overloaded};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::queue::features::Feature;
use crate::kinds::queue::metrics::*;
use crate::kinds::queue::{Discipline, Queue};
use crate::kinds::{Request, lists};
use crate::report::{Accuracy, Concern, Sheet, Working};

pub(in crate::kinds::queue) static METHOD: Method = Method {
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

async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let (rates, questions) = (Rates::new(queue), request.questions);
    let mut sheet = Sheet::new("birth-death", Accuracy::Exact, Working::new(request.working));
    sheet.known_as = known_as(queue);
    if let Some(overload) = queue.overload() {
        overload.flag(request.units, &mut sheet);
        overloaded::means(queue, overload, &mut sheet);
        delay::overloaded(&rates, overload, questions, &mut sheet, meter).await?;
        sheet.exact_list(&NUMBER_EXCEEDS, vec![1.0; questions.more_than.len()]);
    } else {
        let (law, flow) = numbers(&rates, request, &mut sheet, meter).await?;
        delay::stable(&rates, &law, &flow, true, questions, &mut sheet, meter).await?;
        sheet.exact(&DEPARTURE_CV, departures::variation(&rates, &law, meter).await?);
        if request.working {
            working::delays(queue, questions, &mut sheet);
        }
    }
    if let Some(question) = &questions.transient {
        transient::answer(&rates, question, request.lists, &mut sheet, meter).await?;
    }
    Ok(sheet)
}

/// The law of the number present in a stable queue, and all that follows from it alone.
pub(super) async fn numbers(
    rates: &Rates<'_>,
    request: &Request<'_>,
    sheet: &mut Sheet,
    meter: &Meter,
) -> Result<(Stationary, means::Flow)> {
    let law = Stationary::of(rates, meter).await?;
    meter.spend(16 * law.visited()).await?;
    let flow = means::stable(rates, &law, None, sheet);
    sheet.exact_list(&NUMBER_EXCEEDS, law.above_each(&request.questions.more_than));
    if request.lists {
        let most = rates.queue.most_present();
        let wanted = if most.is_finite() { most + 1.0 } else { law.states_until(lists::LEFT_OUT) };
        let length = lists::length(&IN_SYSTEM, wanted, 1, sheet);
        meter.spend(8 * length).await?;
        sheet.exact_list(&IN_SYSTEM, (0..length).map(|n| law.at(n as f64)).collect());
    }
    warn_of_rounding(&law, sheet);
    if !request.is_focused {
        modes::warn_of_two(rates, &law, sheet, meter).await?;
    }
    Ok((law, flow))
}

/// An input's own rounding, 1e-16 of it, is magnified by 1/(1 − load).
fn warn_of_rounding(law: &Stationary, sheet: &mut Sheet) {
    if let Some(gap) = law.tail_gap().filter(|gap| *gap < 1e-7) {
        let digits = (15.5 + libm::log10(gap)).floor();
        let text = format!(
            "The load is within {gap:.0e} of 1. The inputs are held to 16 digits, which leaves about {digits} for the metrics that grow with the queue."
        );
        sheet.warn(Concern::Other, text);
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
