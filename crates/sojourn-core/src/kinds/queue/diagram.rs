//! The ladder of a birth-death queue, and the schematic of a queue that has no chain.

use super::solve::birth_death::{self, Rates, Stationary, Step};
use super::{Discipline, Queue};
use crate::chain::Chain;
use crate::error::Result;
use crate::job::{Meter, is_over_budget};
use crate::report::diagram::{Edge, Fold, Label, Layout, Node, Region, View, fold};
use crate::report::text::{numeral, rounded};

pub(in crate::kinds) async fn diagram(queue: &Queue, window: usize, meter: &Meter) -> Result<View> {
    if birth_death::METHOD.declines(queue).is_some() {
        return Ok(schematic(queue));
    }
    let rates = Rates::new(queue);
    // A chain that is too wide to solve can still be drawn.
    let law = match queue.overload() {
        Some(_) => None,
        None => match Stationary::of(&rates, meter).await {
            Err(error) if is_over_budget(&error) => return Err(error),
            outcome => outcome.ok(),
        },
    };
    Ok(ladder(&rates, law.as_ref(), window))
}

fn ladder(rates: &Rates, law: Option<&Stationary>, window: usize) -> View {
    let queue = rates.queue;
    let last = Some(rates.last_state()).filter(|last| last.is_finite()).map(|last| last as u64);
    let busy =
        Some(queue.servers).filter(|&servers| servers <= rates.last_state() && servers.is_finite()).map(|c| c as u64);
    let likeliest = law.map(|law| law.mode() as u64);
    let landmarks = [(Some(0), 1), (busy, 2), (last, 1), (likeliest, 2)];
    let landmarks: Vec<(u64, u64)> = landmarks.iter().filter_map(|&(state, reach)| Some((state?, reach))).collect();
    let shown = fold::choose(last, &landmarks, window);

    let mut view = View::new(Layout::Ladder, "States: {customers} in the system");
    let hide = |view: &mut View, first: u64, last: Option<u64>| {
        let probability = law.map(|law| law.between(first as f64, last.map_or(f64::INFINITY, |last| last as f64)));
        view.folds.push(Fold { id: format!("from-{first}"), at: [view.columns(), 0], first, last, probability });
    };
    let mut next = 0;
    for &n in &shown {
        if n > next {
            hide(&mut view, next, Some(n - 1));
        }
        let role = if n as f64 == queue.capacity { Some("full") } else { (Some(n) == busy).then_some("all-busy") };
        let (probability, balance) = (law.map(|law| law.at(n as f64)), Some(balance(rates, n)));
        view.nodes.push(Node {
            id: n.to_string(),
            label: n.to_string(),
            at: [view.columns(), 0],
            probability,
            role,
            balance,
        });
        next = n + 1;
    }
    if last != Some(next - 1) {
        hide(&mut view, next, last);
    }

    let holder = |n: u64| view.folds.iter().find(|fold| fold.holds(n)).map_or(n.to_string(), |fold| fold.id.clone());
    let mut near: Vec<u64> =
        shown.iter().flat_map(|&n| [n.saturating_sub(1), n, (n + 1).min(last.unwrap_or(n + 1))]).collect();
    near.sort_unstable();
    near.dedup();
    let mut edges = Vec::new();
    for from in near {
        rates.transitions(&from, &mut |to, value, step| {
            if value > 0.0 && (shown.contains(&from) || shown.contains(&to)) {
                edges.push(Edge {
                    from: holder(from),
                    to: holder(to),
                    value,
                    label: Label::formula(symbols(rates, from, step)),
                });
            }
        });
    }
    view.edges = edges;
    view.regions = regions(queue, &view, &shown);
    view
}

fn regions(queue: &Queue, view: &View, shown: &[u64]) -> Vec<Region> {
    let nodes = view.nodes.iter().zip(shown).map(|(node, &n)| (n as f64, node.at[0]));
    let places: Vec<(f64, usize)> =
        nodes.chain(view.folds.iter().map(|fold| (fold.first as f64, fold.at[0]))).collect();
    let refuses = |n: f64| n == queue.capacity && queue.can_refuse();
    let region = |role, label: &str, holds: &dyn Fn(f64) -> bool| {
        let columns = places.iter().filter(|place| holds(place.0)).map(|place| place.1);
        Some(Region { role, label: label.into(), columns: [columns.clone().min()?, columns.max()?] })
    };
    let crowded = if queue.discipline == Discipline::Sharing { "sharing" } else { "waiting" };
    let waiting = region("waiting", crowded, &|n| n > queue.servers && !refuses(n));
    waiting.into_iter().chain(region("refused", "{refused}", &refuses)).collect()
}

fn times(count: f64, symbol: &str) -> String {
    if count == 1.0 {
        symbol.into()
    } else {
        numeral(rounded(count, if count.fract() == 0.0 { 15 } else { 4 })) + symbol
    }
}

fn symbols(rates: &Rates, from: u64, step: Step) -> String {
    let n = from as f64;
    match step {
        Step::Arrival => times(rates.sources(n), "λ"),
        Step::Leaving if rates.patience_rate > 0.0 && rates.waiting(n) > 0.0 => {
            format!("{} + {}", times(rates.speed(n), "μ"), times(rates.waiting(n), "θ"))
        }
        Step::Leaving => times(rates.speed(n), "μ"),
    }
}

/// Flow out equals flow in, as in `(λ + 2μ)·π₂ = λ·π₁ + 3μ·π₃`.
fn balance(rates: &Rates, state: u64) -> String {
    let flow = |rate: String, n: u64| {
        let index: String =
            n.to_string().bytes().filter_map(|digit| char::from_u32(0x2080 + u32::from(digit - b'0'))).collect();
        if rate.contains('+') { format!("({rate})·π{index}") } else { format!("{rate}·π{index}") }
    };
    let (mut out, mut into) = (Vec::new(), Vec::new());
    for from in (state.saturating_sub(1)..=state + 1).filter(|&n| n as f64 <= rates.last_state()) {
        rates.transitions(&from, &mut |to, rate, step| {
            if rate > 0.0 && from == state {
                out.push(symbols(rates, from, step));
            } else if rate > 0.0 && to == state {
                into.push(flow(symbols(rates, from, step), from));
            }
        });
    }
    format!("{} = {}", flow(out.join(" + "), state), into.join(" + "))
}

fn schematic(queue: &Queue) -> View {
    let mut view = View::new(Layout::Topology, "The system: with these laws, the number present is no Markov chain");
    let counted = |count: f64, one: &str, many: &str| match count {
        1.0 => format!("1 {one}"),
        f64::INFINITY => format!("∞ {many}"),
        _ => format!("{} {many}", numeral(count)),
    };
    let (arrivals, has_room) =
        (queue.full_arrival_rate(), queue.can_queue() && queue.discipline != Discipline::Sharing);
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
    let edge = |(from, to, value, label): (&str, &str, f64, &str)| Edge {
        from: from.into(),
        to: to.into(),
        value,
        label: Label::mixed(label),
    };
    view.edges = routes.into_iter().map(edge).collect();
    view
}
