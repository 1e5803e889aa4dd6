//! The what-if curve: one figure against one slider.

use serde_json::{Value, json};

use super::captions::{self, caption, measure_of, metric_of};
use super::chart::{Axis, Chart, Point, Series, Style, top};
use super::controls::{self, Control};
use super::{edits, estimate, presenter};
use crate::ask::{Detail, Inquiry};
use crate::error::{Error, Result};
use crate::job::{Meter, is_over_budget};
use crate::report::{Accuracy, Concern, Measure, Sheet, capitalized};
use crate::scenario::{Scenario, Variable};

/// The slider and the figure that `view.curve` names, or else the first of each, and the others on offer.
pub(super) fn choice(scenario: &Scenario, inquiry: &Inquiry, controls: &[&Control]) -> Value {
    let wanted = &scenario.source["view"]["curve"];
    let sliders: Vec<&&Control> = controls.iter().filter(|control| control.can_slide(scenario)).collect();
    let figures = captions::figures(scenario, inquiry);
    let Some(over) = sliders.iter().find(|control| wanted["over"] == control.variable.path).or(sliders.first()) else {
        return Value::Null;
    };
    json!({
        "over": over.variable.path,
        "figure": figures.iter().find(|path| wanted["figure"] == **path).or(figures.first()),
        "overs": sliders.iter().map(|control| json!({ "value": control.variable.path, "label": control.name })).collect::<Value>(),
        "figures": figures.iter().map(|path| json!({ "value": path, "label": caption(scenario, path) })).collect::<Value>(),
    })
}

struct Tracer<'a> {
    scenario: Scenario,
    inquiry: Inquiry,
    variable: &'a Variable,
    figure: &'a str,
    /// The accuracy and measure of the figure, as found.
    found: Option<(Accuracy, Measure)>,
}

impl Tracer<'_> {
    /// The scenario at one value, asking only what the figure needs. `None` where it makes no sense.
    fn at(&self, x: f64) -> Option<Scenario> {
        let mut scenario = self.scenario.with(&[(self.variable, x)]).ok()?;
        if let Some(metric) = metric_of(&scenario, self.figure) {
            scenario.questions = scenario.questions.answered_by(&[metric]);
        }
        Some(scenario)
    }

    fn point(&mut self, x: f64, sheet: &Sheet) -> Option<Point> {
        let (figure, y) = sheet.locate(self.figure)?;
        self.found = self.found.or(Some((figure.accuracy, figure.metric.measure)));
        Some(Point { x, y, is_doubtful: sheet.has(Concern::ShortRun) })
    }

    /// `None` if part of the curve has no formula.
    async fn calculate(&mut self, xs: &[f64], meter: &Meter) -> Result<Option<Vec<Point>>> {
        let mut points = Vec::new();
        for (scenario, x) in xs.iter().filter_map(|&x| Some((self.at(x)?, x))).collect::<Vec<_>>() {
            match estimate::calculated(&scenario, &self.inquiry, Detail::default(), meter).await {
                Ok(Some(sheet)) => points.extend(self.point(x, &sheet)),
                Ok(None) => return Ok(None),
                Err(error) if is_over_budget(&error) => return Err(error),
                Err(_) => {}
            }
        }
        Ok(Some(points).filter(|points| !points.is_empty()))
    }

    async fn simulate(&mut self, xs: &[f64], customers: u64, meter: &Meter) -> Vec<Point> {
        let mut points = Vec::new();
        for (index, &x) in xs.iter().enumerate() {
            let Some(scenario) = self.at(x) else { continue };
            let run = estimate::second_opinion(
                &scenario,
                &self.inquiry,
                Detail::default(),
                customers,
                &meter.part(index, xs.len()),
            )
            .await;
            points.extend(run.and_then(|sheet| self.point(x, &sheet)));
        }
        points
    }
}

/// About `count` values from end to end, evenly spaced on the axis.
fn spread(axis: &Axis, [from, to]: [f64; 2], count: usize) -> Vec<f64> {
    let at = |share: f64| if axis.is_log() { from * libm::pow(to / from, share) } else { from + (to - from) * share };
    let values = (0..count).map(|step| at(step as f64 / (count - 1) as f64).clamp(from, to));
    let mut values: Vec<f64> = values.map(|value| if axis.is_whole { value.round() } else { value }).collect();
    values.dedup();
    values
}

