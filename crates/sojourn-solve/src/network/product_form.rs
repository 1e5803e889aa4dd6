//! Jackson, Gordon–Newell and BCMP networks: open, closed and mixed.
//!
//! With open flows only, a station acts as an M/M/c queue with its offered load. Closed flows meet a single server
//! that is slowed by the open load U, and an open flow there finds the closed customers besides its own kind.

use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result, quoted};
use sojourn_math::job::Meter;
use sojourn_model::kinds::network::{Network, Station, VisitingClass};
use sojourn_model::kinds::queue::{Discipline, Parts, Queue, metrics};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::limits;
use sojourn_model::report::{Accuracy, Solution, Working};

use super::mean_values::{self, Closed, MeanValues};
use super::means::{Means, VisitMeans};
use super::traffic::{self, Rates};
use super::{convolution, has_closed, jitter};
use crate::formulas::erlang_c;

pub(super) fn check(network: &Network) -> Result<()> {
    let is_closed = |guest: &VisitingClass| network.flows[guest.flow].is_closed();
    let is_shared = |station: &Station| station.guests.iter().any(is_closed) && !station.guests.iter().all(is_closed);
    let is_simple =
        |station: &Station| station.speed().is_some() && [1.0, f64::INFINITY].contains(&station.queue().servers);
    let Some(index) = network.stations.iter().position(|station| is_shared(station) && !is_simple(station)) else {
        return Ok(());
    };
    let cause = format!(
        "No formula here covers open and closed classes that share several servers, as at {}. Simulate it.",
        quoted(&network.stations[index].name)
    );
    Err(Error::needs_simulation(format!("model.stations.{index}.servers"), cause))
}

/// The station as an M/M/c queue on its own.
pub fn alone(station: &Station, rate: f64, work: f64) -> Result<Queue> {
    let arrivals = Arrivals::Renewal(Distribution::exponential(Size::of_rate(rate)));
    let (service, discipline) = (Distribution::exponential(Size::of_mean(work)), Discipline::Fifo);
    Queue::new(Parts { arrivals, service, discipline, ..(**station.queue()).clone() })
}

/// The mean numbers waiting and in service.
pub(super) async fn erlang(
    station: &Station,
    stay: &VisitMeans,
    request: &Request<'_>,
    meter: &Meter,
) -> Result<[f64; 2]> {
    let servers = station.queue().servers;
    match station.speed().map(|speed| stay.load / speed) {
        _ if stay.load == 0.0 => return Ok([0.0; 2]),
        Some(busy) if servers.is_infinite() => return Ok([0.0, busy]),
        Some(busy) if servers <= 1000.0 => {
            meter.spend(servers as usize).await?;
            return Ok([erlang_c(busy, servers as u32) * busy / (servers - busy), busy]);
        }
        _ => {}
    }
    let means = Request { questions: &Questions::default(), lists: false, working: false, wanted: &[], ..*request };
    let solution =
        Box::pin(crate::queue::solve(&alone(station, stay.arrivals, stay.load / stay.arrivals)?, &means, meter))
            .await?;
    let read =
        |metric: &sojourn_model::report::Metric| solution.read(metric.path).map_or(f64::NAN, |found| found.value);
    let busy = if servers.is_finite() { read(&metrics::UTILIZATION) * servers } else { read(&metrics::MEAN_IN_SYSTEM) };
    Ok([read(&metrics::MEAN_IN_QUEUE), busy])
}

