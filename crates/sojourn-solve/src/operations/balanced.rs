//! Exponential replicas with finite capacity, behind a balancer that looks at them: the chain of the sorted counts.

use std::cell::RefCell;

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::{Coordinates, Explored, Graph};
use sojourn_model::kinds::Request;
use sojourn_model::kinds::operations::Operations;
use sojourn_model::kinds::operations::metrics::*;
use sojourn_model::kinds::queue::Feature::{Capacity, SeveralServers};
use sojourn_model::kinds::traffic::Dispatch;
use sojourn_model::report::Solution;

use super::Feature::BalancedReplicas;
use super::Method;

pub(super) static METHOD: Method = Method {
    accepts: &[BalancedReplicas],
    needs: |operations| {
        super::queue_with(operations, &[SeveralServers, Capacity]).is_some_and(|queue| queue.capacity.is_finite())
    },
    solve: |operations, request, meter| Box::pin(solve(operations, request, meter)),
};

/// A state lists each replica's count, greatest first. If there are more replicas than places, it is shorter to list
/// for each number from 1 how many replicas hold at least that.
struct Counts {
    replicas: u32,
    capacity: u32,
    dispatch: Dispatch,
}

/// The replicas that hold one number.
struct Level {
    holds: u32,
    /// How many hold at least as many, and how many hold more.
    at_least: u32,
    above: u32,
}

impl Counts {
    fn is_by_replica(&self) -> bool {
        self.replicas <= self.capacity
    }

    fn levels(&self, state: &[u32], visit: &mut dyn FnMut(Level)) {
        let mut above = 0;
        if self.is_by_replica() {
            for equals in state.chunk_by(|a, b| a == b) {
                visit(Level { holds: equals[0], at_least: above + equals.len() as u32, above });
                above += equals.len() as u32;
            }
            return;
        }
        for holds in (0..=self.capacity).rev() {
            let at_least = if holds == 0 { self.replicas } else { state[holds as usize - 1] };
            if at_least > above {
                visit(Level { holds, at_least, above });
            }
            above = at_least;
        }
    }

    /// The probability that an arrival goes to this level.
    fn probability(&self, level: &Level) -> f64 {
        let pairs = |count: u32| f64::from(count) * (f64::from(count) - 1.0);
        match self.dispatch {
            Dispatch::TwoChoices => (pairs(level.at_least) - pairs(level.above)) / pairs(self.replicas),
            _ => f64::from(level.at_least == self.replicas),
        }
    }

    /// The entries of a state that an arrival at this level raises, and that a departure from it lowers.
    fn entries(&self, level: &Level) -> [usize; 2] {
        let entries = if self.is_by_replica() {
            [level.above, level.at_least - 1]
        } else {
            [level.holds, level.holds.saturating_sub(1)]
        };
        entries.map(|entry| entry as usize)
    }
}

async fn solve(operations: &Operations, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    super::decline_delays(request)?;
    let (queue, replicas) = (super::the_queue(operations)?, operations.replicas.count as f64);
    let (arrival, service, servers, length) =
        (queue.arrivals.rate(), queue.service.rate(), queue.servers, replicas.min(queue.capacity));
    let states = (1..=length as u32).map(f64::from).fold(1.0, |ways, k| ways * (replicas.max(queue.capacity) + k) / k);
    Graph::check_size(states, states * length, 2)
        .map_err(|error| error.noting("Use fewer replicas or a smaller capacity, or simulate it."))?;
    request.allow(states * 100.0 * length * length)?;
    let counts =
        Counts { replicas: replicas as u32, capacity: queue.capacity as u32, dispatch: operations.replicas.dispatch };
    let mut next = Vec::new();
    let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
        counts.levels(state, &mut |level| {
            let leaving = f64::from(level.at_least - level.above) * f64::from(level.holds).min(servers) * service;
            let joining = if level.holds < counts.capacity { arrival * counts.probability(&level) } else { 0.0 };
            for ((entry, change), rate) in counts.entries(&level).into_iter().zip([1, -1]).zip([joining, leaving]) {
                if rate > 0.0 {
                    state.clone_into(&mut next);
                    next[entry] = next[entry].saturating_add_signed(change);
                    arc(&next, rate);
                }
            }
        });
    };
    let found = Explored::from(&vec![0; length as usize], ways, &|_| Ok(()), &meter.part(0, 8)).await?;
    let state = RefCell::new(Vec::new());
    // The total comes first, since it changes most slowly.
    let of = |number: usize, which: usize| {
        found.read(number, &mut state.borrow_mut());
        which.checked_sub(1).map_or_else(|| state.borrow().iter().sum(), |entry| state.borrow()[entry])
    };
    let (distribution, doubt) = found
        .graph
        .sole_distribution(&Coordinates { count: 1 + length as usize, of: &of }, None, &meter.span(1..8, 8))
        .await?;
    // By the number at a replica: its share of time, and the share of arrivals that find it.
    let mut sums = vec![[0.0; 2]; counts.capacity as usize + 1];
    meter.spend(found.graph.size()).await?;
    for (number, share) in distribution.iter().enumerate() {
        found.read(number, &mut state.borrow_mut());
        counts.levels(&state.borrow(), &mut |level| {
            let [time, arrivals] = &mut sums[level.holds as usize];
            *time += share * f64::from(level.at_least - level.above) / replicas;
            *arrivals += share * counts.probability(&level);
        });
    }
    let mut solution = super::blank("chain", "chain of the sorted counts", request);
    solution.note("method.states", distribution.len());
    solution.working.step(
        "States of the chain",
        "; The replicas' counts in sorted order. Their shares solve $πQ = 0$.",
        &[],
        distribution.len() as f64,
    );
    from_shares(operations, &sums, request, &mut solution)?;
    doubt.into_iter().for_each(|doubt| crate::iterated::own_up(doubt, &mut solution));
    Ok(solution)
}

