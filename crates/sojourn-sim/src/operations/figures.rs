//! From the batches of a run to the metrics of requests and attempts: for the whole, and each class, station and interval.

use sojourn_model::kinds::network::Network;
use sojourn_model::kinds::operations::metrics::*;
use sojourn_model::kinds::operations::{Base, Fate, Operations};
use sojourn_model::kinds::traffic::{Class, Dispatch, Traffic};
use sojourn_model::kinds::{Questions, Request, network, traffic};
use sojourn_model::report::{Estimate, Scope, Solution};

use crate::engine::{Batches, Delay, Sums, deviation};
use crate::network::{Parts, Visits};
use crate::observed::{ALWAYS, ENDLESS, NEVER, Observed, Possible, blank, per_stay, per_time, unless};

/// The batches of a run with clients or a schedule.
pub(super) struct Run<'a> {
    pub operations: &'a Operations,
    pub whole: &'a Batches,
    /// As the model tells it, and else as the run does.
    fate: Fate,
    /// Whether the queue grows without end in this run, and whether the number who pause does.
    queue_grows: bool,
    pauses_grow: bool,
}

/// The sums of the whole or of one class, over the run or in one interval.
#[derive(Clone, Copy)]
struct Part<'a> {
    batches: &'a Batches,
    class: Option<usize>,
    interval: Option<usize>,
    /// Whether its queue grows without end.
    grows: bool,
}

impl<'a> Run<'a> {
    pub(super) fn of(operations: &'a Operations, known: Fate, whole: &'a Batches) -> Self {
        let is_open = known != Fate::Settles;
        let queue_grows = known == Fate::Overloaded || is_open && known != Fate::Besieged && whole.growth() > 1.0;
        let pausing = || whole.excess(|sums| [sums.requests, sums.ended]) > 1.0 && operations.retries();
        let pauses_grow = known == Fate::Besieged || is_open && !queue_grows && pausing();
        let fate = match known {
            Fate::Unknown if queue_grows => Fate::Overloaded,
            Fate::Unknown if pauses_grow => Fate::Besieged,
            Fate::Unknown => Fate::Settles,
            known => known,
        };
        Self { operations, whole, fate, queue_grows, pauses_grow }
    }

    pub(super) fn report(&self, request: &Request, solution: &mut Solution) {
        let (operations, questions) = (self.operations, request.questions);
        if self.fate != Fate::Settles {
            operations.flag(self.fate, request.units, solution);
        }
        let whole = Part { batches: self.whole, class: None, interval: None, grows: self.queue_grows };
        self.of_requests(whole, solution);
        self.of_attempts(whole, questions, solution);
        match &operations.base {
            Base::Queue(traffic) => self.of_queue(traffic, request, solution),
            Base::Network(network) => self.of_stations(network, solution),
        }
        for (class, batches) in self.whole.parts.iter().enumerate().take(operations.class_names().len()) {
            let is_dragged = matches!(&operations.base, Base::Queue(traffic) if traffic.sinks_together() && traffic.is_endless(&traffic.classes[class]));
            let grows = self.queue_grows && (is_dragged || batches.growth() > 1.0);
            let (part, mut own) = (Part { batches, class: Some(class), interval: None, grows }, blank());
            self.of_requests(part, &mut own);
            self.of_attempts(part, &questions.of_class(class), &mut own);
            solution.adopt(REQUESTS_BY_CLASS, Scope::class(class), own.clone());
            match &operations.base {
                Base::Queue(traffic) => {
                    self.heed_moments(traffic, class, &mut own);
                    traffic::metrics::adopt(solution, class, own);
                }
                Base::Network(_) => solution.adopt(network::metrics::BY_FLOW, Scope::class(class), own),
            }
        }
        // A network has its own descriptions of the same paths.
        for figure in solution.figures.iter_mut().filter(|_| matches!(operations.base, Base::Network(_))) {
            if let Some(own) = network::metrics::IDS.iter().find(|own| **own == figure.metric) {
                figure.metric = own.clone();
            }
        }
    }

