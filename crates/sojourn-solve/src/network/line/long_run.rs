//! The long run of a line. Once an unlimited first station has a queue, the chain repeats itself with each more
//! who waits, so the means are matrix-geometric. Whatever needs each state cuts that queue off far out.

use sojourn_math::error::Result;
use sojourn_math::job::{Meter, at_once};
use sojourn_math::markov::reduction::{Blocks, squares, summed};
use sojourn_math::markov::{Coordinates, ErrorBound, Explored, Graph};
use sojourn_math::numeric::matrix::Matrix;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::network::Blocking;
use sojourn_model::kinds::network::overload::BLUR;
use sojourn_model::limits;

use super::Line;
use crate::network::means::VisitMeans;

/// The most that the last tenth of a cut-off station's places may hold.
const LEFT_OUT: f64 = 1e-12;

/// A line's states and their stationary distribution.
pub struct Solved {
    /// As it was cut off.
    pub line: Line,
    pub space: Explored,
    pub distribution: Vec<f64>,
    /// Where the last level stands for all above it too, the mean number by which they exceed it.
    beyond: f64,
    pub(super) doubt: Option<ErrorBound>,
}

impl Line {
    async fn explored(&self, most_work: f64, meter: &Meter) -> Result<Explored> {
        let (count, mut start) = (self.stages.len(), vec![0; 2 * self.stages.len()]);
        let least: f64 =
            self.stages[usize::from(self.is_saturated)..].iter().map(|stage| f64::from(stage.capacity) + 1.0).product();
        Graph::check_size(least, least * count as f64 / 2.0, 2).map_err(|error| error.noting("Simulate it."))?;
        let allow = |states: usize| Request::allow_up_to((100 * count) as f64 * states as f64, most_work);
        allow(least as usize)?;
        start[0] = if self.is_saturated { self.stages[0].servers } else { 0 };
        let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
            self.transitions(state, &mut |to, rate, _| arc(to, rate))
        };
        Explored::from(&start, ways, &allow, meter).await
    }

    async fn stationary(&self, most_work: f64, meter: &Meter) -> Result<Solved> {
        let (space, state) = (self.explored(most_work, &meter.part(0, 4)).await?, std::cell::RefCell::new(Vec::new()));
        let of = |number: usize, stage: usize| {
            space.read(number, &mut state.borrow_mut());
            state.borrow()[stage]
        };
        let (distribution, doubt) = space
            .graph
            .sole_distribution(&Coordinates { count: self.stages.len(), of: &of }, None, &meter.span(1..4, 4))
            .await?;
        Ok(Solved { line: self.clone(), space, distribution, beyond: 0.0, doubt })
    }

    /// The line whose unlimited first station never runs dry.
    pub(super) async fn saturated(&self, most_work: f64, meter: &Meter) -> Result<Solved> {
        Self { is_saturated: true, ..self.clone() }.stationary(most_work, meter).await
    }

    /// The most that an unlimited first station can pass on; NaN for a limited one.
    pub(super) async fn most(&self, most_work: f64, meter: &Meter) -> Result<f64> {
        Ok(match (self.is_endless, self.blocking, &self.stages[0]) {
            (false, ..) => f64::NAN,
            (_, Blocking::Loss, first) if first.servers == u32::MAX => f64::INFINITY,
            (_, Blocking::Loss, first) => f64::from(first.servers) * first.rate,
            _ => self.saturated(most_work, meter).await?.stays()[0].throughput,
        })
    }

    pub(super) fn exceeds(&self, most: f64) -> bool {
        self.arrivals >= most * (1.0 - BLUR)
    }

    /// Whether the line is overloaded, if that takes no time to find.
    pub fn is_overloaded(&self) -> bool {
        at_once(async |meter| Ok(self.most(1e5, meter).await)).is_ok_and(|most| self.exceeds(most))
    }

    fn with_room(&self, places: u32) -> Self {
        let mut line = self.clone();
        line.stages[0].capacity = places;
        line
    }

    /// Each state on its own, unless the line is overloaded.
    pub async fn drawable(&self, most_work: f64, meter: &Meter) -> Result<Option<Solved>> {
        let most = self.most(most_work.min(1e8), meter).await?;
        if self.exceeds(most) { Ok(None) } else { self.by_state(most, most_work.min(1e8), meter).await.map(Some) }
    }

    /// The line must not exceed `most`.
    pub(super) async fn by_state(&self, most: f64, most_work: f64, meter: &Meter) -> Result<Solved> {
        if !self.is_endless {
            return self.stationary(most_work, meter).await;
        }
        let busy = self.arrivals / self.stages[0].rate;
        let mut places = busy + 10.0 * busy.sqrt() + 10.0 + libm::log(LEFT_OUT) / libm::log(self.arrivals / most);
        loop {
            let line = self.with_room(places.min(limits::EXPLORED_STATES as f64) as u32);
            let (solved, mut state) = (line.stationary(most_work, meter).await?, Vec::new());
            let mut is_high = |number: &usize| {
                solved.space.read(*number, &mut state);
                f64::from(state[0]) > 0.9 * places - 1.0
            };
            let high: f64 = (0..solved.distribution.len())
                .filter(|number| is_high(number))
                .map(|number| solved.distribution[number])
                .sum();
            if high <= LEFT_OUT.max(solved.doubt.map_or(0.0, |doubt| doubt.bound)) {
                return Ok(solved);
            }
            places *= (1.1 * libm::log(LEFT_OUT) / libm::log(high)).clamp(1.2, 8.0);
        }
    }

    /// With all levels at which anyone waits as one; `None` unless the first station is unlimited and a level small.
    pub(super) async fn lumped(&self, most_work: f64, meter: &Meter) -> Result<Option<Solved>> {
        let least: f64 = self.stages[1..].iter().map(|stage| f64::from(stage.capacity) + 1.0).product();
        if !self.is_endless || self.stages[0].servers > 10_000 || least > limits::LEVEL_STATES {
            return Ok(None);
        }
        let (top, mut state) = (self.stages[0].servers + 1, Vec::new());
        let (line, mut phases) = (self.with_room(top), Vec::new());
        let space = line.explored(most_work, meter).await?;
        for number in 0..space.len() {
            space.read(number, &mut state);
            phases.extend((state[0] == top).then_some(number));
        }
        let order = phases.len();
        if order as f64 > limits::LEVEL_STATES {
            return Ok(None);
        }
        Request::allow_up_to(8.0 * order as f64 * (order * order) as f64, most_work)?;
        let mut blocks = [0; 3].map(|_| Matrix::zeros(order, order));
        for (from, &number) in phases.iter().enumerate() {
            space.read(number, &mut state);
            self.transitions(&state, &mut |target, rate, _| {
                let mut phase = target.to_vec();
                let block = (std::mem::replace(&mut phase[0], top) + 1 - top) as usize;
                blocks[block][(from, phases.partition_point(|&known| Some(known) < space.number_of(&phase)))] += rate;
            });
        }
        let [down, stay, up] = blocks;
        let ([returns, ratio], mut near) =
            (Blocks { down, stay, up }.reduce(meter).await?, Graph::with_capacity(space.len(), 0));
        for number in 0..space.len() {
            space.graph.arcs(number).for_each(|(to, rate)| near.add(to, rate));
            if let Ok(phase) = phases.binary_search(&number) {
                phases.iter().zip(returns.row(phase)).for_each(|(&to, &rate)| near.add(to, rate));
            }
            near.end_row();
        }
        let ((mut distribution, doubt), squares) =
            (near.sole_distribution(&Coordinates::NONE, None, meter).await?, squares(ratio, meter).await?);
        let above =
            summed(&squares, &squares[0].after(&phases.iter().map(|&number| distribution[number]).collect::<Vec<_>>()));
        phases.iter().zip(&above).for_each(|(&number, share)| distribution[number] += share);
        let total: f64 = distribution.iter().sum();
        distribution.iter_mut().for_each(|share| *share /= total);
        Ok(Some(Solved {
            line,
            space,
            distribution,
            beyond: summed(&squares, &above).iter().sum::<f64>() / total,
            doubt,
        }))
    }
}

