//! The methods that visit every state: the product form over links, and the chain for reserves, primaries and pauses.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::markov::Explored;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::loss::{CallClass, Loss};
use sojourn_model::limits;
use sojourn_model::report::Solution;

use super::{Share, Shares};
use crate::counted::distribution_of;

/// What a state counts: the calls of each sort on the links, then those on each primary, then the callers who pause.
pub struct Counters<'a> {
    loss: &'a Loss,
    /// One flow of each sort, and each flow's sort.
    pub sorts: Vec<&'a CallClass>,
    pub sort_of: Vec<usize>,
    primary_of: Vec<Option<usize>>,
    pub count: usize,
    /// The most callers who pause, or 0 if none do.
    pub most_pausing: u32,
    pub free: Vec<usize>,
}

impl<'a> Counters<'a> {
    /// A product form is blind to holding times, so its sorts are not `by_holding`.
    pub fn new(loss: &'a Loss, by_holding: bool) -> Self {
        let (mut sorts, mut sort_of) = (Vec::<&CallClass>::new(), Vec::new());
        for flow in &loss.flows {
            let is_alike = |other: &&CallClass| {
                (other.width, &other.route) == (flow.width, &flow.route)
                    && (!by_holding || other.holding.mean() == flow.holding.mean())
            };
            sort_of.push(sorts.iter().position(is_alike).unwrap_or(sorts.len()));
            sorts.extend((sort_of.last() == Some(&sorts.len())).then_some(flow));
        }
        let (mut count, mut primary_of) = (sorts.len(), Vec::new());
        for flow in &loss.flows {
            primary_of.push((flow.primary > 0).then_some(count));
            count += usize::from(flow.primary > 0);
        }
        let pauses = loss.flows[0].retry > 0.0;
        let most_pausing = if pauses { 16 } else { 0 };
        Self { loss, sorts, sort_of, primary_of, count: count + usize::from(pauses), most_pausing, free: loss.trunks() }
    }

    /// Works out [`Self::free`] for a state.
    pub fn enter(&mut self, state: &[u32]) {
        self.free.iter_mut().zip(&self.loss.links).for_each(|(free, link)| *free = link.trunks as usize);
        for (sort, &calls) in self.sorts.iter().zip(state) {
            sort.route.iter().for_each(|&link| self.free[link] -= calls as usize * sort.width);
        }
    }

    /// The counter that a call of this flow would raise, unless it is refused.
    pub fn place(&self, index: usize, state: &[u32]) -> Option<usize> {
        let flow = &self.loss.flows[index];
        let primary = self.primary_of[index].filter(|&own| (state[own] as usize) < flow.primary);
        primary.or(flow.route.iter().all(|&link| flow.fits(self.free[link])).then_some(self.sort_of[index]))
    }

    fn repeat_rate(&self, state: &[u32]) -> f64 {
        let pause = self.loss.flows[0].pause.as_ref().filter(|_| self.most_pausing > 0);
        pause.map_or(0.0, |pause| f64::from(state[self.count - 1]) * pause.rate())
    }

    pub fn arcs(&mut self, state: &[u32], arc: &mut dyn FnMut(&[u32], f64)) {
        self.enter(state);
        let (mut next, pausing) = (state.to_vec(), (self.most_pausing > 0).then_some(self.count - 1));
        let mut shift = |up: Option<usize>, down: Option<usize>, rate: f64| {
            if rate > 0.0 {
                next.copy_from_slice(state);
                up.into_iter().for_each(|counter| next[counter] += 1);
                down.into_iter().for_each(|counter| next[counter] -= 1);
                arc(&next, rate);
            }
        };
        for (counter, sort) in self.sorts.iter().enumerate() {
            shift(None, Some(counter), f64::from(state[counter]) * sort.holding.rate());
        }
        for (index, flow) in self.loss.flows.iter().enumerate() {
            if let Some(own) = self.primary_of[index] {
                shift(None, Some(own), f64::from(state[own]) * flow.holding.rate());
            }
            let place = self.place(index, state);
            if place.is_some() {
                shift(place, None, flow.rate());
            } else if pausing.is_some_and(|counter| state[counter] < self.most_pausing) {
                shift(pausing, None, flow.rate() * flow.retry);
            }
            shift(place, pausing, self.repeat_rate(state) * if place.is_some() { 1.0 } else { 1.0 - flow.retry });
        }
    }

    /// Elimination is quick in a plane, and slow with more counts.
    fn most_states(&self) -> usize {
        match self.count {
            ..=2 if self.most_pausing > 0 => limits::EXPLORED_STATES,
            ..=2 => limits::LOSS_PLANE_STATES,
            _ => limits::LOSS_STATES,
        }
    }

    /// No more than there are, without visiting them: the volume of the simplex of calls that fit.
    fn least_states(&self) -> f64 {
        let reserve = self.loss.flows.iter().map(|flow| flow.reserve).max().unwrap_or(0);
        let room = |sort: &CallClass| self.loss.room_for(&CallClass { reserve, ..sort.clone() }) as f64;
        let calls: f64 = self.sorts.iter().zip(1..).map(|(sort, rank)| room(sort) / f64::from(rank)).product();
        let primaries: f64 = self.loss.flows.iter().map(|flow| 1.0 + flow.primary as f64).product();
        calls * primaries * f64::from(1 + self.most_pausing)
    }

