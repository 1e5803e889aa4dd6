//! Picks the distribution of wait and sojourn that fits the queue, and answers the questions about them.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::square;
use sojourn_model::kinds::Questions;
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::queue::overload::Overload;
use sojourn_model::report::{Accuracy, Concern, Solution};

use super::fifo::Fifo;
use super::means::FlowRates;
use super::mixture::{Busy, Mixture};
use super::tagged::{Row, Tagged};
use super::{Rates, Stationary};
use crate::queue::delays;
use crate::queue::delays::{Probability, Stage, sure};

/// The distributions of wait and sojourn, in the form that fits the discipline.
enum Delays<'a> {
    /// A wait, then a service at this rate.
    Mixed(Mixture, f64),
    InOrder(Fifo<'a>),
    Followed(Tagged),
    /// Under sharing the wait is no stage of the sojourn, so each is given as the wait of a distribution of its own.
    Shared {
        wait: Box<Delays<'a>>,
        sojourn: Mixture,
    },
}

/// The longest chain through which a tagged customer is followed.
const MOST_ROWS: f64 = 1e6;
/// Under sharing an approximation takes over sooner, from a load of about 0.9993.
const MOST_SHARING_ROWS: f64 = 1e5;
/// A tagged customer's chain is cut where less than this lies beyond.
const CUT: f64 = 1e-30;

impl Delays<'_> {
    async fn at(&mut self, stage: Stage, t: f64, meter: &Meter) -> Result<f64> {
        match self {
            Self::Mixed(wait, service_rate) => {
                meter.spend(32 * wait.parts.len()).await?;
                Ok(match stage {
                    Stage::Waiting => wait.waiting(t),
                    Stage::Present => wait.waiting(t) + wait.in_service(t, *service_rate),
                    Stage::Started => wait.started(t),
                })
            }
            Self::InOrder(fifo) => fifo.probability(stage, t, meter).await,
            Self::Followed(tagged) => tagged.probability(stage, t, meter).await,
            Self::Shared { wait, sojourn } => match stage {
                Stage::Waiting => Box::pin(wait.at(stage, t, meter)).await,
                Stage::Present => meter.spend(32 * sojourn.parts.len()).await.map(|()| sojourn.waiting(t)),
                Stage::Started => Ok(1.0),
            },
        }
    }
}

impl delays::Delays for Delays<'_> {
    fn probability<'a>(&'a mut self, stage: Stage, t: f64, meter: &'a Meter) -> Probability<'a> {
        Box::pin(async move { self.at(stage, t, meter).await.map(sure) })
    }

    fn endless(&self) -> f64 {
        if let Self::Mixed(wait, _) = self { wait.endless } else { 0.0 }
    }
}

/// Under sharing every service starts at once, whatever the distributions of delay.
fn unanswered(rates: &Rates, questions: &Questions, admitted_share: f64, solution: &mut Solution) -> Result<()> {
    let is_shared = rates.queue.discipline == Discipline::Sharing;
    if is_shared && questions.within.is_some() {
        solution.exact(&SERVICE_LEVEL, admitted_share);
    }
    delays::decline(
        &Questions { within: questions.within.filter(|_| !is_shared), ..questions.clone() },
        Accuracy::Exact,
    )
}

/// `is_alone` unless the distribution is also due to other streams than that of `rates`.
pub(super) async fn stable(
    rates: &Rates<'_>,
    distribution: &Stationary,
    flow: &FlowRates,
    is_alone: bool,
    questions: &Questions,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let Some((mut distribution, deviations)) = choose(rates, distribution, flow, is_alone, questions, meter).await?
    else {
        return unanswered(rates, questions, flow.admitted_share, solution);
    };
    for (metric, deviation) in [&SD_WAIT, &SD_SOJOURN].into_iter().zip(deviations.into_iter().flatten()) {
        solution.exact(metric, deviation);
    }
    delays::service_level(&mut distribution, questions, flow.admitted_share, solution, meter).await?;
    delays::answer(
        &mut distribution,
        questions,
        [flow.mean_wait / flow.finds_busy, flow.mean_sojourn],
        solution,
        meter,
    )
    .await?;
    if matches!(&distribution, Delays::Shared { wait, .. } if matches!(**wait, Delays::Mixed(..)))
        && solution.weaken(&[&WAIT_EXCEEDS, &WAIT_QUANTILES], Accuracy::Approximate)
    {
        let text = "This near a load of 1, the wait under sharing is taken as the load times the sojourn. Its q-quantile is then off by about (1 − load)/q of itself.";
        solution.warn(Concern::Other, text);
    }
    Ok(())
}

