//! Exponential distributions, finite capacity and exponential pauses: the chain of the numbers present and pausing.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::Explored;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::operations::metrics::*;
use sojourn_model::kinds::operations::{Fate, Operations};
use sojourn_model::kinds::queue::Feature::{Capacity, Patience, SeveralServers};
use sojourn_model::report::Solution;

use super::Feature::Redialling;
use super::Method;

pub static METHOD: Method = Method {
    accepts: &[Redialling],
    needs: |operations| {
        super::queue_with(operations, &[SeveralServers, Capacity, Patience])
            .is_some_and(|queue| queue.capacity.is_finite())
    },
    solve: |operations, request, meter| Box::pin(solve(operations, request, meter)),
};

/// The bound on those who pause is doubled until its level holds less than this.
const AT_THE_BOUND: f64 = 1e-13;

/// The rates of a retrial queue.
#[derive(Clone, Copy)]
pub struct Rates {
    arrival: f64,
    service: f64,
    patience: f64,
    pause: f64,
    probability: f64,
    servers: f64,
    pub capacity: f64,
}

impl Rates {
    pub fn of(operations: &Operations) -> Result<Self> {
        let (queue, retry) = (super::the_queue(operations)?, operations.retry.as_ref());
        Ok(Self {
            arrival: queue.arrivals.rate(),
            service: queue.service.rate(),
            patience: queue.patience.as_ref().filter(|_| queue.can_queue()).map_or(0.0, Distribution::rate),
            pause: retry.and_then(|retry| retry.delay.as_ref()).map_or(0.0, Distribution::rate),
            probability: retry.map_or(0.0, |retry| retry.probability),
            servers: queue.servers,
            capacity: queue.capacity,
        })
    }

    /// No more than `bound` pause.
    pub async fn explore(self, bound: u32, most_work: f64, meter: &Meter) -> Result<Explored> {
        let Self { arrival, service, patience, pause, probability, servers, capacity } = self;
        let states = (capacity + 1.0) * f64::from(bound + 1);
        sojourn_math::markov::Graph::check_size(states, 0.0, 0)?;
        Request::allow_up_to(100.0 * states, most_work)?;
        let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
            let (n, m, present) = (state[0], state[1], f64::from(state[0]));
            let (repeats, quitting) = (f64::from(m) * pause, (present - servers).max(0.0) * patience);
            let (more, fewer, kept) =
                ((m + 1).min(bound), m.saturating_sub(1), if m < bound { probability } else { 0.0 });
            if present < capacity {
                arc(&[n + 1, m], arrival);
                arc(&[n + 1, fewer], repeats);
            } else {
                arc(&[n, more], arrival * kept);
                arc(&[n, fewer], repeats * (1.0 - probability));
            }
            arc(&[n.saturating_sub(1), m], present.min(servers) * service + quitting * (1.0 - kept));
            arc(&[n.saturating_sub(1), more], quitting * kept);
        };
        Explored::from(&[0, 0], ways, &|_| Ok(()), meter).await
    }

    pub async fn long_run(
        self,
        most_work: f64,
        solution: &mut Solution,
        meter: &Meter,
    ) -> Result<(Explored, Vec<f64>)> {
        let (mut bound, mut state) = (16, Vec::new());
        loop {
            let (found, mut own) = (self.explore(bound, most_work, meter).await?, solution.clone());
            let distribution = crate::counted::distribution_of(&found, most_work, &mut own, meter).await?;
            let is_last = |&number: &usize| {
                found.read(number, &mut state);
                state[1] == bound
            };
            if (0..distribution.len()).filter(is_last).map(|number| distribution[number]).sum::<f64>() < AT_THE_BOUND {
                *solution = own;
                return Ok((found, distribution));
            }
            bound *= 2;
        }
    }
}

