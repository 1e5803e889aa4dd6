//! Queues whose arrivals and service have phases, so that level × phase is a Markov chain.

mod arrivals;
mod levels;
mod server_phases;
mod shares;
mod tagged;
mod uniformized;

use arrivals::{Arrivals, Flows};
pub use levels::{Arc, Cause, Levels, work};
pub use shares::Shares;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::square;
use sojourn_model::kinds::queue::features::Feature::*;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::kinds::{Request, lists};
use sojourn_model::report::{Accuracy, Concern, Solution, Working};
use uniformized::Uniformized;

use super::{Method, delays, lossless};

pub static METHOD: Method = Method {
    accepts: &[
        GeneralArrivals,
        CorrelatedArrivals,
        GeneralService,
        SeveralServers,
        Capacity,
        Population,
        Batch,
        Order(Discipline::Lifo),
        Order(Discipline::Random),
    ],
    needs: |queue| {
        let has_phases = queue.arrivals.phase_count().is_some() && queue.service.phase_count().is_some();
        has_phases
            && (queue.population.is_infinite() || queue.arrivals.is_poisson())
            && queue.servers.min(queue.most_present()).is_finite()
    },
    solve: |queue, request, meter| Box::pin(solve(queue, request, meter)),
};

async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (questions, is_endless) = (request.questions, queue.most_present().is_infinite());
    let is_in_order = queue.discipline == Discipline::Fifo || !queue.can_queue();
    if !is_in_order {
        delays::decline(questions, Accuracy::Exact)?;
    }
    request.allow(work(queue))?;
    let name = if is_endless { "matrix-geometric" } else { "matrix-analytic" };
    let mut solution = Solution::new(name, Accuracy::Exact, Working::new(request.working));
    let shares = Shares::of(Levels::of(queue, meter).await?, &meter.span(0..3, 4)).await?;
    let arrivals = Arrivals::new(&shares);
    let flows = arrivals.flows(meter).await?;
    let wait = means(queue, &shares, &flows, &mut solution);
    numbers(queue, &shares, request, &mut solution, meter).await?;
    let is_satisfied = request.is_focused && request.wanted.iter().all(|metric| solution.figure(metric).is_some());
    if !is_in_order || (is_satisfied && questions.about_delay().is_none()) {
        return Ok(solution);
    }

    let (admitted, mean_service) = (flows.at_once + flows.waiting, queue.service.mean());
    let line = arrivals.line(usize::MAX, admitted, meter).await?;
    let mean_square = 2.0 * line.clone().integrated(meter).await?.integrated(meter).await?.total();
    lossless::deviations(queue, mean_square - square(wait), &mut solution);
    if let Some([flow, through]) = if queue.has_batches() { arrivals.batches(mean_service, meter).await? } else { None }
    {
        let first = arrivals.line(1, flow, meter).await?.integrated(meter).await?.total();
        let formula = "W₁ + D; $W₁$ is the first member's wait, and $D$ the time from its start until all are through.";
        solution.derive(&MEAN_BATCH_SOJOURN, formula, &[("W₁", first), ("D", through)], first + through);
    }
    let mut distribution = Uniformized::new(line, &shares.levels.service, flows.at_once / admitted);
    let admitted_share = if is_endless { 1.0 } else { admitted / (admitted + flows.lost) };
    delays::service_level(&mut distribution, questions, admitted_share, &mut solution, meter).await?;
    delays::answer(&mut distribution, questions, [wait + mean_service; 2], &mut solution, &meter.part(3, 4)).await?;
    Ok(solution)
}

