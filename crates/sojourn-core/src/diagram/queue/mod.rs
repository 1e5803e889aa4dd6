//! A queue's diagrams: its chain, its embedded chain, or else a schematic.

mod embedded;
mod ladder;
mod lattice;
pub mod schematic;

pub use ladder::ladder_with;
use sojourn_math::error::Result;
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::report::diagram::{View, times};
use sojourn_solve::queue::{birth_death, matrix};

/// The chain that the solver uses comes first.
pub async fn diagram(queue: &Queue, window: usize, most_work: f64, meter: &Meter) -> Result<Vec<View>> {
    if birth_death::METHOD.covers(queue) {
        return Ok(vec![ladder::view(queue, window, meter).await?]);
    }
    let mut views = Vec::from_iter(unless_too_large(embedded::view(queue, window, meter).await)?.flatten());
    if matrix::METHOD.covers(queue) {
        let place = if queue.most_present().is_finite() || queue.servers > 1.0 { 0 } else { views.len() };
        views.splice(
            place..place,
            unless_too_large(lattice::views(queue, window, matrix::work(queue) <= 10.0 * most_work, meter).await)?
                .into_iter()
                .flatten(),
        );
    }
    if views.is_empty() {
        views.push(schematic::view(queue, schematic::Extras::of(queue)));
    }
    Ok(views)
}

/// A chain that is too wide to solve can still be drawn, and one too wide to draw leaves the schematic.
fn unless_too_large<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if is_over_budget(&error) => Err(error),
        outcome => Ok(outcome.ok()),
    }
}
