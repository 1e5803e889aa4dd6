//! The number present at given times after a given start.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::{Generator, Graph};
use sojourn_model::kinds::queue::metrics::{TRANSIENT_DISTRIBUTION, TRANSIENT_MEAN};
use sojourn_model::kinds::{TransientQuestion, lists};
use sojourn_model::report::{Accuracy, MetricValue, Numbers, Solution};

use super::Rates;

/// An infinite chain is cut where its last state never holds more than this.
const AT_THE_CUT: f64 = 1e-24;

/// The mean, and the distribution from state 0 until it is negligible.
type Moment = (f64, Vec<f64>);

pub(super) async fn answer(
    rates: &Rates<'_>,
    question: &TransientQuestion,
    with_lists: bool,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let (most, rows) = (rates.queue.most_present(), question.times.len());
    let kept = if with_lists { lists::longest(&TRANSIENT_DISTRIBUTION, rows, Accuracy::Exact) + 1 } else { 0 };
    let mut headroom = 64.0;
    if let Some(overload) = rates.queue.overload() {
        // An overloaded chain never settles, so its reach and its cost are known beforehand.
        let latest = question.times.iter().copied().fold(0.0, f64::max);
        let steps = (overload.offered + overload.served) * latest;
        meter.afford(steps * 16.0 * steps.sqrt())?;
        headroom += overload.growth().unwrap_or(0.0) * latest + 12.0 * steps.sqrt();
    }
    let moments = loop {
        match follow(rates, question, (question.start + headroom).min(most), kept, meter).await? {
            Some(moments) => break moments,
            None => headroom *= 2.0,
        }
    };
    solution.exact_list(&TRANSIENT_MEAN, moments.iter().map(|moment| moment.0).collect());
    if with_lists && rows > 0 {
        let row = |(_, mut distribution): Moment| {
            let wanted = if most.is_finite() { most + 1.0 } else { distribution.len() as f64 };
            distribution.resize(lists::length(&TRANSIENT_DISTRIBUTION, wanted, rows, solution), 0.0);
            distribution
        };
        let distributions = moments.into_iter().map(row).collect();
        solution.add(MetricValue::new(&TRANSIENT_DISTRIBUTION, Accuracy::Exact, Numbers::Rows(distributions)));
    }
    Ok(())
}

/// Follows the chain on the states up to `top`, or gives `None` if that cut would show.
async fn follow(
    rates: &Rates<'_>,
    question: &TransientQuestion,
    top: f64,
    kept: usize,
    meter: &Meter,
) -> Result<Option<Vec<Moment>>> {
    Graph::check_size(top + 1.0, 0.0, 0)?;
    let start = question.start as u64;
    let generator = Generator::explore(rates, start, |&n| n as f64 <= top, meter).await?;
    let is_cut = generator.states.last().is_some_and(|&last| rates.admitted(last as f64) > 0.0);
    let mut transient = generator.transient(&start, meter).await?;
    let mut moments = vec![Moment::default(); question.times.len()];
    let mut now = 0.0;
    for (done, index) in question.in_order().into_iter().enumerate() {
        let (time, part) = (question.times[index], meter.part(done, moments.len()));
        if !transient.advance(time - now, if is_cut { AT_THE_CUT } else { f64::INFINITY }, &part).await? {
            return Ok(None);
        }
        now = time;
        let distribution = transient.distribution();
        let mut rest = 0.0;
        let needed = distribution.iter().rposition(|share| {
            rest += share;
            rest >= lists::LEFT_OUT || rates.queue.most_present().is_finite()
        });
        let mean = distribution.iter().enumerate().map(|(n, share)| n as f64 * share).sum();
        moments[index] = (mean, distribution[..kept.min(needed.unwrap_or(0) + 1)].to_vec());
    }
    Ok(Some(moments))
}
