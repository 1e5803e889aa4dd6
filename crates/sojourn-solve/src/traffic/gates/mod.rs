//! One exponential flow behind whole tokens or a window with acknowledgements.

mod endless;
pub mod rules;

use endless::Far;
use rules::{BUSY, Rules, WAITING};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::markov::reduction::summed;
use sojourn_math::markov::{Coordinates, ErrorBound, Explored, Graph};
use sojourn_math::numeric::matrix::PRODUCTS_PER_STEP;
use sojourn_model::kinds::traffic::Traffic;
use sojourn_model::kinds::traffic::metrics::*;
use sojourn_model::kinds::traffic::overload::Fate;
use sojourn_model::kinds::{Request, lists};
use sojourn_model::limits;
use sojourn_model::report::Solution;

use super::Method;
use super::features::Feature::*;
use super::means::{self, Means};

pub static METHOD: Method = Method {
    accepts: &[WholeTokens, Acknowledgements, Capacity],
    needs: |traffic| traffic.classes.len() == 1 && (traffic.tokens.is_some() || traffic.window.is_some()),
    solve: |traffic, request, meter| Box::pin(solve(traffic, request, meter)),
};

/// The stationary distribution of a gated queue.
pub struct Distribution {
    pub space: Explored,
    /// In overload, those of the phases while many wait.
    pub shares: Vec<f64>,
    pub far: Option<Far>,
    /// The mean number who wait behind the first, where the states do not count them.
    beyond: f64,
    pub is_overloaded: bool,
    doubt: Option<ErrorBound>,
}

impl Distribution {
    pub async fn of(traffic: &Traffic, allow: &dyn Fn(f64) -> Result<()>, meter: &Meter) -> Result<Self> {
        let (rules, capacity) = (Rules::new(traffic), traffic.station().capacity);
        let depth = traffic.tokens.as_ref().map_or(0.0, |tokens| tokens.depth);
        Graph::check_size(depth + if capacity.is_finite() { capacity } else { 0.0 }, 0.0, 0)?;
        if capacity.is_infinite() {
            return endless::solve(&rules, allow, meter).await;
        }
        let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
            rules.transitions(state, &mut |target, rate, _| arc(&target, rate))
        };
        let space = Explored::from(&rules.empty(), ways, &|states| allow(400.0 * states as f64), meter).await?;
        let of = |number: usize, which: usize| {
            let mut state = Vec::new();
            space.read(number, &mut state);
            state[which]
        };
        let (shares, doubt) = space.graph.sole_distribution(&Coordinates { count: 4, of: &of }, None, meter).await?;
        Ok(Self { space, shares, far: None, beyond: 0.0, is_overloaded: false, doubt })
    }

    /// The shares of the phases with one waiting.
    pub fn first_level(&self, far: &Far) -> Vec<f64> {
        far.phases.iter().map(|&number| self.shares[number]).collect()
    }

    /// The distribution of the number present as far as `request` needs it, and what lies above that.
    async fn by_number(&self, request: &Request<'_>, meter: &Meter) -> Result<(Vec<f64>, f64)> {
        let (mut list, mut state) = (Vec::new(), Vec::new());
        let mut add = |number: usize, further: usize, share: f64| {
            self.space.read(number, &mut state);
            let present = (state[WAITING] + state[BUSY]) as usize + further;
            list.resize(list.len().max(present + 1), 0.0);
            list[present] += share;
        };
        self.shares.iter().enumerate().for_each(|(number, &share)| add(number, 0, share));
        let Some(far) = &self.far else { return Ok((list, 0.0)) };

        let (ratio, order, mut level) = (&far.squares[0], far.phases.len(), self.first_level(far));
        let asked = request.questions.more_than.iter().copied().fold(0.0, f64::max);
        // The list is a convenience, and may not cost more than about a second.
        let most = limits::LIST_ENTRIES.min(1_000_000_000 / (order * order + 64 * order));
        for further in 1..most {
            meter.spend(16 * order + order * order / PRODUCTS_PER_STEP).await?;
            level = ratio.after(&level);
            if further.is_multiple_of(16) || further + 1 == most {
                let rest: f64 = summed(&far.squares, &level).iter().sum();
                let is_listed = !request.lists || rest < 1e-6 * lists::LEFT_OUT || further + 1 == most;
                if is_listed && (further as f64 > asked || rest == 0.0) {
                    // Only the numbers below this level have all their states counted.
                    let partial: f64 = list.drain(list.len().min(further + 1)..).sum();
                    return Ok((list, rest + partial));
                }
            }
            far.phases.iter().zip(&level).for_each(|(&number, &share)| add(number, further, share));
        }
        Err(Error::too_large("ask.more_than", format!("For this chain a number is at most {most}.")))
    }
}

async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (rules, station) = (Rules::new(traffic), traffic.station());
    means::decline(request, rules.counts_services)?;
    let distribution = Distribution::of(traffic, &|work| request.allow(work), meter).await?;
    let mut weights = distribution.shares.clone();
    if let Some(far) = &distribution.far {
        far.phases
            .iter()
            .zip(summed(&far.squares, &distribution.first_level(far)))
            .for_each(|(&number, all)| weights[number] = all);
    }
    let (mut means, mut state) = (Means::default(), Vec::new());
    for (number, &weight) in weights.iter().enumerate() {
        distribution.space.read(number, &mut state);
        means.add(&rules.measure(&state), weight);
    }
    let busy = means.completed * station.service.mean();
    means.waiting += if distribution.is_overloaded { f64::INFINITY } else { distribution.beyond };
    means.present = means.waiting + busy;

    let name = if station.capacity.is_finite() { "class-chain" } else { "matrix-geometric" };
    let mut solution = means::blank(name, "chain of level × phase", request);
    if station.capacity.is_finite() {
        solution.note("method.states", distribution.space.len());
    }
    solution.working.step(
        "States",
        "; Their shares solve $πQ = 0$, and each rate and mean number below is a sum over them. With unlimited capacity, the levels repeat from one waiting.",
        &[],
        distribution.space.len() as f64,
    );
    means::report(traffic, &[means], &[], request, &mut solution);
    if station.servers.is_finite() {
        solution.derive(
            &UTILIZATION,
            "U = S/c; $S$ servers are busy on average.",
            &[("S", busy), ("c", station.servers)],
            busy / station.servers,
        );
    }
    if distribution.is_overloaded {
        traffic.flag_overload(&[Fate::Grows], &mut solution);
        solution.exact(&P_EMPTY, 0.0);
        solution.exact_list(&NUMBER_EXCEEDS, vec![1.0; request.questions.more_than.len()]);
    } else if rules.counts_services {
        let (list, rest) = distribution.by_number(request, meter).await?;
        means::numbers(traffic, &list, rest, request, &mut solution);
    }
    distribution.doubt.iter().for_each(|doubt| crate::iterated::own_up(*doubt, &mut solution));
    Ok(solution)
}
