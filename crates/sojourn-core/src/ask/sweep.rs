//! The metrics along a curve, or along a family of curves.

use serde_json::Value;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::limits;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{Accuracy, Concern, Extent, MetricValue, Numbers, Solution, number_value};
use sojourn_model::scenario::{Place, RunLimit, Scenario, Variable};

use super::{Approach, Detail, Evaluator, at_point, packing, shown, variable_named};

/// A variable and its values, with a second variable for a family of curves.
pub struct Sweep {
    pub variable: Variable,
    pub values: Vec<f64>,
    pub family: Option<(Variable, Vec<f64>)>,
}

impl Sweep {
    pub(super) fn read(scenario: &Scenario, sweep: &Place) -> Result<Self> {
        let variable = variable_named(scenario, &sweep.at("over")?)?;
        let spaced =
            ["from", "to", "points"].into_iter().find(|name| sweep.at(name).is_ok_and(|place| place.is_given()));
        let values = match (sweep.at("values")?.given(), spaced) {
            (Some(_), Some(name)) => {
                return Err(sweep.at(name)?.invalid("Give values, or from, to and points, but not both."));
            }
            (Some(values), None) => listed(scenario, &variable, &values)?,
            (None, _) => evenly_spaced(scenario, &variable, sweep)?,
        };
        let family = |family: Place| {
            let second = variable_named(scenario, &family.at("over")?)?;
            if second.path == variable.path
                || scenario.root().find(&second.path).is_ok_and(|place| place.twin().as_ref() == Some(&variable.path))
            {
                return Err(family
                    .at("over")?
                    .invalid("The sweep sets this number too, so all curves would be the same."));
            }
            let values = listed(scenario, &second, &family.at("values")?)?;
            Ok((second, values))
        };
        Ok(Self { family: sweep.at("family")?.given().map(family).transpose()?, variable, values })
    }

    pub fn curves(&self) -> usize {
        self.family.as_ref().map_or(1, |family| family.1.len())
    }

    pub(super) fn size(&self) -> usize {
        self.values.len() * self.curves()
    }

    /// Refuses beforehand a sweep that would change nothing, or overrun the report or the budget.
    pub fn check(&self, scenario: &Scenario, evaluator: &Evaluator, approach: Approach, meter: &Meter) -> Result<()> {
        scenario.check_effect(&self.variable.path, "ask.sweep.over")?;
        self.family.iter().try_for_each(|family| scenario.check_effect(&family.0.path, "ask.sweep.family.over"))?;
        let entries = |extent| match extent {
            Extent::Single => 1,
            Extent::Per(list) => scenario.root().find(list).map_or(0, |list| list.len()),
            Extent::ByState | Extent::ByStatePer(_) => 0,
        };
        let each = scenario.model.metrics().iter().map(|metric| entries(metric.extent())).sum::<usize>()
            + evaluator.figures.paths().count();
        let is_simulated = approach == Approach::Simulate;
        let numbers = each * self.size() * if is_simulated { 2 } else { 1 };
        if numbers > limits::REPORT_NUMBERS {
            let cause = format!(
                "The sweep would hold {numbers} numbers, and the limit is {:e}. Ask for fewer points, times or percentiles.",
                limits::REPORT_NUMBERS as f64
            );
            return Err(Error::too_large("ask.sweep", cause));
        }
        let is_whole = is_simulated && matches!(scenario.effort.run, RunLimit::Share(_));
        let events = scenario.simulation.fixed_length().filter(|_| is_whole).map_or(0.0, |length| 2.0 * length as f64);
        meter.afford(self.size() as f64 * (events + scenario.weight() as f64))
    }

    /// The values that are set at a point. Points are counted through one curve after another.
    fn settings(&self, point: usize) -> Vec<(&Variable, f64)> {
        let family = self.family.as_ref().map(|(variable, values)| (variable, values[point / self.values.len()]));
        family.into_iter().chain([(&self.variable, self.values[point % self.values.len()])]).collect()
    }

    /// A point takes about `each` steps.
    pub async fn add_to(
        &self,
        solution: &mut Solution,
        scenario: &Scenario,
        evaluator: &Evaluator,
        (approach, each): (Approach, f64),
        meter: &Meter,
    ) -> Result<()> {
        /// All the points together may run as long as so many single runs.
        const RUNS: f64 = 3.0;
        let scenario = &match scenario.effort.run {
            RunLimit::Share(share) => scenario.with_run(RunLimit::Share(share * (RUNS / self.size() as f64).min(1.0))),
            _ => scenario.clone(),
        };
        solution.note("sweep.over", self.variable.path.as_str());
        if let Some((family, _)) = &self.family {
            solution.note("sweep.family_over", family.path.as_str());
        }
        solution.note("sweep.x", self.values.iter().copied().map(number_value).collect::<Value>());
        let packed = async |point, meter| {
            let scenario = scenario.with(&self.settings(point)).ok()?;
            packing::pack(&scenario, &evaluator.evaluate(&scenario, approach, Detail::default(), &meter).await.ok()?)
        };
        let mut ahead = meter.share(self.size(), each, &|point, meter| Box::pin(packed(point, meter))).await;
        let mut doubts = Doubts::default();
        for index in 0..self.curves() {
            let scope = format!("sweep.curves.{index}");
            if let Some((_, values)) = &self.family {
                solution.note(format!("{scope}.family_value"), number_value(values[index]));
            }
            let (mut curve, mut stable, mut accuracies) = (None::<Vec<MetricValue>>, Vec::new(), Vec::new());
            for (point, &x) in (index * self.values.len()..).zip(&self.values) {
                let (settings, part) = (self.settings(point), meter.part(point, self.size()).alone());
                let evaluated = async {
                    let scenario = scenario.with(&settings)?;
                    match ahead.take(point, meter).await? {
                        Some(parcel) => Ok(packing::unpack(&scenario, parcel)),
                        None => evaluator.evaluate(&scenario, approach, Detail::default(), &part).await,
                    }
                };
                let found = evaluated.await.map_err(|error| {
                    if is_over_budget(&error) { error } else { at_point(error, scenario, &settings) }
                })?;
                part.reach(1.0);
                stable.push(found.stable);
                accuracies.push(found.weakest().as_str());
                doubts.gather(&found, || shown(scenario, &self.variable, x));
                let mut last = 0;
                curve
                    .get_or_insert_with(|| found.figures.iter().filter_map(blank).collect())
                    .retain_mut(|figure| extend(figure, &found, &mut last));
            }
            solution.note(format!("{scope}.stable"), stable);
            solution.note(format!("{scope}.accuracy"), accuracies);
            for mut figure in curve.into_iter().flatten() {
                figure.half_width.take_if(|_| figure.accuracy != Accuracy::Simulated);
                solution.figures.push(figure.scoped(&scope));
            }
        }
        doubts.add_to(solution);
        Ok(())
    }
}