/// The metrics from each number's share of a replica's time, and the share of arrivals that find it.
pub(super) fn from_shares(
    operations: &Operations,
    shares: &[[f64; 2]],
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    let (queue, replicas) = (super::the_queue(operations)?, operations.replicas.count as f64);
    let (arrival, servers, capacity) = (queue.arrivals.rate(), queue.servers, queue.capacity);
    let sum = |which: usize, of: &dyn Fn(f64) -> f64| {
        shares.iter().zip(0..).map(|(share, n)| share[which] * of(f64::from(n))).sum::<f64>()
    };
    let (admitted, r) = (arrival * sum(1, &|n| f64::from(n < capacity)), ("R", replicas));
    let (busy, a) = (sum(0, &|n| n.min(servers)), ("A", admitted));
    solution.derive(
        &P_LOSS,
        "; The share of arrivals that are sent to a full replica.",
        &[],
        sum(1, &|n| f64::from(n == capacity)),
    );
    let present = solution.derive(
        &MEAN_IN_SYSTEM,
        "L = RΣₙnπₙ; There are $R$ replicas, and $πₙ$ is of one.",
        &[r],
        replicas * sum(0, &|n| n),
    );
    solution.working.spell("Σₙnπₙ", &mut shares.iter().zip(0..).map(|(share, n)| [f64::from(n), share[0]]));
    let waiting = solution.derive(
        &MEAN_IN_QUEUE,
        "L_q = RΣ_(n > c) (n − c)πₙ",
        &[r, ("c", servers)],
        replicas * sum(0, &|n| (n - servers).max(0.0)),
    );
    solution.derive(
        &MEAN_WAIT,
        "W = L_q/A; Little's law, with $A$ the rate admitted.",
        &[("L_q", waiting), a],
        waiting / admitted,
    );
    solution.derive(&MEAN_SOJOURN, "T = L/A", &[("L", present), a], present / admitted);
    for (metric, value) in [
        (&ARRIVAL_RATE, arrival),
        (&OFFERED_LOAD, arrival * queue.service.mean()),
        (&THROUGHPUT, admitted),
        (&UTILIZATION, busy / servers),
        (&P_WAIT, arrival * sum(1, &|n| f64::from(n >= servers && n < capacity)) / admitted),
        (&MEAN_BUSY_PERIOD, replicas * sum(0, &|n| n.min(1.0)) / (arrival * shares[0][1])),
    ] {
        solution.exact(metric, value);
    }
    solution.explain(&THROUGHPUT, "X = A", &[a]);
    solution.explain(
        &UTILIZATION,
        "U = S/c; $S$ servers of a replica are busy on average.",
        &[("S", busy), ("c", servers)],
    );
    solution.explain(&P_WAIT, "; The share of those admitted who are sent to a replica with no free server.", &[]);
    super::numbers(&shares.iter().map(|share| share[0]).collect::<Vec<_>>(), capacity, request, solution);
    Ok(())
}
