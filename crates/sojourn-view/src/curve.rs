//! The what-if curve: one metric against one slider, perhaps at several values of a second.

use serde_json::{Value, json};
use sojourn_core::ask::{Approach, Evaluator, shown};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::Model;
use sojourn_model::report::{Accuracy, Measure, Scope};
use sojourn_model::scenario::edit::written;
use sojourn_model::scenario::{LOAD, Scenario};

use crate::captions::caption;
use crate::chart::{Chart, Point, REGIMES, Series, Style, top};
use crate::controls::Control;
use crate::edits::{after, puts};
use crate::probe::{Along, Found, Probe, Setting};
use crate::slider::Slider;
use crate::{captions, controls, estimate};

/// The sliders and the metric that `view.curve` names, or else the first of each, and the others on offer.
pub(super) fn choice(scenario: &Scenario, evaluator: &Evaluator, controls: &[&Control]) -> Value {
    let wanted = &scenario.source["view"]["curve"];
    let sliders: Vec<&&Control> = controls.iter().filter(|control| control.can_slide(scenario)).collect();
    let figures = captions::figures(scenario, evaluator);
    let named = |key: &str| sliders.iter().map(|control| &control.variable.path).find(|path| wanted[key] == **path);
    let Some(over) =
        named("over").or(sliders.first().map(|control| &control.variable.path)).filter(|_| !figures.is_empty())
    else {
        return Value::Null;
    };
    let chosen = wanted["figure"].as_str().filter(|path| figures.iter().any(|own| own == path)).unwrap_or(&figures[0]);
    // Along a question, such as the time followed, the nearest metric that depends on it stands in.
    let mut moving = figures.iter().map(String::as_str).filter(|path| !is_flat(scenario, over, path));
    let name = chosen.rsplit('.').next().unwrap_or_default();
    let is_akin = |path: &&str| {
        if name.parse::<usize>().is_ok() { path.ends_with(&format!(".{name}")) } else { path.contains(name) }
    };
    let nearest = || moving.clone().find(is_akin).or_else(|| moving.find(|path| !path.starts_with("figures.")));
    let option = |path: &String| json!({ "value": path, "label": caption(scenario, path), "flat": is_flat(scenario, over, path) });
    json!({
        "over": over,
        "second": named("second").filter(|second| *second != over),
        "map": wanted["map"] == true,
        "figure": is_flat(scenario, over, chosen).then(nearest).flatten().unwrap_or(chosen),
        "figures": figures.iter().map(option).collect::<Value>(),
    })
}

/// Whether `over` is part of a question that the metric at `path` does not answer.
fn is_flat(scenario: &Scenario, over: &str, path: &str) -> bool {
    let Some(metric) = over.starts_with("ask.").then(|| captions::metric_of(scenario, path)).flatten() else {
        return false;
    };
    let entry = path[metric.path_len()..].split('.').nth(1);
    let question =
        metric.declared.question().map(|question| entry.map_or(question.into(), |entry| format!("{question}.{entry}")));
    !question.is_some_and(|question| {
        question == over || over == "ask.transient.start" && question.starts_with("ask.transient")
    })
}

/// Computes a what-if curve.
pub(super) struct Curve<'a> {
    pub scenario: &'a Scenario,
    pub x: Along,
    pub figure: &'a str,
    pub is_thorough: bool,
    /// Whether a formula's curve gets simulated points beside it.
    pub is_checked: bool,
    pub meter: &'a Meter,
}

/// The values along one curve at which the system settles, and the stretch at one end where it does not.
pub(super) struct Stretch {
    stable: [f64; 2],
    pub overloaded: Option<[f64; 2]>,
}

