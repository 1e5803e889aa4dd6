//! The long-run figures of one run: end to end, at each station, and for each flow.

use super::{Parts, Visits, stay};
use crate::engine::junction::Dispatch;
use crate::engine::mesh::{Jam, Mesh};
use crate::engine::{Batches, BusyServers, Delay, Ending, Experiment, Plan, Probes, Process, Sums, deviation};
use crate::error::{Error, Result, quoted};
use crate::job::Meter;
use crate::kinds::network::metrics::{self, BY_FLOW, BY_STATION, BY_STAY};
use crate::kinds::network::{Flow, Guest, Network};
use crate::kinds::observed::{self, ENDLESS, NEVER, blank, per_time, unless};

use crate::kinds::{Questions, Request};
use crate::law::{Law, Markov};
use crate::limits;
use crate::report::text::numeral;
use crate::report::{Concern, Estimate, Measure, Scope, Sheet};

/// A run that filled up after this many batches still tells how the other stations fare.
const ENOUGH_BATCHES: usize = 8;

struct Run<'a> {
    network: &'a Network,
    whole: &'a Batches,
    parts: &'a Parts,
    /// For each station, whether its queue grows without end.
    grows: Vec<bool>,
    control: Option<BusyServers>,
}

pub(in crate::kinds) async fn measure(
    network: &Network,
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
) -> Result<Sheet> {
    let (parts, visits) = (Parts::of(network), network.visits());
    let stay = (0..network.flows.len())
        .map(|flow| network.limits(flow)[0] + network.flows[flow].think_time())
        .fold(0.0, f64::max);
    let members: f64 = network.flows.iter().filter(|flow| flow.is_closed()).map(|flow| flow.population).sum();
    let to_fill = (network.pace() * stay + members).min(limits::PRESENT as f64);
    let setting = (
        Probes { classes: parts.flows, places: parts.count - parts.flows, ..observed::probes(request.questions) },
        if network.is_overloaded() { 0 } else { (2 * plan.customers).max((40.0 * to_fill) as u64) },
    );
    meter.spend(members as usize + 4000 * parts.count).await?;
    let mut system = super::system(network, plan.seed)?;
    if visits > if request.most_work.is_finite() { 3000.0 } else { limits::IDLE_EVENTS as f64 } {
        return Err(system.stalled());
    }
    meter.afford(visits * system.event_cost() * plan.customers as f64)?;
    let report = |run: &Experiment, system: &Mesh| report(network, &parts, run, system, request);
    observed::measure(&mut system, &report, setting, request, plan, meter).await
}

fn report(
    network: &Network,
    parts: &Parts,
    experiment: &Experiment,
    system: &Mesh,
    request: &Request,
) -> Result<Sheet> {
    let (whole, mut sheet) = (&experiment.batches, blank());
    sheet.note("simulation.customers", whole.total(|sums| sums.admitted) as u64);
    let run = Run::of(network, whole, parts, request);
    let growing: Vec<usize> = (0..network.stations.len()).filter(|&station| run.grows[station]).collect();
    let tells_nothing = system.jam.is_some() || growing.is_empty() || whole.len() < ENOUGH_BATCHES;
    if experiment.ending == Ending::Crowded && tells_nothing {
        return stopped(network, system, request, &mut sheet).map(|()| sheet);
    }
    if !growing.is_empty() {
        network.flag_overload(&growing, &mut sheet);
    }
    run.report(request.questions, &mut sheet);
    run.warn(system.is_coarse(), &mut sheet);
    Ok(sheet)
}

fn stopped(network: &Network, system: &Mesh, request: &Request, sheet: &mut Sheet) -> Result<()> {
    let time = request.units.brief(Measure::Time, system.time());
    sheet.stable = false;
    sheet.note("stopped_at", system.time());
    match &system.jam {
        Some(jam) => jammed(network, jam, &time, sheet)?,
        None => {
            let text =
                format!("The run stopped after {time} with {} customers present.", numeral(system.present() as f64));
            sheet.warn(Concern::ShortRun, text);
            if network.is_overloaded() {
                let swamped: Vec<usize> =
                    (0..network.stations.len()).filter(|&station| network.is_swamped(station)).collect();
                network.flag_overload(&swamped, sheet);
                network.name_bottleneck(&|station| network.load_at(station), sheet);
                [&metrics::MEAN_IN_SYSTEM, &metrics::MEAN_SOJOURN]
                    .iter()
                    .for_each(|metric| sheet.simulated(metric, ENDLESS));
            }
        }
    }
    Ok(())
}

