//! The metrics that a method emits. Paths, half-widths and accuracy in the report all follow from them.

use serde_json::Value;

use super::{Extent, Metric, MetricId, Working};

/// How an answer is known, strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Accuracy {
    /// Right up to the method's stated numerical tolerance.
    Exact,
    /// From a formula that is known not to be exact.
    Approximate,
    /// A limit that the true value does not pass.
    Bound,
    /// An estimate with a confidence interval.
    Simulated,
}

impl Accuracy {
    /// The word that reports use, such as `exact`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Approximate => "approximate",
            Self::Bound => "bound",
            Self::Simulated => "simulated",
        }
    }
}

/// A number with the half-width of its interval, which is 0 unless it was simulated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub half_width: f64,
}

impl Estimate {
    /// For a metric that is a whole number. The interval keeps each one that it held.
    pub fn whole(self) -> Self {
        Self { value: self.value.round(), half_width: self.half_width.ceil() }
    }

    pub const fn certain(value: f64) -> Self {
        Self { value, half_width: 0.0 }
    }
}

/// A number, a list or a table.
#[derive(Clone, Debug)]
pub enum Numbers {
    One(f64),
    List(Vec<f64>),
    Rows(Vec<Vec<f64>>),
}

impl Numbers {
    fn at(&self, indices: &[usize]) -> Option<f64> {
        match (self, indices) {
            (Self::One(number), []) => Some(*number),
            (Self::List(list), [i]) => list.get(*i).copied(),
            (Self::Rows(rows), [i, j]) => rows.get(*i)?.get(*j).copied(),
            _ => None,
        }
    }

    /// Every number, row after row.
    pub fn iter(&self) -> impl Iterator<Item = f64> {
        let (flat, rows): (&[f64], &[Vec<f64>]) = match self {
            Self::One(number) => (std::slice::from_ref(number), &[]),
            Self::List(list) => (list, &[]),
            Self::Rows(rows) => (&[], rows),
        };
        flat.iter().chain(rows.iter().flatten()).copied()
    }

    fn iter_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let (flat, rows): (&mut [f64], &mut [Vec<f64>]) = match self {
            Self::One(number) => (std::slice::from_mut(number), &mut []),
            Self::List(list) => (list, &mut []),
            Self::Rows(rows) => (&mut [], rows),
        };
        flat.iter_mut().chain(rows.iter_mut().flatten())
    }
}

/// One metric's value, with its accuracy and its confidence interval.
#[derive(Clone, Debug)]
pub struct MetricValue {
    pub metric: MetricId,
    /// The metric's path, within whatever scope the metric belongs to.
    pub path: String,
    pub accuracy: Accuracy,
    pub value: Numbers,
    pub half_width: Option<Numbers>,
}

impl MetricValue {
    /// Rounding may carry a share a last digit past 0 or 1, and a short run further past 1, since not all that began in
    /// it ends in it. Any other excess is a fault, and stays visible.
    fn keep_in_range(&mut self) {
        let most = if self.accuracy == Accuracy::Simulated { f64::MAX } else { 1.0 + 1e-7 };
        if self.metric.measure != super::Measure::Share {
            return;
        }
        for value in self.value.iter_mut().filter(|value| (-1e-9..most).contains(*value)) {
            *value = value.clamp(0.0, 1.0);
        }
    }

    pub fn new(metric: impl Into<MetricId>, accuracy: Accuracy, value: Numbers) -> Self {
        let metric = metric.into();
        Self { path: metric.path().into(), metric, accuracy, value, half_width: None }
    }

    /// Whether it stands at its metric's own path, and not within a sweep or a regime.
    pub fn is_top_level(&self) -> bool {
        self.path.len() == self.metric.path_len() && self.path.ends_with(&*self.metric.path_in_scope())
    }

    /// The same metric for one part of the report, such as `sweep.curves.0`.
    pub fn scoped(self, scope: &str) -> Self {
        Self { path: format!("{scope}.{}", self.path), ..self }
    }

    pub fn at(&self, indices: &[usize]) -> Option<Estimate> {
        let half_width = self.half_width.as_ref().and_then(|widths| widths.at(indices)).unwrap_or(0.0);
        Some(Estimate { value: self.value.at(indices)?, half_width })
    }

    /// The path of each number in this metric that is not one of a list by state.
    pub fn single_paths(&self) -> Vec<String> {
        match (self.metric.extent(), &self.value) {
            (Extent::Single, Numbers::One(_)) => vec![self.path.clone()],
            (Extent::Per(_), Numbers::List(list)) => (0..list.len()).map(|i| format!("{}.{i}", self.path)).collect(),
            _ => Vec::new(),
        }
    }
}

/// What a warning is about, for code that treats some apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Concern {
    Overload,
    Deadlock,
    ShortRun,
    CutList,
    /// A moment does not exist, so no run is long enough.
    HeavyTail,
    /// Said of the distributions, whatever the metrics.
    StandIn,
    /// The method left out something that was asked, which a simulation gives.
    Incomplete,
    /// Runs from an empty and from a congested start stay apart.
    Bistable,
    /// A field has no effect.
    Unused,
    Other,
}

/// What a formula that is not exact gives for one of the report's numbers.
#[derive(Clone, Debug)]
pub struct Approximation {
    pub method: &'static str,
    pub known_as: &'static str,
    pub path: String,
    pub value: f64,
    /// As a share of the report's own number, unless that is 0 or infinite.
    pub error: Option<f64>,
}

