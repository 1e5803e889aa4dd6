//! Mean-value analysis of closed flows: exact (Reiser and Lavenberg), and by Bard and Schweitzer's shortcut.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::network::Network;
use sojourn_model::limits;

/// A station at which closed flows can queue.
pub struct Centre {
    pub station: usize,
    pub servers: f64,
    /// By the number present. A steady speed is in the demands instead.
    pub factors: Vec<f64>,
    /// For each closed flow, the work of one cycle, stretched by whatever open flows take.
    pub demands: Vec<f64>,
}

/// The closed classes, and the service centres that they visit.
pub struct Closed {
    /// The closed flows' places among all.
    pub flows: Vec<usize>,
    pub populations: Vec<usize>,
    /// The time of one cycle that is spent thinking, or at infinite servers.
    pub delays: Vec<f64>,
    pub centres: Vec<Centre>,
}

/// The throughputs and mean numbers that mean-value analysis finds.
pub(super) struct MeanValues {
    /// By flow.
    pub throughputs: Vec<f64>,
    /// By centre, and the first then by flow.
    pub present: Vec<Vec<f64>>,
    pub waiting: Vec<f64>,
    pub busy: Vec<f64>,
}

impl Closed {
    pub fn of(network: &Network) -> Self {
        let flows: Vec<usize> = (0..network.flows.len()).filter(|&flow| network.flows[flow].is_closed()).collect();
        let (mut delays, mut centres) =
            (flows.iter().map(|&flow| network.flows[flow].think_time()).collect::<Vec<_>>(), Vec::new());
        for (index, station) in network.stations.iter().enumerate() {
            let (servers, mut demands) = (station.queue().servers, vec![0.0; flows.len()]);
            let speed = station.speed().map_or(1.0, |speed| speed * (1.0 - network.load_at(index)));
            for guest in &station.guests {
                flows.binary_search(&guest.flow).into_iter().for_each(|flow| demands[flow] = guest.demand() / speed);
            }
            if station.speed().is_some() && servers >= network.crowd(index) {
                delays.iter_mut().zip(&demands).for_each(|(delay, demand)| *delay += demand);
            } else if demands.iter().any(|&demand| demand > 0.0) {
                let factors =
                    if station.speed().is_some() { vec![1.0] } else { station.queue().service_factors.clone() };
                centres.push(Centre { station: index, servers, factors, demands });
            }
        }
        Self {
            populations: flows.iter().map(|&flow| network.flows[flow].population as usize).collect(),
            flows,
            delays,
            centres,
        }
    }

    /// How many population vectors lie between none and all.
    pub(super) fn vectors(&self) -> f64 {
        self.populations.iter().map(|&count| count as f64 + 1.0).product()
    }

    /// How far apart, in a list of all vectors, two lie that differ by one of a flow. The largest flow's are farthest.
    pub(super) fn strides(&self) -> Vec<usize> {
        let (sizes, mut strides) =
            (self.populations.iter().map(|&count| count as f64).collect::<Vec<_>>(), vec![0; self.flows.len()]);
        sojourn_math::numeric::rising_order(&sizes).into_iter().fold(1, |stride, flow| {
            strides[flow] = stride;
            stride * (self.populations[flow] + 1)
        });
        strides
    }

    /// From the numbers that each flow finds at each centre, when it has these throughputs.
    fn solution(&self, throughputs: Vec<f64>, found: &dyn Fn(usize, usize) -> f64) -> MeanValues {
        let (mut present, mut waiting, mut busy) = (Vec::new(), Vec::new(), Vec::new());
        for (index, centre) in self.centres.iter().enumerate() {
            let served = |flow: usize| throughputs[flow] * centre.demands[flow];
            let waits = |flow: usize| served(flow) * found(flow, index) / centre.servers;
            present.push((0..throughputs.len()).map(|flow| served(flow) + waits(flow)).collect());
            waiting.push((0..throughputs.len()).map(waits).sum());
            busy.push((0..throughputs.len()).map(served).sum());
        }
        MeanValues { throughputs, present, waiting, busy }
    }
}

