//! A chain is written once, as a state type and its transitions. Solvers and diagrams both read that.
//!
//! Its rates become a [`Graph`], on which the one solver for large chains works.

mod classes;
mod course;
mod dissection;
mod elimination;
mod explored;
mod fronts;
mod generator;
mod graph;
mod grouping;
mod iteration;
mod passage;
mod passage_law;
pub(crate) mod reduction;
mod rescaling;
mod stationary;
#[cfg(test)]
mod tests;
mod transient;

pub(crate) use course::Course;
pub(crate) use explored::Explored;
pub(crate) use generator::Generator;
pub(crate) use graph::Graph;
pub(crate) use passage::Passage;
pub(crate) use passage_law::PassageLaw;
pub(crate) use stationary::{Coordinates, Doubt};

pub(crate) trait Chain {
    /// States are numbered in this type's order, so it should keep neighbours close: the band follows from it.
    type State: Clone + Ord;
    /// What causes a transition. A diagram turns it into a label, for the arcs that it draws.
    type Cause;

    /// Calls `arc` with the target, rate and cause of each transition out of `state`. A rate of 0 is no arc.
    fn transitions(&self, state: &Self::State, arc: &mut dyn FnMut(Self::State, f64, Self::Cause));
}
