//! A schedule's arrivals and staff as bars that can be dragged.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::Model;
use sojourn_model::kinds::operations::{Base, Operations, Schedule};
use sojourn_model::limits;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{Clock, Measure, number_value, value_at};
use sojourn_model::scenario::Scenario;

use super::timeline;
use crate::captions::{caption, station_name};
use crate::chart::Axis;
use crate::edits::{Edits, put_edit};

/// Further rosters are edited as JSON.
const MOST_ROSTERS: usize = 4;

/// One list of the schedule, whether or not it is written.
struct Row {
    path: String,
    label: String,
    measure: Measure,
    entries: Vec<f64>,
    /// A bar stands for its entry times this.
    scale: f64,
    /// Entries are multiples of `grain`, up to `most`.
    grain: f64,
    most: f64,
}

fn rows(operations: &Operations, schedule: &Schedule, scenario: &Scenario) -> Vec<Row> {
    let words = scenario.words();
    // Sources that wait for their answers have no rate of their own.
    let is_open = !scenario.gives("model.population")
        && !matches!(&operations.base, Base::Network(network) if network.flows.iter().any(|flow| flow.is_closed()));
    let peak = schedule.factors.iter().copied().fold(0.0, f64::max);
    let arrivals = Row {
        path: "model.schedule.arrival_factors".into(),
        label: if is_open { words.fill("{Customers} offered") } else { "Factor on the sources' pace".into() },
        measure: if is_open { Measure::Rate } else { Measure::Plain },
        entries: schedule.factors.clone(),
        scale: if is_open { operations.plain.arrival_rate() } else { 1.0 },
        grain: crate::slider::round_step(peak / 20.0),
        most: 1e12,
    };
    let staff = |station: usize, path: String, label: String, place: String, capacity: f64| Row {
        path,
        label: words.fill(&label),
        measure: Measure::Plain,
        entries: (0..schedule.len()).map(|interval| operations.staff(station, Some(interval))).collect(),
        scale: 1.0,
        grain: 1.0,
        most: if scenario.gives(&format!("{place}.waiting_room")) {
            limits::SERVERS
        } else {
            capacity.min(limits::SERVERS)
        },
    };
    let rosters: Vec<Row> = match &operations.base {
        Base::Queue(traffic) if traffic.station().servers.is_infinite() => Vec::new(),
        Base::Queue(traffic) => {
            let label = if operations.replicas.count > 1 { "{Servers} of each replica" } else { "{Servers}" };
            vec![staff(0, "model.schedule.servers".into(), label.into(), "model".into(), traffic.station().capacity)]
        }
        Base::Network(network) => (schedule.rosters.iter().take(MOST_ROSTERS).map(|roster| roster.station))
            .map(|at| {
                let (station, label) =
                    (&network.stations[at], format!("{{Servers}} at {}", station_name(scenario, at)));
                staff(
                    at,
                    format!("model.schedule.servers.{}", station.name),
                    label,
                    format!("model.stations.{at}"),
                    station.queue().capacity,
                )
            })
            .collect(),
    };
    let work = operations.lone_queue().filter(|_| schedule.varies_work()).map(|queue| Row {
        path: "model.schedule.work_factors".into(),
        label: "Mean service time".into(),
        measure: Measure::Time,
        entries: schedule.work.clone(),
        scale: queue.service.mean(),
        grain: 0.02,
        most: 1e6,
    });
    [arrivals].into_iter().chain(work).chain(rosters).collect()
}

/// Each day that has arrivals, with the first of its intervals that has any and the last that has arrivals or follows one.
fn days(schedule: &Schedule) -> Value {
    let busy = |clock: &Clock| {
        Vec::from_iter((0..schedule.len()).filter(|&at| schedule.factors[at] > 0.0).map(|at| (clock.day(at), at)))
    };
    let busy = schedule.clock.as_ref().filter(|_| schedule.step <= 6.0 * 3600.0).map_or(Vec::new(), busy);
    let day = |own: &[(String, usize)]| {
        let last = own[own.len() - 1].1;
        let closing = usize::from(schedule.factors.get(last + 1) == Some(&0.0));
        json!({ "label": own[0].0, "intervals": [own[0].1, last + closing] })
    };
    busy.chunk_by(|a, b| a.0 == b.0).map(day).collect()
}

