//! Sources, room and servers, for a queue that has no chain to draw.

use crate::kinds::queue::{Discipline, Queue};
use crate::report::diagram::{Edge, Label, Layout, Node, View};
use crate::report::text::numeral;

pub(super) fn view(queue: &Queue) -> View {
    let mut view = View::new(Layout::Topology, "The system, which has no Markov chain small enough to draw");
    let counted = |count: f64, one: &str, many: &str| match count {
        1.0 => format!("1 {one}"),
        f64::INFINITY => format!("∞ {many}"),
        _ => format!("{} {many}", numeral(count)),
    };
    let (arrivals, has_room) = (
        queue.full_arrival_rate(),
        queue.vacation.is_some() || (queue.can_queue() && queue.discipline != Discipline::Sharing),
    );
    let source = if queue.population.is_finite() {
        counted(queue.population, "source", "sources")
    } else {
        "{Customers}".into()
    };
    let mut line = vec![("source", source, arrivals, "λ")];
    if has_room {
        line.push(("room", counted(queue.capacity - queue.servers, "place", "places"), arrivals, ""));
    }
    line.push(("servers", counted(queue.servers, "{server}", "{servers}"), queue.service.rate(), "μ each"));
    line.push(("done", "done".into(), 0.0, ""));
    let mut add = |id: &'static str, label: String, at| {
        view.nodes.push(Node { id: id.into(), label, at, probability: None, role: Some(id), balance: None });
    };
    line.iter().enumerate().for_each(|(column, stop)| add(stop.0, stop.1.clone(), [column, 0]));
    let mut routes: Vec<_> = line.windows(2).map(|pair| (pair[0].0, pair[1].0, pair[0].2, pair[0].3)).collect();
    if queue.can_refuse() {
        add("refused", "{refused}".into(), [0, 1]);
        routes.push(("source", "refused", arrivals, "if full"));
    }
    if let Some(patience) = queue.patience.as_ref().filter(|_| has_room) {
        add("abandoned", "{abandon}".into(), [1, 1]);
        routes.push(("room", "abandoned", patience.rate(), "θ each"));
    }
    let edge = |(from, to, value, label): (&str, &str, f64, &str)| {
        Edge::new(from.into(), to.into(), value, Label::mixed(label))
    };
    view.edges = routes.into_iter().map(edge).collect();
    view
}
