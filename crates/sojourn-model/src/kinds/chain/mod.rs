//! `"kind": "chain"`: the user's own Markov chain.

pub mod metrics;
pub mod model;

pub use model::{Chain, Coordinate, Formula, Listing, Reward, Rule, SLACK, Term, Values};
