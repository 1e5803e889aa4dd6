//! The balancing rules side by side, and goodput beside throughput.

use std::pin::Pin;

use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::{Model, Questions};
use sojourn_model::report::text::numeral;
use sojourn_model::report::{Accuracy, Estimate, Measure};
use sojourn_model::scenario::LOAD;

use super::timeline::timeline;
use crate::chart::{Chart, Point, Series, Style};
use crate::curve::Curve;
use crate::edits::{after, puts};
use crate::offers::DISPATCHES;
use crate::probe::Along;
use crate::study::Study;

pub(crate) fn chart<'a>(
    study: &'a Study<'a>,
    name: &'a str,
    figure: &'a str,
) -> Pin<Box<dyn Future<Output = Result<Chart>> + 'a>> {
    Box::pin(async move {
        match (name, &study.scenario.model) {
            ("timeline", Model::Operations(operations)) if let Some(schedule) = &operations.schedule => {
                timeline(operations, schedule, study, figure).await
            }
            ("rules", model) if let Model::Network(network) = model.plain() => {
                rules(study, &format!("model.stations.{}.dispatch", network.replicated().unwrap_or(0))).await
            }
            ("rules", _) => rules(study, "model.dispatch").await,
            ("goodput", _) => goodput(study).await,
            _ => Err(Error::invalid("", "There is no schedule.")),
        }
    })
}

/// The mean and a high percentile of the sojourn under each rule. Those that are simulated share one seed.
async fn rules(study: &Study<'_>, path: &str) -> Result<Chart> {
    let scenario = study.scenario;
    let (level, now) =
        (scenario.questions.quantiles.first().copied().unwrap_or(0.99), scenario.root().find(path)?.text());
    let (mut rows, mut means, mut tails, mut accuracy) = (Vec::new(), Vec::new(), Vec::new(), Accuracy::Exact);
    for (row, (value, label)) in DISPATCHES.into_iter().enumerate() {
        let (rival, meter) = (after(scenario, puts([(path, value.into())]))?, study.meter.part(row, DISPATCHES.len()));
        let questions = Questions { quantiles: vec![level], ..Questions::default() };
        let solution = Study { scenario: &rival, meter: &meter, ..*study }.best(questions, study.is_thorough).await?;
        let [mean, high] = ["metrics.mean_sojourn", "sojourn.quantiles.0"]
            .map(|path| solution.read(path).unwrap_or(Estimate::certain(f64::INFINITY)));
        let mean = mean.value.min(high.value);
        rows.push(if value == now { format!("▸ {label}") } else { label.into() });
        means.push(Point::new(row as f64, Estimate::certain(mean)));
        tails.push(Point::new(row as f64, Estimate { value: high.value - mean, ..high }));
        accuracy = accuracy.max(solution.accuracy);
    }
    let (percent, settles) = (numeral(100.0 * level), tails.iter().all(|tail| tail.y.value.is_finite()));
    let part =
        |name: String, points: Vec<Point>| Series { name: Some(name), ..Series::new(Style::Bars, accuracy, points) };
    let parts =
        if settles { vec![part("mean".into(), means), part(format!("on to {percent}%"), tails)] } else { Vec::new() };
    let title = format!("Balancing rules: {percent}% are done within");
    let chart = Chart::of_rows(scenario, &title, rows, ("{Sojourn}", Measure::Time), parts);
    let note = (!settles).then(|| "The queues never settle, so there are no such times.".into());
    Ok(Chart { x: crate::chart::Axis { label: "Rule".into(), ..chart.x }, note, ..chart })
}

async fn goodput(study: &Study<'_>) -> Result<Chart> {
    let Study { scenario, is_thorough, meter, .. } = *study;
    let now = scenario.model.load().unwrap_or(1.0);
    let x = Along::new(scenario, LOAD, study.held.unwrap_or([0.0, (1.2 * now).max(1.6)]))?;
    let curve = Curve { scenario, x, figure: "metrics.goodput", is_thorough, is_checked: false, meter };
    let names = ["goodput", "throughput"].map(str::to_owned);
    let mut chart =
        curve.of_several("metrics.goodput", &names.each_ref().map(|name| format!("metrics.{name}")), &names).await?;
    chart.y.label = scenario.words().fill("{Customers} done");
    Ok(Chart { title: "Goodput beside throughput as the load grows".into(), marks: vec![(now, "now".into())], ..chart })
}
