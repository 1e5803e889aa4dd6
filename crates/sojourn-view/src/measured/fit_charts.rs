//! The data beside each candidate distribution.

use serde_json::{Value, json};
use sojourn_core::fit::{Candidate, Fit, Points, Sample, autocorrelation};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::expr::Unit;
use sojourn_model::report::Accuracy;

use crate::chart::{Axis, Chart, Series, Style, top};

/// What was measured has the colour of what is simulated, since both are samples.
const MEASURED: Accuracy = Accuracy::Simulated;
const BINS: usize = 36;

/// The share above each value.
type Tail<'a> = &'a dyn Fn(f64) -> f64;

/// The data, bins and units that the charts of a fit share.
struct Canvas<'a> {
    fit: &'a Fit,
    points: &'a Points,
    /// That of the data, and that of the axes.
    units: [Unit; 2],
    label: &'static str,
    /// The histogram's edges, and whether they are spaced logarithmically.
    edges: Vec<f64>,
    is_wide: bool,
    lags: Vec<f64>,
}

fn axis(label: &str, unit: Unit, ends: [f64; 2]) -> Axis {
    Axis { label: label.into(), unit, ends: if ends[1] > ends[0] { ends } else { [0.0, 1.0] }, is_whole: false }
}

fn percent() -> Unit {
    Unit::percent()
}

fn unnamed(style: Style, accuracy: Accuracy, points: &[[f64; 2]]) -> Series {
    Series { name: None, ..Series::through(style, accuracy, "", points) }
}

/// `{"laws": a list of charts for each candidate, "course": the one that needs no law}`.
pub(super) async fn all(fit: &Fit, sample: &Sample, meter: &Meter) -> Result<Value> {
    if fit.summary.is_constant() {
        return Ok(json!({ "laws": [[]], "course": null }));
    }
    let points = &fit.points;
    let own = sample.unit().and_then(|unit| Unit::parse(unit).ok());
    let units = own.map_or([Unit::none(), Unit::none()], |own| [own.clone(), Unit::for_time(own.to_base(points.mean))]);
    let is_wide = points.quantile(0.995) > 40.0 * points.quantile(0.1) && fit.summary.cv > 1.2;
    meter.spend(20 * sample.values.len()).await?;
    let lags = autocorrelation(&sample.values, 30.min(sample.values.len() / 4));
    let label = if sample.are_gaps() { "Inter-arrival time" } else { "Value" };
    let canvas = Canvas { fit, points, units, label, edges: edges(points, is_wide), is_wide, lags };
    let mut distributions = Vec::new();
    for candidate in &fit.candidates {
        meter.spend(300_000).await?;
        let charts = [Canvas::histogram, Canvas::quantiles, Canvas::tail, Canvas::hazard, Canvas::memory];
        // A table of counts has no order, and its hazard would show only where its buckets end.
        let charts = &charts[..if sample.is_counted() { 3 } else { 5 }];
        distributions.push(charts.iter().map(|chart| chart(&canvas, candidate).to_value()).collect::<Value>());
    }
    Ok(json!({ "laws": distributions, "course": canvas.course(sample.are_gaps()).as_ref().map(Chart::to_value) }))
}

fn edges(points: &Points, is_wide: bool) -> Vec<f64> {
    let (least, most) =
        (points.quantile(0.002), Some(points.quantile(0.995)).filter(|most| *most > points.all[0].value));
    let most = most.filter(|most| *most > least).unwrap_or(points.quantile(1.0));
    if is_wide {
        let from = 0.99 * least;
        return (0..=BINS)
            .map(|edge| from * libm::pow(points.quantile(1.0) / from, edge as f64 / BINS as f64))
            .collect();
    }
    // Bins that hold a whole number of a rounded sample's steps show no comb.
    let grain = points.all.windows(2).skip(1).take(1000).map(|pair| pair[1].value - pair[0].value).fold(most, f64::min);
    let from = if least < 0.3 * most { 0.0 } else { least - grain };
    let width = (most - from) / (BINS as f64).min(2.0 * points.count.sqrt());
    let (width, from) = if width < 50.0 * grain && points.commonest().1 > 0.0 {
        ((width / grain).ceil() * grain, from + grain / 2.0)
    } else {
        (width, from)
    };
    (0..=((most - from) / width).ceil().max(2.0) as usize).map(|edge| from + width * edge as f64).collect()
}

