//! The kinds of system. Each has a model, its solvers, its simulator and its diagram.

pub(crate) mod access;
pub(crate) mod chain;
mod congestion;
mod counted;
pub(crate) mod envelope;
mod iterated;
mod lists;
pub(crate) mod loss;
pub(crate) mod network;
mod observed;
pub(crate) mod operations;
pub(crate) mod process;
mod questions;
pub(crate) mod queue;
mod restarts;
mod restated;
mod runs;
pub(crate) mod slotted;
mod stages;
pub(crate) mod traffic;

use std::rc::Rc;

pub(crate) use questions::{Questions, Request, TransientQuestion};
use stages::Stages;
pub(crate) use stages::{Outlay, Stopping};

use crate::engine::{Plan, Process, Rig};
use crate::error::{Error, Result};
use crate::job::{Meter, is_over_budget};
use crate::limits;
use crate::report::diagram::View;
use crate::report::text::Units;
use crate::report::{Accuracy, Metric, Sheet};

#[derive(Clone, Debug)]
pub(crate) enum Model {
    Queue(Box<queue::Queue>),
    Traffic(Rc<traffic::Traffic>),
    Slotted(slotted::Slotted),
    Chain(Rc<chain::Chain>),
    Process(process::Flow),
    Network(Rc<network::Network>),
    Envelope(Rc<envelope::Envelope>),
    Loss(Rc<loss::Loss>),
    Access(Rc<access::Access>),
    Operations(Rc<operations::Operations>),
}

/// How much of a chain to draw.
#[derive(Clone, Copy)]
pub(crate) struct Sight {
    /// The most columns of a view.
    pub window: usize,
    /// States are shaded only if that takes no more steps than this.
    pub most_work: f64,
    /// The cell of a heat map whose states are wanted.
    pub zoom: Option<[u64; 2]>,
    /// The interval of a schedule whose chain is wanted.
    pub interval: usize,
}

impl Model {
    /// The queue or network without its schedule, clients and replicas.
    pub(crate) fn plain(&self) -> &Self {
        if let Self::Operations(operations) = self { &operations.plain } else { self }
    }

    /// By an exact method of this model or of one that states the same system, and else by an approximation.
    pub(crate) async fn solve(&self, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
        let own = self.solve_as_stated(request, meter).await;
        let is_exact = own
            .as_ref()
            .map_or_else(|error| !error.calls_for_simulation(), |sheet| sheet.accuracy != Accuracy::Approximate);
        let Some(restated) = (!is_exact).then(|| self.restated()).flatten() else { return own };
        match restated.solve(self, request, meter).await {
            Err(error) if !is_over_budget(&error) => own,
            outcome => outcome,
        }
    }

    async fn solve_as_stated(&self, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
        match self {
            Self::Queue(queue) => queue::solve(queue, request, meter).await,
            Self::Traffic(traffic) => {
                traffic::solve(traffic, request, meter).await.map(|sheet| traffic.with_names(sheet))
            }
            Self::Slotted(slotted) => slotted::solve(slotted, request, meter).await,
            Self::Chain(chain) => chain::solve(chain, request, meter).await,
            Self::Process(flow) => process::solve(flow, request, meter).await,
            Self::Network(network) => {
                network::solve(network, request, meter).await.map(|sheet| network.with_names(sheet))
            }
            Self::Loss(loss) => loss::solve(loss, request, meter).await,
            Self::Access(access) => access::solve(access, request, meter).await,
            Self::Envelope(envelope) => Ok(envelope::solve(envelope, request.working)),
            Self::Operations(operations) => operations::solve(operations, request, meter).await,
        }
    }

