//! The table of methods for a queue, best first.

pub(super) mod birth_death;
mod delays;
pub(super) mod embedded;
mod insensitive;
mod lossless;
pub(super) mod matrix;
mod overloaded;
pub(super) mod pollaczek;
pub(super) mod takacs;
mod two_moment;

use std::pin::Pin;

use super::features::Feature;
use super::{Queue, metrics};
use crate::error::{Error, ErrorCode, Result};
use crate::job::{Meter, is_over_budget};
use crate::kinds::Request;
use crate::report::{Accuracy, Concern, Sheet};
pub(in crate::kinds) use birth_death::streams::solve_streams;
pub(in crate::kinds) use embedded::beyond_in_fixed_service;

type Solving<'a> = Pin<Box<dyn Future<Output = Result<Sheet>> + 'a>>;

pub(super) struct Method {
    accepts: &'static [Feature],
    /// What else the method takes of a queue, such as laws with phases.
    needs: fn(&Queue) -> bool,
    /// Gives `needs-simulation` or `too-large` to pass a question on to the next method.
    solve: for<'a> fn(&'a Queue, &'a Request<'a>, &'a Meter) -> Solving<'a>,
}

/// Each of these takes a stable queue, and no question about a transient.
static METHODS: &[&Method] = &[
    &insensitive::SYMMETRIC,
    &pollaczek::BY_DISCIPLINE,
    &pollaczek::WITH_BATCHES,
    &pollaczek::WITH_FIRST_SERVICE,
    &pollaczek::WITH_VACATIONS,
    &insensitive::LAST_COME,
    &embedded::FIXED_SERVICE,
    &embedded::BULK,
    &takacs::ONE_SERVER,
    &insensitive::NOBODY_WAITS,
    &matrix::METHOD,
    &takacs::SEVERAL_SERVERS,
    &takacs::SOURCES,
    &embedded::VARYING_ARRIVALS,
    &two_moment::METHOD,
];

impl Method {
    fn declined(&self, queue: &Queue) -> Vec<Feature> {
        queue.features().into_iter().filter(|feature| !self.accepts.contains(feature)).collect()
    }

    pub(super) fn covers(&self, queue: &Queue) -> bool {
        self.declined(queue).is_empty() && (self.needs)(queue)
    }
}

pub(in crate::kinds) async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let mut sheet = match queue.overload() {
        _ if birth_death::METHOD.covers(queue) => (birth_death::METHOD.solve)(queue, request, meter).await?,
        _ if request.questions.transient.is_some() => {
            let cause = "A formula follows a queue from its start only if its distributions are exponential and customers come and go one by one. Simulate it.";
            return Err(Error::needs_simulation("ask.transient", cause));
        }
        Some(overload) => overloaded::solve(queue, overload, request)?,
        None => best(queue, request, meter).await?,
    };
    two_moment::add_beside(queue, &mut sheet, meter).await?;
    if sheet.stable && sheet.accuracy == Accuracy::Exact {
        remark_on_laws(queue, &mut sheet);
    }
    Ok(sheet)
}

/// The first method that gives all that is wanted, or else the first that answers at all.
async fn best(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let (mut partial, mut refusal) = (None::<Sheet>, None::<Error>);
    let wanted = request
        .wanted
        .iter()
        .filter(|metric| !metric.is_aside() && metrics::lacks(queue, metric, request.questions).is_none());
    for method in METHODS.iter().filter(|method| method.covers(queue)) {
        match (method.solve)(queue, request, meter).await {
            Ok(sheet) if partial.is_some() && sheet.accuracy != Accuracy::Exact => break,
            Ok(sheet) if wanted.clone().all(|metric| sheet.figure(metric).is_some()) => return Ok(sheet),
            Ok(sheet) => partial = partial.or(Some(sheet)),
            Err(error) if is_over_budget(&error) => return Err(error),
            // A limit says more than that a later method lacks a formula.
            Err(error) => {
                refusal = refusal
                    .filter(|first| first.code() == ErrorCode::TooLarge || error.code() != ErrorCode::TooLarge)
                    .or(Some(error))
            }
        }
    }
    partial.ok_or_else(|| refusal.unwrap_or_else(|| uncovered(queue)))
}

/// Names the feature that keeps the nearest method from applying.
fn uncovered(queue: &Queue) -> Error {
    let declined =
        [&birth_death::METHOD].into_iter().chain(METHODS.iter().copied()).map(|method| method.declined(queue));
    let nearest = declined.filter(|features| !features.is_empty()).min_by_key(Vec::len);
    let (path, words) = nearest.map_or(("model", "these distributions"), |features| features[0].place());
    Error::needs_simulation(path, format!("No formula here covers this queue with {words}. Simulate it."))
}

fn remark_on_laws(queue: &Queue, sheet: &mut Sheet) {
    let has_delay_law = sheet.figure(&metrics::SOJOURN_EXCEEDS).or(sheet.figure(&metrics::SOJOURN_QUANTILES)).is_some();
    if sheet.method != insensitive::NAME || has_delay_law {
        queue.name_stand_ins(sheet);
    }
    let is_infinite = |metric| sheet.figure(metric).is_some_and(|figure| figure.value.iter().any(f64::is_infinite));
    let diverges = [
        (&metrics::MEAN_WAIT, "the mean delays and numbers are"),
        (&metrics::SD_WAIT, "the deviations of the delays are"),
        (&metrics::SD_SOJOURN, "the deviation of the sojourn is"),
    ]
    .into_iter()
    .find(|figure| is_infinite(figure.0));
    for (name, law) in queue.laws() {
        if let Some((_, what)) = diverges.filter(|_| law.moment(3).is_infinite() && name != "arrivals") {
            let lacking = if law.moment(2).is_infinite() { "variance" } else { "third moment" };
            let text = format!(
                "model.{name} has an infinite {lacking}, so {what} infinite. The queue is stable all the same, and its tails and percentiles are finite."
            );
            sheet.warn(Concern::HeavyTail, text);
        }
    }
}
