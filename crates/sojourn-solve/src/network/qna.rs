//! Whitt's queueing network analyzer. Each stream is taken as a renewal stream that is known by its rate and its
//! squared coefficient of variation: A for a station's arrivals, B for its service and C for its departures.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::square;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::network::{Network, RoutedClass, routes};
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::report::{Accuracy, Solution, Working};

use super::means::Means;
use super::product_form::erlang;
use super::traffic::{self, Rates};

fn gaps(flow: &RoutedClass) -> Option<&Distribution> {
    flow.arrivals.as_ref()?.gaps().filter(|distribution| !flow.is_closed() && distribution.moment(2).is_finite())
}

pub(super) fn covers(network: &Network) -> bool {
    let is_plain = |index: usize| {
        let (station, queue) = (&network.stations[index], network.stations[index].queue());
        let is_in_order = queue.discipline == Discipline::Fifo || queue.servers.is_infinite();
        let has_variance = station.guests.iter().all(|guest| guest.work.moment(2).is_finite());
        station.guests.is_empty()
            || is_in_order
                && has_variance
                && station.extra().is_none()
                && !network.can_fill(index)
                && station.speed().is_some()
    };
    network.flows.iter().all(|flow| gaps(flow).is_some()) && (0..network.stations.len()).all(is_plain)
}

/// What a station does to the variability of a stream: C = `kept`·A + `added`.
#[derive(Clone, Copy)]
struct Filter {
    load: f64,
    service: f64,
    kept: f64,
    added: f64,
}

pub(super) async fn solve(network: &Network, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let mut solution = Solution::new("qna", Accuracy::Approximate, Working::new(request.working));
    solution.known_as = "Whitt's queueing network analyzer";
    let rates = traffic::rates(network, &mut solution, meter).await?;
    let filter = |index: usize| {
        let (station, stay) = (&network.stations[index], &rates.stays[index]);
        let visits: f64 = station.guests.iter().map(|guest| network.flows[guest.flow].rate() * guest.visits).sum();
        let pooled = |of: &dyn Fn(&Distribution) -> f64| {
            station
                .guests
                .iter()
                .map(|guest| network.flows[guest.flow].rate() * guest.visits / visits * of(&guest.work))
                .sum::<f64>()
        };
        let mean = pooled(&Distribution::mean);
        let service =
            pooled(&|distribution| distribution.variance() + square(distribution.mean() - mean)) / square(mean);
        // A load that is not known lies beyond a saturated station, and reaches no metric.
        let load = (stay.load / station.power()).min(1.0);
        let added =
            if load > 0.0 { square(load) * (1.0 + (service - 1.0) / station.queue().servers.sqrt()) } else { 0.0 };
        Filter { load, service, kept: 1.0 - square(load), added }
    };
    let filters: Vec<Filter> = (0..network.stations.len()).map(filter).collect();
    let variabilities = arrivals(network, &rates, &filters, meter).await?;
    let Rates { mut stays, flows, .. } = rates;
    for (index, (station, stay)) in network.stations.iter().zip(&mut stays).enumerate() {
        if stay.is_saturated() || stay.load.is_nan() || station.guests.is_empty() {
            continue;
        }
        let (arrivals, Filter { load, service, kept, added }) = (variabilities[index], filters[index]);
        let both = arrivals + service;
        // Krämer and Langenbach-Belz's correction.
        let is_smooth = station.queue().servers == 1.0 && arrivals < 1.0;
        let damping =
            if is_smooth { libm::exp(-2.0 * (1.0 - load) * square(1.0 - arrivals) / (3.0 * load * both)) } else { 1.0 };
        let [markovian, busy] = erlang(station, stay, request, meter).await?;
        (stay.waiting, stay.busy) = (if both > 0.0 { damping * both / 2.0 * markovian } else { 0.0 }, busy);
        (stay.present, stay.departure_cv) = (stay.waiting + busy, (kept * arrivals + added).sqrt());
        for (guest, own) in station.guests.iter().zip(&mut stay.guests) {
            own[1] = own[0] * (stay.waiting / stay.arrivals + guest.work.mean() * busy / stay.load);
        }
    }
    let formula = "L ≈ λS + g(A + B)/2·L_q; $L_q$ wait in M/M/c, $A$ and $B$ are the squared cv of inter-arrival times and service times, and $g$ corrects for smooth arrivals.";
    Ok(Means { stays, flows, formula, rates: Accuracy::Exact }.write(network, None, solution))
}

/// Each station's A, from one linear system: streams are split at random, and merged with a pull toward Poisson.
async fn arrivals(network: &Network, rates: &Rates, filters: &[Filter], meter: &Meter) -> Result<Vec<f64>> {
    let count = network.stations.len();
    // For each station: the rates of its hops, and the rate and variability of each flow that enters there.
    let (mut hops, mut entries) = (vec![0.0; count * count], vec![Vec::new(); count]);
    for (flow, outflows) in network.flows.iter().zip(&rates.legs) {
        let (legs, variability) = (&flow.way.legs, gaps(flow).map_or(1.0, Distribution::variability));
        for &(leg, share) in &flow.way.entry {
            entries[legs[leg].station].push([flow.rate() * share, share * variability + 1.0 - share]);
        }
        for (leg, outflow) in legs.iter().zip(outflows) {
            leg.onward.iter().for_each(|&(to, share)| hops[legs[to].station * count + leg.station] += outflow * share);
        }
    }
    let (mut pulls, mut rests, mut constants) = (Vec::new(), vec![1.0; count], vec![1.0; count]);
    for to in (0..count).filter(|&to| rates.stays[to].arrivals > 0.0) {
        let (total, hops) = (rates.stays[to].arrivals, &hops[to * count..][..count]);
        let spread: f64 =
            hops.iter().chain(entries[to].iter().map(|entry| &entry[0])).map(|rate| square(rate / total)).sum();
        let weight = (1.0 + 4.0 * square(1.0 - filters[to].load) * (spread.recip() - 1.0).max(0.0)).recip();
        constants[to] =
            1.0 - weight + weight * entries[to].iter().map(|entry| entry[0] / total * entry[1]).sum::<f64>();
        for from in (0..count).filter(|&from| hops[from] > 0.0) {
            let (part, share) = (weight * hops[from] / total, (hops[from] / rates.stays[from].throughput).min(1.0));
            constants[to] += part * (share * filters[from].added + 1.0 - share);
            pulls.push((to, from, part * share * filters[from].kept));
            rests[to] = (rests[to] - part * share * filters[from].kept).max(0.0);
        }
    }
    Ok(routes::system(&pulls, &rests).eliminate(meter).await?.earned(constants))
}