    pub(crate) async fn simulate(&self, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Sheet> {
        let restarted = request.questions.transient.as_ref().zip(self.restarted());
        let first = &meter.part(0, 1 + usize::from(restarted.is_some()));
        let mut sheet = match self {
            Self::Queue(queue) => queue::measure(queue, request, plan, first).await?,
            Self::Traffic(traffic) => traffic.with_names(traffic::measure(traffic, request, plan, first).await?),
            Self::Operations(operations) => operations::measure(operations, request, plan, first).await?,
            Self::Slotted(slotted) => slotted::measure(slotted, request, plan, first).await?,
            Self::Network(network) => network.with_names(network::measure(network, request, plan, first).await?),
            Self::Loss(loss) => loss::measure(loss, request, plan, first).await?,
            Self::Access(access) => access::measure(access, request, plan, first).await?,
            Self::Chain(chain) => {
                let stage = async |plan, sheet: &mut Sheet, meter: &Meter| {
                    chain::measure(chain, request, plan, sheet, meter).await
                };
                repeated(request, plan, first, stage).await?
            }
            Self::Process(flow) => {
                let stage = async |plan, sheet: &mut Sheet, meter: &Meter| {
                    process::measure(flow, request.questions, plan, sheet, meter).await
                };
                repeated(request, plan, first, stage).await?
            }
            Self::Envelope(_) => {
                let cause = "An envelope bounds every flow that obeys it, and so has no one flow to simulate. Solve it, or simulate a network.";
                return Err(Error::invalid("model.kind", cause));
            }
        };
        if let Some((question, (effort, metrics))) = restarted {
            let (system, most_present) = (&|seed| self.system(seed), self.most_present());
            let subject = restarts::Subject { system, effort, most_present, metrics };
            let stage = async |plan, sheet: &mut Sheet, meter: &Meter| {
                restarts::measure(&subject, question, request.lists, plan, sheet, meter).await
            };
            let transient = repeated(request, plan, &meter.part(1, 2), stage).await?;
            sheet.figures.extend(transient.figures);
            sheet.warnings.extend(transient.warnings);
        }
        (sheet.method, sheet.known_as) = ("simulation", "simulation");
        let settings = [("simulation.seed", plan.seed.into()), ("simulation.confidence", plan.confidence.into())];
        sheet.facts.splice(..0, settings.map(|(path, value)| (path.into(), value)));
        Ok(sheet)
    }

    /// For a kind whose transient comes from restarts of its system: their effort, and the metrics that they give.
    fn restarted(&self) -> Option<([f64; 2], [&'static Metric; 2])> {
        let of_queue = [&queue::metrics::TRANSIENT_MEAN, &queue::metrics::TRANSIENT_LAW];
        match self {
            Self::Queue(queue) => Some((queue::effort(queue), of_queue)),
            Self::Traffic(traffic) => Some((traffic::effort(traffic), of_queue)),
            Self::Operations(operations) => Some((operations::effort(operations), of_queue)),
            Self::Slotted(slotted) => Some((
                [0.0, 1.0 + slotted.arrivals.mean()],
                [&slotted::metrics::TRANSIENT_MEAN, &slotted::metrics::TRANSIENT_LAW],
            )),
            _ => None,
        }
    }

    /// How many of what a run counts take about as long as one customer of a plain queue.
    pub(crate) fn run_scale(&self) -> Result<f64> {
        Ok(match self.plain() {
            // A run of slots must be longer to meet as many packets, and the empty ones cost nothing.
            Self::Slotted(_) => self.arrival_rate().recip().clamp(1.0, 10.0),
            Self::Network(network) => (2.0 / network.visits()).clamp(0.01, 1.0),
            Self::Loss(_) | Self::Access(_) => self.rig(0)?.map_or(1.0, |rig| (12.0 / rig.cost).clamp(0.002, 1.0)),
            _ => 1.0,
        })
    }

    pub(crate) async fn diagram(&self, sight: Sight, units: &Units, meter: &Meter) -> Result<Vec<View>> {
        let Sight { window, most_work, .. } = sight;
        match self {
            Self::Queue(queue) => queue::diagram(queue, window, most_work, meter).await,
            Self::Traffic(traffic) => traffic::diagram(traffic, sight, meter).await,
            Self::Slotted(slotted) => Ok(vec![slotted::diagram(slotted, window, most_work, meter).await?]),
            Self::Chain(chain) => chain::diagram(chain, sight, meter).await,
            Self::Process(flow) => Ok(vec![process::diagram(flow, limits::DIAGRAM_NODES, units)?]),
            Self::Network(network) => network::diagram(network, sight, units, meter).await,
            Self::Loss(loss) => loss::diagram(loss, sight, units, meter).await,
            Self::Access(access) => access::diagram(access, sight, units, meter).await,
            Self::Envelope(envelope) => Ok(vec![envelope::diagram(envelope, units)]),
            Self::Operations(operations) => operations::diagram(operations, sight, units, meter).await,
        }
    }

    /// The simulator's system, at time 0.
    pub(crate) fn system(&self, seed: u64) -> Result<Box<dyn Process>> {
        Ok(match self {
            Self::Queue(queue) => queue::system(queue, seed)?,
            Self::Traffic(traffic) => Box::new(traffic::system(traffic, seed)?),
            Self::Slotted(slotted) => Box::new(slotted::system(slotted, seed)),
            Self::Network(network) => Box::new(network::system(network, seed)?),
            Self::Operations(operations) => Box::new(operations::system(operations, seed)?),
            Self::Chain(_) | Self::Process(_) | Self::Envelope(_) | Self::Loss(_) | Self::Access(_) => {
                return Err(Error::invalid("model", "Only a queue holds customers."));
            }
        })
    }

    /// The simulator's calls or packets, for a kind that has those.
    pub(crate) fn rig(&self, seed: u64) -> Result<Option<Rig>> {
        match self {
            Self::Loss(loss) => loss::rig(loss, seed).map(Some),
            Self::Access(access) => access::rig(access, seed).map(Some),
            _ => Ok(None),
        }
    }

    /// Every metric that a report on this kind can hold.
    pub(crate) fn metrics(&self) -> &[&'static Metric] {
        match self {
            Self::Queue(_) => queue::metrics::ALL,
            Self::Traffic(traffic) => &traffic.metrics,
            Self::Slotted(_) => slotted::metrics::ALL,
            Self::Chain(chain) => &chain.metrics,
            Self::Process(_) => process::metrics::ALL,
            Self::Network(network) => &network.metrics,
            Self::Envelope(envelope) => &envelope.metrics,
            Self::Loss(loss) => &loss.metrics,
            Self::Operations(operations) => &operations.metrics,
            Self::Access(access) => access::metrics::of(access),
        }
    }

    /// What the scenario would need for `metric` to mean anything, if it lacks that.
    pub(crate) fn lacks(&self, metric: &Metric, questions: &Questions) -> Option<&'static str> {
        match self {
            Self::Queue(queue) => queue::metrics::lacks(queue, metric, questions),
            Self::Traffic(traffic) => traffic::metrics::lacks(traffic, metric, questions),
            Self::Slotted(slotted) => slotted::metrics::lacks(slotted, metric, questions),
            Self::Chain(chain) => (chain::metrics::is_of_passage(metric) && !chain.has_passage())
                .then(|| chain::metrics::needed_for(metric)),
            Self::Process(flow) => process::metrics::lacks(flow, metric, questions),
            Self::Network(network) => network::metrics::lacks(network, metric),
            Self::Access(access) => (metric == &access::metrics::P_LOSS
                && access.protocol == access::Protocol::Dcf
                && access.retry_limit.is_infinite())
            .then_some("model.retry_limit"),
            Self::Operations(operations) => operations::metrics::lacks(operations, metric, questions),
            Self::Envelope(_) | Self::Loss(_) => None,
        }
    }

    /// The same for a metric that a report has turned out not to hold. `None` if a simulation may give it.
    pub(crate) fn lacked(&self, metric: &Metric, questions: &Questions) -> Option<&'static str> {
        if let Self::Chain(_) = self { Some(chain::metrics::needed_for(metric)) } else { self.lacks(metric, questions) }
    }