/// For single servers. An arrival finds the mean number of the network without it, so all terms are positive.
pub(super) async fn exact(closed: &Closed, request: &Request<'_>, meter: &Meter) -> Result<MeanValues> {
    let (flows, width, strides) = (closed.flows.len(), closed.centres.len(), closed.strides());
    // Only the vectors within the longest stride are needed again.
    let (kept, cost) = (strides.iter().fold(0, |most, &stride| stride.max(most)) + 1, flows * (2 + width / 2));
    if kept as f64 * width as f64 > limits::BAND_ENTRIES {
        let cause = format!(
            "Mean-value analysis would hold over {:e} numbers for these classes. Simulate it.",
            limits::BAND_ENTRIES
        );
        return Err(Error::too_large("model.classes", cause));
    }
    request.allow(closed.vectors() * cost as f64)?;
    meter.afford(closed.vectors() * cost as f64)?;
    let demands: Vec<f64> =
        (0..flows).flat_map(|flow| closed.centres.iter().map(move |centre| centre.demands[flow])).collect();
    let (mut queues, mut counts, mut throughputs) = (vec![0.0; kept * width], vec![0; flows], vec![0.0; flows]);
    let (mut stays, mut here, last) = (vec![0.0; width], vec![0.0; width], closed.vectors() as usize - 1);
    let order = sojourn_math::numeric::rising_order(&strides.iter().map(|&stride| stride as f64).collect::<Vec<_>>());
    for vector in 1..=last {
        if vector % 256 == 1 {
            meter.spend(256 * cost).await?;
            meter.reach(vector as f64 / last as f64);
        }
        for &flow in &order {
            counts[flow] = if counts[flow] < closed.populations[flow] { counts[flow] + 1 } else { 0 };
            if counts[flow] > 0 {
                break;
            }
        }
        here.fill(0.0);
        for flow in (0..flows).filter(|&flow| counts[flow] > 0) {
            let (found, demands) =
                (&queues[(vector - strides[flow]) % kept * width..][..width], &demands[flow * width..][..width]);
            let mut cycle = closed.delays[flow];
            for centre in 0..width {
                stays[centre] = demands[centre] * (1.0 + found[centre]);
                cycle += stays[centre];
            }
            throughputs[flow] = counts[flow] as f64 / cycle;
            sojourn_math::numeric::matrix::add_scaled(&mut here, throughputs[flow], &stays);
        }
        queues[vector % kept * width..][..width].copy_from_slice(&here);
    }
    Ok(closed.solution(throughputs, &|flow, centre| queues[(last - strides[flow]) % kept * width + centre]))
}

/// An arrival is taken to find the mean number, less its own flow's share of one customer. Several servers count
/// as one that is so much faster, and a delay for the rest.
pub(super) async fn approximate(closed: &Closed, meter: &Meter) -> Result<MeanValues> {
    const SETTLED: f64 = 1e-11;
    const MOST_WORK: usize = 2_000_000_000;
    if let Some(centre) = closed.centres.iter().find(|centre| centre.factors.len() > 1) {
        let cause = "No formula here covers so many closed customers with speeds that follow the queue. Simulate it.";
        return Err(Error::needs_simulation(format!("model.stations.{}.service_factors", centre.station), cause));
    }
    let (flows, width) = (closed.flows.len(), closed.centres.len());
    let mut queues: Vec<Vec<f64>> =
        closed.populations.iter().map(|&count| vec![count as f64 / width as f64; width]).collect();
    let (mut throughputs, mut stays) = (vec![0.0; flows], vec![0.0; width]);
    for _ in 0..MOST_WORK / (flows * (width + 4)) {
        meter.spend(flows * (width + 4)).await?;
        let totals: Vec<f64> = (0..width).map(|centre| queues.iter().map(|own| own[centre]).sum()).collect();
        let mut moved: f64 = 0.0;
        for (flow, own) in queues.iter_mut().enumerate() {
            let (count, mut cycle) = (closed.populations[flow] as f64, closed.delays[flow]);
            for (index, centre) in closed.centres.iter().enumerate() {
                stays[index] = centre.demands[flow] / centre.servers * (1.0 + totals[index] - own[index] / count);
                cycle += stays[index] + centre.demands[flow] * (1.0 - centre.servers.recip());
            }
            throughputs[flow] = count / cycle;
            for (queue, stay) in own.iter_mut().zip(&stays) {
                moved = moved.max((std::mem::replace(queue, throughputs[flow] * stay) - *queue).abs() / count);
            }
        }
        if moved <= SETTLED {
            let found =
                |flow: usize, centre: usize| totals[centre] - queues[flow][centre] / closed.populations[flow] as f64;
            return Ok(closed.solution(throughputs, &|flow, centre| found(flow, centre).max(0.0)));
        }
    }
    Err(Error::too_large(
        "model.classes",
        "Bard and Schweitzer's iteration does not settle for these classes. Simulate it.",
    ))
}