impl Solved {
    /// The stays of the stages, in their order.
    pub(super) fn stays(&self) -> Vec<VisitMeans> {
        let Self { line, space, distribution, beyond, .. } = self;
        let (mut state, mut stays) = (Vec::new(), vec![VisitMeans::offered(0.0, 0.0, Vec::new()); line.stages.len()]);
        for (number, &share) in distribution.iter().enumerate() {
            space.read(number, &mut state);
            let mut offered = if line.is_endless { 0.0 } else { line.arrivals };
            for (index, (stage, stay)) in line.stages.iter().zip(&mut stays).enumerate() {
                let [working, blocked] = line.servers(&state, index).map(f64::from);
                stay.refused += if state[index] == stage.capacity { share * offered } else { 0.0 };
                stay.present += share * f64::from(state[index]);
                stay.waiting += share * f64::from(state[index].saturating_sub(stage.servers));
                (stay.busy, stay.blocked) = (stay.busy + share * working, stay.blocked + share * blocked);
                offered = if line.blocking == Blocking::Loss { working * stage.rate } else { 0.0 };
            }
        }
        (stays[0].present, stays[0].waiting) = (stays[0].present + beyond, stays[0].waiting + beyond);
        let mut offered = line.arrivals;
        for (stage, stay) in line.stages.iter().zip(&mut stays) {
            (stay.arrivals, stay.throughput) = (offered, stay.busy * stage.rate);
            (stay.guests, offered) = (vec![[stay.throughput, stay.present]], stay.throughput);
        }
        stays
    }
}
