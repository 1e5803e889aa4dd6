//! A path to one number of the report, checked against what a report can hold.

use sojourn_math::error::{Error, Result, quoted, suggestion};
use sojourn_model::report::{Accuracy, Estimate, Extent, MetricId, Solution};
use sojourn_model::scenario::Scenario;

use super::CustomMetrics;

/// A checked report path.
#[derive(Clone, Debug)]
pub struct Reading {
    pub path: String,
    /// `None` for one of the user's custom metrics.
    pub metric: Option<MetricId>,
    /// The place in the scenario that names this path.
    named_at: String,
}

impl Reading {
    pub fn new<'a>(
        scenario: &Scenario,
        path: &str,
        named_at: &str,
        own: impl Iterator<Item = &'a str>,
    ) -> Result<Self> {
        let reading = |metric| Self { path: path.into(), metric, named_at: named_at.into() };
        let own: Vec<&str> = own.collect();
        if own.contains(&path) {
            return Ok(reading(None));
        }
        let metrics = scenario.model.metrics();

        let Some(metric) = MetricId::at(metrics, path) else {
            let known: Vec<_> = metrics.iter().map(MetricId::path).collect();
            let way_out = suggestion(path, known.iter().map(|path| &**path).chain(own.iter().copied()));
            return Err(Error::invalid(named_at, format!("{} is not a metric of the report.{way_out}", quoted(path))));
        };
        let indices: Option<Vec<usize>> =
            path[metric.path_len()..].split('.').skip(1).map(|step| step.parse().ok()).collect();
        let (depth, list) = match metric.extent() {
            Extent::Single => (0, None),
            Extent::ByState => (1, None),
            Extent::Per(list) => (1, Some(list)),
            Extent::ByStatePer(list) => (2, Some(list)),
        };
        let Some(indices) = indices.filter(|indices| indices.len() == depth) else {
            let cause = format!("{} is not one number. Write \"{}{}\".", quoted(path), metric, ".0".repeat(depth));
            return Err(Error::invalid(named_at, cause));
        };
        if let Some(list) = list.filter(|list| indices[0] >= scenario.root().find(list).map_or(0, |list| list.len())) {
            return Err(Error::invalid(
                named_at,
                format!("{path} needs an entry {} in {list}, counted from 0.", indices[0]),
            ));
        }
        Ok(reading(Some(metric.clone())))
    }

    pub fn of_any(scenario: &Scenario, path: &str, named_at: &str, figures: &CustomMetrics) -> Result<Self> {
        Self::new(scenario, path, named_at, figures.paths())
    }

    /// The number, or a sentence on why this scenario has none. One that only a simulation gives is a refusal.
    pub(super) fn from(
        &self,
        solution: &Solution,
        scenario: &Scenario,
    ) -> Result<std::result::Result<Estimate, String>> {
        if let Some(estimate) = solution.read(&self.path) {
            return Ok(Ok(estimate));
        }
        let path = &self.path;
        match self
            .metric
            .as_ref()
            .map(|metric| (metric, sojourn_solve::lacked(&scenario.model, metric, &scenario.questions)))
        {
            Some((_, Some(need))) => Ok(Err(format!("{path} needs {need}."))),
            Some((metric, None)) if solution.accuracy != Accuracy::Simulated && solution.figure(metric).is_none() => {
                Err(Error::needs_simulation(
                    &self.named_at,
                    format!("No formula here gives {path} for this system. Simulate it."),
                ))
            }
            _ => Ok(Err(format!("The report holds no {path}."))),
        }
    }

    pub(super) fn invalid(&self, cause: String) -> Error {
        Error::invalid(&self.named_at, cause)
    }
}
