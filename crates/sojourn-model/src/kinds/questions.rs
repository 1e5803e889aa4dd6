//! What is asked of one model.

use sojourn_math::error::{Error, Result};

use crate::report::text::Units;
use crate::report::{MetricId, Solution};

/// The parts of `ask` that a model answers itself. Times are in the scenario's one unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Questions {
    pub times: Vec<f64>,
    pub quantiles: Vec<f64>,
    pub within: Option<f64>,
    /// By class, its own in place of `within`. It is empty if none has one.
    pub targets: Vec<Option<f64>>,
    pub more_than: Vec<f64>,
    pub transient: Option<TransientQuestion>,
    pub lags: Vec<f64>,
    pub windows: Vec<f64>,
    pub holding: Option<f64>,
}

/// The initial number present, and the times to report.
#[derive(Clone, Debug, PartialEq)]
pub struct TransientQuestion {
    pub start: f64,
    pub times: Vec<f64>,
}

impl Questions {
    /// The path of the first question that needs the distribution of a delay.
    pub fn about_delay(&self) -> Option<&'static str> {
        let asked = [
            ("ask.times", !self.times.is_empty()),
            ("ask.quantiles", !self.quantiles.is_empty()),
            ("ask.within", self.within.is_some()),
            ("model.classes", !self.targets.is_empty()),
        ];
        asked.iter().find(|question| question.1).map(|question| question.0)
    }

    /// The time within which a class is to start.
    pub fn target(&self, class: usize) -> Option<f64> {
        self.targets.get(class).copied().flatten().or(self.within)
    }

    /// Whether every customer has a target, so that there is a service level of them all.
    pub fn has_level(&self) -> bool {
        (0..self.targets.len().max(1)).all(|class| self.target(class).is_some())
    }

    /// As they are put to one class.
    pub fn of_class(&self, class: usize) -> Self {
        Self { within: self.target(class), targets: Vec::new(), ..self.clone() }
    }

    /// Only the questions that these metrics answer. The others may cost far more than the means.
    pub fn answered_by(&self, metrics: &[MetricId]) -> Self {
        let kept = |question| metrics.iter().any(|metric| metric.declared.question() == Some(question));
        let list = |question, asked: &Vec<f64>| if kept(question) { asked.clone() } else { Vec::new() };
        Self {
            times: list("ask.times", &self.times),
            quantiles: list("ask.quantiles", &self.quantiles),
            within: self.within.filter(|_| kept("ask.within")),
            targets: if kept("ask.within") { self.targets.clone() } else { Vec::new() },
            more_than: list("ask.more_than", &self.more_than),
            transient: self.transient.clone().filter(|_| kept("ask.transient.times")),
            lags: list("ask.lags", &self.lags),
            windows: list("ask.windows", &self.windows),
            holding: self.holding,
        }
    }
}

impl TransientQuestion {
    /// The places in `times`, earliest time first.
    pub fn in_order(&self) -> Vec<usize> {
        sojourn_math::numeric::rising_order(&self.times)
    }
}

/// What a method is to compute, and the work that it may take.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub questions: &'a Questions,
    /// For the metrics that warnings quote.
    pub units: &'a Units,
    /// Whether lists by state are wanted. A sweep or goal would throw them away.
    pub lists: bool,
    pub working: bool,
    /// Metrics that the caller will read. A method that leaves one out passes the question on.
    pub wanted: &'a [MetricId],
    /// Whether it will read no others.
    pub is_focused: bool,
    /// A method that would take more steps than this leaves the question to a simulation.
    pub most_work: f64,
    /// Without this a run has one stage.
    pub stopping: Option<&'a Stopping<'a>>,
    /// Metrics that are certain, where a run gives the answer and checks no formula.
    pub certain: Option<&'a Solution>,
}

/// What a run has cost so far, and how far its limits let it go.
#[derive(Clone, Copy)]
pub struct RunCost {
    pub work: f64,
    /// How many times its present length.
    pub room: f64,
}

/// When a run that is not of a fixed length ends.
#[derive(Clone, Copy)]
pub struct Stopping<'a> {
    pub most_customers: u64,
    pub most_work: f64,
    /// How many times longer the run that gave these metrics should be. At 1 or less it ends.
    pub growth: &'a dyn Fn(&Solution, RunCost) -> f64,
}

static UNASKED: Questions = Questions {
    times: Vec::new(),
    quantiles: Vec::new(),
    within: None,
    targets: Vec::new(),
    more_than: Vec::new(),
    transient: None,
    lags: Vec::new(),
    windows: Vec::new(),
    holding: None,
};

impl<'a> Request<'a> {
    /// For the standard metrics alone.
    pub fn plain(units: &'a Units, most_work: f64) -> Self {
        let (lists, working, is_focused) = (false, false, false);
        let (questions, stopping, certain) = (&UNASKED, None, None);
        Self { questions, units, lists, working, wanted: &[], is_focused, most_work, stopping, certain }
    }

    pub fn certain(&self, metric: &'static crate::report::Metric) -> Option<f64> {
        Some(self.certain?.figure(metric)?.at(&[])?.value)
    }

    /// Whether any such metric will be read.
    pub fn wants(&self, is_such: &dyn Fn(&MetricId) -> bool) -> bool {
        !self.is_focused || self.wanted.iter().any(is_such)
    }

    pub fn allow(&self, work: f64) -> Result<()> {
        Self::allow_up_to(work, self.most_work)
    }

    pub fn allow_up_to(work: f64, most_work: f64) -> Result<()> {
        let cause = "The exact method takes a while for this system. Simulate it.";
        if work <= most_work { Ok(()) } else { Err(Error::needs_simulation("model", cause)) }
    }
}
