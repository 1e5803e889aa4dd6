//! How loaded each station is, and the metrics and diagram of the one that is chosen.

use serde_json::{Value, json};
use sojourn_core::diagram::DiagramOptions;
use sojourn_core::diagram::network::own_diagram;
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::Model;
use sojourn_model::kinds::network::Network;
use sojourn_model::kinds::network::metrics::BY_STATION;
use sojourn_model::limits::DIAGRAM_NODES;
use sojourn_model::report::text::significant;
use sojourn_model::report::{Scope, Solution};
use sojourn_model::scenario::Scenario;

use crate::answer::figure;
use crate::captions::station_name;
use crate::study::Study;
use crate::tasks::worded;
use crate::traffic::names;

/// The station that `view.station` names. Every scenario is asked, so this must not load late with its module.
#[inline(always)]
pub(crate) fn chosen(scenario: &Scenario) -> Option<(&Network, usize)> {
    let Model::Network(network) = scenario.model.plain() else { return None };
    Some((network, network.station_named(scenario.source["view"]["station"].as_str()?)?))
}

pub(super) fn bottleneck(network: &Network, solution: &Solution) -> Option<usize> {
    network.station_named(solution.facts.iter().find(|fact| fact.0 == "bottleneck")?.1.as_str()?)
}

/// For the drawing of a network: each station's busy share, and a few letters to stand in its server.
pub(crate) fn loads(scenario: &Scenario, solution: &Solution) -> Value {
    let Model::Network(network) = scenario.model.plain() else { return Value::Null };
    let bottleneck = bottleneck(network, solution).filter(|_| network.stations.len() > 1);
    let load = |(index, station): (usize, &sojourn_model::kinds::network::Station)| {
        let read = |name: &str| solution.read(&format!("stations.{index}.metrics.{name}")).map(|found| found.value);
        let (busy, servers) = (read("utilization"), station.servers());
        let text = match busy {
            Some(busy) if busy > 0.0 && busy < 0.005 => "<1%".into(),
            Some(busy) if (0.995..1.0).contains(&busy) => ">99".into(),
            Some(busy) => format!("{:.0}%", 100.0 * busy),
            None => if servers.is_infinite() { "∞" } else { "" }.into(),
        };
        let note = match read("mean_in_system") {
            Some(f64::INFINITY) if !solution.stable => Some("overloaded".into()),
            _ if bottleneck == Some(index) => Some("bottleneck".into()),
            _ => None::<String>,
        };
        let servers = (servers > 1.0 && servers.is_finite()).then(|| format!("×{}", significant(servers, 3)));
        json!({ "id": station.name, "busy": busy, "text": text, "note": note, "servers": servers })
    };
    network.stations.iter().enumerate().take(DIAGRAM_NODES).map(load).collect()
}

pub(crate) async fn station(study: &Study<'_>, name: &str, window: usize) -> Result<Value> {
    let (scenario, unknown) = (study.scenario, || Error::invalid("", "There is no such station."));
    let Model::Network(network) = scenario.model.plain() else { return Err(unknown()) };
    let (index, solution) =
        (network.station_named(name).ok_or_else(unknown)?, study.in_full(scenario.questions.clone()).await?);
    let is_telling =
        |path: &&str| !path.ends_with("arrival_rate") && (!path.ends_with("p_loss") || network.can_refuse(index));
    let own = Scope::station(index)
        .ids(BY_STATION)
        .map(|metric| metric.to_string())
        .filter(|path| is_telling(&path.as_str()));
    let flows = network.stations[index]
        .guests
        .iter()
        .filter(|guest| guest.flow < names(scenario).len() && network.stations[index].guests.len() > 1);
    let paths = own.chain(flows.map(|guest| format!("classes.{}.stations.{index}.metrics.mean_sojourn", guest.flow)));
    let (title, at) = (station_name(scenario, index), format!(" at {}", station_name(scenario, index)));
    let shown = |path: String| {
        let mut figure = figure(scenario, &solution, None, &path, false)?;
        let label = figure["label"].as_str()?;
        figure["label"] = label
            .strip_prefix(&format!("{title}: "))
            .map_or(label.replacen(&at, "", 1), sojourn_model::report::capitalized)
            .into();
        Some(figure)
    };
    let figures: Value = paths.filter_map(shown).collect();
    let sight = DiagramOptions {
        window: window.clamp(5, DIAGRAM_NODES),
        most_work: scenario.effort.most_work,
        zoom: None,
        interval: 0,
    };
    let views = scenario.finished(vec![own_diagram(network, index, sight, &scenario.units, study.meter).await?]);
    let mut station = worded(scenario, &views);
    (station["title"], station["figures"]) = (format!("At {title}, per visit").into(), figures);
    Ok(station)
}
