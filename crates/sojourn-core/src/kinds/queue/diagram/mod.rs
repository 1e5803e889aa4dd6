//! A queue's diagrams: its chain, its embedded chain, or else a schematic.

mod embedded;
mod ladder;
mod lattice;
pub(in crate::kinds) mod schematic;

pub(in crate::kinds) use ladder::ladder_with;

use super::Queue;
use super::solve::{birth_death, matrix};
use crate::error::Result;
use crate::job::{Meter, is_over_budget};
use crate::report::diagram::{View, times};

/// The chain that the solver uses comes first.
pub(in crate::kinds) async fn diagram(
    queue: &Queue,
    window: usize,
    most_work: f64,
    meter: &Meter,
) -> Result<Vec<View>> {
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
