//! The table of methods for several flows, best first.

pub(super) mod birth_death;
pub(super) mod classes;
mod erlang;
mod features;
pub(super) mod gates;
mod means;
mod open;
mod polling;
mod steady_tokens;

use std::pin::Pin;

use features::Feature;

use super::{Traffic, metrics};
use crate::error::{Error, ErrorCode, Result};
use crate::job::{Meter, is_over_budget};
use crate::kinds::Request;
use crate::report::Sheet;

type Solving<'a> = Pin<Box<dyn Future<Output = Result<Sheet>> + 'a>>;

pub(super) struct Method {
    accepts: &'static [Feature],
    /// What else the method takes of the system.
    needs: fn(&Traffic) -> bool,
    /// Gives `needs-simulation` or `too-large` to pass a question on to the next method.
    solve: for<'a> fn(&'a Traffic, &'a Request<'a>, &'a Meter) -> Solving<'a>,
}

static METHODS: &[&Method] = &[
    &open::METHOD,
    &birth_death::METHOD,
    &erlang::METHOD,
    &classes::METHOD,
    &gates::METHOD,
    &steady_tokens::METHOD,
    &polling::METHOD,
];

impl Method {
    fn declined(&self, traffic: &Traffic) -> Vec<Feature> {
        traffic.features().into_iter().filter(|feature| !self.accepts.contains(feature)).collect()
    }

    pub(super) fn covers(&self, traffic: &Traffic) -> bool {
        self.declined(traffic).is_empty() && (self.needs)(traffic)
    }
}

/// The first method that gives all that is wanted, or else the first that answers at all.
pub(in crate::kinds) async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    if request.questions.transient.is_some() {
        let cause = "No formula here follows several classes or a gate from the start. Simulate it.";
        return Err(Error::needs_simulation("ask.transient", cause));
    }
    let (mut partial, mut refusal) = (None::<Sheet>, None::<Error>);
    let wanted = request.wanted.iter().filter(|metric| metrics::lacks(traffic, metric, request.questions).is_none());
    for method in METHODS.iter().filter(|method| method.covers(traffic)) {
        match (method.solve)(traffic, request, meter).await {
            Ok(sheet) if wanted.clone().all(|metric| sheet.figure(metric).is_some()) => return Ok(sheet),
            Ok(sheet) => partial = partial.or(Some(sheet)),
            Err(error) if is_over_budget(&error) => return Err(error),
            Err(error) => refusal = refusal.filter(|first| first.code() == ErrorCode::TooLarge).or(Some(error)),
        }
    }
    partial.ok_or_else(|| refusal.unwrap_or_else(|| uncovered(traffic)))
}

/// Names the feature that keeps the nearest method from applying.
fn uncovered(traffic: &Traffic) -> Error {
    let declined = METHODS.iter().map(|method| method.declined(traffic));
    let (path, words) = match declined.min_by_key(Vec::len).and_then(|features| features.first().copied()) {
        Some(feature) => feature.place(traffic),
        None if classes::METHOD.declined(traffic).is_empty() => {
            ("model.discipline", "this discipline and unlimited capacity")
        }
        None => ("model", "these parts together"),
    };
    Error::needs_simulation(path, format!("No formula here covers this queue with {words}. Simulate it."))
}
