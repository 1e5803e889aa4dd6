//! The exact methods and the approximations. Each takes a model and a request, and gives the metrics or declines.

#![forbid(unsafe_code)]

pub mod access;
pub mod chain;
pub mod counted;
pub mod envelope;
pub mod formulas;
pub mod iterated;
pub mod loss;
pub mod network;
pub mod operations;
pub mod process;
pub mod queue;
mod restated;
pub mod slotted;
mod standing;
pub mod traffic;

use restated::restated;
use sojourn_math::error::Result;
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::{Model, Request};
use sojourn_model::report::{Accuracy, Solution};
pub use standing::{is_overloaded, lacked, lacks};

/// By an exact method of this model or of one that states the same system, and else by an approximation.
pub async fn solve(model: &Model, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let own = solve_as_stated(model, request, meter).await;
    let is_exact = own
        .as_ref()
        .map_or_else(|error| !error.calls_for_simulation(), |solution| solution.accuracy != Accuracy::Approximate);
    let Some(restated) = (!is_exact).then(|| restated(model)).flatten() else { return own };
    match restated.solve(model, request, meter).await {
        Err(error) if !is_over_budget(&error) => own,
        outcome => outcome,
    }
}

async fn solve_as_stated(model: &Model, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    match model {
        Model::Queue(queue) => queue::solve(queue, request, meter).await,
        Model::Traffic(traffic) => {
            traffic::solve(traffic, request, meter).await.map(|solution| traffic.with_names(solution))
        }
        Model::Slotted(slotted) => slotted::solve(slotted, request, meter).await,
        Model::Chain(chain) => chain::solve(chain, request, meter).await,
        Model::Process(flow) => process::solve(flow, request, meter).await,
        Model::Network(network) => {
            network::solve(network, request, meter).await.map(|solution| network.with_names(solution))
        }
        Model::Loss(loss) => loss::solve(loss, request, meter).await,
        Model::Access(access) => access::solve(access, request, meter).await,
        Model::Envelope(envelope) => Ok(envelope::solve(envelope, request.working)),
        Model::Operations(operations) => operations::solve(operations, request, meter).await,
    }
}
