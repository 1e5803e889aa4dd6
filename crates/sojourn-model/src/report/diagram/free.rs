//! Places for the nodes of a graph that has no shape of its own.
//!
//! Stress majorization: each node moves to where its distances to the others best match the numbers of arrows
//! between them. It starts from a flat ellipse in the nodes' own order, so the result is wide and reads rightwards.

use std::collections::BTreeMap;

use super::View;

/// The distance between neighbours, in the units of a graph's `at`.
pub const SPACING: f64 = 20.0;
/// No two nodes end nearer than this many spacings.
const NEAREST: f64 = 0.7;

impl View {
    /// How many arrows lie between each two nodes, whichever way they point.
    fn distances(&self) -> Vec<Vec<f64>> {
        let count = self.nodes.len();
        let numbers: BTreeMap<&str, usize> =
            sojourn_math::numeric::gathered(self.nodes.iter().map(|node| node.id.as_str()).zip(0..));
        let mut links = vec![Vec::new(); count];
        for edge in &self.edges {
            let [from, to] = [&edge.from, &edge.to].map(|id| numbers[id.as_str()]);
            links[from].push(to);
            links[to].push(from);
        }
        let from = |first: usize| {
            let (mut distances, mut queue) = (vec![f64::INFINITY; count], std::collections::VecDeque::from([first]));
            distances[first] = 0.0;
            while let Some(node) = queue.pop_front() {
                for &next in &links[node] {
                    if distances[next].is_infinite() {
                        distances[next] = distances[node] + 1.0;
                        queue.push_back(next);
                    }
                }
            }
            distances
        };
        (0..count).map(from).collect()
    }

    pub fn lay_out(&mut self) {
        let (count, distances) = (self.nodes.len(), self.distances());
        let apart = 1.0
            + distances.iter().flatten().filter(|steps| steps.is_finite()).fold(0.0, |most, &steps| steps.max(most))
                / 2.0;
        let start =
            |node: usize| [node as f64, if node.is_multiple_of(2) { 0.0 } else { -0.5 - 0.01 * (node % 7) as f64 }];
        let mut places: Vec<[f64; 2]> = (0..count).map(start).collect();
        let rounds = if count > 1 { 60 + 2000 / count } else { 0 };
        for round in 0..rounds {
            for node in 0..count {
                let (mut sum, mut weights) = ([0.0; 2], 0.0);
                for other in (0..count).filter(|&other| other != node) {
                    let away = [0, 1].map(|axis| places[node][axis] - places[other][axis]);
                    let length = (away[0] * away[0] + away[1] * away[1]).sqrt().max(1e-9);
                    let wanted = if distances[node][other].is_finite() { distances[node][other] } else { apart };
                    // Once the shape has formed, nodes that crowd each other push much harder.
                    let is_crowded = length < NEAREST && 2 * round > rounds;
                    let (wanted, weight) = if is_crowded { (1.0, 4.0) } else { (wanted, (wanted * wanted).recip()) };
                    (0..2).for_each(|axis| sum[axis] += weight * (places[other][axis] + wanted * away[axis] / length));
                    weights += weight;
                }
                places[node] = sum.map(|sum| sum / weights);
            }
        }
        level(&mut places);
        // A row straightens only slowly, so one that is nearly straight is made so.
        let height = places.iter().map(|at| (at[1] - places[0][1]).abs()).fold(0.0, f64::max);
        if height < 0.3 + 0.02 * count as f64 && distances.iter().flatten().any(|&steps| steps + 1.0 == count as f64) {
            places.iter_mut().for_each(|at| at[1] = 0.0);
        }
        let gap = |a: usize, b: usize| libm::hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]);
        let nearest =
            (0..count).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| gap(a, b)).fold(NEAREST, f64::min);
        let (scale, least) = (
            SPACING * NEAREST / nearest.max(0.1),
            [0, 1].map(|axis| places.iter().map(|at| at[axis]).fold(f64::MAX, f64::min)),
        );
        for (node, place) in self.nodes.iter_mut().zip(&places) {
            node.at = [0, 1].map(|axis| (scale * (place[axis] - least[axis])).round() as usize);
        }
    }
}

/// Turns the places so that their longest axis lies across, with the first node on the left. A round shape
/// has no such axis, and is turned so that its first and last nodes are level.
fn level(places: &mut [[f64; 2]]) {
    let (count, [first, last]) = (places.len() as f64, [places[0], places[places.len() - 1]]);
    let centre = [0, 1].map(|axis| places.iter().map(|at| at[axis]).sum::<f64>() / count);
    let moment = |a: usize, b: usize| places.iter().map(|at| (at[a] - centre[a]) * (at[b] - centre[b])).sum::<f64>();
    let (twist, stretch) = (2.0 * moment(0, 1), moment(0, 0) - moment(1, 1));
    let is_round = libm::hypot(twist, stretch) < 0.1 * (moment(0, 0) + moment(1, 1));
    let angle =
        if is_round { libm::atan2(last[1] - first[1], last[0] - first[0]) } else { libm::atan2(twist, stretch) / 2.0 };
    let (sin, cos) = libm::sincos(angle);
    let turned = |at: [f64; 2]| [cos * at[0] + sin * at[1], cos * at[1] - sin * at[0]];
    let side = if turned(first)[0] > turned(centre)[0] { -1.0 } else { 1.0 };
    places.iter_mut().for_each(|at| *at = [side * turned(*at)[0], turned(*at)[1]]);
}
