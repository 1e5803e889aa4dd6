//! What is known of a model before it is solved: whether it is overloaded, and which metrics apply to it.

use sojourn_model::kinds::{Model, Questions, access, chain, network, operations, process, queue, slotted, traffic};
use sojourn_model::report::MetricId;

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub fn lacks(model: &Model, metric: &MetricId, questions: &Questions) -> Option<&'static str> {
    match model {
        Model::Queue(queue) => queue::metrics::lacks(queue, metric, questions),
        Model::Traffic(traffic) => traffic::metrics::lacks(traffic, metric, questions),
        Model::Slotted(slotted) => slotted::metrics::lacks(slotted, metric, questions),
        Model::Chain(chain) => (chain::metrics::is_of_passage(metric) && !crate::chain::has_passage(chain))
            .then(|| chain::metrics::needed_for(metric)),
        Model::Process(flow) => process::metrics::lacks(flow, metric, questions),
        Model::Network(network) => network::metrics::lacks(network, metric),
        Model::Access(access) => (metric == &access::metrics::P_LOSS
            && access.protocol == access::Protocol::Dcf
            && access.retry_limit.is_infinite())
        .then_some("model.retry_limit"),
        Model::Operations(operations) => operations::metrics::lacks(operations, metric, questions),
        Model::Envelope(_) | Model::Loss(_) => None,
    }
}

/// The same for a metric that a report has turned out not to hold. `None` if a simulation may give it.
pub fn lacked(model: &Model, metric: &MetricId, questions: &Questions) -> Option<&'static str> {
    if let Model::Chain(_) = model { Some(chain::metrics::needed_for(metric)) } else { lacks(model, metric, questions) }
}

pub fn is_overloaded(model: &Model) -> bool {
    match model {
        Model::Queue(queue) => queue.overload().is_some(),
        Model::Traffic(traffic) => traffic.is_overloaded(),
        Model::Slotted(slotted) => slotted.is_overloaded(),
        Model::Network(network) => crate::network::is_known_to_overload(network),
        Model::Envelope(envelope) => envelope.is_overloaded(),
        Model::Loss(loss) => loss.is_overloaded(),
        Model::Access(access) => access.is_overloaded(),
        Model::Operations(operations) => operations.is_overloaded(),
        Model::Chain(_) | Model::Process(_) => false,
    }
}
