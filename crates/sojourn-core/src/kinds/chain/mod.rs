//! `"kind": "chain"`: the user's own Markov chain.

mod diagram;
pub(crate) mod metrics;
mod model;
mod simulate;
mod solve;

pub(super) use diagram::diagram;
pub(crate) use model::{Chain, Coordinate, Formula, Listing, Reward, Rule, SLACK, Term, Values};
pub(crate) use simulate::Walk;
pub(super) use simulate::measure;
pub(super) use solve::solve;
