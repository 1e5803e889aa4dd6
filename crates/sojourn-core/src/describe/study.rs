//! What every chart beside the curve is made with, and the chart of the scenario's own sweep.

use super::captions::{caption, measure_of};
use super::chart::{Axis, Chart, Point, Series, Style, top};
use super::slider::round_step;
use super::{Watch, controls, estimate, presenter};
use crate::ask::{Approach, Detail, Inquiry, shown};
use crate::error::{Error, Result};
use crate::job::Meter;
use crate::kinds::Questions;
use crate::report::{Accuracy, Concern, Measure, Sheet, Working, capitalized};
use crate::scenario::{Scenario, Variable};

/// One chart in the making.
pub(super) struct Study<'a> {
    pub scenario: &'a Scenario,
    pub is_thorough: bool,
    /// Whether a formula's chart gets simulated points beside it.
    pub is_checked: bool,
    /// Whether the y axis is logarithmic, so that a tail is worth following further.
    pub is_log: bool,
    /// The ends of the x axis, while a drag holds them still.
    pub held: Option<[f64; 2]>,
    pub meter: &'a Meter,
}

impl Study<'_> {
    /// A chain's charts read its lists by state.
    fn detail(&self) -> Detail {
        Detail { lists: presenter(self.scenario).terms().watch == Watch::Token, working: false }
    }

    pub(super) fn asking(&self, questions: Questions) -> Scenario {
        let mut scenario = self.scenario.clone();
        scenario.questions = questions;
        scenario
    }

    /// By formula, or else by a run of this study's length.
    pub(super) async fn best(&self, questions: Questions, is_thorough: bool) -> Result<Sheet> {
        let (scenario, inquiry) = (self.asking(questions), Inquiry::default());
        match estimate::calculated(&scenario, &inquiry, self.detail(), self.meter).await? {
            Some(sheet) => Ok(sheet),
            None => {
                estimate::simulated(&scenario, &inquiry, self.detail(), estimate::run_length(is_thorough), self.meter)
                    .await
            }
        }
    }

    /// The best answer to the questions, and then a simulated one if that was a formula's and there is time.
    pub(super) async fn both(&self, questions: Questions) -> Result<(Sheet, Option<Sheet>)> {
        let best = self.best(questions.clone(), self.is_thorough).await?;
        if best.accuracy == Accuracy::Simulated || !(self.is_thorough && self.is_checked) {
            return Ok((best, None));
        }
        let run = estimate::second_opinion(
            &self.asking(questions),
            &Inquiry::default(),
            self.detail(),
            estimate::run_length(true),
            self.meter,
        )
        .await;
        Ok((
            best,
            run.filter(|run| {
                !run.has(Concern::ShortRun) || run.figures.iter().any(|figure| figure.path.starts_with("transient"))
            }),
        ))
    }

    /// The list at `path` against `xs`, with every `stride`th point of the second opinion.
    pub(super) fn series(
        &self,
        (best, run): &(Sheet, Option<Sheet>),
        path: &str,
        xs: &[f64],
        style: Style,
        stride: usize,
    ) -> Vec<Series> {
        let points = |sheet: &Sheet, skip: usize, stride: usize| -> Vec<Point> {
            let is_doubtful = self.is_thorough && sheet.has(Concern::ShortRun);
            let point = |(i, &x)| Some(Point { x, y: sheet.read(&format!("{path}.{i}"))?, is_doubtful });
            xs.iter().enumerate().skip(skip).step_by(stride).filter_map(point).collect()
        };
        let accuracy = best.locate(&format!("{path}.0")).map_or(best.accuracy, |found| found.0.accuracy);
        let dots = run.as_ref().or((accuracy == Accuracy::Simulated).then_some(best));
        // On a logarithmic axis an interval that reaches 0 has no end.
        let is_telling = |point: &Point| !self.is_log || point.y.half_width < point.y.value;
        let dots = dots.map(|run| {
            Series::new(
                Style::Dots,
                Accuracy::Simulated,
                points(run, stride / 2, stride).into_iter().filter(is_telling),
            )
        });
        [Series::new(style, accuracy, points(best, 0, 1))].into_iter().chain(dots).collect()
    }

    /// Evenly spaced from 0, and whole where time counts steps.
    pub(super) fn times_to(&self, end: f64, steps: usize) -> Vec<f64> {
        if presenter(self.scenario).terms().steps.is_none() {
            return (0..=steps).map(|step| end * step as f64 / steps as f64).collect();
        }
        let stride = (end / steps as f64).ceil().max(1.0);
        let mut times: Vec<f64> = (0..=steps).map(|step| (stride * step as f64).min(end.round())).collect();
        times.dedup();
        times
    }

    /// The next round time.
    pub(super) fn round_time(&self, time: f64) -> f64 {
        let unit = self.scenario.units.suiting(Measure::Time, time / 2.0);
        let step = round_step(unit.count(time) / 4.0);
        unit.to_base((unit.count(time) / step).ceil() * step)
    }

    pub(super) async fn sweep(&self, figure: &str) -> Result<Chart> {
        let (scenario, inquiry) = (self.scenario, Inquiry::of(self.scenario)?);
        let sweep = inquiry.sweep.as_ref().ok_or_else(|| Error::invalid("ask.sweep", "No sweep is given."))?;
        let mut shorter = scenario.clone();
        shorter.plan.customers = scenario.plan.customers.min(estimate::run_length(self.is_thorough) / 4);
        let mut sheet = Sheet::new("", Accuracy::Exact, Working::new(false));
        sweep.check_size(scenario, &inquiry, Approach::Solve, self.meter)?;
        match sweep.add_to(&mut sheet, scenario, &inquiry, Approach::Solve, self.meter).await {
            Err(error) if error.calls_for_simulation() => {
                sheet.figures.clear();
                sweep.add_to(&mut sheet, &shorter, &inquiry, Approach::Simulate, self.meter).await?;
            }
            outcome => outcome?,
        }
        let curve = |index: usize| {
            let point = |(i, &x): (usize, &f64)| {
                Some(Point::new(x, sheet.read(&format!("sweep.curves.{index}.{figure}.{i}"))?))
            };
            let mut points: Vec<Point> =
                sweep.values.iter().enumerate().filter_map(point).filter(|point| point.x.is_finite()).collect();
            crate::numeric::sort_by(&mut points, &|a, b| a.x.total_cmp(&b.x));
            let name = sweep.family.as_ref().map(|(variable, values)| shown(scenario, variable, values[index]));
            Series { name, ..Series::new(Style::Line, sheet.weakest(), points) }
        };
        let mut series: Vec<Series> = (0..sweep.curves()).map(curve).collect();
        // The first curve is drawn bold.
        let is_present =
            |(variable, values): &(Variable, Vec<f64>)| values.iter().position(|&value| variable.value == Some(value));
        series.swap(0, sweep.family.as_ref().and_then(is_present).unwrap_or(0));
        let finite = || sweep.values.iter().copied().filter(|x| x.is_finite());
        let ends = [finite().reduce(f64::min).unwrap_or(0.0), finite().reduce(f64::max).unwrap_or(1.0)];
        // Evenly spaced points belong on a linear axis, and one that begins at 0 is never logarithmic.
        let is_even = sweep.values.windows(3).all(|run| (run[0] + run[2] - 2.0 * run[1]).abs() < 1e-6 * ends[1].abs());
        let ends = if is_even && ends[0] > 0.0 && ends[1] > 8.0 * ends[0] { [0.0, ends[1]] } else { ends };
        let name = |path: &String| controls::find(scenario, path).map_or_else(|| path.clone(), |control| control.name);
        let x = Axis {
            label: capitalized(&name(&sweep.variable.path)),
            unit: scenario.unit_of(&sweep.variable),
            ends,
            is_whole: sweep.variable.is_count(),
        };
        let y = Axis::of_measure(scenario, caption(scenario, figure), measure_of(scenario, figure), top(&series));
        let family = sweep
            .family
            .as_ref()
            .map_or(String::new(), |family| format!(", by {}", name(&family.0.path).to_lowercase()));
        let marks = Vec::from_iter(sweep.variable.value.map(|now| (now, shown(scenario, &sweep.variable, now))));
        Ok(Chart { marks, ..Chart::new(format!("{}{family}", capitalized(&caption(scenario, figure))), x, y, series) })
    }
}
