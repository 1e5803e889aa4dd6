//! A group's states as a row or a lattice, and links and primaries as a topology.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::loss::{CallClass, Loss};
use sojourn_model::limits;
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, Region, SPACING, View, fold, subscript, times};
use sojourn_model::report::text::Units;
use sojourn_model::report::{Accuracy, Measure, Solution, Working};
use sojourn_solve::loss::states::Counters;
use sojourn_solve::loss::{convolution, covering, widths};

use crate::diagram::DiagramOptions;

pub async fn diagram(loss: &Loss, sight: DiagramOptions, units: &Units, meter: &Meter) -> Result<Vec<View>> {
    if loss.links.len() > 1 || loss.any(&|flow| flow.primary > 0) {
        let request = Request::plain(units, sight.most_work);
        return Ok(vec![topology(loss, sojourn_solve::loss::solve(loss, &request, meter).await.ok().as_ref(), units)]);
    }
    let free = Loss { method: "", ..loss.clone() };
    let method = covering(&free)
        .first()
        .filter(|_| loss.check_whole().is_ok() && !loss.is_overloaded())
        .map_or("", |method| method.0);
    let mut counters = Counters::new(loss, true);
    counters.most_pausing *= 4;
    if counters.count == 2
        && ["erlang-b", "kaufman-roberts", "chain"].contains(&method)
        && let Some(found) = counters.explore(limits::LOSS_STATES / 10, meter).await?
        && let Ok(distribution) = sojourn_solve::counted::distribution_of(
            &found,
            sight.most_work,
            &mut Solution::new("", Accuracy::Exact, Working::new(false)),
            meter,
        )
        .await
    {
        let name = |flow: &CallClass| flow.name.replace(['{', '}'], " ");
        let axes =
            [name(counters.sorts[0]), counters.sorts.get(1).map_or("callers who pause".into(), |flow| name(flow))];
        let mut refusing = |state: &[u32]| {
            counters.enter(state);
            let refused = (0..loss.flows.len()).filter(|&flow| counters.place(flow, state).is_none());
            let names: Vec<String> = refused.map(|flow| name(&loss.flows[flow])).collect();
            (!names.is_empty()).then(|| {
                (
                    if names.len() == loss.flows.len() { "refuses-all" } else { "refuses-some" },
                    format!("blocks {}", names.join(" and ")),
                )
            })
        };
        return Ok(crate::diagram::counted::lattice(
            &found,
            &distribution,
            [(&axes[0], 12), (&axes[1], if loss.flows[0].retry > 0.0 { 3 } else { 6 })],
            (1.0, units),
            &mut refusing,
            sight,
        ));
    }
    let (trunks, flows) = (loss.trunks()[0], loss.flows.len());
    let is_affordable = |work: usize| (work as f64) * (trunks as f64) <= sight.most_work.min(1e9);
    let distribution = match method {
        "convolution" if is_affordable(trunks * flows) => {
            let weights = convolution::joined(convolution::empty(trunks), &loss.flows, meter).await?;
            let total = convolution::total(&weights);
            weights.iter().map(|weight| libm::exp(weight - total)).collect()
        }
        // With a reserve the recursion is exact only for calls of one sort.
        "erlang-b" | "kaufman-roberts" | "chain"
            if is_affordable(flows) && (method != "chain" || counters.count == 1) =>
        {
            widths::occupancy(trunks, &loss.flows.iter().map(|flow| (flow, flow.load())).collect::<Vec<_>>(), meter)
                .await?
        }
        _ => Vec::new(),
    };
    Ok(vec![row(loss, &distribution, counters.sorts.len() == 1, sight.window)])
}

