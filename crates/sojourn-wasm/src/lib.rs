//! The core behind wasm-bindgen. Everything crosses as JSON text, and so does a thrown refusal.

use sojourn_core::Error;
use sojourn_view::HelpRequest;
use wasm_bindgen::prelude::*;

fn thrown(error: Error) -> JsValue {
    sojourn_view::refusal(&error).to_string().into()
}

#[wasm_bindgen(js_name = scenarioBytes)]
pub fn scenario_bytes() -> usize {
    sojourn_view::SCENARIO_BYTES
}

/// A scenario that has been read.
#[wasm_bindgen]
pub struct Document(sojourn_view::Document);

#[wasm_bindgen]
impl Document {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str) -> Result<Document, JsValue> {
        sojourn_view::Document::read(text, &[]).map(Self).map_err(thrown)
    }

    pub fn solve(&self, working: bool, budget: Option<f64>) -> Result<String, JsValue> {
        Ok(self.0.solve(working, steps(budget)).finish().map_err(thrown)?.to_json())
    }

    pub fn simulate(&self, budget: Option<f64>) -> Result<String, JsValue> {
        Ok(self.0.simulate(steps(budget)).finish().map_err(thrown)?.to_json())
    }

    pub fn diagram(&self, window: Option<usize>) -> Result<String, JsValue> {
        Ok(self.0.diagram(window, sojourn_view::WORK).and_then(sojourn_view::Job::finish).map_err(thrown)?.to_json())
    }

    pub fn describe(&self) -> Result<String, JsValue> {
        self.0.describe().map_err(thrown)
    }

    pub fn edit(&self, edit: &str) -> Result<String, JsValue> {
        self.0.edit(edit).map_err(thrown)
    }

    /// `is_allowed` says that the user has asked to go on past what a link may spend.
    pub fn task(&self, task: &str, is_allowed: bool) -> Result<Job, JsValue> {
        let budget = if is_allowed { sojourn_view::WORK } else { sojourn_view::LINK_WORK };
        Ok(Job { job: self.0.task(task, budget).map_err(thrown)?, progress: 0.0 })
    }

    pub fn live(&self) -> Result<Live, JsValue> {
        self.0.live().map(Live).map_err(thrown)
    }
}

/// A question about a data file, with what the other module has read from it.
#[wasm_bindgen]
pub fn study(task: &str, about: &str, values: Vec<f64>, service: Vec<f64>) -> Result<Job, JsValue> {
    Ok(Job { job: sojourn_view::study(task, about, values, service).map_err(thrown)?, progress: 0.0 })
}

fn steps(budget: Option<f64>) -> u64 {
    budget.map_or(sojourn_view::WORK, |budget| budget.min(1e18) as u64)
}

/// Work that JavaScript advances in slices.
#[wasm_bindgen]
pub struct Job {
    job: sojourn_view::Job<String>,
    #[wasm_bindgen(readonly)]
    pub progress: f64,
}

#[wasm_bindgen]
impl Job {
    pub fn spent(&self) -> f64 {
        self.job.spent() as f64
    }

    /// Of every `among` pieces, this job does the one at `place`. With a `round` it is a helper.
    pub fn share(&mut self, place: usize, among: usize, round: Option<usize>) {
        let turns = Box::new((place..).step_by(among.max(1)));
        match round {
            Some(round) => self.job.help(round, turns),
            None => self.job.lead(turns),
        }
    }

    pub fn deliver(&mut self, findings: &[f64]) {
        self.job.deliver(findings);
    }

    /// A round that it wants help with; `true` if it waits for findings; or a helper's findings.
    #[wasm_bindgen(unchecked_return_type = "number | true | Float64Array | undefined")]
    pub fn wish(&mut self) -> JsValue {
        match self.job.wish() {
            HelpRequest::Nothing => JsValue::UNDEFINED,
            HelpRequest::Help(round) => round.into(),
            HelpRequest::Findings => JsValue::TRUE,
            HelpRequest::Leave(findings) => findings.into(),
        }
    }

    /// Gives the result once the job has ended.
    pub fn advance(&mut self, work: u32) -> Result<Option<String>, JsValue> {
        let slice = self.job.advance(work.into()).map_err(thrown)?;
        self.progress = slice.progress;
        Ok(slice.result)
    }
}

/// A simulation for the live view.
#[wasm_bindgen]
pub struct Live(sojourn_view::Live);

#[wasm_bindgen]
impl Live {
    pub fn present(&self) -> usize {
        self.0.present()
    }

    pub fn advance(&mut self, time: f64, most: usize) -> Vec<f64> {
        self.0.advance(time, most)
    }

    pub fn stage(&mut self, time: f64) -> String {
        self.0.stage(time)
    }

    pub fn walk(&mut self, jumps: usize, shown: &str) -> Result<String, JsValue> {
        self.0.walk(jumps, shown).map_err(thrown)
    }
}
