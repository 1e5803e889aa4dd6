//! The table of methods for several flows, best first.

pub mod birth_death;
pub mod classes;
mod erlang;
mod features;
pub mod gates;
mod means;
mod open;
mod polling;
mod steady_tokens;

use std::pin::Pin;

use features::Feature;
use sojourn_math::error::{Error, ErrorCode, Result};
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::Request;
use sojourn_model::kinds::traffic::{Traffic, metrics};
use sojourn_model::report::Solution;

/// A method at work.
type Solving<'a> = Pin<Box<dyn Future<Output = Result<Solution>> + 'a>>;

/// A method, and the features that it accepts.
pub struct Method {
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
        crate::traffic::features::features(traffic)
            .into_iter()
            .filter(|feature| !self.accepts.contains(feature))
            .collect()
    }

    pub fn covers(&self, traffic: &Traffic) -> bool {
        self.declined(traffic).is_empty() && (self.needs)(traffic)
    }
}

/// The first method that gives all that is wanted, or else the first that answers at all.
pub async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    if request.questions.transient.is_some() {
        let cause = "No formula here follows several classes or a gate from the start. Simulate it.";
        return Err(Error::needs_simulation("ask.transient", cause));
    }
    let (mut partial, mut refusal) = (None::<Solution>, None::<Error>);
    let wanted = request.wanted.iter().filter(|metric| metrics::lacks(traffic, metric, request.questions).is_none());
    for method in METHODS.iter().filter(|method| method.covers(traffic)) {
        match (method.solve)(traffic, request, meter).await {
            Ok(solution) if wanted.clone().all(|metric| solution.figure(metric).is_some()) => return Ok(solution),
            Ok(solution) => partial = partial.or(Some(solution)),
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
