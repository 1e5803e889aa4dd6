//! Which states of a chain to draw, and in which column and row.

use super::{Placed, node, title};
use crate::kinds::chain::solve::Space;
use crate::limits::DIAGRAM_NODES;
use crate::report::diagram::{Layout, Node, View, fold};

/// The most columns and rows of a lattice that is drawn whole, of a part of a larger one, and of its heat map.
const WHOLE: [u64; 2] = [20, 10];
const PART: [u64; 2] = [8, 4];
const CELLS: [u64; 2] = [24, 12];

fn mode(law: &[f64]) -> usize {
    (0..law.len()).rev().max_by(|&a, &b| law[a].total_cmp(&law[b])).unwrap_or(0)
}

pub(super) fn likeliest(space: &Space, law: &[f64]) -> Placed {
    let (mut shown, mut title) = ((0..space.len()).collect::<Vec<_>>(), title(space.chain));
    if shown.len() > DIAGRAM_NODES {
        shown = crate::numeric::rising_order(&law.iter().map(|share| -share).collect::<Vec<_>>());
        shown.truncate(DIAGRAM_NODES);
        shown.sort_unstable();
        title = format!("{title}, the likeliest {DIAGRAM_NODES} of {}", space.len());
    }
    let mut view = View::new(Layout::Graph, &title);
    view.nodes =
        shown.iter().map(|&number| node(space.chain, &space.state(number), [0; 2], Some(law[number]))).collect();
    (view, shown.iter().map(|&number| space.state(number)).collect())
}

/// A fold's `first` and `last` count up from the variable's least value.
pub(super) fn ladder(space: &Space, law: &[f64], window: usize) -> Placed {
    let (last, start) = (space.len() as u64 - 1, space.number_of(&space.chain.start[0].0).unwrap_or(0));
    let shown = fold::choose(Some(last), &[(0, 1), (last, 1), (mode(law) as u64, 2), (start as u64, 1)], window);
    let between = |first: u64, end: Option<u64>| Some(law[first as usize..=end? as usize].iter().sum());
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

/// A large lattice is shown around its likeliest state, above a heat map of the whole.
pub(super) fn lattice(space: &Space, law: &[f64], window: usize) -> (Placed, Option<View>) {
    let levels = |number: usize| [0, 1].map(|axis| space.level(number, axis));
    let reach = |pick: fn(u64, u64) -> u64| {
        (0..space.len()).map(levels).fold(levels(0), |ends, at| [pick(ends[0], at[0]), pick(ends[1], at[1])])
    };
    let (least, most) = (reach(u64::min), reach(u64::max));
    let sizes = [0, 1].map(|axis| most[axis] - least[axis] + 1);
    let is_whole = sizes[0] <= WHOLE[0].min(window as u64) && sizes[1] <= WHOLE[1];
    let spans = if is_whole { sizes } else { [PART[0].min(window as u64).min(sizes[0]), PART[1].min(sizes[1])] };
    let centre = levels(mode(law));
    let corner = [0, 1]
        .map(|axis| centre[axis].saturating_sub(spans[axis] / 2).clamp(least[axis], most[axis] + 1 - spans[axis]));
    let heading = format!("{}{}", title(space.chain), if is_whole { "" } else { ", around the likeliest" });
    let (mut view, mut states) = (View::new(Layout::Lattice, &heading), Vec::new());
    for (number, &share) in law.iter().enumerate() {
        let at = [0, 1].map(|axis| levels(number)[axis].wrapping_sub(corner[axis]));
        if at[0] < spans[0] && at[1] < spans[1] {
            states.push(space.state(number));
            view.nodes.push(node(space.chain, &states[states.len() - 1], at.map(|at| at as usize), Some(share)));
        }
    }
    ((view, states), (!is_whole).then(|| heat_map(space, law, least, sizes)))
}

fn heat_map(space: &Space, law: &[f64], least: [u64; 2], sizes: [u64; 2]) -> View {
    let (axes, widths) = (&space.chain.coordinates, [0, 1].map(|axis| sizes[axis].div_ceil(CELLS[axis])));
    let counts = [0, 1].map(|axis| sizes[axis].div_ceil(widths[axis]) as usize);
    let mut shares = vec![0.0; counts[0] * counts[1]];
    for (number, share) in law.iter().enumerate() {
        let [column, row] = [0, 1].map(|axis| ((space.level(number, axis) - least[axis]) / widths[axis]) as usize);
        shares[column * counts[1] + row] += share;
    }
    let title = format!("All {} states: {} across, {} down", space.len(), axes[0].name, axes[1].name);
    let mut view = View::new(Layout::HeatMap, &title);
    for (cell, &share) in shares.iter().enumerate() {
        let at = [cell / counts[1], cell % counts[1]];
        let value = |axis: usize, offset: u64| axes[axis].min + (least[axis] + offset.min(sizes[axis] - 1)) as f64;
        let first = |axis: usize| value(axis, at[axis] as u64 * widths[axis]);
        let [across, down] = [0, 1].map(|axis| match value(axis, (at[axis] as u64 + 1) * widths[axis] - 1) {
            last if last == first(axis) => format!("{} = {last}", axes[axis].name),
            last => format!("{} = {} to {last}", axes[axis].name, first(axis)),
        });
        let (id, label) = (format!("{};{}", first(0), first(1)), format!("{across}, {down}"));
        view.nodes.push(Node { id, label, at, probability: Some(share), role: None, balance: None });
    }
    view
}
