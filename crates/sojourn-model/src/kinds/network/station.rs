//! One station of a network, and the flows that visit it.

use sojourn_math::distribution::{Arrivals, Distribution};
use sojourn_math::error::Result;

use super::RoutedClass;
use crate::kinds::queue::{Parts, Queue};
use crate::kinds::traffic::{Allowance, Class, Design, Policy, Replicas};

/// A station of a network.
#[derive(Clone, Debug)]
pub struct Station {
    pub name: String,
    /// Its servers, room, discipline and gates, with one class that stands for all guests.
    pub design: Design,
    pub replicas: Replicas,
    pub guests: Vec<VisitingClass>,
}

/// A flow at a station that it visits.
#[derive(Clone, Debug)]
pub struct VisitingClass {
    pub flow: usize,
    pub work: Distribution,
    /// The mean number of visits for one entry, if nobody is lost.
    pub visits: f64,
}

impl VisitingClass {
    /// The work for one entry.
    pub fn demand(&self) -> f64 {
        self.visits * self.work.mean()
    }
}

impl Station {
    pub fn queue(&self) -> &Queue {
        self.design.station()
    }

    /// Those of all its replicas.
    pub fn servers(&self) -> f64 {
        self.queue().servers * self.replicas.count as f64
    }

    /// Each server's speed, if that does not depend on the number present.
    pub fn speed(&self) -> Option<f64> {
        if let [speed] = self.queue().service_factors[..] { Some(speed) } else { None }
    }

    /// The work that it does per unit time while its queue is long.
    pub fn power(&self) -> f64 {
        self.servers() * self.queue().service_factors[self.queue().service_factors.len() - 1]
    }

    /// The mean of the exponential distribution that all guests have, if they do.
    pub fn exponential_work(&self) -> Option<f64> {
        let mean = self.guests.first().map_or(self.queue().service.mean(), |guest| guest.work.mean());
        let is_alike =
            |guest: &VisitingClass| guest.work.is_exponential() && (guest.work.mean() - mean).abs() <= 1e-12 * mean;
        self.guests.iter().all(is_alike).then_some(mean)
    }

    /// The field of a part that no formula here takes.
    pub fn extra(&self) -> Option<&'static str> {
        // No `..`: a new part does not compile until it is listed. Those that are skipped a station cannot have,
        // or each method looks at.
        let Design { classes: _, is_classed: _, policy, tokens, window, red } = &self.design;
        let Parts {
            arrivals: _,
            service: _,
            servers,
            capacity: _,
            population: _,
            discipline: _,
            patience,
            batch: _,
            bulk: _,
            first_service: _,
            vacation,
            arrival_factors: _,
            service_factors: _,
        } = &**self.queue();
        let extras = [
            ("switchover", matches!(policy, Policy::Polling(_))),
            ("discipline", !matches!(policy, Policy::Pooled(_)) && servers.is_finite()),
            ("replicas", self.replicas.count > 1),
            ("tokens", tokens.is_some()),
            ("window", window.is_some()),
            ("red", red.is_some()),
            ("patience", patience.is_some()),
            ("vacation", vacation.is_some()),
        ];
        extras.iter().find(|extra| extra.1).map(|extra| extra.0)
    }

    /// Whether it can lose a customer for another reason than being full.
    pub fn sheds(&self) -> bool {
        self.design.policer().is_some() || self.design.red.is_some() || self.queue().patience.is_some()
    }

    /// With a class for each guest.
    pub fn shared(&self, flows: &[RoutedClass]) -> Result<Design> {
        let class = |guest: &VisitingClass| {
            let (flow, parts) = (&flows[guest.flow], Parts { service: guest.work.clone(), ..(**self.queue()).clone() });
            let rate = if flow.is_closed() { guest.work.rate() } else { flow.rate() * guest.visits };
            let arrivals = Arrivals::Renewal(Distribution::exponential(sojourn_math::distribution::Size::of_rate(
                rate.max(1e-300),
            )));
            let alone = Queue::new(Parts { arrivals, ..parts })?;
            Ok(Class { name: flow.name.clone(), alone, weight: flow.weight, room: Allowance::ANY })
        };
        let classes = if self.guests.is_empty() {
            self.design.classes.clone()
        } else {
            self.guests.iter().map(class).collect::<Result<_>>()?
        };
        Ok(Design { classes, ..self.design.clone() })
    }
}
