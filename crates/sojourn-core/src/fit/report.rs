//! A fit as a report, with what a reader should know before using it.

use serde_json::{Value, json};
use sojourn_model::expr::Unit;
use sojourn_model::report::text::{share, significant};
use sojourn_model::report::{number_value, without_nulls};

use super::points::IN_FULL;
use super::{Candidate, Fit, Sample};

impl Sample {
    /// A value for people, in the unit that suits it.
    pub fn shown(&self, value: f64) -> String {
        self.shown_to(value, 4)
    }

    pub fn shown_to(&self, value: f64, digits: usize) -> String {
        let Some(own) =
            self.unit().and_then(|unit| Unit::parse(unit).ok()).filter(|_| value.is_finite() && value > 0.0)
        else {
            return significant(value, digits);
        };
        let unit = Unit::for_time(own.to_base(value));
        unit.attach(&significant(unit.count(own.to_base(value)), digits))
    }
}

impl Fit {
    pub fn report(&self, sample: &Sample) -> Value {
        let own = &self.summary;
        let mut summary = json!({
            "count": own.count,
            "mean": own.mean,
            "cv": own.cv,
            "min": own.ends[0],
            "max": own.ends[1],
            "zeros": own.zeros,
            "lag1": own.lag1[0],
            "correlated": own.is_correlated,
            "mean_half_width": own.mean_half_width,
            "drifts": own.drifts,
            "hurst": own.hurst,
            "daily_cycle": own.hours.as_ref().map(|hours| hours.differ),
        });
        let candidate = |candidate: &Candidate| {
            let mut entry = json!({ "name": candidate.name, "law": candidate.written, "mean": number_value(candidate.distribution.mean()), "fits": self.fits(candidate) });
            if let Some(own) = candidate.goodness {
                let figures = [
                    ("log_likelihood", own.log_likelihood),
                    ("aic", candidate.aic()),
                    ("ks", own.ks),
                    ("cvm", own.cvm),
                    ("ad", own.ad),
                    ("chi2", own.chi2),
                ];
                figures.into_iter().for_each(|(name, figure)| entry[name] = figure.into());
            }
            entry
        };
        without_nulls(&mut summary);
        let of_reading = sample.about["warnings"].as_array().into_iter().flatten().cloned();
        let mut report = json!({
            "reading": sample.about["reading"],
            "time_unit": sample.unit(),
            "summary": summary,
            "candidates": self.candidates.iter().map(candidate).collect::<Value>(),
            "warnings": self.warnings(sample).into_iter().map(Value::from).chain(of_reading).collect::<Value>(),
        });
        without_nulls(&mut report);
        report
    }

    fn warnings(&self, sample: &Sample) -> Vec<String> {
        let (own, noun) = (&self.summary, if sample.are_gaps() { "inter-arrival times" } else { "values" });
        let ((commonest, its_share), zeros) = (self.points.commonest(), own.zeros as f64 / own.count as f64);
        let commonest = if commonest == self.points.zero { 0.0 } else { commonest };
        let mut warnings = Vec::new();
        if sample.are_gaps() && its_share > 0.5 && commonest > 0.0 {
            let gap = sample.shown(commonest);
            warnings.push(format!(
                "Most inter-arrival times are {gap}, so these timestamps label intervals, and are no arrivals. Fit or plan the counts."
            ));
        } else if its_share > 0.01 && commonest > 0.0 && !own.is_constant() {
            let value = sample.shown(commonest);
            warnings.push(format!(
                "The {noun} are rounded: {} of them are {value}. That makes every test look worse.",
                share(its_share)
            ));
        }
        let ks = |candidate: &Candidate| candidate.goodness.map_or(0.0, |goodness| goodness.ks);
        let nearest = self.candidates.iter().min_by(|a, b| ks(a).total_cmp(&ks(b)));
        if let Some(nearest) = nearest.filter(|nearest| !self.fits(nearest)) {
            let way_out = if sample.are_gaps() { "Replay the trace" } else { "Use the samples themselves" };
            warnings.push(format!(
                "No distribution fits. Even the nearest, {}, misplaces {} of the {noun}. {way_out}.",
                nearest.name,
                share(ks(nearest))
            ));
        }
        if let Some(best) = self.candidates.first().filter(|best| self.misstates(best)) {
            let [theirs, measured] = [best.distribution.mean(), own.mean].map(|mean| sample.shown(mean));
            warnings.push(format!(
                "The likeliest distribution, {}, has a mean of {theirs}, and the data {measured}. It would misstate the load.",
                best.name
            ));
        }
        if own.is_correlated {
            let is_by_rank = own.lag1[0].abs() <= own.probability_correlation();
            let (lag1, how) =
                (significant(own.lag1[usize::from(is_by_rank)], 2), if is_by_rank { " by rank" } else { "" });
            warnings.push(format!("Neighbouring {noun} are correlated ({lag1}{how}), so a distribution of independent {noun} will misjudge the queue."));
        }
        if own.drifts == Some(true) {
            let what = if sample.are_gaps() { "rate" } else { "mean" };
            warnings.push(format!(
                "The {what} drifts from one part of the file to another, so one distribution will misjudge the queue."
            ));
        }
        if let Some(means) = own.hours.as_ref().filter(|hours| hours.differ).map(|hours| &hours.means) {
            let busiest = sojourn_math::numeric::rising_order(means)[23];
            let ratio = significant(24.0 * means[busiest] / means.iter().sum::<f64>(), 2);
            warnings.push(format!(
                "The rate drifts over the day: from {busiest}:00 it is {ratio} times its mean. Plan by interval."
            ));
        }
        if own.zeros > 0 {
            let way_out = if zeros > 0.05 && sample.are_gaps() {
                " So many come together that a batch may describe them better."
            } else {
                ""
            };
            let stand_in = sample.shown(self.points.zero);
            warnings.push(format!(
                "{} of the {noun} are 0. Likelihoods and tests take them as {stand_in}.{way_out}",
                own.zeros
            ));
        }
        if sample.values.len() > IN_FULL && self.candidates.len() > 1 {
            warnings.push(format!("With over {IN_FULL} values, iterative fits use bins or stretches of them. The likelihoods and tests use all."));
        }
        warnings
    }
}
