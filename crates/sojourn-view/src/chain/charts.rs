//! A chain's charts: each variable's distribution, the passage time, and the way from the start.

use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::chain::Chain;
use sojourn_model::kinds::{Questions, TransientQuestion};
use sojourn_model::report::{Accuracy, Estimate, Measure, Solution};

use crate::captions::caption;
use crate::chart::{Axis, Chart, Point, Series, Style, top};
use crate::presenter;
use crate::study::Study;

/// So many curves bear their names, and the others are drawn faintly.
const MOST_NAMED: usize = 6;
/// Any further states are one curve.
const MOST_CURVES: usize = 200;

impl Study<'_> {
    pub(crate) async fn of_chain(&self, chain: &Chain, name: &str) -> Result<Chart> {
        match (name, name.strip_prefix("variable-").and_then(|index| index.parse::<usize>().ok())) {
            ("passage", _) => self.passage().await,
            ("course", _) => self.course(chain).await,
            (_, Some(index)) if index < chain.coordinates.len() => self.variable(chain, index).await,
            _ => Err(Error::invalid("", "This is no task.")),
        }
    }

    async fn variable(&self, chain: &Chain, index: usize) -> Result<Chart> {
        const MOST_BARS: usize = 100;
        let (coordinate, (best, run)) = (&chain.coordinates[index], self.both(Questions::default()).await?);
        let shares = |solution: &Solution| -> Vec<Estimate> {
            let figure = solution.figure(&coordinate.marginal);
            (0..).map_while(|value| figure?.at(&[value])).collect()
        };
        let own = shares(&best);
        let is_seen =
            |share: &Estimate| own.len() <= MOST_BARS / 2 || share.value > if self.is_log { 1e-12 } else { 1e-5 };
        let [first, last] = match self.held {
            Some(ends) => ends.map(|end| ((end - coordinate.min).max(0.0) as usize).min(own.len().saturating_sub(1))),
            None => [own.iter().position(is_seen), own.iter().rposition(is_seen)].map(Option::unwrap_or_default),
        };
        let width = (last - first) / MOST_BARS + 1;
        let bars = |shares: Vec<Estimate>, stride: usize| -> Vec<Point> {
            let bar = |(bar, shares): (usize, &[Estimate])| {
                let y = Estimate {
                    value: shares.iter().map(|one| one.value).sum(),
                    half_width: shares.iter().map(|one| one.half_width).sum(),
                };
                Point::new(coordinate.min + (first + bar * width) as f64 + (width - 1) as f64 / 2.0, y)
            };
            shares.get(first..=last).unwrap_or_default().chunks(width).enumerate().step_by(stride).map(bar).collect()
        };
        let dots = run.as_ref().or((best.accuracy == Accuracy::Simulated).then_some(&best));
        let dots = dots.map(|run| {
            Series::new(Style::Dots, Accuracy::Simulated, bars(shares(run), 1 + (last - first) / width / 25))
        });
        let series: Vec<Series> =
            [Series::new(Style::Bars, best.accuracy, bars(own.clone(), 1))].into_iter().chain(dots).collect();
        let label =
            if width == 1 { coordinate.name.clone() } else { format!("{}, in bars of {width}", coordinate.name) };
        let ends = self.held.unwrap_or([first, last.max(first + 1)].map(|end| coordinate.min + end as f64));
        let x = Axis { ends, is_whole: true, ..Axis::of_measure(self.scenario, label, Measure::Plain, 1.0) };
        let whole = if chain.is_discrete { "Share of steps" } else { "Share of time" };
        let y = Axis::of_measure(self.scenario, whole.into(), Measure::Share, top(&series));
        Ok(Chart::new(format!("The long-run distribution of {}", coordinate.name), x, y, series))
    }

    async fn passage(&self) -> Result<Chart> {
        let (scenario, terms) = (self.scenario, presenter(self.scenario).terms());
        let end = match self.held {
            Some([_, end]) => end,
            None => {
                let reach = self
                    .best(Questions::default(), false)
                    .await?
                    .read("metrics.p_reach")
                    .map_or(1.0, |found| found.value);
                let level = (reach * if self.is_log { 1.0 - 1e-5 } else { 0.97 }).max(1e-6);
                let far = self.best(Questions { quantiles: vec![level], ..Questions::default() }, false).await?;
                let far = far
                    .read("passage.quantiles.0")
                    .map(|found| found.value)
                    .filter(|far| *far > 0.0 && far.is_finite());
                self.round_time(far.unwrap_or(1.0).max(if terms.steps.is_some() { 5.0 } else { 0.0 }))
            }
        };
        let times = self.times_to(end, 60);
        let solutions = self.both(Questions { times: times.clone(), ..Questions::default() }).await?;
        let series = self.series(&solutions, "passage.exceeds", &times, Style::Area, 1 + times.len() / 11);
        let x = Axis::of_measure(scenario, terms.timed("Time"), Measure::Time, end);
        let y = Axis::of_measure(scenario, "Not there yet".into(), Measure::Share, top(&series));
        Ok(Chart::new("The first-passage time".into(), x, y, series))
    }

    /// The probability of each state; with variables, the rewards that share the first one's unit.
    async fn course(&self, chain: &Chain) -> Result<Chart> {
        let (scenario, terms) = (self.scenario, presenter(self.scenario).terms());
        let asked = scenario.questions.transient.iter().flat_map(|asked| asked.times.iter().copied());
        let end = self.held.map_or_else(|| asked.fold(0.0, f64::max), |held| held[1]);
        let times = self.times_to(end, 48);
        let transient = Some(TransientQuestion { start: 0.0, times: times.clone() });
        let (best, run) = self.both(Questions { transient, ..Questions::default() }).await?;
        let line = |solution: &Solution, (list, entry): &(String, String)| -> Vec<Point> {
            let point = |(index, &time): (usize, &f64)| {
                Some(Point::new(time, solution.read(&format!("{list}.{index}{entry}"))?))
            };
            times.iter().enumerate().filter_map(point).collect()
        };
        let (curves, measure, label): (Vec<(String, (String, String))>, _, _) = match &chain.listing {
            Some(listing) => {
                let states = listing.names.iter().take(MOST_CURVES).zip(0..);
                (
                    states.map(|(name, state)| (name.clone(), ("transient.law".into(), format!(".{state}")))).collect(),
                    Measure::Share,
                    "Probability",
                )
            }
            None => {
                let measure = chain.rewards.first().map_or(Measure::Plain, |reward| reward.at_times.measure);
                let alike = chain.rewards.iter().filter(|reward| reward.at_times.measure == measure);
                (
                    alike
                        .map(|reward| {
                            (caption(scenario, &reward.long_run.path()), (reward.at_times.to_string(), String::new()))
                        })
                        .collect(),
                    measure,
                    "Mean",
                )
            }
        };
        let mut series = Vec::from_iter(curves.iter().map(|(name, path)| Series {
            name: Some(name.clone()),
            is_faint: true,
            ..Series::new(Style::Line, best.accuracy, line(&best, path))
        }));
        let depths = Vec::from_iter(series.iter().map(|own| -top(std::slice::from_ref(own))));
        let named = Vec::from_iter(sojourn_math::numeric::rising_order(&depths).into_iter().take(MOST_NAMED));
        named.iter().for_each(|&index| series[index].is_faint = false);
        if let Some(listing) =
            chain.listing.as_ref().filter(|own| own.names.len() > MOST_CURVES && !series[0].points.is_empty())
        {
            let rest = |(index, &time): (usize, &f64)| {
                [time, (1.0 - series.iter().map(|own| own.points[index].y.value).sum::<f64>()).max(0.0)]
            };
            let name = format!("the other {} states", listing.names.len() - MOST_CURVES);
            let others =
                Series::through(Style::Line, best.accuracy, &name, &Vec::from_iter(times.iter().enumerate().map(rest)));
            series.push(others);
        }
        let dots = run.iter().flat_map(|run| {
            named.iter().flat_map(|&index| line(run, &curves[index].1).into_iter().skip(1).step_by(1 + times.len() / 7))
        });
        series.push(Series::new(Style::Dots, Accuracy::Simulated, dots));
        let (x, y) = (
            Axis::of_measure(scenario, terms.timed("Time"), Measure::Time, end),
            Axis::of_measure(scenario, label.into(), measure, top(&series)),
        );
        Ok(Chart::new("From the start".into(), x, y, series).reaching_below_zero())
    }
}
