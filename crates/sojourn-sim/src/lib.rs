//! The simulator. It shares only the models and the distributions with the solvers, so that each checks the other.

#![forbid(unsafe_code)]

pub mod access;
pub mod chain;
pub mod engine;
pub mod loss;
pub mod network;
mod observed;
pub mod operations;
pub mod process;
pub mod queue;
mod restarts;
mod runs;
pub mod slotted;
mod stages;
pub mod traffic;

use engine::{ChannelSetup, Plan, Process};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::{self, Model, Request};
use sojourn_model::report::{Metric, Solution};
use stages::Stages;

pub async fn simulate(model: &Model, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Solution> {
    let restarted = request.questions.transient.as_ref().zip(restarted(model));
    let first = &meter.part(0, 1 + usize::from(restarted.is_some()));
    let mut solution = match model {
        Model::Queue(queue) => queue::measure(queue, request, plan, first).await?,
        Model::Traffic(traffic) => traffic.with_names(traffic::measure(traffic, request, plan, first).await?),
        Model::Operations(operations) => operations::measure(operations, request, plan, first).await?,
        Model::Slotted(slotted) => slotted::measure(slotted, request, plan, first).await?,
        Model::Network(network) => network.with_names(network::measure(network, request, plan, first).await?),
        Model::Loss(loss) => loss::measure(loss, request, plan, first).await?,
        Model::Access(access) => access::measure(access, request, plan, first).await?,
        Model::Chain(chain) => {
            let stage = async |plan, solution: &mut Solution, meter: &Meter| {
                chain::measure(chain, request, plan, solution, meter).await
            };
            repeated(request, plan, first, stage).await?
        }
        Model::Process(flow) => {
            let stage = async |plan, solution: &mut Solution, meter: &Meter| {
                process::measure(flow, request.questions, plan, solution, meter).await
            };
            repeated(request, plan, first, stage).await?
        }
        Model::Envelope(_) => {
            let cause = "An envelope bounds every flow that obeys it, and so has no one flow to simulate. Solve it, or simulate a network.";
            return Err(Error::invalid("model.kind", cause));
        }
    };
    if let Some((question, (effort, metrics))) = restarted {
        let (system, most_present) = (&|seed| system(model, seed), model.most_present());
        let subject = restarts::Subject { system, effort, most_present, metrics };
        let stage = async |plan, solution: &mut Solution, meter: &Meter| {
            restarts::measure(&subject, question, request.lists, plan, solution, meter).await
        };
        let transient = repeated(request, plan, &meter.part(1, 2), stage).await?;
        solution.figures.extend(transient.figures);
        solution.warnings.extend(transient.warnings);
    }
    (solution.method, solution.known_as) = ("simulation", "simulation");
    let settings = [("simulation.seed", plan.seed.into()), ("simulation.confidence", plan.confidence.into())];
    solution.facts.splice(..0, settings.map(|(path, value)| (path.into(), value)));
    Ok(solution)
}

/// For a kind whose transient comes from restarts of its system: their effort, and the metrics that they give.
fn restarted(model: &Model) -> Option<([f64; 2], [&'static Metric; 2])> {
    let of_queue = [&kinds::queue::metrics::TRANSIENT_MEAN, &kinds::queue::metrics::TRANSIENT_DISTRIBUTION];
    match model {
        Model::Queue(queue) => Some((queue::effort(queue), of_queue)),
        Model::Traffic(traffic) => Some((traffic::effort(traffic), of_queue)),
        Model::Operations(operations) => Some((operations::effort(operations), of_queue)),
        Model::Slotted(slotted) => Some((
            [0.0, 1.0 + slotted.arrivals.mean()],
            [&kinds::slotted::metrics::TRANSIENT_MEAN, &kinds::slotted::metrics::TRANSIENT_DISTRIBUTION],
        )),
        _ => None,
    }
}

/// How many of what a run counts take about as long as one customer of a plain queue.
pub fn run_scale(model: &Model) -> Result<f64> {
    Ok(match model.plain() {
        // A run of slots must be longer to meet as many packets, and the empty ones cost nothing.
        Model::Slotted(_) => model.arrival_rate().recip().clamp(1.0, 10.0),
        Model::Network(network) => (2.0 / network.visits()).clamp(0.01, 1.0),
        Model::Loss(_) | Model::Access(_) => rig(model, 0)?.map_or(1.0, |rig| (12.0 / rig.cost).clamp(0.002, 1.0)),
        _ => 1.0,
    })
}

/// The simulator's system, at time 0.
pub fn system(model: &Model, seed: u64) -> Result<Box<dyn Process>> {
    Ok(match model {
        Model::Queue(queue) => queue::system(queue, seed)?,
        Model::Traffic(traffic) => Box::new(traffic::system(traffic, seed)?),
        Model::Slotted(slotted) => Box::new(slotted::system(slotted, seed)),
        Model::Network(network) => Box::new(network::system(network, seed)?),
        Model::Operations(operations) => Box::new(operations::system(operations, seed)?),
        Model::Chain(_) | Model::Process(_) | Model::Envelope(_) | Model::Loss(_) | Model::Access(_) => {
            return Err(Error::invalid("model", "Only a queue holds customers."));
        }
    })
}

/// The simulator's calls or packets, for a kind that has those.
pub fn rig(model: &Model, seed: u64) -> Result<Option<ChannelSetup>> {
    match model {
        Model::Loss(loss) => loss::rig(loss, seed).map(Some),
        Model::Access(access) => access::rig(access, seed).map(Some),
        _ => Ok(None),
    }
}

/// Measures afresh, each time for longer, until the request is content.
async fn repeated(
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
    stage: impl AsyncFn(Plan, &mut Solution, &Meter) -> Result<()>,
) -> Result<Solution> {
    let mut stages = Stages::restarting(request.stopping, plan, meter);
    loop {
        let mut solution = observed::blank();
        stage(stages.plan, &mut solution, &stages.meter).await?;
        if !stages.goes_on(&solution) {
            return Ok(solution);
        }
    }
}
