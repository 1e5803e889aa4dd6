//! The long-run metrics of one simulated run, for the whole and for each class.

use sojourn_math::distribution::Markov;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::traffic::metrics::*;
use sojourn_model::kinds::traffic::overload::Fate;
use sojourn_model::kinds::traffic::{Class, Policy, Traffic, metrics};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::limits;
use sojourn_model::report::Solution;

use super::fates;
use crate::engine::{Batches, Ending, Experiment, Plan, Probes, Process, Sums};
use crate::observed::{ENDLESS, Observed, Possible};

/// A run that filled up after this many batches still tells how the other classes fare.
const ENOUGH_BATCHES: usize = 8;

pub async fn measure(traffic: &Traffic, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Solution> {
    let (rate, distributions, [building, events]) =
        (traffic.sum(Class::rate), traffic.distributions(), super::effort(traffic));
    let stay: f64 = distributions
        .iter()
        .filter(|distribution| !distribution.0.ends_with("arrivals"))
        .map(|distribution| distribution.1.mean())
        .sum();
    let to_fill = (rate * stay / traffic.classes.len() as f64).min(limits::PRESENT as f64);
    let classes = if traffic.is_classed { traffic.classes.len() } else { 0 };
    let setting = (
        Probes { classes, ..crate::observed::probes(request.questions) },
        if traffic.is_overloaded() { 0 } else { (2 * plan.customers).max((40.0 * to_fill) as u64) },
    );
    meter.spend(8 * building as usize).await?;
    let mut system = super::system(traffic, plan.seed)?;
    if events / rate > if request.most_work.is_finite() { 300.0 } else { limits::IDLE_EVENTS as f64 } {
        return Err(system.stalled());
    }
    meter.afford(events / rate * plan.customers as f64)?;
    crate::observed::measure(
        &mut system,
        &|run, system| Ok(report(traffic, run, system, request)),
        setting,
        request,
        plan,
        meter,
    )
    .await
}

fn report(traffic: &Traffic, experiment: &Experiment, system: &dyn Process, request: &Request) -> Solution {
    let (batches, ending, mut report) = (&experiment.batches, experiment.ending, crate::observed::blank());
    let solution = &mut report;
    solution.note("simulation.customers", batches.total(Sums::offered) as u64);
    let runs = runs_of(batches);
    let is_cut_short = ending == Ending::Crowded && batches.len() < ENOUGH_BATCHES;
    let fates = match is_cut_short {
        true if traffic.is_overloaded() => traffic.fates(),
        true => vec![Fate::Unknown; runs.len()],
        false => fates::judge(traffic, batches, &runs),
    };
    let is_overloaded = fates.contains(&Fate::Grows);
    if is_overloaded {
        traffic.flag_overload(&fates, solution);
    }
    if is_cut_short || (ending == Ending::Crowded && !is_overloaded) {
        for (class, _) in fates.iter().enumerate().filter(|class| *class.1 == Fate::Grows) {
            for metric in [&MEAN_IN_SYSTEM, &MEAN_IN_QUEUE, &MEAN_WAIT, &MEAN_SOJOURN] {
                let both = [Some(metric.into()), metrics::of_class(metric, class).filter(|_| traffic.is_classed)];
                both.into_iter().flatten().for_each(|metric| crate::observed::set_infinite(metric, solution));
            }
        }
        crate::observed::stopped(batches, system, traffic.station().servers, request.units, solution);
        return report;
    }
    whole(traffic, batches, &fates, request, solution);
    for (index, run) in batches.parts.iter().enumerate() {
        let mut own = crate::observed::blank();
        class(traffic, index, run, fates[index], &request.questions.of_class(index), &mut own);
        metrics::adopt(solution, index, own);
    }
    (traffic.distributions().iter())
        .filter(|distribution| !distribution.0.ends_with("patience"))
        .for_each(|(path, distribution)| crate::observed::heed_tail(path, distribution, solution));
    let settled = runs.iter().zip(&fates).filter(|run| *run.1 == Fate::Settles).map(|run| *run.0);
    warn_if_short(traffic, batches, settled.chain((!is_overloaded).then_some(batches)).collect(), solution);
    report
}

/// Each class's batches. A lone flow's are those of the whole.
fn runs_of(whole: &Batches) -> Vec<&Batches> {
    if whole.parts.is_empty() { vec![whole] } else { whole.parts.iter().collect() }
}

fn observed<'a>(traffic: &Traffic, classes: &[Class], batches: &'a Batches) -> Observed<'a> {
    let sum = |of: fn(&Class) -> f64| classes.iter().map(of).sum::<f64>();

    let possible = Possible {
        refusal: classes.iter().any(|class| traffic.can_refuse(class)),
        delay: traffic.can_delay(),
        late_start: traffic.can_wait(),
        abandonment: traffic.has_patience(),
        atoms: super::has_edges(traffic),
    };
    Observed { batches, possible, mean_work: sum(Class::erlangs) / sum(Class::rate), control: None }
}

