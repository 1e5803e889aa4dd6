//! The stretch of values that a slider covers, and the stops along it.

use serde_json::{Value, json};
use sojourn_model::expr::{Dimension, Quantity, Unit};
use sojourn_model::kinds::Model;
use sojourn_model::report::text::rounded;
use sojourn_model::scenario::edit::written;
use sojourn_model::scenario::shape::Sort;
use sojourn_model::scenario::{LOAD, Scenario, Variable};

/// About how many stops a slider has, unless it counts.
const STOPS: f64 = 140.0;

/// A slider's range, unit and stops.
pub(super) struct Slider {
    pub ends: [f64; 2],
    unit: Unit,
    /// `None` for a count, whose position is its value.
    stops: Option<Vec<f64>>,
    /// Whether one more position, past the end, means no limit.
    is_endless: bool,
}

/// The largest of 1, 2 and 5 times a power of ten that is no more than `number`.
pub(super) fn round_step(number: f64) -> f64 {
    let power = libm::exp10(libm::floor(libm::log10(number)));
    rounded([5.0, 2.0].into_iter().find(|digit| digit * power <= number * (1.0 + 1e-12)).unwrap_or(1.0) * power, 1)
}

impl Slider {
    pub(super) fn of(scenario: &Scenario, variable: &Variable) -> Self {
        let unit = scenario.unit_of(variable);
        let value = variable.value.filter(|value| value.is_finite());
        let usual = value
            .and_then(|value| fitting_ends(scenario, variable, value))
            .unwrap_or_else(|| usual_ends(variable, &unit, value));
        let ends = match (kept_ends(scenario, variable), value) {
            (Some([from, to]), Some(value)) if value > to && value <= 4.0 * to => [from, usual[1]],
            (Some([from, to]), Some(value)) if value < from && value >= from / 4.0 => [usual[0], to],
            // Widening to a far value would leave nothing to see near it.
            (Some([from, to]), Some(value)) if value < from || value > to => usual,
            (kept, _) => kept.unwrap_or(usual),
        };
        let ends = ends.map(|end| variable.nearest(end).clamp(variable.range.lowest(), variable.range.most));
        // A load's axis begins at 0, where there is no system.
        let ends = if variable.path == LOAD && ends[0] < 1e-9 { [0.0, ends[1]] } else { ends };
        let mut stops = (!variable.is_count()).then(|| stops(ends.map(|end| rounded(unit.count(end), 14))));
        stops.iter_mut().for_each(|stops| stops.retain(|&stop| stop > 0.0 || variable.path != LOAD));
        let is_endless =
            variable.range.or_infinite && variable.is_count() && (value.is_none() || variable.range.least == 0.0);
        Self { ends, unit, stops, is_endless }
    }

    pub(super) fn value_at(&self, position: f64) -> f64 {
        match &self.stops {
            Some(stops) => self.unit.to_base(stops[(position as usize).min(stops.len() - 1)]),
            None if self.is_endless && position > self.ends[1] => f64::INFINITY,
            None => position.round().clamp(self.ends[0], self.ends[1]),
        }
    }

    pub(super) fn position_of(&self, value: f64) -> f64 {
        match &self.stops {
            Some(stops) => {
                let distance = |index: &usize| (stops[*index] - self.unit.count(value)).abs();
                (0..stops.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0) as f64
            }
            None if value.is_infinite() => self.ends[1] + 1.0,
            None => value.round().clamp(self.ends[0], self.ends[1]),
        }
    }

    /// Up to two round values on either side of one.
    pub(super) fn neighbours(&self, value: f64) -> Vec<f64> {
        let here = if value.is_finite() { value } else { self.ends[1] };
        let reach = if here == 0.0 { self.ends[1] } else { here.abs() }.min(self.ends[1] - self.ends[0]);
        let step = self.unit.to_base(round_step(self.unit.count(reach) / 8.0));
        let step = if self.stops.is_none() { step.max(1.0) } else { step };
        let steps = if value.is_finite() { [-2.0, -1.0, 1.0, 2.0] } else { [-8.0, -6.0, -4.0, -2.0] };
        steps
            .into_iter()
            .map(|steps| rounded(here + steps * step, 12))
            .filter(|&other| other > 0.0 || other >= self.ends[0])
            .collect()
    }

