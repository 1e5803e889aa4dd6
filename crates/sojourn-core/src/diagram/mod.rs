//! State-transition diagrams and schematics, shaded by a solution or a short run.

pub mod access;
pub mod chain;
mod counted;
pub mod envelope;
pub mod loss;
pub mod network;
pub mod operations;
pub mod process;
pub mod queue;
pub mod slotted;
pub mod traffic;

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Model;
use sojourn_model::limits;
use sojourn_model::report::diagram::View;
use sojourn_model::report::text::Units;
use sojourn_model::scenario::Scenario;

/// How much of a chain to draw.
#[derive(Clone, Copy)]
pub struct DiagramOptions {
    /// The most columns of a view.
    pub window: usize,
    /// States are shaded only if that takes no more steps than this.
    pub most_work: f64,
    /// The cell of a heat map whose states are wanted.
    pub zoom: Option<[u64; 2]>,
    /// The interval of a schedule whose chain is wanted.
    pub interval: usize,
}

pub async fn of_scenario(scenario: &Scenario, window: usize, meter: &Meter) -> Result<Vec<View>> {
    let along = |axis: usize| scenario.source["view"]["zoom"][axis].as_u64();
    let interval = scenario.source["view"]["interval"].as_u64().unwrap_or(0).min(1 << 30) as usize;
    let sight = DiagramOptions {
        window,
        most_work: scenario.effort.most_work,
        interval,
        zoom: along(0).zip(along(1)).map(<[u64; 2]>::from),
    };
    Ok(scenario.finished(of_model(&scenario.model, sight, &scenario.units, meter).await?))
}

pub async fn of_model(model: &Model, sight: DiagramOptions, units: &Units, meter: &Meter) -> Result<Vec<View>> {
    let DiagramOptions { window, most_work, .. } = sight;
    match model {
        Model::Queue(queue) => queue::diagram(queue, window, most_work, meter).await,
        Model::Traffic(traffic) => traffic::diagram(traffic, sight, meter).await,
        Model::Slotted(slotted) => Ok(vec![slotted::diagram(slotted, window, most_work, meter).await?]),
        Model::Chain(chain) => chain::diagram(chain, sight, meter).await,
        Model::Process(flow) => Ok(vec![process::diagram(flow, limits::DIAGRAM_NODES, units)?]),
        Model::Network(network) => network::diagram(network, sight, units, meter).await,
        Model::Loss(loss) => loss::diagram(loss, sight, units, meter).await,
        Model::Access(access) => access::diagram(access, sight, units, meter).await,
        Model::Envelope(envelope) => Ok(vec![envelope::diagram(envelope, units)]),
        Model::Operations(operations) => operations::diagram(operations, sight, units, meter).await,
    }
}
