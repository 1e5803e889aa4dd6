//! Calls one by one: each tries its primary, then all its links, and may try again.

use sojourn_math::distribution::RandomStream;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::square;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::loss::metrics::*;
use sojourn_model::kinds::loss::{CallClass, Loss};
use sojourn_model::limits;
use sojourn_model::report::{Concern, Estimate, Scope, Solution};

use crate::engine::{Channel, ChannelSetup, EventList, Log, Plan, Run, Source, TIME, seed_of_flow};

/// The columns of two imaginary groups with no limit, which take what the first link is offered and what it refuses:
/// for each, its calls and their square.
const IMAGINED: usize = 2;
/// Then come five for all calls, for each flow and for each link.
const WHOLE: usize = 6;
const ATTEMPTS: usize = 0;
const REFUSED: usize = 1;
const OFFERED: usize = 2;
const HELD: usize = 3;
const FULL: usize = 4;

fn flow_at(flow: usize) -> usize {
    WHOLE + 5 * (1 + flow)
}

/// The source, the calls in progress and the redials of one class.
struct ClassState {
    source: Source,
    random: RandomStream,
    calls: usize,
    on_primary: usize,
    /// Callers who pause, each with the holding time that it drew at first.
    pausing: EventList,
}

/// A running loss system.
struct Calls {
    loss: Loss,
    parties: Vec<ClassState>,
    trunks: Vec<usize>,
    free: Vec<usize>,
    /// Each call's flow, doubled, and 1 more if it is on the primary.
    endings: EventList,
    imagined: Option<[EventList; 2]>,
    /// Events this close, as a share of the time, are taken to fall on one instant.
    blur: f64,
    cost: usize,
}

impl Calls {
    fn pass_to(&mut self, time: f64, log: &mut Log) {
        let (span, first_link) = ((time - log.now).max(0.0), flow_at(self.parties.len()));
        for (index, (flow, party)) in self.loss.flows.iter().zip(&self.parties).enumerate() {
            let has_room = party.on_primary < flow.primary || flow.route.iter().all(|&link| flow.fits(self.free[link]));
            log.sums[WHOLE + HELD] += span * party.calls as f64;
            log.sums[flow_at(index) + HELD] += span * party.calls as f64;
            log.sums[flow_at(index) + FULL] += if has_room { 0.0 } else { span };
        }
        for ((sums, &free), trunks) in log.sums[first_link..].chunks_mut(5).zip(&self.free).zip(&self.trunks) {
            sums[HELD] += span * (trunks - free) as f64 / *trunks as f64;
            sums[FULL] += if free == 0 { span } else { 0.0 };
        }
        for (group, sums) in self.imagined.iter_mut().flatten().zip(log.sums[IMAGINED..].chunks_mut(2)) {
            let mut since = log.now;
            while since < time {
                let (until, calls) = (group.first_due().min(time), group.len() as f64);
                (sums[0], sums[1], since) =
                    (sums[0] + (until - since) * calls, sums[1] + (until - since) * calls * calls, until);
                if group.first_due() <= until {
                    group.take_first();
                }
            }
        }
        // A tie may turn the clock back by its last digits, or fixed times would drift apart.
        log.now = time;
    }

    fn end(&mut self, log: &mut Log) {
        let call = self.endings.take_first().unwrap_or(0) as usize;
        let (flow, party) = (&self.loss.flows[call / 2], &mut self.parties[call / 2]);
        if call % 2 == 1 {
            party.on_primary -= 1;
        } else {
            flow.route.iter().for_each(|&link| self.free[link] += flow.width);
        }
        party.calls -= 1;
        party.source.follow(log.now, party.calls + 1, party.calls);
    }

