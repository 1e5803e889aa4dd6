//! Long-run metrics. Each path yields its rewards over its time, or the rates of the state in which it is stuck.

use sojourn_math::error::Result;
use sojourn_math::numeric::matrix::add_scaled;
use sojourn_model::kinds::chain::metrics::STATIONARY;
use sojourn_model::limits::LISTED_STATES;
use sojourn_model::report::{Concern, Measure, MetricId, Solution};

use super::Paths;
use crate::engine::Groups;

/// About so many jumps along one path are worth an independent look at it.
const JUMPS_PER_LOOK: f64 = 100.0;

/// The time at each value of each coordinate, along one path.
struct Levels {
    /// Each listed coordinate's place in a state, its least value, and its first column.
    listed: Vec<(usize, f64, usize)>,
    times: Vec<f64>,
    touched: Vec<usize>,
}

impl Levels {
    fn add(&mut self, state: &[f64], time: f64) {
        for &(slot, min, first) in &self.listed {
            let column = first + (state[slot] - min) as usize;
            if self.times[column] == 0.0 {
                self.touched.push(column);
            }
            self.times[column] += time;
        }
    }

    fn drain(&mut self, weight: f64, sums: &mut [f64]) {
        self.touched.drain(..).for_each(|column| sums[column] += weight * std::mem::take(&mut self.times[column]));
    }
}

/// Gives whether every path ended in a state with no way out, and some had to move to get there.
pub(super) async fn measure(paths: &mut Paths<'_>, with_lists: bool, solution: &mut Solution) -> Result<bool> {
    let (model, length) = (paths.model, (paths.plan.customers / Groups::COUNT as u64).max(1));
    let (warm_up, mut columns, mut listed) = (length / 10, 1 + model.rewards.len(), Vec::new());
    for (slot, coordinate) in model.coordinates.iter().enumerate() {
        if with_lists && coordinate.count() <= LISTED_STATES as f64 {
            listed.push((slot, coordinate.min, columns));
            columns += coordinate.count() as usize;
        }
    }
    let mut levels = Levels { listed, times: vec![0.0; columns], touched: Vec::new() };
    let (mut groups, mut earned) = (Groups::new(columns, paths.plan.confidence), vec![0.0; model.rewards.len()]);
    let (mut stuck, mut elapsed, mut returning, mut fleeing) = (0, 0.0, 0, 0);
    while let Some(group) = paths.begin(&model.start) {
        let (sums, mut time) = (groups.observe(group), 0.0);
        earned.fill(0.0);
        let (origin, mut distance) = (paths.walk.state.clone(), 0.0);
        for turn in 0..warm_up + length {
            paths.spend().await?;
            if turn == warm_up && paths.plan.surge > 0 {
                paths.congest(&origin, length).await?;
                distance = paths.walk.distance_from(&origin);
            }
            let Some(jump) = paths.walk.jump()? else {
                earned.fill(0.0);
                levels.drain(0.0, sums);
                paths.walk.earn_steadily(1.0, &mut earned)?;
                levels.add(&paths.walk.state, 1.0);
                (time, stuck) = (1.0, stuck + 1);
                break;
            };
            elapsed += jump.stay;
            if turn >= warm_up {
                time += jump.stay;
                paths.walk.earn(jump.stay, jump.rule, &mut earned)?;
                levels.add(&paths.walk.left, jump.stay);
            }
        }
        returning += usize::from(paths.walk.distance_from(&origin) < distance);
        fleeing += usize::from(paths.plan.surge > 0 && paths.walk.distance_from(&origin) > 1.5 * distance + 100.0);
        add_scaled(&mut sums[1..], time.recip(), &earned);
        levels.drain(time.recip(), sums);
    }
    groups.close(if stuck > 0 { 1.0 } else { (length as f64 / JUMPS_PER_LOOK).max(1.0) });
    solution.note("simulation.customers", paths.jumps);
    solution.note("simulation.warm_up", warm_up);
    // In a regime of its own, a path ends nearer to the start than it was only about half of the time.
    if 5 * returning > 4 * paths.count {
        solution.warn(Concern::ShortRun, "The paths were still on their way back. Raise simulation.customers.");
        solution.shortfall = 4.0;
    }
    solution.stable &= 5 * fleeing <= 4 * paths.count;
    if stuck > 0 && stuck < paths.count {
        let text = "Some paths ended in a state with no way out, and others were still on their way. If those would end there too, the long-run metrics are off. Raise simulation.customers.";
        solution.warn(Concern::ShortRun, text);
    }
    for (reward, column) in model.rewards.iter().zip(1..) {
        let is_share = reward.long_run.measure == Measure::Share;
        let typical = if reward.on.is_some() { paths.pace(elapsed) } else { 1.0 };
        solution.simulated(
            &reward.long_run,
            if is_share { groups.share(column) } else { groups.mean_or_unseen(column, typical) },
        );
    }
    for formula in &model.formulas {
        let found = groups
            .estimate(&|sum| formula.program.run(&(1..=earned.len()).map(|at| sum(at) / sum(0)).collect::<Vec<_>>()));
        match found.value.is_finite() {
            true => solution.simulated(&formula.metric, found),
            false => solution.warn(Concern::Other, format!("{} is left out, since it is not finite.", formula.metric)),
        }
    }
    for &(slot, _, first) in &levels.listed {
        let coordinate = &model.coordinates[slot];
        let shares = (first..first + coordinate.count() as usize).map(|column| groups.share(column));
        solution.simulated_list(
            if model.listing.is_some() { MetricId::of(&STATIONARY) } else { coordinate.marginal.clone() },
            shares,
        );
        model.listing.iter().for_each(|listing| solution.note("states", listing.names.clone()));
    }
    Ok(stuck == paths.count && paths.jumps > paths.count as u64)
}
