//! How long a run is, what it records, and what to warn of.

use sojourn_math::distribution::{Distribution, Markov};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::operations::metrics::{ARRIVAL_RATE, GOODPUT, MEAN_ATTEMPTS};
use sojourn_model::kinds::operations::{Base, Fate, Operations, metrics};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::limits;
use sojourn_model::report::{Concern, Measure, Solution};

use super::figures::Run;
use super::stopped::stopped;
use super::{effort, system};
use crate::engine::operation::{ClientSystem, Cycles};
use crate::engine::{Batches, Experiment, Plan, Probes, Process};
use crate::network::Parts;
use crate::stages::Stages;

const FEWEST_CYCLES: f64 = 20.0;

pub async fn measure(operations: &Operations, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Solution> {
    let (mut heading, [building, events]) = (operations.with_names(crate::observed::blank()), effort(operations));
    let (classes, fate) = (operations.class_names().len(), operations.fate());
    let places = if let Base::Network(network) = &operations.base { Parts::of(network).count - classes } else { 0 };
    let probes = Probes { classes, places, ..crate::observed::probes(request.questions) };
    let by_interval = interval_questions(operations, request, &mut heading);
    let report = |whole: &Batches, cells: &[Batches], system: &ClientSystem| {
        let mut solution = heading.clone();
        solution.note("simulation.customers", whole.total(|sums| sums.requests) as u64);
        if let Some(halt) = system.halt() {
            stopped(operations, (whole, cells), system.time(), &halt, request.units, &mut solution)?;
        } else {
            let run = Run::of(operations, fate, whole);
            run.report(request, &mut solution);
            run.report_intervals(cells, &by_interval, &mut solution);
            warn(&run, request, &mut solution);
        }
        solution.figures.retain(|figure| metrics::lacks(operations, &figure.metric, request.questions).is_none());
        Ok(solution)
    };
    meter.spend(8 * building as usize).await?;
    let mut first = system(operations, plan.seed)?;
    if events / operations.rate() > if request.most_work.is_finite() { 3000.0 } else { limits::IDLE_EVENTS as f64 } {
        return Err(first.stalled());
    }
    let Some(schedule) = &operations.schedule else {
        let filling = (40.0 * (operations.rate() * memory(operations)).min(limits::PRESENT as f64)) as u64;
        let longest = if operations.is_overloaded() { 0 } else { (2 * plan.customers).max(filling) };
        let extended = request.stopping.map_or(0, |stopping| stopping.most_customers.min(1_000_000));
        first.most_attempts = limits::ATTEMPTS_EACH * plan.customers.max(extended).max(filling).max(400);
        meter.afford(events / operations.rate() * plan.customers as f64)?;
        let report = |run: &Experiment, system: &ClientSystem| report(&run.batches, &[], system);
        return crate::observed::measure(&mut first, &report, (probes, longest), request, plan, meter).await;
    };
    let each = throughput_bound(operations) * schedule.length();
    let wanted = request.wants(&|metric| metric.scope.interval.is_some()) && fate != Fate::Overloaded;
    let own = Probes { classes, places: operations.timed_stations(), ..crate::observed::probes(&by_interval) };
    let cost = first.event_cost() * 2.0 * each * events / operations.rate()
        + (schedule.len() * (4 + own.classes + own.places)) as f64
        + if schedule.repeats { 0.0 } else { building };
    drop(first);
    let least = Plan { customers: plan.customers.max((FEWEST_CYCLES * each) as u64), ..plan };
    let mut stages = Stages::restarting(request.stopping, least, meter);
    loop {
        let count = (stages.plan.customers as f64 / each * (1.0 - 1e-12)).ceil().max(FEWEST_CYCLES);
        let to_forget = 8.0 * memory(operations) / schedule.length() + 40.0 * plan.surge as f64 / each;
        let settling = to_forget.ceil().max(2.0).min(40.0 * count);
        meter.afford(count * cost)?;
        let cycles = Cycles {
            system: &|seed| system(operations, seed),
            building,
            plan,
            count: count as u64,
            cost,
            settling: schedule.repeats.then_some(settling.max(count / 10.0).min(settling.max(100.0)) as u64),
            most_attempts: (limits::ATTEMPTS_EACH as f64 * (count + settling) * each.max(1.0)) as u64,
            probes: probes.clone(),
            intervals: (if wanted { schedule.len() } else { 0 }, own.clone()),
        };
        let measured = cycles.measure(&stages.meter).await?;
        let mut solution = report(&measured.whole, &measured.cells, &measured.system)?;
        solution.note("simulation.warm_up", measured.warm_up);
        if !stages.goes_on(&solution) {
            return Ok(solution);
        }
    }
}

/// The questions that each interval answers too: all whose answers fit.
fn interval_questions(operations: &Operations, request: &Request, solution: &mut Solution) -> Questions {
    let (mut questions, sets) =
        (request.questions.clone(), operations.intervals() * (1 + operations.class_names().len()));
    let fits = |entries: usize| sets * (32 + 4 * entries) <= limits::REPORT_NUMBERS * 2 / 3;
    let (asked, mut cut) = (questions.times.len() + questions.quantiles.len(), Vec::new());
    if !questions.quantiles.is_empty() && (sets > limits::QUANTILED_INTERVALS || !fits(asked)) {
        questions.quantiles.clear();
        cut.push("quantiles");
    }
    if !questions.times.is_empty() && !fits(questions.times.len()) {
        questions.times.clear();
        cut.push("tails");
    }
    cut.extend(
        (sets > 0 && matches!(operations.base, Base::Network(_)) && operations.timed_stations() == 0)
            .then_some("stations' metrics"),
    );
    if !cut.is_empty() {
        let text = format!("There are too many intervals for each to have its own {}.", cut.join(" and "));
        solution.warn(Concern::CutList, text);
    }
    questions
}

/// Each distribution of time, with its path.
fn distributions(operations: &Operations) -> Vec<(String, &Distribution)> {
    let mut distributions = match &operations.base {
        Base::Queue(traffic) => traffic.distributions(),
        Base::Network(network) => {
            let works = network.stations.iter().zip(0..).flat_map(|(station, index): (_, usize)| {
                station.guests.iter().map(move |guest| (format!("model.stations.{index}.service"), &guest.work))
            });
            let gaps = (network.flows.iter().zip(0..)).filter_map(|(flow, index)| {
                Some((network.flow_path(index, "arrivals"), flow.arrivals.as_ref()?.gaps()?))
            });
            works.chain(gaps).collect()
        }
    };
    distributions.extend(
        operations
            .retry
            .iter()
            .flat_map(|retry| &retry.delay)
            .map(|distribution| ("model.retry_delay".into(), distribution)),
    );
    distributions
}

/// About how long a request stays, queues aside.
fn memory(operations: &Operations) -> f64 {
    let stays = distributions(operations)
        .into_iter()
        .filter(|distribution| !distribution.0.ends_with("arrivals"))
        .map(|distribution| distribution.1.mean());
    stays.filter(|mean| mean.is_finite()).sum::<f64>() / operations.class_names().len().max(1) as f64
}

/// About how many requests come per unit time. Few sources spend part of theirs being served.
fn throughput_bound(operations: &Operations) -> f64 {
    match &operations.base {
        Base::Queue(traffic) if traffic.station().population.is_finite() => {
            let station = traffic.station();
            let cycle = (station.arrivals.rate() * operations.mean_factor()).recip() + station.service.mean();
            let served = operations.servers(0, None) * station.bulk / station.service.mean();
            (station.population / cycle).min(if operations.can_fail() { f64::INFINITY } else { served })
        }
        _ => operations.rate(),
    }
}

fn warn(run: &Run, request: &Request, solution: &mut Solution) {
    let (operations, whole, distributions) = (run.operations, run.whole, distributions(run.operations));
    let read = |solution: &Solution, path: &str| solution.read(path).map(|found| found.value);
    if let Some(last) = operations.intervals().checked_sub(1) {
        let [good, offered] =
            [&GOODPUT, &ARRIVAL_RATE].map(|metric| read(solution, &format!("intervals.{last}.{}", metric.path)));
        if let Some((good, offered)) =
            good.zip(offered).filter(|(good, offered)| operations.has_clients() && *good < offered / 2.0)
        {
            let [good, offered] = [good, offered].map(|rate| request.units.brief(Measure::Rate, rate));
            let text = format!(
                "The system has not recovered: in the last interval, goodput is {good} of the {offered} that arrive."
            );
            solution.warn(Concern::Other, text);
        }
    }
    // The k-th pause is met with a probability of about qᵏ, and grows as factorᵏ.
    let endless = operations.retry.as_ref().filter(|retry| retry.most_attempts > 40.0).and_then(|retry| retry.backoff);
    let repeated = read(solution, MEAN_ATTEMPTS.path).map_or(0.0, |attempts| 1.0 - attempts.recip());
    if endless.is_some_and(|backoff| backoff.most.is_infinite() && repeated * backoff.factor * backoff.factor >= 1.0) {
        let text = "Pauses that grow without limit have no finite variance here, so the time to success is uncertain however \
                    long the run. Give retry_backoff.max, or max_attempts.";
        solution.warn(Concern::HeavyTail, text);
    }
    let is_cut = |path: &str| path.ends_with("patience") || operations.cancels() && path.ends_with("service");
    let distributions = || distributions.iter().filter(|distribution| !is_cut(&distribution.0));
    distributions().for_each(|(path, distribution)| crate::observed::heed_tail(path, distribution, solution));
    if solution.stable {
        // A run that missed a distribution's rare long draws, or a stream's long phases, looks calm. Only the model can tell.
        let (requests, time) = (whole.total(|sums| sums.requests), whole.total(|sums| sums.time));
        let weights =
            distributions().map(|distribution| distribution.1.tail_weight()).filter(|weight| weight.is_finite());
        let for_the_distributions = 30.0 * weights.fold(1.0, f64::max) / requests;
        let streams: Vec<_> = match &operations.base {
            Base::Queue(traffic) => traffic.classes.iter().map(|class| &class.alone.arrivals).collect(),
            Base::Network(network) => network.flows.iter().flat_map(|flow| &flow.arrivals).collect(),
        };
        let memory =
            streams.into_iter().filter_map(|arrivals| arrivals.stream()).map(Markov::longest_stay).fold(0.0, f64::max);
        let stuck = if matches!(operations.base, Base::Queue(_)) { whole.stuck() } else { 0.0 };
        match operations.has_horizon() {
            true => Batches::warn_of(for_the_distributions, requests, "customers", solution),
            false => whole.warn_if_short(
                for_the_distributions.max(100.0 * memory * whole.len() as f64 / time).max(stuck),
                requests,
                "customers",
                solution,
            ),
        }
    }
}
