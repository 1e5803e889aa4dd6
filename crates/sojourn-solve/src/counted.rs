//! The stationary distribution of a chain whose states are lists of counts.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::{Coordinates, Explored};
use sojourn_model::kinds::Request;
use sojourn_model::report::Solution;

pub async fn distribution_of(
    found: &Explored,
    most_work: f64,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<Vec<f64>> {
    let (mut state, mut all, states) = (Vec::new(), Vec::new(), found.len() as f64);
    for number in 0..found.len() {
        found.read(number, &mut state);
        all.extend(&state);
    }
    let count = state.len();
    Request::allow_up_to(states * [20.0, 6.0 * states.sqrt(), states][count.min(3) - 1], most_work)?;
    let of = |state: usize, counter: usize| all[state * count + counter];
    let (distribution, doubt) = found.graph.sole_distribution(&Coordinates { count, of: &of }, None, meter).await?;
    doubt.into_iter().for_each(|doubt| crate::iterated::own_up(doubt, solution));
    Ok(distribution)
}
