//! Charts with one line for each flow: a metric against a slider or the load, and the tails of the wait.

use sojourn_math::error::Result;
use sojourn_model::kinds::{Model, Questions};
use sojourn_model::report::{Accuracy, Measure};
use sojourn_model::scenario::LOAD;

use super::names;
use crate::captions::caption;
use crate::chart::{Axis, Chart, Point, Series, Style, top};
use crate::curve::Curve;
use crate::estimate;
use crate::probe::{Along, Found, Probe, Setting};
use crate::study::Study;

fn of_flow(series: Series, name: &str) -> Series {
    Series { name: Some(name.into()), is_flow: true, ..series }
}

/// The throughput or the mean wait, from no load to twice what the servers can carry.
pub(crate) async fn by_load(study: &Study<'_>, name: &str) -> Result<Chart> {
    let Study { scenario, is_thorough, is_checked, meter, .. } = *study;
    let (figure, title) = if name == "carried" {
        ("metrics.throughput", "What gets through")
    } else {
        ("metrics.mean_wait", "Who waits")
    };
    let now = scenario.model.load().unwrap_or(1.0);
    // Infinite servers set no scale, and a gate may fill long before the servers do.
    let has_scale =
        matches!(scenario.model.plain(), Model::Traffic(traffic) if traffic.station().servers.is_finite()) && now > 0.1;
    let end = if has_scale { (1.2 * now).max(2.0) } else { sojourn_model::report::text::rounded(2.5 * now, 1) };
    let x = Along::new(scenario, LOAD, [0.0, end])?;
    let curve = Curve { scenario, x, figure, is_thorough, is_checked: is_checked && name == "waits", meter };
    let chart = curve.by_flow(figure).await?;
    Ok(Chart { title: format!("{title} as the load grows"), marks: vec![(now, "now".into())], ..chart })
}

impl Curve<'_> {
    /// `figure` is a path within a class. The lines run on into overload, where some flows still settle.
    pub(crate) async fn by_flow(self, figure: &str) -> Result<Chart> {
        let names = names(self.scenario);
        let mut paths: Vec<String> = (0..names.len()).map(|index| format!("classes.{index}.{figure}")).collect();
        paths.extend(names.is_empty().then(|| figure.to_owned()));
        self.of_several(figure, &paths, &names).await
    }

    /// A line in a colour of its own for each path. `figure` names the axis.
    pub(crate) async fn of_several(self, figure: &str, paths: &[String], names: &[String]) -> Result<Chart> {
        let mut probe =
            Probe::new(self.scenario, &[&self.x.variable.path], paths.iter().map(String::as_str).collect())?;
        probe.is_lenient = true;
        let (none, stretch) = (Setting::new(), self.stretch(&probe, &Setting::new()));
        let lines = |style, xs: &[f64], found: &[Option<Found>]| -> Vec<Series> {
            let accuracy = found.iter().flatten().map(|found| found.accuracy).max().unwrap_or(Accuracy::Simulated);
            let line = |index: usize| {
                let point = |(&x, found): (&f64, &Option<Found>)| {
                    found.as_ref().map(|found| Point { y: found.values[index], ..found.point(x) })
                };
                let series = Series::new(
                    style,
                    accuracy,
                    xs.iter().zip(found).filter_map(point).filter(|point| !point.y.value.is_nan()),
                );
                if let Some(name) = names.get(index) { of_flow(series, name) } else { series }
            };
            (0..paths.len()).map(line).collect()
        };
        let (dense, meter) = (self.dense(&stretch), self.meter);
        let (mut series, found) = match probe.calculate(&self.settings(&none, &dense), &meter.part(0, 20)).await? {
            Some(found) => (lines(Style::Line, &dense, &found), found),
            None => {
                let xs = self.x.spread(self.x.axis.ends, if self.is_thorough { 25 } else { 13 });
                let found =
                    probe.estimate(&self.settings(&none, &xs), estimate::chart_run(self.is_thorough, 4), meter).await;
                (lines(Style::Line, &xs, &found), found)
            }
        };
        let highest = readable_top(&series);
        if self.is_thorough && self.is_checked && series[0].accuracy != Accuracy::Simulated {
            let xs = self.x.spread(self.x.axis.ends, 9);
            let xs = if self.x.axis.is_whole || xs.len() < 3 { &xs[..] } else { &xs[1..xs.len() - 1] };
            series.extend(lines(
                Style::Dots,
                xs,
                &probe.confirm(&self.settings(&none, xs), estimate::confirming_run(2), meter).await,
            ));
        }
        let y = Axis { label: caption(self.scenario, figure), ..probe.axis(found.iter().flatten(), |_| highest) };
        let mut chart = Chart::new(format!("What if {} changes?", self.x.phrase()), self.x.axis, y, series);
        chart.bands.extend(stretch.overloaded.map(|ends| (ends, "overloaded")));
        Ok(chart)
    }
}

