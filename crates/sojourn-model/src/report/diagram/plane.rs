//! States on two axes: the part of them that is drawn, and a heat map of them all.

use super::{Layout, Node, View};

/// The most columns and rows of a heat map.
const CELLS: [u64; 2] = [24, 12];

/// A distribution over two coordinates.
pub struct Plane<'a> {
    /// The share of each state.
    distribution: &'a [f64],
    /// How far along each axis a state lies.
    levels: &'a dyn Fn(usize) -> [u64; 2],
    least: [u64; 2],
    pub sizes: [u64; 2],
}

/// Some neighbouring columns and rows.
#[derive(Clone, Copy)]
pub struct Pane {
    pub corner: [u64; 2],
    pub spans: [u64; 2],
}

impl Pane {
    /// The column and row of a place within the pane.
    pub fn at(&self, levels: [u64; 2]) -> Option<[usize; 2]> {
        let at = [0, 1].map(|axis| levels[axis].wrapping_sub(self.corner[axis]));
        (at[0] < self.spans[0] && at[1] < self.spans[1]).then(|| at.map(|at| at as usize))
    }
}

impl<'a> Plane<'a> {
    pub fn new(distribution: &'a [f64], levels: &'a dyn Fn(usize) -> [u64; 2]) -> Self {
        let (mut least, mut most) = (levels(0), levels(0));
        for at in (0..distribution.len()).map(levels) {
            (least, most) = ([0, 1].map(|axis| least[axis].min(at[axis])), [0, 1].map(|axis| most[axis].max(at[axis])));
        }
        Self { distribution, levels, least, sizes: [0, 1].map(|axis| most[axis] - least[axis] + 1) }
    }

    /// How many levels a cell of the heat map holds.
    fn widths(&self) -> [u64; 2] {
        [0, 1].map(|axis| self.sizes[axis].div_ceil(CELLS[axis]))
    }

    /// Up to `spans` levels around a cell of the heat map, or else around the likeliest state.
    pub fn pane(&self, spans: [u64; 2], zoom: Option<[u64; 2]>) -> Pane {
        let (spans, widths) = ([0, 1].map(|axis| spans[axis].min(self.sizes[axis])), self.widths());
        let likeliest = (0..self.distribution.len())
            .rev()
            .max_by(|&a, &b| self.distribution[a].total_cmp(&self.distribution[b]))
            .unwrap_or(0);
        let middle = |cell: [u64; 2]| {
            [0, 1].map(|axis| self.least[axis] + cell[axis].min(CELLS[axis]) * widths[axis] + widths[axis] / 2)
        };
        let centre = zoom.map_or_else(|| (self.levels)(likeliest), middle);
        let last = |axis: usize| self.least[axis] + self.sizes[axis] - spans[axis];
        Pane {
            corner: [0, 1].map(|axis| centre[axis].saturating_sub(spans[axis] / 2).clamp(self.least[axis], last(axis))),
            spans,
        }
    }

    /// Each axis has a name, and the value of its level 0. Cells that the pane shows have the role `shown`.
    pub fn heat_map(&self, axes: [(&str, f64); 2], pane: Pane) -> View {
        let (least, sizes, widths) = (self.least, self.sizes, self.widths());
        let counts = [0, 1].map(|axis| sizes[axis].div_ceil(widths[axis]) as usize);
        let mut cells = vec![None::<(f64, bool)>; counts[0] * counts[1]];
        for (number, share) in self.distribution.iter().enumerate() {
            let levels = (self.levels)(number);
            let [column, row] = [0, 1].map(|axis| ((levels[axis] - least[axis]) / widths[axis]) as usize);
            let (sum, is_shown) = cells[column * counts[1] + row].get_or_insert_default();
            (*sum, *is_shown) = (*sum + share, *is_shown || pane.at(levels).is_some());
        }
        let title = format!("All {} states: {} across, {} down", self.distribution.len(), axes[0].0, axes[1].0);
        let mut view = View::new(Layout::HeatMap, &title);
        for (cell, (share, is_shown)) in cells.iter().enumerate().filter_map(|(cell, held)| Some((cell, (*held)?))) {
            let at = [cell / counts[1], cell % counts[1]];
            let value = |axis: usize, offset: u64| axes[axis].1 + (least[axis] + offset.min(sizes[axis] - 1)) as f64;
            let first = |axis: usize| value(axis, at[axis] as u64 * widths[axis]);
            let [across, down] = [0, 1].map(|axis| match value(axis, (at[axis] as u64 + 1) * widths[axis] - 1) {
                last if last == first(axis) => format!("{} = {last}", axes[axis].0),
                last => format!("{} = {} to {last}", axes[axis].0, first(axis)),
            });
            let (id, label) = (format!("{};{};cell", first(0), first(1)), format!("{across}, {down}"));
            view.nodes.push(Node {
                id,
                label,
                at,
                probability: Some(share),
                role: is_shown.then_some("shown"),
                balance: None,
            });
        }
        view
    }
}
