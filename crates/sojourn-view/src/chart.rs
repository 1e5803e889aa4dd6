//! Charts as data. Values are in seconds; each axis says how to scale them for people.

use serde_json::{Value, json};
use sojourn_model::expr::Unit;
use sojourn_model::report::{Accuracy, Estimate, Measure, number_value};
use sojourn_model::scenario::Scenario;

/// What the two lines of a bistable system are called.
pub(super) const REGIMES: [&str; 2] = ["calm", "congested"];

/// An axis: its label, unit and range.
pub(super) struct Axis {
    pub label: String,
    pub unit: Unit,
    pub ends: [f64; 2],
    pub is_whole: bool,
}

impl Axis {
    /// From 0 to `top`.
    pub(super) fn of_measure(scenario: &Scenario, label: String, measure: Measure, top: f64) -> Self {
        let top = if top > 0.0 && top.is_finite() { top } else { 1.0 };
        Self { label, unit: scenario.units.suiting(measure, top / 2.0), ends: [0.0, top], is_whole: false }
    }

    pub(super) fn is_log(&self) -> bool {
        !self.is_whole && self.ends[0] > 0.0 && self.ends[1] > 12.0 * self.ends[0]
    }

    /// With the name of each step, if there are any, in place of numbers.
    pub(super) fn on_clock(&self, step: f64, starts: &[String]) -> Value {
        let mut axis = self.to_value();
        if !starts.is_empty() {
            (axis["clock"], axis["unit"]) = (json!({ "step": step, "starts": starts }), "".into());
        }
        axis
    }

    pub(super) fn to_value(&self) -> Value {
        json!({
            "label": self.label,
            "unit": self.unit.symbol,
            "scale": self.unit.count(1.0),
            "ends": self.ends,
            "whole": self.is_whole,
            "log": self.is_log(),
        })
    }
}

/// How a series is drawn.
#[derive(Clone, Copy)]
pub(super) enum Style {
    Line,
    Area,
    Bars,
    Dots,
    Stems,
    /// A thin line that helps to read the others.
    Guide,
    /// One value for each of the chart's steps, drawn across it.
    Levels,
    /// The same as a guide.
    GuideLevels,
    /// The same for a bound to keep.
    Goal,
}

/// One line or set of marks.
pub(super) struct Series {
    pub style: Style,
    pub accuracy: Accuracy,
    /// Tells the curves of a family apart.
    pub name: Option<String>,
    /// Whether it has a colour of its own, which is that of the flow of this name if there is one.
    pub is_flow: bool,
    /// Whether it is one of many, and so named only in the table.
    pub is_faint: bool,
    pub points: Vec<Point>,
}

/// One point, with its confidence interval.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub x: f64,
    pub y: Estimate,
    /// From a run that is too short to trust.
    pub is_doubtful: bool,
}

impl Point {
    pub(super) fn new(x: f64, y: Estimate) -> Self {
        Self { x, y, is_doubtful: false }
    }
}

/// A chart as data.
pub(super) struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Named places on the x axis.
    pub marks: Vec<(f64, String)>,
    /// Named stretches of it.
    pub bands: Vec<([f64; 2], &'static str)>,
    pub note: Option<String>,
    /// If there are any, x counts these, and each series is a part of their bars.
    pub rows: Vec<String>,
    /// If above 0, each x is the start of an interval of this length.
    pub step: f64,
    /// The time on the clock at each step, if there is a clock.
    pub starts: Vec<String>,
}

impl Series {
    pub(super) fn new(style: Style, accuracy: Accuracy, points: impl IntoIterator<Item = Point>) -> Self {
        Self { style, accuracy, name: None, is_flow: false, is_faint: false, points: points.into_iter().collect() }
    }

    /// Through points that have no interval.
    pub(super) fn through(style: Style, accuracy: Accuracy, name: &str, points: &[[f64; 2]]) -> Self {
        let points = points.iter().map(|at| Point::new(at[0], Estimate::certain(at[1])));
        Self { name: Some(name.into()), ..Self::new(style, accuracy, points) }
    }
}

/// A level across `count` steps.
pub(super) fn goal_line(level: f64, shown: String, step: f64, count: usize) -> Series {
    let points = Vec::from_iter((0..count).map(|at| [step * at as f64, level]));
    Series::through(Style::Goal, Accuracy::Exact, &format!("goal {}", shown.replace(".0%", "%")), &points)
}

/// The highest finite value of any series.
pub(super) fn top(series: &[Series]) -> f64 {
    series
        .iter()
        .flat_map(|series| &series.points)
        .map(|point| point.y.value)
        .filter(|y| y.is_finite())
        .fold(0.0, f64::max)
}

impl Chart {
    pub(super) fn new(title: String, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self {
            title,
            x,
            y,
            series,
            marks: Vec::new(),
            bands: Vec::new(),
            note: None,
            rows: Vec::new(),
            step: 0.0,
            starts: Vec::new(),
        }
    }

    /// Bars made of parts, one bar for each row.
    pub(super) fn of_rows(
        scenario: &Scenario,
        title: &str,
        rows: Vec<String>,
        (label, measure): (&str, Measure),
        mut parts: Vec<Series>,
    ) -> Self {
        parts.retain(|part| part.points.iter().any(|point| point.y.value > 0.0));
        let length =
            |row: usize| parts.iter().map(|part| part.points[row].y.value).filter(|part| part.is_finite()).sum::<f64>();
        let y = Axis::of_measure(
            scenario,
            scenario.words().fill(label),
            measure,
            (0..rows.len()).map(length).fold(0.0, f64::max),
        );
        let x = Axis::of_measure(scenario, "Station".into(), Measure::Plain, rows.len() as f64);
        Self { rows, ..Self::new(scenario.words().fill(title), x, y, parts) }
    }

    /// Marks a stretch, as one with the last if that ends where it begins.
    pub(super) fn add_band(&mut self, ends: [f64; 2], label: &'static str) {
        match self.bands.last_mut().filter(|band| band.1 == label && (ends[0] - band.0[1]).abs() <= 1e-9 * ends[1]) {
            Some(band) => band.0[1] = ends[1],
            None => self.bands.push((ends, label)),
        }
    }

    /// With a y axis that takes in the negative values too.
    pub(super) fn reaching_below_zero(mut self) -> Self {
        self.y.ends[0] =
            self.series.iter().flat_map(|series| &series.points).map(|point| point.y.value).fold(0.0, f64::min);
        self
    }

    pub(super) fn to_value(&self) -> Value {
        let point = |Point { x, y, is_doubtful }: &Point| {
            json!([x, number_value(y.value), y.half_width.min(f64::MAX), is_doubtful])
        };
        let series = self.series.iter().map(|Series { style, accuracy, name, is_flow, is_faint, points }| {
            let style = ["line", "area", "bars", "dots", "stems", "guide", "levels", "guide-levels", "goal"][*style as usize];
            json!({ "style": style, "accuracy": accuracy.as_str(), "name": name, "flow": is_flow, "faint": is_faint, "points": points.iter().map(point).collect::<Value>() })
        });
        json!({
            "title": self.title,
            "x": self.x.on_clock(self.step, &self.starts),
            "y": self.y.to_value(),
            "series": series.collect::<Value>(),
            "marks": self.marks.iter().map(|(at, label)| json!({ "at": at, "label": label })).collect::<Value>(),
            "bands": self.bands.iter().map(|(ends, label)| json!({ "ends": ends, "label": label })).collect::<Value>(),
            "note": self.note,
            "rows": self.rows,
            "step": self.step,
        })
    }
}
