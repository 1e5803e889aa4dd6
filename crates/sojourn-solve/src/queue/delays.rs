//! Answers the questions about wait and sojourn from any method's distribution of them.

use std::ops::Add;
use std::pin::Pin;

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::roots::Crossing;
use sojourn_math::numeric::tail::Inverted;
use sojourn_model::kinds::Questions;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::report::text::{rounded, significant};
use sojourn_model::report::{Accuracy, Concern, Metric, Solution};

use crate::queue::steps::explain_delays;

/// Where a customer is, some time after its arrival.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Waiting,
    /// Waiting or in service.
    Present,
    /// In service or served.
    Started,
}

impl Stage {
    pub(super) fn pick<T: Add<Output = T>>(self, waiting: T, in_service: T, started: T) -> T {
        match self {
            Self::Waiting => waiting,
            Self::Present => waiting + in_service,
            Self::Started => started,
        }
    }
}

/// A probability that is being computed.
pub(super) type Probability<'a> = Pin<Box<dyn Future<Output = Result<Inverted>> + 'a>>;

/// A probability with no error beyond rounding.
pub(super) fn sure(value: f64) -> Inverted {
    Inverted { value, error: 0.0 }
}

/// The distributions of wait and sojourn, as a method knows them.
pub(super) trait Delays {
    /// The probability that an admitted customer is at this stage `t` after its arrival.
    fn probability<'a>(&'a mut self, stage: Stage, t: f64, meter: &'a Meter) -> Probability<'a>;

    /// The same, where it matters most on which side of `level` the probability lies.
    fn probability_against<'a>(&'a mut self, stage: Stage, t: f64, _level: f64, meter: &'a Meter) -> Probability<'a> {
        self.probability(stage, t, meter)
    }

    /// The share that waits for ever.
    fn endless(&self) -> f64 {
        0.0
    }

    /// Whether a delay above 0 can have a probability of its own.
    fn has_atoms(&self) -> bool {
        false
    }
}

/// For a method that gives means only.
pub(super) fn decline(questions: &Questions, accuracy: Accuracy) -> Result<()> {
    let means = if accuracy == Accuracy::Exact { "exact" } else { "approximate" };
    let cause = format!(
        "The means of this queue are {means}, but no formula here gives the distribution of its delays. Simulate it."
    );
    questions.about_delay().map_or(Ok(()), |path| Err(Error::needs_simulation(path, cause)))
}

pub(super) async fn service_level(
    delays: &mut dyn Delays,
    questions: &Questions,
    admitted_share: f64,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let Some(t) = questions.within else { return Ok(()) };
    let found = delays.probability(Stage::Started, t, meter).await?;
    let text = "A·P(\"served after waiting\" ≤ t); $A$ is the share admitted. The probability is the method's, for one who is.";
    let inputs = [("A", admitted_share), ("P(\"served after waiting\" ≤ t)", found.value), ("t", t)];
    solution.derive(&SERVICE_LEVEL, text, &inputs, admitted_share * found.value);
    own_up(&SERVICE_LEVEL, &[found], solution);
    Ok(())
}

/// Tails and quantiles. `typical` is about how long a wait and a sojourn take.
pub(super) async fn answer(
    delays: &mut dyn Delays,
    questions: &Questions,
    typical: [f64; 2],
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let (count, stages) = (questions.times.len() + questions.quantiles.len(), [Stage::Waiting, Stage::Present]);
    // Both stages at one time, since a method may share work between them.
    let (mut tails, mut quantiles) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    for (done, &t) in questions.times.iter().enumerate() {
        for (list, stage) in tails.iter_mut().zip(stages) {
            list.push(delays.probability(stage, t, meter).await?);
        }
        meter.reach(done as f64 / count as f64);
    }
    for (done, &level) in (questions.times.len()..).zip(&questions.quantiles) {
        for (list, stage) in quantiles.iter_mut().zip(stages) {
            list.push(quantile(delays, stage, level, typical[stage as usize], meter).await?);
        }
        meter.reach(done as f64 / count as f64);
    }
    for (metric, probabilities) in [&WAIT_EXCEEDS, &SOJOURN_EXCEEDS].into_iter().zip(tails) {
        solution.exact_list(metric, probabilities.iter().map(|probability| probability.value).collect());
        own_up(metric, &probabilities, solution);
    }
    for (metric, found) in [&WAIT_QUANTILES, &SOJOURN_QUANTILES].into_iter().zip(quantiles) {
        let (times, probabilities): (Vec<f64>, Vec<Inverted>) = found.into_iter().unzip();
        solution.exact_list(metric, times);
        own_up(metric, &probabilities, solution);
    }
    explain_delays(questions, solution);
    Ok(())
}

/// The least time by which this share has left the stage, and the probability that was found there.
async fn quantile(
    delays: &mut dyn Delays,
    stage: Stage,
    level: f64,
    guess: f64,
    meter: &Meter,
) -> Result<(f64, Inverted)> {
    // A level that an atom reaches but for rounding is reached.
    let slack = if delays.has_atoms() { 1e-12 } else { 0.0 };
    let excess = |probability: Inverted| libm::log(probability.value / (1.0 - level)) - slack;
    let at_zero = excess(delays.probability(stage, 0.0, meter).await?);
    if at_zero <= 1e-15 || delays.endless() >= 1.0 - level {
        return Ok((if at_zero <= 1e-15 { 0.0 } else { f64::INFINITY }, sure(1.0)));
    }
    let mut search = Crossing::new(at_zero, guess);
    loop {
        let time = search.point();
        let probability = delays.probability_against(stage, time, 1.0 - level, meter).await?;
        if excess(probability).abs() < (probability.error / probability.value).min(1e-3) {
            return Ok((time, probability));
        }
        // A bracket this narrow holds the quantile, however rough the probabilities at its ends.
        if let Some(time) = search.found(excess(probability)) {
            let is_rough = probability.error >= probability.value;
            return Ok((
                if slack > 0.0 { rounded(time, 11) } else { time },
                if is_rough { probability } else { sure(probability.value) },
            ));
        }
    }
}

/// Says so where a probability falls short of the six digits that are promised.
fn own_up(metric: &'static Metric, probabilities: &[Inverted], solution: &mut Solution) {
    let share = |probability: &Inverted| {
        if probability.error > 0.0 { probability.error / probability.value.max(probability.error) } else { 0.0 }
    };
    let doubtful = || probabilities.iter().filter(|probability| share(probability) > 1e-6);
    let Some(worst) = doubtful().map(share).reduce(f64::max) else { return };
    let largest =
        significant(doubtful().map(|probability| probability.value.max(probability.error)).fold(0.0, f64::max), 2);
    let how = match worst {
        0.1.. => "gives only the order of magnitude".into(),
        _ => format!("is good to about {} digits", (-libm::log10(worst)).floor()),
    };
    solution.warn(
        Concern::Other,
        format!(
            "{} {how} at some probabilities of {largest} and below, where rounding limits the method.",
            metric.path
        ),
    );
    if worst > 1e-4 {
        solution.weaken(&[metric], Accuracy::Approximate);
    }
}
