//! Exponential distributions in order of arrival under a schedule: the birth-death chain, carried from interval to interval.

mod course;
mod cycle;
mod line;

pub use course::Mass;
use course::{Effort, Rates};
use cycle::{Cycle, Stretch};
use sojourn_math::distribution::Distribution;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::decay_integral;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::operations::metrics::*;
use sojourn_model::kinds::operations::{Fate, Operations};
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::kinds::queue::Feature::{Capacity, Patience, SeveralServers};
use sojourn_model::report::{Concern, Scope, Solution, Working};

use super::Feature::Schedule;
use super::Method;

pub static METHOD: Method = Method {
    accepts: &[Schedule],
    needs: |operations| {
        // A service that spans two intervals keeps its work, which the number present does not tell.
        let is_even = !operations.schedule.as_ref().is_some_and(|schedule| schedule.varies_work());
        // A queue that has no line at its greatest staff may have one at a lesser.
        is_even
            && crate::operations::queue_with(operations, &[SeveralServers, Capacity, Patience]).is_some_and(|queue| {
                let has_line = operations.roster(0).is_some_and(|roster| roster.servers != roster.capacities);
                !has_line
                    || queue.discipline == Discipline::Fifo
                        && queue.patience.as_ref().is_none_or(Distribution::is_exponential)
            })
    },
    solve: |operations, request, meter| Box::pin(solve(operations, request, meter)),
};

/// Sums over one interval, or over all.
#[derive(Clone, Copy, Default)]
struct Sums {
    time: f64,
    /// Integrals over time of the servers on duty, the busy ones, those in overtime, and those who wait.
    staffed: f64,
    busy: f64,
    overtime: f64,
    waiting: f64,
    /// Of those who come: their number, the refused, the admitted, those of them who wait, the sum of their waits,
    /// and those who start in time.
    offered: f64,
    refused: f64,
    admitted: f64,
    delayed: f64,
    waited: f64,
    in_time: f64,
    /// The work that is offered, the services that end, and the work that is admitted.
    work: f64,
    served: f64,
    accepted: f64,
}

impl Sums {
    fn add(&mut self, other: &Self) {
        self.time += other.time;
        self.staffed += other.staffed;
        self.busy += other.busy;
        self.overtime += other.overtime;
        self.waiting += other.waiting;
        self.offered += other.offered;
        self.refused += other.refused;
        self.admitted += other.admitted;
        self.delayed += other.delayed;
        self.waited += other.waited;
        self.in_time += other.in_time;
        self.work += other.work;
        self.served += other.served;
        self.accepted += other.accepted;
    }

    /// What divides by nothing is NaN, and so is left out.
    fn write(&self, patience: f64, solution: &mut Solution) {
        let (time, served) = (("T", self.time), self.served);
        let (offered, admitted) = (("O", self.offered), ("A", self.admitted));
        solution.derive(
            &ARRIVAL_RATE,
            "O/T; $O$ are offered in the time $T$. The probabilities $pₙ(t)$ follow $p′(t) = p(t)Q$, with each interval's own rates in $Q$.",
            &[offered, time],
            self.offered / self.time,
        );
        solution.derive(
            &UTILIZATION,
            "(∫Σₙmin(n, c)pₙ(t)dt)/∫cdt",
            &[("∫Σₙmin(n, c)pₙ(t)dt", self.busy), ("∫cdt", self.staffed)],
            self.busy / self.staffed,
        );
        solution.derive(
            &MEAN_IN_QUEUE,
            "(∫Σₙ(n − c)⁺pₙ(t)dt)/T",
            &[("∫Σₙ(n − c)⁺pₙ(t)dt", self.waiting), time],
            self.waiting / self.time,
        );
        solution.derive(
            &P_LOSS,
            "(∫λ(t)p_K(t)dt)/O; $K$ is the capacity.",
            &[("∫λ(t)p_K(t)dt", self.refused), offered],
            self.refused / self.offered,
        );
        let inputs = [("Σᵢwᵢ", self.waited), admitted];
        let wait = solution.derive(
            &MEAN_WAIT,
            "W = (Σᵢwᵢ)/A; Each of the $A$ admitted is followed to the end of its wait.",
            &inputs,
            self.waited / self.admitted,
        );
        solution.derive(
            &SERVICE_LEVEL,
            "S/O; $S$ start in time.",
            &[("S", self.in_time), offered],
            self.in_time / self.offered,
        );
        for (metric, value) in [
            (&OFFERED_LOAD, self.work / self.time),
            (&THROUGHPUT, served / self.time),
            (&GOODPUT, served / self.time),
            (&MEAN_IN_SYSTEM, (self.busy + self.overtime + self.waiting) / self.time),
            (&P_WAIT, self.delayed / self.admitted),
            (&P_ABANDON, patience * wait),
            (&MEAN_SOJOURN, wait + (1.0 - patience * wait) * self.accepted / self.admitted),
            (&P_SUCCESS, (self.admitted - patience * self.waited) / self.offered),
            (&MEAN_ATTEMPTS, if self.offered > 0.0 { 1.0 } else { f64::NAN }),
            (&P_TIMEOUT, 0.0 / self.admitted),
        ] {
            solution.exact(metric, value);
        }
        let (theta, w) = (("θ", patience), ("W", wait));
        solution.explain(&OFFERED_LOAD, "D/T; $D$ is all the work that is offered.", &[("D", self.work), time]);
        solution.explain(&THROUGHPUT, "X = N/T; $N$ services end.", &[("N", served), time]);
        solution.explain(
            &MEAN_IN_SYSTEM,
            "L = I/T; $I$ is the integral of the number present.",
            &[("I", self.busy + self.overtime + self.waiting), time],
        );
        solution.explain(&P_WAIT, "F/A; $F$ are admitted with no server free.", &[("F", self.delayed), admitted]);
        solution.explain(&P_ABANDON, "θW; Each who waits abandons at the rate $θ$.", &[theta, w]);
        solution.explain(
            &MEAN_SOJOURN,
            "W + (1 − θW)m; $m$ is the mean service time.",
            &[w, theta, ("m", self.accepted / self.admitted)],
        );
    }
}

