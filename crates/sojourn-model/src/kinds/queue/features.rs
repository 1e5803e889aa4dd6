//! What a queue uses beyond M/M/1. A method lists the features that it accepts, and so declines any new one.

use sojourn_math::distribution::Arrivals;

use super::{Discipline, Parts, Queue};

/// One way in which a queue differs from M/M/1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    GeneralArrivals,
    CorrelatedArrivals,
    Trace,
    GeneralService,
    SeveralServers,
    Capacity,
    Population,
    Order(Discipline),
    Patience,
    GeneralPatience,
    Batch,
    Bulk,
    FirstService,
    Vacation,
    ArrivalFactors,
    ServiceFactors,
}

impl Queue {
    pub fn features(&self) -> Vec<Feature> {
        // No `..`: a new part does not compile until it is listed here.
        let Parts {
            arrivals,
            service,
            servers,
            capacity,
            population,
            discipline,
            patience,
            batch,
            bulk,
            first_service,
            vacation,
            arrival_factors,
            service_factors,
        } = &**self;
        // Where nobody can wait, it makes no difference who would be served first or abandon.
        let has_line = self.can_queue() || vacation.is_some();
        let uses = [
            (Feature::GeneralArrivals, arrivals.gaps().is_some_and(|distribution| !distribution.is_exponential())),
            (Feature::CorrelatedArrivals, arrivals.stream().is_some()),
            (Feature::Trace, matches!(arrivals, Arrivals::Trace { .. })),
            (Feature::GeneralService, !service.is_exponential()),
            (Feature::SeveralServers, *servers > 1.0),
            (Feature::Capacity, capacity.is_finite()),
            (Feature::Population, population.is_finite()),
            (Feature::Order(*discipline), has_line && *discipline != Discipline::Fifo),
            (Feature::Patience, has_line && patience.is_some()),
            (
                Feature::GeneralPatience,
                has_line && patience.as_ref().is_some_and(|distribution| !distribution.is_exponential()),
            ),
            (Feature::Batch, batch.is_some() || arrivals.has_batches()),
            (Feature::Bulk, *bulk > 1.0),
            (Feature::FirstService, first_service.is_some()),
            (Feature::Vacation, vacation.is_some()),
            (Feature::ArrivalFactors, arrival_factors != &[1.0]),
            (Feature::ServiceFactors, service_factors != &[1.0]),
        ];
        uses.iter().filter(|feature| feature.1).map(|feature| feature.0).collect()
    }

    /// The squared cv of gaps and of service, if this is a stable GI/G/c queue and both are finite.
    pub fn variabilities(&self) -> Option<[f64; 2]> {
        let plain = [Feature::GeneralArrivals, Feature::GeneralService, Feature::SeveralServers];
        let both = [self.arrivals.gaps()?.variability(), self.service.variability()];
        let is_plain = self.features().iter().all(|feature| plain.contains(feature));
        (is_plain
            && self.servers.is_finite()
            && self.load() < 1.0
            && self.overload().is_none()
            && (both[0] + both[1]).is_finite())
        .then_some(both)
    }
}

impl Feature {
    /// The field that brings the feature in, and the feature in words.
    pub fn place(self) -> (&'static str, &'static str) {
        match self {
            Self::GeneralArrivals => ("model.arrivals", "inter-arrival times that are not exponential"),
            Self::CorrelatedArrivals => ("model.arrivals", "inter-arrival times that depend on each other"),
            Self::Trace => ("model.arrivals", "a trace of inter-arrival times"),
            Self::GeneralService => ("model.service", "service times that are not exponential"),
            Self::SeveralServers => ("model.servers", "several servers"),
            Self::Capacity => ("model.capacity", "finite capacity"),
            Self::Population => ("model.population", "a finite population"),
            Self::Order(_) => ("model.discipline", "this discipline"),
            Self::Patience => ("model.patience", "impatience"),
            Self::GeneralPatience => ("model.patience", "patience that is not exponential"),
            Self::Batch => ("model.batch", "batches"),
            Self::Bulk => ("model.bulk", "bulk service"),
            Self::FirstService => ("model.first_service", "a different first service"),
            Self::Vacation => ("model.vacation", "vacations"),
            Self::ArrivalFactors => ("model.arrival_factors", "arrival factors"),
            Self::ServiceFactors => ("model.service_factors", "service factors"),
        }
    }
}
