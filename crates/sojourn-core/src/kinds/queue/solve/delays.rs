//! Answers the questions about wait and sojourn from any method's law of them.

use std::ops::Add;
use std::pin::Pin;

use crate::error::{Error, Result};
use crate::job::Meter;
use crate::kinds::Questions;
use crate::kinds::queue::explain_delays;
use crate::kinds::queue::metrics::*;
use crate::numeric::roots::Crossing;
use crate::numeric::tail::Inverted;
use crate::report::text::{rounded, significant};
use crate::report::{Accuracy, Concern, Metric, Sheet};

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

pub(super) type Chance<'a> = Pin<Box<dyn Future<Output = Result<Inverted>> + 'a>>;

/// A chance with no error beyond rounding.
pub(super) fn sure(value: f64) -> Inverted {
    Inverted { value, error: 0.0 }
}

pub(super) trait Delays {
    /// The chance that an admitted customer is at this stage `t` after its arrival.
    fn chance<'a>(&'a mut self, stage: Stage, t: f64, meter: &'a Meter) -> Chance<'a>;

    /// The same, where it matters most on which side of `level` the chance lies.
    fn chance_against<'a>(&'a mut self, stage: Stage, t: f64, _level: f64, meter: &'a Meter) -> Chance<'a> {
        self.chance(stage, t, meter)
    }

    /// The share that waits for ever.
    fn endless(&self) -> f64 {
        0.0
    }

    /// Whether a delay above 0 can have a chance of its own.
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
    sheet: &mut Sheet,
    meter: &Meter,
) -> Result<()> {
    let Some(t) = questions.within else { return Ok(()) };
    let found = delays.chance(Stage::Started, t, meter).await?;
    let text = "A·P(\"served after waiting\" ≤ t); $A$ is the share admitted. The probability is the method's, for one who is.";
    let inputs = [("A", admitted_share), ("P(\"served after waiting\" ≤ t)", found.value), ("t", t)];
    sheet.derive(&SERVICE_LEVEL, text, &inputs, admitted_share * found.value);
    own_up(&SERVICE_LEVEL, &[found], sheet);
    Ok(())
}

/// Tails and quantiles. `typical` is about how long a wait and a sojourn take.
pub(super) async fn answer(
    delays: &mut dyn Delays,
    questions: &Questions,
    typical: [f64; 2],
    sheet: &mut Sheet,
    meter: &Meter,
) -> Result<()> {
    let (count, stages) = (questions.times.len() + questions.quantiles.len(), [Stage::Waiting, Stage::Present]);
    // Both stages at one time, since a method may share work between them.
    let (mut tails, mut quantiles) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    for (done, &t) in questions.times.iter().enumerate() {
        for (list, stage) in tails.iter_mut().zip(stages) {
            list.push(delays.chance(stage, t, meter).await?);
        }
        meter.reach(done as f64 / count as f64);
    }
    for (done, &level) in (questions.times.len()..).zip(&questions.quantiles) {
        for (list, stage) in quantiles.iter_mut().zip(stages) {
            list.push(quantile(delays, stage, level, typical[stage as usize], meter).await?);
        }
        meter.reach(done as f64 / count as f64);
    }
    for (metric, chances) in [&WAIT_EXCEEDS, &SOJOURN_EXCEEDS].into_iter().zip(tails) {
        sheet.exact_list(metric, chances.iter().map(|chance| chance.value).collect());
        own_up(metric, &chances, sheet);
    }
    for (metric, found) in [&WAIT_QUANTILES, &SOJOURN_QUANTILES].into_iter().zip(quantiles) {
        let (times, chances): (Vec<f64>, Vec<Inverted>) = found.into_iter().unzip();
        sheet.exact_list(metric, times);
        own_up(metric, &chances, sheet);
    }
    explain_delays(questions, sheet);
    Ok(())
}

/// The least time by which this share has left the stage, and the chance that was found there.
async fn quantile(
    delays: &mut dyn Delays,
    stage: Stage,
    level: f64,
    guess: f64,
    meter: &Meter,
) -> Result<(f64, Inverted)> {
    // A level that an atom reaches but for rounding is reached.
    let slack = if delays.has_atoms() { 1e-12 } else { 0.0 };
    let excess = |chance: Inverted| libm::log(chance.value / (1.0 - level)) - slack;
    let at_zero = excess(delays.chance(stage, 0.0, meter).await?);
    if at_zero <= 1e-15 || delays.endless() >= 1.0 - level {
        return Ok((if at_zero <= 1e-15 { 0.0 } else { f64::INFINITY }, sure(1.0)));
    }
    let mut search = Crossing::new(at_zero, guess);
    loop {
        let time = search.point();
        let chance = delays.chance_against(stage, time, 1.0 - level, meter).await?;
        if excess(chance).abs() < (chance.error / chance.value).min(1e-3) {
            return Ok((time, chance));
        }
        // A bracket this narrow holds the quantile, however rough the chances at its ends.
        if let Some(time) = search.found(excess(chance)) {
            let is_rough = chance.error >= chance.value;
            return Ok((
                if slack > 0.0 { rounded(time, 11) } else { time },
                if is_rough { chance } else { sure(chance.value) },
            ));
        }
    }
}

/// Says so where a chance falls short of the six digits that are promised.
fn own_up(metric: &'static Metric, chances: &[Inverted], sheet: &mut Sheet) {
    let share =
        |chance: &Inverted| if chance.error > 0.0 { chance.error / chance.value.max(chance.error) } else { 0.0 };
    let doubtful = || chances.iter().filter(|chance| share(chance) > 1e-6);
    let Some(worst) = doubtful().map(share).reduce(f64::max) else { return };
    let largest = significant(doubtful().map(|chance| chance.value.max(chance.error)).fold(0.0, f64::max), 2);
    let how = match worst {
        0.1.. => "gives only the order of magnitude".into(),
        _ => format!("is good to about {} digits", (-libm::log10(worst)).floor()),
    };
    sheet.warn(
        Concern::Other,
        format!(
            "{} {how} at some probabilities of {largest} and below, where rounding limits the method.",
            metric.path
        ),
    );
    if worst > 1e-4 {
        sheet.weaken(&[metric], Accuracy::Approximate);
    }
}
