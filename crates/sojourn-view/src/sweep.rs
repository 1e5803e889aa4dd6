//! The chart of the scenario's own sweep.

use sojourn_core::ask::{Approach, Evaluator, Sweep, shown};
use sojourn_math::error::{Error, Result};
use sojourn_model::report::{Accuracy, Solution, Working, capitalized};
use sojourn_model::scenario::{RunLimit, Scenario, Variable};

use crate::captions::{caption, measure_of};
use crate::chart::{Axis, Chart, Point, Series, Style, top};
use crate::study::Study;
use crate::{controls, estimate};

impl Study<'_> {
    pub(super) async fn sweep(&self, figure: &str) -> Result<Chart> {
        let (scenario, evaluator) = (self.scenario, Evaluator::of(self.scenario)?);
        let sweep = evaluator.sweep.as_ref().ok_or_else(|| Error::invalid("ask.sweep", "No sweep is given."))?;
        // Who sets the length of a run is after the simulated points.
        let length = scenario.simulation.customers.filter(|_| self.is_thorough);
        let run = if self.is_thorough { RunLimit::Share(0.25) } else { estimate::chart_run(false, 4) };
        let (limited, each) =
            (scenario.with_run(run), 2.0 * length.unwrap_or(if self.is_thorough { 250_000 } else { 10_000 }) as f64);
        let swept = async |approach, each| {
            let mut solution = Solution::new("", Accuracy::Exact, Working::new(false));
            sweep.check(&limited, &evaluator, approach, self.meter)?;
            sweep.add_to(&mut solution, &limited, &evaluator, (approach, each), self.meter).await?;
            Ok::<_, Error>(curves(scenario, sweep, &solution, figure))
        };
        let mut series = match swept(Approach::Calculate, 0.0).await {
            Err(error) if error.calls_for_simulation() => swept(Approach::Show, each).await?,
            outcome => outcome?,
        };
        let is_calculated = series.iter().all(|curve| curve.accuracy != Accuracy::Simulated);
        if is_calculated && length.is_some() && self.is_checked && sweep.family.is_none() {
            series.extend(
                swept(Approach::Simulate, each).await?.into_iter().map(|run| Series { style: Style::Dots, ..run }),
            );
        }
        let name = |path: &String| controls::find(scenario, path).map_or_else(|| path.clone(), |control| control.name);
        let x = Axis {
            label: capitalized(&name(&sweep.variable.path)),
            unit: scenario.unit_of(&sweep.variable),
            ends: ends(&sweep.values),
            is_whole: sweep.variable.is_count(),
        };
        let y = Axis::of_measure(scenario, caption(scenario, figure), measure_of(scenario, figure), top(&series));
        let family = sweep.family.as_ref().map_or(String::new(), |family| format!(", by {}", name(&family.0.path)));
        let marks = Vec::from_iter(sweep.variable.value.map(|now| (now, shown(scenario, &sweep.variable, now))));
        Ok(Chart { marks, ..Chart::new(capitalized(&caption(scenario, figure)) + &family, x, y, series) })
    }
}

/// The curve of the present setting comes first, and so is drawn bold.
fn curves(scenario: &Scenario, sweep: &Sweep, solution: &Solution, figure: &str) -> Vec<Series> {
    let curve = |index: usize| {
        let point =
            |(i, &x): (usize, &f64)| Some(Point::new(x, solution.read(&format!("sweep.curves.{index}.{figure}.{i}"))?));
        let mut points: Vec<Point> =
            sweep.values.iter().enumerate().filter_map(point).filter(|point| point.x.is_finite()).collect();
        sojourn_math::numeric::sort_by(&mut points, &|a, b| a.x.total_cmp(&b.x));
        let name = sweep.family.as_ref().map(|(variable, values)| shown(scenario, variable, values[index]));
        let first = solution.locate(&format!("sweep.curves.{index}.{figure}.0"));
        Series { name, ..Series::new(Style::Line, first.map_or(Accuracy::Exact, |found| found.0.accuracy), points) }
    };
    let present =
        |(variable, values): &(Variable, Vec<f64>)| values.iter().position(|&own| variable.value == Some(own));
    let mut series: Vec<Series> = (0..sweep.curves()).map(curve).collect();
    series.swap(0, sweep.family.as_ref().and_then(present).unwrap_or(0));
    series
}

/// Evenly spaced points belong on a linear axis, and one that begins at 0 is never logarithmic.
fn ends(values: &[f64]) -> [f64; 2] {
    let finite = || values.iter().copied().filter(|x| x.is_finite());
    let [low, high] = [finite().reduce(f64::min).unwrap_or(0.0), finite().reduce(f64::max).unwrap_or(1.0)];
    let is_even = values.windows(3).all(|run| (run[0] + run[2] - 2.0 * run[1]).abs() < 1e-6 * high.abs());
    [if is_even && low > 0.0 && high > 8.0 * low { 0.0 } else { low }, high]
}
