//! The drawing of a chain: a ladder for one variable, a lattice for two, and else a free layout.

mod arrows;
mod choice;

use std::collections::BTreeMap;

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::chain::Chain;
use sojourn_model::kinds::chain::model::Ways;
use sojourn_model::limits::DIAGRAM_NODES;
use sojourn_model::report::Measure;
use sojourn_model::report::diagram::{Layout, Node, Region, View};
use sojourn_solve::chain::{LongRun, Space};

use crate::diagram::DiagramOptions;

/// A view with its nodes placed, and the state of each node.
type Placed = (View, Vec<Vec<f64>>);

pub async fn diagram(chain: &Chain, sight: DiagramOptions, meter: &Meter) -> Result<Vec<View>> {
    let DiagramOptions { window, most_work, .. } = sight;
    let solved = async {
        let space = Space::explore(chain, most_work, &meter.part(0, 4)).await?;
        let long_run = LongRun::of(&space, space.graph.closed_classes(meter).await?, &meter.span(1..4, 4)).await?;
        Ok::<_, Error>((space, long_run))
    };
    let (space, long_run) = match solved.await {
        Err(error) if error.calls_for_simulation() => return Ok(vec![near_start(chain, window)?]),
        outcome => outcome?,
    };
    meter.spend(4 * space.graph.size() + DIAGRAM_NODES * (chain.cost() + 1000)).await?;
    let ((mut view, states), heat) = match chain.coordinates.len() {
        1 if chain.listing.is_none() => (choice::ladder(&space, &long_run.distribution, window), None),
        2 => choice::lattice(&space, &long_run.distribution, sight),
        _ => (choice::likeliest(&space, &long_run.distribution), None),
    };
    // Arrows that come from a hidden state count in a balance equation, and are drawn from a fold.
    let mut columns = BTreeMap::new();
    states
        .iter()
        .zip(0..)
        .for_each(|(state, node)| columns.extend(space.number_of(state).map(|number| (number, node))));
    let leads_in =
        |&from: &usize| !columns.contains_key(&from) && space.graph.arcs(from).any(|arc| columns.contains_key(&arc.0));
    let hidden: Vec<Vec<f64>> =
        (0..space.len()).filter(leads_in).take(2 * DIAGRAM_NODES).map(|from| space.state(from)).collect();
    arrows::add(chain, &mut view, &states, &hidden, hidden.len() < 2 * DIAGRAM_NODES)?;
    let mut view = finished(chain, view);
    for class in long_run.classes.iter().filter(|class| (2..space.len()).contains(&class.len())) {
        let shown: Vec<&Node> =
            class.iter().filter_map(|&state| Some(&view.nodes[*columns.get(&(state as usize))?])).collect();
        let across = || shown.iter().map(|node| node.at[0]);
        if let Some((first, last)) = across().min().zip(across().max()) {
            let members = shown.iter().map(|node| node.id.clone()).collect();
            view.regions.push(Region { members, ..Region::new("closed", "never left", [first, last]) });
        }
    }
    Ok([view].into_iter().chain(heat).collect())
}

fn finished(chain: &Chain, mut view: View) -> View {
    view.measure = if chain.is_discrete { Measure::Share } else { Measure::Rate };
    view.start = chain.start.iter().map(|start| chain.name_of(&start.0)).collect();
    view.start.retain(|id| view.nodes.iter().any(|node| node.id == *id));
    if view.layout == Layout::Graph {
        view.lay_out();
    }
    view
}

/// What the labels of the nodes list, as in `States: a, b`.
fn title(chain: &Chain) -> String {
    let names: Vec<&str> = chain.coordinates.iter().map(|coordinate| coordinate.name.as_str()).collect();
    if chain.listing.is_some() { "States".into() } else { format!("States: {}", names.join(", ")) }
}

fn node(chain: &Chain, state: &[f64], at: [usize; 2], probability: Option<f64>) -> Node {
    let id = chain.name_of(state);
    let values = || state.iter().map(f64::to_string).collect::<Vec<_>>().join(",").replace('-', "−");
    Node {
        label: if chain.listing.is_some() { id.clone() } else { values() },
        id,
        at,
        probability,
        role: None,
        balance: None,
    }
}

/// For a chain that is too large to shade.
fn near_start(chain: &Chain, window: usize) -> Result<View> {
    let (mut states, mut ways, mut done) = (vec![chain.start[0].0.clone()], Ways::default(), 0);
    while let Some(state) = states.get(done).cloned() {
        done += 1;
        chain.find_ways(&state, &mut ways)?;
        for &(rule, _) in &ways.rates {
            let mut next = state.clone();
            chain.follow(rule, &state, &mut next)?;
            if states.len() < window && !states.contains(&next) {
                states.push(next);
            }
        }
    }
    let mut view = View::new(Layout::Graph, &format!("{}, nearest the start of a large chain", title(chain)));
    view.nodes = states.iter().map(|state| node(chain, state, [0; 2], None)).collect();
    arrows::add(chain, &mut view, &states, &[], false)?;
    Ok(finished(chain, view))
}
