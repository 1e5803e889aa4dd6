//! The states (n₁, n₂) of a line of two stations, or of a closed flow whose third place follows from those.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::{Coordinates, Explored};
use sojourn_model::kinds::network::{Network, RoutedClass};
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, Plane, Region, View, balance, subscript, times};
use sojourn_model::report::text::rounded;
use sojourn_solve::network::Method;
use sojourn_solve::network::line::{Cause, Line};

use crate::diagram::DiagramOptions;

/// The most columns and rows that are drawn.
const SPANS: [u64; 2] = [7, 6];
/// The largest closed flow that is drawn.
const MOST_MEMBERS: f64 = 60.0;

/// Tells of the target, the rate and the symbol of each transition out of a state.
type Arcs<'a> = &'a dyn Fn(&[u32], &mut dyn FnMut(&[u32], f64, &dyn Fn() -> String));

fn service(count: f64, place: usize) -> String {
    times(rounded(count, 6), &format!("μ{}", subscript(place + 1)))
}

pub(super) async fn views(network: &Network, sight: DiagramOptions, meter: &Meter) -> Result<Vec<View>> {
    let name = |station: usize| network.stations[station].name.as_str();
    if let Some(line) = Line::of(network).filter(|line| line.stages.len() == 2) {
        let Some(solved) = line.drawable(sight.most_work, meter).await? else { return Ok(Vec::new()) };
        let cut = &solved.line;
        let arcs: Arcs = &|state, arc| {
            cut.transitions(state, &mut |target, rate, cause| match cause {
                Cause::Arrival => arc(target, rate, &|| "λ".into()),
                Cause::Service(stage) | Cause::Loss(stage) => {
                    arc(target, rate, &|| service(rate / cut.stages[stage].rate, stage))
                }
            })
        };
        let names = [0, 1].map(|stage| name(line.stages[stage].station));
        return Ok(drawn(
            &solved.space,
            &solved.distribution,
            arcs,
            &|state| cut.servers(state, 0)[1] > 0,
            names,
            sight,
        ));
    }
    let [flow] = &network.flows[..] else { return Ok(Vec::new()) };
    let legs = &flow.way.legs;
    let is_small =
        flow.population <= MOST_MEMBERS && (2..=3 - usize::from(flow.arrivals.is_some())).contains(&legs.len());
    if !is_small
        || flow.way.has_repeats()
        || sojourn_solve::network::method(network)? != Method::ProductForm
        || !is_memoryless(network, flow)
    {
        return Ok(Vec::new());
    }
    let arcs: Arcs = &|state, arc| closed_arcs(network, flow, state, arc);
    let start = if flow.arrivals.is_some() { 2 } else { flow.way.entry[0].0 };
    let start: Vec<u32> = (0..3).map(|place| if place == start { flow.population as u32 } else { 0 }).collect();
    let ways =
        &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| arcs(state, &mut |target, rate, _| arc(target, rate));
    let space = Explored::from(&start, ways, &|_| Ok(()), meter).await?;
    let (distribution, _) = space.graph.sole_distribution(&Coordinates::NONE, None, meter).await?;
    Ok(drawn(&space, &distribution, arcs, &|_| false, [0, 1].map(|leg| name(legs[leg].station)), sight))
}

fn is_memoryless(network: &Network, flow: &RoutedClass) -> bool {
    let thinks_so = flow.arrivals.as_ref().is_none_or(|think| think.is_poisson());
    thinks_so && flow.way.legs.iter().all(|leg| network.stations[leg.station].exponential_work().is_some())
}

/// Takes each transition's target, rate and label.
type Arc<'a> = &'a mut dyn FnMut(&[u32], f64, &dyn Fn() -> String);