impl Curve<'_> {
    pub(super) fn settings<'s>(&'s self, fixed: &Setting<'s>, xs: &[f64]) -> Vec<Setting<'s>> {
        // The axis of a load begins at 0, where there is no system.
        let least = if self.x.variable.path == LOAD { 5e-5 * self.x.axis.ends[1] } else { f64::NEG_INFINITY };
        xs.iter().map(|&x| fixed.iter().copied().chain([(&self.x.variable, x.max(least))]).collect()).collect()
    }

    /// The line, and simulated points on or beside it. Each comes with what was found at its first point.
    async fn trace(
        &self,
        probe: &Probe<'_>,
        fixed: Setting<'_>,
        stretch: &Stretch,
        meter: &Meter,
    ) -> Result<(Vec<Series>, Option<Found>)> {
        let series = |style, xs: &[f64], found: &[Option<Found>]| {
            let accuracy = found.iter().flatten().map(|found| found.accuracy).max().unwrap_or(Accuracy::Simulated);
            Series::new(style, accuracy, xs.iter().zip(found).filter_map(|(&x, found)| Some(found.as_ref()?.point(x))))
        };
        let inside = |count| {
            let values = self.x.spread(stretch.stable, count);
            if self.x.axis.is_whole || values.len() < 3 { values } else { values[1..values.len() - 1].to_vec() }
        };
        let (xs, run) = (self.dense(stretch), estimate::chart_run(self.is_thorough, 2));
        let (mut all, found) = match probe.calculate(&self.settings(&fixed, &xs), &meter.part(0, 20)).await? {
            Some(found) => (vec![series(Style::Line, &xs, &found)], found),
            None => {
                let xs = match stretch.overloaded {
                    _ if self.x.axis.is_whole && self.is_thorough => self.counts_to_simulate(stretch),
                    Some(_) => inside(15),
                    None => self.x.spread(self.x.axis.ends, 13),
                };
                let found = probe.estimate(&self.settings(&fixed, &xs), run, meter).await;
                let styles = if fixed.is_empty() { &[Style::Line, Style::Dots][..] } else { &[Style::Line] };
                let is_bistable = fixed.is_empty() && found.iter().flatten().any(|found| found.regimes.is_some());
                let lines = match is_bistable {
                    true => by_regime(&xs, &found),
                    false => styles.iter().map(|&style| series(style, &xs, &found)).collect(),
                };
                (lines, found)
            }
        };
        if self.is_thorough && self.is_checked && fixed.is_empty() && all[0].accuracy != Accuracy::Simulated {
            let xs = inside(8);
            all.push(series(
                Style::Dots,
                &xs,
                &probe.confirm(&self.settings(&fixed, &xs), estimate::confirming_run(1), meter).await,
            ));
        }
        Ok((all, found.into_iter().flatten().next()))
    }

    /// Next to overload one more or fewer matters most, so each count there gets a run.
    fn counts_to_simulate(&self, Stretch { stable, overloaded }: &Stretch) -> Vec<f64> {
        let mut xs = self.x.spread(*stable, 13);
        let (edge, inward) = if stable[0] == self.x.axis.ends[0] { (stable[1], -1.0) } else { (stable[0], 1.0) };
        let near = (1..6).map(|step| (edge + inward * f64::from(step)).clamp(stable[0], stable[1]));
        xs.extend(near.filter(|_| overloaded.is_some()));
        sojourn_math::numeric::sort(&mut xs);
        xs.dedup();
        xs
    }

    pub(super) fn dense(&self, Stretch { stable, overloaded }: &Stretch) -> Vec<f64> {
        // Each point of a long schedule takes a while.
        let is_long = matches!(&self.scenario.model, Model::Operations(own) if own.intervals() > 12);
        let mut xs = self.x.spread(self.x.axis.ends, if is_long { 17 } else { 61 });
        if self.x.axis.is_whole {
            xs.extend(stable);
        } else if overloaded.is_some() {
            // The curve turns sharply just before overload, so more of its points go there.
            let [calm, edge] = if stable[0] == self.x.axis.ends[0] { *stable } else { [stable[1], stable[0]] };
            xs.extend([0.9, 0.94, 0.96, 0.975, 0.985, 0.992, 0.997, 1.0].map(|share| calm + (edge - calm) * share));
        }
        sojourn_math::numeric::sort(&mut xs);
        xs.dedup();
        xs
    }

    pub(super) fn stretch(&self, probe: &Probe, fixed: &Setting) -> Stretch {
        let (ends, variable) = (self.x.axis.ends, &self.x.variable);
        let is_overloaded = |x: f64| probe.is_overloaded(&self.settings(fixed, &[x])[0]);
        let (mut calm, mut over) = match ends.map(is_overloaded) {
            [false, true] => (ends[0], ends[1]),
            [true, false] => (ends[1], ends[0]),
            [both, _] => return Stretch { stable: ends, overloaded: both.then_some(ends) },
        };
        for _ in 0..if variable.is_count() { 50 } else { 16 } {
            let middle = variable.nearest(f64::midpoint(calm, over));
            if middle == calm || middle == over {
                break;
            }
            *(if is_overloaded(middle) { &mut over } else { &mut calm }) = middle;
        }
        let edge = f64::midpoint(calm, over);
        let (stable, overloaded) =
            if calm < over { ([ends[0], calm], [edge, ends[1]]) } else { ([calm, ends[1]], [ends[0], edge]) };
        Stretch { stable, overloaded: Some(overloaded) }
    }

    pub(super) async fn single(self) -> Result<Chart> {
        let scope = captions::metric_of(self.scenario, self.figure).map_or(Scope::WHOLE, |metric| metric.scope);
        if let (None, Some(class)) = (scope.interval, scope.class) {
            let rest = &self.figure[format!("classes.{class}.").len()..];
            return self.by_flow(rest).await;
        }
        let probe = Probe::new(self.scenario, &[&self.x.variable.path], vec![self.figure])?;
        let stretch = self.stretch(&probe, &Setting::new());
        let is_cost = self.figure.starts_with("figures.");
        let [tracing, seeking] = [0, 1].map(|part| self.meter.part(part, 1 + usize::from(is_cost)));
        let (series, found) = self.trace(&probe, Setting::new(), &stretch, &tracing).await?;
        let lowest = if is_cost { self.lowest(&probe, &series[0], &seeking).await? } else { None };
        let lowest = lowest.map(|x| (x, if self.x.axis.is_whole { format!("lowest at {x}") } else { "lowest".into() }));
        let mut chart = self.chart(&probe, series, found, String::new());
        chart.bands.extend(stretch.overloaded.map(|ends| (ends, "overloaded")));
        chart.marks.extend(lowest);
        Ok(chart)
    }

    /// Where a curve that falls and then rises is lowest. Its points only show that it does; a goal finds the place.
    async fn lowest(&self, probe: &Probe<'_>, curve: &Series, meter: &Meter) -> Result<Option<f64>> {
        let is_simulated = curve.accuracy == Accuracy::Simulated;
        let Some(around) = dip(&curve.points).filter(|_| self.is_thorough || !is_simulated) else { return Ok(None) };
        let unit = self.scenario.unit_of(&self.x.variable);
        let [from, to] = if is_simulated { self.x.axis.ends } else { around }.map(|end| written(&unit, end));
        let goal = json!({ "vary": self.x.variable.path, "minimize": self.figure, "from": from, "to": to });
        let mut asking = after(&probe.scenario, puts([("ask.goal", goal)]))?;
        asking.effort.most_work = if is_simulated { f64::INFINITY } else { asking.effort.most_work };
        let evaluator = Evaluator::of(&asking)?;
        let Some(goal) = &evaluator.goal else { return Ok(None) };
        match goal.meet(&asking, &evaluator, Approach::Show, meter).await {
            Err(error) if is_over_budget(&error) => Err(error),
            outcome => Ok(outcome.ok().map(|outcome| outcome.value)),
        }
    }

    /// The curve at the present value of `second`, then at two values on either side.
    pub(super) async fn family(self, second: &str) -> Result<Chart> {
        let control =
            controls::find(self.scenario, second).ok_or_else(|| Error::invalid(second, "No slider moves this."))?;
        let (variable, slider) = (&control.variable, Slider::of(self.scenario, &control.variable));
        let present = variable.value.unwrap_or(0.0);
        let values = [present].into_iter().chain(slider.neighbours(present)).collect::<Vec<_>>();
        let probe = Probe::new(self.scenario, &[&self.x.variable.path, second], vec![self.figure])?;
        let (mut all, mut first) = (Vec::new(), None);
        for (index, &value) in values.iter().enumerate() {
            let fixed = vec![(variable, value)];
            let stretch = self.stretch(&probe, &fixed);
            let (series, found) = self.trace(&probe, fixed, &stretch, &self.meter.part(index, values.len())).await?;
            all.extend(
                series.into_iter().map(|series| Series { name: Some(shown(self.scenario, variable, value)), ..series }),
            );
            first = first.or(found);
        }
        Ok(self.chart(&probe, all, first, format!(", by {}", control.name)))
    }

    fn chart(self, probe: &Probe, series: Vec<Series>, found: Option<Found>, ending: String) -> Chart {
        let is_whole = self.x.axis.is_whole;
        let y = probe.axis(found.iter(), |measure| readable_top(&series, &series[0].points, measure, is_whole));
        Chart::new(format!("What if {} changes{ending}?", self.x.phrase()), self.x.axis, y, series)
            .reaching_below_zero()
    }
}

