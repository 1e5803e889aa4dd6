//! The number present at given times, simulated over independent runs from one start.

use std::collections::BTreeMap;

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::{square, student};
use sojourn_model::kinds::{TransientQuestion, lists};
use sojourn_model::limits;
use sojourn_model::report::{Accuracy, Estimate, Metric, MetricValue, Numbers, Solution};

use crate::engine::{Plan, Process};

const FEWEST_RUNS: f64 = 32.0;
const STEPS_PER_PAYMENT: f64 = 4096.0;

/// In how many runs each number was present.
type Counts = BTreeMap<usize, f64>;

/// What is restarted.
pub(crate) struct Subject<'a> {
    /// The simulator's system at time 0, from a seed.
    pub system: &'a dyn Fn(u64) -> Result<Box<dyn Process>>,
    /// About how many steps it takes to set that up, and how many events it has per unit time.
    pub effort: [f64; 2],
    pub most_present: f64,
    /// The mean and the distribution of the number present.
    pub metrics: [&'static Metric; 2],
}

pub(crate) async fn measure(
    subject: &Subject<'_>,
    question: &TransientQuestion,
    with_lists: bool,
    plan: Plan,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let order = question.in_order();
    let Some(&latest) = order.last() else { return Ok(()) };
    // The number of runs is fixed beforehand. Stopping on a count of customers would favour quiet runs.
    let [building, events] = subject.effort;
    let (setting_up, arrivals) =
        (16.0 + question.start + building + order.len() as f64, events * question.times[latest]);
    let [means, distributions] = subject.metrics;
    let runs = (plan.customers as f64 / (setting_up + arrivals)).ceil().max(FEWEST_RUNS);
    meter.afford(runs * (setting_up + arrivals))?;

    let mut seen = vec![Counts::new(); order.len()];
    for run in 0..runs as u64 {
        meter.spend(4 * setting_up as usize).await?;
        meter.reach(run as f64 / runs);
        let mut system = (subject.system)(plan.seed_of_run(run))?;
        system.preload(question.start.min(limits::PRESENT as f64) as usize);
        let cost = system.event_cost();
        for &index in &order {
            let mut unpaid = 0.0;
            while !system.is_crowded() && system.step_by(question.times[index]) {
                unpaid += cost;
                if unpaid >= STEPS_PER_PAYMENT {
                    meter.spend(std::mem::take(&mut unpaid) as usize).await?;
                }
            }
            meter.spend(unpaid as usize).await?;
            if system.is_crowded() {
                let cause = format!("A simulation holds fewer than {:e} customers at once.", limits::PRESENT as f64);
                return Err(Error::too_large("ask.transient", cause));
            }
            *seen[index].entry(system.present()).or_default() += 1.0;
        }
    }

    let t = student::critical_value(plan.confidence, runs.min(1000.0) as usize - 1);
    solution.simulated_list(means, seen.iter().map(|counts| mean(counts, runs, t)));
    if with_lists {
        let most = subject.most_present;
        let (mut shares, mut widths) = (Vec::new(), Vec::new());
        for counts in &seen {
            let wanted = 1.0 + if most.is_finite() { most } else { counts.keys().last().map_or(0.0, |&n| n as f64) };
            let length = lists::length(distributions, wanted, seen.len(), solution);
            let row: Vec<f64> = (0..length).map(|n| counts.get(&n).unwrap_or(&0.0) / runs).collect();
            widths.push(row.iter().map(|&share| margin(share, runs, t)).collect());
            shares.push(row);
        }
        let figure = MetricValue::new(distributions, Accuracy::Simulated, Numbers::Rows(shares));
        solution.add(MetricValue { half_width: Some(Numbers::Rows(widths)), ..figure });
    }
    Ok(())
}

fn mean(counts: &Counts, runs: f64, t: f64) -> Estimate {
    let value = counts.iter().map(|(&n, count)| n as f64 * count).sum::<f64>() / runs;
    let squares: f64 = counts.iter().map(|(&n, count)| square(n as f64 - value) * count).sum();
    Estimate { value, half_width: (t * (squares / (runs - 1.0) / runs).sqrt()).max(margin(0.0, runs, t)) }
}

/// The half-width of Wilson's interval, which is above 0 for a state never seen too.
fn margin(share: f64, runs: f64, t: f64) -> f64 {
    let pull = square(t) / runs;
    let shift = (pull * (0.5 - share)).abs();
    let spread = (pull * share * (1.0 - share) + square(pull) / 4.0).sqrt();
    (if share == 0.0 || share == 1.0 { spread + shift } else { spread }) / (1.0 + pull)
}
