//! A lattice of places. Where a place stands for several states, its arrows have their rates' mean.

use sojourn_model::limits::DIAGRAM_NODES;
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, Pane, Plane, View, balance, times};
use sojourn_model::report::text::rounded;

use super::projections::{Place, Solved};
use crate::diagram::DiagramOptions;

/// The most columns and rows that are drawn whole on a page, and those of a part of a larger lattice.
const WHOLE: [u64; 2] = [10, 7];
const PART: [u64; 2] = [7, 4];
/// From this window on there is room for as many nodes as a view may have.
const WIDE: usize = 25;

/// An arrow's flow, and the rate that its label is a multiple of.
struct DrawnClass {
    from: usize,
    to: Place,
    symbol: super::projections::Symbol,
    flow: f64,
}

pub(super) fn views(solved: &mut Solved, sight: DiagramOptions, is_shaded: bool) -> Vec<View> {
    let places: Vec<Place> = (0..solved.space.len()).map(|number| solved.place_of(number)).collect();
    let (distribution, levels) = (solved.distribution.clone(), |number: usize| places[number].levels);
    let (plane, is_split) = (Plane::new(&distribution, &levels), places.iter().any(|place| place.half == Some(1)));
    let nodes = (plane.sizes[0] * plane.sizes[1]) << u32::from(is_split);
    let fits = (plane.sizes[0] <= WHOLE[0].min(sight.window as u64) && plane.sizes[1] <= WHOLE[1])
        || (sight.window >= WIDE && nodes <= DIAGRAM_NODES as u64 && plane.sizes[0] <= sight.window as u64);
    let is_whole = is_shaded && fits;
    let pane = plane.pane(if is_whole { plane.sizes } else { [PART[0].min(sight.window as u64), PART[1]] }, sight.zoom);
    // An infinite chain may be known only as far as its levels begin to repeat.
    let is_part = is_shaded && (!fits || distribution.iter().sum::<f64>() < 1.0 - 1e-6);
    let notes = [(solved.is_slice, ", with no others"), (is_part, ", in part"), (!is_shaded, ", near empty")];
    let title = notes.iter().filter(|note| note.0).fold(solved.projection.title(), |title, note| title + note.1);
    let mut view = drawn(solved, &places, pane, usize::from(is_split) + 1, &title);
    if !is_shaded {
        view.nodes.iter_mut().for_each(|node| node.probability = None);
    }
    let heat = (is_shaded && !is_whole).then(|| plane.heat_map(solved.projection.axes().map(|name| (name, 0.0)), pane));
    [view].into_iter().chain(heat).collect()
}

/// Each cell takes `grain` columns and rows.
fn drawn(solved: &mut Solved, places: &[Place], pane: Pane, grain: usize, title: &str) -> View {
    // The places beside the pane count in its balance equations.
    let corner = pane.corner.map(|level| level.saturating_sub(1));
    let near = Pane { corner, spans: [0, 1].map(|axis| pane.corner[axis] + pane.spans[axis] + 1 - corner[axis]) };
    let (mut shares, mut flows, mut state) = (Vec::<(Place, f64)>::new(), Vec::<DrawnClass>::new(), Vec::new());
    for (number, &place) in
        places.iter().enumerate().filter(|(_, place)| place.is_on_slice && near.at(place.levels).is_some())
    {
        let (share, known) =
            (solved.distribution[number].max(1e-300), shares.iter().position(|known| known.0 == place));
        let from = known.unwrap_or(shares.len());
        shares.extend(known.is_none().then_some((place, 0.0)));
        shares[from].1 += share;
        solved.space.read(number, &mut state);
        let mut arcs = Vec::new();
        solved.projection.arcs(&state, &mut |target, rate, symbol| arcs.push((target.to_vec(), rate, symbol)));
        for (target, rate, symbol) in arcs {
            let to = solved.projection.place(&target);
            match flows
                .iter_mut()
                .rev()
                .find(|known| known.from == from && known.to == to && known.symbol.name == symbol.name)
            {
                Some(known) => known.flow += share * rate,
                None => flows.extend((to != place && to.is_on_slice).then_some(DrawnClass {
                    from,
                    to,
                    symbol,
                    flow: share * rate,
                })),
            }
        }
    }
    let id = |place: Place| solved.projection.name(place).0;
    let edge = |DrawnClass { from, to, symbol, flow }: &DrawnClass| {
        let (value, factor) = (flow / shares[*from].1, flow / shares[*from].1 / symbol.rate);
        let label = Label::formula(times(rounded(factor, if factor < 10.0 { 3 } else { 12 }), &symbol.name));
        Edge { role: symbol.role, ..Edge::new(id(shares[*from].0), id(*to), value, label) }
    };
    let edges: Vec<Edge> = flows.iter().map(edge).collect();
    let mut view = View { grain, ..View::new(Layout::Lattice, title) };
    for &(place, share) in &shares {
        let (Some(cell), (id, label, role)) = (pane.at(place.levels), solved.projection.name(place)) else { continue };
        let (at, balance) = (
            cell.map(|along| grain * along + place.half.unwrap_or(0) % grain),
            (!solved.is_slice).then(|| balance(&id, edges.iter())),
        );
        view.nodes.push(Node { id, label, at, probability: Some(share), role, balance });
    }
    let is_shown = |id: &String| view.nodes.iter().any(|node| node.id == *id);
    View { edges: edges.into_iter().filter(|edge| is_shown(&edge.from) && is_shown(&edge.to)).collect(), ..view }
}
