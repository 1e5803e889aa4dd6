//! The long-run metrics of one run: end to end, at each station, and for each flow.

use sojourn_math::distribution::{Distribution, Markov};
use sojourn_math::error::{Error, Result, quoted};
use sojourn_math::job::Meter;
use sojourn_model::kinds::network::metrics::{BY_FLOW, BY_STATION, BY_STAY};
use sojourn_model::kinds::network::{Network, RoutedClass, VisitingClass, metrics};
use sojourn_model::kinds::traffic::Dispatch;
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::limits;
use sojourn_model::report::text::numeral;
use sojourn_model::report::{Concern, Estimate, Measure, Scope, Solution};

use super::{Parts, Visits, stay};
use crate::engine::network::{NetworkSystem, Stall};
use crate::engine::{Batches, BusyServers, Delay, Ending, Experiment, Plan, Probes, Process, Sums, deviation};
use crate::observed::{ENDLESS, NEVER, blank, per_time, unless};

/// A run that filled up after this many batches still tells how the other stations fare.
const ENOUGH_BATCHES: usize = 8;

/// The batches of a network's run.
struct Run<'a> {
    network: &'a Network,
    whole: &'a Batches,
    parts: &'a Parts,
    /// For each station, whether its queue grows without end.
    grows: Vec<bool>,
    control: Option<BusyServers>,
}