/// The staff to roster for each interval of a queue, with the `view.shrinkage` that a plan leaves.
fn rostered(schedule: &Schedule, scenario: &Scenario) -> Value {
    let shrinkage =
        scenario.source["view"]["shrinkage"].as_f64().filter(|share| (0.0..1.0).contains(share)).unwrap_or(0.0);
    let with_shrinkage = |&agents: &f64| number_value(sojourn_core::plan::rostered(agents, shrinkage));
    match &schedule.rosters[..] {
        [only] => only.servers.iter().map(with_shrinkage).collect(),
        _ => Value::Null,
    }
}

pub(crate) fn editable(operations: &Operations, scenario: &Scenario) -> Value {
    let Some(schedule) = &operations.schedule else { return Value::Null };
    let row = |Row { path, label, measure, entries, scale, grain, .. }: Row| {
        let peak = scale * entries.iter().copied().fold(0.0, f64::max);
        let top = (1.25 * peak).max(peak + 2.0 * grain * scale);
        let axis = Axis { is_whole: grain == 1.0 && scale == 1.0, ..Axis::of_measure(scenario, label, measure, top) };
        json!({ "path": path, "axis": axis.to_value(), "values": entries.iter().map(|entry| entry * scale).collect::<Value>(), "grain": grain * scale })
    };
    let (figures, count, written) =
        (timeline::figures(operations, scenario), schedule.len(), &scenario.source["model"]["schedule"]);
    let named = written["servers"].as_object().into_iter().flatten().map(|roster| format!("servers.{}", roster.0));
    let lists = ["arrival_factors".to_owned(), "work_factors".into(), "servers".into()].into_iter().chain(named);
    let lasts: Edits = lists
        .filter_map(|list| {
            Some((format!("model.schedule.{list}"), value_at(written, &list)?.as_array()?.last()?.clone()))
        })
        .collect();
    let at_end = |index: usize, keeps: bool| {
        put_edit(
            &lasts
                .iter()
                .map(|(list, last)| (format!("{list}.{index}"), if keeps { last.clone() } else { Value::Null }))
                .collect(),
        )
    };
    json!({
        "x": timeline::time_axis(schedule, scenario).on_clock(schedule.step, &timeline::starts(schedule)),
        "start": (scenario.reader.has_units() && !written["start"].is_object()).then(|| written["start"].as_str().unwrap_or_default()),
        "days": days(schedule),
        "rostered": rostered(schedule, scenario),
        "step": schedule.step,
        "rows": rows(operations, schedule, scenario).into_iter().map(row).collect::<Value>(),
        "figure": figures.iter().find(|path| scenario.source["view"]["timeline"] == **path).or(figures.first()),
        "figures": figures.iter().map(|path| json!({ "value": path, "label": caption(scenario, path) })).collect::<Value>(),
        "interval": scenario.source["view"]["interval"].as_u64().unwrap_or(0).min(count as u64 - 1),
        "longer": at_end(count, true),
        "shorter": (count > 1).then(|| at_end(count - 1, false)),
    })
}

/// Sets the bars from one place to another, along a straight line between two values.
pub(crate) fn edit_bars(scenario: &Scenario, edit: &Value) -> Result<Edits> {
    let none = || Error::invalid("", "There are no such bars.");
    let Model::Operations(operations) = &scenario.model else { return Err(none()) };
    let rows = rows(operations, operations.schedule.as_ref().ok_or_else(none)?, scenario);
    let row = rows.into_iter().find(|row| edit["path"] == *row.path).ok_or_else(none)?;
    let end = |name: &str| edit[name][0].as_f64().zip(edit[name][1].as_f64()).ok_or_else(none);
    let ((first, from), (last, to)) = (end("from")?, end("to")?);
    let mut entries = match value_at(&scenario.source, &row.path).and_then(Value::as_array) {
        Some(written) => written.clone(),
        None => row.entries.iter().copied().map(number_value).collect(),
    };
    for (entry, index) in entries.iter_mut().zip(0..).map(|(entry, index)| (entry, f64::from(index))) {
        if (first.min(last)..=first.max(last)).contains(&index) {
            let value = if first == last { to } else { from + (to - from) * (index - first) / (last - first) };
            *entry =
                number_value(rounded(((value / row.scale / row.grain).round() * row.grain).clamp(0.0, row.most), 12));
        }
    }
    Ok(vec![(row.path, entries.into())])
}
