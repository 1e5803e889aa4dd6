//! The metrics of a distribution or stream. X is a draw of the distribution, or a gap of the stream.

use super::ArrivalProcess;
use crate::kinds::Questions;
use crate::report::Extent::{ByState, Per, Single};
use crate::report::{Metric, MetricId, metrics};

metrics! {
    MEAN: "metrics.mean", Single, Time, "Mean", "The mean of X. Where customers come in batches, X is the time between batches.";
    SD: "metrics.sd", Single, Time, "Standard deviation", "The standard deviation of X.";
    CV: "metrics.cv", Single, Plain, "Variability (cv)", "The standard deviation over the mean.";
    SKEWNESS: "metrics.skewness", Single, Plain, "Skewness", "The third central moment over the cube of the deviation.";
    KURTOSIS: "metrics.kurtosis", Single, Plain, "Excess kurtosis", "The fourth central moment over the squared variance, less 3.";
    RATE: "metrics.rate", Single, Rate, "Rate", "Customers per unit time.";
    MEAN_RESIDUAL: "metrics.mean_residual", Single, Time, "Mean wait for the next",
        "The mean time from a random instant to the next arrival: E[X²]/2E[X].";
    LAG1: "metrics.lag1", Single, Plain, "Correlation of neighbours", "The correlation between one inter-arrival time and the next.";
    PEAKEDNESS: "metrics.peakedness", Single, Plain, "Peakedness",
        "The variance over the mean of the busy servers in an infinite group, with exponential holding times of mean `ask.holding`.";
    MOMENTS: "moments", ByState, Plain, "Moment", "E[X], E[X²] and so on, to the fifth.";
    CDF: "law.cdf", Per("ask.times"), Share, "At most {asked}", "P(X ≤ t) at each time asked.";
    EXCEEDS: "law.exceeds", Per("ask.times"), Share, "Over {asked}", "The share of draws above each time asked.";
    PDF: "law.pdf", Per("ask.times"), Rate, "Density at {asked}", "The density just after t, if no value has a probability of its own.";
    PMF: "law.pmf", Per("ask.times"), Share, "Exactly {asked}", "P(X = t), if some value has a probability of its own.";
    HAZARD: "law.hazard", Per("ask.times"), Rate, "Hazard at {asked}", "The density over P(X > t). It is infinite past the greatest value.";
    MEAN_REMAINING: "law.mean_remaining", Per("ask.times"), Time, "Mean left after {asked}", "The mean of X − t where X > t, or 0.";
    QUANTILES: "law.quantiles", Per("ask.quantiles"), Time, "{Percentile}", "The least value that each share asked does not exceed.";
    RESIDUAL_EXCEEDS: "residual.exceeds", Per("ask.times"), Share, "Wait for the next over {asked}",
        "The probability that the next arrival is more than t after a random instant.";
    DISPERSION: "stream.dispersion", Single, Plain, "Burstiness",
        "The variance over the mean of the customers in a long window. It is 1 for a Poisson process.";
    AUTOCORRELATION: "stream.autocorrelation", Per("ask.lags"), Plain, "Correlation at lag {asked}", "The correlation between inter-arrival times so many apart.";
    IDI: "stream.idi", Per("ask.lags"), Plain, "Dispersion of {asked} inter-arrival times", "The variance of the sum of k inter-arrival times, over k·E[X]².";
    IDC: "stream.idc", Per("ask.windows"), Plain, "Dispersion in {asked}",
        "The variance over the mean of the customers in a window of each length, placed at random.";
}

/// What the scenario would need for `metric` to mean anything, if it lacks that.
pub fn lacks(flow: &ArrivalProcess, metric: &MetricId, questions: &Questions) -> Option<&'static str> {
    let (is_among, distribution) = (|metrics: &[&Metric]| metric.is_any(metrics), flow.distribution());
    match metric {
        _ if flow.count.is_some() && is_among(&[&RATE, &MEAN_RESIDUAL, &LAG1, &PEAKEDNESS, &DISPERSION]) => {
            Some("a distribution of time or an arrival process")
        }
        _ if metric.is(&PEAKEDNESS) && questions.holding.is_none() => Some("ask.holding"),
        _ if is_among(&[&PDF, &HAZARD]) && flow.has_atoms() => Some("a distribution with a density"),
        _ if metric.is(&PMF) && !flow.has_atoms() => {
            Some("a distribution with values that have a probability of their own")
        }
        _ if is_among(&[&SKEWNESS, &KURTOSIS, &LAG1, &AUTOCORRELATION])
            && distribution.is_some_and(|distribution| {
                distribution.variance() == 0.0 || distribution.variance().is_infinite()
            }) =>
        {
            Some("a variance that is finite and above 0")
        }
        _ if is_among(&[&CV, &MEAN_RESIDUAL, &RESIDUAL_EXCEEDS, &DISPERSION, &IDI, &IDC, &PEAKEDNESS])
            && distribution.is_some_and(|distribution| distribution.mean().is_infinite()) =>
        {
            Some("a finite mean")
        }
        _ => None,
    }
}
