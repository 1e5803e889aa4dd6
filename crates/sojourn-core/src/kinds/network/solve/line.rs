//! A line of exponential stations with limited room, as a Markov chain.
//!
//! A state holds the number at each station, and then the number at each who are served and blocked. An unlimited
//! first station is cut off where the rest no longer matters.

use super::means::{Means, Stay};
use crate::chain::{Coordinates, Doubt, Explored};
use crate::engine::mesh::Blocking;
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::Request;
use crate::kinds::iterated::own_up;
use crate::kinds::network::overload::BLUR;
use crate::kinds::network::{Network, metrics};
use crate::kinds::queue::Discipline;
use crate::limits;
use crate::report::{Accuracy, Sheet, Working};

/// The most that the last tenth of a cut-off station's places may hold.
const LEFT_OUT: f64 = 1e-12;

#[derive(Clone)]
pub(in crate::kinds::network) struct Stage {
    pub station: usize,
    pub servers: u32,
    pub capacity: u32,
    pub rate: f64,
}

#[derive(Clone)]
pub(in crate::kinds::network) struct Line {
    pub arrivals: f64,
    pub stages: Vec<Stage>,
    pub blocking: Blocking,
    pub is_endless: bool,
    /// Whether the first station never runs dry.
    is_saturated: bool,
}

pub(in crate::kinds::network) struct Solved {
    pub space: Explored,
    pub law: Vec<f64>,
    doubt: Option<Doubt>,
}

/// What makes a transition.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::kinds::network) enum Cause {
    Arrival,
    /// A service ends at this stage, and its customer goes on, or is lost.
    Service(usize),
    Loss(usize),
}

impl Line {
    pub(in crate::kinds::network) fn of(network: &Network) -> Option<Self> {
        let [flow] = &network.flows[..] else { return None };
        let route = flow.way.as_route().filter(|_| flow.is_poisson() && !flow.way.has_repeats())?;
        let stage = |(place, &index): (usize, &usize)| {
            let (station, queue) = (&network.stations[index], network.stations[index].queue());
            let is_held = queue.capacity.is_finite()
                || place == 0 && (queue.servers.is_finite() || network.blocking == Blocking::Loss);
            let rate = station.speed()? / station.exponential_work()?;
            // The casts saturate, and a chain is refused long before it reaches such numbers.
            let stage = Stage { station: index, servers: queue.servers as u32, capacity: queue.capacity as u32, rate };
            (is_held && station.extra().is_none() && queue.discipline == Discipline::Fifo).then_some(stage)
        };
        let is_endless = network.stations[route[0]].queue().capacity.is_infinite();
        let stages = route.iter().enumerate().map(stage).collect::<Option<_>>()?;
        Some(Self { arrivals: flow.rate(), stages, blocking: network.blocking, is_endless, is_saturated: false })
    }

    pub(super) fn keeps_order(&self) -> bool {
        self.stages.iter().all(|stage| stage.servers == 1)
    }

    fn is_next_full(&self, state: &[u32], stage: usize) -> bool {
        self.stages.get(stage + 1).is_some_and(|next| state[stage + 1] == next.capacity)
    }

    /// The servers of a stage that work, and those that are blocked.
    pub(in crate::kinds::network) fn servers(&self, state: &[u32], stage: usize) -> [u32; 2] {
        let taken = state[stage].min(self.stages[stage].servers);
        let is_halted = self.blocking == Blocking::BackPressure && self.is_next_full(state, stage);
        let blocked = if is_halted { taken } else { state[self.stages.len() + stage] };
        [taken - blocked, blocked]
    }

