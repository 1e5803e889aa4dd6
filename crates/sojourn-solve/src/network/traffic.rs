//! The rates of the open flows at each station, in overload too.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::network::Network;
use sojourn_model::kinds::network::overload::BLUR;
use sojourn_model::report::Solution;

use super::means::VisitMeans;

/// The solution of the traffic equations.
pub(super) struct Rates {
    /// With no numbers yet, unless the station is saturated. Closed guests have a throughput of 0.
    pub stays: Vec<VisitMeans>,
    pub flows: Vec<[f64; 3]>,
    /// For each flow and leg, the rate that leaves it.
    pub legs: Vec<Vec<f64>>,
}

impl VisitMeans {
    pub(super) fn is_saturated(&self) -> bool {
        self.present.is_infinite()
    }

    fn saturate(&mut self, servers: f64, throughput: f64) {
        (self.present, self.waiting, self.busy, self.throughput) = (f64::INFINITY, f64::INFINITY, servers, throughput);
        let own = if self.guests.len() == 1 { throughput } else { f64::NAN };
        self.guests.fill([own, f64::INFINITY]);
    }
}

pub(super) async fn rates(network: &Network, solution: &mut Solution, meter: &Meter) -> Result<Rates> {
    let all = 0..network.stations.len();
    let stay = |index: usize| {
        let [rate, work] = network.offered(index);
        let guests = network.stations[index]
            .guests
            .iter()
            .map(|guest| [network.flows[guest.flow].rate() * guest.visits, f64::NAN]);
        VisitMeans::offered(rate, work, guests.collect())
    };
    let mut rates = Rates {
        stays: all.clone().map(stay).collect(),
        flows: network.flows.iter().map(|flow| [flow.rate(), 0.0, flow.rate()]).collect(),
        legs: network
            .flows
            .iter()
            .map(|flow| flow.visits.iter().map(|visits| visits * flow.rate()).collect())
            .collect(),
    };
    let mut swamped: Vec<usize> = all.filter(|&station| network.is_swamped(station)).collect();
    if swamped.is_empty() {
        return Ok(rates);
    }
    match &network.flows[..] {
        [flow] if !flow.way.has_repeats() => rates.throttle(network, &mut swamped, meter).await?,
        _ => rates.forget_downstream(network, &mut swamped),
    }
    network.flag_overload(&swamped, solution);
    Ok(rates)
}

impl Rates {
    /// A saturated station passes on what it can serve, which may relieve the next (Goodman and Massey). Each round
    /// gives upper bounds, so a station that it finds to keep up does.
    async fn throttle(&mut self, network: &Network, swamped: &mut Vec<usize>, meter: &Meter) -> Result<()> {
        let (flow, stations) = (&network.flows[0], &network.stations);
        let work = |station: usize| stations[station].guests[0].work.mean();
        let most = |station: usize| stations[station].power() / work(station);
        loop {
            let outputs: Vec<_> =
                flow.way.legs.iter().map(|leg| swamped.contains(&leg.station).then(|| most(leg.station))).collect();
            let (inflows, before) = (flow.way.inflows(flow.rate(), &outputs, meter).await?, swamped.len());
            self.flows[0][2] = 0.0;
            for (index, leg) in flow.way.legs.iter().enumerate() {
                let (rate, stay) = (inflows[index], &mut self.stays[leg.station]);
                *stay = VisitMeans::offered(rate, rate * work(leg.station), vec![[rate, f64::NAN]]);
                outputs[index].iter().for_each(|&most| stay.saturate(stations[leg.station].queue().servers, most));
                if rate < most(leg.station) * (1.0 - BLUR) && swamped.len() > 1 {
                    swamped.retain(|&station| station != leg.station);
                }
                self.legs[0][index] = stay.throughput;
                self.flows[0][2] += stay.throughput * leg.exit;
            }
            if swamped.len() == before {
                return Ok(());
            }
        }
    }

    /// What a saturated station passes on of each flow depends on its discipline, so nothing beyond it is known.
    fn forget_downstream(&mut self, network: &Network, swamped: &mut Vec<usize>) {
        let (is_fed, is_mixed) =
            (network.downstream(&|station| swamped.contains(&station)), super::has_closed(network));
        for (index, (station, stay)) in network.stations.iter().zip(&mut self.stays).enumerate() {
            let is_unknown = (is_fed[index] || is_mixed) && !station.guests.is_empty();
            if is_unknown {
                *stay = VisitMeans::offered(f64::NAN, f64::NAN, vec![[f64::NAN; 2]; station.guests.len()]);
            }
            if swamped.contains(&index) && (!is_fed[index] || swamped.len() == 1) {
                let most =
                    if let [guest] = &station.guests[..] { station.power() / guest.work.mean() } else { f64::NAN };
                stay.saturate(station.queue().servers, most);
                // A closed flow's number stays finite, though its stay does not.
                let closed =
                    station.guests.iter().zip(&mut stay.guests).filter(|pair| network.flows[pair.0.flow].is_closed());
                closed.for_each(|pair| pair.1[1] = f64::NAN);
            }
            for guest in station.guests.iter().filter(|_| is_unknown || stay.is_saturated()) {
                let flow = &mut self.flows[guest.flow];
                *flow = [if flow[0] > 0.0 { flow[0] } else { f64::NAN }, 0.0, f64::NAN];
            }
        }
        if swamped.iter().any(|&station| self.stays[station].is_saturated()) {
            swamped.retain(|&station| self.stays[station].is_saturated());
        }
    }
}