fn whole(traffic: &Traffic, batches: &Batches, fates: &[Fate], request: &Request, solution: &mut Solution) {
    let (run, station) = (observed(traffic, &traffic.classes, batches), traffic.station());
    run.rates(solution);
    if fates.contains(&Fate::Grows) {
        if station.servers.is_finite() {
            solution.simulated(&UTILIZATION, batches.share(|sums| [sums.busy_time, sums.time * station.servers]));
        }
        run.diverging(!fates.contains(&Fate::Settles) && fates::delays_everyone(traffic), request.questions, solution);
        [&MEAN_IN_SYSTEM, &MEAN_IN_QUEUE, &MEAN_BUSY_PERIOD]
            .iter()
            .for_each(|metric| solution.simulated(*metric, ENDLESS));
        solution.simulated(&P_EMPTY, crate::observed::NEVER);
        solution.simulated_list(&NUMBER_EXCEEDS, request.questions.more_than.iter().map(|_| crate::observed::ALWAYS));
        return;
    }
    run.numbers([station.servers, station.capacity, traffic.most_present()], request, solution);
    run.delays(request.questions, solution);
    if traffic.classes.iter().any(|class| class.alone.has_batches()) {
        solution.simulated(&MEAN_BATCH_SOJOURN, batches.ratio(|sums| [sums.message_sojourns, sums.messages]));
    }
    if traffic.polling().is_some() && batches.total(|sums| sums.cycles) > 0.0 {
        solution
            .simulated(&MEAN_CYCLE, batches.estimate(|sums| [sums.cycles, sums.time], |[cycles, time]| time / cycles));
    }
    (0..traffic.classes.len()).for_each(|index| heed_moments(traffic, index, solution));
}

fn class(
    traffic: &Traffic,
    index: usize,
    batches: &Batches,
    fate: Fate,
    questions: &Questions,
    solution: &mut Solution,
) {
    let run = observed(traffic, &traffic.classes[index..=index], batches);
    run.rates(solution);
    let present = batches.ratio(|sums| [sums.present_time, sums.time]);
    solution.simulated(&MEAN_IN_SYSTEM, if fate == Fate::Grows { ENDLESS } else { present });
    match fate {
        Fate::ShutOut => {}
        Fate::Grows | Fate::Starves => {
            solution.simulated(&MEAN_IN_QUEUE, if fate == Fate::Grows { ENDLESS } else { present });
            run.diverging(fates::delays_everyone(traffic), questions, solution);
        }
        Fate::Settles | Fate::Unknown => {
            solution.simulated(&MEAN_IN_QUEUE, run.of_waiting(1.0, batches.ratio(|sums| [sums.waits, sums.time])));
            run.delays(questions, solution);
            heed_moments(traffic, index, solution);
        }
    }
}

/// A run measures something finite whatever the truth, so the distributions must say where a moment does not exist.
pub fn heed_moments(traffic: &Traffic, index: usize, solution: &mut Solution) {
    let (mean, spread) = (fates::wait_diverges(traffic, index, 1), fates::wait_diverges(traffic, index, 2));
    let is_wild = traffic.classes[index].work().moment(2).is_infinite();
    let is_shared = traffic.station().discipline.starts_at_once() || matches!(traffic.policy, Policy::Gps);
    let figures = [
        (mean, &[&MEAN_WAIT, &MEAN_SOJOURN, &MEAN_IN_QUEUE, &MEAN_IN_SYSTEM][..]),
        (spread || (is_wild && is_shared && traffic.station().servers == 1.0), &[&SD_WAIT]),
        (spread || is_wild, &[&SD_SOJOURN]),
    ];
    figures
        .iter()
        .filter(|figure| figure.0)
        .flat_map(|figure| figure.1)
        .for_each(|metric| crate::observed::set_infinite(*metric, solution));
}

/// By whichever of the `runs` is worth least.
fn warn_if_short(traffic: &Traffic, whole: &Batches, runs: Vec<&Batches>, solution: &mut Solution) {
    // A run that missed a distribution's rare long draws, or a stream's long phases, looks calm. Only the model can tell.
    let (customers, time) = (whole.total(Sums::offered), whole.total(|sums| sums.time));
    let known = traffic.classes.iter().map(|class| {
        let for_the_distributions = crate::observed::draws_needed(&class.alone) / (class.rate() * time);
        let memory = class.alone.arrivals.stream().map_or(0.0, Markov::longest_stay);
        for_the_distributions.max(100.0 * memory * whole.len() as f64 / time)
    });
    let known = known.chain(runs.iter().map(|run| run.stuck())).fold(0.0, f64::max);
    let shortfall = |run: &Batches| run.shortfall().unwrap_or(0.0);
    if let Some(shortest) = runs.into_iter().reduce(|a, b| if shortfall(a) < shortfall(b) { b } else { a }) {
        shortest.warn_if_short(known, customers, "customers", solution);
    }
}
