//! Scenario in, report out.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Job;
use sojourn_model::limits;
use sojourn_model::report::diagram::View;
use sojourn_model::report::{Accuracy, Solution, value_at};
use sojourn_model::scenario::Scenario;

use crate::ask::{self, Approach};

/// Answers a scenario, given as JSON: exactly where a method fits, and otherwise by simulation.
///
/// With `"ask": {"method": "formula"}` it never simulates.
///
/// ```
/// let report = sojourn_core::solve(r#"{"model": {
///     "kind": "queue",
///     "arrivals": {"dist": "exponential", "rate": "200/h"},
///     "service": {"dist": "exponential", "mean": "3 min"},
///     "servers": 14
/// }}"#)?;
/// assert_eq!(report.number("metrics.mean_wait").map(f64::round), Some(8.0));
/// # Ok::<(), sojourn_core::Error>(())
/// ```
pub fn solve(scenario: &str) -> std::result::Result<Report, Error> {
    report_job(Scenario::parse(scenario)?, Approach::Solve, false, limits::WORK).finish()
}

/// Answers a scenario, given as JSON, by simulation.
pub fn simulate(scenario: &str) -> std::result::Result<Report, Error> {
    report_job(Scenario::parse(scenario)?, Approach::Simulate, false, limits::WORK).finish()
}

/// The state-transition diagram of a scenario, given as JSON.
pub fn diagram(scenario: &str) -> std::result::Result<Diagram, Error> {
    diagram_job(Scenario::parse(scenario)?, None, limits::WORK)?.finish()
}

/// A report as a job that a shell advances in slices.
pub fn report_job(scenario: Scenario, approach: Approach, working: bool, budget: u64) -> Job<Report> {
    Job::new(budget, move |meter| async move {
        let solution = ask::answer(&scenario, approach, working, &meter).await?;
        Ok(Report { value: solution.to_value(), solution })
    })
}

/// A diagram of at most `window` columns, as such a job.
pub fn diagram_job(scenario: Scenario, window: Option<usize>, budget: u64) -> Result<Job<Diagram>> {
    const USUAL: usize = 25;
    const FEWEST: usize = 5;
    let window = window.unwrap_or(USUAL);
    if !(FEWEST..=limits::DIAGRAM_NODES).contains(&window) {
        return Err(Error::invalid(
            "window",
            format!("A diagram shows from {FEWEST} to {} states.", limits::DIAGRAM_NODES),
        ));
    }
    ask::Evaluator::of(&scenario)?;
    Ok(Job::new(budget, move |meter| async move {
        Ok(Diagram { views: crate::diagram::of_scenario(&scenario, window, &meter).await? })
    }))
}

/// The answer to a scenario.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    #[doc(hidden)]
    pub value: Value,
    #[doc(hidden)]
    pub solution: Solution,
}

impl Report {
    /// The number at a path such as `metrics.mean_wait`. `"infinite"` is [`f64::INFINITY`].
    pub fn number(&self, path: &str) -> Option<f64> {
        let found = value_at(&self.value, path)?;
        found.as_f64().or((found == "infinite").then_some(f64::INFINITY))
    }

    /// The weakest accuracy among the report's metrics.
    pub fn accuracy(&self) -> Accuracy {
        self.solution.weakest()
    }

    /// Whether the system settles; an overloaded one does not.
    pub fn is_stable(&self) -> bool {
        self.solution.stable
    }

    /// What a reader should know before trusting the metrics.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.solution.warnings.iter().map(|warning| warning.1.as_str())
    }

    /// The whole report.
    pub fn to_json(&self) -> String {
        self.value.to_string()
    }
}

/// A state-transition diagram, or a schematic of a system that has no chain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagram {
    #[doc(hidden)]
    pub views: Vec<View>,
}

impl Diagram {
    /// `{"views": […]}`.
    pub fn to_json(&self) -> String {
        json!({ "views": self.views.iter().map(View::to_value).collect::<Value>() }).to_string()
    }

    /// Source for Graphviz.
    pub fn to_dot(&self) -> String {
        self.views.iter().map(View::to_dot).collect()
    }

    /// Source for LaTeX.
    pub fn to_tikz(&self) -> String {
        self.views.iter().map(View::to_tikz).collect()
    }
}