    pub(in crate::kinds::network) fn transitions(&self, state: &[u32], arc: &mut dyn FnMut(&[u32], f64, Cause)) {
        let (count, mut target) = (self.stages.len(), state.to_vec());
        if state[0] < self.stages[0].capacity && !self.is_saturated {
            target[0] += 1;
            arc(&target, self.arrivals, Cause::Arrival);
        }
        for stage in 0..count {
            let ([working, _], is_full) = (self.servers(state, stage), self.is_next_full(state, stage));
            if working == 0 {
                continue;
            }
            target.copy_from_slice(state);
            let is_lost = is_full && self.blocking == Blocking::Loss;
            if is_full && !is_lost {
                target[count + stage] += 1;
            } else {
                if stage + 1 < count && !is_lost {
                    target[stage + 1] += 1;
                }
                // The free place passes up the line, as far as stations are blocked.
                let freed = (0..stage).rev().take_while(|&before| state[count + before] > 0).count();
                target[count + stage - freed..count + stage].iter_mut().for_each(|blocked| *blocked -= 1);
                target[stage - freed] -= u32::from(stage > freed || !self.is_saturated);
            }
            arc(
                &target,
                f64::from(working) * self.stages[stage].rate,
                if is_lost { Cause::Loss(stage) } else { Cause::Service(stage) },
            );
        }
    }

