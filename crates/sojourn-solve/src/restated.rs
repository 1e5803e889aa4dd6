//! A system that another model states too gets that model's exact methods.

use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::loss::Loss;
use sojourn_model::kinds::loss::metrics::CARRIED_LOAD;
use sojourn_model::kinds::network::Network;
use sojourn_model::kinds::operations::{Operations, Terms};
use sojourn_model::kinds::queue::metrics::MEAN_IN_SYSTEM;
use sojourn_model::kinds::queue::{Discipline, Parts, Queue};
use sojourn_model::kinds::traffic::{Class, Design, Policy, Replicas, Traffic};
use sojourn_model::kinds::{Model, Questions, Request, network};
use sojourn_model::report::{Accuracy, Concern, Measure, MetricId, MetricValue, Numbers, Scope, Solution};

/// The same system as another model, and how its metrics are read back.
pub(crate) struct Restated {
    model: Model,
    reading: Reading,
}

/// How the metrics of a restated model map back to the model as stated.
#[derive(Clone, Copy)]
enum Reading {
    /// A network of one station, as a queue.
    Station { loses_waiters: bool, retries: bool },
    /// A station to which each customer returns at random, as a queue that serves all visits in one go.
    Feedback { visits: f64 },
    /// One flow on one trunk group, as a queue with no waiting room.
    Trunks,
    /// A list of one class, as a plain queue.
    LoneClass,
    /// Finite sources in a product form, whose idle times may as well be exponential.
    IdleTimes,
}

pub(crate) fn restated(model: &Model) -> Option<Restated> {
    let no_terms = || Terms { schedule: None, timeout: None, retry: None, replicas: Replicas::ONE };
    match model {
        Model::Network(network) => of_station(network, no_terms()).or_else(|| of_feedback(network)),
        Model::Operations(own) if let Model::Network(network) = &own.plain => of_station(network, (***own).clone()),
        Model::Loss(loss) => of_trunks(loss),
        Model::Traffic(traffic) if traffic.is_classed => {
            Some(Restated { model: Model::Queue(plain_queue(traffic)?.into()), reading: Reading::LoneClass })
        }
        Model::Queue(queue) => of_sources(queue),
        _ => None,
    }
}

fn plain_queue(design: &Design) -> Option<Queue> {
    match design {
        Design { classes, is_classed: _, policy: Policy::Pooled(_), tokens: None, window: None, red: None } => {
            (classes.len() == 1 && !classes[0].has_own_limits()).then(|| classes[0].alone.clone())
        }
        _ => None,
    }
}

fn of_station(network: &Network, terms: Terms) -> Option<Restated> {
    let [station] = &network.stations[..] else { return None };
    let shared = station.shared(&network.flows).ok()?;
    let class = |(class, flow): (&Class, &network::RoutedClass)| {
        let comes_once = flow.way.as_route().is_some_and(|route| route.len() == 1);
        let arrivals =
            flow.arrivals.clone().filter(|_| comes_once && (network.flows.len() == 1 || !flow.is_closed()))?;
        let parts = Parts { arrivals, population: flow.population, ..(*class.alone).clone() };
        Some(Class { alone: Queue::new(parts).ok()?, ..class.clone() })
    };
    let classes = shared.classes.iter().zip(&network.flows).map(class).collect::<Option<_>>()?;
    let design = Design { classes, is_classed: network.is_classed, ..shared };
    let plain = match plain_queue(&design).filter(|_| !network.is_classed) {
        Some(queue) => Model::Queue(queue.into()),
        None => Model::Traffic(Traffic::new(design).ok()?.into()),
    };
    let (terms, loses_waiters) = (Terms { replicas: station.replicas, ..terms }, station.queue().patience.is_some());
    if terms.schedule.is_none() && !terms.has_clients() && terms.replicas.count == 1 {
        return Some(Restated { model: plain, reading: Reading::Station { loses_waiters, retries: false } });
    }
    let operations = Operations::new(plain, terms).ok()?;
    let reading = Reading::Station { loses_waiters, retries: operations.retries() };
    Some(Restated { model: Model::Operations(operations.into()), reading })
}