    pub(crate) fn is_overloaded(&self) -> bool {
        match self {
            Self::Queue(queue) => queue.overload().is_some(),
            Self::Traffic(traffic) => traffic.is_overloaded(),
            Self::Slotted(slotted) => slotted.is_overloaded(),
            Self::Network(network) => network.is_known_to_overload(),
            Self::Envelope(envelope) => envelope.is_overloaded(),
            Self::Loss(loss) => loss.is_overloaded(),
            Self::Access(access) => access.is_overloaded(),
            Self::Operations(operations) => operations.is_overloaded(),
            Self::Chain(_) | Self::Process(_) => false,
        }
    }

    /// The most customers that can be present.
    pub(crate) fn most_present(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.most_present(),
            Self::Traffic(traffic) => traffic.most_present(),
            Self::Slotted(slotted) => slotted.capacity,
            Self::Operations(operations) => operations.most_present(),
            Self::Chain(_)
            | Self::Process(_)
            | Self::Network(_)
            | Self::Envelope(_)
            | Self::Loss(_)
            | Self::Access(_) => 0.0,
        }
    }

    /// Customers offered per unit time to an empty system.
    pub(crate) fn arrival_rate(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.full_arrival_rate(),
            Self::Traffic(traffic) => traffic.sum(traffic::Class::rate),
            Self::Slotted(slotted) => slotted.arrivals.mean(),
            Self::Chain(_) => 0.0,
            Self::Process(flow) => flow.rate(),
            Self::Network(network) => network.pace(),
            Self::Envelope(envelope) => envelope.rate,
            Self::Operations(operations) => operations.rate(),
            Self::Loss(loss) => loss.sum(&loss::Flow::rate),
            Self::Access(access) => access.rate().unwrap_or(access.packet.rate()),
        }
    }

    /// The load per server, which a sweep over `load` sets, if there are servers.
    pub(crate) fn load(&self) -> Option<f64> {
        match self {
            Self::Queue(queue) => Some(queue.load()),
            Self::Traffic(traffic) => Some(traffic.load()),
            Self::Slotted(slotted) => Some(slotted.offered() / slotted.servers),
            Self::Network(network) => network.load(),
            Self::Loss(loss) => Some(loss.load()),
            Self::Access(access) => access.load(),
            Self::Operations(operations) => operations.load(),
            Self::Chain(_) | Self::Process(_) | Self::Envelope(_) => None,
        }
    }
}

/// Measures afresh, each time for longer, until the request is content.
async fn repeated(
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
    stage: impl AsyncFn(Plan, &mut Sheet, &Meter) -> Result<()>,
) -> Result<Sheet> {
    let mut stages = Stages::restarting(request.stopping, plan, meter);
    loop {
        let mut sheet = observed::blank();
        stage(stages.plan, &mut sheet, &stages.meter).await?;
        if !stages.goes_on(&sheet) {
            return Ok(sheet);
        }
    }
}
