//! The stationary distribution of a large class by rounds of Gauss-Seidel, with the mass of whole groups of states set
//! right before each round.
//!
//! Sweeps move mass only a few states at a time, and hardly at all over rare transitions. So the chain is collapsed onto
//! its groups, that small chain is solved by elimination, and each group is scaled to its share.

use super::graph::Graph;
use super::grouping::Grouping;
use super::iteration::{Effort, Equations, TINY};
use crate::error::Result;

/// A transition below this share of its state's outflow is rare.
const RARE: f64 = 1e-4;
/// Undamped sweeps can go round in a cycle.
const DAMPING: f64 = 0.05;
/// Mass crosses this many levels in a few rounds.
const COMPACT: usize = 40;
const ROUNDS_PER_LOOK: usize = 10;

/// Σ|xQ|.
pub(super) fn residual(graph: &Graph, distribution: &[f64]) -> f64 {
    let mut net = vec![0.0; distribution.len()];
    for (from, mass) in distribution.iter().enumerate() {
        for (to, rate) in graph.arcs(from) {
            net[from] -= mass * rate;
            net[to] += mass * rate;
        }
    }
    net.iter().map(|flow| flow.abs()).sum()
}

/// A guess that still needs its proof, and the groupings that it used. Each of the `levels` gives every state's value of one coordinate.
pub(super) async fn guess(
    graph: &Graph,
    levels: Vec<Vec<u32>>,
    effort: &Effort<'_>,
) -> Result<(Vec<f64>, Vec<Grouping>)> {
    let (count, inward, outflows) = (graph.len(), graph.transposed(), graph.outflows());
    let has_rare_arcs = (0..count).any(|state| graph.row(state).1.iter().any(|&rate| rate < RARE * outflows[state]));
    let blocks = match has_rare_arcs {
        true => Some(graph.components(&|state| RARE * outflows[state], effort.meter).await?),
        false => None,
    };
    effort.passes(2 * levels.len() + 4, graph).await?;
    let groupings: Vec<_> =
        levels.into_iter().chain(blocks).filter_map(|groups| Grouping::new(graph, groups)).collect();
    let steps: Vec<_> = groupings.iter().map(|grouping| grouping.steps(graph)).collect();
    // With no slow modes, BiCGSTAB takes over from a rough guess, and is about three times quicker than these rounds.
    let is_compact =
        !has_rare_arcs && !groupings.is_empty() && groupings.iter().all(|grouping| grouping.count <= COMPACT);
    let enough = if is_compact { 3e-4 } else { 1e-15 };
    let equations = Equations { arcs: &inward, outflows: &outflows, coarse: None };
    let mut distribution = vec![1e-15 / count as f64; count];
    distribution[0] = 1.0;
    let mut before = f64::INFINITY;
    for look in 0.. {
        for _ in 0..ROUNDS_PER_LOOK {
            for (grouping, steps) in groupings.iter().zip(&steps) {
                effort.passes(if steps.is_some() { 1 } else { 2 }, graph).await?;
                match steps {
                    Some(steps) => {
                        grouping.collapse_steps(steps, &distribution, effort.meter).await?.rescale(&mut distribution)
                    }
                    None => {
                        grouping.collapse(graph, &[], &distribution, effort.meter).await?.rescale(&mut distribution)
                    }
                }
            }
            effort.passes(2, graph).await?;
            for state in (0..count).chain((0..count).rev()) {
                let balanced = equations.gathered(state, &distribution) / outflows[state];
                distribution[state] = (DAMPING * distribution[state] + (1.0 - DAMPING) * balanced).max(TINY);
            }
        }
        let total: f64 = distribution.iter().sum();
        distribution.iter_mut().for_each(|mass| *mass /= total);
        let left = residual(graph, &distribution) / crate::numeric::matrix::dot(&distribution, &outflows);
        effort.meter.reach(-libm::log10(left) / 18.0);
        // The first rounds only carry the mass to where it belongs, so they need not lower the residual.
        if left < enough || (look >= 4 && left > 0.7 * before) || effort.share_spent() > 0.5 {
            break;
        }
        before = left;
    }
    Ok((distribution, groupings))
}