/// What one method found: metrics, warnings and steps.
#[derive(Clone, Debug)]
pub struct Solution {
    /// `method.name`.
    pub method: &'static str,
    /// What people call this case of the method, such as "Erlang C".
    pub known_as: &'static str,
    /// The accuracy of the method as a whole. A metric may be stronger.
    pub accuracy: Accuracy,
    pub stable: bool,
    pub figures: Vec<MetricValue>,
    /// Entries of the report that are no metrics, by path.
    pub facts: Vec<(String, Value)>,
    pub warnings: Vec<(Concern, String)>,
    pub working: Working,
    /// How many times longer a run must be for its intervals to hold, if it is too short.
    pub shortfall: f64,
    pub approximations: Vec<Approximation>,
    /// Why a question that was put to the formulas had to be simulated.
    pub reason: Option<String>,
}

impl Solution {
    pub fn new(method: &'static str, accuracy: Accuracy, working: Working) -> Self {
        let (figures, facts, warnings, shortfall, approximations, reason) = Default::default();
        let (known_as, stable) = (method, true);
        Self {
            method,
            known_as,
            accuracy,
            stable,
            figures,
            facts,
            warnings,
            working,
            shortfall,
            approximations,
            reason,
        }
    }

    /// Adds a metric, unless part of it is undefined: a metric that does not apply is left out.
    pub fn add(&mut self, mut figure: MetricValue) {
        figure.keep_in_range();
        let widths = figure.half_width.iter().flat_map(Numbers::iter);
        if figure.value.iter().chain(widths).all(|number| number > f64::NEG_INFINITY) {
            self.figures.push(figure);
        }
    }

    pub fn exact(&mut self, metric: impl Into<MetricId>, value: f64) {
        self.add(MetricValue::new(metric, Accuracy::Exact, Numbers::One(value)));
    }

    /// Adds a list, unless it is empty because nothing was asked.
    pub fn exact_list(&mut self, metric: impl Into<MetricId>, values: Vec<f64>) {
        if !values.is_empty() {
            self.add(MetricValue::new(metric, Accuracy::Exact, Numbers::List(values)));
        }
    }

    pub fn simulated(&mut self, metric: impl Into<MetricId>, estimate: Estimate) {
        let figure = MetricValue::new(metric, Accuracy::Simulated, Numbers::One(estimate.value));
        self.add(MetricValue { half_width: Some(Numbers::One(estimate.half_width)), ..figure });
    }

    pub fn simulated_list(&mut self, metric: impl Into<MetricId>, estimates: impl IntoIterator<Item = Estimate>) {
        let (values, widths): (Vec<f64>, Vec<f64>) =
            estimates.into_iter().map(|estimate| (estimate.value, estimate.half_width)).unzip();
        if !values.is_empty() {
            let figure = MetricValue::new(metric, Accuracy::Simulated, Numbers::List(values));
            self.add(MetricValue { half_width: Some(Numbers::List(widths)), ..figure });
        }
    }

    /// Lowers the accuracy of these metrics. Gives whether the solution holds any of them.
    pub fn weaken(&mut self, metrics: &[&Metric], accuracy: Accuracy) -> bool {
        let held = self.figures.iter_mut().filter(|figure| figure.metric.is_among(metrics));
        held.map(|figure| figure.accuracy = accuracy).count() > 0
    }

    pub fn note(&mut self, path: impl Into<String>, fact: impl Into<Value>) {
        self.facts.push((path.into(), fact.into()));
    }

    pub fn fact(&self, path: &str) -> Option<&Value> {
        self.facts.iter().rev().find(|fact| fact.0 == path).map(|fact| &fact.1)
    }

    pub fn warn(&mut self, concern: Concern, text: impl Into<String>) {
        let warning = (concern, text.into());
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn has(&self, concern: Concern) -> bool {
        self.warnings.iter().any(|warning| warning.0 == concern)
    }

    pub fn figure(&self, metric: impl Into<MetricId>) -> Option<&MetricValue> {
        let id = metric.into();
        self.figures.iter().find(|figure| figure.metric == id && figure.is_top_level())
    }

    /// The metric that holds the number at `path`, and that number.
    pub fn locate(&self, path: &str) -> Option<(&MetricValue, Estimate)> {
        self.figures.iter().find_map(|figure| {
            let indices = match path.strip_prefix(&figure.path)? {
                "" => Vec::new(),
                rest => rest.strip_prefix('.')?.split('.').map(|index| index.parse().ok()).collect::<Option<_>>()?,
            };
            Some((figure, figure.at(&indices)?))
        })
    }

    pub fn read(&self, path: &str) -> Option<Estimate> {
        self.locate(path).map(|found| found.1)
    }

    /// Whether two runs, from an empty and from a congested start, have metrics of their own.
    pub fn has_regimes(&self) -> bool {
        self.fact("regimes.1.stable").is_some()
    }

    /// The number at `path` in each of those runs, if they differ.
    pub fn in_regimes(&self, path: &str) -> Option<[Estimate; 2]> {
        let own = |regime: usize| self.has_regimes().then(|| self.read(&format!("regimes.{regime}.{path}")))?;
        let [calm, congested] = [own(0)?, own(1)?];
        ((calm.value - congested.value).abs() > 2.0 * (calm.half_width + congested.half_width))
            .then_some([calm, congested])
    }

    pub fn weakest(&self) -> Accuracy {
        self.figures
            .iter()
            .filter(|figure| !figure.metric.is_aside())
            .map(|figure| figure.accuracy)
            .fold(self.accuracy, Accuracy::max)
    }
}
