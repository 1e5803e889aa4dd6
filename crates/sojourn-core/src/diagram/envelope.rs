//! The path as a row of stations, with its arrival and service curves.

use sojourn_model::kinds::envelope::Envelope;
use sojourn_model::report::Measure;
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, View};
use sojourn_model::report::text::{Units, significant};

/// The two curves up to `end`, or else to a time that shows both gaps; and those gaps, if they are finite.
pub fn curves(envelope: &Envelope, end: Option<f64>) -> Vec<(&'static str, Vec<[f64; 2]>)> {
    let ([rate, latency], burst) = (envelope.path(), envelope.burst);
    let (delay, arrived) = (latency + burst / rate, |time: f64| [time, burst + envelope.rate * time]);
    let reach = [1.6 * delay, 2.0 * burst / envelope.rate].into_iter().find(|time| *time > 0.0 && time.is_finite());
    let end = end.or(reach).unwrap_or(1.0);
    let served = [[0.0; 2], [latency.min(end), 0.0], [end, rate * (end - latency).max(0.0)]];
    let mut curves = vec![("arrivals", vec![[0.0; 2], arrived(0.0), arrived(end)]), ("service", served.into())];
    if !envelope.is_overloaded() {
        curves.extend([
            ("delay", vec![[0.0, burst], [delay, burst]]),
            ("backlog", vec![[latency, 0.0], arrived(latency)]),
        ]);
    }
    curves
}

pub fn diagram(envelope: &Envelope, units: &Units) -> View {
    let mut view = View {
        curves: curves(envelope, None),
        ..View::new(Layout::Topology, "The path, and its arrival and service curves")
    };
    let node = |column: usize, label: String, role| Node {
        id: column.to_string(),
        label,
        at: [column, 0],
        probability: None,
        role: Some(role),
        balance: None,
    };
    view.nodes.push(node(0, format!("burst {}", significant(envelope.burst, 4)), "source"));
    for (index, hop) in envelope.hops.iter().enumerate().take(sojourn_model::limits::DIAGRAM_NODES - 1) {
        view.nodes.push(node(index + 1, hop.name.replace('{', "(").replace('}', ")"), "servers"));
        let label = Label::expression(units.brief(Measure::Rate, envelope.rate));
        view.edges.push(Edge::new(index.to_string(), (index + 1).to_string(), envelope.rate, label));
    }
    view
}
