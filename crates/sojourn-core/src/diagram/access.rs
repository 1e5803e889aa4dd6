//! The chain of a protocol that has one, and else the cycle of its channel.

use std::collections::BTreeMap;

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::access::Access;
use sojourn_model::kinds::access::Protocol::*;
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, Region, SPACING, Step, View, fold};
use sojourn_model::report::text::{Units, significant};
use sojourn_model::report::{Accuracy, Measure, Solution, Working};
use sojourn_solve::access::backlog::Ways;
use sojourn_solve::access::{dcf, prma};

use crate::diagram::DiagramOptions;

pub async fn diagram(access: &Access, sight: DiagramOptions, units: &Units, meter: &Meter) -> Result<Vec<View>> {
    let mut solution = Solution::new("", Accuracy::Exact, Working::new(false));
    if access.protocol == Prma
        && let Ok(found) = prma::explore(access, meter).await
        && let Ok(distribution) =
            sojourn_solve::counted::distribution_of(&found, sight.most_work, &mut solution, meter).await
    {
        return Ok(crate::diagram::counted::lattice(
            &found,
            &distribution,
            [("talkers who contend", 5), ("slots owned", 4)],
            (access.packet.rate(), units),
            &mut |_| None,
            sight,
        ));
    }
    let request = Request { lists: true, ..Request::plain(units, sight.most_work) };
    let solution = sojourn_solve::access::solve(access, &request, meter).await.unwrap_or(solution);
    let read = |name: &str| solution.read(&format!("metrics.{name}")).map_or(f64::NAN, |found| found.value);
    Ok(vec![match access.protocol {
        Backlog if !solution.figures.is_empty() => backlog(access, &solution, sight.window),
        Dcf => stages(access, read("p_success")),
        _ => {
            let delivered = if read("throughput") >= 0.0 { read("throughput") } else { access.rate().unwrap_or(0.0) };
            let other = match access.protocol {
                Polling | TokenRing => Some(("hop", access.stations / read("mean_cycle"))),
                Fdma | Tdma | Ofdma | Cdma => None,
                Reservation | Csma => Some(("collision", f64::NAN)),
                _ => Some(("collision", delivered / read("p_success") - delivered)),
            };
            let mut view = cycle([("success", delivered)].into_iter().chain(other), units);
            view.nodes[1].probability = Some(read("efficiency")).filter(|share| (0.0..=1.0).contains(share));
            view
        }
    }])
}

fn step(to: u64, probability: f64) -> Step {
    Step { to, probability, symbol: significant(probability, 2), is_drawn: true }
}

fn backlog(access: &Access, solution: &Solution, window: usize) -> View {
    let (equilibria, last): (Vec<u64>, _) =
        (access.equilibria().into_iter().map(|state| state as u64).collect(), access.stations as u64);
    let landmarks: Vec<(u64, u64)> = equilibria.iter().chain(&[0]).map(|&state| (state, 1)).collect();
    let shown = fold::choose(Some(last), &landmarks, window);
    let distribution: Vec<f64> = solution
        .figure(&sojourn_model::kinds::access::metrics::BACKLOG)
        .iter()
        .flat_map(|figure| figure.value.iter())
        .collect();
    let between = |from: u64, to: Option<u64>| Some(distribution.get(from as usize..=to? as usize)?.iter().sum());
    let (mut view, mut steps) = (
        View::ladder("Stations backlogged; rises by more than 1 are not drawn", &shown, Some(last), &between),
        BTreeMap::new(),
    );
    for &state in &shown {
        let ways = Ways::from(access, state as usize);
        let up = ways.up.first().map(|probability| step(state + 1, libm::exp(*probability))).into_iter();
        steps.insert(state, up.chain((state > 0).then(|| step(state - 1, libm::exp(ways.down)))).collect());
    }
    view.add_steps(&steps, false);
    for (index, state) in equilibria.iter().enumerate() {
        let (role, label) = if index % 2 == 0 { ("waiting", "stable") } else { ("refused", "unstable") };
        let column = view.nodes.iter().find(|node| node.id == state.to_string()).map(|node| node.at[0]);
        view.regions.extend(column.map(|column| Region::new(role, label, [column; 2])));
    }
    view
}

/// Shaded by the share of attempts that are made with each window.
fn stages(access: &Access, success: f64) -> View {
    let attempts = dcf::attempts(access, success);
    let (last, total) = (attempts.len() as u64 - 1, attempts.iter().sum::<f64>());
    let shown: Vec<u64> = (0..=last).collect();
    let mut view =
        View::ladder("Backoff stages: each collision doubles the window", &shown, Some(last), &|stage, _| {
            Some(attempts[stage as usize] / total)
        });
    let mut steps = BTreeMap::new();
    for stage in shown {
        // A packet that is dropped makes way for a new one too.
        let ends = if stage == last {
            attempts[stage as usize].recip() * libm::pow(1.0 - success, stage as f64)
        } else {
            success
        };
        steps.insert(stage, vec![step(0, ends), step((stage + 1).min(last), 1.0 - ends)]);
    }
    view.add_steps(&steps, true);
    view
}

/// Each use of the channel, with how often it comes if that is known.
fn cycle(uses: impl Iterator<Item = (&'static str, f64)>, units: &Units) -> View {
    let mut view = View::new(Layout::Graph, "The cycle of the channel");
    let node = |name: &str, column: usize| Node {
        id: name.into(),
        label: name.into(),
        at: [column * (0.8 * SPACING) as usize, 0],
        probability: None,
        role: None,
        balance: None,
    };
    view.nodes.push(node("idle", 1));
    for ((name, rate), column) in uses.zip([2, 0]) {
        let label = Label::expression(if rate >= 0.0 { units.brief(Measure::Rate, rate) } else { "…".into() });
        view.nodes.push(node(name, column));
        view.edges.push(Edge::new("idle".into(), name.into(), rate.max(0.0), label.clone()));
        view.edges.push(Edge::new(name.into(), "idle".into(), rate.max(0.0), label));
    }
    view
}
