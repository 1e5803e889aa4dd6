//! Many M/M/1 replicas under two choices, in the limit of endlessly many (Vvedenskaya, Dobrushin and Karpelevich;
//! Mitzenmacher). A replica holds at least k with probability ρ^(2ᵏ − 1).

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::operations::Operations;
use sojourn_model::kinds::operations::metrics::*;
use sojourn_model::kinds::traffic::Dispatch;
use sojourn_model::report::text::share;
use sojourn_model::report::{Accuracy, Concern, Solution};

use super::Feature::BalancedReplicas;
use super::Method;

pub(super) static METHOD: Method = Method {
    accepts: &[BalancedReplicas],
    needs: |operations| {
        let replicas = operations.replicas;
        super::queue_with(operations, &[]).is_some()
            && replicas.dispatch == Dispatch::TwoChoices
            && replicas.count >= 10
    },
    solve: |operations, request, meter| Box::pin(solve(operations, request, meter)),
};

async fn solve(operations: &Operations, request: &Request<'_>, _: &Meter) -> Result<Solution> {
    super::decline_delays(request)?;
    let (queue, replicas) = (super::the_queue(operations)?, operations.replicas.count as f64);
    let mut solution =
        Solution { accuracy: Accuracy::Approximate, ..super::blank("mean-field", "mean field", request) };
    let inputs = [("λ", queue.arrivals.rate()), ("R", replicas), ("μ", queue.service.rate())];
    let load = solution.working.step(
        "Load",
        "ρ = λ/(Rμ); Each of the $R$ replicas holds at least $k$ with probability $ρ^(2ᵏ − 1)$.",
        &inputs,
        queue.load() / replicas,
    );
    let (log, mut shares) = (libm::log(load), Vec::new());
    for power in (0..70).map(|k| libm::exp2(f64::from(k))) {
        // Each is a difference of neighbouring tails, with their common factor taken out.
        let (tail, gap) = (libm::exp((power - 1.0) * log), |times: f64| -libm::expm1(times * power * log));
        shares.push([tail * gap(1.0), tail * tail * gap(2.0)]);
    }
    super::balanced::from_shares(operations, &shares, request, &mut solution)?;
    let exact = [&ARRIVAL_RATE, &OFFERED_LOAD, &THROUGHPUT, &UTILIZATION, &P_EMPTY, &P_LOSS];
    solution
        .figures
        .iter_mut()
        .filter(|figure| !figure.metric.is_among(&exact))
        .for_each(|figure| figure.accuracy = Accuracy::Approximate);
    // The limit leaves out the swings of the total, which grow as the idle replicas become few.
    if replicas * (1.0 - load) < 1.01 {
        let text = format!(
            "The mean field is the limit of many replicas. With so few at a load of {}, its delays are too low by a tenth or more. Simulate it.",
            share(load)
        );
        solution.warn(Concern::Other, text);
    }
    Ok(solution)
}