    pub(super) fn report_intervals(&self, cells: &[Batches], questions: &Questions, solution: &mut Solution) {
        let (operations, classes) = (self.operations, self.operations.class_names().len());
        for (interval, cells) in
            cells.chunks(1 + classes + operations.timed_stations()).enumerate().filter(|_| self.fate == Fate::Settles)
        {
            operations.note_interval(interval, solution);
            for (scope, batches) in cells.iter().enumerate() {
                let (mut own, class) = (blank(), scope.checked_sub(1));
                let part = Part { batches, class, interval: Some(interval), grows: false };
                if let Some(station) = scope.checked_sub(1 + classes) {
                    by_the_clock(batches, operations.servers(station, Some(interval)), &mut own);
                    solution.adopt(BY_INTERVAL_AND_STATION, Scope::station(station).during(interval), own);
                    continue;
                }
                self.of_requests(part, &mut own);
                self.of_attempts(
                    part,
                    &class.map_or_else(|| questions.clone(), |class| questions.of_class(class)),
                    &mut own,
                );
                match class {
                    Some(class) => solution.adopt(BY_INTERVAL, Scope::class(class).during(interval), own),
                    None => solution.adopt(BY_INTERVAL, Scope::interval(interval), own),
                }
            }
        }
    }

    fn of_requests(&self, Part { batches, interval, grows, .. }: Part, solution: &mut Solution) {
        let (operations, seen) = (self.operations, |estimate| batches.or_unseen(self.operations.rate(), estimate));
        let is_closed =
            interval.zip(operations.schedule.as_ref()).is_some_and(|(at, schedule)| schedule.factors[at] == 0.0);
        solution
            .simulated(&ARRIVAL_RATE, if is_closed { NEVER } else { seen(per_time(batches, |sums| sums.requests)) });
        solution.simulated(&THROUGHPUT, seen(per_time(batches, |sums| sums.served)));
        if grows && operations.fails_all_when_long() {
            let attempts = Estimate::certain(operations.attempts_in_vain());
            for (metric, limit) in
                [(&GOODPUT, NEVER), (&P_SUCCESS, NEVER), (&MEAN_ATTEMPTS, attempts), (&P_TIMEOUT, ALWAYS)]
            {
                solution.simulated(metric, limit);
            }
        } else {
            solution.simulated(&GOODPUT, seen(per_time(batches, |sums| sums.good)));
            let timed_out = batches.share(|sums| [sums.timed_out, sums.judged]);
            if batches.total(|sums| sums.judged) > 0.0 {
                solution.simulated(&P_TIMEOUT, if operations.deadline().is_some() { timed_out } else { NEVER });
            }
        }
        if batches.total(|sums| sums.requests) == 0.0 {
            return;
        }
        // Where requests pile up the fate of many is never known, so the whole is those that came.
        let piles_up = grows || self.pauses_grow;
        let share = |pick: fn(&Sums) -> f64| {
            batches.share(|sums| {
                if piles_up { [pick(sums).min(sums.requests), sums.requests] } else { [pick(sums), sums.ended] }
            })
        };
        solution.simulated(&P_LOSS, if operations.can_lose() { share(|sums| sums.rebuffed) } else { NEVER });
        if solution.figure(&P_SUCCESS).is_none() {
            let is_sure = !operations.can_fail() && !piles_up;
            solution.simulated(&P_SUCCESS, if is_sure { ALWAYS } else { share(|sums| sums.succeeded) });
            let repeats = batches.or_unseen(1.0, batches.ratio(|sums| [sums.attempts - sums.ended, sums.ended]));
            let attempts =
                if operations.retries() { Estimate { value: 1.0 + repeats.value, ..repeats } } else { ALWAYS };
            solution.simulated(&MEAN_ATTEMPTS, unless(self.pauses_grow, attempts));
            let is_endless = self.pauses_grow || grows && operations.deadline().is_none();
            solution
                .simulated(&MEAN_RESPONSE, unless(is_endless, batches.ratio(|sums| [sums.responses, sums.succeeded])));
        }
    }

