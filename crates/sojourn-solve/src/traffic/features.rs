//! What a system uses beyond Poisson flows in order of arrival. A method lists the features that it accepts.

use sojourn_model::kinds::queue::{Discipline, Parts};
use sojourn_model::kinds::traffic::{Class, Design, Inflow, Policy, Renewal};

/// One way in which a station differs from Poisson classes under FCFS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Feature {
    GeneralArrivals,
    GeneralService,
    Capacity,
    OwnCapacity,
    Threshold,
    Population,
    Patience,
    /// Not the same for all classes.
    OwnPatience,
    GeneralPatience,
    Batch,
    Bulk,
    FirstService,
    Vacation,
    Factors,
    /// A choice that does not look at the work.
    BlindChoice,
    ChoiceByWork,
    Polling,
    SteadyTokens,
    /// With exponential times between them.
    WholeTokens,
    GeneralTokens,
    /// With exponential times.
    Acknowledgements,
    GeneralWindow,
    EarlyDrop,
}

pub(super) fn features(design: &Design) -> Vec<Feature> {
    // No `..`: a new part does not compile until it is listed here.
    let Design { classes, is_classed: _, policy, tokens, window, red } = design;
    let Parts {
        arrivals: _,
        service: _,
        servers: _,
        discipline: _,
        capacity,
        population,
        patience: _,
        batch,
        bulk,
        first_service,
        vacation,
        arrival_factors,
        service_factors,
    } = &**design.station();
    let any = |has: fn(&Class) -> bool| classes.iter().any(has);
    let choice = match policy {
        Policy::Pooled(Discipline::Fifo) => None,
        Policy::Pooled(Discipline::Lifo | Discipline::Random | Discipline::Sharing)
        | Policy::Priority
        | Policy::Preemptive
        | Policy::Dps
        | Policy::Gps
        | Policy::Wrq
        | Policy::WrqPlus
        | Policy::Wrr
        | Policy::Egalitarian => Some(Feature::BlindChoice),
        Policy::Pooled(_) | Policy::Wfq(_) | Policy::Drr { .. } => Some(Feature::ChoiceByWork),
        Policy::Polling(_) => Some(Feature::Polling),
    };
    let tokens = tokens.as_ref().map(|tokens| match &tokens.inflow {
        Inflow::Steady(_) if !tokens.counts_work => Feature::SteadyTokens,
        Inflow::Refill(distribution) if distribution.is_exponential() => Feature::WholeTokens,
        _ => Feature::GeneralTokens,
    });
    let window = window.as_ref().map(|window| match &window.renewal {
        Renewal::Ack(distribution) if distribution.is_exponential() => Feature::Acknowledgements,
        _ => Feature::GeneralWindow,
    });
    let uses = [
        (Feature::EarlyDrop, red.is_some()),
        (Feature::GeneralArrivals, any(|class| !class.alone.arrivals.is_poisson())),
        (Feature::GeneralService, any(|class| !class.work().is_exponential())),
        (Feature::Capacity, capacity.is_finite()),
        (Feature::OwnCapacity, any(|class| class.room.capacity < class.shut_at())),
        (Feature::Threshold, any(|class| class.room.threshold.is_finite() || class.room.drop.is_some())),
        (Feature::Population, population.is_finite()),
        (Feature::Patience, design.has_patience()),
        (Feature::OwnPatience, classes.iter().any(|class| class.patience_rate() != classes[0].patience_rate())),
        (
            Feature::GeneralPatience,
            any(|class| class.alone.patience.as_ref().is_some_and(|distribution| !distribution.is_exponential())),
        ),
        (Feature::Batch, batch.is_some()),
        (Feature::Bulk, *bulk > 1.0),
        (Feature::FirstService, first_service.is_some()),
        (Feature::Vacation, vacation.is_some()),
        (Feature::Factors, arrival_factors != &[1.0] || service_factors != &[1.0]),
    ];
    [choice, tokens, window].into_iter().flatten().chain(uses.iter().filter(|used| used.1).map(|used| used.0)).collect()
}

/// Whether all classes have the same exponential work.
pub(super) fn has_one_rate(design: &Design) -> bool {
    let mean = design.station().service.mean();
    design.classes.iter().all(|class| class.work().is_exponential() && (class.work().mean() / mean - 1.0).abs() < 1e-15)
}

impl Feature {
    /// The field that brings the feature in, and the feature in words.
    pub(super) fn place(self, design: &Design) -> (&'static str, &'static str) {
        let own = |path| if design.is_classed { "model.classes" } else { path };
        match self {
            Self::GeneralArrivals => (own("model.arrivals"), "arrivals that are not Poisson"),
            Self::GeneralService => (own("model.service"), "service times that are not exponential"),
            Self::Capacity => ("model.capacity", "finite capacity"),
            Self::OwnCapacity | Self::Threshold => ("model.classes", "a class's own limits"),
            Self::Population => ("model.population", "a finite population"),
            Self::Patience | Self::GeneralPatience => ("model.patience", "this impatience"),
            Self::OwnPatience => ("model.classes", "a patience for each class"),
            Self::Batch => ("model.batch", "batches"),
            Self::Bulk => ("model.bulk", "bulk service"),
            Self::FirstService => ("model.first_service", "a different first service"),
            Self::Vacation => ("model.vacation", "vacations"),
            Self::Factors => ("model", "factors"),
            Self::BlindChoice | Self::ChoiceByWork => ("model.discipline", "this discipline"),
            Self::Polling => ("model.switchover", "polling"),
            Self::SteadyTokens | Self::WholeTokens | Self::GeneralTokens => ("model.tokens", "this token bucket"),
            Self::Acknowledgements | Self::GeneralWindow => ("model.window", "this window"),
            Self::EarlyDrop => ("model.red", "averaged early drop"),
        }
    }
}
