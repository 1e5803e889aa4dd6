//! How an envelope presents itself.

use serde_json::{Value, json};
use sojourn_core::diagram::envelope::curves;
use sojourn_math::error::Result;
use sojourn_model::kinds::Questions;
use sojourn_model::kinds::envelope::Envelope;
use sojourn_model::report::{Accuracy, Measure, MetricId, Solution, number_value};
use sojourn_model::scenario::Scenario;

use crate::captions::{station_name, stressed};
use crate::chart::{Axis, Chart, Series, Style, top};
use crate::controls::{Addition, Choice, Control, Group, Menu};
use crate::edits::puts;
use crate::queue::offers::round;
use crate::slider::round_step;
use crate::study::Study;
use crate::{Presenter, Terms, Watch, goal};

/// More stations are edited as JSON.
const MOST_HOPS: usize = 10;

pub(super) fn usual_model() -> Value {
    json!({ "kind": "envelope", "burst": 20, "rate": 2, "stations": [{ "rate": 10, "latency": 1 }] })
}

fn of_hop(envelope: &Envelope, scenario: &Scenario, index: usize) -> Vec<Group> {
    let (hop, name) = (&envelope.hops[index], station_name(scenario, index));
    let path = |field: &str| format!("model.stations.{index}{field}");
    let control = |field: &str, label: &str, what: &str| {
        Control::new(scenario, &path(field), label, &format!("{what} at {name}"))
    };
    let cross = json!({ "burst": number_value(round_step(envelope.burst.max(1.0))), "rate": round(scenario, Measure::Rate, 0.4 * (hop.rate - envelope.rate).max(0.1 * hop.rate)) });
    let own = Group {
        removal: (envelope.hops.len() > 1).then(|| puts([(&path(""), Value::Null)])),
        more: Vec::from_iter(Addition::of(
            scenario,
            &path(".cross"),
            cross,
            "Cross traffic",
            "Other traffic that shares this station.",
        )),
        ..Group::new(&name, [control(".rate", "Rate R", "rate"), control(".latency", "Latency T", "latency")])
    };
    let choice = |(value, label)| Choice::putting(value, label, &puts([(&path(".discipline"), Value::from(value))]));
    let menu = Menu {
        path: path(".discipline"),
        label: format!("Discipline at {name}"),
        chosen: if hop.is_fifo { "fifo" } else { "priority" }.into(),
        options: [("priority", "goes first"), ("fifo", "waits its turn")].map(choice).into(),
        sketch: None,
    };
    let controls =
        [control(".cross.burst", "Burst b′", "cross burst"), control(".cross.rate", "Rate r′", "cross rate")];
    let cross =
        Group { menu: Some(menu), ..Group::new("Cross traffic", controls.map(|control| Some(control?.demand(true)))) };
    [own].into_iter().chain(cross.if_given(scenario, &path(".cross"))).collect()
}

impl Presenter for Envelope {
    fn notation(&self) -> String {
        "envelope".into()
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        let control = |path, label, name| Some(Control::new(scenario, path, label, name)?.demand(true));
        let flow = Group::new(
            "The flow",
            [control("model.burst", "Burst b", "burst"), control("model.rate", "Rate r", "flow's rate")],
        );
        [flow]
            .into_iter()
            .chain((0..self.hops.len().min(MOST_HOPS)).flat_map(|index| of_hop(self, scenario, index)))
            .collect()
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        let (count, mut hop) = (self.hops.len(), scenario.source["model"]["stations"][self.hops.len() - 1].clone());
        hop.as_object_mut().map(|hop| hop.shift_remove("name"));
        let offer = Addition::of(
            scenario,
            &format!("model.stations.{count}"),
            hop,
            "Another station",
            "One more at the end of the path, like the last.",
        );
        Vec::from_iter(offer.filter(|_| count < MOST_HOPS))
    }

    fn headline(&self, _scenario: &Scenario) -> Vec<String> {
        ["max_delay", "max_backlog", "max_delay_by_hops", "service_rate", "latency"]
            .map(|name| format!("metrics.{name}"))
            .into()
    }

