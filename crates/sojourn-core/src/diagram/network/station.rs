//! One station on its own. Where its number present has a known distribution, that is the distribution of a birth-death chain
//! whose rates are the mean flows across each cut. Else it gets a schematic.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::network::Network;
use sojourn_model::kinds::queue::{Parts, Queue};
use sojourn_model::report::Measure;
use sojourn_model::report::diagram::{Label, View};
use sojourn_model::report::text::Units;
use sojourn_solve::network::line::Line;
use sojourn_solve::network::mean_values::Closed;
use sojourn_solve::network::product_form::alone;
use sojourn_solve::network::{Method, convolution};

use super::optional;
use crate::diagram::DiagramOptions;

/// The largest closed flow for which a station's chain is drawn.
const MOST_MEMBERS: f64 = 10_000.0;

pub async fn own_diagram(
    network: &Network,
    index: usize,
    sight: DiagramOptions,
    units: &Units,
    meter: &Meter,
) -> Result<View> {
    let station = &network.stations[index];
    let Some((queue, is_varied)) = optional(equivalent(network, index, sight, meter).await)?.flatten() else {
        let mut view = crate::diagram::traffic::schematic(&station.shared(&network.flows)?);
        // What reaches a station inside a network is no stream of a known kind or rate.
        let source = view.nodes.iter_mut().find(|node| node.role == Some("source")).map(|node| {
            node.label = "the network".into();
            node.id.clone()
        });
        for edge in view.edges.iter_mut().filter(|edge| Some(&edge.from) == source.as_ref()) {
            (edge.label, edge.value) = (Label::mixed(""), network.offered(index)[0]);
        }
        return Ok(View { title: "The station".into(), ..view });
    };
    let mut view =
        Box::pin(crate::diagram::queue::diagram(&queue, sight.window, sight.most_work, meter)).await?.swap_remove(0);
    view.title = "Its number present, as a birth-death chain with the same distribution".into();
    if is_varied {
        let edges = view.edges.iter_mut().filter(|edge| edge.value.is_finite() && !edge.label.text.is_empty());
        edges.for_each(|edge| edge.label = Label::expression(units.brief(Measure::Rate, edge.value)));
        view.nodes.iter_mut().for_each(|node| node.balance = None);
        view.regions.retain(|region| region.role != "refused");
    }
    Ok(view)
}

/// With whether its rates differ from state to state in a way that no symbol tells.
async fn equivalent(
    network: &Network,
    index: usize,
    sight: DiagramOptions,
    meter: &Meter,
) -> Result<Option<(Queue, bool)>> {
    let (station, method, [rate, load]) =
        (&network.stations[index], sojourn_solve::network::method(network)?, network.offered(index));
    let is_open = station.guests.iter().all(|guest| !network.flows[guest.flow].is_closed());
    let varied = |work: f64, mut arrival_factors: Vec<f64>, speeds: Option<Vec<f64>>, capacity: f64| {
        let (first, plain) = (arrival_factors[0], alone(station, arrival_factors[0], work)?);
        arrival_factors.iter_mut().for_each(|rate| *rate /= first);
        let (servers, service_factors) = (plain.servers.min(capacity), speeds.unwrap_or(plain.service_factors.clone()));
        let is_sound =
            arrival_factors.iter().chain(&service_factors).all(|factor| factor.is_finite()) && first.is_finite();
        Ok(is_sound.then_some((
            Queue::new(Parts { arrival_factors, service_factors, servers, capacity, ..(*plain).clone() })?,
            true,
        )))
    };
    match (method, &network.flows[..], Line::of(network)) {
        _ if station.guests.is_empty() => Ok(None),
        (Method::ProductForm, ..) if is_open && !network.downstream(&|at| network.is_swamped(at))[index] => {
            Ok(Some((alone(station, rate, load / rate)?, false)))
        }
        (Method::ProductForm, [flow], _) if flow.population <= MOST_MEMBERS => {
            let (mut closed, guest) = (Closed::of(network), &station.guests[0]);
            if closed.centres.iter().all(|centre| centre.station != index) {
                closed.delays[0] = (closed.delays[0] - guest.demand() / station.speed().unwrap_or(1.0)).max(0.0);
            }
            let inflows = convolution::inflows(closed, index, meter).await?;
            varied(
                guest.work.mean(),
                inflows.iter().map(|cycles| cycles * guest.visits).collect(),
                None,
                flow.population,
            )
        }
        (Method::Line, _, Some(line)) => {
            let Some(solved) = line.drawable(sight.most_work, meter).await? else { return Ok(None) };
            let cut = &solved.line;
            let stage = cut.stages.iter().position(|stage| stage.station == index).unwrap_or(0);
            // For each number present: its share, and the flows up and down.
            let (mut levels, mut state) = (vec![[0.0; 3]; cut.stages[stage].capacity as usize + 1], Vec::new());
            for (number, share) in solved.distribution.iter().enumerate() {
                solved.space.read(number, &mut state);
                let level = &mut levels[state[stage] as usize];
                level[0] += share;
                cut.transitions(&state, &mut |target, rate, _| {
                    level[1 + usize::from(target[stage] < state[stage])] +=
                        if target[stage] == state[stage] { 0.0 } else { share * rate };
                });
            }
            // An unlimited station's rates have settled well before the place at which it was cut off.
            let is_cut = stage == 0 && cut.is_endless;
            levels.truncate(levels.len() - if is_cut { levels.len() / 3 } else { 0 });
            let (work, servers) = (station.guests[0].work.mean(), station.queue().servers);
            let speed = |(present, level): (usize, &[f64; 3])| {
                level[2] / level[0] * work / (present.max(1) as f64).min(servers)
            };
            let speeds = Some(levels.iter().enumerate().map(speed).collect());
            varied(work, levels.iter().map(|level| level[1] / level[0]).collect(), speeds, station.queue().capacity)
        }
        _ => Ok(None),
    }
}