    pub(super) fn to_value(&self, value: f64) -> Value {
        let [min, max] = match &self.stops {
            Some(stops) => [0.0, stops.len() as f64 - 1.0],
            None => [self.ends[0], self.ends[1] + f64::from(self.is_endless)],
        };
        json!({ "min": min, "max": max, "position": self.position_of(value), "ends": self.ends, "written": self.written_ends() })
    }

    /// The ends as `view.ranges` keeps them.
    pub(super) fn written_ends(&self) -> Value {
        self.ends.iter().map(|&end| written(&self.unit, end)).collect()
    }
}

fn kept_ends(scenario: &Scenario, variable: &Variable) -> Option<[f64; 2]> {
    let end = |index: usize| {
        let end = &scenario.source["view"]["ranges"][&variable.path][index];
        let end = end.as_f64().map(Quantity::plain).or_else(|| Quantity::parse(end.as_str()?).ok())?;
        ((end.dimension == variable.dimension || end.value == 0.0) && end.value.abs() < 1e100).then_some(end.value)
    };
    Some([end(0)?, end(1)?]).filter(|[from, to]| to - from > 1e-9 * from.abs().max(1e-90))
}

/// The ends for a number of a distribution, which makes sense only within bounds of its own.
fn fitting_ends(scenario: &Scenario, variable: &Variable, value: f64) -> Option<[f64; 2]> {
    let are_probabilities = match scenario.model.plain() {
        Model::Chain(chain) => chain.is_discrete,
        Model::Network(_) => {
            variable.path.strip_prefix("parameters.").is_some_and(|name| crate::network::is_a_share(scenario, name))
        }
        _ => false,
    };
    let is_plain = !variable.is_count() && variable.dimension == Dimension::NONE;
    if are_probabilities && variable.path.starts_with("parameters.") && is_plain && value > 0.0 && value < 1.0 {
        return Some([if value < 0.05 { rounded(value / 10.0, 2) } else { 0.0 }, rounded(10.0 * value, 2).min(1.0)]);
    }
    if variable.path == LOAD {
        return Some([
            0.0,
            rounded(1.2 * value, 2).max(if let Model::Network(_) = scenario.model.plain() { 1.5 } else { 2.0 }),
        ]);
    }
    let (distribution, name) = variable.path.rsplit_once('.').filter(|split| split.0.starts_with("model"))?;
    let about = |number: f64| rounded(number, 2);
    Some(match name {
        _ if distribution.contains(".routing.") => {
            let row = scenario.root().find(distribution).ok()?.parts();
            let left = 1.0 - row.iter().filter_map(|share| scenario.reader.number(share).ok()).sum::<f64>();
            [value.min(0.01), value.max((100.0 * (value + left) + 1e-6).floor().min(99.0) / 100.0)]
        }
        "budget" => [about(0.7 * value), about(2.0 * value)],
        "shift" => [
            0.0,
            value.max(
                0.95 * scenario
                    .variable(&format!("{distribution}.mean"))
                    .ok()?
                    .value
                    .filter(|mean| mean.is_finite())?,
            ),
        ],
        "shape" if variable.range.least == 0.01 && value > 1.0 => [value.min(1.1), about(2.0 * value).max(6.0)],
        "variability" => [value.min(0.1), about(2.0 * value).max(3.0)],
        "burstiness" => [value.min(1.1), about(4.0 * value).max(30.0)],
        "weight" if distribution.ends_with(".red") => [value.min(0.0005), value.max(0.5)],
        "max_p" | "capture" | "persistence" | "retry" | "permission" | "activity" => [0.0, 1.0],
        "factor" => [1.0, value.max(4.0)],
        "guard" => [0.0, value.max(0.5)],
        "reserve" | "doublings" | "retry_limit" | "primary" => [0.0, (2.0 * value).max(10.0)],
        "width" => [1.0, (2.0 * value).max(8.0)],
        "peakedness" => [value.min(0.5), about(2.0 * value).max(5.0)],
        "p_new" | "p_retry" => [about(value / 10.0), about(4.0 * value).min(0.99).max(value)],
        "other_cell" => [0.0, value.max(1.5)],
        "eb_n0_db" => [value.min(0.0), value.max(15.0)],
        "attempt_rate" => [about(value / 20.0), about(20.0 * value)],
        "propagation" if let Model::Access(access) = scenario.model.plain() => [
            about(1e-3 * access.packet.mean()).min(if value > 0.0 { value } else { 1e30 }),
            value.max(access.packet.mean()),
        ],
        "from" | "to" | "min" | "max" if distribution.ends_with("drop") || distribution.ends_with(".red") => {
            [value.min(1.0), about(2.0 * value).max(20.0)]
        }
        "weight" | "depth" if !variable.is_count() && variable.dimension == Dimension::NONE => {
            [value.min(1.0), about(4.0 * value).max(10.0)]
        }
        "keep" => [value.min(0.02), 1.0],
        "availability" => [value.min(0.5), 1.0],
        "p" => [about(value / 4.0), about(1.5 * value)],
        _ => return None,
    })
}