/// Calls in progress if they are all of one sort, and else busy trunks with a transition for each width.
fn row(loss: &Loss, distribution: &[f64], is_one_sort: bool, window: usize) -> View {
    let (trunks, step) = (loss.trunks()[0], if is_one_sort { loss.flows[0].width } else { 1 });
    let last = (trunks / step) as u64;
    let between = |from: u64, to: Option<u64>| {
        distribution.get(from as usize * step..=to.unwrap_or(last) as usize * step).map(|part| part.iter().sum())
    };
    let likeliest =
        (0..distribution.len()).max_by(|&a, &b| distribution[a].total_cmp(&distribution[b])).unwrap_or(0) / step;
    let shown = fold::choose(Some(last), &[(last, 3), (0, 1), (likeliest as u64, 1)], window);
    // Few or peaked sources call at a rate that depends on their own calls, of which a state here knows only the sum.
    let is_blurred = loss.flows.len() > 1 && loss.any(&|flow| flow.population.is_some() || flow.peakedness != 1.0);
    let title = match (is_one_sort, is_blurred) {
        (true, false) => "Calls in progress",
        (true, true) => "Calls in progress, with the mean arrival rate in each state",
        (false, false) => "Busy trunks; the ends of calls are not drawn",
        (false, true) => "Busy trunks; the rates are those of an idle group, and the ends of calls are not drawn",
    };
    let mut view = View::ladder(title, &shown, Some(last), &between);
    let mut join = |from: u64, to: u64, value: f64, symbol: String| {
        let (source, target) = (view.holder(from), view.holder(to));
        match view.edges.iter_mut().find(|edge| edge.from == source && edge.to == target) {
            _ if value == 0.0 || source == target => {}
            Some(edge) => {
                (edge.value, edge.label) = (edge.value + value, Label::formula(format!("{}+{symbol}", edge.label.text)))
            }
            None => view.edges.push(Edge::new(source, target, value, Label::formula(symbol))),
        }
    };
    let beside = |state: u64| shown.contains(&state) || shown.contains(&(state + 1));
    for state in shown
        .iter()
        .flat_map(|&state| [state.checked_sub(1).filter(|before| !shown.contains(before)), Some(state)])
        .flatten()
    {
        for (index, flow) in loss.flows.iter().enumerate().filter(|(_, flow)| flow.fits(trunks - state as usize * step))
        {
            let (to, is_lone) = (state + (flow.width / step) as u64, loss.flows.len() == 1);
            let eagerness = if is_lone { flow.eagerness(state as usize) } else { 1.0 };
            let symbol = if is_lone {
                times(eagerness * flow.population.unwrap_or(1) as f64, "λ")
            } else {
                format!("λ{}", subscript(index + 1))
            };
            let is_drawn = if is_one_sort { !is_blurred } else { shown.contains(&state) && shown.contains(&to) };
            if is_drawn {
                join(state, to, flow.rate() * eagerness, symbol);
            }
        }
        if is_one_sort && state < last && beside(state) {
            let ending = (state + 1) as f64 * loss.flows[0].holding.rate();
            join(state + 1, state, ending, times((state + 1) as f64, "μ"));
            // As many cross a cut upwards as downwards.
            let [below, above] =
                [state, state + 1].map(|calls| distribution.get(calls as usize * step).unwrap_or(&0.0));
            if is_blurred && below.is_normal() && above.is_normal() {
                join(state, state + 1, ending * above / below, format!("λ({state})"));
            }
        }
    }
    let refused = |state: u64| loss.flows.iter().filter(|flow| !flow.fits(trunks - state as usize * step)).count();
    for (label, is_all) in [("some blocked", false), ("all blocked", true)] {
        let is_such = |state: u64| refused(state) > 0 && (refused(state) == loss.flows.len()) == is_all;
        let mut columns = view.nodes.iter().zip(&shown).filter(|node| is_such(*node.1)).map(|node| node.0.at[0]);
        if let Some(first) = columns.next() {
            let region = Region::new(
                if is_all { "refused" } else { "waiting" },
                label,
                [first, columns.next_back().unwrap_or(first)],
            );
            view.regions.push(region);
        }
    }
    view
}

fn topology(loss: &Loss, solution: Option<&Solution>, units: &Units) -> View {
    let mut view = View::new(Layout::Network, "Classes and the trunks that they hold");
    let mut add = |id: String, label: String, role, probability| {
        view.nodes.push(Node { id, label, at: [0; 2], probability, role: Some(role), balance: None });
    };
    let (links, mut hops) = (loss.links.len().min(limits::DIAGRAM_NODES / 2), Vec::new());
    for (index, flow) in loss.flows.iter().enumerate().take(12) {
        let mut way = vec![format!(".in.{index}")];
        add(way[0].clone(), flow.name.clone(), "entry", None);
        if flow.primary > 0 {
            way.push(format!("primary {index}"));
            add(way[1].clone(), format!("own {}", flow.primary), "station", None);
        }
        way.extend(flow.route.iter().filter(|&&link| link < links).map(|link| format!("link {link}")));
        for (hop, pair) in way.windows(2).enumerate() {
            let label = match hop {
                0 => format!("{} E", units.brief(Measure::Plain, flow.load())),
                1 if flow.primary > 0 => "overflow".into(),
                _ => String::new(),
            };
            if hops.iter().all(|edge: &Edge| [&edge.from, &edge.to] != [&pair[0], &pair[1]]) {
                hops.push(Edge::new(pair[0].clone(), pair[1].clone(), flow.rate(), Label::expression(label)));
            }
        }
    }
    for (index, link) in loss.links[..links].iter().enumerate() {
        let busy = solution.and_then(|solution| solution.read(&format!("stations.{index}.metrics.utilization")));
        add(format!("link {index}"), format!("{} {}", link.name, link.trunks), "station", busy.map(|busy| busy.value));
    }
    view.edges = hops;
    view.lay_out_in_layers();
    if links == 1 {
        // Each flow keeps to a row of its own, so that no ways cross.
        let (mut rows, pitch) = (0, SPACING as usize);
        for node in &mut view.nodes {
            rows += usize::from(node.role == Some("entry"));
            node.at = match &node.id[..4] {
                "link" => [4 * pitch, (rows - 1) * pitch * 2 / 5],
                start => [if start == ".in." { 0 } else { 2 * pitch }, (rows - 1) * pitch * 4 / 5],
            };
        }
    }
    view
}
