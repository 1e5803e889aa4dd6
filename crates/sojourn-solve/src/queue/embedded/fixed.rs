//! M/D/c, after Crommelin. One service time later, all who were in service have left.

use sojourn_math::error::Result;
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_math::numeric::poisson::Weights;
use sojourn_math::numeric::square;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::report::Solution;

use super::Walk;
use crate::queue::delays::{Delays, Probability, Stage, sure};
use crate::queue::{delays, lossless};

/// A solved M/D/c queue.
struct Crommelin {
    walk: Walk,
    servers: f64,
    /// Arrivals in one service.
    erlangs: f64,
    service: f64,
}

impl Crommelin {
    async fn new(queue: &Queue, questions: &Questions, meter: &Meter) -> Result<Self> {
        let (servers, service, lambda) = (queue.servers, queue.service.mean(), queue.full_arrival_rate());
        let turns = questions.times.iter().map(|t| (t / service + 1.0) * servers);
        let reach = turns.chain(questions.more_than.iter().copied()).fold(0.0, f64::max);
        Ok(Self {
            walk: Walk::solve(&queue.service, lambda, servers as usize, reach, meter).await?,
            servers,
            erlangs: lambda * service,
            service,
        })
    }

    /// P(W > t) = P(Q + Poisson(λ(km − t)) ≥ kc), with k = ⌊t/m⌋ + 1. Erlang's alternating sum would cancel.
    fn waiting(&self, turns: f64) -> f64 {
        let k = turns.floor() + 1.0;
        let Weights { first, weights } = Weights::new(self.erlangs * (k - turns).max(0.0), 38.0);
        weights
            .iter()
            .zip(first..)
            .map(|(weight, came)| weight * self.walk.left_over.at_least(k * self.servers - came as f64))
            .sum()
    }
}

impl Delays for Crommelin {
    fn probability<'a>(&'a mut self, stage: Stage, t: f64, meter: &'a Meter) -> Probability<'a> {
        Box::pin(async move {
            meter.spend(800 + 80 * self.erlangs.sqrt() as usize).await?;
            let turns = t / self.service;
            Ok(sure(match stage {
                Stage::Waiting => self.waiting(turns),
                Stage::Started => 1.0 - self.waiting(turns),
                Stage::Present if turns < 1.0 - 1e-12 => 1.0,
                Stage::Present => self.waiting((turns - 1.0).max(0.0)),
            }))
        })
    }

    fn has_atoms(&self) -> bool {
        true
    }
}

/// The delays of a queue that is plain M/D/c.
pub(crate) async fn delays(queue: &Queue, questions: &Questions, meter: &Meter) -> Result<Option<Box<dyn Delays>>> {
    if !super::FIXED_SERVICE.covers(queue) {
        return Ok(None);
    }
    match Crommelin::new(queue, questions, meter).await {
        Err(error) if is_over_budget(&error) => Err(error),
        distribution => Ok(distribution.ok().map(|distribution| Box::new(distribution) as Box<dyn Delays>)),
    }
}

pub(super) async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (questions, lambda) = (request.questions, queue.full_arrival_rate());
    let mut solution = lossless::solution(super::NAME, "Crommelin", queue, request);
    let mut distribution = Crommelin::new(queue, questions, meter).await?;
    let Walk { arrivals, left_over } = &distribution.walk;
    let [waiting, pairs] = left_over.moments();
    let formula = "E[Q]; One service time later $Q′ = (Q + A − c)⁺$ wait, where $A$ have arrived.";
    solution.working.step(
        "Mean number waiting",
        formula,
        &[("E[A]", distribution.erlangs), ("c", distribution.servers)],
        waiting,
    );
    let wait = solution.derive(&MEAN_WAIT, "W = E[Q]/λ", &[("E[Q]", waiting), ("λ", lambda)], waiting / lambda);
    let waits = solution.derive(&P_WAIT, "C = P(Q + A ≥ c)", &[("c", distribution.servers)], distribution.waiting(0.0));
    lossless::by_little(lambda, wait, distribution.service, &mut solution);
    if request.working {
        super::working::transforms(queue, &mut solution);
    }
    lossless::deviations(queue, pairs / square(lambda) - square(wait), &mut solution);
    let empty = solution.derive(
        &P_EMPTY,
        "p₀ = P(Q = 0)P(A = 0)",
        &[("P(Q = 0)", left_over.at(0.0)), ("P(A = 0)", arrivals.exactly[0])],
        left_over.at(0.0) * arrivals.exactly[0],
    );
    lossless::busy_period(
        empty,
        left_over.at_least(1.0) + left_over.at(0.0) * arrivals.above[0],
        lambda,
        &mut solution,
    );
    if request.lists || !questions.more_than.is_empty() {
        distribution.walk.present(meter).await?.answer(request, &mut solution);
    }
    let typical = [if waits > 0.0 { wait / waits } else { 0.0 }, distribution.service]
        .map(|time| time.max(distribution.service / distribution.servers));
    delays::service_level(&mut distribution, questions, 1.0, &mut solution, meter).await?;
    delays::answer(&mut distribution, questions, typical, &mut solution, meter).await?;
    Ok(solution)
}

/// P(N ≥ `count`) and E(N − `count`)⁺ for the number N in a stable M/D/1 queue.
pub async fn beyond(
    rate: f64,
    service: &sojourn_math::distribution::Distribution,
    count: f64,
    meter: &Meter,
) -> Result<[f64; 2]> {
    let present = Walk::solve(service, rate, 1, count + 64.0, meter).await?.present(meter).await?;
    Ok([present.at_least(count), present.excess(count)])
}
