//! The user's custom metrics: expressions over parameters, the model and the report.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use sojourn_math::error::{Result, quoted};
use sojourn_model::expr::{Dimension, Expr, Fault, Quantity, in_order};
use sojourn_model::report::{Accuracy, Concern, Extent, Measure, Metric, MetricId, MetricValue, Numbers, Solution};
use sojourn_model::scenario::{Place, Scenario, written_unit};

use super::Reading;

/// Each follows those that it uses.
#[derive(Default)]
pub struct CustomMetrics(Vec<CustomMetric>);

/// One custom metric, and the metrics that it reads.
#[derive(Clone)]
struct CustomMetric {
    /// `figures.NAME`.
    path: String,
    formula: Formula,
    /// The names that are paths into the report.
    readings: Vec<Reading>,
    uses: usize,
}

/// What a custom metric is computed from.
#[derive(Clone)]
enum Formula {
    Expression(Rc<Expr>),
    Constant(Quantity),
}

const fn own(measure: Measure) -> Metric {
    Metric {
        path: "figures",
        extent: Extent::Single,
        measure,
        label: "",
        help: "One of the scenario's custom metrics.",
    }
}

pub(super) static OWN: [Metric; 4] =
    [own(Measure::Plain), own(Measure::Time), own(Measure::Rate), own(Measure::Hourly)];

fn is_of_scenario(name: &str) -> bool {
    matches!(name.split_once('.'), Some(("model" | "ask" | "simulation" | "parameters", _)))
}

impl CustomMetrics {
    pub(super) fn read(scenario: &Scenario, figures: &Place) -> Result<Self> {
        let is_no_name =
            |name: &&&str| name.is_empty() || name.contains('.') || name.parse::<usize>().is_ok() || name.len() > 200;
        if let Some(name) = figures.names().iter().find(is_no_name) {
            return Err(
                figures.invalid(format!("{} cannot name a metric. Use a short word, with no full stop.", quoted(name)))
            );
        }
        let paths: Vec<String> = figures.names().iter().map(|name| format!("figures.{name}")).collect();
        let index: BTreeMap<&str, usize> = sojourn_math::numeric::gathered(paths.iter().map(String::as_str).zip(0..));
        let places = figures.parts();
        let read = |(place, path): (&Place, &String)| {
            let Some(formula) = place.formula() else {
                let formula = Formula::Constant(scenario.reader.quantity(place)?);
                return Ok(CustomMetric { path: path.clone(), formula, readings: Vec::new(), uses: 1 });
            };
            let mut names = formula.names();
            let uses = names.len() + 1;
            sojourn_math::numeric::sort_by(&mut names, &Ord::cmp);
            names.dedup();
            let mut readings = Vec::new();
            for name in names {
                if is_of_scenario(name) || !name.contains('.') {
                    scenario_number(scenario, name).map_err(|fault| place.invalid(fault))?;
                } else {
                    let own = index
                        .get_key_value(name)
                        .map_or_else(|| index.keys().copied().collect(), |(&path, _)| vec![path]);
                    readings.push(Reading::new(scenario, name, &place.path, own.into_iter())?);
                }
            }
            Ok(CustomMetric { path: path.clone(), formula: Formula::Expression(formula.clone()), readings, uses })
        };
        let figures: Vec<CustomMetric> = places.iter().zip(&paths).map(read).collect::<Result<_>>()?;
        let needs = |own: &CustomMetric| {
            own.readings.iter().filter_map(|reading| index.get(reading.path.as_str()).copied()).collect()
        };
        let order = in_order(&figures.iter().map(needs).collect::<Vec<_>>())
            .map_err(|looped| places[looped].invalid("This metric depends on itself."))?;
        let mut figures: Vec<Option<CustomMetric>> = figures.into_iter().map(Some).collect();
        Ok(Self(order.into_iter().filter_map(|index| figures[index].take()).collect()))
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|own| own.path.as_str())
    }

    /// Only the metrics at these paths, and those that they use.
    pub(super) fn behind(&self, paths: &[&str]) -> Self {
        let mut wanted: BTreeSet<&str> = sojourn_math::numeric::gathered(paths.iter().copied());
        for own in self.0.iter().rev() {
            if wanted.contains(own.path.as_str()) {
                wanted.extend(own.readings.iter().map(|reading| reading.path.as_str()));
            }
        }
        Self(self.0.iter().filter(|own| wanted.contains(own.path.as_str())).cloned().collect())
    }

    pub(super) fn metrics(&self) -> impl Iterator<Item = MetricId> {
        self.0.iter().flat_map(|own| &own.readings).filter_map(|reading| reading.metric.clone())
    }

    pub(super) fn cost(&self, solution: &Solution) -> usize {
        let cost = |own: &CustomMetric| {
            let evaluations = if solution.accuracy == Accuracy::Simulated { 2 + 2 * own.readings.len() } else { 2 };
            16 * own.uses * evaluations + own.readings.len() * solution.figures.len()
        };
        self.0.iter().map(cost).sum()
    }

    pub(super) fn add_to(&self, solution: &mut Solution, scenario: &Scenario) -> Result<()> {
        for own in &self.0 {
            if let Some(reason) = own.add_to(solution, scenario)? {
                solution.warn(Concern::Other, format!("{} is left out. {reason}", own.path));
            }
        }
        Ok(())
    }
}

