//! Kleinrock's square-root rule: each link gets its traffic, and of the spare rate a share by the root of that.

use sojourn_model::kinds::network::{Network, RoutedClass, metrics};
use sojourn_model::report::Solution;

/// Each station's traffic, the rate that is left over, and the sum of the traffics' roots.
fn terms(network: &Network, budget: f64) -> (Vec<f64>, f64, f64) {
    let traffic: Vec<f64> = (0..network.stations.len()).map(|station| network.offered(station)[0]).collect();
    let (spare, roots) = (budget - traffic.iter().sum::<f64>(), traffic.iter().map(|rate| rate.sqrt()).sum());
    (traffic, spare, roots)
}

pub fn best_assignment(network: &Network, budget: f64) -> Vec<f64> {
    let (traffic, spare, roots) = terms(network, budget);
    traffic.iter().map(|rate| rate + spare * rate.sqrt() / roots).collect()
}

pub(super) fn add(network: &Network, solution: &mut Solution) {
    let Some(budget) = network.budget else { return };
    let ((_, spare, roots), entries) = (terms(network, budget), network.flows.iter().map(RoutedClass::rate).sum());
    solution.exact_list(&metrics::ASSIGNED_RATES, best_assignment(network, budget));
    let (formula, inputs) = (
        "T = (Σᵢ√λᵢ)²/(γs); $γ$ enter, and $s$ is the budget less all traffic. Link $i$ gets $λᵢ + s√λᵢ/Σⱼ√λⱼ$.",
        [("Σᵢ√λᵢ", roots), ("γ", entries), ("s", spare)],
    );
    solution.derive(&metrics::ASSIGNED_SOJOURN, formula, &inputs, roots * roots / (entries * spare));
}
