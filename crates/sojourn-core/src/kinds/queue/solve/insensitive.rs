//! Queues whose figures depend on the service only through its mean, and queues in which nobody waits.

use super::birth_death::{self, Rates};
use super::delays::{self, Chance, Delays, Stage, sure};
use super::{Method, lossless};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::queue::features::Feature::*;
use crate::kinds::queue::metrics::*;
use crate::kinds::queue::{Discipline, Queue};
use crate::kinds::{Questions, Request};
use crate::law::Law;
use crate::report::{Accuracy, Sheet, Working};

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

/// Endless servers, or a service that always ends before its server's next turn.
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
struct AtOnce<'a>(&'a Law);

impl Delays for AtOnce<'_> {
    fn chance<'a>(&'a mut self, stage: Stage, t: f64, meter: &'a Meter) -> Chance<'a> {
        Box::pin(async move {
            meter.spend(self.0.cost().min(1 << 20)).await?;
            Ok(sure(stage.pick(0.0, self.0.exceeds(t), 1.0)))
        })
    }

    fn has_atoms(&self) -> bool {
        self.0.has_atoms()
    }
}

async fn at_once(queue: &Queue, questions: &Questions, sheet: &mut Sheet, meter: &Meter) -> Result<()> {
    lossless::deviations(queue, 0.0, sheet);
    delays::answer(&mut AtOnce(&queue.service), questions, [queue.service.mean(); 2], sheet, meter).await
}

async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let (questions, is_at_once) = (request.questions, !queue.can_queue() && queue.service_factors == [1.0]);
    if !is_at_once {
        delays::decline(&Questions { within: None, ..questions.clone() }, Accuracy::Exact)?;
    }
    let mut sheet = Sheet::new(NAME, Accuracy::Exact, Working::new(request.working));
    sheet.known_as = match birth_death::known_as(queue) {
        name @ ("Erlang B" | "Engset" | "Poisson distribution") => name,
        _ => "insensitive to the distribution of service",
    };
    let (_, flow) = birth_death::numbers(&Rates::new(queue), request, &mut sheet, meter).await?;
    if questions.within.is_some() {
        sheet.derive(
            &SERVICE_LEVEL,
            "1 − B; Whoever is admitted starts at once.",
            &[("B", sheet.value(&P_LOSS))],
            flow.admitted_share,
        );
    }
    if is_at_once {
        at_once(queue, questions, &mut sheet, meter).await?;
    }
    Ok(sheet)
}

async fn nobody_waits(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let (questions, load) = (request.questions, queue.load().min(1.0));
    let mut sheet = lossless::sheet("two-moment", "nobody waits", queue, request);
    sheet.derive(&MEAN_WAIT, "W; A server is always free.", &[], 0.0);
    sheet.exact(&P_WAIT, 0.0);
    lossless::by_little(queue.full_arrival_rate(), 0.0, queue.service.mean(), &mut sheet);
    lossless::departures(queue, 0.0, &mut sheet);
    if queue.servers == 1.0 {
        sheet.exact(&P_EMPTY, 1.0 - load);
        sheet.exact_list(
            &NUMBER_EXCEEDS,
            questions.more_than.iter().map(|&n| if n == 0.0 { load } else { 0.0 }).collect(),
        );
        sheet.exact_list(&IN_SYSTEM, if request.lists { vec![1.0 - load, load] } else { Vec::new() });
    } else {
        lossless::decline_numbers(request)?;
    }
    if questions.within.is_some() {
        sheet.exact(&SERVICE_LEVEL, 1.0);
    }
    at_once(queue, questions, &mut sheet, meter).await?;
    Ok(sheet)
}
