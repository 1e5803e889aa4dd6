//! Paths from the start until the last of the times asked.

use sojourn_math::error::Result;
use sojourn_math::numeric::matrix::add_scaled;
use sojourn_model::kinds::chain::metrics::TRANSIENT_DISTRIBUTION;
use sojourn_model::kinds::{TransientQuestion, lists};
use sojourn_model::report::{Accuracy, Concern, Measure, MetricValue, Numbers, Solution};

use super::Paths;
use crate::engine::Groups;

pub(super) async fn measure(
    paths: &mut Paths<'_>,
    question: &TransientQuestion,
    with_lists: bool,
    solution: &mut Solution,
) -> Result<()> {
    let (model, order, start) = (paths.model, question.in_order(), paths.model.transient_start());
    let (rewards, listed) = (model.rewards.len(), model.listing.as_ref().map_or(0, |listing| listing.names.len()));
    // Every group holds the lists too.
    let has_lists =
        with_lists && listed > 0 && lists::fit_whole(&TRANSIENT_DISTRIBUTION, listed, 2 * order.len(), solution);
    // For each time: the rates of earning, the earnings so far, and the states.
    let each = 2 * rewards + if has_lists { listed } else { 0 };
    let (mut groups, mut earned) = (Groups::new(1 + each * order.len(), paths.plan.confidence), vec![0.0; rewards]);
    while let Some(group) = paths.begin(&start).filter(|_| !order.is_empty()) {
        let (sums, began, mut now, mut ahead) = (groups.observe(group), paths.jumps, 0.0, order.iter().peekable());
        paths.meter.spend(order.len() * paths.cost).await?;
        earned.fill(0.0);
        while ahead.peek().is_some() {
            paths.spend().await?;
            if paths.jumps - began > paths.plan.customers {
                let text = "A path took all of simulation.customers before the last time, so the transient's metrics are left out.";
                solution.warn(Concern::ShortRun, text);
                return Ok(());
            }
            let (jump, walk) = (paths.walk.jump()?, &paths.walk);
            let end = now + jump.as_ref().map_or(f64::INFINITY, |jump| jump.stay);
            while let Some(&index) = ahead.next_if(|&&index| question.times[index] < end) {
                let (sums, since) = (&mut sums[1 + each * index..][..each], question.times[index] - now);
                walk.earn_steadily(1.0, sums)?;
                add_scaled(&mut sums[rewards..], 1.0, &earned);
                match jump {
                    Some(_) => walk.earn(since, None, &mut sums[rewards..])?,
                    None => walk.earn_steadily(since, &mut sums[rewards..])?,
                }
                if has_lists {
                    sums[2 * rewards + walk.left[0] as usize] += 1.0;
                }
            }
            jump.iter().try_for_each(|jump| walk.earn(jump.stay, jump.rule, &mut earned))?;
            now = end;
        }
    }
    if order.is_empty() || !paths.suffice("the transient", solution) {
        return Ok(());
    }
    groups.close(1.0);
    let columns = |offset: usize| (0..order.len()).map(move |index| 1 + each * index + offset);
    for (offset, reward) in model.rewards.iter().enumerate() {
        let is_share = reward.at_times.measure == Measure::Share;
        let last = question.times.iter().fold(0.0, |last, time| time.max(last));
        let typical = if reward.on.is_some() { paths.pace(last * paths.count as f64) } else { 1.0 };
        solution.simulated_list(
            &reward.at_times,
            columns(offset).map(|at| if is_share { groups.share(at) } else { groups.mean_or_unseen(at, typical) }),
        );
        let earned = |(at, &time): (usize, &f64)| {
            if time > 0.0 { groups.mean_or_unseen(at, typical * time) } else { groups.mean(at) }
        };
        solution.simulated_list(&reward.accumulated, columns(rewards + offset).zip(&question.times).map(earned));
    }
    if has_lists {
        let row = |first: usize| {
            (first..first + listed).map(|at| groups.share(at)).map(|found| (found.value, found.half_width)).unzip()
        };
        let (shares, widths) = columns(2 * rewards).map(row).unzip();
        let figure = MetricValue::new(&TRANSIENT_DISTRIBUTION, Accuracy::Simulated, Numbers::Rows(shares));
        solution.add(MetricValue { half_width: Some(Numbers::Rows(widths)), ..figure });
    }
    Ok(())
}