/// The delays, and the standard deviations of wait and sojourn; `None` if they need a second dimension.
async fn choose<'a>(
    rates: &'a Rates<'a>,
    distribution: &'a Stationary,
    flow: &'a FlowRates,
    is_alone: bool,
    questions: &Questions,
    meter: &Meter,
) -> Result<Option<(Delays<'a>, Option<[f64; 2]>)>> {
    let queue = rates.queue;
    if queue.service_factors.len() > 1 {
        return Ok(None);
    }
    let (servers, mu) = (queue.servers, rates.completions(1.0));
    let with_service = |variance: f64| Some([variance, variance + square(mu.recip())].map(f64::sqrt));
    if rates.last_state() <= servers {
        return Ok(Some((Delays::Mixed(Mixture { immediate: 1.0, ..Mixture::default() }, mu), with_service(0.0))));
    }
    if is_alone && rates.steady_from() == servers && servers.is_finite() {
        let busy = Busy { arrivals: rates.offered(servers), completions: servers * mu, spare: rates.spare_rate() };
        let (waits, is_asked) = (flow.finds_busy, questions.about_delay().is_some());
        // How much more than in order of arrival the mean square of the wait is.
        let (parts, spread) = match queue.discipline {
            Discipline::Fifo => (vec![(waits, busy.spare)], 1.0),
            Discipline::Lifo => (if is_asked { busy.last_come(waits) } else { Vec::new() }, busy.gap().recip()),
            Discipline::Random => {
                (if is_asked { busy.random_order(waits) } else { Vec::new() }, 2.0 / (1.0 + busy.gap()))
            }
            Discipline::Sharing => {
                return Ok(
                    (servers == 1.0 && rates.last_factor() == 0.0).then(|| shared(busy, distribution, questions))
                );
            }
            _ => return Ok(None),
        };
        let wait = Mixture { immediate: flow.finds_free, endless: 0.0, parts };
        return Ok(Some((Delays::Mixed(wait, mu), with_service(waits * (2.0 * spread - waits) / square(busy.spare)))));
    }
    match queue.discipline {
        Discipline::Fifo => {
            let fifo = Fifo::new(rates, distribution, flow, mu);
            let deviations = fifo.deviations();
            Ok(Some((Delays::InOrder(fifo), deviations)))
        }
        Discipline::Random if queue.patience.is_none() => {
            let Some(tagged) = random_order(rates, distribution, flow) else { return Ok(None) };
            let variance = tagged.mean_square(meter).await? - square(flow.mean_wait);
            Ok(Some((Delays::Followed(tagged), with_service(variance))))
        }
        _ => Ok(None),
    }
}

/// The state is the number of others waiting.
fn random_order(rates: &Rates, distribution: &Stationary, flow: &FlowRates) -> Option<Tagged> {
    let (servers, nu) = (rates.queue.servers, rates.completions(rates.queue.servers));
    let end = distribution.states_until(CUT * flow.finds_busy).max(distribution.last() + 1.0).min(rates.last_state());
    let row = |k: f64| Row {
        begins: distribution.at(servers + k) * rates.admitted(servers + k) / flow.admitted,
        up: rates.admitted(servers + k + 1.0),
        down: nu * k / (k + 1.0),
        go: nu / (k + 1.0),
    };
    let count = Some((end - servers).max(1.0)).filter(|&count| count <= MOST_ROWS)?;
    Some(Tagged::new((0..count as usize).map(|k| row(k as f64)).collect(), flow.finds_free, rates.completions(1.0)))
}

/// M/M/1 under sharing. The sojourn has the distribution of a positive wait in random order. The wait is the time that
/// the others are served, so its clock stands still while the customer is alone.
fn shared<'a>(busy: Busy, distribution: &Stationary, questions: &Questions) -> (Delays<'a>, Option<[f64; 2]>) {
    let (Busy { arrivals: lambda, completions: mu, spare }, load) = (busy, busy.load());
    let deviations = [load * (2.0 + load * (2.0 - load)), 2.0 + load].map(|part| (part / (2.0 - load)).sqrt() / spare);
    let is_asked = !questions.times.is_empty() || !questions.quantiles.is_empty();
    let sojourn = Mixture { parts: if is_asked { busy.random_order(1.0) } else { Vec::new() }, ..Mixture::default() };
    let others = distribution.states_until(CUT * load) + 40.0;
    let wait = if others > MOST_SHARING_ROWS || !is_asked {
        let parts = sojourn.parts.iter().map(|&(share, rate)| (share, rate / load)).collect();
        Delays::Mixed(Mixture { parts, ..Mixture::default() }, mu)
    } else {
        let row = |k: f64| Row { begins: distribution.at(k), up: lambda * (k + 1.0) / k, down: mu, go: mu / k };
        let mut rows: Vec<Row> = (1..others as usize).map(|k| row(k as f64)).collect();
        let (joined, finishes_alone) = (lambda / (lambda + mu), mu / (lambda + mu));
        rows[0] = Row {
            begins: distribution.at(1.0) + distribution.at(0.0) * joined,
            down: 0.0,
            go: mu + mu * finishes_alone,
            ..rows[0]
        };
        Delays::Followed(Tagged::new(rows, distribution.at(0.0) * finishes_alone, mu))
    };
    (Delays::Shared { wait: Box::new(wait), sojourn }, Some(deviations))
}

/// In the long run everyone waits without end, unless the last to come is served first.
pub(super) async fn overloaded(
    rates: &Rates<'_>,
    overload: Overload,
    questions: &Questions,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let Overload { offered, served, .. } = overload;
    let mut wait = Mixture { endless: 1.0, ..Mixture::default() };
    if rates.queue.discipline == Discipline::Lifo && questions.about_delay().is_some() {
        let spare = -overload.growth().unwrap_or(0.0);
        let busy = Busy { arrivals: served - spare, completions: served, spare };
        wait = Mixture { immediate: 0.0, endless: -spare / offered, parts: busy.last_come(1.0) };
    }
    let mut distribution = Delays::Mixed(wait, served / rates.queue.servers);
    if let Some(t) = questions.within {
        let is_shared = rates.queue.discipline == Discipline::Sharing;
        solution.exact(&SERVICE_LEVEL, if is_shared { 1.0 } else { distribution.at(Stage::Started, t, meter).await? });
    }
    delays::answer(&mut distribution, questions, [served.recip(); 2], solution, meter).await
}
