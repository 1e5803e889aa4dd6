//! Several protocols on one chart, and the drift and the distribution of Aloha's backlog.

use sojourn_core::ask::{Approach, Detail, Evaluator};
use sojourn_math::error::Result;
use sojourn_model::kinds::Model;
use sojourn_model::kinds::access::Access;
use sojourn_model::kinds::access::Protocol::*;
use sojourn_model::report::{Accuracy, Measure};

use super::forms;
use crate::chart::{Axis, Chart, Point, Series, Style, top};
use crate::edits::{after, puts};
use crate::estimate::{calculated, chart_run};
use crate::study::Study;

pub(crate) async fn chart(access: &Access, study: &Study<'_>, name: &str) -> Result<Chart> {
    if matches!(name, "drift" | "backlog") {
        of_backlog(access, study, name).await
    } else {
        comparison(access, study, name == "delays").await
    }
}

fn called(access: &Access) -> String {
    let persistence = match access.persistence {
        _ if access.protocol != Csma => String::new(),
        0.0 => "non-persistent ".into(),
        probability => {
            format!("{}-persistent ", sojourn_model::report::text::significant(probability, 2).trim_end_matches(".0"))
        }
    };
    format!("{}{persistence}{}", if access.is_slotted { "slotted " } else { "" }, access.protocol.title())
}

/// This protocol first, if it has the metric, and then the usual ones with its packets, stations and propagation.
async fn comparison(access: &Access, study: &Study<'_>, is_delay: bool) -> Result<Chart> {
    let (scenario, time) = (study.scenario, access.packet.mean());
    let rivals: &[_] = match is_delay {
        true => {
            &[(Aloha, true, 0.0), (CsmaCd, false, 0.0), (Polling, false, 0.0), (Tdma, false, 0.0), (Fdma, false, 0.0)]
        }
        false => &[(Aloha, false, 0.0), (Aloha, true, 0.0), (Csma, false, 1.0), (Csma, false, 0.0)],
    };
    let is_own = if is_delay { access.arrival_rate } else { access.attempt_rate }.is_some();
    let mut all = Vec::from_iter(is_own.then(|| access.clone()));
    for &(protocol, is_slotted, persistence) in
        rivals.iter().filter(|rival| (rival.0, access.protocol) != (Polling, TokenRing))
    {
        let rival = after(
            scenario,
            puts([("model", forms::model(access, scenario, protocol, is_delay)), ("ask", serde_json::Value::Null)]),
        );
        if let Ok(Model::Access(rival)) = rival.map(|rival| rival.model) {
            let keeps_distribution = matches!(protocol, CsmaCd | Polling | Fdma);
            let packet = if keeps_distribution {
                access.packet.clone()
            } else {
                sojourn_math::distribution::Distribution::deterministic(sojourn_math::distribution::Size::of_mean(time))
            };
            let rival = Access { is_slotted, persistence, packet, ..(*rival).clone() };
            all.extend(all.iter().all(|known| called(known) != called(&rival)).then_some(rival));
        }
    }
    let (mut series, evaluator) = (Vec::new(), Evaluator::default());
    let mut changed = scenario.with_run(chart_run(study.is_thorough, 10));
    let figure = if is_delay { "metrics.mean_sojourn" } else { "metrics.efficiency" };
    for rival in all {
        let mut line = Series { is_flow: true, ..Series::through(Style::Line, Accuracy::Exact, &called(&rival), &[]) };
        let mut step = 0;
        while step <= 80 {
            let load =
                if is_delay { (f64::from(step) / 80.0).max(1e-3) } else { libm::exp10(f64::from(step) / 20.0 - 2.0) };
            let at = |rate: Option<f64>| rate.map(|_| load / time);
            changed.model = Model::Access(
                Access { arrival_rate: at(rival.arrival_rate), attempt_rate: at(rival.attempt_rate), ..rival.clone() }
                    .into(),
            );
            let solution = evaluator.evaluate(&changed, Approach::Show, Detail::default(), study.meter).await.ok();
            let Some((found, value)) = solution.as_ref().and_then(|solution| solution.locate(figure)) else { break };
            line.accuracy = line.accuracy.max(found.accuracy);
            step += if found.accuracy == Accuracy::Simulated { 4 } else { 1 };
            line.points.push(Point::new(load, value));
            if value.value.is_infinite() {
                break;
            }
        }
        series.extend((!line.points.is_empty()).then_some(line));
    }
    let lightest =
        series.iter().map(|line| line.points[0].y.value).filter(|delay| delay.is_finite()).fold(0.0, f64::max);
    let (title, x_label, ends, y) = match is_delay {
        true => (
            "Delay under several protocols",
            "Load λT",
            [0.0, 1.0],
            Axis::of_measure(scenario, "Mean delay".into(), Measure::Time, 3.0 * lightest),
        ),
        false => (
            "Throughput under several protocols",
            "Attempts per packet time G",
            [0.01, 100.0],
            Axis::of_measure(scenario, "Efficiency S".into(), Measure::Share, 1.0),
        ),
    };
    let mut chart = Chart::new(
        title.into(),
        Axis { ends, ..Axis::of_measure(scenario, x_label.into(), Measure::Plain, 1.0) },
        y,
        series,
    );
    chart.marks.extend(
        access.load().filter(|load| is_own && (ends[0]..=ends[1]).contains(load)).map(|load| (load, "now".into())),
    );
    Ok(chart)
}

async fn of_backlog(access: &Access, study: &Study<'_>, name: &str) -> Result<Chart> {
    let (scenario, is_drift) = (study.scenario, name == "drift");
    let solution =
        calculated(scenario, &Evaluator::default(), Detail { lists: true, working: false }, study.meter).await?;
    let values = solution
        .iter()
        .flat_map(|solution| &solution.figures)
        .filter(|figure| figure.path == name)
        .flat_map(|figure| figure.value.iter());
    let points: Vec<[f64; 2]> = values.zip(0..).map(|(value, backlog)| [f64::from(backlog), value]).collect();
    let mut series = vec![Series {
        name: None,
        ..Series::through(if is_drift { Style::Line } else { Style::Bars }, Accuracy::Exact, "", &points)
    }];
    series.extend(
        is_drift.then(|| Series::through(Style::Guide, Accuracy::Exact, "", &[[0.0; 2], [access.stations, 0.0]])),
    );
    let x = Axis {
        is_whole: true,
        ..Axis::of_measure(scenario, "Stations backlogged".into(), Measure::Plain, access.stations)
    };
    let (title, label, measure) = match is_drift {
        true => ("Drift: above 0 the backlog grows", "Change in a slot", Measure::Plain),
        false => ("The backlog in the long run", "Share of slots", Measure::Share),
    };
    let mut chart =
        Chart::new(title.into(), x, Axis::of_measure(scenario, label.into(), measure, top(&series)), series);
    let equilibria = access.equilibria().into_iter().zip(["stable", "unstable"].into_iter().cycle());
    chart.marks = equilibria.map(|(at, label)| (at as f64, label.into())).collect();
    chart.note = points.is_empty().then(|| "There are too many stations to draw this.".into());
    Ok(chart.reaching_below_zero())
}
