//! A chain whose states are lists of counts: its long run, and its drawing where there are two counts.

use super::{Request, Sight, iterated};
use crate::chain::{Coordinates, Explored};
use crate::error::Result;
use crate::job::Meter;
use crate::report::diagram::{Edge, Label, Layout, Node, Plane, View, balance};
use crate::report::text::{Units, significant};
use crate::report::{Measure, Sheet};

pub(super) async fn law_of(found: &Explored, most_work: f64, sheet: &mut Sheet, meter: &Meter) -> Result<Vec<f64>> {
    let (mut state, mut all, states) = (Vec::new(), Vec::new(), found.len() as f64);
    for number in 0..found.len() {
        found.read(number, &mut state);
        all.extend(&state);
    }
    let count = state.len();
    Request::allow_up_to(states * [20.0, 6.0 * states.sqrt(), states][count.min(3) - 1], most_work)?;
    let of = |state: usize, counter: usize| all[state * count + counter];
    let (law, doubt) = found.graph.sole_law(&Coordinates { count, of: &of }, None, meter).await?;
    doubt.into_iter().for_each(|doubt| iterated::own_up(doubt, sheet));
    Ok(law)
}

/// A state's role, and what to say of it.
pub(super) type Mark = (&'static str, String);

/// The states around the likeliest, and a heat map if there are more. Each axis has a name and the most levels to
/// draw. The chain's rates are multiplied by `pace`.
pub(super) fn lattice(
    found: &Explored,
    law: &[f64],
    axes: [(&str, u64); 2],
    (pace, units): (f64, &Units),
    marked: &mut dyn FnMut(&[u32]) -> Option<Mark>,
    sight: Sight,
) -> Vec<View> {
    let mut state = Vec::new();
    let mut levels = Vec::new();
    for number in 0..found.len() {
        found.read(number, &mut state);
        levels.push([state[0], state[1]]);
    }
    let level = |number: usize| levels[number].map(u64::from);
    let (plane, id) = (Plane::new(law, &level), |number: usize| format!("{};{}", levels[number][0], levels[number][1]));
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
        view.nodes.push(Node { label: id.replace(';', ","), id, at, probability: Some(law[number]), role, balance });
    }
    let map = (view.nodes.len() < found.len()).then(|| plane.heat_map(axes.map(|axis| (axis.0, 0.0)), pane));
    [view].into_iter().chain(map).collect()
}
