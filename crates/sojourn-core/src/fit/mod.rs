//! From measured values to distributions: a summary, candidates ranked by likelihood, and tests of each.

mod classic;
mod goodness;
mod histogram;
mod mixtures;
mod moments;
mod points;
pub mod replay;
mod report;
mod shifted;
mod streams;
mod summary;

pub use goodness::Goodness;
use histogram::Histogram;
pub use points::Points;
use serde_json::{Value, json};
use sojourn_math::distribution::Distribution;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::limits;
use sojourn_model::scenario::lone_distribution;
pub use summary::{Summary, autocorrelation};

const FEWEST: usize = 10;

/// Values in the order in which they were measured.
pub struct Sample {
    pub values: Vec<f64>,
    /// With timestamps, each arrival's service if it is known.
    pub service: Vec<f64>,
    /// From the reader: `name`, `unit`, `timestamps`, `clock`, `histogram`, `warnings` and `reading`.
    pub about: Value,
    /// The buckets that the values only stand for.
    histogram: Option<Histogram>,
}

impl Sample {
    pub fn new(values: Vec<f64>, service: Vec<f64>, about: Value) -> Result<Self> {
        let (values, histogram) = about.get("histogram").map_or(Ok((values, None)), histogram::unpacked)?;
        Ok(Self { values, service, about, histogram })
    }

    /// Whether the values come from a table of counts, so that their order means nothing.
    pub fn is_counted(&self) -> bool {
        self.about["histogram"].is_object()
    }

    pub fn are_gaps(&self) -> bool {
        self.about["timestamps"] == true
    }

    pub fn unit(&self) -> Option<&str> {
        self.about["unit"].as_str()
    }
}

/// The logarithm of a density, of a value over the sample's mean and of the logarithm of that.
type LogDensity = Box<dyn Fn(f64, f64) -> f64>;

/// A distribution that a method proposes, with bare numbers in the data's unit.
struct Proposal {
    name: &'static str,
    distribution: Value,
    parameters: usize,
    log_density: LogDensity,
    stream: Option<FittedProcess>,
}

/// What a stream has beyond the distribution of one gap.
#[derive(Clone)]
pub struct FittedProcess {
    gap: Value,
    /// Of all the gaps together, over their mean.
    log_likelihood: f64,
    /// The correlation at lag k is in proportion to this to the power k.
    pub decay: f64,
}

impl Proposal {
    fn new(name: &'static str, parameters: usize, distribution: Value, log_density: LogDensity) -> Self {
        Self { name, distribution, parameters, log_density, stream: None }
    }
}

/// One fitted distribution, and how well it fits.
pub struct Candidate {
    pub name: &'static str,
    pub written: Value,
    /// For a stream, that of one gap.
    pub distribution: Distribution,
    pub stream: Option<FittedProcess>,
    pub parameters: usize,
    /// Constant data have no density, and so nothing to test.
    pub goodness: Option<Goodness>,
}

impl Candidate {
    pub fn aic(&self) -> f64 {
        2.0 * self.parameters as f64 - 2.0 * self.goodness.map_or(0.0, |goodness| goodness.log_likelihood)
    }
}

/// A sample's summary and its ranked candidates.
pub struct Fit {
    pub summary: Summary,
    pub points: Points,
    /// The best first. It is empty if only the summary was asked for.
    pub candidates: Vec<Candidate>,
    histogram: Option<Histogram>,
}

impl Fit {
    pub async fn summarized(values: &[f64], day: Option<[f64; 2]>, meter: &Meter) -> Result<Self> {
        if values.len() < FEWEST {
            return Err(Error::invalid(
                "",
                format!("There are {} values, and a fit takes {FEWEST} or more.", values.len()),
            ));
        }
        if values.len() > limits::FITTED {
            return Err(Error::too_large("", format!("A fit takes at most {:e} values.", limits::FITTED as f64)));
        }
        if !values.iter().all(|value| (0.0..=limits::MAGNITUDE).contains(value))
            || values.iter().all(|value| *value == 0.0)
        {
            return Err(Error::invalid("", "The values must lie between 0 and 1e30, and not all be 0."));
        }
        meter.spend(40 * values.len()).await?;
        let (points, ranks) = Points::of(values);
        meter.spend(20 * values.len()).await?;
        Ok(Self { summary: Summary::of(values, &ranks, day), points, candidates: Vec::new(), histogram: None })
    }

