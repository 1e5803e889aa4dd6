//! The number present at given times after a given start.

use super::Rates;
use crate::chain::{Generator, Graph};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::TransientQuestion;
use crate::kinds::lists;
use crate::kinds::queue::metrics::{TRANSIENT_LAW, TRANSIENT_MEAN};
use crate::report::{Accuracy, Figure, Numbers, Sheet};

/// An endless chain is cut where its last state never holds more than this.
const AT_THE_CUT: f64 = 1e-24;

/// The mean, and the law from state 0 until it is negligible.
type Moment = (f64, Vec<f64>);

pub(super) async fn answer(
    rates: &Rates<'_>,
    question: &TransientQuestion,
    with_lists: bool,
    sheet: &mut Sheet,
    meter: &Meter,
) -> Result<()> {
    let (most, rows) = (rates.queue.most_present(), question.times.len());
    let kept = if with_lists { lists::longest(&TRANSIENT_LAW, rows, Accuracy::Exact) + 1 } else { 0 };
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
    sheet.exact_list(&TRANSIENT_MEAN, moments.iter().map(|moment| moment.0).collect());
    if with_lists && rows > 0 {
        let row = |(_, mut law): Moment| {
            let wanted = if most.is_finite() { most + 1.0 } else { law.len() as f64 };
            law.resize(lists::length(&TRANSIENT_LAW, wanted, rows, sheet), 0.0);
            law
        };
        let laws = moments.into_iter().map(row).collect();
        sheet.add(Figure::new(&TRANSIENT_LAW, Accuracy::Exact, Numbers::Rows(laws)));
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
        let law = transient.law();
        let mut rest = 0.0;
        let needed = law.iter().rposition(|share| {
            rest += share;
            rest >= lists::LEFT_OUT || rates.queue.most_present().is_finite()
        });
        let mean = law.iter().enumerate().map(|(n, share)| n as f64 * share).sum();
        moments[index] = (mean, law[..kept.min(needed.unwrap_or(0) + 1)].to_vec());
    }
    Ok(Some(moments))
}
