//! Stations and the routes between them, with each flow's way in and out.

use sojourn_model::kinds::network::{Network, RoutedClass};
use sojourn_model::limits::DIAGRAM_NODES;
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, View};
use sojourn_model::report::text::{Units, numeral, share};
use sojourn_model::report::{Accuracy, Measure, Solution};

/// More flows than this share one way in and one way out.
const OWN_ENDS: usize = 6;

/// No station's name holds a dot, so these ids are free.
pub fn entry_id(network: &Network, flow: usize) -> String {
    format!(".in.{}", if network.flows.len() > OWN_ENDS { 0 } else { flow })
}

/// A closed flow leads back to its entry.
pub fn exit_id(network: &Network, flow: usize) -> String {
    let is_merged = network.flows.len() > OWN_ENDS;
    if network.flows[flow].is_closed() && !is_merged {
        entry_id(network, flow)
    } else {
        entry_id(network, flow).replace("in", "out")
    }
}

fn entry_label(network: &Network, flow: &RoutedClass) -> String {
    match (network.is_classed, flow.is_closed()) {
        _ if network.flows.len() > OWN_ENDS => format!("{} classes", network.flows.len()),
        (true, _) => flow.name.clone(),
        (false, true) => format!("N = {}", numeral(flow.population)),
        (false, false) => "in".into(),
    }
}

pub fn view(network: &Network, solution: Option<&Solution>, units: &Units) -> View {
    let read = |path: String| solution.and_then(|solution| solution.read(&path)).map_or(f64::NAN, |found| found.value);
    let shown = network.stations.len().min(DIAGRAM_NODES - 2 * OWN_ENDS);
    let part = if shown < network.stations.len() {
        format!(": the first {shown} of {}", network.stations.len())
    } else {
        String::new()
    };
    let mut view = View::new(Layout::Network, &format!("Stations and routes{part}"));
    let node = |id: String, label: String, role, probability| Node {
        id,
        label,
        at: [0; 2],
        probability,
        role: Some(role),
        balance: None,
    };
    let bottleneck = solution.iter().flat_map(|solution| &solution.facts).find(|fact| fact.0 == "bottleneck");
    let ends = 0..if network.flows.len() > OWN_ENDS { 1 } else { network.flows.len() };
    for index in ends.clone() {
        view.nodes.push(node(entry_id(network, index), entry_label(network, &network.flows[index]), "entry", None));
    }
    for (index, station) in network.stations[..shown].iter().enumerate() {
        let role = if bottleneck.is_some_and(|fact| fact.1 == station.name) { "bottleneck" } else { "station" };
        let busy = Some(read(format!("stations.{index}.metrics.utilization"))).filter(|busy| !busy.is_nan());
        view.nodes.push(node(station.name.clone(), station.name.clone(), role, busy));
    }
    for index in ends.filter(|&flow| exit_id(network, flow) != entry_id(network, flow)) {
        view.nodes.push(node(exit_id(network, index), "out".into(), "exit", None));
    }
    // The rate between each two nodes, and its share of what leaves the first if only one leg takes it.
    let (count, mut hops) = (view.nodes.len(), vec![None::<(f64, f64)>; view.nodes.len() * view.nodes.len()]);
    let (place, first) = (
        |id: String| view.nodes.iter().position(|node| node.id == id),
        view.nodes.iter().filter(|node| node.role == Some("entry")).count(),
    );
    for (index, flow) in network.flows.iter().enumerate() {
        let (scope, legs) =
            (if network.is_classed { format!("classes.{index}.") } else { String::new() }, &flow.way.legs);
        let at = |leg: usize| (legs[leg].station < shown).then_some(first + legs[leg].station);
        let mut add = |from: Option<usize>, to: Option<usize>, rate: f64, share: f64| {
            let Some(hop) = from.zip(to).filter(|_| share > 0.0).map(|(from, to)| &mut hops[from * count + to]) else {
                return;
            };
            *hop = Some(hop.map_or((rate * share, share), |known| (known.0 + rate * share, 1.0)));
        };
        let entries = if flow.is_closed() { read(format!("{scope}metrics.arrival_rate")) } else { flow.rate() };
        let (entry, exit) = (place(entry_id(network, index)), place(exit_id(network, index)));
        flow.way.entry.iter().for_each(|&(leg, share)| add(entry, at(leg), entries, share));
        for (from, leg) in legs.iter().enumerate().filter(|leg| leg.1.station < shown) {
            let visits = flow.visits[from] / network.stations[leg.station].guests[leg.guest].visits;
            let rate = visits * read(format!("{scope}stations.{}.metrics.throughput", leg.station));
            leg.onward.iter().for_each(|&(to, share)| add(at(from), at(to), rate, share));
            add(at(from), exit, rate, leg.exit);
        }
    }
    let about = if solution.is_some_and(|solution| solution.accuracy == Accuracy::Simulated) { "≈ " } else { "" };
    for (hop, (rate, part)) in hops.iter().enumerate().filter_map(|(hop, known)| Some((hop, (*known)?))) {
        let (from, to) = (&view.nodes[hop / count], &view.nodes[hop % count]);
        let about =
            if from.role == Some("entry") && !network.flows.iter().any(RoutedClass::is_closed) { "" } else { about };
        let texts = [
            (part < 1.0 && network.flows.len() == 1).then(|| share(part).replace(".0%", "%")),
            (!rate.is_nan()).then(|| format!("{about}{}", units.brief(Measure::Rate, rate))),
        ];
        let label = Label::expression(texts.into_iter().flatten().collect::<Vec<_>>().join(": "));
        view.edges.push(Edge::new(from.id.clone(), to.id.clone(), if rate.is_nan() { 0.0 } else { rate }, label));
    }
    view.lay_out_in_layers();
    view
}