/// A line for each regime. The two are one where the system is not bistable.
fn by_regime(xs: &[f64], found: &[Option<Found>]) -> Vec<Series> {
    let line = |(regime, name): (usize, &str)| {
        let point = |(&x, found): (&f64, &Option<Found>)| {
            found
                .as_ref()
                .map(|found| Point { y: found.regimes.map_or(found.values[0], |both| both[regime]), ..found.point(x) })
        };
        Series {
            name: Some(name.into()),
            ..Series::new(Style::Line, Accuracy::Simulated, xs.iter().zip(found).filter_map(point))
        }
    };
    REGIMES.into_iter().enumerate().map(line).collect()
}

/// The points on either side of the lowest, if the curve falls and then rises.
fn dip(points: &[Point]) -> Option<[f64; 2]> {
    let at =
        (0..points.len()).reduce(|lowest, at| if points[at].y.value < points[lowest].y.value { at } else { lowest })?;
    let lowest = points[at].y;
    let rises_to =
        |end: &Point| end.y.value - end.y.half_width > lowest.value + lowest.half_width + 1e-9 * lowest.value.abs();
    (rises_to(points.first()?) && rises_to(points.last()?)).then(|| [points[at - 1].x, points[at + 1].x])
}

/// A curve that shoots up toward overload is cut off, or the rest of it would lie flat on the axis.
fn readable_top(series: &[Series], points: &[Point], measure: Measure, is_whole: bool) -> f64 {
    let highest = top(series);
    let finite: Vec<&Point> = points.iter().filter(|point| point.y.value.is_finite()).collect();
    if measure == Measure::Share || finite.len() < 3 {
        return highest;
    }
    let mut ys: Vec<f64> = finite.iter().map(|point| point.y.value).collect();
    sojourn_math::numeric::sort(&mut ys);
    if is_whole || finite.len() == points.len() {
        return highest.min(if finite.len() == points.len() { 2.0 * ys[ys.len() - 1] } else { 5.0 * ys[ys.len() - 2] });
    }
    let (first, last) = (finite[0], finite[finite.len() - 1]);
    let (calm, edge) = if points[0].y.value.is_finite() { (first.x, last.x) } else { (last.x, first.x) };
    let before_the_turn = finite.iter().filter(|point| (point.x - calm).abs() <= 0.87 * (edge - calm).abs());
    highest.min(1.3 * before_the_turn.map(|point| point.y.value).fold(0.0, f64::max))
}
