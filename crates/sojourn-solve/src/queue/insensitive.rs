//! Queues whose metrics depend on the service only through its mean, and queues in which nobody waits.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::queue::features::Feature::*;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::report::{Accuracy, Solution, Working};

use super::birth_death::{self, Rates};
use super::delays::{self, Delays, Probability, Stage, sure};
use super::{Method, lossless};

pub(super) const NAME: &str = "insensitive";

pub(super) static SYMMETRIC: Method = Method {
    accepts: &[
        GeneralService,
        SeveralServers,
        Capacity,
        Population,
        Order(Discipline::Sharing),
        ArrivalFactors,
        ServiceFactors,
    ],
    needs: |queue| !queue.can_wait(),
    solve: |queue, request, meter| Box::pin(solve(queue, request, meter)),
};

/// One server that turns to each newcomer is insensitive too. Several are not, but exponential work forgets its pauses.
pub(super) static LAST_COME: Method = Method {
    accepts: &[GeneralService, SeveralServers, Capacity, Population, Order(Discipline::PreemptiveLifo), ArrivalFactors],
    needs: |queue| !queue.can_wait() && (queue.servers == 1.0 || queue.service.is_exponential()),
    solve: |queue, request, meter| Box::pin(solve(queue, request, meter)),
};

/// Infinite servers, or a service that always ends before its server's next turn.
pub(super) static NOBODY_WAITS: Method = Method {
    accepts: &[
        GeneralArrivals,
        CorrelatedArrivals,
        GeneralService,
        SeveralServers,
        Batch,
        Order(Discipline::Lifo),
        Order(Discipline::Random),
    ],
    needs: |queue| {
        let least_gap = queue.arrivals.gaps().filter(|_| !queue.has_batches()).map_or(0.0, |gaps| gaps.support()[0]);
        queue.servers.is_infinite() || queue.service.support()[1] <= queue.servers * least_gap * (1.0 + 1e-12)
    },
    solve: |queue, request, meter| Box::pin(nobody_waits(queue, request, meter)),
};

/// The sojourn is the service itself.
struct AtOnce<'a>(&'a Distribution);

impl Delays for AtOnce<'_> {
    fn probability<'a>(&'a mut self, stage: Stage, t: f64, meter: &'a Meter) -> Probability<'a> {
        Box::pin(async move {
            meter.spend(self.0.cost().min(1 << 20)).await?;
            Ok(sure(stage.pick(0.0, self.0.exceeds(t), 1.0)))
        })
    }

    fn has_atoms(&self) -> bool {
        self.0.has_atoms()
    }
}

async fn at_once(queue: &Queue, questions: &Questions, solution: &mut Solution, meter: &Meter) -> Result<()> {
    lossless::deviations(queue, 0.0, solution);
    delays::answer(&mut AtOnce(&queue.service), questions, [queue.service.mean(); 2], solution, meter).await
}

async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (questions, is_at_once) = (request.questions, !queue.can_queue() && queue.service_factors == [1.0]);
    if !is_at_once {
        delays::decline(&Questions { within: None, ..questions.clone() }, Accuracy::Exact)?;
    }
    let mut solution = Solution::new(NAME, Accuracy::Exact, Working::new(request.working));
    solution.known_as = match birth_death::known_as(queue) {
        name @ ("Erlang B" | "Engset" | "Poisson distribution") => name,
        _ => "insensitive to the distribution of service",
    };
    let (_, flow) = birth_death::numbers(&Rates::new(queue), request, &mut solution, meter).await?;
    if questions.within.is_some() {
        solution.derive(
            &SERVICE_LEVEL,
            "1 − B; Whoever is admitted starts at once.",
            &[("B", solution.value(&P_LOSS))],
            flow.admitted_share,
        );
    }
    if is_at_once {
        at_once(queue, questions, &mut solution, meter).await?;
    }
    Ok(solution)
}

async fn nobody_waits(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (questions, load) = (request.questions, queue.load().min(1.0));
    let mut solution = lossless::solution("two-moment", "nobody waits", queue, request);
    solution.derive(&MEAN_WAIT, "W; A server is always free.", &[], 0.0);
    solution.exact(&P_WAIT, 0.0);
    lossless::by_little(queue.full_arrival_rate(), 0.0, queue.service.mean(), &mut solution);
    lossless::departures(queue, 0.0, &mut solution);
    if queue.servers == 1.0 {
        solution.exact(&P_EMPTY, 1.0 - load);
        solution.exact_list(
            &NUMBER_EXCEEDS,
            questions.more_than.iter().map(|&n| if n == 0.0 { load } else { 0.0 }).collect(),
        );
        solution.exact_list(&IN_SYSTEM, if request.lists { vec![1.0 - load, load] } else { Vec::new() });
    } else {
        lossless::decline_numbers(request)?;
    }
    if questions.within.is_some() {
        solution.exact(&SERVICE_LEVEL, 1.0);
    }
    at_once(queue, questions, &mut solution, meter).await?;
    Ok(solution)
}