    async fn stationary(&self, most_work: f64, meter: &Meter) -> Result<Solved> {
        let (count, mut start) = (self.stages.len(), vec![0; 2 * self.stages.len()]);
        let first = if self.is_saturated { 1 } else { 0 };
        let least: f64 = self.stages[first..].iter().map(|stage| f64::from(stage.capacity) + 1.0).product();
        crate::chain::Graph::check_size(least, least * count as f64 / 2.0, 2)
            .map_err(|error| error.noting("Simulate it."))?;
        let allow = |states: usize| Request::allow_up_to((300 * count) as f64 * states as f64, most_work);
        allow(least as usize)?;
        start[0] = if self.is_saturated { self.stages[0].servers } else { 0 };
        let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
            self.transitions(state, &mut |to, rate, _| arc(to, rate))
        };
        let space = Explored::from(&start, ways, &allow, &meter.part(0, 4)).await?;
        let state = std::cell::RefCell::new(Vec::new());
        let of = |number: usize, stage: usize| {
            space.read(number, &mut state.borrow_mut());
            state.borrow()[stage]
        };
        let (law, doubt) = space.graph.sole_law(&Coordinates { count, of: &of }, None, &meter.span(1..4, 4)).await?;
        Ok(Solved { space, law, doubt })
    }

    /// The stays of the stages, in their order.
    fn stays(&self, Solved { space, law, .. }: &Solved) -> Vec<Stay> {
        let (mut state, mut stays) = (Vec::new(), vec![Stay::offered(0.0, 0.0, Vec::new()); self.stages.len()]);
        for (number, &share) in law.iter().enumerate() {
            space.read(number, &mut state);
            let mut offered = if self.is_endless { 0.0 } else { self.arrivals };
            for (index, (stage, stay)) in self.stages.iter().zip(&mut stays).enumerate() {
                let [working, blocked] = self.servers(&state, index).map(f64::from);
                stay.refused += if state[index] == stage.capacity { share * offered } else { 0.0 };
                stay.present += share * f64::from(state[index]);
                stay.waiting += share * f64::from(state[index].saturating_sub(stage.servers));
                (stay.busy, stay.blocked) = (stay.busy + share * working, stay.blocked + share * blocked);
                offered = if self.blocking == Blocking::Loss { working * stage.rate } else { 0.0 };
            }
        }
        let mut offered = self.arrivals;
        for (stage, stay) in self.stages.iter().zip(&mut stays) {
            (stay.arrivals, stay.throughput) = (offered, stay.busy * stage.rate);
            (stay.guests, offered) = (vec![[stay.throughput, stay.present]], stay.throughput);
        }
        stays
    }

    /// The line whose unlimited first station never runs dry, and what that then passes on.
    async fn saturated(&self, most_work: f64, meter: &Meter) -> Result<(Vec<Stay>, f64)> {
        let line = Self { is_saturated: true, ..self.clone() };
        let stays = line.stays(&line.stationary(most_work, meter).await?);
        let most = stays[0].throughput;
        Ok((stays, most))
    }

    /// The most that an unlimited first station can pass on.
    async fn most(&self, most_work: f64, meter: &Meter) -> Result<f64> {
        let first = &self.stages[0];
        let alone = if first.servers == u32::MAX { f64::INFINITY } else { f64::from(first.servers) * first.rate };
        if self.blocking == Blocking::Loss { Ok(alone) } else { Ok(self.saturated(most_work, meter).await?.1) }
    }

    /// The long run, with the line as it was cut off; `None` in overload. Also the most throughput, if the first
    /// station is unlimited.
    pub(in crate::kinds::network) async fn settled(
        &self,
        most_work: f64,
        meter: &Meter,
    ) -> Result<(Option<(Self, Solved)>, f64)> {
        if !self.is_endless {
            return Ok((Some((self.clone(), self.stationary(most_work, meter).await?)), f64::NAN));
        }
        let (most, mut line) = (self.most(most_work, &meter.part(0, 8)).await?, self.clone());
        if self.arrivals >= most * (1.0 - BLUR) {
            return Ok((None, most));
        }
        let busy = self.arrivals / self.stages[0].rate;
        let mut places = busy + 10.0 * busy.sqrt() + 10.0 + libm::log(LEFT_OUT) / libm::log(self.arrivals / most);
        loop {
            line.stages[0].capacity = places.min(limits::EXPLORED_STATES as f64) as u32;
            let (solved, mut state) = (line.stationary(most_work, &meter.span(1..8, 8)).await?, Vec::new());
            let mut is_high = |number: &usize| {
                solved.space.read(*number, &mut state);
                f64::from(state[0]) > 0.9 * places - 1.0
            };
            let high: f64 =
                (0..solved.law.len()).filter(|number| is_high(number)).map(|number| solved.law[number]).sum();
            if high <= LEFT_OUT.max(solved.doubt.map_or(0.0, |doubt| doubt.bound)) {
                return Ok((Some((line, solved)), most));
            }
            places *= (1.1 * libm::log(LEFT_OUT) / libm::log(high)).clamp(1.2, 8.0);
        }
    }

    pub(super) async fn solve(&self, network: &Network, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
        let mut sheet = Sheet::new("line-chain", Accuracy::Exact, Working::new(request.working));
        sheet.known_as = "the line's Markov chain";
        let ((settled, most), mut delay) = (self.settled(request.most_work, &meter.span(0..3, 4)).await?, None);
        let mut own = Sheet::new("", Accuracy::Exact, Working::new(request.working));
        let stays = match &settled {
            Some((line, solved)) => {
                sheet.note("method.states", solved.law.len());
                let loses_inside = self.blocking == Blocking::Loss && self.stages.len() > 1;
                delay = match self.keeps_order()
                    && request.wants(&|metric| metric.path.contains("sojourn") && metric.station().is_none())
                {
                    true => Some(line.delay(solved, request, &mut own, &meter.part(3, 4)).await?),
                    false => loses_inside.then_some(f64::NAN),
                };
                line.stays(solved)
            }
            None => {
                network.flag_overload(&[self.stages[0].station], &mut sheet);
                let (mut stays, _) = self.saturated(request.most_work, meter).await?;
                (stays[0].present, stays[0].waiting, stays[0].guests[0][1]) =
                    (f64::INFINITY, f64::INFINITY, f64::INFINITY);
                stays
            }
        };
        let flows =
            vec![[self.arrivals, stays.iter().map(|stay| stay.refused).sum(), stays[stays.len() - 1].throughput]];
        let mut placed = vec![Stay::offered(0.0, 0.0, Vec::new()); network.stations.len()];
        for (stage, stay) in self.stages.iter().zip(stays) {
            placed[stage.station] =
                Stay { load: stay.arrivals * network.stations[stage.station].guests[0].work.mean(), ..stay };
        }
        let means =
            Means { stays: placed, flows, formula: "L = Σ n·π over the chain's states", rates: sheet.accuracy };
        let mut sheet = means.write(network, delay, sheet);
        sheet.figures.extend(own.figures.clone());
        if network.is_classed {
            metrics::BY_FLOW.adopt(&mut sheet, crate::report::Scope::class(0), own);
        }
        if self.blocking != Blocking::Loss {
            sheet.derive(
                &metrics::MAX_THROUGHPUT,
                "the output of the chain whose first station never runs dry",
                &[],
                most,
            );
        }
        settled.iter().flat_map(|settled| settled.1.doubt).for_each(|doubt| own_up(doubt, &mut sheet));
        Ok(sheet)
    }
}
