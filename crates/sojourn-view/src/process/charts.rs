//! The charts of a distribution or stream: density, tail and hazard; dispersion and correlation.

use sojourn_math::distribution::Arrivals;
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::Questions;
use sojourn_model::kinds::process::ArrivalProcess;
use sojourn_model::report::{Accuracy, Estimate, Measure, Solution};

use crate::chart::{Axis, Chart, Point, Series, Style, top};
use crate::study::Study;

const STEPS: usize = 60;
/// More values than this are drawn as a histogram.
const MOST_STEMS: usize = 120;

fn at_times(times: &[f64]) -> Questions {
    Questions { times: times.to_vec(), ..Questions::default() }
}

impl Study<'_> {
    pub(crate) async fn of_flow(&self, flow: &ArrivalProcess, name: &str) -> Result<Chart> {
        match name {
            "density" => self.density(flow).await,
            "tail" | "hazard" => self.along_values(flow, name == "hazard").await,
            "dispersion" => self.dispersion(flow).await,
            "correlation" => self.correlation().await,
            _ => Err(Error::invalid("", "This is no task.")),
        }
    }

    /// From 0 to a round value that few exceed.
    async fn value_axis(&self, flow: &ArrivalProcess) -> Result<Axis> {
        let end = match self.held {
            Some([_, end]) => end,
            None => {
                let quantiles = vec![if self.is_log { 1.0 - 1e-5 } else { 0.99 }];
                let far =
                    self.best(Questions { quantiles, ..Questions::default() }, false).await?.read("law.quantiles.0");
                let (gap, most) = (crate::process::usual_gap(flow), if self.is_log { 200.0 } else { 8.0 });
                // A heavy tail would leave nothing of its start to see.
                self.round_time(
                    (1.05 * far.map_or(0.0, |far| far.value))
                        .clamp(1.2 * gap, most * gap)
                        .max(if flow.count.is_some() { 3.0 } else { 0.0 }),
                )
            }
        };
        let label = if flow.count.is_some() {
            "Count"
        } else if flow.distribution().is_some() {
            "Time"
        } else {
            "Inter-arrival time"
        };
        Ok(Axis { is_whole: flow.count.is_some(), ..Axis::of_measure(self.scenario, label.into(), Measure::Time, end) })
    }

    async fn density(&self, flow: &ArrivalProcess) -> Result<Chart> {
        let x = self.value_axis(flow).await?;
        let mut atoms = flow.distribution().map(|distribution| distribution.atoms()).unwrap_or_default();
        let is_listed =
            flow.count.is_some() && x.ends[1] <= 100.0 || atoms.iter().map(|atom| atom.1).sum::<f64>() > 1.0 - 1e-9;
        atoms.retain(|atom| atom.0 <= x.ends[1] && atom.1 > 1e-12);
        if is_listed && atoms.len() <= MOST_STEMS {
            let values: Vec<f64> = atoms.iter().map(|atom| atom.0).collect();
            let series = self.series(
                &self.both(at_times(&values)).await?,
                "law.pmf",
                &values,
                Style::Stems,
                1 + values.len() / 30,
            );
            let y = Axis::of_measure(self.scenario, "Probability".into(), Measure::Share, top(&series));
            return Ok(Chart::new("The probability of each value".into(), x, y, series));
        }
        // Bars of counts must each hold as many whole numbers.
        let width = if flow.count.is_some() { (x.ends[1] / STEPS as f64).ceil() } else { x.ends[1] / STEPS as f64 };
        let times: Vec<f64> = (0..=STEPS).map(|step| width * step as f64).collect();
        let (best, run) = self.both(at_times(&times)).await?;
        let bars = |solution: &Solution| -> Vec<Point> {
            let below = |edge: usize| {
                if edge == 0 { Some(0.0) } else { solution.read(&format!("law.cdf.{edge}")).map(|found| found.value) }
            };
            let bar = |bar: usize| {
                Some(Point::new(times[bar] + width / 2.0, Estimate::certain((below(bar + 1)? - below(bar)?) / width)))
            };
            (0..STEPS).filter_map(bar).collect()
        };
        let dots = run.iter().flat_map(|run| bars(run).into_iter().skip(1).step_by(3));
        let dots = Series::new(Style::Dots, Accuracy::Simulated, dots);
        let own = match best.read("law.pdf.0") {
            Some(_) => self.series(&(best, None), "law.pdf", &times, Style::Area, 1).remove(0),
            None => Series::new(Style::Bars, best.accuracy, bars(&best)),
        };
        let series = vec![own, dots];
        let y = Axis::of_measure(self.scenario, "Density".into(), Measure::Rate, top(&series));
        Ok(Chart::new("Density".into(), x, y, series))
    }

    async fn along_values(&self, flow: &ArrivalProcess, is_hazard: bool) -> Result<Chart> {
        let x = self.value_axis(flow).await?;
        let mut times: Vec<f64> = (0..=STEPS).map(|step| x.ends[1] * step as f64 / STEPS as f64).collect();
        // Both sides of each step, so that it is drawn upright.
        let atoms = flow.distribution().map(|distribution| distribution.atoms()).unwrap_or_default();
        let steps = atoms.iter().map(|atom| atom.0).filter(|value| *value > 0.0 && *value <= x.ends[1]);
        if steps.clone().count() <= MOST_STEMS {
            times.extend(steps.flat_map(|value| [value * (1.0 - 1e-9), value]));
            sojourn_math::numeric::sort(&mut times);
        }
        if !is_hazard {
            let series =
                self.series(&self.both(at_times(&times)).await?, "law.exceeds", &times, Style::Area, times.len() / 10);
            let y = Axis::of_measure(self.scenario, "Share that is greater".into(), Measure::Share, top(&series));
            return Ok(Chart::new("Tail".into(), x, y, series));
        }
        times.retain(|&time| flow.distribution().is_none_or(|distribution| distribution.exceeds(time) > 1e-200));
        let series =
            self.series(&(self.best(at_times(&times), false).await?, None), "law.hazard", &times, Style::Line, 1);
        let y = Axis::of_measure(
            self.scenario,
            "Rate of ending, having lasted so long".into(),
            Measure::Rate,
            1.1 * top(&series),
        );
        Ok(Chart::new("Hazard".into(), x, y, series))
    }

    async fn dispersion(&self, flow: &ArrivalProcess) -> Result<Chart> {
        const POINTS: usize = 48;
        let gap = crate::process::usual_gap(flow);
        let memory =
            flow.parts.iter().filter_map(Arrivals::stream).map(|stream| stream.longest_stay()).fold(0.0, f64::max);
        let longest = if sojourn_core::diagram::process::has_diagram(flow, sojourn_model::limits::PHASES) {
            (100.0 * memory).max(300.0 * gap)
        } else {
            300.0 * gap
        };
        let unit = self.scenario.units.suiting(Measure::Time, (gap * longest).sqrt() / 4.0);
        let decade = |time: f64| unit.to_base(libm::exp10(libm::log10(unit.count(time)).round()));
        let ends = self.held.unwrap_or([decade(gap / 10.0), decade(longest)]);
        let windows: Vec<f64> =
            (0..=POINTS).map(|step| ends[0] * libm::pow(ends[1] / ends[0], step as f64 / POINTS as f64)).collect();
        let solutions = self.both(Questions { windows: windows.clone(), ..Questions::default() }).await?;
        let mut series = self.series(&solutions, "stream.idc", &windows, Style::Line, 6);
        if !flow.distribution().is_some_and(|distribution| distribution.is_exponential()) {
            series[0].name = Some("this arrival process".into());
            let level = ends.map(|end| Point::new(end, Estimate::certain(1.0)));
            series.push(Series { name: Some("Poisson".into()), ..Series::new(Style::Line, Accuracy::Exact, level) });
        }
        let y = Axis::of_measure(
            self.scenario,
            "Variance over mean of the count".into(),
            Measure::Plain,
            1.1 * top(&series),
        );
        Ok(Chart::new(
            "Dispersion: burstiness at each scale".into(),
            Axis { label: "Window".into(), unit, ends, is_whole: false },
            y,
            series,
        ))
    }

    async fn correlation(&self) -> Result<Chart> {
        let lags: Vec<f64> = (1..=30).map(f64::from).collect();
        let solutions = self.both(Questions { lags: lags.clone(), ..Questions::default() }).await?;
        let series = self.series(&solutions, "stream.autocorrelation", &lags, Style::Stems, 3);
        let x = Axis { is_whole: true, ..Axis::of_measure(self.scenario, "Lag".into(), Measure::Plain, 30.0) };
        let y = Axis::of_measure(self.scenario, "Correlation".into(), Measure::Plain, top(&series).max(0.1));
        Ok(Chart::new("Autocorrelation of the inter-arrival times".into(), x, y, series).reaching_below_zero())
    }
}