    /// `None` past so many states.
    pub async fn explore(&mut self, most: usize, meter: &Meter) -> Result<Option<Explored>> {
        let allow = |states: usize| if states > most { Err(Error::needs_simulation("", "")) } else { Ok(()) };
        match Explored::from(&vec![0; self.count], &mut |state, arc| self.arcs(state, arc), &allow, meter).await {
            Err(error) if error.cause().is_empty() => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn blank(&self) -> Shares {
        let blank = |flow: &CallClass| Share {
            attempts: 0.0,
            refused: vec![0.0; flow.route.len()],
            ..Share::of(flow, [0.0; 2])
        };
        Shares { flows: self.loss.flows.iter().map(blank).collect(), full: vec![0.0; self.free.len()] }
    }

    /// Adds what happens in the state last entered, for its share of the time.
    fn tally(&self, state: &[u32], probability: f64, shares: &mut Shares) {
        shares.full.iter_mut().zip(&self.free).filter(|link| *link.1 == 0).for_each(|link| *link.0 += probability);
        for (index, (flow, share)) in self.loss.flows.iter().zip(&mut shares.flows).enumerate() {
            let (rate, place) = (probability * (share.rate + self.repeat_rate(state)), self.place(index, state));
            let held = if place.is_some() { rate * flow.holding.mean() } else { 0.0 };
            share.carried += held;
            if place.is_none_or(|counter| counter < self.sorts.len()) {
                (share.attempts, share.on_links) = (share.attempts + rate, share.on_links + held);
            }
            if place.is_none() {
                share.lost += (1.0 - flow.retry) * rate / share.rate;
                let tight = share.refused.iter_mut().zip(&flow.route).filter(|link| !flow.fits(self.free[*link.1]));
                tight.for_each(|link| *link.0 += rate);
            }
        }
    }

    /// Steps to the next vector of calls that fits, as an odometer does. Gives the counter that rose.
    fn turn(&mut self, state: &mut [u32]) -> Option<usize> {
        for (counter, sort) in self.sorts.iter().enumerate() {
            if sort.route.iter().all(|&link| sort.width <= self.free[link]) {
                sort.route.iter().for_each(|&link| self.free[link] -= sort.width);
                state[counter] += 1;
                return Some(counter);
            }
            let held = std::mem::take(&mut state[counter]) as usize * sort.width;
            sort.route.iter().filter(|_| held > 0).for_each(|&link| self.free[link] += held);
        }
        None
    }
}

/// Turns the rates of refusals into shares of the attempts.
fn finished(mut shares: Shares) -> Shares {
    for Share { refused, attempts, .. } in &mut shares.flows {
        refused.iter_mut().for_each(|refused| *refused /= attempts.max(f64::MIN_POSITIVE));
    }
    shares
}

pub(super) async fn product_form(
    loss: &Loss,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<Option<Shares>> {
    let mut counters = Counters::new(loss, false);
    let (mut state, mut loads) = (vec![0; counters.count], vec![0.0; counters.count]);
    loss.flows.iter().zip(&counters.sort_of).for_each(|(flow, &sort)| loads[sort] += flow.load());
    let (cost, mut states) = (loss.links.len() + loss.sum(&|flow| 4.0 + flow.route.len() as f64) as usize, 1);
    while counters.turn(&mut state).is_some() {
        states += 1;
        if states > limits::LINK_STATES {
            return Ok(None);
        }
        if states % 1024 == 0 {
            meter.spend(64 * cost).await?;
        }
    }
    request.allow((states * cost) as f64 / 4.0)?;
    // For each counter, the log weight of the last state in which it rose.
    let (mut partial, mut weights) = (vec![0.0; counters.count], vec![0.0]);
    while let Some(counter) = counters.turn(&mut state) {
        let weight = partial[counter] + libm::log(loads[counter] / f64::from(state[counter]));
        partial[..=counter].fill(weight);
        weights.push(weight);
    }
    let (total, mut shares) = (super::convolution::total(&weights), counters.blank());
    for weights in weights.chunks(256) {
        meter.spend(weights.len() * cost).await?;
        for weight in weights {
            counters.tally(&state, libm::exp(weight - total), &mut shares);
            counters.turn(&mut state);
        }
    }
    solution.note("method.states", states);
    solution.working.step(
        "Normalizing constant",
        "ln(G); $G = Σ_n Πᵢaᵢ^(nᵢ)/nᵢ!$, over the $s$ sets $n$ of calls that fit.",
        &[("s", states as f64)],
        total,
    );
    Ok(Some(finished(shares)))
}

pub(super) async fn chain(
    loss: &Loss,
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<Option<Shares>> {
    let (mut counters, mut state) = (Counters::new(loss, true), Vec::new());
    loop {
        let (most, least) = (counters.most_states(), counters.least_states());
        if least > most as f64 {
            return Ok(None);
        }
        request.allow(100.0 * least)?;
        let Some(found) = counters.explore(most, meter).await? else { return Ok(None) };
        let mut own = solution.clone();
        let distribution = distribution_of(&found, request.most_work, &mut own, meter).await?;
        let (mut shares, mut at_the_bound) = (counters.blank(), 0.0);
        for (number, &probability) in distribution.iter().enumerate() {
            found.read(number, &mut state);
            counters.enter(&state);
            counters.tally(&state, probability, &mut shares);
            at_the_bound += if state[counters.count - 1] == counters.most_pausing { probability } else { 0.0 };
        }
        if counters.most_pausing == 0 || at_the_bound < 1e-13 {
            *solution = own;
            solution.note("method.states", distribution.len());
            solution.working.step(
                "States of the chain",
                "; Their shares solve $πQ = 0$.",
                &[],
                distribution.len() as f64,
            );
            return Ok(Some(finished(shares)));
        }
        counters.most_pausing *= 2;
    }
}
