//! What the command line and the page need beyond the public functions. Anything here may change in any release.

use serde_json::{Value, json};
use sojourn_core::ask::Approach;
use sojourn_core::{Diagram, Report, diagram_job, report_job};
use sojourn_math::error::Error;
use sojourn_math::job::is_over_budget;
pub use sojourn_math::job::{HelpRequest, Job, Slice, Turns};
use sojourn_model::limits;
use sojourn_model::scenario::{Scenario, edit, json};

use crate::{Explanation, Live, Table};

/// The usual budget of one question.
pub const WORK: u64 = limits::WORK;
/// What the page spends on a question before it asks whether to go on.
pub const LINK_WORK: u64 = limits::LINK_WORK;
/// The most bytes in a scenario.
pub const SCENARIO_BYTES: usize = limits::SCENARIO_BYTES;

/// A scenario that has been read and checked.
#[derive(Clone, Debug)]
pub struct Document(Scenario);

impl Document {
    /// Reads JSON, and carries out `settings` of a path to a value on it first.
    pub fn read(text: &str, settings: &[(String, String)]) -> Result<Self, Error> {
        let mut document = json::parse(text)?;
        let known: Vec<String> =
            document["parameters"].as_object().into_iter().flat_map(|own| own.keys().cloned()).collect();
        for (path, value) in settings {
            edit::set(&mut document, path, value)?;
        }
        let scenario = Scenario::read(document)?;
        for (path, name) in settings.iter().filter_map(|(path, _)| Some((path, path.strip_prefix("parameters.")?))) {
            if !known.iter().any(|own| own == name) && !scenario.uses(path, &[]) {
                let way_out = suggestion(name, &mut known.iter().map(String::as_str));
                return Err(Error::invalid(path, format!("The scenario has no such parameter.{way_out}")));
            }
        }
        Ok(Self(scenario))
    }

    /// The report by the method that the scenario asks for.
    pub fn solve(&self, working: bool, budget: u64) -> Job<Report> {
        report_job(self.0.clone(), Approach::Solve, working, budget)
    }

    /// The report by simulation.
    pub fn simulate(&self, budget: u64) -> Job<Report> {
        report_job(self.0.clone(), Approach::Simulate, false, budget)
    }

    /// The diagram, folded to `window` columns.
    pub fn diagram(&self, window: Option<usize>, budget: u64) -> Result<Job<Diagram>, Error> {
        diagram_job(self.0.clone(), window, budget)
    }

    /// This document's report, for people.
    pub fn tables(&self, report: &Report) -> Result<Vec<Table>, Error> {
        crate::for_people(&self.0, &report.solution, &report.value)
    }

    /// The working of this document's report, which must have been solved with it.
    pub fn explain(&self, report: &Report, budget: u64) -> Job<Explanation> {
        let (scenario, solution) = (self.0.clone(), report.solution.clone());
        Job::new(budget, move |meter| async move { Explanation::of_report(&scenario, &solution, &meter).await })
    }

    /// This document's diagram, for people.
    pub fn diagram_tables(&self, diagram: &Diagram) -> Vec<Table> {
        diagram.views.iter().map(|view| crate::of_diagram(&self.0, view)).collect()
    }

    /// The page's controls and panels, as JSON.
    pub fn describe(&self) -> Result<String, Error> {
        Ok(crate::describe(&self.0)?.to_string())
    }

    /// The scenario after one of the page's edits, as JSON.
    pub fn edit(&self, edit: &str) -> Result<String, Error> {
        Ok(crate::apply(&self.0, &json::parse(edit)?)?.to_string())
    }

    /// One of the page's tasks, with its result as JSON.
    pub fn task(&self, task: &str, budget: u64) -> Result<Job<String>, Error> {
        let (scenario, task) = (self.0.clone(), json::parse(task)?);
        Ok(Job::new(
            budget,
            move |meter| async move { Ok(crate::perform(&scenario, &task, &meter).await?.to_string()) },
        ))
    }

    /// A sample path.
    pub fn live(&self) -> Result<Live, Error> {
        Live::new(&self.0)
    }
}

/// A question about a data file, with its outcome as JSON. `about` is what the file's reader says beside the values.
pub fn study(task: &str, about: &str, values: Vec<f64>, service: Vec<f64>) -> Result<Job<String>, Error> {
    let (task, sample) = (json::parse(task)?, sojourn_core::fit::Sample::new(values, service, json::parse(about)?)?);
    Ok(Job::new(
        WORK,
        move |meter| async move { Ok(crate::measured::study(&task, &sample, &meter).await?.to_string()) },
    ))
}

/// A report as rows of numbers.
pub fn spreadsheet(report: &Report) -> Table {
    crate::for_spreadsheets(&report.solution, &report.value)
}

/// A refusal as JSON, with its cause apart from its place, and whether a larger budget would lift it.
pub fn refusal(error: &Error) -> Value {
    let mut refusal = error.to_value();
    refusal["cause"] = crate::messages::without_leading_path(error.cause()).into();
    refusal["inWords"] = crate::messages::of_refusal(error).into();
    refusal["overBudget"] = json!(is_over_budget(error));
    refusal
}

/// A refusal of input that never reached the core, such as a file that cannot be read.
pub fn invalid(path: &str, cause: &str) -> Error {
    Error::invalid(path, cause)
}

/// The same, for input that is past a limit.
pub fn too_large(path: &str, cause: &str) -> Error {
    Error::too_large(path, cause)
}

/// The way out of a misspelt name, as a sentence with a space before it.
pub fn suggestion(unknown: &str, known: &mut dyn Iterator<Item = &str>) -> String {
    sojourn_math::error::suggestion(unknown, known)
}
