//! What every chart beside the curve is made with.

use sojourn_core::ask::{Approach, Detail, Evaluator};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Questions;
use sojourn_model::report::{Accuracy, Concern, Measure, Solution};
use sojourn_model::scenario::{RunLimit, Scenario};

use crate::chart::{Point, REGIMES, Series, Style};
use crate::slider::round_step;
use crate::{Watch, estimate, presenter};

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

    /// Exact, or else from a run of a chart's length.
    pub(super) async fn best(&self, questions: Questions, is_thorough: bool) -> Result<Solution> {
        self.within(questions, estimate::chart_run(is_thorough, 1)).await
    }

    /// For metrics that stand in their own right, as the answer's do: once the drag ends, from a run as long as its own.
    pub(super) async fn in_full(&self, questions: Questions) -> Result<Solution> {
        let run = if self.is_thorough { self.scenario.effort.run } else { estimate::chart_run(false, 1) };
        self.within(questions, run).await
    }

    async fn within(&self, questions: Questions, run: RunLimit) -> Result<Solution> {
        let mut scenario = self.asking(questions);
        scenario.effort.run = run;
        Evaluator::default().evaluate(&scenario, Approach::Show, self.detail(), self.meter).await
    }

    /// The best answer to the questions, and then a simulated one if that was a formula's and there is time.
    pub(super) async fn both(&self, questions: Questions) -> Result<(Solution, Option<Solution>)> {
        self.confirmed(self.best(questions.clone(), self.is_thorough).await?, questions).await
    }

    pub(super) async fn confirmed(&self, best: Solution, questions: Questions) -> Result<(Solution, Option<Solution>)> {
        if best.accuracy == Accuracy::Simulated || !(self.is_thorough && self.is_checked) {
            return Ok((best, None));
        }
        let run = estimate::second_opinion(
            &self.asking(questions),
            &Evaluator::default(),
            self.detail(),
            estimate::confirming_run(1),
            self.meter,
        )
        .await;
        Ok((
            best,
            run.filter(|run| !run.has_regimes()).filter(|run| {
                !run.has(Concern::ShortRun) || run.figures.iter().any(|figure| figure.path.starts_with("transient"))
            }),
        ))
    }

    /// The list at `path` against `xs`, with every `stride`th point of the second opinion.
    pub(super) fn series(
        &self,
        (best, run): &(Solution, Option<Solution>),
        path: &str,
        xs: &[f64],
        style: Style,
        stride: usize,
    ) -> Vec<Series> {
        if best.has_regimes() && !path.starts_with("transient") && !path.starts_with("regimes") {
            let (solutions, named) =
                ((best.clone(), None), |name: &str, line| Series { name: Some(name.into()), ..line });
            let line = |(regime, name)| {
                named(
                    name,
                    self.series(&solutions, &format!("regimes.{regime}.{path}"), xs, Style::Line, stride)
                        .swap_remove(0),
                )
            };
            return REGIMES.into_iter().enumerate().map(line).collect();
        }
        let points = |solution: &Solution, skip: usize, stride: usize| -> Vec<Point> {
            let is_doubtful = self.is_thorough && solution.has(Concern::ShortRun);
            let point = |(i, &x)| Some(Point { x, y: solution.read(&format!("{path}.{i}"))?, is_doubtful });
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
}
