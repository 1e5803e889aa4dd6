//! A chain is written once, as a state type and its transitions. Solvers and diagrams both read that.
//!
//! Its rates become a [`Graph`], on which the one solver for large chains works.

mod classes;
mod dissection;
mod elimination;
mod explored;
mod fronts;
mod generator;
mod graph;
mod grouping;
mod iteration;
mod passage;
mod passage_distribution;
pub mod reduction;
mod rescaling;
mod stationary;
#[cfg(test)]
mod tests;
mod transient;
mod uniformization;

pub use explored::Explored;
pub use generator::Generator;
pub use graph::Graph;
pub use passage::Passage;
pub use passage_distribution::PassageDistribution;
pub use stationary::{Coordinates, ErrorBound};
pub use uniformization::Uniformization;

/// A continuous-time Markov chain, given by the transitions out of each state.
pub trait Chain {
    /// States are numbered in this type's order, so it should keep neighbours close: the band follows from it.
    type State: Clone + Ord;
    /// What causes a transition. A diagram turns it into a label, for the transitions that it draws.
    type Cause;

    /// Calls `arc` with the target, rate and cause of each transition out of `state`. A rate of 0 is no transition.
    fn transitions(&self, state: &Self::State, arc: &mut dyn FnMut(Self::State, f64, Self::Cause));
}
