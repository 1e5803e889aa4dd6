//! A chain's metrics from independent paths.

mod long_run;
mod passage;
mod transient;
mod walk;

use std::rc::Rc;

use sojourn_math::error::{Result, quoted};
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::chain::Chain;
use sojourn_model::report::{Concern, Solution};
pub use walk::Walk;

use crate::engine::{Groups, Plan};

/// A rule that fired less often than this, or fewer paths, leave an interval that cannot be trusted.
const FEWEST: u64 = 30;

/// Paths that share one budget of jumps.
struct Paths<'a> {
    model: &'a Chain,
    walk: Walk,
    plan: Plan,
    meter: Meter,
    cost: usize,
    jumps: u64,
    count: usize,
}

impl<'a> Paths<'a> {
    fn new(model: &'a Rc<Chain>, plan: Plan, part: usize, meter: Meter) -> Self {
        let walk = Walk::new(model, plan.seed_of_run(part as u64));
        Self { model, walk, plan, meter, cost: 1 + model.cost() / 4, jumps: 0, count: 0 }
    }

    /// Begins another path unless the budget is spent. Gives its group.
    fn begin(&mut self, start: &[(Vec<f64>, f64)]) -> Option<usize> {
        (self.jumps < self.plan.customers).then(|| {
            self.walk.restart(start);
            self.count += 1;
            (self.count - 1) % Groups::COUNT
        })
    }

    /// Counts a jump. Work is paid for a stretch of them at a time.
    async fn spend(&mut self) -> Result<()> {
        if self.jumps.is_multiple_of(64) {
            self.meter.spend(64 * self.cost).await?;
            self.meter.reach(self.jumps as f64 / self.plan.customers as f64);
        }
        self.jumps += 1;
        Ok(())
    }

    /// Pushes a path that has settled as far from its start as the surge takes it. It then has so many jumps to come back.
    async fn congest(&mut self, origin: &[f64], jumps: u64) -> Result<()> {
        let settled = self.walk.distance_from(origin);
        let mut pushes = 0;
        while pushes < self.plan.surge && self.walk.push_from(origin)? {
            pushes += 1;
        }
        let mut taken = 0;
        while taken < jumps && self.walk.distance_from(origin) > settled && self.walk.jump()?.is_some() {
            taken += 1;
        }
        self.meter.spend((pushes + taken) as usize * self.cost).await
    }

    /// Jumps per unit time: the size of a reward for jumps that no path has earned.
    fn pace(&self, elapsed: f64) -> f64 {
        if elapsed > 0.0 { self.jumps as f64 / elapsed } else { 0.0 }
    }

    /// Whether there were paths enough for an interval. It warns if they are few.
    fn suffice(&self, what: &str, solution: &mut Solution) -> bool {
        if self.count < FEWEST as usize {
            let outcome = if self.count < 2 { "are left out" } else { "rest on too few paths to trust" };
            solution.warn(Concern::ShortRun, format!("The metrics of {what} {outcome}. Raise simulation.customers."));
        }
        self.count >= 2
    }
}

pub async fn measure(
    model: &Rc<Chain>,
    request: &Request<'_>,
    plan: Plan,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let parts = 2 + usize::from(request.questions.transient.is_some());
    let paths = |part| Paths::new(model, plan, part, meter.part(part, parts));
    let mut steady = paths(0);
    meter.afford(plan.customers as f64 * steady.cost as f64)?;
    let always_ends = long_run::measure(&mut steady, request.lists, solution).await?;
    if plan.surge > 0 {
        return Ok(());
    }
    warn_of_rare_rules(model, &steady.walk.fired, solution);
    if model.target.is_some() || always_ends {
        passage::measure(&mut paths(1), request, solution).await?;
    }
    if let Some(question) = &request.questions.transient {
        transient::measure(&mut paths(2), question, request.lists, solution).await?;
    }
    Ok(())
}

fn warn_of_rare_rules(model: &Chain, fired: &[u64], solution: &mut Solution) {
    let is_rare = |&rule: &usize| fired[rule] < FEWEST && model.rules[rule].rate.constant() != Some(0.0);
    let rare: Vec<usize> = (0..fired.len()).filter(is_rare).collect();
    let Some(&first) = rare.first() else { return };
    let named = match &model.listing {
        None => format!("model.rules.{first}"),
        Some(listing) => {
            let from = listing.leaving.iter().position(|leaving| leaving.contains(&first)).unwrap_or(0);
            let to = model.name_of(&[model.rules[first].set[0].1.run(&[])]);
            format!("The transition from {} to {}", quoted(&listing.names[from]), quoted(&to))
        }
    };
    let others = if rare.len() > 1 { format!(" and {} more", rare.len() - 1) } else { String::new() };
    let text = format!(
        "{named}{others} fired under {FEWEST} times, so the run may have missed what follows. Raise simulation.customers."
    );
    solution.warn(Concern::ShortRun, text);
}
