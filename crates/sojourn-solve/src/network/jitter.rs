//! The distribution of the delay along a route on which nobody can overtake: a sum of independent exponential stays
//! (Reich; Walrand and Varaiya). It is followed as a chain, since partial fractions fail on equal rates.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::{Graph, PassageDistribution};
use sojourn_math::numeric::square;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::network::metrics::BY_FLOW;
use sojourn_model::kinds::network::{Network, RoutedClass, metrics};
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::report::{Accuracy, Scope, Solution, Working};

/// The flow's stations, if they are single exponential servers in order of arrival, with no other way between the
/// first and the last, in an open network with no cycle.
pub(super) fn route(network: &Network, flow: &RoutedClass) -> Option<Vec<usize>> {
    let is_link = |&index: &usize| {
        let (station, queue) = (&network.stations[index], network.stations[index].queue());
        queue.servers == 1.0 && queue.discipline == Discipline::Fifo && station.speed().is_some()
    };
    let route = flow.way.as_route().filter(|route| route.iter().all(is_link) && !super::has_closed(network))?;
    let mut paths = vec![0_u8; network.stations.len()];
    paths[route[0]] = 1;
    for from in network.in_order()? {
        network.next[from].iter().for_each(|&to| paths[to] = paths[to].saturating_add(paths[from]));
    }
    (paths[route[route.len() - 1]] == 1).then_some(route)
}

pub(super) async fn add(
    network: &Network,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let mut all = Vec::new();
    for (index, flow) in network.flows.iter().enumerate() {
        meter.spend(network.next.iter().map(|next| 1 + next.len()).sum()).await?;
        let Some(route) = route(network, flow) else { continue };
        let rate = |at: usize| {
            (1.0 - network.load_at(at)) * network.stations[at].power() / network.stations[at].guests[0].work.mean()
        };
        all.push((flow.rate(), route.into_iter().map(rate).collect()));
        if network.is_classed {
            let mut own = Solution::new("", Accuracy::Exact, Working::new(request.working));
            mixture(&all[all.len() - 1..], request, &mut own, meter).await?;
            solution.adopt(BY_FLOW, Scope::class(index), own);
        }
    }
    if all.len() == network.flows.len() { mixture(&all, request, solution, meter).await } else { Ok(()) }
}

/// Of flows, each with its rate and those at which its stays end.
async fn mixture(
    flows: &[(f64, Vec<f64>)],
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let total: f64 = flows.iter().map(|flow| flow.0).sum();
    let over_flows = |of: &dyn Fn(&[f64]) -> f64| flows.iter().map(|flow| flow.0 / total * of(&flow.1)).sum::<f64>();
    let mean_of = |rates: &[f64]| rates.iter().map(|rate| rate.recip()).sum::<f64>();
    let mean = over_flows(&mean_of);
    let variance = over_flows(&|rates| {
        rates.iter().map(|&rate| square(rate.recip())).sum::<f64>() + square(mean_of(rates) - mean)
    });
    solution.derive(
        &metrics::SD_SOJOURN,
        "√(Σᵢ1/(μᵢ − λᵢ)²); The times in system along a route are independent and exponential. Any spread between classes is added.",
        &[],
        variance.sqrt(),
    );
    if request.questions.about_delay().is_none() {
        return Ok(());
    }
    let (last, mut start) = (flows.iter().map(|flow| flow.1.len()).sum(), Vec::new());
    let mut graph = Graph::with_capacity(last + 1, last);
    for (weight, rates) in flows {
        for (stay, &rate) in rates.iter().enumerate() {
            start.push(if stay == 0 { weight / total } else { 0.0 });
            graph.add(if stay + 1 < rates.len() { start.len() } else { last }, rate);
            graph.end_row();
        }
    }
    tails(graph, start, request, solution, meter).await
}

/// Of the time until a chain is in one more state after those that it has.
pub(super) async fn tails(
    mut graph: Graph,
    mut start: Vec<f64>,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    graph.end_row();
    start.push(0.0);
    let (times, levels) = (&request.questions.times, &request.questions.quantiles);
    request.allow(8.0 * graph.size() as f64 * (times.len() + 30 * levels.len()) as f64)?;
    let [tails, quantiles] = PassageDistribution::to_last(graph, start).answer(times, levels, meter).await?;
    solution.exact_list(&metrics::SOJOURN_EXCEEDS, tails);
    solution.exact_list(&metrics::SOJOURN_QUANTILES, quantiles);
    let text = "P(\"delay\" > t); The way through is a small Markov chain, which is followed to the time $t$.";
    solution.explain_each(&metrics::SOJOURN_EXCEEDS, text, ("t", times), &[]);
    solution.explain_each(&metrics::SOJOURN_QUANTILES, "min{t : P(\"delay\" ≤ t) ≥ q}", ("q", levels), &[]);
    Ok(())
}
