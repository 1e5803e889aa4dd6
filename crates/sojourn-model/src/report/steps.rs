//! The steps that a solver took, recorded by the solver itself so that they cannot disagree with it.
//!
//! A step's text is a formula in the notation of [`super::math`], then perhaps `;` and a remark with formulas between
//! dollar signs. Either may be missing. An equation that is solved for one of its symbols ends in `⇒` and that symbol.

use std::borrow::Cow;

use serde_json::{Value, json};

use super::math::{Math, Worked};
use super::{Metric, MetricId, Solution, number_value, without_nulls};

/// The symbols of a formula, and their values.
pub(super) type Inputs<'a> = &'a [(&'static str, f64)];

/// One step of a derivation.
#[derive(Clone, Debug)]
pub struct Step {
    pub title: Cow<'static, str>,
    pub text: Cow<'static, str>,
    pub inputs: Vec<(&'static str, f64)>,
    pub sum: Option<Sum>,
    /// A distribution or a transform has none.
    pub result: Option<f64>,
    /// The metric that holds the result, if one does, and its entry if that is a list.
    pub metric: Option<MetricId>,
    pub entry: Option<usize>,
    /// Whether it stands apart from the way to the metrics.
    pub is_transform: bool,
}

/// A sum within a formula, and its first terms as products.
#[derive(Clone, Debug)]
pub struct Sum {
    pub name: &'static str,
    pub terms: Vec<[f64; 2]>,
    pub is_cut: bool,
}

impl Step {
    pub fn new(title: Cow<'static, str>, text: Cow<'static, str>, inputs: Inputs, result: Option<f64>) -> Self {
        Self { title, text, inputs: inputs.to_vec(), sum: None, result, metric: None, entry: None, is_transform: false }
    }

    pub fn path(&self) -> Option<String> {
        self.metric
            .as_ref()
            .map(|metric| self.entry.map_or_else(|| metric.to_string(), |entry| format!("{metric}.{entry}")))
    }
}

/// While it is off, recording costs one branch.
#[derive(Clone, Debug)]
pub struct Working(Option<Vec<Step>>);

impl Working {
    pub fn new(is_on: bool) -> Self {
        Self(is_on.then(Vec::new))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Records a step toward a metric, and passes its result through.
    pub fn step(&mut self, title: &'static str, text: &'static str, inputs: Inputs, result: f64) -> f64 {
        if let Some(steps) = &mut self.0 {
            steps.push(Step::new(title.into(), text.into(), inputs, Some(result)));
        }
        result
    }

    /// Records a formula that is no one number, such as a distribution.
    pub fn state(&mut self, title: &'static str, text: &str, inputs: Inputs) {
        if let Some(steps) = &mut self.0 {
            steps.push(Step::new(title.into(), text.to_owned().into(), inputs, None));
        }
    }

    /// Records a generating function or a Laplace transform.
    pub fn transform(&mut self, title: &'static str, text: &str, inputs: Inputs) {
        self.state(title, text, inputs);
        self.last().into_iter().for_each(|step| step.is_transform = true);
    }

    fn last(&mut self) -> Option<&mut Step> {
        self.0.as_mut()?.last_mut()
    }

    /// Spells out the sum that the last step writes as `name`. Terms whose first factor is 0 are left out.
    pub fn spell(&mut self, name: &'static str, terms: &mut dyn Iterator<Item = [f64; 2]>) {
        const IN_FULL: usize = 6;
        let Some(step) = self.last() else { return };
        let mut terms: Vec<_> = terms.filter(|term| term[0] != 0.0).take(IN_FULL + 1).collect();
        let is_cut = terms.len() > IN_FULL;
        terms.truncate(if is_cut { 3 } else { IN_FULL });
        let is_defined = !terms.is_empty() && !terms.as_flattened().iter().any(|factor| factor.is_nan());
        step.sum = is_defined.then_some(Sum { name, terms, is_cut });
    }

    /// Adds the steps toward a part's metrics, whose ids are `moved`.
    pub fn append(&mut self, part: Self, moved: &dyn Fn(&MetricId) -> Option<MetricId>) {
        if let Some(steps) = &mut self.0 {
            steps.extend(
                part.0.into_iter().flatten().map(|step| Step { metric: step.metric.as_ref().and_then(moved), ..step }),
            );
        }
    }

    /// Adds the steps toward more metrics of the same part.
    pub fn extend(&mut self, more: Self) {
        self.0.iter_mut().zip(more.0).for_each(|(steps, more)| steps.extend(more));
    }

    /// Without the steps after the one to `metric`.
    pub fn leading_to(mut self, metric: &'static Metric) -> Self {
        if let Some(steps) = &mut self.0 {
            steps.truncate(
                steps.iter().position(|step| step.metric == Some(metric.into())).map_or(steps.len(), |at| at + 1),
            );
        }
        self
    }

    /// One with no steps yet, which is on if this one is.
    pub fn blank(&self) -> Self {
        Self::new(self.is_on())
    }

    /// The step that gave `metric` now only leads toward it.
    pub fn retitle(&mut self, metric: &'static Metric, title: &'static str) {
        let steps = self.0.iter_mut().flatten().filter(|step| step.metric == Some(metric.into()));
        steps.for_each(|step| (step.title, step.metric) = (title.into(), None));
    }

    /// It takes the place of any earlier step to the same metric.
    fn conclude(&mut self, metric: &MetricId, entry: Option<usize>, text: &'static str, inputs: Inputs, result: f64) {
        let Some(steps) = &mut self.0 else { return };
        steps.retain(|step| (step.metric.as_ref(), step.entry) != (Some(metric), entry));
        steps.push(Step {
            metric: Some(metric.clone()),
            entry,
            ..Step::new(metric.label(), text.into(), inputs, Some(result))
        });
    }
}

impl Solution {
    /// Adds an exact metric together with the step that gave it.
    pub fn derive(&mut self, metric: impl Into<MetricId>, text: &'static str, inputs: Inputs, result: f64) -> f64 {
        let metric = &metric.into();
        self.exact(metric, result);
        self.working.conclude(metric, None, text, inputs, result);
        result
    }

    /// Records the step to a metric that the solution already holds, and gives that metric. It is NaN if the working is off.
    pub fn explain(&mut self, metric: impl Into<MetricId>, text: &'static str, inputs: Inputs) -> f64 {
        let metric = &metric.into();
        let result = if self.working.is_on() { self.value(metric) } else { f64::NAN };
        self.working.conclude(metric, None, text, inputs, result);
        result
    }

    /// The same for the first entries of a list. Each has one of the `asked` values as a further input.
    pub fn explain_each(
        &mut self,
        metric: impl Into<MetricId>,
        text: &'static str,
        asked: (&'static str, &[f64]),
        inputs: Inputs,
    ) {
        let metric = &metric.into();
        const MOST: usize = 6;
        for (entry, &value) in asked.1.iter().enumerate().take(if self.working.is_on() { MOST } else { 0 }) {
            let result =
                self.figure(metric).and_then(|figure| figure.at(&[entry])).map_or(f64::NAN, |found| found.value);
            self.working.conclude(metric, Some(entry), text, &[&[(asked.0, value)], inputs].concat(), result);
        }
    }

    /// A single metric, or NaN if the solution lacks it.
    pub fn value(&self, metric: impl Into<MetricId>) -> f64 {
        self.figure(metric).and_then(|figure| figure.at(&[])).map_or(f64::NAN, |found| found.value)
    }

    /// A metric that does not apply is left out, and so is its step.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.working.0.iter().flatten().filter(|step| {
            !step.inputs.iter().map(|input| input.1).chain(step.result).any(f64::is_nan)
                && step.path().is_none_or(|path| self.read(&path).is_some())
        })
    }

    /// The report's `working`: the steps that come to a number.
    pub(super) fn steps_as_value(&self) -> Value {
        let write = |step: &Step| {
            let (result, worked) = (step.result?, Worked::of(step));
            let mut written = json!({
                "title": super::Words::ALL[0].fill(&step.title.replace("{Percentile}", "Percentile of the")).replace("{asked}", "the given value"),
                "formula": worked.formula.as_ref().map_or(String::new(), Math::to_text),
                "inputs": step.inputs.iter().map(|&(name, value)| (name, number_value(value))).collect::<Value>(),
                "result": number_value(result),
                "path": step.path(),
                "text": worked.to_text(),
                "latex": worked.to_latex(),
                "note": Some(worked.note_as_text()).filter(|note| !note.is_empty()),
            });
            without_nulls(&mut written);
            Some(written)
        };
        self.steps().filter_map(write).collect()
    }
}
