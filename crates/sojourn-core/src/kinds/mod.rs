//! The kinds of system. Each has a model, its solvers, its simulator and its diagram.

mod lists;
mod questions;
pub(crate) mod queue;
mod restarts;
pub(crate) mod slotted;

pub(crate) use questions::{Questions, Request, TransientQuestion};

use crate::engine::{Plan, Process};
use crate::error::Result;
use crate::job::Meter;
use crate::report::diagram::View;
use crate::report::{Accuracy, Metric, Sheet, Working};

#[derive(Clone, Debug)]
pub(crate) enum Model {
    Queue(Box<queue::Queue>),
    Slotted(slotted::Slotted),
}

impl Model {
    pub(crate) async fn solve(&self, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
        match self {
            Self::Queue(queue) => queue::solve(queue, request, meter).await,
            Self::Slotted(slotted) => slotted::solve(slotted, request, meter).await,
        }
    }

    pub(crate) async fn simulate(&self, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Sheet> {
        let mut sheet = Sheet::new("simulation", Accuracy::Simulated, Working::new(false));
        sheet.note("simulation.seed", plan.seed);
        sheet.note("simulation.confidence", plan.confidence);
        let runs = 1 + usize::from(request.questions.transient.is_some());
        match self {
            Self::Queue(queue) => queue::measure(queue, request, plan, &mut sheet, &meter.part(0, runs)).await?,
            Self::Slotted(slotted) => {
                slotted::measure(slotted, request, plan, &mut sheet, &meter.part(0, runs)).await?
            }
        }
        if let Some(question) = &request.questions.transient {
            restarts::measure(self, question, request.lists, plan, &mut sheet, &meter.part(1, runs)).await?;
        }
        Ok(sheet)
    }

    /// Each view takes at most `window` columns. States are shaded only if that takes no more than `most_work` steps.
    pub(crate) async fn diagram(&self, window: usize, most_work: f64, meter: &Meter) -> Result<Vec<View>> {
        match self {
            Self::Queue(queue) => queue::diagram(queue, window, most_work, meter).await,
            Self::Slotted(slotted) => Ok(vec![slotted::diagram(slotted, window, most_work, meter).await?]),
        }
    }

    /// The simulator's system, at time 0.
    pub(crate) fn system(&self, seed: u64) -> Result<Box<dyn Process>> {
        Ok(match self {
            Self::Queue(queue) => Box::new(queue::system(queue, seed)?),
            Self::Slotted(slotted) => Box::new(slotted::system(slotted, seed)),
        })
    }

    /// About how many steps it takes to set that system up, and how many events it has per unit time.
    fn effort(&self) -> [f64; 2] {
        match self {
            Self::Queue(queue) => queue::effort(queue),
            Self::Slotted(slotted) => [0.0, 1.0 + slotted.arrivals.mean()],
        }
    }

    /// The mean and the law of the number present on the way from a start.
    fn transient_metrics(&self) -> [&'static Metric; 2] {
        match self {
            Self::Queue(_) => [&queue::metrics::TRANSIENT_MEAN, &queue::metrics::TRANSIENT_LAW],
            Self::Slotted(_) => [&slotted::metrics::TRANSIENT_MEAN, &slotted::metrics::TRANSIENT_LAW],
        }
    }

    /// Every metric that a report on this kind can hold.
    pub(crate) fn metrics(&self) -> &'static [&'static Metric] {
        match self {
            Self::Queue(_) => queue::metrics::ALL,
            Self::Slotted(_) => slotted::metrics::ALL,
        }
    }

    /// What the scenario would need for `metric` to mean anything, if it lacks that.
    pub(crate) fn lacks(&self, metric: &Metric, questions: &Questions) -> Option<&'static str> {
        match self {
            Self::Queue(queue) => queue::metrics::lacks(queue, metric, questions),
            Self::Slotted(slotted) => slotted::metrics::lacks(slotted, metric, questions),
        }
    }

    pub(crate) fn is_overloaded(&self) -> bool {
        match self {
            Self::Queue(queue) => queue.overload().is_some(),
            Self::Slotted(slotted) => slotted.is_overloaded(),
        }
    }

    /// The most customers that can be present.
    pub(crate) fn most_present(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.most_present(),
            Self::Slotted(slotted) => slotted.capacity,
        }
    }

    /// Customers offered per unit time to an empty system.
    pub(crate) fn arrival_rate(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.full_arrival_rate(),
            Self::Slotted(slotted) => slotted.arrivals.mean(),
        }
    }

    /// The load per server, which a sweep over `load` sets.
    pub(crate) fn load(&self) -> f64 {
        match self {
            Self::Queue(queue) => queue.load(),
            Self::Slotted(slotted) => slotted.offered() / slotted.servers,
        }
    }
}