/// Whoever has just been served is as likely to leave as any other. So the number present is that of a queue whose
/// service time is the sum over all visits (Takács, 1963).
fn of_feedback(network: &Network) -> Option<Restated> {
    use sojourn_model::kinds::queue::Feature::*;
    let ([station], [flow], false) = (&network.stations[..], &network.flows[..], network.is_classed) else {
        return None;
    };
    let ([leg], Some(arrivals)) = (&flow.way.legs[..], &flow.arrivals) else { return None };
    let one_visit = plain_queue(&station.shared(&network.flows).ok()?)?;
    let is_plain = |feature| matches!(feature, GeneralArrivals | GeneralService | SeveralServers);
    if flow.is_closed() || station.replicas.count > 1 || !one_visit.features().into_iter().all(is_plain) {
        return None;
    }
    let (visits, distribution) = (leg.exit.recip(), &one_visit.service);
    // The sum is exponential if its terms are. Otherwise only M/G/1 is known, whose means need two moments.
    let variability = 1.0 + (distribution.variability() - 1.0) / visits;
    let is_known = distribution.is_exponential() || arrivals.is_poisson() && one_visit.servers == 1.0;
    let service = (is_known && variability.is_finite()).then(|| Distribution::gamma(variability.max(1e-12).recip()))?;
    let service = service.sized(Size::of_mean(visits * distribution.mean()));
    let queue = Queue::new(Parts::plain(arrivals.clone(), service, one_visit.servers)).ok()?;
    Some(Restated { model: Model::Queue(queue.into()), reading: Reading::Feedback { visits } })
}

fn of_trunks(loss: &Loss) -> Option<Restated> {
    let ([link], [flow], "") = (&loss.links[..], &loss.flows[..], loss.method) else { return None };
    let sojourn_model::kinds::loss::CallClass { width: 1, reserve: 0, primary: 0, peakedness: 1.0, retry: 0.0, .. } =
        flow
    else {
        return None;
    };
    let parts = Parts {
        capacity: link.trunks,
        population: flow.population.map_or(f64::INFINITY, |sources| sources as f64),
        ..Parts::plain(flow.arrivals.clone(), flow.holding.clone(), link.trunks)
    };
    let queue = Queue::new(parts).ok().filter(|_| link.trunks.fract() == 0.0)?;
    Some(Restated { model: Model::Queue(queue.into()), reading: Reading::Trunks })
}

/// As a closed network, the sources are a station of infinite servers, which is insensitive.
fn of_sources(queue: &Queue) -> Option<Restated> {
    use sojourn_model::kinds::queue::Feature::*;
    let is_symmetric = queue.discipline == Discipline::Sharing || !queue.can_queue();
    let fits = |feature| match feature {
        GeneralArrivals | Population | SeveralServers | ServiceFactors => true,
        GeneralService => is_symmetric,
        Order(discipline) => discipline.is_plain() || discipline == Discipline::Sharing,
        Capacity => queue.capacity >= queue.population,
        _ => false,
    };
    let is_such =
        queue.population.is_finite() && !queue.arrivals.is_poisson() && queue.features().into_iter().all(fits);
    // Fixed times can keep sources in step for ever, which a product form knows nothing of.
    let mixes = !(queue.arrivals.has_atoms() && queue.service.has_atoms());
    let arrivals = Arrivals::Renewal(Distribution::exponential(Size::of_rate(queue.arrivals.rate())));
    let queue = Queue::new(Parts { arrivals, ..(**queue).clone() }).ok().filter(|_| is_such && mixes)?;
    Some(Restated { model: Model::Queue(queue.into()), reading: Reading::IdleTimes })
}

impl Reading {
    /// From the other model's metric to `metric`. A station with feedback counts visits where the queue counts customers.
    fn factor(self, metric: &MetricId) -> f64 {
        match (self, metric.scope.station, metric.measure) {
            (Self::Feedback { visits }, Some(_), Measure::Rate) => visits,
            (Self::Feedback { visits }, Some(_), Measure::Time) => visits.recip(),
            _ => 1.0,
        }
    }

    fn read(self, metric: &MetricId, figure: &MetricValue) -> MetricValue {
        let value = match &figure.value {
            Numbers::One(value) => Numbers::One(value * self.factor(metric)),
            list => list.clone(),
        };
        MetricValue { metric: metric.clone(), path: metric.to_string(), value, ..figure.clone() }
    }

    /// The metric of the other model that has the same value.
    fn source(self, metric: &MetricId) -> Option<MetricId> {
        let (path, name) = (metric.declared.path, metric.declared.path.rsplit('.').next()?);
        let (is_of_station, whole) =
            (metric.scope.station.is_some(), metric.within(Scope { station: None, ..metric.scope }));
        match self {
            Self::Station { retries: true, .. }
                if is_of_station && ["arrival_rate", "offered_load", "p_loss"].contains(&name) =>
            {
                None
            }
            // End to end, those who abandon are lost, and have no sojourn.
            Self::Station { loses_waiters: true, .. }
                if !is_of_station && (path.contains("sojourn") || name == "p_loss") =>
            {
                None
            }
            Self::Station { .. } => Some(whole),
            Self::Feedback { .. } => {
                let is_kept = name.starts_with("mean_") || metric.measure == Measure::Rate;
                (is_kept || ["utilization", "offered_load", "p_loss"].contains(&name)).then_some(whole)
            }
            Self::Trunks if metric.is(&CARRIED_LOAD) => Some(MetricId::of(&MEAN_IN_SYSTEM)),
            Self::Trunks => Some(metric.within(Scope::WHOLE)),
            Self::LoneClass => Some(metric.within(Scope::WHOLE)).filter(|_| !metric.is_aside()),
            Self::IdleTimes => {
                let is_sensitive = name.starts_with("sd_") || ["mean_busy_period", "departure_cv"].contains(&name);
                (!is_sensitive).then(|| metric.clone())
            }
        }
    }
}