async fn solve(operations: &Operations, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    super::decline_delays(request)?;
    let (rates, mut solution) =
        (Rates::of(operations)?, super::blank("chain", "chain of those present and pausing", request));
    let Rates { arrival, service, patience, pause, probability, servers, capacity } = rates;
    // By the number present: the share of time, and the rate of attempts.
    let (mut shares, mut attempts) = (Vec::new(), Vec::new());
    let is_besieged = operations.fate() == Fate::Besieged;
    if is_besieged {
        operations.flag(Fate::Besieged, request.units, &mut solution);
        sojourn_math::markov::Graph::check_size(capacity, 0.0, 0)?;
        shares.resize(capacity as usize, 0.0);
        attempts.resize(capacity as usize, 0.0);
        // Each place that comes free is taken at once.
        attempts[capacity as usize - 1] = servers * service + (capacity - servers) * patience;
        shares.push(1.0);
        attempts.push(f64::INFINITY);
    } else {
        let ((found, distribution), mut state) =
            (rates.long_run(request.most_work, &mut solution, meter).await?, Vec::new());
        (shares, attempts) = (vec![0.0; capacity as usize + 1], vec![0.0; capacity as usize + 1]);
        for (number, share) in distribution.iter().enumerate() {
            found.read(number, &mut state);
            shares[state[0] as usize] += share;
            attempts[state[0] as usize] += share * (arrival + pause * f64::from(state[1]));
        }
        solution.note("method.states", distribution.len());
        solution.working.step(
            "States of the chain",
            "; With $n$ present and $m$ pausing. Their shares solve $πQ = 0$.",
            &[],
            distribution.len() as f64,
        );
    }
    let mean = |of: &dyn Fn(f64) -> f64| shares.iter().zip(0..).map(|(share, n)| share * of(f64::from(n))).sum::<f64>();
    let (busy, waiting) = (mean(&|n| n.min(servers)), mean(&|n| (n - servers).max(0.0)));
    let (admitted, refused) = attempts.split_at(capacity as usize);
    let (delayed, admitted) = (admitted[servers as usize..].iter().sum::<f64>(), admitted.iter().sum::<f64>());
    let (lambda, a) = (
        ("λ", arrival),
        (
            "A",
            solution.working.step("Attempts admitted", "A = Σ_(n < K, m) (λ + νm)π_(n, m)", &[("ν", pause)], admitted),
        ),
    );
    solution.derive(
        &MEAN_ATTEMPTS,
        "(A + R)/λ; $R$ is the rate of blocked arrivals.",
        &[a, ("R", refused[0]), lambda],
        (admitted + refused[0]) / arrival,
    );
    let good = solution.derive(
        &GOODPUT,
        "G = μS; $S$ servers are busy on average.",
        &[("μ", service), ("S", busy)],
        service * busy,
    );
    solution.derive(&P_SUCCESS, "G/λ", &[("G", good), lambda], good / arrival);
    let lost = if is_besieged { 0.0 } else { (1.0 - probability) * refused[0] / arrival };
    solution.derive(&P_LOSS, "(1 − r)R/λ", &[("r", probability), ("R", refused[0]), lambda], lost);
    let wait = solution.derive(&MEAN_WAIT, "W = L_q/A; Little's law.", &[("L_q", waiting), a], waiting / admitted);
    for (metric, value) in [
        (&ARRIVAL_RATE, arrival),
        (&OFFERED_LOAD, arrival / service),
        (&THROUGHPUT, good),
        (&UTILIZATION, busy / servers),
        (&MEAN_IN_SYSTEM, busy + waiting),
        (&MEAN_IN_QUEUE, waiting),
        (&MEAN_SOJOURN, (busy + waiting) / admitted),
        (&P_WAIT, delayed / admitted),
        (&P_ABANDON, patience * wait),
        (&P_TIMEOUT, 0.0),
    ] {
        solution.exact(metric, value);
    }
    solution.explain(&UTILIZATION, "U = S/c", &[("S", busy), ("c", servers)]);
    super::numbers(&shares, capacity, request, &mut solution);
    Ok(solution)
}
