//! The phases of a distribution or stream.

use sojourn_math::distribution::{Markov, Phases};
use sojourn_math::error::Result;
use sojourn_model::kinds::process::ArrivalProcess;
use sojourn_model::report::Measure;
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, View};
use sojourn_model::report::text::{Units, significant};

fn node(id: &str, role: Option<&'static str>, probability: Option<f64>) -> Node {
    Node { id: id.into(), label: id.into(), at: [0; 2], probability, role, balance: None }
}

fn edge(from: usize, to: &str, value: f64, text: String) -> Edge {
    Edge::new((from + 1).to_string(), to.into(), value, Label::expression(text))
}

/// Whether there are few enough phases to draw.
pub fn has_diagram(process: &ArrivalProcess, most: usize) -> bool {
    process.phase_count().is_some_and(|phases| phases + 2.0 <= most as f64)
}

/// Phases are numbered from 1. A distribution without phases, or with over `most`, is one box.
pub fn diagram(flow: &ArrivalProcess, most: usize, units: &Units) -> Result<View> {
    let said = |rate: f64| units.full(Measure::Rate, rate, 3);
    if !has_diagram(flow, most) {
        let mut view = View::new(Layout::Topology, "A distribution or arrival process with no phases to draw");
        view.nodes.push(node(&flow.notation(), Some("source"), None));
        return Ok(view);
    }
    let mut view = match flow.distribution().and_then(|distribution| distribution.phases()) {
        Some(phases) => of_distribution(&phases, &said),
        None => of_stream(&flow.markov("model")?, &said),
    };
    view.lay_out();
    Ok(view)
}

fn of_distribution(phases: &Phases, said: &dyn Fn(f64) -> String) -> View {
    let mut view = View::new(Layout::Graph, "Phases: the time runs from start to end");
    view.nodes.push(node("start", Some("source"), None));
    for (phase, share) in Markov::renewal(phases).shares.into_iter().enumerate() {
        let id = (phase + 1).to_string();
        view.nodes.push(node(&id, None, Some(share)));
        if let probability @ 1e-300.. = phases.initial[phase] {
            view.edges.push(Edge {
                from: "start".into(),
                role: Some("entry"),
                ..edge(phase, &id, probability, significant(probability, 3))
            });
        }
        view.edges.extend(
            (phases.exits[phase] > 0.0).then(|| edge(phase, "end", phases.exits[phase], said(phases.exits[phase]))),
        );
    }
    view.nodes.push(node("end", Some("absorbing"), None));
    view.edges
        .extend(phases.moves.nonzero().map(|(from, to, rate)| edge(from, &(to + 1).to_string(), rate, said(rate))));
    view
}

fn of_stream(stream: &Markov, said: &dyn Fn(f64) -> String) -> View {
    let mut view = View::new(Layout::Graph, "Phases: solid arrows bring {customers}, and dashed ones none");
    view.nodes =
        stream.shares.iter().zip(1..).map(|(&share, phase)| node(&u32::to_string(&phase), None, Some(share))).collect();
    let mut rates = std::collections::BTreeMap::new();
    stream.jumps.iter().for_each(|jump| *rates.entry((jump.from, jump.to, jump.customers)).or_insert(0.0) += jump.rate);
    for ((from, to, customers), rate) in rates {
        let arrow = edge(
            from,
            &(to + 1).to_string(),
            rate,
            if customers > 1 { format!("{} ×{customers}", said(rate)) } else { said(rate) },
        );
        view.edges.push(Edge { role: (customers == 0).then_some("silent"), ..arrow });
    }
    view
}