    fn attempt(&mut self, index: usize, holding: f64, is_first: bool, log: &mut Log) {
        let first_link = flow_at(self.parties.len());
        let (flow, party, now) = (&self.loss.flows[index], &mut self.parties[index], log.now);
        let is_primary = party.on_primary < flow.primary;
        let is_served = is_primary || flow.route.iter().all(|&link| flow.fits(self.free[link]));
        let is_lost = !is_served && !party.random.probability(flow.retry);
        // Losing a call of a peaked flow also forgoes those that it would have drawn in.
        let weight = if is_lost { flow.peakedness } else { 1.0 };
        let calls = f64::from(u8::from(is_first)) + weight - 1.0;
        for sums in [WHOLE, flow_at(index)] {
            log.sums[sums + ATTEMPTS] += calls;
            log.sums[sums + OFFERED] += calls * flow.holding.mean();
            log.sums[sums + REFUSED] += if is_lost { weight } else { 0.0 };
        }
        for &link in flow.route.iter().filter(|_| !is_primary) {
            let sums = &mut log.sums[first_link + 5 * link..];
            sums[ATTEMPTS] += weight;
            sums[OFFERED] += weight * flow.holding.mean() * flow.width as f64;
            sums[REFUSED] += if flow.fits(self.free[link]) { 0.0 } else { weight };
            self.free[link] -= if is_served { flow.width } else { 0 };
        }
        let copies = if is_primary { 0 } else { 2 - usize::from(is_served) };
        self.imagined.iter_mut().flatten().take(copies).for_each(|group| group.add(now + holding, 0));
        if self.imagined.as_ref().is_some_and(|groups| groups[0].len() >= limits::PRESENT) {
            (self.imagined, log.sums[IMAGINED], log.sums[IMAGINED + 2]) = (None, f64::NAN, f64::NAN);
        }
        if is_served {
            (party.calls, party.on_primary) = (party.calls + 1, party.on_primary + usize::from(is_primary));
            self.endings.add(now + holding, 2 * index as u64 + u64::from(is_primary));
        } else if !is_lost {
            let pause = match &flow.pause {
                Some(distribution) => distribution.sample(&mut party.random),
                None => 100.0 * flow.holding.mean() * party.random.exponential(),
            };
            party.pausing.add(now + pause, holding.to_bits());
        }
        log.is_crowded |= self.endings.len().max(party.pausing.len() * self.loss.flows.len()) >= limits::PRESENT;
        party.source.follow(now, party.calls + usize::from(is_lost), party.calls);
    }
}

impl Channel for Calls {
    fn step(&mut self, log: &mut Log) -> bool {
        let (mut due, mut next) = (self.endings.first_due(), None);
        for (index, party) in self.parties.iter().enumerate() {
            for (time, is_first) in [(party.source.next_arrival(), true), (party.pausing.first_due(), false)] {
                if time * (1.0 + self.blur) < due {
                    (due, next) = (time, Some((index, is_first)));
                }
            }
        }
        self.pass_to(due, log);
        log.steps += self.cost;
        match next {
            None => self.end(log),
            Some((index, true)) => {
                for _ in 0..self.parties[index].source.emit() {
                    let holding = self.loss.flows[index].holding.sample(&mut self.parties[index].random);
                    self.attempt(index, holding, true, log);
                    log.steps += self.cost;
                }
            }
            Some((index, false)) => {
                let holding = self.parties[index].pausing.take_first().unwrap_or(0);
                self.attempt(index, f64::from_bits(holding), false, log);
            }
        }
        log.level = self.trunks[0] - self.free[0];
        next.is_some_and(|next| next.1)
    }
}

pub fn rig(loss: &Loss, seed: u64) -> Result<ChannelSetup> {
    loss.check_whole()?;
    // A peaked flow has a rate for each number of calls, and a finite one a clock for each source.
    let rates = |flow: &CallClass| if flow.peakedness == 1.0 { 0 } else { loss.room_for(flow).min(limits::PRESENT) };
    if loss.sum(&|flow| (rates(flow) + flow.population.unwrap_or(0)) as f64) > limits::SERVERS {
        let cause = format!(
            "A simulation follows at most {:e} sources and trunks of peaked classes together.",
            limits::SERVERS
        );
        return Err(Error::too_large("model.classes", cause));
    }
    let (mut parties, mut cost, mut slowest) = (Vec::new(), loss.links.len() as f64 / 4.0, 0.0_f64);
    for (index, flow) in loss.flows.iter().enumerate() {
        let distributions = [
            ("arrivals", flow.arrivals.gaps()),
            ("service", Some(&flow.holding)),
            ("retry_delay", flow.pause.as_ref()),
        ];
        for (name, distribution) in distributions {
            cost += distribution
                .map_or(Ok(0.0), |distribution| crate::queue::draw_cost(&loss.flow_path(index, name), distribution))?;
        }
        let factors = (0..=rates(flow)).map(|calls| flow.eagerness(calls)).collect();
        let (seed, holding) = (seed_of_flow(seed, index), flow.holding.mean());
        let source = Source::new(flow.arrivals.clone(), None, flow.population, factors, seed);
        parties.push(ClassState {
            source,
            random: RandomStream::new(seed, 100),
            calls: 0,
            on_primary: 0,
            pausing: EventList::default(),
        });
        let pause = flow.pause.as_ref().map_or(100.0 * holding, |distribution| distribution.mean());
        slowest = slowest.max(holding * flow.peakedness.max(1.0)).max(if flow.retry > 0.0 { pause } else { 0.0 });
        cost += flow.route.len() as f64 / 4.0;
    }
    let has_ties = loss.any(&|flow| flow.arrivals.has_atoms());
    let is_narrow = loss.links.len() == 1 && !loss.any(&|flow| flow.width > 1) && loss.sum(&|flow| flow.load()) < 1e5;
    let calls = Calls {
        loss: loss.clone(),
        parties,
        trunks: loss.trunks(),
        free: loss.trunks(),
        endings: EventList::default(),
        imagined: is_narrow.then(Default::default),
        blur: if has_ties { 1e-13 } else { 0.0 },
        cost: cost as usize,
    };
    // A finite source calls at most once in a holding time, unless it is refused.
    let pace = loss
        .sum(&|flow| flow.rate() / flow.population.map_or(1.0, |_| 1.0 + flow.arrivals.rate() * flow.holding.mean()));
    let finest = loss.flows.iter().map(|flow| flow.holding.mean()).fold(f64::MAX, f64::min);
    let columns = flow_at(loss.flows.len() + loss.links.len());
    Ok(ChannelSetup { channel: Box::new(calls), columns, cost: 2.0 + 2.0 * cost, memory: pace * slowest, finest })
}