pub async fn measure(network: &Network, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Solution> {
    let (parts, visits) = (Parts::of(network), network.visits());
    let stay = (0..network.flows.len())
        .map(|flow| network.limits(flow)[0] + network.flows[flow].think_time())
        .fold(0.0, f64::max);
    let members: f64 = network.flows.iter().filter(|flow| flow.is_closed()).map(|flow| flow.population).sum();
    let to_fill = (network.pace() * stay + members).min(limits::PRESENT as f64);
    let setting = (
        Probes {
            classes: parts.flows,
            places: parts.count - parts.flows,
            ..crate::observed::probes(request.questions)
        },
        if network.is_overloaded() { 0 } else { (2 * plan.customers).max((40.0 * to_fill) as u64) },
    );
    meter.spend(members as usize + 4000 * parts.count).await?;
    let mut system = super::system(network, plan.seed)?;
    if visits > if request.most_work.is_finite() { 3000.0 } else { limits::IDLE_EVENTS as f64 } {
        return Err(system.stalled());
    }
    meter.afford(visits * system.event_cost() * plan.customers as f64)?;
    let report = |run: &Experiment, system: &NetworkSystem| report(network, &parts, run, system, request);
    crate::observed::measure(&mut system, &report, setting, request, plan, meter).await
}

fn report(
    network: &Network,
    parts: &Parts,
    experiment: &Experiment,
    system: &NetworkSystem,
    request: &Request,
) -> Result<Solution> {
    let (whole, mut solution) = (&experiment.batches, blank());
    solution.note("simulation.customers", whole.total(|sums| sums.admitted) as u64);
    let run = Run::of(network, whole, parts, request);
    let growing: Vec<usize> = (0..network.stations.len()).filter(|&station| run.grows[station]).collect();
    let tells_nothing = system.jam.is_some() || growing.is_empty() || whole.len() < ENOUGH_BATCHES;
    if experiment.ending == Ending::Crowded && tells_nothing {
        return stopped(network, system, request, &mut solution).map(|()| solution);
    }
    if !growing.is_empty() {
        network.flag_overload(&growing, &mut solution);
    }
    run.report(request.questions, &mut solution);
    run.warn(system.is_coarse(), &mut solution);
    Ok(solution)
}

fn stopped(network: &Network, system: &NetworkSystem, request: &Request, solution: &mut Solution) -> Result<()> {
    let time = request.units.brief(Measure::Time, system.time());
    solution.stable = false;
    solution.note("stopped_at", system.time());
    match &system.jam {
        Some(jam) => jammed(network, jam, &time, solution)?,
        None => {
            let text =
                format!("The run stopped after {time} with {} customers present.", numeral(system.present() as f64));
            solution.warn(Concern::ShortRun, text);
            if network.is_overloaded() {
                let swamped: Vec<usize> =
                    (0..network.stations.len()).filter(|&station| network.is_swamped(station)).collect();
                network.flag_overload(&swamped, solution);
                network.name_bottleneck(&|station| network.load_at(station), solution);
                [&metrics::MEAN_IN_SYSTEM, &metrics::MEAN_SOJOURN]
                    .iter()
                    .for_each(|metric| solution.simulated(*metric, ENDLESS));
            }
        }
    }
    Ok(())
}

pub fn jammed(network: &Network, jam: &Stall, time: &str, solution: &mut Solution) -> Result<()> {
    match jam {
        Stall::Frozen { flow, station } => {
            let cause = format!(
                "With no think time, a customer whom {} blocks comes back in the same instant, so the clock would stand still. Give the class a think time in \"arrivals\", or that station unlimited capacity.",
                quoted(&network.stations[*station].name)
            );
            Err(Error::invalid(network.flow_path(*flow, "population"), cause))
        }
        Stall::Deadlock(stations) => {
            let mut stations = stations.clone();
            sojourn_math::numeric::sort_by(&mut stations, &Ord::cmp);
            let text = format!(
                "Deadlock after {time}: {} are full and wait for each other, so nobody there will move again. Give one of them unlimited capacity, or let a full station lose customers.",
                network.names(&stations)
            );
            solution.warn(Concern::Deadlock, text);
            Ok(())
        }
    }
}

impl<'a> Run<'a> {
    fn of(network: &'a Network, whole: &'a Batches, parts: &'a Parts, request: &Request) -> Self {
        let (all, mut run) =
            (0..network.stations.len(), Self { network, whole, parts, grows: Vec::new(), control: None });
        let busy = |at: usize| {
            let share = request.certain?.read(&format!("stations.{at}.metrics.utilization"))?.value;
            Some((run.station(at), share * network.stations[at].servers()))
        };
        run.control = BusyServers::of(all.clone().filter_map(busy));
        let growths: Vec<f64> =
            all.clone().map(|at| if network.is_endless(at) { run.station(at).growth() } else { -1.0 }).collect();
        let fastest = growths.iter().copied().fold(0.0, f64::max);
        let is_overloaded = network.overload().unwrap_or(fastest > 1.0);
        // Some queue grows, however little of that a short run has shown.
        let is_unseen = |at: usize| fastest <= 1.0 && network.is_endless(at) && network.is_swamped(at);
        let is_fed =
            network.downstream(&|at| network.is_swamped(at) || network.stations[at].sheds() || network.can_refuse(at));
        let is_sure =
            |at: usize| network.is_endless(at) && network.is_swamped(at) && !is_fed[at] && !network.can_refuse(at);
        run.grows = all.map(|at| is_overloaded && (growths[at] > 1.0 || is_unseen(at) || is_sure(at))).collect();
        run
    }

    fn station(&self, station: usize) -> &'a Batches {
        &self.whole.parts[self.parts.flows + station]
    }

    fn flow(&self, flow: usize) -> &'a Batches {
        if self.network.is_classed { &self.whole.parts[flow] } else { self.whole }
    }

    fn loss(&self, run: &Batches, is_possible: bool) -> Estimate {
        match is_possible {
            false => NEVER,
            // The fate of many is then never known.
            true if self.grows.contains(&true) => run.share(|sums| [sums.lost.min(sums.admitted), sums.admitted]),
            true => run.share(|sums| [sums.lost, sums.lost + sums.completed]),
        }
    }

    /// Whether this moment of a guest's wait is infinite for a heavy tail: it waits out the rest of a service.
    fn lacks_moment(&self, index: usize, order: u32) -> bool {
        let (station, network) = (&self.network.stations[index], self.network);
        let order = order + u32::from(network.is_endless(index) && station.design.policer().is_none());
        let holders = station.guests.iter().map(|guest| &guest.work).chain(&station.queue().vacation);
        let is_blind =
            matches!(station.replicas.dispatch, Dispatch::Random | Dispatch::RoundRobin) || station.replicas.count == 1;
        let must_wait =
            is_blind && station.queue().servers == 1.0 && !station.design.policy.interrupts() && !station.sheds();
        must_wait
            && station.queue().capacity.min(network.crowd(index)) > 1.0
            && holders.into_iter().any(|distribution| distribution.moment(order).is_infinite())
    }

    /// Whether a guest's mean stay is infinite. A scheduler may shield it from a queue that grows.
    fn diverges(&self, station: usize, guest: usize) -> bool {
        let own = &self.network.stations[station];
        let run = self.whole.parts.get(self.parts.guest(station, guest)).unwrap_or(self.flow(own.guests[guest].flow));
        let is_passed_over = || run.growth() > 1.0 || run.total(Sums::left) == 0.0;
        let is_shared = || own.shared(&self.network.flows).is_ok_and(|design| design.sinks_together());
        self.lacks_moment(station, 1) || self.grows[station] && (is_shared() || is_passed_over())
    }

    fn report(&self, questions: &Questions, solution: &mut Solution) {
        let (network, mut stays) = (self.network, vec![Vec::new(); self.network.flows.len()]);
        // For each flow: whether its mean delay is infinite, and its jitter, and whether for a queue that grows.
        let mut fates = vec![[false; 3]; network.flows.len()];
        for (index, station) in network.stations.iter().enumerate() {
            let is_wild = self.lacks_moment(index, 2);
            for (guest, VisitingClass { flow, work, .. }) in station.guests.iter().enumerate() {
                let (diverges, [mean, spread, grows]) = (self.diverges(index, guest), fates[*flow]);
                let spread = spread || diverges || is_wild || work.moment(2).is_infinite();
                fates[*flow] = [mean || diverges, spread, grows || (diverges && self.grows[index])];
                stays[*flow].push((index, self.parts.guest(index, guest), diverges));
            }
        }
        let any = |figure: usize| fates.iter().any(|fate| fate[figure]) || self.grows.contains(&true);
        self.end_to_end(self.whole, &network.flows, [any(0), any(1), self.grows.contains(&true)], questions, solution);
        for station in 0..network.stations.len() {
            let (run, servers) = (self.station(station), network.stations[station].servers());
            let diverges = self.grows[station] || self.lacks_moment(station, 1);
            solution.adopt(
                BY_STATION,
                Scope::station(station),
                Visits { network, station, run, servers, diverges }.figures(),
            );
        }
        for (flow, stays) in stays.iter().enumerate().filter(|_| network.is_classed) {
            let mut own = blank();
            self.end_to_end(self.flow(flow), &network.flows[flow..=flow], fates[flow], questions, &mut own);
            solution.adopt(BY_FLOW, Scope::class(flow), own);
            for station in (0..network.stations.len()).filter(|_| !self.parts.guests.is_empty()) {
                let own = stays.iter().find(|stay| stay.0 == station);
                let (run, diverges) = (own.map(|stay| &self.whole.parts[stay.1]), own.is_some_and(|stay| stay.2));
                solution.adopt(
                    BY_STAY,
                    Scope::both(flow, station),
                    stay(run, diverges, network.flows[flow].is_closed()),
                );
            }
        }
        let shares: Vec<f64> = (0..network.stations.len())
            .map(|at| {
                let (run, station) = (self.station(at), &network.stations[at]);
                let [busy, work] = [
                    run.total(|sums| sums.busy_time) / station.servers(),
                    run.total(|sums| sums.work_offered) / station.power(),
                ];
                if self.grows.contains(&true) { work } else { busy }
            })
            .collect();
        network.name_bottleneck(&|station| shares[station], solution);
    }

    fn end_to_end(
        &self,
        run: &Batches,
        flows: &[RoutedClass],
        [mean, spread, grows]: [bool; 3],
        questions: &Questions,
        solution: &mut Solution,
    ) {
        let is_open = !flows.iter().all(RoutedClass::is_closed);
        solution.simulated(&metrics::ARRIVAL_RATE, per_time(run, |sums| sums.admitted));
        solution
            .simulated(&metrics::THROUGHPUT, run.or_unseen(self.network.pace(), per_time(run, |sums| sums.completed)));
        solution.simulated(&metrics::P_LOSS, self.loss(run, flows.iter().any(|flow| self.network.can_lose(flow))));
        let present = run.controlled(self.control.as_ref(), |sums| [sums.present_time, sums.time]);
        let sojourn = run.controlled(self.control.as_ref(), |sums| [sums.sojourns, sums.left()]);
        solution.simulated(&metrics::MEAN_IN_SYSTEM, unless(mean && is_open, present));
        solution.simulated(&metrics::MEAN_SOJOURN, unless(mean, sojourn));
        let jitter = run.estimate(|sums| [sums.sojourns, sums.sojourn_squares, sums.completed], deviation);
        solution.simulated(&metrics::SD_SOJOURN, unless(spread, jitter));
        if !grows {
            solution.simulated_list(
                &metrics::SOJOURN_EXCEEDS,
                questions.times.iter().map(|&time| run.exceeding(Delay::Sojourn, time)),
            );
            let has_edges =
                |guest: &VisitingClass| guest.work.support() != [0.0, f64::INFINITY] || guest.work.has_atoms();
            let atoms = self.network.stations.iter().flat_map(|station| &station.guests).any(has_edges);
            solution.simulated_list(
                &metrics::SOJOURN_QUANTILES,
                run.quantiles(Delay::Sojourn, &questions.quantiles, atoms),
            );
        }
    }

    fn warn(&self, is_coarse: bool, solution: &mut Solution) {
        let (network, whole, time) = (self.network, self.whole, self.whole.total(|sums| sums.time));
        // A run that missed a distribution's rare long draws, or a stream's long phases, looks calm. Only the model can tell.
        let mut known: f64 = 0.0;
        // Time that is spent at a station and shows in no finished stay is that of customers who are still stuck there.
        for run in (0..network.stations.len()).filter(|_| solution.stable).map(|station| self.station(station)) {
            known = known.max(run.stuck());
        }
        let mut heed = |path: &dyn Fn() -> String, distribution: &Distribution, draws: f64| {
            if distribution.moment(4).is_infinite() {
                crate::observed::heed_tail(&path(), distribution, solution);
            } else if draws > 0.0 {
                known = known.max(30.0 * distribution.tail_weight() / draws);
            }
        };
        for (index, station) in network.stations.iter().enumerate() {
            let draws = self.station(index).total(Sums::offered);
            for distribution in station.guests.iter().map(|guest| &guest.work).chain(&station.queue().vacation) {
                // A station that few visit has wide intervals of its own, and says little about the whole.
                heed(
                    &|| format!("A distribution of {}", quoted(&station.name)),
                    distribution,
                    draws.max(whole.total(|sums| sums.admitted) / 10.0),
                );
            }
        }
        let mut memory: f64 = 0.0;
        for (index, arrivals) in
            network.flows.iter().enumerate().filter_map(|(index, flow)| Some((index, flow.arrivals.as_ref()?)))
        {
            let draws = self.flow(index).total(|sums| sums.admitted);
            arrivals
                .gaps()
                .into_iter()
                .for_each(|distribution| heed(&|| network.flow_path(index, "arrivals"), distribution, draws));
            memory = memory.max(arrivals.stream().map_or(0.0, Markov::longest_stay));
        }
        let flows = (0..network.flows.len())
            .map(|flow| self.flow(flow))
            .filter(|run| solution.stable || run.growth() == 0.0 && network.is_classed);
        let shortfall = |run: &Batches| run.shortfall().unwrap_or(0.0);
        if let Some(shortest) = flows.reduce(|a, b| if shortfall(a) < shortfall(b) { b } else { a }) {
            let known = known.max(100.0 * memory * whole.len() as f64 / time);
            shortest.warn_if_short(known, whole.total(|sums| sums.admitted), "customers", solution);
        }
        if is_coarse {
            let text = "Some services are so short beside the run that its clock rounds them. Their stations' metrics may be off.";
            solution.warn(Concern::Other, text);
        }
        if network.is_classed && self.parts.guests.is_empty() {
            let text = format!(
                "The classes make over {} visits to stations, so their metrics at each station are left out.",
                limits::TALLIED_STAYS
            );
            solution.warn(Concern::CutList, text);
        }
    }
}
