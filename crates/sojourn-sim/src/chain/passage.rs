//! Paths from the start until they enter a set, or are stuck outside it.

use sojourn_math::error::Result;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::chain::metrics::{
    MEAN_PASSAGE, P_REACH, PASSAGE_EXCEEDS, PASSAGE_QUANTILES, SD_PASSAGE, TIME_IN,
};
use sojourn_model::limits::LISTED_STATES;
use sojourn_model::report::{Concern, Estimate, Solution};

use super::Paths;
use crate::engine::{Groups, deviation};

const ARRIVED: usize = 1;
const TIME: usize = 2;
const SQUARES: usize = 3;
const REWARDS: usize = 4;

pub(super) async fn measure(paths: &mut Paths<'_>, request: &Request<'_>, solution: &mut Solution) -> Result<()> {
    let (model, questions) = (paths.model, request.questions);
    let listed = model.listing.as_ref().map_or(0, |listing| listing.names.len());
    let listed = if request.lists && listed <= LISTED_STATES { listed } else { 0 };
    let tails = REWARDS + model.rewards.len();
    let states = tails + questions.times.len();
    let mut groups = Groups::new(states + listed, paths.plan.confidence);
    while let Some(group) = paths.begin(&model.start) {
        let (sums, began, mut time) = (groups.observe(group), paths.jumps, 0.0);
        paths.meter.spend(questions.times.len()).await?;
        let has_arrived = loop {
            paths.spend().await?;
            if paths.jumps - began > paths.plan.customers {
                let text = "A path took all of simulation.customers without arriving, so the first passage's metrics are left out.";
                solution.warn(Concern::ShortRun, text);
                return Ok(());
            }
            if let Some(target) = &model.target
                && model.value(target, &paths.walk.state)? != 0.0
            {
                break true;
            }
            let Some(jump) = paths.walk.jump()? else { break model.target.is_none() };
            time += jump.stay;
            paths.walk.earn(jump.stay, jump.rule, &mut sums[REWARDS..])?;
            if listed > 0 {
                sums[states + paths.walk.left[0] as usize] += jump.stay;
            }
        };
        (sums[ARRIVED], sums[TIME]) = (sums[ARRIVED] + f64::from(has_arrived), sums[TIME] + time);
        sums[SQUARES] += time * time;
        let time = if has_arrived { time } else { f64::INFINITY };
        sums[tails..].iter_mut().zip(&questions.times).for_each(|(sum, &asked)| *sum += f64::from(time > asked));
        groups.bin(group, time);
    }
    if !paths.suffice("the first passage", solution) {
        return Ok(());
    }
    groups.close(1.0);
    solution.simulated(&P_REACH, groups.share(ARRIVED));
    if groups.total(ARRIVED) < groups.total(0) {
        [&MEAN_PASSAGE, &SD_PASSAGE]
            .into_iter()
            .for_each(|metric| solution.simulated(metric, Estimate::certain(f64::INFINITY)));
    } else {
        solution.simulated(&MEAN_PASSAGE, groups.mean(TIME));
        solution.simulated(&SD_PASSAGE, groups.estimate(&|sum| deviation([sum(TIME), sum(SQUARES), sum(0)])));
        model
            .rewards
            .iter()
            .zip(REWARDS..)
            .for_each(|(reward, at)| solution.simulated(&reward.until_passage, groups.mean(at)));
        solution.simulated_list(&TIME_IN, (states..states + listed).map(|column| groups.mean(column)));
    }
    solution.simulated_list(&PASSAGE_EXCEEDS, (tails..states).map(|column| groups.share(column)));
    let whole = |found: Estimate| if model.is_discrete { found.whole() } else { found };
    solution.simulated_list(
        &PASSAGE_QUANTILES,
        groups.quantiles(&questions.quantiles, model.is_discrete).into_iter().map(whole),
    );
    Ok(())
}
