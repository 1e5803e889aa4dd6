//! A plain queue or network, and the terms on which it is run.

use std::ops::Deref;
use std::rc::Rc;

use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result};

use super::metrics;
use crate::kinds::Model;
use crate::kinds::network::Network;
use crate::kinds::operations::{Retry, Roster, Schedule, Timeout};
use crate::kinds::queue::{Parts, Queue};
use crate::kinds::traffic::{Design, Replicas, Traffic};
use crate::limits;
use crate::report::text::{Units, significant};
use crate::report::{Measure, MetricId, Solution};

/// The schedule, timeouts, retries and replicas.
#[derive(Clone, Debug)]
pub struct Terms {
    pub schedule: Option<Rc<Schedule>>,
    pub timeout: Option<Timeout>,
    pub retry: Option<Retry>,
    /// A network's stations have their own.
    pub replicas: Replicas,
}

/// A station with a roster has its greatest staff here.
#[derive(Clone, Debug)]
pub enum Base {
    Queue(Rc<Traffic>),
    Network(Rc<Network>),
}

/// A queue or a network with a schedule, clients or replicas.
#[derive(Clone, Debug)]
pub struct Operations {
    terms: Terms,
    /// The same system twice: as it is solved on its own, and as it is simulated here.
    pub plain: Model,
    pub base: Base,
    pub metrics: Vec<MetricId>,
}

impl Deref for Operations {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.terms
    }
}

impl Terms {
    /// Whether requests have metrics beside those of their attempts.
    pub fn has_clients(&self) -> bool {
        self.timeout.is_some() || self.retry.is_some()
    }

    pub fn deadline(&self) -> Option<f64> {
        self.timeout.map(|timeout| timeout.after).filter(|after| after.is_finite())
    }

    pub fn cancels(&self) -> bool {
        self.deadline().is_some() && self.timeout.is_some_and(|timeout| timeout.cancels)
    }

    /// Whether work can stay behind when its client has moved on.
    pub fn leaves_work(&self) -> bool {
        self.deadline().is_some() && !self.cancels()
    }

    /// The mean attempts of a request whose attempts all fail: 1 + r + r² + …
    pub fn attempts_in_vain(&self) -> f64 {
        match self.retry {
            Some(Retry { probability: 1.0, most_attempts, .. }) => most_attempts,
            Some(Retry { probability, most_attempts, .. }) if probability > 0.0 && most_attempts > 1.0 => {
                -libm::expm1(most_attempts * libm::log(probability)) / (1.0 - probability)
            }
            _ => 1.0,
        }
    }

    pub fn roster(&self, station: usize) -> Option<&Roster> {
        self.schedule.as_ref()?.roster(station)
    }

    pub fn has_horizon(&self) -> bool {
        self.schedule.as_ref().is_some_and(|schedule| !schedule.repeats)
    }

    /// The sum of the falls in a queue's staff over one cycle or horizon.
    pub fn drops(&self) -> f64 {
        let staff = self.roster(0).map_or(&[][..], |roster| &roster.servers);
        let next = staff.iter().skip(1).chain(staff.first().filter(|_| !self.has_horizon()));
        staff.iter().zip(next).map(|(before, after)| (before - after).max(0.0)).sum()
    }

    pub fn mean_factor(&self) -> f64 {
        self.schedule.as_ref().map_or(1.0, |schedule| schedule.mean_factor())
    }

    /// The factor on the work of those who come in an interval, or of all.
    pub fn work_factor(&self, interval: Option<usize>) -> f64 {
        let varying = self.schedule.as_ref().filter(|schedule| schedule.varies_work());
        varying
            .map_or(1.0, |schedule| interval.map_or_else(|| schedule.mean_work(), |interval| schedule.work[interval]))
    }
}