pub(in crate::kinds) fn jammed(network: &Network, jam: &Jam, time: &str, sheet: &mut Sheet) -> Result<()> {
    match jam {
        Jam::Frozen { flow, station } => {
            let cause = format!(
                "With no think time, a customer whom {} blocks comes back in the same instant, so the clock would stand still. Give the class a think time in \"arrivals\", or that station unlimited capacity.",
                quoted(&network.stations[*station].name)
            );
            Err(Error::invalid(network.flow_path(*flow, "population"), cause))
        }
        Jam::Deadlock(stations) => {
            let mut stations = stations.clone();
            crate::numeric::sort_by(&mut stations, &Ord::cmp);
            let text = format!(
                "Deadlock after {time}: {} are full and wait for each other, so nobody there will move again. Give one of them unlimited capacity, or let a full station lose customers.",
                network.names(&stations)
            );
            sheet.warn(Concern::Deadlock, text);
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
            && holders.into_iter().any(|law| law.moment(order).is_infinite())
    }

    /// Whether a guest's mean stay is infinite. A scheduler may shield it from a queue that grows.
    fn diverges(&self, station: usize, guest: usize) -> bool {
        let own = &self.network.stations[station];
        let run = self.whole.parts.get(self.parts.guest(station, guest)).unwrap_or(self.flow(own.guests[guest].flow));
        let is_passed_over = || run.growth() > 1.0 || run.total(Sums::left) == 0.0;
        let is_shared = || own.shared(&self.network.flows).is_ok_and(|design| design.sinks_together());
        self.lacks_moment(station, 1) || self.grows[station] && (is_shared() || is_passed_over())
    }

    fn report(&self, questions: &Questions, sheet: &mut Sheet) {
        let (network, mut stays) = (self.network, vec![Vec::new(); self.network.flows.len()]);
        // For each flow: whether its mean delay is infinite, and its jitter, and whether for a queue that grows.
        let mut fates = vec![[false; 3]; network.flows.len()];
        for (index, station) in network.stations.iter().enumerate() {
            let is_wild = self.lacks_moment(index, 2);
            for (guest, Guest { flow, work, .. }) in station.guests.iter().enumerate() {
                let (diverges, [mean, spread, grows]) = (self.diverges(index, guest), fates[*flow]);
                let spread = spread || diverges || is_wild || work.moment(2).is_infinite();
                fates[*flow] = [mean || diverges, spread, grows || (diverges && self.grows[index])];
                stays[*flow].push((index, self.parts.guest(index, guest), diverges));
            }
        }
        let any = |figure: usize| fates.iter().any(|fate| fate[figure]) || self.grows.contains(&true);
        self.end_to_end(self.whole, &network.flows, [any(0), any(1), self.grows.contains(&true)], questions, sheet);
        for station in 0..network.stations.len() {
            let (run, servers) = (self.station(station), network.stations[station].servers());
            let diverges = self.grows[station] || self.lacks_moment(station, 1);
            BY_STATION.adopt(
                sheet,
                Scope::station(station),
                Visits { network, station, run, servers, diverges }.figures(),
            );
        }
        for (flow, stays) in stays.iter().enumerate().filter(|_| network.is_classed) {
            let mut own = blank();
            self.end_to_end(self.flow(flow), &network.flows[flow..=flow], fates[flow], questions, &mut own);
            BY_FLOW.adopt(sheet, Scope::class(flow), own);
            for station in (0..network.stations.len()).filter(|_| !self.parts.guests.is_empty()) {
                let own = stays.iter().find(|stay| stay.0 == station);
                let (run, diverges) = (own.map(|stay| &self.whole.parts[stay.1]), own.is_some_and(|stay| stay.2));
                BY_STAY.adopt(sheet, Scope::both(flow, station), stay(run, diverges, network.flows[flow].is_closed()));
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
        network.name_bottleneck(&|station| shares[station], sheet);
    }

    fn end_to_end(
        &self,
        run: &Batches,
        flows: &[Flow],
        [mean, spread, grows]: [bool; 3],
        questions: &Questions,
        sheet: &mut Sheet,
    ) {
        let is_open = !flows.iter().all(Flow::is_closed);
        sheet.simulated(&metrics::ARRIVAL_RATE, per_time(run, |sums| sums.admitted));
        sheet.simulated(&metrics::THROUGHPUT, run.or_unseen(self.network.pace(), per_time(run, |sums| sums.completed)));
        sheet.simulated(&metrics::P_LOSS, self.loss(run, flows.iter().any(|flow| self.network.can_lose(flow))));
        let present = run.controlled(self.control.as_ref(), |sums| [sums.present_time, sums.time]);
        let sojourn = run.controlled(self.control.as_ref(), |sums| [sums.sojourns, sums.left()]);
        sheet.simulated(&metrics::MEAN_IN_SYSTEM, unless(mean && is_open, present));
        sheet.simulated(&metrics::MEAN_SOJOURN, unless(mean, sojourn));
        let jitter = run.estimate(|sums| [sums.sojourns, sums.sojourn_squares, sums.completed], deviation);
        sheet.simulated(&metrics::SD_SOJOURN, unless(spread, jitter));
        if !grows {
            sheet.simulated_list(
                &metrics::SOJOURN_EXCEEDS,
                questions.times.iter().map(|&time| run.exceeding(Delay::Sojourn, time)),
            );
            let has_edges = |guest: &Guest| guest.work.support() != [0.0, f64::INFINITY] || guest.work.has_atoms();
            let atoms = self.network.stations.iter().flat_map(|station| &station.guests).any(has_edges);
            sheet.simulated_list(
                &metrics::SOJOURN_QUANTILES,
                run.quantiles(Delay::Sojourn, &questions.quantiles, atoms),
            );
        }
    }

    fn warn(&self, is_coarse: bool, sheet: &mut Sheet) {
        let (network, whole, time) = (self.network, self.whole, self.whole.total(|sums| sums.time));
        // A run that missed a law's rare long draws, or a stream's long phases, looks calm. Only the model can tell.
        let mut known: f64 = 0.0;
        // Time that is spent at a station and shows in no finished stay is that of customers who are still stuck there.
        for run in (0..network.stations.len()).filter(|_| sheet.stable).map(|station| self.station(station)) {
            known = known.max(run.stuck());
        }
        let mut heed = |path: &dyn Fn() -> String, law: &Law, draws: f64| {
            if law.moment(4).is_infinite() {
                observed::heed_tail(&path(), law, sheet);
            } else if draws > 0.0 {
                known = known.max(30.0 * law.tail_weight() / draws);
            }
        };
        for (index, station) in network.stations.iter().enumerate() {
            let draws = self.station(index).total(Sums::offered);
            for law in station.guests.iter().map(|guest| &guest.work).chain(&station.queue().vacation) {
                // A station that few visit has wide intervals of its own, and says little about the whole.
                heed(
                    &|| format!("A distribution of {}", quoted(&station.name)),
                    law,
                    draws.max(whole.total(|sums| sums.admitted) / 10.0),
                );
            }
        }
        let mut memory: f64 = 0.0;
        for (index, arrivals) in
            network.flows.iter().enumerate().filter_map(|(index, flow)| Some((index, flow.arrivals.as_ref()?)))
        {
            let draws = self.flow(index).total(|sums| sums.admitted);
            arrivals.gaps().into_iter().for_each(|law| heed(&|| network.flow_path(index, "arrivals"), law, draws));
            memory = memory.max(arrivals.stream().map_or(0.0, Markov::longest_stay));
        }
        let flows = (0..network.flows.len())
            .map(|flow| self.flow(flow))
            .filter(|run| sheet.stable || run.growth() == 0.0 && network.is_classed);
        let shortfall = |run: &Batches| run.shortfall().unwrap_or(0.0);
        if let Some(shortest) = flows.reduce(|a, b| if shortfall(a) < shortfall(b) { b } else { a }) {
            let known = known.max(100.0 * memory * whole.len() as f64 / time);
            shortest.warn_if_short(known, whole.total(|sums| sums.admitted), "customers", sheet);
        }
        if is_coarse {
            let text = "Some services are so short beside the run that its clock rounds them. Their stations' metrics may be off.";
            sheet.warn(Concern::Other, text);
        }
        if network.is_classed && self.parts.guests.is_empty() {
            let text = format!(
                "The classes make over {} visits to stations, so their metrics at each station are left out.",
                limits::TALLIED_STAYS
            );
            sheet.warn(Concern::CutList, text);
        }
    }
}