/// Gives the mean wait.
fn means(queue: &Queue, shares: &Shares, flows: &Flows, solution: &mut Solution) -> f64 {
    let (levels, mean_service, is_endless) = (&shares.levels, queue.service.mean(), queue.most_present().is_infinite());
    let phases =
        [("w", levels.stream.order() as f64), ("k", levels.service.len() as f64), ("c", levels.servers() as f64)];
    let formula = "w(c + k − 1)!/(c!(k − 1)!); Arrivals have $w$ phases, and a service has $k$.";
    solution.working.step("States in a level", formula, &phases, levels.size(levels.servers()) as f64);
    if shares.far.is_some() {
        let text = "A₀ + RA₁ + R²A₂ = 0; The blocks $A₀$, $A₁$ and $A₂$ lead up, within and down a level. $R$ is the least solution.";
        solution.working.state("Ratio between levels", text, &[]);
    }
    let formula = match shares.far {
        Some(_) => {
            "p₀ = x₀·1; The row $xₙ$ holds the shares of level $n$. From level $c$ on $xₙ₊₁ = xₙR$, and below it $xQ = 0$ is solved by elimination."
        }
        None => "p₀ = x₀·1; The row $xₙ$ holds the shares of level $n$, and $xQ = 0$ is solved by elimination.",
    };
    let empty = solution.derive(&P_EMPTY, formula, &[], shares.near(0).iter().sum());
    let found = flows.at_once + flows.waiting;
    let offered = if queue.population.is_finite() { found + flows.lost } else { queue.full_arrival_rate() };
    let admitted = if queue.can_refuse() { found } else { offered };
    solution.exact(&ARRIVAL_RATE, offered);
    solution.derive(
        &OFFERED_LOAD,
        "a = λm₁; $m₁$ is the mean service time.",
        &[("λ", offered), ("m₁", mean_service)],
        offered * mean_service,
    );
    let a = (
        "A",
        solution.derive(
            &THROUGHPUT,
            "A = Σₙxₙdₙ; $dₙ$ holds the rate of admissions in each state of level $n$.",
            &[("λ", offered)],
            admitted,
        ),
    );
    if is_endless {
        solution.exact(&P_LOSS, 0.0);
    } else {
        solution.derive(
            &P_LOSS,
            "B = F/λ; $F$ is the flow that finds no room.",
            &[("F", flows.lost), ("λ", offered)],
            flows.lost / offered,
        );
    }
    if queue.capacity.is_finite() {
        solution.exact(&P_FULL, shares.level(queue.capacity as u64).0.iter().sum());
    }
    if queue.servers.is_finite() {
        solution.derive(
            &UTILIZATION,
            "U = Am₁/c",
            &[a, ("m₁", mean_service), ("c", queue.servers)],
            admitted * mean_service / queue.servers,
        );
    }
    solution.derive(
        &P_WAIT,
        "C = F/A; $F$ is the flow that is admitted, but finds no free server.",
        &[("F", flows.waiting), a],
        flows.waiting / found,
    );
    solution.working.step("Mean number waiting", "L_q = Σ_(n > c) (n − c)xₙ·1", &[], flows.in_queue);
    let wait = solution.derive(&MEAN_WAIT, "W = L_q/A", &[("L_q", flows.in_queue), a], flows.in_queue / admitted);
    lossless::by_little(admitted, wait, mean_service, solution);
    lossless::busy_period(empty, flows.occupied, flows.openings / empty, solution);
    if is_endless {
        lossless::departures(queue, wait, solution);
    }
    // Work in must equal work done, and the chain was not told so.
    let imbalance = (flows.busy_servers / (admitted * mean_service) - 1.0).abs();
    if imbalance > 1e-8 {
        solution.warn(
            Concern::Other,
            format!(
                "Rounding leaves the metrics of this chain about {} digits.",
                (-libm::log10(imbalance)).floor().max(0.0)
            ),
        );
    }
    wait
}

async fn numbers(
    queue: &Queue,
    shares: &Shares,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let mut tails = Vec::new();
    for &n in &request.questions.more_than {
        meter
            .spend(
                shares.levels.start(shares.count) / 4
                    + shares.far.as_ref().map_or(0, |far| 8 * far.first.len() * far.first.len()),
            )
            .await?;
        tails.push(shares.level(n as u64).1);
    }
    let is_past_the_cut = tails.iter().any(|&tail| tail < 1e6 * shares.cut);
    solution.exact_list(&NUMBER_EXCEEDS, tails);
    if is_past_the_cut && solution.weaken(&[&NUMBER_EXCEEDS], Accuracy::Approximate) {
        solution.warn(
            Concern::Other,
            format!("number.exceeds is good to about {:.0e} only, where the infinite chain was cut.", shares.cut),
        );
    }
    if request.lists {
        let (rest, most) = (
            if queue.most_present().is_finite() { 0.0 } else { lists::LEFT_OUT },
            lists::longest(&IN_SYSTEM, 1, Accuracy::Exact),
        );
        let (list, is_cut) = shares.by_level(rest, most, meter).await?;
        lists::cut(&IN_SYSTEM, if is_cut { f64::INFINITY } else { 0.0 }, list.len(), solution);
        solution.exact_list(&IN_SYSTEM, list);
    }
    Ok(())
}