    fn offers(&self, metric: &MetricId) -> bool {
        metric.scope.station.is_none_or(|station| station < MOST_HOPS)
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        let figure = |path: &str| stressed(scenario, solution, path, " time units");
        Some(match self.hops.iter().position(|hop| !hop.carries(self.rate)) {
            Some(hop) => {
                format!("There is *no bound*: {} leaves the flow less than its rate.", station_name(scenario, hop))
            }
            None => format!(
                "No data takes longer than {}, and never more than {} are inside.",
                figure("metrics.max_delay")?,
                figure("metrics.max_backlog")?
            ),
        })
    }

    fn charts(&self, _scenario: &Scenario) -> Vec<String> {
        vec!["envelope".into(), "hops".into()]
    }

    fn is_gain(&self, path: &str) -> bool {
        path == "metrics.service_rate"
    }

    fn usual_goal(&self, scenario: &Scenario) -> Value {
        let ([rate, latency], controls) =
            (self.path(), crate::controls::groups(scenario).into_iter().flat_map(|group| group.controls));
        let delay =
            Some(1.5 * (latency + self.burst / rate)).filter(|delay| *delay > 0.0 && delay.is_finite()).unwrap_or(1.0);
        let knob = controls.into_iter().find(|control| control.is_demand && control.can_slide(scenario));
        knob.map_or(Value::Null, |knob| {
            goal::along_slider(scenario, &knob, "metrics.max_delay", round(scenario, Measure::Time, delay))
        })
    }

    fn terms(&self) -> Terms {
        let key = "$b$ and $r$ are the flow's burst and rate, $R$ and $T$ a station's rate and latency, and $b′$ and $r′$ its cross traffic's.";
        Terms { present: "", counted: "", steps: None, watch: Watch::Nothing, key }
    }
}

pub(super) async fn chart(envelope: &Envelope, study: &Study<'_>, name: &str) -> Result<Chart> {
    let (scenario, solution) = (study.scenario, study.best(Questions::default(), false).await?);
    if name == "hops" {
        let hops = 0..envelope.hops.len().min(MOST_HOPS);
        let paths = hops
            .clone()
            .map(|index| format!("stations.{index}.metrics.max_delay"))
            .chain(["metrics.max_delay_by_hops", "metrics.max_delay"].map(String::from));
        let bars: Vec<[f64; 2]> = paths
            .zip(0..)
            .map(|(path, row)| [f64::from(row), solution.read(&path).map_or(0.0, |found| found.value)])
            .collect();
        let rows = hops
            .map(|index| station_name(scenario, index))
            .chain(["added up", "as one path"].map(String::from))
            .collect();
        let parts = vec![Series::through(Style::Bars, Accuracy::Bound, "bound", &bars)];
        return Ok(Chart::of_rows(scenario, "The burst is paid for once", rows, ("Worst delay", Measure::Time), parts));
    }
    let curves = curves(envelope, study.held.map(|ends| ends[1]));
    let series = |(name, points): &(&str, Vec<[f64; 2]>)| match *name {
        "delay" => Series::through(
            Style::Guide,
            Accuracy::Bound,
            &format!("delay {}", scenario.units.brief(Measure::Time, points[1][0])),
            points,
        ),
        "backlog" => Series::through(
            Style::Guide,
            Accuracy::Bound,
            &format!("backlog {}", scenario.units.brief(Measure::Plain, points[1][1])),
            points,
        ),
        _ => Series::through(Style::Line, Accuracy::Bound, name, &points[1..]),
    };
    let series: Vec<Series> = curves.iter().map(series).collect();
    let x = Axis::of_measure(scenario, "Time".into(), Measure::Time, curves[0].1[2][0]);
    let y = Axis::of_measure(scenario, "Data".into(), Measure::Plain, top(&series).min(1.5 * top(&series[..1])));
    Ok(Chart::new("The most that comes, and the least that is served".into(), x, y, series))
}
