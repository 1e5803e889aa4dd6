//! Exponential laws, limited room and exponential pauses: the chain of the numbers present and pausing.

use super::Feature::Redialling;
use super::Method;
use crate::chain::Explored;
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::operations::metrics::*;
use crate::kinds::operations::{Fate, Operations};
use crate::kinds::queue::Feature::{Capacity, Patience, SeveralServers};
use crate::kinds::{Request, counted};
use crate::law::Law;
use crate::report::Sheet;

pub(in crate::kinds::operations) static METHOD: Method = Method {
    accepts: &[Redialling],
    needs: |operations| {
        operations.queue_with(&[SeveralServers, Capacity, Patience]).is_some_and(|queue| queue.capacity.is_finite())
    },
    solve: |operations, request, meter| Box::pin(solve(operations, request, meter)),
};

/// The bound on those who pause is doubled until its level holds less than this.
const AT_THE_BOUND: f64 = 1e-13;

#[derive(Clone, Copy)]
pub(in crate::kinds::operations) struct Rates {
    arrival: f64,
    service: f64,
    patience: f64,
    pause: f64,
    chance: f64,
    servers: f64,
    pub capacity: f64,
}

impl Rates {
    pub(in crate::kinds::operations) fn of(operations: &Operations) -> Result<Self> {
        let (queue, retry) = (operations.the_queue()?, operations.retry.as_ref());
        Ok(Self {
            arrival: queue.arrivals.rate(),
            service: queue.service.rate(),
            patience: queue.patience.as_ref().filter(|_| queue.can_queue()).map_or(0.0, Law::rate),
            pause: retry.and_then(|retry| retry.delay.as_ref()).map_or(0.0, Law::rate),
            chance: retry.map_or(0.0, |retry| retry.chance),
            servers: queue.servers,
            capacity: queue.capacity,
        })
    }

    /// No more than `bound` pause.
    pub(in crate::kinds::operations) async fn explore(
        self,
        bound: u32,
        most_work: f64,
        meter: &Meter,
    ) -> Result<Explored> {
        let Self { arrival, service, patience, pause, chance, servers, capacity } = self;
        let states = (capacity + 1.0) * f64::from(bound + 1);
        crate::chain::Graph::check_size(states, 0.0, 0)?;
        Request::allow_up_to(100.0 * states, most_work)?;
        let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
            let (n, m, present) = (state[0], state[1], f64::from(state[0]));
            let (repeats, quitting) = (f64::from(m) * pause, (present - servers).max(0.0) * patience);
            let (more, fewer, kept) = ((m + 1).min(bound), m.saturating_sub(1), if m < bound { chance } else { 0.0 });
            if present < capacity {
                arc(&[n + 1, m], arrival);
                arc(&[n + 1, fewer], repeats);
            } else {
                arc(&[n, more], arrival * kept);
                arc(&[n, fewer], repeats * (1.0 - chance));
            }
            arc(&[n.saturating_sub(1), m], present.min(servers) * service + quitting * (1.0 - kept));
            arc(&[n.saturating_sub(1), more], quitting * kept);
        };
        Explored::from(&[0, 0], ways, &|_| Ok(()), meter).await
    }

    pub(in crate::kinds::operations) async fn long_run(
        self,
        most_work: f64,
        sheet: &mut Sheet,
        meter: &Meter,
    ) -> Result<(Explored, Vec<f64>)> {
        let (mut bound, mut state) = (16, Vec::new());
        loop {
            let (found, mut own) = (self.explore(bound, most_work, meter).await?, sheet.clone());
            let law = counted::law_of(&found, most_work, &mut own, meter).await?;
            let is_last = |&number: &usize| {
                found.read(number, &mut state);
                state[1] == bound
            };
            if (0..law.len()).filter(is_last).map(|number| law[number]).sum::<f64>() < AT_THE_BOUND {
                *sheet = own;
                return Ok((found, law));
            }
            bound *= 2;
        }
    }
}

async fn solve(operations: &Operations, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    super::decline_delays(request)?;
    let (rates, mut sheet) =
        (Rates::of(operations)?, super::blank("chain", "chain of those present and pausing", request));
    let Rates { arrival, service, patience, pause, chance, servers, capacity } = rates;
    // By the number present: the share of time, and the rate of attempts.
    let (mut shares, mut attempts) = (Vec::new(), Vec::new());
    let is_besieged = operations.fate() == Fate::Besieged;
    if is_besieged {
        operations.flag(Fate::Besieged, request.units, &mut sheet);
        crate::chain::Graph::check_size(capacity, 0.0, 0)?;
        shares.resize(capacity as usize, 0.0);
        attempts.resize(capacity as usize, 0.0);
        // Each place that comes free is taken at once.
        attempts[capacity as usize - 1] = servers * service + (capacity - servers) * patience;
        shares.push(1.0);
        attempts.push(f64::INFINITY);
    } else {
        let ((found, law), mut state) = (rates.long_run(request.most_work, &mut sheet, meter).await?, Vec::new());
        (shares, attempts) = (vec![0.0; capacity as usize + 1], vec![0.0; capacity as usize + 1]);
        for (number, share) in law.iter().enumerate() {
            found.read(number, &mut state);
            shares[state[0] as usize] += share;
            attempts[state[0] as usize] += share * (arrival + pause * f64::from(state[1]));
        }
        sheet.note("method.states", law.len());
        sheet.working.step(
            "States of the chain",
            "; With $n$ present and $m$ pausing. Their shares solve $πQ = 0$.",
            &[],
            law.len() as f64,
        );
    }
    let mean = |of: &dyn Fn(f64) -> f64| shares.iter().zip(0..).map(|(share, n)| share * of(f64::from(n))).sum::<f64>();
    let (busy, waiting) = (mean(&|n| n.min(servers)), mean(&|n| (n - servers).max(0.0)));
    let (admitted, refused) = attempts.split_at(capacity as usize);
    let (delayed, admitted) = (admitted[servers as usize..].iter().sum::<f64>(), admitted.iter().sum::<f64>());
    let (lambda, a) = (
        ("λ", arrival),
        ("A", sheet.working.step("Attempts admitted", "A = Σ_(n < K, m) (λ + νm)π_(n, m)", &[("ν", pause)], admitted)),
    );
    sheet.derive(
        &MEAN_ATTEMPTS,
        "(A + R)/λ; $R$ is the rate of blocked arrivals.",
        &[a, ("R", refused[0]), lambda],
        (admitted + refused[0]) / arrival,
    );
    let good = sheet.derive(
        &GOODPUT,
        "G = μS; $S$ servers are busy on average.",
        &[("μ", service), ("S", busy)],
        service * busy,
    );
    sheet.derive(&P_SUCCESS, "G/λ", &[("G", good), lambda], good / arrival);
    let lost = if is_besieged { 0.0 } else { (1.0 - chance) * refused[0] / arrival };
    sheet.derive(&P_LOSS, "(1 − r)R/λ", &[("r", chance), ("R", refused[0]), lambda], lost);
    let wait = sheet.derive(&MEAN_WAIT, "W = L_q/A; Little's law.", &[("L_q", waiting), a], waiting / admitted);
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
        sheet.exact(metric, value);
    }
    sheet.explain(&UTILIZATION, "U = S/c", &[("S", busy), ("c", servers)]);
    super::numbers(&shares, capacity, request, &mut sheet);
    Ok(sheet)
}
