//! Places for the nodes of a topology: left to right by the longest way from an entry, and each near its feeders.

use super::{SPACING, View};

/// A longer row of layers goes on below, from right to left.
const LAYERS_IN_A_ROW: usize = 7;
/// Between rows, in spacings.
const PITCH: f64 = 0.85;

impl View {
    /// For each node, those before it. A depth-first search leaves out each edge that would close a cycle.
    fn feeders(&self) -> (Vec<Vec<usize>>, Vec<usize>) {
        let (count, place) =
            (self.nodes.len(), |id: &String| self.nodes.iter().position(|node| node.id == *id).unwrap_or(0));
        let mut next = vec![Vec::new(); count];
        // A closed flow's way back to its entry sets no order.
        let hops = self.edges.iter().rev().map(|edge| [place(&edge.from), place(&edge.to)]);
        hops.filter(|hop| self.nodes[hop[1]].role != Some("entry")).for_each(|[from, to]| next[from].push(to));
        let (mut feeders, mut finished, mut is_seen) = (vec![Vec::new(); count], Vec::new(), vec![false; count]);
        for first in 0..count {
            let mut path = Vec::from_iter((!std::mem::replace(&mut is_seen[first], true)).then_some(first));
            while let Some(&from) = path.last() {
                match next[from].pop() {
                    None => finished.extend(path.pop()),
                    Some(to) if path.contains(&to) => {}
                    Some(to) => {
                        feeders[to].push(from);
                        path.extend((!std::mem::replace(&mut is_seen[to], true)).then_some(to));
                    }
                }
            }
        }
        (feeders, finished)
    }

    pub fn lay_out_in_layers(&mut self) {
        let (count, (feeders, finished)) = (self.nodes.len(), self.feeders());
        let (mut layers, mut rows) = (vec![0; count], vec![f64::NAN; count]);
        let is_entry = |node: usize| self.nodes[node].role == Some("entry");
        for &node in finished.iter().rev() {
            layers[node] =
                feeders[node].iter().map(|&from| layers[from] + 1).fold(usize::from(!is_entry(node)), usize::max);
        }
        // A flow that joins further on enters just before its first station.
        for entry in (0..count).filter(|&node| is_entry(node)) {
            layers[entry] =
                (0..count).filter(|&to| feeders[to].contains(&entry)).map(|to| layers[to] - 1).min().unwrap_or(0);
        }
        let last = layers.iter().copied().max().unwrap_or(0);
        for layer in 0..=last {
            let members = |is_end: bool| -> Vec<usize> {
                let is_station = |node: usize| ["station", "bottleneck"].map(Some).contains(&self.nodes[node].role);
                (0..count).filter(|&node| layers[node] == layer && is_station(node) != is_end).collect()
            };
            let wish = |node: usize, rows: &[f64]| {
                let known: Vec<f64> =
                    feeders[node].iter().filter(|&&from| !is_entry(from)).map(|&from| rows[from]).collect();
                known.iter().sum::<f64>() / known.len().max(1) as f64
            };
            let (stations, mut taken) = (members(false), Vec::new());
            let wishes: Vec<f64> = stations.iter().map(|&node| wish(node, &rows)).collect();
            let middle = wishes.iter().sum::<f64>() / wishes.len() as f64;
            for (rank, place) in sojourn_math::numeric::rising_order(&wishes).into_iter().enumerate() {
                rows[stations[place]] = middle + rank as f64 - (stations.len() - 1) as f64 / 2.0;
                taken.push(rows[stations[place]]);
            }
            // Entries make way upward, and exits downward.
            for node in members(true) {
                let (wished, step) = (wish(node, &rows), if is_entry(node) { -0.5 } else { 0.5 });
                let free = (0..4 * count)
                    .map(|tries| wished + step * tries as f64)
                    .find(|row| taken.iter().all(|other| (row - other).abs() >= 1.0));
                rows[node] = free.unwrap_or(wished);
                taken.push(rows[node]);
            }
        }
        let (top, bottom) = (rows.iter().copied().fold(0.0, f64::min), rows.iter().copied().fold(0.0, f64::max));
        let per_row = if last < LAYERS_IN_A_ROW + 1 { last + 1 } else { LAYERS_IN_A_ROW };
        for (node, (layer, row)) in self.nodes.iter_mut().zip(layers.into_iter().zip(rows)) {
            let (band, column) = (layer / per_row, layer % per_row);
            let column = if band % 2 == 0 { column } else { per_row - 1 - column };
            node.at = [
                column * SPACING as usize,
                (SPACING * PITCH * (row - top + band as f64 * (bottom - top + 1.2))).round() as usize,
            ];
        }
    }
}