pub async fn measure(loss: &Loss, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Solution> {
    let watched =
        if loss.any(&|flow| flow.retry == 1.0) { [flow_at(loss.flows.len()), TIME] } else { [WHOLE + REFUSED, WHOLE] };
    crate::runs::measure(
        rig(loss, plan.seed)?,
        watched,
        &|run, solution| report(loss, run, solution),
        request,
        plan,
        meter,
    )
    .await
}

fn report(loss: &Loss, run: &Run, solution: &mut Solution) {
    loss.introduce(solution);
    crate::runs::note(run, solution);
    if !solution.stable {
        return loss.write_overload(solution);
    }
    if loss.any(&|flow| flow.holding.variance().is_infinite()) {
        solution.warn(
            Concern::HeavyTail,
            "A holding time has no variance, so the confidence intervals of this run cannot be trusted.",
        );
    }
    let (groups, all) = (&run.groups, run.counted as f64);
    let figures = |at: usize| {
        let (lost, per_time) = (run.share(at + REFUSED, at, groups.total(at)), |column| run.ratio(at + column, TIME));
        [lost, per_time(ATTEMPTS), per_time(OFFERED), per_time(HELD), run.share(at + FULL, TIME, all)]
    };
    BY_FLOW.iter().zip(figures(WHOLE)).take(4).for_each(|(&metric, found)| solution.simulated(metric, found));
    for flow in 0..loss.flows.len() {
        for (&metric, found) in BY_FLOW.iter().zip(figures(flow_at(flow))) {
            if loss.is_classed || metric == &P_FULL {
                solution
                    .simulated(metric.within(if loss.is_classed { Scope::class(flow) } else { Scope::WHOLE }), found);
            }
        }
    }
    for link in 0..loss.links.len() {
        let [lost, _, offered, busy, full] = figures(flow_at(loss.flows.len() + link));
        BY_LINK
            .iter()
            .zip([lost, offered, busy, full])
            .for_each(|(&metric, found)| solution.simulated(metric.within(Scope::station(link)), found));
    }
    if groups.total(IMAGINED) > 0.0 {
        let peakedness = |at: usize| groups.estimate(&|sum| (sum(at + 1) - square(sum(at)) / sum(TIME)) / sum(at));
        let (Estimate { value, half_width }, first) = (run.ratio(IMAGINED + 2, TIME), flow_at(loss.flows.len()));
        let is_seldom = groups.total(first + REFUSED) < 20.0;
        let unseen =
            if is_seldom { 4.0 * groups.total(IMAGINED) / groups.total(first) / groups.total(TIME) } else { 0.0 };
        solution.simulated(PEAKEDNESS.within(Scope::station(0)), peakedness(IMAGINED));
        solution
            .simulated(OVERFLOW_LOAD.within(Scope::station(0)), Estimate { value, half_width: half_width + unseen });
        if groups.total(first + REFUSED) >= 200.0 {
            solution.simulated(OVERFLOW_PEAKEDNESS.within(Scope::station(0)), peakedness(IMAGINED + 2));
        }
    }
}
