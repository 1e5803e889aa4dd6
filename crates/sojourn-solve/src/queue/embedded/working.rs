//! The generating function of a queue from which several leave at once.

use sojourn_model::kinds::queue::Queue;
use sojourn_model::report::Solution;

pub(super) fn transforms(queue: &Queue, solution: &mut Solution) {
    let (text, inputs) = queue.service.written_transform();
    solution.working.transform("Laplace transform of the service time", &format!("B(s) = {text}"), &inputs);
    solution.working.transform("Arrivals during a service", "A(z) = B(λ(1 − z))", &[("λ", queue.full_arrival_rate())]);
    let text = "P(z) = A(z)(Σ_(n = 0)^(b − 1) πₙ(z^b − zⁿ))/(z^b − A(z)); Up to $b$ leave together. \
                The $πₙ$ must cancel the roots of the denominator in the unit disc.";
    solution.working.transform("Number present, in the embedded chain", text, &[("b", queue.servers * queue.bulk)]);
}