fn listed(scenario: &Scenario, variable: &Variable, values: &Place) -> Result<Vec<f64>> {
    if values.len() == 0 {
        return Err(values.invalid("The list is empty. Give at least one value."));
    }
    let value = |place: &Place| {
        scenario.reader.standing_for(place, &variable.path, variable.dimension).map(|value| variable.nearest(value))
    };
    values.parts().iter().map(value).collect()
}

fn evenly_spaced(scenario: &Scenario, variable: &Variable, sweep: &Place) -> Result<Vec<f64>> {
    let end = |name| match sweep.at(name)? {
        end if !end.is_given() => Err(end.invalid("A sweep needs from and to, or a list of values.")),
        end => match scenario.reader.standing_for(&end, &variable.path, variable.dimension)? {
            value if value.abs() < 1e300 => Ok(value),
            _ => Err(end.invalid("Evenly spaced points need a finite end. Use a list of values.")),
        },
    };
    let (from, to, steps) = (end("from")?, end("to")?, scenario.reader.number(&sweep.at("points")?)? - 1.0);
    // Rounding makes the third of 0.1, 0.2, … come out as 0.3.
    let between = |step: f64| {
        if step == 0.0 {
            from
        } else if step == steps {
            to
        } else {
            rounded(from + (to - from) * step / steps, 15)
        }
    };
    Ok((0..=steps as usize).map(|step| variable.nearest(between(step as f64))).collect())
}

/// The metric with no point yet, unless it is a list by state.
fn blank(figure: &MetricValue) -> Option<MetricValue> {
    let value = match (figure.metric.extent(), &figure.value) {
        _ if figure.path.starts_with("regimes.") => return None,
        (Extent::Single, _) => Numbers::List(Vec::new()),
        (Extent::Per(_), Numbers::List(entries)) => Numbers::Rows(vec![Vec::new(); entries.len()]),
        _ => return None,
    };
    let half_width = Some(value.clone());
    Some(MetricValue {
        metric: figure.metric.clone(),
        path: figure.path.clone(),
        accuracy: figure.accuracy,
        value,
        half_width,
    })
}

/// Adds one point. Gives `false` if the point lacks the metric. Metrics come in order, so the search begins at the `last`.
fn extend(curve: &mut MetricValue, point: &Solution, last: &mut usize) -> bool {
    fn push(curve: &mut Numbers, mut numbers: impl Iterator<Item = f64>) {
        match curve {
            Numbers::List(list) => list.extend(numbers.next()),
            Numbers::Rows(rows) => rows.iter_mut().zip(numbers).for_each(|(row, number)| row.push(number)),
            Numbers::One(_) => {}
        }
    }
    let Some(found) = (*last..point.figures.len()).chain(0..*last).find(|&at| point.figures[at].path == curve.path)
    else {
        return false;
    };
    let figure = &point.figures[found];
    *last = found;
    curve.accuracy = curve.accuracy.max(figure.accuracy);
    push(&mut curve.value, figure.value.iter());
    if let Some(widths) = &mut curve.half_width {
        // A run that was stopped has no interval, which is as if it were infinite.
        let absent = if figure.accuracy == Accuracy::Simulated { f64::INFINITY } else { 0.0 };
        push(widths, figure.half_width.iter().flat_map(Numbers::iter).chain(std::iter::repeat(absent)));
    }
    true
}

/// The warnings of single points, gathered into a few.
#[derive(Default)]
struct Doubts {
    short_runs: Vec<String>,
    others: Vec<(String, String)>,
}

impl Doubts {
    const LISTED: usize = 6;

    fn gather(&mut self, point: &Solution, x: impl Fn() -> String) {
        if point.has(Concern::ShortRun) {
            self.short_runs.push(x());
        }
        for (_, text) in point.warnings.iter().filter(|warning| packing::CONCERNS[1..].contains(&warning.0)) {
            if self.others.len() < Self::LISTED && self.others.iter().all(|known| known.1 != *text) {
                self.others.push((x(), text.clone()));
            }
        }
    }

    fn add_to(self, solution: &mut Solution) {
        if let count @ 1.. = self.short_runs.len() {
            let listed =
                self.short_runs[..count.min(Self::LISTED)].join(", ") + if count > Self::LISTED { ", …" } else { "" };
            let text = format!(
                "At {count} of the sweep's points ({listed}) the run is too short to trust. Raise simulation.customers."
            );
            solution.warn(Concern::ShortRun, text);
        }
        for (x, text) in self.others {
            if solution.warnings.iter().all(|known| known.1 != text) {
                solution.warn(Concern::Other, format!("In the sweep, at {x}: {text}"));
            }
        }
    }
}
