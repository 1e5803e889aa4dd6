//! Metrics again for each interval, class or station, or for a pair of those.

use std::sync::{Mutex, PoisonError};

use super::{Metric, MetricValue, Solution};

/// The part of a report that a metric is about.
#[derive(Clone, Copy)]
pub struct Scope {
    pub interval: Option<usize>,
    pub class: Option<usize>,
    pub station: Option<usize>,
}

impl Scope {
    const WHOLE: Self = Self { interval: None, class: None, station: None };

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
}

/// Each copy is made once and kept, so it serves wherever a declared metric does.
pub struct Copies {
    pub originals: &'static [&'static Metric],
    made: Mutex<Vec<Vec<&'static [Metric]>>>,
}

impl Copies {
    pub const fn of(originals: &'static [&'static Metric]) -> Self {
        Self { originals, made: Mutex::new(Vec::new()) }
    }

    pub fn within(&self, Scope { interval, class, station }: Scope) -> &'static [Metric] {
        let mut made = self.made.lock().unwrap_or_else(PoisonError::into_inner);
        let mut indices = [interval, class, station].into_iter().flatten();
        let (row, column, rows) = (indices.next().unwrap_or(0), indices.next().unwrap_or(0), made.len());
        made.resize(rows.max(row + 1), Vec::new());
        let row = &mut made[row];
        row.resize(row.len().max(column + 1), &[]);
        if row[column].is_empty() {
            let step =
                |list: &str, index: Option<usize>| index.map_or(String::new(), |index| format!("{list}.{index}."));
            let scope = step("intervals", interval) + &step("classes", class) + &step("stations", station);
            let copy = |metric: &&Metric| Metric { path: format!("{scope}{}", metric.path).leak(), ..**metric };
            row[column] = self.originals.iter().map(copy).collect::<Vec<_>>().leak();
        }
        row[column]
    }

    /// The copy of the original that has this path, if there is one.
    pub fn find(&self, path: &str, scope: Scope) -> Option<&'static Metric> {
        Some(&self.within(scope)[self.originals.iter().position(|original| original.path == path)?])
    }

    /// Adds the metrics, steps and warnings of a solution on one part, under that part's paths.
    pub fn adopt(&self, solution: &mut Solution, scope: Scope, mut own: Solution) {
        for (original, metric) in self.originals.iter().zip(self.within(scope)) {
            let figure = own.figures.iter().position(|figure| figure.metric.path == original.path);
            let figure = figure.map(|index| own.figures.swap_remove(index));
            solution.figures.extend(figure.map(|figure| MetricValue { metric, path: metric.path.into(), ..figure }));
        }
        solution.working.append(own.working, &|path| Some(self.find(path, scope)?.path));
        own.warnings.into_iter().for_each(|(concern, text)| solution.warn(concern, text));
    }
}
