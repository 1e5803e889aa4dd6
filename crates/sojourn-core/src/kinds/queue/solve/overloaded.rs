//! The long run of any overloaded queue, which follows from the flows alone.

use crate::error::{Error, Result};
use crate::kinds::Request;
use crate::kinds::queue::metrics::*;
use crate::kinds::queue::overload::Overload;
use crate::kinds::queue::{Discipline, Queue};
use crate::report::{Accuracy, Sheet, Working};

pub(super) fn means(queue: &Queue, overload: Overload, sheet: &mut Sheet) {
    let Overload { offered, served, .. } = overload;
    sheet.working.step(
        "Load",
        "ρ = λ/(cμ); It is not below 1, so the queue grows without end.",
        &[("λ", offered), ("cμ", served)],
        offered / served,
    );
    sheet.exact(&ARRIVAL_RATE, offered);
    sheet.exact(&OFFERED_LOAD, offered * queue.service.mean());
    sheet.derive(&UTILIZATION, "U = min(ρ, 1)", &[("ρ", offered / served)], 1.0);
    sheet.exact(&P_EMPTY, 0.0);
    sheet.exact(&P_LOSS, 0.0);
    if overload.is_even {
        sheet.derive(&THROUGHPUT, "X = cμ; No server ever rests.", &[("cμ", served)], served);
    }
    if queue.discipline != Discipline::ShortestRemainder {
        sheet.exact(&P_WAIT, f64::from(!queue.discipline.starts_at_once()));
    }
    if overload.is_even && queue.bulk == 1.0 && (queue.servers == 1.0 || queue.service.is_exponential()) {
        sheet.exact(&DEPARTURE_CV, queue.service.variability().sqrt());
    }
    queue.unbounded().for_each(|metric| sheet.exact(metric, f64::INFINITY));
    sheet.explain(&MEAN_IN_SYSTEM, "L", &[]);
    sheet.explain(&MEAN_WAIT, "W", &[]);
}

pub(super) fn solve(queue: &Queue, overload: Overload, request: &Request) -> Result<Sheet> {
    let (questions, mut sheet) =
        (request.questions, Sheet::new("flow-balance", Accuracy::Exact, Working::new(request.working)));
    sheet.known_as = "balance of flows";
    overload.flag(request.units, &mut sheet);
    means(queue, overload, &mut sheet);
    sheet.exact_list(&NUMBER_EXCEEDS, vec![1.0; questions.more_than.len()]);
    if let Some(path) = questions.about_delay().filter(|_| !queue.delays_everyone()) {
        let cause = "This queue is overloaded, yet some customers get through soon, and no formula here says how many. Simulate it.";
        return Err(Error::needs_simulation(path, cause));
    }
    if questions.within.is_some() {
        sheet.exact(&SERVICE_LEVEL, f64::from(queue.discipline == Discipline::Sharing));
    }
    for (exceeds, quantiles) in [(&WAIT_EXCEEDS, &WAIT_QUANTILES), (&SOJOURN_EXCEEDS, &SOJOURN_QUANTILES)] {
        sheet.exact_list(exceeds, vec![1.0; questions.times.len()]);
        sheet.exact_list(quantiles, vec![f64::INFINITY; questions.quantiles.len()]);
    }
    Ok(sheet)
}
