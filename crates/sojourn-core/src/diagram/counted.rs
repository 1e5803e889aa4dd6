//! The drawing of a chain whose states are two counts.

use sojourn_math::markov::Explored;
use sojourn_model::report::Measure;
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, Plane, View, balance};
use sojourn_model::report::text::{Units, significant};

use crate::diagram::DiagramOptions;

/// A state's role, and what to say of it.
pub(super) type Mark = (&'static str, String);

/// The states around the likeliest, and a heat map if there are more. Each axis has a name and the most levels to
/// draw. The chain's rates are multiplied by `pace`.
pub(super) fn lattice(
    found: &Explored,
    distribution: &[f64],
    axes: [(&str, u64); 2],
    (pace, units): (f64, &Units),
    marked: &mut dyn FnMut(&[u32]) -> Option<Mark>,
    sight: DiagramOptions,
) -> Vec<View> {
    let mut state = Vec::new();
    let mut levels = Vec::new();
    for number in 0..found.len() {
        found.read(number, &mut state);
        levels.push([state[0], state[1]]);
    }
    let level = |number: usize| levels[number].map(u64::from);
    let (plane, id) =
        (Plane::new(distribution, &level), |number: usize| format!("{};{}", levels[number][0], levels[number][1]));
    let pane = plane.pane([(sight.window as u64 * 2 / 3).clamp(3, axes[0].1), axes[1].1], sight.zoom);
    let unit = units.suiting(Measure::Rate, pace * found.graph.arcs(0).map(|arc| arc.1).sum::<f64>());
    let per =
        if units.rate.is_some() { format!("; rates {}", unit.symbol.replace('/', "per ")) } else { String::new() };
    let is_shown = |number: usize| pane.at(level(number)).is_some();
    let part = if (0..found.len()).all(is_shown) { "" } else { ", in part" };
    let mut view = View::new(Layout::Lattice, &format!("States: {} across, {} down{part}{per}", axes[0].0, axes[1].0));
    for number in 0..found.len() {
        for (to, rate) in found.graph.arcs(number).filter(|arc| is_shown(number) || is_shown(arc.0)) {
            let edges = if is_shown(number) && is_shown(to) { &mut view.edges } else { &mut view.undrawn };
            match edges.iter_mut().find(|edge| edge.from == id(number) && edge.to == id(to)) {
                Some(edge) => edge.value += pace * rate,
                None => edges.push(Edge::new(id(number), id(to), pace * rate, Label::formula(String::new()))),
            }
        }
    }
    view.edges
        .iter_mut()
        .chain(&mut view.undrawn)
        .for_each(|edge| edge.label = Label::formula(significant(unit.count(edge.value), 2)));
    for (number, at) in (0..found.len()).filter_map(|number| Some((number, pane.at(level(number))?))) {
        let (id, mark) = (id(number), marked(&levels[number]));
        let balance = Some(
            mark.iter().map(|mark| format!("{}; ", mark.1)).collect::<String>()
                + &balance(&id, view.edges.iter().chain(&view.undrawn)),
        );
        let role = mark.map(|mark| mark.0);
        view.nodes.push(Node {
            label: id.replace(';', ","),
            id,
            at,
            probability: Some(distribution[number]),
            role,
            balance,
        });
    }
    let map = (view.nodes.len() < found.len()).then(|| plane.heat_map(axes.map(|axis| (axis.0, 0.0)), pane));
    [view].into_iter().chain(map).collect()
}