fn scenario_number(scenario: &Scenario, name: &str) -> std::result::Result<Quantity, Fault> {
    if !name.contains('.') || name.starts_with("parameters.") {
        return scenario.reader.parameter(name).or_else(|fault| match name {
            sojourn_model::scenario::LOAD => scenario.model.load().map(Quantity::plain).ok_or(fault),
            _ => {
                match scenario
                    .model
                    .metrics()
                    .iter()
                    .find(|metric| metric.path().strip_prefix("metrics.") == Some(name))
                {
                    Some(meant) => Err(format!("{} is not a parameter. Did you mean \"{}\"?", quoted(name), meant)),
                    None => Err(fault),
                }
            }
        });
    }
    let variable = scenario.variable(name).map_err(|error| error.to_string())?;
    variable.value.map(|value| variable.quantity(value)).ok_or_else(|| format!("The scenario gives no {name}."))
}

impl CustomMetric {
    fn uses_an_hourly_parameter(&self, scenario: &Scenario) -> bool {
        let is_hourly =
            |name: &&str| written_unit(&scenario.source["parameters"], name).is_some_and(|unit| unit.symbol == "/h");
        matches!(&self.formula, Formula::Expression(formula) if formula.names().iter().any(is_hourly))
    }

    /// Gives the reason if the metric does not apply.
    fn add_to(&self, solution: &mut Solution, scenario: &Scenario) -> Result<Option<String>> {
        let (mut inputs, mut accuracy) = (BTreeMap::new(), Accuracy::Exact);
        for reading in &self.readings {
            let estimate = match reading.from(solution, scenario)? {
                Ok(estimate) => estimate,
                Err(reason) => return Ok(Some(reason)),
            };
            let Some((figure, _)) = solution.locate(&reading.path) else { continue };
            let dimension = scenario.reader.as_written(figure.metric.measure.dimension());
            inputs.insert(reading.path.as_str(), (Quantity { value: estimate.value, dimension }, estimate.half_width));
            accuracy = accuracy.max(figure.accuracy);
        }
        // With one input moved by `shift`, and perhaps with every unit dropped.
        let evaluate = |moved: &str, shift: f64, with_units: bool| match &self.formula {
            Formula::Constant(constant) => Ok(*constant),
            Formula::Expression(formula) => {
                let mut is_endless = false;
                let result = formula.evaluate(&mut |name| {
                    let found =
                        inputs.get(name).map_or_else(|| scenario_number(scenario, name), |input| Ok(input.0))?;
                    is_endless |= found.value.is_infinite() && inputs.contains_key(name);
                    let value = if name == moved { found.value + shift } else { found.value };
                    Ok(Quantity { value, dimension: if with_units { found.dimension } else { Dimension::NONE } })
                });
                let dimension = result.as_ref().map_or(Dimension::NONE, |result| result.dimension);
                if is_endless { Ok(Quantity { value: f64::INFINITY, dimension }) } else { result }
            }
        };
        let result = match (evaluate("", 0.0, true), evaluate("", 0.0, false)) {
            (Ok(result), _) => result,
            (Err(clash), Ok(result)) => {
                let text = format!("{} mixes units ({clash}), so its times are taken in seconds.", self.path);
                solution.warn(Concern::Other, text.replace(".)", ")"));
                result
            }
            (_, Err(undefined)) => return Ok(Some(undefined)),
        };
        if result.value == f64::NEG_INFINITY {
            return Ok(Some("It is infinitely negative.".into()));
        }
        // The inputs come from one run and may err together, so their effects are added, not their squares.
        let effect = |(&name, &(_, half_width)): (&&str, &(Quantity, f64))| {
            let moved = [-half_width, half_width]
                .map(|shift| evaluate(name, shift, false).map_or(0.0, |moved| (moved.value - result.value).abs()));
            moved[0].max(moved[1])
        };
        let half_width = || if result.value.is_finite() { inputs.iter().map(effect).sum::<f64>() + 0.0 } else { 0.0 };
        let measure = match Measure::of(result.dimension) {
            Measure::Rate if self.uses_an_hourly_parameter(scenario) => Measure::Hourly,
            measure => measure,
        };
        let metric = OWN.iter().find(|metric| metric.measure == measure).unwrap_or(&OWN[0]);
        let half_width = (accuracy == Accuracy::Simulated).then(|| Numbers::One(half_width()));
        solution.add(MetricValue {
            metric: metric.into(),
            path: self.path.clone(),
            accuracy,
            value: Numbers::One(result.value),
            half_width,
        });
        Ok(None)
    }
}
