//! A run in stages: after each, a look at the metrics decides whether it goes on, and how far.

use sojourn_math::job::Meter;
use sojourn_model::kinds::{RunCost, Stopping};
use sojourn_model::report::Solution;

use crate::engine::Plan;

/// Lengthens a run until its stopping rule is met or its budget is spent.
pub(crate) struct Stages<'a> {
    stopping: Option<&'a Stopping<'a>>,
    /// Whether each stage starts from nothing, and does not add to the last.
    restarts: bool,
    /// That of the whole run when the present stage has ended.
    pub plan: Plan,
    /// The present stage's part of the progress bar.
    pub meter: Meter,
    whole: &'a Meter,
    progress: f64,
    /// The customers that earlier stages left to this one, and the meter's reading when the run and the stage began.
    kept: u64,
    began: f64,
    stage_began: f64,
}

impl<'a> Stages<'a> {
    pub(crate) fn extending(stopping: Option<&'a Stopping<'a>>, plan: Plan, whole: &'a Meter) -> Self {
        let (progress, began) = (if stopping.is_some() { 0.05 } else { 1.0 }, whole.spent());
        let meter = whole.between(0.0, progress);
        Self { stopping, restarts: false, plan, meter, whole, progress, kept: 0, began, stage_began: began }
    }

    pub(crate) fn restarting(stopping: Option<&'a Stopping<'a>>, plan: Plan, whole: &'a Meter) -> Self {
        Self { restarts: true, ..Self::extending(stopping, plan, whole) }
    }

    /// Whether another stage follows the one that gave these metrics.
    pub(crate) fn goes_on(&mut self, solution: &Solution) -> bool {
        let Some(stopping) = self.stopping.filter(|_| solution.stable) else { return false };
        let (length, work) = (self.plan.customers as f64, self.whole.spent() - self.began);
        let cost = (self.whole.spent() - self.stage_began) * length / (length - self.kept as f64);
        let affordable = (stopping.most_work - work) / cost + f64::from(!self.restarts);
        let room = affordable.min(stopping.most_customers as f64 / length);
        let wanted = (stopping.growth)(solution, RunCost { work, room });
        // What is wanted is itself an estimate. To fall just short of it costs a restarted run all that it has done.
        let (margin, least, most) = if self.restarts { (1.4, 1.5, 16.0) } else { (1.05, 1.1, 4.0) };
        if wanted <= 1.0 || room < least {
            return false;
        }
        let aim = (margin * wanted).clamp(least, room);
        let growth = aim.min(most);
        let reached = self.progress + (1.0 - self.progress) * 0.9 * growth / aim;
        (self.meter, self.progress) = (self.whole.between(self.progress, reached), reached);
        (self.kept, self.stage_began) = (if self.restarts { 0 } else { self.plan.customers }, self.whole.spent());
        self.plan.customers = ((length * growth).ceil() as u64).min(stopping.most_customers);
        true
    }
}