    /// `are_gaps` lets a stream rank among the distributions.
    pub async fn rank(&mut self, values: &[f64], are_gaps: bool, meter: &Meter) -> Result<()> {
        let (points, summary) = (&self.points, &self.summary);
        if summary.is_constant() {
            let written = json!({ "dist": "deterministic", "mean": summary.median_of_constant() });
            let distribution = lone_distribution(&written)?;
            self.candidates.push(Candidate {
                name: "deterministic",
                written,
                distribution,
                stream: None,
                parameters: 1,
                goodness: None,
            });
            return Ok(());
        }
        let mut proposals = classic::proposals(points, &meter.span(0..1, 10)).await?;
        proposals.extend(shifted::proposals(points, meter).await?);
        if let Some(histogram) = &self.histogram {
            for proposal in &mut proposals {
                meter.spend(2_000_000).await?;
                proposal.distribution = histogram.refined(proposal.distribution.take());
            }
        }
        meter.spend(8 * values.len()).await?;
        let three = moments::three_moments(values, points.mean);
        proposals.extend(moments::proposals(summary, points, three));
        proposals.extend(mixtures::proposals(points, &meter.span(1..4, 10)).await?);
        if summary.is_correlated {
            proposals.extend(streams::proposals(values, points, summary, three, &meter.span(4..7, 10)).await?);
        }
        let (count, meter) = (proposals.len(), meter.span(7..10, 10));
        for (place, Proposal { name, distribution: written, parameters, log_density, stream }) in
            proposals.into_iter().enumerate()
        {
            meter.reach(place as f64 / count as f64);
            // What a scenario would refuse is no candidate.
            let Ok(distribution) = lone_distribution(stream.as_ref().map_or(&written, |stream| &stream.gap)) else {
                continue;
            };
            let goodness = match &self.histogram {
                Some(histogram) => histogram.goodness(&distribution),
                None => {
                    let own = Goodness::of(&distribution, &log_density, points, &meter).await?;
                    let of_ratios = stream.as_ref().map_or(own.log_likelihood, |stream| stream.log_likelihood);
                    Goodness { log_likelihood: of_ratios - points.count * libm::log(points.mean), ..own }
                }
            };
            if goodness.is_sound() {
                self.candidates.push(Candidate {
                    name,
                    written,
                    distribution,
                    stream,
                    parameters,
                    goodness: Some(goodness),
                });
            }
        }
        let is_last = |candidate: &Candidate| candidate.stream.is_some() && !are_gaps;
        sojourn_math::numeric::sort_by(&mut self.candidates, &|a, b| {
            is_last(a).cmp(&is_last(b)).then(a.aic().total_cmp(&b.aic()))
        });
        Ok(())
    }

    /// Whether a distribution lies as near the data as probability, rounding or a planner's needs allow.
    pub fn fits(&self, candidate: &Candidate) -> bool {
        let allowed = (1.36 / self.points.count.sqrt()).max(0.01) + (self.points.commonest().1 / 2.0).min(0.05);
        candidate.goodness.is_none_or(|goodness| goodness.ks <= allowed)
    }

    /// Whether a distribution's mean is so far from the sample's that it would misstate the load.
    pub fn misstates(&self, candidate: &Candidate) -> bool {
        let unknown = if self.histogram.is_some() { self.summary.mean_half_width } else { 0.0 };
        (candidate.distribution.mean() - self.summary.mean).abs() > unknown.max(0.1 * self.summary.mean)
    }
}

impl Sample {
    /// The time of day of the first arrival and the length of a day, in the data's unit.
    fn day(&self) -> Option<[f64; 2]> {
        let unit = sojourn_model::expr::Unit::parse(self.unit()?).ok()?;
        Some([self.about["clock"].as_f64()?, 86_400.0].map(|seconds| unit.count(seconds)))
    }

    pub async fn fit(&self, is_ranked: bool, meter: &Meter) -> Result<Fit> {
        let mut fit = Fit::summarized(&self.values, self.day(), meter).await?;
        if self.is_counted() {
            fit.summary.forget_order();
        }
        fit.histogram = self.histogram.clone().inspect(|histogram| histogram.correct(&mut fit.summary));
        if is_ranked {
            fit.rank(&self.values, self.are_gaps(), meter).await?;
        }
        Ok(fit)
    }
}