fn usual_ends(variable: &Variable, unit: &Unit, value: Option<f64>) -> [f64; 2] {
    let (least, value) = (variable.range.lowest(), value.unwrap_or(if variable.is_count() { 15.0 } else { 1.0 }));
    let about = |number: f64| unit.to_base(rounded(unit.count(number), 2));
    match variable.range.sort {
        // A large pool goes from overloaded to idle within a few square roots of its size.
        Sort::Count if value > 50.0 && variable.path.ends_with("servers") => {
            [-4.0, 4.0].map(|roots| value + roots * value.sqrt())
        }
        Sort::Count if value < 0.0 => [2.0 * value, 0.0],
        Sort::Count => {
            [least.max(f64::from(value > 0.0 && variable.path.starts_with("parameters"))), about(2.0 * value).max(10.0)]
        }
        Sort::Share => [value.min(0.5), value.max(0.999)],
        Sort::Plain if least == 0.0 => [0.0, about(2.0 * value).max(3.0)],
        _ if value.abs() < 1e-90 => [0.0, unit.to_base(10.0)],
        _ if value < 0.0 => [about(4.0 * value.max(-1e99)), 0.0],
        _ => [about(value.min(1e99) / 4.0), about(4.0 * value.min(1e99))],
    }
}

/// Round numbers, spaced about logarithmically unless the stretch reaches 0.
fn stops([from, to]: [f64; 2]) -> Vec<f64> {
    let spacing =
        |at: f64| if from > 0.0 { at * libm::expm1(libm::log(to / from) / STOPS) } else { (to - from) / STOPS };
    let mut stops = vec![from];
    while let Some(&last) = stops.last().filter(|&&last| last < to && stops.len() < 4 * STOPS as usize) {
        let step = round_step(1.5 * spacing(last));
        stops.push(rounded(((last / step + 1e-6).floor() + 1.0) * step, 14).min(to));
    }
    stops
}

#[test]
fn stops_are_round_numbers_from_end_to_end() {
    for ends in [[50.0, 800.0], [0.0, 3.0], [0.5, 0.999], [-4.0, 0.0], [1e-30, 1e30]] {
        let stops = stops(ends);
        assert_eq!([stops[0], stops[stops.len() - 1]], ends);
        assert!(stops.is_sorted_by(|a, b| a < b) && (70..300).contains(&stops.len()), "{ends:?}: {}", stops.len());
    }
    assert!([100.0, 200.0, 250.0, 500.0].iter().all(|round| stops([50.0, 800.0]).contains(round)));
}
