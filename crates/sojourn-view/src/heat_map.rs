//! One metric over two sliders, with the border of the settings that meet the goal.

use serde_json::{Value, json};
use sojourn_core::ask::Bound;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{Accuracy, capitalized, number_value};
use sojourn_model::scenario::Scenario;

use crate::captions::{caption, in_sentence};
use crate::chart::Chart;
use crate::probe::{Along, Found, Probe, Setting};
use crate::slider::round_step;
use crate::{estimate, goal};

const CLASSES: usize = 7;

pub(super) async fn heat_map(
    scenario: &Scenario,
    [x, y]: [Along; 2],
    figure: &str,
    is_thorough: bool,
    meter: &Meter,
) -> Result<Value> {
    let (bounds, wording) = goal::bounds(scenario);
    let figures = [figure].into_iter().chain(bounds.iter().map(|bound| bound.reading.path.as_str())).collect();
    let probe = Probe::new(scenario, &[&x.variable.path, &y.variable.path], figures)?;
    let grid = |columns, rows| {
        let (xs, ys) = (x.spread(x.axis.ends, columns), y.spread(y.axis.ends, rows));
        let settings = ys.iter().flat_map(|&up| xs.iter().map(move |&along| [along, up]));
        let settings: Vec<Setting> =
            settings.map(|[along, up]| vec![(&y.variable, up), (&x.variable, along)]).collect();
        (xs, ys, settings)
    };
    let (mut xs, mut ys, settings) = if is_thorough { grid(90, 45) } else { grid(36, 30) };
    let found = match probe.calculate(&settings, meter).await? {
        Some(found) => found,
        None => {
            let settings;
            (xs, ys, settings) = if is_thorough { grid(18, 14) } else { grid(9, 7) };
            probe.estimate(&settings, estimate::chart_run(is_thorough, 10), meter).await
        }
    };
    let mut values: Vec<f64> =
        found.iter().flatten().filter(|found| found.is_stable).map(|found| found.values[0].value).collect();
    values.retain(|value| value.is_finite());
    sojourn_math::numeric::sort(&mut values);
    let colour = probe.axis(found.iter().flatten(), |_| values.get(values.len() * 4 / 5).copied().unwrap_or(1.0));
    let steps = class_edges(&values.iter().map(|&value| colour.unit.count(value)).collect::<Vec<_>>());

    let cell = |found: &Option<Found>| {
        let Some(found) = found else { return Value::Null };
        let is_met = found.is_stable && !bounds.is_empty() && Bound::all(&bounds, &found.values[1..], Bound::is_met);
        json!([number_value(found.values[0].value), found.values[0].half_width, found.is_stable, is_met])
    };
    let map = json!({
        "xs": xs,
        "ys": ys,
        "cells": found.iter().map(cell).collect::<Value>(),
        "colour": colour.to_value(),
        "steps": steps.iter().map(|&step| colour.unit.to_base(step)).collect::<Value>(),
        "goal": wording,
        "accuracy": found.iter().flatten().map(|found| found.accuracy).max().unwrap_or(Accuracy::Exact).as_str(),
    });
    let title = capitalized(&format!("{}, by {} and {}", in_sentence(&caption(scenario, figure)), x.name, y.name));
    let mut chart = Chart::new(title, x.axis, y.axis, Vec::new()).to_value();
    chart["map"] = map;
    Ok(chart)
}

/// Round numbers that part sorted values into classes: even ones, or growing ones if the values span decades.
fn class_edges(sorted: &[f64]) -> Vec<f64> {
    let at = |percent: usize| sorted.get(sorted.len().saturating_sub(1) * percent / 100).copied().unwrap_or(0.0);
    let (low, middle, high) = (at(0), at(50), at(97));
    if high - low <= 1e-9 * high.abs() {
        return Vec::new();
    }
    if low >= 0.0 && high > 8.0 * middle {
        let least = at(15).max(1e-5 * high);
        let edge = |class: usize| round_step(least * libm::pow(high / least, class as f64 / (CLASSES - 1) as f64));
        let mut edges: Vec<f64> = (1..CLASSES).map(edge).collect();
        edges.dedup();
        return edges;
    }
    let step = round_step(2.5 * (high - low) / CLASSES as f64);
    let edges = (1..=CLASSES).map(|class| rounded(((low / step).floor() + class as f64) * step, 12));
    edges.filter(|&edge| edge < high).collect()
}