impl Canvas<'_> {
    fn at(&self, value: f64) -> f64 {
        self.units[0].to_base(value)
    }

    fn values(&self, label: &str, least: f64, most: f64) -> Axis {
        let from = if self.is_wide || least > 0.3 * most { least } else { 0.0 };
        axis(label, self.units[1].clone(), [self.at(from), self.at(most)])
    }

    /// The same metric of the data's tail and of the distribution's.
    fn both(&self, candidate: &Candidate, style: Style, of: &dyn Fn(Tail) -> Vec<[f64; 2]>) -> Vec<Series> {
        let sound = |points: Vec<[f64; 2]>| {
            Vec::from_iter(points.into_iter().filter(|at| at[1].is_finite()).map(|[x, y]| [self.at(x), y]))
        };
        let (measured, fitted) =
            (sound(of(&|t| self.points.exceeds(t))), sound(of(&|t| candidate.distribution.exceeds(t))));
        vec![unnamed(style, MEASURED, &measured), unnamed(Style::Line, Accuracy::Exact, &fitted)]
    }

    fn histogram(&self, candidate: &Candidate) -> Chart {
        let middle = |bin: &[f64]| if self.is_wide { (bin[0] * bin[1]).sqrt() } else { bin[0].midpoint(bin[1]) };
        let series = self.both(candidate, Style::Bars, &|tail| {
            self.edges.windows(2).map(|bin| [middle(bin), tail(bin[0]) - tail(bin[1])]).collect()
        });
        let y = axis("Share in each bin", percent(), [0.0, top(&series).min(1.5 * top(&series[..1]))]);
        Chart::new(
            "Histogram".into(),
            self.values(self.label, self.edges[0], self.edges[self.edges.len() - 1]),
            y,
            series,
        )
    }

    /// Levels that close in on both ends, as far as the sample reaches.
    fn levels(&self, count: i32, nearest: f64) -> impl Iterator<Item = f64> {
        let reach = libm::log((self.points.count / nearest).clamp(4.0, 1e4));
        (0..=count).map(move |step| (1.0 + libm::exp(reach * f64::from(count - 2 * step) / f64::from(count))).recip())
    }

    fn quantiles(&self, candidate: &Candidate) -> Chart {
        let pairs: Vec<[f64; 2]> = self
            .levels(40, 1.0)
            .map(|level| [candidate.distribution.quantile(level), self.points.quantile(level)])
            .collect();
        let (least, most) = (pairs[0][1], pairs[40][1]);
        let inside: Vec<[f64; 2]> = pairs
            .iter()
            .filter(|pair| pair[0] > 0.0 && pair[0] < 1e6 * most)
            .map(|pair| pair.map(|value| self.at(value)))
            .collect();
        let (x, y) =
            (self.values("The distribution's quantile", least, most), self.values("Measured quantile", least, most));
        let series = vec![
            unnamed(Style::Line, MEASURED, &inside),
            unnamed(Style::Line, Accuracy::Exact, &x.ends.map(|end| [end; 2])),
        ];
        Chart::new("Q-Q plot".into(), x, y, series)
    }

    fn tail(&self, candidate: &Candidate) -> Chart {
        let (least, most) = (self.edges[0].max(self.points.zero), self.points.quantile(1.0) * (1.0 - 1e-9));
        let place = |share: f64| {
            if self.is_wide { least * libm::pow(most / least, share) } else { least + (most - least) * share }
        };
        let series = self.both(candidate, Style::Line, &|tail| {
            (0..=80).map(|step| place(f64::from(step) / 80.0)).map(|t| [t, tail(t)]).collect()
        });
        let y = axis("Share above", Unit::none(), [0.5 / self.points.count, 1.0]);
        Chart::new("Tail".into(), self.values(self.label, least, most), y, series)
    }

    fn hazard(&self, candidate: &Candidate) -> Chart {
        let mut knots: Vec<f64> = self.levels(16, 40.0).map(|level| self.points.divide(level)).collect();
        knots.dedup();
        let rate = |tail: Tail, pair: &[f64]| libm::log(tail(pair[0]) / tail(pair[1])) / self.at(pair[1] - pair[0]);
        let series = self.both(candidate, Style::Line, &|tail| {
            knots.windows(2).map(|pair| [pair[0].midpoint(pair[1]), rate(tail, pair)]).collect()
        });
        let least = series[0].points.iter().map(|point| point.y.value).fold(f64::INFINITY, f64::min);
        let unit = Unit::of(&format!("/{}", self.units[1].symbol));
        let y = axis(
            "Rate of ending",
            unit,
            [if self.is_wide && least.is_finite() { least / 2.0 } else { 0.0 }, 1.3 * top(&series[..1])],
        );
        Chart::new("Hazard".into(), self.values(self.label, knots[0], knots[knots.len() - 1]), y, series)
    }

    fn memory(&self, candidate: &Candidate) -> Chart {
        let by_lag = |at: &dyn Fn(usize) -> f64| Vec::from_iter((1..=self.lags.len()).map(|lag| [lag as f64, at(lag)]));
        let strength = (1.0 - candidate.distribution.variability().recip()) / 2.0;
        let fitted = by_lag(&|lag| {
            candidate.stream.as_ref().map_or(0.0, |stream| strength * libm::pow(stream.decay, lag as f64))
        });
        let probability = self.fit.summary.probability_correlation();
        let series = vec![
            unnamed(Style::Stems, MEASURED, &by_lag(&|lag| self.lags[lag - 1])),
            unnamed(Style::Line, Accuracy::Exact, &fitted),
            Series::through(Style::Guide, Accuracy::Exact, "chance", &by_lag(&|_| probability)),
        ];
        let (x, y) = (
            axis("Lag", Unit::none(), [0.0, self.lags.len() as f64]),
            axis("Correlation", Unit::none(), [0.0, top(&series).max(2.0 * probability)]),
        );
        Chart::new("Autocorrelation".into(), Axis { is_whole: true, ..x }, y, series).reaching_below_zero()
    }

    /// The rate by the hour of the day, or else the mean through the file.
    fn course(&self, are_gaps: bool) -> Option<Chart> {
        let own = &self.fit.summary;
        let (title, x, label, unit, values) = match &own.hours {
            Some(hours) => (
                "Through the day",
                axis("Hour", Unit::none(), [0.0, 24.0]),
                "Arrivals in the hour".to_owned(),
                Unit::none(),
                hours.means.clone(),
            ),
            None if own.batch_means.is_empty() => return None,
            None => {
                let (label, means) = (
                    if are_gaps { "Mean inter-arrival time" } else { "Mean" },
                    own.batch_means.iter().map(|&mean| self.at(mean)),
                );
                (
                    "Through the file",
                    axis("Rows", percent(), [0.0, 1.0]),
                    label.to_owned(),
                    self.units[1].clone(),
                    means.collect(),
                )
            }
        };
        let (step, mean) = (x.ends[1] / values.len() as f64, values.iter().sum::<f64>() / values.len() as f64);
        let bars: Vec<[f64; 2]> =
            values.iter().zip(0..).map(|(&value, place)| [step * (f64::from(place) + 0.5), value]).collect();
        let series = vec![
            unnamed(Style::Bars, MEASURED, &bars),
            unnamed(Style::Line, Accuracy::Exact, &x.ends.map(|end| [end, mean])),
        ];
        Some(Chart::new(title.into(), x, axis(&label, unit, [0.0, top(&series)]), series))
    }
}