    fn of_attempts(&self, part: Part, questions: &Questions, solution: &mut Solution) {
        let (Part { batches, class, interval, grows }, operations) = (part, self.operations);
        let present = batches.or_unseen(1.0, per_time(batches, |sums| sums.present_time));
        solution.simulated(&MEAN_IN_SYSTEM, unless(grows, present));
        let Base::Queue(traffic) = &operations.base else { return end_to_end(part, questions, solution) };
        let run = self.observed(traffic, part);
        // Under sharing or preemption nothing says who of a class is waiting, but Little's law holds in the long run.
        let is_shared = class.is_some() && traffic.policy.interrupts();
        let waiting = per_time(batches, if is_shared { |sums| sums.waits } else { |sums| sums.waiting_time });
        solution.simulated(&MEAN_IN_QUEUE, unless(grows, run.of_waiting(1.0, waiting)));
        let servers = operations.servers(0, interval);
        solution.simulated(&UTILIZATION, batches.share(|sums| [sums.busy_time, sums.time * servers]));
        let work = run.mean_work * operations.work_factor(interval);
        let Estimate { value, half_width } = per_time(batches, |sums| sums.requests);
        solution.simulated(&OFFERED_LOAD, Estimate { value: value * work, half_width: half_width * work });
        match batches.total(|sums| sums.admitted) {
            _ if grows => {
                run.diverging(traffic.sinks_together() && traffic.station().delays_everyone(), questions, solution)
            }
            1.0.. => run.delays(questions, solution),
            _ if questions.has_level() => solution.simulated(&SERVICE_LEVEL, batches.share(|sums| [0.0, sums.refused])),
            _ => {}
        }
    }

    fn observed<'b>(&self, traffic: &Traffic, Part { batches, class, .. }: Part<'b>) -> Observed<'b> {
        let (operations, station) = (self.operations, traffic.station());
        let is_short_handed = operations.roster(0).is_some() || operations.leaves_work() && station.servers.is_finite();
        let is_ever_closed = operations.roster(0).is_some_and(|roster| roster.servers.contains(&0.0));
        let possible = Possible {
            refusal: operations.can_lose(),
            delay: traffic.can_delay() || is_short_handed,
            late_start: traffic.can_wait() || is_ever_closed || is_short_handed && !station.discipline.starts_at_once(),
            abandonment: traffic.has_patience(),
            atoms: operations.cancels() || crate::traffic::has_edges(traffic),
        };
        let classes = class.map_or(&traffic.classes[..], |class| &traffic.classes[class..=class]);
        let sum = |of: fn(&Class) -> f64| classes.iter().map(of).sum::<f64>();
        Observed { batches, possible, mean_work: sum(Class::erlangs) / sum(Class::rate), control: None }
    }

    /// The metrics that only the whole queue has.
    fn of_queue(&self, traffic: &Traffic, request: &Request, solution: &mut Solution) {
        let (operations, batches, mut numbers) = (self.operations, self.whole, blank());
        solution.simulated(&DEPARTURE_CV, crate::observed::departure_cv(batches));
        if self.queue_grows {
            solution.simulated(&P_EMPTY, NEVER);
            solution.simulated(&MEAN_BUSY_PERIOD, ENDLESS);
            if traffic.classes.iter().any(|class| class.alone.has_batches()) {
                solution.simulated(&MEAN_BATCH_SOJOURN, ENDLESS);
            }
            return solution.simulated_list(&NUMBER_EXCEEDS, request.questions.more_than.iter().map(|_| ALWAYS));
        }
        let run = self.observed(traffic, Part { batches, class: None, interval: None, grows: false });
        run.numbers([f64::INFINITY, traffic.station().capacity, operations.most_in_a_copy()], request, &mut numbers);
        numbers.figures.retain(|figure| solution.figure(&figure.metric).is_none());
        solution.figures.extend(numbers.figures);
        solution.warnings.extend(numbers.warnings);
        solution.simulated(&MEAN_BATCH_SOJOURN, batches.ratio(|sums| [sums.message_sojourns, sums.messages]));
        if batches.total(|sums| sums.cycles) > 0.0 {
            let rounds = |sums: &Sums| [sums.cycles, sums.time * operations.replicas.count as f64];
            solution.simulated(&traffic::metrics::MEAN_CYCLE, batches.estimate(rounds, |[cycles, time]| time / cycles));
        }
        (0..traffic.classes.len()).for_each(|class| self.heed_moments(traffic, class, solution));
    }

    /// A heavy tail makes moments infinite as in the plain queue, unless services are cut short or can be avoided.
    fn heed_moments(&self, traffic: &Traffic, class: usize, solution: &mut Solution) {
        let (operations, replicas) = (self.operations, self.operations.replicas);
        let is_blind = replicas.count == 1 || matches!(replicas.dispatch, Dispatch::Random | Dispatch::RoundRobin);
        if !operations.cancels() && !operations.has_horizon() && operations.drops() == 0.0 && is_blind {
            crate::traffic::heed_moments(traffic, class, solution);
        }
        if solution.read(MEAN_SOJOURN.path).is_some_and(|mean| mean.value.is_infinite())
            && operations.deadline().is_none()
        {
            crate::observed::set_infinite(&MEAN_RESPONSE, solution);
        }
    }

    fn of_stations(&self, network: &Network, solution: &mut Solution) {
        let (parts, count) = (Parts::of(network), network.stations.len());
        let run = |station: usize| &self.whole.parts[parts.flows + station];
        let grows = |at: usize| self.queue_grows && network.is_endless(at) && run(at).growth() > 1.0;
        for station in 0..count {
            let visits = Visits {
                network,
                station,
                run: run(station),
                servers: self.operations.servers(station, None),
                diverges: grows(station),
            };
            solution.adopt(network::metrics::BY_STATION, Scope::station(station), visits.figures());
        }
        for flow in (0..parts.flows).filter(|_| !parts.guests.is_empty()) {
            for (at, station) in network.stations.iter().enumerate() {
                let guest = station.guests.iter().position(|guest| guest.flow == flow);
                let stays = guest.map(|guest| &self.whole.parts[parts.guest(at, guest)]);
                let diverges = grows(at) && stays.is_some_and(|stays| stays.growth() > 1.0);
                solution.adopt(
                    network::metrics::BY_STAY,
                    Scope::both(flow, at),
                    crate::network::stay(stays, diverges, false),
                );
            }
        }
        let work = |at: usize| run(at).total(|sums| if self.queue_grows { sums.work_offered } else { sums.busy_time });
        network.name_bottleneck(&|at| work(at) / self.operations.servers(at, None), solution);
    }
}

