//! The chain of a protocol that has one, and else the cycle of its channel.

use std::collections::BTreeMap;

use super::solve::{backlog::Ways, dcf, prma};
use super::{Access, Protocol::*};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::{Request, Sight, counted};
use crate::report::diagram::{Edge, Label, Layout, Node, Region, SPACING, Step, View, fold};
use crate::report::text::{Units, significant};
use crate::report::{Accuracy, Measure, Sheet, Working};

pub(in crate::kinds) async fn diagram(
    access: &Access,
    sight: Sight,
    units: &Units,
    meter: &Meter,
) -> Result<Vec<View>> {
    let mut sheet = Sheet::new("", Accuracy::Exact, Working::new(false));
    if access.protocol == Prma
        && let Ok(found) = prma::explore(access, meter).await
        && let Ok(law) = counted::law_of(&found, sight.most_work, &mut sheet, meter).await
    {
        return Ok(counted::lattice(
            &found,
            &law,
            [("talkers who contend", 5), ("slots owned", 4)],
            (access.packet.rate(), units),
            &mut |_| None,
            sight,
        ));
    }
    let request = Request { lists: true, ..Request::plain(units, sight.most_work) };
    let sheet = super::solve(access, &request, meter).await.unwrap_or(sheet);
    let read = |name: &str| sheet.read(&format!("metrics.{name}")).map_or(f64::NAN, |found| found.value);
    Ok(vec![match access.protocol {
        Backlog if !sheet.figures.is_empty() => backlog(access, &sheet, sight.window),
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

fn step(to: u64, chance: f64) -> Step {
    Step { to, chance, symbol: significant(chance, 2), is_drawn: true }
}

fn backlog(access: &Access, sheet: &Sheet, window: usize) -> View {
    let (equilibria, last): (Vec<u64>, _) =
        (access.equilibria().into_iter().map(|state| state as u64).collect(), access.stations as u64);
    let landmarks: Vec<(u64, u64)> = equilibria.iter().chain(&[0]).map(|&state| (state, 1)).collect();
    let shown = fold::choose(Some(last), &landmarks, window);
    let law: Vec<f64> = sheet.figure(&super::metrics::BACKLOG).iter().flat_map(|figure| figure.value.iter()).collect();
    let between = |from: u64, to: Option<u64>| Some(law.get(from as usize..=to? as usize)?.iter().sum());
    let (mut view, mut steps) = (
        View::ladder("Stations backlogged; rises by more than 1 are not drawn", &shown, Some(last), &between),
        BTreeMap::new(),
    );
    for &state in &shown {
        let ways = Ways::from(access, state as usize);
        let up = ways.up.first().map(|chance| step(state + 1, libm::exp(*chance))).into_iter();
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
