//! The table of methods for a queue, best first.

pub(super) mod birth_death;

use std::pin::Pin;

use super::Queue;
use super::features::Feature;
use crate::error::{Error, ErrorCode, Result};
use crate::job::Meter;
use crate::kinds::Request;
use crate::report::Sheet;

type Solving<'a> = Pin<Box<dyn Future<Output = Result<Sheet>> + 'a>>;

pub(super) struct Method {
    accepts: &'static [Feature],
    /// Gives `needs-simulation` to pass a question on to the next method.
    solve: for<'a> fn(&'a Queue, &'a Request<'a>, &'a Meter) -> Solving<'a>,
}

static METHODS: &[&Method] = &[&birth_death::METHOD];

impl Method {
    /// The first feature of the queue that this method does not cover.
    pub(super) fn declines(&self, queue: &Queue) -> Option<Feature> {
        queue.features().into_iter().find(|feature| !self.accepts.contains(feature))
    }
}

pub(in crate::kinds) async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let mut refusal = Error::needs_simulation("model", "No formula covers this queue. Simulate it.");
    for method in METHODS {
        refusal = match method.declines(queue).map(Feature::place) {
            Some((path, words)) => {
                Error::needs_simulation(path, format!("No formula here covers this queue with {words}. Simulate it."))
            }
            None => match (method.solve)(queue, request, meter).await {
                Err(passed) if passed.code() == ErrorCode::NeedsSimulation => passed,
                outcome => return outcome,
            },
        };
    }
    Err(refusal)
}
