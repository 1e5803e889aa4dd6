//! The metrics of a chain. `NAME` stands for each reward, and `VARIABLE` for each variable.

use super::Chain;
use crate::report::Extent::{ByState, ByStatePer, Per, Single};
use crate::report::{MetricId, metrics};

metrics! {
    REWARD: "metrics.NAME", Single, Plain, "{Name}", "The reward per unit time in the long run, or the value of its formula.";
    P_REACH: "metrics.p_reach", Single, Share, "Probability of arriving",
        "The probability of ever entering the set of `ask.passage`, or else a closed class.";
    MEAN_PASSAGE: "metrics.mean_passage", Single, Time, "Mean first-passage time",
        "The mean time until then. It is infinite if the set can be missed.";
    SD_PASSAGE: "metrics.sd_passage", Single, Time, "Std. dev. of first passage", "The standard deviation of that time.";
    STATIONARY: "stationary", ByState, Share, "Share of time",
        "The long-run share of time in each state of `states`, from `start`.";
    MARGINAL: "marginals.VARIABLE", ByState, Share, "Share of time", "That share for the variable at its `min` + n.";
    MEAN_FROM: "passage.mean_from", ByState, Time, "Mean first-passage time", "The mean first-passage time from each state.";
    TIME_IN: "passage.time_in", ByState, Time, "Mean time on the way",
        "The mean time in each state until the set is reached, if that is certain.";
    PASSAGE_REWARD: "passage.rewards.NAME", Single, Plain, "{Name} until arrival",
        "The mean reward until the set is reached, its last jump included, if that is certain.";
    PASSAGE_EXCEEDS: "passage.exceeds", Per("ask.times"), Share, "Not there after {asked}",
        "The probability that the first-passage time exceeds each time asked. It is infinite on a path that misses the set.";
    PASSAGE_QUANTILES: "passage.quantiles", Per("ask.quantiles"), Time, "{Percentile} of first passage",
        "For each share asked, the least time within which so many paths arrive.";
    TRANSIENT_DISTRIBUTION: "transient.law", ByStatePer("ask.transient.times"), Share, "Probability", "The probability of each state at each time.";
    TRANSIENT_REWARD: "transient.rewards.NAME", Per("ask.transient.times"), Plain, "{Name} at {asked}",
        "The reward per unit time at each time.";
    ACCUMULATED: "transient.accumulated.NAME", Per("ask.transient.times"), Plain, "{Name}, summed to {asked}",
        "The mean reward from time 0 to each time; in discrete time, over the steps before it.";
}

pub fn is_of_passage(metric: &MetricId) -> bool {
    metric.is_any(&[&P_REACH, &MEAN_PASSAGE, &SD_PASSAGE]) || metric.declared.path.starts_with("passage.")
}

/// Every metric that a report on this chain can hold.
pub fn of(chain: &Chain) -> Vec<MetricId> {
    let mut all: Vec<&MetricId> = chain.rewards.iter().map(|reward| &reward.long_run).collect();
    all.extend(chain.formulas.iter().map(|formula| &formula.metric));
    all.extend(IDS.iter().filter(|metric| !metric.declared.is_pattern()));
    all.extend(chain.coordinates.iter().filter(|_| chain.listing.is_none()).map(|coordinate| &coordinate.marginal));
    all.extend(chain.rewards.iter().flat_map(|reward| [&reward.until_passage, &reward.at_times, &reward.accumulated]));
    all.into_iter().cloned().collect()
}

/// What the scenario would need for a metric that is missing from its report.
pub fn needed_for(metric: &MetricId) -> &'static str {
    if metric.is_any(&[&TIME_IN, &PASSAGE_REWARD]) {
        "a first passage that cannot miss its set"
    } else if is_of_passage(metric) {
        "ask.passage, or a state that is left for good"
    } else if metric.is_by_state() {
        "at most 10,000 states or values"
    } else {
        "a finite value"
    }
}