impl Operations {
    pub fn new(plain: Model, terms: Terms) -> Result<Self> {
        let base = match &plain {
            Model::Queue(queue) => Base::Queue(Traffic::new(Design::of_queue((**queue).clone()))?.into()),
            Model::Traffic(traffic) => Base::Queue(traffic.clone()),
            Model::Network(network) => Base::Network(network.clone()),
            _ => return Err(Error::invalid("model", "Only a queue or a network has a schedule, clients or replicas.")),
        };
        let mut operations = Self { terms, plain, base, metrics: Vec::new() };
        if operations.intervals() * (1 + operations.class_names().len()) > limits::TALLIED_INTERVALS {
            let cause = format!(
                "The whole and each class have metrics for each interval, and at most {} such sets fit. Use longer steps.",
                limits::TALLIED_INTERVALS
            );
            return Err(Error::too_large("model.schedule", cause));
        }
        operations.metrics = metrics::of(&operations);
        Ok(operations)
    }

    pub fn intervals(&self) -> usize {
        self.schedule.as_ref().map_or(0, |schedule| schedule.len())
    }

    /// Empty unless the scenario lists classes.
    pub fn class_names(&self) -> Vec<&str> {
        match &self.base {
            Base::Queue(traffic) if traffic.is_classed => traffic.classes.iter().map(|class| &*class.name).collect(),
            Base::Network(network) if network.is_classed => network.flows.iter().map(|flow| &*flow.name).collect(),
            _ => Vec::new(),
        }
    }

    /// How many stations have metrics for each interval: all or none.
    pub fn timed_stations(&self) -> usize {
        let Base::Network(network) = &self.base else { return 0 };
        let sets = self.intervals() * (1 + self.class_names().len() + network.stations.len());
        if sets <= limits::TALLIED_INTERVALS { network.stations.len() } else { 0 }
    }

    /// The queue, if it has one flow and no gate.
    pub fn lone_queue(&self) -> Option<&Queue> {
        if let Model::Queue(queue) = &self.plain { Some(queue) } else { None }
    }

    /// The servers of one replica of a station: in an interval, or else on average.
    pub fn staff(&self, station: usize, interval: Option<usize>) -> f64 {
        match (self.roster(station), interval, &self.base) {
            (Some(roster), Some(interval), _) => roster.servers[interval],
            (Some(roster), None, _) => roster.servers.iter().sum::<f64>() / roster.servers.len() as f64,
            (None, _, Base::Queue(traffic)) => traffic.station().servers,
            (None, _, Base::Network(network)) => network.stations[station].queue().servers,
        }
    }

    /// The same for all its replicas together.
    pub fn servers(&self, station: usize, interval: Option<usize>) -> f64 {
        let replicas =
            if let Base::Network(network) = &self.base { network.stations[station].replicas } else { self.replicas };
        self.staff(station, interval) * replicas.count as f64
    }

    /// Whether an attempt can be refused, or in a network lost anywhere.
    pub fn can_lose(&self) -> bool {
        match &self.base {
            Base::Queue(traffic) => {
                let overflows =
                    (self.leaves_work() || self.roster(0).is_some()) && traffic.station().capacity.is_finite();
                overflows || traffic.classes.iter().any(|class| traffic.can_refuse(class))
            }
            Base::Network(network) => network.flows.iter().any(|flow| network.can_lose(flow)),
        }
    }

    pub fn can_fail(&self) -> bool {
        self.deadline().is_some()
            || self.can_lose()
            || matches!(&self.base, Base::Queue(traffic) if traffic.has_patience())
    }

    /// Whether any attempt can be repeated.
    pub fn retries(&self) -> bool {
        self.attempts_in_vain() > 1.0 && self.can_fail()
    }

    /// Requests per unit time to an empty system, on average over a schedule.
    pub fn rate(&self) -> f64 {
        self.plain.arrival_rate() * self.mean_factor()
    }