/// A line that shoots up toward overload is cut off, or the others would lie flat on the axis.
fn readable_top(series: &[Series]) -> f64 {
    let reach = |line: &Series| {
        let finite: Vec<&Point> = line.points.iter().filter(|point| point.y.value.is_finite()).collect();
        let (Some(first), Some(last)) = (finite.first(), finite.last()) else { return 0.0 };
        let (calm, edge) = if line.points[0].y.value.is_finite() { (first.x, last.x) } else { (last.x, first.x) };
        let share = if finite.len() == line.points.len() { 1.0 } else { 0.87 };
        let before_the_turn = finite.iter().filter(|point| (point.x - calm).abs() <= share * (edge - calm).abs());
        before_the_turn.map(|point| point.y.value).fold(0.0, f64::max) * if share < 1.0 { 1.3 } else { 1.0 }
    };
    series.iter().map(reach).fold(0.0, f64::max).min(top(series))
}

impl Study<'_> {
    pub(crate) async fn delay_by_flow(&self) -> Result<Chart> {
        const STEPS: usize = 60;
        let (scenario, names, words) = (self.scenario, names(self.scenario), self.scenario.words());
        let (target, is_wait) = (scenario.questions.within, !matches!(scenario.model.plain(), Model::Network(_)));
        let [delay, title, x_label, y_label] = match is_wait {
            true => ["wait", "How long each {class} waits", "Wait", "{Customers} waiting longer"],
            false => ["sojourn", "How long each {class} takes", "{Sojourn}", "{Customers} taking longer"],
        };
        let end = match self.held {
            Some([_, end]) => end,
            None => {
                let means = self.best(Questions::default(), false).await?;
                let waits =
                    (0..names.len()).filter_map(|index| means.read(&format!("classes.{index}.metrics.mean_{delay}")));
                let longest = waits.map(|wait| wait.value).filter(|wait| wait.is_finite()).fold(0.0, f64::max);
                let reach = (longest
                    * if self.is_log {
                        8.0
                    } else if is_wait {
                        3.5
                    } else {
                        2.5
                    })
                .max(1.25 * target.unwrap_or(0.0));
                self.round_time(if reach > 0.0 { reach } else { scenario.model.arrival_rate().recip() })
            }
        };
        let xs = self.times_to(end, STEPS);
        let solutions = self.both(Questions { times: xs.clone(), ..Questions::default() }).await?;
        let mut series = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let own = self.series(&solutions, &format!("classes.{index}.{delay}.exceeds"), &xs, Style::Line, 10);
            series.extend(own.into_iter().take(1 + usize::from(solutions.1.is_some())).map(|own| of_flow(own, name)));
        }
        let x = Axis::of_measure(scenario, words.fill(x_label), Measure::Time, end);
        let y = Axis::of_measure(scenario, words.fill(y_label), Measure::Share, top(&series));
        let mut chart = Chart::new(words.fill(title), x, y, series);
        chart
            .marks
            .extend(target.map(|target| (target, format!("target {}", scenario.units.brief(Measure::Time, target)))));
        Ok(chart)
    }
}
