//! Which number of a report is meant: a declared metric, for the whole system or for one part of it.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::sync::Arc;

use super::{Extent, Measure, Metric, MetricValue, Solution};

/// The interval, class and station that a metric is about. `None` stands for all of them together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    pub interval: Option<usize>,
    pub class: Option<usize>,
    pub station: Option<usize>,
}

impl Scope {
    pub const WHOLE: Self = Self { interval: None, class: None, station: None };

    pub fn class(class: usize) -> Self {
        Self { class: Some(class), ..Self::WHOLE }
    }

    pub fn station(station: usize) -> Self {
        Self { station: Some(station), ..Self::WHOLE }
    }

    pub fn both(class: usize, station: usize) -> Self {
        Self { class: Some(class), ..Self::station(station) }
    }

    pub fn interval(interval: usize) -> Self {
        Self::WHOLE.during(interval)
    }

    pub fn during(self, interval: usize) -> Self {
        Self { interval: Some(interval), ..self }
    }

    /// The scope that a report path begins with, and the rest of the path.
    fn split(mut path: &str) -> (Self, &str) {
        let mut index_in = |list: &str| {
            let (written, rest) = path.strip_prefix(list)?.split_once('.')?;
            let index = written.parse::<usize>().ok().filter(|index| index.to_string() == written)?;
            path = rest;
            Some(index)
        };
        let scope =
            Self { interval: index_in("intervals."), class: index_in("classes."), station: index_in("stations.") };
        (scope, path)
    }

    /// The lists and indices with which a report path begins.
    fn steps(self) -> impl Iterator<Item = (&'static str, usize)> {
        let steps = [("intervals.", self.interval), ("classes.", self.class), ("stations.", self.station)];
        steps.into_iter().filter_map(|(list, index)| Some((list, index?)))
    }

    /// Each of the `metrics` within this scope.
    pub fn ids(self, metrics: &[&'static Metric]) -> impl Iterator<Item = MetricId> {
        metrics.iter().map(move |metric| metric.within(self))
    }
}

/// One metric of a report.
#[derive(Clone, Debug)]
pub struct MetricId {
    pub declared: &'static Metric,
    pub scope: Scope,
    /// The declared measure, unless the user's expression decides it.
    pub measure: Measure,
    /// The user's name for a reward or a variable, which takes the place of a pattern's last word.
    name: Option<Arc<str>>,
}

impl Metric {
    pub fn within(&'static self, scope: Scope) -> MetricId {
        MetricId::of(self).within(scope)
    }

    /// A pattern's metric for one name.
    pub fn named(&'static self, name: &str, measure: Measure) -> MetricId {
        MetricId { name: Some(name.into()), measure, ..MetricId::of(self) }
    }
}

impl MetricId {
    /// The metric of the whole system.
    pub const fn of(declared: &'static Metric) -> Self {
        Self { declared, scope: Scope::WHOLE, measure: declared.measure, name: None }
    }

    /// The one among `ids` that holds the number at a report path.
    pub fn at<'a>(ids: &'a [Self], path: &str) -> Option<&'a Self> {
        let (scope, rest) = Scope::split(path);
        let holds = |own: &str| rest.strip_prefix(own).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
        ids.iter().find(|id| id.scope == scope && holds(&id.path_in_scope()))
    }

    pub fn within(&self, scope: Scope) -> Self {
        Self { scope, ..self.clone() }
    }

    /// Whether this is `metric`, in any scope.
    pub fn is(&self, metric: &Metric) -> bool {
        self.declared.path == metric.path
    }

    pub fn is_any(&self, metrics: &[&Metric]) -> bool {
        metrics.iter().any(|metric| self.is(metric))
    }

    /// Whether this is one of the `metrics` of the whole system.
    pub fn is_among(&self, metrics: &[&Metric]) -> bool {
        self.is_whole() && self.is_any(metrics)
    }

    pub fn is_whole(&self) -> bool {
        self.scope == Scope::WHOLE
    }

    pub(super) fn path_in_scope(&self) -> Cow<'static, str> {
        match self.name.as_ref().zip(self.declared.path.rsplit_once('.')) {
            Some((name, (group, _))) => format!("{group}.{name}").into(),
            None => self.declared.path.into(),
        }
    }

    /// The same metric over all intervals.
    pub fn overall(&self) -> Self {
        self.within(Scope { interval: None, ..self.scope })
    }

    /// Its path in the report.
    pub fn path(&self) -> Cow<'static, str> {
        let own = self.path_in_scope();
        if self.is_whole() {
            return own;
        }
        // A report on a large network has thousands of these, so each is built in place.
        let mut path = String::with_capacity(self.path_len());
        for (list, index) in self.scope.steps() {
            path.extend([list, itoa::Buffer::new().format(index), "."]);
        }
        (path + &own).into()
    }

    pub fn path_len(&self) -> usize {
        let digits = |index: usize| index.max(1).ilog10() as usize + 1;
        self.scope.steps().map(|(list, index)| list.len() + digits(index) + 1).sum::<usize>()
            + self.path_in_scope().len()
    }

    pub fn label(&self) -> Cow<'static, str> {
        match &self.name {
            Some(name) => self.declared.label.replace("{Name}", &super::capitalized(&name.replace('_', " "))).into(),
            None => self.declared.label.into(),
        }
    }

    pub fn extent(&self) -> Extent {
        self.declared.extent
    }

    pub fn is_by_state(&self) -> bool {
        self.declared.is_by_state()
    }

    pub fn is_aside(&self) -> bool {
        self.declared.is_aside()
    }
}

/// Two ids are equal if they have the same path, since several kinds declare `metrics.p_loss` with help of their own.
impl PartialEq for MetricId {
    fn eq(&self, other: &Self) -> bool {
        self.scope == other.scope && self.is(other.declared) && self.name == other.name
    }
}

/// Whether this is the metric of the whole system.
impl PartialEq<Metric> for MetricId {
    fn eq(&self, metric: &Metric) -> bool {
        self.is_whole() && self.is(metric)
    }
}

impl Display for MetricId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.path())
    }
}

impl From<&'static Metric> for MetricId {
    fn from(declared: &'static Metric) -> Self {
        Self::of(declared)
    }
}

impl From<&MetricId> for MetricId {
    fn from(id: &MetricId) -> Self {
        id.clone()
    }
}

impl Solution {
    /// Adds the steps and warnings of a solution on one part, and those of its metrics that are `kept`, within a scope.
    pub fn adopt(&mut self, kept: &[&'static Metric], scope: Scope, mut part: Solution) {
        for id in scope.ids(kept) {
            let found = part.figures.iter().position(|figure| figure.metric == *id.declared);
            let found = found.map(|index| part.figures.swap_remove(index));
            self.figures.extend(found.map(|figure| MetricValue { path: id.path().into(), metric: id, ..figure }));
        }
        self.working.append(part.working, &|id| id.is_among(kept).then(|| id.within(scope)));
        part.warnings.into_iter().for_each(|(concern, text)| self.warn(concern, text));
    }
}
