//! What a queue uses beyond M/M/1. A method lists the features that it accepts, and so declines any new one.

use super::{Discipline, Parts, Queue};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Feature {
    GeneralArrivals,
    GeneralService,
    SeveralServers,
    Capacity,
    Population,
    Order(Discipline),
    Patience,
    GeneralPatience,
    ArrivalFactors,
    ServiceFactors,
}

impl Queue {
    pub(super) fn features(&self) -> Vec<Feature> {
        // No `..`: a new part does not compile until it is listed here.
        let Parts {
            arrivals,
            service,
            servers,
            capacity,
            population,
            discipline,
            patience,
            arrival_factors,
            service_factors,
        } = &**self;
        let uses = [
            (Feature::GeneralArrivals, !arrivals.is_exponential()),
            (Feature::GeneralService, !service.is_exponential()),
            (Feature::SeveralServers, *servers > 1.0),
            (Feature::Capacity, capacity.is_finite()),
            (Feature::Population, population.is_finite()),
            (Feature::Order(*discipline), *discipline != Discipline::Fifo),
            (Feature::Patience, patience.is_some()),
            (Feature::GeneralPatience, patience.as_ref().is_some_and(|law| !law.is_exponential())),
            (Feature::ArrivalFactors, arrival_factors != &[1.0]),
            (Feature::ServiceFactors, service_factors != &[1.0]),
        ];
        uses.iter().filter(|feature| feature.1).map(|feature| feature.0).collect()
    }
}

impl Feature {
    /// The field that brings the feature in, and the feature in words.
    pub(super) fn place(self) -> (&'static str, &'static str) {
        match self {
            Self::GeneralArrivals => ("model.arrivals", "gaps that are not exponential"),
            Self::GeneralService => ("model.service", "service times that are not exponential"),
            Self::SeveralServers => ("model.servers", "several servers"),
            Self::Capacity => ("model.capacity", "limited room"),
            Self::Population => ("model.population", "a finite population"),
            Self::Order(_) => ("model.discipline", "this discipline"),
            Self::Patience => ("model.patience", "impatience"),
            Self::GeneralPatience => ("model.patience", "patience that is not exponential"),
            Self::ArrivalFactors => ("model.arrival_factors", "arrival factors"),
            Self::ServiceFactors => ("model.service_factors", "service factors"),
        }
    }
}