/// Each interval's rates, and what it takes to follow them.
fn prepare<'a>(
    operations: &Operations,
    most_work: f64,
    meter: &'a Meter,
) -> Result<(Vec<Rates>, Option<Rates>, f64, Effort<'a>)> {
    let (queue, schedule) = (
        crate::operations::the_queue(operations)?,
        operations.schedule.as_ref().ok_or_else(|| super::uncovered(operations))?,
    );
    let of = |interval: usize| Rates {
        arrival: queue.arrivals.rate() * schedule.factors[interval],
        service: queue.service.rate() / schedule.work[interval],
        patience: queue
            .patience
            .as_ref()
            .filter(|distribution| distribution.is_exponential())
            .map_or(0.0, Distribution::rate),
        servers: operations.staff(0, Some(interval)),
        capacity: operations.roster(0).map_or(queue.capacity, |roster| roster.capacities[interval]),
    };
    let all: Vec<Rates> = (0..schedule.len()).map(of).collect();
    let after = (!schedule.repeats).then(|| of(operations.roster(0).map_or(0, |roster| roster.last_staffed())));
    // The least that it can take: a step for each arrival, over the usual spread of a Poisson distribution.
    let least = |rates: &Rates| {
        let spread = 10.0 + 15.0 * (rates.arrival * schedule.step.min(rates.service.recip())).sqrt();
        rates.arrival * schedule.step * spread.min(rates.capacity + 9.0)
    };
    let least: f64 = all.iter().map(least).sum();
    // The shortest simulation takes as long as this many updates for each arrival, and a useful one as this many in all.
    let most_work = most_work.max(4000.0 * operations.rate() * schedule.length()).max(3e7);
    let (negligible, deviations) = if least < 2e5 && all.len() <= 100 { (1e-40, 14.0) } else { (1e-18, 9.0) };
    let effort = Effort { meter, most_work, updates: 0.0.into(), negligible, tail: 0.0, deviations };
    effort.afford(least)?;
    Ok((all, after, schedule.step, effort))
}

/// The share of an interval's time with each number present, those in overtime aside.
pub async fn distribution_during(
    operations: &Operations,
    interval: usize,
    most_work: f64,
    meter: &Meter,
) -> Result<Mass> {
    let (rates, after, step, effort) = prepare(operations, most_work, meter)?;
    let rates = &rates[..if after.is_some() { interval + 1 } else { rates.len() }];
    let mut time = Cycle { rates, step, after, target: 0.0 }.follow(&effort).await?.swap_remove(interval).time;
    time.shares.iter_mut().for_each(|share| *share /= step);
    Ok(time)
}