fn by_the_clock(batches: &Batches, servers: f64, solution: &mut Solution) {
    for (metric, pick) in CLOCKED {
        solution.simulated(metric, per_time(batches, pick));
    }
    solution.simulated(&UTILIZATION, batches.share(|sums| [sums.busy_time, sums.time * servers]));
}

/// Reads one sum of a batch.
type Pick = fn(&Sums) -> f64;

/// The metrics that are a sum over the time that it took.
pub(super) static CLOCKED: [(&sojourn_model::report::Metric, Pick); 5] = [
    (&ARRIVAL_RATE, |sums| sums.requests),
    (&THROUGHPUT, |sums| sums.served),
    (&GOODPUT, |sums| sums.good),
    (&MEAN_IN_SYSTEM, |sums| sums.present_time),
    (&MEAN_IN_QUEUE, |sums| sums.waiting_time),
];

/// Over the attempts that were delivered or cancelled.
fn end_to_end(Part { batches, grows, .. }: Part, questions: &Questions, solution: &mut Solution) {
    solution.simulated(&MEAN_SOJOURN, unless(grows, per_stay(batches, |sums| sums.sojourns)));
    let jitter = batches.estimate(|sums| [sums.sojourns, sums.sojourn_squares, sums.left()], deviation);
    solution.simulated(&SD_SOJOURN, unless(grows, jitter));
    if !grows {
        solution.simulated_list(
            &SOJOURN_EXCEEDS,
            questions.times.iter().map(|&time| batches.exceeding(Delay::Sojourn, time)),
        );
        solution.simulated_list(&SOJOURN_QUANTILES, batches.quantiles(Delay::Sojourn, &questions.quantiles, true));
    }
}