pub(super) async fn solve(network: &Network, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let mut solution = Solution::new("product-form", Accuracy::Exact, Working::new(request.working));
    let Rates { mut stays, flows, .. } = traffic::rates(network, &mut solution, meter).await?;
    let is_plain = |station: &Station| station.exponential_work().is_some() || station.queue().servers.is_infinite();
    solution.known_as =
        if network.stations.iter().all(is_plain) { "Jackson's product form" } else { "BCMP product form" };
    // A saturated station's departures are Poisson only if its service has no memory.
    let is_rough =
        network.downstream(&|at| stays[at].is_saturated() && network.stations[at].exponential_work().is_none());
    for (index, (station, stay)) in network.stations.iter().zip(&mut stays).enumerate() {
        if stay.is_saturated() || stay.load.is_nan() {
            continue;
        }
        [stay.waiting, stay.busy] = erlang(station, stay, request, meter).await?;
        if is_rough[index] {
            (stay.waiting, stay.busy) = (f64::NAN, station.speed().map_or(f64::NAN, |_| stay.busy));
        }
        stay.present = stay.waiting + stay.busy;
        for (guest, own) in station.guests.iter().zip(&mut stay.guests) {
            own[1] = if own[0] == 0.0 { 0.0 } else { stay.present * own[0] * guest.work.mean() / stay.load };
        }
    }
    let mut means = Means { stays, flows, formula: super::means::OPEN, rates: Accuracy::Exact };
    if has_closed(network) && solution.stable {
        add_closed(network, &mut means, &mut solution, request, meter).await?;
    }
    let mut solution = means.write(network, None, solution);
    if solution.stable {
        jitter::add(network, request, &mut solution, meter).await?;
    }
    Ok(solution)
}

async fn add_closed(
    network: &Network,
    means: &mut Means,
    solution: &mut Solution,
    request: &Request<'_>,
    meter: &Meter,
) -> Result<()> {
    let closed = Closed::of(network);
    let is_simple = closed.centres.iter().all(|centre| centre.servers == 1.0 && centre.factors.len() == 1);
    let MeanValues { throughputs, present, waiting, busy } = if closed.flows.len() > 1
        && closed.vectors() > limits::POPULATION_VECTORS
    {
        (solution.method, solution.known_as) = ("bard-schweitzer", "Bard and Schweitzer's mean-value analysis");
        (solution.accuracy, means.rates) = (Accuracy::Approximate, Accuracy::Approximate);
        means.formula = "L = Σ_r X_rD_r(1 + L − L_r/N_r); Over the classes $r$, and repeated until it settles.";
        mean_values::approximate(&closed, meter).await?
    } else if is_simple {
        (solution.method, solution.known_as) = ("mva", "mean-value analysis");
        means.formula = "L(n) = X(n)D(1 + L(n − 1)); From an empty network up, one customer at a time, and summed over the classes.";
        mean_values::exact(&closed, request, meter).await?
    } else {
        (solution.method, solution.known_as) = ("convolution", "convolution of the product form");
        means.formula = "L = Σₖkf(k)G′(N − k)/G(N); $f(k)$ is this station's weight with $k$ present, and $G′$ leaves this station out.";
        convolution::solve(&closed, request, meter).await?
    };
    closed.flows.iter().zip(&throughputs).for_each(|(&flow, &rate)| means.flows[flow] = [rate, 0.0, rate]);
    for (index, (station, stay)) in network.stations.iter().zip(&mut means.stays).enumerate() {
        let (centre, open) = (closed.centres.iter().position(|centre| centre.station == index), stay.busy);
        let crowd = centre.map_or(0.0, |centre| present[centre].iter().sum());
        for (guest, own) in station.guests.iter().zip(&mut stay.guests) {
            let Ok(flow) = closed.flows.binary_search(&guest.flow) else {
                own[1] *= 1.0 + crowd;
                continue;
            };
            let (rate, work) = (throughputs[flow] * guest.visits, throughputs[flow] * guest.demand());
            *own = [rate, centre.map_or(work / station.speed().unwrap_or(1.0), |centre| present[centre][flow])];
            (stay.arrivals, stay.throughput, stay.load) =
                (stay.arrivals + rate, stay.throughput + rate, stay.load + work);
        }
        let before = std::mem::replace(&mut stay.present, stay.guests.iter().map(|own| own[1]).sum());
        (stay.waiting, stay.busy) = match centre {
            Some(centre) => (
                stay.waiting + before * crowd + waiting[centre] + busy[centre] * open,
                open + busy[centre] * (1.0 - open),
            ),
            None => (stay.waiting, if stay.waiting == 0.0 { stay.present } else { open }),
        };
    }
    Ok(())
}
