//! A queue's charts: the delay, the number present, and the way from a start.

use sojourn_core::ask::{Approach, Detail, Evaluator};
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::{Questions, TransientQuestion};
use sojourn_model::report::text::numeral;
use sojourn_model::report::{Accuracy, Concern, Estimate, Measure, Solution, capitalized};

use crate::chart::{Axis, Chart, Point, REGIMES, Series, Style, top};
use crate::slider::round_step;
use crate::study::Study;
use crate::{estimate, presenter};

const NO_STEADY_STATE: &str = "An overloaded queue never settles, so it has no such distribution.";

impl Study<'_> {
    pub(super) async fn delay(&self) -> Result<Chart> {
        const STEPS: usize = 60;
        let (scenario, words) = (self.scenario, self.scenario.words());
        let is_wait = presenter(scenario).headline(scenario).iter().any(|path| path == "metrics.mean_wait");
        let (delay, title, y_label) = match is_wait {
            true => ("wait", "How long {customers} wait", "{Customers} waiting longer"),
            false => ("sojourn", "{Sojourn} of {customers}", "{Customers} taking longer"),
        };
        let target = scenario.questions.within.filter(|_| is_wait);
        let end = match self.held {
            _ if sojourn_solve::is_overloaded(&scenario.model) => 1.0,
            Some([_, end]) => end,
            None => self.delay_reach(delay).await?.max(1.25 * target.unwrap_or(0.0)),
        };
        let (xs, terms) = (self.times_to(end, STEPS), presenter(scenario).terms());
        let series = match sojourn_solve::is_overloaded(&scenario.model) {
            true => Vec::new(),
            false => {
                let solutions = self.both(Questions { times: xs.clone(), ..Questions::default() }).await?;
                self.series(&solutions, &format!("{delay}.exceeds"), &xs, Style::Area, 6)
            }
        };
        let x = Axis::of_measure(
            scenario,
            words.fill(&terms.timed(if is_wait { "Wait" } else { "{Sojourn}" })),
            Measure::Time,
            end,
        );
        let y = Axis::of_measure(scenario, words.fill(y_label), Measure::Share, top(&series));
        let mut chart = Chart::new(words.fill(title), x, y, series);
        chart
            .marks
            .extend(target.map(|target| (target, format!("target {}", scenario.units.brief(Measure::Time, target)))));
        chart.note = sojourn_solve::is_overloaded(&scenario.model).then(|| NO_STEADY_STATE.into());
        Ok(chart)
    }

    /// A round time that few of those who are delayed at all exceed.
    async fn delay_reach(&self, delay: &str) -> Result<f64> {
        let means = self.best(Questions::default(), false).await?;
        let read = |name: &str| {
            means
                .read(&format!("metrics.{name}"))
                .map(|found| found.value)
                .filter(|value| *value > 0.0 && value.is_finite())
        };
        let delayed = if delay == "wait" { read("p_wait").unwrap_or(1.0) } else { 1.0 };
        let mean = read(&format!("mean_{delay}")).map(|mean| mean / delayed).or(read("mean_sojourn")).unwrap_or(1.0);
        // A long line of waiters makes the wait nearly certain, and so less spread than an exponential.
        let spread = read(&format!("sd_{delay}"))
            .filter(|_| delayed > 0.5)
            .map_or(mean, |deviation| deviation.clamp(0.1 * mean, 2.0 * mean));
        let (mut reach, has_mean) = (mean + 3.0 * spread, read("mean_sojourn").is_some());
        if self.is_log || !has_mean {
            let level = 1.0 - (delayed * if self.is_log { 1e-5 } else { 0.1 }).max(1e-11);
            let far = self.best(Questions { quantiles: vec![level], ..Questions::default() }, false).await?;
            let far = far
                .read(&format!("{delay}.quantiles.0"))
                .map(|found| found.value)
                .filter(|far| *far > 0.0 && far.is_finite());
            // A heavy tail would leave nothing of its start to see.
            reach = far.map_or(reach, |far| if has_mean { far.min(25.0 * reach) } else { far });
        }
        Ok(self.round_time(reach))
    }

    pub(super) async fn number(&self) -> Result<Chart> {
        // A slotted buffer's shares jump from state to state, which wide bars would hide.
        let most_bars = if presenter(self.scenario).terms().steps.is_some() { 210.0 } else { 80.0 };
        let (scenario, words) = (self.scenario, self.scenario.words());
        let [from, to] = match self.held {
            _ if sojourn_solve::is_overloaded(&scenario.model) => [0.0, 10.0],
            Some(ends) => ends,
            None => self.number_reach().await?,
        };
        let width = if to - from < most_bars { 1.0 } else { round_step(2.5 * (to - from) / most_bars).max(2.0) };
        let firsts: Vec<f64> = (0..=((to - from) / width) as usize).map(|bar| from + width * bar as f64).collect();
        let series =
            if sojourn_solve::is_overloaded(&scenario.model) { Vec::new() } else { self.bars(&firsts, width).await? };
        let present = words.fill(presenter(scenario).terms().present);
        let label = if width == 1.0 {
            format!("{} present", capitalized(&present))
        } else {
            format!("{} present, in bars of {}", capitalized(&present), numeral(width))
        };
        let x = Axis {
            ends: [from, to],
            is_whole: true,
            ..Axis::of_measure(scenario, words.fill(&label), Measure::Plain, to)
        };
        let y = Axis::of_measure(scenario, "Share of time".into(), Measure::Share, top(&series));
        let mut chart = Chart::new(format!("How many {present} are present"), x, y, series);
        chart.marks.extend(presenter(scenario).pace().levels.into_iter().map(|(at, label)| (at, words.fill(&label))));
        chart.note = sojourn_solve::is_overloaded(&scenario.model).then(|| NO_STEADY_STATE.into());
        Ok(chart)
    }

    /// The numbers present that take up all but about a thousandth of the time.
    async fn number_reach(&self) -> Result<[f64; 2]> {
        let means = self.best(Questions::default(), false).await?;
        let (mean, most) = (
            means
                .read("metrics.mean_in_system")
                .map(|mean| mean.value.round())
                .filter(|mean| mean.is_finite())
                .unwrap_or(0.0),
            self.scenario.model.most_present(),
        );
        let offsets = (0..220)
            .map(|step| libm::pow(1.17, f64::from(step)).round())
            .take_while(|offset| *offset < 40.0 * (mean + 2.0));
        let mut probes: Vec<f64> =
            offsets.flat_map(|offset| [mean - offset, mean + offset]).map(|n| n.clamp(0.0, 1e15)).collect();
        sojourn_math::numeric::sort(&mut probes);
        probes.dedup();
        let solution = self.best(Questions { more_than: probes.clone(), ..Questions::default() }, false).await?;
        let above = |index: usize| solution.read(&format!("number.exceeds.{index}")).map_or(0.0, |share| share.value);
        let from = (0..probes.len()).rev().find(|&index| above(index) > 0.9995).map_or(0.0, |index| probes[index]);
        let to = (0..probes.len())
            .find(|&index| above(index) < 0.002)
            .map_or(probes[probes.len() - 1], |index| probes[index])
            .max(from + 5.0);
        let to = if most <= 2.0 * to - from { most } else { to };
        Ok([if from < 0.3 * to { 0.0 } else { from }, to])
    }

    /// Single states come from the list by state, which keeps the smallest shares exact; wider bars from tails.
    async fn bars(&self, firsts: &[f64], width: f64) -> Result<Vec<Series>> {
        let is_listed = width == 1.0 && firsts[0] < 1e4;
        let edges = firsts.iter().map(|first| (first - 1.0).max(0.0)).chain([firsts[firsts.len() - 1] + width - 1.0]);
        let scenario = self.asking(Questions { more_than: edges.collect(), ..Questions::default() });
        let (evaluator, detail) = (Evaluator::default(), Detail { lists: is_listed, working: false });
        let solved = estimate::calculated(&scenario, &evaluator, detail, self.meter).await?;
        let run = match &solved {
            None => {
                let brief = scenario.with_run(estimate::chart_run(self.is_thorough, 1));
                Some(evaluator.evaluate(&brief, Approach::Show, detail, self.meter).await?)
            }
            Some(_) if self.is_thorough => {
                estimate::second_opinion(&scenario, &evaluator, detail, estimate::confirming_run(1), self.meter)
                    .await
                    .filter(|run| !run.has(Concern::ShortRun) && !run.has_regimes())
            }
            Some(_) => None,
        };
        let points = |solution: &Solution, scope: &str| -> Vec<Point> {
            let point = |(bar, &first): (usize, &f64)| {
                let above = |edge: usize| solution.read(&format!("{scope}number.exceeds.{edge}"));
                let (lower, upper) = (if first == 0.0 { Estimate::certain(1.0) } else { above(bar)? }, above(bar + 1)?);
                let between = Estimate {
                    value: (lower.value - upper.value).max(0.0),
                    half_width: lower.half_width + upper.half_width,
                };
                let y = solution.read(&format!("in_system.{first}")).unwrap_or(between);
                Some(Point {
                    x: first + (width - 1.0) / 2.0,
                    y,
                    is_doubtful: self.is_thorough && solution.has(Concern::ShortRun),
                })
            };
            firsts.iter().enumerate().filter_map(point).collect()
        };
        if let Some(run) = run.as_ref().filter(|run| solved.is_none() && run.has_regimes()) {
            let line = |(regime, name): (usize, &str)| Series {
                name: Some(name.into()),
                ..Series::new(Style::Line, Accuracy::Simulated, points(run, &format!("regimes.{regime}.")))
            };
            return Ok(REGIMES.into_iter().enumerate().map(line).collect());
        }
        let bars = solved
            .as_ref()
            .or(run.as_ref())
            .map(|solution| Series::new(Style::Bars, solution.accuracy, points(solution, "")));
        let dots = run.map(|run| {
            Series::new(Style::Dots, Accuracy::Simulated, points(&run, "").into_iter().step_by(1 + firsts.len() / 32))
        });
        Ok(bars.into_iter().chain(dots).collect())
    }

    pub(super) async fn transient(&self) -> Result<Chart> {
        const STEPS: usize = 48;
        let (scenario, words) = (self.scenario, self.scenario.words());
        let asked = scenario
            .questions
            .transient
            .as_ref()
            .ok_or_else(|| Error::invalid("ask.transient", "No start is given."))?;
        let end = self.held.map_or_else(|| asked.times.iter().copied().fold(0.0, f64::max), |held| held[1]);
        let (times, terms) = (self.times_to(end, STEPS), presenter(scenario).terms());
        let transient = Some(TransientQuestion { start: asked.start, times: times.clone() });
        let solutions = self.both(Questions { transient, ..Questions::default() }).await?;
        let mut series = self.series(&solutions, "transient.mean_in_system", &times, Style::Line, 6);
        // These are many runs from one start, so a steady run that is too short says nothing against them.
        series.iter_mut().flat_map(|series| &mut series.points).for_each(|point| point.is_doubtful = false);
        let x = Axis::of_measure(scenario, terms.timed("Time"), Measure::Time, end);
        let y = Axis::of_measure(
            scenario,
            words.fill(&format!("Mean {} present", terms.present)),
            Measure::Plain,
            top(&series),
        );
        Ok(Chart::new(format!("From a start with {} present", numeral(asked.start)), x, y, series))
    }
}