async fn solve(operations: &Operations, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (questions, mut solution) =
        (request.questions, super::blank("uniformization", "chain, carried through the schedule", request));
    let (queue, length) = (
        crate::operations::the_queue(operations)?,
        operations.schedule.as_ref().map_or(0.0, |schedule| schedule.length()),
    );
    let work = operations.work_factor(None);
    if operations.fate() == Fate::Overloaded {
        operations.flag(Fate::Overloaded, request.units, &mut solution);
        let inputs = [
            ("c", operations.staff(0, None)),
            ("μ", queue.service.rate() / work),
            ("d", operations.drops()),
            ("T", length),
        ];
        let served = inputs[0].1 * inputs[1].1 + inputs[2].1 / length;
        solution.derive(
            &THROUGHPUT,
            "X = cμ + d/T; $c$ is the mean staff, and $d$ the sum of its drops in a cycle $T$.",
            &inputs,
            served,
        );
        super::storm::overloaded(operations.rate(), work * queue.service.mean(), request, &mut solution);
        return Ok(solution);
    }
    let (all, after, step, mut effort) = prepare(operations, request.most_work, meter)?;
    if after.is_some() && queue.capacity.is_infinite() && questions.more_than.is_empty() {
        effort.tail = 1e-12;
    }
    let unanswered = [
        ("ask.times", !questions.times.is_empty(), "tails of the delays"),
        ("ask.quantiles", !questions.quantiles.is_empty(), "quantiles"),
        ("ask.within", questions.within > Some(step), "a target that is longer than a step"),
        (
            "ask.more_than",
            !questions.more_than.is_empty() && operations.drops() > 0.0,
            "the number present with overtime",
        ),
    ];
    if let Some((path, _, what)) = unanswered.iter().find(|question| question.1) {
        return Err(Error::needs_simulation(
            path,
            format!("The means under this schedule are exact, but no formula here covers {what}. Simulate it."),
        ));
    }
    let cycle = Cycle { rates: &all, step, after, target: questions.within.unwrap_or(0.0) };
    let stretches = cycle.follow(&effort).await?;
    let (mut whole, mut by_interval) = (Sums::default(), sums(&cycle, &stretches, questions.within, &effort).await?);
    by_interval.iter().for_each(|sums| whole.add(sums));

    let distributions: Vec<[&Mass; 2]> = stretches.iter().map(|stretch| [&stretch.start, &stretch.end]).collect();
    let to_come = line::waits_to_come(&all, &distributions, step, after.as_ref(), &effort).await?;
    // Over a whole cycle or horizon, the waits that are carried from one interval to the next cancel.
    whole.waited = whole.waiting + after.and(to_come.last()).map_or(0.0, |waits| waits[1]);
    whole.write(all[0].patience, &mut solution);
    if operations.drops() == 0.0 {
        let mut time = Mass { first: 0, shares: vec![0.0] };
        stretches.iter().for_each(|stretch| time.add(&stretch.time, &|n| n));
        super::numbers(
            &time.shares.iter().map(|time| time / length).collect::<Vec<_>>(),
            queue.capacity,
            request,
            &mut solution,
        );
    }
    for (interval, (sums, [at_start, at_end])) in by_interval.iter_mut().zip(to_come).enumerate() {
        if !request.wants(&|metric| metric.scope.interval.is_some()) {
            break;
        }
        // All the waiting in the interval, less that of those who came before it, and with what its own have still to do.
        sums.waited = (sums.waiting + at_end - at_start).max(0.0);
        if sums.admitted > 0.0 && sums.waited < 1e-6 * at_start {
            sums.waited = f64::NAN;
            solution.warn(
                Concern::Other,
                "So few come in some interval, beside the queue carried into it, that their mean delays are left out.",
            );
        }
        let mut own = Solution::new("", solution.accuracy, Working::new(false));
        sums.waited = if sums.admitted > 0.0 { sums.waited } else { f64::NAN };
        sums.write(all[0].patience, &mut own);
        operations.note_interval(interval, &mut solution);
        solution.adopt(BY_INTERVAL, Scope::interval(interval), own);
    }
    Ok(solution)
}

/// All but the waits.
async fn sums(cycle: &Cycle<'_>, stretches: &[Stretch], target: Option<f64>, effort: &Effort<'_>) -> Result<Vec<Sums>> {
    let (step, mut all) = (cycle.step, Vec::new());
    // The mean number in overtime decays as e^(−μt). In a cycle that repeats, what is left at its end is there at its start.
    let fades = |rates: &Rates| libm::exp(-rates.service * step);
    let left =
        stretches.iter().zip(cycle.rates).fold(0.0, |left, (stretch, rates)| (left + stretch.overtime) * fades(rates));
    let services: f64 = cycle.rates.iter().map(|rates| rates.service * step).sum();
    let mut in_overtime = if cycle.after.is_some() { 0.0 } else { left / -libm::expm1(-services) };
    for (index, (stretch, rates)) in stretches.iter().zip(cycle.rates).enumerate() {
        let (&Rates { arrival, service, servers, capacity, .. }, time) = (rates, &stretch.time);
        let mut in_time = f64::NAN;
        if let Some(target) = target.filter(|_| arrival > 0.0) {
            in_time = line::started_early(&stretch.early, rates, target, effort).await?;
            if !stretch.late.shares.is_empty() {
                let (distributions, both) = ([&stretch.turn, &stretch.late], [rates, cycle.next(index)]);
                in_time += line::started_late(distributions, both, target, 1e-7 * in_time, effort).await?;
            }
        }
        in_overtime += stretch.overtime;
        let (busy, overtime) = (time.sum(&|n| n.min(servers)), in_overtime * decay_integral(service, step));
        let admitted = arrival * time.sum(&|n| f64::from(n < capacity));
        all.push(Sums {
            time: step,
            staffed: servers * step,
            busy,
            overtime,
            waiting: time.sum(&|n| (n - servers).max(0.0)),
            offered: arrival * step,
            refused: arrival * time.sum(&|n| f64::from(n >= capacity)),
            admitted,
            delayed: arrival * time.sum(&|n| f64::from(n >= servers && n < capacity)),
            waited: 0.0,
            work: arrival * step / service,
            served: service * (busy + overtime),
            accepted: admitted / service,
            in_time: if arrival == 0.0 && target.is_some() { 0.0 } else { arrival * in_time },
        });
        in_overtime *= fades(rates);
        effort.meter.reach(0.7 + 0.3 * index as f64 / stretches.len() as f64);
    }
    Ok(all)
}