impl Restated {
    /// The metrics of `own`, if the other model has them exactly.
    pub(crate) async fn solve(&self, own: &Model, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
        let (asked, inexact) =
            (request.questions, || Error::needs_simulation("model", "No exact method covers this system."));
        let is_of_delays = asked.about_delay().is_some() || asked.transient.is_some();
        if is_of_delays && matches!(self.reading, Reading::IdleTimes | Reading::Feedback { .. }) {
            return Err(inexact());
        }
        let lacks_delays = matches!(self.reading, Reading::Station { loses_waiters: true, .. });
        let questions = match self.reading {
            _ if lacks_delays => &Questions::default(),
            Reading::LoneClass => &asked.of_class(0),
            _ => asked,
        };
        let twin = |metric: &MetricId| {
            let source = self.reading.source(metric)?;
            self.model.metrics().iter().find(|other| **other == source).cloned()
        };
        let wanted: Vec<MetricId> = request.wanted.iter().filter_map(twin).collect();
        let other =
            Box::pin(crate::solve(&self.model, &Request { questions, wanted: &wanted, ..*request }, meter)).await?;
        // What an overloaded network reports follows rules of its own.
        if other.accuracy != Accuracy::Exact || !other.stable {
            return Err(inexact());
        }
        let sources: Vec<(&MetricId, MetricId)> =
            (own.metrics().iter()).filter_map(|metric| Some((metric, self.reading.source(metric)?))).collect();
        let by_path: std::collections::BTreeMap<&str, &MetricValue> =
            sojourn_math::numeric::gathered(other.figures.iter().map(|figure| (&*figure.path, figure)));
        let mut solution = Solution {
            known_as: other.known_as,
            ..Solution::new(other.method, Accuracy::Exact, other.working.blank())
        };
        for (metric, source) in &sources {
            solution.figures.extend(by_path.get(&*source.path()).map(|figure| self.reading.read(metric, figure)));
        }
        solution
            .facts
            .extend(other.facts.iter().filter(|fact| fact.0.starts_with("method.") || fact.0 == "bistable").cloned());
        if let (Reading::Feedback { visits }, Model::Queue(queue)) = (self.reading, &self.model) {
            let (all, one) = (queue.service.mean(), queue.service.mean() / visits);
            let text = "E[S] = vE[X]; A customer makes $v$ visits on average. As many are present as if all were served in one go.";
            solution.working.step("Service time over all visits", text, &[("v", visits), ("E[X]", one)], all);
        }
        let moved = |other: &MetricId| {
            let is_same = |source: &&(&MetricId, MetricId)| source.1 == *other && self.reading.factor(source.0) == 1.0;
            sources.iter().find(is_same).map(|source| source.0.clone())
        };
        solution.working.append(other.working.clone(), &moved);
        for (concern, text) in other.warnings.iter().filter(|warning| warning.0 != Concern::CutList) {
            let is_station = matches!(self.reading, Reading::Station { .. });
            solution.warn(
                *concern,
                if is_station { text.replace("model.service", "model.stations.0.service") } else { text.clone() },
            );
        }
        if lacks_delays {
            let text =
                "No formula here gives the loss and the delays end to end, where some abandon. Simulate for them.";
            solution.warn(Concern::Incomplete, text);
        }
        let mut solution = self.introduced(own, solution);
        solution.figures.retain(|figure| crate::lacks(own, &figure.metric, asked).is_none());
        Ok(solution)
    }

    /// Adds what `own` says whatever the method.
    fn introduced(&self, own: &Model, mut solution: Solution) -> Solution {
        match (own.plain(), self.reading) {
            (_, Reading::IdleTimes) => (solution.method, solution.known_as) = ("product-form", "product form"),
            (Model::Network(network), _) => {
                solution.note("method.solved_as", "queue");
                crate::network::add_limits(network, &mut solution);
                solution = network.with_names(solution);
            }
            (Model::Loss(loss), _) => {
                solution.note("method.solved_as", "queue");
                loss.introduce(&mut solution);
            }
            (Model::Traffic(traffic), _) => solution = traffic.with_names(solution),
            _ => {}
        }
        if let Model::Operations(operations) = own {
            (0..operations.intervals()).for_each(|interval| operations.note_interval(interval, &mut solution));
        }
        solution
    }
}