pub(super) async fn curve(
    scenario: &Scenario,
    over: &str,
    figure: &str,
    ends: [f64; 2],
    is_thorough: bool,
    meter: &Meter,
) -> Result<Chart> {
    let groups = controls::groups(scenario);
    let control = groups.iter().flat_map(|group| &group.controls).find(|control| control.variable.path == over);
    let Control { variable, name, .. } = control.ok_or_else(|| Error::invalid(over, "No slider moves this."))?;
    let varied = edits::after(scenario, presenter(scenario).before_varying(scenario, over))?;
    let inquiry = if metric_of(scenario, figure).is_some() { Inquiry::default() } else { Inquiry::of(&varied)? };
    let mut tracer = Tracer { scenario: varied, inquiry, variable, figure, found: None };
    let x = Axis { label: capitalized(name), unit: scenario.unit_of(variable), ends, is_whole: variable.is_count() };

    let mut xs = spread(&x, ends, 61);
    let (stable, overloaded) = split_at_overload(&tracer, &xs);
    if overloaded.is_some() && !x.is_whole {
        // The curve turns sharply just before overload, so most of its points go there.
        let [calm, edge] = if stable[0] == ends[0] { stable } else { [stable[1], stable[0]] };
        xs.extend([0.9, 0.94, 0.96, 0.975, 0.985, 0.992, 0.997, 1.0].map(|share| calm + (edge - calm) * share));
        xs.sort_by(f64::total_cmp);
    } else if x.is_whole {
        xs.extend(stable);
        xs.sort_by(f64::total_cmp);
        xs.dedup();
    }
    let inside = |count| {
        let values = spread(&x, stable, count);
        if x.is_whole { values } else { values[1..values.len().max(2) - 1].to_vec() }
    };
    let mut series = Vec::new();
    if let Some(points) = tracer.calculate(&xs, meter).await? {
        series.push(Series::new(Style::Line, tracer.found.map_or(Accuracy::Exact, |found| found.0), points));
        if is_thorough {
            series.push(Series::new(
                Style::Dots,
                Accuracy::Simulated,
                tracer.simulate(&inside(8), estimate::run_length(true), meter).await,
            ));
        }
    } else {
        let xs = if overloaded.is_some() { inside(15) } else { spread(&x, ends, 13) };
        let points = tracer.simulate(&xs, estimate::run_length(is_thorough) / 2, meter).await;
        let points: Vec<Point> =
            points.into_iter().map(|point| Point { is_doubtful: point.is_doubtful && is_thorough, ..point }).collect();
        series.extend([Style::Line, Style::Dots].map(|style| Series::new(style, Accuracy::Simulated, points.clone())));
    }

    let measure = tracer.found.map_or_else(|| measure_of(scenario, figure), |found| found.1);
    let mut y =
        Axis::of_measure(scenario, caption(scenario, figure), measure, readable_top(&series, measure, x.is_whole));
    y.ends[0] = series.iter().flat_map(|series| &series.points).map(|point| point.y.value).fold(0.0, f64::min);
    let title = if x.is_whole {
        format!("What if the number of {name} changes?")
    } else {
        format!("What if the {name} changes?")
    };
    let mut chart = Chart::new(title, x, y, series);
    chart.bands.extend(overloaded.map(|ends| (ends, "overloaded")));
    Ok(chart)
}

/// The stretch where the system settles, and the stretch at one end where it does not.
fn split_at_overload(tracer: &Tracer, xs: &[f64]) -> ([f64; 2], Option<[f64; 2]>) {
    let is_overloaded = |x: f64| tracer.at(x).is_some_and(|scenario| scenario.model.is_overloaded());
    let ends = [xs[0], xs[xs.len() - 1]];
    let (mut calm, mut over) = match ends.map(is_overloaded) {
        [false, true] => (ends[0], ends[1]),
        [true, false] => (ends[1], ends[0]),
        [both, _] => return (ends, both.then_some(ends)),
    };
    for _ in 0..if tracer.variable.is_count() { 50 } else { 16 } {
        let middle = tracer.variable.nearest(f64::midpoint(calm, over));
        if middle == calm || middle == over {
            break;
        }
        *(if is_overloaded(middle) { &mut over } else { &mut calm }) = middle;
    }
    let edge = f64::midpoint(calm, over);
    if calm < over { ([ends[0], calm], Some([edge, ends[1]])) } else { ([calm, ends[1]], Some([ends[0], edge])) }
}

/// A curve that shoots up toward overload is cut off, or the rest of it would lie flat on the axis.
fn readable_top(series: &[Series], measure: Measure, is_whole: bool) -> f64 {
    let (highest, points) = (top(series), series.first().map_or(&[][..], |series| &series.points));
    let finite: Vec<&Point> = points.iter().filter(|point| point.y.value.is_finite()).collect();
    if measure == Measure::Share || finite.len() < 3 || finite.len() == points.len() {
        return highest;
    }
    let mut ys: Vec<f64> = finite.iter().map(|point| point.y.value).collect();
    ys.sort_by(f64::total_cmp);
    if is_whole {
        return highest.min(5.0 * ys[ys.len() - 2]);
    }
    let (first, last) = (finite[0], finite[finite.len() - 1]);
    let (calm, edge) = if first.y.value < last.y.value { (first.x, last.x) } else { (last.x, first.x) };
    let before_the_turn =
        finite.iter().filter(|point| (point.x - calm).abs() <= 0.87 * (edge - calm).abs() * (1.0 + 1e-9));
    highest.min(1.3 * before_the_turn.map(|point| point.y.value).fold(0.0, f64::max))
}
