//! Sources, room and servers, for a queue that has no chain to draw.

use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, View};
use sojourn_model::report::text::numeral;

/// What flows and gates change in the drawing.
pub struct Extras {
    pub source: String,
    pub rate: f64,
    /// The places to wait in, unless nobody can wait.
    pub room: Option<f64>,
    /// When customers are refused, if they can be.
    pub refusal: Option<&'static str>,
    /// What stands between the room and the servers.
    pub gate: Option<&'static str>,
}

fn counted(count: f64, one: &str, many: &str) -> String {
    match count {
        1.0 => format!("1 {one}"),
        f64::INFINITY => format!("∞ {many}"),
        _ => format!("{} {many}", numeral(count)),
    }
}

impl Extras {
    pub fn of(queue: &Queue) -> Self {
        Self {
            source: if queue.population.is_finite() {
                counted(queue.population, "source", "sources")
            } else {
                "{Customers}".into()
            },
            rate: queue.full_arrival_rate(),
            room: (queue.vacation.is_some() || (queue.can_queue() && queue.discipline != Discipline::Sharing))
                .then_some(queue.capacity - queue.servers),
            refusal: queue.can_refuse().then_some("if full"),
            gate: None,
        }
    }
}

pub fn view(queue: &Queue, Extras { source, rate: arrivals, room, refusal, gate }: Extras) -> View {
    let mut view = View::new(Layout::Topology, "The system, which has no Markov chain small enough to draw");
    let mut line = vec![("source", source, arrivals, "λ")];
    line.extend(room.map(|places| ("room", counted(places, "place", "places"), arrivals, "")));
    line.extend(gate.map(|gate| ("gate", gate.into(), arrivals, "")));
    line.push(("servers", counted(queue.servers, "{server}", "{servers}"), queue.service.rate(), "μ each"));
    line.push(("done", "done".into(), 0.0, ""));
    let mut add = |id: &'static str, label: String, at| {
        view.nodes.push(Node { id: id.into(), label, at, probability: None, role: Some(id), balance: None });
    };
    line.iter().enumerate().for_each(|(column, stop)| add(stop.0, stop.1.clone(), [column, 0]));
    let mut routes: Vec<_> = line.windows(2).map(|pair| (pair[0].0, pair[1].0, pair[0].2, pair[0].3)).collect();
    if let Some(cause) = refusal {
        add("refused", "{refused}".into(), [0, 1]);
        routes.push(("source", "refused", arrivals, cause));
    }
    if let Some(patience) = queue.patience.as_ref().filter(|_| room.is_some()) {
        add("abandoned", "{abandon}".into(), [1, 1]);
        routes.push(("room", "abandoned", patience.rate(), "θ each"));
    }
    let edge = |(from, to, value, label): (&str, &str, f64, &str)| {
        Edge::new(from.into(), to.into(), value, Label::mixed(label))
    };
    view.edges = routes.into_iter().map(edge).collect();
    view
}