/// A state has three places: the legs, and after two of them the thinkers.
fn closed_arcs(network: &Network, flow: &RoutedClass, state: &[u32], arc: Arc) {
    for from in (0..3).filter(|&from| state[from] > 0) {
        let (mut shares, present) = ([0.0; 3], state[from] as usize);
        let mut spread =
            |onward: &[(usize, f64)], part: f64| onward.iter().for_each(|&(to, share)| shares[to] += part * share);
        let (count, mean) = match flow.way.legs.get(from) {
            Some(leg) => {
                let (queue, think) = (network.stations[leg.station].queue(), [(2, 1.0)]);
                spread(&leg.onward, 1.0);
                spread(if flow.arrivals.is_some() { &think } else { &flow.way.entry }, leg.exit);
                let speed = queue.service_factors[present.min(queue.service_factors.len() - 1)];
                ((present as f64).min(queue.servers) * speed, network.stations[leg.station].guests[0].work.mean())
            }
            None => {
                spread(&flow.way.entry, 1.0);
                (present as f64, flow.think_time())
            }
        };
        for to in (0..3).filter(|&to| to != from && shares[to] > 0.0) {
            let (mut target, count) = (state.to_vec(), count * shares[to]);
            (target[from], target[to]) = (state[from] - 1, state[to] + 1);
            arc(&target, count / mean, &|| {
                if from < flow.way.legs.len() { service(count, from) } else { times(rounded(count, 6), "λ") }
            });
        }
    }
}

/// Those who are served and blocked at the first station count on beyond the second's last row.
fn drawn(
    space: &Explored,
    distribution: &[f64],
    arcs: Arcs,
    is_blocked: &dyn Fn(&[u32]) -> bool,
    names: [&str; 2],
    sight: DiagramOptions,
) -> Vec<View> {
    let state_of = |number: usize| {
        let mut state = Vec::new();
        space.read(number, &mut state);
        state
    };
    let held = |state: &[u32]| if state.len() == 4 { state[2] } else { 0 };
    let places: Vec<[u64; 2]> =
        (0..distribution.len()).map(state_of).map(|state| [state[0], state[1] + held(&state)].map(u64::from)).collect();
    let levels = |number: usize| places[number];
    let plane = Plane::new(distribution, &levels);
    let pane = plane.pane([SPANS[0].min(sight.window as u64), SPANS[1]], sight.zoom);
    let is_whole = pane.spans == plane.sizes;
    let id = |state: &[u32]| {
        format!("{},{}{}", state[0], state[1], "b".repeat(held(state).min(1) as usize))
            + &times(f64::from(held(state).max(1)), "")
    };
    let title = format!("States: {} across, {} down{}", names[0], names[1], if is_whole { "" } else { ", in part" });
    let (mut view, mut edges) = (View::new(Layout::Lattice, &title.replace('{', "(").replace('}', ")")), Vec::new());
    let is_near = |at: [u64; 2]| {
        (0..2).all(|axis| (pane.corner[axis]..pane.corner[axis] + pane.spans[axis] + 2).contains(&(at[axis] + 1)))
    };
    for state in (0..distribution.len()).filter(|&number| is_near(places[number])).map(state_of) {
        arcs(&state, &mut |target, rate, symbol| {
            edges.push(Edge::new(id(&state), id(target), rate, Label::formula(symbol())))
        });
    }
    for (number, at) in (0..distribution.len()).filter_map(|number| Some((number, pane.at(places[number])?))) {
        let (name, role) = (id(&state_of(number)), is_blocked(&state_of(number)).then_some("blocked"));
        let (balance, probability) = (Some(balance(&name, edges.iter())), Some(distribution[number]));
        view.nodes.push(Node { id: name.clone(), label: name, at, probability, role, balance });
    }
    let members: Vec<String> =
        view.nodes.iter().filter(|node| node.role.is_some()).map(|node| node.id.clone()).collect();
    let columns = [0, pane.spans[0] as usize - 1];
    view.regions
        .extend((!members.is_empty()).then(|| Region { members, ..Region::new("blocked", "blocked", columns) }));
    let is_shown = |id: &String| view.nodes.iter().any(|node| node.id == *id);
    view.edges = edges.into_iter().filter(|edge| is_shown(&edge.from) && is_shown(&edge.to)).collect();
    [view].into_iter().chain((!is_whole).then(|| plane.heat_map(names.map(|name| (name, 0.0)), pane))).collect()
}
