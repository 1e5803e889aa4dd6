//! Which states of a chain to draw, and in which column and row.

use sojourn_model::limits::DIAGRAM_NODES;
use sojourn_model::report::diagram::{Layout, Plane, View, fold};
use sojourn_solve::chain::Space;

use super::{Placed, node, title};
use crate::diagram::DiagramOptions;

/// The most columns and rows of a lattice that is drawn whole, and of a part of a larger one.
const WHOLE: [u64; 2] = [20, 10];
const PART: [u64; 2] = [8, 4];

fn mode(distribution: &[f64]) -> usize {
    (0..distribution.len()).rev().max_by(|&a, &b| distribution[a].total_cmp(&distribution[b])).unwrap_or(0)
}

pub(super) fn likeliest(space: &Space, distribution: &[f64]) -> Placed {
    let (mut shown, mut title) = ((0..space.len()).collect::<Vec<_>>(), title(space.chain));
    if shown.len() > DIAGRAM_NODES {
        shown = sojourn_math::numeric::rising_order(&distribution.iter().map(|share| -share).collect::<Vec<_>>());
        shown.truncate(DIAGRAM_NODES);
        sojourn_math::numeric::sort_by(&mut shown, &Ord::cmp);
        title = format!("{title}, the likeliest {DIAGRAM_NODES} of {}", space.len());
    }
    let mut view = View::new(Layout::Graph, &title);
    view.nodes = shown
        .iter()
        .map(|&number| node(space.chain, &space.state(number), [0; 2], Some(distribution[number])))
        .collect();
    (view, shown.iter().map(|&number| space.state(number)).collect())
}

/// A fold's `first` and `last` count up from the variable's least value.
pub(super) fn ladder(space: &Space, distribution: &[f64], window: usize) -> Placed {
    let (last, start) = (space.len() as u64 - 1, space.number_of(&space.chain.start[0].0).unwrap_or(0));
    let shown =
        fold::choose(Some(last), &[(0, 1), (last, 1), (mode(distribution) as u64, 2), (start as u64, 1)], window);
    let between = |first: u64, end: Option<u64>| Some(distribution[first as usize..=end? as usize].iter().sum());
    let mut view = View::ladder(&title(space.chain), &shown, Some(last), &between);
    let states: Vec<Vec<f64>> = shown.iter().map(|&number| space.state(number as usize)).collect();
    for (placed, state) in view.nodes.iter_mut().zip(&states) {
        *placed = node(space.chain, state, placed.at, placed.probability);
    }
    for fold in &mut view.folds {
        let ends = [fold.first, fold.last.unwrap_or(last)].map(|number| number as usize);
        fold.label = Some(format!("{} to {}", space.state(ends[0])[0], space.state(ends[1])[0]));
        (fold.first, fold.last) = (space.level(ends[0], 0), Some(space.level(ends[1], 0)));
    }
    (view, states)
}

/// A large lattice is shown in part, above a heat map of the whole.
pub(super) fn lattice(space: &Space, distribution: &[f64], sight: DiagramOptions) -> (Placed, Option<View>) {
    let levels = |number: usize| [0, 1].map(|axis| space.level(number, axis));
    let (plane, window) = (Plane::new(distribution, &levels), sight.window as u64);
    let is_whole = plane.sizes[0] <= WHOLE[0].min(window) && plane.sizes[1] <= WHOLE[1];
    let pane = plane.pane(if is_whole { WHOLE } else { [PART[0].min(window), PART[1]] }, sight.zoom);
    let part = if is_whole { "" } else { sight.zoom.map_or(", around the likeliest", |_| ", in part") };
    let (mut view, mut states) = (View::new(Layout::Lattice, &format!("{}{part}", title(space.chain))), Vec::new());
    for (number, &share) in distribution.iter().enumerate() {
        if let Some(at) = pane.at(levels(number)) {
            states.push(space.state(number));
            view.nodes.push(node(space.chain, &states[states.len() - 1], at, Some(share)));
        }
    }
    let axes = [0, 1].map(|axis| (space.chain.coordinates[axis].name.as_str(), space.chain.coordinates[axis].min));
    ((view, states), (!is_whole).then(|| plane.heat_map(axes, pane)))
}
