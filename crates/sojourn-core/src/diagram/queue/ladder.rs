//! The ladder of a birth-death queue.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::Chain;
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::report::diagram::{Edge, Label, Region, View, fold, subscript};
use sojourn_solve::queue::birth_death::{Rates, Stationary, Step};

use super::{times, unless_too_large};

pub(super) async fn view(queue: &Queue, window: usize, meter: &Meter) -> Result<View> {
    let rates = Rates::new(queue);
    let distribution = match queue.overload() {
        Some(_) => None,
        None => unless_too_large(Stationary::of(&rates, meter).await)?,
    };
    let between = |first: u64, last: Option<u64>| match last {
        Some(last) if last == first => Some(distribution.as_ref()?.at(first as f64)),
        _ => Some(distribution.as_ref()?.between(first as f64, last.map_or(f64::INFINITY, |last| last as f64))),
    };
    Ok(ladder_with(queue, distribution.as_ref().map(|distribution| distribution.mode() as u64), &between, window))
}

/// `between` gives the share of time in a run of states, if that is known.
pub fn ladder_with(
    queue: &Queue,
    likeliest: Option<u64>,
    between: &dyn Fn(u64, Option<u64>) -> Option<f64>,
    window: usize,
) -> View {
    let rates = &Rates::new(queue);
    let last = Some(rates.last_state()).filter(|last| last.is_finite()).map(|last| last as u64);
    let busy =
        Some(queue.servers).filter(|&servers| servers <= rates.last_state() && servers.is_finite()).map(|c| c as u64);

    let landmarks = [(Some(0), 1), (busy, 2), (last, 1), (likeliest, 2)];
    let landmarks: Vec<(u64, u64)> = landmarks.iter().filter_map(|&(state, reach)| Some((state?, reach))).collect();
    let shown = fold::choose(last, &landmarks, window);

    let mut view = View::ladder("States: {customers} in the system", &shown, last, between);
    for (node, &n) in view.nodes.iter_mut().zip(&shown) {
        node.role = if n as f64 == queue.capacity { Some("full") } else { (Some(n) == busy).then_some("all-busy") };
        node.balance = Some(balance(rates, n));
    }

    let mut near: Vec<u64> =
        shown.iter().flat_map(|&n| [n.saturating_sub(1), n, (n + 1).min(last.unwrap_or(n + 1))]).collect();
    sojourn_math::numeric::sort_by(&mut near, &Ord::cmp);
    near.dedup();
    let mut edges = Vec::new();
    for from in near {
        rates.transitions(&from, &mut |to, value, step| {
            if value > 0.0 && (shown.contains(&from) || shown.contains(&to)) {
                edges.push(Edge::new(
                    view.holder(from),
                    view.holder(to),
                    value,
                    Label::formula(symbols(rates, from, step)),
                ));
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
        Some(Region::new(role, label, [columns.clone().min()?, columns.max()?]))
    };
    let crowded = if queue.discipline == Discipline::Sharing { "sharing" } else { "waiting" };
    let waiting = region("waiting", crowded, &|n| n > queue.servers && !refuses(n));
    waiting.into_iter().chain(region("refused", "{refused}", &refuses)).collect()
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
        let index = subscript(n);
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