    /// That of first attempts, on average over a schedule.
    pub fn load(&self) -> Option<f64> {
        let staffed =
            |station: usize, peak: f64| self.roster(station).map_or(1.0, |_| self.staff(station, None) / peak);
        let load = match &self.base {
            Base::Queue(traffic) => traffic.load() / self.replicas.count as f64 / staffed(0, traffic.station().servers),
            Base::Network(network) => {
                let own = |at: usize| network.load_at(at) / staffed(at, network.stations[at].queue().servers);
                (0..network.stations.len()).map(own).fold(network.load()?, f64::max)
            }
        };
        Some(load * self.mean_factor() * self.work_factor(None))
    }

    pub fn most_present(&self) -> f64 {
        let Base::Queue(traffic) = &self.base else { return 0.0 };
        let (room, population) = (self.most_in_a_copy() * self.replicas.count as f64, traffic.station().population);
        if self.leaves_work() { room } else { room.min(population) }
    }

    pub fn most_in_a_copy(&self) -> f64 {
        match &self.base {
            Base::Queue(_) if self.drops() > 0.0 => f64::INFINITY,
            Base::Queue(traffic) if self.leaves_work() && traffic.station().population.is_finite() => {
                traffic.station().capacity
            }
            _ => self.plain.most_present(),
        }
    }

    /// A Poisson queue with the rate, staff and room of one interval.
    pub fn during(&self, queue: &Queue, interval: usize) -> Result<Queue> {
        let factor = self.schedule.as_ref().map_or(1.0, |schedule| schedule.factors[interval]);
        Queue::new(Parts {
            arrivals: Arrivals::Renewal(Distribution::exponential(Size::of_rate(queue.arrivals.rate() * factor))),
            service: queue.service.clone().stretched(self.work_factor(Some(interval))),
            servers: self.staff(0, Some(interval)),
            capacity: self.roster(0).map_or(queue.capacity, |roster| roster.capacities[interval]),
            ..(**queue).clone()
        })
    }

    pub fn with_names(&self, solution: Solution) -> Solution {
        match &self.base {
            Base::Queue(traffic) => traffic.with_names(solution),
            Base::Network(network) => network.with_names(solution),
        }
    }

    /// Such as `from 30 to 60 min`, in the unit of the timeline's axis.
    pub fn span(&self, units: &Units, interval: usize) -> String {
        if let Some(clock) = self.schedule.as_ref().and_then(|schedule| schedule.clock.as_ref()) {
            return clock.span(interval);
        }
        let step = self.schedule.as_ref().map_or(0.0, |schedule| schedule.step);
        let unit = units.suiting(Measure::Time, step * self.intervals() as f64 / 2.0);
        let [from, to] = [interval, interval + 1].map(|steps| significant(unit.count(step * steps as f64), 5));
        format!("from {from} to {}", unit.attach(&to))
    }

    /// What a report says of an interval beside its metrics.
    pub fn note_interval(&self, interval: usize, solution: &mut Solution) {
        use crate::report::number_value;
        let path = |rest: &str| format!("intervals.{interval}.{rest}");
        let step = self.schedule.as_ref().map_or(0.0, |schedule| schedule.step);
        solution.note(path("start"), number_value(step * interval as f64));
        if let Some(clock) =
            self.schedule.as_ref().and_then(|schedule| schedule.clock.as_ref()).filter(|own| !own.is_implied)
        {
            solution.note(path("clock"), clock.start(interval));
        }
        let staff = |station: usize| number_value(self.staff(station, Some(interval)));
        let servers = match &self.base {
            Base::Queue(_) => staff(0),
            Base::Network(network) => {
                let timed = &network.stations[..self.timed_stations()];
                (timed.iter().zip(0..))
                    .for_each(|(station, at)| solution.note(path(&format!("stations.{at}.name")), &*station.name));
                let rostered = (0..network.stations.len()).filter(|&at| self.roster(at).is_some());
                rostered.map(|at| (&*network.stations[at].name, staff(at))).collect()
            }
        };
        solution.note(path("servers"), servers);
        for (class, name) in self.class_names().into_iter().enumerate() {
            solution.note(path(&format!("classes.{class}.name")), name);
        }
    }
}
