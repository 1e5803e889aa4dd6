//! The steps that a solver took, recorded by the solver itself so that they cannot disagree with it.

use serde_json::{Value, json};

use super::number_value;

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub title: &'static str,
    pub formula: &'static str,
    pub inputs: Vec<(&'static str, f64)>,
    pub result: f64,
    /// The report path that holds the result, if one does.
    pub path: Option<&'static str>,
}

/// While it is off, recording costs one branch.
#[derive(Clone, Debug)]
pub(crate) struct Working(Option<Vec<Step>>);

impl Working {
    pub(crate) fn new(is_on: bool) -> Self {
        Self(is_on.then(Vec::new))
    }

    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Records a step toward a figure, and passes its result through.
    pub(crate) fn step(
        &mut self,
        title: &'static str,
        formula: &'static str,
        inputs: &[(&'static str, f64)],
        result: f64,
    ) -> f64 {
        if let Some(steps) = &mut self.0 {
            steps.push(Step { title, formula, inputs: inputs.to_vec(), result, path: None });
        }
        result
    }

    /// Adds the steps toward a part's figures, whose paths are `moved`.
    pub(crate) fn append(&mut self, part: Self, moved: &dyn Fn(&str) -> Option<&'static str>) {
        if let Some(steps) = &mut self.0 {
            steps.extend(part.0.into_iter().flatten().map(|step| Step { path: step.path.and_then(moved), ..step }));
        }
    }

    /// One with no steps yet, which is on if this one is.
    pub(crate) fn blank(&self) -> Self {
        Self::new(self.is_on())
    }

    /// The step that gave the figure at `path` now only leads toward it.
    pub(crate) fn retitle(&mut self, path: &str, title: &'static str) {
        let steps = self.0.iter_mut().flatten().filter(|step| step.path == Some(path));
        steps.for_each(|step| (step.title, step.path) = (title, None));
    }

    pub(crate) fn steps(&self) -> &[Step] {
        self.0.as_deref().unwrap_or_default()
    }

    pub(super) fn to_value(&self) -> Option<Value> {
        let write = |step: &Step| {
            let inputs: Value = step.inputs.iter().map(|&(name, value)| (name, number_value(value))).collect();
            let mut written = json!({
                "title": step.title, "formula": step.formula, "inputs": inputs, "result": number_value(step.result),
            });
            if let Some(path) = step.path {
                written["path"] = path.into();
            }
            written
        };
        // A figure that does not apply is left out, and so is its step.
        let is_defined = |step: &&Step| !step.result.is_nan() && step.inputs.iter().all(|input| !input.1.is_nan());
        Some(self.0.as_ref()?.iter().filter(is_defined).map(write).collect())
    }
}

impl super::Sheet {
    /// Adds an exact figure together with the step that gave it.
    pub(crate) fn derive(
        &mut self,
        metric: &'static super::Metric,
        formula: &'static str,
        inputs: &[(&'static str, f64)],
        result: f64,
    ) -> f64 {
        self.exact(metric, result);
        if let Some(steps) = &mut self.working.0 {
            steps.push(Step { title: metric.label, formula, inputs: inputs.to_vec(), result, path: Some(metric.path) });
        }
        result
    }
}
