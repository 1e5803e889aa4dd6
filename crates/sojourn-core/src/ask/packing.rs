//! What a sweep reads of one of its points, as a parcel.

use sojourn_math::job::Parcel;
use sojourn_model::report::{Accuracy, Concern, MetricId, MetricValue, Numbers, Solution, Working};
use sojourn_model::scenario::Scenario;

use super::figures::OWN;

const ACCURACIES: [Accuracy; 4] = [Accuracy::Exact, Accuracy::Approximate, Accuracy::Bound, Accuracy::Simulated];
/// The warnings of a point that the sweep passes on.
pub(super) const CONCERNS: [Concern; 5] =
    [Concern::ShortRun, Concern::Bistable, Concern::Other, Concern::HeavyTail, Concern::Deadlock];

fn metrics(scenario: &Scenario) -> Vec<MetricId> {
    scenario.model.metrics().iter().cloned().chain(OWN.iter().map(MetricId::of)).collect()
}

pub(super) fn pack(scenario: &Scenario, solution: &Solution) -> Option<Parcel> {
    let (mut parcel, metrics, mut last) = (Parcel::default(), metrics(scenario), 0);
    parcel.put(solution.stable.into());
    parcel.put(solution.accuracy as u8 as f64);
    parcel.put(solution.warnings.len() as f64);
    for (concern, text) in &solution.warnings {
        parcel.put(CONCERNS.iter().take_while(|&other| other != concern).count() as f64);
        parcel.put_text(text);
    }
    for figure in solution.figures.iter().filter(|figure| !figure.metric.is_by_state()) {
        last = (last..metrics.len())
            .chain(0..last)
            .find(|&at| metrics[at] == figure.metric && metrics[at].measure == figure.metric.measure)?;
        parcel.put(last as f64);
        parcel.put_text(if figure.is_top_level() { "" } else { &figure.path });
        parcel.put(ACCURACIES.iter().position(|&other| other == figure.accuracy)? as f64);
        parcel.put_list(&mut figure.value.iter());
        parcel.put_list(&mut figure.half_width.iter().flat_map(Numbers::iter));
    }
    Some(parcel)
}

/// Single numbers come back as lists of one.
pub(super) fn unpack(scenario: &Scenario, mut parcel: Parcel) -> Solution {
    let (mut solution, metrics) = (Solution::new("", Accuracy::Exact, Working::new(false)), metrics(scenario));
    (solution.stable, solution.accuracy) = (parcel.take() != 0.0, ACCURACIES[parcel.take_count()]);
    for _ in 0..parcel.take_count() {
        let (concern, text) = (CONCERNS.get(parcel.take_count()), parcel.take_text());
        solution.warnings.extend(concern.map(|&concern| (concern, text)));
    }
    while !parcel.is_read() {
        let (metric, path, accuracy) =
            (metrics[parcel.take_count()].clone(), parcel.take_text(), ACCURACIES[parcel.take_count()]);
        let [value, widths] = [(); 2].map(|()| Numbers::List(parcel.take_list().to_vec()));
        let path = if path.is_empty() { metric.to_string() } else { path };
        solution.figures.push(MetricValue { metric, path, accuracy, value, half_width: Some(widths) });
    }
    solution
}
