//! Whether the system settles. This is a fact of the model, so solvers and simulator both use it.

use super::{Base, Operations};
use crate::kinds::queue::{Discipline, Parts, Queue};
use crate::kinds::traffic::{Class, Design, Policy};
use crate::report::text::{Units, significant};
use crate::report::{Concern, Measure, Solution};

/// A larger room that is full keeps the storm going, so a limit on it is no cure by itself.
const CURE: &str =
    "Cancel on timeout, retry less, or keep the capacity so small that a full queue is served within the timeout.";

/// Whether the system has a steady state, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Settles,
    /// First attempts alone are too many.
    Overloaded,
    /// A long queue would make so many repeats that it feeds itself.
    Storm,
    /// The room is limited, but nobody abandons for good, so ever more pause.
    Besieged,
    /// Only a solution or a run can tell.
    Unknown,
}

impl Operations {
    pub fn fate(&self) -> Fate {
        let attempts = if self.retries() { self.attempts_in_vain() } else { 1.0 };
        let traffic = match &self.base {
            _ if self.has_horizon() || (self.cancels() && attempts.is_finite()) => return Fate::Settles,
            _ if self.cancels() => return Fate::Unknown,
            Base::Queue(traffic) => traffic,
            Base::Network(network) => {
                let is_plain = self.schedule.is_none() && attempts == 1.0 && !network.overflows;
                return match network.overload().filter(|_| is_plain) {
                    Some(true) => Fate::Overloaded,
                    Some(false) => Fate::Settles,
                    None => Fate::Unknown,
                };
            }
        };
        let station = traffic.station();
        if self.leaves_work() && station.population.is_finite() && station.capacity.is_infinite() {
            return Fate::Unknown;
        }
        if attempts > 1.0 && self.schedule.as_ref().is_some_and(|schedule| schedule.varies_work()) {
            return Fate::Unknown;
        }
        let is_steady =
            station.arrival_factors == [1.0] && station.service_factors == [1.0] && station.first_service.is_none();
        let is_open = station.population.is_infinite() && station.servers.is_finite() && self.schedule.is_none();
        match [1.0, attempts.min(1e30)].map(|attempts| self.overloads(traffic, attempts)) {
            [Some(true), _] => Fate::Overloaded,
            [_, Some(true)] if self.schedule.is_none() && self.fails_all_when_long() => Fate::Storm,
            _ if attempts.is_infinite() && is_steady && is_open && self.load() >= Some(1.0 - 1e-12) => Fate::Besieged,
            [_, Some(false)] if attempts.is_finite() => Fate::Settles,
            _ => Fate::Unknown,
        }
    }

    pub fn is_overloaded(&self) -> bool {
        matches!(self.fate(), Fate::Overloaded | Fate::Storm | Fate::Besieged)
    }

    /// Whether every attempt times out once the queue is long.
    pub fn fails_all_when_long(&self) -> bool {
        self.leaves_work()
            && matches!(&self.base, Base::Queue(traffic) if matches!(traffic.policy, Policy::Pooled(Discipline::Fifo)))
    }

    /// Whether a replica falls behind if each request makes so many attempts; `None` if the loads do not tell.
    fn overloads(&self, traffic: &Design, attempts: f64) -> Option<bool> {
        if !traffic.classes.iter().any(|class| traffic.is_endless(class)) {
            return Some(false);
        }
        let factor = attempts * self.mean_factor() * self.work_factor(None) / self.replicas.count as f64;
        // Each server that goes finishes its service, which is worth so many more servers for each unit of that work.
        let is_shared = traffic.station().discipline == Discipline::Sharing || matches!(traffic.policy, Policy::Gps);
        let overtime =
            self.schedule.as_ref().filter(|_| !is_shared).map_or(0.0, |schedule| self.drops() / schedule.length());
        let with_overtime = |work: f64| {
            let servers = self.staff(0, None) + if overtime > 0.0 { overtime * work } else { 0.0 };
            let copy = |class: &Class| {
                let arrival_factors = class.alone.arrival_factors.iter().map(|own| own * factor).collect();
                Some(Class {
                    alone: Queue::new(Parts { arrival_factors, servers, ..(*class.alone).clone() }).ok()?,
                    ..class.clone()
                })
            };
            let design =
                Design { classes: traffic.classes.iter().map(copy).collect::<Option<_>>()?, ..traffic.clone() };
            if self.lone_queue().is_some() { Some(design.station().overload().is_some()) } else { design.overload() }
        };
        // What is left of a service is on average no more than E[S²]/E[S] (Lorden), and as ever if it has no memory.
        let speed = traffic.station().service_factors.last().copied().unwrap_or(1.0);
        let rests = traffic.classes.iter().map(Class::work).map(|work| match work.is_exponential() {
            true => [work.mean() / speed; 2],
            false => [0.0, work.moment(2) / work.mean() / speed],
        });
        let [least, most] = rests.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
        // The work that is finished in overtime may be any interval's.
        let factors = || self.schedule.iter().flat_map(|schedule| &schedule.work).copied();
        let [least, most] =
            [least * factors().reduce(f64::min).unwrap_or(1.0), most * factors().reduce(f64::max).unwrap_or(1.0)];
        with_overtime(most).filter(|&is_behind| is_behind || with_overtime(least) == Some(false))
    }

    pub fn flag(&self, fate: Fate, units: &Units, solution: &mut Solution) {
        let text = match fate {
            Fate::Storm => {
                let attempts = self.attempts_in_vain();
                let flood = match attempts.is_finite() {
                    true => format!(
                        "makes {} attempts, and {} are more than the servers can do",
                        significant(attempts, 3),
                        units.brief(Measure::Rate, attempts * self.rate())
                    ),
                    false => "is repeated for ever".into(),
                };
                format!(
                    "A retry storm would feed itself, so there is no steady state, however calm a run looks. Once the \
                     queue outlasts the timeout, each request {flood}. {CURE}"
                )
            }
            Fate::Besieged => "More requests come than succeed, and none abandons, so ever more of them pause. It would be stable with less load, more servers, or a cap on attempts."
                .into(),
            _ if self.schedule.is_some() => "The queue is overloaded: a whole cycle brings more work than its staff can do, so the queue grows from cycle to cycle. It would be stable with less load, more staff, or a finite capacity."
                .into(),
            _ => "The queue is overloaded, and grows without end. It would be stable with less load, more servers, or a finite capacity.".into(),
        };
        solution.stable = false;
        solution.warn(Concern::Overload, text);
    }
}
